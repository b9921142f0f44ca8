"""A conforming mesh of tetrahedra, and its refinement by splitting edges.

x runs across the tunnel, y up from the crown, and z along the axis, from the face into the ground.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Mask
from tunnelcalc.mechanics.limit_analysis import polynomials

ON = 1e-9  # heights; a point this near to a boundary lies on it
EDGE_ENDS = np.array(list(combinations(range(4), 2)))
SIDE_CORNERS = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])  # opposite each corner


def signed_volumes(corners: Array) -> Array:
    volumes: Array = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6
    return volumes


@dataclass(frozen=True, eq=False)
class Tetrahedra:
    """A facet is a triangle between two cells, or on the boundary. "Face" is kept for the tunnel's."""

    points: Array  # (point, x | y | z)
    cells: Indices  # (cell, corner)

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def corners(self) -> Array:
        return self.points[self.cells]

    @cached_property
    def volumes(self) -> Array:
        return np.abs(signed_volumes(self.corners))

    @cached_property
    def gradients(self) -> Array:
        """(cell, corner, axis): of the barycentric coordinates."""
        last = np.linalg.inv(self.corners[:, 1:] - self.corners[:, :1]).swapaxes(1, 2)
        return np.concatenate([-last.sum(axis=1, keepdims=True), last], axis=1)

    @cached_property
    def widths(self) -> Array:
        """Each cell's least height."""
        widths: Array = 1 / np.linalg.norm(self.gradients, axis=2).max(axis=1)
        return widths

    def _numbered(self, local: Indices) -> tuple[Indices, Indices]:
        """The distinct sets of points among these sets of corners, and each cell's numbers for its own."""
        sets = np.sort(self.cells[:, local], axis=-1).reshape(-1, local.shape[1])
        order = np.lexsort(sets.T[::-1])
        is_new = np.r_[True, np.diff(sets[order], axis=0).any(axis=1)]
        numbers = np.empty(len(sets), dtype=np.intp)
        numbers[order] = np.cumsum(is_new) - 1
        return sets[order[is_new]], numbers.reshape(len(self), -1)

    def nodes(self, degree: int) -> tuple[Indices, Indices]:
        """The places of the coefficients: (node, factor) of points, and (cell, coefficient) of nodes."""
        return self._numbered(polynomials.factors(degree))

    @cached_property
    def _edges(self) -> tuple[Indices, Indices]:
        return self._numbered(EDGE_ENDS)

    @property
    def edges(self) -> Indices:
        """(edge, end), in rising order."""
        return self._edges[0]

    @property
    def cell_edges(self) -> Indices:
        return self._edges[1]

    @cached_property
    def lengths(self) -> Array:
        lengths: Array = np.linalg.norm(np.diff(self.points[self.edges], axis=1)[:, 0], axis=1)
        return lengths

    @cached_property
    def _facets(self) -> tuple[Indices, Indices]:
        facets, numbers = self._numbered(SIDE_CORNERS)
        order, counts = np.argsort(numbers.ravel(), kind="stable"), np.bincount(numbers.ravel())
        last = np.cumsum(counts) - 1
        return facets, order[np.column_stack([last - counts + 1, last])]

    @property
    def facets(self) -> Indices:
        """(facet, corner), in rising order."""
        return self._facets[0]

    @cached_property
    def owners(self) -> Indices:
        """(facet, 2): the cells on its two sides. On the boundary they are the same."""
        return self._facets[1] // 4

    @cached_property
    def owner_sides(self) -> Indices:
        """(facet, 2): the corner of each owner that is opposite it."""
        return self._facets[1] % 4

    @cached_property
    def is_boundary(self) -> Mask:
        is_boundary: Mask = self.owners[:, 0] == self.owners[:, 1]
        return is_boundary

    @cached_property
    def _area_vectors(self) -> Array:
        cells = self.owners[:, 0]
        return -3 * self.volumes[cells, None] * self.gradients[cells, self.owner_sides[:, 0]]

    @cached_property
    def areas(self) -> Array:
        areas: Array = np.linalg.norm(self._area_vectors, axis=1)
        return areas

    @cached_property
    def normals(self) -> Array:
        """Out of each facet's first owner."""
        return self._area_vectors / self.areas[:, None]

    def barycentric(self, cells: Indices, places: Array) -> Array:
        """(cell, place, corner): the coordinates of places (cell, place, axis) in these cells."""
        offsets = places - self.corners[cells, :1]
        coordinates: Array = offsets @ self.gradients[cells].swapaxes(1, 2) + np.eye(4)[0]
        return coordinates

    def keeping(self, is_kept: Mask) -> "Tetrahedra":
        used, cells = np.unique(self.cells[is_kept], return_inverse=True)
        return Tetrahedra(self.points[used], cells.reshape(-1, 4))

    def split(self, edges: Indices, places: Array) -> tuple["Tetrahedra", Indices]:
        """The mesh with a new point on each of these edges, and each new cell's parent.

        Every cell splits its edges in the order given, so neighbours divide their common facet alike.
        """
        cells, parents, count = self.cells, np.arange(len(self)), len(self.points) + len(edges)
        keys = np.r_[self.edges[edges] @ [count, 1], count**2]
        by_key = np.argsort(keys)
        while True:
            own = np.sort(cells[:, EDGE_ENDS], axis=-1) @ [count, 1]
            found = by_key[np.searchsorted(keys[by_key], own)]
            ranks = np.where(keys[found] == own, found, len(edges))
            cut = np.flatnonzero(ranks.min(axis=1) < len(edges))
            if not len(cut):
                return Tetrahedra(np.vstack([self.points, places]), cells), parents
            ends, new = EDGE_ENDS[ranks[cut].argmin(axis=1)], len(self.points) + ranks[cut].min(axis=1)
            twins = len(cells) + np.arange(len(cut))
            cells, parents = np.vstack([cells, cells[cut]]), np.r_[parents, parents[cut]]
            cells[cut, ends[:, 0]], cells[twins, ends[:, 1]] = new, new


def swept(triangles: Indices, numbers: Indices, points: Array) -> Tetrahedra:
    """The prisms between copies of a triangle mesh, as three tetrahedra each.

    `numbers` is (pair of neighbouring copies, which of the two, vertex) of `points`. Copies may share a
    point.
    """
    a, b, c = np.sort(triangles, axis=1).T
    near, far = numbers[:, 0], numbers[:, 1]
    thirds = [
        (near[:, a], near[:, b], near[:, c], far[:, c]),
        (near[:, a], near[:, b], far[:, b], far[:, c]),
        (near[:, a], far[:, a], far[:, b], far[:, c]),
    ]
    cells = np.concatenate([np.stack(third, axis=-1).reshape(-1, 4) for third in thirds])
    return Tetrahedra(points, cells).keeping(np.diff(np.sort(cells, axis=1), axis=1).min(axis=1) > 0)
