"""The rotating block of `citygate`: in 3D, in long section, on the face, and in plan."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.rotating_block.surface import block_surface, outcrop
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.section import SectionView, paint_drains, paint_isobars
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.citygate import SolvedBlock

ACROSS, AHEAD, ABOVE = "Across [m]", "Ahead of the face [m]", "Above the crown [m]"
_FILL = "#f0c266"


def _shadow(axes: Axes, corners: Array, colour: str, label: str = "_") -> Artist:
    """The union of projected triangles. They all turn the same way, so that overlaps do not cancel."""
    turn = np.linalg.det(corners[:, 1:] - corners[:, :1])
    corners = np.where(turn[:, None, None] > 0, corners, corners[:, ::-1])
    patch = PathPatch(
        Path.make_compound_path_from_polys(corners), facecolor=colour, linewidth=0, label=label, zorder=2
    )
    return axes.add_artist(patch)


def _frame(axes: Axes, points: Array, title: str, labels: tuple[str, str]) -> None:
    low, high = points.min(axis=0), points.max(axis=0)
    (x, y), reach = (low + high) / 2, 0.56 * (high - low).max()
    axes.set(xlim=(x - reach, x + reach), ylim=(y - reach, y + reach), aspect="equal")
    axes.set(title=title, xlabel=labels[0], ylabel=labels[1])
    axes.locator_params(nbins=4)


def _solid(axes: Any, corners: Array, outline: Array) -> None:
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = np.abs(normals @ [0.6, -0.35, 0.72]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    colours = (0.5 + 0.5 * light[:, None]) * [0.98, 0.76, 0.36]
    axes.computed_zorder = False
    axes.add_collection3d(
        Poly3DCollection(corners, facecolors=colours, linewidths=0, antialiased=False, rasterized=True)
    )
    back = -0.4 * np.ptp(outline[:, 1])
    for z, look in ((0.0, "k-"), (back, "k:")):
        axes.plot(outline[:, 0], np.full(len(outline), z), outline[:, 1], look, linewidth=0.8, zorder=5)
    points = np.vstack([corners.reshape(-1, 3), np.insert(outline, 1, back, axis=1)])
    low, high = points.min(axis=0), points.max(axis=0)
    extra = np.maximum(0.45 * (high - low).max() - (high - low), 0) / 2
    low, high = low - extra, high + extra
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), zlim=(low[2], high[2]))
    axes.set(xlabel=ACROSS, ylabel="Ahead [m]", zlabel=ABOVE)
    axes.set_box_aspect(high - low, zoom=0.88)
    axes.view_init(18, -28)
    axes.locator_params(nbins=3, steps=[1, 2, 5, 10])
    axes.xaxis.set_ticks(
        [tick for tick in axes.get_xticks() if low[0] <= tick < low[0] + 0.9 * (high[0] - low[0])]
    )
    axes.zaxis.labelpad = 8


def draw_horn(name: str, case: Case, result: Result, solved: SolvedBlock) -> Figure:
    site, horn = solved
    surface, outline = block_surface(site, horn, 2, 0.15), np.vstack([site.outline, site.outline[:1]])
    corners, half = surface.points[surface.triangles], len(surface.triangles) // 2
    figure = page.new_page(name, result.method, page.answer(case, result), 8.2)
    _solid(figure.add_axes((0.0, 0.42, 0.45, 0.48), projection="3d"), corners, outline)

    axis = complex(-horn.axis.behind, horn.axis.above)
    is_near = abs(axis) < 1.2 * max(case.section.height, horn.height)
    long = figure.add_axes((0.57, 0.46, 0.4, 0.4), title="Long section")
    top = complex(horn.reach, horn.height)
    section = SectionView(long, case, [top, axis] if is_near else [top], 0.0)
    section.handles.append(_shadow(long, corners[half:, :, 1:], _FILL, f"Block: {horn.work.volume:,.0f} m³"))
    if is_near:
        section.line(
            [axis], "Axis of rotation", color="black", marker="o", linestyle="", fillstyle="none", zorder=5
        )
    section.needed_pressure(result)
    section.bolts()
    section.pore_pressures(site.seepage)

    face, plan = (figure.add_axes((left, 0.075, 0.24, 0.264)) for left in (0.085, 0.415))
    _shadow(face, corners[:half, :, ::2], _FILL)
    face.plot(*outline.T, color="black", linewidth=1.2)
    _frame(face, outline, "Face, with its moving part", (ACROSS, ABOVE))
    if site.seepage and (drains := site.seepage.site.drains):
        ahead = min(horn.reach, drains[0].length) / 2
        paint_isobars(face, case, site.seepage, ahead=ahead)
        paint_drains(face, drains)
        face.set_title(f"Face; pore pressure {ahead:.1f} m ahead")
    _shadow(plan, corners[half:, :, :2], _FILL)
    if result.get(Q.outcrops):
        # An outcrop can be smaller than a triangle.
        plan.plot(
            *surface.points[surface.points[:, 2].argmax(), :2], ".", color=page.BLUE, markersize=4, zorder=3
        )
        if found := outcrop(site, horn):
            x, z, triangles, inside = found
            plan.tricontourf(
                Triangulation(x, z, triangles), inside, [0, 2 * inside.max()], colors=[page.BLUE], zorder=3
            )
        section.handles.append(Patch(facecolor=page.BLUE, label="Outcrop on the surface"))
    left, right, back = outline[:, 0].min(), outline[:, 0].max(), -0.25 * case.section.height
    tunnel = np.array([[left, back], [left, 0], [right, 0], [right, back]])
    plan.plot(*tunnel.T, color="black", linewidth=1.2)
    title = "Plan" if result.get(Q.outcrops) else "Plan: no outcrop"
    _frame(plan, np.vstack([tunnel, corners[:, :, :2].reshape(-1, 2)]), title, (ACROSS, AHEAD))
    page.side_legend(figure, section.handles, top=0.385)
    return figure
