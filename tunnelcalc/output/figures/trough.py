"""The settlement trough, across the tunnel."""

import numpy as np
from matplotlib.figure import Figure

from tunnelcalc.case.model import Case, Settlement
from tunnelcalc.ground.settlement import Trough
from tunnelcalc.output.figures import page
from tunnelcalc.output.text import content, words
from tunnelcalc.results.result import Result

HEIGHT = 4.0  # inches
REACH = 3.2  # times the offset of the inflection; under 1% of the settlement is left there


def draw_trough(name: str, case: Case, result: Result, trough: Trough) -> Figure:
    settings, inflection = case.settlement or Settlement(), trough.inflection
    figure = page.new_page(name, "settlement", content.settlement_sentence(case, result), HEIGHT)
    axes, offsets = figure.add_axes((0.095, 0.14, 0.58, 0.62)), settings.offsets or ()
    reach = max(REACH * inflection, *(1.1 * abs(offset) for offset in offsets), case.section.width or 0.0)
    across = np.union1d(np.linspace(-reach, reach, 101), np.linspace(-REACH, REACH, 101) * inflection)
    label = f"Trough: {words.with_unit('max_settlement', trough.max_settlement)} over the axis"
    axes.plot(across, [trough.at(x) for x in across], color=page.BLUE, linewidth=2, label=label)
    label = f"Steepest, at {inflection:.1f} m"
    if trough.max_slope:
        label += f": 1 in {int(1 / trough.max_slope):,}"
    axes.plot([-inflection, inflection], [trough.at(inflection)] * 2, "ko", fillstyle="none", label=label)
    if offsets:
        axes.plot(offsets, [trough.at(x) for x in offsets], "ks", label="The offsets that were asked for")
    if settings.limit:
        axes.axhline(settings.limit, color=page.RED, linestyle="--", label=f"Limit: {settings.limit:g} mm")
    half = (case.section.width or 0.0) / 2
    axes.axvspan(-half, half, color="0.92", zorder=0, label="Width of the tunnel")
    axes.set(xlim=(-reach, reach), ylim=(1.12 * max(trough.max_settlement, settings.limit or 0.0, 0.1), 0))
    axes.set(xlabel="Across, from the axis [m]", ylabel="Settlement [mm]")
    axes.grid(color="0.9")
    page.side_legend(figure, axes.get_legend_handles_labels()[0], top=0.76)
    return figure
