"""A value such as -20%: a step from the value that the case has."""

import math
import re
from decimal import Decimal

from tunnelcalc.case import keys
from tunnelcalc.case.units import split_number
from tunnelcalc.reading.draft import Draft, build_case, convert_text

_STEP = re.compile(r"\s*[-+\u2212\u2013].*[%％]\s*")


def is_step(key: str, text: str) -> bool:
    """A step has a sign, so that a volume loss of 2% is none."""
    return bool(_STEP.fullmatch(text)) and keys.spec_of(key).kind == "number"


def percent_of(key: str, text: str) -> Decimal:
    """The size of a step [%]. Raises ValueError with the fix."""
    if keys.spec_of(key).datum == "level":
        raise ValueError("is a level, so a step in percent would depend on the datum. Give levels in m.")
    try:
        number, rest = split_number(text)
    except ValueError as error:
        raise ValueError(f"'{text[:40]}' {error}") from None
    if rest not in ("%", "％"):
        raise ValueError(f"'{text[:40]}' is not a step. Write one such as -20%.")
    return number


def stepped(draft: Draft, key: str, text: str) -> str:
    """The key's value after the step. Raises ValueError where it has no number to start from."""
    percent, name = percent_of(key, text), keys.split(key)[1]
    if (entry := draft.entries.get(key)) and isinstance(entry.value, str):
        start = convert_text(key, entry.value)
    else:  # a default, or a value that is derived, as a cover is from two levels
        start = keys.flatten(build_case(draft)).get(keys.split_class(key)[1])
    if not isinstance(start, float):
        raise ValueError(
            f"has no number in the case, so {text.strip()} has nothing to start from. Give it one."
        )
    value = Decimal(repr(float(start))) * (100 + percent) / 100
    return str(math.floor(value + Decimal("0.5")) if name == "number" else value)
