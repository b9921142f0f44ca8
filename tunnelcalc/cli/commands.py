"""The commands and their help."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tunnelcalc import __version__
from tunnelcalc.cli import options, starting
from tunnelcalc.cli.group import CommandGroup
from tunnelcalc.solvers.registry import COMMAND_METHODS, METHODS

if TYPE_CHECKING:
    from tunnelcalc.batch.task import Task
    from tunnelcalc.cli.calculate import Request

EXAMPLES = {
    **{name: METHODS[name].example for name in COMMAND_METHODS},
    "compare": "case.yaml --quick",
    "design": "case.yaml --safety-factor 1.5 --set support.face_pressure=60",
    "settlement": "case.yaml --set settlement.volume_loss=1 --plot trough.png",
    "sensitivity": "case.yaml --step phi=3 --plot tornado.png",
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


def _parsed(command: str, given: dict[str, Any]) -> "tuple[Task, Request]":
    """What to solve, and what to read and write."""
    from tunnelcalc.api.keywords import keywords_of, make_task
    from tunnelcalc.cli.calculate import Request

    own = {name: given.pop(name, None) for name in keywords_of(command)}
    request = Request(**given, other_input=str(own.get("umbrellas") or ""))
    return make_task(command, own, request.encoding), request


def _calculating(name: str, summary: str, *decorators: options.Decorator) -> None:
    @_command(name, summary, *decorators)
    def command(**given: Any) -> int:
        from tunnelcalc.cli.calculate import calculate

        return calculate(*_parsed(name, given))


for _name in COMMAND_METHODS:
    _own = (options.GROUPS[group] for group in METHODS[_name].options)
    _calculating(_name, METHODS[_name].question, options.COMMON, *_own)
_calculating(
    "compare",
    "A verdict on the support, and every method side by side.",
    options.COMMON,
    options.QUICK,
    options.VERDICT_ONLY,
    options.BOUNDS,
)
_calculating(
    "design",
    "The support for a safety factor: the pressure, round, umbrella, bolts and drains, or the class.",
    click.option(
        "--safety-factor", type=float, help="On c and tan(phi).  [default: factors.safety_factor, or 1.5]"
    ),
    options.method("one that suits the case; the result names it"),
    click.option(
        "--umbrellas",
        type=options.FILE,
        metavar="FILE",
        help="A table of diameter, thickness, spacing and yield_strength to choose from.",
    ),
    options.COMMON,
    click.option("--quick", is_flag=True, help="Leave out `bounds`, so that no choice is proven."),
    options.BOUNDS,
)


_calculating("settlement", "An estimate of the surface's settlement, for a green field.", options.COMMON)


@_command(
    "sensitivity",
    "Which inputs matter most: the safety factor, or the pressure, as each moves down and up.",
    options.CASES,
    options.method("the quick method that leaves out least of the case"),
    click.option(
        "--step",
        "steps",
        multiple=True,
        metavar="[KEY=]STEP",
        help="Move this input by so much: phi=3, or cohesion=30%. 0 leaves it out. A share with no key is "
        "for all inputs except water levels.",
    ),
    options.OUTPUT,
    options.PRESSURE_UNIT,
    options.JOBS,
    options.BOUNDS,
)
def sensitivity(steps: tuple[str, ...], **given: Any) -> int:
    from tunnelcalc.cli.ranking import show_sensitivity

    return show_sensitivity(*_parsed("sensitivity", given), steps)


@_command(
    "report",
    "A calculation report to sign and to check, of a case or of a whole drive: HTML or PDF.",
    options.CASES,
    options.TABLE,
    click.option(
        "-o", "--output", type=options.FILE, required=True, metavar="FILE", help="Write to .html or .pdf."
    ),
    options.PRESSURE_UNIT,
    options.RUNNING,
    options.QUICK,
    options.VERDICT_ONLY,
    click.option("--sensitivity", is_flag=True, help="Add which inputs matter most, by a quick method."),
    options.BOUNDS,
)
def report(sensitivity: bool, **given: Any) -> int:
    from tunnelcalc.cli.calculate import write_report

    return write_report(*_parsed("compare", given), sensitivity)


@_command(
    "check",
    "Compare each case's results with its `expect` section.",
    click.argument("paths", nargs=-1, required=True, metavar="CASE_OR_FOLDER..."),
    click.option("--junit", type=options.FILE, metavar="FILE", help="Also write the verdicts as JUnit XML."),
    click.option("--slow", is_flag=True, help="Include `bounds`."),
    click.option("-v", "--verbose", is_flag=True, help="List the values that pass too."),
    options.SET,
    options.ENCODING,
    options.TABLE,
    options.JOBS,
)
def check(junit: Path | None, slow: bool, **given: Any) -> int:
    from tunnelcalc.cli.calculate import Request
    from tunnelcalc.cli.checking import check_paths

    return check_paths(Request(**given), junit, slow)


_command("new", starting.SUMMARY, starting.OPTIONS)(starting.new)
main.order = EXAMPLES
