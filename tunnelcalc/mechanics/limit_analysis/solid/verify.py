"""Checks of the returned fields that share nothing with the programs' matrices.

Each field is turned into its values at points, and differentiated by central differences. The principal
values come from LAPACK.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.solid.model import STRESS_DEGREE, SolidFlow, SolidModel, SolidStress
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra

# Gauss's rule on a square, collapsed onto a facet. It is exact to degree 6, and its places fix a cubic.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_U, _V = (grid.ravel() for grid in np.meshgrid((_NODES + 1) / 2, (_NODES + 1) / 2))
FACET_PLACES = np.vstack([np.column_stack([_U, (1 - _U) * _V, (1 - _U) * (1 - _V)]), np.eye(3)])
FACET_WEIGHTS = np.r_[(1 - _U) * np.outer(_WEIGHTS, _WEIGHTS).ravel() / 2, 0, 0, 0]
# The dissipation is summed over the strain rate's coefficients at this degree. Any degree errs on the high
# side, and a higher one by less.
DISSIPATION_DEGREE = 5
STENCIL = ((-2, 1 / 12), (-1, -2 / 3), (1, 2 / 3), (2, -1 / 12))  # a derivative, exact to degree 4


class SolidWork(NamedTuple):
    """A flow's own work balance."""

    residual: float  # the breach of the flow rule and of the boundary conditions, over the flow that passes
    work: float  # of the stress at rest on the tunnel, less the known loads
    dissipation: Array  # in each cell, with the weight that dilation lifts, and an allowance for the residual
    flux: float  # against the pressure
    bolts: Array  # the part of the dissipation that is in bolts

    @property
    def surplus(self) -> float:
        return self.work - float(self.dissipation.sum())


def _gradient(mesh: Tetrahedra, field: Array, degree: int, places: Array) -> Array:
    """(cell, place, component, axis), of a field (cell, coefficient, component)."""
    steps = (np.eye(4)[1:] - np.eye(4)[0])[:, None] / 4
    slopes = 4 * sum(weight * polynomials.basis(degree, places + n * steps) for n, weight in STENCIL)
    along_edges = np.einsum("epk,ckv->cepv", slopes, field, optimize=True)
    edges = mesh.corners[:, 1:] - mesh.corners[:, :1]
    gradient = np.linalg.solve(edges, along_edges.reshape(len(mesh), 3, -1))
    return np.moveaxis(gradient.reshape(along_edges.shape), 1, -1)


def _on_facets(mesh: Tetrahedra, field: Array, degree: int, owner: int) -> Array:
    """(facet, place, component): one owner's values."""
    cells = mesh.owners[:, owner]
    is_corner = mesh.facets[:, :, None] == mesh.cells[cells, None, :]
    ways, way = np.unique(is_corner.argmax(axis=2), axis=0, return_inverse=True)
    values: Array = polynomials.basis(degree, FACET_PLACES @ np.eye(4)[ways])[way.ravel()] @ field[cells]
    return values


def stress_residual(model: SolidModel, field: SolidStress) -> float:
    """The largest breach of equilibrium, tractions or yield, in the model's unit of stress."""
    mesh, places = model.mesh, polynomials.lattice(STRESS_DEGREE)
    if not all(np.isfinite(part).all() for part in field):
        return np.inf
    flat = field.stress.reshape(len(mesh), -1, 9)
    gradient = _gradient(mesh, flat, STRESS_DEGREE, np.eye(4)).reshape(len(mesh), 4, 3, 3, 3)
    unbalanced = np.einsum("cpijj->cpi", gradient) * mesh.widths[:, None, None]

    # Yield is convex, so the coefficients' breach is at least that of any point.
    ground = field.stress - field.tension[:, :, None, None] * np.diag([0.0, 0.0, 1.0])
    principal = np.linalg.eigvalsh(ground)[model.lines.cells]
    excess = principal[..., 2] - model.lines.slopes[:, None] * principal[..., 0] - model.lines.limits
    overload = np.maximum(field.tension - model.bolts_at(places), -field.tension)

    normals = mesh.normals[:, None]
    first, second = (
        np.einsum("fpij,fj->fpi", values.reshape(*values.shape[:2], 3, 3), mesh.normals)
        for values in (_on_facets(mesh, flat, STRESS_DEGREE, owner) for owner in (0, 1))
    )
    jump = first - second  # 0 on the fixed boundary
    applied = model.given @ FACET_PLACES.T + (field.pressures @ model.shares)[:, None]
    jump[model.loaded] = first[model.loaded] + applied[..., None] * normals[model.loaded]
    jump[model.mirrors] = np.cross(first[model.mirrors], normals[model.mirrors])
    jump[model.far] = first[model.far]
    twist = field.stress - field.stress.swapaxes(2, 3)
    return float(
        max(*(np.abs(part).max() for part in (unbalanced, jump, twist)), excess.max(), overload.max())
    )


def _lines_by_cell(model: SolidModel) -> Indices:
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
        candidates.append(np.clip(meeting, candidates[1], apex))
    works = [opening * (limits + slopes * least).min(axis=0) - closing * least for least in candidates]
    greatest: Array = np.max(works, axis=0)
    return greatest


def flow_work(model: SolidModel, flow: SolidFlow) -> SolidWork:
    """The model's cells must have their true strength. Any breach is priced at a stress far from rest."""
    mesh, level = model.mesh, 4 * model.stress_level
    lattice, places = polynomials.lattice(DISSIPATION_DEGREE), polynomials.centroids(DISSIPATION_DEGREE)
    values = _gradient(mesh, flow.velocity, flow.degree, lattice).reshape(len(mesh), -1, 9)
    gradient = np.linalg.inv(polynomials.basis(DISSIPATION_DEGREE, lattice)) @ values
    gradient = gradient.reshape(len(mesh), -1, 3, 3)
    principal = np.linalg.eigvalsh(gradient + gradient.swapaxes(2, 3)) / 2
    opening, closing = np.maximum(principal, 0).sum(axis=2), np.maximum(-principal, 0).sum(axis=2)

    lines = _lines_by_cell(model)
    slopes, limits = model.lines.slopes[lines, None], np.maximum(model.limits_at(places)[lines], -level)
    level += float(np.abs(limits).max())
    # Under friction the apex is a true corner, however far it is. Without, the volume must not change.
    has_apex = slopes.min(axis=0) < 1 - 1e-12
    apex = np.where(has_apex, (limits / np.maximum(1 - slopes, 1e-12)).min(axis=0), 0.0)
    rate = np.maximum(_greatest_work(slopes, limits, opening, closing, level), apex * (opening - closing))
    in_bolts = model.bolts_at(places) * np.maximum(gradient[..., 2, 2], 0)
    too_little = np.maximum(closing - slopes.max(axis=0) * opening, 0)
    breach = float(mesh.volumes @ (too_little + ~has_apex * np.maximum(opening - closing, 0)).mean(axis=1))

    first, second = (_on_facets(mesh, flow.velocity, flow.degree, owner) for owner in (0, 1))
    outward = (first * mesh.normals[:, None]).sum(axis=2)
    slip = np.linalg.norm(first - second * ~mesh.is_boundary[:, None, None], axis=2)
    slip[model.loaded], slip[model.mirrors] = 0.0, np.abs(outward[model.mirrors])
    passing = outward[model.loaded] * FACET_WEIGHTS * mesh.areas[model.loaded, None]
    flux, *other_fluxes = model.shares @ passing.sum(axis=1)
    leak = float(mesh.areas @ slip.max(axis=1) + np.abs(other_fluxes).sum())
    return SolidWork(
        (breach + leak) / max(float(np.abs(passing).sum()), 1e-300),
        -float((passing * (model.given @ FACET_PLACES.T)).sum()) - leak * level,
        mesh.volumes * (rate + in_bolts).mean(axis=1),
        float(flux),
        mesh.volumes * in_bolts.mean(axis=1),
    )
