"""A bracket's safety factors, which come from one sequence of meshes."""

import signal
import threading

import pytest

from tests.helpers import CIRCLE, heading
from tunnelcalc import Factors
from tunnelcalc.ground.strength import reduced
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, pressure_change
from tunnelcalc.parallel.threads import both, using_cores
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.bounds import PlaneBounds
from tunnelcalc.solvers.registry import run_method
from tunnelcalc.studies.compare import compare
from tunnelcalc.studies.safety import with_safety_factor


@pytest.mark.slow
@pytest.mark.parametrize(("is_flow", "error"), [(False, 0.03), (True, 0.1)])
def test_the_multipliers_give_the_change_of_the_pressure(is_flow, error):
    """The rate of a flow in plane strain leaves out its jumps. It only steers the search."""
    first, second = (PlaneBounds(heading(cover=20), Options(), factor).bracket() for factor in (1.2, 1.21))
    side, wanted = first.begin(is_flow, Options()), Wanted(lambda pressure: 1e-5)
    before, after = (bracket.advance(side, 0, wanted, Options()) for bracket in (first, second))
    scale = first.heading.scale
    change = pressure_change(before.best, after.best.model, second.heading.scale / scale) * scale
    assert change == pytest.approx(second.pressure_of(after) - first.pressure_of(before), rel=error)


@pytest.mark.slow
def test_the_factor_is_the_real_margin_and_each_end_is_true():
    case = heading(cover=20, support=110, factors=Factors(safety_factor=1.5))
    found = with_safety_factor("bounds", case, Options(gap="10%"))
    assert 1.55 < found.safety_factor < found.kinematic_safety_factor < 1.06 * found.safety_factor
    holds, fails = (
        run_method("bounds", reduced(case, factor), Options(gap="4%"))
        for factor in (found.safety_factor, found.kinematic_safety_factor)
    )
    assert holds.kinematic_pressure < 110 < fails.static_pressure


@pytest.mark.slow
def test_the_numbers_do_not_depend_on_the_cores():
    case = heading(0, 30, 10, cover=20, shape=CIRCLE, support=22)
    one, two = (with_safety_factor("bounds-3d", case, Options(max_elements=400, jobs=n)) for n in (1, 2))
    assert one.results == two.results and one.safety_factor > 1


def test_two_calls_run_at_once_only_on_a_spare_core():
    with using_cores(1):
        assert len(set(both(threading.get_ident, threading.get_ident))) == 1
    meeting = threading.Barrier(2, timeout=10)
    with using_cores(2):
        for _ in range(2):  # the core is given back
            assert set(both(meeting.wait, meeting.wait)) == {0, 1}
        with pytest.raises(ZeroDivisionError):
            both(lambda: 1, lambda: 1 / 0)


def test_ctrl_c_before_the_pressure_keeps_the_verdict_that_was_shown():
    shown = []

    def watch(*_):
        if shown:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        case = heading(10, 30, cover=20, span=1, on_span=30, shape={"height": 6}, support=60)
        found = compare(case, Options(watch=watch), on_verdict=shown.append)
    finally:
        signal.signal(signal.SIGINT, before)
    assert found["bounds"].is_interrupted and found["bounds"].total_pressure is None
    assert shown[0].verdict == found["compare"].verdict == "adequate"
