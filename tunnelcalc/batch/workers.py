"""Runs on this process or on a pool of them, with the records in input order."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

from tunnelcalc.batch.task import Outcome, Run, Task, execute, failed
from tunnelcalc.errors import DELIBERATE_EXITS, explain_unexpected
from tunnelcalc.parallel.cores import cores
from tunnelcalc.results.record import Record

WORTH_A_POOL = 4.0  # seconds of work left; starting one costs about half a second
CHUNK_TIME = 0.15  # seconds
MAX_CHUNK = 250
CHUNKS_IN_HAND = 6  # for each worker, so that one slow row leaves none of the others idle
TIMING_SAMPLE = 0.1  # seconds of rows, before their pace is believed
DIED = "The worker that ran this row died. It may have run out of memory."

Chunk = tuple[list[list[Record]], float]
Work = Callable[[Task, list[Run]], Chunk]


def execute_guarded(task: Task, run: Run) -> Outcome:
    """Among many runs, a fault in the program costs only the run that met it."""
    try:
        return execute(task, run)
    except DELIBERATE_EXITS:
        raise
    except BaseException as error:
        return Outcome([failed(task, run, explain_unexpected(error), "solver")], None, {})


def run_chunk(task: Task, runs: list[Run]) -> Chunk:
    """The records of each run, and the seconds that a run took."""
    start = time.perf_counter()
    records = [execute_guarded(task, run).records for run in runs]
    return records, (time.perf_counter() - start) / len(runs)


def chunk_size(seconds: float, previous: int) -> int:
    return max(1, min(int(CHUNK_TIME / max(seconds, 1e-6)), 4 * previous, MAX_CHUNK))


def in_pool(
    task: Task,
    runs: Iterator[Run],
    count: int,
    jobs: int,
    work: Work = run_chunk,
    tell: Callable[[str], None] | None = None,
) -> Iterator[list[Record]]:
    """A pool that cannot start is an error, unless there is `tell` to say that this process does the work."""
    from concurrent.futures import BrokenExecutor, Future

    from tunnelcalc.parallel.pool import Pool, PoolError, answer_of

    pool, size = Pool(min(jobs, count)), 1
    pending: deque[tuple[list[Run], Future[Chunk]]] = deque()

    def alone(run: Run) -> list[Record]:
        """With nothing else running, a death is this row's."""
        try:
            return answer_of(pool.submit(partial(work, task, [run])))[0][0]
        except BrokenExecutor:
            pool.stop()
            return [failed(task, run, DIED, "solver")]

    try:
        try:
            pool.start()
        except PoolError as error:
            if tell is None:
                raise
            tell(f"Cannot start the worker processes ({error.cause}). Going on with one process.")
            yield from (execute_guarded(task, run).records for run in runs)
            return
        while True:
            while len(pending) < CHUNKS_IN_HAND * jobs and (
                chunk := list(islice(runs, min(size, count // (4 * jobs) + 1)))
            ):
                pending.append((chunk, pool.submit(partial(work, task, chunk))))
                count -= len(chunk)
            if not pending:
                return
            try:
                records, seconds = answer_of(pending[0][1])
            except BrokenExecutor:
                pool.stop()
                for chunk, future in pending:
                    is_done = future.done() and not future.cancelled() and future.exception() is None
                    yield from future.result()[0] if is_done else map(alone, chunk)
                pending.clear()
                continue
            pending.popleft()
            size = chunk_size(seconds, size)
            yield from records
    finally:
        pool.stop()


def run_all(
    task: Task, runs: Iterator[Run], count: int, jobs: int | None, tell: Callable[[str], None] | None = None
) -> Iterator[list[Record]]:
    """With no `jobs`, the first rows are timed, and the rest go to all cores if that is worth it."""
    workers = jobs or cores()
    if workers > 1 and count > 1 and (jobs or task.is_slow):
        yield from in_pool(task, runs, count, workers, tell=None if jobs else tell)
        return
    spent = 0.0
    for done, run in enumerate(runs, start=1):
        records, seconds = run_chunk(task, [run])
        yield records[0]
        spent += seconds if done > 1 else 0.0  # the first run pays for the imports
        if workers > 1 and spent > TIMING_SAMPLE and spent / (done - 1) * (count - done) > WORTH_A_POOL:
            yield from in_pool(task, runs, count - done, workers, tell=tell)
            return
