"""The columns of a table: which input each is, by its header or by `--column`, and why one is refused."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.units import check_datum, conversion, datum_of, is_unit, kind_of
from tunnelcalc.case.vocabulary import DEPTH, LEVEL
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading import other_columns as other
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.meanings import (
    Meaning,
    could_be,
    header_words,
    holds,
    is_chainage,
    keys_that_fit,
)
from tunnelcalc.tables.cells import is_density_for
from tunnelcalc.tables.context import Context, in_context
from tunnelcalc.tables.header_rows import HeaderCells, is_bare_number
from tunnelcalc.tables.headers import Header, read_header, split_header
from tunnelcalc.tables.sheets import UNREADABLE, column_letters

# The depths of water, each with its level.
WATER_DEPTHS = {
    "ground.water_table": "ground.water_level",
    "ground.low_water_table": "ground.low_water_level",
}


class Column(NamedTuple):
    position: int
    header: str
    key: str | None
    unit: str = ""
    name: str = ""  # the header without its unit
    is_chosen: bool = False  # by `--column`, or by a # before its header
    is_near_input: bool = False
    is_guessed: bool = False  # its key follows from the columns beside it

    @property
    def is_chainage(self) -> bool:
        return not self.key and kind_of(self.unit) in (None, "length") and is_chainage(self.name)

    @property
    def place(self) -> str:
        """As a spreadsheet names it."""
        return f"column {column_letters(self.position)}" + (f" ({self.header[:40]})" if self.header else "")


class Choice(NamedTuple):
    """One `--column` option."""

    header: str
    key: str | None
    unit: str = ""


def parse_choice(option: str) -> Choice:
    """From HEADER=KEY, HEADER=KEY [UNIT] or HEADER=. Raises CaseError."""
    header, equals, target = option.rpartition("=")
    name, unit = split_header(target) if target.strip().endswith((")", "]")) else (target.strip(), "")
    try:
        if not equals or not header.strip():
            raise ValueError('should be HEADER=KEY, as in "Depth (m)=cover". With no key, the column passes.')
        if (key := resolve(name) if name else None) in keys.LISTS:
            raise ValueError("names no single input. Write ground.layers.2.cohesion.")
    except ValueError as error:
        raise CaseError([Fault(str(error), option[:80], "--column")]) from None
    return Choice(header.strip(), key, unit)


class HeaderReader:
    """Reads headers for one case and one command line's `--column` options."""

    def __init__(self, choices: Sequence[Choice], context: Context) -> None:
        self.choices, self.context = choices, context

    def likeness(self, choice: Choice, column: HeaderCells) -> int:
        """2 where an option spells a header in full, 1 where it spells a part, and otherwise 0."""

        def loosely(text: str) -> str:
            return "".join(text.split()).casefold()

        wanted = loosely(choice.header)
        if choice.header == column.text or wanted == f"column{column_letters(column.position).lower()}":
            return 2
        parts = (column.text, " ".join(column.cells), *column.cells)
        return int(any(wanted in (loosely(part), loosely(split_header(part)[0])) for part in parts))

    def __call__(self, column: HeaderCells, choice: Choice | None = None) -> Header:
        if any(cell.startswith(UNREADABLE) for cell in column.cells):
            header = Header(Meaning(doubt="has a formula with no stored value as its header."))
        elif all(map(is_bare_number, column.cells)):
            header = Header(Meaning())
        else:
            header = read_header(column.cells, self.context.layers, column.group)
            unit = next(iter(header.units), "")
            header = header._replace(meaning=in_context(header.meaning, header.name, unit, self.context))
        if choice is None:
            return header
        return Header(Meaning(choice.key), header.name, (choice.unit,) if choice.unit else header.units)

    def while_searching(self, column: HeaderCells) -> Header:
        """Before the header's rows are known, an option that names a column by its letter says nothing."""
        unplaced = column._replace(position=-1)
        return self(column, next((c for c in self.choices if c.key and self.likeness(c, unplaced)), None))

    def assigned(self, columns: Sequence[HeaderCells]) -> dict[int, Choice]:
        """The option for each position. Raises CaseError for one that fits no column, or is unclear."""
        found: dict[int, Choice] = {}
        for choice in self.choices:
            best = max(self.likeness(choice, column) for column in columns)
            fitting = [column for column in columns if best and self.likeness(choice, column) == best]
            if not fitting:
                listed = "; ".join(column.text[:40] for column in columns[:30] if column.text)
                problem = f"the table has no such column. Its headers are: {listed}."
            elif len(fitting) > 1 and choice.key:
                letters = " or ".join(f'"column {column_letters(c.position)}={choice.key}"' for c in fitting)
                problem = f"several columns have this header. Write {letters}."
            elif any(found.setdefault(column.position, choice) != choice for column in fitting):
                problem = "names a column that another --column names too. Keep one."
            else:
                continue
            raise CaseError([Fault(problem, choice.header[:80], "--column")])
        return found


def option_for(column: Column, key: str, columns: Sequence[Column]) -> str:
    """The option that reads a column as a key; with no key, the one that passes it through."""
    is_plain = (
        column.header
        and len(column.header) <= 80
        and not re.search('["$`\\\\!\x00-\x1f\ufffd]', column.header)
    )
    is_unique = sum(another.header == column.header for another in columns) == 1
    name = column.header if is_plain and is_unique else f"column {column_letters(column.position)}"
    return f'--column "{name}={key}"'


def _settled(problem: str, column: Column, choices: Sequence[str], columns: Sequence[Column]) -> str:
    """The problem, with the options that would settle it."""
    passing = option_for(column, "", columns)
    if not choices:
        return f"{problem} Pass it through with {passing}."
    reading = " or ".join(option_for(column, key, columns) for key in choices)
    return f"{problem} Read it with {reading}, or pass it through with {passing}."


def _unit_problem(key: str, units: Sequence[str]) -> str | None:
    spec = keys.spec_of(key)
    try:
        for unit in units if spec.kind == "number" else ():
            check_datum(unit, spec.datum)
        if len(units) == 1 and (is_density_for(key, units[0]) or (spec.is_share and units[0] == "%")):
            return None
        if spec.kind == "number" and len({conversion(unit, spec.unit) for unit in units}) > 1:
            return f"has two units, {' and '.join(units)}. Keep one."
        if spec.kind == "points" and any(conversion(unit, "m") != (1, 1) for unit in units):
            return "must be in m, or have a unit after each number."
    except ValueError as error:
        return str(error)
    return None


def _is_settled_by_others(meaning: Meaning, given: set[str]) -> bool:
    """A dry weight beside the unit weight is only information."""
    return any(given & {key, *keys.rivals(key)} for key in meaning.instead_of)


def _unplaced_tunnel(column: Column, given: set[str]) -> Meaning:
    """Beside other levels, a bare level or the invert's is meant to place the tunnel. So it may not pass."""
    has_levels = any(keys.spec_of(key).datum == "level" for key in given)
    if not has_levels or any(f"geometry.{name}" in given for name in keys.TUNNEL_PLACES):
        return Meaning()
    words = header_words(column.name)
    if len(words) == 1 and holds(words, LEVEL):
        levels = ("ground.surface_level", "geometry.crown_level", "geometry.axis_level")
        return could_be([key for key in levels if key not in given])
    is_height = datum_of(column.unit) or holds(words, f"{LEVEL}|{DEPTH}")
    if "ground.surface_level" in given and is_height and holds(words, other.FLOOR):
        doubt = "places the tunnel by its invert or track. Add a column for the level of its axis or crown."
        return Meaning(doubt=doubt)
    return Meaning()


def _may_be_water_level(column: Column, given: set[str]) -> bool:
    """A water table is a depth, but beside levels people also give its level under that name."""
    is_spelt_as_key = column.is_chosen or "_" in column.name or "." in column.name
    if column.key not in WATER_DEPTHS or is_spelt_as_key or WATER_DEPTHS[column.key] in given:
        return False
    says_depth = datum_of(column.unit) or holds(header_words(column.name), DEPTH)
    is_table = holds(header_words(column.name), "table|nappe|freático|falda")
    return is_table and not says_depth and any(keys.spec_of(key).datum == "level" for key in given)


def _as_in_rock(meaning: Meaning, name: str, units: Sequence[str], has_rock: bool) -> Meaning:
    """In rock engineering, a D with no unit is the disturbance, and a Q is the quality of the rock mass."""
    if name.casefold() == "q" and not units:
        doubt = "could be Barton's rock quality Q, which is no input, or the surcharge in kPa."
        return meaning._replace(doubt=doubt)
    others = [key for key in meaning.choices if not key.endswith(".disturbance")]
    return could_be(others) if others and len(others) < len(meaning.choices) and not has_rock else meaning


def column_problems(
    columns: Sequence[Column], headers: Sequence[Header], numeric: set[int], has_rock: bool
) -> Iterator[tuple[Column, str]]:
    """Each column that is refused, with why and the options that settle it. `numeric` has their positions."""
    given = {column.key for column in columns if column.key}
    seen: dict[str, Column] = {}
    for column, (meaning, name, units) in zip(columns, headers, strict=True):
        problem: str | None = None
        choices: Sequence[str] = ()
        if column.key and (problem := _unit_problem(column.key, units)):
            if len(units) == 1 and is_unit(units[0]):
                choices = [key for key in keys_that_fit(name, units[0]) if not _unit_problem(key, units)]
                choices = choices or ["KEY"]
            else:
                choices = [f"{column.key} [UNIT]"]
        elif column.key and _may_be_water_level(column, given):
            choices = (column.key, WATER_DEPTHS[column.key])
            problem = "stands beside levels, so it could be a depth or a level."
        elif column.key:
            if (first := seen.setdefault(column.key, column)) is not column:
                problem = f"is {column.key}, and so is {first.place}. Keep one."
        elif meaning.doubt and not _is_settled_by_others(meaning, given):
            # A column of words is no input that takes a number, whatever its header is near.
            takes_words = any(keys.spec_of(key).kind != "number" for key in meaning.choices)
            if column.position in numeric or takes_words or "." in name:
                meaning = _as_in_rock(meaning, name, units, has_rock)
                problem, choices = meaning.doubt, meaning.choices or ("KEY",)
        elif not column.is_chosen and column.position in numeric:
            unplaced = _unplaced_tunnel(column, given)
            problem, choices = unplaced.doubt, unplaced.choices
        if problem:
            yield column, _settled(problem, column, choices, columns)
