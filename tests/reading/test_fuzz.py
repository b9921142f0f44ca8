"""Every input gives a case or a clear refusal. Any other exception fails these tests."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import ROOT
from tunnelcalc import CaseError, load_case
from tunnelcalc.batch.plan import make_plan
from tunnelcalc.batch.task import Task, execute
from tunnelcalc.case import keys
from tunnelcalc.case.validation import validated
from tunnelcalc.output.files.starter import starter_case

SAMPLES = [starter_case(), *(path.read_text() for path in sorted(ROOT.glob("cases/examples/*.yaml")))]
NAMES = sorted({name for section in keys.SECTIONS for name in keys.names_in(section)})
VALUES = [
    "",
    "0",
    "-1",
    "1e999",
    "1e-999",
    "nan",
    "2,5",
    "1,500",
    "5 kPa",
    "none",
    "~",
    "[]",
    "{}",
    "[[0,0],[1,0],[0,1]]",
]
SYNTAX = [
    *":-#&*!|>'\"[]{},;\t\n\r\0=%.",
    "<<: ",
    "\n  ",
    "- ",
    "&a ",
    "*a",
    "---\n",
    "!!binary ",
    "sep=",
    "ground.layers.1.",
]
pieces = st.one_of(
    st.sampled_from(NAMES), st.sampled_from(VALUES), st.sampled_from(SYNTAX), st.text(max_size=4)
)
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), pieces), max_size=4)
encodings = st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252"])


def mangled(text, changes, encoding):
    for place, length, piece in changes:
        at = int(place * len(text))
        text = text[:at] + piece + text[at + length :]
    return text.encode(encoding, "replace")


def test_the_case_reader(tmp_path):
    @settings(max_examples=400)
    @given(st.one_of(st.builds(mangled, st.sampled_from(SAMPLES), edits, encodings), st.binary(max_size=60)))
    def check(data):
        (tmp_path / "case.yaml").write_bytes(data)
        try:
            case = load_case(tmp_path / "case.yaml")
        except CaseError as error:
            assert error.faults and all("case.yaml" in str(fault) and fault.problem for fault in error.faults)
        else:
            validated(case, may_choose_class=True)

    check()


def solve_all(**request):
    try:
        plan = make_plan([str(ROOT / "cases/examples/drive.yaml")], **request)
        found = [
            execute(Task("span-lem"), run).records[0] for run, _ in zip(plan.runs(), range(20), strict=False)
        ]
    except CaseError as error:
        assert str(error)
    else:
        assert len(found) == min(plan.count, 20)
        assert all(record["status"] != "error" or record["message"] for record in found)
        json.dumps(found, allow_nan=False)


def test_the_table_reader(tmp_path):
    sample = (ROOT / "cases/examples/drive.csv").read_text()
    grids = st.lists(st.lists(pieces, min_size=1, max_size=4).map(";".join), max_size=4).map("\n".join)
    texts = st.one_of(st.just(sample), st.just(sample.replace(",", ";")), grids)

    @settings(max_examples=300)
    @given(
        st.one_of(
            st.builds(mangled, texts, edits, encodings), st.binary(max_size=40).map(b"PK\x03\x04".__add__)
        )
    )
    def check(data):
        (tmp_path / "t.csv").write_bytes(data)
        solve_all(table=str(tmp_path / "t.csv"))

    check()


@settings(max_examples=200)
@given(
    st.sampled_from(NAMES), st.lists(pieces, max_size=5).map("".join), st.sampled_from(["settings", "vary"])
)
def test_the_options(name, value, option):
    solve_all(**{option: [f"{name}={value}"]})
