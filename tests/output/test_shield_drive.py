"""Tides, air, loads, settlement and support classes, in the chart, the report and the workbook."""

import math
import re

import openpyxl
import pytest

from tests.output.pages import rows, text_of
from tests.output.test_drive import chart, lines
from tunnelcalc import Case, plot, sensitivity, settlement
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.ground import draw_ground
from tunnelcalc.output.files.starter import starter_case
from tunnelcalc.output.report.parts import for_client

RIVER = """\
ground: {unit_weight: 20, cohesion: 0, friction_angle: 33, surface_level: 0, water_level: 4}
geometry: {shape: circle, diameter: 6, cover: 15}
support: {type: slurry, medium_unit_weight: 12}
settlement: {volume_loss: 1, limit: 20}
"""
TABLE = """\
Chainage,Ring,Location,Cover (m),HAT (m AOD),LAT (m AOD),Face pressure (kPa)
100,7,Quay,15,4,1,280
200,74,River,6,4,1,170
"""
LINE = "river.yaml --table t.csv"
SETTLEMENTS = [10 * 9 * math.pi / (math.sqrt(2 * math.pi) * 0.35 * depth) for depth in (18, 9)]


@pytest.fixture
def river(folder):
    (folder / "river.yaml").write_text(RIVER)
    (folder / "t.csv").write_text(TABLE)
    return folder


def test_one_chart_has_both_tides_the_air_and_the_settlement(river):
    figure, found = chart("river.yaml", "t.csv")
    section, window, air, settles = map(lines, figure.axes)
    assert [section[f"{tide} water"].get_ydata()[0] for tide in ("High", "Low")] == [4, 1]
    assert window["Pore pressure"].get_ydata() == pytest.approx([190, 100])
    assert window["Blow-out limit"].get_ydata() == pytest.approx([0.9 * 310, 0.9 * 130])  # at low water
    assert list(air["Least air, empty"].get_ydata()) == [r["results"]["min_air_pressure_full"] for r in found]
    assert settles["Over the axis, estimated"].get_ydata() == pytest.approx(SETTLEMENTS)


def test_the_workbook_s_schedule_has_the_user_s_labels_and_one_level(run, river):
    run(f"wedge {LINE} -o out.xlsx --pressure-unit bar")
    header, *found = openpyxl.load_workbook(river / "out.xlsx")["schedule"].values
    first, second = (dict(zip(header, row, strict=False)) for row in found)
    assert (first["Ring"], first["Location"]) == (7, "Quay")
    low, own, high = (
        first[f"{x} at crown [bar]"] for x in ("Operating from", "Set pressure", "Operating to")
    )
    assert low < own == pytest.approx((280 - 12 * 3) / 100) and high == pytest.approx(2.69)
    assert (first["Can be emptied"], second["Can be emptied"]) == ("all", "none")


@pytest.mark.slow
def test_the_report_answers_it_all_and_names_no_option_before_the_working(run, river):
    run(f"report {LINE} --quick --sensitivity --jobs 1 -o r.html")
    page = (river / "r.html").read_text("utf-8")
    front = text_of(page[page.index("<body>") : page.index("Governing section")])
    assert [row[:3] for row in rows(page, "sections")] == [["100", "7", "Quay"], ["200", "74", "River"]]
    assert [float(row[-2]) for row in rows(page, "sections")] == pytest.approx(SETTLEMENTS, abs=0.1)
    assert "low water" in front and "OVER its limit at 1 section" in front and "At 200, the air" in front
    assert "Assumed: a slurry membrane" in front
    assert not re.search(" --[a-z]", front) and rows(page, "settlement") and rows(page, "sensitivity")


def test_a_client_is_not_told_of_options():
    assert for_client("It is 1.5 wide. Add --gap 1. `bounds` agrees.") == "It is 1.5 wide. `bounds` agrees."


def test_the_trough_holds_the_volume_lost_and_the_tornado_shows_the_answers(river):
    x, y = plot(settlement("river.yaml")).axes[0].lines[0].get_data()
    area = sum((b - a) * (p + q) / 2000 for a, b, p, q in zip(x, x[1:], y, y[1:], strict=False))
    assert area == pytest.approx(0.01 * 9 * math.pi, rel=0.003)
    study = sensitivity("river.yaml", method="wedge", jobs=1)
    ends = [bar.get_x() + bar.get_width() for bar in plot(study).axes[0].patches]
    assert ends == pytest.approx([point.answer for e in study.effects for point in (e.down, e.up)])


def test_the_ground_s_figure_has_the_loads_the_head_and_the_drains():
    ground = {"unit_weight": 20, "cohesion": 30, "friction_angle": 30, "piezometric_depth": -2}
    loads = [{"pressure": 50, "width": 4, "length": 3, "offset": 6}, {"pressure": 0, "width": 2}]
    case = Case.from_dict(
        {
            "ground": ground | {"loads": loads},
            "geometry": {"shape": "circle", "diameter": 6, "cover": 10},
            "support": {"type": "open"},
            "drains": {"positions": [[1, 4]], "length": 9},
        }
    )
    with page.style():
        along, across = draw_ground(case).axes
    slabs = [patch for axes in (along, across) for patch in axes.patches if patch.get_gid() == "load"]
    assert [(*slab.get_xy(), slab.get_width()) for slab in slabs] == [(-1.5, 10, 3), (4, 10, 4)]
    assert lines(along)["Head"].get_ydata()[0] == 12
    assert lines(along)["1 drain, 9 m long"].get_xydata().tolist() == [[0, -4], [9, -4]]


def test_the_chart_shows_each_section_s_support(folder):
    bolts = "{number: 20, length: 6, capacity: 300, hole_diameter: 100, bond_strength: 120}"
    (folder / "c.yaml").write_text(
        "ground: {unit_weight: 20, cohesion: 30, friction_angle: 30}\nsupport: {type: open}\n"
        "geometry: {shape: circle, diameter: 6, cover: 10}\nsupport_classes:\n"
        f"  A: {{free_span: {{length: 2}}}}\n  B: {{free_span: {{length: 1}}, face_bolts: {bolts}}}\n"
    )
    (folder / "t.csv").write_text("Chainage,Support class\n10,A\n20,A\n30,B\n")
    strips = chart("c.yaml", "t.csv")[0].axes[-1]
    assert [text.get_text() for text in strips.texts] == ["A", "B", "2 m", "1 m", "20 of 6 m"]


def test_the_starter_is_valid_with_its_comments_in_use(run, folder):
    text = re.sub(r"(?m)^(  )?# (?!One|A number|piezometric|air_|slurry_)", r"\1", starter_case())
    (folder / "all.yaml").write_text(text)
    outcome = run("settlement all.yaml")
    assert outcome.exit_code == 0, outcome.stderr


def test_a_slurry_that_soaks_away_has_no_least_pressure_and_shallow_air_is_warned_of(run, river):
    (river / "t.csv").write_text("Chainage,Cover (m),d10 (mm)\n100,15,0.1\n200,15,20\n300,4,0.1\n")
    figure, found = chart("river.yaml", "t.csv")
    least = lines(figure.axes[1])["Least pressure"].get_ydata()
    assert [math.isnan(value) for value in least] == [False, True, False]
    is_warned = [any(w["code"] == "air-blows-out" for w in record["warnings"]) for record in found]
    assert is_warned == [False, False, True]
