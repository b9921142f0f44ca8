"""Results as HTML, which a notebook shows."""

from collections.abc import Iterable, Sequence
from html import escape

from tunnelcalc.results.quantities import QUANTITIES
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import down, shown, up


def cell(name: str, value: object) -> str:
    """A result is rounded to the safe side, as the terminal rounds it."""
    if value is None or isinstance(value, bool):
        return {None: "-", True: "yes", False: "no"}[value]
    if not isinstance(value, float):
        return str(value)
    quantity = QUANTITIES.get(name)
    if quantity is None or quantity.decimals < 0:
        return f"{value:.6g}"
    return shown(value, quantity.decimals, quantity.rounding)


def paragraph(text: str | None, lead: str = "") -> str:
    return f"<p><b>{escape(lead)}</b> {escape(text or '')}</p>" if text or lead else ""


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', headers)}</thead><tbody>{body}</tbody></table>" if body else ""


def checks_table(result: Result) -> str:
    rows = (
        (
            check.name,
            "-" if check.demand is None else up(check.demand, 2),
            "-" if check.limit is None else down(check.limit, 2),
            check.unit,
            check.outcome.replace("_", " "),
        )
        for check in result.checks
    )
    return table(("Check", "Demand", "Limit", "Unit", "Outcome"), rows)


def warnings_list(warnings: Iterable[tuple[str, str]]) -> str:
    """Each is a severity and a message."""
    items = "".join(f"<li>{severity.capitalize()}: {escape(text)}</li>" for severity, text in warnings)
    return f"<ul>{items}</ul>" if items else ""


def html_of(result: Result) -> str:
    rows = (
        (result.label(name), cell(name, value), QUANTITIES[name].unit)
        for name, value in result.results.items()
        if value is not None
    )
    return "".join(
        (
            paragraph(result.message, f"{result.method}: {result.status.replace('_', ' ')}."),
            table(("Result", "Value", "Unit"), rows),
            checks_table(result),
            warnings_list((notice.severity, notice.message) for notice in result.warnings),
        )
    )
