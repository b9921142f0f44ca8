"""One column's header: its name, its unit, and the input that it stands for."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.units import datum_of, is_unit
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.meanings import (
    COMMON_NAMES,
    LayerNames,
    Meaning,
    could_be,
    header_words,
    holds,
    meaning_of_words,
)
from tunnelcalc.reading.other_columns import RELATIONS

LONGEST_SYMBOL = 4  # characters, such as z0 or Hov
_FULL_WIDTH = str.maketrans("（）［］【】，／", "()[][],/")
_BRACKETS = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))*)[)\]}]")
_NO_UNIT = ("-", "–", "—", "/", "1")
# Text that is surely meant as a unit, though it may be none that is known.
_UNIT_SHAPE = re.compile(r"[(\[].*[)\]]|.*/.*[23²³]|\w?pa|[a-z]s[fi]|%|yd|atm|gon", re.IGNORECASE)
_COVER_RATIO = re.compile(
    r"(c|h|z0?|cover|depth) ?/ ?(d|h|diameter|height)( ratio)?|cover.*ratio", re.IGNORECASE
)


class Header(NamedTuple):
    meaning: Meaning
    name: str = ""
    units: tuple[str, ...] = ()  # from each of its rows that gives one


def bare_unit(text: str) -> str:
    text = text.translate(_FULL_WIDTH).strip()
    if found := _BRACKETS.fullmatch(text):
        text = found[1].strip()
    return "" if text in _NO_UNIT else re.sub(r"^(in|en)\s+(?=\S)", "", text)


def looks_like_unit(cell: str) -> bool:
    unit = bare_unit(cell)
    return not unit or is_unit(unit) or (not split_header(cell)[1] and bool(_UNIT_SHAPE.fullmatch(cell)))


def _with_trailing_datum(name: str, unit: str) -> tuple[str, str]:
    """Move a datum from the name to the unit, as in "Level AOD (m)" or "Depth below ground level"."""
    words = name.split()
    for start in range(max(len(words) - 4, 1), len(words)):
        datum = " ".join(words[start:]).strip(",")
        if (
            len(datum) > 1
            and datum.lower() not in ("rl", "el", "elev")
            and datum_of(f"{unit or 'm'} {datum}")
        ):
            return " ".join(words[:start]), f"{unit} {datum}" if unit else ""
    return name, unit


@lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """The name, and the unit if there is one. What stands in the last brackets counts as the unit."""
    header = " ".join(header.translate(_FULL_WIDTH).split())[:200]
    brackets = [found for found in _BRACKETS.finditer(header) if found.start()]
    for found in reversed(brackets):
        if is_unit(unit := bare_unit(found[0])):
            name = f"{header[: found.start()].rstrip(' ,')} {header[found.end() :].strip()}".strip()
            return _with_trailing_datum(name, unit)
    for mark in re.finditer(r"\s+(in|en)\s+|\s*[,/:]\s*|[\s_]+|(?<!\b[Nn])(?=[°º])", header):
        if mark.start() and is_unit(unit := header[mark.end() :].replace("_", " ")):
            return header[: mark.start()], unit
        if mark.start() and is_unit(unit := re.sub("_(per_)?", "/", header[mark.end() :])):
            return header[: mark.start()], unit  # gamma_kN_m3
    if brackets and brackets[-1].end() == len(header):
        return header[: brackets[-1].start()].rstrip(" ,"), bare_unit(brackets[-1][0])
    return header, ""


@cache
def _dotted_keys() -> dict[str, str]:
    """Each key outside the layers, by its letters alone: `Free span length` spells free_span.length."""
    every = (
        keys.join(section, name)
        for section in keys.SPECS
        if section not in keys.LISTS
        for name in keys.SPECS[section]
    )
    return {
        re.sub("[._]", "", key): key
        for key in every
        if key not in ("format", "support_class") and not key.startswith("project.")
    }


def _as_key(name: str) -> Meaning | None:
    """The meaning of a header that is written as a key is."""
    if key := _dotted_keys().get(keys.normal(name).replace("_", "")):
        return Meaning(key)
    section, _, rest = name.partition(".")
    if rest.strip() and keys.match(section, [*keys.SECTIONS, *keys.CHILDREN["ground"], keys.CLASSES]):
        try:
            key = resolve(name)
        except ValueError as error:
            return Meaning(doubt=str(error))
        return Meaning(doubt="names no single input.") if key in keys.LISTS else Meaning(key)
    if keys.normal(name) in ("type", "anchored"):
        return Meaning()
    choices = [key for key in keys.meanings(name) if "." in key]
    if len(choices) == 1 and keys.normal(name) not in COMMON_NAMES - {"overlap"}:
        return Meaning(choices[0])
    return could_be(choices) if choices else None


def _meaning(name: str, unit: str, layers: LayerNames) -> Meaning:
    datum = datum_of(unit)
    if not unit and _COVER_RATIO.fullmatch(name):
        return Meaning(doubt="is a ratio, not the cover.", is_other=True, instead_of=("geometry.cover",))
    if name.startswith("#") or (not unit and re.fullmatch(r"\w\w?\d? ?/ ?\w\w?\d?", name)):  # another ratio
        return Meaning(is_other=True)
    found = _as_key(name)
    if found and not (datum and found.key and "." not in name and keys.spec_of(found.key).datum != datum):
        return found
    sides = {meaning_of_words(side, unit, datum, layers).key for side in name.split("/")[:5]}
    if len(choices := sorted(key for key in sides if key)) > 1:
        return could_be(choices)
    return meaning_of_words(name, unit, datum, layers)


def _one_cell(cell: str, unit_below: str, layers: LayerNames) -> Header:
    name, unit = split_header(cell)
    if re.fullmatch(r"cu ?[(\[]-[)\]]", cell, re.IGNORECASE):  # with no dimension, it is a sand's uniformity
        return Header(Meaning(is_other=True), name)
    if unit and not is_unit(unit) and unit != "%":
        # The brackets may hold more of the name, as in "Depth (to crown)".
        whole = _meaning(f"{name} {unit}", unit_below, layers)
        if whole.key or whole.is_other:
            return Header(whole, f"{name} {unit}")
    return Header(_meaning(name, unit or unit_below, layers), name, (unit,) if unit else ())


def _is_unit_cell(cell: str, layers: LayerNames) -> bool:
    """A symbol or a word in brackets is no unit."""
    unit = bare_unit(cell)
    return looks_like_unit(cell) and (not unit or is_unit(unit) or _meaning(unit, "", layers) == Meaning())


def _from_parts(parts: list[Header], whole: Meaning, has_unit: bool) -> Meaning:
    """For a header whose rows do not read as one name: a title over a symbol, or a name over a symbol."""
    *upper, lowest = parts
    named = list(dict.fromkeys(part.meaning.key for part in parts if part.meaning.key))
    if len(named) != 1:
        doubted = (part.meaning for part in reversed(parts) if part.meaning.doubt)
        return whole if whole.doubt else could_be(named) if named else next(doubted, whole)
    contrary = [
        part.meaning for part in upper if part.meaning.choices and named[0] not in part.meaning.choices
    ]
    # With no unit, a short word under a name may be a unit that is not known.
    is_symbol = has_unit and len(lowest.name) <= LONGEST_SYMBOL
    is_relative = any(holds(header_words(part.name), RELATIONS) for part in upper)  # "Above crown"
    if not (contrary or is_relative) and (lowest.meaning.key or is_symbol):
        return Meaning(named[0])
    return whole if whole.doubt else could_be(named)


@lru_cache(maxsize=4096)
def _read(cells: tuple[str, ...], layers: LayerNames) -> Header:
    is_unit_cell = [index > 0 and _is_unit_cell(cell, layers) for index, cell in enumerate(cells)]
    if len(cells) > 1 and not any(is_unit_cell) and is_unit(bare_unit(cells[0])):
        is_unit_cell[0] = True  # the row of units stands above the names
    below = [
        unit for cell, flag in zip(cells, is_unit_cell, strict=True) if flag and (unit := bare_unit(cell))
    ]
    names = [cell for cell, flag in zip(cells, is_unit_cell, strict=True) if not flag]
    unit = next((u for u in (*below, *(split_header(name)[1] for name in reversed(names))) if is_unit(u)), "")
    parts = [_one_cell(name, unit or "".join(below[:1]), layers) for name in names]
    units = (*(unit for part in reversed(parts) for unit in part.units), *below)
    name = " ".join(part.name for part in parts)
    if len(parts) == 1:
        return Header(parts[0].meaning, name, units)
    whole = _meaning(name, unit, layers)
    if not (whole.key or whole.is_other):
        whole = _from_parts(parts, whole, bool(units))
    return Header(whole, name, units)


def read_header(cells: Sequence[str], layers: LayerNames = (), group: str = "") -> Header:
    """The header whose rows hold these cells. `group` is a title to its left that may span it too."""
    cells = tuple(dict.fromkeys(cell for cell in cells if cell))  # a merged cell repeats down its rows
    if not cells:
        return Header(Meaning())
    own = _read(cells, layers)
    if not group or cells[0].startswith("#"):
        return own
    title, title_unit = split_header(group)
    # The column's own unit comes first, but the title's may add that it is a level or a depth.
    if own.units and (datum_of(own.units[0]) or not datum_of(title_unit)):
        group = title
    spanned = _read((group, *cells), layers)
    if own.meaning.key and spanned.meaning.is_other and not spanned.meaning.doubt:
        return own._replace(meaning=could_be([own.meaning.key]))  # the title may not span it after all
    return spanned
