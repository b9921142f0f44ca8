"""The settlement trough of a green field, across the tunnel. Every source here is at second hand."""

import math
from typing import NamedTuple

from tunnelcalc.case.model import Case, Layer, Soil

UNDRAINED_WIDTH, DRAINED_WIDTH = 0.5, 0.35  # the usual K
LEAST_LOAD_FACTOR = 0.2  # where Macklin's fit begins
MILLIMETRES = 1000  # in a metre


class TroughLayer(NamedTuple):
    """The part of one soil that lies above the axis."""

    key: str  # of its K in the case
    thickness: float  # m
    width: float  # K
    is_assumed: bool


class Trough(NamedTuple):
    """A Gaussian curve (Peck 1969) that holds the volume lost."""

    volume_loss: float  # percent of the section's area
    area: float  # m2, of the section
    layers: tuple[TroughLayer, ...]

    @property
    def inflection(self) -> float:
        """i [m], the sum of K t down to the axis (O'Reilly & New 1982)."""
        return sum(layer.width * layer.thickness for layer in self.layers)

    @property
    def max_settlement(self) -> float:
        """[mm], over the axis: VL A / (sqrt(2 pi) i)."""
        return MILLIMETRES * self.volume_loss / 100 * self.area / (math.sqrt(2 * math.pi) * self.inflection)

    @property
    def max_slope(self) -> float:
        """[m/m], at the inflection."""
        return self.at(self.inflection) / MILLIMETRES / self.inflection

    def at(self, offset: float) -> float:
        """The settlement [mm] at a distance [m] from the axis."""
        return self.max_settlement * math.exp(-((offset / self.inflection) ** 2) / 2)


def trough_layers(case: Case) -> tuple[TroughLayer, ...]:
    ground, left, found = case.ground, case.geometry.cover + case.section.height / 2, []
    soils: tuple[Soil, ...] = ground.layers or (ground,)
    present = [(i, s) for i, s in enumerate(soils, start=1) if not isinstance(s, Layer) or s.thickness != 0]
    for index, soil in present:
        thickness = left  # the last layer goes down for ever
        if isinstance(soil, Layer) and soil.thickness and index < present[-1][0]:
            thickness = min(soil.thickness, left)
        given = soil.trough_width or ground.trough_width
        usual = DRAINED_WIDTH if soil.friction_angle or soil.gsi is not None else UNDRAINED_WIDTH
        key = f"ground.layers.{index}.trough_width" if ground.layers else "ground.trough_width"
        found.append(TroughLayer(key, thickness, given or usual, given is None))
        if (left := left - thickness) <= 0:
            break
    return tuple(found)


def macklin_volume_loss(load_factor: float) -> float:
    """[percent] in stiff clay, for the load factor N / Nc: 0.23 exp(4.4 N / Nc) (Macklin 1999).

    Below the start of that fit it keeps its value there, since no tunnel is driven without loss.
    """
    return 0.23 * math.exp(4.4 * max(load_factor, LEAST_LOAD_FACTOR))
