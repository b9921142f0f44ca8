"""Strength of a pipe umbrella per metre of width (Senent et al. 2020, section 5)."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

STEEL_DENSITY = 7850.0  # kg/m3


class Capacities(NamedTuple):
    axial: float  # kN/m
    shear: float  # kN/m
    moment: float  # kNm/m
    mass: float  # kg/m2


def tube_capacities(outer: float, inner: float, spacing: float, yield_strength: float) -> Capacities:
    """Plastic capacities (Eq. 26) of tubes, or of bars when inner = 0. Lengths in m, strength in kPa."""
    area = math.pi * (outer**2 - inner**2) / 4
    return Capacities(
        area * yield_strength / (1.1 * spacing),  # the paper's Table 2 has this 1.1; its text does not
        2 * area * yield_strength / (math.pi * math.sqrt(3) * spacing),
        (outer**3 - inner**3) * yield_strength / (6 * spacing),
        STEEL_DENSITY * area / spacing,
    )


def bending_resistance(moment: float, band: float, inclination: float) -> float:
    """Force [kN/m] of one crossing that fails by two hinges, `band` [m] apart (Eq. 25)."""
    return 2 * moment / band * math.cos(inclination)


def shear_resistance(shear: float, inclination: float) -> float:
    """Force [kN/m] of one crossing that shears through (Eq. 24)."""
    return shear * math.cos(inclination)


def buhan_salencon_band(diameter: float) -> float:
    """Band thickness [m] from the pipe's diameter [m] (Eq. 27, with mu = 0.1)."""
    return 4 * diameter / (3 * math.pi * 0.1)


def shear_band(span: float, height: float, cohesion: float, friction: float) -> float:
    """Thickness [m] of the shear band over an unreinforced span, as fitted in m and kPa (Eq. 28)."""
    return float(span**0.03 * height**0.39 / (cohesion**0.01 * math.tan(friction) ** 0.85) - 1.92)


def fitted_band(span: float, height: float, cohesion: float, friction: float) -> float:
    """The recommended band [m]: 3.2 times Eq. (28), held where that would turn negative or infinite."""
    if friction < 1e-9:
        return math.inf
    held = (max(span, 0.5), max(height, 8.0), min(max(cohesion, 5.0), 25.0), min(friction, math.radians(35)))
    return 3.2 * shear_band(*held)


def exit_distance(outline: Sequence[complex], start: float, inclination: float) -> float:
    """How far ahead of the face [m] pipes from crown level at z = -start leave an outline; 0 if they miss."""
    slope, reach = math.tan(inclination), 0.0
    for a, b in pairwise(outline):
        over_a, over_b = (p.imag - (p.real + start) * slope for p in (a, b))
        if (over_a > 0) != (over_b > 0):
            reach = max(reach, a.real + (b.real - a.real) * over_a / (over_a - over_b))
    return reach
