"""`compare`: what the methods' results for one case say together."""

import math
from collections.abc import Mapping

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.solvers.profile import Profile, applied_pressure
from tunnelcalc.solvers.registry import get_method
from tunnelcalc.solvers.result import Notice, Result
from tunnelcalc.studies.safety import NOTES, support_note

RESULTS = ("proven_pressure", "highest_pressure", "lowest_pressure", "large_disagreement")
# A disagreement is large when the highest collapse pressure passes the lowest by both of these.
LARGE_RATIO, LARGE_DIFFERENCE = 1.5, 5.0


def dimension(method: str, case: Case) -> str:
    if method == "clay":
        return "3D" if case.geometry.shape == "circle" else "2D"
    return get_method(method).dimension


def _numbers(results: Mapping[str, Result], name: str) -> dict[str, float]:
    found = {method: result.results.get(name) for method, result in results.items()}
    return {method: value for method, value in found.items() if isinstance(value, float)}


def _disagreement(case: Case, collapse: dict[str, float]) -> list[Notice]:
    if not collapse:
        return []
    (low, least), *_, (high, most) = sorted((value, method) for method, value in collapse.items()) * 2
    if high <= max(LARGE_RATIO * low, low + LARGE_DIFFERENCE):
        return []
    message = f"Large disagreement: `{most}` gives {high:.1f} kPa and `{least}` {low:.1f} kPa."
    if (dimension(most, case), dimension(least, case)) == ("2D", "3D"):
        message += " Plane strain leaves out the arching across the face, which accounts for part of it."
    if case.free_span.length and get_method(least).inputs.free_span != "used":
        message += f" `{least}` leaves out the free span."
    return [Notice("large-disagreement", message)]


def _down(factor: float) -> str:
    return f"{math.floor(100 * factor) / 100:.2f}"


def _on_support(case: Case, proven: float | None, results: Mapping[str, Result]) -> str:
    try:
        applied = applied_pressure(case)
    except NotApplicableError:
        applied = None
    if applied is None:
        return "That has no safety factor: `design` adds one."
    if note := support_note(Profile(case), applied):
        return NOTES[note]
    totals, factors = _numbers(results, "total_pressure"), _numbers(results, "safety_factor")
    if proven is not None and applied >= proven:
        margin = (
            f", with a safety factor of at least {_down(factors['bounds'])}" if "bounds" in factors else ""
        )
        return f"The applied {applied:.1f} kPa holds it{margin}."
    if short := [f"`{method}`" for method, total in totals.items() if total > applied and method != "bounds"]:
        return f"The applied {applied:.1f} kPa is too little by {', '.join(short)}: raise it."
    least = min(factors, key=lambda method: factors[method], default=None)
    margin = f"; its least safety factor is {_down(factors[least])}, by `{least}`" if least else ""
    return f"The applied {applied:.1f} kPa is not proven to be enough{margin}."


def conclude(case: Case, results: Mapping[str, Result]) -> Result:
    """A sentence or two to act on, and the spread of the pressures."""
    # With an umbrella, the unreinforced 2D mechanism is not this heading.
    counted = {name: result for name, result in results.items() if not (case.umbrella and name == "freespan")}
    totals = _numbers(counted, "total_pressure")
    proven, status = totals.get("bounds"), "ok"
    unstable = [name for name, result in counted.items() if result.status == "unstable"]
    if unstable and proven is None:
        status = "unstable"
        message = f"By `{unstable[-1]}`, no face pressure holds this heading. {counted[unstable[-1]].message}"
    elif proven is not None:
        message = (
            f"In plane strain the face is proven to stand at {proven + 0.0499:.1f} kPa. "
            f"{_on_support(case, proven, counted)}"
        )
    elif totals:
        most = max(totals, key=lambda method: totals[method])
        found = f"The highest pressure is {totals[most]:.1f} kPa, by `{most}`"
        if not totals[most]:
            found = "No method finds a collapse"
        message = (
            f"{found}, and none here proves that the face stands: `bounds` can. "
            f"{_on_support(case, None, counted)}"
        )
    else:
        status, message = "not_applicable", "No method gives a pressure for this case; each says why."
    notices = _disagreement(case, _numbers(counted, "collapse_pressure"))
    if unstable and proven is not None:
        clash = (
            f"Large disagreement: `{unstable[0]}` finds this heading unstable, and `bounds` that it stands."
        )
        notices.insert(0, Notice("large-disagreement", clash))
    return Result(
        method="compare",
        status=status,
        message=message,
        results={
            "proven_pressure": proven,
            "highest_pressure": max(totals.values(), default=None),
            "lowest_pressure": min(totals.values(), default=None),
            "large_disagreement": bool(notices),
        },
        warnings=tuple(notices),
    )
