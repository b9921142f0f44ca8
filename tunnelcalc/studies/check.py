"""`check`: a case's results against its `expect`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.draft import build_case
from tunnelcalc.case.model import Expectation
from tunnelcalc.case.units import parse_number
from tunnelcalc.errors import CaseError
from tunnelcalc.solvers.quantities import QUANTITIES
from tunnelcalc.solvers.result import Value
from tunnelcalc.studies.safety import LIMITS
from tunnelcalc.studies.task import COMMANDS, Record, Run, Task, execute, exit_status


class Verdict(NamedTuple):
    file: str
    name: str  # command.result
    outcome: str  # passed, failed, skipped or error
    detail: str
    status: int = 0
    line: int | None = None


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


def _compare(expected: Expectation, record: Record) -> tuple[bool, str]:
    values = {"status": record["status"], **record["results"], **record["parameters"]}
    value, unit = (
        values.get(expected.name),
        QUANTITIES[expected.name].unit if expected.name != "status" else "",
    )
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    shown = (
        f"{value:.6g} {unit}".strip() if is_number else "no value" if value is None else str(value).lower()
    )
    is_absent = value is None and record["status"] == "not_applicable"
    if value is None and (why := values.get(f"{expected.name}_note") or record["message"]):
        shown += f" ({why})"
    if (
        expected.value is not None
        and expected.tolerance is None
        and not any(map(str.isdigit, expected.value[:2]))
    ):
        passes = not (is_number or is_absent) and _matches_literal(expected.value, value)
        return passes, f"{shown}, expected {expected.value}"
    if isinstance(value, str) and expected.value is not None:
        return _matches_literal(expected.value, value), f"{shown}, expected {expected.value}"
    low, high, wanted = _range(expected, unit)
    if is_number:
        slack = 1e-12 * abs(values[expected.name])
        return low - slack <= values[expected.name] <= high + slack, f"{shown}, expected {wanted}"
    is_large = expected.name == "safety_factor" and values.get("safety_factor_note") == "above_10"
    return is_large and low <= LIMITS[1] and high == math.inf, f"{shown}, expected {wanted}"


def _task(command: str, expectations: list[Expectation], slow: bool) -> Task:
    """The expectations also choose the options that they depend on."""
    task = Task(command, quick=not slow)
    for expected in expectations:
        with suppress(ValueError):
            if expected.name == "gap" and expected.max:
                task = replace(task, options=replace(task.options, gap=parse_number(expected.max, "kPa")))
            elif expected.name == "target_safety_factor" and expected.value:
                task = replace(task, goal=replace(task.goal, safety_factor=parse_number(expected.value, "")))
            elif (
                expected.name == "design_method"
                and expected.value in COMMANDS[:-2]
                and expected.value != "span-lem"
            ):
                task = replace(task, goal=replace(task.goal, method=expected.value))
    return task


def _check_command(run: Run, command: str, expectations: list[Expectation], slow: bool) -> Iterator[Verdict]:
    task, record = _task(command, expectations, slow), None
    for expected in expectations:
        verdict = Verdict(run.file or "", f"{command}.{expected.name}", "failed", "", 1, expected.line)
        if command not in COMMANDS:
            yield verdict._replace(detail=_unknown("command", command, COMMANDS))
        elif expected.name not in (names := ("status", *task.names.results, *task.names.parameters)):
            yield verdict._replace(detail=_unknown("result", expected.name, names))
        elif "bounds" in (command, task.goal.method) and not slow:
            yield verdict._replace(outcome="skipped", detail="needs --slow", status=0)
        elif status := exit_status(record := record or execute(task, run).records[-1]):
            yield verdict._replace(outcome="error", detail=record["message"], status=status)
        else:
            try:
                passes, detail = _compare(expected, record)
            except ValueError as error:
                yield verdict._replace(outcome="error", detail=str(error), status=2)
                continue
            detail += f" [{expected.source}]" if expected.source else ""
            yield verdict._replace(
                outcome="passed" if passes else "failed", detail=detail, status=int(not passes)
            )


def check_case(run: Run, slow: bool) -> Iterator[Verdict]:
    try:
        if run.faults:
            raise CaseError(run.faults)
        case = build_case(run.draft)
    except CaseError as error:
        yield Verdict(run.file or "", "case", "error", str(error), 2)
        return
    if not case.expect:
        yield Verdict(run.file or "", "case", "skipped", "has no expect section")
    for command in dict.fromkeys(expected.command for expected in case.expect):
        yield from _check_command(run, command, [e for e in case.expect if e.command == command], slow)
