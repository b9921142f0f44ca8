"""What a method declares about itself. Code outside a method asks this, and never its name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from tunnelcalc.case.model import Case
from tunnelcalc.ground.reinforcements import DRAINS, FACE_BOLTS, UMBRELLA, Reinforcement
from tunnelcalc.results.open_face import BOLT_RESULTS, DRAIN_RESULTS, SEEPAGE_RESULTS, TANGENT_RESULTS
from tunnelcalc.results.quantities import Q, Quantity
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options

PRESSURES = ("collapse_pressure", "signed_pressure", "pore_pressure", "total_pressure")
SAFETY = ("safety_factor", "safety_factor_note")


class Side(StrEnum):
    """On which side of the truth a method's pressure lies. The values are those of the JSON record."""

    UNSAFE = "unsafe"
    EITHER = "either"
    BOTH = "both"  # a bracket, whose lower-bound solution is a proof


class Use(StrEnum):
    """What a method does with an input. The values are the words of the table in the docs."""

    USED = "used"
    NEEDED = "needed"
    IF_ONE_GOVERNS = "if one governs"
    IF_UNDRAINED = "if the face is undrained"
    BY_TANGENT = "by its worst tangent"
    WARNS = "left out, with a warning"
    REFUSED = "refused"

    @property
    def is_counted(self) -> bool:
        return self not in (Use.WARNS, Use.REFUSED)


class ShapeUse(StrEnum):
    """How much of the section's shape a method sees."""

    USED = "used"
    RECTANGLE = "width and height"
    CIRCLE_OR_HEIGHT = "circle, or height"
    HEIGHT = "height"


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """How a method treats each input that not every method can use. No default counts an input."""

    free_span: Use
    umbrella: Use
    shape: ShapeUse
    surcharge: Use
    layers: Use
    water: Use
    seepage: Use
    face_bolts: Use
    rock: Use
    cut_off: Use
    drains: Use = Use.WARNS

    def use_of(self, kind: Reinforcement) -> Use:
        return {UMBRELLA: self.umbrella, FACE_BOLTS: self.face_bolts, DRAINS: self.drains}[kind]


class Export(NamedTuple):
    """What `--export` writes."""

    suffix: str
    modules: tuple[str, ...] = ()  # of the extra `fe`, that it needs


@dataclass(frozen=True, kw_only=True)
class Method:
    title: str
    source: str
    dimension: str
    side: Side
    assumptions: str
    inputs: Inputs
    results: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    summary: tuple[str, ...]  # the results for a row of a table; the first is the answer
    solve: Callable[[Case, Options], Result]
    quantities: Mapping[str, Quantity[object]] = field(default_factory=dict)  # that only this method has
    export: Export | None = None
    is_slow: bool = False  # seconds to a case; left out by --quick, and by `check` without --slow
    factor_tolerance: float = 2e-5  # relative, on its safety factor; well under the third decimal
    dimension_of: Callable[[Case], str] | None = None  # where `dimension` depends on the case
    # A quicker limit pressure [kPa], good enough to choose a rock's tangent by.
    estimate: Callable[[Case], float] | None = None
    cannot_stand: Callable[[Case], bool] | None = None  # a quick proof of `unstable`
    sections: tuple[str, ...] = ()  # of the case, that only some methods read
    occasional: tuple[str, ...] = SAFETY  # results that are left out of a record where they have no meaning
    # Raises NotApplicableError unless the method is sure to answer. Only such a method is named in a refusal.
    screen: Callable[[Case], object] | None = None
    # Whether its lower-bound solution proves that the real section stands.
    proves: Callable[[Case], bool] = lambda case: False
    # Whether a failure by this method proves that the real section fails.
    is_upper_bound: Callable[[Case], bool] = lambda case: False
    # Whether one result does, although the method leaves out the case's umbrella: it never reaches the pipes.
    misses_pipes: Callable[[Case, Result], bool] | None = None
    # Whether another method is this one with more of the case, so that a comparison counts only that.
    is_superseded: Callable[[Case], bool] = lambda case: False
    blind_to: tuple[str, ...] = ()  # the checks whose failure its own safety factor does not see

    def __post_init__(self) -> None:
        """The results of seepage, bolts, rock and loads follow from the inputs, and appear only with them."""
        inputs = self.inputs
        more = (
            *(SEEPAGE_RESULTS if inputs.seepage.is_counted else ()),
            *(DRAIN_RESULTS if inputs.drains.is_counted else ()),
            *(BOLT_RESULTS if inputs.face_bolts.is_counted else ()),
            *(TANGENT_RESULTS if inputs.rock is Use.BY_TANGENT else ()),
            *((Q.equivalent_surcharge.name,) if inputs.surcharge.is_counted else ()),
        )
        for name in ("results", "occasional"):
            object.__setattr__(self, name, tuple(dict.fromkeys((*getattr(self, name), *more))))

    @property
    def is_bracket(self) -> bool:
        return self.side is Side.BOTH

    @property
    def proves_real_section(self) -> bool:
        """Whether its proof overrules a closed form that fails only in plane strain."""
        return self.is_bracket and self.dimension == "3D"

    def dimension_for(self, case: Case) -> str:
        return self.dimension_of(case) if self.dimension_of else self.dimension
