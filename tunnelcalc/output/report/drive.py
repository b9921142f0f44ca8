"""The report of a drive: its chart, a row a section, and the whole calculation of those that govern."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from tunnelcalc.ground.checks import Check
from tunnelcalc.notices import Notice
from tunnelcalc.output import drive as data
from tunnelcalc.output import schedule
from tunnelcalc.output.drive import Drive, Standing, Station
from tunnelcalc.output.figures import page
from tunnelcalc.output.figures.drive import draw_drive
from tunnelcalc.output.report import document as doc
from tunnelcalc.output.report.calculation import Calculation, section_blocks
from tunnelcalc.output.report.cases import SUBJECT, document
from tunnelcalc.output.report.document import Block, Document
from tunnelcalc.output.report.front import CHECK_TONES, ROUNDING, project_table, verdict_box
from tunnelcalc.output.report.parts import for_client, message, picture
from tunnelcalc.output.report.record import hash_line, record_blocks, reference_blocks
from tunnelcalc.output.text import check_rows, words
from tunnelcalc.output.text.drive import Findings, Places
from tunnelcalc.rounding import up

MAX_WORKED = 3  # sections; each is solved again in full, and takes some ten pages
MAX_LABELS = 3  # of the user's columns in the schedule, besides the chainage
_TONES: dict[Standing, doc.Tone] = {
    Standing.FAILS: "fail",
    Standing.NO_ANSWER: "fail",
    Standing.DOUBTFUL: "caution",
}


def _used(check: Check) -> float:
    """The utilisation, for ranking. A failure with no ratio is the worst, and no limit is the least."""
    if (ratio := check_rows.utilisation(check)) is not None:
        return ratio
    return math.inf if check.outcome == "fails" else -1.0


def _badness(station: Station, check: Check) -> tuple[bool, bool, float, float]:
    """Where nothing is proven a collapse has no utilisation, so the quick methods' factor ranks it."""
    return check.outcome == "fails", not check.passed, _used(check), -station.margin


def _shown_checks(station: Station) -> list[Check]:
    return check_rows.shown_checks(station.case, station.checks) if station.case else []


def _worst_checks(stations: Sequence[Station]) -> list[tuple[Station, Check]]:
    """Each check at its worst section, and the worst first."""
    worst: dict[str, tuple[Station, Check]] = {}
    for station in stations:
        for check in _shown_checks(station):
            worst[check.name] = max(
                worst.get(check.name, (station, check)), (station, check), key=lambda p: _badness(*p)
            )
    return sorted(worst.values(), key=lambda pair: (pair[1].outcome != "fails", -_used(pair[1])))


def governing(stations: Sequence[Station]) -> dict[int, list[str]]:
    """By row, why each is worked in full: the one nearest to collapse, and the worst of the other checks."""
    stations = [station for station in stations if station.standing is not Standing.NO_ANSWER]
    reasons: list[tuple[Station, str]] = []
    for rank, (station, check) in enumerate(_worst_checks(stations)):
        if check.outcome == "fails" or (rank == 0 and _used(check) >= 0):
            reasons.append((station, f"the worst result of the check {check.name}"))
    if rated := [station for station in stations if math.isfinite(station.margin)]:
        reasons.insert(1, (min(rated, key=lambda station: station.margin), "the least safety factor"))
    for standing, reason in ((Standing.FAILS, "the first failure"), (Standing.DOUBTFUL, "the first doubt")):
        found = [station for station in stations if station.standing is standing]
        if found and all(station.standing is not standing for station, _ in reasons):
            reasons.append((found[0], reason))
    if stations and not reasons:
        neediest = max(stations, key=lambda s: s.pressures.get(data.LEAST, 0.0))
        shallowest = min(stations, key=lambda s: s.case.geometry.cover if s.case else math.inf)
        is_pressed = neediest.pressures.get(data.LEAST)
        reasons.append((neediest, "the highest pressure") if is_pressed else (shallowest, "the least cover"))
    by_row: dict[int, list[str]] = {}
    for station, reason in reasons:
        if station.row in by_row or len(by_row) < MAX_WORKED:
            by_row.setdefault(station.row, []).append(reason)
    return by_row


def _named(stations: Iterable[Station]) -> str:
    places = Places()
    for station in stations:
        places.add(station)
    return str(places)


def _verdict(drive: Drive, stations: Sequence[Station], findings: Findings) -> Block:
    why = (
        " This is a quick calculation, which cannot prove that a section stands." if drive.task.quick else ""
    )
    if failing := _named(s for s in stations if s.standing is Standing.FAILS and s.checks):
        return verdict_box(f"Inadequate at {failing}. {findings.summary}{why}", "inadequate")
    if findings.standings[Standing.PASSES] == len(stations):
        return verdict_box(f"Adequate. Every check passes at every section. {findings.summary}", "adequate")
    return verdict_box(f"Not proven. {findings.summary}{why}", "not_proven")


def _checks(stations: Sequence[Station]) -> Iterator[Block]:
    rows = [
        doc.row(
            doc.code(check.name), s.name, *check_rows.check_cells(check)[1:], tone=CHECK_TONES[check.outcome]
        )
        for s, check in _worst_checks(stations)
    ]
    if rows:
        yield doc.heading(2, "Checks, each at its worst section")
        headers = (check_rows.CHECKS[0], "Section", *check_rows.CHECKS[1:])
        yield doc.table("checks", headers, rows, (3.2, 1.8, 1.7, 2.4, 1.3, 2.1, 2.1, 5.8), (2, 3, 5))
        yield ROUNDING
    if count := sum(any(map(check_rows.is_open_ended, station.checks)) for station in stations):
        stopped = f"At {words.counted(count, 'section')} the proof stops at the required safety factor."
        yield doc.Paragraph(doc.plain(f"{stopped} The margin against collapse is not known there."), "quiet")


def _findings(title: str, found: Iterable[tuple[str, str]], tone: doc.Tone) -> Iterator[Block]:
    if items := [[*doc.bold(f"{where}: "), *message(for_client(text))] for where, text in found]:
        yield doc.heading(2, title)
        yield doc.Bullets(items, tone)


def _table(
    role: str, columns: Sequence[schedule.Column], stations: Sequence[Station], worked: Iterable[int] = ()
) -> Block:
    """A column that is empty throughout is left out."""
    filled = [(c, cells) for c in columns if {*(cells := list(map(c.cell, stations)))} - {"", "-"}]
    rows = (
        doc.row(
            *cells,
            tone=_TONES.get(station.standing, "plain"),
            link=f"section-{station.row}" if station.row in worked else "",
        )
        for station, *cells in zip(stations, *(cells for _, cells in filled), strict=True)
    )
    widths = [
        2.5 + max(*map(len, column.header.split()), 0, min(max(map(len, cells)), 26))
        for column, cells in filled
    ]
    numbers = (index for index, (column, _) in enumerate(filled) if column.is_number)
    return doc.table(role, [column.header for column, _ in filled], rows, widths, numbers)


def _utilisation(station: Station) -> str:
    worst = max(_shown_checks(station), key=_used, default=None)
    return f"{up(_used(worst), 2)} {worst.name}" if worst and 0 <= _used(worst) < math.inf else "-"


def _sections(drive: Drive, stations: Sequence[Station], worked: Iterable[int]) -> Iterator[Block]:
    """What the site works to, and then what stands behind it."""
    labels, site = schedule.label_columns(drive), schedule.site_series(drive)
    said = [drive.explanation]
    if data.AIR_FULL in site:
        said.append(
            "The air pressures are for an intervention, with half or all of the face emptied. "
            "They assume a seal."
        )
    yield doc.heading(2, "Schedule of the sections")
    yield doc.Paragraph(message(" ".join(said)), "quiet", leads_in=True)
    pressures = {series: schedule.pressure_column(drive, series) for series in drive.series}
    columns = [*labels[: 1 + MAX_LABELS], *schedule.support_columns(drive), *(pressures.pop(s) for s in site)]
    yield _table(
        "sections", [*columns, schedule.EMPTIED, schedule.SETTLEMENT, schedule.RESULT], stations, worked
    )
    yield doc.heading(2, "Margins of the sections")
    if any(station.factor is None for station in stations):
        lack = 'A safety factor is "none" where a check rules it out, and a dash where no method gave one.'
        yield doc.Paragraph(doc.plain(lack), "quiet", leads_in=True)
    cover = schedule.Column("Cover [m]", lambda s: f"{s.case.geometry.cover:.2f}" if s.case else "-", True)
    used = schedule.Column("Highest utilisation", _utilisation)
    columns = [labels[0], cover, *pressures.values(), schedule.FACTOR, schedule.BASIS, used, schedule.REMARK]
    yield _table("margins", columns, stations)


def _table_rows(drive: Drive, stations: Sequence[Station]) -> Iterator[Block]:
    """The table as it was read, a few columns at a time."""

    def of_input(key: str) -> schedule.Column:
        unit = words.input_and_unit(key, 0.0)[1]
        header = key.replace(".", ".\n") + (f" [{doc.unit_text(unit)}]" if unit else "")
        return schedule.Column(
            header, lambda s: words.input_and_unit(key, s.records[-1]["varied"].get(key))[0], True
        )

    name, *labels = schedule.label_columns(drive)
    columns, most = [*map(of_input, drive.plan.varied), *labels[MAX_LABELS:]], 8
    if columns:
        yield doc.heading(2, "The table as it was read")
    for start in range(0, len(columns), most):
        yield _table("rows", [name, *columns[start : start + most]], stations)


def report_of_drive(
    drive: Drive,
    stations: Sequence[Station],
    reasons: Mapping[int, list[str]],
    worked: Mapping[int, Calculation],
) -> Document:
    """`reasons` and `worked` are by the row of each section that governs."""
    plan, first = drive.plan, next(station.case for station in stations if station.case)
    assert plan.table is not None
    blocks = [doc.heading(1, f"{SUBJECT}: {drive.name}"), project_table(first.project)]
    if first.description:
        blocks.append(doc.Paragraph(doc.plain(first.description)))
    findings = Findings()
    for station in stations:
        findings.add(station)
    bad = [(f"At {s.name}", schedule.remark(s)) for s in stations if s.standing is Standing.NO_ANSWER]
    blocks += [_verdict(drive, stations, findings), *_checks(stations)]
    for share, what in (("none", "even half of the face"), ("half", "the whole face")):
        if places := _named(station for station in stations if schedule.emptied(station) == share):
            risk = f"At {places}, the air that holds {what} can blow out. Plan no such intervention there."
            blocks.append(doc.Paragraph(doc.plain(risk), "caution"))
    if settles := data.settlement_summary(stations):
        blocks.append(doc.Paragraph(doc.plain(f"{settles} It is no part of the verdict.")))
    blocks += _findings("Failures", [*findings.of("fail"), *bad], "fail")
    blocks += _findings("Cautions", findings.of("caution"), "plain")
    with page.style():
        chart = draw_drive("", drive, stations)
    blocks.append(picture(chart, "The drive. The schedule below has its numbers."))
    blocks += _sections(drive, stations, worked)
    said: set[Notice] = set()
    for row, calculation in sorted(worked.items()):
        blocks.append(doc.heading(1, f"Governing section: {stations[row - 1].name}", f"section-{row}"))
        blocks.append(doc.Paragraph(doc.plain(f"It has {', and '.join(reasons[row])}."), leads_in=True))
        blocks += section_blocks(calculation, 2, said)
    blocks += [doc.heading(1, "Sources of the whole drive"), *reference_blocks(worked.values())]
    sheet = plan.table.sheet
    account = [
        hash_line("Table", sheet.source, sheet.digest),
        *(doc.Paragraph(doc.plain(x)) for x in plan.table_account()),
    ]
    blocks += [*record_blocks(plan.bases[0], plan.settings, account), *_table_rows(drive, stations)]
    return document(drive.name, first.project, blocks)
