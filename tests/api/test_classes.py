"""A drive with support classes: `design` lists them, and `report` works each section under its own."""

import pytest

import tunnelcalc
from tests.helpers import records

CASE = """\
ground: {unit_weight: 20, cohesion: 30, friction_angle: 30}
geometry: {shape: circle, diameter: 6, cover: 12}
support: {type: open}
support_classes:
  A: {free_span: {length: 0}}
  B:
    face_bolts:
      {number: 40, length: 8, capacity: 300, hole_diameter: 100, bond_strength: 150, plate_capacity: 100}
"""
TABLE = "Chainage,Cohesion (kPa),Support class\n100,60,\n150,8,\n200,60,B\n250,0,A\n"


@pytest.fixture
def drive(folder):
    (folder / "case.yaml").write_text(CASE)
    (folder / "t.csv").write_text(TABLE)


def test_only_design_and_report_choose_a_class(run, drive):
    for line in ("wedge case.yaml", "compare case.yaml --quick", "sensitivity case.yaml"):
        outcome = run(line)
        assert outcome.exit_code == 2 and "support_class: is missing" in outcome.stderr
    with pytest.raises(tunnelcalc.CaseError, match="support_class: is missing"):
        tunnelcalc.compare("case.yaml", quick=True)


@pytest.mark.slow
def test_the_report_takes_the_class_of_design_and_keeps_one_that_is_given(run, folder, drive):
    designed = records(run("design case.yaml --table t.csv --quick --jobs 1 --format json"))
    runs = tunnelcalc.report("case.yaml", "drive.html", table="t.csv", quick=True, jobs=1)
    reported = [record for record in runs if record["method"] == "compare"]
    for found in (designed, reported):
        assert [record["results"].get("support_class") for record in found] == ["A", "B", None, None]
    assert [record["results"]["verdict"] for record in reported] == ["not_proven"] * 3 + ["inadequate"]
    assert [record["checks"][0]["demand"] for record in reported] == [1.5, 1.5, 1, 1]
    assert "is the lightest that the quick methods" in (folder / "drive.html").read_text("utf-8")
