"""The calculation report: of one case, of several, or of a drive."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from tunnelcalc import destination, extras
from tunnelcalc.api.figures import in_unit
from tunnelcalc.api.keywords import FilePath, MeshOptions, as_path, make_task
from tunnelcalc.api.sensitivities import Sensitivity, sensitivity_of
from tunnelcalc.api.sweeps import Cases, Runs, collected, plan_of
from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.running import Running, flat, solving
from tunnelcalc.batch.task import Run, Task, execute
from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.reading.draft import Entry
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.record import Record

if TYPE_CHECKING:
    from tunnelcalc.output.report.calculation import Calculation
    from tunnelcalc.output.report.document import Document

KINDS = {".html": "html", ".htm": "html", ".pdf": "pdf"}
MAX_SECTIONS = 2000  # a row each is some 80 pages


@dataclass(frozen=True)
class Report:
    """A report to write. It is checked when it is made, so that nothing is refused after the solving."""

    task: Task
    plan: Plan
    output: Path
    running: Running
    has_sensitivity: bool = False

    def __post_init__(self) -> None:
        plan, running = self.plan, self.running
        if destination.kind_of(self.output, "-o", KINDS) == "pdf":
            extras.require("pdf", "A report as a PDF")
        extras.require("plot", "`report`")
        if plan.table and len(plan.bases) > 1:
            raise CaseError("a report with --table is of one drive. Name one case.")
        if plan.table and plan.count > MAX_SECTIONS:
            raise CaseError(
                f"a report holds at most {MAX_SECTIONS:,} sections. Split the table, or use "
                "`compare` with -o FILE.xlsx."
            )
        if not plan.table and (running.resume or running.scheduler):
            raise CaseError("--resume and --scheduler are for the sections of a drive. Add --table FILE.")
        journal = running.journal_of(self.output) if plan.table else None
        destination.check_destinations([self.output, journal], plan.files)

    def write(self) -> list[Record]:
        """Returns the records. Where no case can be calculated, nothing is written."""
        return self._of_drive() if self.plan.table else self._of_cases()

    def _worked(self, run: Run, known_class: str | None = None) -> tuple[list[Record], "Calculation | None"]:
        """All that the report shows of one section."""
        from tunnelcalc.output.report.calculation import Calculation

        task = replace(self.task, chooses_class=True, known_class=known_class)
        task = self.running.alone(task, is_watched=self.plan.count == 1)
        records, case, results = execute(task, run)
        if case is None:
            return records, None
        design = None
        if chosen := results["compare"].get(Q.support_class):  # the class is the design
            run = run._replace(changes=(*run.changes, ("support_class", Entry(chosen, "design"))))
        elif case.factors.safety_factor is not None and not task.options.verdict_only:
            design = execute(replace(task, command="design"), run).results.get("design")
        study = self._sensitivity(run) if self.has_sensitivity else None
        return records, Calculation(case, results, design, sensitivity=study)

    def _sensitivity(self, run: Run) -> Sensitivity | None:
        """A section with no answer to move must not cost the whole report."""
        try:
            return sensitivity_of(Task("sensitivity"), run, {}, self.running)
        except (CaseError, SolverError) as error:
            self.running.progress.warn(f"The report has no sensitivity for this section: {error}")
            return None

    def _of_cases(self) -> list[Record]:
        from tunnelcalc.output.report.cases import ReportedCase, report_of_cases

        solved, cases = [], []
        for run in self.running.progress.over(self.plan.runs(), 0, self.plan.count):
            records, calculation = self._worked(run)
            solved.append(records)
            cases.append(ReportedCase(run, records[-1], calculation))
        if any(case.calculation for case in cases):
            self._save(report_of_cases(cases, self.plan.settings))
        return list(flat(solved))

    def _of_drive(self) -> list[Record]:
        """Each section is solved as far as its verdict. Those that govern are then solved in full."""
        from tunnelcalc.output.drive import Drive, value_in
        from tunnelcalc.output.report.drive import governing, report_of_drive

        brief = replace(self.task, chooses_class=True, options=replace(self.task.options, verdict_only=True))
        with solving(brief, self.plan, self.running, self.output) as runs:
            solved, drive, worked = list(runs), Drive(self.task, self.plan), {}
            stations = list(drive.stations(flat(solved)))
            reasons = governing(stations)
            for row, run in enumerate(self.plan.runs(), start=1):
                if row in reasons:
                    self.running.progress.tell(f"Section {stations[row - 1].name} governs. Working it out.")
                    records, calculation = self._worked(run, value_in(solved[row - 1][-1], Q.support_class))
                    if calculation:
                        worked[row], solved[row - 1] = calculation, records
            stations = list(drive.stations(flat(solved)))
            if any(station.case for station in stations):
                self._save(report_of_drive(drive, stations, reasons, worked))
        return list(flat(solved))

    def _save(self, document: "Document") -> None:
        if KINDS[self.output.suffix.lower()] == "pdf":
            from tunnelcalc.output.report.pdf import render_pdf as render
        else:
            from tunnelcalc.output.report.html import render_html as render
        content = render(document)
        with destination.replacing(self.output) as file:
            file.write(content)
        self.running.progress.tell(f"Wrote {self.output}.")


def report(
    case: Cases,
    path: FilePath,
    *,
    table: FilePath | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    encoding: str | None = None,
    quick: bool = False,
    verdict_only: bool = False,
    sensitivity: bool = False,
    pressure_unit: str = "kPa",
    jobs: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    **options: Unpack[MeshOptions],
) -> Runs:
    """Write a calculation report. It needs the extra `plot`, and `pdf` for a PDF.

    Args:
        case: A `Case`, the path of a case file or of a folder, or a list of these.
        path: The .html or .pdf file to write.
        table: The sections of a drive: a CSV, TSV or xlsx file.
        sheet: The sheet of an xlsx table.
        columns: For a header of the table, the key that it holds. None passes the column through.
        encoding: Of files that are not Unicode, such as "gbk". The default is to detect it.
        quick: Leave out `bounds`. Nothing is then proven to stand.
        verdict_only: Stop each case at its verdict, and leave out the design.
        sensitivity: Add which inputs matter most, by a quick method.
        pressure_unit: "kPa" or "bar".
        jobs: How many cores to use. The default is all.
        scheduler: The address of a Dask cluster, for the sections of a drive.
        resume: Solve only the sections that an earlier call did not finish.
        **options: Those of `bounds`.

    Returns:
        The records of `compare` behind the report.

    Raises:
        CaseError: An input is wrong, or the file cannot be written.
    """
    task = make_task("compare", {"quick": quick, "verdict_only": verdict_only, **options})
    plan, running = (
        plan_of(case, table, sheet, columns, encoding),
        Running(jobs=jobs, resume=resume, scheduler=scheduler),
    )
    with in_unit(pressure_unit):
        return collected(
            replace(task, chooses_class=True),
            plan,
            Report(task, plan, as_path(path, "path"), running, sensitivity).write(),
        )
