"""One value as it was written, and where."""

from typing import NamedTuple

from tunnelcalc.reading.yaml_tree import Node


class Entry(NamedTuple):
    value: str | Node
    source: str
    line: int | None = None
    is_primed: bool = False  # its key was written as a primed gamma
    origin: str = ""  # the table that it came from, if any
    is_change: bool = False  # an option or a table gave it, in place of the case's own
    is_step: bool = False  # it was worked out from the value before it

    @property
    def giver(self) -> str:
        """Who gave it, as a message says it."""
        return "the table" if self.origin else self.source
