"""Two pieces of work at once, where a core is spare. How the work is split never depends on the cores."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar, cast

First = TypeVar("First")
Second = TypeVar("Second")
_spare = ContextVar[threading.Semaphore | None]("spare cores", default=None)


@contextmanager
def using_cores(count: int) -> Iterator[None]:
    """While this lasts, `both` may keep so many threads busy."""
    token = _spare.set(_spare.get() or threading.Semaphore(count - 1))
    try:
        yield
    finally:
        _spare.reset(token)


def both(first: Callable[[], First], second: Callable[[], Second]) -> tuple[First, Second]:
    """The results of two calls that do not depend on each other."""
    spare = _spare.get()
    if spare is None or not spare.acquire(blocking=False):
        return first(), second()
    is_one_done = threading.Lock()

    def lending(call: Callable[[], First | Second]) -> First | Second:
        try:
            return call()
        finally:
            if is_one_done.acquire(blocking=False):  # the other may now use this core
                spare.release()

    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(copy_context().run, lending, second)
        return cast(First, lending(first)), cast(Second, later.result())
