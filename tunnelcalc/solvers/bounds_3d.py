"""`bounds --dimension 3`: the collapse pressure of the real face, bracketed on tetrahedra."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError, NotApplicableError, SolverError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import ROOF_SKIN, Profile, needed_width
from tunnelcalc.ground.roof import Roof
from tunnelcalc.ground.seepage import seepage_to
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics.limit_analysis.solid.adapt import Rounds
from tunnelcalc.mechanics.limit_analysis.solid.cell_values import bolt_work
from tunnelcalc.mechanics.limit_analysis.solid.failure import Place, fails_at
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import roof_collapse, span_assumption, span_notices
from tunnelcalc.results.open_face import (
    BOLTS_TERM,
    bolt_notices,
    bolt_results,
    seepage_notices,
    seepage_results,
)
from tunnelcalc.results.result import Balance, Result, Status, Value, drawing_of
from tunnelcalc.searches.options import Options
from tunnelcalc.searches.plane import Stop
from tunnelcalc.searches.solid import (
    SolidBracket,
    check_memory,
    first_flow,
    first_stress,
    inherited,
    narrow_solid,
)
from tunnelcalc.solvers import brackets
from tunnelcalc.solvers.citygate import SolvedBlock
from tunnelcalc.solvers.method import Export, Inputs, Method, ShapeUse, Side, Use
from tunnelcalc.solvers.registry import BLOCK, run_method

GOOD_BLOCK = math.radians(20)  # with this much friction in the face, a flow seldom beats the rotating block


class SolvedSolid(NamedTuple):
    bracket: SolidBracket
    block: SolvedBlock | None


def make_heading(load: FaceLoad) -> SolidHeading:
    """Without its seepage, which takes a second to solve. Raises NotApplicableError."""
    needed_width(load.profile.case)
    load.check_span_holds_water()
    load.profile.check_one_head()
    return SolidHeading.of(load.site)


def with_seepage(heading: SolidHeading, profile: Profile) -> SolidHeading:
    """The flow is solved for the mesh's own polygon, so that the two drain at the same surface."""
    outline = [(corner.real, corner.imag) for corner in heading.outline.corners * heading.height]
    return replace(heading, water=seepage_to(profile, is_plane=False, outline=outline))


def _closed_form_failure(load: FaceLoad) -> tuple[Place, str] | None:
    """A proof of `unstable` for this very section that needs no mesh, where there is one."""
    profile, pressure = load.profile, load.span_pressure
    if (found := squeezing(load, is_plane=False)) and found.fails:
        return "face", found.message
    if not profile.span or pressure is None or profile.case.umbrella:
        return None
    roof = Roof(profile, pressure)
    if roof.is_condemned():
        return "roof", roof_collapse(profile.span, roof.bare_span(needed_width(profile.case)))
    at_crown = profile.between(-ROOF_SKIN, ROOF_SKIN)
    if pressure <= load.water_at(0.0) and not any(bed.cohesion_at(0.0) for bed in at_crown):
        return "roof", roof_collapse(profile.span, 0.0)  # with no cohesion, nothing overhangs
    return None


def _has_leaking_walls(load: FaceLoad) -> bool:
    """Whether water would flow in lower down the span.

    The still water of the model is then the worse case.
    """
    profile, pressure = load.profile, load.span_pressure
    if not profile.span or pressure is None:
        return False
    beds = profile.drained_and_wet(-profile.height, 0.0)
    return any(pressure < load.water_at(max(bed.base, -profile.height)) for bed in beds)


def _has_true_flow(load: FaceLoad) -> bool:
    """Whether a flow on the mesh is an upper bound for the case."""
    return load.profile.case.umbrella is None and not _has_leaking_walls(load)


def _block(case: Case) -> Result:
    """The rotating block. It does no work on pipes, so it proves nothing under an umbrella."""
    return Result() if case.umbrella else run_method(BLOCK, case, Options(probing=True))


def _sides(
    load: FaceLoad, heading: SolidHeading, options: Options, like: SolidBracket | None
) -> tuple[Rounds | None, Rounds | None]:
    """The stress field's and the flow's.

    A search gets only the one that it reads, on a mesh it knows if it can.
    """
    stress = flow = None
    if not options.refuting:
        stress = (like and inherited(like, like.stress, heading)) or first_stress(heading, options)
    wants_flow = options.refuting or not options.probing
    if wants_flow and _has_true_flow(load) and (like is None or like.is_flow_better):
        flow = (like and inherited(like, like.flow, heading)) or first_flow(heading, options)
    return stress, flow


def _notices(load: FaceLoad, bracket: SolidBracket, options: Options) -> Iterator[Notice]:
    outline = bracket.heading.outline
    if bracket.stop is Stop.INTERRUPTED or (bracket.stop and math.isfinite(bracket.ends[0])):
        yield brackets.stop_notice(bracket.stop, options)
    yield brackets.proof_notice("in three dimensions")
    if not outline.is_exact:
        message = f"The mesh takes the section as a polygon of {len(outline.corners)} sides and equal area."
        yield Notice("section-as-polygon", message)
    if _has_leaking_walls(load):
        message = (
            "The pressure on the span is less than the pore pressure low on its walls. The water is taken as "
            "still there, which is on the safe side."
        )
        yield Notice("hydrostatic", message, "caution")
    yield from brackets.span_pressure_notices(load.profile.case)
    yield from span_notices(load)
    yield from load.notices()


def _umbrella_notices(case: Case) -> tuple[Notice, ...]:
    message = (
        "The umbrella is left out in 3D. The lower-bound solution is still safe, and there is no upper-bound "
        "solution. --dimension 2 includes the umbrella."
    )
    return (Notice("umbrella-ignored", message),) if case.umbrella else ()


def _balance(bracket: SolidBracket, block: Result) -> Balance | None:
    heading, best = bracket.heading, bracket.flow.best if bracket.flow else None
    if not (bracket.is_flow_better and best and best.work):
        return block._balance and block._balance._replace(gives="kinematic_pressure")
    area = heading.height**2 * (2 if heading.outline.is_symmetric else 1)
    terms = (
        ("Work of the stress at rest on the face and the span, less the known loads", best.work.work),
        (
            "Dissipation, and the weight lifted by dilation",
            float((best.work.bolts - best.work.dissipation).sum()),
        ),
        (BOLTS_TERM, -float(best.work.bolts.sum())),
    )
    return Balance(
        "kW",
        tuple((label, term * heading.scale * area) for label, term in terms),
        ("Flux on which the face pressure acts", best.work.flux * area, "m3/s"),
        "kinematic_pressure",
        "Rates of work of the best flow. The lower-bound solution has no such sum; see its residual.",
    )


def _without_pressure(
    load: FaceLoad, finding: tuple[Status, str], bracket: SolidBracket, more: dict[str, Value]
) -> Result:
    status, message = finding
    if status == "undecided" and load.profile.case.umbrella:
        message += " This leaves the umbrella out."
    elif status == "undecided" and bracket.stop in (Stop.ELEMENTS, Stop.TIME):
        message += (
            f" A higher {'--time-limit' if bracket.stop is Stop.TIME else '--max-elements'} may settle it."
        )
    return Result(
        status=status,
        message=message,
        results={**load.pressures(None), **more, "elements": bracket.elements},
        warnings=tuple(load.notices()),
        _drawing=SolvedSolid(bracket, None),
    )


def _bracketed(
    load: FaceLoad, bracket: SolidBracket, block: Result, more: dict[str, Value], options: Options
) -> Result:
    assert bracket.stress is not None and bracket.stress.best is not None
    (low, high), height = bracket.ends, bracket.heading.height
    fields = [side.best for side in (bracket.stress, bracket.flow) if side and side.best]
    results: dict[str, Value] = {
        **load.pressures(high),
        **more,
        "static_pressure": high,
        "gap": high - low if math.isfinite(low) else None,
        "gap_met": bracket.stop is None,
        "mechanism_pressure": block.results.get("signed_pressure"),
        "elements": bracket.elements,
        "residual": max(field.residual for field in fields),
    }
    if bolts := bracket.heading.bolts:
        places, works = bolt_work(bracket.stress.best)
        results |= bolt_results(load.profile, bolts.governs(places * height, works))
    _, y, z = bracket.stress.mesh.points.T * height
    sizes = {"domain_behind": -z.min(), "domain_ahead": z.max(), "domain_below": -y.min() - height}
    status, message = brackets.standing(load, high)
    return Result(
        status=status,
        message=message,
        results=results,
        parameters={name: float(size) for name, size in sizes.items()},
        warnings=tuple(_notices(load, bracket, options)),
        is_interrupted=bracket.stop is Stop.INTERRUPTED,
        _drawing=SolvedSolid(bracket, drawing_of(block, SolvedBlock)),
        _balance=_balance(bracket, block),
    )


def _solve(load: FaceLoad, heading: SolidHeading, options: Options) -> Result:
    profile = load.profile
    deadline = time.monotonic() + (options.time_limit or math.inf)
    if failure := _closed_form_failure(load):
        results = {**load.pressures(None), "fails_at": failure[0]}
        return Result(status="unstable", message=failure[1], results=results, warnings=tuple(load.notices()))
    like = options.like.bracket if isinstance(options.like, SolvedSolid) else None
    stress, flow = _sides(load, heading, options, like if like and not like.for_span else None)
    more: dict[str, Value] = {}
    # Where the first mesh may hold no field for the face, the roof is proven first, and that steers the mesh.
    if heading.span_pressure is not None and stress and not stress.is_full:
        roof = SolidBracket(heading, stress, flow, for_span=True)
        narrow_solid(roof, replace(options, target=heading.span_pressure, side_only=True), deadline, True)
        if roof.stop is Stop.INTERRUPTED:
            raise KeyboardInterrupt  # the face has no bracket yet
        more = brackets.span_results(roof.ends)
        place = fails_at(heading, roof.mechanism(heading.span_pressure), behind_face=True)
        if finding := brackets.roof_in_doubt(roof.ends, heading.span_pressure, place):
            return _without_pressure(load, finding, roof, {**more, "fails_at": place})
        assert roof.stress is not None
        stress = Rounds(False, roof.stress.mesh)

    block = _block(profile.case)
    signed = block.results.get("signed_pressure")
    bracket = SolidBracket(heading, stress, flow, signed if isinstance(signed, float) else -math.inf)
    narrow_solid(bracket, options, deadline, all(bed.friction >= GOOD_BLOCK for bed in profile.face))
    low, high = bracket.ends
    more["kinematic_pressure"] = low if math.isfinite(low) else None
    is_block = options.target is not None and bracket.block > options.target and not bracket.is_flow_better
    more["fails_at"] = "face" if is_block else fails_at(heading, bracket.mechanism(options.target))
    if math.isfinite(high):
        return _bracketed(load, bracket, block, more, options)
    if low == -math.inf and not (options.probing or options.side_only or profile.case.umbrella):
        raise SolverError("no field passed its check")
    return _without_pressure(load, brackets.face_in_doubt(load, low), bracket, more)


def solve(case: Case, options: Options) -> Result:
    if options.dimension == 3:
        check_memory(options)
    profile = Profile(case)
    load = FaceLoad(profile)
    heading = with_seepage(make_heading(load), profile)
    try:
        result = _solve(load, heading, replace(options, dimension=3))
    except CaseError as error:
        if options.dimension == 3:
            raise
        # A study came on to 3D by itself, so its other answers must not be lost.
        raise NotApplicableError(f"In 3D, {error}") from None
    more = (
        *_umbrella_notices(case),
        *seepage_notices(profile, heading.water),
        *bolt_notices(profile, is_field=True),
    )
    return replace(
        result,
        results={**result.results, **seepage_results(profile, heading.water)},
        warnings=(*result.warnings, *more),
        assumed=span_assumption(case),
    )


def _cannot_stand(case: Case) -> bool:
    return case.section.width is not None and _closed_form_failure(FaceLoad(Profile(case))) is not None


METHOD = Method(
    title="finite-element limit analysis in 3D",
    source="after Lyamin & Sloan 2002; Martin & Makrodimopoulos 2008",
    dimension="3D",
    side=Side.BOTH,
    assumptions=(
        "The real section, as a polygon; associated flow, and full tensile strength unless a cut-off is "
        "given; a rough lining that does not yield. The unsupported length runs right round the section."
    ),
    inputs=Inputs(
        free_span=Use.USED,
        umbrella=Use.WARNS,
        shape=ShapeUse.USED,
        surcharge=Use.USED,
        layers=Use.USED,
        water=Use.USED,
        seepage=Use.USED,
        face_bolts=Use.USED,
        rock=Use.USED,
        cut_off=Use.USED,
    ),
    results=(*brackets.RESULTS, "fails_at"),
    parameters=brackets.PARAMETERS,
    summary=brackets.SUMMARY,
    solve=solve,
    figure="solid.draw_solid",
    export=Export(".vtu", "vtu.write_vtu", ("meshio",)),
    extra="fe",
    is_slow=True,
    cannot_stand=_cannot_stand,
    screen=lambda case: make_heading(FaceLoad(Profile(case))),
    proves=lambda case: True,
    is_upper_bound=lambda case: case.umbrella is None,
    has_separate_sides=True,
    sections=("free_span",),
    occasional=brackets.FACTORS,
)
