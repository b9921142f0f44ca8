"""The tornado chart of a sensitivity study."""

from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tunnelcalc.output import pressure_unit
from tunnelcalc.output.figures import page
from tunnelcalc.output.text import sensitivity as text
from tunnelcalc.output.text import words
from tunnelcalc.studies.sensitivity import Point, Sensitivity

ROW_HEIGHT, FOOT = 0.4, 1.0  # inches
LOOKS = (("Lower input", page.ORANGE, "//"), ("Higher input", page.SKY, ""))


def draw_tornado(name: str, study: Sensitivity) -> Figure:
    """Each input has two bars, since both ends can lie on one side of the case's own answer."""
    quantity, effects = study.quantity, study.effects[: text.MAX_ROWS]

    def place(point: Point) -> float:
        """A point with no number has no bar, only its words."""
        answer = study.base.answer if point.answer is None else point.answer
        return pressure_unit.shown_value(quantity.name, quantity.unit, answer or 0.0)

    base, size = place(study.base), ROW_HEIGHT * max(len(effects), 2)
    height = page.HEADING + size + FOOT
    with page.style():
        figure = page.new_page(name, "sensitivity", text.summary(study), height)
        axes = figure.add_axes((0.36, FOOT / height, 0.61, size / height))
        places = [base, *filter(None, [study.required])]
        for row, effect in enumerate(effects):
            for shift, point, (_, colour, hatch) in zip(
                (-0.2, 0.2), (effect.down, effect.up), LOOKS, strict=True
            ):
                places.append(at := place(point))
                axes.barh(row + shift, at - base, 0.4, base, color=colour, hatch=hatch, linewidth=0)
                side = -1 if at < base else 1
                axes.annotate(
                    ": ".join(filter(None, (text.input_text(effect, point.value), point.note))),
                    (at, row + shift),
                    (4 * side, 0),
                    textcoords="offset points",
                    ha="left" if side > 0 else "right",
                    va="center",
                    fontsize=8.5,
                    color=page.RED if point.note else "black",
                )
        lines = [axes.axvline(base, color="black", label=f"As given: {text.answer_text(study, study.base)}")]
        if study.required:
            label = f"Required: {study.required:g}"
            lines.append(
                axes.axvline(study.required, color=page.RED, linestyle="--", label=label, zorder=0.8)
            )
        margin = 0.3 * (max(places) - min(places) or abs(base) or 1.0)
        axes.set_yticks(range(len(effects)), [words.short(effect.label, 42) for effect in effects])
        axes.set(xlim=(min(places) - margin, max(places) + margin), ylim=(max(len(effects), 1) - 0.4, -0.6))
        axes.set_xlabel(page.axis_label(quantity.name, 70))
        axes.grid(axis="x", color="0.9")
        axes.set_axisbelow(True)
        keys = [
            Patch(facecolor=colour, hatch=hatch, linewidth=0, label=label) for label, colour, hatch in LOOKS
        ]
        figure.legend(handles=[*keys, *lines], loc="lower right", ncols=4)
    return figure
