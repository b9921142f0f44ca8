"""A table of sections: which columns are inputs, and what each row changes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.units import datum_of, is_unit
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.notices import Notice
from tunnelcalc.reading.draft import Draft, Entry
from tunnelcalc.tables.cells import cell_text, is_number
from tunnelcalc.tables.columns import Column, HeaderReader, column_problems, parse_choice
from tunnelcalc.tables.context import NO_CONTEXT, Context, context_of
from tunnelcalc.tables.header_rows import HEADER_SEARCH, HeaderCells, columns_of, find_header
from tunnelcalc.tables.headers import Header, bare_unit
from tunnelcalc.tables.neighbours import log_faults, settled
from tunnelcalc.tables.sheets import UNREADABLE, Line, Sheet, cell_at
from tunnelcalc.tables.strengths import clashes, with_rock_indices_passed
from tunnelcalc.tables.survey import Survey, survey
from tunnelcalc.tables.table_files import read_sheet
from tunnelcalc.tables.table_notices import empty_place_notices, negative_depth_notices, table_notices

MAX_COLUMNS = 500
MAX_WORKSHEETS = 20  # that are searched for inputs
MOST_UNCLEAR_ROWS = 1000  # that are searched for a second header
ROWS_UNDER_HEADER = 10  # that are looked at to tell a row of symbols from a section
_NEGATIVE = re.compile(r"[-\u2212\u2013] ?[0.,]*[1-9]")


class Row(NamedTuple):
    changes: tuple[tuple[str, Entry], ...] = ()
    passed: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    columns: list[Column]
    first_line: int  # of the data
    width: int  # of the header
    survey: Survey
    notices: tuple[Notice, ...]

    @property
    def count(self) -> int:
        return self.survey.count

    @property
    def inputs(self) -> list[Column]:
        return [column for column in self.columns if column.key]

    @property
    def passed(self) -> list[Column]:
        return [column for column in self.columns if not column.key]

    def rows(self) -> Iterator[Row]:
        source, two_strengths = self.sheet.source, list(clashes(self.columns))
        inputs = [(c, c.key, c.place, keys.is_primed_gamma(c.name)) for c in self.columns if c.key]
        places, depths = list(empty_place_notices(self.columns)), list(negative_depth_notices(self.columns))
        passed_at = [column.position for column in self.passed]
        for line, cells in self.sheet.rows():
            if line < self.first_line or line in self.survey.notes:
                continue
            changes, faults, place = [], [], f"{source}, line {line}"
            if self.sheet.delimiter == "," and any(cells[self.width :]):
                problem = "has more cells than the header. Quote any cell that holds a comma, or write 2.5."
                faults.append(Fault(problem, source=place))
            for positions, problem in two_strengths:
                if all(cell_at(cells, position) for position in positions):
                    faults.append(Fault(problem, source=place))
            for column, key, column_place, is_primed in inputs:
                if not (cell := cell_at(cells, column.position)):
                    continue
                try:
                    text = cell_text(cell, key, column.unit, self.sheet)
                except ValueError as error:
                    faults.append(Fault(str(error), key, f"{place}, {column_place}"))
                    changes.append((key, Entry("?", place)))  # so that the row does not show the case's value
                else:
                    changes.append((key, Entry(text, f"{place}, {column_place}", None, is_primed, source)))
            passed = (cell_at(cells, position) for position in passed_at)
            shown = tuple("(no value)" if cell.startswith(UNREADABLE) else cell for cell in passed)
            empty = (notice for ways, notice in places if not any(cell_at(cells, way) for way in ways))
            negative = (notice for at, notice in depths if _NEGATIVE.match(cell_at(cells, at)))
            yield Row(tuple(changes), shown, tuple(faults), (*self.notices, *empty, *negative))


def _column(cells: HeaderCells, header: Header, is_chosen: bool) -> Column:
    unit = max(reversed(header.units), key=lambda unit: bool(datum_of(unit)), default="")
    is_chosen = is_chosen or cells.text.startswith("#")
    return Column(
        cells.position,
        cells.text,
        header.meaning.key,
        unit,
        header.name,
        is_chosen,
        bool(header.meaning.doubt),
    )


def _names_input(cell: str, read: HeaderReader) -> bool:
    return keys.is_input(read(HeaderCells(0, (cell,))).meaning.key)


def _listed_inputs(rows: Iterable[Line], read: HeaderReader) -> list[Line]:
    """The rows that name an input and give a number after it, as a list of parameters does."""

    def is_listed(cells: list[str]) -> bool:
        last_number = max((at for at, cell in enumerate(cells) if is_number(cell)), default=0)
        return any(_names_input(cell, read) for cell in cells[: min(last_number, MAX_COLUMNS)])

    return [row for row in rows if is_listed(row.cells)]


def _refuse_second_header(
    sheet: Sheet, unclear: list[Line], inputs: list[Column], read: HeaderReader
) -> None:
    """Under new names or units, the rows that follow would be misread."""
    for row in unclear[:MOST_UNCLEAR_ROWS]:
        cells = [cell_at(row.cells, column.position) for column in inputs if keys.is_input(column.key)]
        if any(is_unit(bare_unit(cell)) or (len(cell) > 1 and _names_input(cell, read)) for cell in cells):
            problem = (
                "holds names or units, but is not part of the header. Keep each table in a file or a sheet "
                "of its own, with its whole header at the top."
            )
            raise CaseError([Fault(problem, source=sheet.source, line=row.number)])


def _preamble_notices(above: Sequence[Line], read: HeaderReader) -> Iterator[Notice]:
    for row in _listed_inputs(above, read):
        text = " ".join(" ".join(row.cells).split())[:40]
        message = f"Line {row.number}, above the table's header, was not used: '{text}'. Give it in the case."
        yield Notice("rows-skipped", message, "caution")


def _table(sheet: Sheet, read: HeaderReader) -> Table | None:
    """None when no row names an input."""
    top = list(islice(sheet.rows(), HEADER_SEARCH + ROWS_UNDER_HEADER))
    if not top:
        return None
    header = find_header([Line(line, cells[:MAX_COLUMNS]) for line, cells in top], read.while_searching)
    if header[0] in (listing := _listed_inputs(top, read)) and len(listing) > 1:
        return None  # the inputs run down a column
    first_line, width = header[-1].number + 1, max(len(row.cells) for row in header)

    def data() -> Iterator[Line]:
        return (row for row in sheet.rows() if row.number >= first_line)

    header_cells = columns_of(header)
    by_letter = any(choice.header.lower().startswith("column") for choice in read.choices)
    meanings = [read.while_searching(cells).meaning for cells in header_cells]
    if not (by_letter or any(meaning.doubt or keys.is_input(meaning.key) for meaning in meanings)):
        return None
    widest = max(len(row.cells) for row in sheet.rows())
    if sheet.delimiter != ",":  # there, a cell beyond the header is a decimal comma
        header_cells += [HeaderCells(position, ()) for position in range(width, min(widest, MAX_COLUMNS))]
    chosen = read.assigned(header_cells)
    headers = [read(cells, chosen.get(cells.position)) for cells in header_cells]
    columns = [_column(c, h, c.position in chosen) for c, h in zip(header_cells, headers, strict=True)]
    columns = with_rock_indices_passed(settled(columns, headers, data, read.context), read.context.has_rock)
    if faults := list(log_faults(columns, data, sheet.source)):
        raise CaseError(faults)
    inputs = [column for column in columns if column.key]
    found, unclear = survey(data(), inputs, header)
    _refuse_second_header(sheet, unclear, inputs, read)
    has_rock = read.context.has_rock or any(keys.split(c.key)[1] in keys.ROCK for c in inputs if c.key)
    problems = column_problems(columns, headers, set(found.first_measures), has_rock)
    if faults := [Fault(problem, c.place, sheet.source, header[0].number) for c, problem in problems]:
        raise CaseError(faults)
    if not any(keys.is_input(column.key) for column in inputs):
        return None
    if max(found.longest, default=0) >= MAX_COLUMNS:
        raise CaseError(
            [Fault(f"has more than {MAX_COLUMNS} columns, which is the limit.", source=sheet.source)]
        )
    if not found.count:
        raise CaseError(
            [Fault("has a header, but no rows under it.", source=sheet.source, line=header[0].number)]
        )
    columns = [column for column in columns if column.header or column.position in found.longest]
    above = [row for row in top if row.number < header[0].number]
    notices = (*table_notices(sheet, columns, found, above), *_preamble_notices(above, read))
    return Table(sheet, columns, first_line, width, found, notices)


def read_table(
    path: Path,
    worksheet: str | None = None,
    columns: Sequence[str] = (),
    encoding: str | None = None,
    context: Context = NO_CONTEXT,
) -> Table:
    """Of a workbook, the named sheet, or else the first that has inputs. Raises CaseError.

    `columns` are the `--column` options. `context` describes the case that the rows change.
    """
    read = HeaderReader([parse_choice(option) for option in columns], context)
    sheet = read_sheet(path, worksheet, encoding)
    table = _table(sheet, read)
    for name in () if worksheet else sheet.other_worksheets[:MAX_WORKSHEETS]:
        table = table or _table(read_sheet(path, name), read)
    if table is None:
        problem = (
            "has no column that is an input. Give it a header such as cover or ground.cohesion, or name a "
            'column with --column "HEADER=KEY".'
        )
        if len(_listed_inputs(islice(sheet.rows(), HEADER_SEARCH), read)) > 1:
            problem = "lists its inputs down a column. Turn it, so that each section is a row."
        raise CaseError([Fault(problem if any(sheet.rows()) else "the table is empty.", source=str(path))])
    return table


def read_table_for(
    path: Path, drafts: Iterable[Draft], worksheet: str | None, columns: Sequence[str], encoding: str | None
) -> Table:
    """The table for one case or several. Its headers may name their layers and loads. Raises CaseError."""
    contexts = [context_of(draft) for draft in drafts] or [NO_CONTEXT]
    has_rock = any(context.has_rock for context in contexts)
    first, *others = (
        read_table(path, worksheet, columns, encoding, context=context)
        for context in dict.fromkeys(context._replace(has_rock=has_rock) for context in contexts)
    )
    if any(other.columns != first.columns for other in others):
        problem = (
            "names layers, loads or classes that differ between the cases. Run each case with it in turn."
        )
        raise CaseError([Fault(problem, source=str(path))])
    return first
