import pytest

from tests.global_search import SAME_PRESSURE, global_pressure, seeded_case
from tests.helpers import heading
from tunnelcalc import solve


@pytest.mark.parametrize(
    "first", [pytest.param(first, marks=pytest.mark.slow) for first in range(0, 300, 25)]
)
def test_no_global_search_finds_a_worse_mechanism(first):
    compared = 0
    for seed in range(first, first + 25):
        result = solve("freespan", seeded_case(seed))
        if result.status != "unstable":  # a closed form proves that, and there is no search to compare
            compared += 1
            assert result.signed_pressure >= global_pressure(result._drawing.heading) - SAME_PRESSURE, seed
    assert compared > 12  # most of the 25


def test_the_same_input_gives_the_same_digits_whatever_ran_before():
    forward = [solve("freespan", seeded_case(seed)) for seed in range(8)]
    assert forward == [solve("freespan", seeded_case(seed)) for seed in reversed(range(8))][::-1]


def test_a_fast_third_block_is_found_when_the_first_climbs_all_end_at_one_block():
    case = heading(32.5723, 10.6774, 22.3399, 6.4732, 0.978, shape={"height": 9.1579})
    assert solve("freespan", case).signed_pressure == pytest.approx(45.70, abs=SAME_PRESSURE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        heading(71.39869, 0.01, 24.2056, 24.37728, 5.872383, shape={"height": 1.9594204}),
        heading(20.071956, 8.905406, 20, 50.18496, 4.490185, shape={"height": 6.047813}),
    ],
)
def test_a_long_span_finds_more_than_the_mechanism_nearest_to_the_roofs_own(case):
    result = solve("freespan", case)
    assert result.signed_pressure == pytest.approx(
        global_pressure(result._drawing.heading), abs=SAME_PRESSURE
    )


def test_the_optimum_beside_the_sliding_wedge_is_found_under_thin_loaded_cover():
    case = heading(79.418, 11.3852, 22.4728, 0.049139, shape={"height": 0.56737}, surcharge=89.381)
    # The single block, a second optimum, needs -96.88.
    assert solve("freespan", case).signed_pressure == pytest.approx(-95.47, abs=SAME_PRESSURE)


def test_it_is_found_too_when_every_other_climb_ends_at_one_block():
    case = heading(1054.3422, 8.815199, 24.3706, 3.677423, 1e-4, shape={"height": 20.461427})
    # The value is rounded to 0.1 kPa. The single block needs -2181.7.
    assert solve("freespan", case).signed_pressure == pytest.approx(-2174.6, abs=0.1)
