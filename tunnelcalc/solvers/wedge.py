"""`wedge`: wedge and silo, and the DAUB (2016) pressure window of a closed shield."""

import math
from collections.abc import Iterator
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.ground import window as daub
from tunnelcalc.ground.checks import empty_window_message, range_check
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.premises import AIR_SEAL
from tunnelcalc.ground.profile import Profile, needed_width
from tunnelcalc.ground.slurry import gradients, soaking
from tunnelcalc.ground.wedges import Part, carrying_bed, face_parts
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import outcome
from tunnelcalc.results.open_face import bolt_notices, bolt_results
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, ShapeUse, Side, Use

CLAY_FRICTION = math.radians(5)  # under this, the side friction that a silo rests on is all but gone


def _window_notices(case: Case, window: daub.Window) -> Iterator[Notice]:
    """For a shield with a pressure, the check of the operating range says what is wrong with it."""
    support, applied = case.support, applied_pressure(case)
    if support.is_open:
        return
    if not (support.is_shield and support.is_applied):
        if window.operating_range is None:
            yield Notice(
                "empty-window", empty_window_message(window), "fail" if support.is_shield else "caution"
            )
        if applied and (found := range_check(window, applied).notice):
            message = found.message if window.operating_range else "No pressure lies in the operating range."
            message += (
                f" That is for a medium of {window.medium:g} kN/m3; give support.type to make it a check."
            )
            yield replace(found, code="outside-window", message=message, severity="caution")
    if window.clay:
        part = "" if window.clay.share == 1 else f" for {window.clay.share:.0%} of the face"
        message = (
            f"The least pressure of the window is from the stability number{part}, since it is undrained."
        )
        yield Notice("estimate", message)
    yield from daub.step_notices(case)


def _notices(load: FaceLoad, part: Part, governs: str) -> Iterator[Notice]:
    face = load.profile.face
    yield Notice(
        "estimate", "Limit equilibrium is an estimate, not a bound: the true pressure can be higher or lower."
    )
    if len({(bed.cohesion, bed.friction) for bed in face}) > 1 or any(bed.gradient for bed in face):
        message = (
            "A wedge takes the mean of the strengths that it cuts, by thickness. Each run of layers in the "
            f"face was tried as a wedge, and this governs: {governs}."
        )
        yield Notice("layers-averaged", message)
    if any(bed.friction < CLAY_FRICTION for bed in face):
        yield Notice("low-friction", "A wedge and silo can greatly overrate clay. Check with `bounds`.")
    if bed := carrying_bed(load.profile, part):
        message = (
            f"The load on the surface does not reach the wedge: the silo carries all of it in {bed.name}, by "
            "shear on its sides. So that load does not change the collapse pressure. Check with `bounds`."
        )
        yield Notice("silo-carries-load", message, "caution")
    yield from bolt_notices(load.profile)
    yield from load.notices()


def _finite(pressure: float) -> float | None:
    return pressure if math.isfinite(pressure) else None


def _air_results(half: daub.Window, full: daub.Window) -> dict[str, float | None]:
    return {
        "min_air_pressure_half": _finite(half.least),
        "min_air_pressure_full": full.least,
        "max_air_pressure": full.greatest,
    }


def _air_notices(emptied: list[daub.Window]) -> Iterator[Notice]:
    for window, what in zip(emptied, ("even half of the face", "the whole face"), strict=False):
        if window.least > window.greatest:
            message = f"The air that holds {what} in an intervention can blow out. Do not empty that much."
            yield Notice("air-blows-out", message)
            return


def _slurry_results(load: FaceLoad, window: daub.Window) -> dict[str, float | None]:
    """The efficiency is at the case's pressure, or else at the least of the window."""
    if not (found := gradients(load.profile)):
        return {}
    soaked, pressure = soaking(load), applied_pressure(load.profile.case)
    if pressure is None:
        pressure = _finite(window.least + window.to_axis)
    return {
        "stagnation_gradient": min(gradient for _, gradient in found),
        "slurry_efficiency": 1.0 if not soaked else None if pressure is None else soaked.efficiency(pressure),
    }


def _window_results(window: daub.Window) -> dict[str, float | None]:
    low, high = window.operating_range or (None, None)
    return {
        "min_crown_pressure": _finite(window.least),
        "max_crown_pressure": window.greatest,
        "min_operating_pressure": low,
        "max_operating_pressure": high,
        "window_earth_pressure": window.earth,
    }


def solve(case: Case, options: Options) -> Result:
    profile, width = Profile(case), needed_width(case)
    load = FaceLoad(profile)
    part = max(face_parts(load, width, full_overburden=False), key=lambda part: part.limit)
    if options.probing:
        return Result(results=load.pressures(part.limit))
    window, *emptied = daub.windows_under_air(case, [None, *daub.interventions(case)])
    beds = profile.between(part.low, part.high)
    governs = beds[0].name if len(beds) == 1 else f"{beds[0].name} to {beds[-1].name}"
    if (part.low, part.high) == (-profile.height, 0.0):
        governs = "whole face"
    status, message = outcome(load, part.limit)
    return Result(
        status=status,
        message=message,
        results={
            **load.pressures(part.limit),
            "earth_force": part.earth * width * profile.height,
            "governs": governs,
            **bolt_results(
                profile, profile.bolts.governs_within(part.forces.length) if profile.bolts else ""
            ),
            **({} if case.support.is_open else _window_results(window)),
            **(_air_results(*emptied) if emptied else {}),
            **_slurry_results(load, window),
        },
        parameters={
            "wedge_angle": math.degrees(part.forces.angle),
            "wedge_length": part.forces.length,
            "silo_stress": part.forces.stress,
        },
        warnings=(
            *_window_notices(case, window),
            *_air_notices(emptied),
            *_notices(load, part, governs),
            *([AIR_SEAL] if emptied else []),
        ),
        assumed=daub.window_assumptions(case),
        _drawing=part,
    )


_WINDOW = ("min_crown_pressure", "max_crown_pressure")
_AIR = ("min_air_pressure_half", "min_air_pressure_full", "max_air_pressure")
_SHIELD = (*_AIR, "stagnation_gradient", "slurry_efficiency")
METHOD = Method(
    title="wedge and silo",
    source="Horn 1961; Anagnostou & Kovari 1994; DAUB 2016",
    dimension="3D",
    side=Side.EITHER,
    assumptions="A plane wedge behind the rectangle that encloses the section, loaded by a silo up to the "
    "surface; assumed lateral stresses; lined right up to the face.",
    inputs=Inputs(
        free_span=Use.WARNS,
        umbrella=Use.WARNS,
        shape=ShapeUse.RECTANGLE,
        surcharge=Use.USED,
        layers=Use.USED,
        water=Use.USED,
        seepage=Use.REFUSED,
        face_bolts=Use.USED,
        rock=Use.BY_TANGENT,
        cut_off=Use.WARNS,
    ),
    results=(
        *PRESSURES,
        *SAFETY,
        *_WINDOW,
        *("min_operating_pressure", "max_operating_pressure", "earth_force", "governs"),
        "window_earth_pressure",
        *_SHIELD,
    ),
    occasional=(*SAFETY, *_SHIELD),
    parameters=("wedge_angle", "wedge_length", "silo_stress"),
    summary=("collapse_pressure", "total_pressure", "safety_factor", *_WINDOW),
    solve=solve,
    screen=needed_width,
    blind_to=("roof", "local_failure"),
)
