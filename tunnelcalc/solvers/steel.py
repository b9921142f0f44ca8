"""An umbrella's capacities and layout, with its defaults filled in."""

from typing import NamedTuple

from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.mechanics.pipes import tube_capacities
from tunnelcalc.solvers.result import Value

DEFAULT_LENGTH = 20.0


def capacities(umbrella: Umbrella) -> dict[str, float | None]:
    """Per metre of width, by the names of the results."""
    names = ("axial_capacity", "shear_capacity", "moment_capacity", "steel_mass")
    if umbrella.diameter is None or umbrella.spacing is None:
        return {name: getattr(umbrella, name, None) for name in names}
    outer = umbrella.diameter / 1000
    inner = 0.0 if umbrella.thickness is None else outer - umbrella.thickness / 500
    return dict(
        zip(
            names,
            tube_capacities(outer, inner, umbrella.spacing, 1000 * umbrella.yield_strength),
            strict=True,
        )
    )


class Layout(NamedTuple):
    start: float
    length: float
    assumed: dict[str, Value]


def layout(case: Case, umbrella: Umbrella) -> Layout:
    start = 2 * case.free_span.length if umbrella.start is None else umbrella.start
    length = umbrella.length or DEFAULT_LENGTH
    taken = (("length", length), ("start", start))
    return Layout(start, length, {f"umbrella.{k}": v for k, v in taken if getattr(umbrella, k) is None})
