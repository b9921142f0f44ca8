"""What `freespan` and `umbrella` share: the heading in plane strain, its worst failure, and its warnings."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.checks import SQUEEZING_FRICTION
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.mechanics.three_block import roof
from tunnelcalc.mechanics.three_block.climb import MIN_CURVATURE, Trial
from tunnelcalc.mechanics.three_block.local_slip import segment_pressure
from tunnelcalc.mechanics.three_block.mechanism import Heading, Work
from tunnelcalc.mechanics.three_block.search import roof_balance, worst_one_block, worst_three_block
from tunnelcalc.notices import Notice
from tunnelcalc.results.messages import VARIATION_TERM, outcome, roof_collapse, span_assumption, span_notices
from tunnelcalc.results.result import Balance, Status, Value
from tunnelcalc.rounding import up

WITH_LAYERS = ("bounds",)
NEARLY_STRAIGHT = 1.01 * MIN_CURVATURE  # a search that ends this close to the least curvature is at its edge
PARAMETERS = ("beta_1", "beta_e", "radius_e", "alpha_1", "alpha_2")
EXTENT = ("outcrops", "block_height", "block_reach")


class Failure(NamedTuple):
    """The worst failure of a heading. It has no `pressure` when none holds it, and `reason` says why."""

    heading: Heading
    kind: str
    pressure: float | None
    trial: Trial | None = None
    reason: str | None = None

    def outcome(self, load: FaceLoad) -> tuple[Status, str | None]:
        return ("unstable", self.reason) if self.pressure is None else outcome(load, self.pressure)

    @property
    def top(self) -> float:
        if self.trial:
            return self.trial.blocks.top
        return roof.roof_height(self.heading, self.heading.span) if self.kind == "roof" else 0.0


def plane_heading(load: FaceLoad) -> Heading:
    """The heading in the one soil that governs it."""
    load.check_span_holds_water()
    face = load.profile.face
    if len(face) > 1:
        raise NotApplicableError(
            f"The face cuts {len(face)} layers, and this method is for one soil.", WITH_LAYERS
        )
    soil = face[0]
    for bed in load.profile.between(soil.top, math.inf):
        if bed.cohesion < soil.cohesion or bed.friction < soil.friction:
            reason = (
                f"Over the face, {bed.name} has less cohesion or friction, and this method is for one soil."
            )
            raise NotApplicableError(reason, WITH_LAYERS)
        if load.site.excess_pore(bed).stress(bed.base) > 0:
            reason = f"Over the face, {bed.name} has a higher head, and this method is for one soil."
            raise NotApplicableError(reason, WITH_LAYERS)
        if soil.gradient:  # its strength cannot be carried on upward, where it would fall to nothing
            reason = (
                f"The mechanism reaches from {soil.name} into {bed.name}, and this method is for one soil."
            )
            raise NotApplicableError(reason, WITH_LAYERS)
    return Heading.of(load.site)


def other_soil(profile: Profile, failure: Failure) -> str | None:
    """Where a mechanism leaves the soil of the face, if it does."""
    low = failure.trial.blocks.lower.extreme(0.0).imag if failure.trial else -profile.height
    beds = profile.between(min(low, -profile.height), failure.top)
    return f"The mechanism reaches from {beds[-1].name} into {beds[0].name}" if len(beds) > 1 else None


def check_one_soil(profile: Profile, failure: Failure) -> None:
    if reaches := other_soil(profile, failure):
        raise NotApplicableError(f"{reaches}, and this method is for one soil.", WITH_LAYERS)


def probe_notices(profile: Profile, failure: Failure) -> list[Notice]:
    """A search for a safety factor or a design goes on where one case would be refused, and says so."""
    if reaches := other_soil(profile, failure):
        message = f"{reaches}. The soil of the face is taken throughout; `bounds` uses the layers."
        return [Notice("layers-above", message)]
    return []


class Solver:
    """The worst failure under each span condition and umbrella; none of them changes the single block."""

    def __init__(self, load: FaceLoad) -> None:
        self._one_block: Trial | None = None
        self._squeezing = squeezing(load, is_plane=True)

    def instability(self, heading: Heading) -> Failure | None:
        """A failure that no face pressure holds."""
        if self._squeezing and self._squeezing.fails:
            return Failure(heading, "one_block", None, reason=self._squeezing.message)
        if heading.span and heading.span_pressure is not None:
            longest = roof.max_span(heading, heading.span_pressure)
            if longest is not None and heading.span > longest * (1 + 1e-9):
                return Failure(heading, "roof", None, reason=roof_collapse(heading.span, longest))
        return None

    def one_block(self, heading: Heading) -> Trial:
        self._one_block = self._one_block or worst_one_block(heading)
        return self._one_block

    def worst(self, heading: Heading) -> Failure:
        if failure := self.instability(heading):
            return failure
        if heading.span and heading.span_pressure is not None:
            heading = replace(heading, inner_share=roof.inner_share(heading, heading.span_pressure))
        one = self.one_block(heading)
        if three := worst_three_block(heading, one.pressure):
            return Failure(heading, "three_block", three.pressure, three)
        if heading.span and heading.span_pressure is None and roof_balance(heading).pressure > one.pressure:
            return Failure(heading, "roof", roof_balance(heading).pressure)
        return Failure(heading, "one_block", one.pressure, one)


def _slides(trial: Trial) -> bool:
    return trial.point[1] < NEARLY_STRAIGHT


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


def extent(profile: Profile, failure: Failure) -> dict[str, Value]:
    if failure.pressure is None:
        return {}
    cover, reach = profile.cover, 0.0
    if failure.trial:
        blocks = failure.trial.blocks
        reach = max([blocks.lower.extreme(math.pi / 2).real, *(line.end.real for line in blocks.lines)])
    return {
        "outcrops": failure.top >= cover * (1 - 1e-9),
        "block_height": min(failure.top, cover),
        "block_reach": reach,
    }


def span_pressure_for_limit(load: FaceLoad) -> float | None:
    """Total [kPa], for `max_span`: the pressure given for the span, or else none. It must hold any water."""
    profile, pressure = load.profile, load.span_pressure or 0.0
    return None if profile.has_leaking_roof and pressure < profile.pore_pressure_at(0.0) else pressure


def longest_span(load: FaceLoad, heading: Heading) -> float | None:
    pressure = span_pressure_for_limit(load)
    return None if pressure is None else roof.max_span(heading, pressure - load.site.working.crown_water)


def notices(load: FaceLoad, failure: Failure) -> list[Notice]:
    heading, found = failure.heading, span_notices(load)
    if failure.pressure is None:
        return [*found, *load.notices()]
    if 0 < heading.friction < SQUEEZING_FRICTION and (local := segment_pressure(heading)) > max(
        failure.pressure, 0
    ):
        message = (
            "The face can also fail alone, one half squeezing out as the other is pushed in. A total "
            f"pressure of {up(local + load.pore_pressure, 0)} kPa is needed against that, which is more than "
            "this result."
        )
        # With a support, the check of local failure says whether that is enough.
        found.append(
            Notice("local-failure", message, "caution" if load.profile.case.support.is_applied else "")
        )
    if roof.falls_in_two_blocks(heading):
        message = (
            "This pressure is unreliable, because the span is so near the roof's limit. In plane strain the "
            "roof can fall alone, in two blocks, whatever the face pressure. Shorten the span or support it."
        )
        found.append(Notice("near-roof-limit", message))
    if failure.trial and _slides(failure.trial):
        message = "Block 2 slides without turning, which is the edge of this family of mechanisms."
        found.append(Notice("sliding-limit", message))
    return [*found, *load.notices()]


def unsupported_pressure(
    load: FaceLoad, solve: Callable[[Heading], Failure], heading: Heading
) -> tuple[dict[str, Value], list[Notice]]:
    """Where the face pressure on the span was only assumed: the answer for an unsupported span."""
    if "face" not in span_assumption(load.profile.case).values():
        return {}, []
    value: float | None = None
    if load.profile.has_leaking_roof:
        finding = "without it, water flows in, which is beyond this method"
    else:
        failure = solve(replace(heading, span_pressure=0.0 - load.site.working.crown_water))
        value = None if failure.pressure is None else max(failure.pressure, 0.0)
        finding = "without it, the roof falls whatever the face pressure"
        if value is not None:
            finding = f"without it, the collapse pressure is {up(value)} kPa"
    message = (
        f"The face pressure is assumed to act on the unsupported length too; {finding}. "
        "Set free_span.pressure to face or none."
    )
    return {"unsupported_pressure": value}, [Notice("span-pressure-assumed", message)]


def work_balance(failure: Failure) -> Balance | None:
    heading = failure.heading
    if failure.pressure is None:
        return None
    if failure.trial:
        work, note = (
            failure.trial.work,
            "The work equation of the blocks.",
        )
        speed = (
            work.flux - (heading.span * failure.trial.blocks.speed_1 if heading.span_pressure is None else 0)
        ) / heading.height
        work = Work(*(term / speed for term in work))
    else:
        work = roof_balance(heading)
        note = "The work equation of the falling roof."
    terms = (
        ("Work of the weight", work.weight),
        ("Work of the surcharge" if work.surcharge > 0 else "Parting from the pipes", work.surcharge),
        ("Dissipation on the slip lines", -work.dissipation),
        ("Work against the pressure on the span", -work.span),
        ("Work on the pipes", -work.pipes),
        (VARIATION_TERM, -work.variation),
    )
    return Balance("kW/m", terms, ("Flux on which the face pressure acts", work.flux, "m2/s"), note=note)
