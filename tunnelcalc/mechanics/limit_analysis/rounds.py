"""One side of a bracket, improved round by round. Each side has a mesh of its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Indices
from tunnelcalc.mechanics.limit_analysis.interior.path import Start
from tunnelcalc.mechanics.limit_analysis.lower_bound import carried_over
from tunnelcalc.mechanics.limit_analysis.model import LimitModel
from tunnelcalc.mechanics.limit_analysis.solves import (
    SOLID,
    Programs,
    Solved,
    Wanted,
    solve_flow,
    solve_stress,
)
from tunnelcalc.mechanics.simplices import Simplices

LEAST_GROWTH = 1.1  # a round that adds less is not worth its solve
# A round starts from an iterate of the last one that has room to move: its gap is about this many times the
# change that is expected, and at least this. From nearer the end, the steps are short.
ROOM, LEAST_ROOM = 8, 0.04
WIDER = 2.5  # in 3D, the multipliers start at so many times that gap, which lengthens the first steps
FLOW_ROOM = 3  # times as much for a flow, whose stresses are out of balance on a finer mesh
FIRST_GAIN = 0.25  # of the first pressure, or of a tenth of the unit; the second round gains about so much
MAX_FAILURES = 3  # rounds in a row with no field, after which a side that has never had one is given up

Describe = Callable[[Simplices], LimitModel]
Refine = Callable[
    [Solved, int], tuple[Simplices, Indices]
]  # a mesh of at most so many cells, and their parents


@dataclass(frozen=True)
class Rounds:
    """Pressures are in the model's unit."""

    is_flow: bool  # the upper-bound side, whose pressure rises from round to round
    mesh: Simplices  # the latest
    start: Start | None = None  # for the first solve on it
    latest: Solved | None = None
    best: Solved | None = None  # the best that passed its check
    gain: float = math.inf  # of the last round that found a field
    failures: int = 0  # rounds in a row that found none
    is_full: bool = False  # the mesh can be refined no further

    @property
    def pressure(self) -> float:
        return self.best.pressure if self.best else -math.inf if self.is_flow else math.inf

    @property
    def last_gain(self) -> float:
        """Or a guess at it, after the first round."""
        size = max(abs(self.pressure), 0.1) if self.best else 1.0
        return self.gain if math.isfinite(self.gain) else FIRST_GAIN * size

    @property
    def has_failed(self) -> bool:
        return self.failures >= (1 if self.best else MAX_FAILURES)

    def next_size(self, limit: int, growth: float, least_added: int) -> int | None:
        """The cells in the next round, if there is room for one."""
        count = len(self.mesh)
        if self.latest is None:
            return count
        if self.is_full or self.latest.strain is None or limit < LEAST_GROWTH * count:
            return None
        size = max(round(growth * count), count + least_added)
        return limit if LEAST_GROWTH**2 * size > limit else size

    def start_for(self, change: float) -> Start | None:
        """An iterate of the last round, for a solve whose pressure will differ by about `change`."""
        room = max(ROOM * abs(change), LEAST_ROOM) * (FLOW_ROOM if self.is_flow else 1)
        passed = self.latest.passed if self.latest else ()
        start = min(passed, key=lambda start: abs(math.log(start.gap / room)), default=None)
        if start and self.mesh.dimension == 3:
            return start._replace(gap=WIDER * max(start.gap, room))
        return start

    def refined(self, refine: Refine, size: int, change: float | None = None) -> "Rounds":
        """With a finer mesh, which is not solved yet."""
        assert self.latest is not None
        mesh, parents = refine(self.latest, size)
        start = (
            self.start_for(self.last_gain if change is None else change)
            if self.latest.model.is_nested
            else None
        )
        start = start and carried_over(start, self.mesh, mesh, parents)
        return replace(self, mesh=mesh, start=start, is_full=len(mesh) == len(self.mesh))

    def _solved(self, model: LimitModel, wanted: Wanted, programs: Programs) -> Solved:
        solve, better = (solve_flow, max) if self.is_flow else (solve_stress, min)
        solved = solve(model, wanted, self.start, programs)
        if self.start and not solved.is_converged and not wanted.should_stop():
            # The last round had a field, so the fault most likely lies in the start.
            return better(solve(model, wanted, None, programs), solved, key=lambda found: found.pressure)
        return solved

    def advanced(
        self, describe: Describe, refine: Refine, size: int, wanted: Wanted, programs: Programs = SOLID
    ) -> "Rounds":
        """After one more round. One that fails keeps the bound so far."""
        rounds = self.refined(refine, size) if self.latest else self
        if rounds.latest and rounds.is_full:
            return rounds
        try:
            solved = rounds._solved(describe(rounds.mesh), wanted, programs)
        except (SolverError, MemoryError, np.linalg.LinAlgError):
            if not (self.best or self.is_flow):
                raise
            return replace(self, failures=MAX_FAILURES)
        rounds = replace(rounds, mesh=solved.model.mesh, latest=solved)
        if solved.pressure == (-math.inf if self.is_flow else math.inf):
            return replace(rounds, failures=self.failures + 1)
        gain = solved.pressure - self.pressure if self.is_flow else self.pressure - solved.pressure
        return replace(rounds, best=solved if gain > 0 else self.best, gain=max(gain, 0.0), failures=0)
