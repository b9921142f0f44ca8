"""The parts of a page that a tool writes lie between <!-- NAME --> and <!-- /NAME -->."""

import re
from collections.abc import Sequence
from pathlib import Path

from tabulate import tabulate

DOCS = Path(__file__).resolve().parent.parent
CASES = DOCS.parent / "cases"


def table(rows: Sequence[Sequence[object]], headers: Sequence[str]) -> str:
    text = tabulate(rows, headers, "github", disable_numparse=True)
    return re.sub("-{4,}", "---", re.sub(" {2,}", " ", text))


def filled(page: str, parts: dict[str, str]) -> str:
    text = (DOCS / page).read_text("utf-8")
    for name, part in parts.items():
        before, rest = text.split(f"<!-- {name} -->")
        text = f"{before}<!-- {name} -->\n{part}\n{rest[rest.index(f'<!-- /{name} -->') :]}"
    return text


def fill(page: str, parts: dict[str, str]) -> None:
    (DOCS / page).write_text(filled(page, parts), "utf-8")
