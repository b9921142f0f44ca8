"""The record: one JSON object to a run, from which every format of the output is written."""

from typing import NotRequired, TypedDict

from tunnelcalc.ground.checks import Outcome
from tunnelcalc.results.result import Status, Value


class WarningEntry(TypedDict):
    code: str
    message: str
    severity: str


class CheckEntry(TypedDict):
    name: str
    demand: float | None
    limit: float | None
    unit: str
    passed: bool
    outcome: Outcome


class Record(TypedDict):
    """docs/commands.md describes each field."""

    format: int
    case: str
    file: str | None
    method: str
    status: Status
    is_proof: bool
    message: str | None
    varied: dict[str, Value]
    results: dict[str, Value]
    parameters: dict[str, Value]
    units: dict[str, str]
    warnings: list[WarningEntry]
    assumed: dict[str, Value]
    columns: NotRequired[dict[str, str]]
    error_kind: NotRequired[str]
    checks: NotRequired[list[CheckEntry]]
    dimension: NotRequired[str]
    side: NotRequired[str]


def exit_status(record: Record) -> int:
    if record["status"] != "error":
        return 0
    return 2 if record["error_kind"] == "input" else 3


def message_lines(record: Record) -> list[str]:
    return (record["message"] or "").splitlines()
