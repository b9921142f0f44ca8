"""What a solver returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar, cast

from tunnelcalc.ground.checks import Check
from tunnelcalc.notices import Notice
from tunnelcalc.results.quantities import QUANTITIES, Kind, Quantity

if TYPE_CHECKING:
    from tunnelcalc.results.record import Origin, Record

Value = float | int | str | bool | None
Status = Literal[
    "ok", "no_collapse_found", "needs_face_force", "unstable", "undecided", "not_applicable", "error"
]
Drawing = TypeVar("Drawing")


class Balance(NamedTuple):
    """The terms behind an answer, for a checker: their sum over the divisor is the quantity `gives`."""

    unit: str
    terms: tuple[tuple[str, float], ...]
    divisor: tuple[str, float, str] | None  # label, value, unit
    gives: str = "signed_pressure"
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Result:
    """One method's answer for one case, with the names of the JSON record.

    Each result and parameter is an attribute too: `result.collapse_pressure`.
    """

    method: str = ""
    status: Status = "ok"
    message: str | None = None
    results: Mapping[str, Value] = field(default_factory=dict)
    parameters: Mapping[str, Value] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()
    assumed: Mapping[str, Value] = field(default_factory=dict)  # the defaults used, by dotted key
    checks: tuple[Check, ...] = ()  # of the case's support
    is_proof: bool = False  # whether its lower-bound solution proves this very section
    # What a proof stands or falls by and the case does not state, each as the object of "This assumes".
    premises: tuple[str, ...] = field(default=(), repr=False)
    omits: tuple[str, ...] = field(default=(), repr=False)  # the case's inputs that it leaves out, in words
    is_interrupted: bool = field(default=False, repr=False)  # true, but wider than it would have been
    leaves_its_soil: bool = field(default=False, repr=False)  # a mechanism for one soil reaches another
    lacks_overlap: bool = field(default=False, repr=False)  # the pipes are too short to earn any credit
    decided_by: str | None = field(
        default=None, repr=False
    )  # of a study: the method that its answer rests on
    advice: str = field(default="", repr=False)  # the end of `message`, where it tells how to run the program
    is_skipped: bool = field(default=False, repr=False)  # not run, though it may apply
    # Not public: the solved geometry and the balance, for figures and the report.
    _drawing: object = field(default=None, compare=False, repr=False)
    _balance: Balance | None = field(default=None, compare=False, repr=False)
    _origin: "Origin | None" = field(default=None, compare=False, repr=False)  # the case, for its record
    _text: "Callable[[Result], str] | None" = field(default=None, compare=False, repr=False)  # for `print`

    @property
    def units(self) -> dict[str, str]:
        return {
            name: QUANTITIES[name].unit for name in (*self.results, *self.parameters) if QUANTITIES[name].unit
        }

    def label(self, name: str) -> str:
        """Of one of its results. A pressure's label says whether it is total."""
        quantity = QUANTITIES[name]
        if not quantity.is_net:
            return quantity.label
        return f"{quantity.label}, {'effective' if self.results.get('pore_pressure') else 'total'}"

    def get(self, quantity: Quantity[Kind]) -> Kind | None:
        """A result or a parameter. None where it has no value."""
        return cast("Kind | None", self.results.get(quantity.name, self.parameters.get(quantity.name)))

    def check(self, name: str) -> Check | None:
        return next((check for check in self.checks if check.name == name), None)

    def to_record(self) -> "Record":
        """The result as plain data: the object that `--format json` writes."""
        from tunnelcalc.results.record import Origin, record_of

        return record_of(self, self._origin or Origin())

    def __str__(self) -> str:
        return self._text(self) if self._text else repr(self)

    def _repr_html_(self) -> str:
        from tunnelcalc.results.notebook import html_of

        return html_of(self)

    def __getattr__(self, name: str) -> Any:
        for values in (self.__dict__.get("results", {}), self.__dict__.get("parameters", {})):
            if name in values:
                return values[name]
        raise AttributeError(f"this result has no '{name}'")


def drawing_of(result: Result, kind: type[Drawing]) -> Drawing | None:
    """The solved geometry, which each method keeps in a type of its own. An unstable face may have none."""
    if result._drawing is not None and not isinstance(result._drawing, kind):
        raise TypeError(f"{result.method} draws no {kind.__name__}")
    return result._drawing
