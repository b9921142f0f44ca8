"""The choices of `design`, put back into the case and judged as `compare` would judge them."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from enum import IntEnum, auto
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import SolverError
from tunnelcalc.ground.strength import reduced, required_factor
from tunnelcalc.results.quantities import Q
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import run_method
from tunnelcalc.studies.ladders import Ladder, narrowed, pressure_step
from tunnelcalc.studies.proof import proving_methods, settle
from tunnelcalc.studies.verdict import Verdict

# Each choice, and the result that says whether it is proven.
PROVEN = {
    "required_pressure": "required_pressure_proven",
    "longest_span": "longest_span_proven",
    "lightest_umbrella": "umbrella_proven",
}
RESULTS = (*PROVEN.values(), "proven_pressure", "proven_span")
USUAL_RESULTS = (  # every record of `design` has these
    *("required_pressure", "pore_pressure", "longest_span", "longest_span_note", "lightest_umbrella"),
    *("umbrella_note", "umbrella_diameter", "umbrella_thickness", "umbrella_spacing"),
    *("umbrella_yield_strength", "steel_mass", "required_lap", *RESULTS),
)
PROVEN |= {"least_bolt_density": "bolts_proven", "least_drains": "drains_proven"}  # where the case has them
PROVEN["support_class"] = "support_class_proven"
RESULTS_3D = ("proven_pressure_3d", "proven_span_3d")  # only where 3D is the proof
SLACK = 0.2  # a proof takes seconds, so its search stops within this share of the lightest step that holds
# A verdict has meshes of its own, so it may need a little more than the pressure that another solve proves.
MARGINS = (0.03, 0.1)


class Effort(IntEnum):
    QUICK = auto()  # no finite elements
    PROOF = auto()  # a lower-bound solution on a coarse mesh, and no flow: a search needs no refutation
    FULL = auto()  # the verdict of `compare`


class Choice(NamedTuple):
    step: int | None
    is_proven: bool | None = None  # None where it was not tested
    verdict: Verdict | None = None  # on the step; or where there is none, on the last that was tried


class Tester:
    """Gives verdicts on one case with one input changed, and solves none twice."""

    def __init__(self, case: Case, options: Options, proves: bool) -> None:
        self.case, self.options, self.proves = case, options, proves
        self._known: list[tuple[Case, Effort, Verdict]] = []

    def verdict(self, case: Case, effort: Effort = Effort.FULL) -> Verdict:
        effort = effort if self.proves else Effort.QUICK
        for known, spent, verdict in self._known:
            if known == case and (
                spent == effort or verdict.word != "not_proven" or spent > effort > Effort.QUICK
            ):
                return verdict
        settled = settle(case, replace(self.options, probing=effort is Effort.PROOF), effort is Effort.QUICK)
        if any(result.is_interrupted for result in settled.results.values()):
            raise KeyboardInterrupt
        self._known.append((case, effort, settled.verdict))
        return settled.verdict

    def is_hopeless(self, ladder: Ladder) -> bool:
        """Whether even the safest step is shown to fail, and does not only lack a proof."""
        case = ladder.case_at(self.case, ladder.safest)
        found = [verdict for known, _, verdict in self._known if known == case]
        return any(verdict.word == "inadequate" for verdict in found or [self.verdict(case, Effort.QUICK)])

    def _is_possible(self, ladder: Ladder, step: int) -> bool:
        """Whether nothing that is known speaks against it. No quick method sees a floor that is in doubt."""
        verdict = self.verdict(ladder.case_at(self.case, step), Effort.QUICK)
        is_in_doubt = any(check.name == "floor" and not check.passed for check in verdict.checks)
        return verdict.word != "inadequate" and not is_in_doubt

    def _tried(self, ladder: Ladder, step: int) -> Verdict:
        case = ladder.case_at(self.case, step)
        return self.verdict(case, Effort.FULL if case == self.case else Effort.PROOF)

    def _is_proven(self, ladder: Ladder, step: int) -> bool:
        return self._tried(ladder, step).word == "adequate"

    def _possible_step(self, ladder: Ladder, chosen: int) -> int | None:
        if self._is_possible(ladder, chosen):
            return chosen
        if not ladder.is_lighter(chosen, ladder.safest) or not self._is_possible(ladder, ladder.safest):
            return None
        return narrowed(lambda step: self._is_possible(ladder, step), ladder.safest, chosen)

    def searched(self, ladder: Ladder, good: int | None, bad: int | None) -> int | None:
        """The lightest step that is found proven, between one that is and one that is not."""
        if good is None and (bad == ladder.safest or not self._is_proven(ladder, ladder.safest)):
            return None
        # The longest round of all is slow to solve, and seldom stands. It is taken as not proven.
        if bad is None and ladder.safest > 0 and self._is_proven(ladder, ladder.lightest):
            return ladder.lightest
        ends = ladder.safest if good is None else good, ladder.lightest if bad is None else bad
        return narrowed(lambda step: self._is_proven(ladder, step), *ends, SLACK)

    def bracketed_pressures(self) -> Iterator[float]:
        """The total pressure [kPa] that each bracket proves at the required factor."""
        weak = reduced(self.case, required_factor(self.case))
        for name in proving_methods(self.case, self.options.dimension):
            with suppress(SolverError):
                found = run_method(name, weak, replace(self.options, probing=True))
                if found.is_proof and (total := found.get(Q.total_pressure)) is not None:
                    yield total

    def solved_pressure(self, ladder: Ladder, good: int | None, bad: int | None) -> int | None:
        """As `searched`, but a bracket gives the pressure at once."""
        if good == ladder.lightest:
            return good
        for total in self.bracketed_pressures():
            for margin in MARGINS:
                step = max(pressure_step(total * (1 + margin)), ladder.lightest, (bad or -1) + 1)
                if step > ladder.safest or (good is not None and step >= good):
                    break
                if self._is_proven(ladder, step):
                    return step
        return good

    def choose(
        self,
        ladder: Ladder,
        chosen: int | None,
        search: Callable[[Ladder, int | None, int | None], int | None],
        may_improve: bool,
    ) -> Choice:
        """The method's step if it holds, and otherwise the lightest that is found to.

        With `may_improve`, a proof may also go where the method finds no step, or one lighter than its own.
        """
        step = None if chosen is None else self._possible_step(ladder, chosen)
        tried = step if step is not None else chosen
        if not self.proves or (chosen is None and not may_improve):
            verdict = None if tried is None else self.verdict(ladder.case_at(self.case, tried), Effort.QUICK)
            return Choice(step, None, verdict)
        own, good, bad = ladder.own, None, None
        if own is not None and self._is_proven(ladder, own):
            good = own
        elif own is not None:
            bad = own
        if step is None or (may_improve and good is not None and ladder.is_lighter(good, step)):
            found = search(ladder, good, bad)
        elif (bad is None or ladder.is_lighter(bad, step)) and self._is_proven(ladder, step):
            found = step
        else:
            is_safer = bad is not None and ladder.is_lighter(step, bad)
            found = search(ladder, good, bad if is_safer else step)
        if found is not None:
            return Choice(found, True, self._tried(ladder, found))
        verdict = None if tried is None else self.verdict(ladder.case_at(self.case, tried))
        if step is None or (verdict and verdict.word == "inadequate"):
            return Choice(None, None, verdict)
        return Choice(step, False, verdict)
