"""The lower-bound program: the least pressure for which a stress field is in equilibrium and nowhere yields.

The stress is quadratic in each cell, and may jump between cells. The tractions tie together only coefficients
that lie at the same node, a vertex or the middle of an edge. So they are solved node by node, once, and the
solver is left with the equilibrium of the cells: a third as many equations.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.interior.path import Iterate, Start, iterates
from tunnelcalc.mechanics.limit_analysis.interior.program import Blocks, StressProgram
from tunnelcalc.mechanics.limit_analysis.interior.yielding import AXIAL
from tunnelcalc.mechanics.limit_analysis.solid.model import STRESS_DEGREE, SolidModel, SolidStress
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra

PLACES = polynomials.lattice(STRESS_DEGREE)
DEPENDENT = 1e-9  # a traction row that adds less than this to the others follows from them
# A first iterate takes short steps unless it is well inside yield, and its gap is large against the stresses.
# More lines to a point need a larger gap.
FIRST_ROOM, FIRST_GAP = 0.1, 4.0
FRICTIONLESS = 0.95  # a line with a greater slope gives too little room for any compression that is near rest
UNIT_STRESSES = symmetric.matrices(np.eye(6))


class Tractions(NamedTuple):
    """Conditions of three rows each: the terms on two points' stresses add up to the load."""

    points: Indices  # (condition, 2)
    terms: Array  # (condition, 2, row, component)
    loads: Array  # (condition, row, given | each pressure)


def acting_on(vectors: Array) -> Array:
    """(..., row, component): the matrix that gives a stress times each vector (..., axis)."""
    matrix: Array = np.tensordot(vectors, UNIT_STRESSES, 1)
    return matrix


def force_matrix(groups: Indices, terms: Array, count: int) -> csr_array:
    """Each point adds `terms` (point, slot, row, component) to the groups of three rows (point, slot)."""
    point, slot, row, component = np.nonzero(terms * (groups >= 0)[:, :, None, None])
    places = (3 * groups[point, slot] + row, 6 * point + component)
    return csr_array((terms[point, slot, row, component], places), shape=(3 * count, 6 * len(groups)))


def tractions(model: SolidModel, nodes: Indices) -> Tractions:
    """They match across each inner facet, and meet the load on the boundary. A mirror has no shear."""
    mesh = model.mesh
    facets = np.concatenate([model.loaded, model.mirrors, model.far, np.flatnonzero(~mesh.is_boundary)])
    loaded, mirrors = (
        slice(len(model.loaded)),
        slice(len(model.loaded), len(model.loaded) + len(model.mirrors)),
    )
    own = polynomials.on_sides(STRESS_DEGREE)[mesh.owner_sides[facets]]
    points = mesh.owners[facets, :, None] * len(PLACES) + own
    points = np.take_along_axis(points, np.argsort(nodes.ravel()[points], axis=2), axis=2).swapaxes(1, 2)
    normals = mesh.normals[facets]
    first = acting_on(normals)
    first[mirrors] -= normals[mirrors, :, None] * (normals[mirrors, None] @ first[mirrors])
    terms = np.stack([first, -first * ~mesh.is_boundary[facets, None, None]], axis=1)
    # In the order of their numbers, a facet's nodes are these means of its corners.
    means = PLACES[polynomials.on_sides(STRESS_DEGREE)[3], :3]
    pressure = np.zeros((len(facets), len(means), 1 + len(model.shares)))
    pressure[loaded, :, 0], pressure[loaded, :, 1:] = model.given @ means.T, model.shares.T[:, None]
    loads = -normals[:, None, :, None] * pressure[:, :, None, :]
    return Tractions(
        points.reshape(-1, 2), np.repeat(terms, len(means), axis=0), loads.reshape(-1, *loads.shape[2:])
    )


def equilibrium(mesh: Tetrahedra) -> tuple[Indices, Array]:
    """For `force_matrix`. The divergence is linear, so it is 0 if it is at each corner of each cell."""
    ends = polynomials.factors(STRESS_DEGREE)
    groups = 4 * np.arange(len(mesh))[:, None, None] + ends
    groups[:, ends[:, 0] == ends[:, 1], 1] = -1
    terms = acting_on((mesh.gradients * mesh.widths[:, None, None])[:, ends[:, ::-1]])
    return groups.reshape(-1, 2), terms.reshape(-1, 2, 3, 6)


def _solutions(matrix: Array, loads: Array) -> tuple[Array, Array]:
    """The least solution for each load, and an orthonormal basis of the solutions with none."""
    rows, size = matrix.shape
    if not rows:
        return np.zeros((size, loads.shape[1])), np.eye(size)
    packed, order, scales = lapack.dgeqp3(matrix.T, lwork=64 * (rows + 1))[:3]
    rank = int(np.count_nonzero(np.abs(packed.diagonal()) > DEPENDENT))
    wanted = np.eye(size, size - rank + loads.shape[1], -rank, order="F")
    if loads.any():
        wanted[:rank, size - rank :] = lapack.dtrtrs(packed[:rank, :rank], loads[order[:rank] - 1], trans=1)[
            0
        ]
    found = lapack.dormqr("L", "N", packed[:, :rank], scales[:rank], wanted, 64 * size, overwrite_c=1)[0]
    return found[:, size - rank :], found[:, : size - rank]


def _by_node(nodes: Indices, count: int) -> list[Indices]:
    return np.split(np.argsort(nodes, kind="stable"), np.cumsum(np.bincount(nodes, minlength=count))[:-1])


def lower_program(model: SolidModel) -> StressProgram:
    mesh = model.mesh
    ends, nodes = mesh.nodes(STRESS_DEGREE)
    conditions, (groups, terms) = tractions(model, nodes), equilibrium(mesh)
    particular = np.zeros((nodes.size, 6, 1 + len(model.shares)))
    alike = defaultdict[tuple[int, int, int], list[tuple[Indices, Array]]](list)
    at_nodes = _by_node(nodes.ravel(), len(ends)), _by_node(nodes.ravel()[conditions.points[:, 0]], len(ends))
    for (start, end), points, own in zip(ends.tolist(), *at_nodes, strict=True):
        matrix, rows = np.zeros((len(own), 3, len(points), 6)), np.arange(len(own))
        for side in (1, 0):
            matrix[rows, :, np.searchsorted(points, conditions.points[own, side])] = conditions.terms[
                own, side
            ]
        loads = conditions.loads[own].reshape(-1, particular.shape[2])
        solution, basis = _solutions(matrix.reshape(-1, 6 * len(points)), loads)
        particular[points] = solution.reshape(len(points), 6, -1)
        alike[len(points), basis.shape[1], 1 if start == end else 2].append((points, basis))
    blocks = []
    for (count, unknowns, slots), members in alike.items():
        points, basis = (np.array(part) for part in zip(*members, strict=True))
        forces = terms[points, :slots] @ basis.reshape(len(points), count, 1, 6, unknowns)
        own = groups[points, :slots].reshape(len(points), -1)
        blocks.append(Blocks(points, own, forces.reshape(len(points), count * slots * 3, unknowns), basis))
    balance = force_matrix(groups, terms, 4 * len(mesh))
    offset, *per_pressure = np.moveaxis(particular, -1, 0)
    no_loads = np.zeros((len(per_pressure), balance.shape[0]))
    return StressProgram(
        blocks, offset, np.array(per_pressure), balance, no_loads, no_loads[0], mesh.cells.ravel()
    )


def at_rest(model: SolidModel, places: Array | None = None) -> Start:
    """The state at rest, but compressed where that leaves little room within yield, as at a free surface."""
    points, slopes, limits, bolts = model.strengths(places)
    has_friction = slopes < FRICTIONLESS
    mean = np.zeros(len(bolts))
    np.minimum.at(
        mean, points[has_friction], (limits - FIRST_ROOM)[has_friction] / (1 - slopes[has_friction])
    )
    gap = FIRST_GAP * model.stress_level * np.sqrt(len(points) / len(bolts))
    stress = np.outer(mean, symmetric.IDENTITY)
    stress[:, AXIAL] += bolts / 2
    return Start(stress, bolts / 2, model.resting_pressures(), gap)


def carried_over(start: Start, coarse: Tetrahedra, fine: Tetrahedra, parents: Indices) -> Start:
    """The same field on a refined mesh.

    Each new coefficient is a mean of old ones, so it stays within yield.
    """
    corners, ends = coarse.barycentric(parents, fine.corners), polynomials.factors(STRESS_DEGREE)
    pairs = corners[:, ends[:, 0], :, None] * corners[:, ends[:, 1], None, :]
    weights = (
        pairs.reshape(len(fine), len(ends), -1) @ np.eye(len(ends))[polynomials.raised(STRESS_DEGREE).ravel()]
    )
    old = np.column_stack([start.stress, start.tension]).reshape(len(coarse), len(ends), -1)
    new = (weights @ old[parents]).reshape(len(fine) * len(ends), -1)
    return Start(new[:, :6], new[:, 6], start.pressures, start.gap)


def stress_field(iterate: Iterate) -> SolidStress:
    stress = np.moveaxis(symmetric.matrices(iterate.stress.T), -1, 0).reshape(-1, len(PLACES), 3, 3)
    return SolidStress(iterate.pressures, stress, iterate.tension.reshape(-1, len(PLACES)))


def stress_path(model: SolidModel, start: Start | None = None) -> Iterator[tuple[Iterate, SolidStress]]:
    """The solver's iterates, each with its field. A start and an iterate have the ground's points alone."""
    for iterate in iterates(lower_program(model), model.strengths(), start or at_rest(model)):
        yield iterate, stress_field(iterate)
