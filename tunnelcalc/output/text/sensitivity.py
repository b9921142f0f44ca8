"""A sensitivity study for a person to read: its inputs, ranked by their effect."""

from tunnelcalc.output.text import content, words
from tunnelcalc.output.text.layout import Layout
from tunnelcalc.solvers.registry import get_method
from tunnelcalc.studies.sensitivity import Effect, Point, Sensitivity

HEADERS = ("Input", "Value", "Step", "If lower", "If higher", "Range", "Remark")
NUMBERS = range(1, 6)  # the columns that hold them
MAX_ROWS = 14  # in the short form, and in the chart


def answer_text(study: Sensitivity, point: Point) -> str:
    return point.note or words.result_text(study.quantity.name, point.answer)


def input_text(effect: Effect, value: float) -> str:
    return " ".join(words.input_and_unit(effect.key, float(f"{value:.5g}"))).strip()


def is_too_low(study: Sensitivity, point: Point) -> bool:
    return study.required is not None and point.answer is not None and point.answer < study.required


def summary(study: Sensitivity) -> str:
    name, side = study.quantity.name, words.SIDES[get_method(study.method).side]
    what = "safety factor" if study.required else "total pressure that is needed at the axis"
    said = f"By `{study.method}` ({side.removeprefix('proven ')}), the {what} is "
    said += words.with_unit(name, study.base.answer)
    said += f"; {study.required:g} is required." if study.required else "."
    if leading := [effect.label for effect in study.effects[:3] if effect.size]:
        said += f" These inputs matter most: {'; '.join(leading)}."
    return said


def rows(study: Sensitivity) -> list[tuple[str, ...]]:
    def row(effect: Effect) -> tuple[str, ...]:
        ends = (effect.down, effect.up)
        has_range = all(point.answer is not None for point in ends)
        drops = not is_too_low(study, study.base) and any(is_too_low(study, point) for point in ends)
        return (
            words.short(effect.label, 36),
            input_text(effect, effect.value),
            effect.step,
            *(answer_text(study, point) for point in ends),
            words.result_text(study.quantity.name, effect.size if has_range else None),
            "too low" if drops else "",
        )

    return list(map(row, study.effects))


def render_sensitivity(
    study: Sensitivity, is_markdown: bool = False, verbose: bool = False, colour: bool = False
) -> str:
    layout, is_whole, table = Layout(is_markdown, colour), verbose or is_markdown, rows(study)
    is_short = len(table) + 2 * len(study.warnings) <= MAX_ROWS + 4
    shown = [notice for notice in study.warnings if is_whole or notice.severity != "note" or is_short]
    blocks = [
        layout.title(f"{study.case.name}: sensitivity{content.design_values(study.case)}"),
        layout.paragraph(f"{summary(study)} Each input moves by its step, and the others stay."),
        layout.table(table if is_whole else table[:MAX_ROWS], HEADERS, NUMBERS) if table else "",
        layout.with_failures(layout.bullets([words.SEVERITIES[n.severity] + n.message for n in shown])),
    ]
    hidden = {"lesser input": len(table) - MAX_ROWS, "note": len(study.warnings) - len(shown)}
    if not is_whole and (more := [words.counted(count, what) for what, count in hidden.items() if count > 0]):
        blocks.append(f"--verbose adds {words.listed(more)}.")
    return "\n\n".join(filter(None, blocks)) + "\n"
