"""Vertical stress in level ground. Heights y are measured up from the crown."""

from dataclasses import dataclass
from typing import NamedTuple


class Stratum(NamedTuple):
    """One strength, from the height `top` down to the next stratum."""

    top: float
    cohesion: float
    friction: float


@dataclass(frozen=True)
class Overburden:
    """The stress from a surcharge and from unit weights that change at given levels.

    `steps` holds (level [m], rise in unit weight below it [kN/m3]) from the top down. The first is the
    ground surface; a water table is a step with a negative rise.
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

    def integral(self, low: float, high: float) -> float:
        """Integral of the stress [kN/m] between two heights under the surface."""
        return self.surcharge * (high - low) + sum(
            rise * (max(level - low, 0.0) ** 2 - max(level - high, 0.0) ** 2) / 2
            for level, rise in self.steps
        )
