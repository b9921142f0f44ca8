import csv
import io
import re
from dataclasses import replace
from itertools import product

import pytest

from tests.helpers import CIRCLE, OPEN, ROOT, heading
from tunnelcalc import Factors, Support, compare, load_case, solve
from tunnelcalc.ground.checks import Check
from tunnelcalc.notices import Notice
from tunnelcalc.output.text.single import render
from tunnelcalc.results.result import Result

EXAMPLES = ROOT / "cases/examples"
SHIELD = heading(cover=20, shape=CIRCLE, water_table=2, support=Support(type="slurry", face_pressure=300))
ROUND = heading(40, 30, cover=20, span=1, on_span="none", support=OPEN, factors=Factors(safety_factor=3))
ROUNDS = """\
ground:
  layers:
    - {name: Fill, thickness: 3, unit_weight: 19, cohesion: 0, friction_angle: 30}
    - {name: Marl, unit_weight: 20, cohesion: 15, friction_angle: 30}
geometry: {shape: circle, diameter: 6, cover: 20}
free_span: {length: 1, pressure: none}
support: {type: open}
"""


def flat(text):
    return " ".join(text.split())


def assert_short(text, due, most=28):
    lines = text.splitlines()
    assert len(lines) <= most and max(map(len, lines)) <= 100, text
    assert not [notice for notice in due if flat(notice.message) not in flat(text)], text


def bracket(is_proof=True, **more):
    values = {"total_pressure": 0.0, "safety_factor": 3.2, "kinematic_safety_factor": 3.6}
    return Result(method="bounds-3d", results=values, is_proof=is_proof, **more)


def concluded(verdict, message, **more):
    return Result(
        method="compare", message=message, results={"verdict": verdict}, decided_by="bounds-3d", **more
    )


@pytest.mark.parametrize(
    ("failing", "passing", "deciding", "other"), list(product((0, 3), (0, 7), (0, 3), (0, 6)))
)
def test_the_short_form_drops_all_else_before_a_failure_or_a_caution(failing, passing, deciding, other):
    def notices(code, count):
        return tuple(Notice(code, f"{code} {i} " + "takes two lines. " * 7 + "End.") for i in range(count))

    failures, cautions = notices("blow-out", failing), notices("gap-not-met", deciding)
    checks = [Check(f"bad_{i}", 2.0, 1.0, "kPa", "fails", notice) for i, notice in enumerate(failures)]
    checks += [Check(f"good_{i}", 1.0, 2.0, "kPa", "passes") for i in range(passing)]
    quick = Result(results={"total_pressure": 250.0}, warnings=notices("unsafe-side", other))
    results = {name: replace(quick, method=name) for name in ("freespan", "citygate", "wedge", "clay")}
    results["bounds-3d"] = bracket(warnings=cautions)
    results["compare"] = concluded("inadequate", "Inadequate. Why.", checks=tuple(checks), warnings=failures)
    text = render(SHIELD, results)
    assert_short(text, (*failures, *cautions))
    assert all(check.name in text for check in checks) and "unsafe-side" not in text
    assert render(SHIELD, results, verbose=True).count("unsafe-side") == other


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_example_fits_with_its_failures_and_cautions(path):
    if "support_classes" in path.read_text("utf-8"):
        pytest.skip("it is for design")
    found = compare(path, quick=True, verdict_only=True)
    own, case = found.conclusion, load_case(path)
    deciding = found.results[own.decided_by].warnings if own.decided_by else ()
    due = [n for n in own.warnings if n.severity != "note"] + [n for n in deciding if n.severity == "caution"]
    assert_short(render(case, {**found.results, "compare": own}), due)


def test_an_open_face_is_told_in_safety_factors_and_a_proof_overrules_an_estimate():
    wedge = solve("wedge", ROUND)
    assert wedge.total_pressure == 0 and not wedge.adequate
    alone = render(ROUND, {"wedge": wedge})
    assert "FAIL" in alone and "leaves out the unsupported length" in alone
    own = concluded("adequate", "Adequate. Why.", checks=(Check("collapse", 3.0, 3.2, "", "passes"),))
    results = {"wedge": wedge, "bounds-3d": bracket(), "compare": own}
    text = render(ROUND, results)
    assert text.splitlines()[2] == "ADEQUATE. Why." and "3.200 to 3.600" in text and "overruled" in text
    assert "FAIL" not in text + render(ROUND, results, verbose=True)
    assert not re.search(r"\b0\.0 kPa\s+at F|blow_out|No collapse", alone + text) and "kPa" not in text


def test_only_a_proof_is_called_proven():
    for is_proof in (True, False):
        result = bracket(is_proof)
        for results in ({}, {"compare": concluded("not_proven", "")}):
            assert ("proven" in render(ROUND, {"bounds-3d": result, **results})) == is_proof


def test_a_search_that_stopped_at_the_required_factor_has_no_utilisation():
    own = concluded("adequate", "Adequate.", checks=(Check("collapse", 3.0, 3.0, "", "passes"),))
    assert "collapse 3.000 at least 3.000 - passes" in flat(render(ROUND, {"compare": own}))


def test_colour_marks_the_verdict_and_failures_and_changes_nothing_else():
    results = {"compare": concluded("inadequate", "Inadequate. Why.", checks=solve("wedge", ROUND).checks)}
    plain, painted = render(ROUND, results), render(ROUND, results, colour=True)
    assert re.findall(r"\x1b\[1;31m(.*?)\x1b\[0m", painted) == ["INADEQUATE", "FAILS"]
    assert re.sub(r"\x1b\[.*?m", "", painted) == plain
    assert "\x1b" not in render(ROUND, results, is_markdown=True, colour=True)


def test_a_paper_s_method_shows_its_parameters_and_only_verbose_the_inputs(run):
    short, whole = (run(f"freespan case.yaml {flag}").stdout for flag in ("", "--verbose"))
    assert "beta_e" in short and "ground.cohesion" not in short and "ground.cohesion" in whole


def test_a_row_says_that_its_factor_leaves_the_round_out(run, folder):
    (folder / "rounds.yaml").write_text(ROUNDS)
    (folder / "t.csv").write_text("Chainage,free_span.length\n100,1\n200,2.9\n")
    text = run("compare rounds.yaml --table t.csv --quick --verdict-only --jobs 1").stdout
    rows = [line for line in text.splitlines() if re.match("[12]00 ", line)]
    assert len(rows) == 2 and all("leaves out the unsupported length" in row for row in rows)
    assert "kPa" not in text


@pytest.mark.slow
def test_a_section_with_a_verdict_and_no_method_s_number_is_not_proven(run, folder):
    (folder / "t.csv").write_text("Chainage,cohesion\n100,60\n")
    wet = "--set support.type=open --set water_table=15 --set free_span.length=1"
    text = run(f"compare case.yaml --table t.csv {wet} --quick --verdict-only").stdout
    assert "1 is not proven" in text


@pytest.mark.parametrize("command", ["wedge", "span-lem"])
def test_a_table_keeps_to_120_columns_and_its_csv_loses_nothing(run, folder, command):
    notes = ",".join(["A long remark about this section, which goes on".replace(",", "")] * 3)
    (folder / "t.csv").write_text(f"Chainage,Ring,Note A,Note B,Note C,cover\n1+200,17,{notes},12\n")
    line = f"{command} case.yaml --table t.csv --set face_pressure=90"
    text = run(line).stdout
    assert max(map(len, text.splitlines())) <= 120 and re.search(r"^1\+200 +17 ", text, re.MULTILINE)
    assert "Note C" in text.splitlines()[-1] + text.splitlines()[-2]
    assert run(f"{line} --verbose").stdout.count("goes on") == 3
    (row,) = csv.DictReader(io.StringIO(run(f"{line} --format csv").stdout))
    assert list(row)[-2:] == ["checks", "is_proof"] and row["is_proof"] == "false" and row["Note C"]


@pytest.mark.parametrize("command", ["freespan", "wedge", "compare --quick --verdict-only"])
def test_rows_of_an_open_face_have_no_pressure_of_zero(run, command):
    line = f"{command} case.yaml --set support.type=open --set free_span.length=0 --vary cohesion=10,60"
    text = run(line).stdout
    assert not re.search(r" 0\.0 |no_collapse_found|crown_pressure", text), text
    weak = next(row for row in text.splitlines() if row.lstrip().startswith("10 "))
    assert re.search(r" 0\.\d{3} +\d+\.\d ", weak)  # the factor, and then the pressure that it needs
    assert ",no_collapse_found," in run(f"{line} --format csv").stdout


def test_rows_keep_their_pressures_where_any_is_pressed_and_their_status_where_all_are_open(run):
    assert re.search(r" 0\.0 ", run("wedge case.yaml --set cohesion=60 --vary face_pressure=0,20").stdout)
    line = "freespan case.yaml --set support.type=open --set free_span.pressure=none --vary cohesion=1,-1"
    text = run(line).stdout
    assert "UNSTABLE. The roof falls" in text and "Error. " in text


def test_a_message_that_differs_names_the_section_whose_numbers_it_has(run, folder):
    (folder / "t.csv").write_text("Chainage,face_pressure\n100,500\n200,8\n300,2\n")
    text = flat(run("wedge case.yaml --table t.csv").stdout)
    assert re.search(r"At 200, 300 \(this text is for 200 only; the others can be worse\): [^-]* 8\.0 ", text)
    assert "as in row 3 (300)" in flat(run("freespan case.yaml --table t.csv").stdout)


def test_python_prints_what_the_terminal_does(run):
    for found, line in (
        (solve("wedge", "case.yaml"), "wedge"),
        (compare("case.yaml", quick=True), "compare"),
    ):
        text = run(f"{line} case.yaml" + " --quick" * (line == "compare")).stdout
        assert flat(str(found)) == flat(text.replace("--verbose adds", "Not shown:"))
    assert str(Result()) == repr(Result())


def test_the_design_of_an_open_face_does_not_check_zero_against_zero(run):
    case = "case.yaml --set support.type=open --set free_span.length=0 --set cohesion=90"
    text = run(f"design {case} --method wedge --quick").stdout
    assert "Required total pressure" in text and not re.search(r"0\.0 +0\.0", text)
