"""A row that gives one place in several ways, such as a cover beside the levels that it follows from."""

from collections.abc import Collection, MutableMapping
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.derived import base_depths
from tunnelcalc.case.model import Case
from tunnelcalc.errors import Fault
from tunnelcalc.notices import Notice

TOLERANCE = 0.151  # m; three figures that are each rounded to 0.1 m


class Repeat(NamedTuple):
    key: str
    value: float
    used: str  # the key that gives the same place


def take_repeats(values: MutableMapping[str, object], from_table: Collection[str]) -> list[Repeat]:
    """Remove all but the most direct way from the values, and return those that were removed."""
    repeats = []
    for key in from_table:
        prefix, _, name = key.rpartition(".")
        group = next((group for group in keys.PLACES if name in group[1:]), ())
        direct = (f"{prefix}.{other}" for other in group)
        used = next((other for other in direct if other in from_table), key)
        if used != key and isinstance(value := values[key], float) and isinstance(values[used], float):
            repeats.append(Repeat(key, value, used))
    for repeat in repeats:
        del values[repeat.key]
    return sorted(repeats)


def _depth(case: Case, key: str) -> float:
    """Of the place that a key gives [m]."""
    prefix, _, name = key.rpartition(".")
    if name in keys.BASE_PLACES:
        return base_depths(case.ground)[int(prefix.rpartition(".")[2]) - 1]
    for depth, level in (keys.WATER_PLACES, keys.LOW_WATER_PLACES, keys.HEAD_PLACES):
        if name == level:
            return float(keys.flatten(case).get(f"{prefix}.{depth}") or 0.0)
    return case.geometry.cover + (0.0 if name == "crown_level" else case.section.height / 2)


def checked_against(case: Case, repeats: list[Repeat]) -> tuple[Case, list[Fault]]:
    """A fault for each repeat that disagrees with the case, and a warning for each that cannot be checked."""
    faults, notices = [], list(case.notices)
    for key, value, used in repeats:
        expected = _depth(case, key)
        if keys.spec_of(key).datum == "level":
            if case.ground.surface_level is None:
                message = f"The table's {key} was not used: {used} is given, and ground.surface_level is not."
                notices.append(Notice("column-ignored", message))
                continue
            expected = case.ground.surface_level - expected
        if abs(value - expected) > TOLERANCE:
            problem = (
                f"{value:g} conflicts with {used}, which gives {expected:.6g}. Correct one, or pass one "
                'column through with --column "HEADER=".'
            )
            faults.append(Fault(problem, key))
    return replace(case, notices=tuple(notices)), faults
