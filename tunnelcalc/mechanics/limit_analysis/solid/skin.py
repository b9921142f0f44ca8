"""Thinning the cells on a surface that drains, before any solve.

With no shear on a facet, equilibrium keeps the normal stress from changing along the normal. So the middle
coefficient of each edge that leaves the facet has the facet's own load. The pore pressure there is far
higher, and in a thick cell that one coefficient sets the pressure. A solve shows only the worst such edge, so
refinement would find them one round at a time.
"""

from collections.abc import Callable, Sequence

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, LimitModel
from tunnelcalc.mechanics.limit_analysis.solid.levels import split_places
from tunnelcalc.mechanics.limit_analysis.solid.refinement import SHORTEST
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra

PASSES = 4
MOST_GROWTH = 1.5  # of the mesh. Ground that does come off in tension would take any number of cells
ROOM = 0.004  # of the unit of stress


def skin_shortfall(model: LimitModel, pressure: float) -> Array:
    """For each edge, the load that its middle coefficient lacks under this first pressure."""
    mesh, (cells, slopes, limits) = model.mesh, model.lines
    tension = np.full((len(mesh), limits.shape[1]), np.inf)
    np.minimum.at(tension, cells, limits / np.maximum(1 - slopes, 1e-9)[:, None])
    is_known = ~model.shares[1:].any(axis=0)
    facets, loads = model.loaded[is_known], (model.given + pressure * model.shares[0, :, None])[is_known]
    cells, apex, normals = mesh.owners[facets, 0], mesh.owner_sides[facets, 0], mesh.normals[facets]
    corners = (mesh.cells[cells, None, :] == mesh.facets[facets, :, None]).argmax(axis=2)
    # The load is linear along the facet, and each middle lies halfway to the foot of the apex.
    rise = np.einsum("fk,fki->fi", loads, mesh.gradients[cells[:, None], corners])
    rise -= normals * (rise * normals).sum(axis=1, keepdims=True)
    ways = mesh.corners[cells, apex][:, None] - mesh.points[mesh.facets[facets]]
    loads = loads + (ways @ rise[..., None])[..., 0] / 2
    middles = polynomials.raised(STRESS_DEGREE)[corners, apex[:, None]]
    bolts = model.bolts_at(model.lattice)[cells[:, None], middles] * normals[:, 2:] ** 2
    edge_of = np.cumsum(polynomials.powers(STRESS_DEGREE).max(axis=1) == 1) - 1
    shortfall = np.full(len(mesh.edges), -np.inf)
    edges = mesh.cell_edges[cells[:, None], edge_of[middles]]
    np.maximum.at(shortfall, edges, -(loads + bolts + tension[cells[:, None], middles]))
    return shortfall


def thinned(
    mesh: Tetrahedra,
    describe: Callable[[Tetrahedra], LimitModel],
    pressure: float,
    levels: Sequence[float],
    most: float,
) -> Tetrahedra:
    """With the edges split that would keep any field from this pressure; the worst first, if not all."""
    most = min(most, MOST_GROWTH * len(mesh))
    for _ in range(PASSES):
        shortfall = np.where(mesh.lengths > SHORTEST, skin_shortfall(describe(mesh), pressure), -np.inf)
        edges: Indices = np.argsort(-shortfall.round(9), kind="stable")[: np.count_nonzero(shortfall > -ROOM)]
        edges = edges[np.cumsum(np.bincount(mesh.cell_edges.ravel())[edges]) <= (most - len(mesh)) / 2]
        if not len(edges):
            break
        mesh = mesh.split(edges, split_places(mesh, edges, levels))[0]
    return mesh
