"""From a file to a draft, and the changes that options and tables make to it."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from tunnelcalc.case import keys
from tunnelcalc.case.classes import class_named
from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.notices import Notice
from tunnelcalc.reading.draft import LIST_KINDS, Draft, Entry, build_case
from tunnelcalc.reading.encodings import decode
from tunnelcalc.reading.files import read_bytes
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.steps import is_step, stepped
from tunnelcalc.reading.walker import Walker, draft_from_tree
from tunnelcalc.reading.yaml_tree import MAX_BYTES, Node, parse_yaml


def draft_from_text(text: str, source: str, name: str) -> Draft:
    root = parse_yaml(text, source)
    if root is None:
        raise CaseError([Fault("the file is empty. Start a case with: tunnelcalc new", source=source)])
    if root.kind != "mapping":
        problem = "is not a case: it should hold sections such as 'ground:'. See: tunnelcalc new"
        raise CaseError([Fault(problem, source=source, line=root.line)])
    return draft_from_tree(root, source, name, text)


def read_draft(path: Path, encoding: str | None = None) -> Draft:
    data = read_bytes(path, MAX_BYTES)
    text, _, notices = decode(data, str(path), encoding)
    draft = draft_from_text(text, str(path), path.stem)
    return replace(draft, digest=hashlib.sha256(data).hexdigest(), notices=notices)


def load_case(path: str | os.PathLike[str], encoding: str | None = None) -> Case:
    """Read a case file. Raises CaseError, which lists every fault in it."""
    draft = read_draft(Path(path), encoding)
    return replace(build_case(draft), file=os.fspath(path), draft=draft)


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


def _held_key(draft: Draft, key: str) -> str:
    if (owner := keys.split_class(key))[0]:
        return keys.class_key(class_named(owner[0], draft.classes), owner[1])
    return _item_key(draft, key) if keys.split(key)[0] in keys.LISTS else key


def proper_key(draft: Draft, key: str) -> str:
    """Where the draft holds the value in force for a resolved key.

    Raises ValueError for a layer, a load or a class that it lacks.
    """
    name = draft.class_in_force
    is_replaced = name and name in draft.holders(key.partition(".")[0])
    return keys.class_key(name, key) if is_replaced else _held_key(draft, key)


class _Editor:
    """Makes one set of changes. A change removes what was said another way before, but not beside it."""

    def __init__(self, draft: Draft) -> None:
        self.before, self.entries = draft, dict(draft.entries)
        self.named = draft  # holds the names of the layers and loads, until a change renames one
        self.faults, self.notices = list(draft.faults), list(draft.notices)

    def draft(self) -> Draft:
        return replace(
            self.before, entries=dict(self.entries), faults=tuple(self.faults), notices=tuple(self.notices)
        )

    def put(self, key: str, entry: Entry) -> None:
        if isinstance(entry.value, str) and not entry.value.strip():
            self.entries.pop(key, None)
            return
        rivals = [r for r in keys.rivals(key) if self.entries.get(r) is self.before.entries.get(r)]
        for other in (*rivals, key):  # the entries stay in the order in which they were written
            old = self.entries.pop(other, None)
            if old and old.is_change and old.source == "--set" != entry.source and not entry.is_step:
                by = entry.giver if other == key else f"{key} from {entry.giver}"
                self.notices.append(
                    Notice("input-overridden", f"--set {other} is not used: {by} replaces it.")
                )
        self.entries[key] = entry

    def put_list(self, key: str, entry: Entry) -> None:
        node = parse_yaml(entry.value, entry.source) if isinstance(entry.value, str) else entry.value
        if key not in keys.LISTS:
            self.put_in_classes(key, entry._replace(value="" if node is None or node.is_empty else node))
            return
        walker = Walker(entry.source)
        walker.items(node or Node("scalar", None), key)
        self.entries = {old: kept for old, kept in self.entries.items() if not old.startswith(key)}
        self.entries |= walker.entries
        self.faults += walker.faults

    def put_in_classes(self, key: str, entry: Entry) -> None:
        """What is given for a section goes to each support class that would replace that section, too."""
        holders = self.before.holders(key.partition(".")[0])
        if isinstance(entry.value, str) and is_step(key, entry.value):
            self.put_steps([*(keys.class_key(name, key) for name in holders), key], entry)
            return
        for name in holders:
            self.put(keys.class_key(name, key), entry)
        self.put(key, entry)
        if holders:
            classes = f"class{'es' if len(holders) > 1 else ''} {', '.join(holders)}"
            message = f"{key} comes from {entry.giver}, and replaces the value of support {classes}."
            self.notices.append(Notice("input-overridden", message))

    def put_steps(self, places: list[str], entry: Entry) -> None:
        """Each place that has a number takes the step from its own. The last place is the case's own key."""
        draft, text = self.draft(), str(entry.value)
        in_force = proper_key(draft, places[-1])
        is_choosing = len(places) > 1 and not draft.class_in_force
        found = {
            p: stepped(draft, p, text)
            for p in places
            if p in self.entries or (p == in_force and not is_choosing)
        }
        if not found:
            raise ValueError(
                f"is in no support class, so {text.strip()} has nothing to start from. Give it a value."
            )
        for place, value in found.items():
            self.put(place, entry._replace(value=value, is_step=True))

    def change(self, key: str, entry: Entry) -> None:
        try:
            key, entry = _held_key(self.named, key), entry._replace(is_change=True)
            if key in keys.LISTS or keys.spec_of(key).kind in LIST_KINDS:
                self.put_list(key, entry)
            else:
                self.put_in_classes(key, entry)
            if key in keys.LISTS or key.endswith(".name"):
                self.named = self.draft()
        except CaseError as error:
            self.faults += error.faults
        except ValueError as error:
            self.faults.append(Fault(str(error), key, entry.source, entry.line))


def override(draft: Draft, changes: Iterable[tuple[str, Entry]]) -> Draft:
    """The draft with values replaced, by resolved keys.

    An empty value removes its key, and one such as -20% is a step from the value that the key has. A value
    also removes what the draft says another way, as an overlap does its start.
    """
    editor = _Editor(draft)
    for key, entry in sorted(changes, key=lambda change: change[0] != "support_class"):
        editor.change(key, entry)
    return editor.draft()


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
