"""Which figure a result gets."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.task import Task
from tunnelcalc.case.model import Case
from tunnelcalc.destination import replacing
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.request import KINDS
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.record import Record
from tunnelcalc.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _of_method(name: str, case: Case, result: Result) -> "Figure":
    """By the type of what the method solved. The finite elements are slow to import, so they come last."""
    from tunnelcalc.ground.settlement import Trough
    from tunnelcalc.ground.wedges import Part
    from tunnelcalc.output.figures import blocks, charts, trough, wedges
    from tunnelcalc.searches.blocks import Failure
    from tunnelcalc.solvers.span_lem import SolvedRound

    match solved := result._drawing:
        case None if result.get(Q.clay_cover) is not None:
            return charts.draw_clay(name, case, result)
        case None:
            return blocks.draw_section(name, case, result)
        case Trough():
            return trough.draw_trough(name, case, result, solved)
        case Failure():
            return blocks.draw_blocks(name, case, result, solved)
        case Part():
            return wedges.draw_wedge(name, case, result, solved)
        case SolvedRound():
            return wedges.draw_round(name, case, result, solved)

    from tunnelcalc.output.figures.horn import draw_horn
    from tunnelcalc.solvers.citygate import SolvedBlock

    if isinstance(solved, SolvedBlock):
        return draw_horn(name, case, result, solved)

    from tunnelcalc.output.figures.fields import draw_fields
    from tunnelcalc.searches.plane import Narrowed

    if isinstance(solved, Narrowed):
        return draw_fields(name, case, result, solved)

    from tunnelcalc.output.figures.solid import draw_solid
    from tunnelcalc.solvers.bounds_3d import SolvedSolid

    if isinstance(solved, SolvedSolid):
        return draw_solid(name, case, result, solved)
    return blocks.draw_section(name, case, result)


def draw_case(name: str, case: Case, results: Mapping[str, Result]) -> "Figure":
    """The figure of the last result. With no `name`, it has no heading."""
    from tunnelcalc.output.figures import charts

    command, result = list(results.items())[-1]
    with page.style():
        if command == "compare":
            return charts.draw_comparison(name, case, results)
        if command == "design":
            return charts.draw_design(name, case, result)
        return _of_method(name, case, result)


def draw_runs(task: Task, plan: Plan, records: Sequence[Record], results: Sequence[str] = ()) -> "Figure":
    """`results` are drawn in place of the usual ones."""
    from tunnelcalc.output.drive import Drive, is_along_table, is_drive
    from tunnelcalc.output.figures.drive import draw_drive
    from tunnelcalc.output.figures.sweeps import draw_sweep

    with page.style():
        if is_drive(task, plan) or (task.command == "settlement" and is_along_table(plan)):
            drive = Drive(task, plan)
            return draw_drive(drive.name, drive, list(drive.stations(records)), results)
        return draw_sweep(task, plan, records, results)


def save(figure: "Figure", path: Path) -> None:
    content = page.to_bytes(figure, KINDS[path.suffix.lower()])
    with replacing(path) as file:
        file.write(content)
