"""Inputs that an option or a column gives, but that another key overrides."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from tunnelcalc.case import keys
from tunnelcalc.case.derived import base_depths
from tunnelcalc.case.model import Case
from tunnelcalc.notices import Notice
from tunnelcalc.reading.entry import Entry

Entries = Mapping[str, Entry]

_WET_WEIGHTS = ("saturated_unit_weight", "buoyant_unit_weight")
# The weights that take a weight's place under water.
_UNDER_WATER = {"unit_weight": _WET_WEIGHTS, "min_unit_weight": ("min_saturated_unit_weight",)}
# Keys that only supply values for the others, where those are not given.
_SUPPLIES = {
    "factors.set": tuple(
        f"factors.{name}" for name in keys.SPECS["factors"] if name not in ("set", "safety_factor")
    ),
    "support.type": ("support.medium_unit_weight", "support.control_tolerance"),
    "span_lem.rock_grade": ("span_lem.side_friction_ratio", "span_lem.side_friction_angle"),
}


def take_displaced_water(values: dict[str, Any], entries: Entries, own: Collection[str]) -> list[Notice]:
    """A head that is given to a case with none replaces its water table. `own` has the case's keys."""
    heads = [f"ground.{name}" for name in keys.HEAD_PLACES]
    head = next((key for key in heads if key in values), None)
    water = next((key for name in keys.WATER_PLACES if (key := f"ground.{name}") in values), None)
    if (
        not head
        or not water
        or not entries[head].is_change
        or entries[water].is_change
        or any(key in own for key in heads)
    ):
        return []
    value, surface = values.pop(water), values.get("ground.surface_level")
    if not isinstance(value, float) or (
        value >= 0 if water.endswith("table") else surface is None or value <= surface
    ):
        return []
    message = (
        f"{head} from {entries[head].giver} replaces the case's {water}, so no water stands on the ground. "
        f"If there is a river or a lake, give {water} in the same way."
    )
    return [Notice("input-overridden", message)]


def _is_wet(case: Case, prefix: str) -> bool:
    """Whether any of a soil lies under water, above the invert."""
    base, heads = (
        case.geometry.cover + case.section.height,
        [case.ground.water_table, case.ground.piezometric_depth],
    )
    if prefix != "ground":
        index = int(prefix.rpartition(".")[2]) - 1
        heads.append(case.ground.layers[index].piezometric_depth)
        if index + 1 < len(case.ground.layers):
            base = min(base, base_depths(case.ground)[index])
    return any(head is not None and head < base for head in heads)


def _in_layers(case: Case, names: Collection[str]) -> list[str]:
    return [f"{keys.LAYERS}.{i + 1}.{name}" for i in range(len(case.ground.layers)) for name in names]


def _overriding(case: Case, key: str) -> Iterator[tuple[str, list[str]]]:
    """Where a key may be overridden, and the keys that would do it."""
    prefix, _, name = key.rpartition(".")
    if key in _SUPPLIES:
        yield "in full", list(_SUPPLIES[key])
    if name in _UNDER_WATER and _is_wet(case, prefix):
        yield (
            "under water",
            [f"{owner}.{n}" for owner in {prefix: 0, "ground": 0} for n in _UNDER_WATER[name]],
        )
    if prefix == "ground" and name in keys.SPECS[keys.LAYERS]:
        yield (
            "in every layer",
            _in_layers(case, [name, *(keys.split(rival)[1] for rival in keys.rivals(key))]),
        )
    if prefix == "ground" and name in keys.WATER_PLACES:
        yield (
            "on all the pore pressures",
            [*(f"ground.{n}" for n in keys.HEAD_PLACES), *_in_layers(case, keys.HEAD_PLACES)],
        )
    if key == "ground.surface_level":
        yield "on the cover", ["geometry.cover", "geometry.axis_depth"]


def overridden_notices(case: Case, entries: Entries) -> Iterator[Notice]:
    """A key that was given in the same way as the change is meant to stand beside it."""
    for key, entry in entries.items():
        for where, others in _overriding(case, key) if entry.is_change else ():
            if found := [
                other for other in others if other in entries and entries[other].giver != entry.giver
            ]:
                listed = ", ".join(found[:3]) + (" and more" if len(found) > 3 else "")
                fix = f'Give {found[0]} in the same way, or remove it with --set "{found[0]}=".'
                if key == "ground.surface_level":
                    fix = "The tunnel moves with the surface. To keep it in place, give geometry.axis_level."
                message = (
                    f"{key} from {entry.giver} does not act {where}, since the case gives {listed}. {fix}"
                )
                yield Notice("input-overridden", message)
