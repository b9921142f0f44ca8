"""One side's safety factor, from one sequence of meshes.

Each solve gives the pressure at one factor, and its multipliers give the rate at which that changes. So the
factor follows Newton's method while the mesh is refined. The answer is always a factor that was solved for.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, NamedTuple

from tunnelcalc.mechanics.limit_analysis.interior.path import Start
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, pressure_change
from tunnelcalc.searches.narrowing import ACCURACY, PATIENCE, AnyHeading, Bracket, Stop, interrupts
from tunnelcalc.searches.options import Options

# All in the logarithm of the factor.
TOLERANCE = 0.01  # the answer lies this near to the best that its mesh can give
STALL = 0.02  # refining ends when a round gains less; all later rounds together would gain about as much
NEAR = 0.12  # a mesh is refined only by a mechanism from this near to its own factor
LONGEST_STEP, BLIND_STEP = math.log(2.5), math.log(1.3)  # with a rate, and with none
SMALL_STEP = 1e-3  # over which the rate is taken
HOPE = 0.3  # of the last round's gain, that the next is counted on for; it gains about half
MOST_SOLVES = 14


class Trial(NamedTuple):
    at: float  # the logarithm of the factor
    root: float  # where this mesh would just meet the support
    rate: float  # kPa of pressure, for a unit of that logarithm; 0 if it is not known


def _rescaled(start: Start | None, ratio: float) -> Start | None:
    """A model's unit of stress depends on its strengths."""
    return start and Start(start.stress * ratio, start.tension * ratio, start.pressures * ratio, start.gap)


class FactorSearch(Generic[AnyHeading]):
    """`at` gives an empty bracket with `support` set, for a factor. `first` is one that may be solved."""

    def __init__(
        self,
        at: Callable[[float], Bracket[AnyHeading]],
        is_flow: bool,
        options: Options,
        first: Bracket[AnyHeading],
    ) -> None:
        self.at, self.is_flow, self.options, self.support = at, is_flow, options, first.support or 0.0
        self.limits = (0.0, math.inf)
        self.sign = -1 if is_flow else 1  # the way in which a finer mesh moves the factor
        self.best: Bracket[AnyHeading] | None = None  # the highest factor proven, or the lowest refuted
        self.stop: Stop | None = None
        self._keep(first)

    def _keep(self, bracket: Bracket[AnyHeading]) -> None:
        is_bound = bracket.ends[0] > self.support if self.is_flow else bracket.ends[1] <= self.support
        if is_bound and (self.best is None or self.sign * (bracket.factor - self.best.factor) >= 0):
            self.best = bracket

    def _trial(self, bracket: Bracket[AnyHeading], side: Rounds) -> Trial:
        at = math.log(bracket.factor)
        if side.best is None:
            return Trial(at, at - self.sign * BLIND_STEP, 0.0)
        beside, excess = (
            self.at(bracket.factor * math.exp(-SMALL_STEP)),
            bracket.pressure_of(side) - self.support,
        )
        model, ratio = beside.describe(side.mesh, self.is_flow), beside.heading.scale / bracket.heading.scale
        rate = -pressure_change(side.best, model, ratio) * bracket.heading.scale / SMALL_STEP
        if not rate > 0:
            return Trial(at, at - math.copysign(BLIND_STEP, excess), 0.0)
        return Trial(at, at - min(max(excess / rate, -LONGEST_STEP), LONGEST_STEP), rate)

    def _factor(self, logarithm: float) -> float:
        """Within the limits, and never on the wrong side of the best so far."""
        factor = min(max(math.exp(logarithm), self.limits[0]), self.limits[1])
        return factor if self.best is None else (min if self.is_flow else max)(factor, self.best.factor)

    def _is_done(self, root: float) -> bool:
        return self.best is not None and abs(math.log(self._factor(root) / self.best.factor)) < TOLERANCE

    def _wanted(
        self, bracket: Bracket[AnyHeading], rate: float, is_last: bool, stop: Callable[[], bool]
    ) -> Wanted:
        scale = bracket.heading.scale

        def accuracy(pressure: float) -> float:
            near = TOLERANCE * rate or ACCURACY * self.options.allowed_gap(
                bracket.reference(pressure * scale)
            )
            return max(near, ACCURACY * abs(pressure * scale - self.support)) / scale

        return Wanted(accuracy, self.support / scale if is_last else None, stop)

    def _run(self, first: Bracket[AnyHeading], should_stop: Callable[[], bool]) -> None:
        options, sign = self.options, self.sign
        limit = options.max_elements or first.pace.probe_elements
        stall = STALL / PATIENCE if options.max_elements else STALL
        bracket, domain = self.at(self._factor(math.log(first.factor))), first
        side = bracket.begin(self.is_flow, options, first)
        if side and (old := first.side(self.is_flow)) and old.mesh is side.mesh:
            side = Rounds(self.is_flow, side.mesh, old.start_for(0.0))
        else:
            domain = bracket
        rate, coarser, gain, is_last = 0.0, None, math.inf, False
        for _ in range(MOST_SOLVES):
            if side is None or should_stop():
                return
            side = bracket.advance(side, 0, self._wanted(bracket, rate, is_last, should_stop), options)
            self._keep(bracket)
            if (is_last and self.best is bracket) or (
                self.best and self.best.factor == self.limits[sign > 0]
            ):
                return
            trial, old_bracket = self._trial(bracket, side), bracket
            rate, step = trial.rate, math.log(self._factor(trial.root)) - trial.at
            is_near = abs(step) < NEAR and rate > 0
            if is_near and coarser is not None:
                gain, coarser = sign * (trial.root - coarser), None
            size = bracket.next_size(side, limit) if (is_near or side.best is None) and gain > stall else None
            is_last = size is None and is_near and abs(step) < NEAR / 3
            if size is None and self._is_done(trial.root):
                return
            if size:
                hope = HOPE * min(gain, NEAR) if math.isfinite(gain) else 0.0
                aim, coarser = trial.root + sign * hope, trial.root if rate else None
            else:
                aim = trial.root - sign * (TOLERANCE / 3 + abs(step) / 20)
            bracket = self.at(self._factor(aim))
            if size is None and bracket.factor == old_bracket.factor:
                return
            if not bracket.suits(domain, side):
                limit = limit if coarser is None and math.isinf(gain) else 0
                side, domain, coarser = bracket.begin(self.is_flow, options), bracket, None
                continue
            change = rate * (abs(step) + (min(gain, NEAR) if size else 0.0)) / bracket.heading.scale
            finer = side.refined(old_bracket.refined, size, change) if size else None
            start = finer.start if finer else side.start_for(change) if is_near else None
            ratio = old_bracket.heading.scale / bracket.heading.scale
            side = replace(Rounds(self.is_flow, (finer or side).mesh), start=_rescaled(start, ratio))

    def run(self, first: Bracket[AnyHeading], limits: tuple[float, float]) -> None:
        """Goes on from the factor and the mesh of a bracket."""
        self.limits, deadline = limits, time.monotonic() + (self.options.time_limit or math.inf)
        with interrupts(self.options.watch is not None) as interrupted:
            self._run(first, lambda: interrupted.is_set() or time.monotonic() > deadline)
        if interrupted.is_set() or time.monotonic() > deadline:
            self.stop = Stop.INTERRUPTED if interrupted.is_set() else Stop.TIME
