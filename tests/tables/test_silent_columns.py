"""Tables that once gave a wrong number in silence, or a hint that misled."""

import pytest

from tunnelcalc import Case, CaseError, solve
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.case.units import parse_number
from tunnelcalc.reading.draft import build_case
from tunnelcalc.reading.python import draft_of
from tunnelcalc.reading.reader import override, parse_settings
from tunnelcalc.tables.table import read_table_for

SAND = {"unit_weight": 19, "cohesion": 5, "friction_angle": 30}
CIRCLE = {"shape": "circle", "diameter": 6.6, "cover": 15}
WET = {"ground": {**SAND, "water_table": 10}, "geometry": CIRCLE}
ROCK = {"ground": {"unit_weight": 23, "gsi": 25, "ucs": 5, "mi": 7}, "geometry": CIRCLE}
LEVELS = {
    "ground": {**SAND, "surface_level": 6, "water_level": 3.5},
    "geometry": {"shape": "circle", "diameter": 6.6, "axis_level": -9},
}
CLASSED = {**WET, "support_classes": {"1": {"free_span": {"length": 2}}, "2": {"free_span": {"length": 1}}}}


@pytest.fixture
def rows(tmp_path):
    """Each row's case and its warnings, for a table whose lines have | between them."""

    def read(mapping, text, *columns, settings=()):
        (path := tmp_path / "t.csv").write_text(text.replace("|", "\n"), "utf-8")
        draft = override(draft_of(Case.from_dict(mapping)), parse_settings(list(settings)))
        found = []
        for row in read_table_for(path, [draft], None, columns, None).rows():
            case = build_case(override(draft, row.changes))
            found.append((case, " ".join(n.message for n in (*row.notices, *input_notices(case)))))
        return found

    return read


def test_a_row_with_no_face_bolts_has_none(rows):
    bolts = {"number": 80, "length": 8, "capacity": 300, "hole_diameter": 100, "bond_strength": 120}
    bare = {"ground": SAND, "geometry": CIRCLE, "support": {"type": "open"}}
    (many, _), (none, _) = rows({**bare, "face_bolts": bolts}, "Chainage,Face bolts|0+010,80|0+020,0")
    unbolted = solve("wedge", Case.from_dict(bare)).safety_factor
    assert solve("wedge", none).safety_factor == pytest.approx(unbolted, abs=1e-3)
    assert solve("wedge", many).safety_factor > unbolted + 0.5
    assert rows(bare, "Face bolts,Drains|0,0")[0][0] == Case.from_dict(bare)


def test_a_piezometric_column_is_a_head_and_no_lake(rows):
    lake = {**LEVELS, "ground": {**LEVELS["ground"], "water_level": 10}}
    ((case, said),) = rows(lake, "Chainage,Piezometric level|100,10")
    assert (case.ground.water_table, case.ground.piezometric_depth) == (0, -4)
    assert "no water stands on the ground" in said


def test_piezo_is_a_level_only_among_levels(rows):
    ((case, said),) = rows(LEVELS, "Ground level,Axis level,Piezo|6,-9,5.8")
    assert case.ground.piezometric_depth == 0.2 and "was read as a level" in said
    with pytest.raises(CaseError, match="piezometric_depth or"):
        rows(LEVELS, "Cover,Piezo|12,5.8")


def test_lat_is_a_tide_unless_it_stands_beside_a_longitude(rows):
    ground = rows(LEVELS, "Chainage,HAT,LAT|,m AOD,m AOD|1,4,-2")[0][0].ground
    assert (ground.water_table, ground.low_water_table) == (2, 8)
    ((case, said),) = rows(LEVELS, "LAT,LONG,Cover|1.3,103.8,12")
    assert (case.ground.low_water_table, said) == (None, "")


def test_tides_from_the_chart_datum_are_refused_beside_land_levels(rows):
    with pytest.raises(CaseError, match=r"water_level: is in m CD, and .* m AOD"):
        rows(LEVELS, "Ground level (m AOD),HAT (m CD)|5,7")
    assert rows(LEVELS, "Ground level (m LAT),HAT (m CD)|5,4")[0][0].ground.water_table == 1


@pytest.mark.parametrize("header", ["Max depth to water", "Min depth to water", "Max water level (m bgl)"])
def test_the_greatest_depth_to_water_is_not_taken_for_the_high_water(rows, header):
    with pytest.raises(CaseError, match="is a limit or a result"):
        rows(WET, f"Cover,{header}|15,8")


def test_an_empty_level_is_warned_of_unless_the_row_gives_it_another_way(rows):
    full, empty, other = rows(LEVELS, "Ground level,Axis level,Cover|8,-14,18.7|8,,|8,,15")
    assert (full[1], other[1]) == ("", "") and "(Axis level) is empty in this row" in empty[1]


def test_a_negative_depth_to_water_is_questioned(rows):
    with pytest.raises(CaseError, match="Is the sign right"):
        rows(WET, "Cover,Groundwater Level (m bgl)|15,-8")
    ((case, said),) = rows(WET, "Cover,Depth to water (m)|15,-8")
    assert case.ground.water_table == -8 and "Is the sign right" in said


def test_a_setting_that_a_column_replaces_is_warned_of(rows):
    ((_, said),) = rows(LEVELS, "Axis level|-12", settings=["cover=9"])
    assert "--set geometry.cover is not used" in said


@pytest.mark.parametrize(
    "header", ["Support class", "support_class", "Class", "Support type", "Ausbauklasse"]
)
def test_a_column_picks_the_support_class(rows, header):
    assert [case.free_span.length for case, _ in rows(CLASSED, f"Chainage,{header}|0+010,2|0+020,1")] == [
        1,
        2,
    ]
    assert rows(WET, f"Cover,{header}|12,B")[0][0].support_class == ""


@pytest.mark.parametrize("title", ["Values", "Proposed"])
def test_a_title_over_the_header_does_not_hide_the_class(rows, title):
    mapping = {**CLASSED, "support_class": "1"}
    chosen, empty = rows(mapping, f"Chainage,Cover,{title} support class|0+010,12,2|0+020,12,")
    assert (chosen[0].support_class, empty[0].support_class) == ("2", "1") and "is empty" in empty[1]


def test_a_class_that_is_not_defined_fails_its_row(rows):
    with pytest.raises(CaseError, match=r"line 2.*the class '3' is not defined"):
        rows(CLASSED, "Chainage,Support class|0+010,3")


def test_a_header_finds_a_load_by_its_name(rows):
    loads = [{"name": "Track", "pressure": 50}, {"name": "Old mill", "pressure": 80, "width": 20}]
    mapping = {**WET, "ground": {**WET["ground"], "loads": loads}}
    ((case, said),) = rows(mapping, "Track (kPa),Old Mill load,Offset of old mill (m),Load 1 length|1,2,3,4")
    track, mill = case.ground.loads
    assert (track.pressure, mill.pressure, mill.offset, track.length, said) == (1, 2, 3, 4, "")


@pytest.mark.parametrize(
    ("mapping", "text", "hint"),
    [
        (ROCK, "GSI,UCS,mi,D|25,2,7,0.8", "D=ground.disturbance"),
        (WET, "Cover,Q|15,0.4", "Barton"),
        (WET, "Cover,乾單位重(t/m3)|15,1.4", "is a dry weight"),
        (WET, "Project,Density|North line ground investigation,19", "Density=ground.unit_weight"),
        (WET, "Soil,From (m),To (m),c,phi|Fill,0,2.5,8,10|Sand,2.5,30,0,28", "borehole log"),
        (WET, "Depth from,Depth to,c|0,2.5,8|2.5,30,0", "borehole log"),
    ],
)
def test_a_refusal_gives_the_right_hint(rows, mapping, text, hint):
    with pytest.raises(CaseError, match=hint):
        rows(mapping, text)


@pytest.mark.parametrize("header", ["HoekBrownMi", "Hoek-Brown mi", "HB mi"])
def test_the_rock_constant_is_found_under_its_long_name(rows, header):
    assert rows(ROCK, f"GSI,UCS,{header}|25,2,4")[0][0].ground.mi == 4


def test_stretches_of_a_drive_are_no_log(rows):
    assert len(rows(WET, "Soil,From (m),To (m),c|Marl,0,250,8|Sand,250,400,0")) == 2


def test_a_cell_that_shows_a_percentage_is_read_as_it_shows(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Volume loss (%)", "Air fraction", "Cover"])
    book.active.append([0.015, 0.5, 12])
    for cell, form in zip(book.active[2], ("0.0%", "0%", '0" m (100%)"'), strict=True):
        cell.number_format = form
    book.save(path := tmp_path / "t.xlsx")
    draft = draft_of(Case.from_dict({**WET, "support": {"type": "slurry"}}))
    (row,) = read_table_for(path, [draft], None, (), None).rows()
    case = build_case(override(draft, row.changes))
    assert (case.settlement.volume_loss, case.support.air_fraction, case.geometry.cover) == (1.5, 0.5, 12)


def test_a_point_in_a_workbook_of_decimal_commas_may_separate_thousands(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["Cover", "Surcharge"], ["12,5", "1.200"], ["12,5", 1.234]):
        book.active.append(row)
    book.save(path := tmp_path / "t.xlsx")
    typed, stored = read_table_for(path, [], None, (), None).rows()
    assert "thousands" in typed.faults[0].problem and not stored.faults


def test_a_weight_in_pounds_is_recognised(rows):
    assert rows(WET, "Unit weight|120")[0][1].endswith("Is it in pcf?")


@pytest.mark.parametrize("text", ["5×10⁻⁶", "5 x 10^-6", "5*10^(-6) m/s", "5·10-4 cm/s", "5,0 × 10−6"])
def test_a_power_of_ten_is_read(text):
    assert parse_number(text, "m/s") == 5e-6


def test_a_power_with_no_mark_is_not_guessed():
    assert (parse_number("10⁻⁶", "m/s"), parse_number("2x10³", "kPa")) == (1e-6, 2000)
    for text in ("5x106", "10-6"):
        with pytest.raises(ValueError, match=r"unknown unit|one plain number"):
            parse_number(text, "m/s")
