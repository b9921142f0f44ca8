"""The pore pressures of a seepage, carried over to the cells of a mesh."""

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra
from tunnelcalc.mechanics.seepage.solution import Seepage

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)  # these give the mean of r^(1/3) to 0.1%
BLUR = 0.5  # of a cell's size across the tunnel; a quadratic follows a drain that is spread so widely


class _Sampler:
    def __init__(self, seepage: Seepage, is_half: bool, is_flow: bool) -> None:
        self.seepage, self.is_flow = seepage, is_flow
        self.sides = (1, -1) if is_half and not seepage.site.has_symmetric_drains else (1,)

    def at(self, points: Array, blur: Array | float = 0.0) -> Array:
        """Half a mesh stands for both: a stress field must hold in the wetter half, and a flow moves both."""
        x, y, z = np.moveaxis(points, -1, 0)
        values = [self.seepage.drawdown(side * x, y, z, blur, self.is_flow) for side in self.sides]
        found: Array = np.mean(values, axis=0) if self.is_flow else np.min(values, axis=0)
        return found

    def middles(self, ends: Array, at_ends: Array, blur: Array | float = 0.0) -> Array:
        """The coefficient of each edge (..., end, xyz) that gives the quadratic its true mean there."""
        start, end = ends[..., :1, :], ends[..., 1:, :]
        means = self.at(start + (end - start) * (_NODES[:, None] + 1) / 2, blur) @ _WEIGHTS / 2
        # A Bernstein polynomial's mean is that of its coefficients. No suction is counted.
        still = self.seepage.hydrostatic(ends[..., 1].mean(axis=-1))
        found: Array = np.minimum(3 * means - at_ends.sum(axis=-1), still)
        return found


def _near_drains(corners: Array, blurs: Array, seepage: Seepage) -> Indices:
    """The cells whose boxes come within their blur of a drain, or of its mirror image."""
    low, high = corners.min(axis=1) - blurs[:, None], corners.max(axis=1) + blurs[:, None]
    is_near = np.zeros(len(corners), dtype=bool)
    for x, y, length, _ in seepage.site.drains:
        for own in (x, -x):
            is_near |= ((low < [own, y, length]) & (high > [own, y, 0.0])).all(axis=1)
    return np.flatnonzero(is_near & (corners[:, :, 2].max(axis=1) > 0))


def drawdown_on(mesh: Tetrahedra, seepage: Seepage, is_flow: bool = False) -> Array:
    """(cell, coefficient): a quadratic [kPa] with the seepage's corner values, and its means on the edges.

    The pore pressure rises as r^(1/3) from the edge of the face, so values alone would give too little of it.

    A corner or an edge on a drain would spread its peak over the whole cell. So each cell takes the drains as
    spread over its own size. That leaves a stress field with too much water, which is safe, and ever less as
    the cells shrink. A flow must not gain by it, so it keeps the volume of the peak.
    """
    dimension = mesh.points.shape[1]
    points = np.pad(mesh.points, ((0, 0), (3 - dimension, 0))) * seepage.site.height
    sampler = _Sampler(seepage, bool(points[:, 0].min() > -1e-6 * seepage.site.height), is_flow)
    pairs = polynomials.factors(2, dimension)
    is_corner, at_points = pairs[:, 0] == pairs[:, 1], sampler.at(points)
    coefficients = np.empty((len(mesh), len(pairs)))
    coefficients[:, is_corner] = at_points[mesh.cells]
    coefficients[:, ~is_corner] = sampler.middles(points[mesh.edges], at_points[mesh.edges])[mesh.cell_edges]
    if seepage.peaks:
        corners, edges = points[mesh.cells], pairs[~is_corner]
        blurs = BLUR * np.linalg.norm(np.diff(corners[:, edges, :2], axis=2), axis=-1).max(axis=(1, 2))
        near = _near_drains(corners, blurs, seepage)
        corners, blurs = corners[near], blurs[near, None]
        at_corners = sampler.at(corners, blurs)
        coefficients[np.ix_(near, is_corner)] = at_corners
        coefficients[np.ix_(near, ~is_corner)] = sampler.middles(
            corners[:, edges], at_corners[:, edges], blurs[..., None]
        )
    return coefficients
