"""A drive as a table for a person: a row a section, and then what its sections were warned of."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.notices import SEVERITIES
from tunnelcalc.output import drive as data
from tunnelcalc.output import pressure_unit, schedule
from tunnelcalc.output.columns import OutputColumn, summary_columns
from tunnelcalc.output.drive import Drive, Standing, Station, tally
from tunnelcalc.output.layers import SUPPORTS
from tunnelcalc.output.text import words
from tunnelcalc.output.text.layout import Layout
from tunnelcalc.output.text.rows import RowTable
from tunnelcalc.results.record import Record, WarningEntry
from tunnelcalc.results.result import Value
from tunnelcalc.solvers.method import Side

MAX_NAMED = 8  # sections or stretches, in a sentence
_MAIN = (data.LEAST, data.LOW, data.SET, data.HIGH, data.BLOW_OUT)
_MORE = ("the inputs", "the other columns", "the notes")
_SUPPORT_WIDTHS = {"Class": 5, "Round": 6, "Pipes": 22, "Bolts": 11, "Drains": 10}


def station_warnings(station: Station) -> list[WarningEntry]:
    """Of a comparison: those on the case, on its proof, or against its support. The records hold the rest."""
    *others, own = station.records
    is_doubt = station.standing is Standing.DOUBTFUL  # no failure is proven, so none is printed as one
    found: list[WarningEntry] = [
        {**warning, "severity": "caution"} if is_doubt and warning["severity"] == "fail" else warning
        for warning in own["warnings"]
    ]
    for notice in input_notices(station.case) if station.case and others else ():
        found.append({"code": notice.code, "message": notice.message, "severity": notice.severity})
    for record in others:
        weighty = {"fail"} if is_doubt else set()
        if record["is_proof"] or (
            record.get("side") == Side.BOTH and station.standing is not Standing.PASSES
        ):
            weighty.add("caution")
        for warning in record["warnings"]:
            if warning["severity"] in weighty and all(warning["code"] != seen["code"] for seen in found):
                text = f"`{record['method']}`: {warning['message']}"
                found.append({"code": warning["code"], "message": text, "severity": "caution"})
        if record["status"] == "error":
            text = f"`{record['method']}`: {record['message']}"
            found.append({"code": "error", "message": text, "severity": "caution"})
    return found


@dataclass
class Places:
    """Sections, of which three or more in a row are named as a stretch."""

    stretches: list[list[str]] = field(default_factory=list)  # each holds its first two names, and its last
    count: int = 0
    last_row: int = -1

    def add(self, station: Station) -> None:
        if station.row != self.last_row and len(self.stretches) <= MAX_NAMED:
            if station.row != self.last_row + 1:
                self.stretches.append([])
            self.stretches[-1][2:] = [station.name]
        self.count, self.last_row = self.count + (station.row != self.last_row), station.row

    def __str__(self) -> str:
        names = [name for run in self.stretches for name in ([f"{run[0]} to {run[2]}"] if run[2:] else run)]
        return ", ".join(names[:MAX_NAMED]) + (" and elsewhere" if len(names) > MAX_NAMED else "")


class Findings:
    """Each kind of warning once, with its sections, in the words of the first that has it."""

    def __init__(self) -> None:
        self.standings = Counter[Standing]()
        self._found: dict[tuple[str, str], tuple[Places, str]] = {}
        self._premises: dict[str, dict[str, str]] = {}  # by its words alone: each wording, and where
        self._varied: set[tuple[str, str]] = set()

    def add(self, station: Station) -> None:
        self.standings[station.standing] += 1
        for premise in station.records[-1]["premises"]:
            self._premises.setdefault(re.sub(r"[\d.]", "", premise), {}).setdefault(premise, station.name)
        wordings: dict[tuple[str, str], dict[str, None]] = {}
        for warning in station_warnings(station):
            wordings.setdefault((warning["severity"], warning["code"]), {})[warning["message"]] = None
        for kind, messages in wordings.items():
            places, first = self._found.setdefault(kind, (Places(), " ".join(messages)))
            places.add(station)
            if first != " ".join(messages):
                self._varied.add(kind)

    @property
    def summary(self) -> str:
        premises = []
        for wordings in self._premises.values():
            (first, place), *others = wordings.items()
            premises.append(f"{first} (at {place}; it varies)" if others else first)
        assumed = f" Assumed: {'; '.join(premises)}." if premises else ""
        return tally(self.standings) + assumed

    def of(self, severity: str) -> Iterator[tuple[str, str]]:
        """Where, and what."""
        for kind, (places, message) in self._found.items():
            if kind[0] == severity:
                where = "At every section" if places.count == self.standings.total() > 1 else f"At {places}"
                if kind in self._varied:
                    where += f" (this text is for {places.stretches[0][0]} only; the others can be worse)"
                yield where, message


def _columns(drive: Drive, is_whole: bool) -> list[tuple[OutputColumn, schedule.Column]]:
    """Those after the user's own."""

    def laid_out(column: schedule.Column, width: int, spare: int = 0) -> tuple[OutputColumn, schedule.Column]:
        name = column.header.lower()
        return OutputColumn(name, "parameters", name.replace(" ", "_"), width=width, spare=spare), column

    found = [
        laid_out(column, _SUPPORT_WIDTHS[column.header], spare=2 * (column.header != "Class"))
        for column in schedule.support_columns(drive)
        if drive.has_classes or (drive.plan.table and SUPPORTS[column.header][0] in drive.plan.varied)
    ]
    unit = pressure_unit.chosen().name
    for series in drive.series:
        if is_whole or series in _MAIN or (series is data.PROVEN and data.SET not in drive.series):
            own = OutputColumn(
                series.word, "parameters", series.word, unit, 6, 2 * (series not in _MAIN[1:4])
            )
            found.append((own, schedule.pressure_column(drive, series)))
    if drive.has_factors:
        found.append(laid_out(schedule.FACTOR, 14))
        found += [laid_out(schedule.BASIS, 9)] if drive.task.command == "compare" else []
    return [*found, laid_out(schedule.RESULT, 10)]


def _row(station: Station, columns: Sequence[tuple[OutputColumn, schedule.Column]]) -> Record:
    cells: dict[str, Value] = {shown.name: column.cell(station) for shown, column in columns}
    return {**station.records[-1], "parameters": cells}


def render_drive(
    drive: Drive, records: Iterable[Record], is_markdown: bool, verbose: bool = False, colour: bool = False
) -> Iterator[str]:
    layout, is_whole = Layout(is_markdown, colour), verbose or is_markdown
    labels = ("columns",) if drive.plan.chainage and not is_whole else ("columns", "varied")
    first = [
        column
        for column in summary_columns(drive.task, drive.plan)
        if column.group in labels or (column.name, column.group) == ("case", "")
    ]
    columns, findings = _columns(drive, is_whole), Findings()
    table = RowTable(layout, [*first, *(shown for shown, _ in columns)], not is_whole)
    yield f"{layout.paragraph(drive.explanation)}\n\n"
    yield from table.head()
    for station in drive.stations(records):
        findings.add(station)
        yield table.row(_row(station, columns), schedule.remark(station))
    yield f"\n{layout.paragraph(findings.summary)}\n"
    items = [
        f"{words.SEVERITIES[severity]}{where}: {message}"
        for severity in SEVERITIES[: None if is_whole else -1]
        for where, message in findings.of(severity)
    ]
    yield from table.listing("Warnings", items)
    if not is_whole:
        more = [column.header for column in table.dropped if column.group == "columns"]
        yield f"\n{layout.paragraph(f'--verbose adds {words.listed([*more, *_MORE])}.')}\n"
