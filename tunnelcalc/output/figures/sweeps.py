"""Many runs as lines. A run with no answer breaks its line, and is marked."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.task import Task
from tunnelcalc.case import keys
from tunnelcalc.output.drive import label_column, places_along
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.request import Dimension, dimensions
from tunnelcalc.output.pressure_unit import shown_unit, shown_value
from tunnelcalc.output.text import words
from tunnelcalc.results.record import Record
from tunnelcalc.solvers.registry import METHODS, get_method


def _label(dimension: Dimension, record: Record) -> str:
    if dimension.kind != "vary":
        return words.short(record["case"] if dimension.kind == "case" else record["method"], 28)
    return words.short(
        " ".join(words.input_and_unit(dimension.key, record["varied"][dimension.key])).strip(), 28
    )


def _places(dimension: Dimension, plan: Plan, line: Sequence[Record]) -> tuple[list[float], str, list[str]]:
    """Where each record lies along x, the axis's label, and the ticks' names where those are no numbers."""
    if dimension.kind == "table":
        column = label_column(plan)
        return *places_along(plan, column, [r.get("columns", {}).get(column or "", "") for r in line]), []
    values = [record["varied"].get(dimension.key) for record in line]
    numbers = [value for value in values if isinstance(value, float)]
    if len(numbers) == len(values):
        key, unit = dimension.key, keys.spec_of(dimension.key).unit
        return [shown_value(key, unit, n) for n in numbers], f"{key} [{shown_unit(key, unit) or '-'}]", []
    names = [_label(dimension, record) for record in line]
    return [float(row) for row in range(len(line))], dimension.key or dimension.kind, names


def _draw_line(
    axes: Axes, places: list[float], line: Sequence[Record], name: str, index: int, **look: Any
) -> None:
    ordered = sorted(zip(places, line, strict=True), key=lambda pair: pair[0])
    values = [words.chart_value(name, record) for _, record in ordered]
    look = page.line_look(index) | look
    colour = look["color"]
    heights = [math.nan if value is None else value for value in values]
    axes.plot(
        [place for place, _ in ordered],
        heights,
        markersize=4 if len(line) < 60 else 1.5,
        **look,
    )
    for is_unstable, marker, label in (
        (True, "^", "Unstable (grey band)"),
        (False, "x", "No value (grey band)"),
    ):
        missing = [
            x
            for (x, r), v in zip(ordered, values, strict=True)
            if v is None and (r["status"] == "unstable") == is_unstable
        ]
        if missing:
            # In a band of their own, so that they are not read off the scale.
            if not axes.patches:
                axes.add_artist(
                    Rectangle((0, 0.88), 1, 0.12, transform=axes.transAxes, color="0.92", zorder=1.8)
                )
            level = [0.975 - 0.023 * (index % 4)] * len(missing)
            axes.plot(missing, level, marker, color=colour, transform=axes.get_xaxis_transform(), gid=label)


def _quantities(task: Task, plan: Plan, records: Sequence[Record], most: int) -> list[str]:
    first = task.names.summary[0]
    if first == "collapse_pressure" and plan.mentions(
        "ground.water_table", "ground.water_level", "support.type", "support.medium_"
    ):
        first = "total_pressure"
    others = [
        n for n in ("safety_factor", "longest_span") if any(r["results"].get(n) is not None for r in records)
    ]
    if "safety_factor" in others and not any(record["results"].get(first) for record in records):
        return others[:most]  # an open face that needs no pressure in any run
    return [first, *others][:most]


def _for_every_method(records: Sequence[Record]) -> Iterator[Record]:
    """A comparison has no record of a method that it did not run, and one record in all if it failed."""
    found: dict[str, Record] = {}
    for record in records:
        found[record["method"]] = record
        if record["method"] == "compare":
            for method in METHODS:
                empty: Record = {**record, "method": method, "status": "error", "results": {}}
                yield found.get(method, empty)
            yield record
            found = {}


def draw_sweep(task: Task, plan: Plan, records: Sequence[Record], chosen: Sequence[str] = ()) -> Figure:
    if task.command == "compare":
        records = list(_for_every_method(records))
    nothing = Dimension("case", 1, 0)
    along, family, panel = [*dimensions(task, plan), nothing, nothing][:3]
    names = chosen or _quantities(task, plan, records, 1 if panel.size > 1 else 2)
    columns = 1 if panel.size == 1 else 2 if panel.size <= 4 else 3
    is_grid = panel.size > 1 and len(names) > 1  # a row for each panel's value, and a column for each result
    if is_grid:
        columns = len(names)
    rows = math.ceil(panel.size * len(names) / columns)
    height = max(5.5, 1.5 + 2.1 * rows)
    summary = f"{plan.count:,} runs."
    if task.command in METHODS:
        side = words.SIDES[get_method(task.command).side].removeprefix("proven ")
        summary += f" The method's side: {side}. The table lists each run's warnings."
    name = records[0]["case"] if len(plan.bases) == 1 else f"{len(plan.bases)} cases"
    figure = page.new_page(name, task.command, summary, height, "constrained")
    figure.get_layout_engine().set(rect=(0.01, 0.005, 0.76, 1 - 0.8 / height))  # type: ignore[union-attr, call-arg]
    grid = figure.subplots(rows, columns, sharey="col" if is_grid else panel.size > 1, squeeze=False).ravel()
    for index, axes in enumerate(grid):
        at, quantity = divmod(index, len(names))
        if at >= panel.size:
            axes.remove()
            continue
        drawn = 0
        for member in range(family.size):
            first = at * panel.stride + member * family.stride
            line = records[first : first + along.size * along.stride : along.stride]
            if task.command == "compare" and all(
                words.chart_value(n, r) is None for r in line for n in names
            ):
                continue
            places, label, ticks = _places(along, plan, line)
            look = {"label": _label(family, line[0]) if family.size > 1 else "_"} | (
                {"linestyle": ""} if ticks else {}
            )
            _draw_line(
                axes, places, line, names[quantity], member if task.command != "compare" else drawn, **look
            )
            axes.set_xlabel(label)
            if ticks and len(ticks) <= 40:
                axes.set_xticks(places, ticks, rotation=60, ha="right", rotation_mode="anchor", fontsize=9)
            drawn += 1
        if index % columns == 0 or is_grid:
            axes.set_ylabel(page.axis_label(names[quantity], 26))
        if panel.size > 1:
            axes.set_title(f"{panel.key}\n{_label(panel, records[at * panel.stride])}".strip())
        axes.margins(y=0.22)
        axes.grid(color="0.9")
    _legend(figure, family, height)
    return figure


def _legend(figure: Figure, family: Dimension, height: float) -> None:
    lines = [line for axes in figure.axes for line in axes.get_lines()]
    entries = {str(line.get_label()): line for line in lines if not str(line.get_label()).startswith("_")}
    for line in lines:
        if gid := line.get_gid():
            entries[gid] = Line2D([], [], color="0.3", marker=line.get_marker(), linestyle="")
    if entries:
        title = words.short(family.key, 25) or None
        figure.legend(
            entries.values(),
            [textwrap.fill(entry, 20) for entry in entries],
            title=title,
            loc="upper left",
            bbox_to_anchor=(0.765, 1 - 0.8 / height),
            handlelength=1.6,
        )
