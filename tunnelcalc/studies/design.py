"""`design`: the pressure, the round, the umbrella, the bolts, the drains or the class for a safety factor."""

import math
from collections.abc import Iterator
from dataclasses import replace

from tunnelcalc.case.classes import needs_class
from tunnelcalc.case.model import Case
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.checks import Check, passing_pressures
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduction_prefix
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import down, rounded, up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Side
from tunnelcalc.solvers.registry import (
    BLOCK,
    PRESSURE_METHODS,
    PROOF,
    PROOF_3D,
    get_method,
    in_dimension,
    plane_mechanism,
    run_method,
    will_answer,
)
from tunnelcalc.studies import adequacy, choices, confirmation, ladders
from tunnelcalc.studies.choices import Answer, Goal, Trials
from tunnelcalc.studies.classes import design_class
from tunnelcalc.studies.confirmation import USUAL_RESULTS, Choice, Effort, Tester
from tunnelcalc.studies.ladders import STEPS_PER_KPA, Ladder
from tunnelcalc.studies.refutation import spalling
from tunnelcalc.studies.safety import safety_factor
from tunnelcalc.studies.verdict import Verdict

RESULTS = (
    *USUAL_RESULTS,
    *confirmation.RESULTS_3D,
    *("least_bolts", "least_bolt_density", "bolts_note", "bolts_proven"),
    *("least_drains", "drains_note", "drains_proven", "support_class", "support_class_proven", "fails_at"),
)
PARAMETERS = ("target_safety_factor", "design_method")
NONE_PROVEN = "No choice is proven."
SUMMARY = ("required_pressure", "longest_span", "lightest_umbrella", "steel_mass")
# How a method's warnings are passed on. These quote a number that is for the reduced strengths.
REDUCED_NOTICES = (
    "span-pressure-assumed",
    "outside-range",
    "local-failure",
    "lap-assumed",
    "umbrella-no-credit",
)
# `design` gives these itself. The window has its own factors, so at reduced strengths it means nothing.
OWN_NOTICES = ("suspicious-input", "unsafe-side", "outside-window", "empty-window", "window-step")
THIN_MARGIN = 0.02  # kPa; with less than this over the limit, the safety factor is solved for as a check


def is_none_proven(note: Value) -> bool:
    """Whether a choice's note tells of a lack of proof, and not of a collapse. No other result does."""
    return isinstance(note, str) and note.startswith(NONE_PROVEN)


def _first_method(case: Case, goal: Goal, options: Options) -> tuple[Trials, Result, list[Notice]]:
    """The method that is asked for, or else the first that applies; with its result at the target."""
    usual = plane_mechanism(case.umbrella is not None)
    names, why = [in_dimension(goal.method, options.dimension) if goal.method else usual], None
    if not goal.method:
        if case.face_bolts or Profile(case).has_seepage:  # the plane mechanisms have neither
            names, why = [], f"`{usual}` has no seepage and no face bolts."
        others = sorted(PRESSURE_METHODS, key=lambda n: (n != BLOCK, get_method(n).is_slow, n))
        names += [name for name in others if will_answer(name, case)]
    refusals = []
    for name in names or [usual]:
        trials = Trials(case, name, goal, options)
        base = run_method(name, trials.case, options)
        if base.status != "not_applicable":
            message = f"The choices start from `{name}`. {why}"
            return trials, base, [Notice("design-method", message, "note")] if why else []
        refusals.append(f"It used `{name}`. {base.message}")
        why = why or f"`{name}` does not apply to this ground."
    can_prove = goal.method and not trials.is_bracket and will_answer(PROOF, case)
    raise NotApplicableError(refusals[0] + (" Choose the method as in --method bounds." if can_prove else ""))


def _needed_pressure(trials: Trials, base: Result, options: Options) -> float | None:
    """Total [kPa], rounded up."""
    if (total := base.get(Q.total_pressure)) is None:
        return None
    needed = rounded(total, 1, "up")
    if not trials.is_bracket and needed - total < THIN_MARGIN:
        # The search for the safety factor could land a hair under the target.
        first = run_method(trials.method, trials.profile.case, options)
        found = Result(results=safety_factor(trials.method, trials.load, options, first, needed)[0])
        if (found.get(Q.safety_factor) or trials.target) < trials.target:
            needed = rounded(needed + 0.1, 1, "up")
    return needed


class _Design:
    """Each choice starts from the method's, and is then put back into the case and judged."""

    def __init__(self, trials: Trials, tester: Tester) -> None:
        self.trials, self.tester, self.method = trials, tester, get_method(trials.method)
        self.results: dict[str, Value] = dict.fromkeys(USUAL_RESULTS)
        self.notices: list[Notice] = []
        self.findings: list[str] = []
        self.why_no_pressure: str | None = None
        self.premises: list[str] = []
        # A method that was asked for keeps its own round, umbrella, bolts and drains, where they are proven.
        self.may_improve = tester.proves and (not trials.goal.method or self.method.proves_real_section)

    def _record_none(self, ladder: Ladder, answer: Answer | None, verdict: Verdict | None) -> None:
        """Says whether no step is enough, or none is proven."""
        note = next(name for name in ladder.results_at(None) if name.endswith("_note"))
        step = answer.step if answer else None
        if step is None and not self.tester.proves:
            lack = f"Where no choice is enough, that is by `{self.trials.method}` alone, and is not proven."
            self.findings += [] if lack in self.findings else [lack]
            return
        is_open, said = not self.tester.is_hopeless(ladder), []
        if is_open:
            safest = ladder.words(ladder.safest)
            said.append(f"{NONE_PROVEN} The safest ({safest}) is not proven to fail either.")
        if step is not None:
            why = self._briefly(verdict.reason) if verdict else ""
            message = (
                f"`{self.trials.method}` gives {ladder.words(step)}. That does not "
                f"pass{'' if is_open else ', and no other choice does'}. {why}"
            )
            said.append(message)
            self.notices.append(Notice("design-method", f"For the {ladder.subject}, {message}", "note"))
        elif is_open and answer and not self.trials.is_bracket:
            said.append(f"By `{self.trials.method}` alone: {self.results[note]}")
        self.results[note] = " ".join(said) or self.results[note]

    def _record(self, ladder: Ladder, answer: Answer, choice: Choice) -> None:
        self.results |= {**ladder.results_at(choice.step), ladder.proven.name: choice.is_proven}
        subject, verdict = ladder.subject, choice.verdict
        if choice.step == answer.step:
            self.results |= answer.results
            self.notices += (replace(n, message=f"For the {subject}: {n.message}") for n in answer.notices)
        elif answer.step is not None and choice.step is not None:
            message = f"For the {subject}, `{self.trials.method}` gives {ladder.words(answer.step)}. "
            if ladder.is_lighter(choice.step, answer.step):
                message += f"The proof allows {ladder.words(choice.step)}."
            else:
                found = "is not proven" if choice.is_proven else "fails a check"
                message += f"That {found}, so the choice is {ladder.words(choice.step)}."
            self.notices.append(Notice("design-method", message, "note"))
        if choice.is_proven is False and choice.step is not None and verdict:
            message = f"The {subject} ({ladder.words(choice.step)}) is not proven. {verdict.reason}"
            self.findings.append(message)
            self.notices.append(Notice("not-proven", f"{message} {verdict.advice}".strip()))
        if choice.is_proven and verdict:
            self.premises += verdict.premises

    def _record_proven(self, name: str, value: float, choice: Choice) -> None:
        if choice.is_proven and choice.verdict:
            self.results[name] = value
            if choice.verdict.decided_by == PROOF_3D:
                self.results[f"{name}_3d"] = value

    def pressure(self, needed: float | None) -> None:
        trials, tester = self.trials, self.tester
        low, high = passing_pressures(trials.load)
        if math.isinf(low):
            self.findings.append("No pressure passes every check: the slurry soaks too far into the ground.")
            return
        ladder = ladders.pressure_ladder(low, high, trials.applied)
        step = None if needed is None else max(ladders.pressure_step(needed), ladder.lightest)
        choice = tester.choose(ladder, step, tester.solved_pressure, tester.proves)
        if choice.step is None and step is not None and choice.verdict:
            outcome = "fails" if choice.verdict.word == "inadequate" else "not_proven"
            others = (c for c in choice.verdict.checks if c.name != "collapse" and c.outcome == outcome)
            failures = [c.notice for c in others if c.notice]
            failures = [] if step == ladder.own else failures  # the checks of the case say those
            at = f"At the {ladder.words(step)} needed"
            passes = "passes" if tester.is_hopeless(ladder) else "is proven to pass"
            self.why_no_pressure = choice.verdict.reason
            self.findings.append(f"No pressure {passes} every check. {at}: {choice.verdict.reason}")
            self.notices += (replace(notice, message=f"{at}: {notice.message}") for notice in failures)
            return
        self._record(ladder, Answer(step, {}), choice)
        if choice.step is None:
            return
        if needed is not None and choice.step == ladder.lightest > ladders.pressure_step(needed):
            message = f"The ground needs {up(needed)} kPa. The water or the operating range needs more."
            self.notices.append(Notice("water-governs", message))
        proven = [choice.step / STEPS_PER_KPA]
        if choice.is_proven and trials.applied is not None and tester.verdict(tester.case).word == "adequate":
            proven.append(trials.applied)
        if choice.is_proven and tester.options.dimension == 3:
            proven += (rounded(max(total, low), 1, "up") for total in tester.bracketed_pressures())
        self._record_proven("proven_pressure", min(proven), choice)

    def _other(self, ladder: Ladder, answer: Answer | None, refusal: str | None, is_asked: bool) -> Choice:
        """`answer` is None where the method makes no such choice, and only a proof can."""
        may_improve = self.may_improve and is_asked
        if refusal or (answer is None and not may_improve):
            is_counted = ladder.proven in (Q.bolts_proven, Q.drains_proven)
            lack = (
                f"leaves the {ladder.subject} out"
                if is_counted
                else "has no unsupported length and no umbrella"
            )
            left_out = f"`{self.trials.method}` {lack}. Use another --method."
            for name in ladder.results_at(None):
                self.results[name] = refusal or left_out if name.endswith("_note") else None
            self.results[ladder.proven.name] = None
            return Choice(None)
        choice = self.tester.choose(
            ladder, answer.step if answer else None, self.tester.searched, may_improve
        )
        self._record(ladder, answer or Answer(None, {}), choice)
        if choice.step is None:
            self._record_none(ladder, answer, choice.verdict)
        return choice

    def _beyond_bolts(self) -> str | None:
        """A slab fails whatever holds the face, so the search for bolts can be spared."""
        slab = spalling(FaceLoad(Profile(self.tester.case)), self.trials.applied or 0.0)
        return f"No number of bolts is enough. {self._briefly(slab.message)}" if slab else None

    def _briefly(self, reason: str) -> str:
        is_said = self.why_no_pressure is not None and self.why_no_pressure.endswith(reason)
        return "The reason is the same as for the pressure." if is_said else reason

    def others(self) -> None:
        """Under the case's own pressure."""
        trials, case, inputs = self.trials, self.tester.case, self.method.inputs
        refusal = "Needs the case's support. Add support.face_pressure; 0 for an open face."
        if trials.applied is not None:
            checks = self.tester.verdict(case, Effort.QUICK).checks
            # No other choice mends a pressure that is too low for the water, or that blows out.
            own = (c for c in checks if c.name not in ("collapse", *adequacy.GROUND_CHECKS))
            refusal = next((c.notice.message for c in own if c.outcome == "fails" and c.notice), "")
        searches = not refusal and not self.method.proves_real_section
        for ladder in ladders.count_ladders(case):
            use = inputs.face_bolts if ladder.proven is Q.bolts_proven else inputs.drains
            futile = refusal or (self._beyond_bolts() if ladder.proven is Q.bolts_proven else None)
            is_searched = searches and use.is_counted and not futile
            self._other(ladder, choices.least_count(trials, ladder) if is_searched else None, futile, True)
        has_span = searches and inputs.free_span.is_counted
        is_asked = bool(case.free_span.length or case.umbrella) or self.method.proves_real_section
        ladder = ladders.span_ladder(case)
        choice = self._other(
            ladder, choices.longest_span(trials, ladder) if has_span else None, refusal, is_asked
        )
        self._record_proven("proven_span", (choice.step or 0) / ladders.STEPS_PER_METRE, choice)
        if (
            choice.step
            and not case.free_span.length
            and case.free_span.pressure is None
            and not case.support.is_open
        ):
            message = (
                "The face pressure is assumed to act on the round too, which is the less safe reading. "
                "Set free_span.pressure to none for an unsupported round."
            )
            self.notices.append(Notice("span-pressure-assumed", message))
        ladder = ladders.umbrella_ladder(case, trials.goal.umbrellas_by_mass)
        self._other(ladder, choices.lightest_umbrella(trials) if has_span else None, refusal, is_asked)

    def checks(self, needed: float | None) -> list[Check]:
        """Of the case as it stands. Its collapse is told in pressures."""
        applied, verdict = self.trials.applied, self.tester.verdict(self.tester.case)
        assert applied is not None
        collapse, *others = verdict.checks
        outcome = collapse.outcome
        if self.tester.proves:
            needed = Result(results=self.results).get(Q.proven_pressure)
        elif outcome != "fails" and needed is not None and needed <= applied:
            outcome = "passes"
        if outcome == "passes":
            return [
                Check(
                    "collapse", min(applied, applied if needed is None else needed), applied, "kPa", outcome
                ),
                *others,
            ]
        support = f"its support of {down(applied)} kPa" if applied else "the heading with no support pressure"
        message = (
            f"As the case stands, {support} "
            f"{'does not reach' if outcome == 'fails' else 'is not proven to reach'} a safety factor of "
            f"{self.trials.target:g}."
        )
        notice = Notice("support-too-low", message, "fail" if outcome == "fails" else "caution")
        demand = needed if needed is not None and needed > applied else None
        return [
            Check("collapse", demand, applied, "kPa", outcome, notice),
            *others,
        ]


def _method_notices(trials: Trials, base: Result, is_tested: bool) -> Iterator[Notice]:
    """The method's own warnings."""
    if get_method(trials.method).side is Side.UNSAFE or not (is_tested or trials.is_bracket):
        advice = (
            "Build only what is proven."
            if is_tested
            else "These choices are not proven. Design one case without --quick, or use --method bounds."
        )
        message = f"`{trials.method}` can be unconservative, most of all at reduced strengths. {advice}"
        yield Notice("unsafe-side", message)
    for notice in base.warnings:
        if notice.code in REDUCED_NOTICES:
            yield replace(notice, message=reduction_prefix(trials.target) + notice.message)
        elif notice.code not in OWN_NOTICES:
            yield notice


def design(case: Case, goal: Goal, options: Options, quick: bool = False, confirms: bool = False) -> Result:
    """Each answer changes one input and leaves the others as the case has them.

    With `confirms`, the choices of a quick method are proven too. Support classes are, unless `quick`.
    """
    if needs_class(case):
        return design_class(case, goal, options, quick)
    try:
        trials, base, notices = _first_method(case, goal, options)
    except NotApplicableError as error:
        warnings = tuple(input_notices(case))
        return Result(method="design", status="not_applicable", message=str(error), warnings=warnings)
    is_tested = confirms and not quick
    if trials.is_bracket and not is_tested and not get_method(trials.method).proves_real_section:
        options = replace(options, dimension=2)
    found = _Design(trials, Tester(goal.required_of(case), options, is_tested or trials.is_bracket))
    found.results["pore_pressure"] = base.get(Q.pore_pressure)
    found.pressure(needed := _needed_pressure(trials, base, options))
    found.others()
    results = {name: found.results[name] for name in RESULTS if name in found.results}
    if trials.applied is None:
        factors = dict.fromkeys(adequacy.GROUND_CHECKS, trials.target)
        checks = adequacy.ground_checks(trials.load, None, trials.load.span_pressure is not None, factors)
    else:
        checks = found.checks(needed)
        results["adequate"] = all(check.passed for check in checks)
    # What a proof overrules is no finding.
    is_overruled = needed is None and results["required_pressure_proven"]
    finding = None if is_overruled or not base.message else reduction_prefix(trials.target) + base.message
    assumed = f"Assumed: {'; '.join(dict.fromkeys(found.premises))}." if found.premises else None
    notices += [*found.notices, *_method_notices(trials, base, found.tester.proves)]
    flags = [flag for name in confirmation.PROVEN.values() if (flag := results.get(name)) is not None]
    return Result(
        method="design",
        status="ok" if is_overruled else base.status,
        message=" ".join(filter(None, (*found.findings, finding, assumed))) or None,
        results=results,
        parameters={"target_safety_factor": trials.target, "design_method": trials.method},
        warnings=by_severity([*input_notices(case), *notices, *adequacy.check_notices(case, checks)]),
        assumed={**base.assumed, **adequacy.check_assumptions(case, checks)},
        checks=tuple(checks) if trials.applied is not None else (),
        is_proof=bool(flags) and all(flags),
        premises=tuple(dict.fromkeys(found.premises)),
        _drawing=trials,
    )
