"""Which rows of a table are its header, and which of their cells belong to each column."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.spec import Spec
from tunnelcalc.case.units import is_unit
from tunnelcalc.reading.meanings import Meaning
from tunnelcalc.tables.cells import is_measure, is_number
from tunnelcalc.tables.headers import Header, bare_unit, looks_like_unit
from tunnelcalc.tables.sheets import Line, cell_at

HEADER_SEARCH = 30  # rows
MOST_HEADER_ROWS = 4  # a group, a name, a symbol and a unit


class HeaderCells(NamedTuple):
    """The header of one column, from the top down."""

    position: int
    cells: tuple[str, ...]
    group: str = ""  # a title further left, with only empty cells between

    @property
    def text(self) -> str:
        """As the output names the column: without a row that holds only its unit."""
        names = (cell for index, cell in enumerate(self.cells) if not (index and looks_like_unit(cell)))
        return " ".join(" ".join(dict.fromkeys((self.group, *names))).split())


Reader = Callable[[HeaderCells], Header]


def _names_below(rows: Sequence[Line], position: int) -> bool:
    return any((cell := cell_at(row.cells, position)) and not looks_like_unit(cell) for row in rows)


def columns_of(rows: Sequence[Line]) -> list[HeaderCells]:
    """A title over several names spans the empty cells to its right, whether or not they are merged."""
    columns = []
    titles = [""] * len(rows)  # the one that is open in each row
    for position in range(max(len(row.cells) for row in rows)):
        cells = [cell_at(row.cells, position) for row in rows]
        first = next((index for index, cell in enumerate(cells) if cell), len(rows))
        has_name = _names_below(rows, position)
        group = " ".join(filter(None, titles[:first])) if has_name else ""
        for index in range(first if has_name else 0, len(rows)):
            below = [row for row in rows[index + 1 :] if cell_at(row.cells, position) != cells[index]]
            titles[index] = cells[index] if _names_below(below, position) else ""
        columns.append(HeaderCells(position, tuple(filter(None, cells)), group))
    return columns


def is_bare_number(cell: str) -> bool:
    return is_number(cell) and not re.search(r"[^\W\d]{3}", cell)


def _score(row: Line, read: Reader) -> float:
    """How much a row looks like the one that names the inputs."""
    score = 0.0
    for column in columns_of([row]):
        if not column.cells:
            continue
        header = read(column)
        if keys.is_input(header.meaning.key):
            score += 2
        elif header.meaning.doubt:
            score += 1 if len(header.name.split()) <= 2 else 0.5
        else:
            score += -0.5 if is_number(column.cells[0]) else 0.01
    return score


def _input_cells(header: Sequence[Line], row: Line, read: Reader) -> list[tuple[Spec, str]]:
    """The row's filled cells that stand under an input."""
    found = ((read(column).meaning.key, cell_at(row.cells, column.position)) for column in columns_of(header))
    return [(keys.spec_of(key), cell) for key, cell in found if key and keys.is_input(key) and cell]


def _has_values(inputs: Iterable[tuple[Spec, str]]) -> bool:
    return any(is_number(cell) or keys.match(cell, spec.words) for spec, cell in inputs)


def _is_unit_row(header: Sequence[Line], row: Line, read: Reader) -> bool:
    inputs = _input_cells(header, row, read)
    if not inputs or _has_values(inputs):
        return False
    # An unknown unit must still make this the row of units: as a bad row, it would leave the others wrong.
    labels = [
        column.position for column in columns_of(header) if column.cells and not read(column).meaning.key
    ]
    if labels and not any(cell_at(row.cells, position) for position in labels):
        return True
    return any(bare_unit(cell) and looks_like_unit(cell) for cell in row.cells)


def _adds_names(header: Sequence[Line], row: Line, data: Sequence[Line], read: Reader) -> bool:
    """Whether a row names or qualifies a column of numbers."""
    before = {column.position: read(column).meaning.key for column in columns_of(header)}
    for column in columns_of([*header, row]):
        cell = cell_at(row.cells, column.position)
        if cell and any(is_measure(cell_at(below.cells, column.position)) for below in data):
            alone = read(HeaderCells(column.position, (cell,)))
            has_unit = any(map(is_unit, (bare_unit(cell), *alone.units)))
            is_new = read(column).meaning.key not in (None, before.get(column.position))
            if alone.meaning.key or alone.meaning.doubt or has_unit or is_new:
                return True
    return False


def _continues(header: Sequence[Line], below: Sequence[Line], read: Reader) -> bool:
    """Whether the first row below the header holds units, symbols or more names, and so is no section."""
    row, *data = below
    if _is_unit_row(header, row, read):
        return True
    has_label = re.search(r"\d", row.cells[0]) and not read(HeaderCells(0, (row.cells[0],))).units
    if has_label or any(map(is_bare_number, row.cells)) or _has_values(_input_cells(header, row, read)):
        return False
    if data and any(is_unit(bare_unit(cell)) for _, cell in _input_cells(header, data[0], read)):
        return True  # whatever it says, it stands above the row of units
    return _adds_names(header, row, data, read)


def _begins(row: Line, header: Sequence[Line], data: Sequence[Line], read: Reader) -> bool:
    """Whether the row above the header is part of it. It is, if it changes how a column is read."""
    last_line = row.number + sum(cell.count("\n") for cell in row.cells)
    if last_line + 1 < header[0].number or any(
        is_bare_number(c) or c.endswith((":", "：")) for c in row.cells
    ):
        return False
    before = {column.position: column for column in columns_of(header)}
    filled = [position for position, cell in enumerate(row.cells) if cell]
    # One cell of several words, at the left edge, is usually the table's title.
    is_at_edge = len(filled) == 1 and filled[0] <= min(p for p, column in before.items() if column.cells)
    is_title = is_at_edge and len(row.cells[filled[0]].split()) > 1
    for column in columns_of([row, *header]):
        if not any(cell_at(below.cells, column.position) for below in data):
            continue
        old = before.get(column.position, HeaderCells(column.position, ()))
        meaning = read(column).meaning
        if column.position in filled and all(map(looks_like_unit, old.cells)):  # it had no name
            changes = not is_title or meaning != Meaning() or bool(read(column).units)
        elif is_title:
            changes = meaning.key not in (None, read(old).meaning.key)
        else:
            changes = _reading(read(column)) != _reading(read(old))
        if changes:
            return True
    return False


def _reading(header: Header) -> tuple[str | None, set[str]]:
    return header.meaning.key, set(header.units) if header.meaning.key else set()


def find_header(top: Sequence[Line], read: Reader) -> list[Line]:
    """The header's rows among the table's first rows."""
    candidates = range(min(len(top), HEADER_SEARCH))
    first = last = max(candidates, key=lambda index: _score(top[index], read))
    while last + 1 < len(top) and last - first + 1 < MOST_HEADER_ROWS:
        if not _continues(top[first : last + 1], top[last + 1 :], read):
            break
        last += 1
    while first and last - first + 1 < MOST_HEADER_ROWS:
        if not _begins(top[first - 1], top[first : last + 1], top[last + 1 :], read):
            break
        first -= 1
    return list(top[first : last + 1])
