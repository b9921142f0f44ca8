"""The wedge and the column of `wedge` and `span-lem`, with their forces."""

import cmath
from collections.abc import Sequence

from matplotlib.figure import Figure

from tunnelcalc.case.model import Case
from tunnelcalc.ground.wedges import Part
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.blocks import BOX
from tunnelcalc.output.figures.section import SectionView
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.span_lem import SolvedRound

Force = tuple[str, float]  # what it is, and kN


def _draw(
    figure: Figure,
    case: Case,
    foot: complex,
    tip: complex,
    span: float,
    forces: Sequence[Force],
    column: str,
    bolts: float = 0.0,
) -> None:
    """The forces are the load on top, the weight, the resistance along the base, and the face force."""
    cover, crown = case.geometry.cover, 1j * tip.imag
    shown = cover if cover < 2 * case.section.height else 0.8 * case.section.height
    section = SectionView(figure.add_axes(BOX), case, [tip, 1j * shown], span)
    section.block([crown, foot, tip], "Wedge", page.ORANGE, "", "wedge")
    section.block(
        [crown - span, tip, complex(tip.real, cover), complex(-span, cover)], column, page.SKY, "//", "column"
    )
    length, uphill = 0.11 * section.size, cmath.rect(1, cmath.phase(tip - foot))
    base = (foot + tip) / 2 - 0.03j * section.size * uphill
    arrows = (
        ("Q", (crown + tip) / 2 + 1j * length, -1j * length, 1j),
        ("W", (crown + foot + tip) / 3 + 0.2j * length, -0.7j * length, 1j),
        ("R", base - uphill * length / 2, uphill * length, 0.45 - 0.3j),
        ("P", (crown + foot) / 2 - length, complex(length), -1),
    )
    for (letter, tail, vector, offset), (what, size) in zip(arrows, forces, strict=True):
        colour = page.RED if letter == "P" else "black"
        if size <= 0:
            section.note(f"{letter}, {what}: {size + 0.0:.0f} kN{', so none' if size < 0 else ''}")
            continue
        section.arrow(tail, vector, colour)
        section.tag(tail + 0.025 * section.size * offset / abs(offset), letter)
        section.arrow_key(f"{letter}, {what}: {size:.0f} kN", colour)
    if bolts:
        section.bolts()
        section.note(f"Pull of the bolts: {bolts:.0f} kN")
    section.note(
        f"Forces are at F = 1, over the width of {case.section.width:.4g} m; arrows are not to scale"
    )
    page.side_legend(figure, section.handles)


def draw_wedge(name: str, case: Case, result: Result, part: Part) -> Figure:
    own, figure = part.forces, page.new_page(name, result.method, page.answer(case, result))
    forces = (
        ("load of the silo", own.load),
        ("weight", own.weight),
        ("side shear T and base cohesion C", own.sides + own.base_cohesion),
        ("force that holds this wedge", own.face_force),
    )
    _draw(figure, case, 1j * part.low, complex(own.length, part.high), 0.0, forces, "Silo", own.bolts)
    return figure


def draw_round(name: str, case: Case, result: Result, solved: SolvedRound) -> Figure:
    own = solved.balance
    span = case.free_span.length if (longest := result.get(Q.span)) is None else longest
    figure = page.new_page(name, result.method, page.answer(case, result))
    forces = (
        ("load of the column", own.load(span)),
        ("weight", own.wedge_weight),
        (
            "side shear and base cohesion",
            own.base_cohesion + own.side_resistance + own.side_gain * own.load(span),
        ),
        ("face force applied", solved.face_force),
    )
    _draw(figure, case, -1j * case.section.height, complex(own.wedge_length), span, forces, "Column")
    return figure
