"""A drive: for each section of a table, its pressures at one level and how it fares."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple, cast

from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.task import Task
from tunnelcalc.case.classes import needs_class, with_class
from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground import window as daub
from tunnelcalc.ground.checks import Check
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.columns import chooses_class
from tunnelcalc.output.text.content import BEYOND_SEARCH, WINDOW
from tunnelcalc.output.text.words import PLAIN_NUMBER, counted, short, with_unit
from tunnelcalc.results.quantities import Kind, Q, Quantity
from tunnelcalc.results.record import Record
from tunnelcalc.rounding import Direction
from tunnelcalc.solvers.method import Side


class Standing(StrEnum):
    FAILS = "FAILS"
    DOUBTFUL = "doubtful"  # not proven, and a check or a quick method finds the support too little
    NOT_PROVEN = "not proven"
    PASSES = "passes"
    NO_SUPPORT = "no support"
    NO_ANSWER = "NO ANSWER"


_WORDINGS = {
    Standing.FAILS: ("fails", "fail"),
    Standing.NO_ANSWER: ("has no answer", "have no answer"),
    Standing.DOUBTFUL: ("is doubtful", "are doubtful"),
    Standing.NOT_PROVEN: ("is not proven", "are not proven"),
    Standing.PASSES: ("passes", "pass"),
    Standing.NO_SUPPORT: ("has no support to check", "have no support to check"),
}


def tally(counts: Counter[Standing]) -> str:
    found = [
        f"{counts[kind]:,} {verbs[counts[kind] > 1]}" for kind, verbs in _WORDINGS.items() if counts[kind]
    ]
    doubt = " Doubtful means not proven, with a quick method or a check against it."
    said = f"Of {counted(counts.total(), 'section')}, {', '.join(found)}."
    return said + doubt if counts[Standing.DOUBTFUL] else said


class Series(NamedTuple):
    label: str
    word: str  # for a terminal's narrow column
    rounding: Direction


PORE, SET = Series("Pore pressure", "pore", "up"), Series("Set pressure", "set", "nearest")
LEAST, PROVEN = Series("Least pressure", "least", "up"), Series("Proven pressure", "proven", "up")
LOW, HIGH = Series("Operating from", "range from", "up"), Series("Operating to", "range to", "down")
BLOW_OUT = Series("Blow-out limit", "blow-out", "down")
AIR_HALF, AIR_FULL = (
    Series("Least air, half empty", "air, half", "up"),
    Series("Least air, empty", "air, all", "up"),
)
AIR_MOST = Series("Greatest air", "air, most", "down")
AIR = {
    AIR_HALF: Q.min_air_pressure_half,
    AIR_FULL: Q.min_air_pressure_full,
    AIR_MOST: Q.max_air_pressure,
}
_WINDOW = {
    LEAST: Q.min_crown_pressure,
    LOW: Q.min_operating_pressure,
    HIGH: Q.max_operating_pressure,
    BLOW_OUT: Q.max_crown_pressure,
}


def value_in(record: Record, quantity: Quantity[Kind]) -> Kind | None:
    return cast("Kind | None", record["results"].get(quantity.name))


def _values(records: Iterable[Record], quantity: Quantity[Kind]) -> list[Kind]:
    return [value for record in records if (value := value_in(record, quantity)) is not None]


class Factor(NamedTuple):
    value: float
    record: Record  # of the method that gives it


def _factor_in(record: Record) -> Factor | None:
    """One beyond the search is the search's limit."""
    value, note = value_in(record, Q.safety_factor), value_in(record, Q.safety_factor_note)
    if note in BEYOND_SEARCH:
        value = float(note.rpartition("_")[2])
    return None if value is None else Factor(value, record)


class Station(NamedTuple):
    """One section of the drive."""

    row: int  # of the table's sections, from 1
    name: str
    case: Case | None
    records: Sequence[Record]  # the last is the command's own
    pressures: dict[Series, float]  # total [kPa], at the drive's level

    def text(self, series: Series) -> str:
        value = self.pressures.get(series)
        return "-" if value is None else pressure_unit.chosen().text(value, series.rounding)

    @property
    def checks(self) -> list[Check]:
        entries = self.records[-1].get("checks", ())
        return [
            Check(c["name"], c["demand"], c["limit"], c["unit"], c["outcome"], level=c.get("level", ""))
            for c in entries
        ]

    @property
    def standing(self) -> Standing:
        own = self.records[-1]
        if own["status"] in ("error", "not_applicable") and not own.get("checks"):
            return Standing.NO_ANSWER
        if own["method"] == "design":
            is_proven = value_in(own, Q.support_class_proven)
            return (
                Standing.PASSES
                if is_proven
                else Standing.FAILS
                if _has_failure([own])
                else Standing.NOT_PROVEN
            )
        if (is_adequate := value_in(own, Q.adequate)) is None:
            return (
                Standing.FAILS if _has_failure([own]) or own["status"] == "unstable" else Standing.NO_SUPPORT
            )
        if value_in(own, Q.verdict) != "not_proven":
            return Standing.PASSES if is_adequate else Standing.FAILS
        return Standing.DOUBTFUL if _has_failure(self.records) else Standing.NOT_PROVEN

    @property
    def settlement(self) -> float | None:
        """[mm] over the axis, where the command or the case asks for it."""
        if self.records[-1]["method"] != "settlement" and self.case and self.case.settlement:
            from tunnelcalc.solvers.settlement import settlement

            return settlement(self.case).get(Q.max_settlement)
        return value_in(self.records[-1], Q.max_settlement)

    @property
    def settlement_limit(self) -> float | None:
        return self.case.settlement.limit if self.case and self.case.settlement else None

    @property
    def margin(self) -> float:
        """The least safety factor that was searched for in full, to rank sections by."""
        found = (_factor_in(r) for r in self.records if value_in(r, Q.safety_factor_note) != "at_least")
        return min((factor.value for factor in found if factor), default=math.inf)

    @property
    def factor(self) -> Factor | None:
        """The best that is proven, or else the least of the methods."""
        found = list(filter(None, map(_factor_in, self.records)))
        proven = max((f for f in found if f.record["is_proof"]), key=lambda f: f.value, default=None)
        return proven or min(found, key=lambda f: f.value, default=None)


def settlement_summary(stations: Sequence[Station]) -> str:
    """Empty where no section has a settlement."""
    if not (found := [(mm, station.name) for station in stations if (mm := station.settlement) is not None]):
        return ""
    most, name = max(found, key=lambda pair: pair[0])
    said = f"The greatest settlement is about {with_unit('max_settlement', most)}, at section {name}."
    if over := sum(
        (station.settlement or 0.0) > (station.settlement_limit or math.inf) for station in stations
    ):
        said += f" It is OVER its limit at {counted(over, 'section')}."
    if missing := len(stations) - len(found):
        said += f" There is no estimate at {counted(missing, 'section')}."
    return f"{said} This is an estimate for a green field."


def _has_failure(records: Iterable[Record]) -> bool:
    return any(warning["severity"] == "fail" for record in records for warning in record["warnings"])


def is_along_table(plan: Plan) -> bool:
    return bool(plan.table and len(plan.bases) == 1 and not plan.variations)


def is_drive(task: Task, plan: Plan) -> bool:
    """One case along a table, by a command that gives a shield's window or chooses a support class."""
    return is_along_table(plan) and (WINDOW[0] in task.names.results or chooses_class(task, plan))


def read_chainage(text: str) -> float | None:
    """1250.5, 1250,5, 1+250 or K1+250; and 12+50, in stations of a hundred."""
    if found := re.fullmatch(r"[A-Za-z .]{0,5}(-?)(\d{1,6}) ?\+ ?(\d{2,3})([.,]\d+)?", text):
        return float(f"{found[1]}{found[2]}{found[3]}{(found[4] or '').replace(',', '.')}")
    is_number = PLAIN_NUMBER.fullmatch(text) and "e" not in text.lower() and len(text) < 20
    return float(text.replace(",", ".")) if is_number else None


def label_column(plan: Plan) -> str | None:
    """What names a section: the chainage, or else the first column passed through with no two alike."""
    if plan.chainage or not plan.passed or plan.table is None:
        return plan.chainage
    columns = zip(*(passed for _, passed, _, _ in plan.table.rows()), strict=True)
    named = zip(plan.passed, columns, strict=True)
    return next((name for name, cells in named if len({"", *cells}) > len(cells)), None)


def places_along(plan: Plan, column: str | None, names: Sequence[str]) -> tuple[list[float], str]:
    """Where the sections lie along a chart, and the label of that axis. Any other column must rise."""
    places = [place for place in map(read_chainage, names) if place is not None]
    if column is None or len(places) < len(names) or (column != plan.chainage and places != sorted(places)):
        return [float(row) for row in range(1, len(names) + 1)], "Section, in the table's order [-]"
    has_unit = re.search(r"[(\[]|km|ft|\bm\b", column, re.IGNORECASE) or "+" in names[0]
    return places, short(column, 60) + (" [m]" if column == plan.chainage and not has_unit else "")


def _window(case: Case, records: Sequence[Record]) -> dict[Series, float | None]:
    for record in records:
        if value_in(record, Q.max_crown_pressure) is not None:
            return {series: value_in(record, quantity) for series, quantity in (_WINDOW | AIR).items()}
    window, *emptied = daub.windows_under_air(case, [None, *daub.interventions(case)])
    ends = [window.least, *(window.operating_range or (None, None)), window.greatest]
    ends += [*(own.least for own in emptied), *(own.greatest for own in emptied[1:])]
    return {
        series: None if end == math.inf else end for series, end in zip(_WINDOW | AIR, ends, strict=False)
    }


class _FaceKind(NamedTuple):
    is_closed: bool
    is_open: bool
    is_pressed: bool
    takes_air: bool  # in an intervention


class Drive:
    """A closed face is shown at the crown, where its window is. An open one is told in safety factors."""

    def __init__(self, task: Task, plan: Plan) -> None:
        self.task, self.plan, self.has_classes = task, plan, plan.mentions("support_classes.")
        self.label_column = label_column(plan)
        kinds = {self._kind(case) for case in plan.cases("support", "ground.water_", "ground.piezo")}
        self.is_at_crown, self.is_open = any(k.is_closed for k in kinds), all(k.is_open for k in kinds)
        self.level = "crown" if self.is_at_crown else "axis"
        has_support = plan.mentions("support.face_", "support.type") or self.has_classes
        self.has_factors = has_support and task.command != "design"
        shown = {
            PORE: not self.is_open,
            LEAST: not self.is_open,
            LOW: self.is_at_crown,
            SET: has_support and any(kind.is_pressed for kind in kinds),
            HIGH: self.is_at_crown,
            BLOW_OUT: self.is_at_crown,
            PROVEN: task.command == "compare" and not (task.quick or self.is_open),
            **dict.fromkeys(AIR, any(kind.takes_air for kind in kinds)),
        }
        self.series = [series for series, is_shown in shown.items() if is_shown]

    @property
    def name(self) -> str:
        draft = self.plan.bases[0].draft
        return str(entry.value) if (entry := draft.entries.get("name")) else draft.name or "Drive"

    @property
    def explanation(self) -> str:
        said = [f"Pressures are total, at the {self.level}."] if self.series else []
        if self.is_at_crown:
            said.append("The least pressure and the operating range are DAUB's, with its factors.")
            if self.plan.mentions("ground.low_water_"):
                said.append("They hold at high and at low water.")
        elif LEAST in self.series:
            whose = "the method's" if self.task.method else "the highest that a quick method finds"
            said.append(f"The least pressure is {whose}: it has no safety factor, and may be too low.")
        if self.task.command == "design":
            said.append("Each section has the lightest support class that is found for it.")
        elif self.has_factors and self.task.method:
            said.append(f"The safety factor is by `{self.task.method}`, and is no proof.")
        elif self.has_factors:
            said.append("A safety factor that is not by a proof is the least of the methods.")
        if self.has_classes:
            said.append("A class is checked only at the sections, and not between them.")
        return " ".join(said)

    def _kind(self, case: Case) -> _FaceKind:
        """A comparison takes a dry face for a shield's only where the case says so."""
        support, has_window = case.support, daub.has_window(case)
        is_likely = self.task.method is not None or support.has_medium or Profile(case).is_wet
        return _FaceKind(
            is_closed=has_window and is_likely,
            is_open=not has_window or (needs_class(case) and not support.is_applied),
            is_pressed=bool(support.face_pressure or support.face_force),
            takes_air=bool(daub.interventions(case)),
        )

    def _pressures(self, case: Case, records: Sequence[Record]) -> dict[Series, float]:
        load, height = FaceLoad(Profile(case)), case.section.height
        y, has_window = 0.0 if self.is_at_crown else -height / 2, self.is_at_crown and daub.has_window(case)
        quick = [record for record in records[:-1] or records if record.get("side") != Side.BOTH]
        at_axis = {
            LEAST: max(_values(quick, Q.total_pressure), default=None),
            PROVEN: min(_values((r for r in records if r["is_proof"]), Q.total_pressure), default=None),
        }
        window: dict[Series, float | None] = {}
        with suppress(NotApplicableError):
            at_axis[SET] = applied_pressure(case)
        with suppress(NotApplicableError):
            window = _window(case, records) if has_window else {}
        found = {PORE: load.profile.pore_pressure_at(y)}
        for series, total in at_axis.items():
            if total is not None and has_window and not case.support.has_medium:
                found[series] = total - daub.window_pressure(case).stress(-height / 2)
            elif total is not None:
                found[series] = load.at(y, total) if self.is_at_crown else total
        # A window with no least pressure must not show a method's in its place.
        return {series: value for series, value in (found | window).items() if value is not None}

    def stations(self, records: Iterable[Record]) -> Iterator[Station]:
        """From the records of the plan's runs, as they come."""
        runs, own = enumerate(self.plan.runs(), start=1), []
        for record in records:
            own.append(record)
            if record["method"] == self.task.command:
                row, run = next(runs)
                case, name = run.valid_case, dict(run.passed).get(self.label_column or "")
                if not name and any(key == "name" for key, _ in run.changes):
                    name = record["case"]
                if case and (chosen := value_in(record, Q.support_class) or "") in case.support_classes:
                    case = with_class(case, chosen)
                pressures = self._pressures(case, own) if case and record["status"] != "error" else {}
                yield Station(row, name or f"row {row}", case, own, pressures)
                own = []
