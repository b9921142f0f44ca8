"""`bounds`: the dissipation over the adapted mesh, and the bracket as it narrowed."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.blocks import draw_section, polygons
from tunnelcalc.output.figures.section import SectionView
from tunnelcalc.output.text.content import is_told_in_factors
from tunnelcalc.output.text.words import with_unit
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.searches.plane import Narrowed

# Clear where the ground does not flow, so that the layers show in the colours of the legend.
GLOW = LinearSegmentedColormap.from_list(
    "glow", [(1, 0.6, 0.2, 0), (0.95, 0.42, 0.08, 0.8), (0.45, 0.1, 0, 1)]
)


def _dissipation(figure: Figure, section: SectionView, corners: Array, rate: Array) -> None:
    # Within one soil the rate of shear is the dissipation, scaled. Unlike that, it shows at c = 0 too.
    cells = PolyCollection(list(corners), cmap=GLOW, norm=LogNorm(0.01, 1))
    cells.set(
        array=np.clip(rate, 0.01, 1),
        edgecolor=(0, 0, 0, 0.35),
        linewidth=0.15,
        zorder=1,
        rasterized=True,
    )
    section.axes.add_collection(cells, autolim=False)
    bar = figure.colorbar(cells, figure.add_axes((0.13, 0.1, 0.3, 0.018)), orientation="horizontal")
    bar.set_ticks([0.01, 0.1, 1], labels=["0.01", "0.1", "1"])
    bar.set_label("Dissipation per unit of strength [relative]")


def _narrowing(axes: Axes, found: Narrowed) -> None:
    unit = pressure_unit.chosen()
    counts, low, high = np.array(found.bracket.history).T
    counts = np.maximum.accumulate(counts)  # each side has its own mesh; this is the finer
    for values, label, colour, marker in (
        (high, "lower bound", page.BLUE, "v"),
        (low, "upper bound", page.RED, "^"),
    ):
        axes.plot(
            counts,
            [unit.of(value) if np.isfinite(value) else np.nan for value in values],
            color=colour,
            marker=marker,
            label=label,
            ms=4,
        )
    ticks = sorted({counts[0], counts[-1]})
    axes.set(xscale="log", xlabel="Triangles [count]", ylabel=f"Limit at the\naxis [{unit.name}]")
    axes.set_xticks(ticks, [f"{tick:,.0f}" for tick in ticks])
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1.2, handletextpad=0.4)


def mechanism_label(what: str, case: Case, result: Result) -> str:
    pressure = result.get(Q.mechanism_pressure)
    if pressure is None or is_told_in_factors(case, [result]):
        return what
    return f"{what}: {with_unit('mechanism_pressure', pressure)}"


def draw_fields(name: str, case: Case, result: Result, found: Narrowed) -> Figure:
    if (shearing := found.shearing()) is None:
        return draw_section(name, case, result)
    figure = page.new_page(name, result.method, page.answer(case, result), 7.2)
    outlines = list(polygons(found.mechanism).values())
    left, right, low, high = found.failure_zone()
    points = [*(point for outline in outlines for point in outline), complex(left, low), complex(right, high)]
    section = SectionView(figure.add_axes((0.095, 0.3, 0.58, 0.56)), case, points, case.free_span.length)
    for index, outline in enumerate(outlines):
        label = "_" if index else mechanism_label("Mechanism", case, result)
        section.line([*outline, outline[0]], label, color="black", linewidth=1.1, linestyle="--", zorder=5)
    section.needed_pressure(result)
    section.pipes()
    section.bolts()
    _dissipation(figure, section, *shearing)
    section.pore_pressures(found.bracket.heading.seepage)
    if result.get(Q.static_pressure) is not None and found.bracket.factor == 1:
        _narrowing(figure.add_axes((0.58, 0.07, 0.24, 0.14)), found)
    page.side_legend(figure, section.handles, top=0.86, bottom=0.22)
    return figure
