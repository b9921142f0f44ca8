"""The runs that a command asks for: each case, by each row of a table, by each point of a grid."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from tunnelcalc.batch.task import Run
from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.draft import Draft, Entry
from tunnelcalc.reading.encodings import check_encoding
from tunnelcalc.reading.files import find_cases
from tunnelcalc.reading.python import draft_of
from tunnelcalc.reading.reader import override, parse_settings, proper_key, read_draft
from tunnelcalc.reading.variation import Variation, parse_variation

if TYPE_CHECKING:
    from tunnelcalc.tables.table import Table

MAX_RUNS = 10_000_000


@dataclass(frozen=True)
class Plan:
    bases: list[Run]
    variations: tuple[Variation, ...] = ()
    table: "Table | None" = None
    is_batch: bool = False  # printed as rows, however few
    settings: tuple[str, ...] = ()

    @property
    def count(self) -> int:
        grid = math.prod(variation.count for variation in self.variations)
        return len(self.bases) * (self.table.count if self.table else 1) * grid

    @cached_property
    def varied(self) -> tuple[str, ...]:
        columns = [column.key for column in self.table.inputs] if self.table else []
        # The name is the record's `case`.
        return tuple(key for key in (*columns, *(v.key for v in self.variations)) if key and key != "name")

    @cached_property
    def passed(self) -> tuple[str, ...]:
        """The names of the columns that pass through, each unlike the others."""
        names: list[str] = []
        for column in self.table.passed if self.table else ():
            names.append(column.header if column.header and column.header not in names else column.place)
        return tuple(names)

    @property
    def chainage(self) -> str | None:
        """The name, in `passed` and in each record's `columns`, of the table's chainage column."""
        if not self.table:
            return None
        found = (name for name, c in zip(self.passed, self.table.passed, strict=True) if c.is_chainage)
        return next(found, None)

    @property
    def files(self) -> list[str | None]:
        """The inputs, which no output may replace."""
        return [*(base.file for base in self.bases), self.table.sheet.source if self.table else None]

    def table_account(self) -> Iterator[str]:
        """How the table was read, for standard error."""
        if table := self.table:
            taken = (f"{c.header} -> {c.key}" + (f" in {c.unit}" if c.unit else "") for c in table.inputs)
            sheet = f", sheet {table.sheet.worksheet}" if table.sheet.worksheet else ""
            code_page = f", read as {table.sheet.code_page}" if table.sheet.code_page else ""
            yield f"Inputs from {table.sheet.source}{sheet}{code_page}: {'; '.join(taken)}."
            if self.passed:
                yield f"Passed through: {'; '.join(self.passed)}."
            yield from (notice.message for notice in table.notices)

    def mentions(self, *prefixes: str) -> bool:
        """Whether any run writes a key that begins so."""
        written = (key for base in self.bases for key in base.draft.entries)
        return any(key.startswith(prefixes) for key in (*self.varied, *written))

    def runs(self, skip: int = 0) -> Iterator[Run]:
        grid = math.prod(variation.count for variation in self.variations)
        for base in self.bases:
            for changes, passed, faults, notices in self.table.rows() if self.table else [((), (), (), ())]:
                labels = tuple(zip(self.passed, passed, strict=True))
                for index in range(min(skip, grid), grid):
                    point, rest = [], index
                    for variation in reversed(self.variations):
                        rest, at = divmod(rest, variation.count)
                        point.append(
                            (variation.key, Entry(variation.value(at), "--vary", None, variation.is_primed))
                        )
                    yield Run(
                        base.draft,
                        base.file,
                        (*changes, *point),
                        self.varied,
                        labels,
                        base.faults + faults,
                        notices,
                    )
                skip = max(skip - grid, 0)

    def cases(self, *prefixes: str) -> Iterator[Case]:
        """The valid ones. Where no key that begins so is varied, the first of each base stands for all."""
        is_varied = any(key.startswith(prefixes) for key in self.varied)
        for base in self.bases:
            found = filter(None, (run.valid_case for run in replace(self, bases=[base]).runs()))
            yield from found if is_varied else islice(found, 1)

    def fingerprint(self) -> str:
        """Changes with any input."""
        digest = hashlib.sha256()
        sheet = self.table.sheet if self.table else None
        table = sheet and (sheet.source, sheet.digest, sheet.worksheet, sheet.code_page)
        columns = self.table.columns if self.table else None
        for part in (
            self.settings,
            self.variations,
            table,
            columns,
            *((b.file, b.draft.text or b.draft.entries, b.faults) for b in self.bases),
        ):
            digest.update(ascii(part).encode())
        return digest.hexdigest()


def base_run(path: Path, changes: Sequence[tuple[str, Entry]] = (), encoding: str | None = None) -> Run:
    """A file that cannot be read is a run too: one that fails."""
    try:
        return Run(override(read_draft(path, encoding), list(changes)), str(path))
    except CaseError as error:
        return Run(Draft(source=str(path), name=path.stem), str(path), faults=error.faults)


def _bases(case: str | Case, changes: list[tuple[str, Entry]], encoding: str | None) -> list[Run]:
    if isinstance(case, Case):
        return [Run(override(draft_of(case), changes), case.file)]
    return [base_run(path, changes, encoding) for path in find_cases([case])]


def _check_keys(plan: Plan) -> None:
    """Refuse an input that is varied twice and, with only one case, a layer that it does not have."""
    seen = set()
    for key in plan.varied:
        try:
            proper = proper_key(plan.bases[0].draft, key)
        except ValueError as error:
            if len(plan.bases) == 1:
                raise CaseError([Fault(str(error), key, plan.bases[0].draft.source)]) from None
            proper = key
        if proper in seen:
            raise CaseError([Fault("is varied twice, by --vary or the table. Keep one.", key)])
        seen.add(proper)


def make_plan(
    cases: Sequence[str | Case],
    settings: Sequence[str] = (),
    vary: Sequence[str] = (),
    table: str | None = None,
    worksheet: str | None = None,
    columns: Sequence[str] = (),
    encoding: str | None = None,
) -> Plan:
    """Raises CaseError for a fault in the options or the table; a fault in one case fails only its runs."""
    changes = parse_settings(list(settings))
    if not (cases or settings or vary or table):
        raise CaseError(
            "no case was given. Name a file or a folder, or start one with: tunnelcalc new case.yaml"
        )
    variations = tuple(map(parse_variation, vary))
    if columns and not table:
        raise CaseError("--column names a column of a table. Add --table FILE.")
    if encoding:
        check_encoding(encoding)
    bases = [base for case in cases for base in _bases(case, changes, encoding)]
    bases = bases or [Run(override(Draft(), changes), None)]
    is_broken = len(bases) == 1 and bool(bases[0].faults or bases[0].draft.faults)
    if is_broken and (variations or table):
        return Plan(bases)  # every row would repeat the same faults
    sections = None
    if table:
        from tunnelcalc.tables.table import read_table_for

        drafts = [base.draft for base in bases if not base.faults]
        sections = read_table_for(Path(table), drafts, worksheet, columns, encoding)
    has_folder = any(isinstance(case, str) and Path(case).is_dir() for case in cases)
    is_batch = bool(variations or sections or len(cases) > 1 or has_folder)
    plan = Plan(bases, variations, sections, is_batch, tuple(settings))
    if plan.count > MAX_RUNS:
        count = f"{plan.count:,}" if plan.count < 1e15 else "too many"
        raise CaseError(
            f"this makes {count} runs, and the limit is {MAX_RUNS:,}. Use longer steps, or split it."
        )
    _check_keys(plan)
    return plan
