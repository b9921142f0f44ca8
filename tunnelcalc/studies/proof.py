"""The short way to a verdict: the checks, the quick refutations, then `bounds` at the required factor."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import required_factor
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import PROOF, PROOF_3D, get_method, will_answer
from tunnelcalc.studies.analysis import attempt
from tunnelcalc.studies.verdict import Judge, Verdict

ROOM = 1.25  # times the required factor


class Settled(NamedTuple):
    verdict: Verdict
    results: dict[str, Result]  # by method: those that were given, and the brackets that were solved
    judge: Judge | None = None  # None where the case has no support to judge


def proving_methods(case: Case, dimension: int | None) -> list[str]:
    """The brackets that can prove or refute this section, the quicker first."""
    plane = get_method(PROOF)
    has_3d = dimension != 2 and will_answer(PROOF_3D, case)
    has_plane = (plane.proves(case) or plane.is_upper_bound(case)) and not (dimension == 3 and has_3d)
    return [name for name, is_in in ((PROOF, has_plane), (PROOF_3D, has_3d)) if is_in]


def _has_room(case: Case, results: Mapping[str, Result]) -> bool:
    """Whether the estimates for a lined face all pass with a wide margin."""
    found = (
        result.check("collapse") for result in results.values() if Q.safety_factor.name in result.results
    )
    factors = [check.limit or 0.0 for check in found if check]
    return not case.free_span.length and min(factors, default=0.0) >= ROOM * required_factor(case)


def settle(case: Case, options: Options, quick: bool, known: Mapping[str, Result] | None = None) -> Settled:
    """It stops at the first proof or refutation. `known` holds any results of the quick methods."""
    results = dict(known or {})
    try:
        applied, profile = applied_pressure(case), Profile(case)
        profile.check_stays_down()
    except NotApplicableError as error:
        return Settled(Verdict("not_proven", str(error)), results)
    if applied is None:
        advice = "Add support.face_pressure, or support.type: open."
        return Settled(Verdict("not_proven", "The case has no support to check.", advice=advice), results)
    judge = Judge(FaceLoad(profile), applied)
    # In layers the block costs more than all else that is quick. With room to spare, it can wait for a proof.
    can_wait = options.verdict_only and _has_room(case, results)
    if not can_wait:
        judge.try_to_refute(results)
    verdict = judge.verdict(results)
    for name in [] if quick or judge.is_beyond_proof else proving_methods(case, options.dimension):
        if verdict.word != "not_proven" or any(result.is_interrupted for result in results.values()):
            break
        results[name] = attempt(name, case, replace(options, verdict_only=True))
        if can_wait and judge.verdict(results).word == "not_proven":
            can_wait = False
            judge.try_to_refute(results)
        verdict = judge.verdict(results)
    return Settled(verdict, results, judge)
