"""`wedge`: wedge and silo, and the DAUB (2016) pressure window of a closed shield."""

import math
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.silo_wedge import Course, Forces, SiloWedge
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, Options
from tunnelcalc.solvers.notices import NO_COLLAPSE
from tunnelcalc.solvers.profile import Profile, applied_pressure, needed_width
from tunnelcalc.solvers.result import Balance, Notice, Result
from tunnelcalc.solvers.soft_face import too_soft

BLOW_OUT_FACTOR = 0.9
MAX_RUNS = 12  # with more layers in the face, a run of several must start at the crown or end at the invert


class Part(NamedTuple):
    """The wedge behind the face between two heights."""

    pressure: float
    low: float
    high: float
    forces: Forces


def _courses(profile: Profile, low: float, high: float) -> list[Course]:
    stress, courses = profile.working_stress(), []
    for bed in profile.between(low, high):
        top, base = min(bed.top, high), max(bed.base, low)
        water = [profile.water_level] if base + 1e-9 < profile.water_level < top - 1e-9 else []
        for a, b in pairwise([top, *water, base]):
            courses.append(Course(a - b, stress.mean_unit_weight(b, a), bed.cohesion, bed.friction))
    return courses


def _parts(profile: Profile, width: float) -> Iterator[Part]:
    """Every run of layers in the face: means over the whole face would hide a weak layer."""
    settings, face = profile.case.wedge, profile.between(-profile.height, 0.0)
    levels = [0.0, *(bed.base for bed in face[:-1]), -profile.height]
    silo = None if isinstance(settings.silo_coefficient, str) else settings.silo_coefficient
    for (i, high), (j, low) in combinations(enumerate(levels), 2):
        if len(face) <= MAX_RUNS or i == 0 or j in (i + 1, len(face)):
            forces = SiloWedge(
                width,
                _courses(profile, low, high),
                _courses(profile, high, profile.cover),
                profile.working_stress().surcharge,
                silo,
                settings.side_coefficient,
                3 if settings.side_stress == "linear" else 2,
            ).worst()
            yield Part(forces.face_force / (width * (high - low)), low, high, forces)


def _window(profile: Profile, collapse: float) -> tuple[float, float]:
    """The least and the greatest pressure at the crown [kPa]."""
    settings, medium, height = profile.case.wedge, profile.case.support.medium_unit_weight, profile.height
    least = max(
        settings.earth_factor * collapse
        + settings.water_factor * profile.pore_pressure
        - medium * height / 2,
        settings.water_factor * profile.pore_pressure_at(0.0),
        settings.water_factor * profile.pore_pressure_at(-height) - medium * height,
    )
    return least, BLOW_OUT_FACTOR * profile.total_stress(least=True).stress(0.0)


def _notices(profile: Profile, least: float, greatest: float) -> Iterator[Notice]:
    yield Notice(
        "estimate", "Limit equilibrium is an estimate, not a bound: the true pressure can be higher or lower."
    )
    support = profile.case.support
    if least + support.control_tolerance > greatest - support.control_tolerance:
        message = (
            f"The operating range is empty: the crown needs at least {least:.1f} kPa and takes at most "
            f"{greatest:.1f} kPa, and the machine holds its pressure to {support.control_tolerance:g} kPa."
        )
        yield Notice("empty-window", message)
    if applied := applied_pressure(profile.case):
        crown = profile.crown_pressure(applied)
        if not least <= crown <= greatest:
            message = f"The support gives {crown:.1f} kPa at the crown, which is outside the shield's window."
            yield Notice("outside-window", message)
    if reason := too_soft(profile):
        yield Notice("local-failure", f"{reason} The wedge does not see that failure.")
    elif any(bed.friction < math.radians(5) for bed in profile.between(-profile.height, 0.0)):
        message = "A wedge and silo can greatly overrate clay. Check with `clay` or `bounds`."
        yield Notice("low-friction", message)
    yield from profile.water_notices()


def _balance(part: Part, width: float) -> Balance:
    forces = part.forces
    terms = (
        ("Load of the silo, times sin t - cos t tan(phi)", forces.load * forces.driving),
        ("Weight of the wedge, times the same", forces.weight * forces.driving),
        ("Shear on both sides, 2T", -forces.sides),
        ("Cohesion on the base", -forces.base_cohesion),
    )
    area = forces.holding * width * (part.high - part.low)
    divisor = ("Face area, times cos t + sin t tan(phi)", area, "m2")
    return Balance("kN", terms, divisor, note="Forces along the wedge's base, which rises at t.")


def solve(case: Case, options: Options) -> Result:
    profile, width = Profile(case), needed_width(case)
    profile.check_drainage(-profile.height, 0.0 if case.wedge.silo_coefficient == "none" else profile.cover)
    part = max(_parts(profile, width), key=lambda part: part.pressure)
    if options.probing:
        return Result(results=profile.pressures(part.pressure))
    least, greatest = _window(profile, max(part.pressure, 0.0))
    low, high = least + case.support.control_tolerance, greatest - case.support.control_tolerance
    beds = profile.between(part.low, part.high)
    governs = beds[0].name if len(beds) == 1 else f"{beds[0].name} to {beds[-1].name}"
    return Result(
        status="ok" if part.pressure > 0 else "no_collapse_found",
        message=None if part.pressure > 0 else NO_COLLAPSE,
        results={
            **profile.pressures(part.pressure),
            "earth_force": part.pressure * width * profile.height,
            "governs": "whole face" if (part.low, part.high) == (-profile.height, 0.0) else governs,
            "min_crown_pressure": least,
            "max_crown_pressure": greatest,
            "min_operating_pressure": low if low <= high else None,
            "max_operating_pressure": high if low <= high else None,
        },
        parameters={
            "wedge_angle": math.degrees(part.forces.angle),
            "wedge_length": part.forces.length,
            "silo_stress": part.forces.stress,
        },
        warnings=tuple(_notices(profile, least, greatest)),
        _drawing=part,
        _balance=_balance(part, width),
    )


_WINDOW = ("min_crown_pressure", "max_crown_pressure")
METHOD = Method(
    title="wedge and silo",
    source="Horn 1961; Anagnostou & Kovari 1994; DAUB 2016",
    dimension="3D",
    side="either",
    assumptions="A plane wedge behind the rectangle that encloses the section, loaded by a silo up to the "
    "surface; assumed lateral stresses; lined right up to the face.",
    inputs=Inputs("warns: unsafe side", "warns", "width, height", "used", "used", "used"),
    results=(
        *PRESSURES,
        *SAFETY,
        *_WINDOW,
        *("min_operating_pressure", "max_operating_pressure", "earth_force", "governs"),
    ),
    parameters=("wedge_angle", "wedge_length", "silo_stress"),
    summary=("collapse_pressure", "total_pressure", "safety_factor", *_WINDOW),
    solve=solve,
    sections=("wedge", "support.medium_unit_weight", "support.control_tolerance"),
)
