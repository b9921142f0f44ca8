"""What the pages of a report share: messages, figures, tables of values, and sheets of working."""

import re
from collections.abc import Iterator, Mapping, Sequence

from matplotlib.figure import Figure

from tunnelcalc.batch.task import COMMANDS
from tunnelcalc.case.model import Case
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.drawing import draw_case
from tunnelcalc.output.report import document as doc
from tunnelcalc.output.report.document import Block, Span
from tunnelcalc.output.text.content import ValueLine
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.registry import METHODS
from tunnelcalc.working.formula import CONSTANTS, FUNCTIONS, NAME
from tunnelcalc.working.sheet import WorkedLine, WorkingSheet

ONE_LINE, LINE_BREAK = 56, "\n"  # characters of an equation and its numbers that share a line


def message(text: str) -> list[Span]:
    return doc.prose(text, (*METHODS, *COMMANDS, "report"))


def for_client(text: str) -> str:
    """Without the sentences that name an option: the reader of a first page does not run the program."""
    sentences = re.split(r"(?<=\.) (?=[A-Z`])", text)
    return (
        " ".join(sentence for sentence in sentences if not re.search(r"(?<![\w-])--[a-z]", sentence)) or text
    )


def picture(figure: Figure, caption: str, has_heading_room: bool = True) -> Block:
    return doc.Picture(page.to_bytes(figure, "svg", has_heading_room).decode(), message(caption))


def result_picture(case: Case, results: Mapping[str, Result], caption: str) -> Block:
    return picture(draw_case("", case, results), caption)


def values_table(role: str, what: str, lines: Sequence[ValueLine]) -> Block:
    rows = (doc.row(line.label, line.value, doc.unit_text(line.unit), line.remark) for line in lines)
    return doc.table(role, (what, "Value", "Unit", ""), rows, (11, 4, 1.6, 3.4), [1])


def equation(text: str, is_prose: bool = False) -> list[Span]:
    """Symbols in italics, with their indices lowered. In prose, only those with an index are known."""
    spans, done = [], 0
    for found in NAME.finditer(text):
        letter, _, index = found[0].partition("_")
        if found[0] in FUNCTIONS | CONSTANTS or (is_prose and not index):
            continue
        spans += [Span(text[done : found.start()]), Span(letter.replace("'", "′"), "symbol")]
        spans.append(Span(index, "index"))
        done = found.end()
    return [span for span in (*spans, Span(text[done:])) if span.text]


def _worked_row(line: WorkedLine) -> doc.TableRow:
    label, worked = doc.plain(line.label), equation(line.symbol)
    if line.formula:
        worked += [Span(" = "), *equation(line.formula)]
    if line.numbers:
        is_short = len(line.formula) + len(line.numbers) <= ONE_LINE
        worked.append(Span(f"{' ' if is_short else LINE_BREAK}= {line.numbers}"))
    if not line.is_consistent:
        label += doc.bold(" This equation does not give the program's value. Do not rely on it.")
    tone: doc.Tone = "fail" if not line.is_consistent else "answer" if line.is_answer else "plain"
    return doc.row(label, worked, line.value.replace("-", "−"), doc.unit_text(line.unit), tone=tone)


def sheet_blocks(sheet: WorkingSheet, level: int) -> Iterator[Block]:
    yield doc.heading(level, sheet.title)
    if sheet.note:
        yield doc.Paragraph(equation(sheet.note, is_prose=True), "quiet", leads_in=True)
    rows = map(_worked_row, sheet.lines())
    yield doc.table("working", ("Quantity", "Equation", "Value", "Unit"), rows, (7.1, 9.8, 1.7, 1.4), [2])
