"""A primal-dual interior-point method, with Mehrotra's (1992) predictor and corrector.

Every iterate is strictly within yield. The equations are met once a full step has been taken, and from then
on each iterate is a bound. So the caller takes iterates until one is good enough.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.interior.program import NewtonSystem, StressProgram
from tunnelcalc.mechanics.limit_analysis.interior.yielding import (
    Conic,
    Interior,
    Linearised,
    Rows,
    Strengths,
    YieldConditions,
)

MAX_STEPS = 70
TO_BOUNDARY = 0.9  # of the way that a step may go; nearer, and the next step is short
SHORT_STEP, MAX_SHORT_STEPS = (
    0.02,
    5,
)  # so many such steps in a row: the program has no solution, or is too hard
ACCURATE = 1e-8  # a step that leaves more of the balance than this is refined
DIVERGED = 1e6  # times the first gap: the multipliers are running away, so there is no solution
# Gondzio's (1996) correctors: while a step is short, aim for a bolder one that keeps each product of a slack
# and its multiplier within this factor of the centre. Each costs a solve, and they halve the factorisations.
CORRECTORS, LONG_STEP, BOLDER, SPREAD = 3, 0.8, 0.35, 4.0
LARGE = 14_000  # rows of the balance in 3D; from here on a factorisation is worth twice the correctors
ROUGH_ERROR = 0.12  # of the gap; once a rough step leaves more of the balance, the rest are exact
POWER = 2  # of the share of the gap that the predictor leaves, which gives the next centre


class Start(NamedTuple):
    stress: Array  # (point, component)
    tension: Array
    pressures: Array
    gap: float  # about how far the first pressure is from the least


class Iterate(NamedTuple):
    stress: Array  # (point, component)
    tension: Array
    pressures: Array
    gap: float  # how far the first pressure is from the least, once both residuals are 0
    residual: float  # of the equations
    dual_residual: float  # the share of the first that is left
    velocities: Array  # the multipliers of the balance
    flow: Array  # (point, component): the plastic strain rate, times the point's volume
    line_rates: Array  # the multiplier of each line: what a unit more of its limit takes off the pressure

    def first(self, count: int) -> "Iterate":
        """With only the first points."""
        return self._replace(stress=self.stress[:count], tension=self.tension[:count], flow=self.flow[:count])


# Whether the caller has no use yet for a bound, at this pressure and gap. Steps may then be rough.
IsFar = Callable[[float, float], bool]


def never(pressure: float, gap: float) -> bool:
    return False


def always(pressure: float, gap: float) -> bool:
    """For a flow, which is admissible however much of the balance its stresses leave."""
    return True


class _Step(NamedTuple):
    unknowns: Array
    pressures: Array
    velocities: Array
    slacks: Conic
    multipliers: Conic
    error: float  # what it leaves of the balance


class Path:
    def __init__(
        self,
        program: StressProgram,
        strengths: Strengths,
        start: Start,
        rows: Rows | None,
        is_far: IsFar = never,
    ) -> None:
        self.program, self.is_far = program, is_far
        self.system = NewtonSystem(program, is_far(float(start.pressures[0]), start.gap))
        self.conditions = conditions = YieldConditions(strengths, program.offset.shape[1], rows)
        self.stresses = conditions.components
        self.unknowns, self.pressures = conditions.inside(start.stress.T, start.tension), start.pressures
        self.velocities, self.dual_residual = np.zeros(len(program.given)), 1.0
        self.misfit = program.misfit(self.unknowns[: self.stresses].T, self.pressures)
        self.unbalanced = program.unbalanced(self.unknowns[: self.stresses].T, self.pressures)
        slacks = conditions.slacks(self.unknowns)
        self.slacks, centre = _moved(slacks, slacks, 0.0)[0], start.gap / conditions.degree
        central = Conic(centre * symmetric.vectors(self.slacks.inverse()), centre / slacks.rows)
        self.multipliers = _moved(central, central, 0.0)[0]

    @property
    def gap(self) -> float:
        return self.slacks.value.dot(self.multipliers.value)

    def _direction(self, linear: Linearised, aim: Conic, is_refined: bool) -> _Step:
        program, gradient = self.program, linear.condensed(aim)
        on_stress = gradient[: self.stresses].T - (self.system.transposed @ self.velocities).reshape(
            -1, self.stresses
        )
        cost = np.eye(len(self.pressures))[0] - program.loads @ self.velocities
        stress, pressures, velocities = self.system.solve(on_stress, cost, self.misfit, self.unbalanced)
        left = self.unbalanced - pressures @ program.loads - program.balance @ stress.ravel()
        error = float(np.abs(left).max())
        if is_refined and error > ACCURATE and not self.system.rough_shifts:
            more = self.system.solve(0 * stress, 0 * cost, 0 * stress, left)
            stress, pressures, velocities = stress + more[0], pressures + more[1], velocities + more[2]
        unknowns = linear.completed(stress, gradient)
        slacks = self.conditions.change(unknowns)
        multipliers = linear.multipliers_after(aim, slacks).plus(-1.0, self.multipliers.value)
        return _Step(unknowns, pressures, velocities, slacks, multipliers, error)

    def _lengths(self, step: _Step, share: float) -> tuple[float, float]:
        primal, dual = self.slacks.reach(step.slacks), self.multipliers.reach(step.multipliers)
        return min(share * primal, 1.0), min(share * dual, 1.0)

    def _corrected(self, linear: Linearised, aim: Conic, centre: float) -> tuple[_Step, tuple[float, float]]:
        """The longest step that the correctors find, and its primal and dual lengths."""
        step = self._direction(linear, aim, is_refined=True)
        lengths = self._lengths(step, TO_BOUNDARY)
        is_large = self.conditions.dimension == 3 and len(self.velocities) > LARGE
        for _ in range(2 * CORRECTORS if is_large else CORRECTORS):
            if min(lengths) > LONG_STEP:
                break
            slacks = self.slacks.value.plus(min(lengths[0] + BOLDER, 1.0), step.slacks)
            multipliers = self.multipliers.value.plus(min(lengths[1] + BOLDER, 1.0), step.multipliers)
            aim = aim.plus(1.0, linear.centring(slacks, multipliers, centre / SPREAD, centre * SPREAD))
            other = self._direction(linear, aim, is_refined=True)
            if not sum(longer := self._lengths(other, TO_BOUNDARY)) > sum(lengths):
                break
            step, lengths = other, longer
        return step, lengths

    def advance(self) -> float:
        """Takes one step, and returns its length. Raises LinAlgError."""
        linear = Linearised(self.conditions, self.slacks, self.multipliers)
        self.system.factorise(linear.hessian)
        slacks, multipliers = self.slacks.value, self.multipliers.value
        step = self._direction(linear, slacks.plus(-1.0, slacks), is_refined=False)
        if self.system.rough_shifts and not step.error < 2 * ROUGH_ERROR * self.gap:
            self.system.rough_shifts.clear()
            return self.advance()
        primal, dual = self._lengths(step, 1.0)
        left = slacks.plus(primal, step.slacks).dot(multipliers.plus(dual, step.multipliers)) / self.gap
        centre = min(max(left, 0.0), 1.0) ** POWER * self.gap / self.conditions.degree
        return self._take(*self._corrected(linear, linear.aim(centre, step.slacks, step.multipliers), centre))

    def hold(self, gap: float) -> float:
        """Takes one step towards the path's centre at this gap, and returns its length."""
        linear = Linearised(self.conditions, self.slacks, self.multipliers)
        self.system.factorise(linear.hessian)
        centre, none = gap / self.conditions.degree, self.slacks.value.plus(-1.0, self.slacks.value)
        return self._take(*self._corrected(linear, linear.aim(centre, none, none), centre))

    def switch(self, program: StressProgram, mean_stress: Array, lines: Array) -> None:
        """Goes on in a program of the same pattern whose points are all free, as a moved mesh's flow is.

        Each point's mean stress rises by `mean_stress`, and `lines` are the lines' new slacks.
        """
        own, dimension = self.stresses, symmetric.DIMENSIONS[self.stresses]
        self.unknowns = self.unknowns.copy()
        self.unknowns[[*range(dimension), own, own + 1]] += mean_stress
        cones, rows = self.slacks.value
        self.slacks = replace(self.slacks, value=Conic(cones, np.r_[lines, rows[len(lines) :]]))
        self.program = self.system.program = program
        self.system.transposed, self.dual_residual = program.balance.T.tocsr(), 1.0
        self.unbalanced = program.unbalanced(self.unknowns[:own].T, self.pressures)

    def _take(self, step: _Step, lengths: tuple[float, float]) -> float:
        (primal, dual), slacks, multipliers = lengths, self.slacks.value, self.multipliers.value
        self.slacks, primal = _moved(slacks, step.slacks, primal)
        self.multipliers, dual = _moved(multipliers, step.multipliers, dual)
        self.unknowns = self.unknowns + primal * step.unknowns
        self.pressures = self.pressures + primal * step.pressures
        self.velocities = self.velocities + dual * step.velocities
        self.misfit, self.dual_residual = (1 - primal) * self.misfit, (1 - dual) * self.dual_residual
        self.unbalanced = self.program.unbalanced(self.unknowns[: self.stresses].T, self.pressures)
        went_well = step.error < ROUGH_ERROR * self.gap and min(primal, dual) > SHORT_STEP
        if not (went_well and self.is_far(float(self.pressures[0]), self.gap)):
            self.system.rough_shifts.clear()
        return min(primal, dual)

    def iterate(self) -> Iterate:
        residual = float(max(np.abs(self.misfit).max(), np.abs(self.unbalanced).max()))
        stress, tension = (
            self.unknowns[: self.stresses].T,
            self.unknowns[self.conditions.tension :].sum(axis=0),
        )
        return Iterate(
            stress,
            tension,
            self.pressures,
            self.gap,
            residual,
            self.dual_residual,
            self.velocities,
            -self.conditions.transposed(self.multipliers.value)[: self.stresses].T,
            self.multipliers.value.rows[: len(self.conditions.strengths.points)],
        )


def _moved(value: Conic, change: Conic, length: float) -> tuple[Interior, float]:
    """The point along a step, and the step's length: shortened, if rounding has put it outside a cone."""
    for share in (1.0, 0.8, 0.4, 0.1):
        if inside := Interior.of(value.plus(share * length, change)):
            return inside, share * length
    raise np.linalg.LinAlgError("the step leaves the cones")


def iterates(
    program: StressProgram,
    strengths: Strengths,
    start: Start,
    rows: Rows | None = None,
    path: Path | None = None,
    is_far: IsFar = never,
) -> Iterator[Iterate]:
    """Ever better iterates. They end without an error when the program has no solution, or digits run out.

    With `path`, they go on from where that is.
    """
    short_steps = 0
    for _ in range(MAX_STEPS):
        try:
            with np.errstate(all="ignore"):
                path = path or Path(program, strengths, start, rows, is_far)
                length = path.advance()
        except np.linalg.LinAlgError:
            return
        yield path.iterate()
        short_steps = short_steps + 1 if length < SHORT_STEP else 0
        if short_steps == MAX_SHORT_STEPS or not path.gap < DIVERGED * start.gap:
            return
