"""`citygate`: the 3D rotating block of Zhao et al. (2025), for any section."""

import math
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile, needed_width
from tunnelcalc.ground.seepage import seepage_to
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics.rotating_block.block import HornSite
from tunnelcalc.mechanics.rotating_block.discrete import sound_step, worst_discrete
from tunnelcalc.mechanics.rotating_block.search import Horn, rough_pressure, worst_horn
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import VARIATION_TERM, outcome, unsafe_side
from tunnelcalc.results.open_face import (
    BOLTS_TERM,
    bolt_notices,
    bolt_results,
    drain_premises,
    seepage_notices,
    seepage_results,
)
from tunnelcalc.results.result import Balance, Result, Value, drawing_of
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Export, Inputs, Method, ShapeUse, Side, Use

CLAY = math.radians(5) - 1e-12  # rigid blocks are poor below this friction angle
MOST_COVER = 5  # heights; the range that Zhao et al. (2025) state
SEARCH_NOISE = 2e-4  # relative; the search for the block moves a safety factor by about this much


class SolvedBlock(NamedTuple):
    site: HornSite
    horn: Horn


def _site(load: FaceLoad) -> HornSite:
    return HornSite(load.site, seepage_to(load.site, is_plane=False))


def _refuse_deep_clay(profile: Profile, low: float, high: float) -> None:
    beds = profile.between(low, high)
    clay = sum(min(bed.top, high) - max(bed.base, low) for bed in beds if bed.friction < CLAY)
    if profile.cover > profile.height * (1 + 1e-9) and clay > min(profile.height, high - low) * (1 - 1e-9):
        raise NotApplicableError(
            "Rigid blocks greatly overrate ground with a friction angle under 5 deg and more than one "
            "height of cover.",
            ("clay", "bounds"),
        )


def _discrete(site: HornSite, exact: Horn, options: Options) -> Horn:
    if exact.high < 0 or site.strata[0].top < min(exact.height, site.overburden.cover):
        raise NotApplicableError("The discrete algorithm is for a block in one soil. Use --algorithm exact.")
    if site.strata[0].gradient:
        raise NotApplicableError("The discrete algorithm takes no strength gradient. Use --algorithm exact.")
    if site.bolts or site.seepage or exact.work.water:
        raise NotApplicableError(
            "The discrete algorithm takes no face bolts, seepage or second head. Use --algorithm exact."
        )
    step = math.radians(options.step) if options.step else sound_step(site, exact.axis, options.points)
    return worst_discrete(site, exact.axis, options.points, step)


def _notices(load: FaceLoad, horn: Horn, results: dict[str, Value]) -> list[Notice]:
    profile, signed = load.profile, horn.work.pressure
    friction = min(bed.friction for bed in profile.between(horn.low, horn.height))
    found = [unsafe_side(friction, signed)]
    if friction < CLAY:
        message = "Rigid blocks are poor below a friction angle of 5 deg"
        axis = -profile.height / 2
        if len(profile.face) == 1 and not profile.bolts and (strength := profile.face[0].cohesion_at(axis)):
            number = (profile.total_stress().stress(axis) - signed - load.variation.stress(axis)) / strength
            results["stability_number"] = number
            message += f": this result means a critical stability number Nc of {number:.1f}"
        found.append(Notice("low-friction", f"{message}. Check with `bounds`."))
    if profile.cover > MOST_COVER * profile.height * (1 + 1e-9):
        found.append(
            Notice(
                "outside-range",
                f"The cover is over {MOST_COVER} heights, the range that Zhao et al. (2025) state.",
            )
        )
    if horn.low > -profile.height * (1 - 1e-9) or horn.high < 0:
        message = (
            f"A part of the face fails alone, from {abs(horn.high):.2f} to {-horn.low:.2f} m below the crown."
        )
        found.append(Notice("partial-face", message))
    return [*found, *load.notices()]


def _balance(horn: Horn) -> Balance:
    work = horn.work
    terms = (
        ("Work of the weight", work.weight),
        ("Work of the surcharge", work.surcharge),
        ("Dissipation on the slip surface", -work.dissipation),
        ("Work of the pore pressure on the slip surface", work.water),
        (BOLTS_TERM, -work.bolts),
        (VARIATION_TERM, -work.variation),
    )
    note = "The work equation of the block."
    return Balance("kW", terms, ("Flux through the face", work.flux, "m3/s"), note=note)


def _too_soft(load: FaceLoad) -> str | None:
    found = squeezing(load, is_plane=False)
    return found.message if found and found.fails else None


def _misses_pipes(case: Case, result: Result) -> bool:
    """They rise from the outline behind the face, so ahead of it they lie further out than at the face."""
    if case.umbrella is None or (solved := drawing_of(result, SolvedBlock)) is None:
        return False
    from tunnelcalc.mechanics.rotating_block.surface import overbreak

    layout = pipe_layout(case, case.umbrella)
    clearance = layout.height_at(0.0) - (case.umbrella.diameter or 0.0) / 2000
    return not layout.assumed and overbreak(*solved) < clearance


def _estimate(case: Case) -> float:
    needed_width(case)
    return rough_pressure(_site(FaceLoad(Profile(case))))


def _screen(case: Case) -> None:
    needed_width(case)
    profile = Profile(case)
    _refuse_deep_clay(profile, -profile.height, profile.cover)


def solve(case: Case, options: Options) -> Result:
    needed_width(case)
    profile, area = Profile(case), case.section.area
    load = FaceLoad(profile)
    if reason := _too_soft(load):
        pressures = load.pressures(None) | {"face_area": area}
        return Result(status="unstable", message=reason, results=pressures, warnings=tuple(load.notices()))
    if not options.probing and all(bed.friction < CLAY for bed in profile.face):
        _refuse_deep_clay(profile, -profile.height, 0.0)
    site = _site(load)
    horn = exact = worst_horn(site)
    if options.algorithm == "discrete":
        horn = _discrete(site, exact, options)
    signed, axis = horn.work.pressure, horn.axis
    results: dict[str, Value] = {
        **load.pressures(signed),
        "outcrops": horn.work.outcrop_flux > 0 or horn.height >= profile.cover * (1 - 1e-9),
        "block_height": horn.height,
        "block_reach": horn.reach,
        "block_volume": horn.work.volume,
        "face_area": area,
        **seepage_results(profile, site.seepage),
        **bolt_results(profile, "bar" if 2 * horn.work.bars > horn.work.bolts else "bond"),
    }
    if not options.probing and horn.high - horn.low > profile.height * (1 - 1e-9):
        _refuse_deep_clay(profile, horn.low, horn.height)
    notices = [
        *_notices(load, horn, results),
        *seepage_notices(profile, site.seepage),
        *bolt_notices(profile),
    ]
    if horn is not exact:
        results["exact_pressure"] = exact.work.pressure
        message = (
            f"The discrete block approximates the exact one, and is {signed - exact.work.pressure:+.1f} kPa "
            "off it here. More --points bring it closer; a small --step shrinks it."
        )
        notices.append(Notice("discrete", message))
    status, finding = outcome(load, signed)
    return Result(
        status=status,
        message=finding,
        results=results,
        parameters={
            "beta_a": math.degrees(math.atan2(axis.behind, axis.above)),
            "beta_b": math.degrees(math.atan2(axis.behind, axis.above + profile.height)),
            "axis_behind": axis.behind,
            "axis_above": axis.above,
        },
        warnings=tuple(notices),
        premises=drain_premises(site.seepage),
        _drawing=SolvedBlock(site, horn),
        _balance=_balance(horn),
    )


METHOD = Method(
    title="rotating block",
    source="Zhao et al. 2025",
    dimension="3D",
    side=Side.UNSAFE,
    assumptions="One rigid block that turns about a horizontal axis, in Mohr-Coulomb ground with associated "
    "flow and full tensile strength; lined right up to the face.",
    inputs=Inputs(
        free_span=Use.WARNS,
        umbrella=Use.WARNS,
        shape=ShapeUse.USED,
        surcharge=Use.USED,
        layers=Use.USED,
        water=Use.USED,
        seepage=Use.USED,
        face_bolts=Use.USED,
        drains=Use.USED,
        rock=Use.BY_TANGENT,
        cut_off=Use.WARNS,
    ),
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
    export=Export(".stl"),
    factor_tolerance=SEARCH_NOISE,
    cannot_stand=lambda case: _too_soft(FaceLoad(Profile(case))) is not None,
    estimate=_estimate,
    screen=_screen,
    # The block stays admissible beside an unsupported span, but it does no work on pipes that it crosses.
    is_upper_bound=lambda case: case.umbrella is None,
    misses_pipes=_misses_pipes,
    blind_to=("roof",),
    occasional=(*SAFETY, "exact_pressure", "stability_number"),
)
