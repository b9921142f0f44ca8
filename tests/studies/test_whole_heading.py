"""A proof covers the whole heading, and `design` offers only what `compare` accepts."""

from dataclasses import replace

import pytest

from tests.helpers import CIRCLE, OPEN, ROOT, checks, codes, heading
from tests.soak import whole_heading
from tunnelcalc import Factors, Support, load_case, solve
from tunnelcalc.searches.options import Options
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.compare import compare
from tunnelcalc.studies.design import design
from tunnelcalc.studies.ladders import narrowed

slow = pytest.mark.slow
VERDICT = Options(verdict_only=True)
LIFTED_FLOOR = """
ground:
  water_table: 2
  layers:
    - {thickness: 27, unit_weight: 20, undrained_strength: 150}
    - {unit_weight: 20, cohesion: 0, friction_angle: 35}
geometry: {width: 8, height: 6, cover: 20}
free_span: {length: 3}
support: {type: open}
"""
SANDY_WALLS = """
ground:
  layers:
    - {thickness: 17, unit_weight: 22, cohesion: 100, friction_angle: 35}
    - {unit_weight: 19, cohesion: 2, friction_angle: 32}
geometry: {width: 8, height: 6, cover: 15}
free_span: {length: 2}
face_bolts: {density: 1, length: 8, capacity: 250, hole_diameter: 100, bond_strength: 150, plate_capacity: 50}
support: {type: open}
factors: {safety_factor: 1.5}
"""
CLASSES = """
ground: {unit_weight: 20, cohesion: 18, friction_angle: 30}
geometry: {width: 6, height: 6, cover: 12}
support: {type: open}
factors: {safety_factor: 1.3}
support_classes:
  long: {free_span: {length: 12}}
  bolted:
    free_span: {length: 0.5}
    face_bolts: {number: 30, length: 8, capacity: 300, hole_diameter: 100, bond_strength: 150,
                 plate_capacity: 80}
"""


@pytest.fixture
def read(folder):
    def case(text):
        (folder / "own.yaml").write_text(text)
        return load_case("own.yaml")

    return case


def verdict(case, options=VERDICT, quick=True):
    return compare(case, options, quick)["compare"]


def test_water_that_lifts_the_floor_condemns_the_heading_at_once(read):
    case = read(LIFTED_FLOOR)
    found = verdict(case)
    assert (found.verdict, found.fails_at, checks(found)["floor"].outcome) == ("inadequate", "floor", "fails")
    for method in ("wedge", "citygate", "clay", "freespan"):
        result = solve(method, case)
        assert result.status == "not_applicable" or not (result.adequate or checks(result)["floor"].passed)


@slow
def test_a_round_is_no_longer_than_the_floor_stands(read):
    # 250 kPa of water less 20 of clay, on 8 L, against 150 kPa on 2 (8 + L): L is at most 1.558 m.
    found = design(read(LIFTED_FLOOR), Goal(1, "freespan"), Options())
    assert found.longest_span == 1.55 and found.required_pressure is None


def test_sand_that_falls_out_of_the_walls_condemns_the_heading_at_once(read):
    case = read(SANDY_WALLS)
    found = verdict(case)
    assert (found.verdict, found.fails_at) == ("inadequate", "wall") and "side walls" in found.message
    held = replace(case, free_span=replace(case.free_span, pressure=30))
    assert verdict(held).verdict == "not_proven"


@slow
@pytest.mark.parametrize("text", [LIFTED_FLOOR, SANDY_WALLS], ids=["floor", "walls"])
def test_plane_strain_proves_no_unsupported_length_of_a_real_section(read, text):
    case = read(text)
    plane = solve("bounds", case, gap="20%")
    assert plane.total_pressure == 0 and not plane.is_proof and not plane.adequate
    assert checks(plane)["collapse"].outcome == "not_proven"
    assert verdict(case, Options(dimension=2, gap="20%"), quick=False).proven_pressure is None


@slow
def test_plane_strain_proves_nothing_with_seepage():
    case = heading(
        10, 30, cover=20, shape=CIRCLE, water_table=0, support=Support(type="open", face_pressure=92)
    )
    results = compare(case, Options(dimension=2, gap="20%"))
    assert results["bounds"].total_pressure and results["compare"].proven_pressure is None
    assert not any(result.is_proof for result in results.values())


def test_a_wide_heading_is_proven_with_no_walls_checked():
    case = heading(40, 30, cover=10, span=1, on_span="none", shape={"height": 5}, support=OPEN)
    found = verdict(case, quick=False)
    assert (found.verdict, found.is_proof) == ("adequate", True) and "no walls were checked" in found.message


@slow
def test_the_factor_of_a_wide_heading_ends_where_its_floor_lifts(read):
    case = read(LIFTED_FLOOR.replace("width: 8, ", "").replace("length: 3", "length: 1"))
    # Per metre: 230 kPa on 1 m, against 150 / F on two sides of 1 m.
    assert solve("bounds", case, gap="20%").safety_factor == pytest.approx(300 / 230, rel=1e-3)


@slow
def test_an_open_face_goes_straight_to_3d_and_stops_at_its_proof():
    case = heading(60, 30, cover=10, span=1, on_span="none", shape={"height": 5, "width": 5}, support=OPEN)
    results = compare(replace(case, factors=Factors(safety_factor=1.5)), VERDICT)
    assert results["compare"].verdict == "adequate" and results["compare"].decided_by == "bounds-3d"
    assert results["bounds"].is_skipped and results["bounds-3d"].safety_factor == 1.5


@pytest.mark.parametrize(("permeability", "outcome"), [(0.1, "not_proven"), (1e-4, None)])
def test_slurry_needs_a_membrane(permeability, outcome):
    support = Support(type="slurry", face_pressure=245)
    shape = {"shape": "circle", "diameter": 8}
    case = heading(0, 37, cover=17, shape=shape, water_table=2, permeability=permeability, support=support)
    found = verdict(case, quick=False)
    assert found.verdict == (outcome or "adequate") and "membrane" in found.message


def test_the_pressure_of_a_shield_lies_in_its_operating_range():
    shape = {"shape": "circle", "diameter": 7}
    case = heading(10, 35, cover=20, shape=shape, water_table=2, support=Support(type="epb"))
    required = design(case, Goal(), Options()).required_pressure

    def outcome(pressure):
        found = verdict(replace(case, support=Support(type="epb", face_pressure=pressure)))
        return checks(found)["operating_range"].outcome

    assert (outcome(required), outcome(required - 0.1)) == ("passes", "fails")


@slow
def test_design_asks_for_no_pressure_where_the_open_face_is_proven():
    found = design(
        load_case(ROOT / "cases/examples/clay-top-heading.yaml"),
        Goal(method="clay"),
        Options(),
        confirms=True,
    )
    assert (found.required_pressure, found.required_pressure_proven, found.adequate) == (0, True, True)
    assert any("`clay` gives 68.1 kPa" in warning.message for warning in found.warnings)


def test_design_says_when_no_pressure_passes_every_check():
    case = heading(0, 30, cover=5, shape=CIRCLE, water_table=0, support=Support(type="epb"))
    found = design(case, Goal(), Options())
    assert found.required_pressure is None and "No pressure passes every check" in found.message


def test_design_answers_a_layered_face_and_names_its_method():
    case = heading(cover=10, layers=[(14, 19, 5, 30), (None, 20, 20, 35)])
    found = design(case, Goal(), Options())
    assert found.required_pressure and found.design_method == "citygate" and "design-method" in codes(found)


@pytest.mark.parametrize(("good", "bad", "edge"), [(200, 0, 37), (0, 600, 23), (1, 0, 1), (0, 1, 0)])
def test_a_ladder_is_searched_to_its_last_step_or_within_the_slack(good, bad, edge):
    def holds(step):
        return step >= edge if good > bad else step <= edge

    rough = narrowed(holds, good, bad, 0.2)
    assert narrowed(holds, good, bad) == edge and holds(rough) and abs(rough - edge) <= 0.25 * edge


@slow
def test_design_takes_the_first_class_that_is_proven(read):
    found = design(read(CLASSES), Goal(), Options())
    assert (found.support_class, found.support_class_proven, found.is_proof) == ("bolted", True, True)
    assert any("Class long: Inadequate" in warning.message for warning in found.warnings)


def test_the_quick_methods_only_rule_classes_out(read):
    found = design(read(CLASSES), Goal(), Options(), quick=True)
    assert (found.support_class, found.support_class_proven, found.adequate) == ("bolted", False, False)
    none = design(read(CLASSES.replace("cohesion: 18", "cohesion: 1")), Goal(), Options(), quick=True)
    assert none.support_class is None and none.fails_at and "bolted, the heaviest" in none.message


@slow
@pytest.mark.parametrize("seed", range(6))
def test_a_quick_design_put_back_is_never_inadequate(seed):
    assert whole_heading.examine("design", seed).problem is None
