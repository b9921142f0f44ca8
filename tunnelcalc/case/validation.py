"""A case that was built in Python, held to the rules of a file."""

from collections.abc import Mapping
from dataclasses import MISSING, fields, replace
from numbers import Real
from typing import Any

from tunnelcalc.case import keys
from tunnelcalc.case.classes import is_merged, require_class, with_class, without_class
from tunnelcalc.case.derived import with_derived
from tunnelcalc.case.model import MAX_LAYERS, Case, Default, Spec, SupportClass
from tunnelcalc.case.placement import placement_faults
from tunnelcalc.case.rules import Values, needs_deriving, rule_faults, value_problem, weight_faults
from tunnelcalc.case.spec import Derived
from tunnelcalc.errors import CaseError, Fault


def plain(value: Any) -> Any:
    """A numpy number or array as Python's own. In single precision a search would not converge."""
    return value.tolist() if hasattr(value, "tolist") else value


def _value(value: Any, spec: Spec) -> Any:
    value = plain(value)
    if spec.kind == "points" and isinstance(value, list | tuple):
        rows = map(plain, value)
        return tuple(tuple(map(plain, row)) if isinstance(row, list | tuple) else row for row in rows)
    if spec.kind == "numbers" and isinstance(value, list | tuple):
        return tuple(_value(item, Spec("")) for item in value)
    is_number = isinstance(value, Real) and not isinstance(value, bool | Default)
    return float(value) if is_number and spec.kind == "number" and abs(value) < 1e300 else value


def _is_stale(holder: object, key: str) -> bool:
    """Whether a value was derived from a key that is still there, and may have changed since."""
    name = keys.split(key)[1]
    sources = ["ground.buoyant_unit_weight"] if name == "unit_weight" else keys.rivals(key)
    if name == "water_table":
        sources = [*sources, *(f"ground.{head}" for head in keys.HEAD_PLACES)]
    return isinstance(getattr(holder, name), Derived) and any(
        getattr(holder, keys.split(source)[1]) is not None for source in sources
    )


def _section(holder: Any, path: str, faults: list[Fault]) -> Any:
    """With plain numbers. As in a file, a value that is left empty is the default."""
    changes = {}
    for field in fields(holder):
        if spec := field.metadata.get("spec"):
            value = _value(getattr(holder, field.name), spec)
            if _is_stale(holder, keys.join(path, field.name)):
                value = None
            if value is None and field.default not in (None, MISSING):
                if "none" in spec.words:
                    problem = "None could mean none, or the default. Write 'none', or leave it out."
                    faults.append(Fault(problem, keys.join(path, field.name)))
                value = field.default
            changes[field.name] = value
    return replace(holder, **changes)


def _items(given: Any, listed: str, faults: list[Fault]) -> tuple[Any, ...]:
    items, kind = [] if given is None else plain(given), keys.SECTIONS[listed]
    is_list = isinstance(items, list | tuple) and all(isinstance(item, kind) for item in items)
    if not is_list or len(items) > MAX_LAYERS:
        raise CaseError([Fault(f"should be a tuple of up to {MAX_LAYERS} of {kind.__name__}.", listed)])
    return tuple(_section(item, f"{listed}.{i}", faults) for i, item in enumerate(items, start=1))


def _sections(holder: Case | SupportClass, prefix: str, faults: list[Fault]) -> dict[str, Any]:
    sections = {}
    for field in (field for field in fields(holder) if field.name in keys.SECTIONS):
        section, kind, path = getattr(holder, field.name), keys.SECTIONS[field.name], prefix + field.name
        if isinstance(section, kind):
            sections[field.name] = _section(section, path, faults)
        elif section is None and field.default is not MISSING:
            sections[field.name] = field.default
        else:
            raise CaseError([Fault(f"{section!r:.40} should be a {kind.__name__}.", path)])
    return sections


def _classes(given: Any, faults: list[Fault]) -> dict[str, SupportClass]:
    given = given or {}
    if not isinstance(given, Mapping) or not all(
        name and isinstance(name, str) and isinstance(held, SupportClass) for name, held in given.items()
    ):
        raise CaseError([Fault("should be a dict from each class's name to its SupportClass.", keys.CLASSES)])
    return {n: SupportClass(**_sections(held, keys.class_key(n, ""), faults)) for n, held in given.items()}


def completed(case: Case, values: Values) -> tuple[Case, list[Fault]]:
    """A case that keeps the rules, in the depths and total weights that the methods read; and its faults."""
    faults: list[Fault] = []
    if needs_deriving(values):
        case, faults = with_derived(case)
        faults = faults or [Fault(problem, key) for key, problem in weight_faults(keys.flatten(case))]
    if faults := faults or placement_faults(case):
        return case, faults
    if is_merged(case):
        return case, []  # a search may have changed the sections since, and its values stand
    try:
        return with_class(case, case.support_class) if case.support_class else without_class(case), []
    except CaseError as error:
        return case, list(error.faults)


def as_written(case: Case, faults: list[Fault]) -> Case:
    """With plain numbers, and none that was derived. Raises CaseError for a part of the wrong type."""
    if not isinstance(case, Case):
        raise CaseError(f"{case!r:.40} is no Case. Build one, or read a file with load_case.")
    sections = _sections(case, "", faults)
    layers, loads = (
        _items(case.ground.layers, keys.LAYERS, faults),
        _items(case.ground.loads, keys.LOADS, faults),
    )
    sections["ground"] = replace(sections["ground"], layers=layers, loads=loads)
    sections[keys.CLASSES] = _classes(case.support_classes, faults)
    top: Case = _section(case, "", faults)
    return replace(top, **sections)


def validated(case: Case, *, may_choose_class: bool = False) -> Case:
    """The case as the reader would have built it. Raises CaseError with all its faults.

    One that has support classes must name the class in force, unless the caller `may_choose_class`.
    """
    faults: list[Fault] = []
    case = as_written(case, faults)
    values = keys.flatten(case)
    for name, held in case.support_classes.items():
        values |= keys.flatten_class(held, name)
    for key, value in values.items():
        if problem := value_problem(key, value):
            faults.append(Fault(f"{value!r:.40} {problem}", key))
            values[key] = None
    faults += [Fault(problem, key) for key, problem in rule_faults(values)]
    if not faults:
        case, faults = completed(case, values)
    if faults:
        raise CaseError(faults)
    if not may_choose_class:
        require_class(case)
    return case
