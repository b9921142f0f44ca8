"""A sliding wedge under a silo (Horn 1961; Anagnostou & Kovari 1994), in m, kN and radians."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from tunnelcalc.mechanics.bolts import BoltTension

SCAN_STEP = 2  # deg, between the wedge's angles that are tried first
ANGLE_CLEARANCE = 1e-6  # rad; a level wedge has no end, and an upright one no size
ANGLE_TOLERANCE = 1e-8  # rad


class SoilSlice(NamedTuple):
    """A thickness of one soil with one total unit weight, and the pore pressures at its top and its base."""

    thickness: float
    unit_weight: float
    cohesion: float  # its mean
    friction: float
    top_water: float = 0.0
    base_water: float = 0.0

    @property
    def buoyant_weight(self) -> float:
        return self.unit_weight - (self.base_water - self.top_water) / self.thickness


class Silo(NamedTuple):
    slices: tuple[SoilSlice, ...]  # from the surface down
    surcharge: float  # with any free water
    coefficient: float
    unarched: float = 0.0  # from 0 for the silo's stress to 1 for the full overburden

    def stress(self, radius: float) -> float:
        """Total vertical stress [kPa] under a silo of this hydraulic radius [m].

        Janssen's equation, d(sigma)/dz = gamma - (c + K tan(phi) (sigma - u)) / r, slice by slice. The
        stress that gives friction never falls below 0.
        """
        stress = full = self.surcharge
        for piece in self.slices:
            full += piece.unit_weight * piece.thickness
            if not piece.friction:
                stress = max(stress + (piece.unit_weight - piece.cohesion / radius) * piece.thickness, 0.0)
                continue
            decay = self.coefficient * math.tan(piece.friction) * piece.thickness / radius
            share = -math.expm1(-decay) / decay if decay else 1.0
            gained = (piece.buoyant_weight - piece.cohesion / radius) * piece.thickness * share
            stress = (
                max(gained + max(stress - piece.top_water, 0.0) * math.exp(-decay), 0.0) + piece.base_water
            )
        return stress + self.unarched * (full - stress)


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
    bolts: float = 0.0  # along the tunnel, in those that cross its base

    @property
    def face_force(self) -> float:
        """[kN], from equilibrium along and across the base, on which the friction is fully mobilised."""
        net = (self.load + self.weight) * self.driving - self.sides - self.base_cohesion
        return net / self.holding - self.bolts


@dataclass(frozen=True)
class SiloWedge:
    width: float
    face: tuple[SoilSlice, ...]
    silo: Silo
    is_effective: bool  # whether its forces leave out the water
    side_coefficient: float | str
    side_divisor: float  # 3 for a load that fades linearly down the sides, 2 for a uniform one
    bolts: BoltTension | None = None

    def _weight(self, piece: SoilSlice) -> float:
        return piece.buoyant_weight if self.is_effective else piece.unit_weight

    def means(self) -> tuple[float, float, float, float]:
        """The height, and the unit weight, the cohesion and the friction angle averaged over it."""
        height = sum(piece.thickness for piece in self.face)
        weight = sum(piece.thickness * self._weight(piece) for piece in self.face) / height
        cohesion = sum(piece.thickness * piece.cohesion for piece in self.face) / height
        friction = sum(piece.thickness * piece.friction for piece in self.face) / height
        return height, weight, cohesion, friction

    def wedge_unit_weight(self) -> float:
        """The mean by thickness, or the wedge's true mean where that is more: it is widest at its top."""
        height, weight = self.means()[:2]
        left, total = height, 0.0
        for piece in self.face:
            total += self._weight(piece) * (left**2 - (left - piece.thickness) ** 2)
            left -= piece.thickness
        return max(weight, total / height**2)

    def top_water(self) -> float:
        """Taken off the load on its top [kPa]: the pore pressure there, and the lift of each jump in it."""
        if not self.is_effective:
            return 0.0
        left = height = sum(piece.thickness for piece in self.face)
        water = self.face[0].top_water
        for upper, lower in pairwise(self.face):
            left -= upper.thickness
            water += (lower.top_water - upper.base_water) * left / height
        return water

    @lru_cache(maxsize=256)  # noqa: B019  # the method, its window and the checks often ask for one wedge
    def worst(self) -> Forces:
        """The wedge that needs the greatest face force."""
        from scipy.optimize import minimize_scalar

        height, unit_weight, cohesion, friction = self.means()
        width, k, heavier = self.width, math.tan(friction), self.wedge_unit_weight()
        side, water = self.side_coefficient, self.top_water()
        if isinstance(side, str):
            at_rest, active = 1 - math.sin(friction), math.tan(math.pi / 4 - friction / 2) ** 2
            side = at_rest if side == "k0" else (at_rest + active) / 2

        def forces(angle: float) -> Forces:
            sin, cos = math.sin(angle), math.cos(angle)
            length = height * cos / sin
            radius = width * length / (2 * (width + length))
            stress = max(self.silo.stress(radius) - water, 0.0)
            # The mean shear stress on a side's triangle, times its half share of height times length.
            shear = cohesion / 2 + side * k * (stress / self.side_divisor + unit_weight * height / 6)
            vertical = (width * length * stress, width * length * heavier * height / 2)
            resisting = (2 * height * length * shear, cohesion * width * height / sin)
            bolts = width * height * self.bolts.mean(length) if self.bolts else 0.0
            return Forces(angle, length, stress, *vertical, *resisting, sin - cos * k, cos + sin * k, bolts)

        # The clamp on the silo's stress can give two peaks, so each peak of a scan is polished.
        scan = (math.radians(degrees) for degrees in range(SCAN_STEP, 90, SCAN_STEP))
        angles = [ANGLE_CLEARANCE, *scan, math.pi / 2 - ANGLE_CLEARANCE]
        values = [forces(angle).face_force for angle in angles]
        best = [forces(angles[values.index(max(values))])]
        for i, value in enumerate(values):
            low, high = max(i - 1, 0), min(i + 1, len(values) - 1)
            nearby = values[low : high + 1]
            if value == max(nearby) and value > min(nearby) + 1e-9 * abs(value):
                found = minimize_scalar(
                    lambda angle: -forces(angle).face_force,
                    bounds=(angles[low], angles[high]),
                    options={"xatol": ANGLE_TOLERANCE},
                )
                best.append(forces(float(found.x)))
        return max(best, key=lambda f: f.face_force)
