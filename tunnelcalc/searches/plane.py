"""A bracket in plane strain. The thresholds here decide how fast it narrows, never whether it is true."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tunnelcalc.errors import CaseError
from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.model import LimitModel
from tunnelcalc.mechanics.limit_analysis.plane import lower_bound, upper_bound, verify
from tunnelcalc.mechanics.limit_analysis.plane.heading import PlaneHeading
from tunnelcalc.mechanics.limit_analysis.rounds import LEAST_GROWTH, Rounds
from tunnelcalc.mechanics.limit_analysis.solid.refinement import cell_demand, cell_shear
from tunnelcalc.mechanics.limit_analysis.solves import Programs, Solved, Wanted
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.mechanics.simplices import Simplices
from tunnelcalc.searches import blocks
from tunnelcalc.searches.narrowing import Bracket, Pace
from tunnelcalc.searches.options import Options

PLANE = Programs(lower_bound.stress_path, verify.stress_residual, upper_bound.flow_path, verify.flow_work)
COARSENESS = (1, 1.5, 2.4, 4.5)  # of the first mesh, tried in turn until it fits --max-elements
# A round splits a twelfth of the triangles at a time, so the worst are split again and again. A triangle's
# claim is its demand times the root of its area, and falls with this power of the area as it is split.
PARTS, FADING = 12, 1.4
ADDED = 5  # triangles, about, for each that is marked
# The gap falls with about this power of the triangles. A round may grow by this much to meet it at once.
CONVERGENCE, MOST_GROWTH = 1.45, 2.6
CLOSER = 0.5  # of the usual accuracy, in a last round; one more step costs less than more triangles
PEAK_SHARE, SHEARING = 0.9, 0.03  # of the shearing is under the rate called 1; the failure zone's least rate


def refined(solved: Solved, fans: list[complex], size: int) -> tuple[Simplices, Indices]:
    mesh = first = solved.model.mesh
    claims, parents = cell_demand(solved) * np.sqrt(mesh.volumes), np.arange(len(mesh))
    count = len(mesh)
    while count := min(count, len(mesh) // PARTS, (size - len(mesh)) // ADDED):
        order = np.argsort(
            -claims[parents] * (mesh.volumes / first.volumes[parents]) ** FADING, kind="stable"
        )
        finer, own = Mesh.of(mesh).refine(order[:count], fans)
        if len(finer) > size:
            count //= 2
        else:
            mesh, parents, count = finer, parents[own], len(finer) * (LEAST_GROWTH**0.5 * len(finer) < size)
    return mesh, parents


@dataclass
class PlaneBracket(Bracket[PlaneHeading]):
    pace = Pace(growth=2.0, least_added=0, stall=0.0005, probe_elements=3000)
    programs = PLANE

    options: Options | None = None  # with the gap that the rounds aim at

    def first_mesh(self, is_flow: bool, options: Options) -> Simplices:
        for coarseness in COARSENESS:
            if len(mesh := self.heading.first_mesh(coarseness)) <= options.element_limit:
                return mesh.simplices
        raise CaseError(f"max-elements is too low: this case needs at least {len(mesh)} triangles.")

    def refined(self, solved: Solved, size: int) -> tuple[Simplices, Indices]:
        return refined(solved, self.heading.fans, size)

    def suits(self, other: Self, side: Rounds) -> bool:
        return self.heading.lines == other.heading.lines

    def describe(self, mesh: Simplices, is_flow: bool) -> LimitModel:
        """Rock gets lines that suit the stresses of the last round."""
        last = next((side.best for side in self.sides if side.best), None)
        if not (last and last.iterate and self.heading.has_rock):
            return super().describe(mesh, is_flow)
        heading = self.heading.focused_on(last.model.mesh, last.iterate)
        return Bracket.describe(replace(self, heading=heading), mesh, is_flow)

    def _growth_needed(self, side: Rounds) -> float:
        """For the gap to be met. Infinite where that is not known."""
        low, high = self.ends
        if not (
            self.options and self.stress and self.flow and self.support is None and 0 < high - low < math.inf
        ):
            return math.inf
        excess = (high - low) / self.options.allowed_gap(min(abs(low), abs(high)))
        size = math.sqrt(len(self.stress.mesh) * len(self.flow.mesh)) * float(excess ** (1 / CONVERGENCE))
        return max(LEAST_GROWTH * size / len(side.mesh), LEAST_GROWTH**3)

    def next_size(self, side: Rounds, limit: int) -> int | None:
        """Equal steps toward the size at which the gap would just be met."""
        needed, growth = self._growth_needed(side), self.pace.growth
        if needed < math.inf:
            growth = needed ** (1 / math.ceil(math.log(needed, MOST_GROWTH)))
        return side.next_size(limit, growth, self.pace.least_added)

    def advance(self, side: Rounds, size: int, wanted: Wanted, options: Options) -> Rounds:
        share = CLOSER if self._growth_needed(side) <= MOST_GROWTH else 1.0
        closer = wanted._replace(accuracy=lambda pressure: share * wanted.accuracy(pressure))
        return super().advance(side, size, closer, options)


class Narrowed(NamedTuple):
    """For the figure."""

    bracket: Bracket[PlaneHeading]
    mechanism: blocks.Failure | None = None

    def shearing(self) -> tuple[Array, Array] | None:
        """Each triangle's corners (corner, z | y) [m], and its relative rate of shear."""
        flow = self.bracket.flow
        solved = (flow and flow.best) or self.bracket.shown
        if solved is None or solved.strain is None:
            return None
        mesh, demand = solved.model.mesh, cell_demand(solved)
        rate = cell_shear(mesh, solved.strain) / mesh.volumes
        order = np.argsort(rate)
        peak = rate[order[np.searchsorted(np.cumsum(demand[order]), PEAK_SHARE * demand.sum())]]
        return mesh.corners[:, :, ::-1] * self.bracket.heading.height, rate / max(peak, 1e-300)

    def failure_zone(self) -> tuple[float, float, float, float]:
        """The left, right, bottom and top [m] of the ground that shears."""
        heading, shearing = self.bracket.heading, self.shearing()
        points = np.array([(0.0, -1.0), (heading.lining_end.real, 0.0)]) * heading.height
        if shearing:
            points = np.vstack([points, shearing[0][shearing[1] > SHEARING].mean(axis=1)])
        (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
        return left, right, bottom, top
