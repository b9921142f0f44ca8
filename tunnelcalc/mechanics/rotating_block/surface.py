"""The rotating block as a closed surface of triangles: x across the tunnel, z into the ground, y up."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from tunnelcalc.mechanics.arrays import Array, Indices, Mask, Points
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.mechanics.polygon import distances, is_inside
from tunnelcalc.mechanics.rotating_block.block import HornSite, Stage, turn_block
from tunnelcalc.mechanics.rotating_block.face_mesh import FaceMesh, mesh_face
from tunnelcalc.mechanics.rotating_block.search import Horn

THINNEST = 1e-4  # rad; keeps the two sheets of the surface apart where the block thins out
OUTCROP_FINENESS = 5  # smooth to the eye
SAME_NODE = 2e-4  # of the face's size; strips share their rows of nodes, which are merged
LEAST_TURN, LEAST_AREA = 1e-6, 1e-9  # rad, and of the largest triangle: less is no part of the block
SLICE_CLEARANCE = 10  # an edge is not sliced within this part of a step from its end, which leaves a sliver


class Surface(NamedTuple):
    """The triangles run anticlockwise seen from outside. The first half of them lie in the face."""

    points: Array  # (n, x z y)
    triangles: Indices

    @property
    def volume(self) -> float:
        return float(np.linalg.det(self.points[self.triangles]).sum() / 6)


def _stages(site: HornSite, horn: Horn, fineness: int) -> tuple[FaceMesh, list[Stage]]:
    site = replace(site, low=horn.low)
    mesh = mesh_face(site.outline, horn.low, horn.high, [s.top for s in site.strata], fineness, mirror=False)
    return mesh, turn_block(site, mesh, horn.axis)[1]


def outcrop(site: HornSite, horn: Horn) -> tuple[Array, Array, Indices, Array] | None:
    """Triangles on the surface, as x, z and corners, and a value that is positive within the outcrop."""
    mesh, stages = _stages(site, horn, OUTCROP_FINENESS)
    last, cover = stages[-1], site.overburden.cover
    nodes = len(last.entry)
    radius, reserve = horn.axis.radius(mesh.y[:nodes]), last.front - last.tangent * last.leave
    triangles = mesh.triangles[:, (mesh.triangles < nodes).all(axis=0)].T
    triangles = triangles[(radius > cover - horn.axis.above)[triangles].all(axis=1)]
    if last.top < cover or not (reserve[triangles] > 0).any():
        return None
    return mesh.x[:nodes], radius * np.sin(last.leave) - horn.axis.behind, triangles, reserve


def _turns(site: HornSite, horn: Horn, fineness: int) -> tuple[Points, Array]:
    """Points of the face, and the angle through which each one's streamline stays in the block."""
    mesh, stages = _stages(site, horn, fineness)
    start = horn.axis.angle(mesh.y)
    end, goes_on = start.copy(), np.ones(len(start), dtype=bool)
    for stage in stages:
        nodes, front = len(stage.entry), stage.front / stage.tangent
        end[:nodes] = np.where(goes_on[:nodes], np.clip(front, stage.entry, stage.leave), end[:nodes])
        goes_on[:nodes] &= front >= stage.leave - 1e-12
    points = mesh.x + 1j * mesh.y
    cell = SAME_NODE * min(np.ptp(mesh.x), np.ptp(mesh.y))
    _, distinct = np.unique(np.round(points / cell), return_index=True)
    return points[distinct], (end - start)[distinct]


def overbreak(site: HornSite, horn: Horn) -> float:
    """How far [m] the block reaches outside the section, seen along the tunnel."""
    points, turns = _turns(site, horn, OUTCROP_FINENESS)
    axis, corners = horn.axis, site.corners
    ends = points.real + 1j * (
        axis.above - axis.radius(points.imag) * np.cos(axis.angle(points.imag) + turns)
    )
    gaps = distances(ends[~is_inside(ends, corners)], corners)
    return float(max(gaps.max(initial=0.0), horn.height))


def _split(mesh: Mesh, turns: Array, edges: Indices, shares: Array) -> tuple[Mesh, Array]:
    (a, b), (first, second) = mesh.points[mesh.edges[edges]].T, turns[mesh.edges[edges]].T
    added = first + shares * (second - first)
    return mesh.split(edges, a + shares * (b - a), mesh.lengths), np.r_[turns, added]


def _on_rim(mesh: Mesh) -> Mask:
    return np.isin(np.arange(len(mesh.points)), mesh.edges[mesh.is_boundary])


def block_surface(site: HornSite, horn: Horn, fineness: int, step: float = 0.06) -> Surface:
    """The slip surface is the graph of each streamline's turn over the face, sliced every `step` [rad]."""
    points, turns = _turns(site, horn, fineness)
    unit = np.column_stack([points.real / np.ptp(points.real), points.imag / np.ptp(points.imag)])
    mesh = Mesh(points, Delaunay(unit).simplices.astype(np.intp))
    moves = (turns[mesh.triangles] > LEAST_TURN).any(axis=1) & (mesh.areas > LEAST_AREA * mesh.areas.max())
    mesh = Mesh(points, mesh.triangles[moves & is_inside(mesh.corners.mean(axis=1), site.corners)])
    # An inner edge between two points of the rim would belong to both sheets.
    (chords,) = np.nonzero(_on_rim(mesh)[mesh.edges].all(axis=1) & ~mesh.is_boundary)
    mesh, turns = _split(mesh, turns, chords, np.full(len(chords), 0.5))
    turns[_on_rim(mesh)] = 0
    for level in np.arange(step, turns.max(), step):
        first, second = turns[mesh.edges].T - level
        is_clear = np.minimum(np.abs(first), np.abs(second)) > step / SLICE_CLEARANCE
        (edges,) = np.nonzero((first * second < 0) & is_clear)
        mesh, turns = _split(mesh, turns, edges, first[edges] / (first - second)[edges])

    x, y, axis, rim = mesh.points.real, mesh.points.imag, horn.axis, _on_rim(mesh)
    angle, radius = np.minimum(axis.angle(y) + np.maximum(turns, THINNEST), math.pi), axis.radius(y)
    top = np.minimum(axis.above - radius * np.cos(angle), site.overburden.cover)
    sheets = [[x, np.zeros(len(x)), y], [x, radius * np.sin(angle) - axis.behind, top]]
    behind = np.arange(len(x)) + np.where(rim, 0, len(x))  # the sheets share their rim
    return Surface(np.hstack(sheets).T, np.vstack([mesh.triangles, behind[mesh.triangles[:, ::-1]]]))
