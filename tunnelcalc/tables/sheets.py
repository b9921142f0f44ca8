"""The cells of a CSV, TSV or xlsx file, as text. Rows are read anew on each pass, which keeps memory flat."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.notices import Notice

if TYPE_CHECKING:
    from _csv import Reader

MAX_TABLE_BYTES = 100 << 20
MOST_LISTED = 8  # lines or columns in one message
# Stands before the problem in a workbook's cell that has no value. Neither XML nor a text table can hold it.
UNREADABLE = "\x01"


class Line(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    source: str
    data: bytes  # UTF-8
    delimiter: str
    digest: str
    decimal_marks: str = ""  # those that its numbers show beyond doubt
    first_line: int = 1
    # A workbook's cells of text such as 1.200, where its other cells of text have decimal commas.
    doubtful: frozenset[str] = frozenset()
    worksheet: str = ""
    other_worksheets: tuple[str, ...] = ()
    code_page: str = ""  # unless the file is Unicode
    notices: tuple[Notice, ...] = ()

    def rows(self) -> Iterator[Line]:
        """Each row that is not empty, with its line."""
        reader = csv_reader(self.data, self.delimiter, strict=True)
        line = self.first_line
        try:
            for count, cells in enumerate(reader, start=1):
                if any(stripped := [cell.strip() for cell in cells]):
                    yield Line(line, stripped)
                line = self.first_line + (count if self.worksheet else reader.line_num)
        except csv.Error as error:
            problem = f"cannot be read as a table ({error}). Check its quotation marks."
            raise CaseError([Fault(problem, source=self.source, line=line)]) from None


def csv_reader(data: bytes, delimiter: str, strict: bool = False) -> "Reader":
    text = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    return csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict)


def cell_at(cells: Sequence[str], position: int) -> str:
    return cells[position] if position < len(cells) else ""


def column_letters(position: int) -> str:
    """A for 0, and AA for 26."""
    letters = ""
    while position >= 0:
        position, last = divmod(position, 26)
        letters, position = chr(ord("A") + last) + letters, position - 1
    return letters


def listed(items: Sequence[object]) -> str:
    more = f" and {len(items) - MOST_LISTED:,} more" if len(items) > MOST_LISTED else ""
    return ", ".join(map(str, items[:MOST_LISTED])) + more
