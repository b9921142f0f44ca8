import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import PIPES, heading, signed
from tunnelcalc import Umbrella, solve

cohesions, frictions, covers, spans = st.floats(0, 60), st.floats(10, 45), st.floats(3, 60), st.floats(0, 5)
SLACK = 0.02  # kPa; the search's own tolerance


def needed(*args, **more):
    pressure = signed("freespan", *args, **more)
    return math.inf if pressure is None else pressure


@pytest.mark.parametrize(
    ("method", "examples"), [("freespan", 20), ("umbrella", 10), ("wedge", 20), ("citygate", 3)]
)
def test_scaling_lengths_or_stresses_scales_the_answer(method, examples):
    @settings(max_examples=examples)
    @given(cohesions, frictions, covers, spans, st.floats(0.3, 3))
    def check(c, phi, cover, span, k):
        def pressure(length, stress):
            pipes = Umbrella(
                moment_capacity=40 * stress * length**2, band=3 * length, inclination=0, length=30 * length
            )
            shape, weight = {"height": 10 * length, "width": 12 * length}, 20 * stress / length
            more = {"shape": shape, "surcharge": 15 * stress, "umbrella": pipes}
            return signed(method, c * stress, phi, weight, cover * length, span * length, **more) / stress

        assert (pressure(k, k), pressure(1, k)) == pytest.approx((pressure(1, 1),) * 2, abs=SLACK)

    check()


@pytest.mark.slow
@given(cohesions, st.floats(0, 45), covers, spans, st.sampled_from(["face", "none", 25]), st.floats(0.1, 20))
def test_more_cohesion_never_needs_more(c, phi, cover, span, on_span, more):
    assert needed(c + more, phi, 20, cover, span, on_span) <= needed(c, phi, 20, cover, span, on_span) + SLACK


@pytest.mark.slow
@given(frictions, covers, spans, st.floats(0.1, 10))
def test_without_cohesion_more_friction_never_needs_more(phi, cover, span, more):
    assert needed(0, phi + more, 20, cover, span) <= needed(0, phi, 20, cover, span) + SLACK


@given(cohesions, frictions, covers, spans, st.sampled_from(["face", "none"]), st.floats(0.01, 2))
def test_a_longer_span_never_needs_less(c, phi, cover, span, on_span, more):
    assert needed(c, phi, 20, cover, span + more, on_span) >= needed(c, phi, 20, cover, span, on_span) - SLACK


@given(cohesions, frictions, spans)
def test_under_deep_cover_cohesion_shifts_the_answer_by_c_cot_phi(c, phi, span):
    shift = needed(0, phi, 20, 500, span) - needed(c, phi, 20, 500, span)
    assert shift == pytest.approx(c / math.tan(math.radians(phi)), abs=1e-3)


@pytest.mark.slow
@given(cohesions, st.floats(22, 45), st.floats(20, 60), spans, st.floats(0.1, 1.5))
def test_an_umbrella_lies_between_none_and_one_block(c, phi, cover, span, spacing):
    pipes = replace(PIPES, spacing=spacing, length=200, start=2 * span)
    pressure = signed("umbrella", c, phi, 20, cover, span, umbrella=pipes)
    assert needed(c, phi, 20, cover) - SLACK <= pressure <= needed(c, phi, 20, cover, span) + SLACK


@pytest.mark.slow
@given(cohesions, frictions, covers, spans, st.sampled_from(["face", 40]))
def test_an_umbrella_of_no_strength_is_none(c, phi, cover, span, on_span):
    case = heading(c, phi, 20, cover, span, on_span, umbrella=replace(PIPES, yield_strength=0))
    assert solve("umbrella", case).signed_pressure == solve("freespan", case).signed_pressure
