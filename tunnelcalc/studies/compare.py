"""`compare`: what the methods' results for one case say together."""

from collections.abc import Mapping
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import factor_notices
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.result import Result, Status, Value
from tunnelcalc.rounding import up
from tunnelcalc.solvers.registry import PROOF, PROOF_3D, get_method, will_answer
from tunnelcalc.studies.adequacy import blow_out_notices, check_assumptions, check_notices
from tunnelcalc.studies.verdict import Verdict, give_verdict, has_no_reserve

RESULTS = (
    "proven_pressure",
    "proven_pressure_3d",
    "highest_pressure",
    "lowest_pressure",
    "large_disagreement",
    "verdict",
    "adequate",
)
# A disagreement is large when the highest collapse pressure passes the lowest by both of these.
LARGE_RATIO, LARGE_DIFFERENCE = 1.5, 5.0
WITHOUT_PRESSURE = ("unstable", "undecided")


def _numbers(results: Mapping[str, Result], name: str) -> dict[str, float]:
    found = {method: result.results.get(name) for method, result in results.items()}
    return {method: value for method, value in found.items() if isinstance(value, float)}


def _disagreement(case: Case, collapse: dict[str, float]) -> list[Notice]:
    if not collapse:
        return []
    ranked = sorted((value, method) for method, value in collapse.items())
    (low, least), (high, most) = ranked[0], ranked[-1]
    if high <= max(LARGE_RATIO * low, low + LARGE_DIFFERENCE):
        return []
    message = (
        f"Large disagreement: `{most}` gives a collapse pressure of {up(high)} kPa "
        f"and `{least}` {up(low)} kPa."
    )
    causes = []
    if [get_method(name).dimension_for(case) for name in (most, least)] == ["2D", "3D"]:
        causes.append("plane strain leaves out the arching across the face")
    if case.free_span.length and not get_method(least).inputs.free_span.is_counted:
        causes.append(f"`{least}` leaves out the unsupported length")
    if causes:
        message += f" A part of it is that {', and that '.join(causes)}."
    return [Notice("large-disagreement", message)]


def _pressures_found(totals: dict[str, float], results: Mapping[str, Result]) -> tuple[Status, str]:
    """The status of the comparison, and a sentence on the pressure that the heading needs."""
    unstable = [name for name, result in results.items() if result.status == "unstable"]
    if PROOF_3D in totals:
        is_proof = PROOF in totals and not has_no_reserve(results[PROOF])
        in_plane = f", and in plane strain at {up(totals[PROOF])} kPa" if is_proof else ""
        return "ok", f"In 3D the face is proven to stand at {up(totals[PROOF_3D])} kPa{in_plane}."
    if PROOF in totals and has_no_reserve(results[PROOF]):
        return "ok", f"Plane strain needs {up(totals[PROOF])} kPa; with seepage a real face can need more."
    if PROOF in totals:
        return "ok", f"In plane strain the face is proven to stand at {up(totals[PROOF])} kPa."
    last = PROOF_3D if PROOF_3D in results and results[PROOF_3D].status in WITHOUT_PRESSURE else PROOF
    if results[last].status == "undecided":
        return "undecided", f"By `{last}`: {results[last].message}"
    if unstable:
        return (
            "unstable",
            f"By `{unstable[-1]}`, no face pressure holds this heading. {results[unstable[-1]].message}",
        )
    if not totals:
        return "not_applicable", "No method gives a pressure for this case; each says why."
    most = max(totals, key=lambda method: totals[method])
    found = f"The highest pressure is {up(totals[most])} kPa, by `{most}`"
    if not totals[most]:
        found = "No method finds a collapse at the full strengths"
    return "ok", f"{found}, and none here is proven."


def _verdict(case: Case, results: Mapping[str, Result]) -> Verdict:
    try:
        applied = applied_pressure(case)
    except NotApplicableError as error:
        return Verdict("not_proven", f". {error}", ())
    if applied is None:
        return Verdict("not_proven", ": the case has no support to check. Add support.face_pressure.", ())
    return give_verdict(FaceLoad(Profile(case)), applied, results)


def goes_on_to_3d(case: Case, results: Mapping[str, Result], dimension: int | None) -> bool:
    """Unless the dimension is given, only where plane strain has left a verdict open."""
    if any(notice.code == "interrupted" for notice in results[PROOF].warnings):
        return False
    if dimension:
        return dimension == 3
    is_open = case.support.is_applied and will_answer(PROOF_3D, case)
    return is_open and conclude(case, results).results["verdict"] == "not_proven"


def conclude(case: Case, results: Mapping[str, Result]) -> Result:
    """The verdict, and the spread of the pressures."""
    counted = {name: result for name, result in results.items() if not get_method(name).is_superseded(case)}
    totals, verdict = _numbers(counted, "total_pressure"), _verdict(case, counted)
    status, found = _pressures_found(totals, counted)
    # A verdict on an unstable or an undecided heading has said why already.
    message = verdict.sentence if verdict.checks and status != "ok" else f"{verdict.sentence} {found}"
    notices = _disagreement(case, _numbers(counted, "collapse_pressure"))
    unstable = [name for name, result in counted.items() if result.status == "unstable"]
    if unstable and PROOF in totals:
        clash = (
            f"Large disagreement: `{unstable[0]}` finds this heading unstable, and `{PROOF}` that it stands."
        )
        notices.insert(0, Notice("large-disagreement", clash))
    values: dict[str, Value] = {
        "proven_pressure": totals.get(PROOF),
        "highest_pressure": max(totals.values(), default=None),
        "lowest_pressure": min(totals.values(), default=None),
        "large_disagreement": bool(notices),
        "verdict": verdict.word,
    }
    if PROOF_3D in results:
        values["proven_pressure_3d"] = totals.get(PROOF_3D)
    if case.support.is_applied:
        values["adequate"] = verdict.word == "adequate"
    proven = min((totals[name] for name in (PROOF, PROOF_3D) if name in totals), default=None)
    if blows_out := blow_out_notices(FaceLoad(Profile(case)), proven):
        notices += (replace(notice, severity="caution" if verdict.checks else "fail") for notice in blows_out)
    return Result(
        method="compare",
        status=status,
        message=message,
        results=values,
        warnings=by_severity([*check_notices(case, verdict.checks), *notices, *factor_notices(case)]),
        assumed=check_assumptions(case, verdict.checks) if verdict.checks else {},
        checks=verdict.checks,
    )
