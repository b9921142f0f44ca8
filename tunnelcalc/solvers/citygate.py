"""`citygate`: the 3D rotating block of Zhao et al. (2025), for any section."""

import math
from dataclasses import replace

import numpy as np

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics.horn import Site
from tunnelcalc.mechanics.horn_discrete import sound_step, worst_discrete
from tunnelcalc.mechanics.horn_search import Horn, worst_horn
from tunnelcalc.mechanics.overburden import Stratum
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, Options
from tunnelcalc.solvers.notices import NO_COLLAPSE, unsafe_side
from tunnelcalc.solvers.profile import Profile, needed_width
from tunnelcalc.solvers.result import Balance, Notice, Result, Value
from tunnelcalc.solvers.soft_face import too_soft

CLAY = math.radians(5) - 1e-12  # rigid blocks are poor below this friction angle


def _site(profile: Profile) -> Site:
    strata: list[Stratum] = []
    for bed in reversed(profile.between(-profile.height, math.inf)):
        # Beds that differ only in weight are one stratum: the overburden carries the weights.
        if strata and strata[-1][1:] == (bed.cohesion, bed.friction):
            strata.pop()
        strata.append(Stratum(bed.top, bed.cohesion, bed.friction))
    return Site(np.array(profile.case.section.outline()), tuple(strata), profile.working_stress())


def _refuse_deep_clay(profile: Profile, low: float, high: float) -> None:
    beds = profile.between(low, high)
    clay = sum(min(bed.top, high) - max(bed.base, low) for bed in beds if bed.friction < CLAY)
    if profile.cover > profile.height * (1 + 1e-9) and clay > min(profile.height, high - low) * (1 - 1e-9):
        raise NotApplicableError(
            "Rigid blocks greatly overrate ground with a friction angle under 5 deg and more than one "
            "height of cover. Use `clay` or `bounds`."
        )


def _discrete(site: Site, exact: Horn, options: Options) -> Horn:
    if exact.high < 0 or site.strata[0].top < min(exact.height, site.overburden.cover):
        raise NotApplicableError("The discrete algorithm is for a block in one soil. Use --algorithm exact.")
    site = replace(site, strata=site.strata[:1])
    step = math.radians(options.step) if options.step else sound_step(site, exact.axis, options.points)
    return worst_discrete(site, exact.axis, options.points, step)


def _notices(profile: Profile, horn: Horn, results: dict[str, Value]) -> list[Notice]:
    signed = horn.work.pressure
    friction = min(bed.friction for bed in profile.between(horn.low, horn.height))
    found = [unsafe_side(friction, signed)]
    if friction < CLAY:
        message = "Rigid blocks are poor below a friction angle of 5 deg. Check with `clay` or `bounds`."
        face = profile.between(-profile.height, 0.0)
        if len(face) == 1 and face[0].cohesion:
            number = (profile.working_stress().stress(-profile.height / 2) - signed) / face[0].cohesion
            results["stability_number"] = number
            message += f" This result means a stability number N of {number:.1f}."
        found.append(Notice("low-friction", message))
    if profile.cover > 5 * profile.height * (1 + 1e-9):
        found.append(
            Notice("outside-range", "The cover is over 5 heights, the range that Zhao et al. (2025) state.")
        )
    if horn.low > -profile.height * (1 - 1e-9) or horn.high < 0:
        message = (
            f"A part of the face fails alone, from {abs(horn.high):.2f} to {-horn.low:.2f} m below the crown."
        )
        found.append(Notice("partial-face", message))
    return [*found, *profile.water_notices()]


def _balance(horn: Horn) -> Balance:
    work = horn.work
    terms = (
        ("Work of the weight", work.weight),
        ("Work of the surcharge", work.surcharge),
        ("Dissipation on the slip surface", -work.dissipation),
    )
    note = "Rates of work for a block that turns at 1 rad/s."
    return Balance("kW", terms, ("Flux through the face", work.flux, "m3/s"), note=note)


def solve(case: Case, options: Options) -> Result:
    needed_width(case)
    profile, area = Profile(case), case.section.area
    profile.check_drainage(-profile.height, 0.0)
    if reason := too_soft(profile):
        results = profile.pressures(None) | {"face_area": area}
        return Result(
            status="unstable", message=reason, results=results, warnings=tuple(profile.water_notices())
        )
    if not options.probing and all(bed.friction < CLAY for bed in profile.between(-profile.height, 0.0)):
        _refuse_deep_clay(profile, -profile.height, 0.0)
    site = _site(profile)
    horn = exact = worst_horn(site)
    profile.check_drainage(horn.low, horn.height)
    if options.algorithm == "discrete":
        horn = _discrete(site, exact, options)
    signed, axis = horn.work.pressure, horn.axis
    results = {
        **profile.pressures(signed),
        "outcrops": horn.work.outcrop_flux > 0 or horn.height >= profile.cover * (1 - 1e-9),
        "block_height": horn.height,
        "block_reach": horn.reach,
        "block_volume": horn.work.volume,
        "face_area": area,
    }
    if not options.probing and horn.high - horn.low > profile.height * (1 - 1e-9):
        _refuse_deep_clay(profile, horn.low, horn.height)
    notices = _notices(profile, horn, results)
    if horn is not exact:
        results["exact_pressure"] = exact.work.pressure
        message = (
            f"The discrete block approximates the exact one, and is {signed - exact.work.pressure:+.1f} kPa "
            "off it here. More --points bring it closer; a small --step shrinks it."
        )
        notices.append(Notice("discrete", message))
    return Result(
        status="ok" if signed > 0 else "no_collapse_found",
        message=None if signed > 0 else NO_COLLAPSE,
        results=results,
        parameters={
            "beta_a": math.degrees(math.atan2(axis.behind, axis.above)),
            "beta_b": math.degrees(math.atan2(axis.behind, axis.above + profile.height)),
            "axis_behind": axis.behind,
            "axis_above": axis.above,
        },
        warnings=tuple(notices),
        _drawing=(site, horn),
        _balance=_balance(horn),
    )


METHOD = Method(
    title="rotating block",
    source="Zhao et al. 2025",
    dimension="3D",
    side="unsafe",
    assumptions="One rigid block that turns about a horizontal axis, in Mohr-Coulomb ground with associated "
    "flow and full tensile strength; a uniform face pressure; lined right up to the face.",
    inputs=Inputs("warns: unsafe side", "warns", "used", "used", "used", "used"),
    results=(
        *PRESSURES,
        *SAFETY,
        *(
            "exact_pressure",
            "stability_number",
            "outcrops",
            "block_height",
            "block_reach",
            "block_volume",
            "face_area",
        ),
    ),
    parameters=("beta_a", "beta_b", "axis_behind", "axis_above"),
    summary=("collapse_pressure", "total_pressure", "safety_factor", "outcrops", "block_height"),
    solve=solve,
    cannot_stand=lambda case: too_soft(Profile(case)) is not None,
    occasional=(*SAFETY, "exact_pressure", "stability_number"),
)
