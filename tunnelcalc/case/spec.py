"""How a key is declared: what it means, what it accepts, and what else people call it."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypedDict, Unpack


class Default(float):
    """A number that the case did not state, where stating the same number would mean something more."""


class Derived(float):
    """A number that was worked out from other keys, as a cover is from two levels."""


class Headers(NamedTuple):
    """How a table may head a key's column, in English, German, French, Spanish, Italian and Chinese.

    Each is a list of phrases with ";" between them. A phrase's words may come in any order, and "|" stands
    between the choices for one word. Letter case and accents do not count, and compounds are split.
    """

    names: str = ""  # each means this key
    with_unit: str = ""  # each means this key once the column has a unit of the right kind
    loose: str = ""  # each may mean this key or something else, so alone it is refused
    beside: str = ""  # each may stand beside a name, and says nothing alone


@dataclass(frozen=True)
class Spec:
    """What a field accepts: a number from `low` to `high`, one of `words`, a flag, text, or a list."""

    help: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    words: tuple[str, ...] = ()
    kind: str = "number"
    assumed: str = ""  # what is taken when the field is None
    also: tuple[str, ...] = ()  # other spellings of the key, accepted wherever the key is
    headers: Headers = Headers()  # noqa: RUF009 (a tuple cannot change)
    datum: str = ""  # "level" or "depth", for a length that is measured from one
    in_full: bool = False  # it needs its section, since its bare name is another key's or says too little

    @property
    def is_share(self) -> bool:
        """Whether it is a fraction, which may also be written in percent."""
        return not self.unit and self.low == 0 and self.high <= 1


class Details(TypedDict, total=False):
    assumed: str
    also: tuple[str, ...]
    headers: Headers
    datum: str
    in_full: bool


def declared(spec: Spec, default: object, **details: Unpack[Details]) -> Any:
    """A dataclass's field. As with `dataclasses.field`, its type is the one that the class gives it."""
    return field(default=default, metadata={"spec": replace(spec, **details)})


def number(
    help: str,
    unit: str,
    low: float,
    high: float,
    default: float | str | None = None,
    words: str = "",
    **details: Unpack[Details],
) -> Any:
    return declared(Spec(help, unit, low, high, tuple(words.split())), default, **details)


def choice(help: str, words: str, default: str | None, **details: Unpack[Details]) -> Any:
    return declared(Spec(help, words=tuple(words.split()), kind="choice"), default, **details)


def flag(help: str) -> Any:
    return declared(Spec(help, words=("true", "false"), kind="flag"), False)


def text(help: str, **details: Unpack[Details]) -> Any:
    return declared(Spec(help, kind="text"), "", **details)


def weight(help: str, default: float | None = None, **details: Unpack[Details]) -> Any:
    return number(help, "kN/m3", 0.01, 100_000, default, **details)


def size(help: str, high: float = 1000, **details: Unpack[Details]) -> Any:
    return number(help, "m", 0.001, high, **details)


def level(help: str, headers: Headers, words: str = "") -> Any:
    """An elevation. The range has room for a project datum that is set far below the sea."""
    return number(help, "m", -10_000, 20_000, words=words, headers=headers, datum="level")


def factor(help: str) -> Any:
    return number(help, "", 1, 10, assumed="from set, or else 1")
