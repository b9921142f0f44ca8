"""Vertical stress in level ground. Heights y are measured up from the crown."""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Stratum(NamedTuple):
    """One strength, from the height `top` down to the next stratum."""

    top: float
    cohesion: float  # kPa, at the top
    friction: float
    gradient: float = 0.0  # kPa/m; the rise of the cohesion with depth, only where the friction is 0

    def cohesion_at(self, y: float) -> float:
        return self.cohesion + self.gradient * (self.top - y)


@dataclass(frozen=True)
class Overburden:
    """The stress from a surcharge and from unit weights that change at given levels.

    `steps` holds (level [m], rise in unit weight below it [kN/m3]) from the top down. The first is the
    ground surface; a water table is a step with a negative rise. The pressure in the water or in a
    support medium has the same form.
    """

    steps: tuple[tuple[float, float], ...]
    surcharge: float = 0.0

    @classmethod
    def uniform(cls, cover: float, unit_weight: float, surcharge: float = 0.0) -> "Overburden":
        return cls(((cover, unit_weight),), surcharge)

    @property
    def cover(self) -> float:
        return self.steps[0][0]

    def stress(self, y: float) -> float:
        """Vertical stress [kPa] at height y."""
        return self.surcharge + sum(rise * (level - y) for level, rise in self.steps if level > y)

    def mean_unit_weight(self, low: float, high: float) -> float:
        """Mean unit weight [kN/m3] between two heights."""
        return (self.stress(low) - self.stress(high)) / (high - low)

    def mean(self, low: float, high: float) -> float:
        """Mean stress [kPa] between two heights."""
        return self.integral(low, high) / (high - low)

    def less(self, other: "Overburden") -> "Overburden":
        """The difference of two stresses."""
        rises = dict(self.steps)
        for level, rise in other.steps:
            rises[level] = rises.get(level, 0.0) - rise
        steps = sorted((step for step in rises.items() if step[1]), reverse=True)
        return Overburden(tuple(steps), self.surcharge - other.surcharge)

    def under_water(self, head: float, unit_weight: float) -> "Overburden":
        """Less the pore pressure under a head [m]. It still starts at the ground surface."""
        if head == -math.inf:
            return self
        level, rises = min(head, self.cover), dict(self.steps)
        rises[level] = rises.get(level, 0.0) - unit_weight
        steps = (step for step in rises.items() if abs(step[1]) > 1e-12 or step[0] == self.cover)
        return Overburden(tuple(sorted(steps, reverse=True)), self.surcharge - unit_weight * (head - level))

    def integral(self, low: float, high: float) -> float:
        """Integral of the stress [kN/m] between two heights under the surface."""
        return self.surcharge * (high - low) + sum(
            rise * (max(level - low, 0.0) ** 2 - max(level - high, 0.0) ** 2) / 2
            for level, rise in self.steps
        )


NO_STRESS = Overburden(())
