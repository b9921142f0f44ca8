"""The choices of `design` by one method: the round, the umbrella, the bolts and the drains that it allows."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.errors import CaseError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.pipes import capacities
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduced
from tunnelcalc.notices import Notice
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import get_method, plane_mechanism, run_method
from tunnelcalc.studies.ladders import STEPS_PER_METRE, Ladder, narrowed
from tunnelcalc.studies.safety import excess
from tunnelcalc.studies.umbrellas import STANDARD, in_layout, steel_mass

USUAL_TARGET = 1.5
FIRST_SHARE, GROWTH = 10, 3  # the search starts at this part of the longest span, and grows by this factor


@dataclass(frozen=True)
class Goal:
    safety_factor: float | None = None  # else the case's, or the usual one
    method: str | None = None
    umbrellas: tuple[Umbrella, ...] = STANDARD

    def __post_init__(self) -> None:
        if self.safety_factor is not None and not 1 <= self.safety_factor <= 10:
            raise CaseError("--safety-factor is out of range. Use 1 to 10, such as 1.5.")

    def target(self, case: Case) -> float:
        return self.safety_factor or case.factors.safety_factor or USUAL_TARGET

    def required_of(self, case: Case) -> Case:
        """The case, with the target as its required safety factor."""
        return replace(case, factors=replace(case.factors, safety_factor=self.target(case)))

    @property
    def umbrellas_by_mass(self) -> list[Umbrella | None]:
        return [None, *sorted(self.umbrellas, key=steel_mass)]


class Trials:
    """The case at its reduced strengths, solved with one input changed at a time."""

    def __init__(self, case: Case, method: str, goal: Goal, options: Options) -> None:
        self.method, self.is_bracket, self.target = method, get_method(method).is_bracket, goal.target(case)
        self.case, self.goal, self.profile = reduced(case, self.target), goal, Profile(case)
        self.load, self.applied = FaceLoad(self.profile), applied_pressure(case)
        self.support = (self.applied or 0.0) - self.load.pore_pressure
        self.options = replace(options, probing=True, target=self.support, side_only=True)
        self.spans: dict[float, Result] = {}
        self.umbrellas: dict[Umbrella | None, Result] = {}

    def with_span(self, length: float) -> Result:
        if length not in self.spans:
            case = replace(self.case, free_span=replace(self.case.free_span, length=length))
            self.spans[length] = run_method(self.method, case, self.options)
        return self.spans[length]

    def with_umbrella(self, pipes: Umbrella | None, probing: bool = True) -> Result:
        if pipes not in self.umbrellas or not probing:
            case = replace(self.case, umbrella=pipes and in_layout(pipes, self.case.umbrella))
            method = self.method if self.is_bracket else plane_mechanism(pipes is not None)
            self.umbrellas[pipes] = run_method(method, case, replace(self.options, probing=probing))
        return self.umbrellas[pipes]

    def holds(self, result: Result) -> bool:
        return excess(result, self.support) <= 0


class Answer(NamedTuple):
    """A method's step on a ladder, and what it says beside it. Both go if a test replaces the step."""

    step: int | None
    results: dict[str, Value]
    notices: tuple[Notice, ...] = ()


def _cautions(result: Result) -> tuple[Notice, ...]:
    return tuple(notice for notice in result.warnings if notice.severity == "caution")


def longest_span(trials: Trials, ladder: Ladder) -> Answer:
    def holds(step: int) -> bool:
        return trials.holds(trials.with_span(step / STEPS_PER_METRE))

    if not holds(0):
        return Answer(None, {})
    # The search grows from short spans, which are quick to solve, to the first that fails.
    held, step, results = 0, max(ladder.lightest // FIRST_SHARE, 1), dict[str, Value]()
    while held < ladder.lightest and holds(step):
        held, step = step, min(GROWTH * step, ladder.lightest)
    if held < ladder.lightest:
        held = narrowed(holds, held, step)
        if (beyond := trials.with_span((held + 1) / STEPS_PER_METRE)).status == "not_applicable":
            results["longest_span_note"] = f"The method does not apply to a longer span. {beyond.message}"
    return Answer(held, results, _cautions(trials.with_span(held / STEPS_PER_METRE)))


def _is_weaker(a: Umbrella, b: Umbrella) -> bool:
    first, second = capacities(a), capacities(b)
    return all((first[name] or 0.0) <= (second[name] or 0.0) for name in first)


def lightest_umbrella(trials: Trials) -> Answer:
    if trials.holds(trials.with_umbrella(None)):
        return Answer(0, {})
    left, best = sorted(trials.goal.umbrellas, key=steel_mass), None
    while left:
        # A bracket is costly and never worse for more steel, so its list is halved, after the heaviest.
        # A mechanism takes them in turn, since heavier pipes can need more overlap than they have.
        index = 0
        if trials.is_bracket:
            index = len(left) // 2 if best else len(left) - 1
        pipes = left.pop(index)
        if trials.holds(trials.with_umbrella(pipes)):
            best, left = pipes, left[:index]
        elif trials.is_bracket:
            left = [other for other in left if not _is_weaker(other, pipes)]
    if best is None:
        return Answer(None, {})
    result = trials.with_umbrella(best, probing=trials.is_bracket)
    if result.status == "not_applicable":
        return Answer(None, {"lightest_umbrella": None, "umbrella_note": result.message})
    step = trials.goal.umbrellas_by_mass.index(best)
    return Answer(step, {"required_lap": result.get(Q.required_lap)}, _cautions(trials.umbrellas[best]))


def least_count(trials: Trials, ladder: Ladder) -> Answer:
    """Of bolts or of drains. The case's own number is tried first, and then the range is halved."""
    tried: dict[int, Result] = {}

    def holds(count: int) -> bool:
        if count not in tried:
            case = reduced(ladder.case_at(trials.profile.case, count), trials.target)
            tried[count] = run_method(trials.method, case, trials.options)
        return trials.holds(tried[count])

    if holds(0):
        return Answer(0, {})
    if ladder.own and holds(ladder.own):
        return Answer(narrowed(holds, ladder.own, 0), {})
    if holds(ladder.safest):
        return Answer(narrowed(holds, ladder.safest, ladder.own or 0), {})
    last, name = tried[ladder.safest], f"{ladder.subject}_note"
    advice = last.message if last.status != "ok" else "Try longer ones, or more support of another kind."
    return Answer(None, {name: f"{ladder.results_at(None)[name]} {advice}"})
