"""Slurry that soaks into coarse ground (DAUB 2016, at second hand).

It stops where its excess over the pore pressure is used up, e = (p - u) / f ahead of the face. Only the part
inside the wedge carries load. A wedge is s / tan(angle) long at the height s over the invert, so the ground
there carries at most f s / tan(angle). The rest of the excess is lost.
"""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import LayerOfCase, Profile
from tunnelcalc.ground.wedges import WIDE, face_part

GRADIENT_FACTOR = 3.5
MEMBRANE_GRADIENT = 200.0  # kN/m3; from here on the slurry forms a membrane
OPEN_GROUND = 1e-3  # m/s; in more permeable ground a membrane cannot be assumed
STEEPEST = math.radians(80)  # a face that stands by its cohesion has a worst wedge of no size
CEILING = 3  # overburdens at the invert
TOLERANCE = 1e-10  # kPa
MOST_STEPS = 200
THICKER_SLURRY = "Raise support.slurry_yield_point, or add fines to the slurry."
SOAKS_TOO_FAR = (
    "No slurry pressure is enough: more pressure only drives the slurry beyond the ground that fails. "
    + THICKER_SLURRY
)


def stagnation_gradient(yield_point: float, d10: float) -> float:
    """f = 3.5 tau / d10 [kN/m3], for a yield point in Pa and a grain size in mm."""
    return GRADIENT_FACTOR * yield_point / d10


def layers_under_slurry(profile: Profile) -> list[LayerOfCase]:
    """The drained layers in the face of a slurry shield."""
    if profile.case.support.type != "slurry":
        return []
    return [own for own in profile.layers if own.bed.friction and own.bed.overlaps(-profile.height, 0.0)]


def gradients(profile: Profile) -> list[tuple[LayerOfCase, float]]:
    """Those of them that have a d10, each with its stagnation gradient [kN/m3]."""
    yield_point = profile.case.support.slurry_yield_point
    layers = layers_under_slurry(profile)
    return [(own, stagnation_gradient(yield_point, own.d10)) for own in layers if own.d10]


def _positive_part(first: float, last: float) -> tuple[float, float]:
    """Of a linear function between these values: the mean of its positive part, and that part's share."""
    high, low = max(first, last), min(first, last)
    share = 0.0 if high <= 0 else 1.0 if low >= 0 else high / (high - low)
    return share * (high + max(low, 0.0)) / 2, share


class Strip(NamedTuple):
    """A height of the face over which everything is linear. The pairs [kPa] are at its top and its base."""

    top: float
    base: float
    gradient: float  # kN/m3; infinite behind a membrane
    excess: tuple[float, float]  # over the pore pressure, for a total pressure of 0 at the axis
    carried: tuple[float, float]  # the most that the wedge takes of it


class Soaking(NamedTuple):
    """Its pressures [kPa] are total and at the axis; a loss is a mean over the face."""

    strips: tuple[Strip, ...]
    height: float
    angle: float  # rad, of the wedge's base
    ceiling: float  # a thin layer with a membrane must not seem to hold the face at some absurd pressure

    def _over(self, pressure: float, is_lost: bool) -> tuple[float, float]:
        mean = slope = 0.0
        for strip in self.strips:
            limits = strip.carried if is_lost else (0.0, 0.0)
            part, share = _positive_part(
                *(pressure + x - m for x, m in zip(strip.excess, limits, strict=True))
            )
            if share:
                weight = (strip.top - strip.base) / self.height
                mean, slope = mean + weight * part, slope + weight * share
        return mean, slope

    def loss(self, pressure: float) -> float:
        return self._over(pressure, True)[0]

    def excess(self, pressure: float) -> float:
        return self._over(pressure, False)[0]

    def efficiency(self, pressure: float) -> float:
        excess = self.excess(pressure)
        return 1 - self.loss(pressure) / excess if excess else 1.0

    def needed(self, carried: float) -> float:
        """The least pressure of which this much reaches the wedge. Infinite where none does.

        The loss is convex, so Newton's steps rise to the root and never pass it.
        """
        pressure = carried
        for _ in range(MOST_STEPS):
            loss, slope = self._over(pressure, True)
            if loss and pressure > self.ceiling:
                break
            if (short := carried + loss - pressure) <= TOLERANCE:
                return pressure
            if slope > 1 - 1e-12:
                break
            pressure += short / (1 - slope)
        return math.inf


def soaking(load: FaceLoad) -> Soaking | None:
    """None where the whole face has a membrane. Under air a seal is assumed."""
    profile, case, height = load.profile, load.profile.case, load.profile.height
    soaked = {own.bed: f for own, f in gradients(profile) if f < MEMBRANE_GRADIENT}
    if not any(bed.overlaps(-height, load.air_level) for bed in soaked):
        return None
    plain = FaceLoad(Profile(replace(case, face_bolts=None), as_given=True))
    angle = min(face_part(plain, case.section.width or WIDE, -height, 0.0, True).forces.angle, STEEPEST)
    strips = []
    for bed in (own.bed for own in profile.layers if own.bed.overlaps(-height, 0.0)):
        high, low = min(bed.top, 0.0), max(bed.base, -height)
        inner = sorted({y for y in (bed.head, load.air_level) if low < y < high}, reverse=True)
        for top, base in pairwise([high, *inner, low]):
            f = soaked.get(bed, math.inf) if top <= load.air_level else math.inf
            upper, lower = (load.at(y, 0.0) - profile.water_in(bed, y) for y in (top, base))
            at_top, at_base = (
                f if f == math.inf else f * (y + height) / math.tan(angle) for y in (top, base)
            )
            strips.append(Strip(top, base, f, (upper, lower), (at_top, at_base)))
    return Soaking(tuple(strips), height, angle, CEILING * plain.site.total.stress(-height))


def case_soaking(case: Case) -> Soaking | None:
    """A quick look saves most cases a profile."""
    has_grains = any(soil.d10 for soil in (case.ground, *case.ground.layers))
    return soaking(FaceLoad(Profile(case))) if case.support.type == "slurry" and has_grains else None


def behind_membrane(case: Case, soaked: Soaking) -> Case:
    """The case with a slurry that infiltrates nowhere, and with only the pressure that reaches the ground."""
    support = replace(case.support, slurry_yield_point=math.inf)
    if (applied := applied_pressure(case)) is not None:
        support = replace(support, face_pressure=applied - soaked.loss(applied), face_force=None)
    return replace(case, support=support)
