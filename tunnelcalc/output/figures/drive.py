"""The drive chart: the long section over the chainage, and under it the pressures or the chosen results."""

import math
import textwrap
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tunnelcalc.case.model import Case
from tunnelcalc.ground.strength import required_factor
from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.output import drive as data
from tunnelcalc.output import pressure_unit, schedule
from tunnelcalc.output.drive import Drive, Standing, Station, places_along, tally
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.section import MAX_NAMED_LAYERS, RIVER, soil_colour
from tunnelcalc.output.layers import SUPPORTS, shown_layers, waters
from tunnelcalc.output.text import words

MAX_MARKED = 40  # sections; with more, their markers would hide the lines
MAX_TICKS, STRIP_FONT = 8, 8.5
LONE_WIDTH = 0.06  # of the drive; a section between bad rows is drawn this wide
LEFT, WIDTH = 0.12, 0.63  # of the page
SECTION_HEIGHT, PANEL_HEIGHT, GAP, FOOT = 2.2, 2.9, 0.2, 0.6  # inches
LOW_HEIGHT, STRIP_HEIGHT = 1.9, 0.36  # inches; a strip shows one part of the support
LINES = {
    data.BLOW_OUT: (page.RED, "-.", "v"),
    data.SET: ("black", "-", "o"),
    data.PROVEN: (page.PURPLE, "-", "s"),
    data.LEAST: ("#8c6d00", "-", "^"),
    data.PORE: (page.BLUE, "--", "."),
}
AIR_LINES = {
    data.AIR_MOST: (page.RED, "-.", "v"),
    data.AIR_FULL: (page.BLUE, "-", "s"),
    data.AIR_HALF: (page.GREEN, "--", "o"),
}
MARKS = {
    Standing.FAILS: ("Section fails", page.RED, "X"),
    Standing.DOUBTFUL: ("Doubtful: too little support by an estimate", page.ORANGE, "D"),
    Standing.NO_ANSWER: ("No answer", "0.4", "s"),
}


class _Chart:
    def __init__(self, drive: Drive, stations: Sequence[Station]) -> None:
        places, self.label = places_along(
            drive.plan, drive.label_column, [station.name for station in stations]
        )
        ordered = sorted(zip(places, stations, strict=True), key=lambda pair: pair[0])
        self.drive, self.stations = drive, [station for _, station in ordered]
        self.places = np.array([place for place, _ in ordered])
        self.band_width = min(12.0, max(400 / len(stations), 1.0))  # points
        self.is_dense = len(stations) > MAX_MARKED

    def along(self, value: Callable[[Station], float | None]) -> Array:
        return np.array([value(station) for station in self.stations], dtype=float)

    def _levels(self, depth: Callable[[Case], float | None], has_levels: bool) -> Array:
        def level(station: Station) -> float | None:
            if station.case is None or (below := depth(station.case)) is None:
                return None
            return ((station.case.ground.surface_level or 0.0) if has_levels else 0.0) - below

        return np.repeat(self.along(level), 2)

    def _edges(self) -> Array:
        """Two for each section. They coincide, unless it has no neighbour to be joined to."""
        has_case = np.pad([station.case is not None for station in self.stations], 1)
        is_alone = ~(has_case[:-2] | has_case[2:])
        half = is_alone * (LONE_WIDTH / 2 * (np.ptp(self.places) or 1.0))
        return np.column_stack([self.places - half, self.places + half]).ravel()

    def long_section(self, axes: Axes) -> None:
        cases = [station.case for station in self.stations if station.case]
        if not cases:
            return
        has_levels = all(case.ground.surface_level is not None for case in cases)
        surface, water, head, crown, invert = (
            self._levels(depth, has_levels)
            for depth in (
                lambda case: 0.0,
                lambda case: case.ground.water_table,
                lambda case: min((w.depth for w in waters(case) if w.kind == "head"), default=None),
                lambda case: case.geometry.cover,
                lambda case: case.geometry.cover + case.section.height,
            )
        )
        x, top = self._edges(), float(np.nanmax([surface, water, head]))
        bottom = np.nanmin(invert) - 0.15 * (top - np.nanmin(invert))
        if (water > surface).any():
            is_river = water > surface
            axes.fill_between(x, surface, water, is_river.tolist(), True, color=RIVER, label="Free water")
        names = dict(sorted({layer.number: layer.name for c in cases for layer in shown_layers(c)}.items()))
        upper = surface
        for count, (number, name) in enumerate(names.items()):
            lower = np.maximum(self._levels(lambda case: _base_depth(case, number), has_levels), bottom)  # noqa: B023
            label = words.short(name, 24) if count < MAX_NAMED_LAYERS and (upper > lower).any() else "_"
            axes.fill_between(
                x, lower, upper, facecolor=soil_colour(number), edgecolor="0.5", linewidth=0.5, label=label
            )
            upper = lower
        axes.plot(x, surface, color="0.2", linewidth=1.5)
        axes.fill_between(
            x, invert, crown, facecolor=(1, 1, 1, 0.45), edgecolor="black", label="Tunnel", zorder=2
        )
        if np.isfinite(water).any():
            low = self._levels(lambda case: case.ground.low_water_table, has_levels)
            has_tides = np.isfinite(low).any()
            axes.plot(
                x, water, "--", color=page.BLUE, label="High water" if has_tides else "Water level", zorder=3
            )
            if has_tides:
                axes.plot(x, low, ":", color=page.BLUE, label="Low water", zorder=3)
        if np.isfinite(head).any():
            axes.plot(x, head, "-.", color=page.PURPLE, label="Confined head", zorder=3)
        x, invert, crown = self.places, invert[::2], crown[::2]
        if not self.is_dense:
            axes.vlines(x, invert, crown, color="black", linewidth=0.6, zorder=3)
        for standing, (_, colour, _) in MARKS.items():
            marked = [station.standing is standing for station in self.stations]
            width = self.band_width / 2
            axes.vlines(x[marked], invert[marked], crown[marked], colour, linewidth=width, zorder=4)
        axes.set_ylim(bottom, top + 0.05 * (top - bottom))
        axes.set_ylabel("Level [m]" if has_levels else "Above the surface [m]")

    def _values(self, series: data.Series) -> Array:
        return self.along(lambda station: station.pressures.get(series)) * pressure_unit.chosen().of(1.0)

    def _lines(self, axes: Axes, looks: Mapping[data.Series, tuple[str, str, str]]) -> None:
        for series, (colour, dashes, marker) in looks.items():
            values = self._values(series)
            is_shown = (values > 0).any() if series is data.PORE else np.isfinite(values).any()
            if is_shown and series in self.drive.series:
                axes.plot(
                    self.places,
                    values,
                    color=colour,
                    linestyle=dashes,
                    marker="" if self.is_dense else marker,
                    markersize=5,
                    linewidth=2 if series is data.SET else 1.4,
                    label=series.label,
                )

    def pressures(self, axes: Axes) -> None:
        if np.isfinite(low := self._values(data.LOW)).any():
            high = self._values(data.HIGH)
            axes.fill_between(self.places, low, high, color=page.GREEN, alpha=0.22, label="Operating range")
            if not self.is_dense:  # a range whose neighbours have none has no area
                axes.vlines(self.places, low, high, color=page.GREEN, linewidth=2.5, alpha=0.6)
        self._lines(axes, LINES)
        axes.set_ylabel(f"Total pressure at the {self.drive.level} [{pressure_unit.chosen().name}]")

    def air(self, axes: Axes) -> None:
        least, most = self._values(data.AIR_FULL), self._values(data.AIR_MOST)
        look = {"color": page.BLUE, "alpha": 0.15, "label": "Holds the empty face"}
        axes.fill_between(self.places, least, most, (least <= most).tolist(), True, **look)  # type: ignore[arg-type]
        self._lines(axes, AIR_LINES)
        axes.set_ylabel(f"Air in an\nintervention [{pressure_unit.chosen().name}]")

    def settlements(self, axes: Axes) -> None:
        values, marker = self.along(lambda station: station.settlement), "" if self.is_dense else "o"
        axes.plot(self.places, values, color=page.BLUE, marker=marker, label="Over the axis, estimated")
        if np.isfinite(limits := self.along(lambda station: station.settlement_limit)).any():
            axes.plot(self.places, limits, "--", color=page.RED, label="Limit")
        axes.set(ylabel="Settlement [mm]", ylim=(1.1 * axes.get_ylim()[1], 0))

    def factors(self, axes: Axes) -> None:
        """A proof is told from the rest by its marker."""
        factors = [station.factor for station in self.stations]
        values = np.array([factor.value if factor else math.nan for factor in factors])
        is_proof = np.array([bool(factor and factor.record["is_proof"]) for factor in factors])
        axes.plot(self.places, values, color="0.6", linewidth=1)
        for chosen, marker, fill, label in (
            (is_proof, "s", page.PURPLE, "Proven, at least"),
            (~is_proof, "o", "white", "No proof: the least of the methods"),
        ):
            if np.isfinite(values[chosen]).any():
                look = {"markersize": 3 if self.is_dense else 6, "markerfacecolor": fill, "label": label}
                axes.plot(self.places[chosen], values[chosen], marker, color="black", **look)  # type: ignore[arg-type]
        required = self.along(lambda station: required_factor(station.case) if station.case else None)
        axes.plot(self.places, required, "--", color=page.RED, label="Required")
        axes.set_ylabel("Safety factor [-]")
        axes.margins(y=0.15)

    def supports(self, axes: Axes, columns: Sequence[schedule.Column]) -> None:
        """A strip for each part, with a box for each stretch over which it stays the same."""
        edges = np.concatenate([self.places[:1], (self.places[1:] + self.places[:-1]) / 2, self.places[-1:]])
        points = 72 * page.WIDTH * WIDTH / (np.ptp(edges) or 1.0)  # to a metre of chainage
        for row, column in enumerate(columns):
            texts, start = list(map(column.cell, self.stations)), 0
            kinds = [text for text in dict.fromkeys(texts) if text not in ("none", "-")]
            for text, run in groupby(texts):
                left, right = edges[start], edges[start := start + len(list(run))]
                colour = soil_colour(kinds.index(text) + 1) if text in kinds else "white"
                axes.barh(row, right - left, 1.0, left, color=colour, edgecolor="0.4", linewidth=0.5)
                room = int(points * (right - left) / (page.CHARACTER_WIDTH * STRIP_FONT))
                lines = textwrap.wrap(text, max(room, 1), break_long_words=False)
                if text in kinds and len(lines) <= 2 and max(map(len, lines)) <= room:
                    middle = (left + right) / 2
                    axes.text(middle, row, "\n".join(lines), ha="center", va="center", fontsize=STRIP_FONT)
        axes.set_yticks(range(len(columns)), [column.header for column in columns])
        axes.set_ylim(len(columns) - 0.5, -0.5)
        axes.use_sticky_edges = False

    def results(self, axes: Axes, name: str) -> None:
        methods = dict.fromkeys(record["method"] for station in self.stations for record in station.records)
        for method in methods:
            values = self.along(lambda station: _value(station, method, name))  # noqa: B023
            if np.isfinite(values).any():
                look = page.line_look(len(axes.lines))
                axes.plot(self.places, values, markersize=1.5 if self.is_dense else 5, label=method, **look)
        if not axes.lines:
            axes.text(0.5, 0.5, "No section has this result.", transform=axes.transAxes, ha="center")
        axes.set_ylabel(page.axis_label(name, 34))

    def marks(self, axes: Axes, is_labelled: bool) -> None:
        """A band through the panel, and a marker on its top edge that stays distinct in grey."""
        for standing, (label, colour, marker) in MARKS.items():
            if not (places := self.places[[station.standing is standing for station in self.stations]]).size:
                continue
            frame, width = axes.get_xaxis_transform(), self.band_width
            axes.vlines(places, 0, 1, colour, transform=frame, linewidth=width, alpha=0.2, zorder=2.5)
            if is_labelled:
                axes.plot(
                    places,
                    np.ones(len(places)),
                    marker,
                    color=colour,
                    markersize=4 if self.is_dense else 8,
                    transform=frame,
                    clip_on=False,
                    label=label,
                    zorder=5,
                )

    def ticks(self, axes: Axes) -> None:
        """A chainage such as 2+300 is shown as the table writes it."""
        axes.set_xlabel(self.label)
        if not all(words.PLAIN_NUMBER.fullmatch(station.name) for station in self.stations):
            least_step, chosen = np.ptp(self.places) / MAX_TICKS, dict[float, str]()
            for place, station in zip(self.places, self.stations, strict=True):
                if not chosen or place - max(chosen) >= least_step * (1 - 1e-9):
                    chosen[place] = words.short(station.name, 11)
            axes.set_xticks(list(chosen), list(chosen.values()))


def _base_depth(case: Case, number: int) -> float:
    """Of the layer with this number; where it is absent, that of the layer over it."""
    return max((layer.base for layer in shown_layers(case) if layer.number <= number), default=0.0)


def _value(station: Station, method: str, name: str) -> float | None:
    for record in station.records:
        if record["method"] == method:
            return words.chart_value(name, record)
    return None


def _panels(chart: _Chart, results: Sequence[str]) -> Iterator[tuple[float, Callable[[Axes], None]]]:
    """Those under the long section: the height of each, and what draws it."""
    drive, stations = chart.drive, chart.stations
    if results:
        yield from ((PANEL_HEIGHT, partial(chart.results, name=result)) for result in results)
        return
    if drive.task.command == "settlement":
        yield PANEL_HEIGHT, chart.settlements
        return
    if drive.is_open and drive.has_factors:
        yield LOW_HEIGHT, chart.factors
    elif not drive.is_open and drive.task.command != "design":
        yield PANEL_HEIGHT, chart.pressures
    if any(data.AIR_FULL in station.pressures for station in stations):
        yield LOW_HEIGHT, chart.air
    if any(station.settlement is not None for station in stations):
        yield LOW_HEIGHT, chart.settlements
    supports = schedule.support_columns(drive)
    if drive.has_classes or any(len(set(map(column.cell, stations))) > 1 for column in supports):
        yield STRIP_HEIGHT * len(supports), partial(chart.supports, columns=supports)


def draw_drive(name: str, drive: Drive, stations: Sequence[Station], results: Sequence[str] = ()) -> Figure:
    chart = _Chart(drive, stations)
    panels = list(_panels(chart, results))
    height = page.HEADING + SECTION_HEIGHT + sum(GAP + size for size, _ in panels) + FOOT
    summary = tally(Counter(station.standing for station in stations))
    if drive.task.command == "settlement":
        summary = data.settlement_summary(stations)
    elif not results:
        summary += f" {drive.explanation}"
    figure = page.new_page(name, drive.task.command, summary, height)
    top = height - page.HEADING
    for index, (size, draw) in enumerate([(SECTION_HEIGHT, chart.long_section), *panels]):
        box = (LEFT, (top - size) / height, WIDTH, size / height)
        draw(axes := figure.add_axes(box, sharex=figure.axes[0] if index else None))
        is_strip = size <= STRIP_HEIGHT * len(SUPPORTS)
        if index == 1 or (index and not is_strip):
            chart.marks(axes, is_labelled=index == 1)
        if index and not is_strip:
            axes.grid(color="0.9")
            axes.set_axisbelow(True)
        axes.tick_params(labelbottom=index == len(panels))
        axes.margins(x=0.02)
        handles = list(axes.get_legend_handles_labels()[0])
        layers = {layer.number for s in stations if s.case and not index for layer in shown_layers(s.case)}
        if len(layers) > MAX_NAMED_LAYERS:
            handles.append(Patch(visible=False, label="and more layers"))
        if handles:
            page.side_legend(figure, handles, LEFT + WIDTH + 0.005, top / height, (top - size) / height)
        top -= size + GAP
    chart.ticks(figure.axes[-1])
    return figure
