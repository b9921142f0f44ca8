"""The options that commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from tunnelcalc.searches.options import USUAL_ELEMENTS, USUAL_GAP, Options
from tunnelcalc.solvers.registry import PRESSURE_METHODS, OptionGroup

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
FILE = click.Path(path_type=Path, readable=False)
_DEFAULTS = Options()


def apply(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def method(default: str) -> Decorator:
    choices = click.Choice(PRESSURE_METHODS, case_sensitive=False)
    return click.option("--method", type=choices, help=f"[default: {default}]")


ENCODING = click.option(
    "--encoding",
    metavar="NAME",
    help="Of cases and tables that are not Unicode, such as gbk or cp1251.  [default: detected]",
)
SET = click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a value. With no file, these options alone are the case.",
)
CASES = apply(click.argument("paths", nargs=-1, metavar="[CASE_OR_FOLDER]..."), SET, ENCODING)
TABLE = apply(
    click.option(
        "--table", metavar="FILE", help="CSV, TSV or xlsx: one run a row; columns override the case."
    ),
    click.option(
        "--sheet", metavar="NAME", help="The sheet of an xlsx table.  [default: the first with inputs]"
    ),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="HEADER=KEY",
        help="Read a table's column as this input. With no key, pass the column through.",
    ),
)
PRESSURE_UNIT = click.option(
    "--pressure-unit",
    type=click.Choice(["kPa", "bar"], case_sensitive=False),
    default="kPa",
    metavar="[kPa|bar]",
    help="In tables for people, figures and the report. JSON, CSV and xlsx keep kPa.  [default: kPa]",
)
JOBS = click.option(
    "--jobs",
    type=click.IntRange(1, 1024),
    metavar="N",
    help="Cores to use. The numbers do not depend on it.  [default: all, when worth it]",
)
RUNNING = apply(
    JOBS,
    click.option("--resume", is_flag=True, help="Finish a run with -o that was cut short."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster."),
)
OUTPUT = apply(
    click.option(
        "--format",
        "kind",
        type=click.Choice(["table", "markdown", "csv", "json"], case_sensitive=False),
        help="[default: table, or by the extension of -o]",
    ),
    click.option(
        "-o", "--output", type=FILE, metavar="FILE", help="Write to .csv, .json, .md, .txt or .xlsx."
    ),
    click.option("-v", "--verbose", is_flag=True, help="Also show the inputs, the notes and every result."),
    click.option("--plot", type=FILE, metavar="FILE", help="Draw a figure: .png, .svg or .pdf."),
)
COMMON = apply(
    CASES,
    click.option(
        "--vary",
        multiple=True,
        metavar="KEY=VALUES",
        help="A range, end included (0:3:0.5), a list (5,15,25), or steps from the case's value "
        "(-20%,0%,+20%). Several make a grid.",
    ),
    TABLE,
    OUTPUT,
    click.option(
        "--plot-result",
        "plot_results",
        multiple=True,
        metavar="NAME",
        help="Chart this result of a sweep or a table, in place of the usual ones. Repeat it for more.",
    ),
    PRESSURE_UNIT,
    RUNNING,
)
BOUNDS = apply(
    click.option(
        "--dimension",
        type=click.IntRange(2, 3),
        metavar="2|3",
        help="Of `bounds`: plane strain, or the real section.  [default: 2; a verdict goes on to 3]",
    ),
    click.option(
        "--gap",
        metavar="WIDTH",
        help="Of `bounds`: kPa, or a percentage, which never asks for under 0.5 kPa.  "
        f"[default: {USUAL_GAP[2]}; {USUAL_GAP[3]} in 3D]",
    ),
    click.option(
        "--max-elements",
        type=int,
        help=f"Most elements in a mesh.  [default: {USUAL_ELEMENTS[2]}; {USUAL_ELEMENTS[3]} in 3D]",
    ),
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Stop refining a bracket after this long."
    ),
)
CITYGATE = apply(
    click.option(
        "--algorithm",
        type=click.Choice(["exact", "discrete"], case_sensitive=False),
        default=_DEFAULTS.algorithm,
        show_default=True,
        help="The closed form, or the paper's point-by-point construction.",
    ),
    click.option(
        "--points", type=int, help=f"Of discrete: points around the face.  [default: {_DEFAULTS.points}]"
    ),
    click.option(
        "--step", type=float, metavar="DEG", help="Of discrete: the angle between planes.  [default: chosen]"
    ),
    click.option(
        "--export", type=FILE, metavar="FILE.stl", help="Write the failure block as a closed surface."
    ),
)
FIELD = click.option(
    "--export", type=FILE, metavar="FILE.vtu", help="With --dimension 3: write the fields for ParaView."
)
GROUPS = {OptionGroup.BLOCK: CITYGATE, OptionGroup.MESH: BOUNDS, OptionGroup.FIELD: FIELD}
QUICK = click.option("--quick", is_flag=True, help="Leave out `bounds`.")
VERDICT_ONLY = click.option(
    "--verdict-only",
    is_flag=True,
    help="Stop at the first proof or refutation of the required safety factor.",
)
