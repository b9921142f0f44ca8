"""`umbrella`: the three-block mechanism, less the work done on forepoles (Senent et al. 2020, section 5)."""

import math
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics import pipes
from tunnelcalc.mechanics.block_outline import block_polygons
from tunnelcalc.mechanics.block_search import worst_three_block
from tunnelcalc.mechanics.three_block import Heading
from tunnelcalc.solvers import plane, steel
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, Options
from tunnelcalc.solvers.notices import NO_COLLAPSE, unsafe_side
from tunnelcalc.solvers.profile import Profile
from tunnelcalc.solvers.result import Notice, Result

FAILURES = {"three_block": "through_umbrella", "one_block": "below_umbrella", "roof": "roof"}


class Verdict(NamedTuple):
    failure: plane.Failure
    lap: float | None
    no_credit: str | None  # why the pipes do not count


def _band(umbrella: Umbrella, heading: Heading) -> float:
    if umbrella.band == "fitted":
        return pipes.fitted_band(heading.span, heading.height, heading.cohesion, heading.friction)
    if isinstance(umbrella.band, str):
        return pipes.buhan_salencon_band((umbrella.diameter or 0.0) / 1000)
    return umbrella.band


def _resistance(umbrella: Umbrella, band: float) -> float:
    strength, inclination = steel.capacities(umbrella), math.radians(umbrella.inclination)
    if umbrella.mode == "shear":
        return pipes.shear_resistance(strength["shear_capacity"] or 0.0, inclination)
    return pipes.bending_resistance(strength["moment_capacity"] or 0.0, band, inclination)


def _judge(case: Case, umbrella: Umbrella, solver: plane.Solver, bare: Heading) -> Verdict:
    """The reinforced failure, or the unreinforced one where the pipes earn no credit."""
    band, (start, length, assumed) = _band(umbrella, bare), steel.layout(case, umbrella)
    if math.isinf(band):
        return Verdict(solver.worst(bare), None, "the fitted band is infinite at a friction angle of 0")
    failure = solver.worst(replace(bare, pipe_resistance=_resistance(umbrella, band)))
    inclination, leaves = math.radians(umbrella.inclination), 0.0
    if failure.trial:
        polygons = block_polygons(failure.heading, failure.trial.blocks, 40).values()
        leaves = max(pipes.exit_distance([*points, points[0]], start, inclination) for points in polygons)
    lap = leaves + band
    # An assumed start is given the benefit of the doubt: as near the face as the lining allows.
    nearest = bare.span if "umbrella.start" in assumed else start
    reason = None
    if start < bare.span:
        reason = f"they begin {start:g} m behind the face, short of the lining at {bare.span:g} m"
    elif "umbrella.length" not in assumed and length - nearest < lap:
        reason = (
            f"at most {max(length - nearest, 0):.2f} m of pipe is ahead of the face, and {lap:.2f} m is "
            "needed"
        )
    elif (start + lap) * math.tan(inclination) > bare.overburden.cover:
        reason = f"they come out of the ground within the {lap:.2f} m that they need ahead of the face"
    return Verdict(solver.worst(bare) if reason else failure, lap, reason)


def _notices(case: Case, umbrella: Umbrella, heading: Heading, verdict: Verdict) -> list[Notice]:
    if verdict.no_credit:
        message = f"The pipes earn no credit, and this is the unreinforced result: {verdict.no_credit}."
        return [Notice("umbrella-no-credit", message)]
    found, (start, length, assumed) = [], steel.layout(case, umbrella)
    if assumed and verdict.lap is not None:
        message = f"The result holds only while {verdict.lap:.2f} m of pipe remains ahead of the face."
        if length - start < verdict.lap:
            message += f" The assumed layout leaves only {max(length - start, 0):.2f} m."
        found.append(
            Notice("lap-assumed", f"{message} Give {' and '.join(assumed)} for the last round to check it.")
        )
    if verdict.failure.kind == "one_block" and verdict.failure.pressure is not None:
        found.append(
            Notice("below-umbrella", "The face fails below the umbrella, so more steel buys nothing.")
        )
    if umbrella.mode == "shear" or umbrella.band == "buhan-salencon":
        choice = "mode: shear" if umbrella.mode == "shear" else "band: buhan-salencon"
        found.append(
            Notice("umbrella-overrated", f"Senent et al. (2020) find that {choice} overrates the umbrella.")
        )
    elif umbrella.band == "fitted":
        ranges = {
            "a free span of 0.5 to 3 m": 0.5 <= heading.span <= 3,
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


def _paper_pressure(solver: plane.Solver, failure: plane.Failure) -> float:
    """With alpha_2 held at 90 degrees. That narrower search is needless where one block governs."""
    one = solver.one_block(failure.heading).pressure
    if failure.kind == "three_block" and failure.trial and failure.trial.point[3] == math.pi / 2:
        return max(failure.trial.pressure, 0.0)
    three = None if failure.kind == "one_block" else worst_three_block(failure.heading, one, vertical=True)
    return max(three.pressure if three else one, 0.0)


def _cannot_stand(case: Case) -> bool:
    """Even with full credit for the pipes."""
    assert case.umbrella is not None
    heading = plane.plane_heading(Profile(case))
    resistance = _resistance(case.umbrella, _band(case.umbrella, heading))
    return plane.instability(replace(heading, pipe_resistance=resistance)) is not None


def solve(case: Case, options: Options) -> Result:
    umbrella = case.umbrella
    if umbrella is None:
        raise NotApplicableError(
            "The case has no umbrella. Add the section, with diameter, thickness and spacing."
        )
    profile, solver = Profile(case), plane.Solver()
    heading = plane.plane_heading(profile)
    verdict = _judge(case, umbrella, solver, heading)
    failure, notices = verdict.failure, _notices(case, umbrella, heading, verdict)
    pressures = profile.pressures(failure.pressure)
    if options.probing:
        return Result(
            status=failure.status, message=failure.reason, results=pressures, warnings=tuple(notices)
        )
    plane.check_one_soil(profile, failure)
    bare = failure.pressure if verdict.no_credit else solver.worst(heading).pressure
    band = _band(umbrella, heading)
    results = {
        **pressures,
        **steel.capacities(umbrella),
        **plane.extent(failure),
        "failure": FAILURES[failure.kind],
        "paper_pressure": None
        if verdict.no_credit or failure.pressure is None
        else _paper_pressure(solver, failure),
        "unreinforced_pressure": None if bare is None else max(bare, 0.0),
        "required_lap": verdict.lap,
        "band_thickness": None if math.isinf(band) else band,
        "max_span": plane.longest_span(profile, failure.heading),
    }
    beside, span_notices = plane.unsupported_pressure(
        profile, lambda other: _judge(case, umbrella, solver, other).failure, heading
    )
    side = unsafe_side(heading.friction, failure.pressure, bool(heading.span) and heading.span_pressure == 0)
    return Result(
        status=failure.status,
        message=NO_COLLAPSE if failure.status == "no_collapse_found" else failure.reason,
        results=results | beside,
        parameters=plane.parameters(failure),
        warnings=(side, *span_notices, *notices, *plane.notices(profile, failure)),
        assumed=plane.assumed(case) | steel.layout(case, umbrella).assumed,
        _drawing=failure,
        _balance=plane.work_balance(failure),
    )


METHOD = Method(
    title="three-block mechanism with forepoles",
    source="Senent et al. 2020",
    dimension="2D",
    side="unsafe",
    assumptions=(
        "As freespan. The pipes rest on the lining, are held in the ground ahead, and resist by plastic "
        "bending or shear where they cross the falling blocks; their axial force is neglected."
    ),
    inputs=Inputs("used", "needed", "height", "used", "if one governs", "used"),
    results=(
        *PRESSURES,
        "unsupported_pressure",
        *SAFETY,
        *("unreinforced_pressure", "paper_pressure", "required_lap", "failure", "max_span"),
        *("axial_capacity", "shear_capacity", "moment_capacity", "steel_mass", "band_thickness"),
        *plane.EXTENT,
    ),
    parameters=plane.PARAMETERS,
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
    sections=("free_span", "umbrella"),
    occasional=(*SAFETY, "unsupported_pressure"),
)
