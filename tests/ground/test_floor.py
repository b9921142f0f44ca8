"""Water that lifts the unlined floor."""

import math

import pytest

from tests.ground.sections import SAND, circle, clay, open_round
from tunnelcalc.ground.checks import floor_check

THIN_FLOOR = [clay(150, 27), SAND]  # 1 m of clay under the invert, and 250 kPa of water under that


def numbers(check):
    return check.demand, check.limit, check.outcome


def test_a_plug_under_a_flat_floor():
    case = open_round(THIN_FLOOR)
    assert numbers(floor_check(case, 0)) == (pytest.approx(230 * 24), pytest.approx(22 * 150), "fails")
    assert floor_check(case, 0, 1.5).limit == pytest.approx(2200)


def test_a_wide_heading_has_shear_only_on_the_ends():
    check = floor_check(open_round(THIN_FLOOR, {"height": 6, "cover": 20}), 0)
    assert (*numbers(check), check.unit) == (pytest.approx(690), pytest.approx(300), "fails", "kN/m")


def test_a_pressure_on_the_span_holds_the_floor_down():
    assert numbers(floor_check(open_round(THIN_FLOOR, pressure=100), 0))[::2] == (
        pytest.approx(3120),
        "passes",
    )
    assert floor_check(open_round(THIN_FLOOR, pressure="face"), 100).demand == pytest.approx(3120)


def test_there_is_no_check_without_a_span_or_an_aquifer():
    assert floor_check(open_round(THIN_FLOOR, length=0), 0) is None
    assert floor_check(open_round(THIN_FLOOR, water_table=28), 0) is None
    assert floor_check(open_round([clay(150, 27), clay(80)]), 0) is None


def test_the_worst_of_several_aquifers_governs_with_its_own_head():
    drained = SAND | {"thickness": 0.5, "piezometric_depth": 26}
    case = open_round(
        [clay(100, 26.5), clay(150, 0.5), drained, clay(50, 0.5), SAND | {"piezometric_depth": -10}]
    )
    check = floor_check(case, 0)
    assert numbers(check) == (pytest.approx((380 - 40) * 24), pytest.approx(22 * 150), "fails")
    assert "layer 5" in check.notice.message


def test_tension_across_the_aquifer_s_top_proves_neither_side():
    check = floor_check(open_round([clay(150, 27), SAND | {"cohesion": 100}]), 0)
    assert check.outcome == "not_proven" and check.is_final
    assert (
        floor_check(open_round([clay(150, 27), SAND | {"cohesion": 100, "tensile_strength": 0}]), 0).outcome
        == "fails"
    )


def test_silt_confines_gravel_but_sand_does_not():
    def under(permeability):
        cover = SAND | {"thickness": 27, "cohesion": 10, "permeability": permeability}
        return floor_check(open_round([cover, SAND | {"permeability": 1e-3}]), 0)

    assert numbers(under(1e-7)) == (pytest.approx(5520), pytest.approx(220), "not_proven")
    assert under(5e-4) is None


def test_a_curved_invert_against_the_integrals_of_a_circle():
    def utilisation(half):
        segment = (
            8 * half - half * math.sqrt(16 - half**2) - 16 * math.asin(half / 4)
        )  # ground over the invert
        area, side = 2 * half * 0.3 + segment, 0.3 + 4 - math.sqrt(16 - half**2)
        return (263 * 2 * half - 20 * area) * 3 / (60 * (2 * area + 2 * 3 * side))

    check = floor_check(open_round([clay(60, 28.3), SAND], circle(8, 20)), 0)
    worst = max(utilisation(i / 100) for i in range(1, 400))
    assert check.outcome == "fails" and check.demand / check.limit == pytest.approx(worst, rel=0.01)


def test_a_higher_head_shows_a_seal_without_any_permeability():
    cover = {"thickness": 27, "unit_weight": 20, "cohesion": 45, "friction_angle": 25}
    check = floor_check(open_round([cover, SAND | {"piezometric_depth": 11}], water_table="dry"), 0)
    assert (
        numbers(check) == (pytest.approx(140 * 24), pytest.approx(22 * 45), "not_proven") and check.is_final
    )
