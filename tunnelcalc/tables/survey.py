"""One pass over a table's rows: what each column holds, and which rows are notes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from tunnelcalc.case import keys
from tunnelcalc.reading.phrases import HAN
from tunnelcalc.tables.cells import is_measure, is_quantity
from tunnelcalc.tables.columns import Column
from tunnelcalc.tables.sheets import Line, cell_at

SENTENCE_WORDS = 3  # a label is seldom as long
_NOTE = (
    r"notes?|n\.?b\.?|sources?|remarks?|legend|key|anmerkung(en)?|hinweise?|quelle|remarques?|notas?|fuente"
    r"|fonte|注释?|备注|说明|примечани[ея]"
)
_MARKED = re.compile(rf"({_NOTE})\s*\d{{0,2}}\s*[:：]", re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub ?)?(totals?|totale|sum|summe|gesamt|somme|suma|合计|总计):?", re.IGNORECASE)
_LIKE_NOTE = re.compile(rf"({_NOTE})\b|[*†‡#]+\s*[^\W\d]{{3}}|[*†‡#]+\s|\(?\d\)\s|.*[:：]$", re.IGNORECASE)


@dataclass
class Survey:
    count: int = 0  # of sections
    longest: dict[int, int] = field(default_factory=dict)  # cell, by position
    first_measures: dict[int, str] = field(default_factory=dict)  # by position, where a column has one
    numeric: set[int] = field(default_factory=set)  # the positions that hold a number and nothing else
    notes: dict[int, str] = field(default_factory=dict)  # by line

    def add(self, cells: Sequence[str]) -> None:
        self.count += 1
        for position, cell in enumerate(cells):
            if len(cell) > self.longest.get(position, 0):
                self.longest[position] = len(cell)
            if cell and position not in self.first_measures and is_measure(cell):
                self.first_measures[position] = cell
            if position in self.first_measures and position not in self.numeric and is_quantity(cell):
                self.numeric.add(position)


def _word_count(text: str) -> int:
    """Two Chinese characters make a word."""
    return len(text.split()) + len(re.findall(f"[{HAN}]", text)) // 2


class _Labels:
    """What the rows that do set an input have in their first cell."""

    def __init__(self) -> None:
        self.most_words, self.all_have_digits = 0, True

    def add(self, label: str) -> None:
        self.most_words = max(self.most_words, len(label.split()) if label.isascii() else _word_count(label))
        self.all_have_digits = self.all_have_digits and any(map(str.isdigit, label))

    def is_note(self, cells: Sequence[str], has_input_text: bool) -> bool:
        """For a row with no number for any input."""
        filled = [cell for cell in cells if cell]
        is_sentence = _word_count(filled[0]) >= max(SENTENCE_WORDS, self.most_words + 2)
        if _LIKE_NOTE.match(filled[0]) or is_sentence:
            return True
        is_subheading = len(filled) == 1 and self.most_words > 0 and not any(map(str.isdigit, filled[0]))
        return is_subheading and self.all_have_digits and not has_input_text


def sets_input(cells: Sequence[str], inputs: Iterable[Column]) -> bool:
    for column in inputs:
        if column.key and keys.is_input(column.key) and (cell := cell_at(cells, column.position)):
            spec = keys.spec_of(column.key)
            if spec.kind != "number" or is_measure(cell) or keys.match(cell, spec.words):
                return True
    return False


def survey(
    rows: Iterable[Line], inputs: Sequence[Column], header: Sequence[Line]
) -> tuple[Survey, list[Line]]:
    """Also the rows that stay though they have no number for any input."""
    found, labels, unclear = Survey(), _Labels(), []
    for row in rows:
        first = next(cell for cell in row.cells if cell)
        # A note's own commas can put a number under an input.
        if _MARKED.match(row.cells[0]) or _TOTAL.fullmatch(first):
            found.notes[row.number] = first
        elif sets_input(row.cells, inputs):
            found.add(row.cells)
            labels.add(first)
        elif any(row.cells == line.cells for line in header):
            found.notes[row.number] = "the header again"
        else:
            unclear.append(row)
    kept, has_inputs = [], found.count > 0
    for row in unclear:
        has_input_text = any(keys.is_input(c.key) and cell_at(row.cells, c.position) for c in inputs)
        # Where no row sets an input, the rows of numbers are still the sections, however long their labels.
        is_section = not has_inputs and any(map(is_quantity, row.cells[1:]))
        if not is_section and labels.is_note(row.cells, has_input_text):
            found.notes[row.number] = next(cell for cell in row.cells if cell)
        else:
            found.add(row.cells)
            kept.append(row)
    return found, kept
