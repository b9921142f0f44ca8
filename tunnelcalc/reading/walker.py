"""The walk through a case's tree, which collects its values as text, by dotted key, each with its place."""

from collections.abc import Callable

from tunnelcalc.case import keys
from tunnelcalc.case.model import MAX_LAYERS, ORIGINS, Expectation
from tunnelcalc.case.units import split_number
from tunnelcalc.errors import Fault
from tunnelcalc.reading.draft import Draft, Entry
from tunnelcalc.reading.key_names import likely_names, unknown_key
from tunnelcalc.reading.yaml_tree import Node

_EXPECT_KEYS = ("value", "tolerance", "min", "max", "source", "note", "origin")


class Walker:
    """Collects entries, and every fault in the structure."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.entries: dict[str, Entry] = {}
        self.lines: dict[str, int | None] = {}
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
                where = f"; it is on line {line} too" if (line := own[name][0].line) else ""
                self.fault(keys.join(path, name), key, f"is repeated{where}. Keep one.")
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
            problem = "is empty" if is_empty else f"is not a list of 1 to {MAX_LAYERS} {word}s"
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
                full, before = f"{path}.{section}", len(self.entries) + len(self.faults)
                self.lines[full] = inner.line
                if section in keys.CLASS_SECTIONS:
                    self.section(content, section, full)
                    problem = "is empty. Give its keys, or remove it: the case's own section then applies."
                else:
                    problem = f"unknown key here. A class holds any of: {', '.join(keys.CLASS_SECTIONS)}."
                if len(self.entries) + len(self.faults) == before:
                    self.fault(full, inner, problem)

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


def draft_from_tree(root: Node, source: str, name: str, text: str = "") -> Draft:
    walker = Walker(source)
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
