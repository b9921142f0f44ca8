"""A bracket in 3D. Its upper-bound solution is the better of a flow and of the rotating block."""

import math
from functools import partial
from typing import Self

from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.mechanics.arrays import Indices
from tunnelcalc.mechanics.limit_analysis.rounds import Describe, Rounds
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import domain_radius, flow_mesh, stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.moving import MovingFlow
from tunnelcalc.mechanics.limit_analysis.solid.refinement import LEAST_ADDED, graded
from tunnelcalc.mechanics.limit_analysis.solid.skin import thinned
from tunnelcalc.mechanics.limit_analysis.solves import Programs, Solved, Wanted
from tunnelcalc.mechanics.simplices import Simplices
from tunnelcalc.searches import memory
from tunnelcalc.searches.narrowing import Bracket, Pace
from tunnelcalc.searches.options import Options

LIKE_DOMAIN = 1.3  # a mesh serves other strengths whose own domain would be no more than this much larger
# The block is for the true section and is integrated to about 0.3 kPa. The mesh is for a polygon.
BLOCK_ERROR, POLYGON_ERROR = 0.3, 0.02


def check_memory(options: Options) -> None:
    """Raises CaseError where the limit of elements that was asked for cannot be met."""
    if options.max_elements and options.max_elements > (most := memory.cells_that_fit()):
        raise CaseError(
            f"max-elements is too high: {options.max_elements:,} tetrahedra need about "
            f"{memory.bytes_for(options.max_elements) / 1e9:.1f} GB of memory, and "
            f"{memory.usable_bytes() / 1e9:.1f} GB can be used. Use at most {most:,}."
        )


class SolidBracket(Bracket[SolidHeading]):
    pace = Pace(growth=1.55, least_added=LEAST_ADDED, stall=0.01, probe_elements=1600, brief_elements=1100)

    def cells_that_fit(self) -> float:
        return memory.cells_that_fit()

    def first_mesh(self, is_flow: bool, options: Options) -> Simplices | None:
        if is_flow:
            mesh = flow_mesh(self.heading)
            fits = len(mesh) <= min(options.element_limit, self.cells_that_fit())
            return mesh if fits and self.heading.has_true_strengths(mesh) else None
        mesh = stress_mesh(self.heading)
        if options.max_elements and len(mesh) > options.max_elements and not options.probing:
            raise CaseError(f"max-elements is too low: this case needs at least {len(mesh)} tetrahedra.")
        if len(mesh) > self.cells_that_fit():
            needed = memory.bytes_for(len(mesh)) / 1e9
            raise CaseError(f"the first 3D mesh needs about {needed:.1f} GB of memory. Use --dimension 2.")
        return mesh if self.heading.water is None else self._thinned(mesh, options)

    def _thinned(self, mesh: Simplices, options: Options) -> Simplices:
        """For the pressure that is to be proven, or else for the least that may be."""
        known = self.heading.span_pressure if self.for_span else self.support
        aim = max(self.block, 0.0) if known is None else known
        most = min(options.max_elements or math.inf, self.cells_that_fit())
        describe = partial(self.describe, is_flow=False)
        return thinned(mesh, describe, aim / self.heading.scale, self.heading.levels, most)

    def refined(self, solved: Solved, size: int) -> tuple[Simplices, Indices]:
        return graded(solved, self.heading.levels, size)

    def solver(self, side: Rounds, wanted: Wanted) -> tuple[Describe, Programs]:
        describe, programs = super().solver(side, wanted)
        if not (self.moves and side.is_flow):
            return describe, programs
        moving = MovingFlow(self.heading, describe, wanted.should_stop)
        return moving.moved, programs._replace(flow_path=moving.path)

    def next_size(self, side: Rounds, limit: int) -> int | None:
        """A round that moves its mesh costs five that do not."""
        return super().next_size(side, limit // 2 if self.moves and side.is_flow else limit)

    def suits(self, other: Self, side: Rounds) -> bool:
        own, old = self.heading, other.heading
        is_alike = domain_radius(own) < LIKE_DOMAIN * domain_radius(old) and own.levels == old.levels
        if (
            not is_alike
            or own.umbrella != old.umbrella
            or (side.is_flow and not own.has_true_strengths(side.mesh))
        ):
            return False
        try:
            self.describe(side.mesh, side.is_flow)
        except SolverError:
            return False
        return True

    def reference(self, pressure: float) -> float:
        """The pressure, or the load that the ground carries if that is less."""
        axis = -self.heading.height / 2
        rest = self.heading.total.stress(axis) - self.heading.variation.stress(axis)
        return min(abs(pressure), abs(rest - pressure))

    def check_sides_agree(self) -> None:
        super().check_sides_agree()
        high = self.pressure_of(self.stress) if self.stress else self.block
        if self.block > high + BLOCK_ERROR + POLYGON_ERROR * max(abs(high), self.heading.scale):
            raise SolverError("the rotating block contradicts the lower-bound field")
