"""`clay`: the undrained stability number (after Davis, Gunn, Mair & Seneviratne 1980)."""

from collections.abc import Iterator

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.clay import Clay, face_clay, harmonic_strength, stability_number
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics import undrained
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import outcome
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import down
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, ShapeUse, Side, Use

# Of the mean strength. With softer clay within a height under the invert, `bounds` needs more than Nc gives.
SOFT_FLOOR = 0.5
SOFT_BAND = 1.35  # of the face's harmonic mean. A higher mean strength hides a band that squeezes out alone


def clay_around_face(profile: Profile) -> Clay:
    """Raises NotApplicableError where one strength cannot stand for the ground."""
    if any(bed.friction for bed in profile.face):
        reason = "This method is for undrained ground, with a friction angle of 0, over the whole face."
        raise NotApplicableError(reason, ("citygate", "wedge", "bounds"))
    clay, invert = face_clay(profile), -profile.height
    if SOFT_BAND * harmonic_strength(profile, invert) < clay.strength:
        softest = min(profile.face, key=lambda bed: bed.mean_cohesion(invert, 0.0))
        reason = (
            f"In the face, {softest.name} is much softer than the clay's mean strength. It can squeeze out "
            "alone, which this method does not see."
        )
        raise NotApplicableError(reason, ("bounds",))
    for bed in profile.between(2 * invert, invert):
        if not bed.friction and bed.cohesion_at(min(bed.top, invert)) < SOFT_FLOOR * clay.strength:
            reason = (
                f"Under the invert, {bed.name} has less than half the clay's mean strength. It can heave "
                "into the face, which this method does not see."
            )
            raise NotApplicableError(reason, ("bounds",))
    return clay


def _notices(load: FaceLoad, clay: Clay) -> Iterator[Notice]:
    profile, height = load.profile, load.profile.height
    message = (
        "Nc is a lower-bound solution for weightless ground. With the weight counted at the axis it is an "
        "estimate, usually conservative, and not a bound."
    )
    yield Notice("estimate", message)
    weight = profile.total_stress().mean_unit_weight(-height, 0.0)
    weaknesses = {
        "the clay's cover is under half the height": clay.cover < height / 2,
        "gamma H / c is 4 or more": weight * height >= 4 * clay.strength * (1 - 1e-12),
        "the case has an unsupported length": profile.case.free_span.length,
    }
    if found := [name for name, holds in weaknesses.items() if holds]:
        message = f"This pressure can be too low, since {' and '.join(found)}. Check with `bounds`."
        yield Notice("outside-range", message)
    if not clay.is_uniform:
        message = (
            f"The strength is a mean, {down(clay.strength)} kPa, over {clay.cover:.4g} m of clay cover and "
            "the face. A softer layer can fail alone. `bounds` uses the layers."
        )
        yield Notice("layers-averaged", message)
    if profile.face[-1].base > -2 * height - profile.cover:
        message = (
            "The ground under the invert is taken as the same clay. A softer one can heave into the face."
        )
        yield Notice("layers-below", message)
    yield from load.notices()


def solve(case: Case, options: Options) -> Result:
    profile, is_round = Profile(case), case.geometry.shape == "circle"
    load, clay = FaceLoad(profile), clay_around_face(profile)
    stress, height = profile.total_stress(), profile.height
    plane = undrained.plane_stability_number(clay.cover, height)
    number = stability_number(profile, clay)
    at_axis = stress.stress(-height / 2)
    numbers: dict[str, Value] = {
        "stability_number": number if is_round else None,
        "plane_stability_number": plane,
        "axis_stress": at_axis,
    }
    if clay.strength:
        numbers["load_number"] = (at_axis - (applied_pressure(case) or 0.0)) / clay.strength
    parameters: dict[str, Value] = {"clay_cover": clay.cover, "mean_strength": clay.strength}
    if (found := squeezing(load, is_plane=not is_round)) and found.fails:
        return Result(
            status="unstable",
            message=found.message,
            results={**load.pressures(None), **numbers},
            parameters=parameters,
            warnings=tuple(load.notices()),
        )
    signed = at_axis - number * clay.strength
    status, message = outcome(load, signed)
    return Result(
        status=status,
        message=message,
        results={**load.pressures(signed), **numbers},
        parameters=parameters,
        warnings=tuple(_notices(load, clay)),
    )


METHOD = Method(
    title="undrained stability number",
    source="after Davis et al. 1980",
    dimension="3D for a circle, else 2D",
    side=Side.EITHER,
    assumptions=(
        "Undrained clay of a mean strength, in total stress; a stress field for weightless ground, with "
        "the weight counted at the axis; lined right up to the face."
    ),
    inputs=Inputs(
        free_span=Use.WARNS,
        umbrella=Use.WARNS,
        shape=ShapeUse.CIRCLE_OR_HEIGHT,
        surcharge=Use.USED,
        layers=Use.IF_UNDRAINED,
        water=Use.USED,
        seepage=Use.REFUSED,
        face_bolts=Use.WARNS,
        rock=Use.IF_UNDRAINED,
        cut_off=Use.WARNS,
    ),
    results=(*PRESSURES, *SAFETY, "stability_number", "plane_stability_number", "load_number", "axis_stress"),
    parameters=("clay_cover", "mean_strength"),
    summary=("collapse_pressure", "safety_factor", "stability_number", "plane_stability_number"),
    solve=solve,
    dimension_of=lambda case: "3D" if case.geometry.shape == "circle" else "2D",
    screen=lambda case: clay_around_face(Profile(case)),
    blind_to=("roof",),
)
