"""One solve of one model, for a stress field or for a flow.

A field gives a bound only once it has been checked.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.interior.path import IsFar, Iterate, Start, always, iterates
from tunnelcalc.mechanics.limit_analysis.lower_bound import at_rest, stress_path
from tunnelcalc.mechanics.limit_analysis.model import LimitModel, StressField, VelocityField
from tunnelcalc.mechanics.limit_analysis.upper_bound import VELOCITY_DEGREE, upper_program
from tunnelcalc.mechanics.limit_analysis.verify import FlowWork, flow_work, stress_residual

TOLERANCE = 2e-5  # on the scaled residuals; a field beyond it gives no bound
NEARLY_FEASIBLE = TOLERANCE / 2  # by the solver's own measure: such an iterate is worth checking
ALLOWANCE = 10  # times the residual, added to the pressure: it can add up over a row of cells
NEAR = 4  # times the accuracy: from this gap on, a pressure that has stopped falling will do
ADMISSIBLE = 1e-4  # of the first dual residual; a flow with less left is worth checking
KEPT = 6  # feasible iterates, in case the last ones fail their check
RAY_SURPLUS = 1e3  # stress levels; a flow that overcomes such a pressure overcomes any
# A stress field needs about two exact steps at its end. They begin at a gap of so many times the accuracy, or
# at this share of the gap over a goal.
FAR, FAR_FROM_GOAL = 6, 0.15
LAST_DIGITS = 1e-4  # of the accuracy; at this gap, more steps would only lose digits


class Wanted(NamedTuple):
    """When a solve may end. Pressures are in the model's unit."""

    accuracy: Callable[[float], float]  # the duality gap that will do, at a pressure
    goal: float | None = None  # a bound that passes this needs to be no better
    should_stop: Callable[[], bool] = lambda: False

    def is_far(self, pressure: float, gap: float) -> bool:
        is_near_goal = self.goal is not None and pressure - self.goal < FAR_FROM_GOAL * gap
        return gap > FAR * self.accuracy(pressure) and not is_near_goal


class Solved(NamedTuple):
    model: LimitModel
    pressure: float  # infinite, on the useless side, where no field passed its check
    residual: float = 0.0
    stress: StressField | None = None
    flow: VelocityField | None = None
    work: FlowWork | None = None
    iterate: Iterate | None = None  # that gave the field; or else the last
    passed: tuple[Start, ...] = ()  # the iterates on the way, from which a finer mesh can start
    is_converged: bool = False  # or else the solver broke down, or was stopped

    @property
    def strain(self) -> Array | None:
        """(point, component): the plastic flow. With no stress field, it is what prevents one."""
        return self.iterate.flow if self.iterate else None


def flow_places(model: LimitModel) -> Array:
    """Of a flow's points, in each cell. A stress field's points are its coefficients."""
    return polynomials.centroids(VELOCITY_DEGREE - 1, model.mesh.dimension)


def flow_path(model: LimitModel, start: Start | None = None) -> Iterator[tuple[Iterate, VelocityField]]:
    program, places = upper_program(model), flow_places(model)
    for iterate in iterates(
        program.program, model.strengths(places), start or at_rest(model, places), is_far=always
    ):
        yield iterate, program.flow(iterate.velocities)


class Programs(NamedTuple):
    """For one kind of model: each side's iterates with their fields, and the separate check of a field."""

    stress_path: Callable[[Any, Start | None, IsFar], Iterator[tuple[Iterate, StressField]]]
    stress_residual: Callable[[Any, Any], float]
    flow_path: Callable[[Any, Start | None], Iterator[tuple[Iterate, VelocityField]]]
    flow_work: Callable[[Any, Any], FlowWork]


SOLID = Programs(stress_path, stress_residual, flow_path, flow_work)


def _is_settled(feasible: list[Iterate], accuracy: float) -> bool:
    """The duality gap overstates what the pressure can still gain, often tenfold. Its last steps say more."""
    if feasible[-1].gap < accuracy:
        return True
    is_near = len(feasible) > 2 and feasible[-1].gap < min(NEAR * accuracy, feasible[-3].gap / 2)
    return is_near and feasible[-3].pressures[0] - feasible[-1].pressures[0] < accuracy / NEAR


def solve_stress(
    model: LimitModel, wanted: Wanted, start: Start | None = None, programs: Programs = SOLID
) -> Solved:
    """The lower-bound solution. Every feasible iterate is one, so the best that passes its check is kept."""
    feasible, passed, last = list[tuple[Iterate, StressField]](), list[Start](), None
    is_converged = False
    for last, field in programs.stress_path(model, start, wanted.is_far):
        pressure = float(last.pressures[0])
        passed.append(Start(last.stress, last.tension, last.pressures, last.gap))
        if last.residual <= NEARLY_FEASIBLE:
            feasible = [*feasible[-KEPT:], (last, field)]
            is_past_goal = wanted.goal is not None and pressure + ALLOWANCE * TOLERANCE <= wanted.goal
            is_converged = is_past_goal or _is_settled(
                [pair[0] for pair in feasible], wanted.accuracy(pressure)
            )
        if is_converged or wanted.should_stop():
            break
    for iterate, field in sorted(feasible, key=lambda pair: pair[0].pressures[0]):
        if (residual := programs.stress_residual(model, field)) <= TOLERANCE:
            pressure = float(field.pressures[0]) + ALLOWANCE * residual
            return Solved(model, pressure, residual, field, None, None, iterate, tuple(passed), is_converged)
    return Solved(model, math.inf, iterate=last)


def _checked_flow(model: LimitModel, iterate: Iterate, flow: VelocityField, programs: Programs) -> Solved:
    """Its pressure is from the flow's own work balance, and not the solver's."""
    work = programs.flow_work(model, flow)
    is_ray = work.surplus > RAY_SURPLUS * model.stress_level * abs(work.flux)
    if not (work.residual <= TOLERANCE and (is_ray or work.flux > 0)):
        return Solved(model, -math.inf, iterate=iterate)
    pressure = math.inf if is_ray else work.surplus / work.flux
    return Solved(model, pressure, work.residual, None, flow, work, iterate)


def solve_flow(
    model: LimitModel, wanted: Wanted, start: Start | None = None, programs: Programs = SOLID
) -> Solved:
    """The upper-bound solution. It is infinite where no pressure holds the ground."""
    last, passed = None, list[Start]()
    for last in programs.flow_path(model, start):
        iterate = last[0]
        passed.append(Start(iterate.stress, iterate.tension, iterate.pressures, iterate.gap))
        accuracy = wanted.accuracy(float(iterate.pressures[0]))
        if iterate.dual_residual <= ADMISSIBLE and iterate.gap <= accuracy:
            found = _checked_flow(model, *last, programs)
            if found.flow or iterate.gap < LAST_DIGITS * accuracy:
                return found._replace(passed=tuple(passed), is_converged=bool(found.flow))
        if wanted.should_stop():
            break
    # Where no pressure holds the ground, the multipliers have run away into the flow that shows it.
    return _checked_flow(model, *last, programs) if last else Solved(model, -math.inf)


def pressure_change(solved: Solved, other: LimitModel, ratio: float) -> float:
    """To first order, by the multipliers, with the strengths of `other` on the same mesh.

    `ratio` is the unit of stress of `other` over that of the solved model.
    """
    if (iterate := solved.iterate) is None:
        return 0.0
    strain = np.linalg.eigvalsh(np.moveaxis(symmetric.matrices(iterate.flow.T), -1, 0))
    ground = symmetric.matrices(iterate.stress.T)
    ground[-1, -1] -= iterate.tension
    least, greatest = symmetric.extreme_eigenvalues(ground)
    stretch = np.maximum(iterate.flow[:, len(ground) - 1], 0.0)
    sums = []
    for model, unit in ((solved.model, 1.0), (other, ratio)):
        points, slopes, limits, bolts = model.strengths(flow_places(model) if solved.flow else None)[:4]
        excess = np.full(len(least), -np.inf)
        np.maximum.at(excess, points, greatest[points] - slopes * least[points] - limits * unit)
        sums.append(np.maximum(strain, 0.0).sum(axis=1) @ excess - stretch @ bolts * unit)
    return float(sums[1] - sums[0])
