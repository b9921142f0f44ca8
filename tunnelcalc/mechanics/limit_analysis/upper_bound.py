"""The upper-bound program: the greatest pressure that a continuous plastic flow overcomes.

It is solved as its dual, which has the form of the lower-bound program. There is a stress for each
coefficient of the strain rate, and those are in equilibrium only in the sense of virtual work. The
multipliers are the velocities.
"""

from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior.program import Blocks, StressProgram
from tunnelcalc.mechanics.limit_analysis.lower_bound import acting_on, force_matrix
from tunnelcalc.mechanics.limit_analysis.model import LimitModel, VelocityField
from tunnelcalc.mechanics.simplices import side_corners

VELOCITY_DEGREE = 3


class FlowProgram(NamedTuple):
    program: StressProgram
    degree: int
    groups: Indices  # (cell, coefficient): its rows, or -1 where it is fixed
    scales: Array  # (group, axis): the velocity for a unit multiplier; 0 across a mirror

    def flow(self, multipliers: Array) -> VelocityField:
        velocities = np.vstack([multipliers.reshape(self.scales.shape) * self.scales, 0 * self.scales[:1]])
        return VelocityField(self.degree, velocities[self.groups])


def _on_facets(model: LimitModel, values: Indices, facets: Indices, degree: int) -> Indices:
    """(facet, place), from (cell, coefficient)."""
    mesh = model.mesh
    own: Indices = values[
        mesh.owners[facets, :1], polynomials.on_sides(degree, mesh.dimension)[mesh.owner_sides[facets, 0]]
    ]
    return own


def _loads(model: LimitModel, groups: Indices, degree: int) -> Array:
    """(given | each pressure, group, axis): the work against the load, for a unit of each velocity."""
    mesh, facets = model.mesh, model.loaded
    corners = mesh.cells[mesh.owners[facets, :1], side_corners(mesh.dimension)[mesh.owner_sides[facets, 0]]]
    given = np.take_along_axis(model.given, corners.argsort(axis=1).argsort(axis=1), axis=1)
    # A linear load does its work on a polynomial at that polynomial's centroid.
    centroids = polynomials.centroids(degree, mesh.dimension - 1)
    area = mesh.normals[facets] * mesh.areas[facets, None] / len(centroids)
    loads = np.zeros((1 + len(model.shares), groups.max() + 2, mesh.dimension))
    for load, pressure in zip(loads, [given @ centroids.T, *model.shares[:, :, None]], strict=True):
        np.add.at(load, _on_facets(model, groups, facets, degree), pressure[:, :, None] * area[:, None])
    return loads[:, :-1]


def velocity_nodes(model: LimitModel, degree: int) -> tuple[Indices, Indices]:
    """(cell, coefficient): the group of each, or -1 where it is fixed; and a vertex near each group."""
    factors, nodes = model.mesh.nodes(degree)
    fixed = np.setdiff1d(np.flatnonzero(model.mesh.is_boundary), np.r_[model.loaded, model.mirrors])
    is_free = np.ones(len(factors), dtype=bool)
    is_free[_on_facets(model, nodes, fixed, degree)] = False
    return np.where(is_free, np.cumsum(is_free) - 1, -1)[nodes], factors[is_free, degree // 2]


def upper_program(
    model: LimitModel, degree: int = VELOCITY_DEGREE, nodes: tuple[Indices, Indices] | None = None
) -> FlowProgram:
    """`nodes` stands in for `velocity_nodes`."""
    mesh, width = model.mesh, model.mesh.dimension
    (groups, homes), raised = nodes or velocity_nodes(model, degree), polynomials.raised(degree, width)

    # Each row is divided by the area about its node, which makes its residual a stress.
    areas = np.bincount(groups.ravel() + 1, np.repeat(mesh.volumes / mesh.widths, groups.shape[1]))[1:]
    scales = np.repeat(np.r_[1 / areas, 0.0][:, None], width, axis=1)
    across = np.abs(mesh.normals[model.mirrors]).argmax(axis=1)
    scales[_on_facets(model, groups, model.mirrors, degree), across[:, None]] = 0.0

    slopes = acting_on(mesh.gradients * (degree * mesh.volumes / len(raised))[:, None, None])
    terms = slopes[:, None] * scales[groups[:, raised], :, None]  # (cell, point, corner, row, component)
    size = terms.shape[-1]
    forces = np.zeros((len(mesh), groups.shape[1], width, len(raised), size))
    for point, own in enumerate(raised):
        forces[:, :, :, point][:, own] = terms[:, point]
    points = np.arange(len(mesh) * len(raised)).reshape(len(mesh), -1)
    blocks = Blocks(points, groups, forces.reshape(len(mesh), width * groups.shape[1], -1))
    balance = force_matrix(
        groups[:, raised].reshape(points.size, -1), terms.reshape(-1, *terms.shape[2:]), len(homes)
    )
    loads = (_loads(model, groups, degree) * scales[:-1]).reshape(-1, width * len(homes))
    none = np.zeros((len(model.shares), points.size, size))
    program = StressProgram([blocks], none[0], none, balance, loads[1:], -loads[0], homes)
    return FlowProgram(program, degree, groups, scales[:-1])
