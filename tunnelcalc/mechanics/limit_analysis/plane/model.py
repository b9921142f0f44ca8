"""What a model in plane strain has beyond one in 3D: a beam, fans, and ground that goes on for ever.

Its mesh has the axes (y, z). Lengths are in heights of the face, and stresses in the heading's scale.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior.path import Start
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Strengths
from tunnelcalc.mechanics.limit_analysis.lower_bound import resting
from tunnelcalc.mechanics.limit_analysis.model import CellLines, LimitModel
from tunnelcalc.mechanics.simplices import Simplices, side_corners


class Beam(NamedTuple):
    """A straight rigid-plastic tube, bonded to the ground. Each end is free, pinned or clamped.

    `axial`, `moment` and `shear` are its capacities N0, M0 and V0, per unit of width.
    """

    edges: Indices  # in order
    direction: complex  # z + iy
    axial: float
    moment: float
    ends: tuple[str, str]
    shear: float = math.inf
    is_anchored: bool = True  # whether a held end takes axial force

    @property
    def slides(self) -> bool:
        """Whether its start is held across its length only."""
        return self.ends[0] != "free" and not self.is_anchored

    @property
    def axes(self) -> Array:
        """(along | across, y | z)."""
        return np.array([[unit.imag, unit.real] for unit in (self.direction, 1j * self.direction)])

    def is_forward(self, mesh: Simplices) -> Array:
        """(edge, 1): whether its points, in rising order, run the beam's way."""
        forward: Array = np.diff(mesh.points[mesh.facets[self.edges]], axis=1) @ self.axes[0] > 0
        return forward


@dataclass(frozen=True, kw_only=True)
class PlaneModel(LimitModel):
    """Beyond a stress field's `mirrors` the ground goes on for ever.

    There only the stress normal to the edge differs from rest, so no choice of domain can make the field
    unsafe. `beyond` has the lines that limit it, by edge instead of by cell.
    """

    beyond: CellLines | None = None
    beam: Beam | None = None
    fans: tuple[complex, ...] = ()  # the singular points, as z + iy


def along(mesh: Simplices, degree: int, edges: Indices, owner: int = 0) -> Indices:
    """(edge, place): one owner's coefficients, numbered through all cells, from the edge's first point on."""
    cells, sides = mesh.owners[edges, owner], mesh.owner_sides[edges, owner]
    own = polynomials.on_sides(degree, 2)[sides] + cells[:, None] * len(polynomials.factors(degree, 2))
    is_rising = mesh.cells[cells, side_corners(2)[sides, 0]] == mesh.facets[edges, 0]
    ordered: Indices = np.where(is_rising[:, None], own, own[:, ::-1])
    return ordered


def forces(groups: Indices, points: Indices, terms: Array, shape: tuple[int, int]) -> csr_array:
    """The matrix by which points add `terms` (..., row, component) to groups. A group of -1 is left out."""
    rows = 2 * groups[..., None, None] + np.arange(2)[:, None]
    rows, columns, values = np.broadcast_arrays(rows, 3 * points[..., None, None] + np.arange(3), terms)
    return csr_array((values[rows >= 0], (rows[rows >= 0], columns[rows >= 0])), shape=shape)


def padded(matrix: csr_array, shape: tuple[int, int]) -> csr_array:
    larger = matrix.copy()
    larger.resize(shape)
    return larger


def starting(model: PlaneModel, strengths: Strengths, start: Start | None) -> Start:
    """At rest; or at a start for the ground's points, with the beam's sections unloaded."""
    if start is None:
        return resting(model, strengths)
    added = (0, len(strengths.bolts) - len(start.tension))
    return start._replace(stress=np.pad(start.stress, (added, (0, 0))), tension=np.pad(start.tension, added))
