"""Where to refine: the edges about which the shear stress does most work, weighted by their length."""

from collections.abc import Sequence

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.lower_bound import finer_coefficients
from tunnelcalc.mechanics.limit_analysis.solid.levels import split_places
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra
from tunnelcalc.mechanics.limit_analysis.solves import Solved

SHORTEST = 1e-3  # heights; a shorter edge is not split, since the solver loses digits on steep grading
PASSES = 3
# Where a few cells do this share of the work, a round adds only so many for each, which leaves room for more.
BUSY, PER_BUSY_CELL, LEAST_ADDED = 0.8, 4, 300
FITTING_STEPS = 8  # of bisection, on the number of edges that gives the size wanted


def _shear(tensors: Array) -> Array:
    least, greatest = symmetric.extreme_eigenvalues(symmetric.matrices(tensors.T))
    shear: Array = np.nan_to_num(greatest - least)
    return shear


def cell_shear(mesh: Tetrahedra, strain: Array) -> Array:
    """The shear strain rate times the volume, in each cell. `strain` is (point, component)."""
    shear: Array = _shear(strain).reshape(len(mesh), -1).sum(axis=1)
    return shear


def point_demand(solved: Solved) -> Array:
    """(cell, point): the work of the shear stress.

    The rate alone would mislead. Where the strength is 0, as at the surface of sand, it costs nothing and
    grows without limit.
    """
    assert solved.iterate is not None
    least, greatest = symmetric.extreme_eigenvalues(symmetric.matrices(solved.iterate.flow.T))
    # Ground that parts in tension can stretch in all directions, with no shear at all.
    work: Array = np.nan_to_num(greatest - np.minimum(least, 0.0)) * _shear(solved.iterate.stress)
    return work.reshape(len(solved.model.mesh), -1)


def cell_demand(solved: Solved) -> Array:
    demand: Array = point_demand(solved).sum(axis=1)
    return demand


def _edge_scores(mesh: Tetrahedra, demand: Array) -> Array:
    """What splitting each edge may gain, for each cell that it adds. A cell's long edges count most."""
    lengths = mesh.lengths[mesh.cell_edges]
    longest = lengths.max(axis=1, keepdims=True)
    shares = demand[:, None] * lengths**2 / longest
    edges = mesh.cell_edges.ravel()
    scores: Array = np.bincount(edges, shares.ravel()) / np.bincount(edges)
    return np.where(mesh.lengths > SHORTEST, scores, 0.0)


def refined(
    mesh: Tetrahedra, demand: Array, levels: Sequence[float], size: int
) -> tuple[Tetrahedra, Indices]:
    """A finer mesh of at most `size` cells, and each cell's parent.

    An edge is split at a level it crosses.
    """
    scores = _edge_scores(mesh, demand)
    order = np.argsort(-scores, kind="stable")[: np.count_nonzero(scores)]
    best, fits, too_many = (mesh, np.arange(len(mesh))), 0, min(len(order), size - len(mesh)) + 1
    for _ in range(FITTING_STEPS):
        if (count := (fits + too_many) // 2) <= fits:
            break
        edges = order[:count][np.argsort(-mesh.lengths[order[:count]].round(9), kind="stable")]
        found = mesh.split(edges, split_places(mesh, edges, levels))
        if len(found[0]) <= size:
            best, fits = found, count
        else:
            too_many = count
    return best


def graded(solved: Solved, levels: Sequence[float], size: int) -> tuple[Tetrahedra, Indices]:
    """As `refined`, but in passes, so that a small place that sets the pressure is split again and again."""
    mesh, demand = solved.model.mesh, point_demand(solved)
    first, parents = len(mesh), np.arange(len(mesh))
    sums = np.cumsum(np.sort(demand.sum(axis=1))[::-1])
    busy = int(np.searchsorted(sums, BUSY * sums[-1]))
    size = min(size, first + max(PER_BUSY_CELL * busy, LEAST_ADDED))
    for number in range(1, PASSES + 1):
        finer, own = refined(
            mesh, demand.sum(axis=1), levels, round(first * (size / first) ** (number / PASSES))
        )
        shares = finer.volumes / mesh.volumes[own]
        demand = finer_coefficients(demand[..., None], mesh, finer, own)[..., 0] * shares[:, None]
        mesh, parents = finer, parents[own]
    return mesh, parents
