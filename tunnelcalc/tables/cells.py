"""One cell of a table, as the text that a case file would hold."""

import re

from tunnelcalc.case import keys
from tunnelcalc.case.units import is_unit, kind_of, parse_number, split_number, weight_of_density
from tunnelcalc.tables.sheets import UNREADABLE, Sheet

_DRY = ("trocken", "sec", "sèche", "seco", "asciutto", "secco", "无水", "干")
_THOUSANDS_POINT = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")
# A number, a range or a limit; but not a chainage such as 2+100, a date or a time.
_MEASURE = re.compile(r"[<>~≈≤≥±]?\s*[-+−–]?\s*[.,]?\d(?!\d*(\+\d|:\d\d|[-/.]\d+[-/.]\d+$))")


def is_number(cell: str) -> bool:
    try:
        split_number(cell, decimal_comma=True)
    except ValueError:
        return False
    return True


def is_measure(cell: str) -> bool:
    """Whether a cell holds a quantity, even one that could not be an input as it stands."""
    return cell.startswith(UNREADABLE) or bool(_MEASURE.match(cell))


def is_quantity(cell: str) -> bool:
    """Whether a cell is a number, a range or a limit, with any unit. A label such as 2nd pass is none."""
    rest = re.sub(
        r"^[^A-Za-z]*?[\d⁰¹²³⁴-⁹]\s*(?=[A-Za-z]|$)", "", re.sub(r"(?<=\d)([eEx]|\sto\s)(?=[-+]?\d)", "", cell)
    )
    return is_measure(cell) and (
        is_unit(rest) or not re.search(r"[^\W\d]", rest) or cell.startswith(UNREADABLE)
    )


def _check_thousands(cell: str, key: str, unit: str, sheet: Sheet) -> None:
    """Where cells are separated by semicolons, a point usually separates thousands."""
    if "," in sheet.decimal_marks or cell in sheet.doubtful:
        raise ValueError(f"'{cell[:40]}' may have a separator for thousands: the table has decimal commas.")
    if sheet.delimiter != ";" or sheet.decimal_marks:
        return
    spec, large = keys.spec_of(key), cell.replace(".", "", 1)
    try:
        value = parse_number(large if split_number(large)[1] else f"{large} {unit}", spec.unit)
    except ValueError:
        return
    if spec.low <= value <= spec.high:
        small = f"{split_number(cell)[0].normalize():f}"
        raise ValueError(
            f"'{cell[:40]}' is ambiguous beside semicolons: its point may separate thousands. Write "
            f"{small.replace('.', ',')} or {split_number(large)[0]}."
        )


def cell_text(cell: str, key: str, unit: str, sheet: Sheet) -> str:
    """With its column's unit. Raises ValueError when its number could be misread."""
    if cell.startswith(UNREADABLE):
        raise ValueError(cell[1:])
    spec = keys.spec_of(key)
    if spec.kind != "number":
        return cell
    if _THOUSANDS_POINT.match(cell):
        _check_thousands(cell, key, unit, sheet)
    try:
        number, own_unit = split_number(cell, sheet.decimal_marks == ",")
    except ValueError:
        # A keyword, or a fault that the case's own reader names.
        return "dry" if "dry" in spec.words and cell.casefold() in _DRY else cell
    if is_density_for(key, own_unit or unit):
        return str(weight_of_density(number, own_unit or unit))
    return f"{number} {own_unit or unit}".strip()


def is_density_for(key: str, unit: str) -> bool:
    """Whether a column gives a unit weight as a density, as laboratories report it."""
    return kind_of(unit) == "density" and kind_of(keys.spec_of(key).unit) == "unit weight"
