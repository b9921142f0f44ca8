"""The report of one case, or of several after their summary."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tunnelcalc import __version__
from tunnelcalc.batch.task import Run
from tunnelcalc.case.model import Project
from tunnelcalc.output.report import document as doc
from tunnelcalc.output.report.calculation import Calculation, section_blocks
from tunnelcalc.output.report.document import Block, Document
from tunnelcalc.output.report.front import VERDICT_TONES, conclusion, project_table, verdict_box
from tunnelcalc.output.report.parts import message
from tunnelcalc.output.report.record import record_blocks, reference_blocks
from tunnelcalc.output.text import words
from tunnelcalc.results.record import Record
from tunnelcalc.studies.verdict import OPENINGS

SUBJECT = "Face stability"


class ReportedCase(NamedTuple):
    run: Run
    record: Record  # of `compare`
    calculation: Calculation | None  # None for a case that could not be read


def document(name: str, project: Project, blocks: Sequence[Block]) -> Document:
    marks = (project.number, project.revision and f"revision {project.revision}", f"tunnelcalc {__version__}")
    return Document(
        words.one_line(f"{SUBJECT}: {name}"), words.one_line(", ".join(filter(None, marks))), blocks
    )


def _summary(cases: Sequence[ReportedCase]) -> Iterator[Block]:
    yield doc.heading(1, f"{SUBJECT}: {len(cases)} cases")
    rows = []
    for number, (_, record, calculation) in enumerate(cases, start=1):
        verdict = record["results"].get("verdict")
        said = conclusion(calculation.results["compare"]) if calculation else record["message"] or ""
        rows.append(
            doc.row(
                record["case"],
                opening := OPENINGS.get(str(verdict), "Error"),
                message(said.removeprefix(f"{opening}. ")),
                tone="plain" if verdict == "adequate" else VERDICT_TONES.get(verdict, "fail"),
                link=f"case-{number}",
            )
        )
    yield doc.table("summary", ("Case", "Verdict", "Conclusion"), rows, (4, 2.4, 14))


def _case(reported: ReportedCase, anchor: str, settings: Sequence[str]) -> Iterator[Block]:
    run, record, calculation = reported
    yield doc.heading(1, f"{SUBJECT}: {record['case']}", anchor)
    if calculation is None:
        yield verdict_box(f"This case could not be calculated.\n{record['message']}", None)
    else:
        yield project_table(calculation.case.project)
        if calculation.case.description:
            yield doc.Paragraph(doc.plain(calculation.case.description))
        yield from section_blocks(calculation, 2, set())
        yield from reference_blocks([calculation])
    yield from record_blocks(run, settings)


def report_of_cases(cases: Sequence[ReportedCase], settings: Sequence[str]) -> Document:
    blocks = list(_summary(cases)) if len(cases) > 1 else []
    for number, reported in enumerate(cases, start=1):
        blocks += _case(reported, f"case-{number}", settings)
    projects = {reported.calculation.case.project for reported in cases if reported.calculation}
    name = cases[0].record["case"] if len(cases) == 1 else f"{len(cases)} cases"
    return document(name, projects.pop() if len(projects) == 1 else Project(), blocks)
