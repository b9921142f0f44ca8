"""The one description of a heading, from which each mechanics takes its view.

Lengths are in m, stresses in kPa and angles in rad. Heights y are measured up from the crown. Strengths and
loads are design values.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

from tunnelcalc.mechanics.bolts import BoltTension
from tunnelcalc.mechanics.hoek_brown import USUAL_LINES, RockMass
from tunnelcalc.mechanics.overburden import NO_STRESS, Overburden, Stratum
from tunnelcalc.mechanics.seepage.site import Aquifer, Drain
from tunnelcalc.mechanics.strength_lines import Envelope, mohr_coulomb

CONFINEMENT = 1.5  # overburdens at the invert; a lower bound counts on no rise in a rock's strength past this


class Shape(Protocol):
    """The tunnel's section. A wide heading has no width, no area and no outline."""

    @property
    def height(self) -> float: ...
    @property
    def width(self) -> float | None: ...
    @property
    def area(self) -> float | None: ...
    def outline(self) -> list[tuple[float, float]]: ...


@dataclass(frozen=True)
class Bed:
    """One soil between two heights; the last goes down for ever. It is undrained if it has no friction.

    In rock, the cohesion and the friction angle are those of one tangent, which overrates it.
    """

    name: str
    top: float
    base: float
    cohesion: float  # at its top
    friction: float
    gradient: float = 0.0  # kPa/m
    weights: tuple[float, float] = (0.0, 0.0)  # kN/m3, above and below its water
    least_weights: tuple[float, float] = (0.0, 0.0)
    rock: RockMass | None = None
    cut_off: float | None = None  # None where the strength allows no more tension than that anyway
    head: float = -math.inf  # the height to which its water rises in a standpipe

    @property
    def stratum(self) -> Stratum:
        return Stratum(self.top, self.cohesion, self.friction, self.gradient)

    def overlaps(self, low: float, high: float) -> bool:
        return min(self.top, high) - max(self.base, low) > 1e-9

    def cohesion_at(self, y: float) -> float:
        return self.cohesion + self.gradient * (self.top - y)

    def mean_cohesion(self, low: float, high: float) -> float:
        """Over the part of the bed between two heights."""
        return self.cohesion_at((max(self.base, low) + min(self.top, high)) / 2)

    def is_continued_by(self, lower: "Bed") -> bool:
        """Whether the bed under it differs in nothing but name."""
        same = replace(lower, name=self.name, top=self.top, base=self.base, cohesion=self.cohesion)
        return same == self and math.isclose(self.cohesion_at(lower.top), lower.cohesion, rel_tol=1e-12)


class Pipes(NamedTuple):
    """An umbrella at its last round. The capacities are per metre across the pipes."""

    start: float  # behind the face, at crown level
    length: float
    inclination: float
    axial: float  # kN/m
    moment: float | None  # kNm/m; None where the case gives none
    shear: float  # kN/m; infinite where the case gives none
    is_anchored: bool
    arch_angle: float = math.radians(120)  # the part of the section that they cover, seen from its centre
    diameter: float | None = None  # None, as is the spacing, where the case gives only capacities
    spacing: float | None = None


class Working(NamedTuple):
    """The stresses in which a mechanism is balanced: total, or all less one hydrostatic pore pressure.

    Hydrostatic water does no net work on any flow. So taking it off the weights and off the loads is the same
    as lowering the strength by it, in drained and undrained ground alike.
    """

    overburden: Overburden  # its surcharge is negative under a head that stands above the ground
    variation: Overburden
    crown_water: float  # what is taken off a load at crown level


def still_water(head: float, unit_weight: float) -> Overburden:
    """The pore pressure under a head [m over the crown], for water of this unit weight [kN/m3]."""
    return Overburden(((head, unit_weight),)) if head > -math.inf else NO_STRESS


@dataclass(frozen=True, kw_only=True)
class Site:
    """A method solves for one uniform pressure on the face. The total load is that plus `variation`."""

    section: Shape
    beds: tuple[Bed, ...]  # from the surface down
    total: Overburden  # at rest, with the surcharge and any free water
    span: float = 0.0  # the unsupported length
    span_pressure: float | None = None  # total; None where the span has the face's load
    variation: Overburden = NO_STRESS
    water_unit_weight: float = 10.0
    head: float = -math.inf  # of the aquifer in the face, or else of the nearest
    aquifers: tuple[Aquifer, ...] = ()  # apart from the beds, which a permeability alone does not divide
    has_seepage: bool = False  # whether water flows to the heading
    bolts: BoltTension | None = None
    pipes: Pipes | None = None
    drains: tuple[Drain, ...] = ()  # they act only where it has seepage

    @property
    def height(self) -> float:
        return self.section.height

    @property
    def cover(self) -> float:
        return self.total.cover

    def between(self, low: float, high: float) -> list[Bed]:
        """The beds that lie between two heights, from the top down."""
        return [bed for bed in self.beds if bed.overlaps(low, high)]

    @cached_property
    def strata(self) -> tuple[Stratum, ...]:
        return tuple(bed.stratum for bed in self.beds)

    @cached_property
    def envelopes(self) -> tuple[Envelope, ...]:
        """The whole strength of each bed."""
        return tuple(self.envelope(bed) for bed in self.beds)

    def envelope(self, bed: Bed, lines: int = USUAL_LINES) -> Envelope:
        if bed.rock:
            at_invert = self.total.stress(-self.height)
            found = bed.rock.envelope(at_invert - self.total.stress(0.0), CONFINEMENT * at_invert, lines)
        else:
            found = Envelope.straight(mohr_coulomb(bed.cohesion, bed.friction, bed.gradient))
        return found if bed.cut_off is None else found.cut_off(bed.cut_off)

    def pore(self, bed: Bed) -> Overburden:
        """The still water that lowers a bed's strength. It holds only inside that bed."""
        return still_water(bed.head, self.water_unit_weight) if bed.friction else NO_STRESS

    def effective(self, bed: Bed) -> Overburden:
        """At rest; total in an undrained bed. It holds only inside that bed."""
        return self.total.under_water(bed.head, self.water_unit_weight) if bed.friction else self.total

    def excess_pore(self, bed: Bed) -> Overburden:
        """What `pore` has beyond the water of `head`. It may be negative."""
        if not bed.friction or bed.head == self.head or max(bed.head, self.head) <= bed.base:
            return NO_STRESS
        return self.pore(bed).less(still_water(self.head, self.water_unit_weight))

    @cached_property
    def levels(self) -> tuple[float, ...]:
        """From the top down, each height at which a strength, or the gradient of a load, changes."""
        tables = (bed.head for bed in self.beds if bed.base < bed.head < bed.top)
        on_face = (level for level, _ in self.variation.steps if -self.height < level < 0)
        found = {
            *(bed.top for bed in self.beds),
            *(level for level, _ in self.total.steps),
            *tables,
            *on_face,
        }
        return tuple(sorted((level for level in found if level < self.cover), reverse=True))

    @cached_property
    def working(self) -> Working:
        """Effective where the water of `head` is still and acts, and otherwise total."""
        wet = self.between(-self.height, self.head) or self.between(-2 * self.height, self.head)
        if self.has_seepage or not any(bed.friction for bed in wet):
            return Working(self.total, self.variation, 0.0)
        water = still_water(self.head, self.water_unit_weight)
        effective = self.total.under_water(self.head, self.water_unit_weight)
        return Working(effective, self.variation.less(water), water.stress(0.0))

    @cached_property
    def scale(self) -> float:
        """A stress of the size that matters at the face: its weight of ground, and its cohesion."""
        stress, soil = self.working.overburden, self.between(-self.height, 0.0)[0]
        return stress.stress(-self.height) - stress.stress(0.0) + soil.cohesion_at(0.0)
