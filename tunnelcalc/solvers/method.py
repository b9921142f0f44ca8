"""What a method declares about itself, and the options of a solve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.errors import CaseError
from tunnelcalc.solvers.result import Result

PRESSURES = ("collapse_pressure", "signed_pressure", "pore_pressure", "total_pressure")
SAFETY = ("safety_factor", "safety_factor_note")


@dataclass(frozen=True, kw_only=True)
class Options:
    algorithm: str = "exact"  # citygate
    points: int = 640
    step: float | None = None  # deg
    # Set while a study probes a case: only the status and the signed pressure are wanted.
    probing: bool = False

    def __post_init__(self) -> None:
        if self.algorithm not in ("exact", "discrete"):
            raise CaseError("algorithm should be exact or discrete.")
        if not 16 <= self.points <= 5000:
            raise CaseError("points is out of range. Use 16 to 5000.")
        if self.step is not None and not 0.005 <= self.step <= 30:
            raise CaseError("step is out of range. Use 0.005 to 30 deg.")


class Inputs(NamedTuple):
    """How a method treats each input that not every method can use."""

    free_span: str
    umbrella: str
    shape: str
    surcharge: str
    layers: str
    water: str


@dataclass(frozen=True, kw_only=True)
class Method:
    title: str
    source: str
    dimension: str
    side: str  # on which it errs
    assumptions: str
    inputs: Inputs
    results: tuple[str, ...]
    parameters: tuple[str, ...]
    summary: tuple[str, ...]  # the results for a row of a table; the first is the answer
    solve: Callable[[Case, Options], Result]
    sections: tuple[str, ...] = ()  # of the case, that only some methods read
    occasional: tuple[str, ...] = SAFETY  # results that are left out of a record where they have no meaning
