"""The verdict on a case's support: adequate, inadequate or not proven, and the sentence that says why."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import SolverError
from tunnelcalc.ground.checks import Check, pressure_checks
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.strength import NO_FACTORS, reduced, required_factor
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import span_assumption
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import down
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import PROOF, PROOF_3D, get_method, run_method
from tunnelcalc.studies.adequacy import ground_checks, overruled
from tunnelcalc.studies.safety import excess, has_running_ground

# kPa. The 3D block is integrated to about this, so it condemns only a support that falls shorter.
BLOCK_ACCURACY = 0.3
OPENINGS = {"adequate": "Adequate", "inadequate": "Inadequate", "not_proven": "Not proven"}


class Verdict(NamedTuple):
    word: str
    reason: str
    checks: tuple[Check, ...]

    @property
    def sentence(self) -> str:
        return f"{OPENINGS[self.word]}{self.reason}"


def _collapse_of(result: Result) -> Check | None:
    return next((check for check in result.checks if check.name == "collapse"), None)


def has_no_reserve(proof: Result) -> bool:
    """With seepage, plane strain proves nothing of a real face."""
    return any(notice.code == "plane-seepage" for notice in proof.warnings)


def _at_factor(case: Case) -> str:
    required = required_factor(case)
    return f" at the required safety factor of {required:g}" if required > 1 else ""


def _how_it_fails(load: FaceLoad, probe: Result) -> str:
    """What a designer of an open face would change."""
    needed, governs = probe.results.get("total_pressure"), probe.results.get("bolt_governs")
    if not (isinstance(needed, float) and (load.has_seepage or governs)):
        return ""
    found = f" The face governs: it needs at least {down(needed)} kPa"
    if load.profile.case.umbrella:
        found += ", and fails under the pipes"
    if governs:
        found += ". The bolts break" if governs == "bar" else ". The bolts pull out"
    return f"{found}."


def _upper_bound_fails(name: str, load: FaceLoad, applied: float, result: Result) -> str | None:
    """At the required factor: any more that is known of how, or None where no failure is proven.

    A method that refuses to give a headline is still a true bound.
    """
    case, method = load.profile.case, get_method(name)
    is_bound = method.is_upper_bound(case)
    if not (is_bound or method.misses_pipes) or ((own := _collapse_of(result)) and own.passed):
        return None
    if method.is_bracket:
        factor = result.results.get("kinematic_safety_factor")
        fails = result.status == "unstable" or (isinstance(factor, float) and factor <= required_factor(case))
        return "" if fails else None
    with suppress(SolverError):
        probe = run_method(name, reduced(case, required_factor(case)), Options(probing=True))
        if probe.status == "not_applicable" or any(
            notice.code == "layers-above" for notice in probe.warnings
        ):
            return None
        fails = excess(probe, applied - load.pore_pressure) > BLOCK_ACCURACY
        if fails and (is_bound or (method.misses_pipes and method.misses_pipes(case, probe))):
            return _how_it_fails(load, probe)
    return None


def _proven_collapse(load: FaceLoad, applied: float, results: Mapping[str, Result]) -> Check | None:
    """A failed check, where an upper bound proves that this very section collapses."""
    case = load.profile.case
    limit, message = None, None
    if bed := has_running_ground(load, applied):
        message = f"{bed.name[0].upper()}{bed.name[1:]} has no cohesion and no effective support, so it runs."
    else:
        for name, result in results.items():
            if (how := _upper_bound_fails(name, load, applied, result)) is not None:
                own = _collapse_of(result)
                limit = own.limit if own and own.limit and own.limit < required_factor(case) else None
                under = f"under {down(applied)} kPa{_at_factor(case)}"
                message = f"`{name}` proves that the heading fails {under}.{how}"
                break
    if message is None:
        return None
    return Check("collapse", required_factor(case), limit, "", "fails", Notice("support-too-low", message))


def _best_proof(results: Mapping[str, Result]) -> Result:
    """That in 3D where it holds, or where it has an answer and plane strain proves nothing more."""
    plane, solid = results[PROOF], results.get(PROOF_3D)
    if solid is None or (in_3d := _collapse_of(solid)) is None:
        return plane
    in_plane = _collapse_of(plane)
    if (
        in_3d.passed
        or in_plane is None
        or has_no_reserve(plane)
        or (in_3d.limit or 0.0) >= (in_plane.limit or 0.0)
    ):
        return solid
    return plane


def _about_3d(case: Case, results: Mapping[str, Result]) -> str:
    """Why a 3D analysis has not settled what plane strain leaves open."""
    if case.section.width is None:
        return ""
    if (solid := results.get(PROOF_3D)) is None:
        return "A 3D analysis (--dimension 3) may prove the real section."
    return "The 3D analysis proves no more." if solid.checks else f"There is no answer in 3D. {solid.message}"


def _what_would_settle(load: FaceLoad, applied: float, results: Mapping[str, Result]) -> str:
    proof = _best_proof(results)
    case, values, is_3d = load.profile.case, proof.results, proof.method == PROOF_3D
    if has_no_reserve(proof) and (own := _collapse_of(proof)) and own.passed:
        more = _about_3d(case, results) or "Add geometry.width."
        return f"It stands in plane strain, but with seepage only 3D is a proof. {more}"
    if proof.is_skipped:
        return f"Only `bounds` can prove that the face stands, and it was skipped. {proof.message}"
    if proof.status in ("not_applicable", "error"):
        return f"Only `bounds` can prove that the face stands, and it gave no answer. {proof.message}"
    if proof.status in ("unstable", "undecided"):
        found = f"By `bounds`, in {'3D' if is_3d else 'plane strain'}: {proof.message}"
        return found if is_3d else f"{found} {_about_3d(case, results)}".strip()
    factor, refuted = values.get("safety_factor"), values.get("kinematic_safety_factor")
    found = f"`bounds` does not prove that {down(applied)} kPa holds it{_at_factor(case)}"
    if isinstance(factor, float):
        found += f": its proven safety factor is {down(factor, 2)}"
    if is_3d:
        left_out = " That leaves the umbrella out." if case.umbrella else ""
        return f"{found}, in 3D.{left_out} A higher --max-elements, or more support, may settle it."
    if not (isinstance(refuted, float) and refuted <= required_factor(case)):
        return f"{found}. A smaller --gap, or a little more support, would settle it."
    if has_no_reserve(proof):
        found += ". That is in plane strain, and with seepage only 3D is a proof."
        return f"{found} {_about_3d(case, results)}".strip()
    return (
        f"{found}. That is in plane strain, which asks more than a face of finite width needs. `design` "
        f"gives the pressure that is proven. {_about_3d(case, results)}"
    ).strip()


def _too_little_by(results: Mapping[str, Result]) -> str:
    """The quick methods that find a collapse. Here none of them proves one."""
    own = {name: _collapse_of(result) for name, result in results.items() if not get_method(name).is_bracket}
    names = [f"`{name}`" for name, check in own.items() if check and check.notice]
    return f" The support is too little by {', '.join(names)}, but that is no proof." if names else ""


def _assumptions(case: Case, proof: Result) -> str:
    """The defaults on which a proof stands or falls."""
    assumed = ["the face pressure on the span"] if "face" in span_assumption(case).values() else []
    if any(notice.code == "lap-assumed" for notice in proof.warnings):
        assumed.append("the layout of the pipes")
    if any(notice.code == "hydrostatic" for notice in proof.warnings) and not case.support.has_medium:
        assumed.append("a closed face whose medium weighs as much as water")
    return f" This assumes {' and '.join(assumed)}, which the case does not state." if assumed else ""


def give_verdict(load: FaceLoad, applied: float, results: Mapping[str, Result]) -> Verdict:
    """From every method's result for a case with support."""
    case = load.profile.case
    required, proof = required_factor(case), _best_proof(results)
    factors = dict.fromkeys(("roof", "local_failure"), required)
    others = [*pressure_checks(load, applied), *ground_checks(load, applied, True, factors)]
    proven = _collapse_of(proof) or Check("collapse", required, None, "", "not_proven")
    if has_no_reserve(proof):
        proven = replace(proven, limit=None, outcome="not_proven")
    is_3d = proof.method == PROOF_3D
    if proven.passed and is_3d:
        others = overruled(others)
    failed = [check for check in others if not check.passed]
    # Water, blow-out or the roof says more than a collapse that follows from it. The range says less.
    governing = [c for c in failed if c.outcome == "fails" and c.name != "operating_range"]
    collapse = None if governing else _proven_collapse(load, applied, results)
    governing += [collapse] if collapse else []
    governing += [c for c in failed if c.name == "operating_range"]
    if governing:
        assert governing[0].notice is not None
        reason = f", by the check {governing[0].name}. {governing[0].notice.message}"
        return Verdict("inadequate", reason, (collapse or replace(proven, notice=None), *others))
    if proven.passed and not failed:
        assert proven.limit is not None
        on_top = "" if load.profile.factors == NO_FACTORS else " on design values,"
        reason = (
            f": every check passes, and the check collapse is proven{' in 3D' if is_3d else ''}. "
            f"The applied {down(applied)} kPa holds it, with a safety factor of at least "
            f"{down(proven.limit, 2)}{on_top} against the {required:g} "
            "required."
        )
        return Verdict(
            "adequate", reason + _assumptions(case, proof) + _too_little_by(results), (proven, *others)
        )
    if failed and failed[0].notice and not is_3d:
        name, why = failed[0].name, f"{failed[0].notice.message} {_about_3d(case, results)}".strip()
    else:
        name, why = "collapse", _what_would_settle(load, applied, results)
    reason = f", by the check {name}. {why}{_too_little_by(results)}"
    return Verdict("not_proven", reason, (replace(proven, notice=None), *others))
