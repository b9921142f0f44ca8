"""Cases against their `expect` sections."""

from collections.abc import Iterator, Mapping

from tunnelcalc.api.keywords import FilePath
from tunnelcalc.api.sweeps import Cases, plan_of
from tunnelcalc.batch.check import CheckOutcome as CheckOutcome
from tunnelcalc.batch.check import check_case
from tunnelcalc.batch.plan import Plan
from tunnelcalc.batch.running import Running


def outcomes_of(plan: Plan, slow: bool, running: Running) -> Iterator[CheckOutcome]:
    """As they come. To find nothing to check is a failure, since a gate would otherwise pass."""
    for line in plan.table_account():
        running.progress.tell(line)
    is_empty, needs_slow = True, False
    for index, run in enumerate(running.progress.over(plan.runs(), 0, plan.count)):
        section = ""
        if plan.table:
            section = dict(run.passed).get(plan.chainage or "") or f"row {index % plan.table.count + 1}"
        for found in check_case(run, slow, running.cores):
            is_empty &= found.outcome == "skipped"
            needs_slow |= found.needs_slow
            yield found._replace(section=section)
    if is_empty:
        advice = "Add --slow to include `bounds`." if needs_slow else "Add an expect section to a case."
        files = " ".join(base.file or "" for base in plan.bases[:3]) + (" ..." if plan.bases[3:] else "")
        yield CheckOutcome(files, "expect", "failed", f"nothing to check. {advice}", 1)


def check(
    case: Cases,
    *,
    slow: bool = False,
    table: FilePath | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
) -> list[CheckOutcome]:
    """Compare each case's results with its `expect` section.

    Args:
        case: A `Case`, the path of a case file or of a folder, or a list of these.
        slow: Include the expectations that need `bounds`, such as a verdict.
        table: The sections of a drive. Each must meet the case's expectations.
        sheet: The sheet of an xlsx table.
        columns: For a header of the table, the key that it holds. None passes the column through.
        encoding: Of files that are not Unicode, such as "gbk". The default is to detect it.
        jobs: How many cores to use. The default is all.

    Returns:
        An outcome for each expectation. All is well when no outcome has a `status` above 0.

    Raises:
        CaseError: An option or the table is wrong.
    """
    return list(outcomes_of(plan_of(case, table, sheet, columns, encoding), slow, Running(jobs=jobs)))
