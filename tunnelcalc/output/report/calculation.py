"""The pages of one section for the person who checks: the methods, their working, and the design."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.output.figures.tornado import draw_tornado
from tunnelcalc.output.report import document as doc
from tunnelcalc.output.report.document import Block
from tunnelcalc.output.report.front import front_blocks, notice_list
from tunnelcalc.output.report.parts import (
    for_client,
    message,
    picture,
    result_picture,
    sheet_blocks,
    values_table,
)
from tunnelcalc.output.report.spalling import SEE_THE_SLAB, slab_blocks
from tunnelcalc.output.text import content, method_rows, sensitivity
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers import settlement
from tunnelcalc.solvers.registry import METHODS, get_method
from tunnelcalc.studies.refutation import deciding_slab
from tunnelcalc.studies.sensitivity import Sensitivity
from tunnelcalc.working.contents import case_sheets, method_sheets
from tunnelcalc.working.settlement import settlement_sheets

READING_THE_WORKING = (
    "Each line can be redone from its printed numbers, to the last digit or to 0.1%. Results are bold, and "
    "rounded to the safe side. A symbol holds within its own table. Angles are in degrees, and "
    "pressures in kPa. A method's pressure is for F = 1, and not for the required safety factor."
)


class Calculation(NamedTuple):
    case: Case
    results: Mapping[str, Result]  # by method, and `compare`
    design: Result | None = None
    sensitivity: Sensitivity | None = None

    @property
    def answers(self) -> dict[str, Result]:
        return {
            name: result
            for name, result in self.results.items()
            if name in METHODS and content.has_answer(result)
        }


class _Notices(NamedTuple):
    """Each warning once, in the place where it matters."""

    front: list[Notice]  # those on the case, on its proof, or against its support
    on_other_methods: list[Notice]  # cautions on numbers that the verdict does not rest on
    standing: dict[str, list[Notice]]  # the notes, by method


def _sorted_notices(calculation: Calculation) -> _Notices:
    """Only the verdict's own checks are failures. Another method's is a doubt, or is overruled."""
    answers, is_proven = calculation.answers, content.is_adequate(calculation.results)
    own = (*calculation.results["compare"].warnings, *input_notices(calculation.case))
    givers: dict[Notice, list[str]] = {}
    for name in sorted(answers, key=lambda name: not get_method(name).is_bracket):
        for notice in answers[name].warnings:
            if notice not in own:
                givers.setdefault(notice, []).append(name)
    found = _Notices(list(by_severity(own)), [], {})
    for notice in by_severity(givers):
        first, *others = names = givers[notice]
        if notice.severity == "note":
            also = f" This holds for {_listed(others)} too." if others else ""
            found.standing.setdefault(first, []).append(replace(notice, message=notice.message + also))
        else:
            is_failure = notice.severity == "fail"
            is_weighty = not is_proven if is_failure else calculation.results["compare"].decided_by in names
            overruled = ", which the proof overrules" if is_failure and is_proven else ""
            caution = Notice(notice.code, f"{_listed(names)}{overruled}: {notice.message}", "caution")
            (found.front if is_weighty else found.on_other_methods).append(caution)
    return found


def _listed(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _comparison(calculation: Calculation, level: int) -> Iterator[Block]:
    case, results = calculation.case, calculation.results
    yield doc.heading(level, f"The methods side by side{content.design_values(case)}")
    methods = method_rows.method_table(case, results)
    rows = (doc.row(doc.code(name), *cells) for name, *cells in methods.rows)
    widths = (2.3, *[3.6] * len(methods.numbers), 10)
    yield doc.table("comparison", methods.headers, rows, widths, methods.numbers)
    caption = "The total pressure that each method needs, with no safety factor."
    if content.is_told_in_factors(case, results.values()):
        caption = "The safety factor by each method."
    yield result_picture(case, results, caption)


def _method(case: Case, result: Result, notes: list[Notice], level: int) -> Iterator[Block]:
    name, method = result.method, get_method(result.method)
    yield doc.heading(level, f"{name}: {method.title}")
    kind = f"{content.kind(case, result)} ({method.source}). "
    yield doc.Paragraph([*doc.bold(kind), *doc.plain(f"Assumptions: {method.assumptions}")], leads_in=True)
    if headline := content.headline(case, result):
        yield doc.Paragraph(message(headline), "answer")
    if notes:
        yield doc.Bullets([message(notice.message) for notice in notes], "quiet")
    lines = [*content.named_lines(result, case).values()]
    lines += [line._replace(remark="") for line in content.parameter_lines(result)]
    if lines:
        yield values_table("results", f"Result of {name}", lines)
    caption = f"The figure of `{name}`: {method.title}."
    if method.is_bracket:
        caption += " Any shading is where the ground would yield first. The checks say whether it does."
    yield result_picture(case, {name: result}, caption)
    for sheet in method_sheets(case, result):
        yield from sheet_blocks(sheet, level + 1)


def _design(case: Case, design: Result, said: set[Notice], level: int) -> Iterator[Block]:
    yield doc.heading(level, "The design's choices")
    if not content.has_answer(design):
        yield doc.Paragraph(message(f"`design` gives no answer. {design.message}"))
        return
    aim = (
        f"For a safety factor of {design.get(Q.target_safety_factor):g}, by `{design.get(Q.design_method)}`. "
        "Each choice changes one input, and leaves the others as the case has them."
    )
    yield doc.Paragraph(message(aim), leads_in=True)
    if lines := [*content.named_lines(design, case).values()]:
        yield values_table("design", "Choice", lines)
    headline = content.headline(case, design) or ""
    for text in filter(None, (headline, *content.notes(design))):
        yield doc.Paragraph(message(for_client(text)))
    new = [n for n in design.warnings if n not in said and n.severity != "note" and n.message not in headline]
    yield from notice_list("Cautions on the design", new, "plain", level + 1)


def _settlement(case: Case, result: Result, said: set[Notice], level: int) -> Iterator[Block]:
    yield doc.heading(level, "Settlement")
    source = f"A Gaussian trough ({settlement.SOURCE}; all at second hand)."
    notes = (notice.message for notice in result.warnings if notice not in said)
    yield doc.Paragraph(message(" ".join((source, *notes))), leads_in=True)
    yield values_table("settlement", "Result", [*content.named_lines(result, case).values()])
    yield result_picture(case, {"settlement": result}, "The trough across the tunnel.")
    for sheet in settlement_sheets(case, result):
        yield from sheet_blocks(sheet, level + 1)


def _sensitivity(study: Sensitivity, said: set[Notice], level: int) -> Iterator[Block]:
    yield doc.heading(level, "Sensitivity")
    aim = f"{sensitivity.summary(study)} Each input moves by its step, and the others stay as they are."
    yield doc.Paragraph(message(aim), leads_in=True)
    rows = (doc.row(*cells) for cells in sensitivity.rows(study))
    yield doc.table(
        "sensitivity", sensitivity.HEADERS, rows, (6.5, 2.6, 2, 2.6, 2.6, 1.7, 2), sensitivity.NUMBERS
    )
    yield picture(draw_tornado("", study), "The inputs, ranked by their effect.")
    new = [notice for notice in study.warnings if notice not in said and notice.severity != "note"]
    yield from notice_list("Cautions on the sensitivity", new, "plain", level + 1)


def section_blocks(calculation: Calculation, level: int, said: set[Notice]) -> Iterator[Block]:
    """From the verdict to the inputs. `said` holds the notes of earlier sections, and gains this one's."""
    case, results, design = calculation.case, calculation.results, calculation.design
    known = {notice for result in results.values() for notice in result.warnings}
    front, cautions, notes = _sorted_notices(calculation)
    settled, study = settlement.settlement(case) if case.settlement else None, calculation.sensitivity
    slab = deciding_slab(case, results["compare"])
    more: list[Block] = [doc.Paragraph(message(SEE_THE_SLAB))] if slab else []
    if settled:
        text = f"Settlement: {content.settlement_sentence(case, settled)} It is no part of the verdict."
        more.append(
            doc.Paragraph(message(text), "caution" if content.settles_too_much(case, settled) else "plain")
        )
    if study:
        more.append(doc.Paragraph(message(f"Sensitivity: {sensitivity.summary(study)}")))
    yield from front_blocks(case, results, front, level, more)
    yield from _comparison(calculation, level)
    yield from notice_list("Cautions on the other methods", cautions, "plain", level + 1)
    if settled and content.has_answer(settled):
        yield from _settlement(case, settled, known, level)
    if study:
        yield from _sensitivity(study, known, level)
    yield doc.heading(level, "Working: the ground and the support")
    yield doc.Paragraph(doc.plain(READING_THE_WORKING), "quiet", leads_in=True)
    for sheet in case_sheets(case):
        yield from sheet_blocks(sheet, level + 1)
    if slab:
        yield from slab_blocks(case, slab, level)
    for name, result in calculation.answers.items():
        new = [note for note in notes.get(name, []) if note not in said]
        said.update(new)
        yield from _method(case, result, new, level)
    if reasons := method_rows.left_out(results):
        yield doc.heading(level, "The methods that give no answer")
        yield doc.Bullets([message(reason) for reason in reasons], "quiet")
    if design:
        yield from _design(case, design, known, level)
    yield doc.heading(level, "Inputs and defaults")
    yield values_table("inputs", "Input", content.input_lines(case, results))
