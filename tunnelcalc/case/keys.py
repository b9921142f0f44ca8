"""Key names: every spelling that is accepted, and the field that each dotted key stands for."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import MISSING, fields
from functools import lru_cache
from itertools import repeat
from typing import Any

from tunnelcalc.case.model import (
    Case,
    Default,
    Drains,
    FaceBolts,
    Factors,
    FreeSpan,
    Geometry,
    Ground,
    Layer,
    Load,
    Project,
    Settlement,
    SpanLem,
    Spec,
    Support,
    SupportClass,
    Umbrella,
    Wedge,
)

LAYERS, LOADS, CLASSES = "ground.layers", "ground.loads", "support_classes"
# The sections that are lists, each with its word for one item. An item's keys hold its number, from 1.
LISTS = {LAYERS: "layer", LOADS: "load"}
# What a support class may hold. Its keys are support_classes.NAME.SECTION.KEY.
CLASS_SECTIONS = ("free_span", "umbrella", "face_bolts", "drains", "support")
SECTIONS: dict[str, type] = {
    "": Case,
    "ground": Ground,
    LAYERS: Layer,
    LOADS: Load,
    "geometry": Geometry,
    "free_span": FreeSpan,
    "umbrella": Umbrella,
    "face_bolts": FaceBolts,
    "drains": Drains,
    "support": Support,
    "factors": Factors,
    "span_lem": SpanLem,
    "wedge": Wedge,
    "settlement": Settlement,
    "project": Project,
}
SPECS: dict[str, dict[str, Spec]] = {
    section: {f.name: f.metadata["spec"] for f in fields(cls) if f.metadata}
    for section, cls in SECTIONS.items()
}
DEFAULTS: dict[str, dict[str, float | str | bool | None]] = {
    section: {f.name: None if f.default is MISSING else f.default for f in fields(cls) if f.metadata}
    for section, cls in SECTIONS.items()
}
CHILDREN = {
    "": [*(name for name in SECTIONS if name and name not in LISTS), CLASSES, "expect"],
    "ground": ["layers", "loads"],
}

# Sections whose keys must be written in full. A bare `cohesion` is the ground's, never the factor on it.
IN_FULL = (*LISTS, "face_bolts", "drains", "factors", "project")
# Ways to say one thing. An option or a table that gives one way replaces the other way in the case.
TUNNEL_PLACES = ("cover", "axis_depth", "crown_level", "axis_level")
WATER_PLACES = ("water_table", "water_level")
BASE_PLACES = ("thickness", "base_depth", "base_level")
LOW_WATER_PLACES = ("low_water_table", "low_water_level")
HEAD_PLACES = ("piezometric_depth", "piezometric_level")
PLACES = (TUNNEL_PLACES, WATER_PLACES, LOW_WATER_PLACES, HEAD_PLACES, BASE_PLACES)
ROCK = ("gsi", "ucs", "mi", "disturbance")
ALTERNATIVES: tuple[tuple[tuple[str, ...], ...], ...] = (
    *(tuple((name,) for name in group) for group in PLACES),
    (("saturated_unit_weight",), ("buoyant_unit_weight",)),
    (("undrained_strength",), ("cohesion", "friction_angle"), ROCK),
    (("number",), ("density",), ("positions",)),
    (("overlap",), ("start",)),
    (("face_force",), ("face_pressure",)),
    (("side_friction_angle",), ("side_friction_ratio",)),
)

ALIASES = {other: name for specs in SPECS.values() for name, spec in specs.items() for other in spec.also}
PRIMES = "'′’‘´`ʹʼ"


def plain(name: str) -> str:
    """A name in lower case with underscores, free of Unicode variants. Only a gamma keeps its prime."""
    name = re.sub("[\u200b\u2060\ufeff\u00ad]", "", re.sub(f"[{PRIMES}]", "'", name))
    name = unicodedata.normalize("NFKC", name).casefold().strip()
    name = re.sub(r"(gamma|γ|ɣ)\s*'+|'", lambda found: f"{found[1]}'" if found[1] else "", name).strip()
    return re.sub("[\\s_\u2010-\u2015\u2212-]+", "_", name)


def is_primed_gamma(name: str) -> bool:
    """Whether a key or a header ends in a primed gamma, and says no more about the weight."""
    return plain(name.rpartition(".")[2]) in SPECS["ground"]["buoyant_unit_weight"].also


@lru_cache(maxsize=4096)
def normal(name: str) -> str:
    return ALIASES.get(plain(name), plain(name))


def match(name: str, choices: Collection[str]) -> str | None:
    """The choice that a name spells; `FreeSpan` and `free span` both spell free_span."""
    squeezed = normal(name).replace("_", "")
    return next((choice for choice in choices if normal(choice).replace("_", "") == squeezed), None)


def nearest(name: str, choices: Collection[str], cutoff: float = 0.6) -> str | None:
    from difflib import get_close_matches

    spellings = {normal(choice): choice for choice in choices}
    spellings |= {
        alias: key for alias, key in ALIASES.items() if key in choices and alias.isalpha() and len(alias) > 2
    }
    close = get_close_matches(normal(name)[:60], spellings, n=1, cutoff=cutoff)
    return spellings[close[0]] if close else None


def names_in(section: str) -> list[str]:
    return [*SPECS[section], *CHILDREN.get(section, ())]


def join(section: str, name: str) -> str:
    return f"{section}.{name}" if section else name


def homes(name: str) -> list[str]:
    """The dotted keys, of those that need no section, whose last part is this name."""
    found = ((section, match(name, specs)) for section, specs in SPECS.items() if section not in IN_FULL)
    return [join(section, key) for section, key in found if key and not SPECS[section][key].in_full]


def meanings(name: str) -> list[str]:
    """The keys that a name with no section could stand for."""
    also = {"pressure": ["support.face_pressure"], "thickness": [f"{LAYERS}.N.thickness"]}
    return [*homes(name), *also.get(normal(name), ())]


def split(key: str) -> tuple[str, str]:
    """The section that declares a dotted key, and its name there."""
    section, _, name = key.rpartition(".")
    if section.startswith(CLASSES):
        return section.rpartition(".")[2], name
    return next((listed for listed in LISTS if section.startswith(listed)), section), name


def is_input(key: str | None) -> bool:
    """Whether a key changes a result, as the case's name does not."""
    return key is not None and ("." in key or key == "support_class")


def class_key(name: str, key: str) -> str:
    return f"{CLASSES}.{name}.{key}"


def split_class(key: str) -> tuple[str, str]:
    """The support class that a key belongs to, if any, and the key within it."""
    if not key.startswith(f"{CLASSES}."):
        return "", key
    name, section, own = key[len(CLASSES) + 1 :].rsplit(".", 2)
    return name, f"{section}.{own}"


@lru_cache(maxsize=8192)
def _item_number(key: str, listed: str) -> int:
    return int(key.split(".")[2]) if key.startswith(listed) else 0


def item_numbers(written: Iterable[str], listed: str) -> list[int]:
    """The numbers of the layers, or of the loads, that these keys belong to."""
    return sorted(set(map(_item_number, written, repeat(listed))) - {0})


@lru_cache(maxsize=4096)
def spec_of(key: str) -> Spec:
    section, name = split(key)
    return SPECS[section][name]


@lru_cache(maxsize=4096)
def rivals(key: str) -> list[str]:
    """The keys that say another way what this one says."""
    section, _, name = key.rpartition(".")
    groups = [ways for ways in ALTERNATIVES if any(name in way for way in ways)]
    others = [other for ways in groups for way in ways if name not in way for other in way]
    return [join(section, other) for other in others if other in SPECS[split(key)[0]]]


def is_default(key: str, value: object) -> bool:
    section, name = split(key)
    usual = DEFAULTS[section][name]
    return isinstance(value, Default) if isinstance(usual, Default) else value == usual


@lru_cache(maxsize=1024)
def _keys_of(section: str, prefix: str) -> list[tuple[str, str]]:
    return [(join(prefix, name), name) for name in SPECS[section]]


def _values_of(holder: object, section: str, prefix: str) -> dict[str, Any]:
    if holder is None:
        return {}
    own = vars(holder)
    return {key: own[name] for key, name in _keys_of(section, prefix) if own[name] is not None}


def flatten(case: Case) -> dict[str, Any]:
    """Every field that is in force and has a value, defaults included, by its dotted key."""
    values: dict[str, Any] = {}
    for section in SPECS:
        if section in LISTS:
            for index, item in enumerate(getattr(case.ground, section.partition(".")[2]), start=1):
                values |= _values_of(item, section, f"{section}.{index}")
        else:
            values |= _values_of(getattr(case, section) if section else case, section, section)
    return values


def flatten_class(held: SupportClass, name: str = "") -> dict[str, Any]:
    """The same for a support class; with its name, by the keys that a file gives it."""
    values: dict[str, Any] = {}
    for section in CLASS_SECTIONS:
        values |= _values_of(getattr(held, section), section, class_key(name, section) if name else section)
    return values
