import math
from dataclasses import replace

import pytest

from tests.helpers import PIPES, checks, codes, heading
from tunnelcalc import Factors, Support, solve
from tunnelcalc.searches.options import Options
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.design import design

EC7 = Factors(set="ec7-m2")
WINDOW = (
    "min_crown_pressure",
    "max_crown_pressure",
    "min_operating_pressure",
    "max_operating_pressure",
    "window_earth_pressure",
)


def reduced(phi, factor=1.25):
    return math.degrees(math.atan(math.tan(math.radians(phi)) / factor))


def assert_same(method, factored, by_hand, **options):
    first, second = solve(method, factored, **options), solve(method, by_hand, **options)
    names = [name for name in second.results if name not in WINDOW]
    assert first.status == second.status != "not_applicable"
    for name in names:
        value = second.results[name]
        # The inputs differ in their last bit, and a flat optimum moves by more than that.
        assert first.results[name] == (pytest.approx(value, rel=1e-3) if isinstance(value, float) else value)
    assert "design-values" in codes(first) - codes(second)


@pytest.mark.parametrize("method", ["freespan", "umbrella", "citygate", "wedge", "span-lem", "bounds"])
def test_drained_ground_and_steel(method):
    more = {"cover": 12, "span": 1, "support": None if method == "bounds" else 90}
    load = 0 if method == "span-lem" else 20
    factored = heading(10, 35, **more, surcharge=load, umbrella=PIPES, factors=replace(EC7, steel=1.42))
    by_hand = heading(
        8, reduced(35), **more, surcharge=1.3 * load, umbrella=replace(PIPES, yield_strength=250)
    )
    assert_same(method, factored, by_hand, gap=30)


@pytest.mark.parametrize("method", ["citygate", "wedge", "clay"])
@pytest.mark.slow
def test_undrained_ground_under_drained(method):
    factored = heading(cover=8, layers=[(2, 19, 5, 30), (None, 18, 42, 0, 2.8)], support=120, factors=EC7)
    assert_same(
        method,
        factored,
        heading(cover=8, layers=[(2, 19, 4, reduced(30)), (None, 18, 30, 0, 2)], support=120),
    )


def test_a_key_beside_the_set_overrides_it():
    result = solve("wedge", heading(10, factors=replace(EC7, cohesion=2)))
    assert result.signed_pressure == pytest.approx(solve("wedge", heading(5, reduced(30))).signed_pressure)
    assert "factors.cohesion" not in result.assumed and result.assumed["factors.friction"] == 1.25


def test_the_window_and_blow_out_stay_on_the_values_given():
    case = heading(cover=15, water_table=2, surcharge=30, support=Support(type="slurry", face_pressure=280))
    plain, factored = (solve("wedge", replace(case, factors=factors)) for factors in (Factors(), EC7))
    assert [factored.results[name] for name in WINDOW] == [plain.results[name] for name in WINDOW]
    assert factored.checks[1:] == plain.checks[1:] and factored.collapse_pressure > plain.collapse_pressure
    dry = solve("wedge", heading(cover=2, surcharge=30, support=75, factors=EC7))
    assert checks(dry)["blow_out"].limit == 40  # the surcharge never counts


def test_the_case_s_safety_factor_is_the_default_target_of_design():
    def target(factors, asked=None):
        return design(heading(factors=factors), Goal(asked), Options()).target_safety_factor

    assert (target(Factors()), target(Factors(safety_factor=1.2)), target(Factors(safety_factor=1.2), 2)) == (
        1.5,
        1.2,
        2,
    )
