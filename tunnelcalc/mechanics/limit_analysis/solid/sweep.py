"""The first mesh: a small mesh of a half plane through the axis, swept round the section.

The half plane's places are z + i r. The outline is at r = 1, and z is in the same unit, a mean radius. Its
points lie on rings about the unsupported length, with a fan on the face's edge and one at the lining's end.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Indices, Points
from tunnelcalc.mechanics.limit_analysis.solid.outline import Outline
from tunnelcalc.mechanics.limit_analysis.solid.pipe_line import following_pipes, merged
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra, swept
from tunnelcalc.mechanics.limit_analysis.solid.umbrella import SolidUmbrella

EDGE = 1j  # of the face
ARCH = 0.3  # of the unsupported length: the height of a point over it, about where the ground arches
STRETCH = 2.0  # a side along the unsupported length is at most this many times its ring's radius
MAX_COLUMNS = 6  # along the unsupported length, on any ring


class Ring(NamedTuple):
    radius: float  # one ring must have a radius of 1, which meets the axis at the face
    step: float  # deg, between its points


def _ring_points(ring: Ring, span: float, is_first: bool) -> Points:
    """From the face or the axis, round to the lining."""
    radius, start = ring.radius, -math.degrees(math.asin(min(1 / ring.radius, 1.0)))

    def arc(centre: complex, first: float, last: float) -> Points:
        angles = np.linspace(first, last, max(round((last - first) / ring.step), 1) + 1)
        return np.asarray(centre + radius * np.exp(1j * np.radians(angles)), dtype=np.complex128)

    if span < radius / 2 and not (is_first and span):
        points = arc(EDGE, start, 180)
        # The ring is drawn back over the span, but stays on the face.
        return points - span * np.clip((EDGE - points).real / radius + 0.5, 0, 1) * (points.imag > 0.5)
    ahead, behind = arc(EDGE, start, 90), arc(EDGE - span, 90, 180)
    if span < radius:
        return np.hstack([ahead[:-1], (ahead[-1] + behind[0]) / 2, behind[1:]])
    columns = min(math.ceil(span / (STRETCH * radius)), MAX_COLUMNS)
    return np.hstack([ahead, np.linspace(ahead[-1], behind[0], columns + 1)[1:-1], behind])


def _area(a: complex, b: complex, c: complex) -> float:
    return ((b - a).conjugate() * (c - a)).imag


def _stitched(points: Points, inner: Sequence[int], outer: Sequence[int]) -> list[tuple[int, int, int]]:
    """The triangles between two rings that have the least length of rungs, and none turned over."""
    best: dict[tuple[int, int], tuple[float, list[tuple[int, int, int]]]] = {(0, 0): (0.0, [])}
    for i, a in enumerate(inner):
        for j, b in enumerate(outer):
            ways = [((i - 1, j), (inner[i - 1], b, a)), ((i, j - 1), (a, outer[j - 1], b))]
            found = [
                (best[before][0] + abs(points[a] - points[b]), [*best[before][1], triangle])
                for before, triangle in ways
                if before in best and _area(*points[list(triangle)]) > 1e-3 * _shortest(points, triangle) ** 2
            ]
            if found:
                best[i, j] = min(found)
    return best[len(inner) - 1, len(outer) - 1][1]


def _shortest(points: Points, triangle: tuple[int, int, int]) -> float:
    return min(float(abs(points[a] - points[b])) for a, b in pairwise([*triangle, triangle[0]]))


def half_plane(rings: Sequence[Ring], span: float) -> tuple[Points, Indices]:
    """Its points and triangles."""
    columns = min(math.ceil(span / (STRETCH * rings[0].radius)), MAX_COLUMNS)
    chains = [np.linspace(EDGE, EDGE - span, columns + 1)]
    chains += [_ring_points(ring, span, ring is rings[0]) for ring in rings]
    points = np.concatenate(chains)
    points = np.round(points.real, 14) + 1j * np.round(points.imag, 14)
    numbers = [range(a, b) for a, b in pairwise(np.cumsum([0, *map(len, chains)]))]
    triangles = [t for inner, outer in pairwise(numbers) for t in _stitched(points, inner, outer)]
    if columns == 1:
        # A point inside the triangle on the unsupported length widens both fans.
        roof = next(t for t in triangles if {0, 1} <= set(t))
        apex, middle = points[max(roof)], EDGE - span / 2
        points = np.r_[points, middle + (apex - middle) * min(ARCH * span / (apex.imag - 1), 0.5)]
        triangles.remove(roof)
        triangles += [(a, b, len(points) - 1) for a, b in pairwise([*roof, roof[0]])]
    return points, np.array(triangles)


def mean_radius(outline: Outline) -> float:
    """In heights. Of a long and narrow section it is the short side."""
    return outline.width / (1 + outline.width)


def swept_mesh(
    outline: Outline, rings: Sequence[Ring], span: float, umbrella: SolidUmbrella | None = None
) -> Tetrahedra:
    """Of the half with x >= 0, if the section is symmetric. Lengths are in heights."""
    radius, rays = mean_radius(outline), umbrella.rays if umbrella else outline.rays()
    plane, triangles = half_plane(rings, span / radius)
    if umbrella:
        start, tip = (complex(end.real / radius, end.imag) for end in umbrella.line)
        plane, triangles, added = following_pipes(plane, triangles, (start, tip), span / radius)
    across = outline.centre + np.outer(rays - outline.centre, plane.imag)
    points = np.stack(np.broadcast_arrays(across.real, across.imag, plane.real * radius), axis=-1)
    numbers = np.arange(across.size).reshape(across.shape)
    numbers[:, plane.imag == 0] = numbers[0, plane.imag == 0]
    if not outline.is_symmetric:
        numbers[-1] = numbers[0]
    pairs = np.stack([numbers[:-1], numbers[1:]], axis=1)
    # Both sides are swept from the top down, so that a mirrored section gets the mirrored mesh.
    is_left = (rays[:-1] + rays[1:]).real < 2 * outline.centre.real
    pairs[is_left] = pairs[is_left, ::-1]
    mesh = swept(triangles, pairs, points.reshape(-1, 3))
    if umbrella is None:
        return mesh
    # Only the arch needs the points that the pipes added.
    bare = points[~umbrella.is_covered]
    return merged(mesh, (ray[own] for own in added[::-1] for ray in bare[::-1]))
