"""Many runs: a command over cases, the rows of a table, and a grid of values."""

import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from tunnelcalc import destination
from tunnelcalc.api.keywords import CaseOrPath, FilePath, as_path, make_task
from tunnelcalc.api.single import checked_case
from tunnelcalc.api.writing import Style, kind_for, write_records
from tunnelcalc.batch.plan import Plan, make_plan
from tunnelcalc.batch.record import BAD_INPUT, exit_status
from tunnelcalc.batch.running import Running, flat, solving
from tunnelcalc.batch.task import Task
from tunnelcalc.case.validation import plain
from tunnelcalc.errors import CaseError
from tunnelcalc.output.columns import all_columns, summary_columns
from tunnelcalc.output.files.data import flat_value
from tunnelcalc.results import notebook
from tunnelcalc.results.record import Record

MOST_SHOWN = 60  # records, in a notebook
Cases = CaseOrPath | Sequence[CaseOrPath]


@dataclass(frozen=True, repr=False)
class Runs:
    """The records of a sweep, in the order of its runs. `len`, an index and a loop all see the records."""

    _task: Task
    _plan: Plan
    _records: Sequence[Record]

    def to_records(self) -> list[Record]:
        """The objects that `--format json` writes. A run of `compare` has one for each method too."""
        return list(self._records)

    def to_dataframe(self) -> Any:
        """A pandas DataFrame with the columns of the CSV, and a row for each record."""
        try:
            import pandas
        except ImportError:
            raise CaseError("to_dataframe needs pandas. Install it with: pip install pandas") from None
        columns = all_columns(self._task, self._plan)
        rows = [[flat_value(column, record) for column in columns] for record in self]
        return pandas.DataFrame(rows, columns=[column.header for column in columns])

    def save(self, path: FilePath) -> None:
        """Write the records as `-o` does: .csv, .json, .xlsx, .md or .txt."""
        output = as_path(path, "path")
        style = Style(kind_for(output, None, len(self)))
        destination.check_destinations([output], self._plan.files)
        write_records(self._task, self._plan, self, style, output)

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Record]:
        return iter(self._records)

    def __getitem__(self, index: int) -> Record:
        return self._records[index]

    def __repr__(self) -> str:
        return f"<Runs: {self._plan.count:,} of {self._task.command}>"

    def _repr_html_(self) -> str:
        columns, shown = summary_columns(self._task, self._plan), self._records[:MOST_SHOWN]
        rows = (
            [
                *(notebook.cell(column.name, column.value(record)) for column in columns),
                (record["message"] or "") if record["status"] != "ok" else "",
                ", ".join(w["code"] for w in record["warnings"] if w["severity"] != "note"),
            ]
            for record in shown
        )
        rest = f"The first {len(shown)} of {len(self):,} records." if len(shown) < len(self) else ""
        headers = [*(column.titled for column in columns), "message", "warnings"]
        return notebook.table(headers, rows) + notebook.paragraph(rest)


def _variation(key: str, values: object) -> str:
    """As `--vary` writes it."""
    if not isinstance(values, str):
        items = map(plain, values) if isinstance(values, Iterable) else [plain(values)]
        values = ";".join("" if item is None else str(item) for item in items)
    return f"{key}={values}"


def plan_of(
    case: Cases,
    table: FilePath | None,
    sheet: str | None,
    columns: Mapping[str, str | None] | None,
    encoding: str | None,
    vary: Mapping[str, object] | None = None,
) -> Plan:
    for name, given in (("vary", vary), ("columns", columns)):
        if not isinstance(given, Mapping | None):
            raise CaseError(f"{name} should be a dict, not {given!r:.40}.")
    cases: Sequence[Any] = case if isinstance(case, list | tuple) else [case]
    return make_plan(
        [os.fspath(c) if isinstance(c, str | os.PathLike) else checked_case(c) for c in cases],
        vary=[_variation(key, values) for key, values in (vary or {}).items()],
        table=None if table is None else str(as_path(table, "table")),
        worksheet=sheet,
        columns=[f"{header}={key or ''}" for header, key in (columns or {}).items()],
        encoding=encoding,
    )


def collected(task: Task, plan: Plan, records: Sequence[Record]) -> Runs:
    """A script has no standard error to read, so a run with no answer is raised or warned of."""
    if errors := [record for record in records if exit_status(record)]:
        if len(errors) == len(records) and exit_status(errors[0]) == BAD_INPUT:
            raise CaseError(errors[0]["message"] or "")
        count = f"{len(errors):,} of {len(records):,} records"
        warnings.warn(f"{count} have the status error. The first: {errors[0]['message']}", stacklevel=3)
    return Runs(task, plan, records)


def sweep(
    command: str,
    case: Cases,
    *,
    table: FilePath | None = None,
    vary: Mapping[str, Iterable[object] | str] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    output: FilePath | None = None,
    resume: bool = False,
    **options: Any,
) -> Runs:
    """Run a command over the rows of a table, a grid of values, or both.

    It works in a notebook, and in a script with no main guard. A run that has no answer becomes a record
    with the status `error`, and Python warns of it.

    Args:
        command: A method, such as "wedge"; or "compare", "design" or "settlement".
        case: A `Case`, the path of a case file or of a folder, or a list of these.
        table: A CSV, TSV or xlsx file. Each row is a run, and its columns override the case.
        vary: For each key, a list of values, or text as `--vary` takes it: "0:3:0.5". Several keys make
            a grid.
        sheet: The sheet of an xlsx table.
        columns: For a header of the table, the key that it holds. None passes the column through.
        encoding: Of files that are not Unicode, such as "gbk". The default is to detect it.
        jobs: How many processes to use. The default is all cores, when that is worth it.
        scheduler: The address of a Dask cluster to run on.
        output: A file to write the records to. Each finished run is kept beside it until it is whole.
        resume: Do only the runs that an earlier call with this `output` did not finish.
        **options: The command's own, such as `quick`, `dimension`, `method` or `safety_factor`.

    Raises:
        CaseError: An option or the table is wrong, or no run has a valid case.
    """
    task, running = (
        make_task(command, options, encoding),
        Running(jobs=jobs, resume=resume, scheduler=scheduler),
    )
    if task.command == "sensitivity":
        raise CaseError("`sensitivity` is of one case, and has no sweep. Call tunnelcalc.sensitivity.")
    plan = plan_of(case, table, sheet, columns, encoding, vary)
    path = None if output is None else as_path(output, "output")
    style = Style(kind_for(path, None, plan.count * task.records_per_run))
    destination.check_destinations([path, running.journal_of(path)], [*plan.files, options.get("umbrellas")])
    with solving(task, plan, running, path) as solved:
        runs = collected(task, plan, list(flat(solved)))
        if path:
            write_records(task, plan, runs, style, path)
    return runs
