"""The runs of a plan, solved here, on all cores or on a cluster, and kept until their output is whole."""

import hashlib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from tunnelcalc import __version__, destination
from tunnelcalc.batch.journal import Journal, journal_path
from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.task import Task
from tunnelcalc.batch.workers import run_all
from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.parallel.cores import cores
from tunnelcalc.results.record import Record

Item = TypeVar("Item")
MAX_JOBS = 1024


class Progress:
    """Hears how the work goes, and says nothing. The command line has one that speaks."""

    def tell(self, message: str) -> None:
        pass

    def warn(self, message: str) -> None:
        """What even a script must hear."""
        warnings.warn(message, stacklevel=2)

    def over(self, items: Iterable[Item], done: int, count: int) -> Iterator[Item]:
        """The items as they are finished. `done` of the `count` were finished before."""
        return iter(items)

    def watching(self, task: Task) -> Task:
        """The task for one case that is solved in this process."""
        return task


@dataclass(frozen=True, kw_only=True)
class Running:
    """Where the work is done. It changes no number."""

    jobs: int | None = None
    resume: bool = False
    scheduler: str | None = None
    progress: Progress = field(default_factory=Progress)

    def __post_init__(self) -> None:
        if self.jobs is not None and (self.jobs is True or self.jobs not in range(1, MAX_JOBS + 1)):
            raise CaseError(f"jobs should be a whole number from 1 to {MAX_JOBS}, not {self.jobs!r:.40}.")
        object.__setattr__(self, "jobs", self.jobs and int(self.jobs))

    @property
    def cores(self) -> int:
        return self.jobs or cores()

    def alone(self, task: Task, is_watched: bool = True) -> Task:
        """The task for a case that has all the cores to itself."""
        task = replace(task, options=replace(task.options, jobs=self.cores))
        return self.progress.watching(task) if is_watched else task

    def journal_of(self, output: Path | None) -> Path | None:
        """Where the finished rows of an output are kept, if they can be."""
        if output and not destination.is_device(output):
            return journal_path(output)
        if self.resume:
            raise CaseError("--resume needs -o FILE: the finished rows are kept beside that file.")
        return None


def _announce(plan: Plan, done: int, progress: Progress) -> None:
    for line in plan.table_account():
        progress.tell(line)
    if done:
        progress.tell(f"{plan.count:,} runs, {done:,} of them done already.")
    elif plan.variations or plan.table or plan.count > 20:
        progress.tell(f"{plan.count:,} run{'s' if plan.count > 1 else ''}.")


def _solved(task: Task, plan: Plan, running: Running, done: int) -> Iterator[list[Record]]:
    _announce(plan, done, running.progress)
    runs, left = plan.runs(done), plan.count - done
    chooses_class = task.chooses_class or (task.command == "design" and plan.mentions("support_classes."))
    task = replace(task, is_in_sweep=plan.count > 1, chooses_class=chooses_class)
    if running.scheduler:
        from tunnelcalc.batch.cluster import connect, on_cluster

        results = on_cluster(connect(running.scheduler), task, runs, left)
    else:
        task = running.alone(task, is_watched=False) if left == 1 else task
        results = run_all(task, runs, left, running.jobs, running.progress.tell)
    return running.progress.over(results, done, plan.count)


@contextmanager
def solving(
    task: Task, plan: Plan, running: Running, output: Path | None = None
) -> Iterator[Iterator[list[Record]]]:
    """The records of each run, in order. Finished runs are kept beside `output` until the block ends well."""
    if output is None or running.journal_of(output) is None:
        yield _solved(task, plan, running, 0)
        return
    fingerprint = hashlib.sha256(ascii((__version__, task, plan.fingerprint())).encode()).hexdigest()
    journal, tell = Journal(output, fingerprint, running.resume), running.progress.tell
    destination.remove_scratch(output)
    if journal.discarded:
        tell(f"Starting again. --resume would have kept {journal.discarded:,} finished runs.")
    try:
        for records in _solved(task, plan, running, journal.done):
            journal.add(records)
        yield journal.runs()
    except (KeyboardInterrupt, CaseError, SolverError):
        if journal.done:
            kept = f"{journal.done:,} of {plan.count:,} runs are kept in {journal.path}."
            tell(f"{kept} Repeat the command with --resume to finish.")
        raise
    else:
        journal.remove()
    finally:
        # In a notebook the process lives on, and its lock would bar the next attempt.
        journal.close()


def flat(runs: Iterable[list[Record]]) -> Iterator[Record]:
    return (record for records in runs for record in records)
