"""Many runs for a person to read, a row each, as plain text or markdown.

tabulate needs every row before it prints one. Here the plan sets the widths, so rows can stream.
"""

from collections.abc import Iterable, Iterator, Sequence

from tunnelcalc.output.columns import OutputColumn
from tunnelcalc.output.pressure_unit import shown_unit
from tunnelcalc.output.text import words
from tunnelcalc.output.text.layout import Layout, pad, width_of, wrap
from tunnelcalc.results.record import Record, WarningEntry

MAX_WORDINGS = 3  # of one warning, in the legend
TABLE_WIDTH, INDENT = 120, "    "


def _cell(column: OutputColumn, record: Record) -> str:
    value = column.value(record)
    if column.group == "varied":
        return words.input_and_unit(column.name, value)[0]
    if column.name == "safety_factor" and value is None:
        value = record["results"].get("safety_factor_note")
    return words.result_text(column.name, value) if column.group == "results" else words.input_text(value)


def _code(warning: WarningEntry) -> str:
    return f"FAIL {warning['code']}" if warning["severity"] == "fail" else warning["code"]


def _remark(record: Record, with_notes: bool, with_status: bool) -> str:
    shown = (warning for warning in record["warnings"] if with_notes or warning["severity"] != "note")
    codes = ", ".join(dict.fromkeys(map(_code, shown)))
    message = None if record["status"] == "no_collapse_found" else record["message"]
    if with_status and record["status"] not in ("ok", "no_collapse_found"):
        message = f"{words.STATUSES[record['status']]}. {message or ''}".strip()
    return " ".join(filter(None, (message, codes and f"[{codes}]")))


def _width(column: OutputColumn) -> int:
    return max(width_of(column.header), len(column.unit) + 2, column.width)


class RowTable:
    """With `is_fitted` it drops spare columns, and puts a long remark under its row."""

    def __init__(self, layout: Layout, columns: Sequence[OutputColumn], is_fitted: bool) -> None:
        self.layout, self.is_fitted = layout, is_fitted and not layout.is_markdown
        self.columns = [column._replace(unit=shown_unit(column.name, column.unit)) for column in columns]
        self.dropped: list[OutputColumn] = []
        while self.is_fitted and sum(_width(c) + 2 for c in self.columns) > TABLE_WIDTH - len("remarks"):
            if not (column := max(reversed(self.columns), key=lambda c: c.spare)).spare:
                break
            self.columns.remove(column)
            self.dropped.insert(0, column)
        self.right = [bool(c.unit) or c.name.endswith(("factor", "number", "slope")) for c in self.columns]
        self.widths, self.last_remark = list(map(_width, self.columns)), ""

    def line(self, cells: Iterable[str], remark: str) -> str:
        escape = self.layout.escape
        if self.layout.is_markdown:
            return f"| {' | '.join(map(escape, (*cells, remark)))} |\n"
        start = ""
        for cell, width, is_right in zip(map(escape, cells), self.widths, self.right, strict=True):
            is_cut = self.is_fitted and width_of(cell) > width and not is_right
            start += pad(words.short(cell, width) if is_cut else cell, width, is_right) + "  "
        text = start + escape(remark)
        if self.is_fitted and width_of(text) > TABLE_WIDTH:
            is_same = remark == self.last_remark
            text = (
                f"{start}same"
                if is_same
                else f"{start.rstrip()}\n{wrap(remark, INDENT, INDENT, TABLE_WIDTH)}"
            )
        self.last_remark = remark
        return self.layout.with_failures(text.rstrip()) + "\n"

    def head(self) -> Iterator[str]:
        if self.layout.is_markdown:
            yield self.line((column.titled for column in self.columns), "remarks")
            yield "|" + "".join("---:|" if is_right else "---|" for is_right in (*self.right, False)) + "\n"
            return
        yield self.line((column.header for column in self.columns), "remarks")
        if any(column.unit for column in self.columns):
            yield self.line((f"[{column.unit}]" if column.unit else "" for column in self.columns), "")
        yield self.line(("-" * width for width in self.widths), "-------")

    def row(self, record: Record, remark: str) -> str:
        return self.line((_cell(column, record) for column in self.columns), remark)

    def listing(self, heading: str, items: Sequence[str]) -> Iterator[str]:
        if items:
            yield f"\n{self.layout.section(heading, self.layout.with_failures(self.layout.bullets(items)))}\n"


class _Legend:
    """What each code in the rows means."""

    def __init__(self, has_status: bool) -> None:
        self.has_status = has_status
        self.wordings: dict[str, dict[str, str]] = {}

    def add(self, record: Record, row: str) -> None:
        pairs = [(_code(warning), warning["message"]) for warning in record["warnings"]]
        if self.has_status and record["status"] == "no_collapse_found" and record["message"]:
            pairs.append((record["status"], record["message"]))
        for code, message in pairs:
            if len(wordings := self.wordings.setdefault(code, {})) <= MAX_WORDINGS:
                wordings.setdefault(message, row)

    def items(self) -> Iterator[str]:
        for code, wordings in self.wordings.items():
            for message, row in list(wordings.items())[:MAX_WORDINGS]:
                yield f"{code}: {message}" if len(wordings) == 1 else f"{code}, as in {row}: {message}"
            if len(wordings) > MAX_WORDINGS:
                yield f"{code} differs in other rows. CSV and JSON hold each row's own wording."


def _pressure_key(column: OutputColumn) -> str:
    blank = ", needed at F = 1. It is blank where the method needs none" if column.hides_zero else ""
    return f"{column.name}: {words.general_label(column.name)}{blank}"


def render_rows(
    records: Iterable[Record],
    columns: list[OutputColumn],
    is_markdown: bool,
    verbose: bool = False,
    colour: bool = False,
) -> Iterator[str]:
    """The rows of a user's table keep to a terminal's width, unless `verbose`."""
    is_of_table = any(column.spare for column in columns)
    table = RowTable(Layout(is_markdown, colour), columns, is_of_table and not verbose)
    legend = _Legend(any((column.group, column.name) == ("", "status") for column in columns))
    label = next((column for column in columns if column.group == "columns" and not column.spare), None)
    yield from table.head()
    for row, record in enumerate(records, start=1):
        name = label and _cell(label, record)
        legend.add(record, f"row {row} ({name})" if name else f"row {row}")
        yield table.row(record, _remark(record, not table.is_fitted, not legend.has_status))
    pressures = [c for c in table.columns if c.group == "results" and "pressure" in c.name]
    yield from table.listing("Pressures", list(map(_pressure_key, pressures)))
    yield from table.listing("Warnings", list(legend.items()))
    if table.dropped:
        yield f"\n{wrap(f'--verbose adds {words.listed([column.header for column in table.dropped])}.')}\n"
