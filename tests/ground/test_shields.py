"""Compressed air, slurry that infiltrates, the window in undrained ground, and loads."""

import math
import random

import pytest

from tests.ground.sections import BOX, SAND, case_of, circle, clay, open_round, shield
from tests.helpers import checks, codes
from tests.working.test_sheets import lines_of, wrong
from tunnelcalc import solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.slurry import case_soaking
from tunnelcalc.ground.window import daub_window
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import run_method

WET_SAND = SAND | {"water_table": 2}
SOFT_CLAY = clay(25, weight=17, water_table=1)
SLOW = pytest.mark.slow
METHODS = ["wedge", "freespan", pytest.param("citygate", marks=SLOW), pytest.param("bounds", marks=SLOW)]


def test_the_window_counts_the_water_once():
    result = solve("wedge", shield(WET_SAND, circle(8, 12), "air"))
    assert result.min_crown_pressure == pytest.approx(1.5 * result.window_earth_pressure + 1.05 * 140)
    assert result.min_crown_pressure == pytest.approx(198, abs=0.05)
    deep = solve("wedge", shield(WET_SAND | {"cohesion": 20}, circle(8, 30), "air"))
    assert deep.min_crown_pressure == pytest.approx(1.05 * 360)


@pytest.mark.parametrize("method", METHODS[:3])
def test_air_lies_between_the_medium_and_an_air_shield(method):
    def total(kind="slurry", **air):
        return solve(method, shield(WET_SAND, circle(8, 30), kind, **air)).total_pressure

    assert total(air_fraction=0) == total() and total(air_fraction=1) == total("air")
    assert total(air_fraction=0.999) == pytest.approx(total("air"), abs=0.2)


def test_the_load_under_air():
    load = FaceLoad(Profile(shield(WET_SAND, circle(8, 12), air_fraction=0.25)))
    assert [load.at(y, 200) for y in (0, -2, -4, -8)] == pytest.approx([176, 176, 200, 248])
    # A half-filled face has the moment of a full one with half the weight.
    assert FaceLoad(Profile(shield(SOFT_CLAY, BOX, air_fraction=0.5))).unit_weight(-6, 0) == 6


def test_an_intervention_needs_the_window_s_least_pressure_under_air():
    result = solve("wedge", shield(WET_SAND, circle(8, 12)))
    half = solve("wedge", shield(WET_SAND, circle(8, 12), air_fraction=0.5))
    assert result.min_air_pressure_half == half.min_crown_pressure == pytest.approx(198 - 12, abs=0.05)
    assert result.min_air_pressure_full == pytest.approx(198, abs=0.05)
    assert result.max_air_pressure == result.max_crown_pressure and "air-seal" in codes(result)


def daub_example(d10):
    """DAUB's example 8.1, at its least pressure of 190.8 kPa at the crown."""
    ground = SAND | {"unit_weight": 18, "friction_angle": 30, "water_table": 2, "surcharge": 10, "d10": d10}
    wedge = {"silo_coefficient": "none", "side_coefficient": "mean", "side_stress": "uniform"}
    return case_of(ground, circle(10, 15), wedge=wedge, support={"type": "slurry", "face_pressure": 250.8})


def test_daub_s_example_of_infiltration():
    fine, coarse = solve("wedge", daub_example(0.15)), solve("wedge", daub_example(0.8))
    assert (fine.stagnation_gradient, fine.slurry_efficiency) == (pytest.approx(700), 1)
    assert coarse.stagnation_gradient == pytest.approx(131.25) and round(coarse.slurry_efficiency, 2) == 0.92
    (strip,) = case_soaking(daub_example(0.8)).strips
    assert [round((250.8 + x) / strip.gradient, 2) for x in strip.excess] == [0.46, 0.62]


def test_the_efficiency_is_the_share_of_the_soaked_ground_inside_the_wedge():
    soaked = case_soaking(daub_example(2))
    heights = [(i + 0.5) / 200 for i in range(2000)]
    depths = [(80.8 - 2 * s) / 52.5 for s in heights]
    inside = sum(min(e, s / math.tan(soaked.angle)) for e, s in zip(depths, heights, strict=True))
    assert soaked.efficiency(250.8) == pytest.approx(inside / sum(depths), rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_loses_the_slurry_beyond_the_wedge(method):
    cases = [shield(WET_SAND | grains, circle(8, 10)) for grains in ({}, {"d10": 0.1}, {"d10": 2})]
    sealed, fine, coarse = (solve(method, case, gap=20) for case in cases)
    assert fine.total_pressure == sealed.total_pressure < coarse.total_pressure
    carried = coarse.collapse_pressure * case_soaking(cases[2]).efficiency(coarse.total_pressure)
    assert carried == pytest.approx(sealed.collapse_pressure, rel=1e-3)
    assert "membrane-assumed" in codes(sealed) - codes(fine) and "slurry-soaks" in codes(coarse) - codes(fine)


def test_the_safety_factor_is_1_at_the_pressure_that_is_needed():
    needed = solve("wedge", shield(WET_SAND | {"d10": 3}, circle(8, 17))).total_pressure
    result = solve("wedge", shield(WET_SAND | {"d10": 3}, circle(8, 17), pressure=needed))
    assert result.safety_factor == pytest.approx(1, abs=1e-3)


@SLOW
def test_a_verdict_counts_only_the_pressure_that_reaches_the_ground():
    def proves(**grains):
        case = shield(WET_SAND | grains, circle(8, 10), pressure=145, factor=1.2)
        return run_method("bounds", case, Options(verdict_only=True)).safety_factor is not None

    assert proves() and not proves(d10=30)


@SLOW
def test_a_bracket_s_factor_under_infiltration_is_that_of_the_pressure_that_is_left():
    case = shield(WET_SAND | {"d10": 4}, circle(8, 10), pressure=145)
    left = shield(WET_SAND, circle(8, 10), pressure=145 - case_soaking(case).loss(145))
    assert solve("bounds", case).safety_factor == pytest.approx(solve("bounds", left).safety_factor, rel=1e-3)


def test_no_pressure_holds_cobbles():
    result = solve("wedge", shield(WET_SAND | {"d10": 40}, circle(8, 17), pressure=245))
    assert (result.status, result.min_crown_pressure, result.adequate) == ("unstable", None, False)
    assert checks(result)["membrane"].outcome == checks(result)["operating_range"].outcome == "fails"


def membrane(factor=None, **soil):
    return checks(solve("wedge", shield(WET_SAND | soil, circle(8, 17), pressure=245, factor=factor))).get(
        "membrane"
    )


def test_the_check_of_the_membrane():
    assert membrane() is None and membrane(permeability=1e-3) is None
    assert (
        membrane(permeability=0.1).outcome == "not_proven"
        and "d10" in membrane(permeability=0.1).notice.message
    )
    held = membrane(d10=6, permeability=0.1)
    assert (held.demand, held.limit, held.outcome) == (
        10,
        pytest.approx(17.5 * math.tan(math.radians(35))),
        "passes",
    )
    assert membrane(1.3, d10=6).outcome == "fails"
    assert membrane(1.3, d10=6, cohesion=0.01).outcome == "not_proven"  # a trace of cohesion is no cure


def test_only_the_layers_in_the_face_count_for_the_membrane():
    def outcome(base):
        layers = [SAND | {"thickness": base, "d10": 0.1}, SAND | {"d10": 20}]
        return (
            solve("wedge", shield({"layers": layers, "water_table": 2}, BOX, pressure=260))
            .check("membrane")
            .outcome
        )

    assert (outcome(26), outcome(25.5)) == ("passes", "fails")


def test_the_window_in_soft_clay_is_from_the_stability_number():
    window = daub_window(shield(SOFT_CLAY, circle(6.5, 12), "epb"))
    by_clay = solve("clay", case_of(SOFT_CLAY | {"undrained_strength": 25 / 1.5}, circle(6.5, 12)))
    assert (
        window.for_ground + window.to_axis
        == pytest.approx(by_clay.total_pressure)
        == pytest.approx(156, abs=0.5)
    )
    assert window.least == pytest.approx(1.05 * 110) and window.operating_range


def test_stiff_clay_under_thick_sand_keeps_a_range():
    case = shield({"layers": [SAND | {"thickness": 24}, clay(60)], "water_table": 15}, circle(7, 25), "epb")
    window = daub_window(case)
    assert window.clay.arching > 0 and window.operating_range and not wrong(lines_of(case))


@pytest.mark.parametrize("base", [12, 18.5])
@pytest.mark.parametrize(
    ("upper", "lower"),
    [
        (clay(25), SAND),
        (SAND, clay(25)),
        (clay(90), clay(20)),
        (SAND, SAND | {"d10": 3}),
        (SAND | {"d10": 3}, SAND),
    ],
)
def test_the_window_does_not_jump_as_a_layer_enters_the_face(upper, lower, base):
    def least(shift):
        layers = [upper | {"thickness": base + shift}, lower]
        return daub_window(shield({"layers": layers, "water_table": 8}, circle(6.5, 12))).least

    assert least(-1e-4) == pytest.approx(least(1e-4), abs=0.1)


def test_clay_refuses_a_soft_band_and_the_window_allows_for_it():
    ground = {"layers": [clay(110, 14, 19), clay(15, 3, 17), clay(110, weight=19)]}
    result = solve("clay", case_of(ground, {"height": 7, "cover": 10}))
    assert result.status == "not_applicable" and "layer 2" in result.message
    assert daub_window(shield(ground, {"height": 7, "cover": 10}, "air")).least > 100


def test_clay_says_when_it_takes_plane_strain():
    boxed, round_face = (solve("clay", case_of(clay(60), shape)) for shape in (BOX, circle(6, 20)))
    assert "plane strain" in boxed.omits[0] and not round_face.omits


def test_a_silo_that_carries_the_surcharge_says_where():
    def notice(strength):
        ground = {"water_table": 2.4, "surcharge": 80, "layers": [clay(strength, 11.3, 16.5), SAND]}
        warnings = solve("wedge", shield(ground, circle(8.2, 12))).warnings
        return next((w.message for w in warnings if w.code == "silo-carries-load"), None)

    assert "layer 1" in notice(25) and notice(5) is None


@pytest.mark.parametrize("method", ["wedge", "clay", "freespan"])
def test_an_endless_load_is_a_surcharge(method):
    def run(**load):
        return solve(method, case_of(clay(40, **load), circle(6, 6), factors={"set": "ec7-m2"}))

    loaded = run(surcharge=10, loads=[{"pressure": 30}])
    assert loaded.total_pressure == run(surcharge=40).total_pressure > run().total_pressure
    assert loaded.equivalent_surcharge == 30 and "loads-as-surcharge" in codes(loaded)


def test_span_lem_refuses_what_it_cannot_take():
    for case in (
        case_of(SAND | {"loads": [{"pressure": 9}]}, BOX),
        shield(SAND | {"d10": 3}, BOX, pressure=50),
    ):
        assert solve("span-lem", case).status == "not_applicable"


def drawn(seed):
    """A shield in layers, with any of the inputs of a drive."""
    draw = random.Random(seed)
    cover, layers = draw.uniform(7, 22), []
    for thickness in (cover * draw.uniform(0.4, 1.15), draw.uniform(1, 5), None):
        soil = SAND | {"friction_angle": draw.uniform(27, 40), "cohesion": draw.choice([0, 0, 8])}
        soil |= draw.choice([{}, {"d10": draw.uniform(0.3, 3)}, {"piezometric_depth": draw.uniform(0, 6)}])
        soil = clay(draw.uniform(20, 90), weight=18) if draw.random() < 0.5 else soil
        layers.append(soil | ({"thickness": thickness} if thickness else {}))
    ground = {"layers": layers, "water_table": draw.uniform(-4, 12), "loads": [{"pressure": 60, "width": 9}]}
    ground |= draw.choice([{}, {"low_water_table": ground["water_table"] + 3}])
    kind, air = draw.choice(["slurry", "slurry", "epb", "air"]), draw.choice([0, 0, 0.3, 0.7])
    return ground, circle(7, cover), {"kind": kind, **({} if kind == "air" else {"air_fraction": air})}


@pytest.mark.parametrize("seed", [0, 1, 2, *(pytest.param(seed, marks=SLOW) for seed in range(3, 30))])
def test_every_line_of_a_shield_s_working_can_be_redone(seed):
    ground, geometry, support = drawn(seed)
    assert not wrong(lines_of(shield(ground, geometry, pressure=220, **support), "wedge", "clay"))


@pytest.mark.parametrize("geometry", [BOX, circle(6, 20), {"height": 6, "cover": 20}])
def test_every_line_of_the_floor_can_be_redone(geometry):
    lines = lines_of(open_round([clay(150, 27), SAND], geometry))
    assert not wrong(lines) and "Net uplift (floor)" in {line.label for line in lines}


@SLOW
@pytest.mark.parametrize("seed", [0, 2, 4, 6, 7, 8, 12, 13, 17, 20, 24, 25, 27, 33, 35])
def test_the_window_s_least_pressure_is_proven(seed):
    """The seeds are those with an undrained or a mixed face whose proof takes under two seconds."""
    ground, geometry, support = drawn(seed)
    case = shield(ground, geometry, **support)
    least = (window := daub_window(case)).least + window.to_axis
    target = least - FaceLoad(Profile(case)).pore_pressure
    proof = run_method("bounds", case, Options(probing=True, target=target, side_only=True))
    assert proof.total_pressure <= least


@SLOW
@pytest.mark.parametrize(("kind", "air"), [("air", 0), ("slurry", 0.5)])
def test_the_window_s_least_pressure_under_air_is_proven(kind, air):
    case = shield(WET_SAND, circle(8, 12), kind, air_fraction=air)
    window = daub_window(case)
    assert solve("bounds", case, gap=20).total_pressure <= window.least + window.to_axis
