"""The settlement trough."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import codes, heading
from tunnelcalc import Factors, solve
from tunnelcalc.case.model import Settlement
from tunnelcalc.solvers.settlement import settlement
from tunnelcalc.working.settlement import settlement_sheets

BORE = {"shape": "circle", "diameter": 7.1}


def drive(asked=None, **more):
    return replace(heading(**{"cover": 34.5 - 3.55, "shape": BORE} | more), settlement=asked)


def clay(pressure, **more):
    return drive(c=150, phi=0, support=pressure, **more)


def test_hyde_park():
    """Wan et al. (2017), at second hand. Both inputs were fitted, so this checks only the arithmetic."""
    result = settlement(drive(Settlement(volume_loss=0.78, offsets=(0, -15.18)), trough_width=0.44))
    assert result.max_settlement == pytest.approx(8.1, abs=0.05)
    assert result.inflection_offset == pytest.approx(0.44 * 34.5)
    assert result.settlements == "8.2 mm at 0 m, 5.0 mm at -15.18 m"  # rounded up
    assert result.assumed == {} and not result.checks


@settings(max_examples=20, derandomize=True)
@given(st.floats(0.1, 5), st.floats(3, 60), st.floats(0.1, 70))
def test_the_trough_holds_the_volume_lost_and_is_steepest_at_its_inflection(loss, cover, sand):
    layers = [(sand, 20, 0, 35), (None, 20, 80, 0)]
    result = settlement(drive(Settlement(volume_loss=loss), cover=cover, layers=layers))
    axis = cover + 3.55
    assert result.inflection_offset == pytest.approx(0.35 * min(sand, axis) + 0.5 * max(axis - sand, 0))
    x = np.linspace(-8, 8, 1601) * result.inflection_offset
    depths = np.array([result._drawing.at(offset) for offset in x]) / 1000
    assert depths.sum() * (x[1] - x[0]) == pytest.approx(loss / 100 * math.pi * 7.1**2 / 4)
    assert np.gradient(depths, x).max() == pytest.approx(result.max_slope, rel=1e-4)


def test_macklins_fit_takes_the_stability_numbers_of_clay_without_factors():
    numbers, result = solve("clay", clay(100)), settlement(clay(100, factors=Factors(set="ec7-m2")))
    assert result.volume_loss == pytest.approx(
        0.23 * math.exp(4.4 * numbers.load_number / numbers.stability_number)
    )
    assert "calibration" in codes(result) and "outside-range" not in codes(result)


def test_below_the_fit_the_volume_loss_keeps_its_first_value():
    result = settlement(clay(650))
    assert result.volume_loss == pytest.approx(0.23 * math.exp(0.88)) and "outside-range" in codes(result)


@pytest.mark.parametrize(
    ("case", "named"),
    [
        (drive(), "settlement.volume_loss"),
        (drive(c=30, phi=0), "may collapse"),
        (drive(Settlement(volume_loss=1), shape={"height": 8}), "geometry.width"),
    ],
)
def test_what_has_no_estimate_is_refused(case, named):
    result = settlement(case)
    assert result.status == "not_applicable" and named in result.message


@pytest.mark.parametrize(("limit", "is_over"), [(13, True), (13.2, False)])
def test_the_limit(limit, is_over):
    result = settlement(drive(Settlement(volume_loss=1, limit=limit)))
    assert ("settlement-limit" in codes(result)) == is_over
    assert result.assumed == {"ground.trough_width": 0.35}


@pytest.mark.parametrize("case", [clay(100), drive(Settlement(volume_loss=1, offsets=(-4, 12)))])
def test_the_working_gives_the_results(case):
    (sheet,) = settlement_sheets(case, settlement(case))
    assert all(line.is_consistent for line in sheet.lines())
