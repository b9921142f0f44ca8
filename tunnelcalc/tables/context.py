"""What a table's headers may refer to in the case: its layers, its loads and its support classes."""

import re
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.units import kind_of
from tunnelcalc.case.vocabulary import DEPTH, LENGTH, PRESSURE, WIDTH
from tunnelcalc.reading import other_columns as other
from tunnelcalc.reading.draft import Draft
from tunnelcalc.reading.meanings import Meaning, could_be, header_words, holds
from tunnelcalc.reading.phrases import HAN, covered, fold, phrases

_LOAD = "load|loading|surcharge|last|charge|carga|carico|荷载"
_OF_LOAD = {
    "pressure": f"{PRESSURE}|q",
    "width": WIDTH,
    "length": LENGTH,
    "offset": "offset|versatz|décalage|偏距",
    "depth": DEPTH,
}


class Context(NamedTuple):
    layers: tuple[str, ...] = ()  # their names, from the surface down
    loads: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    has_rock: bool = False


NO_CONTEXT = Context()


def context_of(draft: Draft) -> Context:
    has_rock = any(keys.split(key)[1] in keys.ROCK for key in draft.entries)
    return Context(draft.layer_names, draft.item_names(keys.LOADS), draft.classes, has_rock)


def _load_keys(name: str, unit: str, loads: tuple[str, ...]) -> list[str]:
    """For a header such as "Track pressure", "Warehouse (kPa)" or "Load 2 offset"."""
    found = []
    for number, load in enumerate(loads, start=1):
        edge = "" if re.search(f"[{HAN}]", load) else r"\b"
        own = f"{edge}{re.escape(fold(load))}{edge}|" if fold(load) else ""
        only = r"|\bload\b" if len(loads) == 1 else ""
        rest, count = re.subn(rf"{own}\bload {number}\b{only}", " ", fold(name), count=1)
        if not count:
            continue
        words = header_words(rest)
        words -= covered(words, phrases(f"{other.FILLERS}; {_LOAD}; foundation"))
        named = [
            key for key, listed in _OF_LOAD.items() if words and covered(words, phrases(listed)) == words
        ]
        if not words and (kind_of(unit) == "stress" or (not unit and holds(header_words(name), _LOAD))):
            named = ["pressure"]
        is_unique = load.strip() and not load.strip().isdecimal() and loads.count(load) == 1
        found += [f"{keys.LOADS}.{load.strip() if is_unique else number}.{key}" for key in named]
    return found


def in_context(meaning: Meaning, name: str, unit: str, context: Context) -> Meaning:
    """The meaning of a header that names a load or the support class; otherwise the one that it has."""
    words = header_words(name)
    if context.classes and "." not in name and not meaning.key:
        if holds(words, other.CLASS) and covered(words, phrases(f"{other.CLASS}; {other.FILLERS}")) == words:
            return Meaning("support_class")
        if holds(words, other.CLASS) or fold(name) == "class":  # its cells may settle it
            return could_be(["support_class"])._replace(instead_of=("support_class",))
    if "." in name or not (found := _load_keys(name, unit, context.loads)):
        return meaning
    found += [meaning.key] if meaning.key else []
    return Meaning(found[0]) if len(found) == 1 else could_be(found)
