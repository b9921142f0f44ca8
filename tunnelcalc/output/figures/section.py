"""The long section that the drawings share: ground, water, lining, pressures and dimensions, to scale."""

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrow, Polygon, Rectangle
from matplotlib.ticker import MaxNLocator

from tunnelcalc.case.model import Case, Soil, Umbrella
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import NO_FACTORS, PartialFactors, design_strength, rock_words
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.figures.page import BLUE, CHARACTER_WIDTH, FONT_SIZE, GREEN, PURPLE, RED
from tunnelcalc.output.layers import ShownLayer, load_words, shown_layers, waters
from tunnelcalc.output.text.content import is_told_in_factors
from tunnelcalc.output.text.words import counted, short, with_unit
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.method import Inputs

if TYPE_CHECKING:
    from tunnelcalc.mechanics.seepage.site import Drain
    from tunnelcalc.mechanics.seepage.solution import Seepage

# Pale, so that a mechanism shows over them, and unlike their neighbours in grey too.
SOILS = ("#e4d3b8", "#fbf3cf", "#c3cdb4", "#efdcda", "#bdb6ab", "#e6ecdf", "#d9bf9e", "#dcd9e6")
RIVER = "#cfe6f5"
MAX_NAMED_LAYERS, MAX_NAMED_LOADS, MAX_BOLT_ROWS = 6, 3, 12
ISOBARS, ISOBAR_GRID = 8, 150  # about so many lines, from a grid of so many points each way
WATER_LOOKS = {"high": (BLUE, "--"), "low": (BLUE, ":"), "head": (PURPLE, "-.")}
LOAD_HATCHES = ("||||", "xxxx", "////")
ARROW_SPACING = 0.04  # of the view's height
DRAIN_LOOK = {"color": BLUE, "linewidth": 2.2, "linestyle": (0, (1, 0.8)), "zorder": 4.5}
_NO_PRESSURE = {"undecided": "Face pressure: none is proven", "unstable": "Face pressure: none holds it"}
TEXT_BOX = {"facecolor": "white", "edgecolor": "none", "pad": 1.2, "alpha": 0.85}


def soil_colour(number: int) -> str:
    return SOILS[(number - 1) % len(SOILS)]


def _tint(colour: str) -> tuple[float, float, float]:
    """Half way to white, and opaque: over the layers a clear colour would not be that of its key."""
    red, green, blue = ((1 + part) / 2 for part in to_rgb(colour))
    return red, green, blue


def _strength(soil: Soil, factors: PartialFactors) -> str:
    if rock := rock_words(soil):
        return rock
    cohesion, friction, gradient = design_strength(soil, factors)[:3]
    if friction:
        return f"c {cohesion:.4g} kPa, φ {math.degrees(friction):.3g}°"
    return f"su {cohesion:.4g} kPa" + (f" + {gradient:.3g} kPa/m" if gradient else "")


def paint_ground(axes: Axes, case: Case) -> list[tuple[ShownLayer | None, Artist]]:
    """The layers, any river and the water table, within the limits of `axes`. Returns what is in view."""
    (left, right), (low, high), cover = axes.get_xlim(), axes.get_ylim(), case.geometry.cover
    water = -math.inf if case.ground.water_table is None else cover - case.ground.water_table
    painted: list[tuple[ShownLayer | None, Artist]] = []

    def band(top: float, base: float, colour: str, label: str, layer: ShownLayer | None = None) -> None:
        if (top := min(top, high)) > (base := max(base, low)):
            patch = Rectangle((left, base), right - left, top - base, facecolor=colour, label=label, zorder=0)
            patch.set(edgecolor="0.55", linewidth=0.5)
            painted.append((layer, axes.add_artist(patch)))

    band(water, cover, RIVER, f"Free water, {water - cover:.4g} m deep")
    for layer in shown_layers(case):
        band(cover - layer.top, cover - layer.base, soil_colour(layer.number), short(layer.name, 28), layer)
        if layer.top and low < cover - layer.top < high:  # it shows through a mechanism
            axes.axhline(cover - layer.top, color="0.45", linewidth=0.6, zorder=2.2)
    if cover < high:
        axes.plot([left, right], [cover, cover], color="0.2", linewidth=1.5)
    for index, (name, depth, kind) in enumerate(waters(case)):
        if low < (level := cover - depth) < high:
            colour, dashes = WATER_LOOKS[kind]
            mark = right - 0.05 * (1 + index % 4) * (right - left)
            (line,) = axes.plot([left, mark, right], [level] * 3, dashes, color=colour, marker=7, zorder=2.5)
            line.set(markevery=[1], label="_" if name == "Water table" and depth < 0 else short(name, 28))
            painted.append((None, line))
    return painted


def paint_loads(axes: Axes, case: Case, is_across: bool) -> list[Artist]:
    """Each load as a hatched slab, across the tunnel or along it, where the face lies under its middle."""
    (left, right), (low, high), painted = axes.get_xlim(), axes.get_ylim(), list[Artist]()
    for number, load in enumerate(case.ground.loads, start=1):
        if not load.pressure:  # as a table gives it, away from the building
            continue
        size, middle = (load.width, load.offset) if is_across else (load.length, 0.0)
        start, size = (left, right - left) if size is None else (middle - size / 2, size)
        slab = Rectangle((start, case.geometry.cover - load.depth), size, 0.05 * (high - low), zorder=4)
        slab.set(facecolor=(1, 1, 1, 0.6), edgecolor="0.15", hatch=LOAD_HATCHES[(number - 1) % 3], gid="load")
        slab.set_label(short(load_words(number, load), 80))
        painted.append(axes.add_artist(slab))
    return painted


def paint_isobars(
    axes: Axes, case: Case, seepage: "Seepage", across: float = 0.0, ahead: float | None = None
) -> Artist:
    """Lines of equal pore pressure in a long section, or in the cross-section `ahead` [m] of the face."""
    unit, site = pressure_unit.chosen(), seepage.site
    # The grid has lines on the tunnel's outline and on the drains, where the pore pressure is steepest.
    edges = [0.0, -site.span] if ahead is None else [drain.x for drain in site.drains]
    along, y = np.meshgrid(
        np.union1d(np.linspace(*axes.get_xlim(), ISOBAR_GRID), edges),
        np.union1d(
            np.linspace(*axes.get_ylim(), ISOBAR_GRID), [0, -site.height, *(d.y for d in site.drains)]
        ),
    )
    x, z = (np.full_like(y, across), along) if ahead is None else (along, np.full_like(y, ahead))
    is_hidden = ((z < 0) & (y > -site.height) & (y < 0)) | (y > case.geometry.cover)
    for base, top in site.tight_bands():
        is_hidden |= (base < y) & (y < top)
    values = np.where(is_hidden, np.nan, seepage.pore_pressure(x, y, z) * unit.of(1.0))
    levels = [level for level in MaxNLocator(ISOBARS).tick_values(0, np.nanmax(values)) if level > 0]
    lines = axes.contour(along, y, values, levels, colors=BLUE, linewidths=0.7, zorder=2.6)
    axes.clabel(lines, fmt="%g", fontsize=FONT_SIZE - 2)
    return Line2D([], [], color=BLUE, linewidth=0.7, label=f"Pore pressure [{unit.name}]")


def paint_drains(axes: Axes, drains: Sequence["Drain"]) -> None:
    """In a cross-section."""
    places = [drain.x for drain in drains], [drain.y for drain in drains]
    axes.plot(*places, "o", color=BLUE, markersize=4, zorder=6, scalex=False, scaley=False)


class SectionView:
    """Under deep cover the view stops above the failure, and the legend says where the surface is."""

    def __init__(
        self,
        axes: Axes,
        case: Case,
        points: Iterable[complex],
        span: float,
        with_strengths: bool = True,
        with_supports: bool = False,  # whether the view takes in the whole of any pipes and bolts
    ) -> None:
        self.axes, self.case, self.span, self.profile = axes, case, span, Profile(case)
        self.handles: list[Artist] = []
        height, cover = self.profile.height, self.profile.cover
        shown = [*points, complex(-span - 0.55 * height, 0.25 * height), complex(0.5 * height, -height)]
        if with_supports and case.umbrella:
            shown += self._pipe_ends(case.umbrella)
        if with_supports and self.profile.bolts:
            shown.append(complex(self.profile.bolts.length))
        if with_supports and case.drains and case.drains.count:
            shown.append(complex(case.drains.length or 0.0))
        left, right = min(p.real for p in shown), max(p.real for p in shown)
        low, high = min(p.imag for p in shown), max(p.imag for p in shown)
        if cover < high + 0.35 * (high - low):
            water = cover - min((water.depth for water in waters(case)), default=0.0)
            high = max(high, cover, min(water, cover + 0.6 * (cover - low)))
        box, (page_width, page_height) = axes.get_position(), axes.figure.bbox.size
        shape = box.width * page_width / (box.height * page_height)
        self.size = 1.18 * max(high - low, (right - left) / shape)  # the view's height
        middle = complex(left + right, low + high) / 2
        self.left, self.right = middle.real - self.size * shape / 2, middle.real + self.size * shape / 2
        self.low, self.high = middle.imag - self.size / 2, middle.imag + self.size / 2
        axes.set(xlim=(self.left, self.right), ylim=(self.low, self.high), aspect="equal")
        axes.set(xlabel="Ahead of the face [m]", ylabel="Above the crown [m]")
        self._ground(with_strengths)
        self._tunnel()

    def note(self, text: str) -> None:
        self.handles.append(Line2D([], [], linestyle="", label=text))

    def line(self, points: Sequence[complex], label: str = "_", **look: Any) -> None:
        self.handles += self.axes.plot(
            [p.real for p in points], [p.imag for p in points], label=label, **look
        )

    def block(self, points: Sequence[complex], label: str, colour: str, hatch: str, name: str) -> None:
        corners = [(p.real, p.imag) for p in points]
        patch = Polygon(
            corners, facecolor=_tint(colour), edgecolor="0.15", hatch=hatch, label=label, gid=name, zorder=2
        )
        self.handles.append(self.axes.add_artist(patch))

    def arrow(self, tail: complex, vector: complex, colour: str = "black", weight: float = 1.0) -> None:
        head = min(0.018 * self.size * weight, 0.5 * abs(vector))
        look: dict[str, Any] = {
            "width": head / 5,
            "head_width": head,
            "head_length": 1.3 * head,
            "linewidth": 0,
        }
        arrow = FancyArrow(tail.real, tail.imag, vector.real, vector.imag, length_includes_head=True, **look)
        arrow.set(color=colour, zorder=6)
        self.axes.add_artist(arrow)

    def arrow_key(self, label: str, colour: str = "black") -> None:
        self.handles.append(
            Line2D([], [], color=colour, marker=">", markersize=5, linewidth=1.2, label=label)
        )

    def tag(self, at: complex, text: str, **look: Any) -> None:
        self.axes.text(
            at.real, at.imag, text, **{"ha": "center", "va": "center", "bbox": TEXT_BOX, "zorder": 7, **look}
        )

    def _ground(self, with_strengths: bool) -> None:
        profile, ground, width = self.profile, self.case.ground, self.right - self.left
        layers = 0
        for layer, artist in paint_ground(self.axes, self.case):
            layers += layer is not None
            if layer and with_strengths:
                soil = f"γ {layer.soil.unit_weight:g} kN/m³, {_strength(layer.soil, profile.factors)}"
                artist.set_label(f"{artist.get_label()}: {soil}")
            if layer is None or layers <= MAX_NAMED_LAYERS:
                self.handles.append(artist)
            elif layers == MAX_NAMED_LAYERS + 1:
                self.note("and more layers below")
        if profile.factors != NO_FACTORS and with_strengths:
            self.note("Strengths and loads are design values")
        surcharge = profile.surcharge if with_strengths else ground.surcharge
        counts = (
            ", which includes the loads" if any(x.pressure for x in ground.loads) and with_strengths else ""
        )
        if profile.cover >= self.high:
            load = f"; surcharge {surcharge:.4g} kPa{counts}" if surcharge else ""
            self.note(f"The surface is {profile.cover:g} m above the crown{load}")
        elif surcharge:
            for i in range(14):
                tip = complex(self.left + width * (i + 0.5) / 14, profile.cover)
                self.arrow(tip + 0.04j * self.size, -0.04j * self.size, "0.3", 0.7)
            self.arrow_key(f"Surcharge {surcharge:.4g} kPa{counts}", "0.3")
        self.handles += paint_loads(self.axes, self.case, is_across=False)[:MAX_NAMED_LOADS]
        for name, depth, _ in waters(self.case):
            if not self.low < (level := profile.cover - depth) < self.high:
                self.note(
                    f"{short(name, 28)}: {abs(level):.4g} m {'above' if level > 0 else 'below'} the crown"
                )

    def _fits(self, text: str, length: float) -> bool:
        """Whether the text is shorter than this length [m] on the drawing."""
        points = 72 * self.axes.bbox.height / self.axes.figure.dpi * length / self.size
        return (len(text) + 1) * CHARACTER_WIDTH * FONT_SIZE < points

    def _dimension(self, start: complex, end: complex, text: str) -> None:
        if self._fits(text, abs(end - start)):
            self.line([start, end], color="0.3", linewidth=0.7, marker="_", zorder=5)
            self.tag((start + end) / 2, text, rotation=90)
        else:
            self.note(text[0].upper() + text[1:])

    def _tunnel(self) -> None:
        height, cover, at = self.profile.height, self.profile.cover, self.left + 0.04 * self.size
        self.axes.add_artist(Rectangle((self.left, -height), -self.left, height, facecolor="white", zorder=3))
        look: dict[str, Any] = {"color": "black", "linewidth": 3, "solid_capstyle": "butt", "zorder": 4}
        self.line([complex(self.left), complex(-self.span)], "Lining", **look)
        self.line([complex(self.left, -height), floor := complex(-self.span, -height)], **look)
        self.line([complex(-self.span), 0j, -1j * height, floor], color="black", linewidth=0.8, zorder=4)
        self._dimension(complex(at, -height), complex(at), f"height {height:.4g} m")
        if cover < self.high:
            self._dimension(complex(at), complex(at, cover), f"cover {cover:g} m")
        if self.span:
            y = -min(0.085 * self.size, 0.45 * height)
            self.line([complex(-self.span, y), 1j * y], color="0.3", linewidth=0.7, marker="|", zorder=5)
            self.handles[-1].set_label(f"Unsupported length {self.span:.3g} m")

    def pressures(self, label: str, at_axis: float | None) -> None:
        """For a total pressure at the axis [kPa]. An arrow's length follows the load; at 0 there is none."""
        load, height = FaceLoad(self.profile), self.profile.height
        count = max(round(height / (ARROW_SPACING * self.size)), 4)
        heights = [-height * (i + 0.5) / count for i in range(count)]
        on_face = [load.at(y, at_axis) if at_axis else 0.0 for y in heights]
        on_span = load.on_span(at_axis or 0.0) if self.span and at_axis is not None else 0.0
        if (most := max(*on_face, on_span)) <= 0:
            self.note(label)
            return
        scale = min(0.06 * self.size, 0.3 * height) / most
        for y, pressure in zip(heights, on_face, strict=True):
            if pressure > 0:
                self.arrow(complex(-scale * pressure, y), scale * pressure, RED, 0.8)
        count = min(math.ceil(self.span / (ARROW_SPACING * self.size)), 12) if on_span > 0 else 0
        for i in range(count):
            self.arrow(
                complex(-self.span * (i + 0.5) / count, -scale * on_span), 1j * scale * on_span, RED, 0.8
            )
        if self.span:
            given = pressure_unit.chosen().with_unit(on_span, "nearest") if count else "none"
            label += f"; on the span, {'the same' if load.span_pressure is None else given}"
        self.arrow_key(label, RED)

    def needed_pressure(self, result: Result) -> None:
        if (total := result.get(Q.total_pressure)) is None:
            self.note(_NO_PRESSURE.get(result.status, "Drawn at the required safety factor"))
        elif total or not is_told_in_factors(self.case, [result]):
            needed = with_unit("total_pressure", total)
            self.pressures(f"Limit at F = 1: {needed}, total at the axis", total)
        else:
            self.note("At F = 1 this method needs no pressure")

    def pore_pressures(self, seepage: "Seepage | None", across: float = 0.0) -> None:
        """In the plane this far [m] across the tunnel, with the drains that the seepage counts."""
        if seepage:
            self.handles.append(paint_isobars(self.axes, self.case, seepage, across=across))
            self.drains(seepage.site.drains)

    def drains(self, drains: Sequence["Drain"]) -> None:
        for index, y in enumerate(sorted({drain.y for drain in drains})):
            label = "_" if index else f"{counted(len(drains), 'drain')}, {drains[0].length:g} m long"
            self.line([1j * y, complex(drains[0].length, y)], label, **DRAIN_LOOK)

    def _pipe_ends(self, umbrella: Umbrella) -> list[complex]:
        start, length, angle, _ = pipe_layout(self.case, umbrella)
        length = min(length, self.profile.cover / math.sin(angle)) if angle else length
        return [complex(-start), length * complex(math.cos(angle), math.sin(angle)) - start]

    def reinforcement(self, inputs: Inputs) -> None:
        """What a method counts of it."""
        if inputs.umbrella.is_counted:
            self.pipes()
        if inputs.face_bolts.is_counted:
            self.bolts()

    def pipes(self) -> None:
        if umbrella := self.case.umbrella:
            ends = self._pipe_ends(umbrella)
            label = f"Pipes, {abs(ends[1] - ends[0]):.3g} m long"
            self.line(ends, label, color="black", linewidth=1.8, linestyle=(0, (2.4, 1)), zorder=5)

    def bolts(self) -> None:
        """They are smeared over the face, so the rows are drawn only at their mean spacing."""
        if bolts := self.profile.bolts:
            height = self.profile.height
            rows = min(max(round(height * math.sqrt(bolts.density)), 1), MAX_BOLT_ROWS)
            for row in range(rows):
                y = -1j * height * (row + 0.5) / rows
                label = "_" if row else f"Face bolts, {bolts.density:.2g} per m², {bolts.length:g} m long"
                self.line([y, y + bolts.length], label, color=GREEN, linewidth=1.2, zorder=4)
