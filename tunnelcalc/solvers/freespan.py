"""`freespan`: the three-block mechanism of Senent et al. (2020)."""

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.three_block.roof import max_span_silo
from tunnelcalc.results.messages import span_assumption, unsafe_side
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches import blocks
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, ShapeUse, Side, Use


def solve(case: Case, options: Options) -> Result:
    profile = Profile(case)
    load = FaceLoad(profile)
    heading, solver = blocks.plane_heading(load), blocks.Solver(load)
    failure = solver.worst(heading)
    (status, message), pressures = failure.outcome(load), load.pressures(failure.pressure)
    if options.probing:
        warnings = tuple(blocks.probe_notices(profile, failure))
        return Result(
            status=status,
            message=message,
            results=pressures,
            warnings=warnings,
            leaves_its_soil=bool(warnings),
        )
    blocks.check_one_soil(profile, failure)
    results: dict[str, Value] = {
        **pressures,
        **blocks.extent(profile, failure),
        "failure": failure.kind,
        "max_span": blocks.longest_span(load, heading),
    }
    if profile.face[0].head <= 0:
        soil = profile.face[0]
        results["max_span_silo"] = max_span_silo(soil.cohesion, soil.weights[0], case.section.width)
    beside, span_notices = blocks.unsupported_pressure(load, solver.worst, heading)
    unsupported = bool(heading.span) and load.span_pressure == 0
    side = unsafe_side(heading.friction, failure.pressure, unsupported)
    return Result(
        status=status,
        message=message,
        results=results | beside,
        parameters=blocks.parameters(failure),
        warnings=(side, *span_notices, *blocks.notices(load, failure)),
        assumed=span_assumption(case),
        _drawing=failure,
        _balance=blocks.work_balance(failure),
    )


def _cannot_stand(case: Case) -> bool:
    load = FaceLoad(Profile(case))
    return blocks.Solver(load).instability(blocks.plane_heading(load)) is not None


METHOD = Method(
    title="three-block mechanism",
    source="Senent et al. 2020",
    dimension="2D",
    side=Side.UNSAFE,
    assumptions="Plane strain; rigid blocks in one Mohr-Coulomb soil with associated flow and full tensile "
    "strength; a lining that does not yield.",
    inputs=Inputs(
        free_span=Use.USED,
        umbrella=Use.WARNS,
        shape=ShapeUse.HEIGHT,
        surcharge=Use.USED,
        layers=Use.IF_ONE_GOVERNS,
        water=Use.USED,
        seepage=Use.REFUSED,
        face_bolts=Use.WARNS,
        rock=Use.BY_TANGENT,
        cut_off=Use.WARNS,
    ),
    results=(
        *PRESSURES,
        "unsupported_pressure",
        *SAFETY,
        "failure",
        "max_span",
        "max_span_silo",
        *blocks.EXTENT,
    ),
    parameters=blocks.PARAMETERS,
    summary=("collapse_pressure", "total_pressure", "safety_factor", "failure", "max_span"),
    solve=solve,
    is_superseded=lambda case: case.umbrella is not None,
    cannot_stand=_cannot_stand,
    sections=("free_span",),
    occasional=(*SAFETY, "unsupported_pressure"),
    is_upper_bound=lambda case: case.section.width is None and not (case.umbrella or case.face_bolts),
)
