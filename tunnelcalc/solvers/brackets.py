"""`bounds` in either dimension: the questions that it asks in turn, and what it says of the answers."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from typing import ClassVar, Generic, NamedTuple, Self

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError, SolverError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduced, reduction_prefix, required_factor
from tunnelcalc.mechanics.limit_analysis.solves import Solved
from tunnelcalc.notices import Notice
from tunnelcalc.parallel.aside import aside, awaited
from tunnelcalc.parallel.threads import both, using_cores
from tunnelcalc.results.bracket_messages import (
    NO_FIELD,
    PLACES,
    face_in_doubt,
    roof_in_doubt,
    span_pressure_notices,
    span_results,
    standing,
)
from tunnelcalc.results.messages import span_assumption, span_notices
from tunnelcalc.results.no_tension import no_tension_advice
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Status, Value
from tunnelcalc.searches.factors import FactorSearch
from tunnelcalc.searches.narrowing import AnyHeading, Bracket, Stop, interrupts, narrow
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import PRESSURES

FACTORS = ("safety_factor", "kinematic_safety_factor", "safety_factor_note")
RESULTS = (
    *PRESSURES,
    *("static_pressure", "kinematic_pressure", "gap", "gap_met", *FACTORS),
    *("mechanism_pressure", "elements", "residual", "static_span_pressure", "kinematic_span_pressure"),
)
DEEP = 30  # times the weight of ground at the face; under a greater stress at rest, digits may run out
PARAMETERS = ("domain_behind", "domain_ahead", "domain_below")
SUMMARY = (
    "collapse_pressure",
    "total_pressure",
    "safety_factor",
    "kinematic_pressure",
    "gap",
    "mechanism_pressure",
)


def proof_notice(where: str) -> Notice:
    message = (
        f"Proven means: {where}, with associated flow and the strengths given, in tension too. "
        "The lower-bound solution is on the safe side, but includes no margin."
    )
    return Notice("proven-within-model", message)


def premises(load: FaceLoad) -> Iterator[str]:
    """The defaults on which a proof stands or falls."""
    case = load.profile.case
    if "face" in span_assumption(case).values():
        yield "the face pressure on the span"
    if load.is_drained and not case.support.has_medium:
        yield "a closed face whose medium weighs as much as water"


class _Pressures(NamedTuple, Generic[AnyHeading]):
    result: Result
    bracket: Bracket[AnyHeading] | None
    refuted: list[float]  # factors
    stop: Stop | None  # of the search for them


class Bounds(ABC, Generic[AnyHeading]):
    """One case, with its strengths divided by `factor`. Each dimension supplies what is its own."""

    where: ClassVar[str]  # in which its proofs hold

    def __init__(self, case: Case, options: Options, factor: float = 1.0) -> None:
        self.case, self.options, self.factor = case, options, factor
        self.load = FaceLoad(Profile(reduced(case, factor)))
        self.solved: Bracket[AnyHeading] | None = None  # on the face pressure

    @abstractmethod
    def bracket(self) -> Bracket[AnyHeading]:
        """With no sides yet. Raises NotApplicableError."""

    @abstractmethod
    def closed_form_failure(self) -> tuple[str, str] | None:
        """A proof of `unstable` that needs no mesh, where there is one: the place, and the message."""

    @abstractmethod
    def described(self, result: Result, bracket: Bracket[AnyHeading]) -> Result:
        """With its drawing; and where there is a stress field, its own results, warnings and balance."""

    @abstractmethod
    def like(self) -> Bracket[AnyHeading] | None:
        """The bracket in the drawing `options.like`."""

    def block(self) -> float:
        """An upper-bound solution [kPa] that needs no mesh."""
        return -math.inf

    def has_true_flow(self) -> bool:
        """Whether a flow on the mesh is an upper bound."""
        return True

    def is_flow_worthwhile(self) -> bool:
        """For the figures. A verdict gets its flow in any case, if no stress field proves it."""
        return True

    def moves(self) -> bool:
        """Whether the flows' meshes are to be moved."""
        return False

    def fails_at(self, bracket: Bracket[AnyHeading], mechanism: Solved | None) -> str | None:
        """None where the dimension cannot tell."""
        return None

    @cached_property
    def support(self) -> float:
        """The limit pressure [kPa] that is applied."""
        if self.options.target is not None:
            return self.options.target
        return (applied_pressure(self.case) or 0.0) - self.load.pore_pressure

    def _at(self, factor: float) -> Self:
        return self if factor == self.factor else type(self)(self.case, self.options, factor)

    def _whole(self, factor: float) -> Bracket[AnyHeading]:
        """The question whether the whole heading stands under its support."""
        return replace(self._at(factor).bracket(), factor=factor, support=self.support)

    def _deadline(self) -> float:
        return time.monotonic() + (self.options.time_limit or math.inf)

    def _settle(self, bracket: Bracket[AnyHeading], target: float, like: Bracket[AnyHeading] | None) -> None:
        """Finds the side of `target` on which the pressure lies. A flow waits until no proof is in sight."""
        options, deadline = replace(self.options, target=target, side_only=True), self._deadline()
        # The figures will move a flow of their own, which then settles the verdict too.
        can_wait = options.factor_limits and not bracket.for_span and self.moves()
        bracket.moves = not can_wait and self.moves()
        has_flow = self.has_true_flow() and not (options.probing or can_wait)
        for is_flow in (False, True)[: 1 + has_flow]:
            low, high = bracket.ends
            if low <= target < high and bracket.begin(is_flow, options, like):
                narrow(bracket, options, deadline)
            if bracket.stop is Stop.INTERRUPTED:
                raise KeyboardInterrupt  # there is no answer yet

    def _notices(self, bracket: Bracket[AnyHeading]) -> tuple[Notice, ...]:
        if bracket.ends[1] == math.inf:
            return tuple(self.load.notices())
        own = proof_notice(self.where), *span_pressure_notices(self.case)
        return (*own, *span_notices(self.load), *self.load.notices())

    def _stop_notices(self, bracket: Bracket[AnyHeading]) -> Iterator[Notice]:
        """By default, a lower-bound solution that has settled is all that was asked for."""
        stop, options, (low, high) = bracket.stop, self.options, bracket.ends
        if stop is None or (stop is not Stop.INTERRUPTED and low == -math.inf):
            return
        code = "interrupted" if stop is Stop.INTERRUPTED else "gap-not-met"
        notice = Notice(code, f"The bracket is true, but wider than the gap of {options.wanted_gap}: {stop}.")
        gain = bracket.stress.gain if bracket.stress else 0.0
        has_settled = stop is Stop.SETTLED or (
            stop in (Stop.LITTLE_GAIN, Stop.ELEMENTS)
            and (high <= 0 or gain * bracket.heading.scale < 2 * options.allowed_gap(bracket.reference(high)))
        )
        yield replace(notice, severity="note") if has_settled and options.is_usual else notice

    def _without_pressure(
        self, finding: tuple[Status, str], bracket: Bracket[AnyHeading] | None, more: dict[str, Value]
    ) -> Result:
        (status, message), advice = finding, ""
        if cause := no_tension_advice(self.load, more.get("fails_at")):
            message = f"{message} {cause}"
        elif status == "undecided" and bracket and bracket.stop in (Stop.ELEMENTS, Stop.TIME):
            option = "--time-limit" if bracket.stop is Stop.TIME else "--max-elements"
            advice = f" A higher {option} may settle it."
        result = Result(
            status=status,
            message=message + advice,
            advice=advice,
            results={**self.load.pressures(None), **more, "elements": bracket.elements if bracket else None},
            warnings=tuple(self.load.notices()),
        )
        return self.described(result, bracket) if bracket else result

    def _with_pressure(self, bracket: Bracket[AnyHeading], more: dict[str, Value]) -> Result:
        low, high = bracket.ends
        status, message = standing(self.load, high)
        results: dict[str, Value] = {
            **self.load.pressures(high),
            **more,
            "static_pressure": high,
            "gap": high - low if math.isfinite(low) else None,
            "gap_met": bracket.stop is None,
            "elements": bracket.elements,
            "residual": max(side.best.residual for side in bracket.sides if side.best),
        }
        warnings = (*self._stop_notices(bracket), *self._notices(bracket))
        result = Result(status=status, message=message, results=results, warnings=warnings)
        return self.described(replace(result, is_interrupted=bracket.stop is Stop.INTERRUPTED), bracket)

    def pressure(self, like: Bracket[AnyHeading] | None) -> Result:
        """The bracket on the face pressure. It goes on from `like`, which may be the case's own verdict."""
        bracket, options, more = self.bracket(), self.options, dict[str, Value]()
        if failure := self.closed_form_failure():
            return self._without_pressure(("unstable", failure[1]), None, {"fails_at": failure[0]})
        deadline, given, first = self._deadline(), bracket.heading.span_pressure, like
        is_proven = bool(options.factor_limits and like and like.ends[1] <= self.support)
        if given is not None and like and is_proven:
            more = span_results((-math.inf, given + like.ends[1] - self.support))
        elif given is not None:
            # The first mesh may hold no field for the face. The span always has one, and steers the mesh.
            self._settle(first := replace(bracket, for_span=True, history=[]), given, like)
            more, place = span_results(first.ends), self.fails_at(first, first.mechanism(given))
            if finding := roof_in_doubt(first.ends, given, place):
                return self._without_pressure(finding, first, {**more, "fails_at": place})
        bracket.block, bracket.moves = self.block(), self.moves()
        bracket.begin(False, options, first)
        is_brief = is_proven and options.is_usual and bracket.pace.is_costly and not bracket.moves
        if self.has_true_flow() and not options.probing and self.is_flow_worthwhile():
            bracket.begin(True, options, like)
        if options.factor_limits:
            options = replace(options, target=None)
        self.solved = bracket
        narrow(bracket, options, deadline, is_brief)
        low, high = bracket.ends
        more["kinematic_pressure"] = low if math.isfinite(low) else None
        more["fails_at"] = self.fails_at(bracket, bracket.mechanism(options.target))
        if math.isfinite(high):
            return self._with_pressure(bracket, more)
        if low == -math.inf and bracket.flow and not (options.probing or is_brief):
            raise SolverError(NO_FIELD)
        return self._without_pressure(face_in_doubt(self.load, low), bracket, more)

    def _decided(self) -> Bracket[AnyHeading]:
        """At this factor, as far as a first proof or refutation takes."""
        bracket = self._whole(self.factor)
        if (block := self.block()) > self.support:
            bracket.block = block
        else:
            self._settle(bracket, self.support, None if self.options.factor_limits else self.like())
        return bracket

    def verdict(self, bracket: Bracket[AnyHeading] | None = None) -> Result:
        """Whether the heading stands at this factor. It has no pressures, which would not be the case's."""
        prefix, place, message = reduction_prefix(self.factor), None, None
        if failure := self.closed_form_failure():
            (place, message), holds, fails = failure, False, True
        else:
            bracket = bracket or self._decided()
            holds, fails = bracket.ends[1] <= self.support, bracket.ends[0] > self.support
            if not holds:
                is_block = bracket.block > self.support
                place = "face" if is_block else self.fails_at(bracket, bracket.mechanism(self.support))
                what, advice = PLACES.get(place or "", ("The heading fails", ""))
                doubt = f"The {place or 'heading'} is not proven to stand, and not proven to fail"
                message = f"{what if fails else doubt}. {advice}".strip()
        factors = self.factor if holds else None, self.factor if fails else None
        note = "at_least" if holds else "below_required" if fails else "not_proven"
        more: dict[str, Value] = {"fails_at": place, **dict(zip(FACTORS, (*factors, note), strict=True))}
        status: Status = (
            "unstable" if failure and self.factor == 1 else "ok" if holds or fails else "undecided"
        )
        result = self._without_pressure((status, f"{prefix}{message}"), bracket, more)
        if not (holds and bracket and bracket.stress and bracket.stress.best):
            return result
        results = {**result.results, "residual": bracket.stress.best.residual}
        return replace(
            result, message=None, results=results, warnings=(*self._notices(bracket), *result.warnings)
        )

    def _pressures(self, first: Bracket[AnyHeading], limits: tuple[float, float]) -> _Pressures[AnyHeading]:
        """The bracket on the pressure, and the lowest factor that a flow refutes."""
        flows = FactorSearch(self._whole, True, self.options, first)
        try:
            result = self.pressure(first)
        except KeyboardInterrupt:
            result = replace(self._at(required_factor(self.case)).verdict(first), is_interrupted=True)
        if result.get(Q.static_pressure) is not None and self.has_true_flow() and self.is_flow_worthwhile():
            flows.run(self.solved if self.solved and self.solved.moves else first, limits)
        return _Pressures(result, self.solved, [flows.best.factor] if flows.best else [], flows.stop)

    def with_factors(self) -> Result:
        """The pressures and both safety factors. Each goes on from the verdict, so two can run at once."""
        assert self.options.factor_limits is not None
        (least, most), required = self.options.factor_limits, self._at(required_factor(self.case))
        first = self.like() or (self._whole(1.0) if required.closed_form_failure() else required._decided())
        proofs, queued = FactorSearch(self._whole, False, self.options, first), None
        if may_pass_one := most > 1 and (first.factor > 1 or proofs.best or not first.history):
            alone = copy(self)
            alone.options = replace(self.options, jobs=1, like=None, watch=None)
            queued = aside(partial(alone._pressures, first, (least, most)))

        with interrupts(self.options.watch is not None) as interrupted:
            _, found = both(
                lambda: proofs.run(first, (1.0, most)) if may_pass_one else None,
                lambda: awaited(queued, interrupted) or self._pressures(first, (least, most)),
            )
            result, self.solved, refuted = found.result, found.bracket, found.refuted
            # Where no pressure holds the heading, more solves would only tell how far under 1 the factor is.
            own = result.get(Q.static_pressure)
            if proofs.best is None and own is not None and own > self.support:
                finest = self.solved if self.solved and first.pace.is_costly else first
                proofs.run(finest, (least, min(most, 1.0)))
        if result.status == "unstable" or (result.get(Q.kinematic_pressure) or -math.inf) > self.support:
            refuted.append(1.0)
        proof = proofs.best
        proven = max(proof.factor if proof else 0.0, float(own is not None and own <= self.support)) or None
        stops = {stop for stop in (proofs.stop, found.stop) if stop}
        is_interrupted = result.is_interrupted or Stop.INTERRUPTED in stops
        note = None if proven else "interrupted" if is_interrupted else "not_proven"
        values = dict[str, Value](zip(FACTORS, (proven, min(refuted, default=None), note), strict=True))
        if proof and proof is not first:
            values["fails_at"] = self.fails_at(proof, proof.shown)
        code = "interrupted" if is_interrupted else "gap-not-met"
        notices = (
            Notice(code, f"Both safety factors are true, but may lie far apart: {stop}.") for stop in stops
        )
        return replace(
            result,
            results={**result.results, **values},
            warnings=(*notices, *result.warnings),
            is_interrupted=is_interrupted,
        )

    def _answer(self) -> Result:
        options = self.options
        if options.factor_limits:
            return self.with_factors()
        if options.verdict_only and options.target is None and applied_pressure(self.case) is not None:
            return self._at(required_factor(self.case)).verdict()
        return self.pressure(self.like())

    def solve(self) -> Result:
        """What the options ask for. Raises NotApplicableError or SolverError."""
        try:
            with using_cores(self.options.jobs):
                return self._answer()
        except SolverError:
            site = self.load.site
            if (rest := site.total.stress(0.0)) < DEEP * site.scale:
                raise
            raise NotApplicableError(
                f"The stress at the crown, {rest:.0f} kPa, is too large beside the size of the tunnel. "
                "The solver loses its accuracy. Check the cover, the water level and their units."
            ) from None
