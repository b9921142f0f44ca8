"""The pore pressures of a seepage flow, carried over to the tetrahedra."""

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra
from tunnelcalc.mechanics.seepage.solution import Seepage

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)  # these give the mean of r^(1/3) to 0.1%


def drawdown_on(mesh: Tetrahedra, flow: Seepage) -> Array:
    """(cell, coefficient): a quadratic [kPa] with the flow's corner values, and its means on the edges.

    The pore pressure rises as r^(1/3) from the edge of the face, so values alone would give too little of it.
    """
    points = mesh.points * flow.site.height
    start, end = points[mesh.edges.T]
    along = start[:, None] + (end - start)[:, None] * (_NODES[:, None] + 1) / 2
    at_points = flow.drawdown(*points.T)
    # A Bernstein polynomial's mean is that of its coefficients.
    middles = 3 * (flow.drawdown(*np.moveaxis(along, -1, 0)) @ _WEIGHTS / 2) - at_points[mesh.edges].sum(
        axis=1
    )
    middles = np.minimum(middles, flow.hydrostatic((start[:, 1] + end[:, 1]) / 2))  # no suction
    is_corner = polynomials.powers(2).max(axis=1) == 2
    coefficients = np.empty((len(mesh), len(is_corner)))
    coefficients[:, is_corner], coefficients[:, ~is_corner] = at_points[mesh.cells], middles[mesh.cell_edges]
    return coefficients
