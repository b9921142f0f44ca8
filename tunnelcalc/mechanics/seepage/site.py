"""The seepage problem. x runs across the tunnel, y up from the crown, and z into the ground, all in m."""

import math
from dataclasses import dataclass
from typing import NamedTuple

Point = tuple[float, float]


class Aquifer(NamedTuple):
    """One permeability, from the height `top` down to the next. It is 0 where the ground is undrained."""

    top: float
    permeability: float


@dataclass(frozen=True)
class SeepageSite:
    """The face and the unsupported length drain. The lining is tight.

    The head stays at `water_level` on top of the wet ground, at `reach` from the tunnel, and at
    `reach_behind` behind the end of the lining. In plane strain the floor is tight too.
    """

    height: float
    span: float
    outline: tuple[Point, ...] | None  # anticlockwise; None in plane strain
    layers: tuple[Aquifer, ...]  # from the top of the wet ground down; the last goes on for ever
    water_level: float
    water_unit_weight: float
    reach: float
    reach_behind: float
    fineness: int = 1  # 2 halves every element
    other_heads: tuple[tuple[float, float, float], ...] = ()  # base, top and head of each bed with its own

    @property
    def top(self) -> float:
        return self.layers[0].top

    def tight_bands(self) -> list[tuple[float, float]]:
        """The base and the top of each layer that carries no flow."""
        bases = [*(layer.top for layer in self.layers[1:]), -math.inf]
        return [(base, own.top) for own, base in zip(self.layers, bases, strict=True) if not own.permeability]
