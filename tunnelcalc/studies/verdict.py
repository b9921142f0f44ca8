"""The verdict on a case's support: adequate, inadequate or not proven, and the sentences that say why."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from tunnelcalc.ground.checks import Check, pressure_checks
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.premises import premises
from tunnelcalc.ground.strength import NO_FACTORS, required_factor
from tunnelcalc.notices import Notice
from tunnelcalc.results.no_tension import no_tension_advice
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import down
from tunnelcalc.solvers.registry import PROOF, PROOF_3D, get_method
from tunnelcalc.studies.adequacy import GROUND_CHECKS, ground_checks, overruled
from tunnelcalc.studies.refutation import Refutation, how_loaded, quick_refutation

OPENINGS = {"adequate": "Adequate", "inadequate": "Inadequate", "not_proven": "Not proven"}
PLACES = {"roof": "roof", "floor": "floor", "local_failure": "face"}  # of a failure, by its check
ADVICE = {
    "face": "Give the face more support.",
    "roof": "Shorten the round, or support the roof.",
    "wall": "Shorten the round, or support the walls.",
    "floor": "Shorten the round, close the invert sooner, or lower the water under the floor.",
}


class Verdict(NamedTuple):
    word: Literal["adequate", "inadequate", "not_proven"]
    reason: str
    checks: tuple[Check, ...] = ()
    advice: str = ""  # what the user of the program can do next
    decided_by: str | None = None
    fails_at: str | None = None
    premises: tuple[str, ...] = ()

    @property
    def sentence(self) -> str:
        assumed = f"Assumed: {'; '.join(self.premises)}." if self.premises else ""
        return " ".join(filter(None, (f"{OPENINGS[self.word]}.", self.reason, assumed, self.advice)))


def _where(name: str) -> str:
    return "in 3D" if get_method(name).proves_real_section else "in plane strain"


def _premises(load: FaceLoad, proof: Result | None) -> Iterator[str]:
    """What a proof stands or falls by."""
    case = load.profile.case
    if case.section.width is None:
        floor = ", and the floor only against uplift" if load.profile.span else ""
        yield f"a wide heading, as the case has no width, so no walls were checked{floor}"
    yield from proof.premises if proof else ()
    yield from premises(case)


def _disagreeing(results: Mapping[str, Result], proof: str | None) -> str:
    """The quick methods that find a collapse. Here none of them proves one."""
    own = {
        name: found.check("collapse") for name, found in results.items() if not get_method(name).is_bracket
    }
    *others, last = [f"`{name}`" for name, check in own.items() if check and check.notice] or [""]
    if not last:
        return ""
    finds = f"{', '.join(others)} and {last} find" if others else f"{last} finds"
    ending = f"The proof {_where(proof)} overrules that" if proof else "That proves nothing of this section"
    return f" {finds} the support too low. {ending}."


class Judge:
    """Gives the verdict on one case, as the results of the finite elements come in."""

    def __init__(self, load: FaceLoad, applied: float) -> None:
        self.load, self.applied, self.case = load, applied, load.profile.case
        self.required = required_factor(self.case)
        factors = dict.fromkeys(GROUND_CHECKS, self.required)
        self.checks = [*pressure_checks(load, applied), *ground_checks(load, applied, True, factors)]
        # Water, blow-out, the roof or the floor says more than a collapse that follows from it.
        self.governing = [c for c in self.checks if c.outcome == "fails" and c.name != "operating_range"]
        self.refutation: Refutation | None = None

    def try_to_refute(self, known: Mapping[str, Result]) -> None:
        if not self.governing:
            self.refutation = quick_refutation(self.load, self.applied, known)

    @property
    def is_beyond_proof(self) -> bool:
        """Whether a check is open that no finite element can settle."""
        return any(not check.passed for check in overruled(self.checks))

    def _refuted_by_bounds(self, name: str, result: Result) -> Refutation:
        place = result.get(Q.fails_at)
        part = {None: "heading", "wall": "side wall"}.get(place, place)
        message = f"`{name}` proves that the {part} fails {how_loaded(self.case, self.applied)}."
        advice = no_tension_advice(self.load, place) or ADVICE.get(place or "", "")
        return Refutation(f"{message} {advice}".strip(), name, place)

    def _inadequate(
        self, results: Mapping[str, Result], brackets: Mapping[str, Check], collapse: Check
    ) -> Verdict | None:
        by_bounds = (
            self._refuted_by_bounds(n, results[n]) for n, c in brackets.items() if c.outcome == "fails"
        )
        failed = [check for check in self.checks if check.outcome == "fails"]
        refutation = None if self.governing else self.refutation or next(by_bounds, None)
        if refutation:
            own = results.get(refutation.method or "")
            factor = own and (own.get(Q.kinematic_safety_factor) or own.get(Q.safety_factor))
            limit = factor if factor and factor < self.required else None
            notice = Notice("support-too-low", refutation.message)
            collapse = Check("collapse", self.required, limit, "", "fails", notice)
        if not (refutation or failed):
            return None
        check = collapse if refutation else (self.governing or failed)[0]
        assert check.notice is not None
        return Verdict(
            "inadequate",
            f"The check {check.name} fails. {check.notice.message}",
            (collapse, *self.checks),
            decided_by=refutation.method if refutation else None,
            fails_at=refutation.place if refutation else PLACES.get(check.name),
        )

    def _what_is_open(self, results: Mapping[str, Result]) -> tuple[str, str]:
        """Why the collapse is not settled, and what would settle it."""
        has_width, name = self.case.section.width is not None, PROOF_3D if PROOF_3D in results else PROOF
        result, needs_3d = results.get(name), not get_method(PROOF).proves(self.case)
        try_3d = "Add --dimension 3." if has_width else "Add geometry.width."
        if result is None or result.is_skipped:
            if needs_3d and not has_width:
                return "With seepage, only a 3D analysis is a proof.", try_3d
            why = result.message if result and result.message else ""
            return f"Only `bounds` can prove that the heading stands{', in 3D' if needs_3d else ''}.", why
        if result.status in ("not_applicable", "error"):
            return f"`bounds` gave no answer {_where(name)}. {result.message}", ""
        if name == PROOF and needs_3d:
            cause = "seepage" if self.load.has_seepage else "an unsupported length"
            return f"With {cause}, only a 3D analysis is a proof.", try_3d
        found = (
            f"`bounds` does not prove {_where(name)} that it stands {how_loaded(self.case, self.applied)}."
        )
        if (factor := result.get(Q.safety_factor)) is not None:
            found += f" The proven safety factor is {down(factor, 2)}."
        if no_tension := no_tension_advice(self.load, result.get(Q.fails_at)):
            return f"{found} {no_tension}", ""
        if name == PROOF:
            return found, f"A real face needs less. {try_3d}" if has_width else "Try a smaller --gap."
        if place := result.get(Q.fails_at):
            found += f" The weakest place is the {place}."
        return f"{found} {ADVICE[place or 'face']}", "A higher --max-elements may also settle it."

    def verdict(self, results: Mapping[str, Result]) -> Verdict:
        found = ((name, results[name].check("collapse")) for name in (PROOF_3D, PROOF) if name in results)
        brackets = {name: check for name, check in found if check}
        proofs = {name: check for name, check in brackets.items() if results[name].is_proof}
        best = max(proofs, key=lambda name: proofs[name].limit or 0.0, default=None)
        collapse = Check("collapse", self.required, proofs[best].limit if best else None, "", "not_proven")
        if best and proofs[best].passed:
            collapse = proofs[best]
        if inadequate := self._inadequate(results, brackets, collapse):
            return inadequate
        checks = overruled(self.checks) if PROOF_3D in proofs and proofs[PROOF_3D].passed else self.checks
        assumed = tuple(dict.fromkeys(_premises(self.load, results[best] if best else None)))
        is_open = [check for check in checks if not check.passed]
        if best and collapse.passed and not is_open:
            assert collapse.limit is not None
            on_top = "" if self.load.profile.factors == NO_FACTORS else " on design values"
            reason = (
                f"Safety factor at least {down(collapse.limit, 2)}{on_top}, proven {_where(best)}; "
                f"{self.required:.2f} is required.{_disagreeing(results, best)}"
            )
            return Verdict("adequate", reason, (collapse, *checks), decided_by=best, premises=assumed)
        name, (why, advice) = "collapse", self._what_is_open(results)
        # What 3D would settle is named only until 3D has been tried.
        for check in overruled(is_open) if PROOF_3D in brackets or self.is_beyond_proof else is_open:
            if check.notice:
                name, why = check.name, check.notice.message
                advice = advice if name in GROUND_CHECKS and not collapse.passed else ""
                break
        reason = f"The check {name} is not settled. {why}{_disagreeing(results, None)}"
        tried = best or next(iter(brackets), None)
        return Verdict("not_proven", reason, (collapse, *checks), advice, tried, premises=assumed)
