"""A solution as one value to a cell, on the whole section and in m and kPa, for figures and files."""

from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, stress_at
from tunnelcalc.mechanics.limit_analysis.interior.yielding import AXIAL
from tunnelcalc.mechanics.limit_analysis.model import LimitModel, StressField
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.refinement import cell_shear
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import EDGE_ENDS, ON, Tetrahedra
from tunnelcalc.mechanics.limit_analysis.solves import Solved

PEAK_SHARE = 0.8  # of the shearing is done at rates under the one that is called 1
MIRROR = np.array([-1.0, 1.0, 1.0])


class CellValues(NamedTuple):
    mesh: Tetrahedra
    shear_rate: Array  # of the plastic flow, relative
    stress: Array | None  # (cell, row, column): total, with compression positive
    strength_used: Array | None  # 1 at yield: the Mohr circle's radius over the greatest at its centre
    pore_pressure: Array | None = None  # where water flows

    def section(self, axis: int, at: float) -> tuple[list[Array], Indices]:
        """The polygons (corner, axis) in which a plane cuts the cells, and those cells."""
        offsets = self.mesh.corners[:, :, axis] - at
        cut = np.flatnonzero((offsets.min(axis=1) < 0) & (offsets.max(axis=1) >= 0))
        polygons = []
        for corners, own in zip(self.mesh.corners[cut], offsets[cut], strict=True):
            a, b = EDGE_ENDS[(own[EDGE_ENDS] < 0).sum(axis=1) == 1].T
            points = corners[a] + (corners[b] - corners[a]) * (own[a] / (own[a] - own[b]))[:, None]
            arms = np.delete(points - points.mean(axis=0), axis, axis=1)
            polygons.append(points[np.argsort(np.arctan2(*arms.T))])
        return polygons, cut


def _relative_rate(mesh: Tetrahedra, strain: Array) -> Array:
    shear = cell_shear(mesh, strain)
    rate = shear / mesh.volumes
    order = np.argsort(rate)
    peak = rate[order[np.searchsorted(np.cumsum(shear[order]), PEAK_SHARE * shear.sum())]]
    relative: Array = rate / max(peak, 1e-300)
    return relative


def _strength_used(model: LimitModel, field: StressField) -> Array:
    ground = field.stress.mean(axis=1) - field.tension.mean(axis=1)[:, None, None] * np.diag([0.0, 0.0, 1.0])
    least, _, greatest = np.linalg.eigvalsh(ground)[model.lines.cells].T
    limits, slopes = model.lines.limits.mean(axis=1), model.lines.slopes
    strength = (limits - (1 - slopes) * (greatest + least) / 2) / (1 + slopes)
    used = np.zeros(len(ground))
    np.maximum.at(used, model.lines.cells, (greatest - least) / 2 / np.maximum(strength, 1e-300))
    return np.minimum(used, 1.0)


def _both_halves(half: CellValues) -> CellValues:
    points, cells = half.mesh.points, half.mesh.cells
    twins = np.arange(len(points)) + len(points) * (np.abs(points[:, 0]) > ON)
    mesh = Tetrahedra(np.vstack([points, points * MIRROR]), np.vstack([cells, twins[cells]]))
    stress = None if half.stress is None else np.vstack([half.stress, half.stress * np.outer(MIRROR, MIRROR)])
    used = None if half.strength_used is None else np.tile(half.strength_used, 2)
    return CellValues(mesh.keeping(np.ones(len(mesh), dtype=bool)), np.tile(half.shear_rate, 2), stress, used)


def cell_values(heading: SolidHeading, solved: Solved) -> CellValues:
    """Means over each cell. With no stress field, there is only the flow."""
    assert solved.strain is not None
    mesh, stress, used = solved.model.mesh, None, None
    if solved.stress:
        rest = stress_at(heading.total, mesh.corners[:, :, 1].mean(axis=1) * heading.height)
        stress = rest[:, None, None] * np.eye(3) - solved.stress.stress.mean(axis=1) * heading.scale
        used = _strength_used(solved.model, solved.stress)
    in_metres = Tetrahedra(mesh.points * heading.height, mesh.cells)
    values = CellValues(in_metres, _relative_rate(mesh, solved.strain), stress, used)
    if heading.outline.is_symmetric:
        values = _both_halves(values)
    if heading.water:
        values = values._replace(
            pore_pressure=heading.water.pore_pressure(*values.mesh.corners.mean(axis=1).T)
        )
    return values


def bolt_work(solved: Solved) -> tuple[Array, Array]:
    """For a stress field: each cell's z [heights], and the work of its bolts on the plastic flow."""
    assert solved.stress is not None and solved.strain is not None
    stretch = solved.strain[:, AXIAL].reshape(solved.stress.tension.shape)
    return solved.model.mesh.corners[:, :, 2].mean(axis=1), (solved.stress.tension * stretch).sum(axis=1)
