"""The methods side by side: a row of text for each, and why the others have no answer."""

from collections.abc import Mapping
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.text.content import (
    BEYOND_SEARCH,
    has_answer,
    is_adequate,
    is_told_in_factors,
    kind,
    leaves_out,
)
from tunnelcalc.output.text.words import STATUSES, result_text
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.registry import METHODS, get_method


def factor_text(result: Result) -> str:
    """The safety factor, or the ends of a bracket on it."""
    low, high = result.get(Q.safety_factor), result.get(Q.kinematic_safety_factor)
    least, most = result_text("safety_factor", low), result_text("kinematic_safety_factor", high)
    if (note := result.get(Q.safety_factor_note)) in BEYOND_SEARCH:
        return BEYOND_SEARCH[note]
    if high is not None:
        return f"under {most}" if low is None else f"{least} to {most}"
    if low is None:
        return {None: "-", "below_required": "too low", "not_proven": "not proven"}.get(note, "none")
    return f"at least {least}" if note or get_method(result.method).is_bracket else least


def fails_below(result: Result) -> float | None:
    """The total pressure at the axis [kPa] of a bracket's upper-bound solution."""
    low = result.get(Q.kinematic_pressure)
    return None if low is None else max(low + (result.get(Q.pore_pressure) or 0.0), 0.0)


def pressure_text(result: Result) -> str:
    """The total pressure at the axis, or the ends of a bracket on it."""
    total, low = result.get(Q.total_pressure), fails_below(result)
    text = result_text("total_pressure", total)
    return f"{pressure_unit.chosen().text(low, 'down')} to {text}" if total and low is not None else text


class MethodTable(NamedTuple):
    headers: tuple[str, ...]
    rows: list[tuple[str, ...]]

    @property
    def numbers(self) -> range:
        """The columns that hold them."""
        return range(1, len(self.headers) - 1)


def _method_remark(case: Case, result: Result, is_overruled: bool) -> str:
    if result.is_skipped:
        return "Skipped"
    remarks = [kind(case, result)]
    if result.status not in ("ok", "no_collapse_found"):
        remarks.append(STATUSES[result.status].lower())
    if (span := result.get(Q.span)) is not None:
        remarks.append(f"longest span {result_text('span', span)} m")
    if place := result.get(Q.fails_at):
        remarks.append(f"the {place} fails first")
    if result.omits:
        remarks.append(leaves_out(result.omits))
    if is_overruled and not all(check.passed for check in result.checks):
        remarks.append("overruled")
    return "; ".join(remarks)


def method_table(case: Case, results: Mapping[str, Result]) -> MethodTable:
    """A row for each method that has an answer, or that was skipped. The proofs come first."""
    shown = [r for name, r in results.items() if name in METHODS and (r.is_skipped or has_answer(r))]
    shown.sort(key=lambda r: (r.is_skipped, not r.is_proof, not get_method(r.method).is_bracket))
    columns = {"Method": [result.method for result in shown]}
    if case.support.is_applied:
        columns["Safety factor"] = list(map(factor_text, shown))
    if not is_told_in_factors(case, shown):
        columns[f"Needs at F = 1 [{pressure_unit.chosen().name}]"] = list(map(pressure_text, shown))
    remark = "Remark" if is_told_in_factors(case, shown) else "Remark; pressures are total, at the axis"
    columns[remark] = [_method_remark(case, result, is_adequate(results)) for result in shown]
    return MethodTable(tuple(columns), list(zip(*columns.values(), strict=True)))


def left_out(results: Mapping[str, Result]) -> list[str]:
    """Why each of the other methods has no answer, with each reason once."""
    methods: dict[str | None, list[str]] = {}
    for name, result in results.items():
        if name in METHODS and not has_answer(result):
            methods.setdefault(result.message, []).append(
                f"{name} was skipped" if result.is_skipped else name
            )
    return [f"{', '.join(names)}: {reason}" for reason, names in methods.items()]
