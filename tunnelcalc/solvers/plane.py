"""What `freespan` and `umbrella` share: the heading in plane strain, its worst failure, and its warnings."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics import roof
from tunnelcalc.mechanics.block_climb import MIN_CURVATURE, Trial
from tunnelcalc.mechanics.block_search import roof_pressure, worst_one_block, worst_three_block
from tunnelcalc.mechanics.local_slip import segment_pressure
from tunnelcalc.mechanics.three_block import Heading, Work
from tunnelcalc.mechanics.undrained import PLANE_FACE_LIMIT
from tunnelcalc.solvers.notices import soft_face_message, span_notices
from tunnelcalc.solvers.profile import Profile
from tunnelcalc.solvers.result import Balance, Notice, Value

PARAMETERS = ("beta_1", "beta_e", "radius_e", "alpha_1", "alpha_2")
EXTENT = ("outcrops", "block_height", "block_reach")


class Failure(NamedTuple):
    """The worst failure of a heading. It has no `pressure` when none holds it, and `reason` says why."""

    heading: Heading
    kind: str
    pressure: float | None
    trial: Trial | None = None
    reason: str | None = None

    @property
    def status(self) -> str:
        return "unstable" if self.pressure is None else "ok" if self.pressure > 0 else "no_collapse_found"

    @property
    def top(self) -> float:
        if self.trial:
            return self.trial.blocks.top
        return roof.roof_height(self.heading, self.heading.span) if self.kind == "roof" else 0.0


def plane_heading(profile: Profile) -> Heading:
    """The heading in the one soil that governs it."""
    face = profile.between(-profile.height, 0.0)
    if len(face) > 1:
        raise NotApplicableError(
            f"The face cuts {len(face)} layers, and this method is for one soil. Use `bounds`."
        )
    soil = face[0]
    for bed in profile.between(soil.top, math.inf):
        if bed.cohesion < soil.cohesion or bed.friction < soil.friction:
            raise NotApplicableError(
                f"Over the face, {bed.name} has less cohesion or friction, and this method is for one soil. "
                "Use `bounds`."
            )
    span = profile.span
    return Heading(
        profile.height, span, soil.cohesion, soil.friction, profile.working_stress(), profile.span_pressure()
    )


def check_one_soil(profile: Profile, failure: Failure) -> None:
    low = failure.trial.blocks.lower.extreme(0.0).imag if failure.trial else -profile.height
    beds = profile.between(min(low, -profile.height), failure.top)
    if len(beds) > 1:
        raise NotApplicableError(
            f"The mechanism reaches from {beds[-1].name} into {beds[0].name}, and this method is for one "
            "soil. Use `bounds`."
        )


def instability(heading: Heading) -> Failure | None:
    """A failure that no face pressure holds."""
    weight = heading.overburden.mean_unit_weight(-heading.height, 0.0)
    if heading.friction == 0 and weight * heading.height > PLANE_FACE_LIMIT * heading.cohesion:
        return Failure(heading, "one_block", None, reason=soft_face_message("H", PLANE_FACE_LIMIT))
    if heading.span and heading.span_pressure is not None:
        longest = roof.max_span(heading, heading.span_pressure)
        if longest is not None and heading.span > longest * (1 + 1e-9):
            reason = (
                f"The roof falls whatever the face pressure: the free span of {heading.span:g} m is longer "
                f"than {longest:.2f} m. Shorten the span or support it."
            )
            return Failure(heading, "roof", None, reason=reason)
    return None


class Solver:
    """The worst failure under each span condition and umbrella; none of them changes the single block."""

    def __init__(self) -> None:
        self._one_block: Trial | None = None

    def one_block(self, heading: Heading) -> Trial:
        self._one_block = self._one_block or worst_one_block(heading)
        return self._one_block

    def worst(self, heading: Heading) -> Failure:
        if failure := instability(heading):
            return failure
        if heading.span and heading.span_pressure is not None:
            heading = replace(heading, inner_share=roof.inner_share(heading, heading.span_pressure))
        one = self.one_block(heading)
        if three := worst_three_block(heading, one.pressure):
            return Failure(heading, "three_block", three.pressure, three)
        if heading.span and heading.span_pressure is None and roof_pressure(heading) > one.pressure:
            return Failure(heading, "roof", roof_pressure(heading))
        return Failure(heading, "one_block", one.pressure, one)


def _slides(trial: Trial) -> bool:
    return trial.point[1] < 1.01 * MIN_CURVATURE


def parameters(failure: Failure) -> dict[str, Value]:
    """The paper's parameters (Eqs. 1 and 2); those that the failure does not have are left out."""
    trial, values = failure.trial, dict[str, Value]()
    if trial and trial.blocks.spin:
        arm = -0.5j * failure.heading.height - trial.blocks.lower.centre
        values["beta_e"] = math.degrees(math.atan2(arm.real, -arm.imag))
        values["radius_e"] = None if _slides(trial) else abs(arm)
        values["alpha_1"] = math.degrees(trial.blocks.upper.slope)
    if trial and trial.blocks.lines:
        values["alpha_2"] = math.degrees(trial.point[3])
        values["beta_1"] = math.degrees(trial.point[4]) if failure.heading.span else None
    return values


def extent(failure: Failure) -> dict[str, Value]:
    if failure.pressure is None:
        return {}
    cover, reach = failure.heading.overburden.cover, 0.0
    if failure.trial:
        blocks = failure.trial.blocks
        reach = max([blocks.lower.extreme(math.pi / 2).real, *(line.end.real for line in blocks.lines)])
    return {
        "outcrops": failure.top >= cover * (1 - 1e-9),
        "block_height": min(failure.top, cover),
        "block_reach": reach,
    }


def longest_span(profile: Profile, heading: Heading) -> float | None:
    """`max_span`: under the pressure given for the span, or else unsupported, which needs a dry crown."""
    is_given = (
        not isinstance(profile.case.free_span.pressure, str | None) and heading.span_pressure is not None
    )
    if profile.water_level > 0 and not is_given:
        return None
    return roof.max_span(heading, heading.span_pressure or 0.0)


def assumed(case: Case) -> dict[str, Value]:
    return {"free_span.pressure": "face"} if case.free_span.length and case.free_span.pressure is None else {}


def notices(profile: Profile, failure: Failure) -> list[Notice]:
    heading, found = failure.heading, span_notices(profile)
    if failure.pressure is None:
        return [*found, *profile.water_notices()]
    if 0 < heading.friction < math.radians(20) and (local := segment_pressure(heading)) > max(
        failure.pressure, 0
    ):
        message = (
            "The face can also fail alone, its foot squeezing out as its top is pushed in. A uniform "
            f"pressure of {local:.0f} kPa is needed against that, which is more than this result."
        )
        found.append(Notice("local-failure", message))
    if failure.trial and _slides(failure.trial):
        message = "Block 2 slides without turning, which is the edge of this family of mechanisms."
        found.append(Notice("sliding-limit", message))
    return [*found, *profile.water_notices()]


def unsupported_pressure(
    profile: Profile, solve: Callable[[Heading], Failure], heading: Heading
) -> tuple[dict[str, Value], list[Notice]]:
    """Where the face pressure on the span was only assumed: the answer for an unsupported span."""
    if not assumed(profile.case):
        return {}, []
    value: float | None = None
    if profile.water_level > 0 and not profile.undrained:
        outcome = "An unsupported span under water is beyond this method."
    else:
        failure = solve(replace(heading, span_pressure=0.0))
        value = None if failure.pressure is None else max(failure.pressure, 0.0)
        outcome = "An unsupported span falls whatever the face pressure."
        if value is not None:
            outcome = f"With the span unsupported the collapse pressure is {value:.1f} kPa."
    message = (
        "The face pressure is assumed to act on the free span too, which is the less safe reading. "
        f"{outcome} Set free_span.pressure to face or none."
    )
    return {"unsupported_pressure": value}, [Notice("span-pressure-assumed", message)]


def work_balance(failure: Failure) -> Balance | None:

    heading = failure.heading
    if failure.pressure is None:
        return None
    if failure.trial:
        work, note = (
            failure.trial.work,
            "Rates of work per metre of width, for a mean speed of 1 m/s through the face.",
        )
        speed = (
            work.flux - (heading.span * failure.trial.blocks.speed_1 if heading.span_pressure is None else 0)
        ) / heading.height
        work = Work(*(term / speed for term in work))
    else:
        work = roof.roof_work(replace(heading, pipe_resistance=heading.pipe_resistance / 2), heading.span)
        note = "Rates of work per metre of width, for a roof that falls at 1 m/s."
    terms = (
        ("Work of the weight", work.weight),
        ("Work of the surcharge", work.surcharge),
        ("Dissipation on the slip lines", -work.dissipation),
        ("Work against the pressure on the span", -work.span),
        ("Work on the pipes", -work.pipes),
    )
    return Balance("kW/m", terms, ("Flux on which the face pressure acts", work.flux, "m2/s"), note=note)
