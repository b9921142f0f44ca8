from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.helpers import ROOT, records
from tunnelcalc.batch.plan import make_plan
from tunnelcalc.batch.task import Task, execute
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.drive import read_chainage
from tunnelcalc.output.figures.drawing import draw_runs

CASE, TABLE = (str(ROOT / f"cases/examples/epb-drive.{suffix}") for suffix in ("yaml", "csv"))
DRIVE = f"{CASE} --table {TABLE}"
# From the table: the water level less the crown's, and the set pressure less 15 kN/m3 over 3.3 m.
PORE = [67, 82, 98, 116, 129, 119]
SET = [100.5, 120.5, 140.5, 160.5, 180.5, 110.5]


def chart(case=CASE, table=TABLE, settings=(), results=(), command="wedge"):
    plan, task = make_plan([case], settings, table=table), Task(command, quick=True)
    found = [record for run in plan.runs() for record in execute(task, run).records]
    return draw_runs(task, plan, found, results), found


def lines(axes):
    return {line.get_label(): line for line in axes.lines}


def test_the_chart_has_the_long_section_and_the_pressures_at_the_crown():
    with pressure_unit.showing("bar"):
        figure, found = chart()
    section, panel, _ = figure.axes
    drawn = {label: 100 * line.get_ydata() for label, line in lines(panel).items()}
    assert panel.get_ylabel() == "Total pressure at the crown [bar]" and section.get_ylabel() == "Level [m]"
    assert drawn["Pore pressure"] == pytest.approx(PORE) and drawn["Set pressure"] == pytest.approx(SET)
    for label, name in (("Least pressure", "min_crown_pressure"), ("Blow-out limit", "max_crown_pressure")):
        assert drawn[label] == pytest.approx([record["results"][name] for record in found])
    assert list(lines(panel)["Section fails"].get_xdata()) == [2000, 2100, 2200, 2500]
    assert lines(section)["Water level"].get_ydata()[::2] == pytest.approx([3.5, 3.5, 3.4, 3.4, 3.2, 3.2])
    assert section.get_legend_handles_labels()[1] == ["Silt", "Sand", "Clay", "Tunnel", "Water level"]


def test_the_terminal_has_the_chart_s_columns_and_a_file_keeps_kpa(run):
    text = run(f"wedge {DRIVE} --pressure-unit bar --verbose").stdout
    table = [line.split()[6:] for line in text.splitlines() if line.startswith("2+")]  # after the inputs
    assert [float(row[1]) for row in table] == pytest.approx(np.divide(PORE, 100))
    assert [float(row[4]) for row in table] == pytest.approx(np.divide(SET, 100))
    assert "total, at the crown" in text and text.count("[bar]") == 10
    for kind in ("json", "csv"):
        line = f"wedge {CASE} --format {kind}"
        assert run(f"{line} --pressure-unit bar").stdout == run(line).stdout


def test_bar_moves_the_point_of_pressures_alone(run):
    text = " ".join(run(f"wedge {CASE} --pressure-unit BAR --verbose").stdout.split())
    assert (
        "face_pressure 1.9 bar" in text
        and "cohesion 6 kPa" in text
        and "taken off the total 1.250 bar" in text
    )


def test_an_open_drive_has_no_window_and_a_bad_row_is_marked(folder):
    (folder / "t.csv").write_text("Chainage,cover\n30,12\n10,x\n20,9\n")
    figure, found = chart("case.yaml", "t.csv", ["support.type=open"])
    drawn = lines(figure.axes[1])
    assert figure.axes[1].get_ylabel() == "Safety factor [-]"
    assert "Blow-out limit" not in drawn and found[0]["results"]["max_crown_pressure"] is None
    assert list(drawn["No answer"].get_xdata()) == [10]
    assert list(drawn["No proof: the least of the methods"].get_ydata()[1:]) == [
        found[i]["results"]["safety_factor"] for i in (2, 0)
    ]


@pytest.mark.slow
def test_a_comparison_draws_the_same_pressures_and_any_result_by_method(folder):
    (folder / "t.csv").write_text("".join(Path(TABLE).read_text().splitlines(keepends=True)[:3]))
    figure, found = chart(table="t.csv", command="compare")
    assert lines(figure.axes[1])["Set pressure"].get_ydata() == pytest.approx(SET[:2])
    plan, task = make_plan([CASE], table="t.csv"), Task("compare", quick=True)
    figure = draw_runs(task, plan, found, ["safety_factor", "wedge_angle"])
    assert {"citygate", "wedge"} <= set(lines(figure.axes[1]))
    angles = [record["parameters"]["wedge_angle"] for record in found if record["method"] == "wedge"]
    assert list(lines(figure.axes[2])["wedge"].get_ydata()) == angles


@pytest.mark.slow
def test_a_sweep_of_comparisons_keeps_each_method_on_its_own_line(folder):
    plan, task = make_plan(["case.yaml"], vary=["c=4,-1,8"]), Task("compare", quick=True)
    found = [record for run in plan.runs() for record in execute(task, run).records]
    drawn = lines(draw_runs(task, plan, found).axes[0])
    for method in ("freespan", "wedge"):
        own = [record["results"]["collapse_pressure"] for record in found if record["method"] == method]
        assert list(drawn[method].get_ydata()[1:]) == own


def test_a_sweep_draws_the_chosen_results(folder):
    plan, task = make_plan(["case.yaml"], vary=["c=60,70,80"]), Task("span-lem")
    found = [execute(task, run).records[0] for run in plan.runs()]
    (axes,) = draw_runs(task, plan, found, ["face_span"]).axes
    assert list(axes.lines[0].get_ydata()) == [record["results"]["face_span"] for record in found]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{DRIVE} --plot-result safety_factor", "Add --plot"),
        (f"{CASE} --plot a.png --plot-result safety_factor", "several runs"),
        (f"{DRIVE} --plot a.png --plot-result safty_factor", "Did you mean safety_factor?"),
        (f"{DRIVE} --plot a.png --plot-result governs", "no such number"),
    ],
)
def test_a_result_that_cannot_be_drawn_is_refused_before_solving(run, line, words):
    outcome = run(f"wedge {line}")
    assert (outcome.exit_code, outcome.stdout) == (2, "") and words in outcome.stderr


@pytest.mark.parametrize(
    ("text", "metres"), [("K1+250,5", 1250.5), ("-0+020", -20), ("12+50", 1250), ("7.5", 7.5), ("P3", None)]
)
def test_chainages(text, metres):
    assert read_chainage(text) == metres


def test_a_workbook_has_formats_and_sheets_for_inputs_and_warnings(run, folder):
    run(f"wedge {DRIVE} -o out.xlsx --pressure-unit bar")
    book, found = openpyxl.load_workbook(folder / "out.xlsx"), records(run(f"wedge {DRIVE} --format json"))
    assert book.sheetnames == ["results", "inputs", "warnings", "schedule"]
    assert all(sheet.freeze_panes == "A2" for sheet in book)
    cell = dict(zip((c.value for c in book["results"][1]), book["results"][2], strict=True))[
        "total_pressure [kPa]"
    ]
    assert (cell.value, cell.number_format) == (pytest.approx(found[0]["results"]["total_pressure"]), "0.0")
    inputs = [row[1:4] for row in book["inputs"].values]
    assert ("support.face_pressure", 190, "kPa") in inputs and ("wedge.earth_factor", 1.5, None) in inputs
    warnings = [(row[0], row[2], *row[4:6]) for row in book["warnings"].values]
    assert (7, "2+500", "fail", "below-pore-pressure") in warnings
    assert [row[3] for row in warnings].count("estimate") == 1
