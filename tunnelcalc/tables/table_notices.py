"""The warnings about how a table was read. Every record gets them, so that they reach each kind of output."""

import re
from collections.abc import Iterator, Sequence

from tunnelcalc.case import keys
from tunnelcalc.case.units import kind_of
from tunnelcalc.case.vocabulary import DEPTH
from tunnelcalc.notices import Notice
from tunnelcalc.reading.meanings import header_words, holds, is_label
from tunnelcalc.tables.columns import Column, option_for
from tunnelcalc.tables.sheets import Line, Sheet, listed
from tunnelcalc.tables.survey import Survey

_UNIT_IN_PROSE = re.compile(r"(?<![a-z])(MPa|bar|psf|ksf|psi|pcf|feet|ft|cm|t/m[2²])(?![a-z])", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"#|№|(.* )?n\.?[°º]( \w+)?", re.IGNORECASE)


def _is_exempt(column: Column) -> bool:
    """Whether a column only says where a row is: a chainage, a ring, a coordinate or a row number."""
    if column.is_chainage or (_ROW_NUMBER.fullmatch(column.header) and not column.unit):
        return True
    is_place = kind_of(column.unit) in ("length", "angle") or not column.unit
    return is_place and not column.is_near_input and is_label(column.name)


def _ignored(columns: Sequence[Column], found: Survey) -> Iterator[Notice]:
    for column in columns:
        is_numeric = column.position in found.numeric or (
            column.position in found.first_measures and (column.is_near_input or column.unit)
        )
        if column.is_guessed:
            message = (
                f"The table's {column.place} was read as a level, as the columns beside it are. If it is a "
                f"depth, add {option_for(column, 'ground.piezometric_depth', columns)}."
            )
            yield Notice("suspicious-input", message)
        if column.key or not is_numeric or _is_exempt(column):
            continue
        if column.is_chosen:
            message = f"The table's {column.place} was passed through as asked, and changes no result."
            yield Notice("column-ignored", message, "note")
        else:
            message = (
                f"The table's {column.place} holds numbers that were not used. If it is an input, add "
                f"{option_for(column, 'KEY', columns)}."
            )
            yield Notice("column-ignored", message)


def _units_in_prose(texts: Sequence[str], columns: Sequence[Column]) -> Iterator[Notice]:
    """A title such as "All strengths in MPa" is not read, so a column with no unit of its own is at risk."""
    for written in dict.fromkeys(_UNIT_IN_PROSE.findall(" ".join(texts))):
        for column in columns:
            own = keys.spec_of(column.key).unit if column.key and not column.unit else ""
            if kind_of(own) == kind_of(written) is not None and own.lower() != written.lower():
                message = (
                    f"A title or a note of the table mentions {written}, but {column.place} has no unit, and "
                    f"was read in {own}. Put its unit in its header."
                )
                yield Notice("suspicious-input", message)


def empty_place_notices(columns: Sequence[Column]) -> Iterator[tuple[list[int], Notice]]:
    """For each column of levels, bases or classes: the cells that give its value, and a warning for none.

    The case's value belongs to another section, and people also leave a cell empty where a layer is absent.
    """
    keyed = {column.key: column for column in columns if column.key}
    has_levels = any(keys.spec_of(key).datum == "level" for key in keyed)
    for key, column in keyed.items():
        is_base = key.startswith(keys.LAYERS) and keys.split(key)[1] in keys.BASE_PLACES
        if is_base or key == "support_class" or (has_levels and keys.spec_of(key).datum):
            fix = (
                "If the layer is absent, put its base at its top." if is_base else "Check that it fits here."
            )
            message = f"The table's {column.place} is empty in this row, so the case's value was used. {fix}"
            ways = [keyed[way].position for way in (key, *keys.rivals(key)) if way in keyed]
            yield ways, Notice("suspicious-input", message)


def negative_depth_notices(columns: Sequence[Column]) -> Iterator[tuple[int, Notice]]:
    """For each column that is headed as a depth to water: a warning for a cell that is negative."""
    for column in columns:
        if (column.key or "").endswith("water_table") and holds(header_words(column.name), f"{DEPTH}|below"):
            message = (
                f"The table's {column.place} is negative in this row, so the water stands over the ground. "
                "Is the sign right? A depth under the ground is positive."
            )
            yield column.position, Notice("suspicious-input", message)


def table_notices(
    sheet: Sheet, columns: Sequence[Column], found: Survey, above: Sequence[Line]
) -> tuple[Notice, ...]:
    """`above` are the rows above the header."""
    prose = [*(cell for row in above for cell in row.cells), *found.notes.values()]
    notices = [*sheet.notices, *_ignored(columns, found), *_units_in_prose(prose, columns)]
    if lines := sorted(found.notes):
        subject = (
            f"Line {lines[0]} of the table is"
            if len(lines) == 1
            else f"Lines {listed(lines)} of the table are"
        )
        example = " ".join(found.notes[lines[0]].split())[:40]
        notices.append(Notice("rows-skipped", f"{subject} skipped as a note: '{example}'."))
    return tuple(notices)
