"""Warnings and messages that more than one method gives."""

import math

from tunnelcalc.solvers.profile import Profile
from tunnelcalc.solvers.result import Notice

NO_COLLAPSE = "This method finds no collapse without support. That does not prove that the face stands."


def unsafe_side(
    friction: float, signed: float | None, unsupported: bool = False, measured: str = ""
) -> Notice:
    """The line that every mechanism's result carries. `measured` says by how much, where that is known."""
    message = (
        "Errs on the unsafe side: a mechanism shows that the face fails below this pressure, not that it "
        "stands above it."
    )
    reasons = []
    if friction < math.radians(35) - 1e-9:
        reasons.append("a friction angle under 35 deg")
    if unsupported:
        reasons.append("an unsupported span")
    if signed is not None and signed <= 0:
        message = "Errs on the unsafe side: mechanisms find no collapse on some faces that do need support."
    if reasons:
        message += f" With {' and '.join(reasons)}, the true pressure can be far higher."
    if measured:
        message += f" {measured}"
    return Notice("unsafe-side", f"{message} `tunnelcalc bounds` gives a proven pressure.")


def soft_face_message(size: str, limit: float) -> str:
    return (
        f"No uniform pressure holds this face: gamma {size} / c is over {limit:.2f}, so its foot squeezes "
        "out while its top is pushed in."
    )


def span_notices(profile: Profile) -> list[Notice]:
    span, lifts = profile.case.free_span, profile.total_stress().stress(0.0)
    if span.length and not isinstance(span.pressure, str | None) and span.pressure > lifts:
        message = (
            f"The pressure on the span exceeds the vertical stress there, {lifts:.1f} kPa. Blow-out is not "
            "checked."
        )
        return [Notice("blow-out", message)]
    return []
