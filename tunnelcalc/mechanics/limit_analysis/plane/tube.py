"""The yield surface of a thin tube under axial force and bending: m = cos(pi n / 2), with n = N / N0.

The surface is convex. Chords lie inside it, and serve the stress field; tangents lie outside, and serve
the flow.
"""

import math

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Rows, Strengths

SIDES = 6  # of a polygon, in each quadrant. The chords lose at most 0.9% of M0
SIGNS = ((1, 1), (1, -1), (-1, 1), (-1, -1))
OUT_OF_REACH = 10.0
_AXIAL = np.linspace(0, 1, SIDES + 1)
_MOMENT = np.cos(math.pi / 2 * _AXIAL)


def polygon(is_outer: bool) -> tuple[Array, Array]:
    """The lines |m| + slope |n| <= limit."""
    if is_outer:
        slope = math.pi / 2 * np.sin(math.pi / 2 * _AXIAL)
        return slope, _MOMENT + slope * _AXIAL
    slope = -np.diff(_MOMENT) / np.diff(_AXIAL)
    return slope, _MOMENT[:-1] + slope * _AXIAL[:-1]


def with_sections(strengths: Strengths, count: int, is_outer: bool) -> tuple[Strengths, Rows]:
    """With `count` more points, whose three components are a section's n, m and v = V / V0.

    The solver needs a line at every point, so these have one that they cannot reach.
    """
    points, (slopes, limits) = len(strengths.bolts) + np.arange(count), polygon(is_outer)
    lines = [(n * slope, m, 0, limit) for slope, limit in zip(slopes, limits, strict=True) for n, m in SIGNS]
    rows = np.tile(np.unique([*lines, *((0, 0, v, 1) for v in (1, -1))], axis=0), (count, 1))
    added = Strengths(points, np.zeros(count), np.full(count, OUT_OF_REACH), np.zeros(count))
    more = Rows(np.repeat(points, len(rows) // max(count, 1)), rows[:, :3], rows[:, 3])
    return Strengths(*(np.r_[pair] for pair in zip(strengths, added, strict=True))), more


def dissipation(stretching: Array, bending: Array) -> Array:
    """The greatest N e + M kappa on the true surface, for the rates N0 e and M0 kappa.

    It lies where the surface is normal to them: sin(pi n / 2) = 2 N0 e / (pi M0 kappa).
    """
    stretching, bending = np.abs(stretching), np.abs(bending)
    angle = np.arcsin(np.minimum(stretching / np.maximum(math.pi / 2 * bending, 1e-200), 1.0))
    work: Array = stretching * angle * 2 / math.pi + bending * np.cos(angle)
    return work
