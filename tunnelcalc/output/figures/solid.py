"""`bounds` in 3D: a long section and a cross-section through the failing ground, with the block over them."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.solid.cell_values import CellValues, cell_values
from tunnelcalc.mechanics.limit_analysis.solid.pipe_values import PipeValues, pipe_values
from tunnelcalc.mechanics.rotating_block.surface import block_surface
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.blocks import draw_section
from tunnelcalc.output.figures.fields import GLOW, mechanism_label
from tunnelcalc.output.figures.section import (
    SectionView,
    paint_drains,
    paint_ground,
    paint_isobars,
    paint_loads,
)
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.bounds_3d import SolvedSolid
from tunnelcalc.solvers.citygate import SolvedBlock

X, Y, Z = range(3)
FAINTEST = 0.01  # of the peak shear rate; the low end of the colours
FAILING = 0.03  # of the peak shear rate; the views hold the ground that shears faster
OFF_PLANE = 1e-4  # heights; a cut is moved this far, so that it runs through cells and not between them
NEAREST_CUT = 0.1  # heights ahead of the face


def _cut_cells(axes: Axes, values: CellValues, axis: int, at: float) -> PolyCollection:
    polygons, cells = values.section(axis, at)
    shown = [Z, Y] if axis == X else [X, Y]
    collection = PolyCollection([p[:, shown] for p in polygons], cmap=GLOW, norm=LogNorm(FAINTEST, 1))
    rates = np.clip(values.shear_rate[cells], FAINTEST, 1)
    collection.set(array=rates, edgecolor=(0, 0, 0, 0.35), linewidth=0.15, zorder=1, rasterized=True)
    axes.add_collection(collection, autolim=False)
    return collection


def _slip_surface(block: SolvedBlock | None) -> Array:
    """(triangle, corner, x | y | z)."""
    if block is None:
        return np.empty((0, 3, 3))
    surface = block_surface(*block, 3, 0.08)
    corners: Array = surface.points[surface.triangles[len(surface.triangles) // 2 :]][:, :, [0, 2, 1]]
    return corners


def _cut_block(axes: Axes, triangles: Array, axis: int, at: float, label: str = "_") -> Artist:
    ends = np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=2).reshape(-1, 2, 3)
    start, end = ends[(ends[:, :, axis] < at).sum(axis=1) == 1].swapaxes(0, 1)
    points = start + (end - start) * ((at - start[:, axis]) / (end - start)[:, axis])[:, None]
    segments = points[:, [Z, Y] if axis == X else [X, Y]].reshape(-1, 2, 2)
    lines = LineCollection(list(segments), colors="black", linewidths=1.6, label=label, zorder=5)
    return axes.add_collection(lines, autolim=False)


def _cross_section(axes: Axes, section: SectionView, outline: Array, reach: float) -> None:
    """At the long section's heights, unless the failing ground is wider than that shows."""
    axes.plot(*np.vstack([outline, outline[:1]]).T, color="0.3", linewidth=1.2, linestyle="--", zorder=4)
    box, (page_width, page_height) = axes.get_position(), axes.figure.bbox.size
    shape = box.width * page_width / (box.height * page_height)
    half, middle = max(section.size / 2, 1.1 * reach / shape), (section.low + section.high) / 2
    axes.set(xlim=(-half * shape, half * shape), ylim=(middle - half, middle + half), aspect="equal")
    axes.set(xlabel="Across [m]")
    paint_ground(axes, section.case)
    paint_loads(axes, section.case, is_across=True)


def _pipes(cross: Axes, moments: Axes, pipes: PipeValues, ahead: float) -> None:
    """Where the cross-section cuts them, and the range of their moment round the arch."""
    quads = pipes.corners
    triangles = np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
    _cut_block(cross, triangles, Z, ahead).set(linewidth=1.8, color="black", linestyle=(0, (2.4, 1)))
    stations, index = np.unique(quads[:, :, Z].round(6), return_inverse=True)
    low, high = np.zeros((2, len(stations)))
    np.minimum.at(low, index.ravel(), pipes.moment.ravel())
    np.maximum.at(high, index.ravel(), pipes.moment.ravel())
    moments.fill_between(stations, low, high, color=page.SKY, edgecolor=page.BLUE)
    moments.hlines([-pipes.capacity, pipes.capacity], stations[0], stations[-1], page.RED, "dashed")
    moments.set(xlabel="Ahead of the face [m]", ylabel="[kNm/m]", title="Pipes' moment at collapse")
    moments.margins(0, 0.15)


def draw_solid(name: str, case: Case, result: Result, solved: SolvedSolid) -> Figure:
    if solved.bracket.shown is None:
        return draw_section(name, case, result)
    heading, slip = solved.bracket.heading, _slip_surface(solved.block)
    values, height = cell_values(heading, solved.bracket.shown), heading.height
    is_failing = values.shear_rate > FAILING
    centres = values.mesh.corners[is_failing].mean(axis=1)
    places = np.vstack([centres, slip.reshape(-1, 3)])
    ahead = np.average(centres[:, Z], weights=(values.shear_rate * values.mesh.volumes)[is_failing])
    ahead = max(round(ahead, 1), NEAREST_CUT * height) if ahead > 0 else max(ahead, -heading.span / 2)
    across, ahead = (heading.outline.centre.real + OFF_PLANE) * height, ahead + OFF_PLANE * height

    figure = page.new_page(name, result.method, page.answer(case, result), 7.6)
    long = figure.add_axes((0.085, 0.33, 0.47, 0.51), title="Long section")
    low, high = places.min(axis=0), places.max(axis=0)
    section = SectionView(long, case, [complex(low[Z], low[Y]), complex(high[Z], high[Y])], heading.span)
    side = "ahead of" if ahead > 0 else "behind"
    cross = figure.add_axes(
        (0.62, 0.33, 0.36, 0.51), title=f"Cross-section, {abs(ahead):.1f} m {side} the face"
    )
    outline = heading.outline.corners * height
    reach = max(-low[X], high[X], heading.outline.width * height / 2)
    _cross_section(cross, section, np.column_stack([outline.real, outline.imag]), reach)
    if ahead < 0:
        cross.fill(outline.real, outline.imag, color="white", zorder=3)
    cells = _cut_cells(long, values, X, across)
    _cut_cells(cross, values, Z, ahead)
    if len(slip):
        label = mechanism_label("Rotating block", case, result)
        section.handles.append(_cut_block(long, slip, X, across, label))
        _cut_block(cross, slip, Z, ahead)
    section.line(
        [complex(ahead, section.low), complex(ahead, section.high)],
        "Cross-section",
        color="0.3",
        linestyle=":",
        zorder=4,
    )
    section.pore_pressures(heading.water, across)
    if heading.water and (drains := heading.water.site.drains) and ahead > 0:
        paint_isobars(cross, case, heading.water, ahead=ahead)
        paint_drains(cross, drains)
    section.needed_pressure(result)
    section.bolts()
    section.pipes()
    if pipes := pipe_values(heading, solved.bracket.shown):
        _pipes(cross, figure.add_axes((0.68, 0.06, 0.28, 0.085)), pipes, ahead)
    bar = figure.colorbar(cells, figure.add_axes((0.66, 0.24, 0.3, 0.015)), orientation="horizontal")
    bar.set_ticks([FAINTEST, 0.1, 1], labels=[f"{FAINTEST:g}", "0.1", "1"])
    bar.set_label("Plastic shear rate [relative]")
    page.side_legend(figure, section.handles, left=0.02, top=0.265, right=0.62)
    return figure
