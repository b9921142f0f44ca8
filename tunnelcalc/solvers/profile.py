"""The ground as the solvers see it: strata by height over the crown, their water, and their stresses."""

import math
from dataclasses import dataclass, replace

from tunnelcalc.case.model import Case, Layer, Soil
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.solvers.result import Notice, Value

NEGLIGIBLE = 1e-6  # deg or m; a smaller friction angle or span is 0, since it would only underflow


@dataclass(frozen=True)
class Bed:
    """One soil between two heights [m]; the last goes down for ever. The friction angle is in radians."""

    name: str
    top: float
    base: float
    cohesion: float
    friction: float
    weights: tuple[float, float]  # above and below the water table
    least_weights: tuple[float, float]

    def overlaps(self, low: float, high: float) -> bool:
        return min(self.top, high) - max(self.base, low) > 1e-9


def _bed(soil: Soil, shared: Soil, name: str, top: float, base: float) -> Bed:
    assert soil.unit_weight is not None and soil.cohesion is not None and soil.friction_angle is not None
    dry, friction = soil.unit_weight, math.radians(soil.friction_angle) * (soil.friction_angle > NEGLIGIBLE)
    wet = soil.saturated_unit_weight or shared.saturated_unit_weight or dry
    least_dry = soil.min_unit_weight or shared.min_unit_weight or dry
    least_wet = (
        soil.min_saturated_unit_weight or shared.min_saturated_unit_weight or max(wet - dry + least_dry, 0.0)
    )
    return Bed(name, top, base, soil.cohesion, friction, (dry, wet), (least_dry, least_wet))


class Profile:
    """The ground of one case. Adjacent layers that differ in nothing but name are one bed."""

    def __init__(self, case: Case) -> None:
        ground = case.ground
        self.case, self.cover, self.height = case, case.geometry.cover, case.section.height
        self.water_level = -math.inf if ground.water_table is None else self.cover - ground.water_table
        self.span = case.free_span.length * (case.free_span.length > NEGLIGIBLE)
        self.beds: list[Bed] = []
        soils: tuple[Soil, ...] = ground.layers or (ground,)
        top = self.cover
        for index, soil in enumerate(soils, start=1):
            name, base = "the ground", -math.inf
            if isinstance(soil, Layer):
                name = f"layer {index}" + (f" ({soil.name})" if soil.name else "")
                base = top - soil.thickness if soil.thickness and index < len(soils) else -math.inf
                # Thicknesses that add up to the crown or the invert must not miss it by a rounding error.
                base = next((y for y in (0.0, -self.height) if abs(base - y) < 1e-9 * self.height), base)
            bed = _bed(soil, ground, name, top, base)
            if self.beds and replace(self.beds[-1], name=name, top=top, base=base) == bed:
                bed = replace(self.beds.pop(), base=base)
            self.beds.append(bed)
            top = base
        # Whether stresses are total. The wet beds of the face decide; under a dry face, the first wet bed.
        wet = self.between(-self.height, min(self.water_level, 0.0)) or self.between(
            -math.inf, self.water_level
        )
        self.undrained = bool(wet) and wet[0].friction == 0

    def between(self, low: float, high: float) -> list[Bed]:
        """The beds that lie between two heights, from the top down."""
        return [bed for bed in self.beds if bed.overlaps(low, high)]

    @property
    def is_wet(self) -> bool:
        return self.water_level > -self.height

    def pore_pressure_at(self, y: float) -> float:
        return self.case.ground.water_unit_weight * max(self.water_level - y, 0.0)

    def _overburden(self, buoyancy: float, surcharge: float, least: bool = False) -> Overburden:
        steps, above = list[tuple[float, float]](), 0.0
        for bed in self.beds:
            dry, wet = bed.least_weights if least else bed.weights
            parts = [(bed.top, dry)] if self.water_level < bed.top else []
            if self.water_level > bed.base:
                parts.append((min(bed.top, self.water_level), wet - buoyancy))
            for level, weight in parts:
                if weight != above or not steps:
                    steps.append((level, weight - above))
                above = weight
        return Overburden(tuple(steps), surcharge)

    def total_stress(self, least: bool = False) -> Overburden:
        """With free water as a load. `least` takes the minimum weights and no surcharge, for blow-out."""
        surcharge = 0.0 if least else self.case.ground.surcharge
        return self._overburden(0.0, surcharge + self.pore_pressure_at(self.cover), least)

    def working_stress(self) -> Overburden:
        """Total stress in undrained ground, and otherwise effective stress."""
        return self.total_stress() if self.undrained else self.effective_stress()

    def effective_stress(self) -> Overburden:
        return self._overburden(self.case.ground.water_unit_weight, self.case.ground.surcharge)

    def check_drainage(self, low: float, high: float) -> None:
        """Refuse a failure zone with both drained and undrained ground under the water table."""
        for bed in self.between(low, min(high, self.water_level)):
            if (bed.friction == 0) != self.undrained:
                raise NotApplicableError(
                    "Below the water table the failure zone holds both undrained ground (friction angle 0) "
                    f"and drained ground; {bed.name} differs from the rest. Give effective strengths for "
                    "every layer."
                )

    @property
    def pore_pressure(self) -> float:
        """The pressure at the axis [kPa] that balances the water on the face; 0 in total stress."""
        if self.undrained:
            return 0.0
        if self.case.support.medium_unit_weight < self.case.ground.water_unit_weight:
            return self.pore_pressure_at(-self.height)
        return (self.pore_pressure_at(0.0) + self.pore_pressure_at(-self.height)) / 2

    def crown_pressure(self, at_axis: float) -> float:
        """What a total pressure at the axis leaves at the crown, under the weight of the support medium."""
        return at_axis - self.case.support.medium_unit_weight * self.height / 2

    def span_pressure(self) -> float | None:
        """The pressure on the span in working stress; None when it is the face pressure."""
        given = self.case.free_span.pressure
        if given is None or given == "face":
            return None
        water = 0.0 if self.undrained else self.pore_pressure_at(0.0)
        pressure = (0.0 if isinstance(given, str) else given) - water
        if pressure < 0 and self.case.free_span.length:
            raise NotApplicableError(
                f"The pressure on the span is less than the pore pressure at the crown, {water:.1f} kPa. "
                "Water would flow in, and no method here has seepage forces."
            )
        return pressure if pressure >= 0 else None

    def pressures(self, signed: float | None) -> dict[str, Value]:
        """The four pressures of a result, from the signed one in working stress."""
        pore = None if self.undrained and self.is_wet else self.pore_pressure
        collapse = None if signed is None else max(signed, 0.0) + 0.0
        total = None if collapse is None else collapse + self.pore_pressure
        return {
            "collapse_pressure": collapse,
            "signed_pressure": signed,
            "pore_pressure": pore,
            "total_pressure": total,
        }

    def water_notices(self) -> list[Notice]:
        if not self.is_wet:
            return []
        if self.undrained:
            message = (
                "Undrained ground: the pressures are total, from the saturated weight and any free water."
            )
            return [Notice("total-stress", message)]
        if self.case.support.medium_unit_weight < self.case.ground.water_unit_weight:
            medium = "The support medium is lighter than water, so the pore pressure is that at the invert."
        else:
            medium = "The support medium is taken to be at least as heavy as water."
        message = (
            "The collapse pressure is effective; apply the total pressure. The water is hydrostatic, as "
            f"behind a closed face: an open face draws seepage forces that are not included. {medium}"
        )
        return [Notice("hydrostatic", message)]


def applied_pressure(case: Case) -> float | None:
    """The total pressure [kPa] on the face that the case says is applied."""
    force = case.support.face_force
    if force is None:
        return case.support.face_pressure
    area = case.section.area
    if area is None and force:
        raise NotApplicableError(
            "support.face_force needs geometry.width to become a pressure. Add the width."
        )
    return force / area if area else 0.0


def needed_width(case: Case) -> float:
    if case.section.width is None:
        raise NotApplicableError("This method is 3D and needs the section's width. Add geometry.width.")
    return case.section.width
