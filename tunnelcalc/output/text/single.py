"""One case for a person to read: the answer first, then what bears on it, and the rest only when asked."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from enum import IntEnum

from tunnelcalc.case.classes import with_class
from tunnelcalc.case.model import Case
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.ground.checks import Check
from tunnelcalc.notices import Notice
from tunnelcalc.output.layers import SUPPORTS
from tunnelcalc.output.text import check_rows, content, method_rows, words
from tunnelcalc.output.text.layout import RED, VERDICT_COLOURS, Layout
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.registry import METHODS, get_method
from tunnelcalc.studies.adequacy import NO_FACTOR
from tunnelcalc.studies.verdict import OPENINGS

MAX_LINES = 28
_WORKINGS = ("elements", "residual", "gap_met", "earth_force", "window_earth_pressure")  # only when asked
_SUPPORTS = (
    "free_span.",
    "umbrella.",
    "support.",
    "drains.",
    "settlement.",
)  # a default in these can decide an answer


def _brief_remark(check: Check) -> str:
    """The roof's limit can be far longer than a round that stands, so it is never shown bare."""
    if check.name == "roof" and check.passed:
        return check_rows.ROOF_REMARK
    return f"at {check.level}" if check.level else ""


class Detail(IntEnum):
    """How much is said. The short form is the fullest of the first four that fits."""

    ANSWER = 0  # only the method that decides
    METHODS = 1  # every method that answers
    CHECKS = 2  # a row for each check that passes
    NOTES = 3  # the warnings that bear less on the answer
    ALL = 4


def verdict_text(result: Result, colour: bool = False, is_markdown: bool = False) -> str:
    """A study's own sentence, with its opening in capitals."""
    layout, verdict, text = Layout(is_markdown, colour), result.get(Q.verdict), result.message or ""
    if not (opening := OPENINGS.get(verdict or "")) or not text.startswith(opening):
        return layout.paragraph(text)
    text = layout.paragraph(opening.upper() + text.removeprefix(opening))
    return layout.paint(text, rf"\A{opening.upper()}", VERDICT_COLOURS[verdict])


class _Page:
    def __init__(self, layout: Layout, case: Case, results: Mapping[str, Result], more: str) -> None:
        self.layout, self.case, self.results, self.more = layout, case, results, more
        self.command, self.own = list(results.items())[-1]
        self.is_comparison = self.command == "compare"
        decider = results.get(self.own.decided_by or "")
        self.decider = decider if decider and content.has_answer(decider) else None
        self.headline = content.headline(case, self.own)
        said = self.headline or ""
        self.warnings = [w for w in content.merged_warnings(results) if w.message not in said]

    def _values(self, lines: Sequence[content.ValueLine], what: str) -> str:
        if self.layout.is_markdown:
            return self.layout.table(lines, (what, "Value", "Unit", "Remark"), [1])
        return self.layout.table([(a, f"{b} {unit}".strip(), remark) for a, b, unit, remark in lines], (), [])

    def _section(self, heading: str, lines: Sequence[content.ValueLine], what: str) -> str:
        body = self._values(lines, what)
        return self.layout.section(heading, body if self.layout.is_markdown else textwrap.indent(body, "  "))

    def _notices(self, notices: Sequence[Notice]) -> str:
        gap = "\n\n" if self.layout.is_markdown else "\n"
        open_ones = [check.notice for check in self.own.checks if check.outcome == "not_proven"]
        said = (
            ("Not proven: " if n in open_ones else words.SEVERITIES[n.severity]) + n.message for n in notices
        )
        return self.layout.with_failures(gap.join(self.layout.paragraph(text, "  ") for text in said))

    def _opening(self) -> Iterator[str]:
        layout, case = self.layout, self.case
        subject = "" if self.is_comparison else f": {content.title(self.command)}"
        in_class = f", support class {case.support_class}" if case.support_class else ""
        yield layout.title(f"{case.name or 'Case'}{subject}{in_class}{content.design_values(case)}")
        failures = self._notices([notice for notice in self.warnings if notice.severity == "fail"])
        if self.is_comparison:
            yield from (verdict_text(self.own, layout.has_colour, layout.is_markdown), failures)
        else:
            headline = layout.paragraph(self.headline or "")
            yield from (failures, layout.paint(headline, r"\A(UNSTABLE|NEEDS A FACE FORCE)", RED))

    def _checks(self, detail: Detail) -> str:
        checks = check_rows.shown_checks(self.case, self.own.checks)
        in_brief = [c.name for c in checks[1:] if c.passed and detail < Detail.CHECKS]
        if not (shown := [check for check in checks if check.name not in in_brief]):
            return ""
        headers, rows = check_rows.CHECKS, list(map(check_rows.check_cells, shown))
        if detail is not Detail.ALL:
            headers = (*headers[:-1], "")
            rows = [[*row[:-1], _brief_remark(check)] for row, check in zip(rows, shown, strict=True)]
        text = self.layout.with_failures(self.layout.table(rows, headers, check_rows.CHECK_NUMBERS))
        if in_brief:
            text += "\n" + self.layout.paragraph(f"Passes too: {', '.join(in_brief)}.")
        if self.command not in METHODS:
            return text
        return self.layout.section("Checks, by this method alone; `compare` gives the verdict", text)

    def _has_number(self, result: Result) -> bool:
        """Where a check that needs no method fails, an open face has no safety factor by any."""
        is_void = result.get(Q.safety_factor_note) in NO_FACTOR.values() and content.is_told_in_factors(
            self.case, [result]
        )
        return not result.is_skipped and (result.status == "unstable" or not is_void)

    def _comparison(self, detail: Detail) -> Iterator[str]:
        yield self._checks(detail)
        methods = method_rows.method_table(self.case, self.results)
        rows = [row for row in methods.rows if detail is Detail.ALL or self._has_number(self.results[row[0]])]
        if detail is Detail.ANSWER:
            rows = [row for row in rows if self.results[row[0]] is self.decider] or rows[:1]
        if rows:
            yield self.layout.table(rows, methods.headers, methods.numbers)
        is_lost = not any(
            content.has_answer(result) for result in self.results.values() if result is not self.own
        )
        if (detail is Detail.ALL or is_lost) and (reasons := method_rows.left_out(self.results)):
            yield self.layout.section("No answer", self.layout.bullets(reasons))

    def _result(self, detail: Detail) -> Iterator[str]:
        named, is_whole = content.named_lines(self.own, self.case), detail is Detail.ALL
        if lines := [line for name, line in named.items() if is_whole or name not in _WORKINGS]:
            yield self.layout.with_failures(self._values(lines, "Result"))
        said = content.notes(self.own)
        if (chosen := self.own.get(Q.support_class)) and chosen in self.case.support_classes:
            own = with_class(self.case, chosen)
            said.append(" ".join(f"{part}: {text(own)}." for part, (_, text) in SUPPORTS.items()))
        if self.command in METHODS:
            said.insert(0, content.side_sentence(self.case, self.own))
        yield from map(self.layout.paragraph, said)
        yield self._checks(max(detail, Detail.CHECKS))
        is_bracket = self.command in METHODS and get_method(self.command).is_bracket
        if (lines := content.parameter_lines(self.own)) and (is_whole or not is_bracket):
            yield self._section("Parameters", lines, "Parameter")

    def _bears_on_answer(self, notice: Notice, detail: Detail) -> bool:
        if not self.is_comparison:
            return notice.severity == "caution" or detail >= Detail.NOTES
        decided = self.decider.warnings if self.decider else ()
        weighty = (*self.own.warnings, *input_notices(self.case), *decided)
        if any(n.severity == "caution" and notice.message.endswith(n.message) for n in weighty):
            return True
        return notice.severity == "caution" and self.decider is None and detail >= Detail.NOTES

    def _closing(self, detail: Detail) -> Iterator[str]:
        rest = [notice for notice in self.warnings if notice.severity != "fail"]
        if detail is Detail.ALL:
            yield self._section("Inputs", content.input_lines(self.case, self.results), "Input")
            if rest:
                items = [words.SEVERITIES[notice.severity] + notice.message for notice in rest]
                yield self.layout.section("Warnings", self.layout.bullets(items))
            return
        shown = [notice for notice in rest if self._bears_on_answer(notice, detail)]
        errors = [f"Error: {name}: {r.message}" for name, r in self.results.items() if r.status == "error"]
        hidden = [notice.severity for notice in rest if notice not in shown]
        more = ["the inputs"]
        more += [words.counted(hidden.count(kind), kind) for kind in ("caution", "note") if kind in hidden]
        more += ["the other methods"] if self.is_comparison else []
        last = f"{self._assumed()}{self.more} {words.listed(more)}."
        texts = (self._notices(shown), *(self.layout.paragraph(text, "  ") for text in (*errors, last)))
        yield "\n".join(filter(None, texts))

    def _assumed(self) -> str:
        """A study's own sentence has said its premises."""
        premises = list(self.own.premises) if self.command in METHODS else []
        assumed = {**(self.decider.assumed if self.decider else {}), **self.own.assumed}
        defaults = [
            " ".join((key, *words.input_and_unit(key, value))).strip()
            for key, value in assumed.items()
            if key.startswith(_SUPPORTS) and value
        ]
        parts = (("Assumed", premises), ("Defaults", defaults))
        return "".join(f"{what}: {'; '.join(items)}. " for what, items in parts if items)

    def text(self, detail: Detail) -> str:
        body = self._comparison(detail) if self.is_comparison else self._result(detail)
        return "\n\n".join(filter(None, (*self._opening(), *body, *self._closing(detail)))) + "\n"


def render(
    case: Case,
    results: Mapping[str, Result],
    is_markdown: bool = False,
    verbose: bool = False,
    colour: bool = False,
    more: str = "--verbose adds",  # leads the list of what the short form leaves out
) -> str:
    """Of the last result. Markdown is a document, so it always says everything."""
    page = _Page(Layout(is_markdown, colour), case, results, more)
    if verbose or is_markdown:
        return page.text(Detail.ALL)
    for detail in (Detail.NOTES, Detail.CHECKS, Detail.METHODS, Detail.ANSWER):
        if (text := page.text(detail)).count("\n") <= MAX_LINES:
            return text
    return text.replace("\n\n", "\n") if page.is_comparison else text
