import csv
import io
import os
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest

from tests.helpers import CASE, COMMAND, ROOT, process, records
from tunnelcalc import __version__, extras, load_case
from tunnelcalc.cli.commands import EXAMPLES, main

PAPER_METHODS = ("freespan", "umbrella", "citygate", "span-lem")


def test_help_has_an_example_for_each_command(run):
    assert set(main.commands) == set(EXAMPLES)
    assert all(f"Example:\n    tunnelcalc {name} " in run(f"{name} --help").stdout for name in main.commands)
    assert run("--version").stdout == f"tunnelcalc {__version__}\n"


def test_the_starter_runs_under_the_paper_methods_and_is_never_overwritten(run, folder):
    assert run("new start.yaml").exit_code == 0
    assert [run(f"{method} start.yaml").exit_code for method in PAPER_METHODS] == [0] * 4
    assert run("new case.yaml").exit_code == 2 and (folder / "case.yaml").read_text() == CASE


def test_one_case_prints_the_answer_first(run):
    assert "Inputs" not in run("freespan case.yaml").stdout
    text = run("freespan case.yaml --verbose").stdout
    assert " ".join(text.splitlines()[2].split()) == "Collapse pressure at the axis, total 27.5 kPa"  # 27.42
    assert (
        text.index("Parameters") < text.index("Inputs") < text.index("assumed") < text.index("Unconservative")
    )
    assert "| Collapse pressure " in run("freespan case.yaml --format markdown").stdout


def test_json_and_csv_share_their_names(run):
    (record,) = records(run("freespan case.yaml --format json"))
    assert list(record)[:11] == [
        "format",
        "case",
        "file",
        "method",
        "status",
        "message",
        "varied",
        "results",
        "parameters",
        "units",
        "warnings",
    ]
    assert (record["case"], record["units"]["collapse_pressure"]) == ("Portal", "kPa")
    (row,) = csv.DictReader(io.StringIO(run("freespan case.yaml --format csv").stdout))
    assert {*record["results"], *record["parameters"]} <= row.keys()
    assert float(row["collapse_pressure"]) == record["results"]["collapse_pressure"]
    assert row["warnings"].startswith("unsafe-side: ")


def test_set_alone_is_a_case(run):
    line = (
        "freespan --set gamma=20 --set ground.c=5 --set phi=30 --set height=10 --set cover=50 --format json"
    )
    assert records(run(line))[0]["results"]["collapse_pressure"] == pytest.approx(33.587, abs=0.01)


def test_a_folder_runs_in_natural_order_past_bad_cases(run, folder):
    (folder / "in/sub").mkdir(parents=True)
    for name, text in {
        "a10.yaml": CASE,
        "a2.YML": CASE.replace("35", "x"),
        "sub/b.yaml": CASE,
        "a.txt": "",
    }.items():
        (folder / "in" / name).write_text(text)
    outcome = run("span-lem in --format json")
    found = [(os.path.basename(record["file"]), record["status"] == "error") for record in records(outcome)]
    assert found == [("a2.YML", True), ("a10.yaml", False), ("b.yaml", False)]
    assert outcome.exit_code == 2 and "line 5: ground.friction_angle" in outcome.stderr


def test_exit_statuses(run, folder):
    assert run("freespan case.yaml --set free_span.pressure=none").exit_code == 0  # unstable is a result
    assert run("clay case.yaml").exit_code == 2
    assert run("clay .").exit_code == 0  # a skipped row
    for line in ("freespan", "freespan no.yaml", "freespan case.yaml --set phi", "bounds case.yaml --gap x"):
        outcome = run(line)
        assert (outcome.exit_code, outcome.stdout) == (2, "") and outcome.stderr.startswith("Error: ")


@pytest.mark.parametrize(
    "line", ["report case.yaml -o a.html", "wedge case.yaml --plot a.png", "wedge case.yaml -o a.xlsx"]
)
def test_a_missing_extra_says_how_to_install_it(run, monkeypatch, line):
    monkeypatch.setattr(extras, "EXTRAS", dict.fromkeys(extras.EXTRAS, ("not_installed",)))
    outcome = run(line)
    assert (outcome.exit_code, outcome.stdout) == (2, "") and "pip install" in outcome.stderr


def test_users_text_stays_text(run, folder):
    (folder / "odd.yaml").write_text(CASE.replace("Portal", '"=1+1 | <b> \\e[31m 隧道"'), "utf-8")
    assert "\x1b" not in run("span-lem odd.yaml").stdout + run("span-lem .").stdout
    assert r"\| \<b\>" in run("span-lem . --format markdown").stdout
    assert "\n'=1+1" in run("span-lem odd.yaml --format csv").stdout
    done = process("span-lem odd.yaml", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_closed_pipe_is_no_error(folder):
    line = [*COMMAND, "span-lem", "case.yaml", "--vary", "cover=10:30:0.001"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.stderr.read(), child.wait(60)) == (b"20,001 runs.\n", 0)


@pytest.mark.parametrize(
    ("command", "absent"), [("span-lem", "numpy"), ("freespan", "matplotlib"), ("citygate", "pandas")]
)
def test_a_command_imports_only_what_it_needs(folder, command, absent):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], command, "case.yaml"], capture_output=True
    )
    assert done.returncode == 0 and b"click" in done.stderr
    assert absent.encode() not in done.stderr and b"matplotlib" not in done.stderr


def test_compare_lists_every_method_and_concludes(run):
    line = "compare case.yaml --gap 8 --set free_span.length=0 --set face_pressure=40 --verdict-only"
    found = {record["method"]: record for record in records(run(f"{line} --format json"))}
    assert (found["citygate"]["dimension"], found["citygate"]["side"]) == ("3D", "unsafe")
    assert found["clay"]["status"] == "not_applicable" and "friction angle" in found["clay"]["message"]
    assert found["compare"]["message"].startswith("Adequate. Safety factor at least 1.")
    assert (found["compare"]["decided_by"], found["bounds"]["is_proof"]) == ("bounds", True)
    quick = records(run("compare case.yaml --quick --set face_pressure=20 --format json"))[-1]
    assert "find the support too low" in quick["message"] and "--quick" in quick["message"]
    assert quick["results"]["large_disagreement"] is True


def test_design_takes_a_list_of_umbrellas(run, folder):
    (folder / "u.csv").write_text(
        "Diameter (mm);thickness;spacing (cm);yield_strength\n168,3;12,5;30;355\n32;;50;500\n"
    )
    (record,) = records(
        run(
            "design case.yaml --safety-factor 1.2 --set face_pressure=36 --umbrellas u.csv --quick "
            "--format json"
        )
    )
    assert record["results"]["lightest_umbrella"] == "168.3 x 12.5 mm at 0.3 m"
    (folder / "u.csv").write_text("diameter,thickness,spacing\n100,60,0.5\n")
    assert "u.csv, line 2: umbrella.thickness" in run("design case.yaml --umbrellas u.csv").stderr


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_prints_the_best_bracket(folder):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    line = [*COMMAND, "bounds", "case.yaml", "--gap", "0.01", "--set", "face_pressure=40"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, preexec_fn=hear_ctrl_c) as child:
        time.sleep(10)
        child.send_signal(signal.SIGINT)
        text = " ".join(child.communicate(timeout=60)[0].split())
    assert child.returncode == 0 and "Lower-bound solution (safe)" in text and "wider than the gap" in text


@pytest.mark.parametrize(
    ("expect", "status", "words"),
    [
        (
            "freespan: {collapse_pressure: {value: 0.274 bar, tolerance: 1%}, failure: three_block}",
            0,
            "2 passed",
        ),
        ("freespan: {outcrops: no, status: ok, safety_factor: {min: 1.2, max: 2}}", 0, "3 passed"),
        ("freespan: {collapse_pressure: {value: 27, tolerance: 0.2}}", 1, "27.4244 kPa, expected 27 +/- 0.2"),
        (
            "freespan: {origin: Published, status: ok, outcrops: no, "
            "failure: {value: three_block, origin: regression}}",
            0,
            "3 passed (2 published, 1 regression values)",
        ),
        ("freespan: {origin: paper, status: ok}", 2, "should be published or regression"),
        ("freespan: {collapse_presure: {min: 0}}", 1, "Did you mean collapse_pressure?"),
        ("freespam: {status: ok}", 1, "Did you mean freespan?"),
        ("freespan: {failure: {min: 0}}", 1, "three_block, expected at least 0"),
        ("clay: {collapse_pressure: {max: 1000}}", 1, "no value (This method is for undrained"),
        ("bounds: {static_pressure: {min: 0}}", 1, "nothing to check. Add --slow"),
        ("", 1, "nothing to check"),
        ("freespan: {collapse_pressure: {min: 1 m}}", 2, "unit of length"),
    ],
)
def test_check(run, folder, expect, status, words):
    (folder / "case.yaml").write_text(f"{CASE}support: {{face_pressure: 40}}\nexpect:\n  {expect}\n")
    outcome = run("check case.yaml --junit out.xml")
    assert outcome.exit_code == status and words in outcome.output
    root = ElementTree.parse(folder / "out.xml").getroot()
    assert (int(root.get("failures")), len(root.findall(".//error"))) == (status == 1, status == 2)


@pytest.mark.parametrize(("cohesion", "pressure", "status"), [(5000, 0, 0), (5, 900, 1), (0, 0, 1)])
def test_a_missing_safety_factor_passes_only_above_10(run, folder, cohesion, pressure, status):
    extra = f"support: {{face_pressure: {pressure}}}\nexpect: {{wedge: {{safety_factor: {{min: 1.3}}}}}}\n"
    (folder / "case.yaml").write_text(CASE.replace(": 5", f": {cohesion}") + extra)
    assert run("check case.yaml").exit_code == status


@pytest.mark.slow
def test_the_published_cases(run):
    outcome = run("check", ROOT / "cases")
    assert outcome.exit_code == 0 and "no expect" not in outcome.stdout, outcome.output


def test_each_value_of_a_publication_s_case_says_where_it_is_from():
    paths = [path for path in (ROOT / "cases").rglob("*.yaml") if "examples" not in path.parts]
    origins = {(path.parent.name, e.origin) for path in paths for e in load_case(path).expect}
    assert all(origin for _, origin in origins)
    # Of Zhao et al., only the safety factor of their verification case is a value that we reproduce.
    zhao = [path for path in paths if path.parent.name == "zhao-2025"]
    published = {path.stem for path in zhao for e in load_case(path).expect if e.origin == "published"}
    assert ("zhao-2025", "regression") in origins and published == {"verification"}
