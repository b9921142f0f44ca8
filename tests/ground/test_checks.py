"""The checks that every method makes of a support."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import CIRCLE, PIPES, checks, codes, failed, heading
from tunnelcalc import Factors, Support, Umbrella, solve
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.roof import Roof

RIVER = heading(
    cover=11,
    water_table=-12,
    layers=[(2, 16, 0, 20), (14, 18.5, 0, 32), (None, 23, 150, 35)],
    shape={"shape": "circle", "diameter": 12},
)
WITH_FACTOR = ["freespan", "umbrella", "citygate", "wedge"]


def under_the_river(method, pressure):
    return solve(method, replace(RIVER, support=Support(medium_unit_weight=14, face_pressure=pressure)))


@pytest.mark.parametrize("method", ["citygate", "wedge"])
@pytest.mark.parametrize(
    ("pressure", "name", "demand", "limit", "note"),
    [(305, "water_crown", 230, 221, "below_pore_pressure"), (400, "blow_out", 316, 286.65, "blow_out")],
)
def test_the_crown_lies_between_the_water_and_blow_out(method, pressure, name, demand, limit, note):
    result = under_the_river(method, pressure)
    assert failed(result) == {name, "collapse"} and result.adequate is False
    assert (checks(result)[name].demand, checks(result)[name].limit) == pytest.approx((demand, limit))
    assert (result.safety_factor, result.safety_factor_note) == (None, note)
    assert result.warnings[0].severity == "fail"


def test_a_support_between_them_is_adequate():
    result = under_the_river("wedge", 350)
    assert result.adequate is True and result.safety_factor > 1
    assert "fail" not in {warning.severity for warning in result.warnings}


def test_air_must_hold_the_water_at_the_invert():
    result = solve("wedge", heading(cover=20, water_table=0, support=Support(type="air", face_pressure=290)))
    assert "water_invert" in failed(result) and "water_crown" not in failed(result)


@pytest.mark.parametrize("method", [*WITH_FACTOR, "span-lem"])
def test_a_dry_face_with_no_medium_has_no_gradient_to_help_it(method):
    result = solve(method, heading(cover=2, support=99, umbrella=PIPES))
    assert (checks(result)["blow_out"].demand, checks(result)["blow_out"].limit) == (99, 40)
    assert not result.adequate and result.results.get("safety_factor") is None


def test_a_pressure_that_cannot_be_applied_is_a_failure():
    result = solve("wedge", heading(0, 25, 17, 1, water_table=0, support=Support(type="air")))
    assert any(w.code == "blow-out" and w.severity == "fail" for w in result.warnings)


@pytest.mark.parametrize("method", ["freespan", "citygate", "wedge"])
@pytest.mark.parametrize(("offset", "word"), [(-1, "too low"), (1, None), (1000, "too high")])
def test_the_operating_range_of_a_shield(method, offset, word):
    case = heading(0, 32, cover=30, water_table=5, shape=CIRCLE, support=Support(type="epb"))
    window = solve("wedge", case)
    crown = min(window.min_operating_pressure + offset, window.max_operating_pressure + 1)
    result = solve(method, replace(case, support=Support(type="epb", face_pressure=crown + 75)))
    assert failed(result) == ({"operating_range"} if word else set())
    assert checks(result)["collapse"].limit > 1
    assert not word or (result.warnings[0].code == "outside-window" and word in result.warnings[0].message)


@pytest.mark.parametrize("method", ["freespan", "citygate", "wedge", "span-lem"])
def test_a_roof_that_falls_fails_whatever_the_method_sees(method):
    result = solve(method, heading(5, 35, cover=20, span=3, on_span="none", support=40))
    assert (checks(result)["roof"].demand, checks(result)["roof"].limit) == pytest.approx((3, 1))
    assert not result.adequate and result.results.get("safety_factor") is None


def test_a_method_that_leaves_the_span_out_checks_the_roof_at_the_required_factor():
    case = heading(15, 35, span=2.5, on_span="none", support=100)
    assert solve("citygate", case).adequate
    assert "roof" in failed(solve("citygate", replace(case, factors=Factors(safety_factor=1.3))))


def test_a_roof_under_too_low_a_face_pressure_fails_in_a_method_that_leaves_it_out():
    assert "roof" in failed(solve("citygate", heading(25, 35, span=8, support=0)))


def test_with_no_support_a_falling_roof_is_still_said():
    assert "roof-falls" in codes(solve("wedge", heading(span=3, on_span="none")))


@pytest.mark.parametrize(
    ("shape", "span", "is_proof"),
    [
        ({"height": 10}, 3.1, True),
        ({"height": 10, "width": 12}, 4, True),
        ({"height": 10, "width": 3}, 4, False),
        (CIRCLE, 9, False),
    ],
)
def test_a_plane_roof_is_no_proof_for_a_narrow_or_arched_one(shape, span, is_proof):
    result = solve("freespan", heading(15, span=span, on_span="none", shape=shape, support=50))
    assert checks(result)["roof"].outcome == ("fails" if is_proof else "not_proven")
    assert ("plane strain" in checks(result)["roof"].notice.message) != is_proof


@pytest.mark.parametrize("phi", [0, 0.5])
@pytest.mark.parametrize("method", ["freespan", "citygate", "wedge"])
def test_a_face_that_squeezes_out_fails(method, phi):
    result = solve(method, heading(10, phi, cover=10, shape=CIRCLE, support=195))
    assert "local_failure" in failed(result) and result.safety_factor_note == "local_failure"


def test_a_method_with_no_seepage_refuses_an_open_face_in_wet_drained_ground():
    for pressure in (0, 350):
        support = Support(type="open", face_pressure=pressure)
        result = solve("wedge", heading(500, cover=20, water_table=0, support=support))
        assert result.status == "not_applicable" and "no seepage. Use `citygate`" in result.message


def test_a_span_that_lets_the_water_in_fails_in_a_method_that_leaves_it_out():
    result = solve("wedge", heading(500, cover=20, span=1, on_span="none", water_table=0, support=300))
    assert (checks(result)["water_crown"].demand, checks(result)["water_crown"].limit) == (200, 0)


@pytest.mark.parametrize("method", WITH_FACTOR)
def test_the_required_factor(method):
    case = heading(cover=20, span=1, umbrella=PIPES, support=60)
    factor = solve(method, case).safety_factor
    for required, passes in ((factor - 0.002, True), (factor + 0.002, False)):
        result = solve(method, replace(case, factors=Factors(safety_factor=required)))
        # Two searches from different first factors, each good to 2e-4.
        assert result.adequate == passes and result.safety_factor == pytest.approx(factor, rel=5e-4)


@pytest.mark.parametrize("method", WITH_FACTOR)
def test_a_support_of_exactly_the_total_pressure_passes(method):
    case = heading(cover=20, water_table=7, umbrella=PIPES)
    assert solve(
        method, replace(case, support=Support(face_pressure=solve(method, case).total_pressure))
    ).adequate


def test_span_lem_checks_its_span_at_the_required_factor():
    case = heading(70, 25, cover=12, span=0.5, on_span="none", support=0)
    assert solve("span-lem", case).adequate
    assert "collapse" in failed(solve("span-lem", replace(case, factors=Factors(safety_factor=3))))


@pytest.mark.slow
@given(st.floats(0.1, 60), st.floats(0, 45), st.floats(0.5, 40), st.floats(0, 30), st.floats(0, 80))
def test_the_layered_roof_is_the_paper_s_in_one_soil(c, phi, cover, pressure, surcharge):
    case = heading(c + 25 * (phi < 1), phi, 20, cover, 1e-3, pressure, surcharge=surcharge)
    longest = Roof(Profile(case), pressure).bare_span()
    assert min(longest, 1e4) == pytest.approx(
        min(solve("freespan", case).max_span or math.inf, 1e4), rel=1e-7
    )


def test_a_weak_layer_parts_from_a_strong_one():
    """A slab 0.8 m thick, with c = 5 and phi = 30, falls at 16 (1 - 0.8 k / L) = 5 / k."""
    case, k = heading(cover=20, layers=[(19.2, 20, 900, 40), (None, 20, 5, 30)]), math.tan(math.radians(30))
    assert Roof(Profile(case), 0).bare_span() == pytest.approx(0.8 * k / (1 - 5 / (16 * k)))


def test_a_flat_roof_of_finite_width_falls_as_a_hipped_block():
    """Its mean height is h (1/2 - L / 6B), with h = L / 2k."""
    span = Roof(Profile(heading(15, 30)), 0).bare_span(width=8)
    assert 20 * span / 2 * (0.5 - span / 48) == pytest.approx(15)


def test_the_ground_under_the_pipes_falls_as_a_polygon():
    pipes = Umbrella(moment_capacity=500, start=6, inclination=5)
    span, k, rise = (
        Roof(Profile(heading(5, 35, umbrella=pipes)), 0).longest_span(),
        math.tan(math.radians(35)),
        math.tan(math.radians(5)),
    )
    back, front = (6 - span) * rise / (1 - k * rise), 6 * rise / (1 + k * rise)
    area = (span - k * (back + front)) * (back + front) / 2 + k * (back**2 + front**2) / 2
    assert span > 1 and 20 * area / span == pytest.approx(5 / k)
