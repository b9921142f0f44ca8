"""One solve of one model, for a stress field or for a flow.

A field gives a bound only once it has been checked.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior.path import Iterate, Start, iterates
from tunnelcalc.mechanics.limit_analysis.solid.lower_bound import at_rest, lower_program, stress_field
from tunnelcalc.mechanics.limit_analysis.solid.model import SolidFlow, SolidModel, SolidStress
from tunnelcalc.mechanics.limit_analysis.solid.upper_bound import VELOCITY_DEGREE, upper_program
from tunnelcalc.mechanics.limit_analysis.solid.verify import SolidWork, flow_work, stress_residual

TOLERANCE = 2e-5  # on the scaled residuals, as in plane strain; a field beyond it gives no bound
NEARLY_FEASIBLE = TOLERANCE / 2  # by the solver's own measure: such an iterate is worth checking
ALLOWANCE = 10  # times the residual, added to the pressure: it can add up over a row of cells
NEAR = 4  # times the accuracy: from this gap on, a pressure that has stopped falling will do
ADMISSIBLE = 1e-4  # of the first dual residual; a flow with less left is worth checking
LAST_DIGITS = 1e-4  # of the accuracy; at this gap, more steps would only lose digits


class Wanted(NamedTuple):
    """When a solve may end. Pressures are in the model's unit."""

    accuracy: Callable[[float], float]  # the duality gap that will do, at a pressure
    goal: float | None = None  # a bound that passes this needs to be no better
    should_stop: Callable[[], bool] = lambda: False


class Solved(NamedTuple):
    model: SolidModel
    pressure: float  # infinite, on the useless side, where no field passed its check
    residual: float = 0.0
    stress: SolidStress | None = None
    flow: SolidFlow | None = None
    work: SolidWork | None = None
    strain: Array | None = None  # (point, component): the plastic flow, which steers the mesh
    passed: tuple[Start, ...] = ()  # the iterates on the way, from which a finer mesh can start
    is_converged: bool = False  # of a stress field; or else the solver broke down, or was stopped
    multipliers: Array | None = None  # of a stress field's equilibrium, which are velocities


def _is_settled(feasible: list[Iterate], accuracy: float) -> bool:
    """The duality gap overstates what the pressure can still gain, often tenfold. Its last steps say more."""
    if feasible[-1].gap < accuracy:
        return True
    is_near = len(feasible) > 2 and feasible[-1].gap < min(NEAR * accuracy, feasible[-3].gap / 2)
    return is_near and feasible[-3].pressures[0] - feasible[-1].pressures[0] < accuracy / NEAR


def _until_stopped(path: Iterator[Iterate], wanted: Wanted) -> Iterator[Iterate]:
    for iterate in path:
        yield iterate
        if wanted.should_stop():
            return


def solve_stress(model: SolidModel, wanted: Wanted, start: Start | None = None) -> Solved:
    """The lower-bound solution. Every feasible iterate is one, so the best that passes its check is kept."""
    feasible, passed, last = list[Iterate](), list[Start](), None
    is_converged = False
    path = iterates(lower_program(model), model.strengths(), start or at_rest(model))
    for last in _until_stopped(path, wanted):
        pressure = float(last.pressures[0])
        accuracy = wanted.accuracy(pressure)
        passed.append(Start(last.stress, last.tension, last.pressures, last.gap))
        if last.residual <= NEARLY_FEASIBLE:
            feasible.append(last)
            is_past_goal = wanted.goal is not None and pressure + ALLOWANCE * TOLERANCE <= wanted.goal
            if is_converged := is_past_goal or _is_settled(feasible, accuracy):
                break
    for iterate in sorted(feasible, key=lambda iterate: iterate.pressures[0]):
        field = stress_field(iterate)
        if (residual := stress_residual(model, field)) <= TOLERANCE:
            pressure = float(field.pressures[0]) + ALLOWANCE * residual
            return Solved(
                model,
                pressure,
                residual,
                field,
                strain=iterate.flow,
                passed=tuple(passed),
                is_converged=is_converged,
                multipliers=iterate.velocities,
            )
    # Where there is no field, the multipliers grow into the mechanism that prevents one.
    if last is None:
        return Solved(model, math.inf)
    return Solved(model, math.inf, strain=last.flow, multipliers=last.velocities)


def solve_flow(model: SolidModel, wanted: Wanted) -> Solved:
    """The upper-bound solution. Its pressure is from the flow's own work balance, and not the solver's."""
    program, places = upper_program(model), polynomials.centroids(VELOCITY_DEGREE - 1)
    best = Solved(model, -math.inf)
    path = iterates(program.program, model.strengths(places), at_rest(model, places))
    for iterate in _until_stopped(path, wanted):
        accuracy = wanted.accuracy(float(iterate.pressures[0]))
        best = best._replace(strain=iterate.flow)
        if iterate.dual_residual > ADMISSIBLE or iterate.gap > accuracy:
            continue
        flow = program.flow(iterate.velocities)
        work = flow_work(model, flow)
        if work.residual <= TOLERANCE and work.flux > 0:
            return Solved(model, work.surplus / work.flux, work.residual, None, flow, work, iterate.flow)
        if iterate.gap < LAST_DIGITS * accuracy:
            break
    return best
