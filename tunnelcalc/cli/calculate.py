"""What a calculating command adds to the library: it reads its options, and prints."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from tunnelcalc import destination
from tunnelcalc.api.writing import Style, as_text, kind_for, write_records
from tunnelcalc.batch.plan import Plan, make_plan
from tunnelcalc.batch.record import BAD_INPUT, exit_status, message_lines
from tunnelcalc.batch.running import Running, flat, solving
from tunnelcalc.batch.task import Outcome, Task, execute
from tunnelcalc.cli import terminal
from tunnelcalc.cli.progress import Shown
from tunnelcalc.errors import CaseError
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.text.single import render
from tunnelcalc.results.record import Record, WarningEntry

MAX_ERRORS = 20  # on standard error; the rows hold them all


@dataclass(frozen=True, kw_only=True)
class Request:
    """The options that say what to read and what to write. A command has those that it declares."""

    paths: tuple[str, ...]
    settings: tuple[str, ...] = ()
    vary: tuple[str, ...] = ()
    table: str | None = None
    sheet: str | None = None
    columns: tuple[str, ...] = ()
    encoding: str | None = None
    kind: str | None = None
    output: Path | None = None
    plot: Path | None = None
    plot_results: tuple[str, ...] = ()
    pressure_unit: str = "kPa"
    jobs: int | None = None
    resume: bool = False
    scheduler: str | None = None
    export: Path | None = None
    verbose: bool = False
    other_input: str | None = None

    def plan(self) -> Plan:
        return make_plan(
            self.paths, self.settings, self.vary, self.table, self.sheet, self.columns, self.encoding
        )

    @property
    def running(self) -> Running:
        return Running(jobs=self.jobs, resume=self.resume, scheduler=self.scheduler, progress=Shown())

    def deliver(self, parts: Iterable[str]) -> None:
        if self.output:
            destination.write_text(self.output, parts)
        else:
            terminal.emit(parts)


def _check_export(task: Task, plan: Plan, path: Path) -> None:
    from tunnelcalc.api.figures import check_export

    check_export(task.command, path)
    if task.options.algorithm != "exact":
        raise CaseError("--export writes the exact block of one case. Leave out --algorithm discrete.")
    if plan.count > 1:
        raise CaseError("--export writes the result of one case. Give one case, and no sweep.")


def checked(task: Task, plan: Plan, request: Request) -> Style:
    """Refuses now whatever would otherwise fail after the solving."""
    kind = kind_for(request.output, request.kind, plan.count * task.records_per_run)
    journal = request.running.journal_of(request.output)
    if request.plot:
        from tunnelcalc.output.figures.request import check_plot, check_results

        check_plot(request.plot, task, plan)
        if request.plot_results:
            check_results(request.plot_results, task, plan)
    elif request.plot_results:
        raise CaseError("--plot-result chooses what a chart shows. Add --plot FILE.")
    if request.export:
        _check_export(task, plan, request.export)
    outputs = [request.output, request.plot, request.export, journal if plan.is_batch else None]
    destination.check_destinations(outputs, [*plan.files, request.other_input])
    if kind != "table":
        terminal.redirect_as_utf8()
    return Style(kind, request.verbose, kind == "table" and not request.output and terminal.has_colour())


def write(task: Task, plan: Plan, records: Iterable[Record], style: Style, output: Path | None) -> None:
    if output:
        write_records(task, plan, records, style, output)
    else:
        terminal.emit(as_text(task, plan, records, style))


def _draw(task: Task, outcome: Outcome, request: Request) -> None:
    if request.plot:
        from tunnelcalc.api.figures import figure_of_case
        from tunnelcalc.output.figures.drawing import save

        save(figure_of_case(outcome.results), request.plot)
    if request.export:
        from tunnelcalc.output.files.export import write_export

        write_export(outcome.results[task.command], request.export)


def _one(task: Task, plan: Plan, request: Request, style: Style) -> int:
    for line in plan.table_account():
        terminal.tell(line)
    outcome = execute(request.running.alone(task), next(plan.runs()))
    terminal.show_status("")
    record = outcome.records[-1]
    is_refused = record["status"] == "not_applicable" and not plan.is_batch
    status = max(BAD_INPUT if is_refused else 0, *map(exit_status, outcome.records))
    if record["status"] == "error" or (is_refused and task.command != "compare"):
        for line in message_lines(record):
            place = "" if record.get("error_kind") == "input" else f"{record['file'] or record['case']}: "
            refusal = f"{task.command} is not applicable. " if is_refused else ""
            terminal.tell(f"Error: {place}{refusal}{line}")
        if plan.is_batch or (style.kind in ("csv", "json") and not request.output):
            write(task, plan, outcome.records, style, request.output)
        return status
    if style.is_for_people and outcome.case and not plan.is_batch:
        request.deliver(
            [render(outcome.case, outcome.results, style.is_markdown, style.verbose, style.colour)]
        )
    else:
        write(task, plan, outcome.records, style, request.output)
    if record["status"] != "not_applicable":
        _draw(task, outcome, request)
    return status


class Tally:
    """Sees each record on its way out."""

    def __init__(self, keeps: bool = False) -> None:
        self.status, self.errors, self.rows, self.keeps = 0, 0, 0, keeps
        self.kept: list[Record] = []
        self.is_whole = False

    def over(self, records: Iterable[Record]) -> Iterator[Record]:
        for record in records:
            self.rows += 1
            if status := exit_status(record):
                self.status, self.errors = max(self.status, status), self.errors + 1
                place = "" if status == BAD_INPUT else f"row {self.rows}: "
                for line in message_lines(record) if self.errors <= MAX_ERRORS else ():
                    terminal.tell(f"Error: {place}{line}")
            if self.keeps:
                brief: list[WarningEntry] = [
                    {**warning, "message": ""}
                    for warning in record["warnings"]
                    if warning["severity"] != "note"
                ]
                self.kept.append({**record, "warnings": brief, "units": {}, "assumed": {}})
            yield record
        self.is_whole = True
        if self.errors > MAX_ERRORS:
            terminal.tell(
                f"Error: {self.errors - MAX_ERRORS:,} more rows failed. The output has their messages."
            )


def _many(task: Task, plan: Plan, request: Request, style: Style) -> int:
    tally = Tally(keeps=bool(request.plot))
    with solving(task, plan, request.running, request.output) as runs:
        write(task, plan, tally.over(flat(runs)), style, request.output)
    if request.plot and tally.is_whole:
        from tunnelcalc.output.figures.drawing import draw_runs, save

        save(draw_runs(task, plan, tally.kept, request.plot_results), request.plot)
    return tally.status


def calculate(task: Task, request: Request) -> int:
    """Returns the exit status."""
    plan = request.plan()
    is_one = plan.count == 1 and (request.plot or request.export or not (plan.is_batch or request.scheduler))
    with pressure_unit.showing(request.pressure_unit):
        return (_one if is_one else _many)(task, plan, request, checked(task, plan, request))


def write_report(task: Task, request: Request, sensitivity: bool) -> int:
    """Returns the exit status."""
    from tunnelcalc.api.reports import Report

    assert request.output is not None
    tally = Tally()
    with pressure_unit.showing(request.pressure_unit):
        records = Report(task, request.plan(), request.output, request.running, sensitivity).write()
    list(tally.over(records))
    return tally.status
