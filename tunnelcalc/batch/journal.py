"""The finished rows of a sweep, kept beside its output until that is whole: a line of JSON to a run."""

import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from io import FileIO
from pathlib import Path

from tunnelcalc.destination import write_error
from tunnelcalc.errors import CaseError
from tunnelcalc.results.record import Record

_OPENING = b'{"tunnelcalc_journal": '
# A lock on Windows bars reading too, so it is put on a byte that no journal reaches.
LOCKED_BYTE = 1 << 40


def journal_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.partial")


def _lock(file: FileIO) -> bool:
    """False if another process holds the file. The lock ends with the process, however that ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(LOCKED_BYTE)  # the file is open to append, so this does not move its writes
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:
        pass  # some network drives have no locks
    return True


class Journal:
    def __init__(self, output: Path, fingerprint: str, resume: bool) -> None:
        """With `resume`, `done` counts the runs that an earlier attempt at the same sweep finished."""
        self.path, self.done, self.discarded = journal_path(output), 0, 0
        header = _OPENING + json.dumps(fingerprint).encode() + b"}\n"
        try:
            # Unbuffered, so that a row that has ended is on disk whatever kills this process.
            self.file = self.path.open("ab", buffering=0)
            if not _lock(self.file):
                self.file.close()
                raise CaseError(f"another run is writing {self.path}. Wait for it, or choose another name.")
            end = self._scan(header, resume)
            self.file.truncate(end)
            if not end:
                self._write(header)
        except OSError as error:
            raise write_error(self.path, error) from None

    def _scan(self, header: bytes, resume: bool) -> int:
        """Where the rows to keep end. A kill can leave half a line."""
        with self.path.open("rb") as file:
            first = file.readline()
            if not _OPENING.startswith(first[: len(_OPENING)]):
                raise CaseError(f"{self.path} is in the way, and is not tunnelcalc's. Move it.")
            if not resume or not first.endswith(b"\n"):
                self.discarded = sum(1 for _ in file)
                return 0
            if first != header:
                raise CaseError(
                    "cannot resume: the inputs, the options or tunnelcalc's version have changed since "
                    f"{self.path} was written. Restore them, or leave out --resume to start again."
                )
            end = len(first)
            with suppress(ValueError):
                for line in file:
                    if not line.endswith(b"\n") or not json.loads(line):
                        break
                    end, self.done = end + len(line), self.done + 1
        return end

    def _write(self, data: bytes) -> None:
        while data:
            data = data[self.file.write(data) :]

    def add(self, records: list[Record]) -> None:
        try:
            self._write(json.dumps(records, allow_nan=False).encode() + b"\n")
        except OSError as error:
            raise write_error(self.path, error) from None
        self.done += 1

    def runs(self) -> Iterator[list[Record]]:
        with self.path.open("rb") as file:
            file.readline()
            yield from map(json.loads, file)

    def close(self) -> None:
        """The file stays if it holds a finished run."""
        if not self.done and not self.file.closed:
            self.remove()
        self.file.close()

    def remove(self) -> None:
        self.file.close()
        with suppress(OSError):
            self.path.unlink()
