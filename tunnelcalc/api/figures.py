"""A result as a figure, or as a file for a 3D viewer."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from tunnelcalc import destination, extras
from tunnelcalc.api.keywords import FilePath, as_path
from tunnelcalc.api.single import Comparison
from tunnelcalc.api.sweeps import Runs
from tunnelcalc.batch.task import execute
from tunnelcalc.errors import CaseError
from tunnelcalc.output import pressure_unit as unit
from tunnelcalc.output.figures import request
from tunnelcalc.output.files.export import write_export
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.registry import METHODS, get_method
from tunnelcalc.studies.sensitivity import Sensitivity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@contextmanager
def in_unit(name: str) -> Iterator[None]:
    known = {each.lower(): each for each in unit.UNITS}
    if str(name).lower() not in known:
        raise CaseError(f"pressure_unit should be {' or '.join(unit.UNITS)}, not {name!r:.40}.")
    with unit.showing(known[name.lower()]):
        yield


def figure_of_case(results: Mapping[str, Result]) -> "Figure":
    """Of the last result, which is the command's own."""
    from tunnelcalc.output.figures.drawing import draw_case

    *_, own = results.values()
    case = own._origin and own._origin.case
    if not case or own.status in ("not_applicable", "error"):
        raise CaseError(f"this result has nothing to draw. {own.message or ''}".strip())
    return draw_case(case.name or "Case", case, results)


def _figure_of_runs(runs: Runs, names: Sequence[str]) -> "Figure":
    from tunnelcalc.output.figures.drawing import draw_runs

    task, plan = runs._task, runs._plan
    request.check_plot(Path("figure.png"), task, plan)
    if names:
        request.check_results(names, task, plan)
    if plan.count == 1:  # its figure is the mechanism, which a record does not hold
        return figure_of_case(execute(task, next(plan.runs())).results)
    return draw_runs(task, plan, runs.to_records(), names)


def _tornado(study: Sensitivity) -> "Figure":
    from tunnelcalc.output.figures.page import style
    from tunnelcalc.output.figures.tornado import draw_tornado

    with style():
        return draw_tornado(study.case.name or "Case", study)


def plot(
    result: Result | Comparison | Sensitivity | Runs,
    path: FilePath | None = None,
    *,
    results: Sequence[str] | str = (),
    pressure_unit: str = "kPa",
) -> "Figure":
    """Draw what a function of this package returned, as `--plot` does. It needs the extra `plot`.

    Args:
        result: A result, a comparison, a sensitivity study, or the runs of a sweep.
        path: A .png, .svg or .pdf file to write as well.
        results: For a sweep, the names of the results to chart in place of the usual ones.
        pressure_unit: "kPa" or "bar".

    Returns:
        A matplotlib `Figure`. It does not belong to pyplot, so it opens no window.

    Raises:
        CaseError: There is nothing to draw, or the file cannot be written.
    """
    extras.require("plot", "`plot`")
    from tunnelcalc.output.figures.drawing import save
    from tunnelcalc.output.figures.page import to_bytes

    file = None if path is None else as_path(path, "path")
    names = [results] if isinstance(results, str) else results
    if file:
        destination.kind_of(file, "plot", request.KINDS)
        destination.check_destinations([file], [])
    if names and not isinstance(result, Runs):
        raise CaseError("`results` chooses what the chart of a sweep shows. Leave it out for one case.")
    with in_unit(pressure_unit):
        if isinstance(result, Runs):
            figure = _figure_of_runs(result, names)
        elif isinstance(result, Sensitivity):
            figure = _tornado(result)
        elif isinstance(result, Comparison):
            figure = figure_of_case({**result.results, "compare": result.conclusion})
        elif isinstance(result, Result) and result.method != "compare":
            figure = figure_of_case({result.method: result})
        else:
            raise CaseError(f"{result!r:.40} cannot be drawn. Give a result, a comparison or a sweep.")
        if file:
            save(figure, file)
    # A notebook shows a figure that is not pyplot's only if the figure can draw itself.
    vars(figure)["_repr_png_"] = partial(to_bytes, figure, "png")
    return figure


def check_export(method: str, path: Path) -> None:
    """Raises CaseError unless the method writes such a file."""
    declared = get_method(method) if method in METHODS else None
    if declared is None or declared.export is None:
        raise CaseError("--export writes the 3D fields of `bounds`. Add --dimension 3, or use `citygate`.")
    destination.kind_of(path, "--export", {declared.export.suffix: declared.export.suffix})
    if declared.export.modules:
        extras.require("fe", "--export", declared.export.modules)


def export(result: Result, path: FilePath) -> None:
    """Write a result for a 3D viewer, as `--export` does.

    Args:
        result: Of `citygate`, or of `bounds` with `dimension=3`.
        path: A .stl file for the failure block, or a .vtu file for the fields.

    Raises:
        CaseError: The result has no such geometry, or the file cannot be written.
    """
    file = as_path(path, "path")
    check_export(result.method if isinstance(result, Result) else "", file)
    destination.check_destinations([file], [])
    write_export(result, file)
