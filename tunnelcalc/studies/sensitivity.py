"""`sensitivity`: how the answer changes as each input, in turn, moves down and up."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError
from tunnelcalc.ground.strength import required_factor
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results import notebook
from tunnelcalc.results.quantities import Q, Quantity
from tunnelcalc.results.record import Record
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Use
from tunnelcalc.solvers.registry import get_method, run_method
from tunnelcalc.studies.safety import LIMITS
from tunnelcalc.studies.sensitivity_steps import Move

RESULTS = (
    *("rank", "input", "input_unit", "input_step", "input_down", "input_value", "input_up"),
    *("safety_factor_down", "safety_factor", "safety_factor_up"),
    *("total_pressure_down", "total_pressure", "total_pressure_up"),
    *("effect", "note_down", "note_up"),
)
PARAMETERS = ("sensitivity_method", "sensitivity_of")
CANDIDATES = ("clay", "wedge", "umbrella", "freespan", "citygate")  # from the quickest
# Where a safety factor has no number: the words for it, and the factor that ranks it.
_BEYOND = {
    "above_10": ("above 10", LIMITS[1]),
    "below_0.1": ("below 0.1", LIMITS[0]),
    "below_pore_pressure": ("water enters", 0.0),
    "blow_out": ("blow-out", 0.0),
    "roof": ("the roof falls", 0.0),
    "local_failure": ("the face squeezes", 0.0),
}


class Point(NamedTuple):
    """The answer for one value of an input."""

    value: float
    answer: float | None
    note: str = ""  # why there is no answer


class Effect(NamedTuple):
    """What one input does. `size` is the range of the answer; infinite where the heading turns unstable."""

    key: str
    label: str
    unit: str
    step: str
    value: float
    down: Point
    up: Point
    size: float


@dataclass(frozen=True)
class Sensitivity:
    """The safety factor, or the pressure, as each input moves down and up and the others stay."""

    case: Case = field(repr=False)
    method: str
    quantity: Quantity[float] = field(repr=False)
    """The safety factor. For a case that has none, the total pressure."""
    base: Point
    """The answer for the case as it is given."""
    effects: tuple[Effect, ...]
    """One for each input, with the largest effect first."""
    required: float | None
    """The safety factor that the case requires."""
    left_out: tuple[str, ...]
    """The keys that were not moved, because the method does not use them."""
    warnings: tuple[Notice, ...] = field(repr=False)
    _records: tuple[Record, ...] = field(default=(), repr=False, compare=False)

    def to_record(self) -> Record:
        """The first JSON record: the case as it is given, with the warnings."""
        return self._records[0]

    def to_records(self) -> list[Record]:
        """All the JSON records: the case as it is given, and then each input by its rank."""
        return list(self._records)

    def _repr_html_(self) -> str:
        def text(point: Point) -> str:
            return point.note or notebook.cell(self.quantity.name, point.answer)

        rows = ((e.label, f"{e.value:g} {e.unit}", e.step, text(e.down), text(e.up)) for e in self.effects)
        answer = f"{self.quantity.label} by {self.method}: {text(self.base)} {self.quantity.unit}"
        return (
            notebook.paragraph(answer)
            + notebook.table(("Input", "Value", "Step", "Down", "Up"), rows)
            + notebook.warnings_list((notice.severity, notice.message) for notice in self.warnings)
        )


def usual_method(case: Case) -> str:
    """The quickest of the quick methods that leave out least of this case. Raises CaseError."""
    omitted = {}
    for name in CANDIDATES:
        result = run_method(name, case, Options())
        if result.get(Q.total_pressure) is not None or result.status == "unstable":
            omitted[name] = len(result.omits)
            if not result.omits:
                break
    if not omitted:
        raise CaseError("no quick method applies to this case. Add --method bounds, which takes minutes.")
    return min(omitted, key=lambda name: omitted[name])


def is_used(key: str, method: str) -> bool:
    """An input that the method leaves out would seem to have no effect."""
    section, name = keys.split(key)
    use = getattr(get_method(method).inputs, "cut_off" if name == "tensile_strength" else section, Use.USED)
    return use.is_counted


def _point(value: float, record: Record, quantity: Quantity[float]) -> tuple[Point, float | None]:
    """The point, and the number that ranks it."""
    if isinstance(answer := record["results"].get(quantity.name), float):
        return Point(value, answer), answer
    if quantity is Q.safety_factor and (note := record["results"].get(Q.safety_factor_note.name)):
        words, stand_in = _BEYOND.get(str(note), (str(note).replace("_", " "), 0.0))
        return Point(value, None, words), stand_in
    if record["status"] in ("unstable", "undecided"):
        return Point(value, None, record["status"]), 0.0 if quantity is Q.safety_factor else math.inf
    return Point(value, None, "no answer"), None


def _new_notices(move: Move, value: float, record: Record, base: Result) -> Iterator[Notice]:
    """What goes wrong only at the moved value. The safety factor alone would not show it."""
    where = f"With {move.label} at {value:g} {keys.spec_of(move.key).unit}".strip()
    if record["status"] in ("error", "not_applicable"):
        yield Notice("step-unsolved", f"{where}, there is no answer. {record['message']}")
    passing = {check.name for check in base.checks if check.passed} - {"collapse"}
    for check in record.get("checks", ()):
        if check["name"] in passing and not check["passed"]:
            yield Notice("step-fails", f"{where}, the check {check['name']} no longer passes.")


def _row(effect: Effect, rank: int, ends: Sequence[Record]) -> dict[str, Value]:
    values: dict[str, Value] = {
        "rank": rank,
        "input": effect.key,
        "input_unit": effect.unit,
        "input_step": effect.step,
        "input_value": effect.value,
        "effect": effect.size if math.isfinite(effect.size) else None,
    }
    for end, point, record in zip(("down", "up"), (effect.down, effect.up), ends, strict=True):
        values |= {f"input_{end}": point.value, f"note_{end}": point.note or None}
        values |= {f"{n}_{end}": record["results"].get(n) for n in ("safety_factor", "total_pressure")}
    return values


def quantity_of(base: Result) -> Quantity[float]:
    """Raises CaseError where the case itself has no answer to move."""
    for quantity in (Q.safety_factor, Q.total_pressure):
        if base.get(quantity) is not None:
            return quantity
    raise CaseError(f"`{base.method}` gives no number for this case. {base.message or ''}".strip())


def _why_the_pressure(base: Result) -> Iterator[Notice]:
    if note := base.get(Q.safety_factor_note):
        words = _BEYOND[note][0] if note in _BEYOND else note.replace("_", " ")
        message = f"The safety factor has no number ({words}), so the inputs are ranked by the pressure."
        yield Notice("step-unsolved", message)


def ranked(
    case: Case, base: Result, moves: Sequence[Move], solved: Iterable[Record], left_out: Sequence[str]
) -> Sensitivity:
    """`solved` holds two records for each move: down, and then up."""
    quantity, records, found = quantity_of(base), iter(solved), []
    notices = list(_why_the_pressure(base)) if quantity is Q.total_pressure else []
    given = base.get(quantity) or 0.0
    for move, *ends in zip(moves, records, records, strict=True):
        points = [_point(value, end, quantity) for value, end in zip(move.values[::2], ends, strict=True)]
        for value, end in zip(move.values[::2], ends, strict=True):
            notices += _new_notices(move, value, end, base)
        answers = [given, *(number for _, number in points if number is not None)]
        (down, _), (up, _), unit = *points, keys.spec_of(move.key).unit
        size = max(answers) - min(answers)
        found.append((Effect(move.key, move.label, unit, move.step, move.values[1], down, up, size), ends))
    found.sort(key=lambda pair: -pair[0].size)
    if left_out:
        message = f"`{base.method}` does not use {', '.join(left_out)}. Choose another --method to see them."
        notices.append(Notice("step-unsolved", message))
    warnings = by_severity((*notices, *base.warnings))
    unmoved = dict.fromkeys(RESULTS) | {q.name: base.get(q) for q in (Q.safety_factor, Q.total_pressure)}
    own = replace(
        base,
        method="sensitivity",
        results=unmoved | {"rank": 0},
        parameters={"sensitivity_method": base.method, "sensitivity_of": quantity.name},
        warnings=warnings,
    )
    rows = (
        replace(own, results=unmoved | _row(effect, rank, ends), warnings=(), checks=(), assumed={})
        for rank, (effect, ends) in enumerate(found, start=1)
    )
    return Sensitivity(
        case,
        base.method,
        quantity,
        Point(0.0, given),
        tuple(effect for effect, _ in found),
        required_factor(case) if quantity is Q.safety_factor else None,
        tuple(left_out),
        warnings,
        tuple(result.to_record() for result in (own, *rows)),
    )
