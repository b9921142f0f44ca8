"""One complete analysis of one case."""

from typing import Any

from tunnelcalc.case.model import Case
from tunnelcalc.case.rules import validate
from tunnelcalc.solvers.method import Options
from tunnelcalc.solvers.registry import run_method
from tunnelcalc.solvers.result import Result


def analyse(method: str, case: Case, options: Options) -> Result:
    """A method's result for a valid case."""
    return run_method(method, case, options)


def solve(method: str, case: Case, **options: Any) -> Result:
    """Run a method, named as its command, on a case. The options are the command's: `algorithm="discrete"`.

    A heading that cannot stand, or that the method does not cover, is a result with that status.
    Raises CaseError for bad input, and SolverError when the solver gives no answer.
    """
    validate(case)
    return analyse(method.replace("_", "-"), case, Options(**options))
