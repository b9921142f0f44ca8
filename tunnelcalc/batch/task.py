"""One command on one case: from the draft to the records that every output format is written from."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tunnelcalc.batch.under_class import CLASS_RESULTS, compare_under_class
from tunnelcalc.case import keys
from tunnelcalc.case.classes import needs_class, require_class
from tunnelcalc.case.model import Case
from tunnelcalc.case.units import parse_number
from tunnelcalc.errors import CaseError, Fault, SolverError
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.reading.draft import Draft, Entry, build_case, convert_text
from tunnelcalc.reading.reader import override, proper_key
from tunnelcalc.results.record import Origin, Record, record_of
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import METHODS, get_method
from tunnelcalc.studies import compare, design
from tunnelcalc.studies.analysis import analyse
from tunnelcalc.studies.choices import Goal

COMMANDS = (*METHODS, "design", "compare", "settlement")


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
    is_in_sweep: bool = False
    chooses_class: bool = False  # for a case with support classes that names none
    known_class: str | None = None  # that choice, where it was made before
    # Called with the result of `compare` as soon as its verdict is known.
    on_verdict: Callable[[Result], None] | None = field(default=None, compare=False, repr=False)

    @property
    def method(self) -> str | None:
        """The one method that the task runs, where the command line names it."""
        return self.command if self.command in METHODS else self.goal.method

    @property
    def is_slow(self) -> bool:
        """Whether every case takes seconds."""
        if self.command == "compare" or self.chooses_class:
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
            results += CLASS_RESULTS if self.chooses_class else ()
            parameters = (name for method in METHODS for name in get_method(method).parameters)
            summary = ("collapse_pressure", "total_pressure", "safety_factor", "span", "adequate", "verdict")
            return Names(tuple(dict.fromkeys(results)), tuple(dict.fromkeys(parameters)), summary)
        if self.command == "settlement":
            from tunnelcalc.solvers import settlement

            return Names(settlement.RESULTS, settlement.PARAMETERS, settlement.SUMMARY)
        if self.command == "sensitivity":
            from tunnelcalc.studies import sensitivity

            return Names(sensitivity.RESULTS, sensitivity.PARAMETERS, sensitivity.RESULTS)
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

    @property
    def changed(self) -> Draft:
        return override(self.draft, list(self.changes)) if self.changes else self.draft

    def case(self, changed: Draft | None = None) -> Case:
        """Raises CaseError."""
        if self.faults:
            raise CaseError(self.faults)
        return build_case(changed or self.changed)

    @property
    def valid_case(self) -> Case | None:
        with suppress(CaseError):
            return self.case()
        return None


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


def origin_of(run: Run, draft: Draft) -> Origin:
    varied = {key: _written(draft, key) for key in run.varied}
    return Origin(str(_written(draft, "name") or draft.name), run.file, None, varied, run.passed)


def failed(task: Task, run: Run, message: str, kind: str) -> Record:
    """The one record of a run that gave no result. `kind` is `input` or `solver`."""
    result = Result(method=task.command, status="error", message=message, warnings=run.notices)
    return record_of(result, origin_of(run, run.changed)._replace(error_kind=kind))


def _results(task: Task, case: Case) -> dict[str, Result]:
    if task.command == "settlement":
        from tunnelcalc.solvers.settlement import settlement

        if not (case.settlement and case.settlement.volume_loss is not None):
            require_class(case)  # the loss then follows from the support
        return {"settlement": settlement(case)}
    if task.command != "design":
        require_class(case)
    if task.command == "compare":
        return compare.compare(case, task.options, task.quick, task.on_verdict)
    if task.command == "design":
        # Testing the choices takes seconds a case.
        confirms = not task.is_in_sweep
        return {"design": design.design(case, task.goal, task.options, task.quick, confirms)}
    return {task.command: analyse(task.command, case, task.options)}


def _stamped(
    results: dict[str, Result], case: Case, origin: Origin, notices: tuple[Notice, ...]
) -> dict[str, Result]:
    """Each result with what it was calculated from, and the warnings on how that was read."""
    stamped, notices = {}, notices + case.notices
    for name, result in results.items():
        kind = None
        if name in METHODS and len(results) > 1:
            kind = get_method(name).dimension_for(case), get_method(name).side.value
        warnings = by_severity((*notices, *result.warnings)) if notices else result.warnings
        stamped[name] = replace(result, warnings=warnings, _origin=origin._replace(case=case, kind=kind))
    return stamped


def answer(task: Task, case: Case, origin: Origin, notices: tuple[Notice, ...] = ()) -> dict[str, Result]:
    """The results for a valid case, by method. The command's own is the last. Raises SolverError."""
    if task.command == "compare" and task.chooses_class and needs_class(case):
        case, results = compare_under_class(case, task.options, task.quick, task.on_verdict, task.known_class)
    else:
        results = _results(task, case)
    return _stamped(results, case, origin, notices)


def execute(task: Task, run: Run) -> Outcome:
    """Bad input and a failed solver become records too."""
    draft = run.changed
    try:
        case, origin = run.case(draft), origin_of(run, draft)
        try:
            results = answer(task, case, origin, run.notices)
        except SolverError as error:
            lost = Result(method=task.command, status="error", message=f"The solver gave no answer: {error}")
            results = _stamped({task.command: lost}, case, origin, run.notices)
    except CaseError as error:
        return Outcome([failed(task, run, str(error), "input")], None, {})
    in_force = (results[task.command]._origin or origin).case
    return Outcome([result.to_record() for result in results.values()], in_force, results)
