"""`check`: a case's results against its `expect`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.batch.record import exit_status
from tunnelcalc.batch.task import COMMANDS, Run, Task
from tunnelcalc.batch.workers import execute_guarded
from tunnelcalc.case import keys
from tunnelcalc.case.model import Expectation
from tunnelcalc.case.units import parse_number
from tunnelcalc.errors import CaseError
from tunnelcalc.results.quantities import QUANTITIES
from tunnelcalc.results.record import Record
from tunnelcalc.results.result import Value
from tunnelcalc.rounding import shown
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import PRESSURE_METHODS
from tunnelcalc.studies import compare, confirmation
from tunnelcalc.studies.safety import LIMITS

PROVEN_TOO = ("adequate", "support_class", "support_class_proven")  # of `design`


class CheckOutcome(NamedTuple):
    """How one expectation fares."""

    file: str
    name: str
    """Such as `wedge.collapse_pressure`; or `case`, for the case as a whole."""
    outcome: str
    """`passed`, `failed`, `skipped` or `error`; or `inadequate`, for a failed check of the support."""
    detail: str
    status: int = 0
    """The exit status that it gives the command."""
    line: int | None = None
    origin: str = ""
    """Of the expected value: `published` or `regression`, where the case says which."""
    section: str = ""
    """With a table: the chainage, or the row."""

    @property
    def needs_slow(self) -> bool:
        return self.outcome == "skipped" and self.name != "case"


def _unknown(what: str, name: str, choices: tuple[str, ...]) -> str:
    close = keys.nearest(name, choices)
    return f"unknown {what} '{name}'. " + (
        f"Did you mean {close}?" if close else f"Use one of: {', '.join(choices)}."
    )


def _range(expected: Expectation, unit: str) -> tuple[float, float, str]:
    """Raises ValueError for a number that cannot be read."""

    def number(text: str, unit: str = unit) -> float:
        try:
            return parse_number(text, unit)
        except ValueError as error:
            raise ValueError(f"'{text[:40]}' {error}") from None

    if expected.value is None:
        low = -math.inf if expected.min is None else number(expected.min)
        high = math.inf if expected.max is None else number(expected.max)
        limits = (
            f"{word} {end:g}" for word, end in (("at least", low), ("at most", high)) if math.isfinite(end)
        )
        return low, high, " and ".join(limits)
    value, text = number(expected.value), (expected.tolerance or "0").strip()
    tolerance = abs(value) * number(text[:-1], "") / 100 if text.endswith("%") else number(text)
    return value - tolerance, value + tolerance, f"{value:g} +/- {tolerance:.6g}"


def _matches_literal(text: str, value: Value) -> bool:
    words = {None: ("null", "none", "~"), True: ("true", "yes"), False: ("false", "no")}
    return bool(
        keys.match(text, [value] if isinstance(value, str) else words[None if value is None else bool(value)])
    )


def _six_digits(value: float, name: str) -> str:
    decimals = 5 - math.floor(math.log10(abs(value))) if abs(value) > 1e-30 else 0
    return f"{float(shown(value, decimals, QUANTITIES[name].rounding)):.6g}"


def _compare(expected: Expectation, record: Record) -> tuple[bool, str]:
    values = {"status": record["status"], **record["results"], **record["parameters"]}
    value, unit = (
        values.get(expected.name),
        QUANTITIES[expected.name].unit if expected.name != "status" else "",
    )
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    found = "no value" if value is None else str(value).lower()
    if isinstance(value, float):
        found = f"{_six_digits(value, expected.name)} {unit}".strip()
    is_absent = value is None and record["status"] == "not_applicable"
    if value is None and (why := values.get(f"{expected.name}_note") or record["message"]):
        found += f" ({why})"
    if (
        expected.value is not None
        and expected.tolerance is None
        and not any(map(str.isdigit, expected.value[:2]))
    ):
        passes = not (is_number or is_absent) and _matches_literal(expected.value, value)
        return passes, f"{found}, expected {expected.value}"
    if isinstance(value, str) and expected.value is not None:
        return _matches_literal(expected.value, value), f"{found}, expected {expected.value}"
    low, high, wanted = _range(expected, unit)
    if is_number and isinstance(value, int | float):
        slack = 1e-12 * abs(value)
        return low - slack <= value <= high + slack, f"{found}, expected {wanted}"
    is_large = expected.name == "safety_factor" and values.get("safety_factor_note") == "above_10"
    return is_large and low <= LIMITS[1] and high == math.inf, f"{found}, expected {wanted}"


def _task(command: str, expectations: list[Expectation], jobs: int) -> Task:
    """The expectations also choose the options that they depend on."""
    needs_figures = command != "compare" or any(e.name not in ("verdict", "adequate") for e in expectations)
    task = Task(command, Options(verdict_only=not needs_figures, jobs=jobs))
    for expected in expectations:
        with suppress(ValueError):
            if expected.name == "gap" and expected.max:
                task = replace(task, options=replace(task.options, gap=parse_number(expected.max, "kPa")))
            elif expected.name == "proven_pressure_3d":
                task = replace(task, options=replace(task.options, dimension=3))
            elif expected.name == "target_safety_factor" and expected.value:
                task = replace(task, goal=replace(task.goal, safety_factor=parse_number(expected.value, "")))
            elif expected.name == "design_method" and expected.value in PRESSURE_METHODS:
                task = replace(task, goal=replace(task.goal, method=expected.value))
    return task


def _needs_bounds(task: Task, name: str) -> bool:
    """Whether a result would be another, or none, with `bounds` left out."""
    if task.command == "design" and name in (*confirmation.RESULTS, *confirmation.RESULTS_3D, *PROVEN_TOO):
        return True
    return replace(task, quick=False).is_slow


def _expects_adequate(expected: Expectation) -> bool:
    wanted: dict[str, Value] = {"verdict": "adequate", "adequate": True}
    is_asked = expected.command == "compare" and expected.name in wanted
    return is_asked and _matches_literal(expected.value or "", wanted[expected.name])


def _judge(expected: Expectation, records: list[Record], verdict: CheckOutcome) -> CheckOutcome:
    if broken := next(filter(exit_status, records), None):
        return verdict._replace(outcome="error", detail=broken["message"] or "", status=exit_status(broken))
    try:
        passes, detail = _compare(expected, records[-1])
    except ValueError as error:
        return verdict._replace(outcome="error", detail=str(error), status=2)
    if whence := ": ".join(filter(None, (expected.origin, expected.source))):
        detail += f" [{whence}]"
    return verdict._replace(outcome="passed" if passes else "failed", detail=detail, status=int(not passes))


def _check_command(
    run: Run, command: str, expectations: list[Expectation], slow: bool, jobs: int
) -> Iterator[CheckOutcome]:
    task, outcome = _task(command, expectations, jobs), None
    uses_bounds = any(_needs_bounds(task, expected.name) for expected in expectations)
    task = replace(task, quick=not (slow and uses_bounds))
    for expected in expectations:
        name = f"{command}.{expected.name}"
        verdict = CheckOutcome(run.file or "", name, "failed", "", 1, expected.line, expected.origin)
        if command not in COMMANDS:
            yield verdict._replace(detail=_unknown("command", command, COMMANDS))
            continue
        names = compare.RESULTS if command == "compare" else (*task.names.results, *task.names.parameters)
        if expected.name not in ("status", *names):
            yield verdict._replace(detail=_unknown("result", expected.name, ("status", *names)))
        elif _needs_bounds(task, expected.name) and not slow:
            if _expects_adequate(expected):
                outcome = outcome or execute_guarded(task, run)
                # No finite element overturns this verdict, so it need not wait for --slow.
                if outcome.records[-1]["results"].get("verdict") == "inadequate":
                    yield _judge(expected, outcome.records, verdict)
                    continue
            detail = "needs `bounds`, which --slow includes"
            yield verdict._replace(outcome="skipped", detail=detail, status=0)
        else:
            outcome = outcome or execute_guarded(task, run)
            yield _judge(expected, outcome.records, verdict)
    result = outcome.results.get(command) if outcome else None
    for check in result.checks if result else ():
        if check.notice:
            yield CheckOutcome(
                run.file or "", f"{command}.checks.{check.name}", "inadequate", check.notice.message
            )


def check_case(run: Run, slow: bool, jobs: int = 1) -> Iterator[CheckOutcome]:
    try:
        case = run.case()
    except CaseError as error:
        yield CheckOutcome(run.file or "", "case", "error", str(error), 2)
        return
    if not case.expect:
        yield CheckOutcome(run.file or "", "case", "skipped", "has no expect section")
    for command in dict.fromkeys(expected.command for expected in case.expect):
        yield from _check_command(run, command, [e for e in case.expect if e.command == command], slow, jobs)
