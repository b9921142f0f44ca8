"""The columns of a table of runs. They follow from the plan alone, so rows can be written as they come."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.task import Task
from tunnelcalc.case import keys
from tunnelcalc.ground.window import has_window
from tunnelcalc.results.quantities import QUANTITIES
from tunnelcalc.results.record import Record

MAX_WIDTH = 40


class OutputColumn(NamedTuple):
    header: str
    group: str  # of the record; "" for its top level
    name: str
    unit: str = ""
    width: int = 0  # that its cells need
    spare: int = 0  # where a table for people is too wide, the highest goes first; 0 never does
    hides_zero: bool = False

    def value(self, record: Record) -> Any:
        holder = record.get(self.group) if self.group else record
        value = holder.get(self.name) if isinstance(holder, dict) else None
        return "" if self.hides_zero and value == 0 else value

    @property
    def titled(self) -> str:
        return f"{self.header} [{self.unit}]" if self.unit else self.header


def _top(name: str, width: int = 0) -> OutputColumn:
    return OutputColumn(name, "", name, width=min(width, MAX_WIDTH))


def _inputs(plan: Plan, taken: set[str]) -> Iterator[OutputColumn]:
    if plan.table:
        label = plan.chainage or next(iter(plan.passed), None)
        for name, column in zip(plan.passed, plan.table.passed, strict=True):
            width = min(plan.table.survey.longest.get(column.position, 0), MAX_WIDTH)
            header, spare = f"{name} (table)" if name in taken else name, int(name != label)
            yield OutputColumn(header, "columns", name, width=width, spare=spare)
    swept = [variation.key for variation in plan.variations]
    for key in plan.varied:
        yield OutputColumn(key, "varied", key, keys.spec_of(key).unit, 8, 3 * (key not in swept))


def _quantities(group: str, names: Iterable[str]) -> Iterator[OutputColumn]:
    widths = {"failure": 16, "lightest_umbrella": 24, "safety_factor": 19, "verdict": 10}
    return (OutputColumn(name, group, name, QUANTITIES[name].unit, widths.get(name, 7)) for name in names)


def all_columns(task: Task, plan: Plan) -> list[OutputColumn]:
    """For CSV and xlsx: the names of the JSON record."""
    comparison = ("dimension", "side") if task.command == "compare" else ()
    first = [_top(name) for name in ("case", "file", "method", *comparison)]
    last = [
        *map(_top, ("status", "message")),
        *_quantities("results", task.names.results),
        *_quantities("parameters", task.names.parameters),
        *map(_top, ("warnings", "assumed", "checks", "is_proof")),
    ]
    return [*first, *_inputs(plan, {*plan.varied, *(column.header for column in first + last)}), *last]


def chooses_class(task: Task, plan: Plan) -> bool:
    """Whether the runs are designs of a case that has support classes, with none in force."""
    is_given = any(
        "support_class" in given for given in (plan.varied, *(b.draft.entries for b in plan.bases))
    )
    return task.command == "design" and plan.mentions("support_classes.") and not is_given


def summary_names(task: Task, plan: Plan) -> tuple[str, ...]:
    return ("support_class", "support_class_proven") if chooses_class(task, plan) else task.names.summary


def _is_told_in_factors(task: Task, plan: Plan) -> bool:
    """Whether the command gives a safety factor, and every run is of an open face."""
    if "safety_factor" not in task.names.summary or not plan.mentions("support.face_", "support.type"):
        return False
    are_open = (case.support.is_applied and not has_window(case) for case in plan.cases("support"))
    return next(are_open, False) and all(are_open)


def _in_factors(task: Task) -> list[str]:
    """The factor first, and of the pressures only the one that a face which fails would need."""
    first = ["safety_factor", "total_pressure"]
    if task.method and "kinematic_safety_factor" in task.names.results:
        first.insert(1, "kinematic_safety_factor")
    return [*first, *(n for n in task.names.summary if n not in first and QUANTITIES[n].unit != "kPa")]


def summary_columns(task: Task, plan: Plan) -> list[OutputColumn]:
    """For a person: what tells the rows apart, and the main results."""
    has_support = plan.mentions("support.face_", "support.type")
    shown = {
        "total_pressure": plan.mentions(
            "ground.water_table", "ground.water_level", "support.type", "support.medium_"
        ),
        **dict.fromkeys(("safety_factor", "adequate", "verdict"), has_support),
    }
    first = []
    named = [column for column in plan.table.inputs if column.key == "name"] if plan.table else []
    if len(plan.bases) > 1 or named or not (plan.varied or plan.passed):
        names = [
            str(entry.value) if (entry := b.draft.entries.get("name")) else b.draft.name for b in plan.bases
        ]
        widths = [plan.table.survey.longest.get(column.position, 0) for column in named if plan.table]
        first.append(_top("case", max([*map(len, names), *widths])))
        if len(set(names)) < len(names):
            first.append(_top("file", max(len(base.file or "") for base in plan.bases)))
    last = [_top("method", 8), _top("dimension"), _top("side", 6)] if task.command == "compare" else []
    if is_open := _is_told_in_factors(task, plan):
        results = _in_factors(task)  # with no status: that is of the pressure, and would deny the factor
    else:
        results = [name for name in summary_names(task, plan) if shown.get(name, True)]
        last.append(_top("status", 17))
    for index, column in enumerate(_quantities("results", results)):
        is_answer = index == 0 or column.name in ("safety_factor", "adequate", "verdict")
        spare = 2 * bool(plan.table and not is_answer)
        last.append(column._replace(spare=spare, hides_zero=is_open and column.unit == "kPa"))
    return [*first, *_inputs(plan, {column.header for column in first + last}), *last]
