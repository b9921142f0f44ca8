"""`freespan`: the three-block mechanism of Senent et al. (2020)."""

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.roof import max_span_silo
from tunnelcalc.solvers import plane, shortfall
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, Options
from tunnelcalc.solvers.notices import NO_COLLAPSE, unsafe_side
from tunnelcalc.solvers.profile import Profile
from tunnelcalc.solvers.result import Result


def solve(case: Case, options: Options) -> Result:
    profile, solver = Profile(case), plane.Solver()
    heading = plane.plane_heading(profile)
    failure = solver.worst(heading)
    if options.probing:
        return Result(
            status=failure.status, message=failure.reason, results=profile.pressures(failure.pressure)
        )
    plane.check_one_soil(profile, failure)
    results = {
        **profile.pressures(failure.pressure),
        **plane.extent(failure),
        "failure": failure.kind,
        "max_span": plane.longest_span(profile, heading),
    }
    if profile.water_level <= 0:
        weight = profile.between(-profile.height, 0.0)[0].weights[0]
        results["max_span_silo"] = max_span_silo(heading.cohesion, weight, case.section.width)
    beside, span_notices = plane.unsupported_pressure(profile, solver.worst, heading)
    unsupported = bool(heading.span) and heading.span_pressure == 0
    side = unsafe_side(heading.friction, failure.pressure, unsupported, shortfall.quote(heading))
    return Result(
        status=failure.status,
        message=NO_COLLAPSE if failure.status == "no_collapse_found" else failure.reason,
        results=results | beside,
        parameters=plane.parameters(failure),
        warnings=(side, *span_notices, *plane.notices(profile, failure)),
        assumed=plane.assumed(case),
        _drawing=failure,
        _balance=plane.work_balance(failure),
    )


METHOD = Method(
    title="three-block mechanism",
    source="Senent et al. 2020",
    dimension="2D",
    side="unsafe",
    assumptions="Plane strain; rigid blocks in one Mohr-Coulomb soil with associated flow and full tensile "
    "strength; a uniform face pressure; a lining that does not yield.",
    inputs=Inputs("used", "warns", "height", "used", "if one governs", "used"),
    results=(
        *PRESSURES,
        "unsupported_pressure",
        *SAFETY,
        "failure",
        "max_span",
        "max_span_silo",
        *plane.EXTENT,
    ),
    parameters=plane.PARAMETERS,
    summary=("collapse_pressure", "total_pressure", "safety_factor", "failure", "max_span"),
    solve=solve,
    cannot_stand=lambda case: plane.instability(plane.plane_heading(Profile(case))) is not None,
    sections=("free_span",),
    occasional=(*SAFETY, "unsupported_pressure"),
)
