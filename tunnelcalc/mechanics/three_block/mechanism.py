"""Geometry and work balance of the three-block mechanism (Senent et al. 2020, sections 2 to 4).

Points are complex numbers z + iy from the crown A. The invert is B = -iH and the lining ends at C = -L.
Block 2 turns clockwise at unit speed about O. Block 3 slides behind it and block 1 drops into the span.
"""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

from tunnelcalc.mechanics.overburden import NO_STRESS, Overburden
from tunnelcalc.mechanics.site import Site
from tunnelcalc.mechanics.three_block.slip_lines import SlipLine, Spiral

# Newton's method for the tip F. It converges in a handful of steps; the limit is for its bisections.
MAX_STEPS, TURN_TOLERANCE = 60, 1e-7
MAX_TURN = 0.7  # rad in one step, so that the walk cannot jump over a crossing
ROUNDING = 1e-12  # relative


@dataclass(frozen=True)
class Heading:
    """A heading in plane strain, in one soil. Lengths in m, stresses in kPa, the friction angle in rad."""

    height: float
    span: float
    cohesion: float  # at crown level
    friction: float
    overburden: Overburden
    span_pressure: float | None = None  # None: the face pressure acts on the span too
    pipe_resistance: float = 0.0  # kN/m, at each crossing of an umbrella
    inner_share: float = 0.0  # how much of the pipes' crossing of AD counts; see `roof.inner_share`
    gradient: float = 0.0  # kPa/m; the rise of the cohesion with depth
    variation: Overburden = NO_STRESS  # what the load on the face has beyond the uniform pressure

    @classmethod
    def of(cls, site: Site) -> "Heading":
        """As if the soil at the top of the face were the only one, and with no pipes."""
        soil, working = site.between(-site.height, 0.0)[0], site.working
        return cls(
            site.height,
            site.span,
            soil.cohesion_at(0.0),
            soil.friction,
            working.overburden,
            None if site.span_pressure is None else site.span_pressure - working.crown_water,
            gradient=soil.gradient,
            variation=working.variation,
        )


class ThreeBlocks(NamedTuple):
    """One trial mechanism, cut at the ground surface. It is admissible when no margin is negative."""

    lower: Spiral  # BF
    upper: Spiral  # AF
    lines: tuple[SlipLine, ...]  # CD, AD, DG and FG; none for one block
    speed_1: float
    velocity_3: complex
    top: float
    margins: tuple[float, float, float]  # AF starts into the ground; DG and FG have a length
    spin: float = 1.0  # of block 2; 0 when it has merged with block 3 into one sliding wedge


class Work(NamedTuple):
    """Rates of work per metre of width. `flux` is the volume rate on which the face pressure acts."""

    weight: float
    surcharge: float
    dissipation: float
    span: float
    pipes: float
    flux: float
    variation: float = 0.0  # against the part of the face's load that is not uniform

    @property
    def net(self) -> float:
        """What is left for the face pressure to resist."""
        return self.weight + self.surcharge - (self.dissipation + self.span + self.pipes + self.variation)

    @property
    def pressure(self) -> float:
        """The face pressure [kPa] that balances the mechanism (Eqs. 18 and 19)."""
        return self.net / self.flux


def _close(lower: Spiral, upper: Spiral, cover: float) -> tuple[float, float, float] | None:
    """Turns of BF and AF at their first crossing F, or at the surface, and the height of their top.

    Walks along AF. `gap` is the log of the distance from O over BF's radius at the same polar angle.
    """
    k, arm, shift = upper.growth, upper.arm, upper.centre - lower.centre
    rate = complex(k, 1)
    weigh = complex(1, -k)  # the real part of log(z) times this is constant along BF, by Eq. (8)
    crest, rise = math.pi - upper.slope, cover - upper.centre.imag
    t, inside, outside = 0.0, 0.0, math.inf  # the turn along AF, and the last ones on each side of BF
    radius, previous, polar = arm, lower.arm, 0j
    for _ in range(MAX_STEPS):
        position = radius + shift
        if not position:
            return None
        polar += cmath.log(position / previous)
        previous = position
        gap = (polar * weigh).real
        pace = rate * radius / position
        closing = (pace * weigh).real
        if gap >= 0:
            if t == 0:
                return None
            outside = t
        elif radius.imag > rise:
            break
        else:
            inside = t
        step = -gap / closing if closing > ROUNDING else math.inf
        if abs(step) < TURN_TOLERANCE:
            t, polar = t + step, polar + pace * step
            if radius.imag > rise:
                break
            if polar.imag <= 0:
                return None
            lower_crest = math.pi - lower.slope
            top = lower.point(lower_crest).imag if polar.imag > lower_crest else upper.point(t).imag
            return polar.imag, t, max(top, 0.0)
        if outside < math.inf:
            t = t + step if inside < t + step < outside else (inside + outside) / 2
        elif t > crest + math.pi / 2:
            return None
        else:
            # Stopping at the crest finds a spiral that only just reaches the surface.
            t = min(t + min(step, MAX_TURN), crest if t < crest else math.inf)
        radius = arm * cmath.exp(rate * t)
    else:
        return None
    lower_crest = math.pi - lower.slope
    if lower.point(lower_crest).imag <= cover:
        return None
    lower_turn = lower.turn_at(cover, max(-lower.slope, 0.0), lower_crest)
    return lower_turn, upper.turn_at(cover, max(crest - math.pi, 0.0), t), cover


def build_blocks(
    heading: Heading, centre: complex, speed_3: float = 0.0, alpha_2: float = 0.0, beta_1: float = 0.0
) -> ThreeBlocks | None:
    """The mechanism for one trial, or None when it does not close. With speed_3 = 0 it is one block."""
    phi, height, cover = heading.friction, heading.height, heading.overburden.cover
    k = math.tan(phi)
    velocity_3 = -cmath.rect(speed_3, alpha_2)
    # Block 2 moves relative to block 3 by a rigid rotation too, so their interface is a log spiral.
    upper_centre = centre + 1j * velocity_3
    lower_arm = -1j * height - centre
    closed = _close(Spiral(centre, lower_arm, -k, 0.0), Spiral(upper_centre, -upper_centre, k, 0.0), cover)
    if closed is None:
        return None
    lower = Spiral(centre, lower_arm, -k, closed[0])
    upper = Spiral(upper_centre, -upper_centre, k, closed[1])
    top, tip = closed[2], upper.point(upper.turn)
    into_ground = (upper_centre.imag - k * upper_centre.real) / abs(lower_arm)
    if not speed_3:
        if tip.real < 0 and tip.imag < 0:
            return None
        return ThreeBlocks(lower, upper, (), 0.0, 0j, top, (into_ground, 1.0, 1.0))
    if max(upper.slope + upper.turn, lower.slope + lower.turn - 2 * phi) > math.pi + alpha_2 - phi:
        return None  # the spirals curl back across block 3
    return _add_straight_lines(heading, lower, upper, tip, top, into_ground, speed_3, alpha_2, beta_1, 1.0)


def build_wedge(heading: Heading, alpha_2: float, beta_1: float) -> ThreeBlocks:
    """The limit in which O goes to infinity and block 2 slides with block 3, at unit speed."""
    invert = -1j * heading.height
    point = Spiral(invert, 0j, 0.0, 0.0)
    return _add_straight_lines(heading, point, point, invert, 0.0, 1.0, 1.0, alpha_2, beta_1, 0.0)


def build_roof(heading: Heading, alpha_2: float, beta_1: float) -> ThreeBlocks:
    """The limit in which block 2 vanishes: F lies at the crown, and blocks 1 and 3 fall past the face."""
    point = Spiral(0j, 0j, 0.0, 0.0)
    return _add_straight_lines(heading, point, point, 0j, 0.0, 1.0, 1.0, alpha_2, beta_1, 0.0)


def _add_straight_lines(
    heading: Heading,
    lower: Spiral,
    upper: Spiral,
    tip: complex,
    top: float,
    into_ground: float,
    speed_3: float,
    alpha_2: float,
    beta_1: float,
    spin: float,
) -> ThreeBlocks:
    """Blocks 1 and 3, given the tip F of block 2: the hodograph of Eqs. (3) and (4), and (12) to (15)."""
    phi, height, cover = heading.friction, heading.height, heading.overburden.cover
    k, velocity_3 = math.tan(phi), -cmath.rect(speed_3, alpha_2)
    slip_13 = -velocity_3.real / math.cos(beta_1 + phi)
    speed_1 = -velocity_3.imag + slip_13 * math.sin(beta_1 + phi)
    tan_1 = math.tan(beta_1)
    corner = heading.span / (1 + tan_1 * k) * complex(-1, tan_1)  # D, Eqs. (12) and (13)
    if corner.imag > cover:
        corner *= cover / corner.imag
    roof_end = complex(k * corner.imag - heading.span, corner.imag)

    back, front = cmath.rect(1, alpha_2 - phi), cmath.rect(1, alpha_2 + phi)
    tip_margin, corner_margin = ((corner - tip) / back).imag, ((corner - tip) / front).imag
    narrowing = math.sin(2 * phi)
    # The sides of block 3 end where they meet, at G, or at the surface. At phi = 0 they are parallel.
    back_end = corner + back * min(
        max(corner_margin, 0.0) / narrowing if phi else math.inf, max(cover - corner.imag, 0.0) / back.imag
    )
    front_end = tip + front * min(
        max(tip_margin, 0.0) / narrowing if phi else math.inf, max(cover - tip.imag, 0.0) / front.imag
    )
    lines = (
        SlipLine(complex(-heading.span), roof_end, speed_1),
        SlipLine(0j, corner, slip_13),
        SlipLine(corner, back_end, speed_3),
        SlipLine(tip, front_end, speed_3),
    )
    margins = (into_ground, tip_margin / height, corner_margin / height)
    top = max(top, back_end.imag, front_end.imag)
    return ThreeBlocks(lower, upper, lines, speed_1, velocity_3, top, margins, spin)


def _slip_below(blocks: ThreeBlocks, level: float) -> tuple[float, float]:
    """Integrals of the slip speed [m2/s], and of it times y [m3/s], over all slip lines under a level."""
    lower, upper = blocks.lower, blocks.upper
    if level >= blocks.top - ROUNDING * abs(level):
        first, second = lower.integrals(0.0, lower.turn), upper.integrals(0.0, upper.turn)
    else:
        first, second = lower.below(level), upper.below(level)
    total, moment = first[0] + second[0], first[1] + second[1]
    for line in blocks.lines:
        part = line.below(level)
        total += part[0]
        moment += part[1]
    return total, moment


def _face_moment(height: float, crown_speed: float, spin: float, level: float) -> float:
    """The depth below a level times the speed out through the face, integrated over the face [m3/s]."""
    high = min(level, 0.0)
    if high <= -height:
        return 0.0
    squares, cubes = (high * high - height * height) / 2, (high**3 + height**3) / 3
    return crown_speed * (level * (high + height) - squares) + spin * (cubes - level * squares)


def balance(heading: Heading, blocks: ThreeBlocks) -> Work:
    """The work balance of a mechanism (Eqs. 16 to 19), in kW per metre of width.

    By the divergence theorem, the downward speed integrated over the ground under a level equals the
    depth below that level times the flux out through the face and the span, less the same for the
    opening of the slip lines. So the surface or a water table may cut any block.
    """
    height, top, spin = heading.height, blocks.top, blocks.spin
    crown_speed = blocks.lower.centre.imag if spin else -blocks.velocity_3.real  # out through the face
    cover, sin_phi = heading.overburden.cover, math.sin(heading.friction)
    face_flux, span_flux = height * (crown_speed + spin * height / 2), heading.span * blocks.speed_1
    # Ground above a closed mechanism does no work; leaving it out keeps the digits under deep cover.
    ceiling = min(top, cover)
    slip, slip_moment = _slip_below(blocks, ceiling)
    weight = 0.0
    for level, rise in heading.overburden.steps:
        if level >= ceiling:
            level, total, moment = ceiling, slip, slip_moment
        else:
            total, moment = _slip_below(blocks, level)
        face = _face_moment(height, crown_speed, spin, level)
        weight += rise * (face + max(level, 0.0) * span_flux - sin_phi * (level * total - moment))
    inflow = face_flux + span_flux - sin_phi * slip if top >= cover * (1 - ROUNDING) else 0.0
    given, fall_3 = heading.span_pressure, -blocks.velocity_3.imag
    variation = heading.variation.surcharge * face_flux
    for level, rise in heading.variation.steps:
        variation += rise * _face_moment(height, crown_speed, spin, level)
    if given is None and span_flux:
        variation += heading.variation.stress(0.0) * span_flux
    return Work(
        weight,
        heading.overburden.surcharge * inflow,
        math.cos(heading.friction) * (heading.cohesion * slip - heading.gradient * slip_moment),
        0.0 if given is None else given * span_flux,
        heading.pipe_resistance * (blocks.speed_1 + fall_3 + heading.inner_share * (blocks.speed_1 - fall_3)),
        face_flux + span_flux if given is None else face_flux,
        variation,
    )
