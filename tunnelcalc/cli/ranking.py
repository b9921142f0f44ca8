"""The `sensitivity` command."""

from collections.abc import Sequence

from tunnelcalc.api.sensitivities import sensitivity_of
from tunnelcalc.batch.task import Task
from tunnelcalc.cli.calculate import Request, checked, write
from tunnelcalc.errors import CaseError
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.text.sensitivity import render_sensitivity
from tunnelcalc.studies.sensitivity_steps import EVERY


def _steps(options: Sequence[str]) -> dict[str, str]:
    parts = (option.rpartition("=") for option in options)
    return {key or EVERY: step for key, _, step in parts}


def show_sensitivity(task: Task, request: Request, steps: Sequence[str]) -> int:
    plan = request.plan()
    if plan.count > 1:
        raise CaseError("`sensitivity` is of one case. Name one file.")
    style = checked(task, plan, request)
    study = sensitivity_of(task, next(plan.runs()), _steps(steps), request.running)
    with pressure_unit.showing(request.pressure_unit):
        if style.is_for_people:
            request.deliver([render_sensitivity(study, style.is_markdown, style.verbose, style.colour)])
        else:
            write(task, plan, study.to_records(), style, request.output)
        if request.plot:
            from tunnelcalc.api.figures import plot

            plot(study, request.plot, pressure_unit=request.pressure_unit)
    return 0
