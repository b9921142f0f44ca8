"""The options of a solve."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real

from tunnelcalc.case.units import parse_number
from tunnelcalc.errors import CaseError

LEAST_GAP = 0.5  # kPa; a percentage never asks for less
# By the dimension. A tetrahedron costs about ten triangles.
USUAL_GAP, USUAL_ELEMENTS = {2: "3%", 3: "5%"}, {2: 12_000, 3: 3_000}
_NUMBERS = {"points": int, "step": float, "max_elements": int, "time_limit": float, "jobs": int}


@dataclass(frozen=True, kw_only=True)
class Options:
    algorithm: str = "exact"  # citygate
    points: int = 640
    step: float | None = None  # deg
    # Of `bounds`. With none, it is plane strain, and a study goes on to 3D where that does not settle the
    # case.
    dimension: int | None = None
    gap: float | str | None = None  # kPa, or a percentage
    max_elements: int | None = None
    time_limit: float | None = None  # s
    verdict_only: bool = False  # stop at the first proof or refutation of the required safety factor
    jobs: int = 1  # the most cores that one case may use; the numbers do not depend on it
    # Set while a study probes a case: only the status and the limit pressure are wanted.
    probing: bool = False
    target: float | None = None  # kPa; a bracket need only be good enough to steer a search towards this
    side_only: bool = False  # or only to tell on which side of `target` it lies
    factor_limits: tuple[float, float] | None = None  # a bracket is to find its safety factors, within these
    # A drawing whose mesh may serve. With `factor_limits`, it is that of this case's own verdict.
    like: object = field(default=None, compare=False, repr=False)
    # Called with the elements and the upper- and lower-bound solutions, as a bracket narrows.
    watch: Callable[[int, float | None, float | None], None] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        for name, kind in _NUMBERS.items():
            value = getattr(self, name)
            is_unset = value is None and name not in ("points", "jobs")
            if not is_unset and (isinstance(value, bool) or not isinstance(value, Real)):
                raise CaseError(f"{name} should be a number, not {value!r:.40}.")
            if not is_unset and math.isfinite(value):
                object.__setattr__(self, name, kind(value))
        if self.algorithm not in ("exact", "discrete"):
            raise CaseError("algorithm should be exact or discrete.")
        if not 16 <= self.points <= 5000:
            raise CaseError("points is out of range. Use 16 to 5000.")
        if self.step is not None and not 0.005 <= self.step <= 30:
            raise CaseError("step is out of range. Use 0.005 to 30 deg.")
        if self.dimension not in (None, 2, 3):
            raise CaseError(f"dimension should be 2 or 3, not {self.dimension!r:.40}.")
        if self.max_elements is not None and not 100 <= self.max_elements <= 500_000:
            raise CaseError("max-elements is out of range. Use 100 to 500,000.")
        if self.time_limit is not None and not 0 < self.time_limit < 1e9:
            raise CaseError("time-limit is out of range. Give a number of seconds above 0.")
        if not 1 <= self.jobs < math.inf:
            raise CaseError("jobs is out of range. Use 1 or more.")
        if not isinstance(self.verdict_only, bool):
            raise CaseError(f"verdict_only should be true or false, not {self.verdict_only!r:.40}.")
        self.allowed_gap(0.0)

    @property
    def wanted_gap(self) -> float | str:
        return USUAL_GAP[self.dimension or 2] if self.gap is None else self.gap

    @property
    def is_usual(self) -> bool:
        """Whether a bracket is left to narrow as far as pays."""
        return self.gap is None and self.max_elements is None

    @property
    def element_limit(self) -> int:
        return self.max_elements or USUAL_ELEMENTS[self.dimension or 2]

    def allowed_gap(self, pressure: float) -> float:
        """The widest bracket [kPa] that meets `gap` at this pressure."""
        text = str(self.wanted_gap).strip()
        try:
            value = parse_number(text.removesuffix("%"), "" if text.endswith("%") else "kPa")
        except ValueError:
            value = 0.0
        if value <= 0:
            raise CaseError(f"gap '{text[:40]}' is no width. Write kPa or a percentage: 0.8, or 3%.")
        return max(value / 100 * abs(pressure), LEAST_GAP) if text.endswith("%") else value
