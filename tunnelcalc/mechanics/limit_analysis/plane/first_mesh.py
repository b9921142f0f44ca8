"""A first mesh: fans at the singular corners, triangles that grow with distance, and edges on given lines."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay, QhullError

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Array, Mask, Points
from tunnelcalc.mechanics.mesh import Mesh

Segment = tuple[complex, complex]
RAYS = 24  # to a full turn of a fan
INNER_FAN = 0.15  # of a fan's radius
# These keep the triangles well shaped. They were found by trial, and no bound rests on them.
OVERSIZE = 1.4  # a piece or a cell is halved when it is this much larger than wanted: about sqrt(2)
FAN_REACH = 0.42  # of the distance to the next fan, so that two never touch
CROWDED = 1.3  # a piece shorter than this many times the radii of its fans gets no points on their rims
FAN_CLEARANCE, LINE_CLEARANCE = 1.35, 0.45  # of a free point: from a fan in radii, and from a line in sizes


class MeshPlan(NamedTuple):
    lines: Sequence[Segment]  # the boundary, and each line that edges must follow
    fans: Sequence[complex]
    size: Callable[[Points], Array]  # of the triangles wanted at each point
    is_ground: Callable[[Points], Mask]


def distance_to(points: Points, start: complex, end: complex) -> Array:
    along = np.clip(((points - start) / (end - start)).real, 0, 1) if end != start else 0.0
    return np.abs(points - start - along * (end - start))


def _meetings(lines: Sequence[Segment]) -> Iterator[complex]:
    """Where two lines cross between their ends."""
    for (a, b), (c, d) in combinations(lines, 2):
        if turn := ((b - a).conjugate() * (d - c)).imag:
            first, second = (((c - a).conjugate() * side).imag / turn for side in (d - c, b - a))
            if 1e-12 < first < 1 - 1e-12 and 1e-12 < second < 1 - 1e-12:
                point = a + first * (b - a)
                # On a level line the height is exact, so that the point lies on it.
                level = next((p.imag for p, q in ((a, b), (c, d)) if p.imag == q.imag), point.imag)
                yield complex(point.real, level)


def _line_points(plan: MeshPlan, nodes: Points, radii: Array) -> Points:
    """Each line is divided at the nodes on it and at the rims of the fans, then halved down to size."""
    found = [nodes]
    for start, end in plan.lines:
        direction = (end - start) / abs(end - start)
        stops = nodes[distance_to(nodes, start, end) < 1e-11]
        for a, b in pairwise(stops[np.argsort(((stops - start) / direction).real)]):
            first, last = (radii[np.isin(plan.fans, end)].sum() for end in (a, b))
            if abs(b - a) < CROWDED * (first + last):
                if first and last:
                    found.append(np.array([(a + b) / 2]))
                continue
            low, high = np.array([a + first * direction]), np.array([b - last * direction])
            if first:
                found.append(low)
            if last:
                found.append(high)
            while len(low):
                middle = (low + high) / 2
                long = np.abs(high - low) > OVERSIZE * plan.size(middle)
                found.append(middle[long])
                low, high = np.r_[low[long], middle[long]], np.r_[middle[long], high[long]]
    return np.concatenate(found)


def _background(plan: MeshPlan, reach: float) -> Points:
    """The centres of a quadtree's cells."""
    cells, side, found = np.array([0j]), 2.0 ** math.ceil(math.log2(2 * reach)), []
    while len(cells):
        large = side > OVERSIZE * plan.size(cells)
        found.append(cells[~large])
        side /= 2
        cells = (cells[large, None] + side / 2 * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])).ravel()
    return np.concatenate(found)


def first_mesh(plan: MeshPlan) -> Mesh:
    ends = np.array([*(end for line in plan.lines for end in line), *plan.fans, *_meetings(plan.lines)])
    nodes = ends[np.sort(np.unique(np.round(ends, 10), return_index=True)[1])]
    fans, reach = np.array(plan.fans, dtype=complex), float(np.abs(nodes).max())
    radii = plan.size(fans)
    for index, fan in enumerate(fans):
        others = np.abs(fans[fans != fan] - fan)
        radii[index] = min(radii[index], FAN_REACH * others.min(initial=np.inf))

    rims = (fans[:, None] + radii[:, None] * np.exp(2j * math.pi * np.arange(RAYS) / RAYS)).ravel()
    free = _background(plan, reach)
    free = free[(np.abs(free[:, None] - fans) > FAN_CLEARANCE * radii).all(axis=1)]
    clearance = np.r_[np.repeat(radii, RAYS) * 2 / RAYS, LINE_CLEARANCE * plan.size(free)]
    free = np.r_[rims, free]
    is_clear = np.all([distance_to(free, *line) > clearance for line in plan.lines], axis=0)
    # The far corners keep the boundary off the hull, where points in a row would give flat triangles.
    frame = 2 * reach * np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])
    points = np.r_[_line_points(plan, nodes, radii), free[is_clear & plan.is_ground(free)], frame]
    try:
        triangles = Delaunay(np.column_stack([points.real, points.imag])).simplices.astype(np.intp)
    except QhullError:
        raise SolverError("the ground could not be meshed") from None
    mesh = Mesh(points, triangles)
    for line in plan.lines:
        mesh = mesh.cut(*line)
    if any(abs(mesh.lengths[mesh.edges_on(a, b)].sum() - abs(b - a)) > 1e-8 * reach for a, b in plan.lines):
        raise SolverError("the mesh does not follow the boundaries; the case's lengths differ too widely")
    mesh = mesh.subset(plan.is_ground(mesh.corners.mean(axis=1)))
    if mesh.areas.min() <= 0:
        raise SolverError("the mesh has a flat triangle; the case's lengths differ too widely")
    return mesh


def split_fans(mesh: Mesh, centres: Sequence[complex]) -> Mesh:
    """With a smaller fan within each, where the stresses must follow a steep rise of the pore pressure."""
    for centre in dict.fromkeys(centres):
        (rays,) = np.nonzero((mesh.points[mesh.edges] == centre).any(axis=1))
        rims = mesh.points[mesh.edges[rays]].sum(axis=1) - centre
        mesh = mesh.split(rays, centre + INNER_FAN * (rims - centre), mesh.lengths)
    return mesh
