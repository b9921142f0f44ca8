"""The section as a polygon of few sides, seen from a centre from which all of it is visible."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics.arrays import Array, Indices, Points

TURN = math.radians(30)  # of a curve, for each side of the polygon
SHARP = math.radians(12)  # a point that turns more is a corner, and is kept
LONG = 0.04  # of the perimeter; the ends of a longer side are kept
MAX_EXACT = 16  # a polygon with no more corners is used as it is
MAX_CORNERS = 24  # each costs a sector of the mesh
MAX_SECTOR = math.radians(46)  # as seen from the centre, with the section scaled to a square
SAME = 1e-9  # heights


def _cross(a: Points, b: Points) -> Array:
    return (a.conj() * b).imag


def polygon_area(corners: Points) -> float:
    return float(_cross(corners, np.roll(corners, -1)).sum() / 2)


def _turns(corners: Points) -> Array:
    sides = np.roll(corners, -1) - corners
    return np.abs(np.angle(sides / np.roll(sides, 1)))


def _is_symmetric(corners: Points) -> bool:
    return bool(np.abs(corners[:, None] + corners.conj()).min(axis=1).max() < SAME)


def _is_extreme(corners: Points) -> Indices:
    """Which lie at the level of the crown or of the invert."""
    return np.flatnonzero((corners.imag > -SAME) | (corners.imag < SAME - 1))


def _chosen(points: Points) -> Points:
    """The corners, the crown and the invert, and points at equal turns along each curve between those."""
    turns, lengths = _turns(points), np.abs(np.roll(points, -1) - points)
    is_kept = (turns > SHARP) | (np.maximum(lengths, np.roll(lengths, 1)) > LONG * lengths.sum())
    is_kept[_is_extreme(points)] = True
    kept, chosen = np.flatnonzero(is_kept), []
    for first, last in pairwise([*kept, kept[0] + len(points)]):
        curve = np.arange(first, last + 1) % len(points)
        bends = np.r_[0, turns[curve[1:-1]], 0]
        bends[[0, -1]] = bends[[1, -2]]
        turned = np.r_[0, np.cumsum((bends[1:] + bends[:-1]) / 2)]
        count = max(math.ceil(turned[-1] / TURN - 0.1), 1)
        chosen += [points[first], *np.interp(np.arange(1, count) * turned[-1] / count, turned, points[curve])]
    corners = np.array(chosen)
    while len(corners) > MAX_CORNERS:
        # Drop the corners that hold the least area (Visvalingam & Whyatt 1993), with their mirror images.
        held = np.abs(_cross(corners - np.roll(corners, 1), np.roll(corners, -1) - corners))
        least = corners[held.argmin()]
        corners = corners[np.minimum(np.abs(corners - least), np.abs(corners + least.conjugate())) > SAME]
    return corners


def _with_area(corners: Points, area: float) -> Points:
    """Moved outward to enclose this area. The crown and the invert keep their levels."""
    outward = -1j * (np.roll(corners, -1) - np.roll(corners, 1))
    outward /= np.abs(outward)
    extreme = _is_extreme(corners)
    outward[extreme] = outward[extreme].real
    for _ in range(4):  # Newton's method
        rate = _cross(outward, np.roll(corners, -1) - np.roll(corners, 1)).sum() / 2
        corners = corners + outward * (area - polygon_area(corners)) / rate
        corners = corners.real + 1j * np.clip(corners.imag, -1, 0)
    return corners


def _centre(corners: Points, is_symmetric: bool) -> complex:
    """The centroid, or else the point that sees every side best."""
    following = np.roll(corners, -1)
    centre = complex(((corners + following) * _cross(corners, following)).sum() / (6 * polygon_area(corners)))
    along = (following - corners) / np.abs(following - corners)
    clearances = _cross(along, centre - corners)
    if clearances.min() < 0.2 * min(np.ptp(corners.real), 1.0):
        from scipy.optimize import linprog

        rows = np.column_stack([along.imag, -along.real, np.ones(len(along))])
        x, y, clearance = linprog([0, 0, -1], rows, -_cross(along, corners), bounds=(None, None)).x
        if clearance < 1e-3 * min(np.ptp(corners.real), 1.0):
            raise NotApplicableError(
                "The 3D mesh needs a point in the section from which the whole outline is visible, and this "
                "section has none. Use a simpler outline around it, or --dimension 2."
            )
        if clearance > 1.5 * clearances.min():
            centre = complex(x, y)
    return 1j * centre.imag if is_symmetric else centre


@dataclass(frozen=True, eq=False)
class Outline:
    """In heights of the section, as x + iy, with the crown at y = 0."""

    corners: Points  # anticlockwise
    centre: complex
    is_symmetric: bool
    is_exact: bool  # or else it stands for a curve, or for a polygon of more sides

    @classmethod
    def of(cls, points: Points) -> "Outline":
        """Raises NotApplicableError."""
        corners = points[np.abs(points - np.roll(points, 1)) > SAME]
        corners = corners[_turns(corners) > SAME]
        is_exact = len(corners) <= MAX_EXACT
        if not is_exact:
            chosen = _chosen(corners)
            is_exact = len(chosen) == len(corners)
            corners = corners if is_exact else _with_area(chosen, polygon_area(corners))
        is_symmetric = _is_symmetric(corners)
        return cls(corners, _centre(corners, is_symmetric), is_symmetric, is_exact)

    @property
    def width(self) -> float:
        return float(np.ptp(self.corners.real))

    def gauge(self, places: Points) -> Array:
        """The factor by which the outline must grow about its centre to reach each place."""
        arms = self.corners - self.centre
        following, offsets = np.roll(arms, -1), (places - self.centre)[..., None]
        areas = _cross(arms, following)
        first, second = _cross(offsets, following) / areas, _cross(arms, offsets) / areas
        sector = np.minimum(first, second).argmax(axis=-1)[..., None]
        return np.take_along_axis(first + second, sector, axis=-1)[..., 0]

    def rays(self, bearings: Sequence[float] = ()) -> Points:
        """Places on the outline, clockwise from the top: half way round if it is symmetric.

        They include its corners, and the places at these angles [rad] from the top.
        """
        units = np.r_[1j, -1j, 1j * np.exp(-1j * np.array(bearings))]
        arms = np.r_[units / self.gauge(self.centre + units), self.corners - self.centre]
        angles = np.where(
            np.abs(arms.real) < SAME, np.pi * (arms.imag < 0), np.angle(1j / arms) % (2 * np.pi)
        )
        angles, order = np.unique(angles, return_index=True)
        arms = arms[order][angles <= np.pi] if self.is_symmetric else np.r_[arms[order], arms[0]]
        squared = arms.real / self.width + 1j * arms.imag
        counts = np.ceil(np.abs(np.angle(squared[1:] / squared[:-1])) / MAX_SECTOR).astype(int)
        parts = [
            np.linspace(a, b, n, endpoint=False) for (a, b), n in zip(pairwise(arms), counts, strict=True)
        ]
        rays: Points = self.centre + np.concatenate([*parts, arms[-1:]])
        return rays
