"""Where an umbrella's pipes lie round a section. Lengths are in heights, and forces in the model's units."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Array, Mask, Points
from tunnelcalc.mechanics.limit_analysis.solid.outline import Outline
from tunnelcalc.mechanics.limit_analysis.solid.strips import PipeStrips, Sheet, strip_on
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra
from tunnelcalc.mechanics.pipes import LEVEL
from tunnelcalc.mechanics.site import Site

SHORTEST = 1e-3  # pipes that start this near to the face or to the lining's end start there
# An arch that ends this near to a corner takes the whole side. That is less than half a pipe's spacing.
REACH = math.radians(0.5)
NARROWEST = math.radians(6)  # of a sector of the mesh; a side is left bare rather than split so finely


def has_running_roof(site: Site) -> bool:
    """Whether ground with no cohesion lies on an unsupported length, at the height of the pipes."""
    if not (site.pipes and site.span):
        return False
    low = -site.height / 2 * (1 - math.cos(site.pipes.arch_angle / 2))
    return any(not bed.cohesion_at(min(bed.top, 0.0)) for bed in site.between(low, 0.1 * site.height))


def _bearings(outline: Outline, rays: Points) -> Array:
    """From the top, clockwise, between -pi and pi."""
    return np.angle(1j / (rays - outline.centre))


def _arch_ends(outline: Outline, half: float) -> tuple[float, ...]:
    """The bearings at which the mesh needs a further ray. None is beyond the arch."""
    bearings, ends = _bearings(outline, outline.rays()), []
    for side in (1,) if outline.is_symmetric else (1, -1):
        own = np.r_[side * bearings, np.pi]
        inside, outside = own[own <= half + REACH].max(), own[own > half + REACH].min(initial=np.pi)
        if (end := min(half, outside - NARROWEST)) >= inside + NARROWEST:
            ends.append(side * end)
    return tuple(ends)


@dataclass(frozen=True)
class SolidUmbrella:
    """The pipes start on the outline, and lie on a copy of it that grows about its centre.

    So those that start further from the centre rise more steeply. None rises less than the case says.
    """

    rays: Points = field(compare=False)  # of the mesh: the outline's own, and one at each end of the arch
    is_covered: Mask = field(compare=False)  # for each ray
    sheets: list[Sheet] = field(compare=False)
    arch_angle: float  # rad; what the sheets cover, which is no more than the case says
    start: float  # z
    tip: float
    growth: float  # of the outline, for a unit of z
    is_held: bool  # whether the rear ends rest on the lining
    moment: float = field(compare=False)
    shear: float = field(compare=False)

    @classmethod
    def of(cls, site: Site, outline: Outline, lining_end: float) -> "SolidUmbrella | None":
        """None where there are no pipes, or they can carry nothing."""
        pipes, height = site.pipes, site.height
        if pipes is None or not (pipes.moment and pipes.shear):
            return None
        rays = outline.rays(_arch_ends(outline, pipes.arch_angle / 2))
        is_covered = np.abs(_bearings(outline, rays)) <= pipes.arch_angle / 2 + REACH
        arms = np.array(
            [pair for pair, own in zip(pairwise(rays), pairwise(is_covered), strict=True) if all(own)]
        )
        if not len(arms):
            return None
        arms -= outline.centre
        # Level pipes would hold a bare roof as a plate does, but sand runs between them.
        least = LEVEL if has_running_roof(site) and site.span_pressure is not None else 0.0
        rise = pipes.inclination if pipes.inclination >= LEVEL else least
        growth, start = math.tan(rise) / float(np.abs(arms).min()), -pipes.start / height
        tip = start + pipes.length / height / math.hypot(1, growth * np.abs(arms).max())
        start = next((z for z in (lining_end, 0.0) if abs(z - start) < SHORTEST), start)
        is_held = start <= lining_end
        # Level pipes lie on the lining. Only what it gives at its end is counted.
        start = start if rise else max(start, lining_end)
        room = (site.cover / height - outline.centre.imag) / arms.imag.max() - 1
        if growth * (tip - start) > room:
            tip = start + room / growth
        if tip < max(start, lining_end) + 10 * SHORTEST:
            return None

        def in_space(places: Points, z: float) -> Array:
            return np.column_stack([places.real, places.imag, np.full(2, z)])

        sheets = [
            Sheet(in_space(outline.centre + own, start), in_space(growth * own, 1.0), tip) for own in arms
        ]
        covered = np.abs(np.angle(arms[:, 0] / arms[:, 1])).sum() * (2 if outline.is_symmetric else 1)
        moment = pipes.moment / (site.scale * height**2)
        shear = pipes.shear / (site.scale * height)
        return cls(rays, is_covered, sheets, float(covered), start, tip, growth, is_held, moment, shear)

    @property
    def line(self) -> tuple[complex, complex]:
        """The pipes' ends, as z + i r with the outline at r = 1."""
        return complex(self.start, 1), complex(self.tip, 1 + self.growth * (self.tip - self.start))

    def holds(self, points: Array) -> Mask:
        return np.asarray(np.any([sheet.holds(points) for sheet in self.sheets], axis=0))

    def on(self, mesh: Tetrahedra) -> PipeStrips:
        """Raises SolverError."""
        strips = [strip for sheet in self.sheets if (strip := strip_on(mesh, sheet, self.is_held))]
        if not strips:
            raise SolverError("the 3D mesh does not follow the pipes")
        return PipeStrips(strips, self.moment, self.shear)
