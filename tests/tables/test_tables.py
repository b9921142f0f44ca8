import zipfile

import openpyxl
import pytest

from tunnelcalc import CaseError
from tunnelcalc.reading.draft import convert_text
from tunnelcalc.reading.variation import parse_variation
from tunnelcalc.tables.headers import read_header
from tunnelcalc.tables.table import read_table

EXPECTED = [
    ({"ground.cohesion": 2.5, "geometry.cover": 20}, ("0+100",)),
    ({"geometry.cover": 22.5}, ("0+200",)),
]


def values(path):
    rows = list(read_table(path).rows())
    assert not [fault for row in rows for fault in row.faults]
    return [({key: convert_text(key, entry.value) for key, entry in row.changes}, row.passed) for row in rows]


@pytest.fixture
def table(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "chainage,ground.cohesion,geometry.cover\n0+100,2.5,20\n0+200,,22.5\n",
        "Chainage;Cohesion (kN/m²);COVER [m]\r\n0+100;2,5;20\r\n0+200;;22,5\r\n",
        "chainage\tc (MPa)\tcover, cm\r0+100\t0.0025\t2000\r0+200\t\t2250",
        "sep=|\nchainage|c'|cover_m\n0+100|2,5|20\n0+200||22,5\n",
        'chainage, c, cover\n0+100, "2,5", 20 m\n0+200, , 22.5\n',
        "Sections, drive 2;;;;\n;;;;\n;chainage;;c;cover\n;;;[Pa];m\n;0+100;;2500;20\n;;;;\n;0+200;;;22,5\n",
    ],
)
def test_tables_as_people_save_them(table, text, encoding):
    assert values(table(text, encoding)) == EXPECTED


def test_one_column_with_decimal_commas_is_not_split(table):
    assert values(table("cohesion\n2,5\n1,500\n")) == [({"ground.cohesion": c}, ()) for c in (2.5, 1.5)]


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("phi [°]", "ground.friction_angle"),
        ("Cover（m）", "geometry.cover"),
        ("Free span length (m)", "free_span.length"),
        ("umbrella diameter", "umbrella.diameter"),
        ("ground.layers.Clay.c", "ground.layers.Clay.cohesion"),
        *(
            (h, None)
            for h in (
                "Chainage",
                "Remarks",
                "Soil type",
                "Station No.",
                "Start chainage",
                "#depth",
                "Location",
            )
        ),
    ],
)
def test_headers(header, key):
    assert read_header([header]).meaning.key == key


@pytest.mark.parametrize(
    "header",
    [
        "length",
        "diameter",
        "pressure",
        "cohesoin",
        "Friction",
        "Depth",
        "ground.cohesio",
        "H",
    ],
)
def test_a_header_near_an_input_is_refused_with_the_choices(table, header):
    with pytest.raises(CaseError, match=r"line 1: column B .*(could be the input|Did you mean)"):
        read_table(table(f"cover,{header}\n10,1\n"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("c,cohesion\n1,2\n", "Keep one"),
        ("c (m)\n1\n", "unit of length"),
        ("c,cover\ntsf,m\n1,2\n", "unknown unit"),
        ("c (kPa),cover\nMPa,m\n1,2\n", "two units"),
        ("chainage,remarks\n1,2\n", "no column that is an input"),
        ("c,cover\n", "no rows"),
        ("", "empty"),
        ('c,remarks\n1,"open\n2,b\n', "quotation marks"),
    ],
)
def test_refused_tables(table, text, words):
    with pytest.raises(CaseError, match=words):
        read_table(table(text))


@pytest.mark.parametrize(
    ("text", "words"), [("c,cover\n2,5,20\n", "more cells"), ("c;cover\n1.500;2,5\n", "thousands")]
)
def test_a_row_that_could_be_misread_fails(table, text, words):
    (row,) = read_table(table(text)).rows()
    assert words in str(row.faults[0]) and "line 2" in str(row.faults[0])


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the drive"])
    sheet = book.create_sheet("Sections")
    for row in (["Drive 2"], [], ["chainage", "c", "cover"], ["0+100", 2.5, 20], ["0+200", None, 22.5]):
        sheet.append(row)
    book.save(path := tmp_path / "t.xlsx")
    assert values(path) == EXPECTED
    sheet.merge_cells("B4:B5")
    book.save(path)
    assert values(path)[1][0]["ground.cohesion"] == 2.5
    sheet["C5"] = "=C4+2.5"
    book.save(path)
    assert "line 5, column C (cover): geometry.cover: is a formula" in str(
        list(read_table(path).rows())[1].faults[0]
    )


def test_a_workbook_too_large_when_unpacked_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(101 << 20))
    with pytest.raises(CaseError, match="100 MB when unpacked"):
        read_table(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0:0.7:0.1", [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]),
        ("0:1:0.4", [0, 0.4, 0.8, 1]),
        ("3:1:-1", [3, 2, 1]),
        ("2:2:1", [2]),
        ("100:200:50 cm", [1, 1.5, 2]),
        ("0:1 m:50 cm", [0, 0.5, 1]),
        ("1,50 cm,2 m", [1, 0.5, 2]),
        ("1,5;2,5", [1.5, 2.5]),
    ],
)
def test_variations(text, expected):
    variation = parse_variation(f"free_span.length={text}")
    assert [convert_text(variation.key, variation.value(i)) for i in range(variation.count)] == expected


@pytest.mark.parametrize("text", ["0:3", "0:3:0", "3:0:1", "0:3:1 kPa", "1,,2", "1,x", "50,100 cm", ""])
def test_refused_variations(text):
    with pytest.raises(CaseError, match="--vary"):
        parse_variation(f"free_span.length={text}")
