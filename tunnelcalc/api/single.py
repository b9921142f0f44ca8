"""One case: a method, the comparison of all methods, and the design."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from tunnelcalc.api.keywords import BLOCK, MESH, CaseOrPath, FilePath, MeshOptions, make_task, refuse_unknown
from tunnelcalc.batch.running import Running
from tunnelcalc.batch.task import Task, answer
from tunnelcalc.case.model import Case
from tunnelcalc.case.validation import plain, validated
from tunnelcalc.errors import CaseError
from tunnelcalc.ground.checks import Check
from tunnelcalc.notices import Notice
from tunnelcalc.reading.reader import load_case
from tunnelcalc.results import notebook
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.record import Origin, Record
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import get_method, in_dimension


@dataclass(frozen=True)
class Comparison:
    """What `compare` finds for one case: the verdict, its checks, and each method's result."""

    conclusion: Result
    """The result of `compare` itself. It holds `proven_pressure`, `highest_pressure` and the like."""
    results: Mapping[str, Result] = field(repr=False)
    """Each method's result, by the name of its command. The 3D bounds are `bounds-3d`."""

    @property
    def verdict(self) -> str:
        """`adequate`, `inadequate` or `not_proven`."""
        return self.conclusion.get(Q.verdict) or "not_proven"

    @property
    def message(self) -> str:
        """The verdict and its reason, in sentences."""
        return self.conclusion.message or ""

    @property
    def checks(self) -> tuple[Check, ...]:
        """The checks on which the verdict rests."""
        return self.conclusion.checks

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The warnings on the verdict. Each method's result has its own."""
        return self.conclusion.warnings

    def to_record(self) -> Record:
        """The JSON record of the verdict, which is the last that the command writes."""
        return self.conclusion.to_record()

    def to_records(self) -> list[Record]:
        """All the JSON records: one for each method, and then the verdict."""
        return [result.to_record() for result in (*self.results.values(), self.conclusion)]

    def __repr__(self) -> str:
        return f"<Comparison: {self.message}>"

    def __str__(self) -> str:
        return _text(*self.results.values(), self.conclusion)

    def _repr_html_(self) -> str:
        shown = (Q.total_pressure, Q.safety_factor)
        rows = (
            (
                name,
                result.status.replace("_", " "),
                *(notebook.cell(quantity.name, result.get(quantity)) for quantity in shown),
                "yes" if result.is_proof else "no",
                ", ".join(result.omits),
            )
            for name, result in self.results.items()
        )
        headers = ("Method", "Status", "Total pressure [kPa]", "Safety factor", "Is a proof", "Leaves out")
        proofs = (result for result in self.results.values() if result.is_proof)
        cautions = [n for result in proofs for n in result.warnings if n.severity == "caution"]
        return (
            notebook.paragraph(self.message)
            + notebook.checks_table(self.conclusion)
            + notebook.table(headers, rows)
            + notebook.warnings_list(
                dict.fromkeys((n.severity, n.message) for n in (*self.warnings, *cautions))
            )
        )


def checked_case(case: CaseOrPath) -> Case:
    return load_case(case) if isinstance(case, str | os.PathLike) else validated(case, may_choose_class=True)


def _text(*results: Result) -> str:
    """What the terminal prints of the last."""
    from tunnelcalc.output.text.single import render

    origin = results[-1]._origin
    if origin is None or origin.case is None:
        return repr(results[-1])
    return render(origin.case, {result.method: result for result in results}, more="Not shown:").rstrip()


def _answer(task: Task, case: Case, jobs: int | None = None) -> dict[str, Result]:
    results = answer(Running(jobs=jobs).alone(task), case, Origin(case.name, case.file))
    return {name: replace(result, _text=_text) for name, result in results.items()}


def solve(method: str, case: CaseOrPath, *, jobs: int | None = None, **options: Any) -> Result:
    """Run one method on a case.

    A heading that cannot stand, or that the method does not cover, is a result with that status.

    Args:
        method: The name of its command, such as "wedge" or "bounds".
        case: A `Case`, or the path of a case file.
        jobs: How many cores `bounds` may use. The default is all.
        **options: The command's options: `dimension`, `gap`, `max_elements` and `time_limit` for `bounds`;
            `algorithm`, `points` and `step` for `citygate`.

    Raises:
        CaseError: The case or an option is wrong.
        SolverError: The solver gave no answer.
    """
    refuse_unknown(options, (*BLOCK, *MESH), method)
    chosen, case = Options(**{name: plain(value) for name, value in options.items()}), checked_case(case)
    name = in_dimension(str(method).replace("_", "-"), chosen.dimension)
    own = get_method(name).dimension_for(case)
    if chosen.dimension and own != f"{chosen.dimension}D":
        raise CaseError(
            f"`{name}` is {own} here, and has no dimension {chosen.dimension}. Leave the option out."
        )
    return _answer(Task(name, chosen), case, jobs)[name]


def compare(
    case: CaseOrPath,
    *,
    quick: bool = False,
    verdict_only: bool = False,
    jobs: int | None = None,
    **options: Unpack[MeshOptions],
) -> Comparison:
    """Run every method on a case, and give the verdict on its support.

    Args:
        case: A `Case`, or the path of a case file.
        quick: Leave out `bounds`. Nothing is then proven to stand.
        verdict_only: Stop at the first proof or refutation of the required safety factor. The proven
            factor is then only "at least" that.
        jobs: How many cores to use. The default is all. The numbers do not depend on it.
        **options: Those of `bounds`.

    Raises:
        CaseError: The case or an option is wrong.
    """
    task = make_task("compare", {"quick": quick, "verdict_only": verdict_only, **options})
    results = _answer(task, checked_case(case), jobs)
    return Comparison(results.pop("compare"), results)


def design(
    case: CaseOrPath,
    safety_factor: float | None = None,
    *,
    method: str | None = None,
    umbrellas: FilePath | None = None,
    quick: bool = False,
    jobs: int | None = None,
    **options: Unpack[MeshOptions],
) -> Result:
    """Find the support that gives a safety factor: the pressure, round, umbrella, bolts and drains.

    For a case with support classes that names none, it finds the lightest class that is proven.

    Args:
        case: A `Case`, or the path of a case file.
        safety_factor: The target, on c and tan(phi). The default is the case's own, or else 1.5.
        method: The method that finds the choices. The default depends on the case.
        umbrellas: The path of a table of pipes to choose from.
        quick: Do not test the choices with `bounds`. None is then proven.
        jobs: How many cores to use. The default is all.
        **options: Those of `bounds`.

    Raises:
        CaseError: The case or an option is wrong.
        SolverError: A solver gave no answer.
    """
    goal = {"safety_factor": safety_factor, "method": method, "umbrellas": umbrellas}
    task = make_task("design", {**goal, "quick": quick, **options})
    return _answer(task, checked_case(case), jobs)["design"]


def settlement(case: CaseOrPath) -> Result:
    """Estimate the settlement of the surface, for a green field. It is no part of the verdict.

    Args:
        case: A `Case`, or the path of a case file. Drained ground needs `settlement.volume_loss`.

    Raises:
        CaseError: The case is wrong.
    """
    return _answer(Task("settlement"), checked_case(case))["settlement"]
