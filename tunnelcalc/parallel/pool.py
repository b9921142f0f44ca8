"""A pool of worker processes that says why it cannot start, and that Ctrl-C stops at once."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from types import ModuleType
from typing import TypeVar

from tunnelcalc.errors import SolverError
from tunnelcalc.parallel.cores import THREAD_SETTINGS

Answer = TypeVar("Answer")
POLL_TIME = 0.2  # seconds. On Windows, Ctrl-C is heard only when a wait ends
WINDOWS_MAX_WORKERS = 61  # the most that ProcessPoolExecutor can wait on there


class PoolError(SolverError):
    """The workers cannot be started. No row is at fault."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"cannot start the worker processes ({cause}). Use fewer --jobs, or --jobs 1.")
        self.cause = cause


def answer_of(future: Future[Answer]) -> Answer:
    while not future.done():
        wait([future], timeout=POLL_TIME)
    return future.result()


def _start_worker() -> None:
    """Ctrl-C is the parent's to handle, and a worker must not outlive a parent that is killed."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker inherits the mask, so Ctrl-C cannot reach it while it is still starting."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def _as_a_library() -> Iterator[None]:
    """A worker that starts now does not run the user's script again, and takes one core.

    Python makes a new worker import the main module. A script with no main guard would then start its
    sweep in every worker. Our workers need only this package, so they are shown an empty main module.
    """
    main, unset = sys.modules["__main__"], [name for name in THREAD_SETTINGS if name not in os.environ]
    sys.modules["__main__"] = ModuleType("__main__")
    os.environ.update(dict.fromkeys(unset, "1"))
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        for name in unset:
            os.environ.pop(name, None)


class Pool:
    """After `stop`, the next `submit` starts it again."""

    def __init__(self, jobs: int) -> None:
        self.jobs = min(jobs, WINDOWS_MAX_WORKERS) if os.name == "nt" else jobs
        self.executor: ProcessPoolExecutor | None = None

    def _processes(self) -> list[BaseProcess]:
        return list((getattr(self.executor, "_processes", None) or {}).values())

    def start(self) -> ProcessPoolExecutor:
        """Waits for the answer to a trivial question, so that a later death can be blamed on a row."""
        processes = []
        try:
            context = multiprocessing.get_context("spawn")
            self.executor = ProcessPoolExecutor(self.jobs, context, _start_worker)
            greetings = []
            for _ in range(self.jobs):  # each question starts one more worker
                with _ctrl_c_held(), _as_a_library():
                    greetings.append(self.executor.submit(os.getpid))
                processes = self._processes()
            answer_of(greetings[0])
        except BrokenExecutor:
            self.stop()
            # `stop` ends the workers that were still alive with SIGTERM.
            codes = [each.exitcode for each in processes if each.exitcode not in (None, -signal.SIGTERM)]
            status = f", with exit status {codes[0]}" if codes else ""
            raise PoolError(f"a worker ended as it started{status}") from None
        except (OSError, RuntimeError, ImportError) as error:  # no processes, files, threads or semaphores
            self.stop()
            raise PoolError(f"{type(error).__name__}: {error}") from None
        return self.executor

    def submit(self, work: Callable[[], Answer]) -> Future[Answer]:
        """The future holds BrokenExecutor if a worker has died."""
        executor = self.executor or self.start()
        try:
            with _ctrl_c_held(), _as_a_library():
                return executor.submit(work)
        except (BrokenExecutor, OSError):  # a dying pool closes its pipes. `start` will name a lasting cause
            future: Future[Answer] = Future()
            future.set_exception(BrokenExecutor())
            return future

    def stop(self) -> None:
        if self.executor:
            # Shutting down alone would wait for the rows in hand, which can take minutes.
            for process in self._processes():
                process.terminate()
            executor, self.executor = self.executor, None
            with suppress(RuntimeError):  # its thread may never have started
                executor.shutdown(cancel_futures=True)
