"""One complete analysis of one case."""

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError, SolverError
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import get_method, run_method
from tunnelcalc.studies.adequacy import has_safety_factor, with_checks
from tunnelcalc.studies.safety import with_safety_factor


def analyse(method: str, case: Case, options: Options, first: Result | None = None) -> Result:
    """A method's result for a valid case, with the safety factor and the checks when the case has support.

    A bracket goes on from `first`, its result for the verdict alone.
    """
    try:
        if get_method(method).is_bracket and has_safety_factor(method, case):
            result = with_safety_factor(method, case, options, first)
        else:
            result = run_method(method, case, options)
        return result if result.status == "not_applicable" else with_checks(method, case, options, result)
    except NotApplicableError as error:
        return Result(method=method, status="not_applicable", message=str(error))


def attempt(method: str, case: Case, options: Options, first: Result | None = None) -> Result:
    """As `analyse`, but a solver that fails gives a result too, so that a study keeps its other answers."""
    try:
        return analyse(method, case, options, first)
    except SolverError as error:
        return Result(method=method, status="error", message=f"The solver gave no answer: {error}")
