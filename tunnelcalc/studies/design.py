"""`design`: the pressure, the longest round and the lightest umbrella for a target safety factor."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.checks import Check, pressure_checks
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduction_prefix
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import down, rounded
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import BLOCK, PROOF, get_method, missing_extra, run_method, will_answer
from tunnelcalc.studies import adequacy, bolts, confirmation
from tunnelcalc.studies.choices import Answer, Goal, Trials, lightest_umbrella, longest_span
from tunnelcalc.studies.safety import safety_factor

RESULTS = (
    *("required_pressure", "pore_pressure", "longest_span", "longest_span_note", "lightest_umbrella"),
    *("umbrella_note", "umbrella_diameter", "umbrella_thickness", "umbrella_spacing"),
    *("umbrella_yield_strength", "steel_mass", "required_lap"),
    *confirmation.RESULTS,
    *confirmation.RESULTS_3D,
    *bolts.RESULTS,
)
PARAMETERS = ("target_safety_factor", "design_method")
SUMMARY = ("required_pressure", "longest_span", "lightest_umbrella", "steel_mass")
REDUCED_NOTICES = (
    "span-pressure-assumed",
    "outside-range",
    "local-failure",
    "lap-assumed",
    "umbrella-no-credit",
)
# The window has its own factors, so what a method says of it at reduced strengths means nothing.
OWN_NOTICES = ("suspicious-input", "unsafe-side", "outside-window", "empty-window", "window-step")
THIN_MARGIN = 0.02  # kPa; with less than this over the limit, the safety factor is solved for as a check


def _required_pressure(trials: Trials, base: Result, options: Options) -> float | None:
    """Total [kPa], rounded up. A closed face must also hold the water at its crown and its invert."""
    if not isinstance(total := base.results["total_pressure"], float):
        return None
    load, case = trials.load, trials.profile.case
    if case.support.has_medium:
        total = max(total, load.holding_water([0.0, -trials.profile.height]))
    required = rounded(total, 1, "up")
    if not trials.is_bracket and required - total < THIN_MARGIN:
        # The search for the safety factor could land a hair under the target.
        first = run_method(trials.method, case, options)
        factor = safety_factor(trials.method, load, options, first, required)[0]["safety_factor"]
        if isinstance(factor, float) and factor < trials.target:
            required = rounded(required + 0.1, 1, "up")
    return required


def _choices(trials: Trials, checks: Sequence[Check]) -> list[Answer]:
    note = None
    blocking = [check.notice for check in checks if check.notice and check.name in adequacy.NO_FACTOR]
    if trials.applied is None:
        note = "Needs the case's support. Add support.face_pressure; 0 for an open face."
    elif blocking:
        note = blocking[0].message
    of_bolts = []
    if trials.case.face_bolts:
        of_bolts = [Answer({"bolts_note": note}) if note else bolts.least_bolts(trials)]
    if not note and not get_method(trials.method).inputs.free_span.is_counted:
        note = f"`{trials.method}` has no unsupported length and no umbrella. Use another --method."
    if note:
        return [*of_bolts, Answer({"longest_span_note": note, "umbrella_note": note})]
    return [*of_bolts, longest_span(trials), lightest_umbrella(trials)]


def _with_method(case: Case, goal: Goal, confirms: bool) -> Goal:
    """The plane mechanisms have no seepage and no bolts. With those, the quickest that leaves out least."""
    if goal.method or not (case.face_bolts or Profile(case).has_seepage):
        return goal
    needs_bounds = bool(case.free_span.length or case.umbrella) and confirms and not missing_extra(PROOF)
    return replace(goal, method=PROOF if needs_bounds or not will_answer(BLOCK, case) else BLOCK)


def _method_notices(base: Result, prefix: str, is_tested: bool) -> Iterator[Notice]:
    """The method's own warnings. Those that quote a number say that it is for the reduced strengths."""
    if any(notice.code == "unsafe-side" for notice in base.warnings):
        message = "Unconservative: a mechanism is least accurate at a reduced friction angle. "
        if is_tested:
            message += "Build only what is proven."
        else:
            message += "Confirm the design with --method bounds, which uses the lower-bound solution."
        yield Notice("unsafe-side", message)
    for notice in base.warnings:
        if notice.code in REDUCED_NOTICES:
            yield replace(notice, message=prefix + notice.message)
        elif notice.code not in OWN_NOTICES:
            yield notice


def _further_notices(answers: Sequence[Answer], base: Result) -> Iterator[Notice]:
    """The warnings that the choices rest on, unless the case as it stands has them too."""
    said = set(base.warnings)
    for answer in answers:
        for notice in answer.notices:
            if notice not in said:
                said.add(notice)
                yield replace(notice, message=f"{answer.subject}: {notice.message}")


def _collapse_check(trials: Trials, results: dict[str, Value]) -> Check:
    """The case's own support against the required pressure; against the proven one, where that was sought."""
    assert trials.applied is not None
    is_tested = results["required_pressure_proven"] is not None
    names = ("proven_pressure", "proven_pressure_3d") if is_tested else ("required_pressure",)
    needed = min((value for name in names if isinstance(value := results.get(name), float)), default=None)
    if needed is not None and needed <= trials.applied:
        return Check("collapse", needed, trials.applied, "kPa", "passes")
    message = (
        f"As the case stands, its support of {down(trials.applied)} kPa "
        f"{'is not proven to reach' if is_tested else 'does not reach'} a safety factor of {trials.target:g}."
    )
    return Check("collapse", needed, trials.applied, "kPa", "fails", Notice("support-too-low", message))


def _refusal(trials: Trials, base: Result) -> str:
    can_prove = not trials.is_bracket and will_answer(PROOF, trials.case)
    hint = " Choose the method as in --method bounds." if can_prove else ""
    return f"It used `{trials.method}`. {base.message}{hint}"


def design(case: Case, goal: Goal, options: Options, confirms: bool = False) -> Result:
    """Each answer changes one input and leaves the others as the case has them."""
    try:
        trials = Trials(case, _with_method(case, goal, confirms), options)
    except NotApplicableError as error:
        return Result(method="design", status="not_applicable", message=str(error))
    base = run_method(trials.method, trials.case, options)
    notices = input_notices(case)
    if base.status == "not_applicable":
        return replace(base, method="design", message=_refusal(trials, base), warnings=tuple(notices))

    left_out = (*confirmation.RESULTS_3D, *(() if case.face_bolts else bolts.RESULTS))
    results: dict[str, Value] = {name: None for name in RESULTS if name not in left_out}
    results["pore_pressure"] = base.results["pore_pressure"]
    results["required_pressure"] = _required_pressure(trials, base, options)
    checks = [] if trials.applied is None else pressure_checks(trials.load, trials.applied)
    answers = _choices(trials, checks)
    for answer in answers:
        results |= answer.results
    proof = Answer({})
    in_3d = get_method(trials.method).proves_real_section
    if trials.is_bracket and (in_3d or not trials.load.has_seepage):
        proof = confirmation.proven_by_search(results, in_3d)
    elif trials.is_bracket and not confirms:  # with seepage, its own search has proven nothing
        proof = confirmation.confirm(case, trials, results, answers[-1].pipes, replace(options, dimension=2))
    elif confirms and not missing_extra(PROOF):
        proof = confirmation.confirm(case, trials, results, answers[-1].pipes, options)
    results |= proof.results
    blows_out = adequacy.blow_out_notices(trials.load, results["required_pressure"])
    if blows_out and proof.results:
        results |= {"required_pressure_proven": False, "proven_pressure": None}
        results.pop("proven_pressure_3d", None)

    prefix = reduction_prefix(trials.target)
    notices += [*blows_out, *proof.notices, *_method_notices(base, prefix, bool(proof.results))]
    notices += _further_notices(answers, base)
    factors = dict.fromkeys(("roof", "local_failure"), trials.target)
    with_roof = trials.load.span_pressure is not None or trials.applied is not None
    checks += adequacy.ground_checks(trials.load, trials.applied, with_roof, factors)
    if trials.applied is not None:
        if isinstance(proven := results.get("proven_pressure_3d"), float) and proven <= trials.applied:
            checks = adequacy.overruled(checks)
        checks.insert(0, _collapse_check(trials, results))
        results["adequate"] = all(check.passed for check in checks)
    findings = [*(notice.message for notice in proof.notices), base.message and prefix + base.message]
    return Result(
        method="design",
        status=base.status,
        message=" ".join(filter(None, findings)) or None,
        results=results,
        parameters={"target_safety_factor": trials.target, "design_method": trials.method},
        warnings=by_severity([*notices, *adequacy.check_notices(case, checks)]),
        assumed={**base.assumed, **adequacy.check_assumptions(case, checks)},
        checks=tuple(checks) if trials.applied is not None else (),
        _drawing=trials,
    )
