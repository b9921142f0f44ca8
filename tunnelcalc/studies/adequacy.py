"""A method's result, completed with its safety factor and the checks of the case's support."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.ground.checks import Check, blow_out_check, local_failure_check, pressure_checks, roof_check
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduced, reduction_prefix, required_factor
from tunnelcalc.ground.window import step_notices, window_assumptions
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.messages import span_assumption
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import down, up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import get_method, run_method
from tunnelcalc.studies.safety import LIMITS, excess, safety_factor

# The checks whose failure leaves no safety factor, and the note that stands in for it.
NO_FACTOR = {
    "water_crown": "below_pore_pressure",
    "water_invert": "below_pore_pressure",
    "blow_out": "blow_out",
    "roof": "roof",
    "local_failure": "local_failure",
}


def ground_checks(
    load: FaceLoad, applied: float | None, with_roof: bool, factors: dict[str, float]
) -> list[Check]:
    """The roof and the face alone. `factors` divides the strengths, for the checks that it names."""
    case, checks = load.profile.case, []
    if load.profile.span and with_roof:
        checks.append(roof_check(case, applied or 0.0, factors.get("roof", 1.0)))
    if found := local_failure_check(case, applied, factors.get("local_failure", 1.0)):
        checks.append(found)
    return checks


def overruled(checks: Iterable[Check]) -> list[Check]:
    """Where 3D proves the heading: what fails only in plane strain passes, with no known limit."""
    return [
        replace(check, limit=None, outcome="passes", notice=None) if check.outcome == "not_proven" else check
        for check in checks
    ]


def failures(checks: Iterable[Check]) -> list[Notice]:
    return [check.notice for check in checks if check.notice]


def blow_out_notices(load: FaceLoad, needed: Value) -> list[Notice]:
    """Where the total pressure that the face needs cannot be applied."""
    if not isinstance(needed, float) or load.at(0.0, needed) < load.on_span(needed):
        return []
    found = blow_out_check(load, needed).notice
    return [replace(found, message=f"At the {up(needed)} kPa needed: {found.message}")] if found else []


def check_notices(case: Case, checks: Sequence[Check]) -> list[Notice]:
    has_window = any(check.name == "operating_range" for check in checks)
    notices = [*failures(checks), *(step_notices(case) if has_window else ())]
    if (case.ground.water_table or 0.0) < 0 and any(check.name == "blow_out" for check in checks):
        message = (
            "The blow-out limit counts the free water over the ground, so it falls with the tide or the "
            "river. Check the case at its lowest water too."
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


def _factor_check(name: str, case: Case, applied: float, values: dict[str, Value]) -> Check:
    required, note, factor = required_factor(case), values["safety_factor_note"], values["safety_factor"]
    factor = LIMITS[1] if note == "above_10" else factor if isinstance(factor, float) else None
    if factor is not None and factor >= required:
        return Check("collapse", required, factor, "", "passes")
    is_bracket, support = get_method(name).is_bracket, f"The support of {down(applied)} kPa"
    if factor is not None and factor >= 1:
        message = (
            f"{support} {'has a proven' if is_bracket else 'gives a'} safety factor of {down(factor, 3)}, "
            f"and {required:g} is required."
        )
    else:
        message = f"{support} {'is not proven to hold' if is_bracket else 'does not hold'} this heading."
    is_explained = note in NO_FACTOR.values()
    return Check(
        "collapse",
        required,
        factor,
        "",
        "fails",
        None if is_explained else Notice("support-too-low", message),
    )


def _span_check(name: str, case: Case, options: Options, result: Result) -> Check:
    """For a method that gives a span: the case's own must stand, with the strengths reduced as required."""
    required, length = required_factor(case), case.free_span.length
    if required > 1:
        result = run_method(name, reduced(case, required), options)
    longest, prefix = result.results["span"], reduction_prefix(required)
    longest = longest if isinstance(longest, float) else None
    notice = None
    if result.status == "needs_face_force":
        notice = Notice("support-too-low", f"{prefix}{result.message}")
    elif longest is not None and length > longest:
        message = f"{prefix}The unsupported length of {length:g} m is more than this method allows."
        notice = Notice("span-too-long", message)
    return Check("collapse", length, longest, "m", "fails" if notice else "passes", notice)


def _with_fallen_roof(name: str, load: FaceLoad, result: Result, checks: list[Check]) -> list[Check]:
    """The finite elements can prove the fall of a roof that no closed form condemns."""
    needed, case = result.results.get("kinematic_span_pressure"), load.profile.case
    if not (isinstance(needed, float) and needed > (load.span_pressure or 0.0) and result.message):
        return checks
    method = get_method(name)
    message = f"In {'3D' if method.proves_real_section else 'plane strain'}: {result.message}"
    notice, is_conclusive = Notice("roof-falls", message), method.is_upper_bound(case)
    fallen = Check("roof", load.profile.span, None, "m", "fails" if is_conclusive else "not_proven", notice)
    return [fallen if check.name == "roof" else check for check in checks]


def with_checks(name: str, case: Case, options: Options, result: Result) -> Result:
    """Raises NotApplicableError for a force that cannot be made a pressure."""
    method, applied, load = get_method(name), applied_pressure(case), FaceLoad(Profile(case))
    # A failure that the method's own safety factor cannot see is checked at the required factor.
    factors = dict.fromkeys(method.blind_to, required_factor(case))
    is_held_apart = load.span_pressure is not None
    if applied is None:
        notices = blow_out_notices(load, result.results.get("total_pressure"))
        if method.blind_to:
            notices += failures(
                c for c in ground_checks(load, None, is_held_apart, {}) if c.name in method.blind_to
            )
        return replace(result, warnings=by_severity([*notices, *result.warnings])) if notices else result

    support = applied - load.pore_pressure
    # A roof under the face pressure is a part of the collapse, unless the method would pass without it.
    is_missed = (
        "roof" in method.blind_to and "safety_factor" in method.results and excess(result, support) <= 0
    )
    checks = [
        *pressure_checks(load, applied),
        *ground_checks(load, applied, is_held_apart or is_missed, factors),
    ]
    checks = _with_fallen_roof(name, load, result, checks)
    values: dict[str, Value] = {}
    notices = []
    if "safety_factor" in method.results:
        binding = overruled(checks) if method.proves_real_section else checks
        notes = [NO_FACTOR[check.name] for check in binding if not check.passed and check.name in NO_FACTOR]
        if notes:
            values = {"safety_factor": None, "safety_factor_note": notes[0]}
        else:
            values, notices = safety_factor(name, load, options, result, applied)
        if excess(result, support) <= 0:
            checks = binding
        checks.insert(0, _factor_check(name, case, applied, values))
    else:
        checks.insert(0, _span_check(name, case, options, result))
    merged = {**result.results, **values}
    results = {key: merged[key] for key in method.results if key in merged}
    return replace(
        result,
        results=results | {"adequate": all(check.passed for check in checks)},
        checks=tuple(checks),
        warnings=by_severity([*check_notices(case, checks), *notices, *result.warnings]),
        assumed={**result.assumed, **check_assumptions(case, checks)},
    )
