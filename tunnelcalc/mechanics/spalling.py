"""A slab that seepage pushes out of the unsupported length: a rigid block in translation (Chen 1975).

Lengths are in m and stresses in kPa. Places in the section are x + i y. The slab moves along the normal of
one side. Its back is the highest surface that starts on the outline, within the unsupported length, and
nowhere makes less than one angle with that movement. So all of the back opens, and for each unit of the
slab's projected area the balance of work is one of pressures:

    pore pressure on the back + weight towards the tunnel  >  pressure on the span + resistance of the back
"""

import math
from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Points, stress_at
from tunnelcalc.mechanics.seepage.solution import Seepage
from tunnelcalc.mechanics.site import Bed, Site
from tunnelcalc.mechanics.strength_lines import Envelope

PLACES = 24  # round the outline
ROWS, COLUMNS = 16, 10  # of the midpoint rule: round the outline, and along the tunnel
WIDTHS = (2.5, 6.0)  # of the slab, in unsupported lengths
ANGLES = tuple(map(math.radians, (25, 35, 45, 55)))  # tried in rock and with a cut-off; soil has its own
SEEPAGE_ERROR, LEAST_EXCESS = 0.1, 0.3  # a slab fails only by this share of the pore pressure, and these kPa
CLEAR = math.radians(5)  # from the last pipe of an umbrella


class Slab(NamedTuple):
    """Its pressures are means over the projected area."""

    normal: complex  # into the ground
    level: float  # of its middle
    thickness: float
    pore_pressure: float
    weight: float
    resistance: float  # with the pressure on the span
    on_span: float
    angle: float  # rad; the least that its back makes with the movement
    shares: tuple[float, ...]  # of its back, in each bed of the site
    lowest: float  # the height at which each bed's strength is taken

    @property
    def place(self) -> str:
        rise = self.normal.imag
        return "wall" if abs(rise) <= abs(self.normal.real) else "roof" if rise > 0 else "floor"

    @property
    def excess(self) -> float:
        """It is proven to fail where this is positive."""
        return (1 - SEEPAGE_ERROR) * self.pore_pressure + self.weight - self.resistance - LEAST_EXCESS


class Opening(NamedTuple):
    """The resistance of a slab's back, and the Mohr's circle that gives it."""

    resistance: float
    centre: float = math.nan
    radius: float = math.nan


def _opening(envelope: Envelope, angle: float, depth: float) -> Opening:
    lines = [(line.intercept + line.gradient * depth, line.sine) for line in envelope.outer]
    sine, (intercepts, sines) = math.sin(angle), np.array(lines).T
    if not 0 < sines.min() <= sine + 1e-12:
        return Opening(math.inf)
    pairs = combinations([*lines, (0.0, 0.0)], 2)
    centres = np.array([(b - a) / (s - t) for (a, s), (b, t) in pairs if s != t])
    radii = (intercepts + sines * centres[:, None]).min(axis=1)
    resistances = np.where(radii > -1e-9, radii / sine - centres, -np.inf)
    most = resistances.argmax()
    return Opening(float(resistances[most]), float(centres[most]), float(radii[most]))


def opening_resistance(envelope: Envelope, angle: float, depth: float) -> float:
    """Of a surface at this angle [rad] to the movement, so far under its bed's top: c cot(phi) in soil.

    It is the most that R / sin(angle) - P can be within the strength, for Mohr's circle of centre P.
    """
    return _opening(envelope, angle, depth).resistance


def openings(site: Site, slab: Slab) -> Iterator[tuple[Bed, float, Opening]]:
    """Each bed that the slab's back lies in, with its share of the back."""
    for bed, envelope, share in zip(site.beds, site.envelopes, slab.shares, strict=True):
        if share:
            yield bed, share, _opening(envelope, slab.angle, bed.top - slab.lowest)


def _outermost(corners: Points, along: Array) -> Array:
    """The greatest real part of the outline, at each imaginary part."""
    first, second = corners[:, None], np.roll(corners, -1)[:, None]
    with np.errstate(all="ignore"):
        share = (along - first.imag) / (second - first).imag
        reach = first.real + share * (second - first).real
    found: Array = np.where(np.abs(share - 0.5) <= 0.5 + 1e-9, reach, -np.inf).max(axis=0)
    return found


def _windows(corners: Points, span: float) -> Iterator[tuple[complex, Array, Array]]:
    """Each slab's normal; and across it, the outline's places at its two ends and at each row between."""
    sides = np.roll(corners, -1) - corners
    ends = np.cumsum(np.abs(sides))
    turn = -1j * np.sign((corners.conj() * sides).imag.sum())
    for distance, width in product((np.arange(PLACES) + 0.5) * ends[-1] / PLACES, WIDTHS):
        side = int(np.searchsorted(ends, distance))
        direction = sides[side] / abs(sides[side])
        own, normal = corners[side] + sides[side] - direction * (ends[side] - distance), turn * direction
        turned, middle = corners / normal, (own / normal).imag
        low = max(middle - width * span / 2, turned.imag.min() + 1e-6)
        high = min(middle + width * span / 2, turned.imag.max() - 1e-6)
        along = low + (high - low) * np.r_[0, (np.arange(ROWS) + 0.5) / ROWS, 1]
        yield complex(normal), along, _outermost(turned, along)


def _back(along: Array, wall: Array, from_ends: Array, angle: float) -> Array:
    """(row, column): the highest surface of this slope that nowhere passes the outline at the slab's rim."""
    across = np.abs(along[1:-1, None] - along)[:, None, :]
    distances = np.hypot(across, from_ends[:, None] * (np.arange(len(along)) % (len(along) - 1) > 0))
    back: Array = (wall + distances / math.tan(angle)).min(axis=2)
    return back


def slabs(site: Site, water: Seepage, on_span: Callable[[float], float], centre: complex) -> Iterator[Slab]:
    """`on_span` is the total pressure at a height. No slab reaches the pipes, which fan out from `centre`."""
    corners = np.array(site.section.outline()) @ [1, 1j]
    z = -site.span * (np.arange(COLUMNS) + 0.5) / COLUMNS
    near = site.between(-site.height - site.span, site.span)
    angles = {bed.friction for bed in near if bed.friction and not bed.rock}
    angles |= set(ANGLES) if any(bed.rock or bed.cut_off is not None for bed in near) else set()
    tops = np.array([bed.top for bed in site.beds])
    for (normal, along, wall), angle in product(_windows(corners, site.span), sorted(angles)):
        depths = _back(along, wall, np.minimum(-z, site.span + z), angle) - wall[1:-1, None]
        rows, columns = np.nonzero(depths > 0)
        fronts, depths = normal * (wall + 1j * along)[1:-1][rows], depths[rows, columns]
        backs = fronts + normal * depths
        bearings = np.abs(np.angle(1j / (np.r_[fronts, backs] - centre)))
        if not len(rows) or backs.imag.max() >= site.cover:
            continue
        if site.pipes and bearings.min() < site.pipes.arch_angle / 2 + CLEAR:
            continue
        # The back must open in every bed that it may graze between two points of the rule.
        margin = np.ptp(along) / ROWS + site.span / COLUMNS / math.tan(angle)
        low, high = backs.imag.min() - margin, backs.imag.max() + margin
        resistances = np.array(
            [
                opening_resistance(envelope, angle, bed.top - low) if bed.overlaps(low, high) else 0.0
                for bed, envelope in zip(site.beds, site.envelopes, strict=True)
            ]
        )
        if np.isfinite(resistances).all():
            own = np.searchsorted(-tops, -backs.imag, side="right") - 1
            pressure = np.mean([on_span(y) for y in fronts.imag])
            yield Slab(
                normal,
                float(fronts.imag.mean()),
                float(depths.max()),
                float(water.pore_pressure(backs.real, backs.imag, z[columns]).mean()),
                float((stress_at(site.total, fronts.imag) - stress_at(site.total, backs.imag)).mean()),
                float(resistances[own].mean() + pressure),
                float(pressure),
                angle,
                tuple((np.bincount(own, minlength=len(tops)) / len(own)).tolist()),
                float(low),
            )
