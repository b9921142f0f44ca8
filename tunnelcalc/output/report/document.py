"""A report as plain data. It is built once, and both the HTML and the PDF only lay it out.

Text is never markup here: whatever a user typed stays a string in a span.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from tunnelcalc.output.text.words import printable

Tone = Literal["plain", "fail", "caution", "pass", "quiet", "answer"]
_UNITS = {"kN/m3": "kN/m³", "kg/m2": "kg/m²", "m2": "m²", "m3": "m³", "mm2": "mm²", "1/m2": "1/m²"}


class Span(NamedTuple):
    text: str
    style: Literal["plain", "bold", "code", "symbol", "index", "label"] = "plain"


Text = Sequence[Span]


def plain(text: str) -> list[Span]:
    return [Span(printable(text))] if text else []


def bold(text: str) -> list[Span]:
    return [Span(printable(text), "bold")]


def code(text: str) -> list[Span]:
    return [Span(printable(text), "code")]


def prose(text: str, commands: Iterable[str]) -> list[Span]:
    """A message, with the commands that it names set as code. Other backticks are the user's, and stay."""
    parts = re.split(f"`({'|'.join(map(re.escape, commands))})`", printable(text))
    return [Span(part, "code" if i % 2 else "plain") for i, part in enumerate(parts) if part]


def unit_text(unit: str) -> str:
    return _UNITS.get(unit, unit)


@dataclass(frozen=True)
class HeadingBlock:
    level: int  # 1 for a case or a drive
    text: Text
    anchor: str = ""
    kind: str = field(default="heading", init=False)


@dataclass(frozen=True)
class Paragraph:
    text: Text
    tone: Tone = "plain"
    is_boxed: bool = False
    leads_in: bool = False  # it stays on the page of what follows
    kind: str = field(default="paragraph", init=False)


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]
    tone: Tone = "plain"
    kind: str = field(default="bullets", init=False)


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[Text]
    tone: Tone = "plain"
    link: str = ""  # the anchor that its first cell leads to


@dataclass(frozen=True)
class TableBlock:
    role: str  # what it holds: checks, soils, working, ...
    headers: Sequence[Text]
    rows: Sequence[TableRow]
    widths: Sequence[float]  # in proportion
    numbers: Sequence[int] = ()  # the columns that are set to the right
    kind: str = field(default="table", init=False)


@dataclass(frozen=True)
class Picture:
    svg: str
    caption: Text
    kind: str = field(default="picture", init=False)


@dataclass(frozen=True)
class ListingBlock:
    text: str
    kind: str = field(default="listing", init=False)


Block = HeadingBlock | Paragraph | Bullets | TableBlock | Picture | ListingBlock


@dataclass(frozen=True)
class Document:
    title: str
    footer: str
    blocks: Sequence[Block]


def row(*cells: str | Text, tone: Tone = "plain", link: str = "") -> TableRow:
    return TableRow([plain(cell) if isinstance(cell, str) else cell for cell in cells], tone, link)


def table(
    role: str,
    headers: Sequence[str | Text],
    rows: Iterable[TableRow],
    widths: Sequence[float],
    numbers: Iterable[int] = (),
) -> TableBlock:
    return TableBlock(role, row(*headers).cells, list(rows), list(widths), list(numbers))


def heading(level: int, text: str, anchor: str = "") -> HeadingBlock:
    return HeadingBlock(level, plain(text), anchor)
