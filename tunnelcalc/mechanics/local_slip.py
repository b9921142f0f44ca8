"""Failure of the face alone: its lower half squeezes out while its upper half is pushed in.

A uniform pressure does little or no work against this, so it decides whether such a pressure can hold soft
ground at all.
"""

import cmath
import math

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.slip_lines import Spiral
from tunnelcalc.mechanics.three_block import Blocks, Heading, balance


def segment_pressure(heading: Heading) -> float:
    """Face pressure [kPa] that holds the worst block bounded by one spiral from invert to crown; phi > 0."""
    k, invert = math.tan(heading.friction), -1j * heading.height
    pressures = []
    for step in range(4, 25):
        turn = step / 10
        factor = cmath.exp(complex(-k, 1) * turn)
        centre = invert * factor / (factor - 1)
        lower, upper = Spiral(centre, invert - centre, -k, turn), Spiral(0j, 0j, k, 0.0)
        pressures.append(balance(heading, Blocks(lower, upper, (), 0.0, 0j, 0.0, (1.0, 1.0, 1.0))).pressure)
    return max(pressures)


def inscribed_diameter(outline: Array, low: float, high: float) -> float:
    """Diameter [m] of the largest circle inside the outline and between two heights."""
    start = outline @ [1, 1j]
    side = np.roll(start, -1) - start
    centre, size = complex(0, (low + high) / 2), complex(np.ptp(outline[:, 0]), high - low)
    steps, radius = np.linspace(-0.5, 0.5, 15), 0.0
    for _ in range(5):
        points = (centre + size.real * steps[:, None] + 1j * size.imag * steps).ravel()
        offset = points[:, None] - start
        inside = np.abs(np.angle((offset - side) * offset.conj()).sum(axis=1)) > 1
        gap = np.abs(offset - side * np.clip((offset / side).real, 0, 1)).min(axis=1)
        radii = np.minimum(gap, np.minimum(points.imag - low, high - points.imag)) * inside
        centre, radius, size = points[radii.argmax()], float(radii.max()), size / 4
    return 2 * radius
