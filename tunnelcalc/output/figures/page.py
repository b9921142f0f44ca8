"""The style of every figure, its heading and legend, and its bytes."""

import io
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from tunnelcalc.case.model import Case
from tunnelcalc.output.text import content, method_rows, words
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.registry import METHODS

# Okabe and Ito's colours, which the colour-blind can tell apart. Hatches and markers do the same in grey.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
    "#F0E442",
)
_COLOURS = (BLUE, RED, GREEN, "black", ORANGE, PURPLE, SKY)
_MARKERS, _DASHES = "osDv*P<>", ("-", "--", "-.", ":")
WIDTH, HEADING = 9.0, 1.0  # inches
KEPT_MARGIN = 0.2  # inches of the heading's room, that a figure with no heading keeps for its titles
# On A4 a figure is printed at 0.78 of its size, so this is 7.8 points there. Only a legend too long for
# its room is set smaller.
FONT_SIZE, LEGEND_SIZES = 10, (10, 9, 8)
CHARACTER_WIDTH, LINE_HEIGHT, KEY_WIDTH, ENTRY_GAP = 0.56, 1.2, 3.4, 0.45  # in font sizes
_WIDE_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "WenQuanYi Zen Hei")
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def style() -> Iterator[None]:
    """The same look whatever the user's own matplotlib settings; their text is never read as mathematics."""
    from matplotlib.font_manager import fontManager

    installed = {font.name for font in fontManager.ttflist}
    settings: Any = {
        "font.family": ["DejaVu Sans", *(name for name in _WIDE_FONTS if name in installed), "sans-serif"],
        "font.size": FONT_SIZE,
        "text.parse_math": False,
        "axes.titlesize": FONT_SIZE,
        "axes.formatter.useoffset": False,
        "hatch.linewidth": 0.4,
        "hatch.color": "0.45",
        "legend.frameon": False,
        "svg.hashsalt": "tunnelcalc",
        "svg.fonttype": "none",
    }
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(settings)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _sentence(line: content.ValueLine) -> str:
    return f"{line.label}: {f'{line.value} {line.unit}'.strip()}" + (
        f" ({line.remark})." if line.remark else "."
    )


def answer(case: Case, result: Result) -> str:
    """What a figure's heading says of its result."""
    if result.status in ("unstable", "undecided") or result.method == "compare":
        return content.headline(case, result) or ""
    lines = content.named_lines(result, case)
    if result.method not in METHODS:
        return " ".join(_sentence(line) for name, line in lines.items() if name in content.CHOICES)
    first = next(iter(lines), None)
    said = [
        _sentence(line)
        for name, line in lines.items()
        if name in (first, "safety_factor", "kinematic_safety_factor", "fails_at")
    ]
    if "static_pressure" in lines and result.get(Q.kinematic_pressure) is not None:
        said.append(
            f"The limit lies at {method_rows.pressure_text(result)} {words.unit_of('total_pressure')}, total."
        )
    if failed := [check.name for check in result.checks if check.outcome == "fails"]:
        said.insert(0, f"FAILS {', '.join(failed)}.")
    elif unsettled := [check.name for check in result.checks if not check.passed]:
        said.insert(0, f"NOT PROVEN: {', '.join(unsettled)}.")
    elif result.status == "no_collapse_found" and "safety_factor" not in lines:
        said.insert(0, "No collapse found.")
    return " ".join([*said, content.side_sentence(case, result)])


def line_look(index: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": _MARKERS[index % len(_MARKERS)],
    }


def axis_label(name: str, width: int) -> str:
    """Of a result, over many runs."""
    return textwrap.fill(f"{words.general_label(name)} [{words.unit_of(name) or '-'}]", width)


def new_page(name: str, method: str, summary: str, height: float = 6.0, layout: Any = None) -> Figure:
    """The top inch is the heading's. With no `name` there is none, as in a report, which has captions."""
    figure = Figure(figsize=(WIDTH, height), layout=layout)
    if name:
        heading = f"{words.short(name, 60)}: {method}"
        figure.text(0.02, 1 - 0.1 / height, heading, fontsize=12, weight="bold", va="top")
        text = textwrap.fill(words.one_line(summary).replace("`", ""), 118, max_lines=3)
        figure.text(0.02, 1 - 0.34 / height, text, fontsize=9.5, va="top")
    return figure


def side_legend(
    figure: Figure,
    handles: Sequence[Artist],
    left: float = 0.68,
    top: float = 0.84,
    bottom: float = 0.0,
    right: float = 1.0,
) -> None:
    """Names go here and not on the drawing, where they would collide on some case."""
    labelled = [handle for handle in handles if not str(handle.get_label()).startswith("_")]
    # A symbol, its number and its unit stay on one line.
    texts = [
        re.sub(r"(?<=\d) (?=kN|kPa|bar|m\b|m²|m³)|(?<=\b[γφcN=]) ", "\u00a0", str(h.get_label()))
        for h in labelled
    ]
    room = 72 * (top - bottom) * figure.get_figheight()
    for size in LEGEND_SIZES:
        characters = round((72 * WIDTH * (right - left) / size - KEY_WIDTH) / CHARACTER_WIDTH)
        labels = [textwrap.fill(text, characters) for text in texts]
        if size * (1 + sum(LINE_HEIGHT * (text.count("\n") + 1) + ENTRY_GAP for text in labels)) <= room:
            break
    figure.legend(
        labelled,
        labels,
        loc="upper left",
        bbox_to_anchor=(left, top),
        labelspacing=ENTRY_GAP,
        handlelength=1.6,
        handletextpad=0.6,
        borderaxespad=0.2,
        fontsize=size,
    )


def to_bytes(figure: Figure, kind: str, has_heading_room: bool = False) -> bytes:
    """`has_heading_room` cuts off the empty top of a figure with no heading. A long legend lengthens it."""
    buffer, top = io.BytesIO(), figure.get_figheight()
    with style():
        feet = [legend.get_window_extent().y0 / figure.dpi for legend in figure.legends]
        box = Bbox([[0, min([0, *feet])], [WIDTH, top - (HEADING - KEPT_MARGIN if has_heading_room else 0)]])
        is_whole = (box.y0, box.y1) == (0, top)
        figure.savefig(
            buffer, format=kind, dpi=130, metadata=_METADATA[kind], bbox_inches=None if is_whole else box
        )
    return buffer.getvalue()
