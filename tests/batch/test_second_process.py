"""`compare` with a second process gives what it gives on one core, whatever happens to that process."""

import multiprocessing
import os
import threading
import time
from functools import partial

import pytest

from tests.helpers import OPEN, heading
from tunnelcalc import compare
from tunnelcalc.parallel import pool
from tunnelcalc.parallel.aside import aside, awaited, second_process
from tunnelcalc.solvers import brackets


def test_work_is_done_elsewhere_and_a_failure_gives_no_answer():
    never = threading.Event()
    assert aside(os.getpid) is None
    with second_process():
        assert awaited(aside(os.getpid), never) not in (None, os.getpid())
        assert awaited(aside(partial(divmod, 1, 0)), never) is None
        assert awaited(aside(partial(os._exit, 1)), never) is None
        assert awaited(aside(os.getpid), never) is None


def test_ctrl_c_ends_the_wait_and_the_end_stops_the_process():
    interrupted = threading.Event()
    with second_process():
        worker = awaited(aside(os.getpid), interrupted)
        interrupted.set()
        assert awaited(aside(partial(time.sleep, 600)), interrupted) is None
    assert worker not in [child.pid for child in multiprocessing.active_children()]


def test_where_no_process_starts_nothing_is_queued(monkeypatch):
    def refuse(*_):
        raise OSError("no semaphores")

    monkeypatch.setattr(pool, "ProcessPoolExecutor", refuse)
    with second_process():
        assert aside(os.getpid) is None


@pytest.mark.slow
def test_the_numbers_of_compare_do_not_depend_on_it(monkeypatch):
    answers = []

    def seen(future, interrupted):
        answers.append(awaited(future, interrupted))
        return answers[-1]

    monkeypatch.setattr(brackets, "awaited", seen)
    case = heading(12, 35, 20, 4, 1, shape={"shape": "circle", "diameter": 5}, support=OPEN)
    two = compare(case, jobs=2)
    assert any(answers)  # the pressure came from the second process
    one = compare(case, jobs=1)
    assert one.to_records() == two.to_records()
