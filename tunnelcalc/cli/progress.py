"""How the work goes: a line that is overwritten on a terminal, and a line now and then in a log."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import replace

from tunnelcalc.batch.running import Item, Progress
from tunnelcalc.batch.task import Task
from tunnelcalc.cli import terminal
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import down, up

BAR_TIME, LOG_TIME = 0.1, 15.0  # seconds between two showings


def _show_bracket(elements: int, kinematic: float | None, static: float | None) -> None:
    low, high = "?" if kinematic is None else down(kinematic, 2), "?" if static is None else up(static, 2)
    terminal.show_status(f"bounds: {low} to {high} kPa with {elements:,} elements (Ctrl-C stops here)")


def _show_verdict(result: Result) -> None:
    from tunnelcalc.output.text.single import verdict_text

    terminal.tell(verdict_text(result, False))
    terminal.tell("The verdict is known. The figures follow; --verdict-only stops here.")


class Shown(Progress):
    def tell(self, message: str) -> None:
        terminal.tell(message)

    def warn(self, message: str) -> None:
        terminal.tell(f"Warning: {message}")

    def watching(self, task: Task) -> Task:
        """With a narrowing bracket shown. Ctrl-C then ends the bracket, and not the command."""
        is_early = terminal.is_terminal() and not (task.quick or task.options.verdict_only)
        options = replace(task.options, watch=_show_bracket)
        return replace(task, options=options, on_verdict=_show_verdict if is_early else None)

    def over(self, items: Iterable[Item], done: int, count: int) -> Iterator[Item]:
        """Unlike click's bar, this gives way to the rows that share its terminal."""
        start = shown = time.monotonic()
        is_log = not terminal.is_terminal()
        try:
            for new, item in enumerate(items, start=1):
                yield item
                if (now := time.monotonic()) - shown > (LOG_TIME if is_log else BAR_TIME) and count > 1:
                    shown, left, at = now, round((now - start) / new * (count - done - new)), done + new
                    clock = f"{left // 3600}:{left // 60 % 60:02}:{left % 60:02} left"
                    if is_log:
                        terminal.tell(f"{at:,} of {count:,} done, {clock}.")
                    else:
                        bar = f"[{'#' * (30 * at // count):-<30}]"
                        terminal.show_status(f"{bar} {at:,}/{count:,}  {100 * at // count}%  {clock}")
        finally:
            terminal.show_status("")
