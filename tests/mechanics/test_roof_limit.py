"""Near its longest span a roof falls in two blocks, and the result says that its pressure is unreliable."""

import math

import pytest

from tests.helpers import codes, heading
from tests.soak.checks import examine
from tunnelcalc import solve
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.three_block.mechanism import Heading, balance, build_roof
from tunnelcalc.mechanics.three_block.outline import polygon_area


def test_the_two_blocks_do_the_work_of_their_polygons():
    roof = Heading(6, 3.5, 20, math.radians(10), Overburden.uniform(100, 20), 0.0)
    blocks = build_roof(roof, 1.1, 1.2)
    cd, _, dg, _ = blocks.lines
    areas = polygon_area([cd.start, 0j, dg.start]), polygon_area([0j, dg.end, dg.start])
    weight = 20 * (areas[0] * blocks.speed_1 - areas[1] * blocks.velocity_3.imag)
    slip = sum(abs(end - start) * speed for start, end, speed in blocks.lines)
    faceless = Heading(0, 3.5, 20, roof.friction, roof.overburden, 0.0)
    assert balance(faceless, blocks).net == pytest.approx(weight - 20 * math.cos(roof.friction) * slip)


@pytest.mark.parametrize(("span", "on_span", "warns"), [(3.9, "none", 1), (2.5, "none", 0), (3.9, "face", 0)])
def test_only_a_span_near_the_limit_is_warned_of(span, on_span, warns):
    result = solve("freespan", heading(20, 10, span=span, on_span=on_span, shape={"height": 6}))
    assert result.max_span == pytest.approx(4)
    assert ("near-roof-limit" in codes(result)) == warns


def test_a_low_heading_at_its_longest_span_passes_the_stress_test():
    assert examine("umbrella", 6225).problem is None
