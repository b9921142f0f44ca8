"""One side's safety factor, from one sequence of meshes.

Each solve gives the pressure at one factor, and its multipliers give the rate at which that changes. So the
factor follows Newton's method while the mesh is refined. The answer is always a factor that was solved for.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Generic

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.limit_analysis.interior.path import Start
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, pressure_change
from tunnelcalc.searches.narrowing import ACCURACY, PATIENCE, AnyHeading, Bracket, Stop, interrupts
from tunnelcalc.searches.options import Options

# All in the logarithm of the factor.
TOLERANCE = 0.015  # the answer lies this near to the best that its mesh can give
ROUGHNESS = 0.01  # the duality gap at which a solve ends, which leaves far less than that to gain
STALL = 0.02  # refining ends when a round gains less; all later rounds together would gain about as much
NEAR = 0.12  # a mesh is refined only by a mechanism from this near to its own factor
LONGEST_STEP, BLIND_STEP = math.log(2.5), math.log(1.3)  # with a rate, and with none
SMALL_STEP = 1e-3  # over which the rate is taken
HOPE = 0.25  # of the last round's gain, that the next is counted on for; it gains more as a rule
MOST_SOLVES = 14
STEERING_GAP = 0.02  # of the unit of stress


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
        self.should_stop: Callable[[], bool] = lambda: False
        self._keep(first)

    def _keep(self, bracket: Bracket[AnyHeading]) -> None:
        is_bound = bracket.ends[0] > self.support if self.is_flow else bracket.ends[1] <= self.support
        if is_bound and (self.best is None or self.sign * (bracket.factor - self.best.factor) >= 0):
            self.best = bracket

    def _newton(self, bracket: Bracket[AnyHeading], side: Rounds) -> tuple[float, float]:
        """The root at which this mesh would just meet the support, and the rate [kPa]; 0 if not known."""
        at, scale = math.log(bracket.factor), bracket.heading.scale
        if side.best is None:
            return at - self.sign * BLIND_STEP, 0.0
        stronger = self.at(math.exp(at - SMALL_STEP))
        model, excess = stronger.describe(side.mesh, self.is_flow), bracket.pressure_of(side) - self.support
        rate = -pressure_change(side.best, model, stronger.heading.scale / scale) * scale / SMALL_STEP
        if not rate > 0:
            return at - math.copysign(BLIND_STEP, excess), 0.0
        return at - min(max(excess / rate, -LONGEST_STEP), LONGEST_STEP), rate

    def _factor(self, logarithm: float) -> float:
        """Within the limits, and never on the wrong side of the best so far."""
        factor = min(max(math.exp(logarithm), self.limits[0]), self.limits[1])
        return factor if self.best is None else (min if self.is_flow else max)(factor, self.best.factor)

    def _is_done(self, root: float, first: Bracket[AnyHeading]) -> bool:
        """An answer at the first factor would hide a small margin, so that must lie nearer to the root."""
        if self.best is None:
            return False
        tolerance = TOLERANCE / 3 if self.best.factor == first.factor else TOLERANCE
        return abs(math.log(self._factor(root) / self.best.factor)) < tolerance

    def _solve(self, bracket: Bracket[AnyHeading], side: Rounds, rate: float, is_last: bool) -> Rounds:
        """The last solve ends at its first bound."""
        scale, options = bracket.heading.scale, self.options

        def accuracy(pressure: float) -> float:
            near = ACCURACY * options.allowed_gap(bracket.reference(pressure * scale))
            return max(ROUGHNESS * rate or near, ACCURACY * abs(pressure * scale - self.support)) / scale

        wanted = Wanted(accuracy, self.support / scale if is_last else None, self.should_stop)
        side = bracket.advance(side, 0, wanted, options)
        self._keep(bracket)
        return side

    def _steers(self, first: Bracket[AnyHeading], side: Rounds, limit: int) -> bool:
        """Whether a solve that was made already is good enough to go on from."""
        last = side.best.iterate if side.best and side.best is side.latest else None
        goes_on = self.best is None or bool(first.next_size(side, limit))
        return last is not None and last.gap < STEERING_GAP and goes_on

    def _run(self, first: Bracket[AnyHeading]) -> None:
        options, sign = replace(self.options, probing=True), self.sign  # so that no first mesh is refused
        limit = options.max_elements or first.pace.probe_elements
        stall = STALL / PATIENCE if options.max_elements else STALL
        bracket, old = self.at(self._factor(math.log(first.factor))), first.side(self.is_flow)
        side = bracket.begin(self.is_flow, options, first)
        domain = first if side and old and old.mesh is side.mesh else bracket
        # `gain` is what the last refinement added to the root, and `coarser` the root before it.
        rate, gain, coarser, is_last = 0.0, math.inf, None, False
        for number in range(MOST_SOLVES):
            if side is None or self.should_stop():
                return
            if number == 0 and old and bracket.factor == first.factor and self._steers(first, old, limit):
                bracket, side = first, old
            else:
                side = self._solve(bracket, side, rate, is_last)
            if self.best is bracket and (is_last or bracket.factor == self.limits[sign > 0]):
                return
            (root, rate), solved = self._newton(bracket, side), bracket
            step = abs(math.log(self._factor(root) / solved.factor))
            is_near = step < NEAR and rate > 0
            if is_near and coarser is not None:
                gain, coarser = sign * (root - coarser), None
            size = solved.next_size(side, limit) if (is_near or side.best is None) and gain > stall else None
            if size:
                # Aim where the finer mesh will most likely give a bound, so that it needs no second solve.
                expected = min(gain, NEAR) * math.log(size / len(side.mesh), solved.pace.growth)
                aim, coarser = root + sign * HOPE * expected * math.isfinite(gain), root if rate else None
            elif self._is_done(root, first):
                return
            else:
                aim, expected = root - sign * (TOLERANCE / 4 + step / 20), 0.0
            bracket, is_last = self.at(self._factor(aim)), not size and is_near and step < NEAR / 3
            if not size and bracket.factor == solved.factor:
                return
            if not bracket.suits(domain, side):
                limit = limit if coarser is None and math.isinf(gain) else 0  # or refining might never end
                side, domain, coarser = bracket.begin(self.is_flow, options), bracket, None
                continue
            change = rate * (step + expected) / solved.heading.scale
            finer = side.refined(solved.refined, size, change) if size else None
            start = finer.start if finer else side.start_for(change) if is_near else None
            ratio = solved.heading.scale / bracket.heading.scale
            side = Rounds(self.is_flow, (finer or side).mesh, _rescaled(start, ratio))

    def run(self, first: Bracket[AnyHeading], limits: tuple[float, float]) -> None:
        """Goes on from the factor and the mesh of a bracket."""
        self.limits, deadline = limits, time.monotonic() + (self.options.time_limit or math.inf)
        with interrupts(self.options.watch is not None) as interrupted:
            self.should_stop = lambda: interrupted.is_set() or time.monotonic() > deadline
            try:
                self._run(first)
            except SolverError:
                if self.best is None and not self.is_flow:
                    raise
                self.stop = Stop.STALLED
        if self.should_stop():
            self.stop = Stop.INTERRUPTED if interrupted.is_set() else Stop.TIME
