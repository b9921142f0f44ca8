"""What `bounds` says of a bracket. Ends are in kPa, and infinite with no field."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.errors import SolverError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import outcome, span_assumption
from tunnelcalc.results.result import Status, Value
from tunnelcalc.rounding import down, up

# What happens in each place, and what to do about it.
NO_FIELD = (
    "no stress field and no flow passed its check. The solver loses its accuracy where sizes or strengths "
    "differ a thousandfold, as with a very thin layer"
)
PLACES = {
    "face": ("The face fails", "Give it more support."),
    "roof": ("The roof falls", "Shorten the span or support it."),
    "wall": ("The side walls fall in", "Shorten the span, or support the walls."),
    "floor": ("The floor heaves", "Shorten the span, close the invert, or lower any water under it."),
}


def span_pressure_notices(case: Case) -> Iterator[Notice]:
    if "face" in span_assumption(case).values():
        message = (
            "The face pressure is assumed to act on the unsupported length too, which is the less safe "
            "reading. Set free_span.pressure to face or none."
        )
        yield Notice("span-pressure-assumed", message)


def span_results(ends: tuple[float, float]) -> dict[str, Value]:
    low, high = (value if math.isfinite(value) else None for value in ends)
    return {"static_span_pressure": high, "kinematic_span_pressure": low}


def roof_in_doubt(
    ends: tuple[float, float], given: float, place: str | None = "roof"
) -> tuple[Status, str] | None:
    """The status and the message, unless the span is proven to stand under its own pressure."""
    low, high = ends
    if high <= given:
        return None
    if low == math.inf:
        return "unstable", "No pressure on the face or the span holds the heading."
    if low == -math.inf and high == math.inf:
        raise SolverError(NO_FIELD)
    failure, advice = PLACES[place or "roof"]
    has = f"and has {given:g} kPa. {advice}"
    if low > given:
        return (
            "unstable",
            f"{failure} whatever the face pressure. The span needs over {down(low, 2)} kPa, {has}",
        )
    needs = [f"at least {down(low, 2)}"] if low > -math.inf else []
    needs += [f"at most {up(high, 2)}"] if high < math.inf else []
    return "undecided", (
        f"The {place or 'span'} is not proven to stand, and not proven to fail. "
        f"The span needs {' and '.join(needs)} kPa, {has}"
    )


def face_in_doubt(load: FaceLoad, low: float) -> tuple[Status, str]:
    """The status and the message where no stress field was found."""
    if low == math.inf:
        return "unstable", "The ground can fail without pushing on the face, so no pressure holds it."
    if low == -math.inf:
        return "undecided", "No pressure is proven to hold the heading."
    return "undecided", (
        f"The heading is at the limit of standing at any pressure. It fails below a total of "
        f"{down(low + load.pore_pressure)} kPa, and no higher pressure is proven to hold it."
    )


def standing(load: FaceLoad, high: float) -> tuple[Status, str | None]:
    """The status and the message for a lower-bound solution."""
    status = outcome(load, high)[0]
    if status != "no_collapse_found":
        return status, None
    needs = "no more than what holds the water" if load.is_drained else "no pressure"
    return status, f"The lower-bound solution is not above 0: within the model, the face needs {needs}."
