"""What makes a case valid. Values come by dotted key."""

import math
from typing import Any

from tunnelcalc.case import keys
from tunnelcalc.case.model import FORMAT, Ground
from tunnelcalc.case.shapes import SHAPE_KEYS, arch_radius, polygon_problem
from tunnelcalc.case.support_rules import Faults, class_faults, missing, support_faults
from tunnelcalc.case.support_rules import Values as Values
from tunnelcalc.case.supports import MAX_DRAINS

DRAINED = ("cohesion", "friction_angle")
SOIL = ("unit_weight", *DRAINED, "undrained_strength", "strength_gradient", "tensile_strength", *keys.ROCK)
# kN/m3. Reports round their weights, and take water as 9.81 or as 10.
WEIGHT_TOLERANCE = 0.25
_STAND_INS = (
    *(name for group in keys.PLACES for name in group[1:]),
    "buoyant_unit_weight",
    "piezometric_depth",
)
_SIZES = tuple(dict.fromkeys(key for needed, optional in SHAPE_KEYS.values() for key in needed + optional))


def value_problem(key: str, value: Any) -> str | None:
    """What is wrong with one value, taken alone."""
    spec = keys.spec_of(key)
    if spec.kind == "points":
        try:
            if all(abs(x) < 1e8 and abs(y) < 1e8 for x, y in value):
                if keys.split(key)[0] == "geometry":
                    return polygon_problem(value)
                return None if 0 < len(value) <= MAX_DRAINS else f"should list 1 to {MAX_DRAINS} positions."
        except (TypeError, ValueError):
            pass
        return "should be pairs of numbers [x, y], in metres."
    if spec.kind == "numbers":
        is_list = isinstance(value, tuple) and all(isinstance(x, float) and abs(x) < 1e8 for x in value)
        return None if is_list else "should be a list of numbers, such as [0, 5, 10]."
    if spec.kind == "text":
        return None if isinstance(value, str) else "should be text."
    if spec.kind == "flag":
        return None if isinstance(value, bool) else "should be True or False."
    if isinstance(value, str) and value in spec.words:
        return None
    if spec.kind == "choice" or isinstance(value, bool) or not isinstance(value, int | float):
        accepted = spec.words if spec.kind == "choice" else (*spec.words, "a number")
        return f"should be {' or '.join(accepted)}."
    if key == "format" and value != FORMAT:
        return f"is not a format that this version reads. It reads format {FORMAT}; upgrade tunnelcalc."
    if not spec.low <= value <= spec.high:
        return (
            f"is out of range. Write a value from {spec.low:g} to {spec.high:,.10g} {spec.unit}".rstrip()
            + "."
        )
    return None


def has_water(values: Values) -> bool:
    places = (*keys.WATER_PLACES, *keys.HEAD_PLACES)
    return any(
        key.endswith(places) and ".low_" not in key and value != "dry" for key, value in values.items()
    )


def weights_agree(values: Values, buoyant: float, saturated: float) -> bool:
    return abs(buoyant + _water_weight(values) - saturated) <= WEIGHT_TOLERANCE


def _water_weight(values: Values) -> float:
    return values.get("ground.water_unit_weight") or Ground.water_unit_weight


def _weights(values: Values, prefix: str, is_wet: bool) -> Faults:
    def get(name: str) -> tuple[str, float | None]:
        key = f"{prefix}.{name}" if f"{prefix}.{name}" in values else f"ground.{name}"
        return key, values.get(key)

    water = _water_weight(values)
    (_, dry), (key, saturated) = get("unit_weight"), get("saturated_unit_weight")
    if saturated is not None and saturated <= water:
        yield (
            key,
            f"{saturated:g} is not above the weight of water, {water:g} kN/m3. Give the total weight, or "
            "write buoyant_unit_weight.",
        )
    elif key not in values and is_wet and dry is not None and dry <= water:
        yield (
            f"{prefix}.saturated_unit_weight",
            f"is needed, since a unit weight of {dry:g} would float. Add it, in kN/m3.",
        )
    key, buoyant = get("buoyant_unit_weight")
    saturated_beside = values.get(key.replace("buoyant_", "saturated_"))
    if buoyant and saturated_beside and not weights_agree(values, buoyant, saturated_beside):
        yield key, f"{buoyant:g} conflicts with saturated_unit_weight {saturated_beside:g}. Keep one."
    for name, usual in (("min_unit_weight", dry), ("min_saturated_unit_weight", saturated or dry)):
        key, least = get(name)
        if least is not None and usual is not None and least > usual:
            yield (
                key,
                f"{least:g} is more than the usual weight, {usual:g} kN/m3. Write the least that is "
                "credible.",
            )


def _soil(values: Values, prefix: str) -> Faults:
    """A unit weight, and a strength that is drained, undrained or a rock's."""
    own = {name: values[key] for name in SOIL if (key := f"{prefix}.{name}") in values}
    is_undrained = "undrained_strength" in own
    of_rock = [name for name in keys.ROCK if name in own]
    of_soil = [name for name in (*DRAINED, "undrained_strength", "strength_gradient") if name in own]
    needed = [] if is_undrained else list(DRAINED)
    if of_rock:
        needed = [] if of_soil else ["gsi", "ucs", "mi"]
    # In wet ground, the saturated weight that a buoyant one gives can stand in for the unit weight.
    if not (f"{prefix}.buoyant_unit_weight" in values and has_water(values)):
        needed.insert(0, "unit_weight")
    yield from (missing(f"{prefix}.{name}") for name in needed if name not in own)
    if of_rock and of_soil:
        problem = (
            f"conflicts with {' and '.join(of_soil)}. Give a rock's gsi, ucs and mi, or a soil's strength."
        )
        yield from ((f"{prefix}.{name}", problem) for name in of_rock)
    elif is_undrained and ("cohesion" in own or own.get("friction_angle")):
        problem = "conflicts with cohesion and friction_angle. Give the undrained or the drained strength."
        yield f"{prefix}.undrained_strength", problem
    elif own.get("strength_gradient") and own.get("friction_angle"):
        problem = "is for undrained ground only. Remove it, or give undrained_strength as the strength."
        yield f"{prefix}.strength_gradient", problem


def _one_of(values: Values, prefix: str, names: tuple[str, ...], is_needed: bool) -> Faults:
    """One place may be given in several ways, but only in one at a time."""
    given = [key for name in names if (key := f"{prefix}.{name}") in values]
    if is_needed and not given:
        key, problem = missing(f"{prefix}.{names[0]}")
        yield key, f"{problem} Or give {' or '.join(names[1:])}."
    for key in given[1:]:
        yield key, f"conflicts with {given[0]}. Keep one."
    for key in given:
        if (
            keys.spec_of(key).datum == "level"
            and values[key] != "dry"
            and "ground.surface_level" not in values
        ):
            yield key, f"is a level, so it needs ground.surface_level. Add that, or give {prefix}.{names[0]}."


def _permeabilities(values: Values, layers: list[int]) -> Faults:
    """Their ratios count, so every drained layer needs one once any has."""
    prefixes = [f"{keys.LAYERS}.{index}" for index in layers]
    if "ground.permeability" in values or not any(f"{own}.permeability" in values for own in prefixes):
        return
    for prefix in prefixes:
        is_drained = values.get(f"{prefix}.friction_angle") or f"{prefix}.gsi" in values
        if is_drained and f"{prefix}.permeability" not in values:
            yield f"{prefix}.permeability", "is missing, and another layer has one. Add it, in m/s."


def _ground(values: Values) -> Faults:
    for places in (keys.WATER_PLACES, keys.LOW_WATER_PLACES, keys.HEAD_PLACES):
        yield from _one_of(values, "ground", places, is_needed=False)
    for index in keys.item_numbers(values, keys.LOADS):
        if (key := f"{keys.LOADS}.{index}.pressure") not in values:
            yield missing(key)
    layers = keys.item_numbers(values, keys.LAYERS)
    if not layers:
        if not any(f"ground.{name}" in values for name in SOIL):
            yield "ground", "needs unit_weight, cohesion and friction_angle, or a list of layers. Add them."
            return
        yield from _soil(values, "ground")
        return
    for name in SOIL:
        if f"ground.{name}" in values:
            yield (
                f"ground.{name}",
                f"conflicts with ground.layers. Give it for each layer, as ground.layers.1.{name}.",
            )
    yield from _permeabilities(values, layers)
    for index in layers:
        prefix = f"{keys.LAYERS}.{index}"
        yield from _one_of(values, prefix, keys.BASE_PLACES, is_needed=index != layers[-1])
        yield from _soil(values, prefix)
        yield from _one_of(values, prefix, keys.HEAD_PLACES, is_needed=False)
        if f"{prefix}.undrained_strength" in values or values.get(f"{prefix}.friction_angle") == 0:
            problem = (
                "is a head, and this layer is undrained. Give the head for the drained layer that has it."
            )
            yield from ((key, problem) for name in keys.HEAD_PLACES if (key := f"{prefix}.{name}") in values)


def weight_faults(values: Values) -> Faults:
    """Weights that cannot be. The values must hold the depths and total weights that were derived."""
    water_table, layers = values.get("ground.water_table"), keys.item_numbers(values, keys.LAYERS)
    if not layers:
        yield from _weights(values, "ground", water_table is not None)
    present = [index for index in layers if values.get(f"{keys.LAYERS}.{index}.thickness") != 0]
    depth = 0.0
    for index in present:
        prefix = f"{keys.LAYERS}.{index}"
        depth = math.inf if index == present[-1] else depth + (values.get(f"{prefix}.thickness") or 0.0)
        heads = (
            water_table,
            values.get(f"{prefix}.piezometric_depth", values.get("ground.piezometric_depth")),
        )
        yield from _weights(values, prefix, any(head is not None and head < depth for head in heads))


def _geometry(values: Values) -> Faults:
    yield from _one_of(values, "geometry", keys.TUNNEL_PLACES, is_needed=True)
    shape = values.get("geometry.shape", "rectangle")
    if shape is None:
        return
    needed, optional = SHAPE_KEYS[shape]
    strays = [name for name in _SIZES if f"geometry.{name}" in values and name not in needed + optional]
    for name in strays:
        owners = " or ".join(other for other, (a, b) in SHAPE_KEYS.items() if name in a + b)
        takes = ", ".join(needed + optional)
        yield (
            f"geometry.{name}",
            f"conflicts with shape {shape}, which takes {takes}. Remove it, or set shape: {owners}.",
        )
    if not strays or "geometry.shape" in values:
        yield from (missing(f"geometry.{name}") for name in needed if f"geometry.{name}" not in values)
    width, height, angle, radius = (
        values.get(f"geometry.{n}") for n in ("width", "height", "arch_angle", "arch_radius")
    )
    if shape == "horseshoe" and width and height and height > width:
        yield (
            "geometry.height",
            f"{height:g} is more than the circle's width, {width:g}. Use a city-gate or a polygon.",
        )
    if shape != "city-gate":
        return
    if "geometry.arch_angle" not in values and "geometry.arch_radius" not in values:
        yield "geometry.arch_angle", "is missing. Add it, in deg (180 for a half circle), or add arch_radius."
    elif width and radius and 2 * radius < width * (1 - 1e-9):
        yield (
            "geometry.arch_radius",
            f"{radius:g} cannot span a width of {width:g}. Write at least {width / 2:g}.",
        )
    elif width and radius and angle and abs(radius / arch_radius(width, angle) - 1) > 0.005:
        agrees = f"{arch_radius(width, angle):.4g}"
        yield (
            "geometry.arch_radius",
            f"{radius:g} conflicts with arch_angle {angle:g}, which gives {agrees}. Keep one.",
        )


def needs_deriving(values: Values) -> bool:
    """Whether the case gives anything but the depths and total weights that the methods read."""
    return values.get("ground.water_table") == "dry" or any(key.endswith(_STAND_INS) for key in values)


def rule_faults(values: Values) -> Faults:
    """Missing and conflicting keys. A value of None was written, but could not be read."""
    yield from _ground(values)
    if not needs_deriving(values):
        yield from weight_faults(values)
    yield from _geometry(values)
    yield from support_faults(values)
    yield from class_faults(values)
    if "span_lem.side_friction_ratio" in values and "span_lem.side_friction_angle" in values:
        yield "span_lem.side_friction_angle", "conflicts with span_lem.side_friction_ratio. Keep one."
    theta, phi = values.get("span_lem.side_friction_angle"), values.get("ground.friction_angle")
    if theta and phi is not None and theta >= phi:
        yield (
            "span_lem.side_friction_angle",
            f"{theta:g} must be less than the friction angle, {phi:g}. Lower it.",
        )
