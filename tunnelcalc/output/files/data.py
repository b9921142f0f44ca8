"""Records for a program or a spreadsheet: JSON and CSV."""

import csv
import io
import json
from collections.abc import Iterable, Iterator
from typing import Any

from tunnelcalc.ground.checks import Outcome
from tunnelcalc.output.columns import OutputColumn
from tunnelcalc.output.text import words
from tunnelcalc.results.record import CheckEntry, Record

MAX_XLSX_ROWS = (1 << 20) - 1
# A program may look for "failed", so every check that does not pass has that word.
_OUTCOMES: dict[Outcome, str] = {"passes": "passed", "fails": "failed", "not_proven": "failed (not proven)"}


def render_json(records: Iterable[Record]) -> Iterator[str]:
    """An array, a record to a line. It is closed even when the run is cut short."""
    yield "["
    try:
        for index, record in enumerate(records):
            yield ("," if index else "") + "\n" + json.dumps(record, allow_nan=False)
    except KeyboardInterrupt:
        yield "\n]\n"
        raise
    yield "\n]\n"


def _check_text(check: CheckEntry) -> str:
    demand, limit = (words.input_text(value) or "-" for value in (check["demand"], check["limit"]))
    return f"{check['name']}: {_OUTCOMES[check['outcome']]}, {demand} / {limit} {check['unit']}".strip()


def flat_value(column: OutputColumn, record: Record) -> Any:
    value = column.value(record)
    if column.name == "checks" and not column.group:
        return " | ".join(map(_check_text, value or ()))
    if isinstance(value, list):
        return " | ".join(f"{warning['code']}: {warning['message']}" for warning in value)
    if isinstance(value, dict):
        return "; ".join(f"{key}={words.input_text(item)}" for key, item in value.items())
    return value.replace("\n", " ") if column.header == "message" and value else value


def render_csv(records: Iterable[Record], columns: list[OutputColumn]) -> Iterator[str]:
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")

    def line(values: Iterable[Any]) -> str:
        buffer.seek(0)
        buffer.truncate()
        writer.writerow(
            words.no_formula(v) if isinstance(v, str) else str(v).lower() if isinstance(v, bool) else v
            for v in values
        )
        return buffer.getvalue()

    yield line(column.header for column in columns)
    for record in records:
        yield line(flat_value(column, record) for column in columns)
