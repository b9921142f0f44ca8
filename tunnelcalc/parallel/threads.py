"""Two pieces of work at once, where a core is spare. How the work is split never depends on the cores."""

import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from dataclasses import dataclass, field
from typing import TypeVar

First = TypeVar("First")
Second = TypeVar("Second")
TURN = 1e-4  # s; a thread that comes back from numpy waits so long for the interpreter, and not Python's 5 ms


@dataclass
class _Spare:
    count: int
    change: threading.Condition = field(default_factory=threading.Condition)


_spare = ContextVar[_Spare | None]("spare cores", default=None)


@contextmanager
def using_cores(count: int) -> Iterator[None]:
    """While this lasts, `both` may keep so many threads busy."""
    if count == 1 or _spare.get():
        yield
        return
    token, interval = _spare.set(_Spare(count - 1)), sys.getswitchinterval()
    sys.setswitchinterval(min(interval, TURN))
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
        _spare.reset(token)


def is_single() -> bool:
    """Whether `both` is sure to do one thing after the other."""
    return _spare.get() is None


def both(first: Callable[[], First], second: Callable[[], Second]) -> tuple[First, Second]:
    """The results of two calls that do not depend on each other. The second starts once a core is free."""
    if (spare := _spare.get()) is None:
        return first(), second()
    is_one_done = has_own_core = False

    def finish() -> None:
        nonlocal is_one_done
        with spare.change:
            spare.count += has_own_core and not is_one_done  # the other may now use this core
            is_one_done = True
            spare.change.notify_all()

    def in_turn() -> Second:
        nonlocal has_own_core
        with spare.change:
            spare.change.wait_for(lambda: is_one_done or spare.count)
            has_own_core = not is_one_done
            spare.count -= has_own_core
        try:
            return second()
        finally:
            finish()

    with ThreadPoolExecutor(1) as pool:
        later = pool.submit(copy_context().run, in_turn)
        try:
            found = first()
        finally:
            finish()
        return found, later.result()
