"""The Python interface: the same records as the command line, and the same refusals."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import tunnelcalc
from tests.helpers import CASE, ROOT, records
from tunnelcalc import CaseError
from tunnelcalc.batch import workers
from tunnelcalc.solvers.registry import COMMAND_METHODS, get_method

QUICK_METHODS = [name for name in COMMAND_METHODS if not get_method(name).is_slow]
TABLE = "Chainage,Cover (m),Ring\n100,8,1\n150,14,2\n"


@pytest.fixture
def case(folder):
    (folder / "case.yaml").write_text(CASE + "support: {face_pressure: 40}\n")
    (folder / "t.csv").write_text(TABLE)
    return tunnelcalc.load_case("case.yaml")


def test_every_export_exists_and_is_described():
    assert all(getattr(tunnelcalc, name).__doc__ for name in tunnelcalc.__all__)
    assert set(tunnelcalc.__all__) <= set(dir(tunnelcalc)) and not hasattr(tunnelcalc, "solv")


@pytest.mark.parametrize("method", QUICK_METHODS)
def test_a_method_gives_the_command_s_record(run, case, method):
    assert [tunnelcalc.solve(method, case).to_record()] == records(run(f"{method} case.yaml --format json"))


def test_settlement_gives_the_command_s_record_and_meets_an_expectation(run, folder):
    expect = "expect: {settlement: {max_settlement: {max: 40}}}\n"
    (folder / "case.yaml").write_text(CASE + "settlement: {volume_loss: 1}\n" + expect)
    assert [tunnelcalc.settlement("case.yaml").to_record()] == records(
        run("settlement case.yaml --format json")
    )
    low, high = tunnelcalc.sweep("settlement", "case.yaml", vary={"settlement.volume_loss": [1, 2]})
    assert high["results"]["max_settlement"] == pytest.approx(2 * low["results"]["max_settlement"])
    assert [run(f"check case.yaml --set settlement.volume_loss={loss}").exit_code for loss in (0.5, 1)] == [
        0,
        1,
    ]


def test_compare_gives_the_command_s_records(run, case):
    found = tunnelcalc.compare(case, quick=True)
    assert found.to_records() == records(run("compare case.yaml --quick --format json"))
    assert found.to_record()["results"]["verdict"] == found.verdict == "not_proven"
    assert found.checks[0].name == "collapse" and found.results["wedge"].safety_factor > 1
    assert "<td>wedge</td>" in found._repr_html_()


def test_design_gives_the_command_s_record(run, case):
    found = tunnelcalc.design(case, safety_factor=np.float32(1.25), method="wedge", quick=True)
    line = "design case.yaml --safety-factor 1.25 --method wedge --quick --format json"
    assert [found.to_record()] == records(run(line))


@pytest.mark.slow
def test_a_proof_gives_the_command_s_records(run, folder, case):
    (folder / "case.yaml").write_text((folder / "case.yaml").read_text().replace("length: 3", "length: 0"))
    found = tunnelcalc.compare("case.yaml", verdict_only=True, jobs=1)
    assert found.verdict == "adequate" and found.results["bounds"].is_proof
    assert found.to_records() == records(run("compare case.yaml --verdict-only --jobs 2 --format json"))


@pytest.mark.parametrize("is_path", [False, True])
def test_a_sweep_gives_the_command_s_records_and_files(run, folder, case, is_path):
    vary = {"friction_angle": np.array([28, 30.5]), "cohesion": "0:10:10"}
    runs = tunnelcalc.sweep("wedge", folder / "case.yaml" if is_path else case, table="t.csv", vary=vary)
    line = "--table t.csv --vary friction_angle=28,30.5 --vary cohesion=0:10:10"
    line = f"wedge {folder / 'case.yaml' if is_path else 'case.yaml'} {line}"
    assert len(runs) == 8 and runs.to_records() == records(run(f"{line} --format json"))
    runs.save("runs.csv")
    assert (folder / "runs.csv").read_text() == run(f"{line} --format csv").stdout
    assert runs._repr_html_().count("<tr>") == 9


def test_a_sweep_of_a_changed_case_runs_the_changed_case(case):
    weak = replace(case, ground=replace(case.ground, cohesion=1))
    (record,) = tunnelcalc.sweep("wedge", weak, vary={"cover": [20]})
    assert (
        record["results"]
        == tunnelcalc.solve("wedge", weak).results
        != tunnelcalc.solve("wedge", case).results
    )


def test_a_dataframe_has_the_columns_of_the_csv(case):
    pandas = pytest.importorskip("pandas")
    runs = tunnelcalc.sweep("wedge", case, table="t.csv", output="runs.csv")
    frame, written = runs.to_dataframe(), pandas.read_csv("runs.csv")
    assert list(frame.columns) == list(written.columns)
    assert list(frame["safety_factor"]) == pytest.approx(list(written["safety_factor"]), rel=1e-12)


def test_without_pandas_it_says_what_to_install(case, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(CaseError, match="pip install pandas"):
        tunnelcalc.sweep("span-lem", case, table="t.csv").to_dataframe()


def test_a_bad_row_is_a_record_and_a_warning(case):
    with pytest.warns(UserWarning, match="1 of 2 records .*friction_angle"):
        runs = tunnelcalc.sweep("wedge", case, vary={"friction_angle": [30, 200]})
    assert [record["status"] for record in runs] == ["ok", "error"]


def test_an_interrupted_sweep_is_resumed_in_the_same_process(case, folder, monkeypatch):
    execute, covers = workers.execute, []

    def interrupted(task, run):
        covers.append(run.changes[0][1].value)
        if len(covers) == 3:
            raise KeyboardInterrupt
        return execute(task, run)

    monkeypatch.setattr(workers, "execute", interrupted)
    asked = {"vary": {"cover": [10, 11, 12]}, "output": "runs.json", "jobs": 1}
    with pytest.raises(KeyboardInterrupt):
        tunnelcalc.sweep("span-lem", case, **asked)
    with pytest.raises(CaseError, match="have changed"):
        tunnelcalc.sweep("span-lem", case.with_values({"cohesion": 6}), **asked, resume=True)
    runs = tunnelcalc.sweep("span-lem", case, **asked, resume=True)
    assert covers == ["10", "11", "12", "12"] and not (folder / "runs.json.partial").exists()
    assert runs.to_records() == json.loads((folder / "runs.json").read_text())


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda case: tunnelcalc.compare({"ground": {}}), "is no Case"),
        (lambda case: tunnelcalc.compare("no.yaml"), "no.yaml: no such file"),
        (lambda case: tunnelcalc.compare(case, qick=True), "unknown option 'qick'"),
        (lambda case: tunnelcalc.compare(case, quick=True, dimension=3), "Give only one"),
        (lambda case: tunnelcalc.compare(case, jobs=0), "jobs should be"),
        (lambda case: tunnelcalc.design(case, "high"), "should be a number"),
        (lambda case: tunnelcalc.design(case, method="span-lem"), "unknown method"),
        (lambda case: tunnelcalc.sweep("wedg", case), "unknown method"),
        (lambda case: tunnelcalc.sweep("wedge", case, dimension=3), "unknown option 'dimension'"),
        (lambda case: tunnelcalc.sweep("wedge", case, vary={"cohesoin": [1]}), "Did you mean .*cohesion"),
        (lambda case: tunnelcalc.sweep("wedge", case, vary={"cohesion": []}), "empty value"),
        (lambda case: tunnelcalc.sweep("wedge", case, vary=["cohesion=1,2"]), "should be a dict"),
        (lambda case: tunnelcalc.sweep("wedge", case, vary={"phi": [100, 200]}), "friction_angle"),
        (lambda case: tunnelcalc.sweep("wedge", case, table=[{"cover": 1}]), "path of a file"),
        (lambda case: tunnelcalc.sweep("wedge", case, table="t.csv", output="t.csv"), "is an input"),
        (lambda case: tunnelcalc.sweep("wedge", case, resume=True), "needs -o"),
        (lambda case: tunnelcalc.report(case, "report.doc"), "unknown extension"),
        (lambda case: tunnelcalc.report(case, "r.html", resume=True), "Add --table"),
        (lambda case: tunnelcalc.report(case, "r.html", pressure_unit="psi"), "kPa or bar"),
        (lambda case: tunnelcalc.report("no.yaml", "r.html"), "no such file"),
    ],
)
def test_bad_input_raises_a_case_error(case, call, words):
    with pytest.raises(CaseError, match=words):
        call(case)


def test_a_notebook_shows_a_result_rounded_to_the_safe_side_and_escaped(case):
    result = tunnelcalc.solve("freespan", case)
    assert result.collapse_pressure < 27.45 and "<td>27.5</td>" in result._repr_html_()
    runs = tunnelcalc.sweep("span-lem", replace(case, name="<script>"))
    assert "&lt;script&gt;" in runs._repr_html_() and "<script>" not in runs._repr_html_()


@pytest.mark.slow
def test_a_figure_is_the_command_s(run, folder, case):
    for result, line in (
        (tunnelcalc.solve("wedge", case), "wedge case.yaml"),
        (tunnelcalc.compare(case, quick=True), "compare case.yaml --quick"),
        (tunnelcalc.sweep("wedge", case, table="t.csv"), "wedge case.yaml --table t.csv"),
    ):
        figure = tunnelcalc.plot(result, "ours.svg", pressure_unit="bar")
        run(f"{line} --plot theirs.svg --pressure-unit bar")
        assert figure.axes and (folder / "ours.svg").read_bytes() == (folder / "theirs.svg").read_bytes()
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(CaseError, match="nothing to draw"):
        tunnelcalc.plot(tunnelcalc.solve("clay", case))


@pytest.mark.slow
def test_an_export_is_the_command_s(run, folder):
    tunnelcalc.export(tunnelcalc.solve("citygate", "case.yaml"), "ours.stl")
    run("citygate case.yaml --export theirs.stl")
    assert (folder / "ours.stl").read_bytes() == (folder / "theirs.stl").read_bytes()
    with pytest.raises(CaseError, match="use `citygate`"):
        tunnelcalc.export(tunnelcalc.solve("wedge", "case.yaml"), "ours.stl")


@pytest.mark.slow
def test_a_report_is_the_command_s(run, folder, case):
    runs = tunnelcalc.report(case, "ours.html", table="t.csv", quick=True)
    run("report case.yaml --table t.csv --quick -o theirs.html")
    assert (folder / "ours.html").read_bytes() == (folder / "theirs.html").read_bytes()
    assert [record["columns"]["Ring"] for record in runs if record["method"] == "compare"] == ["1", "2"]


@pytest.mark.slow
def test_a_script_needs_no_main_guard(folder, case):
    (folder / "script.py").write_text(
        "import tunnelcalc\nprint('once')\n"
        "print(len(tunnelcalc.sweep('wedge', 'case.yaml', table='t.csv', jobs=2)))\n"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, env=environment)
    assert (done.stdout, done.stderr) == ("once\n2\n", "")
