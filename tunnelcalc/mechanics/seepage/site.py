"""The seepage problem. x runs across the tunnel, y up from the crown, and z into the ground, all in m."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

Point = tuple[float, float]
ROUNDING = 1e-6  # of the face's height; drains that lack less of symmetry are symmetric


class Aquifer(NamedTuple):
    """One permeability, from the height `top` down to the next. It is 0 where the ground is undrained."""

    top: float
    permeability: float


class Drain(NamedTuple):
    """A hole from the face, parallel to the axis, in which the pore pressure is 0."""

    x: float
    y: float
    length: float
    radius: float


def are_symmetric(drains: Sequence[Drain], within: float) -> bool:
    """Whether each drain has a mirror image in the centreline, to within a distance [m]."""
    return all(any(math.dist((-own.x, own.y), other[:2]) <= within for other in drains) for own in drains)


@dataclass(frozen=True)
class SeepageSite:
    """The face and the unsupported length drain, and so do any drains. The lining is tight.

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
    drains: tuple[Drain, ...] = ()  # of one length; each lies under the water, in ground that is not tight

    @property
    def top(self) -> float:
        return self.layers[0].top

    @cached_property
    def size(self) -> float:
        """The lesser of the face's height and its width."""
        x = [point[0] for point in self.outline or ()]
        return min(self.height, max(x) - min(x)) if x else self.height

    @cached_property
    def has_symmetric_drains(self) -> bool:
        return are_symmetric(self.drains, ROUNDING * self.height)

    def permeability_at(self, y: float) -> float:
        """0 above the wet ground."""
        return next((layer.permeability for layer in reversed(self.layers) if y < layer.top), 0.0)

    def permeability_round(self, drain: Drain) -> float:
        """The greatest at the wall of its hole. A hole that only grazes a layer is not in it."""
        return max(self.permeability_at(drain.y + side * drain.radius / 2) for side in (-1, 0, 1))

    def tight_bands(self) -> list[tuple[float, float]]:
        """The base and the top of each layer in which no water moves."""
        bases = [*(layer.top for layer in self.layers[1:]), -math.inf]
        return [(base, own.top) for own, base in zip(self.layers, bases, strict=True) if not own.permeability]
