"""From a YAML tree to a draft: the case's values as text, by dotted key, each with its place."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from tunnelcalc.case import keys
from tunnelcalc.case.classes import class_named
from tunnelcalc.case.model import MAX_LAYERS, ORIGINS, Case, Expectation
from tunnelcalc.case.units import split_number
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.draft import LIST_KINDS, Draft, Entry, build_case
from tunnelcalc.reading.encodings import decode
from tunnelcalc.reading.files import read_bytes
from tunnelcalc.reading.key_names import likely_names, resolve, unknown_key
from tunnelcalc.reading.yaml_tree import MAX_BYTES, Node, parse_yaml

_EXPECT_KEYS = ("value", "tolerance", "min", "max", "source", "note", "origin")


class _Walker:
    """Collects entries, and every fault in the structure."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.entries: dict[str, Entry] = {}
        self.lines: dict[str, int] = {}
        self.faults: list[Fault] = []
        self.expect: list[Expectation] = []
        self.misspelt: set[str] = set()
        self.classes: list[str] = []

    def fault(self, key: str, node: Node, problem: str) -> None:
        self.faults.append(Fault(problem, key[:80], self.source, node.line))

    def pairs(
        self, node: Node, path: str, name_of: Callable[[str], str | None]
    ) -> dict[str, tuple[Node, Node]]:
        """A mapping's keys and values by their proper names, with `<<` merged in."""
        if node.kind != "mapping":
            if not node.is_empty:
                self.fault(
                    path, node, "should hold lines of 'key: value', indented, with a space after the colon."
                )
            return {}
        own: dict[str, tuple[Node, Node]] = {}
        merged: dict[str, tuple[Node, Node]] = {}
        for key, value in zip(node.items[::2], node.items[1::2], strict=True):
            if key.kind != "scalar":
                self.fault(path, key, "a key must be a plain word.")
            elif key.text == "<<" and not key.quoted:
                for other in value.items if value.kind == "list" else [value]:
                    merged = self.pairs(other, path, name_of) | merged
            elif (name := name_of(key.text) or key.text) in own:
                self.fault(
                    keys.join(path, name),
                    key,
                    f"is repeated; it is on line {own[name][0].line} too. Keep one.",
                )
            else:
                own[name] = (key, value)
        return merged | own

    def section(self, node: Node, section: str, path: str) -> None:
        names = keys.names_in(section)
        for name, (key, value) in self.pairs(node, path, lambda text: keys.match(text, names)).items():
            full = keys.join(path, name)
            self.lines[full] = key.line
            if name in keys.SPECS[section]:
                self.value(full, value, key.line, keys.is_primed_gamma(key.text))
            elif name not in names:
                # Top-level keys that begin with x- are a place to define anchors.
                if section or not name.lower().startswith("x-"):
                    self.fault(full, key, unknown_key(name, section))
                    self.misspelt.update(keys.join(path, meant) for meant in likely_names(name, names))
            elif name == "expect":
                self.expectations(value)
            elif full in keys.LISTS:
                self.items(value, full)
            elif name == keys.CLASSES:
                self.support_classes(value)
            else:
                self.section(value, name, name)

    def value(self, key: str, node: Node, line: int | None, is_primed: bool = False) -> None:
        if not node.is_empty:
            self.entries[key] = Entry(
                node.text if node.kind == "scalar" else node, self.source, line, is_primed
            )
        elif node.text.strip() and "none" in keys.spec_of(key).words:
            self.fault(
                key, node, f"'{node.text}' could mean none, or the default. Write none, or leave it out."
            )

    def items(self, node: Node, listed: str) -> None:
        """The layers, or the loads."""
        word, first = keys.LISTS[listed], "thickness" if listed == keys.LAYERS else "pressure"
        if node.is_empty or (listed == keys.LOADS and node.kind == "list" and not node.items):
            return
        if node.kind != "list" or not 0 < len(node.items) <= MAX_LAYERS:
            is_empty = node.kind == "list" and not node.items
            problem = "is empty" if is_empty else f"is no list of 1 to {MAX_LAYERS} {word}s"
            self.fault(listed, node, f"{problem}. Begin each {word} with '- {first}: ...'.")
            return
        for index, item in enumerate(node.items, start=1):
            path = f"{listed}.{index}"
            self.lines[path] = item.line
            # Every item gets an entry, so that an empty one is refused and not passed over.
            self.entries[f"{path}.name"] = Entry("", self.source, item.line)
            self.section(item, listed, path)

    def support_classes(self, node: Node) -> None:
        for name, (key, value) in self.pairs(node, keys.CLASSES, str.strip).items():
            path = f"{keys.CLASSES}.{name}"
            if not name.strip():
                self.fault(keys.CLASSES, key, "a class has no name. Give it one, such as A.")
                continue
            self.lines[path] = key.line
            self.classes.append(name)
            held = self.pairs(value, path, lambda text: keys.match(text, keys.CLASS_SECTIONS))
            for section, (inner, content) in held.items():
                if section in keys.CLASS_SECTIONS:
                    self.lines[f"{path}.{section}"] = inner.line
                    self.section(content, section, f"{path}.{section}")
                else:
                    problem = f"unknown key here. A class holds any of: {', '.join(keys.CLASS_SECTIONS)}."
                    self.fault(f"{path}.{section}", inner, problem)

    def expectations(self, node: Node) -> None:
        for command, (_, results) in self.pairs(node, "expect", keys.normal).items():
            path = f"expect.{command}"
            named = self.pairs(results, path, lambda text: text if text == "c" else keys.normal(text))
            shared: dict[str, str] = {
                name: named.pop(name)[1].text for name in ("source", "note") if name in named
            }
            if "origin" in named:
                shared["origin"] = self.origin(*named.pop("origin"), path)
            for name, (key, value) in named.items():
                parts = self.expectation(value, f"{path}.{name}")
                if parts is not None:
                    command_name = command.replace("_", "-")
                    self.expect.append(
                        Expectation(command=command_name, name=name, line=key.line, **shared | parts)
                    )

    def origin(self, key: Node, value: Node, path: str) -> str:
        found = keys.match(value.text, ORIGINS)
        if not found:
            self.fault(f"{path}.origin", key, f"should be {' or '.join(ORIGINS)}.")
        return found or ""

    def expectation(self, node: Node, path: str) -> dict[str, str] | None:
        if node.kind == "scalar" and node.text.strip():
            return {"value": node.text}
        before, parts = len(self.faults), {}
        named = (
            self.pairs(node, path, lambda text: keys.match(text, _EXPECT_KEYS))
            if node.kind == "mapping"
            else {}
        )
        for name, (key, value) in named.items():
            if name not in _EXPECT_KEYS:
                close = keys.nearest(name, _EXPECT_KEYS)
                fix = f"Did you mean {close}?" if close else f"Use one of: {', '.join(_EXPECT_KEYS)}."
                self.fault(f"{path}.{name}", key, f"unknown key. {fix}")
            elif value.kind != "scalar":
                self.fault(f"{path}.{name}", key, "should be a single value.")
            elif name == "origin":
                parts[name] = self.origin(key, value, path)
            elif value.text.strip():
                parts[name] = value.text
                try:
                    is_number = name in ("tolerance", "min", "max") or (
                        name == "value" and "tolerance" in named
                    )
                    if is_number and split_number(value.text)[0] < 0 and name == "tolerance":
                        raise ValueError("is negative. Write a tolerance of 0 or more.")
                except ValueError as error:
                    self.fault(f"{path}.{name}", key, f"'{value.text[:40]}' {error}")
        has_range = "min" in parts or "max" in parts
        if len(self.faults) == before and (
            ("value" in parts) == has_range or (has_range and "tolerance" in parts)
        ):
            self.fault(
                path, node, "should be {value: 27.4, tolerance: 0.2}, {min: 1.3, max: 2}, or a literal."
            )
        return parts if len(self.faults) == before else None


def draft_from_text(text: str, source: str, name: str) -> Draft:
    root = parse_yaml(text, source)
    if root is None:
        raise CaseError([Fault("the file is empty. Start a case with: tunnelcalc new", source=source)])
    if root.kind != "mapping":
        problem = "is not a case: it should hold sections such as 'ground:'. See: tunnelcalc new"
        raise CaseError([Fault(problem, source=source, line=root.line)])
    walker = _Walker(source)
    walker.section(root, "", "")
    faults, expect, misspelt = tuple(walker.faults), tuple(walker.expect), tuple(sorted(walker.misspelt))
    return Draft(
        walker.entries,
        source,
        name,
        walker.lines,
        faults,
        expect,
        text,
        misspelt=misspelt,
        classes=tuple(walker.classes),
    )


def read_draft(path: Path, encoding: str | None = None) -> Draft:
    data = read_bytes(path, MAX_BYTES)
    text, _, notices = decode(data, str(path), encoding)
    draft = draft_from_text(text, str(path), path.stem)
    return replace(draft, digest=hashlib.sha256(data).hexdigest(), notices=notices)


def load_case(path: str | os.PathLike[str], encoding: str | None = None) -> Case:
    """Read a case file. Raises CaseError, which lists every fault in it."""
    return build_case(read_draft(Path(path), encoding))


def _item_key(draft: Draft, key: str) -> str:
    """The key with its layer or load, given by name or counted from 1, as a number."""
    listed = keys.split(key)[0]
    item, _, name = key[len(listed) + 1 :].rpartition(".")
    word, names = keys.LISTS[listed], draft.layer_names if listed == keys.LAYERS else draft.item_names(listed)
    if item.isdecimal() and len(item) < 5 and 1 <= int(item) <= len(names):
        return f"{listed}.{int(item)}.{name}"
    found = [i for i, own in enumerate(names, start=1) if own and keys.match(item, [own])]
    if len(found) == 1:
        return f"{listed}.{found[0]}.{name}"
    if found:
        raise ValueError(f"{word}s {' and '.join(map(str, found))} have this name. Use the number.")
    start = " at the surface" if listed == keys.LAYERS else ""
    raise ValueError(f"no such {word}: the case has {len(names)}, counted from 1{start}.")


def proper_key(draft: Draft, key: str) -> str:
    """A resolved key as this draft holds it. Raises ValueError for a layer, load or class that it lacks."""
    if (owner := keys.split_class(key))[0]:
        return keys.class_key(class_named(owner[0], draft.classes), owner[1])
    return _item_key(draft, key) if keys.split(key)[0] in keys.LISTS else key


def override(draft: Draft, changes: list[tuple[str, Entry]]) -> Draft:
    """The draft with values replaced, by resolved keys. An empty value removes its key.

    A value also removes what the draft says another way, as an overlap does its start.
    """
    result = replace(draft, entries=dict(draft.entries))
    named = draft  # holds the layers' names, until a change renames one
    faults: list[Fault] = []
    for key, entry in changes:
        try:
            key, value = proper_key(named, key), entry.value
            if key in keys.LISTS or (isinstance(value, str) and keys.spec_of(key).kind in LIST_KINDS):
                walker = _Walker(entry.source)
                node = parse_yaml(str(value), entry.source) or Node("scalar", 1)
                if key in keys.LISTS:
                    walker.items(node, key)
                else:
                    walker.value(key, node, entry.line)
                for old in [old for old in result.entries if old.startswith(key)]:
                    del result.entries[old]
                result.entries.update(walker.entries)
                faults += walker.faults
            elif isinstance(value, str) and not value.strip():
                result.entries.pop(key, None)
            else:
                for rival in keys.rivals(key):
                    if result.entries.get(rival) is draft.entries.get(rival):
                        result.entries.pop(rival, None)
                result.entries.pop(key, None)  # the entries stay in the order in which they were written
                result.entries[key] = entry
            if key in keys.LISTS or key.endswith(".name"):
                named = replace(result, entries=dict(result.entries))
        except CaseError as error:
            faults += error.faults
        except ValueError as error:
            faults.append(Fault(str(error), key, entry.source, entry.line))
    return replace(result, faults=(*draft.faults, *faults)) if faults else result


def parse_settings(settings: list[str]) -> list[tuple[str, Entry]]:
    """The changes that `--set key=value` options ask for."""
    changes, faults = [], []
    for setting in settings:
        name, equals, value = setting.partition("=")
        try:
            if not equals:
                raise ValueError("has no value. Write key=value, as in ground.cohesion=10.")
            changes.append(
                (resolve(name), Entry(value.strip(), "--set", is_primed=keys.is_primed_gamma(name)))
            )
        except ValueError as error:
            faults.append(Fault(str(error), name[:80], "--set"))
    if faults:
        raise CaseError(faults)
    return changes
