"""Runs on a Dask cluster, with the records in input order."""

import logging
import time
import warnings
from collections import deque
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from itertools import islice
from typing import Any

from tunnelcalc import extras
from tunnelcalc.batch.task import Run, Task, failed
from tunnelcalc.batch.workers import CHUNKS_IN_HAND, DIED, Chunk, chunk_size, run_chunk
from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.parallel.pool import POLL_TIME
from tunnelcalc.results.record import Record

CONNECT_TIME = 5  # seconds
WORKER_WAIT = 60
CHECK_TIME = 5  # seconds between questions to the scheduler about its workers


def _run_checked(expected: str, task: Task, runs: list[Run]) -> Chunk:
    """A worker can join after the first check."""
    if version("tunnelcalc") != expected:
        raise CaseError(
            f"a worker has tunnelcalc {version('tunnelcalc')}, and this is {expected}. Install the same."
        )
    return run_chunk(task, runs)


def _check_workers(client: Any, address: str) -> None:
    def installed() -> str:
        # Defined here so that it travels by value, to a worker that may lack this package.
        from importlib import metadata

        try:
            return metadata.version("tunnelcalc")
        except metadata.PackageNotFoundError:
            return "none"

    try:
        client.wait_for_workers(1, timeout=WORKER_WAIT)
    except TimeoutError:
        raise CaseError(
            f"the scheduler at {address} has no workers. Start one with: dask worker {address}"
        ) from None
    try:
        found = client.run(installed)
    except Exception as error:
        raise CaseError(
            f"the workers cannot run this program ({error}). Give them the same Python and dask."
        ) from None
    for worker, theirs in sorted(found.items()):
        if theirs != version("tunnelcalc"):
            has = "no tunnelcalc" if theirs == "none" else f"tunnelcalc {theirs}"
            raise CaseError(
                f"the worker at {worker} has {has}, and this is version {version('tunnelcalc')}. "
                "Install the same version on every worker."
            )


def connect(address: str) -> Any:
    """A client of a cluster whose workers all have this version. Raises CaseError."""
    extras.require("cluster", "--scheduler")
    import distributed

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    logging.getLogger("tornado").setLevel(logging.CRITICAL)
    factory: Any = distributed.Client
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            client = factory(address, timeout=CONNECT_TIME, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise CaseError(
            f"cannot reach a Dask scheduler at {address} ({error}). Check the address, as `dask scheduler` "
            "prints it."
        ) from None
    try:
        _check_workers(client, address)
    except BaseException:
        client.close()
        raise
    return client


def _wait(client: Any, future: Any) -> Chunk:
    idle_since = checked = time.monotonic()
    while True:
        try:
            chunk: Chunk = future.result(timeout=WORKER_WAIT if future.done() else POLL_TIME)
            return chunk
        except TimeoutError:
            if time.monotonic() - checked < CHECK_TIME:
                continue
            checked = time.monotonic()
            if client.status == "running" and client.nthreads():
                idle_since = time.monotonic()
            elif client.status != "running" or time.monotonic() - idle_since > WORKER_WAIT:
                raise OSError("it has no workers left") from None


def on_cluster(client: Any, task: Task, runs: Iterator[Run], count: int) -> Iterator[list[Record]]:
    from distributed import KilledWorker

    ours, size = version("tunnelcalc"), 1
    pending: deque[tuple[list[Run], Any]] = deque()

    def submit(chunk: list[Run]) -> tuple[list[Run], Any]:
        # Wrapped, since Dask would search lists and tuples for its own kind of task.
        return chunk, client.submit(partial(_run_checked, ours, task, chunk), pure=False)

    try:
        slots, counted = 1, -60.0
        while True:
            if time.monotonic() - counted > CHECK_TIME:
                slots, counted = max(sum(client.nthreads().values()), 1), time.monotonic()
            while len(pending) < CHUNKS_IN_HAND * slots and (
                chunk := list(islice(runs, min(size, count // (4 * slots) + 1)))
            ):
                pending.append(submit(chunk))
                count -= len(chunk)
            if not pending:
                return
            chunk, future = pending.popleft()
            try:
                records, seconds = _wait(client, future)
            except KilledWorker:
                if len(chunk) == 1:
                    yield [failed(task, chunk[0], DIED, "solver")]
                else:
                    pending.extendleft(submit([run]) for run in reversed(chunk))
                continue
            size = chunk_size(seconds, size)
            yield from records
    except CaseError:
        raise
    except Exception as error:  # Dask reports a lost scheduler in several ways
        raise SolverError(f"the cluster failed ({error})") from None
    finally:
        client.close()
