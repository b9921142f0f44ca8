"""A soft face that fails alone: one half squeezes out while the other is pushed in.

The level of the pressure does no work against that. Only the medium's weight does.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Bed
from tunnelcalc.mechanics.undrained import PLANE_FACE_LIMIT, ROUND_FACE_LIMIT
from tunnelcalc.rounding import down, up

# Bolts of the tension T hold the half that moves out. Their moment, T H^2 / 8 or T D^3 / 12 for a circle,
# is that of so many times T in the weight's gamma H.
PLANE_BOLT_FACTOR, ROUND_BOLT_FACTOR = 3 / 2, 16 / (3 * math.pi)


class Squeezing(NamedTuple):
    """The worst turning body in the face. It fails when `demand` exceeds `capacity`; both are in kPa."""

    demand: float  # the unbalanced unit weight, times the body's height
    capacity: float  # the limit of gamma H / c, times c; and the most that any bolts add
    is_plane: bool
    is_bolted: bool = False

    @property
    def fails(self) -> bool:
        return self.demand > self.capacity

    @property
    def message(self) -> str:
        size, limit = ("H", PLANE_FACE_LIMIT) if self.is_plane else ("D", ROUND_FACE_LIMIT)
        if self.is_bolted:
            return (
                f"No pressure holds this face: gamma {size} is {up(self.demand)} kPa, and the ground and the "
                f"bolts carry {down(self.capacity)} kPa at most. One half of the face squeezes out."
            )
        ratio = f"{up(limit * self.demand / self.capacity, 2)}, over" if self.capacity else "over"
        return (
            f"No pressure holds this face: gamma {size} / c is {ratio} {limit:.2f}, with gamma less the "
            "weight of any support medium. One half of the face squeezes out while the other is pushed in."
        )


def _undrained_runs(face: Sequence[Bed]) -> Iterator[Sequence[Bed]]:
    for first in range(len(face)):
        for last in range(first, len(face)):
            if face[last].friction:
                break
            yield face[first : last + 1]


def _strength(beds: Sequence[Bed], centre: float, radius: float) -> float:
    """At least the mean cohesion on any surface symmetric about `centre`; exact where it is linear."""

    def at(y: float) -> float:
        return next((bed for bed in beds if bed.base < y), beds[-1]).cohesion_at(y)

    # The mean of two opposite points is linear between these offsets, so its extremes lie at their ends.
    offsets = [0.0, radius, *(abs(bed.base - centre) for bed in beds[:-1])]
    beside = (offset + side * 1e-7 * radius for offset in offsets for side in (-1, 1))
    return max((at(centre + t) + at(centre - t)) / 2 for t in beside if 0 < t < radius)


def squeezing(load: FaceLoad, is_plane: bool) -> Squeezing | None:
    """A circular segment in a wide heading, or a spherical cap. None if the face has no undrained part."""
    profile, stress = load.profile, load.profile.total_stress()
    limit, worst = PLANE_FACE_LIMIT if is_plane else ROUND_FACE_LIMIT, None
    bolts = (
        (PLANE_BOLT_FACTOR if is_plane else ROUND_BOLT_FACTOR) * profile.bolts.peak if profile.bolts else 0.0
    )

    def is_worse(demand: float, capacity: float) -> bool:
        return worst is None or demand * worst.capacity > worst.demand * capacity

    ranges = [
        (max(beds[-1].base, -profile.height), min(beds[0].top, 0.0), beds)
        for beds in _undrained_runs(profile.face)
    ]
    for low, high, beds in sorted(ranges, key=lambda run: run[0] - run[1]):
        weight = abs(stress.mean_unit_weight(low, high) - load.unit_weight(low, high))
        size, centre = high - low, (low + high) / 2
        if not is_worse(weight * size, limit * min(bed.cohesion_at(min(bed.top, high)) for bed in beds)):
            continue
        if not is_plane:
            from tunnelcalc.mechanics.inscribed_circle import inscribed_circle

            size, centre = inscribed_circle(tuple(profile.case.section.outline()), low, high)
        if size and is_worse(weight * size, capacity := limit * _strength(beds, centre, size / 2) + bolts):
            worst = Squeezing(weight * size, capacity, is_plane, bool(bolts))
    return worst
