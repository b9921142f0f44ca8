"""Layers with heads of their own, in the rotating block, the three blocks and the seepage."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.helpers import OPEN, heading
from tunnelcalc import Ground, Layer, Support, solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.seepage import seepage_to

AIR = Support(type="air")


def sand(thickness, cohesion=30, **more):
    return Layer(thickness=thickness, unit_weight=20, cohesion=cohesion, friction_angle=25, **more)


def clay(thickness):
    return Layer(thickness=thickness, unit_weight=20, undrained_strength=15)


def case(*layers, support=OPEN, water_table=6):
    return replace(heading(cover=20, support=support), ground=Ground(layers=layers, water_table=water_table))


def seepage(own):
    return seepage_to(FaceLoad(Profile(own)).site, is_plane=True)


@pytest.mark.slow
@pytest.mark.parametrize("support", [AIR, OPEN])
def test_a_higher_head_over_the_face_is_a_lower_cohesion(support):
    """c + (sigma - u - du) tan(phi), with du = 40 kPa, in a layer that lies wholly under both heads."""

    def pressure(upper):
        layers = (sand(8), clay(1), upper, clay(0.1), sand(None))
        return solve("citygate", case(*layers, support=support)).signed_pressure

    raised = pressure(sand(10.9, piezometric_depth=2))
    # The two searches stop at slightly different axes.
    assert raised == pytest.approx(pressure(sand(10.9, 30 - 40 * math.tan(math.radians(25)))), abs=0.05)
    assert raised > pressure(sand(10.9)) + 0.2


def test_seepage_takes_the_head_of_the_face_and_leaves_a_sealed_aquifer_its_own():
    own = seepage(case(sand(10, piezometric_depth=1), clay(5), sand(None, piezometric_depth=8)))
    plain = seepage(case(sand(10), clay(5), sand(None), water_table=8))
    assert (own.inflow, own.gradient) == pytest.approx((plain.inflow, plain.gradient), rel=1e-3)
    y = np.array([12.0, -5.0])
    assert own.pore_pressure(0 * y, y, 0 * y) == pytest.approx([70, 0], abs=1e-6)


def test_aquifers_that_touch_and_differ_are_refused():
    result = solve("citygate", case(sand(10, piezometric_depth=1), sand(None)))
    assert result.status == "not_applicable" and "layer 1 has another head" in result.message


def test_two_aquifers_in_the_face_are_refused():
    result = solve("citygate", case(sand(22), clay(3), sand(None, piezometric_depth=1)))
    assert result.status == "not_applicable" and "another head" in result.message


def test_three_blocks_refuse_a_higher_head_over_the_face():
    result = solve("freespan", case(sand(8, piezometric_depth=1), sand(None), support=AIR))
    assert result.status == "not_applicable" and "higher head" in result.message
