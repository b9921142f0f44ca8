"""A mesh of triangles with complex points, as plane geometry wants it, and how it is cut and refined."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Mask, Points
from tunnelcalc.mechanics.simplices import Simplices

THINNEST_RAY = 0.08  # rad, about; a fan's triangle that is thinner is not halved across
SHAPE_PASSES = 2  # of spreading a split to longest sides. Spreading it to the end would refine far too widely
# The rounding error in a point: a part that is the same everywhere, and one that grows with its distance.
ABSOLUTE_SLACK, RELATIVE_SLACK = 1e-11, 1e-14


class Mesh:
    """Anticlockwise triangles. Side k of a triangle lies opposite its corner k.

    `simplices` is the same mesh with the axes (imaginary, real), and with the same numbers.
    """

    def __init__(self, points: Points, triangles: Indices) -> None:
        self.points, self.triangles = points, triangles
        self.simplices = own = Simplices(np.column_stack([points.imag, points.real]), triangles)
        self.owners, self.is_boundary = own.owners, own.is_boundary
        self.sides: Indices = own.cell_edges[:, ::-1]  # the edge of each side
        # An edge runs anticlockwise around its first triangle. On the boundary that is its second one too.
        self.edges: Indices = triangles[own.owners[:, :1], (own.owner_sides[:, :1] + np.arange(1, 3)) % 3]

    @classmethod
    def of(cls, simplices: Simplices) -> "Mesh":
        return cls(simplices.points @ np.array([1j, 1]), simplices.cells)

    def __len__(self) -> int:
        return len(self.triangles)

    @cached_property
    def corners(self) -> Points:
        return self.points[self.triangles]

    @cached_property
    def areas(self) -> Array:
        a, b, c = self.corners.T
        area: Array = ((b - a).conj() * (c - a)).imag / 2
        return area

    @cached_property
    def gradients(self) -> Points:
        """Of each barycentric coordinate."""
        gradient: Points = (
            1j * (self.corners[:, [2, 0, 1]] - self.corners[:, [1, 2, 0]]) / (2 * self.areas[:, None])
        )
        return gradient

    @cached_property
    def vectors(self) -> Points:
        return self.points[self.edges[:, 1]] - self.points[self.edges[:, 0]]

    @cached_property
    def lengths(self) -> Array:
        return np.abs(self.vectors)

    @cached_property
    def normals(self) -> Points:
        """Of each edge, out of its first triangle."""
        normal: Points = -1j * self.vectors / self.lengths
        return normal

    def edges_on(self, start: complex, end: complex) -> Indices:
        """The edges that lie on a segment, in order from its start."""
        place = (self.points - start) / (end - start)
        slack = _slack(self.points, start, end)
        on = (np.abs(place.imag) <= slack) & (np.abs(place.real - 0.5) <= 0.5 + slack)
        (found,) = np.nonzero(on[self.edges].all(axis=1))
        return found[np.argsort(place.real[self.edges[found]].sum(axis=1))]

    def subset(self, keep: Mask) -> "Mesh":
        return Mesh.of(self.simplices.keeping(keep))

    def split(self, edges: Indices, at: Points, priority: Array) -> "Mesh":
        """With a new point on each of these edges. The edge of highest priority splits first."""
        places = np.column_stack([at.imag, at.real])
        return Mesh.of(self.simplices.split(edges, places, np.argsort(-priority[edges], kind="stable"))[0])

    def cut(self, start: complex, end: complex) -> "Mesh":
        """With edges all along a segment whose ends are points of the mesh."""
        place = (self.points - start) / (end - start)
        offset = np.where(np.abs(place.imag) <= _slack(self.points, start, end), 0.0, place.imag)
        (edges,) = np.nonzero(offset[self.edges].prod(axis=1) < 0)
        a, b = place[self.edges[edges]].T
        along = a.real + (b - a).real * a.imag / (a - b).imag
        inside = (along > 0) & (along < 1)
        return self.split(edges[inside], start + along[inside] * (end - start), self.lengths)

    def refine(self, marked: Indices, fans: Sequence[complex]) -> tuple[Simplices, Indices]:
        """The finer mesh, and each triangle's parent.

        The marked triangles' longest sides are halved. A fan around one of `fans` also gains rays.
        """
        longest = self.sides[np.arange(len(self)), self.lengths[self.sides].argmax(axis=1)]
        chosen, priority = np.zeros(len(self.edges), dtype=bool), self.lengths.copy()
        chosen[longest[marked]] = True
        rims = np.isin(self.corners, fans)
        is_stout = self.lengths[self.sides] > THINNEST_RAY * self.lengths[longest, None]
        chosen[self.sides[marked][(rims & is_stout)[marked]]] = True
        # A triangle that splits at all splits its longest side too, which keeps its shape.
        for _ in range(SHAPE_PASSES):
            chosen[longest[chosen[self.sides].any(axis=1) & ~rims.any(axis=1)]] = True
        priority[self.sides[rims]] += self.lengths.max()
        (edges,) = np.nonzero(chosen)
        edges = edges[np.argsort(-priority[edges], kind="stable")]
        return self.simplices.split(edges, self.simplices.points[self.edges[edges]].mean(axis=1))


def _slack(points: Points, start: complex, end: complex) -> Array:
    """The rounding error in a point's place on a segment, as a share of its length."""
    slack: Array = (ABSOLUTE_SLACK + RELATIVE_SLACK * (np.abs(points) + abs(start))) / abs(end - start)
    return slack
