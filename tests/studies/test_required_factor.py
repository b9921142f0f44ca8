"""A bracket at the required safety factor alone, and where a heading fails."""

import pytest

from tests.helpers import CIRCLE, OPEN, codes, heading
from tunnelcalc import Case, Factors, FreeSpan, Geometry, Ground, Layer, Support, solve
from tunnelcalc.results.quantities import Q
from tunnelcalc.searches.options import Options
from tunnelcalc.studies.safety import at_required_factor, with_safety_factor

FACTOR = Factors(safety_factor=1.5)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bounds", "bounds-3d"])
@pytest.mark.parametrize(
    ("support", "factors", "note"), [(150, (1.5, None), "at_least"), (15, (None, 1.5), "below_required")]
)
def test_a_verdict_has_no_pressure_of_reduced_strengths(method, support, factors, note):
    case = heading(cover=20, shape=CIRCLE, support=support, factors=FACTOR)
    result = at_required_factor(method, case, Options())
    assert (result.get(Q.safety_factor), result.get(Q.kinematic_safety_factor)) == factors
    assert (result.status, result.get(Q.safety_factor_note)) == ("ok", note)
    assert {name for name, value in result.results.items() if "pressure" in name and value} == set()
    assert with_safety_factor(method, case, Options(verdict_only=True), result) is result


def test_a_roof_that_falls_only_at_reduced_strengths_is_not_called_unstable():
    case = heading(cover=20, span=0.8, on_span="none", support=OPEN, factors=Factors(safety_factor=5))
    result = at_required_factor("bounds-3d", case, Options())
    assert (result.status, result.fails_at, result.kinematic_safety_factor) == ("ok", "roof", 5)
    assert result.message.startswith("With the strengths divided by 5: The roof falls")


@pytest.mark.slow
def test_water_under_a_thin_floor_of_clay_lifts_it():
    layers = (
        Layer(thickness=27, unit_weight=20, undrained_strength=150),
        Layer(unit_weight=20, cohesion=0, friction_angle=35),
    )
    case = Case(
        ground=Ground(water_table=2, layers=layers),
        geometry=Geometry(width=8, height=6, cover=20),
        free_span=FreeSpan(length=3, pressure="none"),
        support=OPEN,
    )
    result = at_required_factor("bounds-3d", case, Options())
    assert (result.status, result.fails_at, result.safety_factor) == ("ok", "floor", None)
    assert result.kinematic_safety_factor == 1
    assert "close the invert" in result.message


@pytest.mark.slow
def test_a_jump_of_the_pressure_is_an_answer():
    layers = (
        Layer(thickness=11.3, unit_weight=16.5, undrained_strength=25),
        Layer(thickness=10.43, unit_weight=20.5, cohesion=0, friction_angle=35),
        Layer(unit_weight=20, cohesion=20, friction_angle=34),
    )
    case = Case(
        ground=Ground(water_table=2.43, water_unit_weight=10.1, surcharge=80, layers=layers),
        geometry=Geometry(shape="circle", diameter=8.2, cover=21.69),
        support=Support(type="slurry", medium_unit_weight=11.5, face_pressure=290),
    )
    result = solve("citygate", case)
    assert result.status == "ok" and 4 < result.safety_factor < 5
    assert "safety-factor-jump" in codes(result)
