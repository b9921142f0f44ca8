"""`compare`: every method on one case, the verdict, and what their results say together."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import factor_notices
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.quantities import Number, Q
from tunnelcalc.results.result import Result, Status, Value
from tunnelcalc.rounding import up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import BLOCK, METHODS, PROOF, PROOF_3D, get_method
from tunnelcalc.studies.adequacy import blow_out_notices, check_assumptions, check_notices
from tunnelcalc.studies.analysis import attempt
from tunnelcalc.studies.in_full import Figures
from tunnelcalc.studies.proof import Settled, settle
from tunnelcalc.studies.verdict import Verdict

RESULTS = (
    "proven_pressure",
    "proven_pressure_3d",
    "highest_pressure",
    "lowest_pressure",
    "large_disagreement",
    "verdict",
    "adequate",
    "fails_at",
)
# A disagreement is large when the highest collapse pressure passes the lowest by both of these.
LARGE_RATIO, LARGE_DIFFERENCE = 1.5, 5.0
WITHOUT_PRESSURE = ("unstable", "undecided")


def _numbers(results: Mapping[str, Result], quantity: Number) -> dict[str, float]:
    return {name: value for name, result in results.items() if (value := result.get(quantity)) is not None}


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


def _finding(totals: dict[str, float], results: Mapping[str, Result]) -> tuple[Status, str]:
    """The status of the comparison, and a sentence on the pressure that the heading needs."""
    if proven := {name: total for name, total in totals.items() if results[name].is_proof}:
        name = min(proven, key=lambda name: proven[name])
        where = "In 3D" if name == PROOF_3D else "In plane strain"
        return "ok", f"{where} the face is proven to stand at {up(proven[name])} kPa, at the full strengths."
    if any(result.is_proof for result in results.values()):
        return "ok", ""
    last = PROOF_3D if PROOF_3D in results and results[PROOF_3D].status in WITHOUT_PRESSURE else PROOF
    if results[last].status == "undecided":
        return "undecided", f"By `{last}`: {results[last].message}"
    unstable = [name for name, result in results.items() if result.status == "unstable"]
    if unstable and (last in unstable or PROOF not in totals):
        return "unstable", f"By `{unstable[-1]}`, no face pressure holds it. {results[unstable[-1]].message}"
    if not totals:
        return "not_applicable", "No method gives a pressure for this case."
    most = max(totals, key=lambda method: totals[method])
    if not totals[most]:
        return "ok", "No method finds a collapse at the full strengths, but that is no proof."
    return "ok", f"The highest pressure is {up(totals[most])} kPa, by `{most}`. None is proven."


def conclude(case: Case, verdict: Verdict, results: Mapping[str, Result]) -> Result:
    """The verdict, and the spread of the pressures."""
    counted = {name: result for name, result in results.items() if not get_method(name).is_superseded(case)}
    totals = _numbers(counted, Q.total_pressure)
    proven = {name: total for name, total in totals.items() if counted[name].is_proof}
    status, found = _finding(totals, counted)
    is_cut_short = verdict.word != "not_proven" or (BLOCK in results and results[BLOCK].is_skipped)
    if status == "not_applicable" and verdict.checks and is_cut_short:
        status = "ok"  # the verdict is the answer, and it asked no method for a pressure
    if not verdict.checks:
        verdict = verdict._replace(reason=f"{verdict.reason} {found}")
    notices = _disagreement(case, _numbers(counted, Q.collapse_pressure))
    unstable = [name for name, result in counted.items() if result.status == "unstable"]
    if unstable and PROOF in totals and not get_method(unstable[0]).is_bracket:
        clash = f"Large disagreement: `{unstable[0]}` finds this heading unstable, and `{PROOF}` does not."
        notices.insert(0, Notice("large-disagreement", clash))
    if verdict.word != "not_proven" or case.support.is_open:  # then the spread does not bear on the answer
        notices = [replace(notice, severity="note") for notice in notices]
    values: dict[str, Value] = {
        "proven_pressure": proven.get(PROOF, proven.get(PROOF_3D)),
        "highest_pressure": max(totals.values(), default=None),
        "lowest_pressure": min(totals.values(), default=None),
        "large_disagreement": bool(notices),
        "verdict": verdict.word,
    }
    if PROOF_3D in results:
        values["proven_pressure_3d"] = proven.get(PROOF_3D)
    if case.support.is_applied:
        values["adequate"] = verdict.word == "adequate"
    if verdict.fails_at:
        values["fails_at"] = verdict.fails_at
    if blows_out := blow_out_notices(FaceLoad(Profile(case)), min(proven.values(), default=None)):
        notices += (replace(notice, severity="caution" if verdict.checks else "fail") for notice in blows_out)
    return Result(
        method="compare",
        status=status,
        message=verdict.sentence,
        results=values,
        warnings=by_severity([*check_notices(case, verdict.checks), *notices, *factor_notices(case)]),
        assumed=check_assumptions(case, verdict.checks) if verdict.checks else {},
        checks=verdict.checks,
        is_proof=verdict.word == "adequate" or bool(proven),
        premises=verdict.premises,
        is_interrupted=any(result.is_interrupted for result in results.values()),
        decided_by=verdict.decided_by,
        advice=verdict.advice,
    )


def _skipped(name: str, why: str | None = None) -> Result:
    return Result(
        method=name, status="not_applicable", message=why or "Not needed for the verdict.", is_skipped=True
    )


def compare(
    case: Case,
    options: Options,
    quick: bool = False,
    on_verdict: Callable[[Result], None] | None = None,
    settled: Settled | None = None,
) -> dict[str, Result]:
    """The result of each method, and last that of `compare` itself.

    `on_verdict` gets that last one as soon as the verdict is known, where figures are still to be solved.
    `settled` is this case's verdict, where that has been found already.
    """
    figures = Figures(case, options)
    with nullcontext(options) if quick or options.verdict_only or settled else figures.begun() as first:
        results = {
            name: _skipped(name, "Solved only as far as the verdict needs.")
            if name == BLOCK and options.verdict_only
            else attempt(name, case, options)
            for name in METHODS
            if not get_method(name).is_slow
        }
        verdict, solved, judge = settled or settle(case, first, quick, results)
        results |= solved
        if not (quick or (options.verdict_only and judge)):
            if on_verdict and judge and verdict.word != "not_proven":
                on_verdict(conclude(case, verdict, {PROOF: _skipped(PROOF), **results}))
            results = figures.added_to(results)
    results.setdefault(PROOF, _skipped(PROOF, "Left out by --quick." if quick else None))
    results = {name: results[name] for name in METHODS if name in results}
    return {**results, "compare": conclude(case, judge.verdict(results) if judge else verdict, results)}
