"""How many processes are worth starting: the cores that we may use, within a container's CPU quota."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")  # lines of id:controllers:group; version 2 names no controllers
HIERARCHY = Path("/sys/fs/cgroup")
THREAD_SETTINGS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")


def _group_folders() -> Iterator[Path]:
    """Our control groups and their ancestors, since a quota on any of them binds.

    A container often has its own group mounted as the root, under another name than the membership gives.
    """
    yield from (HIERARCHY, HIERARCHY / "cpu")
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(name.lstrip("/"))
                for ancestor in (group, *group.parents):
                    yield HIERARCHY / controllers / ancestor


def _quota(folder: Path) -> float:
    """In cores. With no limit, version 2 writes `max` and version 1 writes -1."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
            if quota > 0 and period > 0:
                return quota / period
    return math.inf


def cores() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(visible, *map(_quota, _group_folders())))
