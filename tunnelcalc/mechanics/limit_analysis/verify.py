"""Checks of the returned fields that share nothing with the programs' matrices.

Each field is turned into its values at points, and differentiated by central differences. The principal
values come from LAPACK.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, LimitModel, StressField, VelocityField
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra
from tunnelcalc.mechanics.limit_analysis.solid.verify_pipes import check_pipes

# Gauss's rule on a square, collapsed onto a facet. It is exact to degree 6, and its places fix a cubic.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_U, _V = (grid.ravel() for grid in np.meshgrid((_NODES + 1) / 2, (_NODES + 1) / 2))
# By the mesh's dimension. The corners are sampled too, with no weight.
FACET_PLACES = {
    2: np.vstack([np.column_stack([1 - _NODES, 1 + _NODES]) / 2, np.eye(2)]),
    3: np.vstack([np.column_stack([_U, (1 - _U) * _V, (1 - _U) * (1 - _V)]), np.eye(3)]),
}
FACET_WEIGHTS = {
    2: np.r_[_WEIGHTS / 2, 0, 0],
    3: np.r_[(1 - _U) * np.outer(_WEIGHTS, _WEIGHTS).ravel() / 2, 0, 0, 0],
}
# The dissipation is summed over the strain rate's coefficients at this degree. Any degree errs on the high
# side, and a higher one by less.
DISSIPATION_DEGREE = 5
STENCIL = ((-2, 1 / 12), (-1, -2 / 3), (1, 2 / 3), (2, -1 / 12))  # a derivative, exact to degree 4


class FlowWork(NamedTuple):
    """A flow's own work balance."""

    residual: float  # the breach of the flow rule and of the boundary conditions, over the flow that passes
    work: float  # of the stress at rest on the tunnel, less the known loads
    dissipation: Array  # in each cell, with the weight that dilation lifts, and an allowance for the residual
    flux: float  # against the pressure
    bolts: Array  # the part of the dissipation that is in bolts
    passing: float  # the flow through the loaded facets, whichever way it goes

    @property
    def surplus(self) -> float:
        return self.work - float(self.dissipation.sum())


def _gradient(mesh: Tetrahedra, field: Array, degree: int, places: Array) -> Array:
    """(cell, place, component, axis), of a field (cell, coefficient, component)."""
    corners = np.eye(mesh.dimension + 1)
    steps = (corners[1:] - corners[0])[:, None] / 4
    slopes = 4 * sum(weight * polynomials.basis(degree, places + n * steps) for n, weight in STENCIL)
    along_edges = np.einsum("epk,ckv->cepv", slopes, field, optimize=True)
    edges = mesh.corners[:, 1:] - mesh.corners[:, :1]
    gradient = np.linalg.solve(edges, along_edges.reshape(len(mesh), mesh.dimension, -1))
    return np.moveaxis(gradient.reshape(along_edges.shape), 1, -1)


def on_facets(mesh: Tetrahedra, field: Array, degree: int, owner: int) -> Array:
    """(facet, place, component): one owner's values."""
    cells = mesh.owners[:, owner]
    is_corner = mesh.facets[:, :, None] == mesh.cells[cells, None, :]
    ways, way = np.unique(is_corner.argmax(axis=2), axis=0, return_inverse=True)
    places = FACET_PLACES[mesh.dimension] @ np.eye(mesh.dimension + 1)[ways]
    values: Array = polynomials.basis(degree, places)[way.ravel()] @ field[cells]
    return values


def stress_residual(model: LimitModel, field: StressField, carried: Array | float = 0.0) -> float:
    """The largest breach of equilibrium, tractions or yield, in the model's unit of stress.

    `carried` (facet, place, axis) is the force that reinforcement puts on the ground, at FACET_PLACES.
    """
    mesh, places, size = model.mesh, model.lattice, model.mesh.dimension
    if not all(np.isfinite(part).all() for part in field):
        return np.inf
    flat = field.stress.reshape(len(mesh), -1, size**2)
    gradient = _gradient(mesh, flat, STRESS_DEGREE, np.eye(size + 1)).reshape(len(mesh), -1, size, size, size)
    unbalanced = np.einsum("cpijj->cpi", gradient) * mesh.widths[:, None, None]

    # Yield is convex, so the coefficients' breach is at least that of any point.
    ground = field.stress - field.tension[:, :, None, None] * np.diag(np.eye(size)[-1])
    principal = np.linalg.eigvalsh(ground)[model.lines.cells]
    excess = principal[..., -1] - model.lines.slopes[:, None] * principal[..., 0] - model.lines.limits
    overload = np.maximum(field.tension - model.bolts_at(places), -field.tension)

    normals = mesh.normals[:, None]
    first, second = (
        np.einsum("fpij,fj->fpi", values.reshape(*values.shape[:2], size, size), mesh.normals)
        for values in (on_facets(mesh, flat, STRESS_DEGREE, owner) for owner in (0, 1))
    )
    jump = first - second  # 0 on the fixed boundary
    applied = model.given @ FACET_PLACES[size].T + (field.pressures @ model.shares)[:, None]
    jump[model.loaded] = first[model.loaded] + applied[..., None] * normals[model.loaded]
    jump[model.mirrors] = (first - normals * (first * normals).sum(axis=2, keepdims=True))[model.mirrors]
    jump[model.far] = first[model.far]
    if model.pipes:
        loads, breach = check_pipes(mesh, model.pipes, field.moment, FACET_PLACES[size])
        jump[model.pipes.facets] -= loads
        overload = np.maximum(overload, breach)
    twist = field.stress - field.stress.swapaxes(2, 3)
    return float(
        max(
            *(np.abs(part).max() for part in (unbalanced, jump - carried, twist)),
            excess.max(),
            overload.max(),
        )
    )


def _lines_by_cell(model: LimitModel) -> Indices:
    """(line of the cell, cell). A cell with fewer lines repeats its last."""
    counts = np.bincount(model.lines.cells)
    within = np.minimum(np.arange(counts.max())[:, None], counts - 1)
    lines: Indices = np.argsort(model.lines.cells, kind="stable")[np.cumsum(counts) - counts + within]
    return lines


def _greatest_work(slopes: Array, limits: Array, opening: Array, closing: Array, level: float) -> Array:
    """The most that an admissible stress within `level` of rest does. The first axis runs over the lines.

    `opening` and `closing` are the sums of the positive and of the negative principal strain rates. The work
    is concave in the least principal stress, so it is greatest at an end, or where two lines meet.
    """
    apex = np.minimum((limits / np.maximum(1 - slopes, 1e-300)).min(axis=0), level)
    candidates = [apex, np.minimum(-level, apex)]
    for i, j in combinations(range(len(slopes)), 2):
        meeting = (limits[j] - limits[i]) / np.where(slopes[i] == slopes[j], 1.0, slopes[i] - slopes[j])
        candidates.append(np.minimum(meeting, apex))  # a true corner, however far it is
    works = [opening * (limits + slopes * least).min(axis=0) - closing * least for least in candidates]
    greatest: Array = np.max(works, axis=0)
    return greatest


def price(model: LimitModel) -> float:
    """A stress far from rest, at which any breach is priced."""
    return 4 * model.stress_level + float(np.abs(model.lines.limits).max())


def dissipation(
    model: LimitModel, cells: Indices, means: Array, gradient: Array
) -> tuple[Array, Array, Array]:
    """In a unit of volume of each of these cells: in the ground, in bolts, and the breach of the flow rule.

    `gradient` (cell, polynomial, axis, axis) has the coefficients of the velocity's gradient. `means`
    ([cell,] polynomial, coefficient) weights the strength's coefficients by each of those polynomials.
    """
    principal = np.linalg.eigvalsh(gradient + gradient.swapaxes(2, 3)) / 2
    opening, closing = np.maximum(principal, 0).sum(axis=2), np.maximum(-principal, 0).sum(axis=2)
    lines, level = _lines_by_cell(model)[:, cells], price(model)
    slopes, limits = model.lines.slopes[lines, None], (means @ model.lines.limits[lines, :, None])[..., 0]
    # Under friction the apex is a true corner, however far it is. Without, the volume must not change.
    has_apex = slopes.min(axis=0) < 1 - 1e-12
    apex = np.where(has_apex, (limits / np.maximum(1 - slopes, 1e-12)).min(axis=0), 0.0)
    rate = np.maximum(_greatest_work(slopes, limits, opening, closing, level), apex * (opening - closing))
    bolts = (means @ model.bolts_at(model.lattice)[cells, :, None])[..., 0] * np.maximum(
        gradient[..., -1, -1], 0
    )
    too_little = np.maximum(closing - slopes.max(axis=0) * opening, 0)
    breach = too_little + ~has_apex * np.maximum(opening - closing, 0)
    return rate.mean(axis=1), bolts.mean(axis=1), breach.mean(axis=1)


def flow_work(model: LimitModel, flow: VelocityField, bands: Indices | None = None) -> FlowWork:
    """The model's cells must have their true strength. The caller prices any jump on the facets `bands`."""
    mesh, size = model.mesh, model.mesh.dimension
    lattice = polynomials.lattice(DISSIPATION_DEGREE, size)
    values = _gradient(mesh, flow.velocity, flow.degree, lattice).reshape(len(mesh), -1, size**2)
    gradient = np.linalg.inv(polynomials.basis(DISSIPATION_DEGREE, lattice)) @ values
    means = polynomials.weighted_means(STRESS_DEGREE, DISSIPATION_DEGREE, size)
    rate, in_bolts, breach = dissipation(
        model, np.arange(len(mesh)), means, gradient.reshape(len(mesh), -1, size, size)
    )

    first, second = (on_facets(mesh, flow.velocity, flow.degree, owner) for owner in (0, 1))
    outward = (first * mesh.normals[:, None]).sum(axis=2)
    slip = np.linalg.norm(first - second * ~mesh.is_boundary[:, None, None], axis=2)
    slip[model.loaded], slip[model.mirrors] = 0.0, np.abs(outward[model.mirrors])
    if bands is not None:
        slip[bands] = 0.0
    passing = outward[model.loaded] * FACET_WEIGHTS[size] * mesh.areas[model.loaded, None]
    flux, *other_fluxes = model.shares @ passing.sum(axis=1)
    leak = float(mesh.areas @ slip.max(axis=1) + np.abs(other_fluxes).sum())
    moved = max(float(np.abs(passing).sum()), 1e-300)
    return FlowWork(
        (float(mesh.volumes @ breach) + leak) / moved,
        -float((passing * (model.given @ FACET_PLACES[size].T)).sum()) - leak * price(model),
        mesh.volumes * (rate + in_bolts),
        float(flux),
        mesh.volumes * in_bolts,
        moved,
    )
