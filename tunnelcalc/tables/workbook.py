"""One worksheet of an xlsx file, as tab-separated text."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Protocol

from tunnelcalc import extras
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.notices import Notice
from tunnelcalc.tables.sheets import MAX_TABLE_BYTES, UNREADABLE, Sheet, column_letters, listed

_NO_VALUE = f"{UNREADABLE}is a formula with no stored value. Open the workbook in Excel, and save it again."
_TOO_LARGE = f"is larger than the limit of {MAX_TABLE_BYTES >> 20} MB when unpacked."
_DECIMAL = re.compile(r"\s*[-+]?[0-9]+[.,][0-9]+\s*$")
MAX_ROWS = 1 << 20


class _Cell(Protocol):
    value: object
    data_type: str
    number_format: str


def _text(cell: _Cell, formula: _Cell, is_uncalculated: bool) -> str:
    value = cell.value
    if value is None:
        # A formula that gave "" is stored as text.
        return _NO_VALUE if formula.data_type == "f" and cell.data_type != "str" else ""
    # A program that cannot calculate stores 0, and asks Excel to calculate the workbook when it opens.
    if is_uncalculated and formula.data_type == "f" and value == 0:
        return _NO_VALUE
    # A cell that shows 1.5% holds 0.015. A quoted or escaped % sign is only text.
    if isinstance(value, int | float) and "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format or ""):
        return f"{100 * value:.15g}%"
    if isinstance(value, float):
        # Excel keeps 15 digits; more would show the noise of its sums.
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)


def _merged_rows(xml: bytes) -> dict[int, list[tuple[int, int]]]:
    """By first row: the column and last row of each merged block. Its value holds for all of its rows."""
    from openpyxl.utils import range_boundaries

    blocks: dict[int, list[tuple[int, int]]] = {}
    # A workbook opened for streaming does not list them.
    for reference in re.findall(rb'mergeCell ref="([A-Z0-9:]+)"', xml):
        column, first, _, last = range_boundaries(reference.decode())
        blocks.setdefault(first, []).append((column - 1, last))
    return blocks


def _hidden(xml: bytes, tag: bytes) -> Iterator[dict[bytes, bytes]]:
    """The attributes of each row, or range of columns, that is hidden."""
    for element in re.findall(rb'<(?:\w+:)?%b [^>]*hidden="(?:1|true)"[^>]*>' % tag, xml):
        yield dict(re.findall(rb'(\w+)="([^"]*)"', element))


def _hidden_notices(xml: bytes, lines: set[int], positions: set[int]) -> tuple[Notice, ...]:
    """About those of the filled rows and columns that a person would not see."""
    rows = [line for row in _hidden(xml, b"row") if (line := int(row.get(b"r", 0))) in lines]
    ranges = [range(int(found[b"min"]) - 1, int(found[b"max"])) for found in _hidden(xml, b"col")]
    columns = [column_letters(at) for at in sorted(positions) if any(at in span for span in ranges)]
    parts = [
        f"hidden {name} ({listed(items)})" for name, items in (("rows", rows), ("columns", columns)) if items
    ]
    if not parts:
        return ()
    message = f"The sheet's {' and '.join(parts)} were read like the others. Delete any that are not meant."
    return (Notice("hidden-cells", message),)


def _convert(data: bytes, source: str, digest: str, wanted: str | None) -> Sheet:
    from openpyxl import load_workbook

    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
        raise CaseError([Fault(_TOO_LARGE, source=source)])
    books = [load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
    names = [sheet.title for sheet in books[0].worksheets if sheet.sheet_state == "visible"]
    name = wanted or names[0]
    if name not in books[0].sheetnames:
        raise CaseError([Fault(f"has no sheet '{name}'. Use one of: {', '.join(names)}.", source=source)])
    values, formulas = (book[name] for book in books)
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
    xml = archive.read(values._worksheet_path)
    books_xml = (archive.read(member) for member in archive.namelist() if member.endswith("workbook.xml"))
    is_uncalculated = any(re.search(rb'fullCalcOnLoad="(1|true)"', text) for text in books_xml)
    merged = _merged_rows(xml)
    filling: dict[int, tuple[int, str]] = {}  # by column: the last row and the text of its merged block
    lines, positions = set(), set[int]()
    typed = set[str]()  # the numbers that are stored as text
    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t")
    for line, pair in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), start=1):
        cells = dict(
            enumerate(_text(cell, formula, is_uncalculated) for cell, formula in zip(*pair, strict=True))
        )
        typed.update(
            cell.value.strip()
            for cell in pair[0]
            if isinstance(cell.value, str) and _DECIMAL.match(cell.value)
        )
        cells |= {column: text for column, (last, text) in filling.items() if line <= last}
        filling |= {column: (last, cells.get(column, "")) for column, last in merged.get(line, ())}
        width = max((column + 1 for column, text in cells.items() if text), default=0)
        writer.writerow(cells.get(column, "") for column in range(width))
        if width:
            lines.add(line)
            positions.update(column for column, text in cells.items() if text)
        if out.tell() > MAX_TABLE_BYTES or line > MAX_ROWS:
            raise CaseError([Fault(_TOO_LARGE, source=source)])
    has_commas = any("," in text for text in typed)
    return Sheet(
        source,
        out.getvalue().encode(errors="replace"),
        "\t",
        digest,
        doubtful=frozenset(typed if has_commas else ()),
        worksheet=name,
        other_worksheets=tuple(other for other in names if other != name),
        notices=_hidden_notices(xml, lines, positions),
    )


def read_worksheet(data: bytes, source: str, digest: str, worksheet: str | None) -> Sheet:
    """By default, the first that is visible."""
    extras.require("excel", "Reading xlsx")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            return _convert(data, source, digest, worksheet)
    except CaseError:
        raise
    except Exception as error:  # a damaged file can fail in zip, XML or openpyxl in any number of ways
        problem = f"cannot be read as a workbook ({error}). Save it again as xlsx or CSV."
        raise CaseError([Fault(problem, source=source)]) from None
