"""Containers, Windows and pools that cannot start. Windows is stood in for by mocks."""

import errno
import os
import sys
from concurrent.futures import Future
from multiprocessing.context import SpawnProcess
from types import SimpleNamespace

import pytest

from tests.helpers import records
from tunnelcalc.batch import cluster, journal, workers
from tunnelcalc.batch.plan import make_plan
from tunnelcalc.batch.task import Task
from tunnelcalc.errors import UNEXPECTED, CaseError
from tunnelcalc.parallel import cores, pool

SWEEP = "span-lem case.yaml --vary cover=10:13:1 --format json"


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "200000 100000\n"}, 2),
        ("0::/", {"cpu.max": "max 100000\n"}, 64),
        ("0::/", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/", {"cpu.max": "9900000 100000\n"}, 64),
        ("0::/a/b", {"a/cpu.max": "400000 100000", "a/b/cpu.max": "800000 100000"}, 4),
        ("5:memory:/x\n4:cpu,cpuacct:/docker/1f", version_1("cpu,cpuacct", 300000), 3),
        ("4:cpu:/job", version_1("cpu", -1) | version_1("cpu/job", 500000), 5),
        ("4:cpu:/", version_1("cpu", -1), 64),
        ("nonsense", {"cpu.max": "1 0"}, 64),
        (None, {}, 64),
    ],
)
def test_the_cores_are_those_of_the_quota(tmp_path, monkeypatch, membership, files, expected):
    for name, text in (files | ({"membership": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cores, "HIERARCHY", tmp_path)
    monkeypatch.setattr(cores, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert cores.cores() == expected


def test_no_wait_for_a_row_is_longer_than_a_moment(monkeypatch):
    """Windows raises KeyboardInterrupt only between waits."""
    waits = []

    def wait(*_, timeout):
        waits.append(timeout)
        if len(waits) % 3 == 0:
            raise KeyboardInterrupt

    def result(timeout):
        wait(timeout=timeout)
        raise TimeoutError

    monkeypatch.setattr(pool, "wait", wait)
    with pytest.raises(KeyboardInterrupt):
        pool.answer_of(Future())
    with pytest.raises(KeyboardInterrupt):
        cluster._wait(None, SimpleNamespace(done=lambda: False, result=result))
    assert len(waits) == 6 and max(waits) <= 0.5


@pytest.mark.parametrize("is_mocked", [False, True])
def test_a_second_run_cannot_take_the_journal(tmp_path, monkeypatch, is_mocked):
    locked = []

    def locking(descriptor, mode, length):
        if (place := os.lseek(descriptor, 0, os.SEEK_CUR)) in locked:
            raise PermissionError(errno.EACCES, "Permission denied")
        locked.append(place)

    if is_mocked:
        monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
        monkeypatch.setattr(journal, "sys", SimpleNamespace(platform="win32"))
    first = journal.Journal(tmp_path / "out.csv", "same", resume=False)
    first.add([{"row": 1}])
    with pytest.raises(CaseError, match="another run is writing"):
        journal.Journal(tmp_path / "out.csv", "same", resume=False)
    assert list(first.runs()) == [[{"row": 1}]] and first.path.stat().st_size < 100
    assert locked == ([journal.LOCKED_BYTE] if is_mocked else [])
    first.remove()


@pytest.mark.parametrize(
    ("owner", "name", "error"),
    [
        (SpawnProcess, "start", OSError(errno.EAGAIN, "Resource temporarily unavailable")),
        (pool, "ProcessPoolExecutor", OSError(errno.EROFS, "Read-only file system")),
        (pool, "ProcessPoolExecutor", NotImplementedError("no working sem_open")),
    ],
)
def test_a_pool_that_cannot_start_names_the_cause(run, monkeypatch, owner, name, error):
    def refuse(*_):
        raise error

    monkeypatch.setattr(owner, name, refuse)
    asked = run(f"{SWEEP} --jobs 2")
    assert asked.exit_code == 3 and str(error) in asked.stderr and "memory" not in asked.output
    monkeypatch.setattr(workers, "cores", lambda: 2)
    monkeypatch.setattr(workers, "TIMING_SAMPLE", 0)
    monkeypatch.setattr(workers, "WORTH_A_POOL", 0)
    unasked = run(SWEEP)
    assert unasked.exit_code == 0 and str(error) in unasked.stderr
    assert records(unasked) == records(run(f"{SWEEP} --jobs 1"))


def exit_at_once():
    os._exit(7)


def break_every_row(task, runs):
    workers.execute = lambda *_: 1 / 0  # in the worker's own copy of the module
    return workers.run_chunk(task, runs)


@pytest.mark.slow
def test_workers_that_die_as_they_start_are_not_blamed_on_the_rows(run, monkeypatch):
    monkeypatch.setattr(pool, "_start_worker", exit_at_once)
    outcome = run(f"{SWEEP} --jobs 2")
    assert outcome.exit_code == 3 and "ended as it started, with exit status 7" in outcome.stderr


@pytest.mark.slow
def test_an_unexpected_exception_in_a_worker_is_its_rows_error(folder):
    plan = make_plan(["case.yaml"], vary=["cover=1,2"])
    rows = [row for (row,) in workers.in_pool(Task("span-lem"), plan.runs(), 2, 2, break_every_row)]
    assert [(row["error_kind"], UNEXPECTED in row["message"]) for row in rows] == [("solver", True)] * 2
