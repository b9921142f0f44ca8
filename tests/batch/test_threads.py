import threading

import pytest

from tunnelcalc.parallel.threads import both, using_cores


def test_one_core_does_one_thing_after_the_other():
    with using_cores(1):
        assert both(threading.get_ident, threading.get_ident) == (threading.get_ident(),) * 2


def test_waiting_work_starts_when_a_core_comes_free():
    is_waiting, has_started = threading.Event(), threading.Event()

    def first():
        assert not has_started.is_set()
        is_waiting.set()
        return has_started.wait(60)

    def nested():
        assert has_other.wait(60)
        return both(first, has_started.set)[0]

    has_other = threading.Event()
    with using_cores(2):
        assert both(nested, lambda: has_other.set() or is_waiting.wait(60)) == (True, True)


def test_an_error_leaves_the_cores_as_they_were():
    meeting = threading.Barrier(2, timeout=60)
    with using_cores(2):
        with pytest.raises(ZeroDivisionError):
            both(lambda: 1 / 0, lambda: 1)
        assert sorted(both(meeting.wait, meeting.wait)) == [0, 1]
