"""The load that a support puts on the face and on the span, in total stress.

A method solves for one number, the limit pressure: the total pressure at the axis less `pore_pressure`.
The load at the height y is that number plus `variation(y)`.
"""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.drains import drain_lines
from tunnelcalc.ground.pipes import design_pipes
from tunnelcalc.ground.profile import ROOF_SKIN, Profile
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.site import Bed, Site
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import up


def applied_pressure(case: Case) -> float | None:
    """The total pressure [kPa] at the axis that the case says is applied."""
    force = case.support.face_force
    if force is None:
        return (case.support.face_pressure or 0.0) if case.support.is_applied else None
    area = case.section.area
    if area is None and force:
        raise NotApplicableError(
            "support.face_force needs geometry.width to become a pressure. Add the width."
        )
    return force / area if area else 0.0


def span_condition(case: Case) -> float | str:
    """`free_span.pressure`, or its default. An open face has no medium to press on the roof."""
    if case.free_span.pressure is None:
        return "none" if case.support.is_open else "face"
    return case.free_span.pressure


def medium_pressure(unit_weight: float, air_fraction: float, height: float) -> Overburden:
    """What a medium [kN/m3] adds to the pressure at the crown. It starts under the air."""
    return Overburden(
        ((0.0 - air_fraction * height, unit_weight),) if unit_weight and air_fraction < 1 else ()
    )


class FaceLoad:
    def __init__(self, profile: Profile) -> None:
        support, height = profile.case.support, profile.height
        self.profile = profile
        # kN/m3. With none stated, the effective pressure on a drained face is uniform, as in the papers.
        self.medium = float(support.medium_unit_weight) if support.has_medium or support.is_open else None
        # Under seepage the face holds no water, and any pressure on it is mechanical support.
        self.has_seepage = profile.has_seepage
        if self.has_seepage:
            self.medium = 0.0
        self.is_drained = bool(profile.drained_and_wet(-height, 0.0)) and not self.has_seepage
        self.air_level = 0.0 - support.air_fraction * height  # the medium fills the chamber up to here
        self.pore_pressure = self._reference_water() if self.is_drained else 0.0
        if self.medium is not None:
            rise = medium_pressure(self.medium, support.air_fraction, height)
            self.variation = Overburden(rise.steps, self.pore_pressure - rise.stress(-height / 2))
        else:
            self.variation = profile.pore_pressure() if self.is_drained else Overburden(())
        condition = span_condition(profile.case)
        # Total [kPa]; None where the span has the face's load at the crown.
        self.span_pressure = (
            {"face": None, "none": 0.0}[condition] if isinstance(condition, str) else condition
        )

    def under_air(self, fraction: float) -> "FaceLoad":
        """With another `air_fraction`, on the same ground."""
        profile = copy(self.profile)
        profile.case = replace(profile.case, support=replace(profile.case.support, air_fraction=fraction))
        return FaceLoad(profile)

    def _reference_water(self) -> float:
        """The mean of the crown's and the invert's; the invert's, where the chamber is lighter than water."""
        case, at = self.profile.case, self.profile.pore_pressure().stress
        weight = None if self.medium is None else self.medium * (1 - case.support.air_fraction)
        if weight is not None and weight < case.ground.water_unit_weight:
            return at(-self.profile.height)
        return (at(-self.profile.height) + at(0.0)) / 2

    def water_on(self, low: float, high: float) -> float:
        """The mean of the pore pressures [kPa] at two heights, with each bed's head for its share of them."""
        total, water = 0.0, self.profile.water_in
        for bed in self.profile.between(low, high):
            share = (min(bed.top, high) - max(bed.base, low)) / (high - low)
            total += share * (water(bed, low) + water(bed, high)) / 2
        return max(total, self.profile.mean_pore_pressure(low, high))

    def water_points(self, beds: Iterable[Bed] | None = None) -> list[tuple[float, float]]:
        """The heights at which the support can first fall short of the water, with the pore pressure there.

        They are the ends of each bed in the face and the level of the medium, from the top down.
        """
        profile, points = self.profile, list[tuple[float, float]]()
        for bed in profile.face if beds is None else beds:
            top, base = min(bed.top, 0.0), max(bed.base, -profile.height)
            heights = (top, self.air_level, base) if base < self.air_level < top else (top, base)
            points += [(y, profile.water_in(bed, y)) for y in heights]
        return points

    def unit_weight(self, low: float, high: float) -> float:
        """The gradient [kN/m3] of the linear load that has the same moment between two heights."""
        if self.medium and low < self.air_level < high:
            filled = (self.air_level - low) / (high - low)
            return self.medium * filled**2 * (3 - 2 * filled)
        return self.variation.mean_unit_weight(low, high)

    def at(self, y: float, at_axis: float) -> float:
        """The total pressure [kPa] at a height of the face, for a total pressure at the axis."""
        return at_axis - self.pore_pressure + self.variation.stress(y)

    def on_span(self, at_axis: float) -> float:
        return self.at(0.0, at_axis) if self.span_pressure is None else self.span_pressure

    def on_span_at(self, y: float, at_axis: float) -> float:
        """The same at any height, and never a pull."""
        return max(self.at(y, at_axis), 0.0) if self.span_pressure is None else self.span_pressure

    def least_total(self) -> float:
        """At the axis [kPa]: it holds the water in each drained bed, and leaves the crown at 0 or more."""
        profile = self.profile
        if self.has_seepage:
            return self.pore_pressure
        points = self.water_points(profile.drained_and_wet(-profile.height, 0.0))
        if profile.span and self.span_pressure is None and profile.has_leaking_roof:
            points.append((0.0, profile.pore_pressure_at(0.0)))
        least = max([0.0 - self.at(0.0, 0.0), *(water - self.at(y, 0.0) for y, water in points)])
        # A load that follows the pore pressure holds it exactly, but for rounding.
        return (
            self.pore_pressure
            if self.is_drained and math.isclose(least, self.pore_pressure)
            else max(least, 0.0)
        )

    def water_at(self, y: float) -> float:
        """The pore pressure [kPa] just behind the face, or over the span."""
        return 0.0 if self.has_seepage else self.profile.pore_pressure_at(y)

    def check_span_holds_water(self) -> None:
        """Raises NotApplicableError."""
        profile, water = self.profile, self.water_at(0.0)
        is_short = self.span_pressure is not None and self.span_pressure < water
        if profile.span and profile.has_leaking_roof and is_short:
            raise NotApplicableError(
                f"The pressure on the span is less than the pore pressure at the crown, {up(water)} kPa. "
                "Water would flow in. Raise that pressure, or set support.type to open."
            )

    @cached_property
    def site(self) -> Site:
        """The heading as the mechanics take it."""
        profile, case = self.profile, self.profile.case
        return Site(
            section=case.section,
            beds=tuple(profile.beds),
            total=profile.total_stress(),
            span=profile.span,
            span_pressure=self.span_pressure if profile.span else None,
            variation=self.variation,
            water_unit_weight=case.ground.water_unit_weight,
            head=profile.head,
            aquifers=tuple(profile.aquifers),
            has_seepage=self.has_seepage,
            bolts=profile.bolts,
            drains=drain_lines(case),
            pipes=design_pipes(case, profile.factors.steel),
        )

    def pressures(self, limit: float | None) -> dict[str, float | None]:
        """The four pressures of a result, from the limit pressure."""
        is_undrained = self.profile.is_wet and not (self.is_drained or self.has_seepage)
        return {
            "collapse_pressure": None if limit is None else max(limit, 0.0) + 0.0,
            "signed_pressure": limit,
            "pore_pressure": None if is_undrained else self.pore_pressure,
            "total_pressure": None if limit is None else max(limit + self.pore_pressure, self.least_total()),
        }

    def _seepage_notices(self) -> list[Notice]:
        profile = self.profile
        message = (
            "Water flows to the open face, and any pressure on it is mechanical support. The water table "
            "stays where it is and the lining is tight, which is on the safe side."
        )
        notices = [Notice("seepage", message)]
        if not profile.case.support.is_open:
            message = "The unsupported length lets water in, so the face is taken as open. Give support.type."
            notices.append(Notice("seepage", message, "caution"))
        for bed in profile.drained_and_wet(-profile.height, ROOF_SKIN if profile.span else 0.0):
            if not bed.cohesion:
                message = (
                    f"This is running ground: {bed.name} has no cohesion, and flows in with the water "
                    "wherever it is not covered by a filter. Drain it, grout it, or close the face."
                )
                notices.append(Notice("running-ground", message))
        return notices

    def notices(self) -> list[Notice]:
        if self.has_seepage:
            return self._seepage_notices()
        if not self.profile.is_wet:
            return []
        if not self.is_drained:
            message = (
                "The face is undrained: its pressures are total, from the saturated weight and any free "
                "water."
            )
            return [Notice("total-stress", message)]
        message = "The water is hydrostatic, as behind a closed face: apply the total pressure."
        if self.medium is None:
            message += (
                " The case states no medium, so the effective pressure is taken as uniform. That is "
                "unconservative for a real shield. Give support.type."
            )
        return [Notice("hydrostatic", message, "note" if self.profile.case.support.has_medium else "caution")]
