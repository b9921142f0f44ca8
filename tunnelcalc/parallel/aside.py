"""Work in a second process, since two threads of the solver wait for each other's Python.

It only saves time. Where that process gives no answer, the caller does the work itself.
"""

import multiprocessing
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any

from tunnelcalc.parallel.pool import POLL_TIME, Answer, Pool, PoolError

_pool = ContextVar[Pool | None]("second process", default=None)


@contextmanager
def second_process() -> Iterator[None]:
    """While this lasts, `aside` takes work. What is not done by the end is dropped."""
    token = _pool.set(pool := Pool(1))
    try:
        yield
    finally:
        _pool.reset(token)
        pool.stop()


def _do(work: bytes) -> Any:
    return pickle.loads(work)()


def aside(work: Callable[[], Answer]) -> Future[Answer] | None:
    """Queues a copy of the work as it is now. None if there is no process for it."""
    pool, is_main = _pool.get(), threading.current_thread() is threading.main_thread()
    if pool and is_main and not multiprocessing.current_process().daemon:  # a daemon may start no process
        with suppress(PoolError):
            return pool.submit(partial(_do, pickle.dumps(work)))
    return None


def awaited(future: Future[Answer] | None, interrupted: threading.Event) -> Answer | None:
    """None if the work was not queued, has failed, or is interrupted."""
    while future and not (future.done() or interrupted.is_set()):
        wait([future], timeout=POLL_TIME)
    return future.result() if future and future.done() and not future.exception() else None
