"""Whole tables as engineers keep them, from the file to the record."""

import zipfile

import openpyxl
import pytest

from tests.helpers import records
from tunnelcalc import CaseError
from tunnelcalc.batch.plan import make_plan
from tunnelcalc.reading.draft import convert_text
from tunnelcalc.studies.umbrellas import read_umbrellas
from tunnelcalc.tables.context import Context
from tunnelcalc.tables.table import read_table

DRY = "ground: {gamma: 20, c: 10, phi: 30}\ngeometry: {shape: circle, diameter: 8, cover: 15}\n"
WET = DRY.replace("c: 10", "c: 0, water_table: 2")
LAYERED = """
ground:
  water_table: 2
  layers:
    - {name: Silt, thickness: 7, gamma: 18, c: 6, phi: 24}
    - {name: Sand, thickness: 13, gamma: 19, c: 2, phi: 30}
    - {name: Clay, gamma: 18.5, c: 8, phi: 20}
geometry: {shape: circle, diameter: 6.6, cover: 10}
"""


@pytest.fixture
def write(folder):
    def table(text, case=DRY, encoding="utf-8"):
        (folder / "case.yaml").write_text(case)
        (folder / "t.csv").write_bytes(text.replace("|", "\n").encode(encoding))
        return folder / "t.csv"

    return table


@pytest.fixture
def wedge(run):
    return lambda *more, table="t.csv": records(
        run(f"wedge case.yaml --table {table} --format json --jobs 1", *more)
    )


def codes(record):
    return {warning["code"] for warning in record["warnings"]}


def inputs(table):
    return [
        {key.partition(".")[2]: convert_text(key, e.value) for key, e in row.changes} for row in table.rows()
    ]


@pytest.mark.parametrize(
    ("case", "text", "settings"),
    [
        (WET, "Chainage,γ' [kN/m³]|0+100,11", "saturated_unit_weight=21"),
        (DRY, "Chainage,γ' [kN/m³]|0+100,11", "gamma=11"),
        (DRY, "Station;γ [kN/m³];φ'k [°];c'k [kN/m²]|0+100;20;22,5;0", "phi=22.5 c=0"),
        (WET, "Chainage,Cover (m),Shear strength,|,,c' (kPa),φ' (°)|0+100,25,2,24", "cover=25 c=2 phi=24"),
        (
            DRY,
            "Chainage,Cover,Cohesion,Friction angle|,C,c,φ|,[m],[MPa],[°]|0,25,0.002,24",
            "cover=25 c=2 phi=24",
        ),
        (WET, "Chainage,Ground level (mAOD),Crown level (mAOD)|0+100,52.0,22.0", "cover=30"),
        (WET, "Chainage,Ground level,Crown level,Axis level,Cover|0+100,52.0,22.0,18.1,30", "cover=30"),
        (WET, "Borehole,Water table (m)|B1,dry", "water_table="),
        (DRY, "No,Su [kPa]|1,25", "c=25 phi=0"),
        (DRY, "No,Axis depth (m),Bulk density (t/m3)|1,12,2", "cover=8 gamma=19.6133"),
        (
            LAYERED,
            "Ch,Ground level,Axis level,Water level,Silt base level,Sand base level"
            "|2+300,5.8,-11.5,3.4,5.8,-12",
            "cover=14 water_table=2.4 layers.1.thickness=0 layers.2.thickness=17.8",
        ),
    ],
)
def test_a_row_equals_the_same_section_in_plain_keys(write, wedge, run, case, text, settings):
    write(text, case)
    options = [word for setting in settings.split() for word in ("--set", setting)]
    (row,), (plain,), (base,) = (
        wedge(),
        *(records(run("wedge case.yaml --format json", *o)) for o in (options, [])),
    )
    assert row["results"] == plain["results"] != base["results"]
    assert "column-ignored" not in codes(row)


def test_a_chinese_table_in_its_code_page(write, wedge):
    write("里程,c(kPa),φ(°),γ(kN/m3)|DK1+100,5,18,19", encoding="gbk")
    assert wedge()[0]["results"]["collapse_pressure"] == pytest.approx(66.2, abs=0.05)
    assert make_plan(["case.yaml"], table="t.csv").chainage == "里程"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Ch,Level (m AOD),,|,Ground,Crown,Water|0,52,22,40",
            {"surface_level": 52, "crown_level": 22, "water_level": 40},
        ),
        (
            "Ch,Silt,,Sand|,Base level,c,c|,m,kPa,MPa|0,1,5,0.002",
            {"layers.Silt.base_level": 1, "layers.Silt.cohesion": 5, "layers.Sand.cohesion": 2},
        ),
        (
            "Ch,Cohesion (MPa),|,Silt,Sand|0,0.01,0.002",
            {"layers.Silt.cohesion": 10, "layers.Sand.cohesion": 2},
        ),
        ("Ch,Peak,,Residual,|,c,phi,c,phi|0,5,30,0,18", {"cohesion": 5, "friction_angle": 30}),
        ("Ch,Undrained|,c|0,50", {"undrained_strength": 50}),
        ("Ch,Unit weight,|,unsat,sat|0,18,20", {"unit_weight": 18, "saturated_unit_weight": 20}),
        ("Ch,Depth to,Friction|,axis,angle|,(ft),(deg)|0,10,30", {"axis_depth": 3.048, "friction_angle": 30}),
        ("Ch,Cover,Cohesion|Station,Überdeckung,Kohäsion|,cm,MPa|0,1200,0.03", {"cover": 12, "cohesion": 30}),
        (",cm,MPa|Ch,Cover,c|0,1200,0.03", {"cover": 12, "cohesion": 30}),
        ("Project:,Metro|Client,Water Corp|Ch,Cover (m)|0,12", {"cover": 12}),
        ("Design sections for drive 2|Cover (m),c|12,3", {"cover": 12, "cohesion": 3}),
        ("id;cover;surcharge|a;12.500;2.5", {"cover": 12.5, "surcharge": 2.5}),
        ("id;cover|a;12.500", {"cover": 12.5}),  # 12,500 m is out of range
    ],
)
def test_headers_of_several_rows(write, text, expected):
    assert inputs(read_table(write(text), context=Context(("Silt", "Sand")))) == [expected]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('"GROUP","ABBR"|"HEADING","ABBR_HDNG"|"DATA","C"', "is an AGS file"),
        ('"**PROJ"|"*PROJ_ID","*PROJ_NAME"', "is an AGS file"),
        ("Parameter,Unit,S1|Cover,m,10|Cohesion,kPa,5", "down a column"),
        ("Ch,Cover,c|0,12,3||Ch,c,Cover|1,3,12", "line 4: holds names or units"),
        ("Ch,Cover,c|1,2,3|,m,MPa|0,12,0.03", "line 3: holds names or units"),
        ("Cover|yd|12", "unknown unit 'yd'"),
        ("Ch,Residual,|,c,phi|0,0,18", "residual"),
        ("Ch,Above crown|,Water level|0,3", "--column"),
        ("Ch,Ground level,Invert level|0,12,-14", "by its invert"),
        ("Ch,Ground level,Level|0,12,-14", "crown_level or geometry.axis_level"),
    ],
)
def test_refused_tables(write, text, words):
    with pytest.raises(CaseError, match=words):
        read_table(write(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id;surcharge (kPa)|a;1.200|b;950", "Write 1,2 or 1200"),
        ("id,Ground level,Crown level,Cover|a,52,22,29|b,52,22,30", "which gives 23"),
        (
            "id,Ground level,water_table,low_water_table,low_water_level|a,5,2,7,-3|b,5,2,7,-2",
            "which gives -2",
        ),
        ("id,Ground level,piezometric_depth,piezometric_level|a,5,7,-3|b,5,7,-2", "which gives -2"),
        ("id,GSI,UCS,mi,c,phi|a,25,5,7,50,30|b,,,,50,30", '--column "GSI=" --column "UCS=" --column "mi="'),
        ("id,su,c,phi|a,50,3,25|b,50,,", '--column "su="'),
        ("id,Ground level,Crown level|a,52,53|b,52,22", "1 m above the ground"),
    ],
)
def test_a_row_that_could_mislead_fails_alone(write, wedge, text, words):
    write(text)
    bad, good = wedge()
    assert words in bad["message"] and (bad["status"], good["status"] == "error") == ("error", False)


@pytest.mark.parametrize(
    ("case", "text", "used"),
    [
        (DRY, "id,c,phi,UCS (MPa),GSI|a,50,30,5,25", ["cohesion", "friction_angle"]),
        (DRY, "id,GSI,UCS (MPa),mi|a,25,5,7", ["gsi", "ucs", "mi"]),
        (
            DRY.replace("c: 10, phi: 30", "gsi: 30, ucs: 5, mi: 7"),
            "id,GSI,k (m/s)|a,25,1e-6",
            ["gsi", "permeability"],
        ),
    ],
)
def test_rock_indices_are_inputs_only_in_a_rock_mass(write, case, text, used):
    write(text, case)
    plan = make_plan(["case.yaml"], table="t.csv")
    assert plan.varied == tuple(f"ground.{name}" for name in used)
    assert len(plan.table.notices) == len(plan.passed) - 1


def test_notes_are_skipped_and_sections_are_not(write, wedge):
    write(
        "Chainage,Cover|0+100,12|Eastbound|Chainage,Cover|0+200,|Total,24||* estimated from BH3"
        "|Source: survey, 2021|Levels are from the May survey"
    )
    found = wedge()
    assert [record["columns"]["Chainage"] for record in found] == ["0+100", "0+200"]
    assert all("Lines 3, 4, 6, 8, 9, 10 of the table" in str(record["warnings"]) for record in found)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tunnel diameter,6||Chainage,Cover|0+100,12", "above the table's header"),
        ("All strengths in MPa|Chainage,Silt c|0+100,12", "mentions MPa"),
        ("Chainage,Cover,Silt base depth|0+100,12,", "is empty in this row"),
        ("Chainage,Cover,Crown level|0+100,12,3", "ground.surface_level is not"),
        ("Chainage,Cover,Other|0+100,12,5 kPa", "holds numbers that were not used"),
    ],
)
def test_what_is_not_read_is_said(write, wedge, text, words):
    write(text, LAYERED)
    assert [w["severity"] for w in wedge()[0]["warnings"] if words in w["message"]] == ["caution"]


def test_an_ignored_column_reaches_every_record_and_the_workbook(write, wedge, run):
    write("Chainage (m),Cover,E (MPa)|100,12,40|200,-1,50")
    assert ["column-ignored" in codes(record) for record in wedge()] == [True, True]
    run("wedge case.yaml --table t.csv -o out.xlsx")
    assert "column-ignored" in str(list(openpyxl.load_workbook("out.xlsx").active.values))
    asked = [w for w in wedge("--column", "E (MPa)=")[0]["warnings"] if w["code"] == "column-ignored"]
    assert [warning["severity"] for warning in asked] == ["note"]


@pytest.mark.parametrize(
    ("option", "cover"),
    [("Deklaag (cm)=cover", 12), ("deklaag=geometry.cover", 12), ("column B=cover [mm]", 1.2)],
)
def test_the_column_option(write, option, cover):
    assert inputs(read_table(write("Nr,Deklaag (cm)|1,1200"), columns=[option])) == [{"cover": cover}]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["Dekking=cover"], "no such column. Its headers are: x; x; c"),
        (["x=cover"], '"column A=geometry.cover" or "column B=geometry.cover"'),
        (["c"], "should be HEADER=KEY"),
        (["c=covr"], "Did you mean geometry.cover"),
        (["c=cover", "column C="], "another --column"),
    ],
)
def test_a_bad_column_option(write, options, words):
    with pytest.raises(CaseError, match=words):
        read_table(write("x,x,c|1,2,3"), columns=options)


def test_a_changed_column_option_is_another_run(write):
    write("x,y|10,12")
    prints = {
        make_plan(["case.yaml"], table="t.csv", columns=[f"{name}=cover"]).fingerprint() for name in "xy"
    }
    assert len(prints) == 2


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_merged_header_and_hidden_cells(tmp_path):
    book = workbook(
        ["Chainage", "Sand", None, "phi"], [None, "c (MPa)", "γ"], ["a", 0.005, 19, 30], ["b", 0, 18, 32]
    )
    for cells in ("A1:A2", "B1:C1", "D1:D2"):
        book.active.merge_cells(cells)
    book.active.row_dimensions[4].hidden = book.active.column_dimensions["C"].hidden = True
    book.save(tmp_path / "t.xlsx")
    table = read_table(tmp_path / "t.xlsx", context=Context(("Sand",)))
    assert inputs(table)[0] == {
        "layers.Sand.cohesion": 5,
        "layers.Sand.unit_weight": 19,
        "friction_angle": 30,
    }
    (notice,) = table.notices
    assert notice.code == "hidden-cells" and "rows (4) and hidden columns (C)" in notice.message


@pytest.mark.parametrize("is_calculated", [False, True])
def test_a_formula_that_was_never_calculated(tmp_path, is_calculated):
    book = workbook(["id", "surcharge"], ["a", "=2*75"])
    book.calculation.fullCalcOnLoad = not is_calculated
    book.save(tmp_path / "plain.xlsx")
    with zipfile.ZipFile(tmp_path / "plain.xlsx") as old, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>"))
    (row,) = read_table(tmp_path / "t.xlsx").rows()
    assert bool(row.faults) != is_calculated


@pytest.mark.parametrize(
    ("start", "words"),
    [(b"\xd0\xcf\x11\xe0", r"\.xls"), (b"PK\x03\x04mimetypeapplication/vnd.oasis.opendocument", r"\.ods")],
)
def test_other_workbooks_are_refused_by_name(tmp_path, start, words):
    (tmp_path / "table").write_bytes(start + bytes(100))
    with pytest.raises(CaseError, match=f"{words}.*Save it as xlsx or CSV"):
        read_table(tmp_path / "table")


def test_a_list_of_pipes_never_loses_its_walls(write):
    (pipes,) = read_umbrellas(
        write("Outer diameter (mm),Wall thickness (mm),Spacing (cm),Note|114.3,6.3,40,x")
    )
    assert (pipes.diameter, pipes.thickness, pipes.spacing) == (114.3, 6.3, 0.4)
    with pytest.raises(CaseError, match="Did you mean thickness"):
        read_umbrellas(write("diameter,s (mm),spacing|114.3,6.3,0.4"))
