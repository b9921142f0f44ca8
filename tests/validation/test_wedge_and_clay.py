"""DAUB's example 8.1 is in cases/."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import CIRCLE, codes, heading, signed
from tunnelcalc import Support, Wedge, solve


def test_computed_wedges():
    assert signed("wedge", 0, 30, 18, 15, shape=CIRCLE) == pytest.approx(39.04, abs=0.01)
    assert signed("wedge", 5, 30, 20, 20, shape=CIRCLE) == pytest.approx(32.42, abs=0.01)


def test_a_wide_wedge_with_no_silo_is_rankine_s():
    case = heading(5, 30, 20, 10, shape={"height": 10, "width": 1e5}, wedge=Wedge(silo_coefficient="none"))
    result = solve("wedge", case)
    assert (result.signed_pressure, result.wedge_angle) == pytest.approx(
        (300 / 3 - 10 / 3**0.5, 60), abs=0.02
    )


@given(st.floats(0, 200), st.floats(0, 45), st.floats(-10, 35), st.floats(0, 20))
def test_the_least_crown_pressure_holds_the_water(c, phi, water, medium):
    case = heading(c, phi, cover=20, water_table=water, support=Support(medium_unit_weight=medium))
    least = solve("wedge", case).min_crown_pressure
    assert least >= 10 * max(20 - water, 0)
    assert least + 10 * medium >= 10 * max(30 - water, 0)


def test_an_empty_window_says_so():
    result = solve("wedge", heading(0, 25, 17, 3, water_table=0))
    assert result.min_operating_pressure is None and "empty-window" in codes(result)


@pytest.mark.parametrize(("cover", "number"), [(5, 2.81), (10, 3.39), (20, 4.20), (30, 4.77)])
def test_the_plane_stability_number(cover, number):
    result = solve("clay", heading(40, 0, 18, cover, surcharge=10))
    assert result.plane_stability_number == pytest.approx(number, abs=0.005)
    assert result.signed_pressure == pytest.approx(10 + 18 * (cover + 5) - 40 * result.plane_stability_number)
    assert "outside-range" in codes(result)


def test_a_circle_takes_the_better_of_a_cylinder_and_a_sphere():
    found = [solve("clay", heading(60, 0, 18, cover, shape=CIRCLE)).stability_number for cover in (5, 20)]
    assert found == pytest.approx([2 + 2 * math.log(2), 4 * math.log(5)])


def test_clay_refuses_friction_and_layers():
    assert solve("clay", heading(40, 1)).status == "not_applicable"
    assert solve("clay", heading(layers=[(5, 18, 30, 0), (None, 18, 50, 0)])).status == "not_applicable"
