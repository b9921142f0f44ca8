"""The roof over a free span, falling alone (Senent et al. 2020, Eqs. 20 to 23)."""

import math
from dataclasses import replace
from itertools import product

from tunnelcalc.mechanics.three_block.mechanism import Heading, Work, balance, build_roof

# Newton's method for the longest span. Near a double root it only halves the error in each step.
MAX_STEPS, SPAN_TOLERANCE = 200, 1e-14
# The roofs of two blocks that are tried: alpha_2 and beta_1, as shares of their ranges.
ALPHA_SHARES, BETA_SHARES = (0.56, 0.68, 0.8, 0.92), (0.5, 0.72, 0.84, 0.92, 0.99)


def roof_height(heading: Heading, span: float) -> float:
    """Height [m] of the falling triangle, L / (2 tan(phi)), cut at the ground surface."""
    k, cover = math.tan(heading.friction), heading.overburden.cover
    return cover if span >= 2 * k * cover else span / (2 * k)


def _side_strength(heading: Heading, height: float) -> float:
    """The cohesion summed [kN/m] from the crown up to a height."""
    return (heading.cohesion - heading.gradient * height / 2) * height


def roof_work(heading: Heading, span: float) -> Work:
    """Work balance [kW/m] of the triangle dropping at 1 m/s. Its `pressure` is what the span needs."""
    k, overburden = math.tan(heading.friction), heading.overburden
    height = roof_height(heading, span)
    load = span * overburden.stress(0.0) - 2 * k * overburden.integral(0.0, height)
    surcharge = overburden.surcharge * max(span - 2 * k * height, 0.0)
    dissipation = 2 * _side_strength(heading, height)
    return Work(load - surcharge, surcharge, dissipation, 0.0, 2 * heading.pipe_resistance, span)


def inner_share(heading: Heading, pressure: float) -> float:
    """The share of the pipes' crossing of AD that the roof needs to stand under `pressure` [kPa].

    The three-block balance charges the pipes where they enter and leave the falling ground, and leaves out
    AD, on the safe side. As block 1 comes to fall alone, AD is where they leave: with no charge there, a
    roof that two crossings hold would need an infinite face pressure.
    """
    if not (heading.pipe_resistance and heading.span):
        return 0.0
    spare = (pressure - roof_work(heading, heading.span).pressure) * heading.span
    return min(max(1 - spare / heading.pipe_resistance, 0.0), 1.0)


def max_span(heading: Heading, pressure: float) -> float | None:
    """Longest span [m] whose roof stands under `pressure` [kPa]; None when there is no limit.

    Under deep, dry cover with no umbrella this is 4 (c + p tan(phi)) / gamma.
    """
    k, overburden, cohesion = math.tan(heading.friction), heading.overburden, heading.cohesion
    cover, load = overburden.cover, overburden.stress(0.0) - pressure
    if load <= 0:
        return None
    if not (cohesion or pressure or heading.pipe_resistance):
        return 0.0
    side = _side_strength(heading, cover) + k * overburden.integral(0.0, cover)
    span = 2 * (side + heading.pipe_resistance) / load
    if span >= 2 * k * cover:
        return span
    # The net load is convex in the span, so Newton's method falls to its one root from above.
    span = 2 * k * cover
    for _ in range(MAX_STEPS):
        excess = (roof_work(heading, span).pressure - pressure) * span
        slope = load - cohesion / k - overburden.stress(span / (2 * k))
        if slope <= 0 or excess <= SPAN_TOLERANCE * span * slope or excess >= span * slope:
            break
        span -= excess / slope
    return span


def falls_in_two_blocks(heading: Heading) -> bool:
    """Whether blocks 1 and 3 fall into the span with no block 2, so that no face pressure holds them.

    That happens somewhat short of `max_span`, and well short of it with little friction. The worst of three
    blocks then tends to this one, with a sliver for block 2, and its pressure has no true maximum.
    """
    if not heading.span or heading.span_pressure is None:
        return False
    room, faceless = math.pi / 2 - heading.friction, replace(heading, height=0.0)
    for alpha, beta in product(ALPHA_SHARES, BETA_SHARES):
        blocks = build_roof(heading, heading.friction + alpha * room, beta * room)
        if min(blocks.margins) >= 0 and balance(faceless, blocks).net > 0:
            return True
    return False


def max_span_silo(cohesion: float, unit_weight: float, width: float | None) -> float | None:
    """Longest unsupported span [m] by silo theory, 2 c B / (gamma B - 2 c) (Eq. 23); None if unlimited."""
    if width is None:
        return 2 * cohesion / unit_weight
    excess = unit_weight * width - 2 * cohesion
    return 2 * cohesion * width / excess if excess > 0 else None
