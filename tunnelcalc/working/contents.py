"""Which sheets a case and a method get."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import applied_pressure
from tunnelcalc.ground.window import has_window
from tunnelcalc.results.result import Result
from tunnelcalc.solvers import clay, span_lem, wedge
from tunnelcalc.solvers.method import Method
from tunnelcalc.solvers.registry import get_method
from tunnelcalc.working.balance import balance_sheets
from tunnelcalc.working.checks import floor_sheets, slurry_sheets
from tunnelcalc.working.clay import clay_sheets
from tunnelcalc.working.loads import load_sheets
from tunnelcalc.working.reinforcements import reinforcement_sheets
from tunnelcalc.working.rock import rock_sheets
from tunnelcalc.working.round_length import round_sheets
from tunnelcalc.working.sheet import WorkingSheet
from tunnelcalc.working.stresses import design_strengths, stresses_at_rest, support_pressures
from tunnelcalc.working.wedge import wedge_sheets
from tunnelcalc.working.window import window_sheets

Sheets = Callable[[Case, Result], Iterable[WorkingSheet]]


def _wedge_and_window(case: Case, result: Result) -> Iterator[WorkingSheet]:
    yield from wedge_sheets(case, result)
    if has_window(case) and not case.support.is_shield:  # a shield's is among the checks
        yield from window_sheets(case)


# Any other method prints its balance.
OWN_SHEETS: tuple[tuple[Method, Sheets], ...] = (
    (wedge.METHOD, _wedge_and_window),
    (clay.METHOD, clay_sheets),
    (span_lem.METHOD, round_sheets),
)


def case_sheets(case: Case) -> Iterator[WorkingSheet]:
    """The working that belongs to no one method."""
    yield from rock_sheets(case)
    yield from load_sheets(case)
    yield from design_strengths(case)
    yield stresses_at_rest(case)
    applied = None
    with suppress(NotApplicableError):
        applied = applied_pressure(case)
    if applied is not None:
        yield from support_pressures(case, applied)
        yield from floor_sheets(case, applied)
    yield from slurry_sheets(case, applied)
    if case.support.is_shield:
        yield from window_sheets(case)
    yield from reinforcement_sheets(case)


def method_sheets(case: Case, result: Result) -> list[WorkingSheet]:
    method = get_method(result.method)
    return list(next((sheets for own, sheets in OWN_SHEETS if own is method), balance_sheets)(case, result))
