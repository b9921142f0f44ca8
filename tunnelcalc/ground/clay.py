"""The undrained ground around a face, as the stability number takes it: one cover and one strength."""

import math
from itertools import takewhile
from typing import NamedTuple

from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics import undrained
from tunnelcalc.mechanics.site import Bed


class Clay(NamedTuple):
    """Drained ground over it is only a load."""

    cover: float  # m
    strength: float  # kPa
    is_uniform: bool


def _slices(beds: list[Bed], low: float, high: float) -> list[tuple[float, float]]:
    """The mean strength and the thickness of each undrained bed between two heights."""
    cut = (bed for bed in beds if not bed.friction and bed.overlaps(low, high))
    return [(bed.mean_cohesion(low, high), min(bed.top, high) - max(bed.base, low)) for bed in cut]


def undrained_share(profile: Profile) -> float:
    """Of the face's height."""
    if not any(bed.friction for bed in profile.face):
        return 1.0
    return sum(thickness for _, thickness in _slices(profile.face, -profile.height, 0.0)) / profile.height


def face_clay(profile: Profile) -> Clay:
    """The strength is the lesser of two means: over the face, and from the top of the clay to the invert.

    Some of the face must be undrained.
    """
    invert = -profile.height
    upward = reversed(profile.between(profile.face[0].base, math.inf))
    over = list(takewhile(lambda bed: not bed.friction, upward))
    cover = over[-1].top if over else 0.0
    beds = [bed for bed in profile.between(invert, cover) if not bed.friction]
    if len({bed.cohesion for bed in beds}) == 1 and not any(bed.gradient for bed in beds):
        return Clay(cover, beds[0].cohesion, True)

    def mean(top: float) -> float:
        slices = _slices(beds, invert, top)
        return sum(strength * thickness for strength, thickness in slices) / sum(t for _, t in slices)

    return Clay(cover, min(mean(0.0), mean(cover)), False)


def harmonic_strength(profile: Profile, low: float) -> float:
    """The harmonic mean [kPa] of the undrained beds from the crown to a height. A soft band governs it."""
    slices = _slices(profile.beds, low, 0.0)
    if not all(strength for strength, _ in slices):
        return 0.0
    return sum(t for _, t in slices) / sum(t / strength for strength, t in slices)


def stability_number(profile: Profile, clay: Clay) -> float:
    """Nc of a circle; of a wide heading for any other section."""
    if profile.case.geometry.shape == "circle":
        return undrained.round_stability_number(clay.cover, profile.height)
    return undrained.plane_stability_number(clay.cover, profile.height)
