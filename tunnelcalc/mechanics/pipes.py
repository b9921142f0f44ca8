"""Strength of a pipe umbrella per metre of width (Senent et al. 2020, section 5)."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

STEEL_DENSITY = 7850.0  # kg/m3
LEVEL = math.radians(0.5)  # pipes that rise less are meshed as level: the wedge under them is too thin
AXIAL_FACTOR = 1.1  # on the axial capacity. The paper's Table 2 has it; its text does not
DIAMETER_RATIO = (
    0.1  # mu of Eq. (27): the typical value of de Buhan & Salencon (1993), as the paper quotes it
)
BAND_FACTOR = 3.2  # the paper's ratio of the band at the pipes to that of Eq. (28)
# Eq. (28) is a fit. Beyond these values it would turn negative or infinite, so its arguments are held there.
FIT_MIN_SPAN, FIT_MIN_HEIGHT = 0.5, 8.0  # m
FIT_MIN_COHESION, FIT_MAX_COHESION = 5.0, 25.0  # kPa
FIT_MAX_FRICTION = math.radians(35)


class Capacities(NamedTuple):
    axial: float  # kN/m
    shear: float  # kN/m
    moment: float  # kNm/m
    mass: float  # kg/m2


def tube_capacities(outer: float, inner: float, spacing: float, yield_strength: float) -> Capacities:
    """Plastic capacities (Eq. 26) of tubes, or of bars when inner = 0. Lengths in m, strength in kPa."""
    area = math.pi * (outer**2 - inner**2) / 4
    return Capacities(
        area * yield_strength / (AXIAL_FACTOR * spacing),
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
    """Band thickness [m] from the pipe's diameter [m] (Eq. 27)."""
    return 4 * diameter / (3 * math.pi * DIAMETER_RATIO)


def shear_band(span: float, height: float, cohesion: float, friction: float) -> float:
    """Thickness [m] of the shear band over an unreinforced span, as fitted in m and kPa (Eq. 28)."""
    return float(span**0.03 * height**0.39 / (cohesion**0.01 * math.tan(friction) ** 0.85) - 1.92)


def fitted_band(span: float, height: float, cohesion: float, friction: float) -> float:
    """The recommended band [m]: a multiple of Eq. (28), within the range of that fit."""
    if friction < 1e-9:
        return math.inf
    return BAND_FACTOR * shear_band(
        max(span, FIT_MIN_SPAN),
        max(height, FIT_MIN_HEIGHT),
        min(max(cohesion, FIT_MIN_COHESION), FIT_MAX_COHESION),
        min(friction, FIT_MAX_FRICTION),
    )


def exit_distance(outline: Sequence[complex], start: float, inclination: float) -> float:
    """How far ahead of the face [m] pipes from crown level at z = -start leave an outline; 0 if they miss."""
    slope, reach = math.tan(inclination), 0.0
    for a, b in pairwise(outline):
        over_a, over_b = (p.imag - (p.real + start) * slope for p in (a, b))
        if (over_a > 0) != (over_b > 0):
            reach = max(reach, a.real + (b.real - a.real) * over_a / (over_a - over_b))
    return reach
