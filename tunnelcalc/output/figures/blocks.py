"""The plane mechanisms of `freespan` and `umbrella`."""

from matplotlib.figure import Figure

from tunnelcalc.case.model import Case
from tunnelcalc.mechanics.three_block.outline import block_polygons, polygon_area
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.section import SectionView
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import up
from tunnelcalc.searches.blocks import Failure
from tunnelcalc.solvers.registry import get_method

BOX = (0.095, 0.09, 0.58, 0.74)
_BLOCKS = {1: ("drops", page.GREEN, "||"), 2: ("turns", page.ORANGE, ""), 3: ("slides", page.SKY, "//")}


def polygons(failure: Failure | None) -> dict[int, list[complex]]:
    if failure is None or not (failure.trial or failure.kind == "roof"):
        return {}
    return block_polygons(failure.heading, failure.trial.blocks if failure.trial else None)


def centroid(points: list[complex]) -> complex:
    pairs = zip(points, [*points[1:], points[0]], strict=True)
    area = polygon_area(points)
    return sum((a + b) * (a.conjugate() * b).imag for a, b in pairs) / (6 * area) if area else points[0]


def draw_section(name: str, case: Case, result: Result) -> Figure:
    """The heading alone, for a result with no mechanism to show."""
    figure = page.new_page(name, result.method, page.answer(case, result))
    inputs = get_method(result.method).inputs
    span = case.free_span.length if inputs.free_span.is_counted else 0.0
    section = SectionView(figure.add_axes(BOX), case, [], span)
    section.needed_pressure(result)
    section.reinforcement(inputs)
    page.side_legend(figure, section.handles)
    return figure


def draw_blocks(name: str, case: Case, result: Result, failure: Failure) -> Figure:
    shapes, height = polygons(failure), failure.heading.height
    blocks = failure.trial.blocks if failure.trial else None
    centre = blocks.lower.centre if blocks and blocks.spin else None
    points = [point for shape in shapes.values() for point in shape]
    is_near = centre is not None and abs(centre) < 1.2 * max(height, *map(abs, points))
    figure = page.new_page(name, result.method, page.answer(case, result))
    if centre is not None and is_near:
        points.append(centre)
    section = SectionView(figure.add_axes(BOX), case, points, failure.heading.span)

    middles = {number: centroid(shape) for number, shape in shapes.items()}
    velocities = {1: -1j}
    if blocks:
        velocities = {
            1: -1j * blocks.speed_1,
            2: -1j * (middles.get(2, 0j) - blocks.lower.centre),
            3: blocks.velocity_3,
        }
    fastest = max((abs(velocities[number]) for number in shapes), default=1.0)
    for number, shape in shapes.items():
        motion, colour, hatch = _BLOCKS[number]
        section.block(
            shape, f"Block {number} {motion}: {polygon_area(shape):.1f} m²", colour, hatch, f"block-{number}"
        )
        arrow = 0.11 * section.size * velocities[number] / fastest
        section.arrow(middles[number] - arrow / 2, arrow)
    if shapes:
        section.arrow_key("Velocity, to scale")
    if centre is not None and is_near:
        section.line([0j, centre, -1j * height], color="0.4", linewidth=0.6, linestyle=":", zorder=4)
        section.line(
            [centre],
            "Centre of rotation",
            color="black",
            marker="o",
            linestyle="",
            fillstyle="none",
            zorder=5,
        )
    elif centre is not None:
        section.note(f"The centre of rotation is {abs(centre):,.0f} m away")
    section.needed_pressure(result)
    section.reinforcement(get_method(result.method).inputs)
    if (lap := result.get(Q.required_lap)) is not None:
        section.note(f"The pipes need {up(lap)} m ahead of the face")
    if result.lacks_overlap:
        section.note("The pipes are too short, and earn no credit")
    page.side_legend(figure, section.handles)
    return figure
