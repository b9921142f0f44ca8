"""A cut-off of 0 over a bare roof is named as the cause."""

import pytest

from tests.helpers import heading
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.results.no_tension import no_tension_advice


def advice(place="roof", **changes):
    case = heading(**{"c": 200, "span": 1.5, "on_span": "none", "tensile_strength": 0, **changes})
    return no_tension_advice(FaceLoad(Profile(case)), place)


def test_it_names_the_key_and_what_to_enter():
    assert "tensile_strength of 0 in the ground" in advice() and "free_span.pressure" in advice(None)


@pytest.mark.parametrize(
    "changes",
    [{"tensile_strength": 5}, {"tensile_strength": None}, {"span": 0}, {"on_span": 5}, {"place": "wall"}],
)
def test_it_is_silent_where_something_else_is_the_cause(changes):
    assert advice(**changes) is None
