"""Paragraphs, lists and tables, as plain text or markdown."""

import re
import textwrap
import unicodedata
from collections.abc import Container, Sequence
from typing import NamedTuple

from tunnelcalc.output.text import words

WIDTH = 100
GREEN, RED, YELLOW = "1;32", "1;31", "1;33"  # ANSI, bold
VERDICT_COLOURS: dict[object, str] = {"adequate": GREEN, "inadequate": RED, "not_proven": YELLOW}
LEAST_ROOM = 24  # characters; a last column with less is not wrapped


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> str:
    return textwrap.fill(
        words.one_line(text), width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def width_of(text: str) -> int:
    """A Chinese character fills two places in a terminal, and a combining accent none."""
    if text.isascii():
        return len(text)
    return sum((unicodedata.east_asian_width(c) in "WF") + (not unicodedata.combining(c)) for c in text)


def pad(text: str, width: int, is_right: bool) -> str:
    gap = " " * (width - width_of(text))
    return gap + text if is_right else text + gap


class Layout(NamedTuple):
    is_markdown: bool = False
    has_colour: bool = False

    def escape(self, text: str) -> str:
        return words.markdown(text) if self.is_markdown else words.one_line(text)

    def paint(self, text: str, pattern: str, colour: str) -> str:
        """Text that is laid out already, since the codes have no width."""
        if self.is_markdown or not self.has_colour:
            return text
        return re.sub(pattern, lambda found: f"\x1b[{colour}m{found[0]}\x1b[0m", text, flags=re.MULTILINE)

    def with_failures(self, text: str) -> str:
        return self.paint(text, r"\b(FAILS?|NOT PROVEN|UNSTABLE|NO ANSWER)\b", RED)

    def title(self, text: str) -> str:
        return f"## {self.escape(text)}" if self.is_markdown else wrap(text)

    def paragraph(self, text: str, rest: str = "") -> str:
        return self.escape(text) if self.is_markdown else wrap(text, "", rest)

    def section(self, heading: str, body: str) -> str:
        return f"### {heading}\n\n{body}" if self.is_markdown else f"{heading}\n{body}"

    def bullets(self, items: Sequence[str]) -> str:
        return "\n".join(
            f"- {self.escape(item)}" if self.is_markdown else wrap(item, "  - ", "    ") for item in items
        )

    def table(self, rows: Sequence[Sequence[str]], headers: Sequence[str], right: Container[int]) -> str:
        """In plain text the last column wraps, so that the table keeps to the width."""
        cells = [[self.escape(cell) for cell in row] for row in rows]
        if self.is_markdown:
            from tabulate import tabulate

            sides = ["right" if i in right else "left" for i in range(len(headers))]
            return tabulate(cells, headers, "pipe", disable_numparse=True, colalign=sides)
        cells = [list(headers), *cells] if headers else cells
        widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
        lines = []
        for *leading, last in cells:
            start = "".join(
                pad(cell, widths[i], i in right) + "  " for i, cell in enumerate(leading) if widths[i]
            )
            room = WIDTH - width_of(start)
            if len(leading) in right:
                last = pad(last, widths[-1], True)
            elif len(last) > room >= LEAST_ROOM:
                last = wrap(last, width=room).replace("\n", "\n" + " " * (WIDTH - room))
            lines.append((start + last).rstrip())
        return "\n".join(lines)
