"""What is said about one case, as rows of text that the terminal, markdown and the report all lay out."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case
from tunnelcalc.ground.strength import NO_FACTORS, partial_factors
from tunnelcalc.ground.window import has_window
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.output.text import words
from tunnelcalc.output.text.words import SIDES, STATUSES, result_text
from tunnelcalc.results.quantities import QUANTITIES, Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.solvers.method import Side
from tunnelcalc.solvers.registry import METHODS, WINDOW_SETTINGS, get_method
from tunnelcalc.studies.adequacy import NO_FACTOR
from tunnelcalc.studies.design import is_none_proven

WINDOW = ("min_crown_pressure", "min_operating_pressure", "max_operating_pressure", "max_crown_pressure")
BEYOND_SEARCH = {"above_10": "above 10", "below_0.1": "below 0.1"}  # the notes that stand for a number
# Each choice of a design, and the flag that says whether it is proven.
CHOICES = {
    choice.name: flag
    for choice, flag in (
        (Q.support_class, Q.support_class_proven),
        (Q.required_pressure, Q.required_pressure_proven),
        (Q.longest_span, Q.longest_span_proven),
        (Q.lightest_umbrella, Q.umbrella_proven),
        (Q.least_bolt_density, Q.bolts_proven),
        (Q.least_drains, Q.drains_proven),
    )
}
# What is 0, or under it, where an open face stands with no support.
_NEEDS = {
    *("total_pressure", "collapse_pressure", "signed_pressure", "static_pressure", "kinematic_pressure"),
    *("mechanism_pressure", "gap", "earth_force"),
}
_STUDIES = {
    "design": "design for a target safety factor",
    "compare": "the methods side by side",
    "settlement": "settlement of the surface",
}
_SIDE_SENTENCES = {
    Side.UNSAFE: "A mechanism is unconservative.",
    Side.EITHER: "This is an estimate, not a bound.",
    Side.BOTH: "This is no proof of the real section.",
}


class ValueLine(NamedTuple):
    label: str
    value: str
    unit: str
    remark: str = ""


def title(method: str) -> str:
    if method not in METHODS:
        return _STUDIES[method]
    declared = get_method(method)
    return f"{method}, {declared.title} ({declared.source})"


def is_told_in_factors(case: Case, results: Iterable[Result]) -> bool:
    """An open face is, unless it is given a pressure and needs one."""
    if not case.support.is_applied or has_window(case):
        return False
    is_pressed = case.support.face_pressure or case.support.face_force
    return not (is_pressed and any(result.get(Q.total_pressure) for result in results))


def headline(case: Case, result: Result) -> str | None:
    """What has to be read before any number."""
    if result.get(Q.max_settlement) is not None:
        return settlement_sentence(case, result)
    is_unproven = any(result.get(flag) is False for flag in CHOICES.values())
    if result.status == "ok" or result.method == "compare" or (is_unproven and result.status != "unstable"):
        return result.message
    if result.status == "no_collapse_found" and result.checks:
        if is_told_in_factors(case, [result]):
            return None  # the safety factor says more
        if result.method in METHODS:
            return f"At the full strengths: {result.message or 'no collapse is found.'}"
    return f"{STATUSES[result.status]}. {result.message or ''}".strip()


def kind(case: Case, result: Result) -> str:
    """Of a method's answer: its dimension, and on which side of the truth it lies."""
    method = get_method(result.method)
    side = SIDES[method.side] if result.is_proof or not method.is_bracket else "bracket"
    has_number = result.get(Q.total_pressure) is not None or result.get(Q.safety_factor) is not None
    is_denied = method.is_bracket and has_number and not result.is_proof
    return f"{method.dimension_for(case)}, {side}{', no proof' if is_denied else ''}"


def side_sentence(case: Case, result: Result) -> str:
    """What a method's answer is worth, and what it leaves out."""
    method = get_method(result.method)
    said = _SIDE_SENTENCES[method.side]
    if result.is_proof:
        where = "3D" if method.dimension_for(case) == "3D" else "plane strain"
        said = f"The lower-bound solution is proven in {where}."
    return f"{said} It {leaves_out(result.omits)}." if result.omits else said


def settles_too_much(case: Case, result: Result) -> bool:
    limit = case.settlement.limit if case.settlement else None
    return bool(limit and (result.get(Q.max_settlement) or 0.0) > limit)


def settlement_sentence(case: Case, result: Result) -> str:
    if (most := result.get(Q.max_settlement)) is None:
        return f"The settlement has no estimate. {result.message}"
    said = f"The surface settles by about {words.with_unit('max_settlement', most)}"
    if limit := case.settlement and case.settlement.limit:
        said += (
            f", which is {'OVER' if settles_too_much(case, result) else 'within'} the limit of {limit:g} mm"
        )
    loss = words.result_text("volume_loss", result.get(Q.volume_loss))
    return f"{said}. This is an estimate for a green field, from a volume loss of {loss}%."


def leaves_out(omits: Iterable[str]) -> str:
    return f"leaves out {words.listed([f'the {what}' for what in omits])}"


def design_values(case: Case) -> str:
    """What a heading gains where the case has partial factors."""
    return "" if partial_factors(case) == NO_FACTORS else ", in design values"


def _lines(values: Mapping[str, Value]) -> dict[str, ValueLine]:
    if values.get("lightest_umbrella") and is_none_proven(values.get("umbrella_note")):
        values = {**values, "lightest_umbrella": "none is proven"}
    return {
        name: ValueLine(QUANTITIES[name].label, result_text(name, value), words.unit_of(name))
        for name, value in values.items()
        if value is not None and not name.endswith("_note")
    }


def _remarks(result: Result) -> dict[str, str]:
    """For each choice of a design, whether it is proven. Beside a safety factor, what a pressure is for."""
    remarks = {}
    for choice, flag in CHOICES.items():
        is_none = choice == Q.lightest_umbrella.name and result.get(Q.steel_mass) is None
        if flag.name in result.results and not is_none:
            remarks[choice] = {None: "not tested", True: "proven", False: "NOT PROVEN"}[result.get(flag)]
    if result.get(Q.safety_factor) is not None:
        remarks |= dict.fromkeys(("total_pressure", "collapse_pressure"), "at F = 1")
    elif result.get(Q.safety_factor_note) in NO_FACTOR.values():
        remarks["safety_factor"] = "see the checks"
    return remarks


def _hidden(result: Result, case: Case) -> set[str]:
    """The results that only say again what another says, or that have no meaning for this support."""
    values, hidden = result.results, {"adequate", *(flag.name for flag in CHOICES.values())}
    for choice, proven in (("required_pressure", "proven_pressure"), ("longest_span", "proven_span")):
        if choice in values and values[choice] == values.get(proven):
            hidden.add(proven)
    if result.get(Q.signed_pressure) in (result.get(Q.collapse_pressure), result.get(Q.static_pressure)):
        hidden.add("signed_pressure")
    if result.get(Q.steel_mass) == 0:
        hidden.add("steel_mass")
    if not result.get(Q.pore_pressure):
        hidden.add("pore_pressure")
        if result.get(Q.total_pressure) == result.get(Q.collapse_pressure):
            hidden.add("total_pressure")
    if not has_window(case):  # a pressure of 0 is an open face, though its record keeps a shield's window
        hidden |= {*WINDOW, "window_earth_pressure"}
    if result.get(Q.total_pressure) == 0 and is_told_in_factors(case, [result]):
        hidden |= _NEEDS
    return hidden


def named_lines(result: Result, case: Case) -> dict[str, ValueLine]:
    """By the name of the result, and the answer first."""
    hidden, remarks = _hidden(result, case), _remarks(result)
    values = {name: value for name, value in result.results.items() if name not in hidden}
    if note := result.get(Q.safety_factor_note):
        least = result.get(Q.safety_factor)
        found = "none" if least is None else f"at least {result_text('safety_factor', least)}"
        values["safety_factor"] = BEYOND_SEARCH.get(note, found)
    if "unsupported_pressure" in values and values["unsupported_pressure"] is None:
        values["unsupported_pressure"] = "none"
    first = ["total_pressure", "collapse_pressure"]
    if is_told_in_factors(case, [result]):
        first = ["safety_factor", "kinematic_safety_factor", *first]
    return {
        name: ValueLine(
            result.label(name), line.value, "" if line.value == "none" else line.unit, remarks.get(name, "")
        )
        for name, line in _lines(dict.fromkeys(["support_class", *first]) | values).items()
    }


def notes(result: Result) -> list[str]:
    """The results that are sentences. What holds for several choices is said once."""
    subjects: dict[str, list[str]] = {}
    for name, text in result.results.items():
        if name.endswith("_note") and name != "safety_factor_note" and isinstance(text, str):
            subjects.setdefault(text, []).append(QUANTITIES[name].label)
    return [
        f"{words.listed([first, *(label.removeprefix('On ') for label in others)])}: {text}"
        for text, (first, *others) in subjects.items()
    ]


def parameter_lines(result: Result) -> list[ValueLine]:
    return [line._replace(remark=name) for name, line in _lines(result.parameters).items()]


def input_lines(case: Case, results: Mapping[str, Result]) -> list[ValueLine]:
    """What the case gives, and the defaults that these results rest on."""
    assumed = {key: value for result in results.values() for key, value in result.assumed.items()}
    methods = {*results, *(result.get(Q.design_method) for result in results.values())}
    settings = {listing.settings for name, listing in METHODS.items() if name not in methods}
    if any(check.name == "operating_range" for result in results.values() for check in result.checks):
        settings.discard(WINDOW_SETTINGS)
    unread = tuple(f"{section}." for section in settings if section)
    given = {
        key: value
        for key, value in keys.flatten(case).items()
        if key in case.given and "." in key and value != "" and not key.startswith((*unread, "project."))
    }
    sections = [key.partition(".")[0] for key in keys.SECTIONS]
    lines = []
    for key, value in sorted(
        (assumed | given).items(),
        key=lambda item: (sections.index(item[0].partition(".")[0]), item[0] not in given),
    ):
        lines.append(ValueLine(key, *words.input_and_unit(key, value), "" if key in given else "assumed"))
    return lines


def has_answer(result: Result) -> bool:
    return result.status not in ("not_applicable", "error")


def is_adequate(results: Mapping[str, Result]) -> bool:
    """Whether a comparison has proven the support, and so overrules any method that finds against it."""
    return "compare" in results and results["compare"].get(Q.verdict) == "adequate"


def merged_warnings(results: Mapping[str, Result]) -> list[Notice]:
    """Each warning once, after the methods that give it, and the failures first.

    In a comparison only the verdict's own checks are failures. Another method's is a reason for doubt,
    unless a proof overrules it.
    """
    givers: dict[Notice, list[str]] = {}
    for name in sorted(results, key=lambda name: name != "compare"):
        for notice in results[name].warnings:
            givers.setdefault(notice, []).append(name)
    merged = []
    for notice, names in givers.items():
        if len(results) > 1 and "compare" not in names:
            severity, who = notice.severity, ", ".join(names)
            if severity == "fail":
                severity, who = ("note", f"{who}, overruled") if is_adequate(results) else ("caution", who)
            notice = Notice(notice.code, f"{who}: {notice.message}", severity)
        merged.append(notice)
    return list(by_severity(merged))
