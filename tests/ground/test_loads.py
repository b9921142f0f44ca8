"""Loads of finite size, as a uniform surcharge."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import heading
from tunnelcalc.case.model import Load
from tunnelcalc.ground.loads import equivalent_surcharge, load_notices, mean_share, spreads
from tunnelcalc.working.loads import load_sheets

BUILDING = Load(name="school", pressure=80, width=20, length=30, offset=16)
TRACK = Load(pressure=50, length=3)
SIZES = st.floats(0.5, 200)


def loaded(*loads, shape=None):
    return heading(cover=17, shape=shape or {"shape": "circle", "diameter": 8}, loads=loads)


def test_newmarks_value_under_the_corner_of_a_square():
    """Newmark (1935), for a side equal to the depth. Two such squares meet over a small one."""
    assert mean_share(10, 20, 5, 0.01, 10) / 2 == pytest.approx(0.1752, abs=5e-5)


def test_a_building_beside_the_tunnel_by_a_plain_sum_of_point_loads():
    (spread,) = spreads(loaded(BUILDING))
    t = (np.arange(24) + 0.5) / 24 - 0.5
    x, y = np.subtract.outer(16 + 20 * t, 8 * t).ravel(), np.subtract.outer(30 * t, 8 * t).ravel()
    squares = np.add.outer(x * x, y * y)
    stresses = [80 * 600 * np.mean(1.5 / math.pi * z**3 / (squares + z * z) ** 2.5) for z in range(5, 22)]
    assert 80 * spread.share == pytest.approx(max(stresses), rel=1e-3)
    assert 80 * spread.share == pytest.approx(15.8, abs=0.05)


def test_a_track_that_crosses_is_worst_at_the_surface_and_loads_add():
    assert equivalent_surcharge(loaded(TRACK)) == pytest.approx(50 * 3 / 8)
    both = equivalent_surcharge(loaded(TRACK, BUILDING))
    assert both == pytest.approx(18.75 + equivalent_surcharge(loaded(BUILDING)))


def test_an_endless_load_is_exactly_a_surcharge():
    assert equivalent_surcharge(loaded(Load(pressure=37, offset=50, depth=3))) == 37


def test_a_load_at_depth_spreads_from_there_to_the_axis():
    far = Load(pressure=100, width=10, length=10, offset=40, depth=9)
    (spread,) = spreads(loaded(far))
    assert (spread.depth, spread.share) == pytest.approx((21, mean_share(10, 10, 40, 8, 12)))


def test_a_wide_heading_lies_under_every_load_and_says_so():
    case = loaded(BUILDING, shape={"height": 8})
    assert equivalent_surcharge(case) == pytest.approx(80)
    assert "offsets are not used" in load_notices(case)[0].message


@settings(max_examples=40, derandomize=True)
@given(SIZES, SIZES, st.floats(0, 60), st.floats(0, 40))
def test_halves_add_and_a_long_load_is_an_endless_one(width, length, offset, depth):
    halves = (mean_share(width / 2, length, offset + sign * width / 4, 8, depth) for sign in (1, -1))
    assert sum(halves) == pytest.approx(mean_share(width, length, offset, 8, depth), abs=1e-9)
    for long, endless in (((width, 1e5), (width, None)), ((1e5, length), (None, length))):
        assert mean_share(*long, offset, 8, depth) == pytest.approx(
            mean_share(*endless, offset, 8, depth), abs=1e-6
        )


def test_the_working_ends_in_the_surcharge():
    (sheet,) = load_sheets(loaded(TRACK, BUILDING))
    assert all(line.is_consistent for line in sheet.lines())
    assert sheet["q_eq"] == equivalent_surcharge(loaded(TRACK, BUILDING))
