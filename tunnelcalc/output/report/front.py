"""The first page, for the person who signs: the project, the verdict, the checks, and the ground."""

import math
from collections.abc import Iterator, Mapping, Sequence

from tunnelcalc.case.model import Case, Project, Soil
from tunnelcalc.ground.checks import Outcome
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import (
    NO_FACTORS,
    PartialFactors,
    design_strength,
    partial_factors,
    rock_mass,
    rock_words,
)
from tunnelcalc.notices import Notice
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.ground import draw_ground
from tunnelcalc.output.layers import ShownLayer, load_words, shown_layers, waters
from tunnelcalc.output.report import document as doc
from tunnelcalc.output.report.document import Block, Span
from tunnelcalc.output.report.parts import equation, for_client, message, picture
from tunnelcalc.output.text import check_rows, content
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.studies.verdict import OPENINGS

VERDICT_TONES: dict[object, doc.Tone] = {"adequate": "pass", "inadequate": "fail", "not_proven": "caution"}
CHECK_TONES: dict[Outcome, doc.Tone] = {"passes": "plain", "fails": "fail", "not_proven": "caution"}
# One set pressure is the demand of one check and the limit of another, so its last digit can differ.
ROUNDING = doc.Paragraph(doc.plain("A demand is rounded up, and a limit down."), "quiet")


def project_table(project: Project) -> Block:
    """What the case leaves out stays blank, to be filled in by hand."""

    def field(label: str, value: str = "") -> list[Span]:
        return [Span(f"{label}\n", "label"), *doc.bold(value or "\u00a0")]

    rows = (
        doc.row(
            field("Project", project.title),
            field("Number", project.number),
            field("Revision", project.revision),
        ),
        doc.row(field("Prepared by", project.prepared_by), field("Signature"), field("Date")),
        doc.row(field("Checked by", project.checked_by), field("Signature"), field("Date")),
    )
    return doc.table("project", (), rows, (5, 3, 2))


def verdict_box(sentence: str, verdict: object) -> Block:
    opening = OPENINGS.get(str(verdict), "")
    text = [*doc.bold(opening), *message(sentence.removeprefix(opening))]
    return doc.Paragraph(text, VERDICT_TONES.get(verdict, "fail"), is_boxed=True)


def conclusion(result: Result) -> str:
    return for_client((result.message or "").removesuffix(result.advice).strip())


def checks_table(case: Case, result: Result) -> Block:
    rows = [
        doc.row(doc.code(check.name), *check_rows.check_cells(check)[1:], tone=CHECK_TONES[check.outcome])
        for check in check_rows.shown_checks(case, result.checks)
    ]
    return doc.table(
        "checks", check_rows.CHECKS, rows, (3.1, 1.7, 2.4, 1.3, 2, 2, 7.3), check_rows.CHECK_NUMBERS
    )


def notice_list(title: str, notices: Sequence[Notice], tone: doc.Tone, level: int) -> Iterator[Block]:
    if notices:
        yield doc.heading(level, title)
        yield doc.Bullets([message(for_client(notice.message)) for notice in notices], tone)


def _value(symbol: str, text: str) -> list[Span]:
    return [*equation(symbol), Span(f" = {text}")]


def _strength(case: Case, soil: Soil, factors: PartialFactors) -> list[Span]:
    cut_off_factor = factors.cohesion
    if rock := rock_mass(case, soil, NO_FACTORS):
        found = [Span(f"{rock_words(soil)}"), Span("\n"), *_value("m_b", f"{rock.mb:.3g}, ")]
        found += [*_value("s", f"{rock.s:.3g}, "), *_value("a", f"{rock.a:.3f}")]
        if (factors.cohesion, factors.friction) != (1, 1):
            found = [Span(f"Each tangent's c / {factors.cohesion:g} and tan φ / {factors.friction:g}")]
    else:
        cohesion, friction, gradient = design_strength(soil, factors)
        found = [*_value("c'", f"{cohesion:.4g} kPa, "), *_value("φ'", f"{math.degrees(friction):.4g}°")]
        if not friction:
            found = _value("s_u", f"{cohesion:.4g} kPa" + (f" + {gradient:.4g} kPa/m" if gradient else ""))
            cut_off_factor = factors.undrained
    if soil.tensile_strength is not None:
        found.append(Span(f"\ntension cut-off {soil.tensile_strength / cut_off_factor:.4g} kPa"))
    return found


def _supports(case: Case) -> Iterator[str]:
    if case.support_class:
        yield f"The support class is {case.support_class}."
    if pipes := case.umbrella:
        size = "of given capacities"
        if pipes.diameter and pipes.spacing:
            wall = f" x {pipes.thickness:g}" if pipes.thickness else ""
            size = f"of {pipes.diameter:g}{wall} mm at {pipes.spacing:g} m"
        yield f"Pipes {size} reach {pipe_layout(case, pipes).overlap:.2f} m ahead of the face."
    if (given := case.face_bolts) and (bolts := Profile(case).bolts):
        count = f"{given.number:g} face bolts" if given.number else f"{bolts.density:g} face bolts per m²"
        yield f"{count} of {given.capacity:g} kN reach {bolts.length:g} m ahead of the face."
    if (drains := case.drains) and drains.count:
        size = f"{drains.count:g} drains of {drains.diameter:g} mm"
        yield f"{size} reach {drains.length:g} m ahead of the face."


def _weights(soil: Soil, shared: Soil) -> str:
    found = [f"{soil.unit_weight:g}"]
    for word, name in (
        ("wet", "saturated_unit_weight"),
        ("least", "min_unit_weight"),
        ("least wet", "min_saturated_unit_weight"),
    ):
        if (weight := getattr(soil, name) or getattr(shared, name)) not in (None, soil.unit_weight):
            found.append(f"{word} {weight:g}")
    return "; ".join(found)


def _extent(layer: ShownLayer, surface: float | None) -> str:
    top, base = (depth if surface is None else surface - depth for depth in (layer.top, layer.base))
    text = f"{top:.2f} to {base:.2f}" if math.isfinite(base) else f"below {top:.2f}"
    return text.replace("-", "−")


def soil_blocks(case: Case) -> Iterator[Block]:
    ground, factors = case.ground, partial_factors(case)
    headers = ["Layer", "Depth [m]" if ground.surface_level is None else "Level [m]", "Unit weight [kN/m³]"]
    headers += ["Characteristic strength", "Design strength"]
    rows = [
        doc.row(
            layer.name,
            _extent(layer, ground.surface_level),
            _weights(layer.soil, ground),
            _strength(case, layer.soil, NO_FACTORS),
            _strength(case, layer.soil, factors),
        )
        for layer in shown_layers(case)
    ]
    yield doc.table("soils", headers, rows, (2.9, 3, 3.9, 5.4, 5.4))
    facts = [
        f"{name}: {abs(depth):.2f} m {'over' if depth < 0 else 'under'} the surface."
        for name, depth, _ in waters(case)
    ] or ["The ground is dry."]
    if ground.surcharge:
        design = f", with a design value of {ground.surcharge * factors.surcharge:g} kPa"
        facts.append(f"The surcharge is {ground.surcharge:g} kPa{'' if factors == NO_FACTORS else design}.")
    facts += (f"{load_words(number, load)}." for number, load in enumerate(ground.loads, start=1))
    facts += _supports(case)
    if factors == NO_FACTORS:
        facts.append("The case gives no partial factors.")
    yield doc.Paragraph(doc.plain(" ".join(facts)), "quiet")


def front_blocks(
    case: Case, results: Mapping[str, Result], notices: Sequence[Notice], level: int, more: Sequence[Block]
) -> Iterator[Block]:
    """`notices` are the failures and the cautions, and the notes that belong to no method.

    `more` are the answers to any further questions.
    """
    own = results["compare"]
    yield verdict_box(conclusion(own), own.get(Q.verdict))
    if own.checks:
        yield doc.heading(level, f"Checks{content.design_values(case)}")
        yield checks_table(case, own)
        yield ROUNDING
    failures = [n for n in notices if n.severity == "fail" and n.message not in (own.message or "")]
    yield from notice_list("Failures", failures, "fail", level)
    yield from more
    yield doc.heading(level, "Ground and support")
    with page.style():
        figure = draw_ground(case)
    yield picture(figure, "", has_heading_room=False)
    yield from soil_blocks(case)
    for notice in notices:
        if notice.severity == "note":
            yield doc.Paragraph(message(for_client(notice.message)), "quiet")
    yield from notice_list("Cautions", [n for n in notices if n.severity == "caution"], "plain", level)
