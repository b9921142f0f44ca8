"""Meshes of the cross-section, graded toward the tunnel's outline.

The pore pressure rises as r^(1/3) from the edge of the face. A mesh that is too coarse there gives too
little of it, which is the unsafe side.
"""

import math
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay, QhullError

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics import polygon
from tunnelcalc.mechanics.arrays import Array, Points
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.mechanics.seepage.elements import CrossSection, Slice, VerticalLine
from tunnelcalc.mechanics.seepage.site import SeepageSite
from tunnelcalc.mechanics.seepage.wells import disc_radius

# Lengths are in sizes of the face: the lesser of its height and its width.
FIRST_LEVEL, LEVEL_GROWTH = 1e-6, 2.5  # in plane strain, where elements cost next to nothing
NEAR_RINGS = (0.0003, 0.002, 0.012, 0.05)  # their distances from the outline, on either side of it
RING_GROWTH = 2.5  # of the further rings
SPACING, SPACING_GROWTH = 0.2, 0.6  # along the outline, and how that grows away from a corner
RING_SPACING = 0.55  # the least between a ring's points, over its distance from the outline
FAN_STEP = math.radians(35)  # between the points that take a ring round a corner
SAGITTA = 0.003  # the outline is simplified to this: a circle gets 32 sides, and loses 0.3% of its radius
SAME_LEVEL = 1e-5  # levels that differ by less are meshed as one
SNAP = 0.25  # of a ring's distance; a point so near a level is moved onto it, or it would leave a sliver
FURTHEST = 3000  # beyond this, the triangulation would lose the nearest ring to rounding
WIDE = 200  # heights; a face that is wider has the seepage of plane strain
WELL_POINTS, WELL_GROWTH, WELL_REACH = 6, 2.5, 0.15  # the rings round a drain, from its disc outward
CLEARANCE = 0.3  # of such a ring's radius; a point that is nearer to another, or to the outline, is left out


def _simplified(chain: Points, tolerance: float) -> list[complex]:
    """Douglas & Peucker's algorithm. The chain's last point is left off."""
    start, side = chain[0], chain[-1] - chain[0]
    along = np.clip(((chain - start) / side).real, 0, 1) if side else 0.0
    gaps = np.abs(chain - start - along * side)
    if gaps.max() <= tolerance:
        return [complex(start)]
    far = int(gaps.argmax())
    return _simplified(chain[: far + 1], tolerance) + _simplified(chain[far:], tolerance)


def _stations(corners: Points, spacing: float, growth: float) -> Points:
    """The corners, and points between them that lie further apart along a long side."""
    found = []
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        length, pieces = abs(end - start), [(0.0, 1.0)]
        while pieces:
            low, high = pieces.pop()
            if (high - low) * length > spacing + growth * min(low, 1 - high) * length:
                pieces += [((low + high) / 2, high), (low, (low + high) / 2)]
            else:
                found.append(start + low * (end - start))
    return np.array(found)


def _ring(stations: Points, distance: float, fineness: int) -> Points:
    """Points at this distance outside the outline, or inside it where the distance is negative."""
    sides = np.roll(stations, -1) - stations
    normals = -1j * np.roll(sides, 1) / np.abs(np.roll(sides, 1))  # of the side before each station
    candidates = []
    for station, normal, turn in zip(stations, normals, np.angle(sides / np.roll(sides, 1)), strict=True):
        if turn * distance > 0 and abs(turn) > FAN_STEP:
            angles, stretch = np.linspace(0, turn, math.ceil(fineness * abs(turn) / FAN_STEP) + 1), 1.0
        else:
            angles, stretch = np.array([turn / 2]), 1 / math.cos(turn / 2)
        candidates += list(station + distance * stretch * normal * np.exp(1j * angles))
    points = np.array(candidates)
    # Where the offsets of two sides cross, their points lie too near the outline, or beyond it.
    is_clear = np.abs(polygon.distances(points, stations) / abs(distance) - 1) < 0.1
    kept: list[complex] = []
    for point in points[is_clear & (polygon.is_inside(points, stations) == (distance < 0))]:
        if all(abs(point - other) > RING_SPACING * abs(distance) / fineness for other in kept):
            kept.append(point)
    return np.array(kept, dtype=complex)


def _snapped(points: Points, levels: list[float], is_mirrored: bool, within: float) -> Points:
    x, y = points.real.copy(), points.imag.copy()
    for level in levels:
        y[np.abs(points.imag - level) < within] = level
    if is_mirrored:
        x[np.abs(x) < within] = 0.0
    return x + 1j * y


def _levels(site: SeepageSite, size: float) -> list[float]:
    """Where the permeability changes, from the top of the wet ground down."""
    levels = [site.top]
    for layer in site.layers[1:]:
        if levels[-1] - layer.top > SAME_LEVEL * size:
            levels.append(layer.top)
    return levels


def _ring_distances(size: float, reach: float, fineness: int) -> Array:
    nearest = size * np.array(NEAR_RINGS)
    count = max(math.ceil(math.log(reach / nearest[-1]) / math.log(RING_GROWTH)), 1)
    logs = np.log(np.r_[nearest[:-1], np.geomspace(nearest[-1], reach, count + 1)])
    finer = np.interp(np.arange(fineness * (len(logs) - 1) + 1) / fineness, np.arange(len(logs)), logs)
    distances: Array = np.exp(np.r_[logs[0] - np.arange(fineness - 1, 0, -1), finer])
    return distances


def _with_wells(site: SeepageSite, points: Points, corners: Points, is_mirrored: bool) -> Points:
    """With a point at each drain, and rings round it. The smallest rings come first, and so are whole."""
    count, levels, rings = WELL_POINTS * site.fineness, _levels(site, site.size), []
    for drain in site.drains:
        if is_mirrored and drain.x < -SAME_LEVEL * site.size:
            continue
        centre, radius, turn = complex(drain.x, drain.y), disc_radius(site, drain), 0.0
        rings.append((radius, np.array([centre])))
        while not turn or radius < WELL_REACH * site.size:
            rings.append(
                (radius, centre + 1j * radius * np.exp(2j * np.pi * (np.arange(count) + turn) / count))
            )
            radius, turn = radius * WELL_GROWTH ** (1 / site.fineness), turn + 0.5
    for radius, ring in sorted(rings, key=lambda own: own[0]):
        room = CLEARANCE * radius / site.fineness
        own = _snapped(ring, levels, is_mirrored, room)
        is_clear = (np.abs(own[:, None] - points).min(axis=1) > room) & (
            polygon.distances(own, corners) > room
        )
        points = np.r_[points, own[is_clear]]
    return points


def _slice(site: SeepageSite, outline: Points) -> Slice:
    size, fineness = site.size, site.fineness
    is_mirrored = bool(polygon.distances(-outline.conj(), outline).max() < SAME_LEVEL * size)
    is_mirrored = is_mirrored and site.has_symmetric_drains
    levels, reach = _levels(site, size), min(site.reach, FURTHEST * size)
    # From the crown, so that a symmetric outline stays so.
    chain = np.roll(outline, -int(outline.imag.argmax()))
    corners = np.array(_simplified(np.r_[chain, chain[0]], SAGITTA * size / fineness**2))
    corners = _snapped(corners, levels, is_mirrored, SAME_LEVEL * size)
    stations = _stations(corners, SPACING * size / fineness, SPACING_GROWTH / fineness)
    distances = _ring_distances(size, reach, fineness)
    rings = [
        _snapped(_ring(stations, distance, fineness), levels, is_mirrored, SNAP * abs(distance) / fineness)
        for distance in (*distances, *-distances[distances < size / 2])
    ]
    points = np.unique(_with_wells(site, np.concatenate([stations, *rings]), corners, is_mirrored))
    try:
        triangles = Delaunay(np.column_stack([points.real, points.imag])).simplices.astype(np.intp)
    except QhullError:
        raise SolverError("the ground could not be meshed for the seepage") from None
    mesh, far = Mesh(points, triangles), 4 * float(np.abs(points).max())
    for start, end in pairwise([*corners, corners[0]]):
        mesh = mesh.cut(start, end)
    if is_mirrored:
        mesh = mesh.cut(-1j * far, 1j * far)
        mesh = mesh.subset(mesh.corners.real.mean(axis=1) > 0)
    for level in levels:
        mesh = mesh.cut(complex(-far, level), complex(far, level))
    mesh = mesh.subset((mesh.corners.imag.mean(axis=1) < site.top) & (mesh.areas > 0))
    return Slice(mesh, polygon.is_inside(mesh.corners.mean(axis=1), corners), is_mirrored)


def _column(site: SeepageSite, width: float) -> VerticalLine:
    height, base = site.height, -site.height - site.reach
    step = math.log(LEVEL_GROWTH) / site.fineness
    furthest = max(site.reach, site.top)
    offsets = np.exp(np.arange(math.log(FIRST_LEVEL * height), math.log(furthest), step))
    within = offsets[offsets < height / 2]
    graded = np.r_[offsets, -within, -height / 2, within - height, -height - offsets]
    fixed = [base, *(y for y in (-height, 0.0) if y < site.top), site.top]
    for level in (*_levels(site, height), *graded):
        # A level that all but meets another would leave an element too thin to solve.
        if base < level < site.top and min(abs(level - y) for y in fixed) > FIRST_LEVEL * height / 10:
            fixed.append(level)
    return VerticalLine(np.sort(fixed), height, width)


def cross_section(site: SeepageSite) -> CrossSection:
    if site.outline is None:
        return _column(site, 1.0)
    outline = np.array([complex(*point) for point in site.outline])
    width = float(np.ptp(outline.real))
    return _column(site, width) if width > WIDE * site.height and not site.drains else _slice(site, outline)
