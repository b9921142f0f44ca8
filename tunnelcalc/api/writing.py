"""Records as a file or as text, in each format."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from tunnelcalc import destination, extras
from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.task import Task
from tunnelcalc.errors import CaseError
from tunnelcalc.output.columns import all_columns, summary_columns
from tunnelcalc.output.files import data
from tunnelcalc.output.text.rows import render_rows
from tunnelcalc.results.record import Record

if TYPE_CHECKING:
    from tunnelcalc.output.drive import Drive

KINDS = {
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".markdown": "markdown",
    ".txt": "table",
    ".xlsx": "xlsx",
}


class Style(NamedTuple):
    kind: str = "table"
    verbose: bool = False
    colour: bool = False

    @property
    def is_markdown(self) -> bool:
        return self.kind == "markdown"

    @property
    def is_for_people(self) -> bool:
        return self.kind in ("table", "markdown")


def kind_for(output: Path | None, asked: str | None, rows: int) -> str:
    """The format of an output. Refuses now what would otherwise fail after the solving."""
    kind = asked or "table"
    if output and (not asked or output.suffix.lower() == ".xlsx"):
        kind = destination.kind_of(output, "-o", KINDS)
    if output and output.suffix.lower() in (".yaml", ".yml"):
        raise CaseError(f"-o {output} is named like a case. Use one of: {', '.join(KINDS)}.")
    if kind == "xlsx":
        extras.require("excel", "Writing xlsx")
        if rows > data.MAX_XLSX_ROWS:
            raise CaseError(f"a worksheet holds at most {data.MAX_XLSX_ROWS:,} rows. Write CSV instead.")
    return kind


def _drive(task: Task, plan: Plan) -> "Drive | None":
    if not plan.table:
        return None
    from tunnelcalc.output.drive import Drive, is_drive

    return Drive(task, plan) if is_drive(task, plan) else None


def as_text(task: Task, plan: Plan, records: Iterable[Record], style: Style) -> Iterator[str]:
    """In parts, as the records come."""
    if style.kind == "json":
        return data.render_json(records)
    if style.kind == "csv":
        return data.render_csv(records, all_columns(task, plan))
    if drive := _drive(task, plan):
        from tunnelcalc.output.text.drive import render_drive

        return render_drive(drive, records, style.is_markdown, style.verbose, style.colour)
    return render_rows(records, summary_columns(task, plan), style.is_markdown, style.verbose, style.colour)


def write_records(task: Task, plan: Plan, records: Iterable[Record], style: Style, path: Path) -> None:
    if style.kind != "xlsx":
        destination.write_text(path, as_text(task, plan, records, style))
        return
    from tunnelcalc.output.files.workbook import write_xlsx

    with destination.replacing(path) as file:
        write_xlsx(records, all_columns(task, plan), plan, file, _drive(task, plan))
