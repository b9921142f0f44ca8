"""A better upper bound from the same cells, by moving their vertices.

A continuous flow shears in thin bands, and a mesh whose facets lie along them needs far fewer cells. The
gradient of the bound for each vertex is that of the Lagrangian, so it takes no solve. The solver's path is
held at one gap while the mesh moves under it. None of this need be exact: the flow is checked on the last
mesh like any other.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.interior.path import (
    MAX_STEPS,
    Iterate,
    Path,
    Start,
    always,
    iterates,
)
from tunnelcalc.mechanics.limit_analysis.lower_bound import FRICTIONLESS, at_rest
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, LimitModel, VelocityField
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import ON
from tunnelcalc.mechanics.limit_analysis.solves import flow_places
from tunnelcalc.mechanics.limit_analysis.upper_bound import upper_program
from tunnelcalc.mechanics.simplices import Simplices, signed_volumes

MOVES = 24  # on one mesh
HELD_GAP = 0.015  # of the unit of stress. Nearer the end of the path, a move leaves it too far behind
STRIDE = 0.11  # the most by which one vertex's move changes the volume of one of its cells
MOMENTUM = 0.6
IDLE = 0.04  # a vertex that can gain less than this share of the mean moves less
LEAST_VOLUME = 0.03  # of a cell's at the start; a thinner one costs the solver its digits
LEAST_SLACK = 0.3  # of a line's slack, that a move leaves it
LONG_STEP = 0.5  # after a move, the solver takes a second step unless the first is this long


def _kept_facets(heading: SolidHeading, mesh: Simplices) -> Indices:
    """Those on the boundary, on a level, and on the bolted core."""
    centres = mesh.corners.mean(axis=1)
    regions = [np.searchsorted(sorted(heading.levels), centres[:, 1])]
    if heading.bolts:
        along = 1 + np.searchsorted(heading.core_planes, centres[:, 2])
        regions.append(along * heading._in_core(mesh))
    sides = np.array(regions)[:, mesh.owners]
    return np.flatnonzero(mesh.is_boundary | (sides[..., 0] != sides[..., 1]).any(axis=0))


def _freedoms(heading: SolidHeading, mesh: Simplices) -> Array:
    """(vertex, axis, axis): the projection on the ways in which each may slide."""
    facets, boundary = _kept_facets(heading, mesh), heading.boundary(mesh)
    held, normals = np.zeros((len(mesh.points), 3, 3)), mesh.normals[facets]
    np.add.at(held, mesh.facets[facets], (normals[:, :, None] * normals[:, None, :])[:, None])
    held[np.intersect1d(mesh.facets[boundary.span], mesh.facets[boundary.lining]), 2, 2] += 1
    values, axes = np.linalg.eigh(held)
    projections: Array = axes * (values < 1e-13)[:, None] @ axes.swapaxes(1, 2)
    return projections


def check_moved(heading: SolidHeading, first: Simplices, moved: Simplices) -> None:
    """Raises SolverError unless the mesh still fills the same ground, and follows its layers and bolts."""
    facets = np.flatnonzero(first.is_boundary)
    off_plane = (moved.points - first.points)[first.facets[facets]] @ first.normals[facets, :, None]
    is_turned = signed_volumes(moved.corners) / signed_volumes(first.corners) <= 0
    if not np.abs(off_plane).max() < ON or is_turned.any() or not heading.has_true_strengths(moved):
        raise SolverError("the moved mesh does not fit the heading")


def shape_gradient(model: LimitModel, iterate: Iterate, flow: VelocityField) -> Array:
    """(vertex, axis): how the program's pressure changes as each vertex moves."""
    mesh, places, degree = model.mesh, flow_places(model), flow.degree
    slopes, raised = mesh.gradients, polynomials.raised(degree)
    # Both the stresses and the load do work on each cell's volume times its gradients.
    stress = symmetric.matrices(iterate.stress.T).reshape(3, 3, len(mesh), -1)
    forces = np.einsum("ijcp,cpkj->cki", stress, flow.velocity[:, raised]) * (-degree / len(raised))
    cells, sides = mesh.owners[model.loaded, 0], mesh.owner_sides[model.loaded, 0]
    on_side = polynomials.on_sides(degree)[sides]
    velocities = flow.velocity[cells[:, None], on_side]
    weights = (polynomials.powers(degree)[on_side] + 1 - np.eye(4)[sides, None]) / (degree + 3)
    is_corner = mesh.cells[cells, :, None] == mesh.facets[model.loaded, None, :]
    loads = (is_corner @ (model.given + (iterate.pressures @ model.shares)[:, None])[..., None])[..., 0]
    np.add.at(forces, (cells, sides), 3 * (weights @ loads[..., None] * velocities).mean(axis=1))
    works = forces @ slopes.swapaxes(1, 2)
    by_corner = np.trace(works, axis1=1, axis2=2)[:, None, None] * slopes - works.swapaxes(1, 2) @ slopes
    by_corner *= mesh.volumes[:, None, None]

    # The load and the strength vary from place to place.
    rise = np.einsum("fk,fki->fi", loads, slopes[cells])
    normals = mesh.normals[model.loaded]
    rise -= normals * (rise * normals).sum(axis=1, keepdims=True)
    passing = (velocities @ normals[..., None] * weights).mean(axis=1) * mesh.areas[model.loaded, None]
    np.add.at(by_corner, cells, -passing[..., None] * rise[:, None])
    corners = polynomials.lattice(STRESS_DEGREE).argmax(axis=0)
    rise = np.einsum("lk,lki->li", model.lines.limits[:, corners], slopes[model.lines.cells])
    rates = iterate.line_rates.reshape(len(rise), -1) @ places
    np.add.at(by_corner, model.lines.cells, -rates[..., None] * rise[:, None])
    gradient = np.zeros_like(mesh.points)
    np.add.at(gradient, mesh.cells, by_corner)
    return gradient


def _strides(mesh: Simplices, gradient: Array, freedoms: Array) -> Array:
    """Uphill, as measured by each vertex's own cells, and as far as changes one of those by its volume."""
    metric = np.zeros_like(freedoms)
    np.add.at(metric, mesh.cells, mesh.gradients[..., None] * mesh.gradients[..., None, :])
    matrix = freedoms @ metric @ freedoms + np.eye(3) - freedoms
    ways = (freedoms @ np.linalg.solve(matrix, freedoms @ gradient[..., None]))[..., 0]
    changes = np.full(len(ways), 1e-300)
    np.maximum.at(changes, mesh.cells, np.abs((mesh.gradients * ways[mesh.cells]).sum(axis=2)))
    ways /= changes[:, None]
    gains = (ways * gradient).sum(axis=1)
    strides: Array = ways * (gains / (gains + IDLE * gains.mean() + 1e-300))[:, None]
    return strides


def _moved(mesh: Simplices, moves: Array, least: Array) -> Simplices:
    """But for the vertices of any cell that would shrink under its `least` signed volume."""
    while True:
        moved = Simplices(mesh.points + moves, mesh.cells)
        is_crushed = signed_volumes(moved.corners) / least < 1
        if not moves[mesh.cells[is_crushed]].any():
            return moved
        moves[mesh.cells[is_crushed]] = 0.0


class MovingFlow:
    """`moved` stands in for the description of a mesh, and `path` then for the flow's path on it."""

    solver: Path

    def __init__(
        self,
        heading: SolidHeading,
        describe: Callable[[Simplices], LimitModel],
        should_stop: Callable[[], bool],
    ) -> None:
        self.heading, self.describe, self.should_stop = heading, describe, should_stop

    def _switch(self, before: LimitModel, model: LimitModel) -> None:
        """Each point keeps its true stress, and so its slacks."""
        if not np.array_equal(before.lines.cells, model.lines.cells):
            raise SolverError("a cell has moved into another layer")
        path, places = self.solver, flow_places(model)
        (points, slopes, old, _), new = before.strengths(places)[:4], model.strengths(places).limits
        shift, has_friction = np.zeros(path.conditions.count), slopes < FRICTIONLESS
        shift[points[has_friction]] = (new - old)[has_friction] / (1 - slopes[has_friction])
        slacks = path.slacks.value.rows[: len(points)]
        slacks = np.maximum(slacks + new - old - (1 - slopes) * shift[points], LEAST_SLACK * slacks)
        self.program = upper_program(model)
        path.switch(self.program.program, shift, slacks)

    def moved(self, first: Simplices) -> LimitModel:
        """Raises SolverError or LinAlgError."""
        model, freedoms = self.describe(first), _freedoms(self.heading, first)
        self.program, places = upper_program(model), flow_places(model)
        self.solver = path = Path(
            self.program.program, model.strengths(places), at_rest(model, places), None, always
        )
        least, drift = LEAST_VOLUME * signed_volumes(first.corners), np.zeros_like(first.points)
        with np.errstate(all="ignore"):
            for _ in range(MAX_STEPS):
                path.advance()
                if path.gap < 2 * HELD_GAP or self.should_stop():
                    break
            for _ in range(MOVES):
                if self.should_stop() or not math.isfinite(path.gap):
                    break
                gradient = shape_gradient(model, path.iterate(), self.program.flow(path.velocities))
                drift = MOMENTUM * drift + (1 - MOMENTUM) * _strides(model.mesh, gradient, freedoms)
                before, model = model, self.describe(_moved(model.mesh, STRIDE * drift, least))
                self._switch(before, model)
                if path.hold(HELD_GAP) < LONG_STEP:
                    path.hold(HELD_GAP)
        check_moved(self.heading, first, model.mesh)
        return model

    def path(self, model: LimitModel, _: Start | None = None) -> Iterator[tuple[Iterate, VelocityField]]:
        places = flow_places(model)
        start = at_rest(model, places)
        for iterate in iterates(self.program.program, model.strengths(places), start, path=self.solver):
            yield iterate, self.program.flow(iterate.velocities)
