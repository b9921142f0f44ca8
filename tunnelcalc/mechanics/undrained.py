"""Stability numbers of a heading in clay (after Davis, Gunn, Mair & Seneviratne 1980)."""

import math

# Beyond these values of gamma H / c no uniform pressure holds the face: a segment of ground turns in it with
# no net flux. Each is the least over the segment's angle; a half cylinder and a half sphere give 3 pi, 4 pi.
PLANE_FACE_LIMIT = 8.2803
ROUND_FACE_LIMIT = 10.7211


def round_stability_number(cover: float, diameter: float) -> float:
    """N that a circle lined to its face can carry: the better of a thick cylinder and a thick sphere."""
    log = math.log(2 * cover / diameter + 1)
    return max(2 + 2 * log, 4 * log)


def plane_stability_number(cover: float, height: float) -> float:
    """N that a wide heading can carry."""
    return 2 + 2 * math.log(cover / height + 1)
