"""The commands and their help."""

from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from tunnelcalc import __version__
from tunnelcalc.cli import options, starting
from tunnelcalc.cli.group import CommandGroup
from tunnelcalc.errors import CaseError
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import COMMAND_METHODS, METHODS, PRESSURE_METHODS, in_dimension

EXAMPLES = {
    **{name: METHODS[name].example for name in COMMAND_METHODS},
    "compare": "case.yaml --quick",
    "design": "case.yaml --safety-factor 1.5 --set support.face_pressure=60",
    "report": "case.yaml -o report.html",
    "check": "cases/ --junit results.xml",
    "new": "case.yaml",
}


@click.group(
    cls=CommandGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="\b\nStart with:\n  tunnelcalc new case.yaml\n  tunnelcalc freespan case.yaml\n\n"
    "Exit status: 0 done, 1 a check failed, 2 bad input, 3 no answer (a solver or the program failed).",
)
@click.version_option(__version__, prog_name="tunnelcalc", message="%(prog)s %(version)s")
def main() -> None:
    """Tunnel face stability: the support pressure, the round length and the pipe umbrella of a heading."""


def _command(name: str, summary: str, *decorators: options.Decorator) -> options.Decorator:
    epilog = f"\b\nExample:\n  tunnelcalc {name} {EXAMPLES[name]}"
    return options.apply(main.command(name, help=summary, short_help=summary, epilog=epilog), *decorators)


def _solver_options(given: dict[str, Any], quick: bool = False) -> Options:
    """Takes the solvers' options out of a command's arguments."""
    taken = {
        field.name: value
        for field in fields(Options)
        if field.name != "jobs" and (value := given.pop(field.name, None)) is not None
    }
    if taken.get("algorithm") == "exact" and {"points", "step"} & taken.keys():
        raise CaseError("--points and --step are for the discrete algorithm. Add --algorithm discrete.")
    if quick and taken.get("dimension") == 3:
        raise CaseError("--quick leaves out `bounds`, so it has no --dimension 3. Give only one of them.")
    return Options(**taken)


def _add_method(name: str) -> None:
    own = [options.GROUPS[group] for group in METHODS[name].options]

    @_command(name, METHODS[name].question, options.COMMON, *own)
    def command(**given: Any) -> int:
        from tunnelcalc.batch.task import Task
        from tunnelcalc.cli.calculate import Request, calculate

        chosen = _solver_options(given)
        return calculate(Task(in_dimension(name, chosen.dimension), chosen), Request(**given))


for _name in COMMAND_METHODS:
    _add_method(_name)


@_command(
    "compare",
    "A verdict on the support, and every method side by side.",
    options.COMMON,
    options.QUICK,
    options.BOUNDS,
)
def compare(quick: bool, **given: Any) -> int:
    from tunnelcalc.batch.task import Task
    from tunnelcalc.cli.calculate import Request, calculate

    return calculate(Task("compare", _solver_options(given, quick), quick=quick), Request(**given))


@_command(
    "design",
    "The pressure, the longest round, the lightest umbrella and the fewest bolts for a safety factor.",
    click.option(
        "--safety-factor", type=float, help="On c and tan(phi).  [default: factors.safety_factor, or 1.5]"
    ),
    click.option(
        "--method",
        type=click.Choice(PRESSURE_METHODS, case_sensitive=False),
        help="[default: freespan, or umbrella if the case has one; citygate or bounds for seepage or bolts]",
    ),
    click.option(
        "--umbrellas",
        type=options.FILE,
        metavar="FILE",
        help="A table of diameter, thickness, spacing and yield_strength to choose from.",
    ),
    options.COMMON,
    click.option("--quick", is_flag=True, help="Do not test the choices with `bounds`."),
    options.BOUNDS,
)
def design(
    safety_factor: float | None, method: str | None, umbrellas: Path | None, quick: bool, **given: Any
) -> int:
    from tunnelcalc.batch.task import Task
    from tunnelcalc.cli.calculate import Request, calculate
    from tunnelcalc.studies.choices import Goal
    from tunnelcalc.studies.umbrellas import STANDARD, read_umbrellas

    goal = Goal(
        safety_factor, method, read_umbrellas(umbrellas, given["encoding"]) if umbrellas else STANDARD
    )
    task = Task("design", _solver_options(given, quick), goal, quick)
    return calculate(task, Request(**given, other_input=str(umbrellas or "")))


@_command(
    "report",
    "A calculation report to sign and to check, of a case or of a whole drive: HTML or PDF.",
    options.CASES,
    options.TABLE,
    click.option(
        "-o", "--output", type=options.FILE, required=True, metavar="FILE", help="Write to .html or .pdf."
    ),
    options.PRESSURE_UNIT,
    options.JOBS,
    options.QUICK,
    options.BOUNDS,
)
def report(quick: bool, **given: Any) -> int:
    from tunnelcalc.batch.task import Task
    from tunnelcalc.cli.reporting import ReportRequest, write_report

    return write_report(Task("compare", _solver_options(given, quick), quick=quick), ReportRequest(**given))


@_command(
    "check",
    "Compare each case's results with its `expect` section.",
    click.argument("paths", nargs=-1, required=True, metavar="CASE_OR_FOLDER..."),
    click.option("--junit", type=options.FILE, metavar="FILE", help="Also write the verdicts as JUnit XML."),
    click.option("--slow", is_flag=True, help="Include `bounds`."),
    click.option("-v", "--verbose", is_flag=True, help="List the values that pass too."),
    options.ENCODING,
)
def check(paths: tuple[str, ...], junit: Path | None, slow: bool, verbose: bool, encoding: str | None) -> int:
    from tunnelcalc.cli.checking import check_paths

    return check_paths(paths, junit, slow, verbose, encoding)


_command("new", starting.SUMMARY, starting.OPTIONS)(starting.new)
main.order = EXAMPLES
