"""The charts of one case: `clay`, `compare` and `design`."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError, SolverError
from tunnelcalc.ground.face_load import applied_pressure
from tunnelcalc.ground.strength import required_factor
from tunnelcalc.mechanics.undrained import plane_stability_number, round_stability_number
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.ground import draw_ground
from tunnelcalc.output.text import content, method_rows, words
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import down, up
from tunnelcalc.solvers.method import Side
from tunnelcalc.solvers.registry import PRESSURE_METHODS, PROOF_3D, get_method
from tunnelcalc.studies.choices import Trials
from tunnelcalc.studies.classes import ClassTrial
from tunnelcalc.studies.umbrellas import steel_mass

ROW_HEIGHT = 0.36  # inches, for each method of a comparison
LEAST_RANGE, LEAST_FACTOR_RANGE = 5.0, 0.2  # kPa, and of a factor; less would make much of nothing


def draw_clay(name: str, case: Case, result: Result) -> Figure:
    figure = page.new_page(name, result.method, page.answer(case, result), 4.5)
    ratio = (result.get(Q.clay_cover) or 0.0) / case.section.height
    axes, ratios = figure.add_axes((0.095, 0.12, 0.58, 0.65)), np.linspace(0, max(4.0, 1.3 * ratio), 200)
    axes.plot(ratios, [round_stability_number(r, 1) for r in ratios], color=page.BLUE, label="Nc of a circle")
    axes.plot(
        ratios,
        [plane_stability_number(r, 1) for r in ratios],
        "--",
        color=page.GREEN,
        label="Nc of a wide heading",
    )
    carried = result.get(Q.stability_number) or result.get(Q.plane_stability_number) or 0.0
    axes.plot(
        ratio,
        carried,
        "ko",
        fillstyle="none",
        markersize=9,
        label=f"This heading: Nc = {down(carried, 2)}",
    )
    if (load := result.get(Q.load_number)) is not None:
        support = "its support" if case.support.is_applied else "no support"
        label = f"With {support}: N = {up(load, 2)}"
        axes.plot(ratio, load, "s", color=page.RED, label=label)
    axes.set(xlabel="Cover of clay over height [-]", ylabel="Stability number N [-]", xlim=(0, ratios[-1]))
    axes.set_ylim(bottom=min(axes.get_ylim()[0], 0))
    axes.grid(color="0.9")
    page.side_legend(figure, axes.get_lines(), top=0.77)
    return figure


def _compared_methods(results: Mapping[str, Result]) -> list[str]:
    """Those that give a pressure and apply, or were skipped."""
    methods = [name for name in results if name in (*PRESSURE_METHODS, PROOF_3D)]
    return [
        name for name in methods if results[name].is_skipped or content.has_answer(results[name])
    ] or methods


def _reference(case: Case, in_factors: bool) -> tuple[float, str] | None:
    """What the methods' answers are held against, and its label."""
    if in_factors:
        return required_factor(case), f"Required: {required_factor(case):g}"
    with suppress(NotApplicableError):
        if (applied := applied_pressure(case)) is not None:
            unit = pressure_unit.chosen()
            return unit.of(applied), f"Set pressure: {unit.with_unit(applied, 'nearest')}"
    return None


def _ends(result: Result, in_factors: bool) -> list[float]:
    """Its answer as it is shown, and then the other end of a bracket."""
    if in_factors:
        ends = [result.get(Q.safety_factor), result.get(Q.kinematic_safety_factor)]
        return [end for end in ends if end is not None]
    ends = [result.get(Q.total_pressure), method_rows.fails_below(result)]
    return [] if ends[0] is None else [pressure_unit.chosen().of(end) for end in ends if end is not None]


def draw_comparison(name: str, case: Case, results: Mapping[str, Result]) -> Figure:
    methods, unit = _compared_methods(results), pressure_unit.chosen()
    in_factors = content.is_told_in_factors(case, results.values())
    height = page.HEADING + ROW_HEIGHT * len(methods) + 1.0
    figure = page.new_page(name, "compare", page.answer(case, results["compare"]), height)
    axes = figure.add_axes((0.33, 1.0 / height, 0.64, ROW_HEIGHT * len(methods) / height))
    shown, box = [], {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for row, result in enumerate(results[method] for method in methods):
        text = method_rows.factor_text(result) if in_factors else method_rows.pressure_text(result)
        if not (ends := _ends(result, in_factors)):
            if text == "-":
                is_rated = result.get(Q.safety_factor) is not None  # as when it stopped at the verdict
                text = (
                    f"Safety factor {method_rows.factor_text(result)}"
                    if is_rated
                    else words.status_text(result)
                )
            axes.text(
                0.01, row, text, transform=axes.get_yaxis_transform(), va="center", color="0.35", bbox=box
            )
            continue
        side = get_method(result.method).side
        marker = {Side.UNSAFE: "<" if in_factors else ">", Side.EITHER: "o", Side.BOTH: "s"}[side]
        axes.plot(ends[0], row, marker, color="black", clip_on=False, zorder=4)
        axes.annotate(text, (max(ends), row), (9, 0), textcoords="offset points", va="center", bbox=box)
        shown += ends
        if len(ends) > 1:
            colour, label = (page.SKY, "Proven bracket") if result.is_proof else ("0.8", "Bracket, no proof")
            axes.barh(row, ends[1] - ends[0], 0.6, ends[0], color=colour, label=label)
    if reference := _reference(case, in_factors):
        axes.axvline(reference[0], color=page.RED, linestyle="--", label=reference[1])
        shown.append(reference[0])
    axes.set_yticks(range(len(methods)), [f"{m} ({content.kind(case, results[m])})" for m in methods])
    least, most = min(shown, default=0.0), max(shown, default=0.0)
    spread = max(most - least, LEAST_FACTOR_RANGE if in_factors else unit.of(LEAST_RANGE))
    axes.set(
        xlabel="Safety factor [-]" if in_factors else f"Total pressure at the axis [{unit.name}]",
        xlim=(max(least - 0.16 * spread, -0.016 * spread), least + 1.3 * spread),
        ylim=(len(methods) - 0.5, -0.5),
    )
    axes.grid(axis="x", color="0.9")
    axes.set_axisbelow(True)
    if keys := dict(zip(*reversed(axes.get_legend_handles_labels()), strict=True)):
        figure.legend(keys.values(), keys, loc="lower center", bbox_to_anchor=(0.65, 0.0), ncols=3)
    return figure


class MarkedChoice(NamedTuple):
    place: float | None
    is_proven: bool | None
    proven_place: float | None = None


_CHOICES = {
    True: ("k*", "The choice, proven"),
    False: ("ks", "The choice, NOT proven"),
    None: ("kD", "The choice, not tested"),
}


def _curve(
    axes: Axes, points: Sequence[tuple[float, Result]], choice: MarkedChoice, trials: Trials, label: str
) -> None:
    places, unit = [place for place, _ in points], pressure_unit.chosen()
    totals = [found.get(Q.total_pressure) for _, found in points]
    values = np.array([math.nan if total is None else unit.of(total) for total in totals])
    # A trial of `bounds` stops as soon as it is decided, so its pressure is more than is needed.
    meaning = "Enough, by coarse trials" if trials.is_bracket else "Needed at the target factor"
    axes.plot(places, values, "o-", color=page.BLUE, markersize=3, label=meaning)
    if missing := [place for place, total in zip(places, totals, strict=True) if total is None]:
        look = {"transform": axes.get_xaxis_transform(), "label": "Unstable, or no answer"}
        axes.plot(missing, [0.96] * len(missing), "kx", **look)  # type: ignore[arg-type]
    if trials.applied is not None:
        applied = f"Set pressure: {unit.with_unit(trials.applied, 'nearest')}"
        axes.axhline(unit.of(trials.applied), color=page.RED, linestyle="--", label=applied)
    if choice.place in places:
        marker, meaning = _CHOICES[choice.is_proven]
        height = values[places.index(choice.place)]
        axes.plot(choice.place, height, marker, markersize=12, fillstyle="none", label=meaning)
    if choice.proven_place is not None and not choice.is_proven:
        axes.axvline(choice.proven_place, color=page.GREEN, linestyle=":", label="Proven up to here")
    axes.set(xlabel=label, ylabel=f"Total pressure at the axis [{unit.name}]")
    axes.margins(0.06, 0.12)
    if not any(places):
        axes.set_xlim(-0.06, 1.0)
    axes.grid(color="0.9")


def draw_design(name: str, case: Case, result: Result) -> Figure:
    if isinstance(trials := result._drawing, ClassTrial):
        return draw_ground(trials.case, name, "design", result.message or "")
    assert isinstance(trials, Trials)
    summary = f"For a safety factor of {trials.target:g}, by {trials.method}. {page.answer(case, result)}"
    figure = page.new_page(name, "design", summary, 5.2)
    if not get_method(trials.method).inputs.free_span.is_counted:
        unit = pressure_unit.chosen()
        axes = figure.add_axes((0.2, 0.3, 0.7, 0.3), xlabel=f"Total pressure at the axis [{unit.name}]")
        pressures = [unit.of(total or 0.0) for total in (result.get(Q.required_pressure), trials.applied)]
        axes.barh(["Required", "Set"], pressures, color=page.SKY)
        return figure
    longest, own = result.get(Q.longest_span), case.free_span.length
    # A bound takes seconds, so its chart shows only the trials that the search made.
    with suppress(SolverError):
        if not get_method(trials.method).is_slow:
            reach = 1.4 * max(longest or 0.0, own, 0.15 * trials.profile.height)
            trials.spans = {length: found for length, found in trials.spans.items() if length == longest}
            for step in range(15):
                trials.with_span(reach * step / 14)
            for pipes in (None, *trials.goal.umbrellas):
                trials.with_umbrella(pipes)
    left, right = (figure.add_axes((x, 0.21, 0.39, 0.54)) for x in (0.085, 0.585))
    span = MarkedChoice(longest, result.get(Q.longest_span_proven), result.get(Q.proven_span))
    _curve(left, sorted(trials.spans.items(), key=lambda pair: pair[0]), span, trials, "Round length [m]")
    masses = [(steel_mass(pipes) if pipes else 0.0, found) for pipes, found in trials.umbrellas.items()]
    steel = MarkedChoice(result.get(Q.steel_mass), result.get(Q.umbrella_proven))
    _curve(right, sorted(masses, key=lambda pair: pair[0]), steel, trials, "Steel mass [kg/m²]")
    right.set_title(f"With the case's span of {own:g} m")
    left.set_title(
        "With the case's umbrella"
        if trials.case.umbrella and get_method(trials.method).inputs.umbrella.is_counted
        else "With no umbrella"
    )
    keys = {
        label: handle
        for axes in (left, right)
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(keys.values(), keys, loc="lower center", ncols=3)
    return figure
