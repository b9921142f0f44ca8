"""A conforming mesh of triangles or of tetrahedra, and its refinement by splitting edges."""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations, combinations_with_replacement
from math import factorial

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Mask


@cache
def edge_ends(dimension: int) -> Indices:
    """(edge of a cell, end): its corners."""
    return np.array(list(combinations(range(dimension + 1), 2)))


@cache
def side_corners(dimension: int) -> Indices:
    """(side, corner): the side opposite each corner."""
    return np.array(list(combinations(range(dimension + 1), dimension))[::-1])


def signed_volumes(corners: Array) -> Array:
    volumes: Array = np.linalg.det(corners[:, 1:] - corners[:, :1]) / factorial(corners.shape[2])
    return volumes


@dataclass(frozen=True, eq=False)
class Simplices:
    """A facet lies between two cells, or on the boundary. "Face" is kept for the tunnel's.

    In the plane a facet is an edge, and has the same number. Its area is then a length.
    """

    points: Array  # (point, axis)
    cells: Indices  # (cell, corner)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def dimension(self) -> int:
        return int(self.points.shape[1])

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
        return self._numbered(
            np.array(list(combinations_with_replacement(range(self.dimension + 1), degree)))
        )

    @cached_property
    def _edges(self) -> tuple[Indices, Indices]:
        return self._numbered(edge_ends(self.dimension))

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
        facets, numbers = self._numbered(side_corners(self.dimension))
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
        return self._facets[1] // (self.dimension + 1)

    @cached_property
    def owner_sides(self) -> Indices:
        """(facet, 2): the corner of each owner that is opposite it."""
        return self._facets[1] % (self.dimension + 1)

    @cached_property
    def is_boundary(self) -> Mask:
        is_boundary: Mask = self.owners[:, 0] == self.owners[:, 1]
        return is_boundary

    @cached_property
    def _area_vectors(self) -> Array:
        cells = self.owners[:, 0]
        return -self.dimension * self.volumes[cells, None] * self.gradients[cells, self.owner_sides[:, 0]]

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
        coordinates: Array = offsets @ self.gradients[cells].swapaxes(1, 2) + np.eye(self.dimension + 1)[0]
        return coordinates

    def keeping(self, is_kept: Mask) -> "Simplices":
        used, cells = np.unique(self.cells[is_kept], return_inverse=True)
        return Simplices(self.points[used], cells.reshape(-1, self.dimension + 1))

    def split(
        self, edges: Indices, places: Array, order: Indices | None = None
    ) -> tuple["Simplices", Indices]:
        """The mesh with a new point on each of these edges, and each new cell's parent.

        Every cell splits its edges in the same order, so neighbours divide their common facet alike. That is
        the order given, unless `order` sorts them.
        """
        cells, parents, count = self.cells, np.arange(len(self)), len(self.points) + len(edges)
        order = np.arange(len(edges)) if order is None else order
        keys = np.r_[self.edges[edges[order]] @ [count, 1], count**2]
        by_key, local = np.argsort(keys), edge_ends(self.dimension)
        while True:
            own = np.sort(cells[:, local], axis=-1) @ [count, 1]
            found = by_key[np.searchsorted(keys[by_key], own)]
            ranks = np.where(keys[found] == own, found, len(edges))
            cut = np.flatnonzero(ranks.min(axis=1) < len(edges))
            if not len(cut):
                return Simplices(np.vstack([self.points, places]), cells), parents
            ends, new = local[ranks[cut].argmin(axis=1)], len(self.points) + order[ranks[cut].min(axis=1)]
            twins = len(cells) + np.arange(len(cut))
            cells, parents = np.vstack([cells, cells[cut]]), np.r_[parents, parents[cut]]
            cells[cut, ends[:, 0]], cells[twins, ends[:, 1]] = new, new
