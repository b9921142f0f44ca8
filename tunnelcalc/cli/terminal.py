"""Standard output and standard error: any encoding, a closed pipe, and progress."""

import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress

import click

from tunnelcalc.errors import CaseError
from tunnelcalc.output.text.words import printable
from tunnelcalc.parallel.cores import THREAD_SETTINGS


def prepare() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The arrays are small: threads cost more than they give, and their sums could differ between machines.
    for name in THREAD_SETTINGS:
        os.environ.setdefault(name, "1")


def redirect_as_utf8() -> None:
    """For output that is a file's content: a pipe or a file gets UTF-8, whatever the console's code page."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")


def is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def has_colour() -> bool:
    """For standard output. NO_COLOR is the convention of no-color.org."""
    is_wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return is_wanted and sys.stdout is not None and sys.stdout.isatty()


def tell(message: str) -> None:
    """To standard error, over any progress line."""
    with suppress(OSError):
        click.echo(("\r\x1b[K" if is_terminal() else "") + printable(message), err=True)


def emit(parts: Iterable[str]) -> bool:
    """To standard output, as the parts come. False when nobody reads it any more."""
    for part in parts:
        try:
            if is_terminal() and sys.stdout.isatty():
                show_status("")
            click.echo(part, nl=False)
        except OSError as error:
            # Python flushes once more on leaving.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError) or error.errno == 22:  # Windows gives EINVAL
                return False
            raise CaseError(f"cannot write the output: {error.strerror}.") from None
    return True


def show_status(text: str) -> None:
    """One line that the next overwrites, on a terminal only."""
    if is_terminal():
        click.echo(f"\r\x1b[K{text}", err=True, nl=False)
