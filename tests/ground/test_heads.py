"""Confined heads, and high and low water."""

import math

import pytest

from tests.ground.sections import BOX, SAND, case_of, circle, clay, shield
from tests.helpers import checks, codes, failed
from tunnelcalc import solve
from tunnelcalc.ground.checks import passing_pressures, pressure_checks, roof_check
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.wedges import face_part

UNDER_CLAY = [clay(60, 6, 18), SAND]
WINDOW = ("min_crown_pressure", "max_crown_pressure", "min_air_pressure_full", "max_air_pressure")


def confined(pressure=268, **water):
    return shield({"layers": UNDER_CLAY, **water}, circle(6, 13), pressure=pressure)


def test_a_head_over_the_ground_has_no_weight():
    lake, head = (solve("wedge", confined(**{key: -4})) for key in ("water_table", "piezometric_depth"))
    assert (lake.max_crown_pressure, head.max_crown_pressure) == pytest.approx((259.2, 223.2))
    assert head.pore_pressure == lake.pore_pressure == 200 and "blow_out" in failed(head) - failed(lake)


@pytest.mark.parametrize("method", ["wedge", pytest.param("citygate", marks=pytest.mark.slow)])
def test_a_head_under_the_surface_is_a_water_table(method):
    table, head = (solve(method, confined(None, **{key: 3})) for key in ("water_table", "piezometric_depth"))
    own = shield({"layers": [UNDER_CLAY[0], SAND | {"piezometric_depth": 3}]}, circle(6, 13))
    assert head.results == table.results
    assert solve(method, own).total_pressure == pytest.approx(table.total_pressure, abs=0.5)


@pytest.mark.parametrize("method", ["wedge", "freespan", "citygate", "clay", "span-lem"])
def test_a_head_that_lifts_the_ground_is_refused_with_its_depth(method):
    result = solve(method, confined(piezometric_depth=-5, surcharge=50))
    assert result.status == "not_applicable" and "depth of 6 m" in result.message


def test_a_confined_layer_in_the_middle_of_the_face_must_be_held():
    layers = [clay(100, 22), SAND | {"thickness": 1, "piezometric_depth": -3}, clay(100)]
    result = solve("wedge", shield({"layers": layers, "water_table": 10}, BOX, pressure=240))
    assert (checks(result)["water_crown"].demand, checks(result)["water_crown"].limit) == (250, 228)
    assert result.total_pressure >= 262 and result.min_crown_pressure >= 1.05 * 250 - 24


def test_the_wedge_s_balance_with_a_jump_in_the_water():
    """Against its equilibrium in total stress, with no cohesion and no friction on the sides."""
    layers = [SAND | {"thickness": 22}, SAND | {"piezometric_depth": 0}]
    settings = {"silo_coefficient": "none", "side_coefficient": 0}
    case = case_of({"layers": layers, "water_table": 5}, BOX, wedge=settings, support={"type": "air"})
    part = face_part(FaceLoad(Profile(case)), 8, -6, 0, True)
    angle, water = part.forces.angle, 2 * 160 + 4 * 240  # kN per metre of width, on the base's height
    vertical = (400 + 20 * 3) * 6 / math.tan(angle) - water / math.tan(angle)
    assert part.earth * 6 == pytest.approx(vertical * math.tan(angle - math.radians(35)))


def test_a_roof_takes_its_own_bed_s_water():
    def longest(**head):
        layers = [clay(80, 10), SAND | {"cohesion": 20, **head}]
        span = {"length": 3, "pressure": 200}
        return roof_check(case_of({"layers": layers, "water_table": 2}, BOX, free_span=span), 200).limit

    assert longest(piezometric_depth=0) == pytest.approx(4 * 20 / 10) and longest() > 13


def tidal(pressure=215, **water):
    return shield(SAND | water, circle(8, 10), pressure=pressure)


def test_equal_tides_are_one_water_level():
    one, two = (solve("wedge", tidal(water_table=-3, **low)) for low in ({}, {"low_water_table": -3}))
    assert one.results == two.results
    assert [(c.demand, c.limit) for c in one.checks] == [(c.demand, c.limit) for c in two.checks]


def test_the_window_runs_from_high_water_to_low_water():
    high, low = (solve("wedge", tidal(250, water_table=depth)) for depth in (-5, 0))
    both = solve("wedge", tidal(250, water_table=-5, low_water_table=0))
    assert [both.results[name] for name in WINDOW] == [
        r.results[n] for r, n in zip((high, low) * 2, WINDOW, strict=True)
    ]
    assert both.safety_factor_note == "blow_out" and not failed(high) & {"blow_out"}
    assert (checks(both)["blow_out"].level, checks(both)["water_crown"].level) == ("low water", "high water")
    assert "two-water-levels" in codes(both) and any("high water" in premise for premise in both.premises)


@pytest.mark.parametrize(
    "case",
    [
        tidal(water_table=1, low_water_table=3),
        confined(piezometric_depth=1),
        shield(SAND | {"water_table": 2}, circle(8, 20), "epb", air_fraction=0.4),
        case_of(SAND | {"water_table": 2, "surcharge": 50}, BOX),
    ],
)
def test_the_passing_pressures_end_where_a_check_fails(case):
    load = FaceLoad(Profile(case))
    low, high = passing_pressures(load)
    passes = [all(c.passed for c in pressure_checks(load, p)) for p in (low - 0.01, low, high, high + 0.01)]
    assert passes == [False, True, True, False]


def test_a_surcharge_never_resists_blow_out():
    ground = SAND | {"unit_weight": 19, "surcharge": 60, "water_table": 1, "loads": [{"pressure": 30}]}
    result = solve("wedge", case_of(ground, circle(6, 4), support={"face_pressure": 160}))
    assert checks(result)["blow_out"].limit == pytest.approx(76) and not result.adequate
