"""Which inputs matter most."""

from collections.abc import Mapping
from typing import Unpack

from tunnelcalc.api.keywords import CaseOrPath, MeshOptions, make_task
from tunnelcalc.api.sweeps import plan_of
from tunnelcalc.batch.running import Running, flat
from tunnelcalc.batch.task import Run, Task, answer, origin_of
from tunnelcalc.batch.workers import run_all
from tunnelcalc.case.classes import require_class
from tunnelcalc.errors import CaseError
from tunnelcalc.solvers.registry import get_method, in_dimension
from tunnelcalc.studies.sensitivity import Sensitivity as Sensitivity
from tunnelcalc.studies.sensitivity import is_used, quantity_of, ranked, usual_method
from tunnelcalc.studies.sensitivity_steps import EVERY, moves_of


def sensitivity_of(task: Task, run: Run, steps: Mapping[str, str], running: Running) -> Sensitivity:
    """Each moved case is a run of its own, so it has the numbers that `--set` gives."""
    case, draft = run.case(), run.changed
    require_class(case)
    moves = moves_of(draft, case, steps)
    method = in_dimension(task.goal.method or usual_method(case), task.options.dimension)
    if task.options != Task(method).options and not get_method(method).is_bracket:
        raise CaseError(f"`{method}` has no mesh, so it takes no option of `bounds`. Add --method bounds.")
    own = Task(method, task.options)
    base = answer(running.alone(own, is_watched=False), case, origin_of(run, draft), run.notices)[method]
    quantity_of(base)  # refuses before the other runs
    used = [move for move in moves if is_used(move.key, method)]
    if not used:
        raise CaseError("no input is left to move. Give a --step above 0.")
    runs = (Run(draft, run.file, changes) for move in used for changes in (move.down, move.up))
    solved = run_all(own, runs, 2 * len(used), running.jobs, running.progress.tell)
    records = flat(running.progress.over(solved, 0, 2 * len(used)))
    return ranked(case, base, used, records, [move.key for move in moves if move not in used])


def sensitivity(
    case: CaseOrPath,
    *,
    method: str | None = None,
    steps: Mapping[str, float | str] | str | None = None,
    jobs: int | None = None,
    **options: Unpack[MeshOptions],
) -> Sensitivity:
    """Move each strength, weight, water level, load and support input down and up, and rank the effects.

    The answer is the safety factor. For a case with no support, it is the total pressure.

    Args:
        case: A `Case`, or the path of a case file.
        method: The method that solves each case. The default is the quick one that leaves out least.
        steps: Steps by key, in place of the usual ones: `{"friction_angle": 3, "cohesion": "30%"}`. A step
            of 0 leaves an input out. A share alone, such as "10%", is for all inputs except water levels.
        jobs: How many processes to use. The default is all cores, when that is worth it.
        **options: Those of `bounds`.

    Raises:
        CaseError: The case, a step or an option is wrong, or the method has no answer for the case.
        SolverError: The solver gave no answer for the case as it is given.
    """
    task, plan = (
        make_task("sensitivity", {"method": method, **options}),
        plan_of(case, None, None, None, None),
    )
    if plan.count > 1:
        raise CaseError("`sensitivity` is of one case. Name one file.")
    asked = steps if isinstance(steps, Mapping) else {} if steps is None else {EVERY: steps}
    texts = {str(key): str(step) for key, step in asked.items()}
    return sensitivity_of(task, next(plan.runs()), texts, Running(jobs=jobs))
