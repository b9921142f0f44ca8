"""A new method is one module and one line of the registry."""

import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.helpers import ROOT
from tunnelcalc.solvers.registry import METHODS

MODULE = """
import math

from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.notices import Notice
from tunnelcalc.results.quantities import Quantity
from tunnelcalc.results.result import Result
from tunnelcalc.solvers.method import PRESSURES, SAFETY, Inputs, Method, ShapeUse, Side, Use


def solve(case, options):
    profile = Profile(case)
    active = math.tan(math.pi / 4 - profile.face[0].friction / 2) ** 2
    pressure = active * FaceLoad(profile).site.effective(profile.face[0]).stress(-profile.height / 2)
    return Result(
        results={**FaceLoad(profile).pressures(pressure), "active_coefficient": active},
        warnings=(Notice("no-arching", "Arching is left out.", "note"),),
    )


METHOD = Method(
    title="active earth pressure",
    source="Rankine 1857",
    dimension="2D",
    side=Side.EITHER,
    assumptions="No arching and no cohesion.",
    inputs=Inputs(
        free_span=Use.WARNS, umbrella=Use.WARNS, shape=ShapeUse.HEIGHT,
        surcharge=Use.USED, layers=Use.USED, water=Use.USED,
        seepage=Use.REFUSED, face_bolts=Use.WARNS, rock=Use.BY_TANGENT, cut_off=Use.WARNS,
    ),
    results=(*PRESSURES, *SAFETY, "active_coefficient"),
    quantities={"active_coefficient": Quantity("Coefficient of active pressure", decimals=3)},
    summary=("collapse_pressure", "active_coefficient"),
    solve=solve,
)
"""
# At the axis the vertical stress is 300 kPa, and a third of that is active.
CASE = """
ground: {unit_weight: 20, cohesion: 20, friction_angle: 30}
geometry: {height: 10, width: 10, cover: 10}
free_span: {length: 0.5}
support: {face_pressure: 150}
expect:
  rankine: {collapse_pressure: {value: 100, tolerance: 0.01}}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    solvers = shutil.copytree(ROOT / "tunnelcalc", folder / "tunnelcalc") / "solvers"
    (solvers / "rankine.py").write_text(MODULE)
    registry = solvers / "registry.py"
    line = 'METHODS = {\n    "rankine": Listing("rankine", "Active earth pressure."),\n'
    registry.write_text(registry.read_text().replace("\nMETHODS = {\n", f"\n{line}"))
    (folder / "case.yaml").write_text(CASE)

    def run(*arguments):
        command, environment = [sys.executable, "-m", "tunnelcalc"], os.environ | {"PYTHONPATH": str(folder)}
        done = subprocess.run(
            [*command, *arguments], cwd=folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_it_is_a_command_with_the_checks_and_the_warnings_of_any_other(run):
    assert "Active earth pressure." in run("--help")
    shown = run("rankine", "case.yaml")
    assert re.search(r"Coefficient of active pressure +0\.333", shown)
    # 150 kPa is half the vertical stress, which sin(phi) = 1/3 gives: F = tan(30 deg) sqrt(8).
    assert re.search(r"Safety factor.* 1\.63[23]", shown)
    assert "blow_out" in shown and "0.5 m is left out" in shown and "Arching is left out." in shown


def test_it_runs_in_a_sweep_on_several_processes(run):
    text = run("rankine", "case.yaml", "--vary", "cover=10,25", "--format", "csv", "--jobs", "2")
    rows = list(csv.DictReader(io.StringIO(text)))
    pressures = [float(value) for row in rows for key, value in row.items() if key.startswith("collapse_p")]
    assert pressures == pytest.approx([100, 200])


@pytest.mark.slow
def test_check_and_compare_take_it(run):
    assert "1 passed" in run("check", "case.yaml")
    records = {r["method"]: r for r in json.loads(run("compare", "case.yaml", "--quick", "--format", "json"))}
    assert records["rankine"]["side"] == "either"
    assert records["compare"]["results"]["highest_pressure"] == pytest.approx(100)


@pytest.mark.slow
def test_design_the_figure_and_the_report_take_it(run):
    assert "NOT PROVEN" not in run("design", "case.yaml", "--method", "rankine", "--quick")
    run("rankine", "case.yaml", "--plot", "rankine.png")
    run("report", "case.yaml", "--quick", "-o", "report.html")


def test_no_code_outside_the_solvers_tests_for_a_method_by_its_name():
    names = "|".join(map(re.escape, METHODS))
    asks = re.compile(
        rf"""(method|command)\w* *(==|!=|in) *\(?["']({names})["']|results\[["']({names})["']"""
    )
    files = [path for path in (ROOT / "tunnelcalc").rglob("*.py") if path.parent.name != "solvers"]
    assert not [path.name for path in files if asks.search(path.read_text("utf-8"))]
