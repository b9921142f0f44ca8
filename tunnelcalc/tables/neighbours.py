"""Columns whose meaning depends on their cells, or on the columns beside them."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from tunnelcalc.case import keys
from tunnelcalc.case.classes import class_named
from tunnelcalc.case.units import kind_of, split_number
from tunnelcalc.case.vocabulary import BASE, DEPTH
from tunnelcalc.errors import Fault
from tunnelcalc.reading import other_columns as other
from tunnelcalc.reading.meanings import header_words, holds
from tunnelcalc.tables.cells import is_number
from tunnelcalc.tables.columns import Column, option_for
from tunnelcalc.tables.context import Context
from tunnelcalc.tables.headers import Header
from tunnelcalc.tables.sheets import Line, cell_at

Rows = Callable[[], Iterator[Line]]

DEEPEST_LOG = 150.0  # m; stretches that go further are chainages
_HEADS = tuple(f"ground.{name}" for name in keys.HEAD_PLACES)
_MAY_BE_CLASS = ("class", "support", "type", "section type", "excavation type")
_OF_LOG = f"{other.LAYER}|strata|soil|borehole|bh|boring|bohrung|sondage|sondeo|钻孔|孔号|{DEPTH}|{other.TOP}"


def _cells(column: Column, rows: Rows) -> Iterator[str]:
    return (cell for row in rows() if (cell := cell_at(row.cells, column.position)))


def _is_class(cell: str, context: Context) -> bool:
    try:
        return bool(class_named(cell, context.classes))
    except ValueError:
        return False


def _key_by_cells(column: Column, rows: Rows, context: Context) -> str | None:
    """A column "Support type" holds the kinds of shield, or the case's classes, or labels of the user's."""
    if column.key == "support.type":
        if any(keys.match(cell, keys.spec_of(column.key).words) for cell in _cells(column, rows)):
            return column.key
    elif column.key or not (
        column.name.casefold() in _MAY_BE_CLASS or holds(header_words(column.name), other.CLASS)
    ):
        return column.key
    return "support_class" if any(_is_class(cell, context) for cell in _cells(column, rows)) else None


def _is_latitude(column: Column, columns: Sequence[Column]) -> bool:
    """LAT is also the lowest tide."""
    if column.name.casefold().strip(".") != "lat" or kind_of(column.unit) == "length":
        return False
    has_twin = column.name == "LAT" and any(c.name in ("Lat", "lat", "Latitude", "latitude") for c in columns)
    has_longitude = any(holds(header_words(c.name), "lon|long|lng|longitude") for c in columns)
    return bool(column.unit) or (has_longitude and not has_twin)


def settled(
    columns: Sequence[Column], headers: Sequence[Header], rows: Rows, context: Context
) -> list[Column]:
    """The columns, each with the key that its cells and its neighbours give it."""
    datums = {keys.spec_of(c.key).datum for c in columns if c.key} - {""}
    has_classes = any(column.key == "support_class" for column in columns)
    found = []
    for column, header in zip(columns, headers, strict=True):
        if column.is_chosen or "." in column.header.rstrip("."):
            pass
        elif _is_latitude(column, columns):
            column = column._replace(key=None)
        elif header.meaning.choices == _HEADS and datums == {"level"}:
            column = column._replace(key="ground.piezometric_level", is_guessed=True)
        else:
            column = column._replace(key=_key_by_cells(column, rows, Context() if has_classes else context))
        found.append(column)
    return found


def log_faults(columns: Sequence[Column], rows: Rows, source: str) -> Iterator[Fault]:
    """A borehole's strata, one to a row, would run as that many tunnels, each in one soil."""
    inputs = [column.key for column in columns if keys.is_input(column.key)]
    if not inputs or any(keys.split(key or "")[1] not in keys.SPECS[keys.LAYERS] for key in inputs):
        return
    passed = [c for c in columns if not (c.key or c.is_chosen or c.is_chainage)]
    top = next((c for c in passed if holds(header_words(c.name), f"from|von|desde|da|{other.TOP}")), None)
    base = next((c for c in passed if c != top and holds(header_words(c.name), f"to|bis|hasta|{BASE}")), None)
    if not top or not base or not any(holds(header_words(c.name), _OF_LOG) for c in columns if not c.key):
        return
    pairs = ([cell_at(row.cells, c.position) for c in (top, base)] for row in rows())
    ends = [[split_number(cell, True)[0] for cell in pair] for pair in pairs if all(map(is_number, pair))]
    if any(a[1] == b[0] for a, b in pairwise(ends)) and all(abs(b - a) <= DEEPEST_LOG for a, b in ends):
        problem = (
            "looks like a borehole log, with a stratum in each row. Each row of a table is a whole tunnel "
            "section, so put the strata in the case, under ground.layers. If the rows are stretches of a "
            f"drive, add {option_for(top, '', columns)} {option_for(base, '', columns)}."
        )
        yield Fault(problem, source=source)
