"""A case as written, before conversion, so that options and tables can override its values."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from tunnelcalc.case import keys
from tunnelcalc.case.classes import class_named
from tunnelcalc.case.model import Case, Expectation, Spec, SupportClass
from tunnelcalc.case.rules import has_water, rule_faults, value_problem, weights_agree
from tunnelcalc.case.units import check_datum, datum_of, is_chart_datum, parse_number, split_number
from tunnelcalc.case.validation import completed
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.notices import Notice
from tunnelcalc.reading.entry import Entry as Entry
from tunnelcalc.reading.overrides import overridden_notices, take_displaced_water
from tunnelcalc.reading.repeats import checked_against, take_repeats
from tunnelcalc.reading.yaml_tree import Node

LIST_KINDS = ("points", "numbers")
_CHART_DATUM = re.compile(r"c\W*d|lat", re.IGNORECASE)  # a quick first look
_GRADES = dict(zip("123456", ("I", "II", "III", "IV", "V", "VI"), strict=True))
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Draft:
    entries: dict[str, Entry] = field(default_factory=dict)
    source: str = "--set"
    name: str = "command line"
    lines: dict[str, int | None] = field(default_factory=dict)  # of each key and section of the case itself
    faults: tuple[Fault, ...] = ()
    expect: tuple[Expectation, ...] = ()
    text: str = ""
    digest: str = ""  # SHA-256 of the file
    notices: tuple[Notice, ...] = ()
    misspelt: tuple[str, ...] = ()  # the keys that unknown ones seem to stand for
    classes: tuple[str, ...] = ()  # the names of the support classes

    def item_names(self, listed: str) -> tuple[str, ...]:
        """Of the layers, or of the loads; empty for one that has no name."""
        entries = (self.entries.get(f"{listed}.{i}.name") for i in keys.item_numbers(self.entries, listed))
        return tuple(entry.value if entry and isinstance(entry.value, str) else "" for entry in entries)

    @cached_property
    def layer_names(self) -> tuple[str, ...]:
        return self.item_names(keys.LAYERS)

    @property
    def layer_count(self) -> int:
        return len(self.layer_names)

    def holders(self, section: str) -> list[str]:
        """The support classes that hold a section."""
        classes = self.classes if section in keys.CLASS_SECTIONS else ()
        return [
            n
            for n in classes
            if any(key.startswith(keys.class_key(n, f"{section}.")) for key in self.entries)
        ]

    @property
    def class_in_force(self) -> str:
        """Empty when there is none, or it is not defined."""
        with suppress(KeyError, ValueError):
            return class_named(str(self.entries["support_class"].value).strip(), self.classes)
        return ""

    def fault(self, key: str, problem: str) -> Fault:
        """A fault placed where the key was written, or else at the section that lacks it."""
        if entry := self.entries.get(keys.class_key(self.class_in_force, key)) or self.entries.get(key):
            return Fault(problem, key, entry.source, entry.line)
        place = key
        while place and place not in self.lines:
            place = place.rpartition(".")[0]
        return Fault(problem, key, self.source, self.lines.get(place, 1 if self.text else None))


def _points(node: str | Node) -> tuple[tuple[float, float], ...]:
    if isinstance(node, str) or node.kind != "list":
        raise ValueError("should be a list of [x, y], such as [[0, 0], [8, 0], [8, 6], [0, 6]].")
    points = []
    for index, item in enumerate(node.items, start=1):
        if item.kind != "list" or len(item.items) != 2 or any(part.kind != "scalar" for part in item.items):
            raise ValueError(f"point {index} is not a pair [x, y]. Inside [ ] write 2.5, not 2,5.")
        try:
            points.append((parse_number(item.items[0].text, "m"), parse_number(item.items[1].text, "m")))
        except ValueError as error:
            raise ValueError(f"point {index} has a value that {error}") from None
    return tuple(points)


def _numbers(node: str | Node, unit: str) -> tuple[float, ...]:
    items = [node] if isinstance(node, str) else [item.text for item in node.items]
    if not isinstance(node, str) and node.kind != "list":
        raise ValueError("should be a list of numbers, such as [0, 5, 10].")
    numbers = []
    for text in items:
        try:
            numbers.append(parse_number(text, unit))
        except ValueError as error:
            raise ValueError(f"'{text[:40]}' {error}") from None
    return tuple(numbers)


def _word(text: str, spec: Spec) -> str | None:
    text = _GRADES.get(text.strip(), text) if "VI" in spec.words else text
    return keys.match(text.replace("ç", "c").replace("Ç", "c"), spec.words)


@lru_cache(maxsize=2048)
def convert_text(key: str, text: str) -> Any:
    """The value for a key. Raises ValueError with the value, the problem and the fix."""
    spec = keys.spec_of(key)
    if spec.kind == "text":
        return text.strip()
    if spec.kind == "flag" and (word := keys.match(text, _FLAGS)):
        return _FLAGS[word]
    if spec.words and (word := _word(text, spec)):
        return word
    shown = f"'{text[:40]}'"
    if spec.kind != "number" or (spec.words and not any(character.isdigit() for character in text)):
        close = keys.nearest(text, spec.words) if "VI" not in spec.words else None
        choices = ", ".join(spec.words)
        if spec.kind == "number":
            choices += f", or a number {spec.unit}".rstrip()
        raise ValueError(f"{shown} is not one of: {choices}." + (f" Did you mean {close}?" if close else ""))
    try:
        is_percent = spec.is_share and text.rstrip().endswith("%")
        value = parse_number(text, "%") / 100 if is_percent else parse_number(text, spec.unit)
        check_datum(split_number(text)[1], spec.datum)
    except ValueError as error:
        raise ValueError(f"{shown} {error}") from None
    if problem := value_problem(key, value):
        raise ValueError(f"{shown} {problem}")
    if value < 0 and key.endswith("water_table") and datum_of(split_number(text)[1]):
        raise ValueError(
            f"{shown} is a negative depth below the ground. Is the sign right? For water {-value:g} m down, "
            f"write {-value:g}. For free water over the ground, write {value:g} with the unit m."
        )
    return int(value) if key == "format" else value


def _convert(key: str, value: str | Node) -> Any:
    if (spec := keys.spec_of(key)).kind in LIST_KINDS:
        listed = _points(value) if spec.kind == "points" else _numbers(value, spec.unit)
        if problem := value_problem(key, listed):
            raise ValueError(problem)
        return listed
    if not isinstance(value, str):
        raise ValueError(f"should be a single value, not a {value.kind}. Quote any text in brackets.")
    return convert_text(key, value)


def _primed_as_total(draft: Draft, values: dict[str, Any]) -> list[Notice]:
    """Take a primed gamma as the unit weight where it cannot be the buoyant one, as the first release did."""
    notices, order = [], list(draft.entries)
    for key, entry in draft.entries.items():
        if not entry.is_primed or values.get(key) is None or (draft.layer_count and keys.LAYERS not in key):
            continue
        total_key = key.replace("buoyant_", "")
        total = draft.entries.get(total_key)
        if total and (total.origin or total.source) == (entry.origin or entry.source):
            continue  # both were written together, so each means what it says
        if total and order.index(total_key) > order.index(key):
            continue  # an option or a table has replaced it
        saturated = values.get(key.replace("buoyant_", "saturated_"))
        if not has_water(values):
            reason = "the case has no water"
        elif saturated and not total and not weights_agree(values, values[key], saturated):
            reason = "saturated_unit_weight gives another"
        else:
            continue
        values[total_key] = values.pop(key)
        message = (
            f"A primed gamma is the buoyant weight, but {reason}, so {values[total_key]:g} kN/m3 was taken "
            f"as {total_key}. Write the total weight with no prime, and give any water table."
        )
        notices.append(Notice("primed-weight", message))
    return notices


def _mixed_datums(draft: Draft, values: dict[str, Any]) -> Iterator[Fault]:
    """Tides are often quoted from the chart datum, and the ground from that of the land."""
    levels = (key for key, value in values.items() if key.endswith("_level") and isinstance(value, float))
    texts = {key: str(draft.entries[key].value) for key in levels}
    if not _CHART_DATUM.search(" ".join(texts.values())):
        return
    units = {key: split_number(text)[1] for key, text in texts.items()}
    named = {is_chart_datum(unit): key for key, unit in units.items() if unit and datum_of(unit)}
    if len(named) > 1:
        problem = (
            f"is in {units[named[True]]}, and {named[False]} is in {units[named[False]]}. These datums can "
            "differ by metres. Give every level from one datum."
        )
        yield draft.fault(named[True], problem)


def _drop_partial_sections(draft: Draft, values: dict[str, Any]) -> None:
    """Changes alone make no pipes, bolts or drains if they say 0, or are meant for the classes."""
    changed = {key.partition(".")[0] for key in values if draft.entries[key].is_change}
    for section in changed & {"umbrella", "face_bolts", "drains"}:
        own = [key for key in values if key.startswith(f"{section}.")]
        if not all(draft.entries[key].is_change for key in own):
            continue
        holders = draft.holders(section)
        is_none = len(own) == 1 and own[0].endswith((".number", ".density")) and values[own[0]] == 0
        if is_none or (holders and draft.class_in_force in ("", *holders)):
            for key in own:
                del values[key]


def _assembled(draft: Draft, values: dict[str, Any], notices: tuple[Notice, ...]) -> Case:
    written: dict[str, dict[str, Any]] = {"": {"name": draft.name}}
    if "settlement" in draft.lines:  # with no keys, it still asks for the estimate
        written["settlement"] = {}
    for key, value in values.items():
        prefix, _, name = key.rpartition(".")
        written.setdefault(prefix, {})[name] = value
    for listed in keys.LISTS:
        items = (written[f"{listed}.{index}"] for index in keys.item_numbers(written, listed))
        if built := tuple(keys.SECTIONS[listed](**item) for item in items):
            written.setdefault("ground", {})[listed.partition(".")[2]] = built

    def sections(prefix: str, names: Iterable[str]) -> dict[str, Any]:
        return {n: keys.SECTIONS[n](**written[prefix + n]) for n in names if n and prefix + n in written}

    classes = {n: SupportClass(**sections(keys.class_key(n, ""), keys.CLASS_SECTIONS)) for n in draft.classes}
    parts = written[""] | sections("", keys.SECTIONS)
    return Case(
        **parts, support_classes=classes, expect=draft.expect, given=frozenset(values), notices=notices
    )


def build_case(draft: Draft) -> Case:
    """Convert and check every value. Raises CaseError with all the faults."""
    values: dict[str, Any] = {}
    faults = list(draft.faults)
    for key, entry in draft.entries.items():
        try:
            values[key] = _convert(key, entry.value)
        except ValueError as error:
            values[key] = None  # written, so not missing; but no rule can use it
            faults.append(draft.fault(key, str(error)))
    faults += _mixed_datums(draft, values)
    _drop_partial_sections(draft, values)
    notices = (
        *draft.notices,
        *_primed_as_total(draft, values),
        *take_displaced_water(values, draft.entries, draft.lines),
    )
    repeats = take_repeats(values, {key for key, entry in draft.entries.items() if entry.origin})
    # A misspelt key has its fault already; to call it missing as well would be noise.
    broken = tuple(fault.key for fault in draft.faults if fault.key in keys.SECTIONS and fault.key)
    for key, problem in rule_faults(values):
        if key in values or not (key in draft.misspelt or key.startswith(broken)):
            faults.append(draft.fault(key, problem))
    if faults:
        raise CaseError(sorted(dict.fromkeys(faults), key=lambda f: (f.source != draft.source, f.line or 0)))

    case = _assembled(draft, values, notices)
    case, faults = completed(case, values)
    if repeats and not faults:
        case, faults = checked_against(case, repeats)
    if faults:
        raise CaseError(draft.fault(fault.key, fault.problem) for fault in faults)
    overridden = tuple(
        overridden_notices(case, {key: e for key, e in draft.entries.items() if key in values})
    )
    return replace(case, notices=(*case.notices, *overridden)) if overridden else case
