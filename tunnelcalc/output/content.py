"""What is said about one case, as rows of text that the terminal, markdown and the report all lay out."""

from collections.abc import Mapping
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case
from tunnelcalc.output.words import SIDES, STATUSES, input_text, result_text
from tunnelcalc.solvers.quantities import QUANTITIES
from tunnelcalc.solvers.registry import METHODS, get_method
from tunnelcalc.solvers.result import Notice, Result, Value
from tunnelcalc.studies.compare import dimension
from tunnelcalc.studies.safety import NOTES


class Line(NamedTuple):
    label: str
    value: str
    unit: str
    remark: str = ""


def title(method: str) -> str:
    if method not in METHODS:
        return {"design": "design for a target safety factor", "compare": "the methods side by side"}[method]
    declared = get_method(method)
    return f"{method}, {declared.title} ({declared.source})"


def headline(result: Result) -> str | None:
    """What has to be read before any number."""
    if result.status == "ok":
        return result.message
    return f"{STATUSES[result.status]}. {result.message or ''}".strip()


def _lines(values: Mapping[str, Value]) -> list[Line]:
    return [
        Line(QUANTITIES[name].label, result_text(name, value), QUANTITIES[name].unit)
        for name, value in values.items()
        if value is not None and not name.endswith("_note")
    ]


def result_lines(result: Result) -> list[Line]:
    """The answer first. What only repeats it is left out."""
    values = dict(result.results)
    if values.get("signed_pressure") in (values.get("collapse_pressure"), values.get("static_pressure")):
        values.pop("signed_pressure", None)
    if not values.get("pore_pressure"):
        values.pop("pore_pressure", None)
        values.pop("total_pressure", None)
    if isinstance(note := values.get("safety_factor_note"), str):
        values["safety_factor"] = note.replace("_", " ") if note[-1].isdigit() else "none"
    if "unsupported_pressure" in values and values["unsupported_pressure"] is None:
        values["unsupported_pressure"] = "none"
    if "total_pressure" in values:
        values = {"total_pressure": None, "collapse_pressure": None, **values}
    lines = _lines(values)
    if values.get("total_pressure") is not None:
        lines[1] = lines[1]._replace(label="Collapse pressure, effective")
    return [line._replace(unit="") if line.value == "none" else line for line in lines]


def notes(result: Result) -> list[str]:
    """The results that are sentences."""
    found = {
        name: text
        for name, text in result.results.items()
        if name.endswith("_note") and isinstance(text, str)
    }
    return [
        text if name == "safety_factor_note" else f"{QUANTITIES[name].label}: {text}"
        for name, text in found.items()
        if text not in NOTES
    ]


def parameter_lines(result: Result) -> list[Line]:
    names = [name for name, value in result.parameters.items() if value is not None]
    return [line._replace(remark=name) for name, line in zip(names, _lines(result.parameters), strict=True)]


def input_lines(case: Case, results: Mapping[str, Result]) -> list[Line]:
    """What the case gives, and the defaults that these results rest on."""
    assumed = {key: value for result in results.values() for key, value in result.assumed.items()}
    methods = {*results, *(result.parameters.get("design_method") for result in results.values())}
    unread = tuple(f"{name.replace('-', '_')}." for name in ("span-lem", "wedge") if name not in methods)
    given = {
        key: value
        for key, value in keys.flatten(case).items()
        if key in case.given and "." in key and value != "" and not key.startswith(unread)
    }
    sections = [key.partition(".")[0] for key in keys.SECTIONS]
    lines = []
    for key, value in sorted(
        (assumed | given).items(),
        key=lambda item: (sections.index(item[0].partition(".")[0]), item[0] not in given),
    ):
        unit = "" if isinstance(value, str) else keys.spec_of(key).unit
        text = f"{value:.4g}" if key not in given and isinstance(value, float) else input_text(value)
        lines.append(Line(key, text, unit, "" if key in given else "assumed"))
    return lines


COMPARISON = ("Method", "Dimension", "Side", "Collapse [kPa]", "Total [kPa]", "Safety factor", "Remark")


def comparison_rows(case: Case, results: Mapping[str, Result]) -> list[tuple[str, ...]]:
    """A row for each method that has an answer."""
    rows = []
    for name, result in results.items():
        if name not in METHODS or result.status in ("not_applicable", "error"):
            continue
        values, codes = result.results, {notice.code for notice in result.warnings}
        remarks = [] if result.status == "ok" else [STATUSES[result.status]]
        if values.get("span") is not None:
            remarks.append(f"longest span {result_text('span', values['span'])} m")
        if values.get("kinematic_pressure") is not None:
            remarks.append(f"fails below {values['kinematic_pressure']:.1f} kPa")
        if left_out := [
            what for what in ("free span", "umbrella") if f"{what.replace(' ', '-')}-ignored" in codes
        ]:
            remarks.append(f"omits {' and '.join(left_out)}")
        pressures = (result_text(key, values.get(key)) for key in ("collapse_pressure", "total_pressure"))
        factor = values.get("safety_factor_note") or values.get("safety_factor")
        side = SIDES[get_method(name).side]
        rows.append(
            (
                name,
                dimension(name, case),
                side,
                *pressures,
                result_text("safety_factor", factor),
                "; ".join(remarks),
            )
        )
    return rows


def left_out(results: Mapping[str, Result]) -> list[str]:
    """Why each of the other methods has no answer."""
    return [
        f"{name}: {result.message}"
        for name, result in results.items()
        if name in METHODS and result.status in ("not_applicable", "error")
    ]


def merged_warnings(results: Mapping[str, Result]) -> list[str]:
    """Each warning once, after the methods that give it; the comparison's own come first."""
    givers: dict[Notice, list[str]] = {}
    for name in sorted(results, key=lambda name: name != "compare"):
        for notice in results[name].warnings:
            givers.setdefault(notice, []).append(name)
    return [
        notice.message
        if names == ["compare"] or len(results) == 1
        else f"{', '.join(names)}: {notice.message}"
        for notice, names in givers.items()
    ]
