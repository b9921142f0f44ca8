"""Making the mesh of the half plane follow the pipes, before it is swept. Places are z + i r."""

from collections.abc import Iterable

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Points
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra, signed_volumes

ON_LINE = 1e-10
MAX_MOVE = 0.35  # of its shortest edge: a point moves this far to meet the pipes, which saves a split
LEAST_SIZE = 0.4  # of each triangle's area or each cell's volume, that a change must leave


def _areas(corners: Points) -> Array:
    return ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag


class _HalfPlane:
    def __init__(self, points: Points, triangles: Indices, start: complex, tip: complex) -> None:
        self.points, self.triangles, self.start, self.tip = points.copy(), triangles, start, tip
        self.added: list[tuple[int, int, int]] = []  # each new point, and the ends of the edge that it split

    def edges(self) -> tuple[Indices, Indices]:
        """Each edge's ends, and the number of its triangles."""
        pairs = np.sort(self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
        return np.unique(pairs, axis=0, return_counts=True)

    def along(self, places: Points) -> Points:
        """The real part runs from 0 at the pipes' start to 1 at their tip."""
        return (places - self.start) / (self.tip - self.start)

    def _moves(self, point: int, place: complex, may_slide: bool) -> bool:
        edges, counts = self.edges()
        if point in edges[counts == 1] and not may_slide:
            return False
        neighbours = edges[(edges == point).any(axis=1)]
        if abs(place - self.points[point]) > MAX_MOVE * np.abs(np.diff(self.points[neighbours])).min():
            return False
        moved, star = self.points.copy(), self.triangles[(self.triangles == point).any(axis=1)]
        moved[point] = place
        if (_areas(moved[star]) / _areas(self.points[star])).min() < LEAST_SIZE:
            return False
        self.points = moved
        return True

    def put(self, edge: Indices, place: complex, sliding: tuple[int, ...] = ()) -> None:
        """A point at this place on an edge. Of the points on the boundary, only those `sliding` may move."""
        distances = np.abs(self.points[edge] - place)
        nearer = int(edge[distances.argmin()])
        if distances.min() < ON_LINE:
            return
        if self._moves(nearer, place, nearer in sliding):
            return
        self.added.append((len(self.points), nearer, int(edge.sum()) - nearer))
        has_edge = np.isin(self.triangles, edge).sum(axis=1) == 2
        halves = [
            np.where(self.triangles[has_edge] == end, len(self.points), self.triangles[has_edge])
            for end in edge
        ]
        self.points, self.triangles = (
            np.r_[self.points, place],
            np.vstack([self.triangles[~has_edge], *halves]),
        )

    def edge_through(self, place: complex) -> Indices | None:
        edges = self.edges()[0]
        first, second = self.points[edges.T]
        share = (place - first) / (second - first)
        found = edges[(np.abs(share.imag) < ON_LINE) & (np.abs(share.real - 0.5) < 0.5 + ON_LINE)]
        return found[0] if len(found) else None

    def next_crossing(self) -> tuple[Indices, complex] | None:
        """The first edge that the pipes' line crosses, and where."""
        edges = self.edges()[0]
        ends = self.along(self.points[edges])
        is_crossed = (ends.imag.min(axis=1) < -ON_LINE) & (ends.imag.max(axis=1) > ON_LINE)
        first, second = ends[is_crossed].T
        reach = (first + (second - first) * first.imag / (first - second).imag).real
        if not (reach > ON_LINE).any():
            return None
        own = np.where(reach > ON_LINE, reach, np.inf).argmin()
        return edges[is_crossed][own], self.start + reach[own] * (self.tip - self.start)


def following_pipes(
    points: Points, triangles: Indices, line: tuple[complex, complex], span: float
) -> tuple[Points, Indices, Indices]:
    """With edges along a line from the tunnel's wall, and a point at each of its ends.

    Also each new point, with the nearer and the further end of the edge that it split.
    """
    plane = _HalfPlane(points, triangles, *line)
    on_wall = np.flatnonzero((points.imag == 1) & (points.real < 0))
    is_corner = np.isclose(points.real[on_wall], -span) | (
        points.real[on_wall] == points.real[on_wall].min(initial=0)
    )
    if (edge := plane.edge_through(plane.start)) is not None:
        plane.put(edge, plane.start, tuple(on_wall[~is_corner]))
    while (crossing := plane.next_crossing()) and plane.along(np.array(crossing[1])).real < 1:
        plane.put(*crossing)
    if plane.edge_through(plane.tip) is None and crossing:
        plane.put(*crossing)
    if (edge := plane.edge_through(plane.tip)) is not None:
        plane.put(edge, plane.tip)
    # A prism's diagonals follow the numbers of its points. A new point can be merged into its nearer end
    # again only if their numbers are neighbours.
    order = list(range(len(points)))
    for new, nearer, _ in plane.added:
        order.insert(order.index(nearer) + 1, new)
    numbers = np.argsort(order)
    return plane.points[order], numbers[plane.triangles], numbers[np.array(plane.added, dtype=np.intp)]


def merged(mesh: Tetrahedra, spare: Iterable[Array]) -> Tetrahedra:
    """Without these points, where no cell is crushed. Each comes with the places into which it may merge."""
    cells = mesh.cells
    for places in spare:
        point, *ends = np.abs(mesh.points[:, None] - places).sum(axis=2).argmin(axis=0)
        for end in ends:
            has_point = (cells == point).any(axis=1)
            star = cells[has_point & (cells != end).all(axis=1)]
            changed = np.where(star == point, end, star)
            shares = signed_volumes(mesh.points[changed]) / signed_volumes(mesh.points[star])
            if len(star) < has_point.sum() and shares.min(initial=1.0) > LEAST_SIZE:
                cells = np.vstack([cells[~has_point], changed])
                break
    return Tetrahedra(mesh.points, cells).keeping(np.ones(len(cells), dtype=bool))
