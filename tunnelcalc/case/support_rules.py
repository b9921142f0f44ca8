"""What makes the support valid: that of the case, and that of each support class."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from tunnelcalc.case import keys
from tunnelcalc.case.model import PIPE_LENGTH, Default

Values = Mapping[str, Any]
Faults = Iterator[tuple[str, str]]

TUBE = ("diameter", "thickness", "spacing", "yield_strength")
CAPACITIES = ("axial_capacity", "shear_capacity", "moment_capacity")
_EITHER_OR = (
    ("support.face_pressure", "support.face_force"),
    ("umbrella.start", "umbrella.overlap"),
    ("face_bolts.number", "face_bolts.density"),
    ("drains.number", "drains.positions"),
)


def missing(key: str) -> tuple[str, str]:
    spec = keys.spec_of(key)
    return key, f"is missing. Add it{f', in {spec.unit}' if spec.unit else ''}."


def _face_bolts(values: Values) -> Faults:
    own = {name: values[key] for name in keys.SPECS["face_bolts"] if (key := f"face_bolts.{name}") in values}
    if not own:
        return
    if "number" not in own and "density" not in own:
        yield "face_bolts.number", "is missing. Add it, or give density in bolts per m2."
    needed = ("length", "capacity", "hole_diameter", "bond_strength")
    yield from (missing(f"face_bolts.{name}") for name in needed if name not in own)
    if number := own.get("number"):
        if number != round(number):
            yield "face_bolts.number", f"{number:g} is not a whole number. Round it down, or give density."
        if values.get("geometry.shape", "rectangle") == "rectangle" and "geometry.width" not in values:
            yield "face_bolts.number", "needs the face's area. Add geometry.width, or give density."


def umbrella_faults(values: Values) -> Faults:
    own = {key[len("umbrella.") :]: value for key, value in values.items() if key.startswith("umbrella.")}
    if any(name in own for name in CAPACITIES):
        for name in TUBE:
            if name in own and (name != "yield_strength" or own[name] != keys.DEFAULTS["umbrella"][name]):
                yield (
                    f"umbrella.{name}",
                    "conflicts with the given capacities. Describe a tube, or give capacities.",
                )
        needed = "shear_capacity" if own.get("mode") == "shear" else "moment_capacity"
        if needed not in own:
            yield missing(f"umbrella.{needed}")
        if own.get("band") == "buhan-salencon":
            yield "umbrella.band", "buhan-salencon needs a pipe's diameter. Write the band's thickness in m."
    elif own:
        yield from (missing(f"umbrella.{name}") for name in ("diameter", "spacing") if name not in own)
        diameter, thickness, spacing = (own.get(name) for name in ("diameter", "thickness", "spacing"))
        if diameter and thickness and 2 * thickness > diameter:
            yield (
                "umbrella.thickness",
                f"{thickness:g} mm is more than half the diameter, {diameter:g} mm. Write both in mm.",
            )
        if diameter and spacing and spacing < diameter / 1000:
            yield (
                "umbrella.spacing",
                f"{spacing:g} m is less than the diameter, {diameter:g} mm. Write it centre to centre, in m.",
            )


def _overlap(values: Values) -> Faults:
    overlap, length = values.get("umbrella.overlap"), values.get("umbrella.length", PIPE_LENGTH)
    inclination = values.get("umbrella.inclination", keys.DEFAULTS["umbrella"]["inclination"])
    if overlap and length and inclination is not None:
        reach = length * math.cos(math.radians(inclination))
        if overlap > reach * (1 + 1e-12):
            problem = f"{overlap:g} m is more than pipes of {length:g} m reach, {reach:.3f} m."
            yield "umbrella.overlap", f"{problem} Shorten it, or give a longer umbrella.length."


def _medium(values: Values) -> Faults:
    kind, weight = values.get("support.type"), values.get("support.medium_unit_weight")
    is_stated = weight is not None and not isinstance(weight, Default)
    if kind == "open" and is_stated and weight:
        yield "support.medium_unit_weight", "conflicts with type open, which has no medium. Remove one."
    if kind == "open" and values.get("support.air_fraction"):
        yield "support.air_fraction", "conflicts with type open, which holds no air pressure. Remove one."
    if values.get("support.air_fraction") and "support.type" not in values and not is_stated:
        yield "support.air_fraction", "needs a medium under the air. Add support.type, such as slurry."
    if (kind or is_stated) and "wedge.window_medium_weight" in values:
        yield "wedge.window_medium_weight", "conflicts with the medium that support states. Remove it."


def _drains(values: Values) -> Faults:
    own = {name: values[key] for name in keys.SPECS["drains"] if (key := f"drains.{name}") in values}
    if not own:
        return
    if "length" not in own:
        yield missing("drains.length")
    if "number" not in own and "positions" not in own:
        yield "drains.number", "is missing. Add it, or give positions."
    if (number := own.get("number")) and number != round(number):
        yield "drains.number", f"{number:g} is not a whole number. Round it down."
    if (kind := values.get("support.type")) not in (None, "open") and (number or "positions" in own):
        key = "drains.number" if number else "drains.positions"
        yield key, f"drains need an open face, and support.type is {kind}. Remove the drains, or the shield."


def support_faults(values: Values) -> Faults:
    for rule in (umbrella_faults, _overlap, _face_bolts, _drains, _medium):
        yield from rule(values)
    for first, second in _EITHER_OR:
        if first in values and second in values:
            yield second, f"conflicts with {first}. Keep one."


def class_faults(values: Values) -> Faults:
    """The faults that each support class has, or brings out in the sections that it leaves in force."""
    classes: dict[str, dict[str, Any]] = {}
    for key, value in values.items():
        if key.startswith(keys.CLASSES):
            name, inner = keys.split_class(key)
            classes.setdefault(name, {})[inner] = value
    known = set(support_faults(values)) if classes else set()
    for name, own in classes.items():
        held = {key.partition(".")[0] for key in own}
        kept = {key: value for key, value in values.items() if key.partition(".")[0] not in held}
        for key, problem in support_faults(kept | own):
            if key.partition(".")[0] in held:
                yield keys.class_key(name, key), problem
            elif (key, problem) not in known:
                yield key, f"under support class {name}, {problem}"
