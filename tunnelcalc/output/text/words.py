"""Values as text, and users' text made harmless for each place that it goes."""

import math
import re
from collections.abc import Sequence

from tunnelcalc.case import keys
from tunnelcalc.output import pressure_unit
from tunnelcalc.results.quantities import QUANTITIES
from tunnelcalc.results.record import Record
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import shown
from tunnelcalc.solvers.method import Side

# Control characters, the marks that reverse the direction of text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
PLAIN_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")

SIDES = {Side.UNSAFE: "unconservative", Side.EITHER: "estimate", Side.BOTH: "proven bracket"}
SEVERITIES = {"fail": "FAIL: ", "caution": "Caution: ", "note": "Note: "}
STATUSES = {
    "ok": "No value",
    "no_collapse_found": "No collapse found",
    "unstable": "UNSTABLE",
    "undecided": "UNDECIDED",
    "needs_face_force": "NEEDS A FACE FORCE",
    "not_applicable": "Not applicable",
    "error": "Error",
}


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", " ")


def short(text: str, length: int) -> str:
    """A Chinese character counts as two."""
    text = one_line(text)
    while len(text) + sum(character > "\u2e7f" for character in text) > length:
        text = text[: min(len(text) - 2, length - 1)] + "…"
    return text


def markdown(text: str) -> str:
    """Backticks stay: they only ever make text more literal."""
    return re.sub(r"([\\|<>\[\]*&~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", one_line(text))


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def no_formula(text: str) -> str:
    """Text that a spreadsheet will not run."""
    text = printable(text)
    return (
        f"'{text}"
        if text.lstrip().startswith(("=", "+", "-", "@")) and not PLAIN_NUMBER.fullmatch(text)
        else text
    )


def input_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        items = [f"[{item[0]:g}, {item[1]:g}]" if isinstance(item, tuple) else f"{item:g}" for item in value]
        return ", ".join(items) if len(value) <= 6 else f"{len(value)} points"
    return "" if value is None else f"{value:.7g}" if isinstance(value, float) else str(value)


def result_text(name: str, value: object) -> str:
    """Rounded to the safe side, to its declared decimals or to two digits if those are more."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return "-" if value is None else str(value)
    decimals = QUANTITIES[name].decimals
    if decimals < 0:
        return f"{value:.0e}"
    if 1e-4 < abs(value) < 1:
        decimals = max(decimals, 1 - math.floor(math.log10(abs(value))))
    if pressure_unit.is_pressure(name, QUANTITIES[name].unit):
        return pressure_unit.chosen().text(value, QUANTITIES[name].rounding, decimals)
    return shown(value, decimals, QUANTITIES[name].rounding)


def with_unit(name: str, value: object) -> str:
    text = result_text(name, value)
    return text if value is None else f"{text} {unit_of(name)}".strip()


def unit_of(name: str) -> str:
    return pressure_unit.shown_unit(name, QUANTITIES[name].unit)


def general_label(name: str) -> str:
    """Of a result over many runs, of which some may be wet."""
    quantity = QUANTITIES[name]
    return f"{quantity.label}, total less any pore pressure" if quantity.is_net else quantity.label


def chart_value(name: str, record: Record) -> float | None:
    """A result or a parameter, in the unit that is shown."""
    value = record["results"].get(name, record["parameters"].get(name))
    if value is None or isinstance(value, str):
        return None
    return pressure_unit.shown_value(name, QUANTITIES[name].unit, value)


def input_and_unit(key: str, value: object) -> tuple[str, str]:
    unit = "" if isinstance(value, str) else keys.spec_of(key).unit
    if isinstance(value, float):
        value = pressure_unit.shown_value(key, unit, value)
    return input_text(value), pressure_unit.shown_unit(key, unit)


def status_text(result: Result) -> str:
    return "Skipped" if result.is_skipped else STATUSES[result.status]
