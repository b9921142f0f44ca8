"""The working of a slab gives the numbers of the verdict that it decides."""

import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.helpers import OPEN, heading
from tests.output.pages import rows, text_of
from tests.working.calculator import redoes
from tunnelcalc.case.model import Factors
from tunnelcalc.ground import spalling
from tunnelcalc.output.report import calculation
from tunnelcalc.output.report.document import Document
from tunnelcalc.output.report.html import render_html
from tunnelcalc.output.report.spalling import TITLE, slab_blocks
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.studies import refutation, verdict
from tunnelcalc.studies.compare import conclude
from tunnelcalc.studies.proof import settle


def wet(cohesion=10, **more):
    factors = Factors(safety_factor=1.3)
    return heading(cohesion, span=1, on_span=2, water_table=0, support=OPEN, factors=factors, **more)


SOIL = wet()
CUT_OFF = wet(40, tensile_strength=1)
# Every slab in a wall lies in two beds or more.
LAYERS = wet(layers=[(50, 20, 10, 30), *((2, 20, 10 + n, 30) for n in range(1, 7))])
ROCK = replace(SOIL, ground=replace(SOIL.ground, cohesion=None, friction_angle=None, gsi=25, ucs=5, mi=7))


@pytest.fixture(autouse=True)
def only_the_slab(monkeypatch):
    """A steep gradient into one wall stands for the seepage, and no slower check is tried."""
    water = SimpleNamespace(pore_pressure=lambda x, y, z: 300 * np.maximum(x - 5, 0))
    monkeypatch.setattr(spalling, "seepage_to", lambda *_, **__: water)
    monkeypatch.setattr(refutation, "upper_bounds", lambda *_: ())
    monkeypatch.setattr(refutation, "_wall_collapse", lambda _: None)
    monkeypatch.setattr(verdict, "ground_checks", lambda *_: ())


def page_of(blocks):
    return render_html(Document("", "", list(blocks))).decode()


def concluded(case):
    return conclude(case, settle(case, Options(), quick=True).verdict, {"bounds": Result(method="bounds")})


@pytest.mark.parametrize(
    ("case", "symbol"),
    [(SOIL, "c′"), (CUT_OFF, "R"), (LAYERS, "a2"), (ROCK, "R")],
    ids=["soil", "cut-off", "layers", "rock"],
)
def test_the_working_gives_the_verdict_s_numbers(case, symbol):
    result = concluded(case)
    page = page_of(slab_blocks(case, refutation.deciding_slab(case, result), 2))
    lines = [(equation.split("="), value) for _, equation, value, _ in rows(page, "working")]
    values = {parts[0].strip(): value for parts, value in lines}
    assert symbol in values and "Do not rely" not in page
    assert all(redoes(parts[2].strip(), value) for parts, value in lines if len(parts) == 3)
    assert f"with {values['qpush']} kPa, and {values['qhold']} kPa holds it" in result.message
    level, thickness = map(float, re.search(r"At (\S+) m under .* slab (\S+) m", result.message).groups())
    assert float(values["z"]) == pytest.approx(level, abs=0.055)
    assert float(values["t"]) == pytest.approx(thickness, abs=0.0055)
    assert float(values["pmin"]) > float(values["ps"]) == 2


def test_the_report_has_the_slab_only_where_it_decides(monkeypatch):
    monkeypatch.setattr(calculation, "_comparison", lambda *_: ())  # figures take long
    monkeypatch.setattr(calculation, "front_blocks", lambda *given: given[-1])

    def report(result):
        blocks = calculation.section_blocks(calculation.Calculation(SOIL, {"compare": result}), 2, set())
        return text_of(page_of(blocks))

    result = concluded(SOIL)
    assert report(result).count(TITLE) == 2  # the first page points to it
    assert TITLE not in report(replace(result, decided_by="citygate"))


def test_running_ground_decides_before_a_slab():
    result = concluded(case := wet(0))
    assert "it runs" in result.message and refutation.deciding_slab(case, result) is None
