"""Making a mesh follow the bolted core: the section, carried on ahead of the face. Lengths are in heights."""

from collections.abc import Callable, Sequence

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Mask
from tunnelcalc.mechanics.limit_analysis.solid.levels import LEAST_VOLUME
from tunnelcalc.mechanics.limit_analysis.solid.outline import Outline
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import ON, Tetrahedra, signed_volumes

NEAR_PLANE = 0.06  # a point this near to a plane across the core is moved onto it, which saves a sliver
NEAR_WALL = 0.15  # the same for the core's wall, as a share of the distance from the axis


def _gauge(outline: Outline, points: Array) -> Array:
    return outline.gauge(points[..., 0] + 1j * points[..., 1])


def is_in_core(outline: Outline, length: float, points: Array) -> Mask:
    """For points (..., axis), with those on its surface."""
    z = points[..., 2]
    is_in: Mask = (_gauge(outline, points) < 1 + ON) & (z > -ON) & (z < length + ON)
    return is_in


def _moved(mesh: Tetrahedra, targets: Array, is_wanted: Mask) -> Tetrahedra:
    """With these points at their targets, but for those whose cells would be crushed."""
    before = signed_volumes(mesh.corners)
    while True:
        moved = Tetrahedra(np.where(is_wanted[:, None], targets, mesh.points), mesh.cells)
        crushed = mesh.cells[signed_volumes(moved.corners) / before < LEAST_VOLUME]
        if not len(crushed):
            return moved
        is_wanted = is_wanted & ~np.isin(np.arange(len(targets)), crushed)


def _cut(mesh: Tetrahedra, offsets: Array, is_cut: Mask) -> Tetrahedra:
    """The cells `is_cut`, split where a linear function with these values at the points is 0."""
    edges = np.unique(mesh.cell_edges[is_cut])
    ends = offsets[mesh.edges[edges]]
    edges = edges[(ends.min(axis=1) < -ON) & (ends.max(axis=1) > ON)]
    edges = edges[np.argsort(-mesh.lengths[edges].round(9), kind="stable")]
    (start, end), (first, second) = mesh.points[mesh.edges[edges].T], offsets[mesh.edges[edges].T]
    return mesh.split(edges, start + (end - start) * (first / (first - second))[:, None])[0]


def following_core(
    mesh: Tetrahedra, outline: Outline, planes: Sequence[float], is_pinned: Callable[[Array], Mask]
) -> Tetrahedra:
    """`mesh` is as swept, with each cell in one sector.

    `planes` are the z of the kinks and of the bolts' ends. `is_pinned` tells which points must not move.
    """
    gauge, centre = _gauge(outline, mesh.points), np.array([outline.centre.real, outline.centre.imag])
    targets = mesh.points.copy()
    targets[:, :2] = centre + (targets[:, :2] - centre) / np.maximum(gauge, ON)[:, None]
    is_free = (mesh.points[:, 2] > ON) & ~is_pinned(mesh.points)
    mesh = _moved(mesh, targets, is_free & (np.abs(gauge - 1) < NEAR_WALL))
    mesh = _cut(mesh, _gauge(outline, mesh.points) - 1, mesh.corners[:, :, 2].min(axis=1) < max(planes) - ON)
    for z in sorted(planes, reverse=True):
        is_inside, along = is_in_core(outline, np.inf, mesh.points), mesh.points[:, 2]
        is_free = (np.abs(along[:, None] - [0.0, *planes]).min(axis=1) > ON) & ~is_pinned(mesh.points)
        targets = np.column_stack([mesh.points[:, :2], np.full(len(along), z)])
        mesh = _moved(mesh, targets, is_inside & is_free & (np.abs(along - z) < NEAR_PLANE))
        mesh = _cut(mesh, mesh.points[:, 2] - z, is_inside[mesh.cells].min(axis=1))
    return mesh
