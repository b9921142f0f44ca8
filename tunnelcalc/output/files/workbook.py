"""Records as a workbook: sheets of results, inputs and warnings, and a drive's schedule."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import IO

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from tunnelcalc.batch.plan import Plan
from tunnelcalc.case import keys
from tunnelcalc.output import schedule
from tunnelcalc.output.columns import OutputColumn
from tunnelcalc.output.drive import AIR_MOST, Drive
from tunnelcalc.output.files.data import MAX_XLSX_ROWS, flat_value
from tunnelcalc.output.text import words
from tunnelcalc.reading.draft import convert_text
from tunnelcalc.results.quantities import QUANTITIES
from tunnelcalc.results.record import Record

# Text that reads back the same as a number, unlike the labels 007 and 1.10.
_EXACT_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,9})(\.[0-9]{0,4}[1-9])?")
LEAST_WIDTH, TEXT_WIDTH = 12, 60  # characters
MAX_REMEMBERED = 10_000  # wordings of notes, and assumed values; beyond that the results still hold them all
INPUTS = {"case": 24, "input": 38, "value": 14, "unit": 9, "from": 34}
WARNINGS = {"row": 8, "case": 24, "chainage": 12, "method": 12, "severity": 10, "code": 24, "message": 140}


class _Worksheet:
    def __init__(self, book: Workbook, name: str, widths: Sequence[tuple[str, int]]) -> None:
        self.sheet, self.rows, self.columns = book.create_sheet(name), 0, len(widths)
        self.sheet.freeze_panes = "A2"
        for index, (_, width) in enumerate(widths, start=1):
            self.sheet.column_dimensions[get_column_letter(index)].width = width
        headers = [self._text(header) for header, _ in widths]
        for cell in headers:
            cell.font, cell.alignment = Font(bold=True), Alignment(vertical="top")
        self.sheet.append(headers)

    def _text(self, text: str) -> Cell:
        cell = WriteOnlyCell(self.sheet, words.printable(text))
        cell.data_type = "s"  # never a formula or an error code
        return cell

    def add(self, values: Sequence[object], formats: Sequence[str] = ()) -> None:
        cells = list(values)
        for index, value in enumerate(values):
            if isinstance(value, str):
                cells[index] = self._text(value) if value else None
            elif isinstance(value, float) and formats and formats[index]:
                cells[index] = cell = WriteOnlyCell(self.sheet, value)
                cell.number_format = formats[index]
        self.sheet.append(cells)
        self.rows += 1

    def finish(self) -> None:
        self.sheet.auto_filter.ref = f"A1:{get_column_letter(self.columns)}{self.rows + 1}"


def _number_format(column: OutputColumn) -> str:
    """A result shows its usual decimals, and keeps all its digits. An input shows as it was given."""
    if column.group not in ("results", "parameters"):
        return ""
    decimals = QUANTITIES[column.name].decimals
    return "0.0E+00" if decimals < 0 else f"0.{'0' * decimals}".rstrip(".")


def _width(column: OutputColumn) -> int:
    is_prose = not column.group and column.name in ("message", "warnings", "assumed", "checks")
    return TEXT_WIDTH if is_prose else max(len(column.titled) + 4, column.width + 2, LEAST_WIDTH)


def _passed_through(text: object) -> object:
    return float(text) if isinstance(text, str) and _EXACT_NUMBER.fullmatch(text) else text


def _add_input(sheet: _Worksheet, case: str, key: str, value: object, origin: str) -> None:
    unit = ""
    with suppress(KeyError, ValueError):  # a case with a wrong key is listed as it was typed
        if isinstance(value, str):
            value = convert_text(key, value)
        unit = "" if isinstance(value, str) else keys.spec_of(key).unit
    sheet.add([case, key, value if isinstance(value, int | float) else words.input_text(value), unit, origin])


def _add_given(sheet: _Worksheet, plan: Plan) -> None:
    for base in plan.bases:
        entries = base.draft.entries
        name = str(entries["name"].value) if "name" in entries else base.draft.name
        for key, entry in entries.items():
            if key != "name" and isinstance(entry.value, str):
                _add_input(sheet, name, key, entry.value, entry.source or base.file or "")
        for key in plan.varied:
            sheet.add([name, key, "varies", keys.spec_of(key).unit, "each row of the results"])


def _add_schedule(book: Workbook, drive: Drive, records: Iterable[Record]) -> _Worksheet:
    """A row a section, rounded to the safe side, with every pressure at one level."""
    labels, site = schedule.label_columns(drive), schedule.site_series(drive)
    pressures = (*site, *(series for series in drive.series if series not in site))
    columns = [
        *labels,
        *schedule.support_columns(drive),
        *(schedule.pressure_column(drive, s) for s in pressures),
    ]
    columns += [schedule.EMPTIED] if AIR_MOST in drive.series else []
    columns += [schedule.FACTOR, schedule.BASIS] if drive.has_factors else []
    columns += [schedule.SETTLEMENT] if drive.plan.mentions("settlement.") else []
    columns += [schedule.RESULT, schedule.REMARK]
    sheet = _Worksheet(
        book, "schedule", [(c.header, max(len(c.header) + 4, 2 * LEAST_WIDTH)) for c in columns]
    )
    for station in drive.stations(records):
        cells = ((column, column.cell(station)) for column in columns)
        sheet.add(
            [
                float(x) if c.is_number and words.PLAIN_NUMBER.fullmatch(x) else _passed_through(x)
                for c, x in cells
            ]
        )
    return sheet


def write_xlsx(
    records: Iterable[Record],
    columns: list[OutputColumn],
    plan: Plan,
    file: IO[bytes],
    drive: Drive | None = None,
) -> None:
    book = Workbook(write_only=True)
    results = _Worksheet(book, "results", [(column.titled, _width(column)) for column in columns])
    inputs = _Worksheet(book, "inputs", list(INPUTS.items()))
    warnings = _Worksheet(book, "warnings", list(WARNINGS.items()))
    formats, said = [_number_format(column) for column in columns], set[object]()

    def is_new(item: object) -> bool:
        if item in said or len(said) >= MAX_REMEMBERED:
            return False
        said.add(item)
        return True

    def added(record: Record) -> Record:
        values = ((column, flat_value(column, record)) for column in columns)
        results.add([_passed_through(v) if column.group == "columns" else v for column, v in values], formats)
        row, chainage = results.rows + 1, record.get("columns", {}).get(plan.chainage or "")
        for key, value in record["assumed"].items():
            if is_new((record["file"], key, value)):
                _add_input(inputs, record["case"], key, value, f"assumed, first in row {row}")
        place = [row, record["case"], _passed_through(chainage), record["method"]]
        if record["status"] == "error" and warnings.rows < MAX_XLSX_ROWS:
            warnings.add([*place, "error", record.get("error_kind"), record["message"]])
        for warning in record["warnings"]:
            # A standing note is listed once.
            is_due = warning["severity"] != "note" or is_new((record["method"], warning["message"]))
            if is_due and warnings.rows < MAX_XLSX_ROWS:
                warnings.add([*place, warning["severity"], warning["code"], warning["message"]])
        return record

    _add_given(inputs, plan)
    if drive:
        _add_schedule(book, drive, map(added, records)).finish()
    else:
        for record in records:
            added(record)
    for sheet in (results, inputs, warnings):
        sheet.finish()
    book.save(file)
