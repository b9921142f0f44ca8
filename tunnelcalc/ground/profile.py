"""The ground as every method sees it: beds by height over the crown, their water, and their stresses."""

import math
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Case, Layer, Soil
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.bolts import bolt_tension
from tunnelcalc.ground.loads import equivalent_surcharge
from tunnelcalc.ground.strength import (
    NO_FACTORS,
    PartialFactors,
    design_strength,
    partial_factors,
    rock_mass,
    tangent_strength,
)
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.seepage.site import Aquifer
from tunnelcalc.mechanics.site import Bed as Bed
from tunnelcalc.mechanics.site import still_water
from tunnelcalc.rounding import down, up

LEAST_SPAN = 1e-6  # m; a shorter span is 0, since it would only underflow
ROOF_SKIN = 1e-6  # m; the roof is the bed this far above the crown


class LayerOfCase(NamedTuple):
    """A layer as the case gives it. Layers that differ only in these two values are one bed."""

    bed: Bed
    permeability: float | None  # m/s
    d10: float | None  # mm


def _head(case: Case, soil: Soil, is_drained: bool) -> float:
    """[m] over the crown. A confined head is only for drained ground."""
    confined = (soil.piezometric_depth, case.ground.piezometric_depth) if is_drained else ()
    depths = (depth for depth in (*confined, case.ground.water_table) if depth is not None)
    return case.geometry.cover - next(depths, math.inf)


def _bed(case: Case, soil: Soil, factors: PartialFactors, name: str, top: float, base: float) -> Bed:
    assert soil.unit_weight is not None
    dry, shared = soil.unit_weight, case.ground
    wet = soil.saturated_unit_weight or shared.saturated_unit_weight or dry
    least_dry = soil.min_unit_weight or shared.min_unit_weight or dry
    least_wet = (
        soil.min_saturated_unit_weight or shared.min_saturated_unit_weight or max(wet - dry + least_dry, 0.0)
    )
    rock, cut_off = rock_mass(case, soil, factors), soil.tensile_strength
    strength = tangent_strength(case, rock, factors) if rock else design_strength(soil, factors)
    if cut_off is not None:
        cut_off /= factors.cohesion if strength.friction else factors.undrained
        own = strength.cohesion / math.tan(strength.friction) if strength.friction else math.inf
        cut_off = cut_off if cut_off < (rock.tensile_strength if rock else own) else None
    head = _head(case, soil, bool(strength.friction))
    return Bed(name, top, base, *strength, (dry, wet), (least_dry, least_wet), rock, cut_off, head)


class Profile:
    """The ground of one case, in design values unless `as_given`.

    Stresses are total. The pore pressure only lowers the strength, so it does nothing in undrained ground.
    """

    def __init__(self, case: Case, as_given: bool = False) -> None:
        ground = case.ground
        self.case, self.cover, self.height = case, case.geometry.cover, case.section.height
        self.factors = NO_FACTORS if as_given else partial_factors(case)
        self.surcharge = (ground.surcharge + equivalent_surcharge(case)) * self.factors.surcharge
        # Of the water table or of free water. A bed may have another head.
        self.water_level = -math.inf if ground.water_table is None else self.cover - ground.water_table
        self.span = case.free_span.length if case.free_span.length > LEAST_SPAN else 0.0
        self.bolts = bolt_tension(case, self.factors)
        self.beds: list[Bed] = []
        self.layers: list[LayerOfCase] = []
        self.aquifers: list[Aquifer] = []  # apart from the beds, which a permeability alone does not divide
        soils: tuple[Soil, ...] = ground.layers or (ground,)
        top = self.cover
        present = [
            (i, s) for i, s in enumerate(soils, start=1) if not isinstance(s, Layer) or s.thickness != 0
        ]
        for index, soil in present:
            name, base = "the ground", -math.inf
            if isinstance(soil, Layer):
                name = f"layer {index}" + (f" ({soil.name})" if soil.name else "")
                base = top - soil.thickness if soil.thickness and index < present[-1][0] else -math.inf
                # Thicknesses that add up to the crown or the invert must not miss it by a rounding error.
                base = next((y for y in (0.0, -self.height) if abs(base - y) < 1e-9 * self.height), base)
            bed = _bed(case, soil, self.factors, name, top, base)
            permeability = soil.permeability or ground.permeability
            self.layers.append(LayerOfCase(bed, permeability, soil.d10 or ground.d10))
            self.aquifers.append(Aquifer(top, (permeability or 1.0) if bed.friction else 0.0))
            if self.beds and self.beds[-1].is_continued_by(bed):
                bed = replace(self.beds.pop(), base=base)
            self.beds.append(bed)
            top = base
        self.face = self.between(-self.height, 0.0)
        self.head = self._nearest_head()

    def _nearest_head(self) -> float:
        """The highest in the drained beds of the face; or else that of the nearest drained bed."""
        if len(self.beds) == 1:
            return self.beds[0].head
        if wet := self.drained_and_wet(-self.height, 0.0):
            return max(bed.head for bed in wet)
        if self.span and self.has_leaking_roof:
            return self.drained_and_wet(0.0, ROOF_SKIN)[0].head
        drained = [bed for bed in self.beds if bed.friction] or self.face
        return min(
            drained, key=lambda bed: (bed.top <= -self.height, max(bed.base, -self.height - bed.top))
        ).head

    def between(self, low: float, high: float) -> list[Bed]:
        """The beds that lie between two heights, from the top down."""
        return [bed for bed in self.beds if bed.overlaps(low, high)]

    @property
    def has_permeabilities(self) -> bool:
        """Whether the case gives them. If not, they are equal and of no known size."""
        ground = self.case.ground
        drained = (layer for layer in ground.layers if layer.friction_angle or layer.gsi)
        return any(soil.permeability for soil in (ground, *drained))

    @property
    def has_seepage(self) -> bool:
        """Whether water flows to the heading. An unsupported roof that leaks leaves no closed face either."""
        support, has_leaking_span = self.case.support, bool(self.span) and self.has_leaking_roof
        if support.is_open:
            return has_leaking_span or bool(self.drained_and_wet(-self.height, 0.0))
        if not has_leaking_span or self.case.free_span.pressure not in ("none", 0):
            return False
        # A medium, or a pressure that holds the water, means a closed face. The span then fails a check.
        force_pressure = (support.face_force or 0.0) / (self.case.section.area or math.inf)
        return not support.has_medium and (support.face_pressure or force_pressure) < self.pore_pressure_at(
            0.0
        )

    @property
    def is_wet(self) -> bool:
        """Whether there is water in any bed of the face."""
        return any(bed.head > max(bed.base, -self.height) for bed in self.face)

    def drained_and_wet(self, low: float, high: float) -> list[Bed]:
        """The beds between two heights whose strength the pore pressure lowers."""
        return [bed for bed in self.beds if bed.friction and bed.overlaps(low, min(high, bed.head))]

    @property
    def has_leaking_roof(self) -> bool:
        """Whether an unlined roof would let water in."""
        return bool(self.drained_and_wet(0.0, ROOF_SKIN))

    def water_in(self, bed: Bed, y: float) -> float:
        """A bed's pore pressure [kPa] at a height."""
        return self.case.ground.water_unit_weight * max(bed.head - y, 0.0)

    def wettest_at(self, y: float) -> Bed:
        """The bed at a height. Of two that meet, the one with more water; at the invert, the upper."""
        y = min(y, self.cover)
        beds = (b for b in self.beds if b.base <= y <= b.top and not y == b.top == -self.height)
        return max(beds, key=lambda bed: bed.head)

    def pore_pressure_at(self, y: float) -> float:
        """[kPa], at or under the surface."""
        return self.water_in(self.wettest_at(y), y)

    def mean_pore_pressure(self, low: float, high: float) -> float:
        """[kPa], between two heights under the surface."""
        weight, total = self.case.ground.water_unit_weight, 0.0
        for bed in self.between(low, high):
            total += still_water(bed.head, weight).integral(max(bed.base, low), min(bed.top, high))
        return total / (high - low)

    def check_stays_down(self) -> None:
        """Raises NotApplicableError where a confined head would lift the ground with no tunnel in it."""
        stress = self.total_stress()
        for bed in self.beds:
            if not bed.friction or bed.head <= max(self.water_level, bed.top):
                continue
            water, weight = self.water_in(bed, bed.top), stress.stress(bed.top) - self.surcharge
            if water > weight + 1e-9:
                raise NotApplicableError(
                    f"The head in {bed.name} lifts the ground at a depth of {self.cover - bed.top:.4g} m. "
                    f"The water has {up(water)} kPa there, and all above it weighs {down(weight)} kPa. "
                    "Check the head. For a river or a lake, use ground.water_level."
                )

    def free_water(self, y: float) -> float:
        """The pressure [kPa] under the water table or the free water."""
        return self.case.ground.water_unit_weight * max(self.water_level - y, 0.0)

    def pore_pressure(self) -> Overburden:
        """Under `head`."""
        return still_water(self.head, self.case.ground.water_unit_weight)

    def total_stress(self, least: bool = False) -> Overburden:
        """With free water as a load. `least` takes the minimum weights and no surcharge, for blow-out."""
        steps, above = list[tuple[float, float]](), 0.0
        for bed in self.beds:
            dry, wet = bed.least_weights if least else bed.weights
            parts = [(bed.top, dry)] if bed.head < bed.top else []
            if bed.head > bed.base:
                parts.append((min(bed.top, bed.head), wet))
            for level, weight in parts:
                if weight != above or not steps:
                    steps.append((level, weight - above))
                above = weight
        return Overburden(tuple(steps), (0.0 if least else self.surcharge) + self.free_water(self.cover))


def at_low_water(case: Case) -> Case | None:
    """None where the case has one water level. A confined head stays as it is."""
    if case.ground.low_water_table is None:
        return None
    ground = replace(case.ground, water_table=case.ground.low_water_table, water_level=None)
    return replace(case, ground=replace(ground, low_water_table=None, low_water_level=None))


def water_levels(case: Case) -> dict[str, Case]:
    """The case at "high water" and at "low water". With one level, the name is empty."""
    low = at_low_water(case)
    return {"high water": case, "low water": low} if low else {"": case}


def needed_width(case: Case) -> float:
    if case.section.width is None:
        raise NotApplicableError("This method is 3D and needs the section's width. Add geometry.width.")
    return case.section.width
