"""A few lines for each triangle of rock, close together round the stresses that it carried on the last mesh.

Lines for all stresses at once would have to be many, and each costs a row at every coefficient. Any chords
lie inside the envelope and any tangents outside it, so the choice never makes a bound untrue.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.strength_lines import Envelope

# In points of a curve, which lie about 5% apart in confinement: the margin round a triangle's stresses, the
# widest range that is followed closely, and the step to one more point on either side of it.
MARGIN, WIDEST, OUTSIDE = 3, 90, 20
CLOSE_POINTS = 4


class Carried(NamedTuple):
    """What the triangles of one bed carried."""

    places: Array  # (triangle, axis): their centroids
    centres: Array  # (triangle, coefficient) [kPa]: of the ground's Mohr's circles, in effective stress


def _points(curve: Array, centres: Array) -> Indices:
    """(triangle, point): of the curve, falling."""
    least, greatest = np.searchsorted(curve[:, 0], [centres.min(axis=1), centres.max(axis=1)])
    high = greatest + MARGIN
    low = np.maximum(least - MARGIN, high - WIDEST)
    close = np.linspace(high, low, CLOSE_POINTS, axis=1).round().astype(np.intp)
    points: Indices = np.clip(np.column_stack([high + OUTSIDE, close, low - OUTSIDE]), 1, len(curve) - 1)
    return points


def _chords(curve: Array, points: Indices) -> tuple[Array, Array]:
    """Intercepts and sines: level beyond the highest point, and then from point to point down to the tip."""
    centres, radii = np.moveaxis(curve[np.pad(points, ((0, 0), (0, 1))), :2], -1, 0)
    lengths = np.diff(centres)
    sines = np.diff(radii) / np.where(lengths < 0, lengths, np.nan)
    sines = np.pad(np.minimum(sines, 1.0), ((0, 0), (1, 0)))
    return radii - sines * centres, sines


def _tangents(curve: Array, points: Indices) -> tuple[Array, Array]:
    """Intercepts and sines: at each point, and at the tip."""
    points = np.pad(points, ((0, 0), (0, 1)))
    is_new = np.diff(points, prepend=-1) != 0
    return curve[points, 2], np.where(is_new, curve[points, 3], np.nan)


def focused(envelope: Envelope, carried: Carried, places: Array, is_outer: bool) -> tuple[Array, Array]:
    """(triangle, line): intercepts [kPa] and sines. A sine that is not a number marks a repeated line."""
    curve = np.array(envelope.curve)
    points = _points(curve, carried.centres[KDTree(carried.places).query(places)[1]])
    intercepts, sines = (_tangents if is_outer else _chords)(curve, points)
    if envelope.tensile_strength is not None:
        intercepts = np.pad(intercepts, ((0, 0), (0, 1)), constant_values=envelope.tensile_strength)
        sines = np.pad(sines, ((0, 0), (0, 1)), constant_values=1.0)
    return intercepts, sines
