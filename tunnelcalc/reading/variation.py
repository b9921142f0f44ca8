"""The values that one `--vary` option asks for."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from tunnelcalc.case import keys
from tunnelcalc.case.units import check_datum, conversion, parse_number, split_number
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.draft import LIST_KINDS, convert_text
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.steps import is_step, percent_of


@dataclass(frozen=True)
class Variation:
    """A list of `items`, or a range in decimal arithmetic, which does not drift."""

    key: str
    count: int
    items: tuple[str, ...] = ()
    start: Decimal = Decimal(0)
    step: Decimal = Decimal(0)
    end: Decimal = Decimal(0)
    is_primed: bool = False  # its key was written as a primed gamma
    in_percent: bool = False  # the range is of steps from the case's value

    def value(self, index: int) -> str:
        if self.items:
            return self.items[index]
        value = self.end if index == self.count - 1 else self.start + index * self.step
        return f"{value:+f}%" if self.in_percent else str(value)


def _sized(text: str, unit: str, shared: str = "") -> Decimal:
    try:
        number, written = split_number(text)
        parse_number(text, unit)
        size, target = conversion(written or shared or unit, unit)
    except ValueError as error:
        raise ValueError(f"'{text[:40]}' {error}") from None
    return number * Decimal(repr(size)) / Decimal(repr(target))


def _range(key: str, text: str, unit: str) -> Variation:
    parts = text.split(":")
    if len(parts) != 3:
        raise ValueError(f"'{text[:40]}' is not a range. Write start:end:step, as in 0:3:0.5.")
    start, end, step = (_sized(part, unit) for part in parts)
    units = {written for part in parts if (written := split_number(part)[1])}
    for written in units:
        check_datum(written, keys.spec_of(key).datum)
    if len(units) == 1:  # written once, a unit is for all three
        start, end, step = (_sized(part, unit, next(iter(units))) for part in parts)
    if not float(step) or (end - start) * step < 0:
        raise ValueError(f"'{text[:40]}' never reaches its end. Check the size and the sign of the step.")
    steps = (end - start) / step
    # The end is always included: after a shorter last step, if need be.
    return Variation(
        key, int((steps - Decimal("1e-9")).to_integral_value("ROUND_CEILING")) + 1, (), start, step, end
    )


def _list(key: str, text: str) -> Variation:
    items = tuple(item.strip() for item in text.split(";" if ";" in text else ","))
    spec = keys.spec_of(key)
    if not all(items):
        raise ValueError("has an empty value. Write a list such as 5,15,25, or a range such as 0:3:0.5.")
    numbers = [item for item in items if spec.kind == "number" and any(map(str.isdigit, item))]
    for item in items:
        # A number outside its range fails its own row; any other fault is in the option itself.
        if item in numbers:
            _sized(item, spec.unit)
        elif spec.kind not in LIST_KINDS:
            convert_text(key, item)
    parts = [split_number(item) for item in numbers]
    if parts and parts[-1][1] and not any(unit for _, unit in parts[:-1]) and any(n for n, _ in parts[:-1]):
        size, target = conversion(parts[-1][1], spec.unit)
        if size != target:
            raise ValueError(
                f"could have '{parts[-1][1]}' for all its values, or for the last. Give each its unit."
            )
    return Variation(key, len(items), items)


def _steps(key: str, text: str) -> Variation | None:
    """For values in percent, of which one has a sign; None for any others."""
    parts = [part.strip() for part in re.split("[:;]" if ";" in text else "[:,]", text)]
    if not any(is_step(key, part) for part in parts):
        return None
    if ":" in text:
        numbers = ":".join(str(percent_of(key, part)) for part in text.split(":"))
        return replace(_range(key, numbers, ""), in_percent=True)
    return Variation(key, len(parts), tuple(f"{percent_of(key, part):+f}%" for part in parts))


def parse_variation(option: str) -> Variation:
    """From `key=start:end:step`, `key=a,b,c` or `key=-20%,0%,+20%`. Raises CaseError."""
    name, equals, text = option.partition("=")
    try:
        if not equals:
            raise ValueError("has no values. Write key=0:3:0.5 for a range, or key=5,15,25 for a list.")
        if (key := resolve(name)) in keys.LISTS:
            raise ValueError("names no single input. Write ground.layers.2.cohesion.")
        spec = keys.spec_of(key)
        is_range = ":" in text and spec.kind == "number"
        found = _steps(key, text) or (_range(key, text, spec.unit) if is_range else _list(key, text))
        return replace(found, is_primed=keys.is_primed_gamma(name))
    except ValueError as error:
        raise CaseError([Fault(str(error), name[:80], "--vary")]) from None
