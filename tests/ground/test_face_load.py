"""The medium's weight, the water, and drained and undrained ground together."""

import math
from dataclasses import replace

import pytest

from tests.helpers import CIRCLE, PIPES, codes, heading, signed
from tunnelcalc import Ground, Support, solve

FAST = ["freespan", "umbrella", "citygate", "wedge"]
WIDE = {"height": 10, "width": 5000}


def medium(weight, **more):
    return Support(medium_unit_weight=weight, **more)


@pytest.mark.parametrize(
    ("kind", "weight", "tolerance"), [("slurry", 12, 10), ("epb", 15, 30), ("air", 0, 10), ("open", 0, 0)]
)
def test_a_type_sets_the_medium_and_the_tolerance(kind, weight, tolerance):
    support = replace(Support(type="epb"), type=kind)
    assert (support.medium_unit_weight, support.control_tolerance) == (weight, tolerance)
    assert replace(medium(11), type="epb").medium_unit_weight == 11


@pytest.mark.parametrize("method", FAST)
def test_a_medium_as_heavy_as_water_is_a_uniform_effective_pressure(method):
    more = {"cover": 20, "span": 2, "water_table": 3, "umbrella": PIPES}
    stated, unstated = (solve(method, heading(2, **more, support=s)) for s in (medium(10), None))
    assert stated.total_pressure == pytest.approx(unstated.total_pressure, abs=1e-6)
    assert any("uniform" in warning.message for warning in unstated.warnings)
    assert not any("uniform" in warning.message for warning in stated.warnings)


@pytest.mark.parametrize("method", FAST)
def test_only_the_medium_s_weight_beyond_the_water_s_counts(method):
    wet = signed(method, 2, cover=20, water_table=0, umbrella=PIPES, support=medium(15))
    assert wet == pytest.approx(
        signed(method, 2, gamma=10, cover=20, umbrella=PIPES, support=medium(5)), abs=0.01
    )


@pytest.mark.parametrize("method", FAST)
@pytest.mark.parametrize(
    ("weight", "water", "least"), [(17, 0, 285), (0, 0, 300), (12, None, 60), (15, 25, 75)]
)
def test_the_total_pressure_holds_the_water_and_reaches_the_crown(method, weight, water, least):
    case = heading(20, 35, cover=20, water_table=water, umbrella=PIPES, support=medium(weight))
    result = solve(method, case)
    assert result.total_pressure == pytest.approx(least)
    assert ("water-governs" in codes(result)) == (weight > 0)
    assert solve(method, replace(case, support=medium(weight, face_pressure=least))).adequate


@pytest.mark.slow
def test_the_discrete_block_takes_the_medium_too():
    case = heading(5, 25, cover=20, shape=CIRCLE, support=medium(15))
    result = solve("citygate", case, algorithm="discrete")
    # The discrete block's own error at its default step; the medium changes it by over 2 kPa.
    assert result.signed_pressure == pytest.approx(result.exact_pressure, abs=0.5)
    assert abs(result.exact_pressure - signed("citygate", 5, 25, cover=20, shape=CIRCLE)) > 2


@pytest.mark.parametrize(
    "more",
    [
        {"c": 3, "phi": 30, "water_table": 4, "support": medium(16)},
        {"c": 3, "phi": 30, "water_table": 12, "support": medium(0)},
        {"c": 25, "phi": 0, "strength_gradient": 3, "water_table": 2, "support": medium(12)},
    ],
)
def test_a_wide_block_is_the_plane_one(more):
    plane = solve("freespan", heading(**more, cover=8, shape=WIDE))
    block = signed("citygate", **more, cover=8, shape=WIDE)
    # The block's integration and its ends. Three blocks may do better than one, but never worse.
    assert block == pytest.approx(plane.signed_pressure, abs=0.4) or (
        plane.failure == "three_block" and 0 < plane.signed_pressure - block < 3
    )


def test_a_part_of_a_mixed_face_has_its_own_share_of_the_load():
    layers = [(25, 18, 0, 30), (None, 24, 500, 40)]  # sand in the upper half, whose middle is 2.5 m up
    uniform, heavy = (signed("wedge", cover=20, layers=layers, support=s) for s in (None, medium(15)))
    assert heavy == pytest.approx(uniform + 15 * 2.5)


@pytest.mark.parametrize("method", ["citygate", "wedge"])
def test_water_does_nothing_in_undrained_ground(method):
    """Under wet sand, the clay's total pressure changes only by what the sand loses."""
    layers = [(0.01, 18, 0, 30), (None, 18, 25, 0)]
    mixed = solve(method, heading(cover=8, layers=layers, water_table=0))
    assert mixed.pore_pressure is None
    # A centimetre of sand has less strength than the clay, and layers cost the block's search 0.3 kPa.
    assert mixed.total_pressure == pytest.approx(signed(method, 25, 0, 18, 8), abs=0.5)


@pytest.mark.parametrize("method", ["citygate", "wedge"])
def test_a_mixed_face_holds_the_water_in_its_drained_part(method):
    layers = [(15, 18, 300, 0), (None, 18, 60, 35)]
    result = solve(method, heading(cover=10, layers=layers, water_table=0, support=medium(0)))
    assert result.total_pressure == pytest.approx(200)


@pytest.mark.parametrize(("method", "tolerance"), [("citygate", 0.6), ("wedge", 0.05), ("clay", 1e-9)])
@pytest.mark.slow
def test_a_gradient_is_many_thin_layers(method, tolerance):
    thin = [(1, 18, 20 + 2 * (i + 0.5), 0) for i in range(13)]
    shape = {"shape": "circle", "diameter": 7}
    stepped = signed(method, cover=6, layers=[*thin, (None, 18, 46, 0)], shape=shape)
    assert signed(method, 20, 0, 18, 6, strength_gradient=2, shape=shape) == pytest.approx(
        stepped, abs=tolerance
    )


@pytest.mark.parametrize("method", ["freespan", "citygate", "wedge", "clay"])
def test_undrained_strength_is_cohesion_with_no_friction(method):
    case = heading(30, 0, 18, 8, strength_gradient=2, support=150)
    named = replace(case, ground=Ground(unit_weight=18, undrained_strength=30, strength_gradient=2))
    split = heading(cover=8, layers=[(3, 18, 30, 0, 2), (None, 18, 36, 0, 2)], support=150)
    assert solve(method, named).results == solve(method, case).results == solve(method, split).results


def test_a_medium_that_weighs_as_the_clay_stops_it_squeezing():
    def status(support):
        return solve("clay", heading(10, 0, 18, 10, shape=CIRCLE, support=support)).status

    assert (status(None), status(medium(8)), status(medium(7)), status(medium(29))) == (
        *("unstable", "ok", "unstable", "unstable"),
    )


def test_the_roof_takes_the_gradient():
    result = solve("freespan", heading(20, 0, 18, 10, 1, "none", strength_gradient=4))
    assert result.max_span == pytest.approx(2 * (20 + 4 * 5) * 10 / 180)


def test_an_open_face_leaves_its_span_unsupported():
    case = heading(15, span=2, on_span=None, support=Support(type="open"))
    result = solve("freespan", case)
    assert result.signed_pressure == signed("freespan", 15, span=2, on_span="none")
    assert (result.assumed["free_span.pressure"], result.assumed["support.face_pressure"]) == ("none", 0)
    assert math.isfinite(result.safety_factor) and not result.adequate
