"""The lightest of a case's support classes that is proven."""

from typing import NamedTuple

from tunnelcalc.case.classes import with_class
from tunnelcalc.case.model import Case
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.ground.strength import factor_notices
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.studies import adequacy
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.confirmation import USUAL_RESULTS
from tunnelcalc.studies.proof import Settled, settle


class ClassTrial(NamedTuple):
    case: Case  # with the class in force
    settled: Settled

    def is_chosen(self, quick: bool) -> bool:
        """The quick methods only rule classes out."""
        word = self.settled.verdict.word
        return word != "inadequate" if quick else word == "adequate"


def tried_classes(case: Case, options: Options, quick: bool) -> list[ClassTrial]:
    """From the lightest, up to the first that is chosen, or else the heaviest."""
    trials = []
    for name in case.support_classes:
        own = with_class(case, name)
        trials.append(ClassTrial(own, settle(own, options, quick)))
        if any(result.is_interrupted for result in trials[-1].settled.results.values()):
            raise KeyboardInterrupt
        if trials[-1].is_chosen(quick):
            break
    return trials


def design_class(case: Case, goal: Goal, options: Options, quick: bool) -> Result:
    """The first of the case's support classes that is proven; with `quick`, that is not ruled out."""
    *lighter, last = tried_classes(goal.required_of(case), options, quick)
    name, verdict, is_chosen = last.case.support_class, last.settled.verdict, last.is_chosen(quick)
    if not is_chosen:
        message = f"No support class {'is enough' if quick else 'is proven'}. For {name}, the heaviest: "
    elif quick:
        message = f"{name} is the lightest class that the quick methods do not rule out. "
    else:
        message = f"{name} is the lightest class that is proven. "
    results: dict[str, Value] = {
        **dict.fromkeys(USUAL_RESULTS),
        "support_class": name if is_chosen else None,
        "support_class_proven": verdict.word == "adequate",
        "fails_at": verdict.fails_at,
        "adequate": verdict.word == "adequate",
    }
    deciding = last.settled.results.get(verdict.decided_by or "")
    notices = [
        *input_notices(last.case),
        *adequacy.check_notices(last.case, verdict.checks),
        *([Notice("not-proven", verdict.reason)] if verdict.word == "not_proven" else ()),
        *(notice for notice in (deciding.warnings if deciding else ()) if notice.severity != "fail"),
        *(
            Notice("lighter-class", f"Class {t.case.support_class}: {t.settled.verdict.sentence}")
            for t in lighter
        ),
        *factor_notices(case),
    ]
    return Result(
        method="design",
        message=message + verdict.sentence,
        results=results,
        parameters={"target_safety_factor": goal.target(case), "design_method": verdict.decided_by},
        warnings=by_severity(notices),
        assumed={
            **(deciding.assumed if deciding else {}),
            **adequacy.check_assumptions(last.case, verdict.checks),
        },
        checks=verdict.checks,
        is_proof=verdict.word == "adequate",
        premises=verdict.premises,
        decided_by=verdict.decided_by,
        advice=verdict.advice,
        _drawing=last,
    )
