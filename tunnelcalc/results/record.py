"""The record: one JSON object to a result, from which every format of the output is written."""

from collections.abc import Mapping
from typing import NamedTuple, NotRequired, TypedDict

from tunnelcalc.case import keys
from tunnelcalc.case.model import FORMAT, Case
from tunnelcalc.ground.checks import Outcome
from tunnelcalc.results.result import Result, Status, Value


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
    level: NotRequired[str]  # of the water that governs, where the case has two


class Record(TypedDict):
    """A result as plain data: the object that `--format json` writes."""

    format: int
    case: str
    file: str | None
    method: str
    status: Status
    message: str | None
    varied: dict[str, Value]
    results: dict[str, Value]
    parameters: dict[str, Value]
    units: dict[str, str]
    warnings: list[WarningEntry]
    assumed: dict[str, Value]
    is_proof: bool
    decided_by: str | None
    omits: list[str]
    premises: list[str]
    columns: NotRequired[dict[str, str]]
    error_kind: NotRequired[str]
    checks: NotRequired[list[CheckEntry]]
    dimension: NotRequired[str]
    side: NotRequired[str]


class Origin(NamedTuple):
    """What a result was calculated from."""

    name: str = ""
    file: str | None = None
    case: Case | None = None  # None where it could not be read
    varied: Mapping[str, Value] = {}
    columns: tuple[tuple[str, str], ...] = ()  # of a table, that pass through
    error_kind: str = "solver"
    kind: tuple[str, str] | None = None  # in a comparison: the method's dimension and side


def record_of(result: Result, origin: Origin) -> Record:
    input_units = {key: unit for key in origin.varied if (unit := keys.spec_of(key).unit)}
    record: Record = {
        "format": FORMAT,
        "case": origin.name,
        "file": origin.file,
        "method": result.method,
        "status": result.status,
        "message": result.message,
        "varied": dict(origin.varied),
        "results": dict(result.results),
        "parameters": dict(result.parameters),
        "units": result.units | input_units,
        "warnings": [{"code": n.code, "message": n.message, "severity": n.severity} for n in result.warnings],
        "assumed": dict(result.assumed),
        "is_proof": result.is_proof,
        "decided_by": result.decided_by,
        "omits": list(result.omits),
        "premises": list(result.premises),
    }
    if origin.columns:
        record["columns"] = dict(origin.columns)
    if result.status == "error":
        record["error_kind"] = origin.error_kind
    if origin.case and origin.case.support.is_applied:
        record["checks"] = [
            CheckEntry(
                name=c.name, demand=c.demand, limit=c.limit, unit=c.unit, passed=c.passed, outcome=c.outcome
            )
            for c in result.checks
        ]
        for entry, check in zip(record["checks"], result.checks, strict=True):
            if check.level:
                entry["level"] = check.level
    if origin.kind:
        record["dimension"], record["side"] = origin.kind
    return record
