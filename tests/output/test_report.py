import hashlib
import json
import math
import re

import pypdf
import pytest

from tests.helpers import CASE, ROOT, records
from tests.output.pages import pdf_pages, rows, squeezed, tables, text_of
from tests.working.calculator import redoes
from tunnelcalc.results.quantities import QUANTITIES

EXAMPLES = ROOT / "cases/examples"
DRIVE = f"{EXAMPLES}/epb-drive.yaml --table {EXAMPLES}/epb-drive.csv --jobs 1"
SECTIONS = [f"{EXAMPLES}/{name}.yaml" for name in ("river-crossing", "stiff-clay", "dry-portal")]
# With its safety factor the report would design the bolts too, which takes a minute.
SECTIONS += [f"{EXAMPLES}/weak-rock.yaml --set factors.safety_factor=", DRIVE]
MARKUP = "<b>x</b> &amp; #read(\"/\") *y* _z_ $a^2$ `k` @r <l> \\n // [q] {{ 7*7 }} -- 's'"


def report(run, folder, line, name="report.html", status=0):
    outcome = run(f"report {line} --quick -o {name}")
    assert outcome.exit_code == status, outcome.stderr
    return (folder / name).read_text("utf-8") if name.endswith("html") else pdf_pages(folder / name)


@pytest.fixture
def solved_once(monkeypatch):
    """The commands of one test solve the same cases, which takes most of its time."""
    from tunnelcalc.studies import compare

    attempt, known = compare.attempt, {}

    def remembered(method, case, options, first=None):
        if (key := (method, case, options.verdict_only)) not in known:
            known[key] = attempt(method, case, options, first)
        return known[key]

    monkeypatch.setattr(compare, "attempt", remembered)


def redone_lines(page):
    worked = [
        (equation.split("=")[2], value)
        for _, equation, value, _ in rows(page, "working")
        if equation.count("=") == 2
    ]
    assert not [line for line in worked if not redoes(line[0].strip(), line[1])]
    assert "Do not rely" not in page
    return len(worked)


def test_the_first_page_is_for_signing_and_the_rest_for_checking(run, folder):
    settings = "--set project.title=Ring --set project.checked_by=QA --set face_pressure=150"
    page = report(run, folder, f"{EXAMPLES}/river-crossing.yaml {settings}")
    marks = [
        "Ring",
        "QA",
        "Inadequate",
        '"checks"',
        ">Failures<",
        "<img",
        '"soils"',
        ">Cautions<",
        '"working"',
    ]
    places = [page.index(mark) for mark in (*marks, ">References<", "SHA-256")]
    assert places == sorted(places)
    # 150 - 11.5 * 6 at the crown, under 23 m of water.
    assert ["water_crown", "230.0", "81.0", "kPa", "2.84", "FAILS"] in [r[:6] for r in rows(page, "checks")]
    assert text_of(page).count("The water is hydrostatic") == 1
    assert page.index("The water is hydrostatic") > page.index('"working"')
    assert [row[-1] for row in rows(page, "comparison") if row[0] == "bounds"] == ["Skipped"]
    assert hashlib.sha256((EXAMPLES / "river-crossing.yaml").read_bytes()).hexdigest() in page
    assert redone_lines(page) > 35 and not re.search("kW|m3/s|m2/s", text_of(page))


@pytest.mark.slow
def test_an_open_face_has_design_values_and_no_window(run, folder):
    page = report(run, folder, f"{EXAMPLES}/stiff-clay.yaml")
    assert rows(page, "soils")[2][3:] == ["su = 50 kPa + 8 kPa/m", "su = 35.71 kPa + 5.714 kPa/m"]
    assert "window" not in text_of(page[page.index("<body>") : page.index("Inputs and")]).replace(
        "DAUB window use", ""
    )
    assert "The design's choices" not in text_of(page)


@pytest.mark.slow
def test_a_safety_factor_brings_the_design_s_choices(run, folder):
    line = "case.yaml --set factors.safety_factor=1.3 --set face_pressure=60"
    (design,) = records(run(f"design {line} --quick --format json"))
    page = report(run, folder, line)
    assert float(rows(page, "design")[0][1]) == design["results"]["required_pressure"] and CASE in page


@pytest.mark.slow
@pytest.mark.parametrize("line", SECTIONS, ids=lambda line: line.rpartition("/")[2].split()[0])
def test_the_html_the_pdf_and_the_json_agree_and_every_line_can_be_redone(run, folder, solved_once, line):
    page, pdf = report(run, folder, line), report(run, folder, line, "report.pdf")
    assert redone_lines(page) > 15
    whole = squeezed("".join(pdf))
    for role in ("checks", "soils", "comparison", "results", "working", "sections", "margins"):
        assert not [row for row in rows(page, role) if squeezed("".join(row)) not in whole]
    for number, (text, sheet) in enumerate(
        zip(pdf, pypdf.PdfReader(folder / "report.pdf").pages, strict=True), 1
    ):
        assert f"Page {number} of {len(pdf)}" in text
        heights = []
        sheet.extract_text(
            visitor_text=lambda words, place, *_, seen=heights: words.strip() and seen.append(place[5])
        )
        # Points over the foot of A4, which is 842 high. The footer lies under 50.
        assert number == len(pdf) or min(height for height in heights if height > 50) < 842 / 2
    if line == DRIVE:
        assert_a_row_a_section(run, report(run, folder, f"{line} --pressure-unit bar"))
    else:
        assert_as_in_json(run, line, page)


def assert_as_in_json(run, line, page):
    *methods, own = records(run(f"compare {line} --quick --format json"))
    answered = [record for record in methods if record["results"]]
    for record, table in zip(answered, tables(page, "results"), strict=True):
        values, compared = record["results"] | record["parameters"], 0
        for label, text, *_ in table:
            names = [
                name
                for name in values
                if re.fullmatch(f"{re.escape(QUANTITIES[name].label)}(, total|, effective)?", label)
            ]
            if isinstance(value := values[names[0]], float):
                assert abs(float(text) - value) <= 10.0 ** -len(text.partition(".")[2]), label
                compared += 1
        assert compared >= 3
    printed = {row[0]: row for row in rows(page, "checks")}
    for check in own["checks"]:
        if check["name"] == "blow_out" and check["passed"] and "operating_range" not in printed:
            assert "blow_out" not in printed  # it cannot fail at an open face
            continue
        for text, value in zip(printed[check["name"]][1:3], (check["demand"], check["limit"]), strict=True):
            assert text == "-" if value is None else math.isclose(float(text), value, abs_tol=0.1)


def assert_a_row_a_section(run, page):
    wedges = records(run(f"wedge {DRIVE} --format json"))
    for row, margins, record in zip(rows(page, "sections"), rows(page, "margins"), wedges, strict=True):
        assert row[0] == margins[0] == record["columns"]["Chainage"]
        assert -1e-12 <= float(margins[3]) - record["results"]["min_crown_pressure"] / 100 < 0.001
        assert (row[-1] == "FAILS") == (not record["results"]["adequate"])
    assert "Inadequate at 2+000 to 2+200, 2+500." in text_of(page)
    assert "Governing section: 2+500" in page and "Governing section: 2+400" not in page
    assert hashlib.sha256((EXAMPLES / "epb-drive.csv").read_bytes()).hexdigest() in page


@pytest.mark.slow
def test_markup_prints_as_typed_and_the_same_case_gives_the_same_bytes(run, folder):
    name, title, layer, header, remark = (f"{word} {MARKUP}" for word in ("N", "T", "L", "Note", "R"))
    soil = {"name": layer, "unit_weight": 20, "undrained_strength": 80}
    case = {"name": name, "project": {"title": title}, "ground": {"layers": [soil]}}
    (folder / "odd.yaml").write_text(json.dumps(case | {"geometry": {"height": 5, "cover": 9}}))
    cells = ['"' + text.replace('"', '""') + '"' for text in (header, remark)]
    (folder / "t.csv").write_text(f"Chainage,cover,{cells[0]}\n1,9,{cells[1]}\n2,bad,\n")
    line = "odd.yaml --table t.csv"
    page, pdf = text_of(report(run, folder, line, status=2)), "".join(report(run, folder, line, "r.pdf", 2))
    for text in (name, title, layer, header, remark):
        assert text in page and squeezed(text) in squeezed(pdf)
    assert "NO ANSWER" in page
    for first in ("report.html", "r.pdf"):
        report(run, folder, line, f"again-{first}", 2)
        assert (folder / first).read_bytes() == (folder / f"again-{first}").read_bytes()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("case.yaml -o a.docx", ".pdf"),
        ("case.yaml case.yaml b.yaml --table t.csv -o a.html", "one drive"),
        ("case.yaml --column a=cover -o a.html", "Add --table"),
    ],
)
def test_refusals_write_nothing(run, folder, line, words):
    (folder / "t.csv").write_text("cover\n10\n")
    (folder / "b.yaml").write_text(CASE)
    outcome = run(f"report {line}")
    assert outcome.exit_code == 2 and words in outcome.stderr and not list(folder.glob("a.*"))


def test_a_pdf_names_its_extra(run, monkeypatch):
    monkeypatch.setattr("tunnelcalc.extras._is_installed", lambda module: module != "typst")
    outcome = run("report case.yaml -o a.pdf")
    assert outcome.exit_code == 2 and "tunnelcalc[pdf]" in outcome.stderr


@pytest.mark.slow
def test_a_figure_stays_between_its_method_s_results_and_its_working(run, folder):
    line = f"{EXAMPLES}/clay-full-face.yaml --verdict-only"
    whole = squeezed("".join(report(run, folder, line, "report.pdf")))
    marks = (
        "Result of wedge",
        "figure of wedge",
        "The silo and the wedge",
        "Result of clay",
        "figure of clay",
    )
    places = [whole.index(squeezed(mark)) for mark in marks]
    assert places == sorted(places)


@pytest.mark.slow
def test_a_settlement_over_its_limit_is_marked_under_the_verdict(run, folder):
    for limit, is_marked in ((10, True), (20, False)):
        page = report(run, folder, f"{EXAMPLES}/pipe-jack.yaml --verdict-only --set settlement.limit={limit}")
        assert ("caution" in re.search(r"<p([^>]*)>Settlement: ", page)[1]) == is_marked
