"""`clay`: the undrained stability number (after Davis, Gunn, Mair & Seneviratne 1980)."""

import math
from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics import undrained
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, Options
from tunnelcalc.solvers.notices import NO_COLLAPSE, soft_face_message
from tunnelcalc.solvers.profile import Profile, applied_pressure
from tunnelcalc.solvers.result import Balance, Notice, Result, Value


def _strength(profile: Profile) -> float:
    beds = profile.between(-profile.height, math.inf)
    if any(bed.friction for bed in profile.between(-profile.height, 0.0)):
        raise NotApplicableError(
            "This method is for undrained ground, with a friction angle of 0. Use `citygate`, `wedge` or "
            "`bounds`."
        )
    if len(beds) > 1:
        raise NotApplicableError("This method is for one clay from the surface to the invert. Use `bounds`.")
    return beds[0].cohesion


def _notices(profile: Profile, strength: float, face_weight: float) -> Iterator[Notice]:
    message = (
        "N is rigorous for weightless ground. With the weight counted at the axis, this is an estimate that "
        "usually errs on the safe side, not a bound."
    )
    yield Notice("estimate", message)
    doubts = {
        "the cover is under half the height": profile.cover < profile.height / 2,
        "gamma H / c is 4 or more": face_weight >= 4 * strength * (1 - 1e-12),
        "the case has a free span": profile.case.free_span.length,
    }
    if found := [name for name, holds in doubts.items() if holds]:
        message = f"This pressure can be too low, since {' and '.join(found)}. Check with `bounds`."
        yield Notice("outside-range", message)
    if profile.beds[0].base > -2 * profile.height - profile.cover:
        message = (
            "The ground under the invert is taken as the same clay; a softer one can heave into the face."
        )
        yield Notice("layers-below", message)
    yield from profile.water_notices()


def solve(case: Case, options: Options) -> Result:
    profile, is_round = Profile(case), case.geometry.shape == "circle"
    strength, stress, height = _strength(profile), profile.total_stress(), profile.height
    plane = undrained.plane_stability_number(profile.cover, height)
    number = undrained.round_stability_number(profile.cover, height) if is_round else plane
    face_weight, at_axis = stress.stress(-height) - stress.stress(0.0), stress.stress(-height / 2)
    numbers: dict[str, Value] = {
        "stability_number": number if is_round else None,
        "plane_stability_number": plane,
        "axis_stress": at_axis,
    }
    if strength:
        numbers["load_number"] = (at_axis - (applied_pressure(case) or 0.0)) / strength
    size, limit = ("D", undrained.ROUND_FACE_LIMIT) if is_round else ("H", undrained.PLANE_FACE_LIMIT)
    if face_weight > limit * strength:
        return Result(
            status="unstable",
            message=soft_face_message(size, limit),
            results=profile.pressures(None) | numbers,
            warnings=tuple(profile.water_notices()),
        )
    signed = at_axis - number * strength
    terms = (
        ("Load on the surface", stress.surcharge),
        ("Weight of the ground down to the axis", at_axis - stress.surcharge),
        (f"Carried by the clay, N c with N = {number:.4f}", -number * strength),
    )
    return Result(
        status="ok" if signed > 0 else "no_collapse_found",
        message=None if signed > 0 else NO_COLLAPSE,
        results=profile.pressures(signed) | numbers,
        warnings=tuple(_notices(profile, strength, face_weight)),
        _balance=Balance("kPa", terms, None, note="Total stresses at the axis."),
    )


METHOD = Method(
    title="undrained stability number",
    source="after Davis et al. 1980",
    dimension="3D for a circle, else 2D",
    side="either",
    assumptions="One undrained clay in total stress; a stress field for weightless ground, with the weight "
    "counted at the axis; lined right up to the face.",
    inputs=Inputs("warns: unsafe side", "warns", "circle or height", "used", "refused", "total stress"),
    results=(*PRESSURES, *SAFETY, "stability_number", "plane_stability_number", "load_number", "axis_stress"),
    parameters=(),
    summary=("collapse_pressure", "safety_factor", "stability_number", "plane_stability_number"),
    solve=solve,
)
