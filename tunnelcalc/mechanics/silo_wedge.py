"""A sliding wedge under a silo (Horn 1961; Anagnostou & Kovari 1994), in m, kN and radians."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Course(NamedTuple):
    """A thickness of one soil with one unit weight."""

    thickness: float
    unit_weight: float
    cohesion: float
    friction: float


def silo_stress(
    courses: Sequence[Course], surcharge: float, radius: float, coefficient: float | None
) -> float:
    """Vertical stress [kPa] under a silo of hydraulic radius `radius`; None gives the full overburden."""
    stress = surcharge
    for thickness, weight, cohesion, friction in courses:
        if coefficient is None:
            stress += weight * thickness
            continue
        decay = coefficient * math.tan(friction) * thickness / radius
        share = -math.expm1(-decay) / decay if decay else 1.0
        stress = max((weight - cohesion / radius) * thickness * share + stress * math.exp(-decay), 0.0)
    return stress


class Forces(NamedTuple):
    """Forces [kN] on the wedge whose base rises at `angle`."""

    angle: float
    length: float
    stress: float
    load: float
    weight: float
    sides: float
    base_cohesion: float
    driving: float  # the share of a vertical force that drives it, net of friction
    holding: float  # the share of the face force that holds it

    @property
    def face_force(self) -> float:
        return ((self.load + self.weight) * self.driving - self.sides - self.base_cohesion) / self.holding


@dataclass(frozen=True)
class SiloWedge:
    width: float
    face: Sequence[Course]
    above: Sequence[Course]
    surcharge: float
    silo_coefficient: float | None
    side_coefficient: float | str
    side_divisor: float  # 3 for a load that fades linearly down the sides, 2 for a uniform one

    def means(self) -> Course:
        height = sum(course.thickness for course in self.face)
        return Course(height, *(sum(c.thickness * c[i] for c in self.face) / height for i in (1, 2, 3)))

    def wedge_unit_weight(self) -> float:
        """The mean by thickness, or the wedge's true mean where that is more: it is widest at its top."""
        height, weight = self.means()[:2]
        left, total = height, 0.0
        for course in self.face:
            total += course.unit_weight * (left**2 - (left - course.thickness) ** 2)
            left -= course.thickness
        return max(weight, total / height**2)

    def worst(self) -> Forces:
        """The wedge that needs the greatest face force."""
        from scipy.optimize import minimize_scalar

        height, unit_weight, cohesion, friction = self.means()
        width, k, heavier = self.width, math.tan(friction), self.wedge_unit_weight()
        side = self.side_coefficient
        if isinstance(side, str):
            at_rest, active = 1 - math.sin(friction), math.tan(math.pi / 4 - friction / 2) ** 2
            side = at_rest if side == "k0" else (at_rest + active) / 2

        def forces(angle: float) -> Forces:
            sin, cos = math.sin(angle), math.cos(angle)
            length = height * cos / sin
            radius = width * length / (2 * (width + length))
            stress = silo_stress(self.above, self.surcharge, radius, self.silo_coefficient)
            shear = cohesion / 2 + side * k * (stress / self.side_divisor + unit_weight * height / 6)
            vertical = (width * length * stress, width * length * heavier * height / 2)
            resisting = (2 * height * length * shear, cohesion * width * height / sin)
            return Forces(angle, length, stress, *vertical, *resisting, sin - cos * k, cos + sin * k)

        # The clamp on the silo's stress can give two peaks, so each peak of a scan is polished.
        angles = [1e-6, *(math.radians(degrees) for degrees in range(2, 90, 2)), math.pi / 2 - 1e-6]
        values = [forces(angle).face_force for angle in angles]
        best = [forces(angles[values.index(max(values))])]
        for i, value in enumerate(values):
            low, high = max(i - 1, 0), min(i + 1, len(values) - 1)
            if value == max(values[low : high + 1]) > min(values[low : high + 1]) + 1e-9 * abs(value):
                found = minimize_scalar(
                    lambda angle: -forces(angle).face_force,
                    bounds=(angles[low], angles[high]),
                    options={"xatol": 1e-8},
                )
                best.append(forces(float(found.x)))
        return max(best, key=lambda f: f.face_force)
