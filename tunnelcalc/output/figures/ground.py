"""The case as it is given, across and along the tunnel: layers, water and support."""

from contextlib import suppress

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from matplotlib.ticker import MaxNLocator

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.drains import drain_lines
from tunnelcalc.ground.face_load import applied_pressure
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.section import SectionView, paint_drains, paint_ground, paint_loads

HEIGHT = 3.1  # inches; it shares the report's first page
MAX_COVER = 5  # heights of it are drawn; more would leave the tunnel too small to read
MAX_SQUEEZE = 3  # of the cross-section, to take in a load at the side
ACROSS, ALONG = (0.075, 0.16, 0.24, 0.76), (0.335, 0.16, 0.37, 0.76)


def _support_label(case: Case, applied: float | None) -> str:
    if applied is None:
        force = case.support.face_force
        return "No support is given" if force is None else f"Face force {force:g} kN"
    if not applied:
        return "Open face, with no pressure"
    kind = {"slurry": "Slurry", "epb": "EPB", "air": "Air"}.get(case.support.type or "", "Face")
    return f"{kind} pressure {pressure_unit.chosen().with_unit(applied, 'nearest')}, total at the axis"


def _cross_section(axes: Axes, along: SectionView) -> None:
    """At the long section's scale, unless the section or a load is too wide for that."""
    case, section = along.case, along.case.section
    to_scale = (along.right - along.left) * ACROSS[2] / ALONG[2] / 2
    edges = (1.05 * abs(x.offset) + 0.55 * x.width for x in case.ground.loads if x.width and x.pressure)
    half = max(to_scale, 0.55 * (section.width or 0.0), min(max(edges, default=0.0), MAX_SQUEEZE * to_scale))
    axes.set(xlim=(-half, half), ylim=(along.low, along.high), xlabel="Across [m]", title="Cross-section")
    paint_ground(axes, case)
    paint_loads(axes, case, is_across=True)
    if section.width is None:
        tunnel = axes.add_artist(Rectangle((-2 * half, -section.height), 4 * half, section.height))
    else:
        tunnel = axes.add_artist(Polygon(section.outline()))
    tunnel.set(facecolor="white", edgecolor="black", linewidth=2, zorder=3)
    paint_drains(axes, drain_lines(case))
    surface, cover = case.ground.surface_level, case.geometry.cover
    # The drawing is in heights over the crown; its ticks are put at round depths or levels.
    crown, sign = (cover, -1) if surface is None else (surface - cover, 1)
    ends = sorted(crown + sign * y for y in (along.low, along.high))
    ticks = [t for t in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*ends) if ends[0] <= t <= ends[1]]
    axes.set_yticks([sign * (t - crown) for t in ticks], [f"{t + 0.0:g}".replace("-", "−") for t in ticks])
    axes.set_ylabel("Depth [m]" if surface is None else "Level [m]")


def draw_ground(case: Case, name: str = "", command: str = "", summary: str = "") -> Figure:
    """With a `name` it has a heading."""
    height, cover, room = (
        case.section.height,
        case.geometry.cover,
        HEIGHT / (HEIGHT + page.HEADING * bool(name)),
    )
    figure = page.new_page(name, command, summary, HEIGHT / room)
    across_box, along_box = ((x, y * room, wide, high * room) for x, y, wide, high in (ACROSS, ALONG))
    applied = None
    with suppress(NotApplicableError):
        applied = applied_pressure(case)
    points = [1j * min(cover, MAX_COVER * height), -1.1j * height]
    axes = figure.add_axes(along_box, title="Long section")
    along = SectionView(axes, case, points, case.free_span.length, with_strengths=False, with_supports=True)
    along.pressures(_support_label(case, applied), applied)
    along.pipes()
    along.bolts()
    along.drains(drain_lines(case))
    axes.set(yticks=[], ylabel="")
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))  # short, to clear the cross-section's
    _cross_section(figure.add_axes(across_box), along)
    page.side_legend(figure, along.handles, 0.705, room)
    return figure
