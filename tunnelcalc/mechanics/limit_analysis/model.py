"""A limit-analysis problem on tetrahedra, or on triangles in the plane (y, z). Tension is positive.

Stresses are counted from the state at rest: the vertical stress, acting in every direction. That state
carries the weight, so what is left has no body force.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Strengths
from tunnelcalc.mechanics.limit_analysis.solid.strips import PipeStrips
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra

STRESS_DEGREE = 2
# At a free surface with no cohesion, or with no tension, the solver has no room within yield. This much is
# added to every limit. It counts as a residual when the field is checked.
ROOM = 1e-6


class CellLines(NamedTuple):
    """In its cell, each line asks that sigma_1 - slope sigma_3 <= limit. Every cell has one or more."""

    cells: Indices
    slopes: Array
    limits: Array  # (line, coefficient), of a polynomial of the stress's degree


@dataclass(frozen=True)
class LimitModel:
    """Find the least first pressure for which the load `given + pressures @ shares` holds the ground.

    A second pressure may take any value. The rest of the boundary is fixed, and carries any traction.
    """

    mesh: Tetrahedra
    lines: CellLines
    loaded: Indices
    shares: Array  # (pressure, loaded facet)
    given: Array  # (loaded facet, corner), less the stress at rest
    # Planes of symmetry, each at right angles to an axis.
    mirrors: Indices = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    # Where the mesh ends but the ground goes on. The stress field has the traction at rest there, and the
    # flow stops. So no choice of domain can make either bound untrue.
    far: Indices = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    bolts: Array | None = None  # (cell, corner): the most tension along z that bolts carry; linear in between
    # Whether a field stays within yield when the mesh is refined. Under seepage each mesh has its own limits.
    is_nested: bool = True
    pipes: PipeStrips | None = None  # only a stress field uses them

    @property
    def lattice(self) -> Array:
        """(coefficient, corner): the places of the stress's coefficients."""
        return polynomials.lattice(STRESS_DEGREE, self.mesh.dimension)

    def limits_at(self, places: Array) -> Array:
        """(line, place), at barycentric coordinates (place, corner)."""
        return self.lines.limits @ polynomials.basis(STRESS_DEGREE, places).T

    def bolts_at(self, places: Array) -> Array:
        """(cell, place)."""
        return np.zeros((len(self.mesh), len(places))) if self.bolts is None else self.bolts @ places.T

    def strengths(self, places: Array | None = None) -> Strengths:
        """For the solver.

        Its points are these places in each cell in turn, or else the stress's coefficients.
        """
        limits = self.lines.limits if places is None else self.limits_at(places)
        bolts = self.bolts_at(self.lattice if places is None else places).ravel()
        count = limits.shape[1]
        points, slopes = (
            self.lines.cells[:, None] * count + np.arange(count),
            np.repeat(self.lines.slopes, count),
        )
        return Strengths(points.ravel(), slopes, limits.ravel() + ROOM, np.where(bolts < ROOM, 0.0, bolts))

    @property
    def stress_level(self) -> float:
        """About how far the stresses lie from rest."""
        return 1 + float(np.abs(self.given).max())

    def resting_pressures(self) -> Array:
        """The pressures that come nearest to the stress at rest."""
        pressures: Array = np.linalg.lstsq(self.shares.T, -self.given.mean(axis=1), rcond=None)[0]
        return pressures


class StressField(NamedTuple):
    pressures: Array
    stress: Array  # (cell, coefficient, row, column)
    tension: Array  # (cell, coefficient): the part of the stress along z that bolts carry
    moment: Array = np.empty(0)  # of pipes, as their program has it


class VelocityField(NamedTuple):
    degree: int
    velocity: Array  # (cell, coefficient, axis)
