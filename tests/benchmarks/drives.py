"""Whole drives, as processes on one core. `process` gives the seconds and the memory of a command line."""

from pathlib import Path

from tests.helpers import ROOT

EXAMPLES = ROOT / "cases/examples"


def _along(name):
    return f"{EXAMPLES / name}.yaml --table {EXAMPLES / name}.csv --jobs 1"


def rows(b, process):
    for what, options, limit in (("proving", "", 400), ("quick", "--quick", 60)):
        spent, memory = process(f"report {_along('estuary')} {options} -o estuary.pdf")
        yield f"A {what} PDF of 60 layered sections of a slurry drive, at two tides", spent / b, limit, "B"
        yield f"That {what} PDF, memory", memory, 1000, "MB"
    Path("long.csv").write_text("cover\n" + "".join(f"{10 + row / 1000}\n" for row in range(10_000)))
    line = (
        f"{EXAMPLES}/slurry-shield.yaml --set settlement.volume_loss=1 --table long.csv --jobs 1 -o out.csv"
    )
    settlement, wedge = (process(f"{command} {line}")[0] for command in ("settlement", "wedge"))
    yield "`settlement` on 10,000 rows, against `wedge`", settlement / wedge, 1.5, "x"
    line = f"wedge {EXAMPLES}/estuary.yaml --vary axis_level=-25:-20:0.01 --jobs 1 -o out.csv"
    two, one = (process(f"{line} {tide}")[0] for tide in ("--set low_water_level=-2", ""))
    yield "`wedge` on 500 sections at two tides, against one", two / one, 2.2, "x"


def class_rows(b, process):
    spent, memory = process(f"design {_along('road-portal')} -o classes.csv")
    yield "The support classes of the road portal's four sections", spent / b, 1500, "B"
    yield "Those classes, memory", memory, 1500, "MB"
