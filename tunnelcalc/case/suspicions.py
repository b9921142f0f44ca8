"""Warnings about a valid case: values that look like a slip."""

import math
from collections.abc import Iterator

from tunnelcalc.case import keys
from tunnelcalc.case.classes import class_notices
from tunnelcalc.case.derived import base_depths, layer_title
from tunnelcalc.case.model import Case, Soil
from tunnelcalc.case.rules import Values
from tunnelcalc.case.spec import Derived
from tunnelcalc.notices import Notice

# By the key's last name, or in full: the usual range, and what a value under or over it may be.
_DENSITY = (9.0, 35.0, "a density in t/m3", "a density in kg/m3")
_USUAL: dict[str, tuple[float, float, str, str]] = {
    "friction_angle": (1.2, 50, "in radians, or tan(phi)", "the peak value of a rock"),
    "unit_weight": _DENSITY,
    "saturated_unit_weight": _DENSITY,
    "buoyant_unit_weight": (2.5, 17.5, "a density in t/m3", "the total weight"),
    "min_unit_weight": _DENSITY,
    "min_saturated_unit_weight": _DENSITY,
    "water_unit_weight": (9, 13, *_DENSITY[2:]),
    "medium_unit_weight": (0, 25, *_DENSITY[2:]),
    "cohesion": (0.1, 2000, "in MPa", "in Pa"),
    "undrained_strength": (1, 2000, "in MPa", "in Pa"),
    "strength_gradient": (0.05, 50, "in MPa/m", "the strength itself"),
    "ucs": (0.2, 400, "in GPa, or the strength of the rock mass", "in kPa"),
    "gsi": (5, 100, "a fraction", ""),
    "permeability": (0, 0.1, "", "in m/day, or an exponent"),
    "face_bolts.density": (0, 4, "", "the number of bolts"),
    "face_bolts.length": (0, 40, "", "in cm or feet"),
    "face_bolts.capacity": (10, 3000, "in MN or tonnes", "in N"),
    "face_bolts.hole_diameter": (20, 400, "in metres or inches, not mm", "a tunnel's"),
    "face_bolts.bond_strength": (10, 5000, "in MPa", "in Pa"),
    "surcharge": (0, 2000, "", "in Pa"),
    "geometry.height": (0.5, 30, "a model's", "in cm or feet"),
    "geometry.diameter": (0.5, 30, "a model's", "in cm or feet"),
    "geometry.arch_angle": (3.2, 180, "in radians", ""),
    "free_span.length": (0, 30, "", "in cm"),
    "umbrella.diameter": (15, 1000, "in metres or inches, not mm", "a tunnel's"),
    "umbrella.thickness": (1, 100, "in metres or inches, not mm", "a diameter"),
    "umbrella.spacing": (0, 3, "", "in cm or mm"),
    "umbrella.yield_strength": (100, 2000, "in GPa or ksi", "in kPa"),
    "umbrella.arch_angle": (30, 360, "in radians, or half of the angle", ""),
    "drains.diameter": (20, 400, "in metres or inches, not mm", "a tunnel's"),
    "drains.length": (0, 100, "", "in cm or feet"),
    "d10": (0.001, 60, "in metres, not mm", "in micrometres"),
    "trough_width": (0.15, 1, "a volume loss", "the width in metres, and not K"),
    "settlement.volume_loss": (
        0.06,
        10,
        "a fraction, not a percentage",
        "a volume, or in tenths of a percent",
    ),
    "settlement.limit": (0.5, 500, "in metres, not mm", "in micrometres"),
    "support.slurry_yield_point": (1, 200, "in kPa, not Pa", "in mPa"),
    "support.face_pressure": (0, 3000, "", "in Pa"),
}
# What databases and loggers write where they have no value.
_NO_DATA = {sign * size for sign in (1, -1) for size in (999, 999.25, 999.9, 999.99, 9999, 9999.9, 9999.99)}
_NO_DATA |= {-99, -99.9, -99.99, -888, -8888}
_PCF = (35.0, 250.0)  # the weights of ground and water in lb/ft3; in kg/m3 they are more
_FINEST_SAND = 0.02  # mm, as the d10 of ground with high friction and no cohesion
DEEP_WATER_TABLE = 30.0  # m below the invert; a site investigation seldom reaches further
DEEP_FREE_WATER = 90.0  # m; few tunnels are driven under more
# Ground of at least this weight [kN/m3] is a rock, whose cohesion is not under this number of kPa.
_ROCK_COHESIONS = ((22.0, 1.0), (23.0, 5.0), (25.0, 20.0))


def _slips(values: Values) -> Iterator[str]:
    """A sentence for each legal value that looks like a slip of units."""
    for key, value in values.items():
        if not isinstance(value, int | float) or isinstance(value, Derived):
            continue
        usual = _USUAL.get(key) or _USUAL.get(key.rpartition(".")[2])
        if value in _NO_DATA:
            yield f"{key} is {value:g}, which often stands for no data. If it does, leave the value out."
        elif usual and value and not usual[0] <= value <= usual[1]:
            guess = usual[2] if value < usual[0] else usual[3]
            if keys.spec_of(key).unit == "kN/m3" and _PCF[0] < value < _PCF[1]:
                guess = "in pcf"
            yield f"{key} was read as {value:g} {keys.spec_of(key).unit}, which is unusual. Is it {guess}?"
        if key.endswith(".saturated_unit_weight") and value < values.get(key.replace("saturated_", ""), 0):
            yield f"{key} is less than the unit weight above the water table. Is it the buoyant weight?"


def _water_slips(case: Case) -> Iterator[str]:
    """A level that was given as a depth, or the reverse."""
    ground, invert = case.ground, case.geometry.cover + case.section.height
    if (depth := ground.water_table) is None or _NO_DATA & {depth, ground.water_level}:
        return
    if ground.water_level is None:
        key, question = "ground.water_table", "Is it a level? Then give it as ground.water_level."
    else:
        key, question = "ground.water_level", "Is it a depth? Then give it as ground.water_table."
    # Read the other way, the same number would put the water between the surface and the invert.
    fits_other_way = ground.surface_level is not None and 0 <= ground.surface_level - depth < invert < depth
    if depth > invert + DEEP_WATER_TABLE or fits_other_way:
        yield f"{key} puts the water {depth - invert:.4g} m below the invert, so the face is dry. {question}"
    elif -depth > DEEP_FREE_WATER:
        yield f"{key} puts {-depth:g} m of water over the ground. {question}"


def _soils(case: Case) -> Iterator[tuple[str, Soil, float]]:
    """Each soil that is present, with the start of its keys and the depth of its top."""
    if not case.ground.layers:
        yield "ground", case.ground, 0.0
        return
    tops = [0.0, *base_depths(case.ground)]
    for index, layer in enumerate(case.ground.layers):
        if layer.thickness != 0:
            yield f"{keys.LAYERS}.{index + 1}", layer, tops[index]


def _soil_notices(case: Case) -> Iterator[Notice]:
    for prefix, soil, top in _soils(case):
        weight, cohesion = soil.unit_weight or 0.0, soil.cohesion or 0.0
        is_unflagged = cohesion >= _USUAL["cohesion"][0] and weight <= _DENSITY[1]
        if is_unflagged and any(weight >= rock and cohesion < least for rock, least in _ROCK_COHESIONS):
            message = (
                f"{prefix}.cohesion was read as {cohesion:g} kPa, which is very little for a rock of "
                f"{weight:g} kN/m3. Is it in MPa?"
            )
            yield Notice("suspicious-input", message)
        d10 = soil.d10 or case.ground.d10 or math.inf
        if _USUAL["d10"][0] <= d10 < _FINEST_SAND and (soil.friction_angle or 0.0) >= 30 and cohesion <= 1:
            message = (
                f"{prefix if soil.d10 else 'ground'}.d10 was read as {d10:g} mm, which is very fine "
                "for a sand or a gravel. Is it in metres, not mm?"
            )
            yield Notice("suspicious-input", message)
        if isinstance(soil.unit_weight, Derived) and top < (case.ground.water_table or 0.0):
            message = (
                f"Only a buoyant weight is given, so the saturated weight, {weight:g} kN/m3, is used above "
                f"the water table too. That raises the blow-out limit: add {prefix}.unit_weight."
            )
            yield Notice("primed-weight", message)


def _short_log(case: Case) -> Iterator[Notice]:
    if not case.ground.layers:
        return
    end, cover = base_depths(case.ground)[-1], case.geometry.cover
    invert = cover + case.section.height
    if end < invert and not math.isclose(end, invert):
        place = (
            f"{cover - end:.4g} m above the crown"
            if end < cover
            else f"{invert - end:.4g} m above the invert"
        )
        present = [layer_title(i, x) for i, x in enumerate(case.ground.layers, start=1) if x.thickness]
        message = (
            f"The layers end {place}, and {present[-1]} is taken to go on down. Add the ground to below "
            "the invert."
        )
        yield Notice("log-too-short", message)


def input_notices(case: Case) -> list[Notice]:
    """The warnings about the case itself, which every method gives."""
    slips = (*_slips(keys.flatten(case)), *_water_slips(case))
    suspicions = (Notice("suspicious-input", message) for message in slips)
    return [*case.notices, *suspicions, *_soil_notices(case), *_short_log(case), *class_notices(case)]
