"""One command on one case: from the draft to the records that every output format is written from."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tunnelcalc.batch.record import CheckEntry, Record
from tunnelcalc.case import keys
from tunnelcalc.case.model import FORMAT, Case
from tunnelcalc.case.units import parse_number
from tunnelcalc.errors import CaseError, Fault, SolverError
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.reading.draft import Draft, Entry, build_case, convert_text
from tunnelcalc.reading.reader import override, proper_key
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import METHODS, get_method, missing_extra
from tunnelcalc.studies import compare, design
from tunnelcalc.studies.analysis import analyse
from tunnelcalc.studies.choices import Goal

COMMANDS = (*METHODS, "design", "compare")


class Names(NamedTuple):
    results: tuple[str, ...]
    parameters: tuple[str, ...]
    summary: tuple[str, ...]


@dataclass(frozen=True)
class Task:
    command: str
    options: Options = field(default_factory=Options)
    goal: Goal = field(default_factory=Goal)
    quick: bool = False  # compare, or design, without `bounds`

    @property
    def method(self) -> str | None:
        """The one method that the task runs, where the command line names it."""
        return self.command if self.command in METHODS else self.goal.method

    @property
    def is_slow(self) -> bool:
        """Whether every case takes seconds."""
        if self.command == "compare":
            return not self.quick
        return self.method is not None and get_method(self.method).is_slow

    @property
    def records_per_run(self) -> int:
        return len(METHODS) + 1 if self.command == "compare" else 1

    @property
    def names(self) -> Names:
        """Every result that a record of this command can hold."""
        if self.command == "design":
            return Names((*design.RESULTS, "adequate"), design.PARAMETERS, design.SUMMARY)
        if self.command == "compare":
            results = (*(name for method in METHODS for name in get_method(method).results), *compare.RESULTS)
            parameters = (name for method in METHODS for name in get_method(method).parameters)
            summary = ("collapse_pressure", "total_pressure", "safety_factor", "span", "adequate", "verdict")
            return Names(tuple(dict.fromkeys(results)), tuple(dict.fromkeys(parameters)), summary)
        method = get_method(self.command)
        return Names((*method.results, "adequate"), method.parameters, (*method.summary, "adequate"))


class Run(NamedTuple):
    """One row of the output. It holds all that it needs, so a worker needs no shared disk."""

    draft: Draft
    file: str | None
    changes: tuple[tuple[str, Entry], ...] = ()
    varied: tuple[str, ...] = ()
    passed: tuple[tuple[str, str], ...] = ()
    faults: tuple[Fault, ...] = ()
    notices: tuple[Notice, ...] = ()  # about the table, for every record


class Outcome(NamedTuple):
    records: list[Record]
    case: Case | None
    results: dict[str, Result]  # by method


def _written(draft: Draft, key: str) -> Value:
    """The value of a key in this run: converted where it can be, and otherwise as it was typed."""
    value: Value = None
    with suppress(ValueError):
        key = proper_key(draft, key)
        if key not in draft.entries:
            section, name = keys.split(key)
            value = keys.DEFAULTS[section][name]
        elif isinstance(text := draft.entries[key].value, str):
            value = text
            try:
                value = convert_text(key, text)
            except ValueError:
                value = parse_number(text, keys.spec_of(key).unit)  # out of range, but a place on a chart
    return value


def _record(run: Run, draft: Draft, result: Result, error_kind: str | None = None) -> Record:
    varied = {key: _written(draft, key) for key in run.varied}
    record: Record = {
        "format": FORMAT,
        "case": str(_written(draft, "name") or draft.name),
        "file": run.file,
        "method": result.method,
        "status": result.status,
        "message": result.message,
        "is_proof": result.is_proof,
        "varied": varied,
        "results": dict(result.results),
        "parameters": dict(result.parameters),
        "units": {**result.units, **{key: unit for key in varied if (unit := keys.spec_of(key).unit)}},
        "warnings": [
            {"code": notice.code, "message": notice.message, "severity": notice.severity}
            for notice in result.warnings
        ],
        "assumed": dict(result.assumed),
    }
    if run.passed:
        record["columns"] = dict(run.passed)
    if result.status == "error":
        record["error_kind"] = error_kind or "solver"
    return record


def _with_notices(result: Result, notices: tuple[Notice, ...]) -> Result:
    return replace(result, warnings=by_severity((*notices, *result.warnings))) if notices else result


def failed(task: Task, run: Run, message: str, kind: str) -> Record:
    """The one record of a run that gave no result. `kind` is `input` or `solver`."""
    result = Result(method=task.command, status="error", message=message, warnings=run.notices)
    return _record(run, override(run.draft, list(run.changes)), result, kind)


def _attempt(task: Task, command: str, case: Case) -> Result:
    try:
        if command == "design":
            return design.design(case, task.goal, task.options, confirms=not task.quick)
        return analyse(command, case, task.options)
    except SolverError as error:
        return Result(method=command, status="error", message=f"The solver gave no answer: {error}")


def _compared(task: Task, case: Case) -> dict[str, Result]:
    results: dict[str, Result] = {}
    for method, listing in METHODS.items():
        is_left_out = task.quick and get_method(method).is_slow
        skip = "Left out by --quick." if is_left_out else missing_extra(method, "It")
        if listing.in_3d_of and (skip or not compare.goes_on_to_3d(case, results, task.options.dimension)):
            continue
        results[method] = (
            Result(method=method, status="not_applicable", message=skip, is_skipped=True)
            if skip
            else _attempt(task, method, case)
        )
    return {**results, "compare": compare.conclude(case, results)}


def execute(task: Task, run: Run) -> Outcome:
    """Bad input and a failed solver become records too."""
    draft = override(run.draft, list(run.changes)) if run.changes else run.draft
    try:
        if run.faults:
            raise CaseError(run.faults)
        case = build_case(draft)
        is_comparison = task.command == "compare"
        results = (
            _compared(task, case) if is_comparison else {task.command: _attempt(task, task.command, case)}
        )
    except CaseError as error:
        return Outcome([failed(task, run, str(error), "input")], None, {})
    results = {name: _with_notices(result, run.notices + case.notices) for name, result in results.items()}
    records = [_record(run, draft, result) for result in results.values()]
    if case.support.is_applied:
        for record, result in zip(records, results.values(), strict=True):
            record["checks"] = [
                CheckEntry(
                    name=c.name,
                    demand=c.demand,
                    limit=c.limit,
                    unit=c.unit,
                    passed=c.passed,
                    outcome=c.outcome,
                )
                for c in result.checks
            ]
    for record in records[:-1]:
        method = get_method(record["method"])
        record["dimension"], record["side"] = method.dimension_for(case), method.side.value
    return Outcome(records, case, results)
