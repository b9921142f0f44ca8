"""The comparison of a section that names no support class, under the class that `design` would choose."""

from collections.abc import Callable
from dataclasses import replace

from tunnelcalc.case.classes import with_class
from tunnelcalc.case.model import Case
from tunnelcalc.ground.strength import required_factor
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.classes import tried_classes
from tunnelcalc.studies.compare import compare

CLASS_RESULTS = (Q.support_class.name, Q.support_class_proven.name)


def _notice(case: Case, verdict: str | None, quick: bool) -> Notice:
    name, factor = case.support_class, f"a safety factor of {required_factor(case):g}"
    if verdict == "adequate":
        return Notice(
            "class-chosen", f"No class was given. {name} is the lightest that is proven for {factor}."
        )
    if quick and verdict != "inadequate":
        found = (
            f"{name} is the lightest that the quick methods do not rule out for {factor}. It is not proven."
        )
    else:
        found = f"None is {'enough' if quick else 'proven'} for {factor}. The heaviest, {name}, is shown."
    return Notice("class-chosen", f"No class was given. {found}", "caution")


def compare_under_class(
    case: Case, options: Options, quick: bool, on_verdict: Callable[[Result], None] | None, known: str | None
) -> tuple[Case, dict[str, Result]]:
    """The case with its class in force, and the results. `known` is the class, if it was found before."""
    case, settled = Goal().required_of(case), None
    if known:
        case = with_class(case, known)
    else:
        *_, (case, settled) = tried_classes(case, options, quick)
    results = compare(case, options, quick, on_verdict, settled)
    own = results["compare"]
    verdict = own.get(Q.verdict)
    choice: dict[str, Value] = dict(
        zip(CLASS_RESULTS, (case.support_class, verdict == "adequate"), strict=True)
    )
    warnings = by_severity((_notice(case, verdict, quick), *own.warnings))
    return case, {**results, "compare": replace(own, results={**own.results, **choice}, warnings=warnings)}
