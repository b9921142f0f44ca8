"""From a command's name and its options to a task. Python's keywords and the command line both come here."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict

from tunnelcalc.batch.task import COMMANDS, Task
from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.case.validation import plain
from tunnelcalc.errors import CaseError
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import METHODS, PRESSURE_METHODS, OptionGroup, in_dimension
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.umbrellas import STANDARD, read_umbrellas

FilePath = str | os.PathLike[str]
CaseOrPath = Case | FilePath


class MeshOptions(TypedDict, total=False):
    """The options of `bounds`, wherever it runs."""

    dimension: int | None
    """2 for plane strain, or 3 for the real section. Without it, a verdict goes on to 3D if it must."""
    gap: float | str | None
    """The width of the bracket: kPa, or a percentage such as "3%"."""
    max_elements: int | None
    """The most elements in a mesh."""
    time_limit: float | None
    """Seconds after which a bracket is refined no more."""


MESH, BLOCK = tuple(MeshOptions.__annotations__), ("algorithm", "points", "step")
GOAL = ("safety_factor", "method", "umbrellas")
_OF_GROUPS = {OptionGroup.MESH: MESH, OptionGroup.BLOCK: BLOCK}
_OF_STUDIES = {
    "compare": ("quick", "verdict_only", *MESH),
    "design": (*GOAL, "quick", *MESH),
    "sensitivity": ("method", *MESH),
}


def refuse_unknown(given: Iterable[str], known: Iterable[str], command: str) -> None:
    if unknown := [name for name in given if name not in known]:
        advice = f"Use one of: {', '.join(known)}." if known else "Leave it out."
        raise CaseError(f"unknown option '{unknown[0]}' of `{command}`. {advice}")


def as_path(value: object, what: str) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise CaseError(f"{what} should be the path of a file, not {value!r:.40}.")
    return Path(value)


def spelt(name: object) -> str:
    """`span_lem` is `span-lem`."""
    return str(name).lower().replace("_", "-")


def keywords_of(command: str) -> tuple[str, ...]:
    if command not in METHODS:
        return _OF_STUDIES.get(command, ())
    groups = METHODS[METHODS[command].in_3d_of or command].options
    return tuple(name for group in groups for name in _OF_GROUPS.get(group, ()))


def pressure_method(name: object) -> str | None:
    if name is not None and spelt(name) not in PRESSURE_METHODS:
        raise CaseError(f"unknown method {name!r:.40}. Use one of: {', '.join(PRESSURE_METHODS)}.")
    return None if name is None else spelt(name)


def _umbrellas(given: object, encoding: str | None) -> tuple[Umbrella, ...]:
    return STANDARD if given is None else read_umbrellas(as_path(given, "umbrellas"), encoding)


def _goal(given: Mapping[str, Any], encoding: str | None) -> Goal:
    factor = given.get("safety_factor")
    if factor is not None and (isinstance(factor, bool) or not isinstance(factor, int | float)):
        raise CaseError(f"safety_factor should be a number, not {factor!r:.40}.")
    return Goal(
        None if factor is None else float(factor),
        pressure_method(given.get("method")),
        _umbrellas(given.get("umbrellas"), encoding),
    )


def make_task(command: str, options: Mapping[str, Any], encoding: str | None = None) -> Task:
    """An option of None is one that was not given. Raises CaseError."""
    command = spelt(command)
    if command not in (*COMMANDS, *_OF_STUDIES):
        raise CaseError(f"unknown method '{command[:40]}'. Use one of: {', '.join(COMMANDS)}.")
    given = {name: plain(value) for name, value in options.items() if value is not None}
    refuse_unknown(given, keywords_of(command), command)
    if given.get("algorithm", "exact") == "exact" and {"points", "step"} & given.keys():
        raise CaseError("--points and --step are for the discrete algorithm. Add --algorithm discrete.")
    if given.get("quick") and given.get("dimension") == 3:
        raise CaseError("--quick leaves out `bounds`, so it has no --dimension 3. Give only one of them.")
    chosen = Options(**{name: value for name, value in given.items() if name not in (*GOAL, "quick")})
    name = in_dimension(command, chosen.dimension)
    return Task(name, chosen, _goal(given, encoding), bool(given.get("quick")))
