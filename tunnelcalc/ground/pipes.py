"""An umbrella's design capacities, and where its pipes lie."""

import math
from typing import NamedTuple

from tunnelcalc.case.model import PIPE_LENGTH, Case, Umbrella
from tunnelcalc.mechanics.pipes import tube_capacities
from tunnelcalc.mechanics.site import Pipes

CAPACITIES = ("axial_capacity", "shear_capacity", "moment_capacity")


def capacities(umbrella: Umbrella, steel_factor: float = 1.0) -> dict[str, float | None]:
    """Per metre of width, by the names of the results."""
    if umbrella.diameter is None or umbrella.spacing is None:
        given = {name: getattr(umbrella, name) for name in CAPACITIES}
        return {name: value and value / steel_factor for name, value in given.items()} | {"steel_mass": None}
    outer = umbrella.diameter / 1000
    inner = 0.0 if umbrella.thickness is None else outer - umbrella.thickness / 500
    tubes = tube_capacities(outer, inner, umbrella.spacing, 1000 * umbrella.yield_strength / steel_factor)
    return dict(zip((*CAPACITIES, "steel_mass"), tubes, strict=True))


class PipeLayout(NamedTuple):
    """At the last round under these pipes. They rise from crown level, `start` [m] behind the face."""

    start: float
    length: float
    inclination: float  # rad
    assumed: dict[str, float]

    @property
    def overlap(self) -> float:
        """How far ahead of the face [m] they end, measured along the tunnel."""
        return self.length * math.cos(self.inclination) - self.start

    def height_at(self, z: float) -> float:
        """Over the crown [m], at z ahead of the face."""
        return (z + self.start) * math.tan(self.inclination)


def pipe_layout(case: Case, umbrella: Umbrella) -> PipeLayout:
    length, inclination = umbrella.length or PIPE_LENGTH, math.radians(umbrella.inclination)
    assumed = {} if umbrella.length else {"umbrella.length": length}
    if umbrella.overlap is not None:
        start = max(length * math.cos(inclination) - umbrella.overlap, 0.0)
    elif umbrella.start is not None:
        start = umbrella.start
    else:
        start = assumed["umbrella.start"] = 2 * case.free_span.length
    return PipeLayout(start, length, inclination, assumed)


def design_pipes(case: Case, steel_factor: float) -> Pipes | None:
    if (umbrella := case.umbrella) is None:
        return None
    strength, layout = capacities(umbrella, steel_factor), pipe_layout(case, umbrella)
    return Pipes(
        layout.start,
        layout.length,
        layout.inclination,
        strength["axial_capacity"] or 0.0,
        strength["moment_capacity"],
        math.inf if strength["shear_capacity"] is None else strength["shear_capacity"],
        umbrella.anchored,
        math.radians(umbrella.arch_angle),
        umbrella.diameter and umbrella.diameter / 1000,
        umbrella.spacing,
    )
