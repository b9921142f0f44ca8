"""The five section shapes. An outline runs anticlockwise, centred on x = 0, with the crown at y = 0."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

Point = tuple[float, float]

# For each shape: the keys that it needs, and those that it may have.
SHAPE_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "rectangle": (("height",), ("width",)),
    "circle": (("diameter",), ()),
    "city-gate": (("width", "wall_height"), ("arch_angle", "arch_radius")),
    "horseshoe": (("width", "height"), ()),
    "polygon": (("points",), ()),
}
MAX_POINTS = 500


@dataclass(frozen=True)
class Section:
    """A section's overall size [m], and its shape: an arc about the centre line, then straight sides."""

    height: float
    width: float | None = None
    corners: tuple[Point, ...] = ()
    radius: float = 0.0
    half_angle: float = 0.0

    def outline(self) -> list[Point]:
        count = 2 * max(math.ceil(math.degrees(self.half_angle) * 2), 30)
        angles = [self.half_angle * (1 - 2 * i / count) for i in range(count + 1)] if self.radius else []
        if self.half_angle == math.pi:
            angles.pop()
        arc = [(self.radius * math.sin(a), -2 * self.radius * math.sin(a / 2) ** 2) for a in angles]
        return [*arc, *self.corners]

    @property
    def area(self) -> float | None:
        if self.width is None:
            return None
        x, y = self.radius * math.sin(self.half_angle), self.radius * (math.cos(self.half_angle) - 1)
        segment = self.radius**2 * (self.half_angle - math.sin(2 * self.half_angle) / 2)
        return segment + signed_area([*([(x, y), (-x, y)] if self.radius else []), *self.corners])


def signed_area(points: Sequence[Point]) -> float:
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(points, [*points[1:], points[0]], strict=True)) / 2


def _distinct(points: Sequence[Point]) -> list[Point]:
    """Without repeats in a row; people often close a polygon by repeating its first point."""
    return [p for p, following in zip(points, [*points[1:], *points[:1]], strict=True) if p != following]


def polygon_problem(points: Sequence[Point]) -> str | None:
    """Why these points are no section, or None."""
    if len(points) > MAX_POINTS:
        return f"has {len(points)} points. Use at most {MAX_POINTS}."
    corners = [complex(*p) for p in _distinct([(x, y) for x, y in points])]
    if len(corners) < 3:
        return "needs at least three different points, such as [[0, 0], [8, 0], [8, 6], [0, 6]]."

    def side(a: complex, b: complex, p: complex) -> float:
        return ((b - a).conjugate() * (p - a)).imag

    edges = list(enumerate(zip(corners, [*corners[1:], corners[0]], strict=True)))
    for (i, (a, b)), (j, (c, d)) in combinations(edges, 2):
        if j - i in (1, len(edges) - 1):
            turn = (b - a).conjugate() * (d - c)
            touches = turn.imag == 0 and turn.real < 0
        elif side(a, b, c) == side(a, b, d) == 0:
            along = sorted(((p - a) / (b - a)).real for p in (c, d))
            touches = along[0] <= 1 and along[1] >= 0
        else:
            touches = side(a, b, c) * side(a, b, d) <= 0 and side(c, d, a) * side(c, d, b) <= 0
        if touches:
            return f"sides {i + 1} and {j + 1} cross or touch. List the corners in order around the section."
    section = _polygon(points)
    width = section.width or 0.0
    if not (0.001 <= section.height <= 1000 and 0.001 <= width <= 100_000):
        return f"is {width:g} m wide and {section.height:g} m high. Give the points in metres."
    if (section.area or 0.0) < 1e-3 * width * section.height:
        return "encloses almost no area. Check the points."
    return None


def _polygon(points: Sequence[Point]) -> Section:
    xs, ys = zip(*points, strict=True)
    corners = _distinct([(x - (min(xs) + max(xs)) / 2, y - max(ys)) for x, y in points])
    if signed_area(corners) < 0:
        corners.reverse()
    return Section(max(ys) - min(ys), max(xs) - min(xs), tuple(corners))


def arch_radius(width: float, arch_angle: float) -> float:
    return width / (2 * math.sin(math.radians(arch_angle) / 2))


def make_section(given: Mapping[str, Any]) -> Section:
    """The section for the keys of a valid `geometry`."""
    shape, height, width = given["shape"], given["height"], given["width"]
    if shape == "polygon":
        return _polygon(given["points"])
    if shape == "circle":
        return Section(given["diameter"], given["diameter"], (), given["diameter"] / 2, math.pi)
    if shape == "horseshoe":
        # Cut above its centre, the circle is widest at the invert.
        radius = width / 2 if 2 * height >= width else (height**2 + width**2 / 4) / (2 * height)
        return Section(height, width, (), radius, math.acos(max(1 - height / radius, -1.0)))
    if shape == "city-gate":
        if given["arch_angle"] is None:
            radius = given["arch_radius"]
            half = math.asin(min(width / (2 * radius), 1.0))
        else:
            radius, half = arch_radius(width, given["arch_angle"]), math.radians(given["arch_angle"]) / 2
        height = given["wall_height"] + 2 * radius * math.sin(half / 2) ** 2
        walls = ((-width / 2, -height), (width / 2, -height)) if given["wall_height"] > 1e-6 * width else ()
        return Section(height, width, walls, radius, half)
    if width is None:
        return Section(height)
    x = width / 2
    return Section(height, width, ((x, 0.0), (-x, 0.0), (-x, -height), (x, -height)))
