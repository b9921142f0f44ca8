"""A list of umbrellas for `design` to choose from, one to a row."""

from collections.abc import Iterator
from pathlib import Path

from tunnelcalc.case import keys
from tunnelcalc.case.model import Umbrella
from tunnelcalc.case.support_rules import TUBE, umbrella_faults
from tunnelcalc.case.units import kind_of
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.draft import convert_text
from tunnelcalc.tables.cells import cell_text
from tunnelcalc.tables.headers import read_header, split_header
from tunnelcalc.tables.sheets import Line, Sheet, cell_at
from tunnelcalc.tables.table_files import read_sheet

MAX_UMBRELLAS = 500
LIKENESS = 0.7  # difflib's ratio, from which a header is taken for a slip

Columns = dict[str, tuple[int, str]]  # the position and the unit, by the key's name


def _name_of(header: str) -> str | None:
    """In this table, "Wall thickness" can only be the pipe's."""
    name = split_header(header)[0].rpartition(".")[2]
    meaning = read_header([f"pipe {name}"]).meaning
    section, own = keys.split(meaning.key or "")
    return keys.match(name, TUBE) or (own if section == "umbrella" and own in TUBE else None)


def _columns(row: Line) -> Columns:
    names = ((position, _name_of(cell)) for position, cell in enumerate(row.cells) if cell)
    return {name: (position, split_header(row.cells[position])[1]) for position, name in names if name}


def _unread(row: Line, columns: Columns) -> Iterator[tuple[str, str]]:
    """Each header that may be a key which the table lacks. With no thickness, a tube would be a solid bar."""
    missing = [name for name in TUBE if name not in columns]
    for header in row.cells:
        name, unit = split_header(header)
        if not header or header.startswith("#") or _name_of(header):
            continue
        likely = keys.nearest(name, missing, LIKENESS)
        if "thickness" in missing and (unit.lower() in ("mm", "in") or name.lower() in ("t", "wall", "wt")):
            likely = likely or "thickness"
        if "yield_strength" in missing and (
            kind_of(unit) == "stress" or name.lower().startswith(("yield", "fy"))
        ):
            likely = likely or "yield_strength"
        if likely:
            yield name, f"unknown column. Did you mean {likely}? If not, begin its header with #."


def _umbrella(row: Line, header: Line, columns: Columns, sheet: Sheet) -> Umbrella | None:
    """None for a row with no values. Raises CaseError."""
    values, problems = {}, []
    if sheet.delimiter == "," and any(row.cells[len(header.cells) :]):
        problems.append(("", "has more cells than the header. Write 2.5, not 2,5."))
    for name, (position, unit) in columns.items():
        key = f"umbrella.{name}"
        try:
            if cell := cell_at(row.cells, position):
                values[key] = convert_text(key, cell_text(cell, key, unit, sheet))
        except ValueError as error:
            problems.append((name, str(error)))
    if problems := problems or list(umbrella_faults(values)):
        raise CaseError(Fault(problem, key, sheet.source, row.number) for key, problem in problems)
    return Umbrella(**{keys.split(key)[1]: value for key, value in values.items()}) if values else None


def read_pipes(path: Path, encoding: str | None = None) -> tuple[Umbrella, ...]:
    """Raises CaseError."""
    sheet = read_sheet(path, encoding=encoding)
    rows = sheet.rows()
    found: list[Umbrella] = []
    faults: list[Fault] = []
    if header := next((row for row in rows if {"diameter", "spacing"} <= _columns(row).keys()), None):
        columns = _columns(header)
        faults += [
            Fault(problem, name, sheet.source, header.number) for name, problem in _unread(header, columns)
        ]
        for row in rows:
            try:
                if umbrella := _umbrella(row, header, columns, sheet):
                    found.append(umbrella)
            except CaseError as error:
                faults += error.faults
    if not faults and not 0 < len(found) <= MAX_UMBRELLAS:
        problem = f"should list 1 to {MAX_UMBRELLAS} umbrellas, under the header {', '.join(TUBE)}."
        faults.append(Fault(problem, source=sheet.source))
    if faults:
        raise CaseError(faults)
    return tuple(found)
