"""Levels as depths, and a buoyant weight as a total one. The methods see only depths and total weights."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case, Geometry, Ground, Layer, Soil
from tunnelcalc.case.spec import Derived
from tunnelcalc.errors import Fault

# To a nanometre, so that 6.2 + 8.0 - 3.3 is the same float as a cover that is typed as 10.9.
DECIMALS = 9
LEAST_COVER = keys.SPECS["geometry"]["cover"].low
MOST_COVER = keys.SPECS["geometry"]["cover"].high

AnySoil = TypeVar("AnySoil", bound=Soil)
Part = TypeVar("Part", bound=Soil | Geometry)


def _filled(part: Part, **values: object) -> Part:
    """As `dataclasses.replace`, but quick, since it runs for each layer in each row of a table."""
    copy = object.__new__(type(part))
    vars(copy).update(vars(part), **values)
    return copy


def _derived(value: float) -> Derived:
    return Derived(round(value, DECIMALS) + 0.0)


def _depth(ground: Ground, level: float) -> float:
    assert ground.surface_level is not None  # the rules require it beside any level
    return ground.surface_level - level


def base_depths(ground: Ground) -> list[float]:
    """The depth [m] of each layer's base. The last is infinite, unless the case says where it ends."""
    depths = [0.0]
    for layer in ground.layers:
        depths.append(math.inf if layer.thickness is None else round(depths[-1] + layer.thickness, DECIMALS))
    return depths[1:]


def _with_cover(case: Case, faults: list[Fault]) -> Case:
    geometry, ground = case.geometry, case.ground
    if geometry.axis_depth is not None:
        name, cover = "axis_depth", geometry.axis_depth - case.section.height / 2
    elif geometry.axis_level is not None:
        name, cover = "axis_level", _depth(ground, geometry.axis_level) - case.section.height / 2
    elif geometry.crown_level is not None:
        name, cover = "crown_level", _depth(ground, geometry.crown_level)
    else:
        return case
    cover, given = _derived(cover), f"{getattr(geometry, name):g}"
    fix = (
        "Check it against the section's height."
        if name == "axis_depth"
        else "Check it against ground.surface_level."
    )
    if cover < LEAST_COVER:
        place = f"{-cover:g} m above" if cover < 0 else "at"
        faults.append(Fault(f"{given} puts the crown {place} the ground surface. {fix}", f"geometry.{name}"))
    elif cover > MOST_COVER:
        faults.append(Fault(f"{given} gives a cover of {cover:g} m. {fix}", f"geometry.{name}"))
    return replace(case, geometry=_filled(geometry, cover=cover))


def layer_title(index: int, layer: Layer) -> str:
    return f"layer {index}" + (f" ({layer.name})" if layer.name else "")


def _with_thicknesses(ground: Ground, faults: list[Fault]) -> Iterator[Layer]:
    top, above = 0.0, "the ground surface"
    for index, layer in enumerate(ground.layers, start=1):
        name = "base_depth" if layer.base_level is None else "base_level"
        base = layer.base_depth if layer.base_level is None else _depth(ground, layer.base_level)
        if base is not None:
            thickness = _derived(base - top)
            if thickness < 0:
                problem = (
                    f"{getattr(layer, name):g} puts the base of {layer_title(index, layer)} {-thickness:g} m "
                    f"above {above}, so they cross. Where a layer is absent, put its base at its top."
                )
                faults.append(Fault(problem, f"{keys.LAYERS}.{index}.{name}"))
            layer = _filled(layer, thickness=thickness)
        top, above = top + (layer.thickness or 0.0), f"the base of {layer_title(index, layer)}"
        yield layer


def _with_total_weights(soil: AnySoil, ground: Ground) -> AnySoil:
    if soil.buoyant_unit_weight is None:
        return soil
    saturated = soil.saturated_unit_weight or _derived(soil.buoyant_unit_weight + ground.water_unit_weight)
    if soil.unit_weight is None and not (soil is ground and ground.layers):
        soil = _filled(soil, unit_weight=Derived(saturated))
    return _filled(soil, saturated_unit_weight=saturated)


def _with_water_table(ground: Ground) -> Ground:
    if isinstance(ground.water_table, str) or isinstance(ground.water_level, str):  # the word "dry"
        ground = _filled(ground, water_table=None, water_level=None)
    if ground.low_water_level is not None:
        ground = _filled(ground, low_water_table=_derived(_depth(ground, ground.low_water_level)))
    if ground.water_level is not None:
        return _filled(ground, water_table=_derived(_depth(ground, ground.water_level)))
    if ground.water_table is None and ground.piezometric_depth is not None:
        # The ground is wet up to the head, but no water stands on it.
        return _filled(ground, water_table=Derived(max(ground.piezometric_depth, 0.0)))
    return ground


def _with_head(soil: AnySoil, ground: Ground) -> AnySoil:
    if soil.piezometric_level is None:
        return soil
    return _filled(soil, piezometric_depth=_derived(_depth(ground, soil.piezometric_level)))


def with_derived(case: Case) -> tuple[Case, list[Fault]]:
    """A case that keeps the rules, with its cover, water table, thicknesses and total weights filled in.

    The faults are those that show only now: crossed layers, and a crown above the ground.
    """
    faults: list[Fault] = []
    case = _with_cover(case, faults)
    ground = _with_water_table(_with_head(case.ground, case.ground))
    ground = _with_total_weights(ground, ground)
    if ground.layers:
        layers = tuple(
            _with_total_weights(_with_head(layer, ground), ground)
            for layer in _with_thicknesses(ground, faults)
        )
        if all(layer.thickness == 0 for layer in layers):
            faults.append(Fault("has no layer of any thickness. Give one a thickness.", keys.LAYERS))
        ground = _filled(ground, layers=layers)
    return (case if ground is case.ground else replace(case, ground=ground)), faults
