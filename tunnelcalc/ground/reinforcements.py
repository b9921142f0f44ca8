"""The kinds of reinforcement. Code that treats them alike asks these declarations.

Each has its keys in one section of the case, its design values in the module of its name here, one field of
`Site`, and one of a method's `Inputs`. working/reinforcements.py has the sheet of each.
"""

from collections.abc import Callable
from dataclasses import dataclass

from tunnelcalc.case.model import Case
from tunnelcalc.notices import Notice


@dataclass(frozen=True, kw_only=True)
class Reinforcement:
    name: str  # in a table of what a method leaves out
    is_in: Callable[[Case], bool]
    factors: tuple[str, ...]  # the keys of `factors` that divide its capacities
    source: str | None  # as working/references.py cites it
    left_out: Notice  # from a method that does not count it


UMBRELLA = Reinforcement(
    name="umbrella",
    is_in=lambda case: case.umbrella is not None,
    factors=("steel",),
    source="Senent et al. 2020",
    left_out=Notice("umbrella-ignored", "The umbrella is left out. `umbrella` and `bounds` include it."),
)
FACE_BOLTS = Reinforcement(
    name="face bolts",
    is_in=lambda case: case.face_bolts is not None,
    factors=("steel", "bond"),
    source="Anagnostou & Perazzelli 2015",
    left_out=Notice(
        "bolts-ignored", "The face bolts are left out. `wedge`, `citygate` and `bounds` include them."
    ),
)
DRAINS = Reinforcement(
    name="drains",
    is_in=lambda case: bool(case.drains and case.drains.count),
    factors=(),
    source=None,
    left_out=Notice(
        "drains-ignored",
        "The drains are left out. They count only where water flows to an open face, and only in `citygate` "
        "and `bounds --dimension 3`.",
    ),
)
REINFORCEMENTS = (UMBRELLA, FACE_BOLTS, DRAINS)


def reinforcements(case: Case) -> list[Reinforcement]:
    return [kind for kind in REINFORCEMENTS if kind.is_in(case)]
