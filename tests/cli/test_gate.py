"""`check` along a table."""

from xml.etree import ElementTree

import tunnelcalc
from tests.helpers import CASE

GATED = CASE + "support: {face_pressure: 12}\nexpect:\n  wedge:\n    safety_factor: {min: 1.0}\n"


def test_one_weak_section_fails_the_drive_and_is_named(run, folder):
    (folder / "case.yaml").write_text(GATED)
    (folder / "t.csv").write_text("Chainage,Strength\n0+100,30\n0+150,0\n0+200,25\n")
    line = "check case.yaml --table t.csv --column Strength=cohesion"
    outcome = run(f"{line} --junit out.xml")
    assert outcome.exit_code == 1 and "3 sections: 2 passed, 1 failed" in outcome.stdout
    (failure,) = (text for text in outcome.stdout.splitlines() if text.startswith("FAIL"))
    assert "wedge.safety_factor at 0+150" in failure and "Strength -> ground.cohesion" in outcome.stderr
    names = [test.get("name") for test in ElementTree.parse(folder / "out.xml").iter("testcase")]
    assert names == [f"wedge.safety_factor at 0+{metres}" for metres in (100, 150, 200)]
    assert run(f"{line} --set face_pressure=60").exit_code == 0
    found = tunnelcalc.check("case.yaml", table="t.csv", columns={"Strength": "cohesion"})
    assert [(each.section, each.outcome) for each in found if each.status] == [("0+150", "failed")]


def test_a_bad_row_is_an_error_and_the_rest_are_checked(run, folder):
    (folder / "case.yaml").write_text(GATED)
    (folder / "t.csv").write_text("cohesion\nx\n30\n")
    outcome = run("check case.yaml --table t.csv")
    assert outcome.exit_code == 2 and "t.csv, line 2" in outcome.stderr
    assert "2 sections: 1 passed, 1 in error" in outcome.stdout


def test_a_gate_that_checks_nothing_fails(run, folder):
    (folder / "t.csv").write_text("cohesion\n30\n")
    assert "nothing to check. Add an expect" in run("check case.yaml --table t.csv").stdout
    gate = "support: {face_pressure: 60}\nexpect: {compare: {verdict: adequate}}\n"
    (folder / "case.yaml").write_text(CASE + gate)
    outcome = run("check case.yaml --table t.csv")
    assert outcome.exit_code == 1 and "Add --slow" in outcome.stdout
