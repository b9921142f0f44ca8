"""`design`: the pressure, the longest round and the lightest umbrella for a target safety factor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.case.rules import suspicions
from tunnelcalc.errors import CaseError, NotApplicableError
from tunnelcalc.solvers import steel
from tunnelcalc.solvers.method import Options
from tunnelcalc.solvers.profile import Profile, applied_pressure
from tunnelcalc.solvers.registry import get_method, run_method
from tunnelcalc.solvers.result import Notice, Result, Value
from tunnelcalc.studies.analysis import analyse
from tunnelcalc.studies.safety import NOTES, excess, reduced, support_note
from tunnelcalc.studies.umbrellas import STANDARD, describe, in_layout

STEPS_PER_METRE = 20
MAX_SPAN = 3  # heights; beyond that the heading is no longer one with a free span

RESULTS = (
    *("required_pressure", "pore_pressure", "longest_span", "longest_span_note", "lightest_umbrella"),
    *("umbrella_note", "umbrella_diameter", "umbrella_thickness", "umbrella_spacing"),
    *("umbrella_yield_strength", "steel_mass", "required_lap"),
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


@dataclass(frozen=True)
class Goal:
    safety_factor: float = 1.5
    method: str | None = None
    umbrellas: tuple[Umbrella, ...] = STANDARD

    def __post_init__(self) -> None:
        if not 1 <= self.safety_factor <= 10:
            raise CaseError("--safety-factor is out of range. Use 1 to 10, such as 1.5.")


def steel_mass(umbrella: Umbrella) -> float:
    return steel.capacities(umbrella)["steel_mass"] or 0.0


class Trials:
    """The case at its reduced strengths, solved with one input changed at a time."""

    def __init__(self, case: Case, goal: Goal, options: Options) -> None:
        self.method = goal.method or ("umbrella" if case.umbrella else "freespan")
        self.case, self.goal, self.profile = reduced(case, goal.safety_factor), goal, Profile(case)
        self.applied = applied_pressure(case)
        self.support = (self.applied or 0.0) - self.profile.pore_pressure
        self.options = replace(options, probing=True, target=self.support, verdict_only=True)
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
            method = self.method if self.method == "bounds" else "umbrella" if pipes else "freespan"
            self.umbrellas[pipes] = run_method(method, case, replace(self.options, probing=probing))
        return self.umbrellas[pipes]

    def holds(self, result: Result) -> bool:
        return excess(result, self.support) <= 0


class Answer(NamedTuple):
    results: dict[str, Value]
    notices: tuple[Notice, ...] = ()


def _about(what: str, result: Result) -> tuple[Notice, ...]:
    """The warnings on an umbrella that an answer rests on."""
    codes = ("lap-assumed", "outside-range", "running-ground", "umbrella-overrated", "umbrella-short")
    return tuple(Notice(n.code, f"{what}: {n.message}") for n in result.warnings if n.code in codes)


def _longest_span(trials: Trials) -> Answer:
    if not trials.holds(trials.with_span(0.0)):
        return Answer({"longest_span_note": "The support does not reach the target even with no free span."})
    most = math.ceil(MAX_SPAN * trials.profile.height * STEPS_PER_METRE)
    low, high = 0, most + 1
    while high - low > 1:
        steps = min(max(3 * low, most // 10, 1), most) if high > most else (low + high) // 2
        low, high = (steps, high) if trials.holds(trials.with_span(steps / STEPS_PER_METRE)) else (low, steps)
    length = low / STEPS_PER_METRE
    note = f"The search ends at {MAX_SPAN} heights; this method would allow more." if low == most else None
    if low < most and (beyond := trials.with_span(high / STEPS_PER_METRE)).status == "not_applicable":
        note = f"The method does not apply to a longer span. {beyond.message}"
    notices = _about("For the longest span", trials.with_span(length))
    if trials.case.free_span.pressure is None and not trials.case.free_span.length and length:
        message = (
            "The longest span has the face pressure acting on it, which is the less safe reading. "
            "Set free_span.pressure to none for an unsupported round."
        )
        notices += (Notice("span-pressure-assumed", message),)
    return Answer({"longest_span": length, "longest_span_note": note}, notices)


def _is_weaker(a: Umbrella, b: Umbrella) -> bool:
    first, second = steel.capacities(a), steel.capacities(b)
    return all((first[name] or 0.0) <= (second[name] or 0.0) for name in first)


def _lightest_umbrella(trials: Trials) -> Answer:
    if trials.holds(trials.with_umbrella(None)):
        note = "The support reaches the target with no umbrella."
        return Answer({"lightest_umbrella": "none needed", "steel_mass": 0.0, "umbrella_note": note})
    left, best = sorted(trials.goal.umbrellas, key=steel_mass), None
    while left:
        # A bound is costly and never worse for more steel, so its list is halved. A lap can break that order.
        index = 0 if trials.method != "bounds" else len(left) // 2 if best else len(left) - 1
        pipes = left.pop(index)
        if trials.holds(trials.with_umbrella(pipes)):
            best, left = pipes, left[:index]
        elif trials.method == "bounds":
            left = [other for other in left if not _is_weaker(other, pipes)]
    if best is None:
        note = "No umbrella in the list is enough. Raise the support, or shorten the span."
        return Answer({"lightest_umbrella": "none is enough", "umbrella_note": note})
    result = trials.with_umbrella(best, probing=trials.method == "bounds")
    if result.status == "not_applicable":
        return Answer({"umbrella_note": result.message})
    results: dict[str, Value] = {
        "lightest_umbrella": describe(best),
        "umbrella_diameter": best.diameter,
        "umbrella_thickness": best.thickness,
        "umbrella_spacing": best.spacing,
        "umbrella_yield_strength": best.yield_strength,
        "steel_mass": steel_mass(best),
        "required_lap": result.results.get("required_lap"),
    }
    return Answer(results, _about("For the lightest umbrella", result))


def _required_pressure(case: Case, trials: Trials, total: float, options: Options) -> float:
    """Rounded up, and raised where the search for the safety factor would land a hair under the target."""
    tenths = math.ceil(round(total * 10, 9))
    if trials.method != "bounds" and tenths / 10 - total < 0.02:
        support = replace(case.support, face_pressure=tenths / 10, face_force=None)
        factor = analyse(trials.method, replace(case, support=support), options).results.get("safety_factor")
        tenths += isinstance(factor, float) and factor < trials.goal.safety_factor
    return tenths / 10


def _choices(trials: Trials) -> list[Answer]:
    note = None
    if trials.applied is None:
        note = "Needs the case's support. Add support.face_pressure; 0 for an open face."
    elif why := support_note(trials.profile, trials.applied):
        note = NOTES[why]
    elif get_method(trials.method).inputs.free_span != "used":
        note = f"`{trials.method}` has no free span and no umbrella. Use --method freespan or bounds."
    if note:
        return [Answer({"longest_span_note": note, "umbrella_note": note})]
    return [_longest_span(trials), _lightest_umbrella(trials)]


def _method_notices(method: str, base: Result, prefix: str) -> Iterator[Notice]:
    """The method's own warnings. Those that quote a number say that it is for the reduced strengths."""
    if get_method(method).side == "unsafe":
        message = (
            "Errs on the unsafe side: reducing the friction angle takes a mechanism to where it errs most. "
            "Confirm the design with --method bounds, which uses the proven, static side."
        )
        yield Notice("unsafe-side", message)
    for notice in base.warnings:
        if notice.code in REDUCED_NOTICES:
            yield Notice(notice.code, prefix + notice.message)
        elif notice.code not in ("suspicious-input", "unsafe-side"):
            yield notice


def design(case: Case, goal: Goal, options: Options) -> Result:
    """Each answer changes one input and leaves the others as the case has them."""
    parameters: dict[str, Value] = {"target_safety_factor": goal.safety_factor}
    try:
        trials = Trials(case, goal, options)
    except NotApplicableError as error:
        return Result(method="design", status="not_applicable", message=str(error))
    parameters["design_method"] = trials.method
    base = run_method(trials.method, trials.case, options)
    slips = [Notice("suspicious-input", message) for message in suspicions(keys.flatten(case))]
    prefix = f"With the strengths divided by {goal.safety_factor:g}: " if goal.safety_factor > 1 else ""
    if base.status == "not_applicable":
        hint = "" if trials.method == "bounds" else " Choose the method as in --method bounds."
        message = f"It used `{trials.method}`. {base.message}{hint}"
        return replace(base, method="design", message=message, warnings=tuple(slips))

    results: dict[str, Value] = dict.fromkeys(RESULTS)
    results["pore_pressure"] = base.results["pore_pressure"]
    notices = list(slips)
    if isinstance(total := base.results["total_pressure"], float):
        results["required_pressure"] = required = _required_pressure(case, trials, total, options)
        if support_note(trials.profile, required) == "blow_out":
            notices.append(
                Notice("blow-out", f"The required pressure cannot be applied. {NOTES['blow_out']}")
            )
    notices += _method_notices(trials.method, base, prefix)
    for answer in _choices(trials):
        results |= answer.results
        for notice in answer.notices:
            if not any(said.message.endswith(notice.message.split(": ", 1)[-1]) for said in notices):
                notices.append(notice)
    return Result(
        method="design",
        status=base.status,
        message=base.message and prefix + base.message,
        results=results,
        parameters=parameters,
        warnings=tuple(notices),
        assumed=base.assumed,
        _drawing=trials,
    )
