"""The wedges behind a face: one for the whole face, and one for each run of its layers."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import NamedTuple

from tunnelcalc.case.model import Wedge
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import ROOF_SKIN, Bed, Profile
from tunnelcalc.mechanics.silo_wedge import Forces, Silo, SiloWedge, SoilSlice

MAX_RUNS = 12  # with more layers in the face, a run of several must start at the crown or end at the invert
WIDE = 1e5  # m; the width of a heading that is given none
LEAST_PASSED = 0.01  # of the surcharge


class Part(NamedTuple):
    """The wedge behind the face between two heights. Its pressures [kPa] are means over that part."""

    low: float
    high: float
    forces: Forces
    earth: float  # what it needs beyond the water; all that it needs, in an undrained face
    limit: float  # the limit pressure at which the part's own share of the load holds it
    wedge: SiloWedge


def soil_slices(profile: Profile, low: float, high: float) -> tuple[SoilSlice, ...]:
    stress, slices = profile.total_stress(), []
    for bed in profile.between(low, high):
        top, base = min(bed.top, high), max(bed.base, low)
        table = [bed.head] if base + 1e-9 < bed.head < top - 1e-9 else []
        for a, b in pairwise([top, *table, base]):
            weight, cohesion = stress.mean_unit_weight(b, a), bed.mean_cohesion(b, a)
            water = profile.water_in(bed, a), profile.water_in(bed, b)
            slices.append(SoilSlice(a - b, weight, cohesion, bed.friction, *water))
    return tuple(slices)


def face_part(load: FaceLoad, width: float, low: float, high: float, full_overburden: bool) -> Part:
    profile, settings = load.profile, load.profile.case.wedge
    coefficient = settings.silo_coefficient
    if isinstance(coefficient, str):
        coefficient, full_overburden = float(Wedge().silo_coefficient), True
    # Under the full overburden a thin part would get no arching, and so a thin layer would govern.
    unarched = (high - low) / profile.height if full_overburden else 0.0
    silo = Silo(
        soil_slices(profile, high, profile.cover), profile.total_stress().surcharge, coefficient, unarched
    )
    is_effective = bool(profile.drained_and_wet(low, high))
    wedge = SiloWedge(
        width,
        soil_slices(profile, low, high),
        silo,
        is_effective,
        settings.side_coefficient,
        3 if settings.side_stress == "linear" else 2,
        profile.bolts,
    )
    forces, water = wedge.worst(), profile.mean_pore_pressure(low, high)
    total = forces.face_force / (width * (high - low)) + (water if is_effective else 0.0)
    earth = total - water if load.is_drained else total
    return Part(low, high, forces, earth, total - load.variation.mean(low, high), wedge)


def face_parts(load: FaceLoad, width: float, full_overburden: bool) -> Iterator[Part]:
    """Means over the whole face would hide a weak layer, so each run of layers is a face of its own."""
    face = load.profile.face
    levels = [0.0, *(bed.base for bed in face[:-1]), -load.profile.height]
    for (i, high), (j, low) in combinations(enumerate(levels), 2):
        if len(face) <= MAX_RUNS or i == 0 or j in (i + 1, len(face)):
            yield face_part(load, width, low, high, full_overburden)


def carrying_bed(profile: Profile, part: Part) -> Bed | None:
    """The highest bed under which the silo passes on next to none of the surcharge."""
    silo, length, width = part.wedge.silo, part.forces.length, part.wedge.width
    radius = width * length / (2 * (width + length))
    for bed in profile.between(part.high, profile.cover) if profile.surcharge else ():
        level = max(bed.base, part.high)
        upper = silo._replace(slices=soil_slices(profile, level, profile.cover))
        # Drained ground under it starts from its pore pressure at the least.
        under = profile.drained_and_wet(level - ROOF_SKIN, level)
        water = profile.water_in(under[0], level) if under else 0.0
        loaded, bare = (
            max(upper._replace(surcharge=silo.surcharge - removed).stress(radius), water)
            for removed in (0.0, profile.surcharge)
        )
        if loaded - bare < LEAST_PASSED * profile.surcharge:
            return bed
    return None
