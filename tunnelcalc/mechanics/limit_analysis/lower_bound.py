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

from tunnelcalc.mechanics.arrays import Array, Indices, Mask
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.interior.path import IsFar, Iterate, Start, iterates, never
from tunnelcalc.mechanics.limit_analysis.interior.program import Blocks, StressProgram
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Strengths
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, LimitModel, StressField
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra

DEPENDENT = 1e-9  # a traction row that adds less than this to the others follows from them
# A first iterate takes short steps unless it is well inside yield, and its gap is large against the stresses.
# More lines to a point need a larger gap.
FIRST_ROOM, FIRST_GAP = 0.1, 4.0
FRICTIONLESS = 0.95  # a line with a greater slope gives too little room for any compression that is near rest
SMALL_NODE, WELL_POSED = (
    60,
    1e-4,
)  # up to so many unknowns, nodes whose rows all add this much are solved at once


class Tractions(NamedTuple):
    """Conditions with a row for each axis: the terms on two points' stresses add up to the load."""

    points: Indices  # (condition, 2)
    terms: Array  # (condition, 2, row, component)
    loads: Array  # (condition, row, given | each pressure)
    facets: Indices

    def only(self, is_kept: Mask) -> "Tractions":
        return Tractions(self.points[is_kept], self.terms[is_kept], self.loads[is_kept], self.facets[is_kept])


def acting_on(vectors: Array) -> Array:
    """(..., row, component): the matrix that gives a stress times each vector (..., axis)."""
    units = symmetric.matrices(np.eye(symmetric.COMPONENTS[vectors.shape[-1]]))
    matrix: Array = np.tensordot(vectors, units, 1)
    return matrix


def force_matrix(groups: Indices, terms: Array, count: int) -> csr_array:
    """Each point adds `terms` (point, slot, row, component) to the groups of rows (point, slot)."""
    point, slot, row, component = np.nonzero(terms * (groups >= 0)[:, :, None, None])
    width, size = terms.shape[2:]
    places = (width * groups[point, slot] + row, size * point + component)
    return csr_array((terms[point, slot, row, component], places), shape=(width * count, size * len(groups)))


def tractions(model: LimitModel, nodes: Indices) -> Tractions:
    """They match across each inner facet, and meet the load on the boundary. A mirror has no shear."""
    mesh = model.mesh
    facets = np.concatenate([model.loaded, model.mirrors, model.far, np.flatnonzero(~mesh.is_boundary)])
    loaded, mirrors = (
        slice(len(model.loaded)),
        slice(len(model.loaded), len(model.loaded) + len(model.mirrors)),
    )
    own = polynomials.on_sides(STRESS_DEGREE, mesh.dimension)[mesh.owner_sides[facets]]
    points = mesh.owners[facets, :, None] * nodes.shape[1] + own
    points = np.take_along_axis(points, np.argsort(nodes.ravel()[points], axis=2), axis=2).swapaxes(1, 2)
    normals = mesh.normals[facets]
    first = acting_on(normals)
    first[mirrors] -= normals[mirrors, :, None] * (normals[mirrors, None] @ first[mirrors])
    terms = np.stack([first, -first * ~mesh.is_boundary[facets, None, None]], axis=1)
    # In the order of their numbers, a facet's nodes are these means of its corners.
    means = polynomials.lattice(STRESS_DEGREE, mesh.dimension - 1)
    pressure = np.zeros((len(facets), len(means), 1 + len(model.shares)))
    pressure[loaded, :, 0], pressure[loaded, :, 1:] = model.given @ means.T, model.shares.T[:, None]
    loads = -normals[:, None, :, None] * pressure[:, :, None, :]
    return Tractions(
        points.reshape(-1, 2),
        np.repeat(terms, len(means), axis=0),
        loads.reshape(-1, *loads.shape[2:]),
        np.repeat(facets, len(means)),
    )


def equilibrium(mesh: Tetrahedra) -> tuple[Indices, Array]:
    """For `force_matrix`. The divergence is linear, so it is 0 if it is at each corner of each cell."""
    ends = polynomials.factors(STRESS_DEGREE, mesh.dimension)
    groups = (mesh.dimension + 1) * np.arange(len(mesh))[:, None, None] + ends
    groups[:, ends[:, 0] == ends[:, 1], 1] = -1
    terms = acting_on((mesh.gradients * mesh.widths[:, None, None])[:, ends[:, ::-1]])
    return groups.reshape(-1, 2), terms.reshape(-1, *terms.shape[2:])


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


def _all_solutions(matrices: Array, loads: Array) -> Iterator[tuple[Indices, Array, Array]]:
    """As `_solutions`, for nodes of one shape: some of the nodes, their solutions and their bases."""
    (count, rows, size), is_plain = matrices.shape, np.zeros(len(matrices), dtype=bool)
    if 0 < rows < size <= SMALL_NODE:
        axes, triangle = np.linalg.qr(matrices.swapaxes(1, 2), mode="complete")
        is_plain = (np.abs(triangle[:, range(rows), range(rows)]) > WELL_POSED).all(axis=1)
        if is_plain.any():
            amounts = np.linalg.solve(triangle[is_plain, :rows].swapaxes(1, 2), loads[is_plain])
            yield np.flatnonzero(is_plain), axes[is_plain, :, :rows] @ amounts, axes[is_plain, :, rows:]
    for node in np.arange(count)[~is_plain]:
        solution, basis = _solutions(matrices[node], loads[node])
        yield np.array([node]), solution[None], basis[None]


def _alike(
    nodes: Indices, conditions: Tractions, is_vertex: Mask
) -> Iterator[tuple[Indices, Array, Array, int]]:
    """For each shape of node: its points, its conditions' matrix and loads, and the slots of a point."""
    owners = nodes, nodes[conditions.points[:, 0]]
    counts = np.array([np.bincount(own, minlength=len(is_vertex)) for own in owners])
    orders, firsts = [np.argsort(own, kind="stable") for own in owners], np.cumsum(counts, axis=1) - counts
    place = np.argsort(orders[0]) - firsts[0, nodes]  # of each point, among those of its node
    width, size = conditions.terms.shape[2:]
    shapes, shape_of = np.unique(np.vstack([counts, 2 - is_vertex]).T, axis=0, return_inverse=True)
    for number, shape in enumerate(shapes.tolist()):
        members = np.flatnonzero(shape_of.ravel() == number)
        points, own = (orders[i][firsts[i, members, None] + np.arange(shape[i])] for i in (0, 1))
        matrices, (node, row) = np.zeros((*own.shape, width, shape[0], size)), np.indices(own.shape)
        for side in (1, 0):
            matrices[node, row, :, place[conditions.points[own, side]]] = conditions.terms[own, side]
        loads = conditions.loads[own].reshape(len(own), width * shape[1], conditions.loads.shape[2])
        yield points, matrices.reshape(*loads.shape[:2], size * shape[0]), loads, shape[2]


def lower_program(model: LimitModel, conditions: Tractions | None = None) -> StressProgram:
    """`conditions` are the model's own tractions, unless others are given."""
    mesh = model.mesh
    ends, nodes = mesh.nodes(STRESS_DEGREE)
    conditions, (groups, terms) = conditions or tractions(model, nodes), equilibrium(mesh)
    width, size = terms.shape[2:]
    particular = np.zeros((nodes.size, size, 1 + len(model.shares)))
    alike = defaultdict[tuple[int, int, int], list[tuple[Indices, Array]]](list)
    for points, matrices, loads, slots in _alike(nodes.ravel(), conditions, ends[:, 0] == ends[:, 1]):
        for some, solutions, basis in _all_solutions(matrices, loads):
            particular[points[some]] = solutions.reshape(len(some), points.shape[1], size, -1)
            alike[points.shape[1], basis.shape[2], slots].append((points[some], basis))
    blocks = []
    for (count, unknowns, slots), members in alike.items():
        points, basis = (np.concatenate(part) for part in zip(*members, strict=True))
        forces = terms[points, :slots] @ basis.reshape(len(points), count, 1, size, unknowns)
        own = groups[points, :slots].reshape(len(points), -1)
        blocks.append(
            Blocks(points, own, forces.reshape(len(points), count * slots * width, unknowns), basis)
        )
    balance = force_matrix(groups, terms, mesh.cells.size)
    offset, *per_pressure = np.moveaxis(particular, -1, 0)
    no_loads = np.zeros((len(per_pressure), balance.shape[0]))
    return StressProgram(
        blocks, offset, np.array(per_pressure), balance, no_loads, no_loads[0], mesh.cells.ravel()
    )


def at_rest(model: LimitModel, places: Array | None = None) -> Start:
    """The state at rest, but compressed where that leaves little room within yield, as at a free surface."""
    return resting(model, model.strengths(places))


def resting(model: LimitModel, strengths: Strengths) -> Start:
    (points, slopes, limits, bolts), dimension = strengths, model.mesh.dimension
    has_friction = slopes < FRICTIONLESS
    mean = np.zeros(len(bolts))
    np.minimum.at(
        mean, points[has_friction], (limits - FIRST_ROOM)[has_friction] / (1 - slopes[has_friction])
    )
    gap = FIRST_GAP * model.stress_level * np.sqrt(len(points) / len(bolts))
    stress = np.outer(mean, symmetric.identity(dimension))
    stress[:, dimension - 1] += bolts / 2
    return Start(stress, bolts / 2, model.resting_pressures(), gap)


def finer_coefficients(values: Array, coarse: Tetrahedra, fine: Tetrahedra, parents: Indices) -> Array:
    """(cell, coefficient, component): the same quadratics on a refined mesh. Each is a mean of old ones."""
    corners, ends = (
        coarse.barycentric(parents, fine.corners),
        polynomials.factors(STRESS_DEGREE, fine.dimension),
    )
    pairs = corners[:, ends[:, 0], :, None] * corners[:, ends[:, 1], None, :]
    weights = (
        pairs.reshape(len(fine), len(ends), -1)
        @ np.eye(len(ends))[polynomials.raised(STRESS_DEGREE, fine.dimension).ravel()]
    )
    finer: Array = weights @ values[parents]
    return finer


def carried_over(start: Start, coarse: Tetrahedra, fine: Tetrahedra, parents: Indices) -> Start:
    """The same field on a refined mesh, where it stays within yield."""
    old = np.column_stack([start.stress, start.tension])
    new = finer_coefficients(old.reshape(len(coarse), -1, old.shape[1]), coarse, fine, parents)
    new = new.reshape(-1, old.shape[1])
    return Start(new[:, :-1], new[:, -1], start.pressures, start.gap)


def stress_field(iterate: Iterate) -> StressField:
    stress = np.moveaxis(symmetric.matrices(iterate.stress.T), -1, 0)
    count = len(polynomials.factors(STRESS_DEGREE, stress.shape[1]))
    return StressField(
        iterate.pressures, stress.reshape(-1, count, *stress.shape[1:]), iterate.tension.reshape(-1, count)
    )


def stress_path(
    model: LimitModel, start: Start | None = None, is_far: IsFar = never
) -> Iterator[tuple[Iterate, StressField]]:
    """The solver's iterates, each with its field. A start and an iterate have the ground's points alone."""
    if model.pipes:
        from tunnelcalc.mechanics.limit_analysis.solid.beams import piped_path

        yield from piped_path(model, model.pipes, start, is_far)
        return
    for iterate in iterates(lower_program(model), model.strengths(), start or at_rest(model), is_far=is_far):
        yield iterate, stress_field(iterate)
