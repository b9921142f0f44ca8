"""A drive's table of sections, which the terminal, the report and the workbook all lay out."""

import math
from collections.abc import Callable
from typing import NamedTuple

from tunnelcalc.case.classes import needs_class
from tunnelcalc.case.model import Case
from tunnelcalc.output import drive as data
from tunnelcalc.output import pressure_unit
from tunnelcalc.output.drive import Drive, Series, Standing, Station
from tunnelcalc.output.layers import SUPPORTS
from tunnelcalc.output.text import content, words


class Column(NamedTuple):
    header: str
    cell: Callable[[Station], str]
    is_number: bool = False


def support_columns(drive: Drive) -> list[Column]:
    """With support classes, all of them. Otherwise the parts that the case or the table gives."""

    def column(header: str, text: Callable[[Case], str]) -> Column:
        return Column(
            header,
            lambda station: text(station.case) if station.case and not needs_class(station.case) else "-",
        )

    parts = SUPPORTS.items()
    return [
        column(name, text) for name, (key, text) in parts if drive.has_classes or drive.plan.mentions(key)
    ]


def label_columns(drive: Drive) -> list[Column]:
    """What names a section, and then the user's other columns that pass through."""

    def column(name: str) -> Column:
        return Column(name, lambda station: station.records[-1].get("columns", {}).get(name, ""))

    others = (name for name in drive.plan.passed if name != drive.label_column)
    return [Column(drive.label_column or "Section", lambda station: station.name), *map(column, others)]


def pressure_column(drive: Drive, series: Series) -> Column:
    header = f"{series.label} at {drive.level} [{pressure_unit.chosen().name}]"
    return Column(header, lambda station: station.text(series), True)


def site_series(drive: Drive) -> list[Series]:
    """The pressures that the site works to: the set one within its range, and those of the air."""
    wanted = [data.LOW, data.SET, data.HIGH, *data.AIR]
    if not drive.is_at_crown:
        wanted = [data.LEAST, data.PROVEN, data.SET]
    return [series for series in wanted if series in drive.series]


def remark(station: Station) -> str:
    """The checks that fail, and what the safety factor leaves out."""
    own, factor = station.records[-1], station.factor
    if station.standing is Standing.NO_ANSWER:
        return own["message"] or ""
    said = [", ".join(check.name for check in station.checks if check.outcome == "fails")]
    said += (
        f"{c.name} not proven" for c in station.checks if c.outcome == "not_proven" and c.name != "collapse"
    )
    if station.case and needs_class(station.case):
        said.insert(0, "no class is enough" if station.standing is Standing.FAILS else "no class is proven")
    if station.standing is not Standing.PASSES and (place := own["results"].get("fails_at")):
        said.append(f"at the {place}")
    if factor and factor.record["omits"]:
        said.append(f"the factor {content.leaves_out(factor.record['omits'])}")
    return "; ".join(filter(None, said))


def factor_text(station: Station) -> str:
    if (factor := station.factor) is None:
        return "none" if any(r["results"].get("safety_factor_note") for r in station.records) else "-"
    note = factor.record["results"].get("safety_factor_note")
    number = words.result_text("safety_factor", factor.value)
    return content.BEYOND_SEARCH.get(str(note), f"at least {number}" if note else number)


def _factor_basis(station: Station) -> str:
    if (factor := station.factor) is None:
        return ""
    return f"{factor.record.get('dimension')} proof" if factor.record["is_proof"] else factor.record["method"]


def emptied(station: Station) -> str:
    """How much of the face some air pressure holds, without blowing out."""
    if (most := station.pressures.get(data.AIR_MOST)) is None:
        return "-"
    needs = (("all", data.AIR_FULL), ("half", data.AIR_HALF))
    return next((share for share, series in needs if station.pressures.get(series, math.inf) <= most), "none")


EMPTIED = Column("Can be emptied", emptied)
FACTOR = Column("Safety factor", factor_text, True)
BASIS = Column("By", _factor_basis)
RESULT = Column("Result", lambda station: station.standing.value)
REMARK = Column("Remark", remark)
SETTLEMENT = Column("Settlement [mm]", lambda s: words.result_text("max_settlement", s.settlement), True)
