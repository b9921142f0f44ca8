"""Tables that hold a soil's strength in more than one way: drained, undrained, and as a rock mass."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.tables.columns import Column, option_for

_WHOLE_ROCK = {"gsi", "ucs", "mi"}
# Each way's keys. The first is the one that a row cannot hold beside another way's.
_WAYS = {
    "drained": ("cohesion", "friction_angle"),
    "undrained": ("undrained_strength", "strength_gradient"),
    "rock-mass": keys.ROCK,
}


class Clash(NamedTuple):
    """Two columns that no row may both fill."""

    positions: tuple[int, int]
    problem: str


def _by_soil(columns: Sequence[Column]) -> Iterator[dict[str, Column]]:
    """The columns of the ground and of each layer, by their keys' last names."""
    soils: dict[str, dict[str, Column]] = {}
    for column in columns:
        prefix, _, name = (column.key or "").rpartition(".")
        if prefix.startswith("ground"):
            soils.setdefault(prefix, {})[name] = column
    yield from soils.values()


def with_rock_indices_passed(columns: Sequence[Column], has_rock: bool) -> list[Column]:
    """A GSI or a UCS often only describes the ground. It is an input where it can be part of a rock mass."""
    passed = set()
    for soil in _by_soil(columns):
        has_other_strength = any(name in soil for name in (*_WAYS["drained"], *_WAYS["undrained"]))
        if not soil.keys() >= _WHOLE_ROCK and (has_other_strength or not has_rock):
            indices = (soil[name] for name in keys.ROCK if name in soil)
            passed |= {c.position for c in indices if not c.is_chosen and not c.header.startswith("ground.")}
    return [c._replace(key=None, is_near_input=True) if c.position in passed else c for c in columns]


def clashes(columns: Sequence[Column]) -> Iterator[Clash]:
    for soil in _by_soil(columns):
        ways = [way for way, names in _WAYS.items() if names[0] in soil]
        passing = {
            way: " ".join(option_for(soil[name], "", columns) for name in _WAYS[way] if name in soil)
            for way in ways
        }
        for first, second in combinations(ways, 2):
            problem = (
                f"has two strengths. For the {first} one, add {passing[second]}; for the {second} one, "
                f"add {passing[first]}."
            )
            yield Clash((soil[_WAYS[first][0]].position, soil[_WAYS[second][0]].position), problem)
