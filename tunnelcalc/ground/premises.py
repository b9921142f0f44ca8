"""What every method takes for granted about the slurry, the air, the tide and the loads, and says so."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.ground.checks import membrane_check
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.loads import equivalent_surcharge, load_notices
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.slurry import MEMBRANE_GRADIENT, case_soaking, gradients, layers_under_slurry
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import down, up

AIR_SEAL = Notice("air-seal", "The face is assumed to be sealed against the air. Air loss is not calculated.")


def _without_grain_size(case: Case) -> list[str]:
    if case.support.type != "slurry":
        return []
    return [own.bed.name for own in layers_under_slurry(Profile(case)) if not own.d10]


def _has_air(case: Case) -> bool:
    return case.support.type == "air" or bool(case.support.air_fraction)


def premises(case: Case) -> list[str]:
    """What a verdict on the case stands or falls by, each as the object of "This assumes"."""
    found = ["a slurry membrane on the face"] if _without_grain_size(case) else []
    if soaked := case_soaking(case):
        applied = applied_pressure(case)
        share = "a part" if applied is None else f"{down(100 * soaked.efficiency(applied), 0)}%"
        found.append(f"that {share} of the slurry's excess pressure holds the face")
    if _has_air(case):
        found.append("a seal against the air")
    if case.ground.low_water_table is not None:
        found.append("high water for the safety factor")
    if case.ground.loads:
        found.append(f"a surcharge of {up(equivalent_surcharge(case))} kPa for the loads")
    return found


def _slurry_notices(case: Case) -> Iterator[Notice]:
    if names := _without_grain_size(case):
        message = (
            f"The slurry is assumed to form a membrane on {' and '.join(names)}. Give d10 to check that."
        )
        yield Notice("membrane-assumed", message)
    if case_soaking(case):
        own, gradient = min(gradients(Profile(case)), key=lambda pair: pair[1])
        message = (
            f"The slurry enters {own.bed.name}: its stagnation gradient of {down(gradient, 0)} kN/m3 is "
            f"under {MEMBRANE_GRADIENT:g}. Slurry beyond the wedge holds nothing. The "
            "pressures allow for that."
        )
        yield Notice("slurry-soaks", message)
    # With a pressure, the check says this.
    found = None if case.support.is_applied else membrane_check(FaceLoad(Profile(case)), math.inf)
    if found and found.notice:
        yield found.notice


def premise_notices(case: Case) -> Iterator[Notice]:
    if case.support.type == "slurry":
        yield from _slurry_notices(case)
    if _has_air(case):
        yield AIR_SEAL
    if case.ground.low_water_table is not None:
        message = (
            "The collapse pressure and the safety factor are for high water. The other checks and the "
            "operating range are made at both levels."
        )
        yield Notice("two-water-levels", message)
    yield from load_notices(case)
