"""Warnings and messages that more than one method gives."""

import math

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad, span_condition
from tunnelcalc.notices import Notice
from tunnelcalc.results.result import Status
from tunnelcalc.rounding import down

GOOD_FRICTION = math.radians(35) - 1e-9  # from here on a mechanism lies close under the proven pressure
VARIATION_TERM = "Work against the medium's weight, net of any water"


def outcome(load: FaceLoad, limit: float) -> tuple[Status, str | None]:
    """The status and the message for a limit pressure."""
    if limit > 0 or limit + load.pore_pressure > load.least_total():
        return "ok", None
    support = "once the water is held" if load.is_drained else "without support"
    return (
        "no_collapse_found",
        f"This method finds no collapse {support}. That does not prove that the face stands.",
    )


def unsafe_side(friction: float, limit: float | None, unsupported: bool = False) -> Notice:
    """The line that every mechanism's result carries."""
    reasons = []
    if friction < GOOD_FRICTION:
        reasons.append("a friction angle under 35 deg")
    if unsupported:
        reasons.append("no pressure on the span")
    message = "Unconservative: the face fails below this pressure, and may need more"
    if limit is not None and limit <= 0:
        message = "Unconservative: a mechanism finds no collapse on some faces that do need support"
    if reasons:
        message += f". With {' and '.join(reasons)}, the true pressure can be far higher"
    return Notice("unsafe-side", f"{message}. `bounds` gives a proven pressure.")


def roof_collapse(span: float, longest: float) -> str:
    return (
        f"The roof falls whatever the face pressure: the unsupported length of {span:g} m is longer than "
        f"{down(longest, 2)} m. Shorten the span or support it."
    )


def span_assumption(case: Case) -> dict[str, float | str]:
    is_assumed = case.free_span.length and case.free_span.pressure is None
    return {"free_span.pressure": span_condition(case)} if is_assumed else {}


def span_notices(load: FaceLoad) -> list[Notice]:
    """Where the case has a support, the check of blow-out says this."""
    profile, lifts = load.profile, load.profile.total_stress().stress(0.0)
    if profile.span and (load.span_pressure or 0.0) > lifts and not profile.case.support.is_applied:
        message = f"The pressure on the span is over the overburden of {down(lifts)} kPa. It can blow out."
        return [Notice("blow-out", message)]
    return []
