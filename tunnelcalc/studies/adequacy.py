"""A method's result, completed with its safety factor and the checks of the case's support."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.ground.checks import (
    Check,
    Outcome,
    blow_out_check,
    floor_check,
    local_failure_check,
    pressure_checks,
    roof_check,
)
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduced, reduction_prefix, required_factor
from tunnelcalc.ground.window import step_notices, window_assumptions
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.messages import span_assumption
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import down, up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import get_method, run_method
from tunnelcalc.studies.refutation import how_loaded
from tunnelcalc.studies.safety import LIMITS, excess, has_running_ground, safety_factor

# The checks whose failure leaves no safety factor, and the note that stands in for it.
NO_FACTOR = {
    "water_crown": "below_pore_pressure",
    "water_invert": "below_pore_pressure",
    "blow_out": "blow_out",
    "roof": "roof",
    "local_failure": "local_failure",
    "floor": "floor",
}
GROUND_CHECKS = ("roof", "local_failure", "floor")  # closed forms, for failures that 3D includes
FLOOR_TOLERANCE = 1e-4  # relative, on the factor at which the floor lifts


def ground_checks(
    load: FaceLoad, applied: float | None, with_roof: bool, factors: dict[str, float]
) -> list[Check]:
    """The roof, the face alone and the floor. `factors` divides the strengths for the checks it names."""
    case, checks = load.profile.case, []
    if load.profile.span and with_roof:
        checks.append(roof_check(case, applied or 0.0, factors.get("roof", 1.0)))
    if found := local_failure_check(case, applied, factors.get("local_failure", 1.0)):
        checks.append(found)
    if found := floor_check(case, applied or 0.0, factors.get("floor", 1.0)):
        checks.append(found)
    return checks


def overruled(checks: Iterable[Check]) -> list[Check]:
    """Where 3D proves the heading: what a closed form leaves open passes, with no known limit."""
    return [
        replace(check, limit=None, outcome="passes", notice=None)
        if check.outcome == "not_proven" and not check.is_final
        else check
        for check in checks
    ]


def failures(checks: Iterable[Check]) -> list[Notice]:
    return [check.notice for check in checks if check.notice]


def blow_out_notices(load: FaceLoad, needed: float | None) -> list[Notice]:
    """Where the total pressure that the face needs cannot be applied."""
    if needed is None or load.at(0.0, needed) < load.on_span(needed):
        return []
    found = blow_out_check(load, needed).notice
    return [replace(found, message=f"At the {up(needed)} kPa needed: {found.message}")] if found else []


def check_notices(case: Case, checks: Sequence[Check]) -> list[Notice]:
    has_window = any(check.name == "operating_range" for check in checks)
    notices = [*failures(checks), *(step_notices(case) if has_window else ())]
    has_one_level = (case.ground.water_table or 0.0) < 0 and case.ground.low_water_table is None
    if has_one_level and any(check.name == "blow_out" for check in checks):
        message = (
            "The blow-out limit counts the free water over the ground, so it falls with the tide or the "
            "river. Give the lowest water as ground.low_water_level. If this is the head in a confined "
            "layer, it has no weight: give it as ground.piezometric_level."
        )
        notices.append(Notice("free-water", message))
    return notices


def check_assumptions(case: Case, checks: Iterable[Check]) -> dict[str, Value]:
    """The defaults that the checks rest on, whatever the method."""
    names, assumed = {check.name for check in checks}, dict[str, Value](span_assumption(case))
    if "operating_range" in names:
        assumed |= window_assumptions(case)
    if "roof" in names and case.umbrella:
        assumed |= pipe_layout(case, case.umbrella).assumed
    return assumed


def _factor_check(name: str, case: Case, applied: float, result: Result) -> Check:
    """A bracket passes only as a proof of this section, and fails only as a refutation of it."""
    method, required, note = get_method(name), required_factor(case), result.get(Q.safety_factor_note)
    factor = LIMITS[1] if note == "above_10" else result.get(Q.safety_factor)
    if factor is not None and factor >= required:
        return Check(
            "collapse",
            required,
            factor,
            "",
            "not_proven" if method.is_bracket and not result.is_proof else "passes",
        )
    is_refuted = (
        result.status == "unstable" or (result.get(Q.kinematic_safety_factor) or math.inf) <= required
    )
    is_explained = note in NO_FACTOR.values()  # by another check, so no factor was sought
    fails = is_refuted or not is_explained
    if method.is_bracket:
        fails = is_refuted and method.is_upper_bound(case)
    outcome: Outcome = "fails" if fails else "not_proven"
    if factor is not None and factor >= 1:
        whose = "The lower-bound solution's" if method.is_bracket else "The"
        message = f"{whose} safety factor is {down(factor, 3)}, and {required:g} is required."
    elif outcome == "fails":
        message = f"The heading fails {how_loaded(case, applied)}."
    else:
        message = f"The heading is not proven to stand {how_loaded(case, applied)}."
    notice = None if is_explained else Notice("support-too-low", message)
    return Check("collapse", required, factor, "", outcome, notice)


def _span_check(name: str, case: Case, options: Options, result: Result) -> Check:
    """For a method that gives a span: the case's own must stand, with the strengths reduced as required."""
    required, length = required_factor(case), case.free_span.length
    if required > 1:
        result = run_method(name, reduced(case, required), options)
    longest, prefix = result.get(Q.span), reduction_prefix(required)
    notice = None
    if result.status == "needs_face_force":
        notice = Notice("support-too-low", f"{prefix}{result.message}")
    elif longest is not None and length > longest:
        message = f"{prefix}The unsupported length of {length:g} m is more than this method allows."
        notice = Notice("span-too-long", message)
    return Check("collapse", length, longest, "m", "fails" if notice else "passes", notice)


def _with_fallen_roof(name: str, load: FaceLoad, result: Result, checks: list[Check]) -> list[Check]:
    """The finite elements can prove the fall of a roof that no closed form condemns."""
    needed, case = result.get(Q.kinematic_span_pressure), load.profile.case
    is_roof = result.get(Q.fails_at) in (None, "roof")
    if not (is_roof and needed is not None and needed > (load.span_pressure or 0.0) and result.message):
        return checks
    method = get_method(name)
    message = f"In {'3D' if method.proves_real_section else 'plane strain'}: {result.message}"
    notice, is_conclusive = Notice("roof-falls", message), method.is_upper_bound(case)
    fallen = Check("roof", load.profile.span, None, "m", "fails" if is_conclusive else "not_proven", notice)
    return [fallen if check.name == "roof" else check for check in checks]


def _no_factor(name: str, checks: Iterable[Check]) -> str | None:
    """The note of the first check that leaves a method no safety factor."""
    binding = overruled(checks) if get_method(name).proves_real_section else checks
    # Where the plug is no true mechanism, the floor is only in doubt.
    found = (c for c in binding if c.outcome == "fails" or (not c.passed and c.name != "floor"))
    return next((NO_FACTOR[check.name] for check in found if check.name in NO_FACTOR), None)


def _checks(name: str, load: FaceLoad, applied: float, with_roof: bool) -> list[Check]:
    """A failure that the method's own safety factor cannot see is checked at the required factor."""
    factors = dict.fromkeys(("floor", *get_method(name).blind_to), required_factor(load.profile.case))
    return [*pressure_checks(load, applied), *ground_checks(load, applied, with_roof, factors)]


def has_safety_factor(name: str, case: Case) -> bool:
    """Whether the case has a support, and no check leaves it without a factor. Raises NotApplicableError."""
    applied, load = applied_pressure(case), FaceLoad(Profile(case))
    if applied is None or has_running_ground(load, applied):
        return False
    return not _no_factor(name, _checks(name, load, applied, load.span_pressure is not None))


def _within_the_floor(case: Case, applied: float, values: dict[str, Value]) -> dict[str, Value]:
    """Plane strain holds the floor fixed, so its factor is no proof beyond that at which the floor lifts."""

    def stays(factor: float) -> bool:
        return (check := floor_check(case, applied, factor)) is None or check.passed

    found = Result(results=values)
    low = required_factor(case)
    high = LIMITS[1] if found.get(Q.safety_factor_note) == "above_10" else found.get(Q.safety_factor) or low
    if high <= low or stays(high) or not stays(low):
        return values
    while high / low > 1 + FLOOR_TOLERANCE:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if stays(middle) else (low, middle)
    return values | {"safety_factor": low, "safety_factor_note": None}


def _is_whole(name: str, checks: Iterable[Check]) -> bool:
    """Whether a lower-bound solution can be a proof. It assumes a membrane, and may fix the floor."""
    binding = overruled(checks) if get_method(name).proves_real_section else checks
    return all(check.passed for check in binding if check.name in ("floor", "membrane"))


def _without_support(name: str, load: FaceLoad, result: Result) -> Result:
    """It has no checks, but is told of the failures that no face pressure would prevent."""
    unseen = ("floor", *get_method(name).blind_to)
    is_held_apart = load.span_pressure is not None
    checks = ground_checks(load, None, is_held_apart, {}) if len(unseen) > 1 or load.profile.span else []
    # Under the face's load, the floor depends on a pressure that the case does not give.
    checks = [check for check in checks if check.name in unseen and (is_held_apart or check.name != "floor")]
    notices = [*blow_out_notices(load, result.get(Q.total_pressure)), *failures(checks)]
    if not _is_whole(name, checks):
        result = replace(result, is_proof=False)
    return replace(result, warnings=by_severity([*notices, *result.warnings])) if notices else result


def with_checks(name: str, case: Case, options: Options, result: Result) -> Result:
    """Raises NotApplicableError for a force that cannot be made a pressure."""
    method, applied, load = get_method(name), applied_pressure(case), FaceLoad(Profile(case))
    if applied is None:
        return _without_support(name, load, result)
    has_factor = "safety_factor" in method.results
    stands = has_factor and excess(result, applied - load.pore_pressure) <= 0
    # A roof under the face pressure is a part of the collapse, unless the method would pass without it.
    with_roof = load.span_pressure is not None or ("roof" in method.blind_to and stands)
    checks = _with_fallen_roof(name, load, result, _checks(name, load, applied, with_roof))
    values: dict[str, Value] = {}
    notices: list[Notice] = []
    if has_factor and (note := _no_factor(name, checks)):
        values = {"safety_factor": None, "safety_factor_note": note}
    elif has_factor:
        values, notices = safety_factor(name, load, options, result, applied)
    if method.is_bracket and not method.proves_real_section:
        values = _within_the_floor(case, applied, values)
    if not _is_whole(name, checks):
        result = replace(result, is_proof=False)
    merged = {**result.results, **values}
    result = replace(result, results={key: merged[key] for key in method.results if key in merged})
    collapse = (
        _factor_check(name, case, applied, result) if has_factor else _span_check(name, case, options, result)
    )
    if method.proves_real_section and (stands or collapse.passed):
        # The floor is checked at the required factor, so only a proof of that overrules it.
        checks = [c if c.name == "floor" and not collapse.passed else overruled([c])[0] for c in checks]
    checks.insert(0, collapse)
    return replace(
        result,
        results={**result.results, "adequate": all(check.passed for check in checks)},
        checks=tuple(checks),
        warnings=by_severity([*check_notices(case, checks), *notices, *result.warnings]),
        assumed={**result.assumed, **check_assumptions(case, checks)},
    )
