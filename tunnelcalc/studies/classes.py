"""The lightest of a case's support classes that is proven."""

from typing import NamedTuple

from tunnelcalc.case.classes import with_class
from tunnelcalc.case.model import Case
from tunnelcalc.searches.options import Options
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
