"""The warnings about how a table was read. Every record gets them, so that they reach each kind of output."""

import re
from collections.abc import Iterator, Sequence

from tunnelcalc.case import keys
from tunnelcalc.case.units import is_unit, kind_of
from tunnelcalc.notices import Notice
from tunnelcalc.reading import other_columns as other
from tunnelcalc.reading.meanings import header_words, holds, known_words
from tunnelcalc.tables.columns import Column, option_for
from tunnelcalc.tables.sheets import Line, Sheet, listed
from tunnelcalc.tables.survey import Survey

# A unit of length, stress, weight or angle, in a spelling or a place that the table of units does not have.
_UNKNOWN_UNIT = re.compile(
    r"\b([kmg]?pa|[a-z]s[fi]|pcf|atm|yd|yards?|gon|grad|[cmd]m|ft|deg\w*|bars?)\b|[°º](?![cf]\b)|\(m\b|\[m\b"
    r"|/ ?(c?m|ft|in)\W?[23²³]",
    re.IGNORECASE,
)
_UNIT_IN_PROSE = re.compile(r"(?<![a-z])(MPa|bar|psf|ksf|psi|pcf|feet|ft|cm|t/m[2²])(?![a-z])", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"#|№|(.* )?n\.?[°º]( \w+)?", re.IGNORECASE)


def _has_unit(column: Column, found: Survey) -> bool:
    for unit in (column.unit, found.unit_in_cells(column.position), column.header.strip("()[]/,: ")):
        if is_unit(unit) and not (kind_of(unit) == "force" and unit.lower() == "n"):  # N counts blows
            return True
    if re.search(r"%|/(min|h|d|s)\b", f"{column.header} {column.unit}"):  # a share or a rate
        return False
    text = f"{column.header} ({column.unit})".replace("_", " ")
    return bool(_UNKNOWN_UNIT.search(text)) or holds(header_words(column.name), other.MEASURES)


def _is_unreadable(column: Column) -> bool:
    """No header, a damaged one, or one in a script or with letters that the known headers do not have."""
    words = header_words(column.name)
    if not words:
        return True
    unknown = "".join(word for word in words - known_words() if not re.fullmatch("[α-ω]", word))
    return not unknown.isascii() or bool(re.search("[?\ufffd]|[ÃÂÎÏ][^\x00-\x7f]", column.header))


def _ignored(columns: Sequence[Column], found: Survey) -> Iterator[Notice]:
    for column in columns:
        if column.key or column.position not in found.first_measures:
            continue
        if column.is_chainage or (_ROW_NUMBER.fullmatch(column.header) and not column.unit):
            continue
        if column.is_chosen and _has_unit(column, found):
            message = f"The table's {column.place} was passed through as asked, and changes no result."
            yield Notice("column-ignored", message, "note")
        elif not column.is_chosen and (
            column.is_near_input or _has_unit(column, found) or _is_unreadable(column)
        ):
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


def is_layer_base(key: str) -> bool:
    return key.startswith(keys.LAYERS) and keys.split(key)[1] in keys.BASE_PLACES


def empty_base_notice(column: Column) -> Notice:
    """People also leave a cell empty to say that the layer is absent."""
    message = (
        f"The table's {column.place} is empty in this row, so the case's value was used. If the layer is "
        "absent, put its base at its top."
    )
    return Notice("suspicious-input", message)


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
