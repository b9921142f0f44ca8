"""Levels, layer bases, the buoyant weight, and the values that look like a slip."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import codes
from tunnelcalc import Case, CaseError, Geometry, Ground, Layer, solve
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.case.validation import validated
from tunnelcalc.ground.profile import Profile
from tunnelcalc.reading.draft import build_case
from tunnelcalc.reading.reader import draft_from_text, override, parse_settings

SILT, SAND = "name: Silt, gamma: 18, c: 26, phi: 24", "name: Sand, gamma: 19, c: 22, phi: 30"
CLAY = "name: Clay, gamma: 18.5, c: 28, phi: 20"
LEVELS = f"""
ground:
  surface_level: 6.2 m AOD
  water_level: 3.5
  layers: [{{{SILT}, base_level: -0.5}}, {{{SAND}, base_depth: 19.7 m bgl}}, {{{CLAY}}}]
geometry: {{shape: circle, diameter: 6.6, axis_level: -8.0}}
"""
DEPTHS = f"""
ground:
  water_table: 2.7
  layers: [{{{SILT}, thickness: 6.7}}, {{{SAND}, thickness: 13}}, {{{CLAY}}}]
geometry: {{shape: circle, diameter: 6.6, cover: 10.9}}
"""
ONE_SOIL = "ground: {c: 0, phi: 30, %s}\ngeometry: {shape: circle, diameter: 8, cover: 15}"


def read(text, *settings):
    return build_case(override(draft_from_text(text, "case.yaml", "case"), parse_settings(list(settings))))


def everywhere(**values):
    return [f"layers.{layer}.{name}={value}" for layer in (1, 2, 3) for name, value in values.items()]


ALIKE = [*everywhere(gamma=19, c=22, phi=30), "water_table=dry"]


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("wedge", ["support.type=epb", "face_pressure=170"]),
        ("citygate", []),
        ("freespan", ALIKE),
        ("umbrella", [*ALIKE, "free_span.length=1", "umbrella.diameter=114", "spacing=0.5"]),
        ("span-lem", ALIKE),
        ("clay", everywhere(su=40)),
        pytest.param("bounds", [], marks=pytest.mark.slow),
    ],
)
def test_levels_equal_depths_to_the_last_digit(method, settings):
    by_levels, by_depths = (solve(method, read(text, *settings)) for text in (LEVELS, DEPTHS))
    assert by_levels.status != "not_applicable"
    assert by_levels == by_depths


millimetres = st.integers(1, 60_000)


@given(st.integers(-50_000, 3_000_000), millimetres, millimetres, millimetres)
def test_any_levels_give_the_floats_of_their_depths(surface, cover, thickness, water):
    found = read(
        LEVELS,
        f"surface_level={surface / 1000}",
        f"axis_level={(surface - cover - 3300) / 1000}",
        f"water_level={(surface - water) / 1000}",
        f"layers.silt.base_level={(surface - thickness) / 1000}",
        "layers.sand.thickness=2",
    )
    depths = (found.geometry.cover, found.ground.layers[0].thickness, found.ground.water_table)
    assert depths == (cover / 1000, thickness / 1000, water / 1000)


@pytest.mark.parametrize(
    "setting", ["cover=10.9", "axis_depth=14.2", "crown_level=-4.7", "axis_level=-8 mOD"]
)
def test_one_way_to_place_the_tunnel_replaces_another(setting):
    assert read(LEVELS.replace("-8.0", "-20"), setting).geometry.cover == 10.9


@pytest.mark.parametrize(
    ("setting", "names"),
    [
        ("layers.silt.base_level=6.2", ["layer 2 (Sand)", "layer 3 (Clay)"]),
        ("layers.sand.base_depth=6.7", ["layer 1 (Silt)", "layer 3 (Clay)"]),
        ("layers.clay.thickness=0", ["layer 1 (Silt)", "layer 2 (Sand)"]),
    ],
)
def test_a_layer_of_no_thickness_is_dropped(setting, names):
    beds = Profile(read(LEVELS, setting)).beds
    assert [bed.name for bed in beds] == names
    assert beds[-1].base == float("-inf")


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("layers.sand.base_level=1", "layer 2 (Sand) 1.5 m above the base of layer 1 (Silt), so they cross"),
        ("layers.silt.base_level=7", "layer 1 (Silt) 0.8 m above the ground surface"),
        ("crown_level=7", "geometry.crown_level: 7 puts the crown 0.8 m above the ground"),
        ("axis_depth=3.3", "puts the crown at the ground surface"),
        ("surface_level=", "geometry.axis_level: is a level, so it needs ground.surface_level"),
        ("water_table=2 m AOD", "is a level, by its unit, but this key takes a depth"),
        ("water_level=2 m bgl", "is a depth, by its unit, but this key takes a level"),
        ("layers.silt.base_level=", "Or give base_depth or base_level"),
        ("layers.sand.gamma=9", "would float"),
    ],
)
def test_refusals(setting, words):
    with pytest.raises(CaseError) as refusal:
        read(LEVELS, setting)
    assert words in str(refusal.value)


@pytest.mark.parametrize(("old", "more"), [("axis_level", "cover: 10.9"), ("base_level", "thickness: 6.7")])
def test_a_file_gives_each_place_once(old, more):
    with pytest.raises(CaseError, match=f"{old}: conflicts with"):
        read(LEVELS.replace(old, f"{more}, {old}"))


def test_from_python_a_changed_level_is_worked_out_again():
    case = read(LEVELS)
    assert validated(case) == case
    raised = validated(replace(case, ground=replace(case.ground, surface_level=7.2)))
    assert (raised.geometry.cover, raised.ground.water_table) == (11.9, 3.7)
    with pytest.raises(CaseError, match=r"conflicts with geometry\.cover"):
        validated(replace(case, geometry=replace(case.geometry, cover=20)))
    soil = Layer(buoyant_unit_weight=9, cohesion=0, friction_angle=30)
    built = Case(ground=Ground(layers=(soil,), water_table=0), geometry=Geometry(height=8, axis_depth=12))
    assert (validated(built).geometry.cover, validated(built).ground.layers[0].unit_weight) == (8, 19)


@pytest.mark.parametrize(
    ("written", "settings", "weights", "is_warned"),
    [
        ("gamma': 11, water_table: 2", [], (21, 21), True),
        ("γ′: 11, water_table: 0", [], (21, 21), False),
        ("gamma: 19, gamma': 11, water_table: 2", [], (19, 21), False),
        ("gamma: 19, saturated_unit_weight: 20, water_table: 2", ["γ'=11"], (19, 21), False),
        ("gamma: 19, gamma': 11", [], (19, 21), False),
        ("gamma: 19", ["buoyant_unit_weight=11"], (19, 21), False),
        # As the first release read them.
        ("gamma': 11", [], (11, 11), True),
        ("gamma: 19", ["gamma'=11"], (11, 11), True),
        ("gamma': 19, saturated_unit_weight: 21, water_table: 2", [], (19, 21), True),
        ("gamma': 11", ["gamma=19"], (19, 21), False),
    ],
)
def test_a_primed_gamma(written, settings, weights, is_warned):
    case = read(ONE_SOIL % written, *settings)
    assert Profile(case).beds[0].weights == weights
    assert ("primed-weight" in {notice.code for notice in input_notices(case)}) == is_warned


def test_the_water_is_taken_off_a_buoyant_weight_once():
    buoyant, total = (
        solve("wedge", read(ONE_SOIL % f"{w}, water_table: 2")) for w in ("gamma': 11", "gamma: 21")
    )
    assert buoyant.results == total.results
    assert buoyant.collapse_pressure == pytest.approx(19.3, abs=0.05)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("buoyant_unit_weight: 11", "unit_weight: is missing"),
        ("gamma: 19, gamma': 11, saturated_unit_weight: 19.5, water_table: 2", "conflicts with saturated"),
    ],
)
def test_refused_weights(written, words):
    with pytest.raises(CaseError, match=words):
        read(ONE_SOIL % written)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["water_table=-999"], "no data"),
        (["water_table=412.3"], "Is it a level?"),
        (["water_table=-150"], "150 m of water"),
        (["surface_level=40", "water_table=37"], "Is it a level?"),
        (["surface_level=412", "water_level=3"], "Is it a depth?"),
        (["gamma=24", "c=0.7"], "Is it in MPa?"),
        (["gamma'=20", "water_table=0"], "the total weight"),
        (["water_table=40"], None),
        (["water_table=DRY"], None),
        (["gamma=20", "c=1"], None),
        (["gamma=24", "c=0"], None),
    ],
)
def test_suspicious_values(settings, words):
    notices = input_notices(read(ONE_SOIL % "gamma: 20", *settings))
    messages = [notice.message for notice in notices if notice.code == "suspicious-input"]
    assert (len(messages) == 1 and words in messages[0]) if words else not messages


@pytest.mark.parametrize(("base", "is_short"), [(-3, True), (-11.2, True), (-11.3, False), (-30, False)])
def test_a_log_that_ends_above_the_invert(base, is_short):
    case = read(LEVELS, "layers.sand.thickness=1", f"layers.clay.base_level={base}")
    assert ("log-too-short" in codes(solve("wedge", case))) == is_short


def test_metric_technical_units():
    case = read(ONE_SOIL % "gamma: 2 tf/m3", "c=2 t/m²", "surcharge=0.5 kg/cm2")
    found = (case.ground.unit_weight, case.ground.cohesion, case.ground.surcharge)
    assert found == (19.6133, 19.6133, 49.03325)


def test_the_project_block_is_text():
    project = read(LEVELS + "project: {title: Line 2, number: 0042, revision: 1.10, checked by: AB}").project
    assert (project.title, project.number, project.revision, project.checked_by) == (
        "Line 2",
        "0042",
        "1.10",
        "AB",
    )
