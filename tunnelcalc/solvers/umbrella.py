"""`umbrella`: the three-block mechanism, less the work done on forepoles (Senent et al. 2020, section 5)."""

import math

from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.roof import Roof
from tunnelcalc.mechanics.three_block.mechanism import Heading
from tunnelcalc.mechanics.three_block.search import worst_three_block
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import span_assumption
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import up
from tunnelcalc.searches import blocks
from tunnelcalc.searches.forepoles import Forepoles, Judgement
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, ShapeUse, Side, Use

FAILURES = {"three_block": "through_umbrella", "one_block": "below_umbrella", "roof": "roof"}
SIDE = Notice(
    "unsafe-side",
    "This estimate is usually unconservative, above all with little friction or no pressure on the span. It "
    "can also underrate the pipes. `bounds` gives a proven pressure.",
)


def _notices(umbrella: Umbrella, forepoles: Forepoles, heading: Heading, judged: Judgement) -> list[Notice]:
    assumed, found = forepoles.layout.assumed, []
    if assumed and judged.overlap is not None:
        message = (
            f"The pipes need an overlap of {up(judged.overlap, 2)} m, and their layout is assumed. Give "
            "umbrella.length and umbrella.overlap for the last round."
        )
        found.append(Notice("lap-assumed", message))
    if judged.no_credit:
        message = f"The pipes are not counted, so this is the result without them: {judged.no_credit}."
        return [Notice("umbrella-no-credit", message), *found]
    if judged.is_under_pipes or (judged.failure.kind == "one_block" and judged.failure.pressure is not None):
        found.append(
            Notice("below-umbrella", "The ground fails below the umbrella, so more steel does not help.")
        )
    if umbrella.mode == "shear" or umbrella.band == "buhan-salencon":
        choice = "mode: shear" if umbrella.mode == "shear" else "band: buhan-salencon"
        found.append(
            Notice("umbrella-overrated", f"Senent et al. (2020) find that {choice} overrates the umbrella.")
        )
    elif umbrella.band == "fitted":
        ranges = {
            "an unsupported length of 0.5 to 3 m": 0.5 <= heading.span <= 3,
            "a height of 8 to 12 m": 8 <= heading.height <= 12,
            "a cohesion of 5 to 25 kPa": 5 <= heading.cohesion <= 25,
            "a friction angle of 30 to 35 deg": 30 <= round(math.degrees(heading.friction), 9) <= 35,
            "the face pressure on the span": heading.span_pressure is None,
        }
        found.append(
            Notice("calibration", "The fitted band is a calibration, so this result is not a rigorous bound.")
        )
        if outside := [name for name, within in ranges.items() if not within]:
            message = f"This case is outside the range of the fitted band, which is for {', '.join(outside)}."
            found.append(Notice("outside-range", message))
    if heading.cohesion == 0:
        found.append(Notice("running-ground", "Ground with no cohesion can run between the pipes."))
    return found


def _paper_pressure(solver: blocks.Solver, failure: blocks.Failure) -> float:
    """With alpha_2 held at 90 degrees. That narrower search is needless where one block governs."""
    one = solver.one_block(failure.heading).pressure
    if failure.kind == "three_block" and failure.trial and failure.trial.point[3] == math.pi / 2:
        return max(failure.trial.pressure, 0.0)
    three = None if failure.kind == "one_block" else worst_three_block(failure.heading, one, vertical=True)
    return max(three.pressure if three else one, 0.0)


def _setting(case: Case) -> tuple[Umbrella, Forepoles, Heading]:
    if case.umbrella is None:
        raise NotApplicableError(
            "The case has no umbrella. Add the section, with diameter, thickness and spacing."
        )
    load = FaceLoad(Profile(case))
    heading = blocks.plane_heading(load)
    return case.umbrella, Forepoles(load, case.umbrella, heading), heading


def _cannot_stand(case: Case) -> bool:
    """Even with full credit for the pipes."""
    _, forepoles, heading = _setting(case)
    return forepoles.solver.instability(forepoles.reinforced(heading)) is not None


def _longest_span(forepoles: Forepoles, bare: Heading, has_credit: bool) -> float | None:
    """With the pipes where they lie. They hold no span that reaches back past their start."""
    load = forepoles.load
    unpiped, pressure = blocks.longest_span(load, bare), blocks.span_pressure_for_limit(load)
    if not has_credit or unpiped is None or pressure is None:
        return unpiped
    held = blocks.longest_span(load, forepoles.reinforced(bare))
    limits = [forepoles.span_under_pipes(bare, pressure), max(forepoles.layout.start, unpiped)]
    return min(limits if held is None else [held, *limits])


def _roof_is_proven_to_fall(load: FaceLoad) -> bool:
    return load.profile.span > Roof(load.profile, load.span_pressure or 0.0).longest_span()


def solve(case: Case, options: Options) -> Result:
    umbrella, forepoles, heading = _setting(case)
    load, profile, solver = forepoles.load, forepoles.load.profile, forepoles.solver
    judged = forepoles.judge(heading)
    failure, notices = judged.failure, _notices(umbrella, forepoles, heading, judged)
    (status, message), pressures = failure.outcome(load), load.pressures(failure.pressure)
    if status == "unstable" and failure.kind == "roof" and not _roof_is_proven_to_fall(load):
        message = (
            f"{message} This is an estimate: `bounds` counts the pipes in full, and may prove that it stands."
        )
    if options.probing:
        other_soil = blocks.probe_notices(profile, failure)
        return Result(
            status=status,
            message=message,
            results=pressures,
            warnings=(*notices, *other_soil),
            leaves_its_soil=bool(other_soil),
            lacks_overlap=bool(judged.no_credit),
        )
    blocks.check_one_soil(profile, failure)
    bare = failure.pressure if judged.no_credit else solver.worst(heading).pressure
    is_papers = not (judged.no_credit or judged.is_under_pipes or failure.pressure is None)
    results: dict[str, Value] = {
        **pressures,
        **forepoles.capacities,
        **blocks.extent(profile, failure),
        "failure": "below_umbrella" if judged.is_under_pipes and failure.trial else FAILURES[failure.kind],
        "paper_pressure": _paper_pressure(solver, failure) if is_papers else None,
        "unreinforced_pressure": None if bare is None else max(bare, 0.0),
        "required_lap": judged.overlap,
        "band_thickness": None if math.isinf(forepoles.band) else forepoles.band,
        "max_span": _longest_span(forepoles, heading, not judged.no_credit),
    }
    beside, span_notices = blocks.unsupported_pressure(
        load, lambda other: forepoles.judge(other).failure, heading
    )
    return Result(
        status=status,
        message=message,
        results=results | beside,
        parameters=blocks.parameters(failure),
        warnings=(SIDE, *span_notices, *notices, *blocks.notices(load, failure)),
        assumed=span_assumption(case) | forepoles.layout.assumed,
        lacks_overlap=bool(judged.no_credit),
        _drawing=failure,
        _balance=blocks.work_balance(failure),
    )


METHOD = Method(
    title="three-block mechanism with forepoles",
    source="Senent et al. 2020",
    dimension="2D",
    side=Side.EITHER,
    assumptions=(
        "As freespan. The pipes rest on the lining, are held in the ground ahead, and resist by plastic "
        "bending or shear where they cross the falling blocks; their axial force is neglected."
    ),
    inputs=Inputs(
        free_span=Use.USED,
        umbrella=Use.NEEDED,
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
        *("unreinforced_pressure", "paper_pressure", "required_lap", "failure", "max_span"),
        *("axial_capacity", "shear_capacity", "moment_capacity", "steel_mass", "band_thickness"),
        *blocks.EXTENT,
    ),
    parameters=blocks.PARAMETERS,
    summary=(
        "collapse_pressure",
        "total_pressure",
        "safety_factor",
        "unreinforced_pressure",
        "required_lap",
        "failure",
    ),
    solve=solve,
    cannot_stand=_cannot_stand,
    sections=("free_span", *(f"umbrella.{key}" for key in ("yield_strength", "inclination", "mode", "band"))),
    occasional=(*SAFETY, "unsupported_pressure"),
)
