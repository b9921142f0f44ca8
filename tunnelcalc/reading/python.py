"""Python's own values as a draft, so that a script meets the same rules and messages as a file."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from tunnelcalc.case import keys
from tunnelcalc.case.classes import is_merged, without_class
from tunnelcalc.case.model import Case
from tunnelcalc.case.validation import as_written, plain
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.draft import Draft, Entry, build_case
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.reader import override
from tunnelcalc.reading.walker import draft_from_tree
from tunnelcalc.reading.yaml_tree import MAX_DEPTH, Node


def _node(value: object, depth: int = 0) -> Node:
    value = plain(value)
    if depth > MAX_DEPTH:
        raise CaseError(f"the values are nested more than {MAX_DEPTH} deep, which is the limit.")
    if isinstance(value, Mapping):
        return Node("mapping", None, items=[_node(part, depth + 1) for part in chain(*value.items())])
    if isinstance(value, list | tuple):
        return Node("list", None, items=[_node(item, depth + 1) for item in value])
    return Node("scalar", None, "null" if value is None else str(value), quoted=value is not None)


def _entry(value: object, source: str, is_primed: bool = False) -> Entry:
    node = _node(value)
    return Entry(
        "" if node.is_empty else node.text if node.kind == "scalar" else node, source, None, is_primed
    )


def _dotted(values: Mapping[Any, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in values.items():
        if isinstance(value, Mapping) and prefix.count(".") < MAX_DEPTH:
            yield from _dotted(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def changes_of(values: Mapping[str, object], source: str = "with_values") -> list[tuple[str, Entry]]:
    """The changes that `--set` would make for these keys and values. Raises CaseError."""
    if not isinstance(values, Mapping):
        raise CaseError(f"{values!r:.40} should be a dict, such as {{'ground.cohesion': 10}}.")
    changes, faults = [], []
    for name, value in _dotted(values):
        try:
            changes.append((resolve(name), _entry(value, source, keys.is_primed_gamma(name))))
        except ValueError as error:
            faults.append(Fault(str(error), name[:80], source))
    if faults:
        raise CaseError(faults)
    return changes


def _stated(case: Case) -> dict[str, Any]:
    """The values that a file would need to give this case."""
    classes = dict(case.support_classes)
    if case.replaced and is_merged(case):  # its sections may have been changed since
        in_force = {section: getattr(case, section) for section in case.replaced.held}
        classes[case.replaced.name] = replace(classes[case.replaced.name], **in_force)
    case = without_class(case)
    values = keys.flatten(case)
    for name, held in classes.items():
        values |= keys.flatten_class(held, name)
    stated = {key: v for key, v in values.items() if key in case.given or not keys.is_default(key, v)}
    # A part that holds only defaults still needs one key, to be there at all.
    parts = {key.rpartition(".")[0] for key in stated}
    for key, value in values.items():
        if (part := key.rpartition(".")[0]) not in parts and part.startswith(
            (keys.CLASSES, *keys.LISTS, "umbrella", "face_bolts", "drains")
        ):
            parts.add(part)
            stated[key] = value
    return stated


def draft_of(case: Case) -> Draft:
    """The draft that builds this case. It has a file's text only while the case is just that file."""
    if isinstance(case, Case) and isinstance(case.draft, Draft):
        with suppress(ValueError):  # an array among the values cannot be compared
            if build_case(case.draft) == case:
                return case.draft
    faults: list[Fault] = []
    case = as_written(case, faults)
    if faults:
        raise CaseError(faults)
    entries = {key: _entry(value, "") for key, value in _stated(case).items()}
    lines: dict[str, int | None] = dict.fromkeys([*entries, *(["settlement"] if case.settlement else [])])
    return Draft(
        entries,
        "",
        case.name,
        lines,
        expect=case.expect,
        notices=case.notices,
        classes=tuple(case.support_classes),
    )


def from_dict(mapping: Mapping[str, Any]) -> Case:
    if not isinstance(mapping, Mapping):
        raise CaseError(f"{mapping!r:.40} is not a case. Give a dict with sections such as 'ground'.")
    draft = draft_from_tree(_node(mapping), "", "")
    return replace(build_case(draft), draft=draft)


def with_values(case: Case, values: Mapping[str, object]) -> Case:
    draft = override(replace(draft_of(case), text="", digest=""), changes_of(values))
    return replace(build_case(draft), file=case.file, draft=draft)
