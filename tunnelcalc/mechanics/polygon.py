"""Points x + iy against a closed polygon."""

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Mask, Points


def distances(points: Points, corners: Points) -> Array:
    """From each point to the nearest side."""
    sides, offsets = np.roll(corners, -1) - corners, points[:, None] - corners
    nearest: Array = np.abs(offsets - sides * np.clip((offsets / sides).real, 0, 1)).min(axis=1)
    return nearest


def is_inside(points: Points, corners: Points) -> Mask:
    """A level ray from a point inside crosses an odd number of sides."""
    ends, y = np.roll(corners, -1), points.imag[:, None]
    row, side = np.nonzero((corners.imag <= y) != (ends.imag <= y))
    start, along = corners[side], (ends - corners)[side]
    x = start.real + (points.imag[row] - start.imag) * along.real / along.imag
    inside: Mask = np.bincount(row, x < points.real[row], len(points)) % 2 == 1
    return inside
