"""The flow's pore pressures, carried over to the triangles of the limit analysis."""

from collections.abc import Sequence

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Points
from tunnelcalc.mechanics.limit_analysis.plane import bernstein
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.mechanics.seepage.solution import Seepage

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)  # these give the mean of r^(1/3) to 0.1%
INNER_FAN = 0.15  # of a fan's radius


def split_fans(mesh: Mesh, centres: Sequence[complex]) -> Mesh:
    """With a smaller fan within each. The stresses must follow the steep rise of the pore pressure there."""
    for centre in dict.fromkeys(centres):
        (rays,) = np.nonzero((mesh.points[mesh.edges] == centre).any(axis=1))
        rims = mesh.points[mesh.edges[rays]].sum(axis=1) - centre
        mesh = mesh.split(rays, centre + INNER_FAN * (rims - centre), mesh.lengths)
    return mesh


def drawdown_on(mesh: Mesh, flow: Seepage) -> Array:
    """(triangle, coefficient): a quadratic [kPa] with the flow's corner values, and its means on the edges.

    The pore pressure rises as r^(1/3) from a corner of the face, so values alone would give too little of it.
    """
    height = flow.site.height

    def at(points: Points) -> Array:
        return flow.drawdown(np.zeros(points.shape), points.imag * height, points.real * height)

    along = mesh.points[mesh.edges[:, :1]] + mesh.vectors[:, None] * (_NODES + 1) / 2
    at_points = at(mesh.points)
    # A Bernstein polynomial's mean is that of its coefficients.
    middles = 3 * (at(along) @ _WEIGHTS / 2) - at_points[mesh.edges].sum(axis=1)
    middles = np.minimum(middles, flow.hydrostatic(along.imag.mean(axis=1) * height))  # no suction
    coefficients, sides = np.empty((len(mesh), 6)), bernstein.along_sides(2)
    for side in range(3):
        coefficients[:, sides[side, 0]] = at_points[mesh.triangles[:, (side + 1) % 3]]
        coefficients[:, sides[side, 1]] = middles[mesh.sides[:, side]]
    return coefficients
