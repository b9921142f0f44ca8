"""The `check` command."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import click

from tunnelcalc.api.checks import outcomes_of
from tunnelcalc.batch.check import CheckOutcome
from tunnelcalc.batch.plan import Plan
from tunnelcalc.case.model import ORIGINS
from tunnelcalc.cli import terminal
from tunnelcalc.cli.calculate import Request
from tunnelcalc.destination import check_destinations, write_text
from tunnelcalc.output.files.junit import render_junit
from tunnelcalc.output.text.words import one_line

WORDS = {"passed": "ok  ", "failed": "FAIL", "skipped": "skip", "inadequate": "WARN"}


def _name(found: CheckOutcome) -> str:
    return f"{found.name} at {found.section}" if found.section and found.name != "case" else found.name


def _show(found: CheckOutcome, verbose: bool) -> None:
    place = found.file + (f", line {found.line}" if found.line else "")
    if found.outcome == "error":
        for line in found.detail.splitlines():
            terminal.tell(
                f"Error: {line}" if found.name == "case" else f"Error: {place}: {_name(found)}: {line}"
            )
    elif verbose or (found.outcome != "passed" and found.name != "case"):
        word = WORDS[found.outcome]
        if found.outcome == "failed" and terminal.has_colour():
            word = click.style(word, fg="red", bold=True)
        terminal.emit([f"{word} " + one_line(f"{place}: {_name(found)}: {found.detail}") + "\n"])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' if count > 1 else ''}"


def _summary(plan: Plan, outcomes: Sequence[CheckOutcome]) -> str:
    counts, noun = Counter(found.outcome for found in outcomes), "section" if plan.table else "case"
    text = f"{_counted(plan.count, noun)}: {counts['passed']} passed"
    # A regression value shows only that nothing has changed, so it is counted apart from a published one.
    origins = Counter(found.origin for found in outcomes if found.outcome == "passed")
    if any(origins[origin] for origin in ORIGINS):
        text += f" ({', '.join(f'{origins[origin]} {origin}' for origin in ORIGINS)} values)"
    needs_slow = sum(found.needs_slow for found in outcomes)
    parts = {
        "failed": counts["failed"],
        "in error": counts["error"],
        "left for --slow": needs_slow,
        "with no expect section": counts["skipped"] - needs_slow,
    }
    text += "".join(f", {count} {word}" for word, count in parts.items() if count)
    if inadequate := {(found.file, found.section) for found in outcomes if found.outcome == "inadequate"}:
        text += f"; the support fails a check in {_counted(len(inadequate), noun)}"
    return text


def check_paths(request: Request, junit: Path | None, slow: bool) -> int:
    plan, outcomes = request.plan(), []
    check_destinations([junit], plan.files)
    for found in outcomes_of(plan, slow, request.running):
        _show(found, request.verbose)
        outcomes.append(found)
    terminal.emit([_summary(plan, outcomes) + "\n"])
    if junit:
        write_text(junit, [render_junit([found._replace(name=_name(found)) for found in outcomes])])
    return max(found.status for found in outcomes)
