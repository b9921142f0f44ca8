"""The strength of a soil, and its two reductions: by partial factors, and by a trial safety factor."""

import math
from dataclasses import replace
from typing import NamedTuple, TypeVar

from tunnelcalc.case.model import Case, Soil
from tunnelcalc.ground.reinforcements import REINFORCEMENTS
from tunnelcalc.mechanics.hoek_brown import RockMass
from tunnelcalc.notices import Notice

LEAST_FRICTION = 1e-6  # deg; a smaller friction angle is 0, since it would only underflow

AnySoil = TypeVar("AnySoil", bound=Soil)


class PartialFactors(NamedTuple):
    friction: float = 1.0
    cohesion: float = 1.0
    undrained: float = 1.0
    surcharge: float = 1.0
    steel: float = 1.0
    bond: float = 1.0


NO_FACTORS = PartialFactors()
# EN 1997-1:2004, Annex A: the material set M2, with the variable load of the action set A2. At second hand.
SETS = {"ec7-m2": PartialFactors(friction=1.25, cohesion=1.25, undrained=1.4, surcharge=1.3)}


class Strength(NamedTuple):
    cohesion: float  # kPa, at the top of the layer
    friction: float  # rad; 0 in undrained ground
    gradient: float  # kPa/m; the rise of the cohesion with depth


def partial_factors(case: Case) -> PartialFactors:
    """The case's set, with each factor that it gives beside that."""
    of_set = SETS[case.factors.set] if case.factors.set else NO_FACTORS
    return PartialFactors(*(getattr(case.factors, name) or usual for name, usual in of_set._asdict().items()))


def required_factor(case: Case) -> float:
    return case.factors.safety_factor or 1.0


def reduced_angle(degrees: float, factor: float) -> float:
    """The angle [deg] whose tangent is smaller by `factor`."""
    return degrees if factor == 1 else math.degrees(math.atan(math.tan(math.radians(degrees)) / factor))


def rock_mass(case: Case, soil: Soil, factors: PartialFactors) -> RockMass | None:
    """None for a soil. The factors act on c and tan(phi) of each tangent."""
    if soil.gsi is None or soil.ucs is None or soil.mi is None:
        return None
    rock = RockMass.from_gsi(soil.gsi, 1000 * soil.ucs, soil.mi, soil.disturbance or 0.0)
    return rock.reduced(factors.cohesion * case.rock_reduction, factors.friction * case.rock_reduction)


def rock_masses(case: Case, factors: PartialFactors) -> list[RockMass]:
    """Each once, from the surface down: the order of `Case.tangents`."""
    rocks = (rock_mass(case, soil, factors) for soil in case.ground.layers or (case.ground,))
    return list(dict.fromkeys(rock for rock in rocks if rock))


def tangent_strength(case: Case, rock: RockMass, factors: PartialFactors) -> Strength:
    """The case's tangent to one of its rocks, or else the one at no normal stress."""
    angles = dict(zip(rock_masses(case, factors), case.tangents, strict=False))
    tangent = rock.tangent(angles[rock]) if angles else rock.tangent_at(0.0)
    return Strength(tangent.cohesion, tangent.friction, 0.0)


def rock_words(soil: Soil) -> str | None:
    """A rock mass, for a legend or a table. None for a soil."""
    if soil.gsi is None:
        return None
    disturbance = f", D {soil.disturbance:g}" if soil.disturbance else ""
    return f"GSI {soil.gsi:g}, UCS {soil.ucs:g} MPa, mi {soil.mi:g}{disturbance}"


def design_strength(soil: Soil, factors: PartialFactors) -> Strength:
    """The cohesion of a soil with no friction is an undrained strength, and takes that factor."""
    assert soil.gsi is None  # a rock has no one c and phi
    cohesion = (soil.cohesion if soil.undrained_strength is None else soil.undrained_strength) or 0.0
    if soil.friction_angle and soil.friction_angle > LEAST_FRICTION:
        friction = math.radians(reduced_angle(soil.friction_angle, factors.friction))
        return Strength(cohesion / factors.cohesion, friction, 0.0)
    return Strength(cohesion / factors.undrained, 0.0, (soil.strength_gradient or 0.0) / factors.undrained)


def _weakened(soil: AnySoil, factor: float) -> AnySoil:
    return replace(
        soil,
        cohesion=soil.cohesion and soil.cohesion / factor,
        friction_angle=soil.friction_angle and reduced_angle(soil.friction_angle, factor),
        undrained_strength=soil.undrained_strength and soil.undrained_strength / factor,
        strength_gradient=soil.strength_gradient and soil.strength_gradient / factor,
        tensile_strength=soil.tensile_strength and soil.tensile_strength / factor,
    )


def reduced(case: Case, factor: float) -> Case:
    """The case with the ground's strengths divided by a safety factor.

    The bolts' bond is one of them. Pipes, bars and plates keep their own strength.
    """
    if factor == 1:
        return case
    layers = tuple(_weakened(layer, factor) for layer in case.ground.layers)
    theta, bolts = case.span_lem.side_friction_angle, case.face_bolts
    return replace(
        case,
        ground=replace(_weakened(case.ground, factor), layers=layers),
        face_bolts=bolts
        and replace(bolts, bond_strength=bolts.bond_strength and bolts.bond_strength / factor),
        rock_reduction=case.rock_reduction * factor,
        span_lem=replace(case.span_lem, side_friction_angle=theta and reduced_angle(theta, factor)),
    )


def factor_notices(case: Case) -> list[Notice]:
    factors = partial_factors(case)
    if factors == NO_FACTORS:
        return []
    subjects = {"friction": "tan(phi)", "cohesion": "cohesion", "undrained": "undrained strength"}
    subjects |= {"surcharge": "the surcharge"} | {
        name: name for kind in REINFORCEMENTS for name in kind.factors
    }
    used = [f"{factor:g} on {subjects[name]}" for name, factor in factors._asdict().items() if factor != 1]
    message = (
        f"The results are design values, with partial factors of {', '.join(used)}. A safety factor is on "
        "top of these. The water, the blow-out limit and the DAUB window use the values given."
    )
    return [Notice("design-values", message)]


def reduction_prefix(factor: float) -> str:
    """What a message starts with when its numbers are for reduced strengths."""
    return "" if factor == 1 else f"With the strengths divided by {factor:g}: "
