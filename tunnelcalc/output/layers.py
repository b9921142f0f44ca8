"""The layers, heads, loads and supports as the case names them, for drawings and tables."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from tunnelcalc.case.derived import base_depths
from tunnelcalc.case.model import Case, Load, Soil


class ShownLayer(NamedTuple):
    number: int  # from 1; a layer keeps it, and so its colour, where another pinches out
    name: str
    top: float  # m under the surface
    base: float
    soil: Soil


class Water(NamedTuple):
    name: str
    depth: float  # m; negative over the surface
    kind: Literal["high", "low", "head"]


def waters(case: Case) -> list[Water]:
    """The water table, the low water, and each head that is not the water table."""
    ground, layers = case.ground, shown_layers(case) if case.ground.layers else []
    heads = {"Head": ground.piezometric_depth} | {
        f"Head in {x.name}": x.soil.piezometric_depth for x in layers
    }
    found = [
        Water(name, at, "head") for name, at in heads.items() if at is not None and at != ground.water_table
    ]
    if ground.low_water_table is not None:
        found.insert(0, Water("Low water", ground.low_water_table, "low"))
    if ground.water_table is not None:
        name = "Water table" if ground.low_water_table is None else "High water"
        found.insert(0, Water(name, ground.water_table, "high"))
    return found


def load_words(number: int, load: Load) -> str:
    sizes = (
        (load.width, "wide"),
        (load.length, "long"),
        (abs(load.offset), "to the side"),
        (load.depth, "deep"),
    )
    said = [f"{load.pressure:g} kPa", *(f"{size:g} m {word}" for size, word in sizes if size)]
    return f"{load.name or f'Load {number}'}: {', '.join(said)}"


def shown_layers(case: Case) -> list[ShownLayer]:
    """Those that are present. The last goes on for ever."""
    if not case.ground.layers:
        return [ShownLayer(1, "Ground", 0.0, math.inf, case.ground)]
    found, top = [], 0.0
    for number, (layer, base) in enumerate(zip(case.ground.layers, base_depths(case.ground), strict=True), 1):
        if base > top:
            found.append(ShownLayer(number, layer.name or f"Layer {number}", top, base, layer))
            top = base
    return [*found[:-1], found[-1]._replace(base=math.inf)]


def _pipes(case: Case) -> str:
    if (pipes := case.umbrella) is None:
        return "none"
    if not (pipes.diameter and pipes.spacing):
        return "given capacities"
    wall = f" x {pipes.thickness:g}" if pipes.thickness else ""
    return f"{pipes.diameter:g}{wall} mm at {pipes.spacing:g} m"


def _bolts(case: Case) -> str:
    if (bolts := case.face_bolts) is None or not (bolts.number or bolts.density):
        return "none"
    return f"{f'{bolts.number:g}' if bolts.number else f'{bolts.density:g}/m2'} of {bolts.length:g} m"


def _drains(case: Case) -> str:
    drains = case.drains
    return f"{drains.count:g} of {drains.length:g} m" if drains and drains.count else "none"


# By its header: the keys that give a part of the support, and that part in words.
SUPPORTS: dict[str, tuple[str, Callable[[Case], str]]] = {
    "Class": ("support_class", lambda case: case.support_class),
    "Round": ("free_span.length", lambda case: f"{case.free_span.length:g} m"),
    "Pipes": ("umbrella.", _pipes),
    "Bolts": ("face_bolts.", _bolts),
    "Drains": ("drains.", _drains),
}
