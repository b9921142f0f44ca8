"""What a record means for a batch: its exit status and its message."""

from tunnelcalc.results.record import Record

BAD_INPUT, NO_ANSWER = 2, 3


def exit_status(record: Record) -> int:
    if record["status"] != "error":
        return 0
    return BAD_INPUT if record["error_kind"] == "input" else NO_ANSWER


def message_lines(record: Record) -> list[str]:
    return (record["message"] or "").splitlines()
