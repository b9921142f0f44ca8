"""The case. Each field is declared once here; readers, tables and the reference docs derive from it."""

import math
from dataclasses import MISSING, dataclass, field
from functools import cached_property
from typing import Any

from tunnelcalc.case.shapes import SHAPE_KEYS, Section, make_section

FORMAT = 1


@dataclass(frozen=True)
class Spec:
    """What a field accepts: a number from `low` to `high`, one of `words`, free text, or a list of points."""

    help: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    words: tuple[str, ...] = ()
    kind: str = "number"
    assumed: str = ""  # what is taken when the field is None


def _field(spec: Spec, default: Any) -> Any:
    return field(default=default, metadata={"spec": spec})


def number(
    help: str, unit: str, low: float, high: float, default: Any = None, words: str = "", assumed: str = ""
) -> Any:
    return _field(Spec(help, unit, low, high, tuple(words.split()), assumed=assumed), default)


def choice(help: str, words: str, default: str | None, assumed: str = "") -> Any:
    return _field(Spec(help, words=tuple(words.split()), kind="choice", assumed=assumed), default)


def text(help: str, default: str = "") -> Any:
    return _field(Spec(help, kind="text"), default)


def _weight(help: str, default: Any = None, assumed: str = "") -> Any:
    return number(help, "kN/m3", 0.01, 100_000, default, assumed=assumed)


def _length(help: str, default: Any = None, high: float = 1000) -> Any:
    return number(help, "m", 0.001, high, default)


@dataclass(frozen=True, kw_only=True)
class Soil:
    unit_weight: float | None = _weight("Unit weight above the water table")
    cohesion: float | None = number(
        "Cohesion; the undrained strength when the friction angle is 0", "kPa", 0, 1e6
    )
    friction_angle: float | None = number("Friction angle", "deg", 0, 60)
    saturated_unit_weight: float | None = _weight("Unit weight below the water table", assumed="unit_weight")
    min_unit_weight: float | None = _weight(
        "Least unit weight, for the blow-out limit", assumed="unit_weight"
    )
    min_saturated_unit_weight: float | None = _weight(
        "Least saturated weight, for the blow-out limit", assumed="the saturated weight, less the same margin"
    )


@dataclass(frozen=True, kw_only=True)
class Layer(Soil):
    """One layer of the ground, counted from the surface down."""

    name: str = text("Name of the layer")
    thickness: float | None = _length("Thickness; the last layer goes on for ever", high=10_000)


@dataclass(frozen=True, kw_only=True)
class Ground(Soil):
    """One soil, or `layers`."""

    surcharge: float = number("Load on the ground surface", "kPa", 0, 1e6, 0.0)
    water_table: float | None = number(
        "Depth of the water table; negative for free water over the ground", "m", -2000, 10_000, assumed="dry"
    )
    water_unit_weight: float = _weight("Unit weight of water", 10.0)
    layers: tuple[Layer, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """The section as it was given; `Case.section` has the overall height and width of any shape."""

    shape: str = choice("Shape of the section", " ".join(SHAPE_KEYS), "rectangle")
    height: float | None = _length("Height of a rectangle or a horseshoe")
    width: float | None = _length("Width of a rectangle, a city gate or a horseshoe", high=100_000)
    diameter: float | None = _length("Diameter of a circle")
    wall_height: float | None = number("Height of a city gate's walls", "m", 0, 1000)
    arch_angle: float | None = number("Central angle of a city gate's arch", "deg", 0.1, 180)
    arch_radius: float | None = _length("Radius of a city gate's arch", high=100_000)
    points: tuple[tuple[float, float], ...] | None = _field(
        Spec("Corners [x, y] of a polygon, in order, with y up", "m", kind="points"), None
    )
    cover: float = _length("Depth from the ground surface to the crown", MISSING, high=10_000)


@dataclass(frozen=True, kw_only=True)
class FreeSpan:
    """The unlined length behind the face."""

    length: float = number("Unlined length behind the face", "m", 0, 1000, 0.0)
    pressure: float | str | None = number(
        "What holds the span: the face pressure, nothing, or a given total pressure",
        "kPa",
        0,
        1e6,
        words="face none",
        assumed="face",
    )


@dataclass(frozen=True, kw_only=True)
class Umbrella:
    """Forepoles over the free span: tubes, bars, or given capacities."""

    diameter: float | None = number("Outer diameter of a pipe", "mm", 0.001, 5000)
    thickness: float | None = number("Wall thickness", "mm", 0.0001, 2500, assumed="a solid bar")
    spacing: float | None = _length("Spacing of the pipes, centre to centre", high=1000)
    yield_strength: float = number("Yield strength of the steel", "MPa", 0, 10_000, 355.0)
    inclination: float = number("Rise of the pipes", "deg", 0, 45, 5.0)
    length: float | None = number("Length of the pipes", "m", 0.001, 10_000, assumed="20")
    start: float | None = number(
        "How far behind the face the pipes begin, at their last round",
        "m",
        0,
        10_000,
        assumed="twice the free span",
    )
    mode: str = choice("How the pipes fail", "bending shear", "bending")
    band: float | str = number(
        "Thickness of the band in which the pipes bend", "m", 0.001, 1000, "fitted", "fitted buhan-salencon"
    )
    axial_capacity: float | None = number("Axial capacity, in place of a tube", "kN/m", 0, 1e8)
    shear_capacity: float | None = number("Shear capacity, in place of a tube", "kN/m", 0, 1e8)
    moment_capacity: float | None = number("Moment capacity, in place of a tube", "kNm/m", 0, 1e8)


@dataclass(frozen=True, kw_only=True)
class Support:
    """What is really applied to the face."""

    face_pressure: float | None = number("Total pressure at the axis; 0 for an open face", "kPa", 0, 1e6)
    face_force: float | None = number("Force on the face, in place of a pressure", "kN", 0, 1e10)
    medium_unit_weight: float = number(
        "Unit weight of the support medium; 0 for air", "kN/m3", 0, 100_000, 12.0
    )
    control_tolerance: float = number("How closely the machine holds its pressure", "kPa", 0, 10_000, 10.0)

    @property
    def is_applied(self) -> bool:
        return self.face_pressure is not None or self.face_force is not None


@dataclass(frozen=True, kw_only=True)
class SpanLem:
    """Settings of the `span-lem` method."""

    side_friction_ratio: float | None = number(
        "theta / phi on the sides of the column", "", 0, 0.999, assumed="from rock_grade, or else 0.3"
    )
    side_friction_angle: float | None = number("theta, in place of the ratio", "deg", 0, 60)
    rock_grade: str | None = choice("Grade of the surrounding rock; 1 to 6 also do", "I II III IV V VI", None)
    lateral_coefficient: float | None = number(
        "Ka on the sides of the wedge", "", 0, 5, assumed="tan^2(45 - phi/2)"
    )


@dataclass(frozen=True, kw_only=True)
class Wedge:
    """Settings of the `wedge` method."""

    silo_coefficient: float | str = number(
        "K in the silo; none for the full overburden", "", 0, 5, 0.8, "none"
    )
    side_coefficient: float | str = number("K on the sides of the wedge", "", 0, 5, 0.4, "k0 mean")
    side_stress: str = choice("How the silo's load spreads down the sides", "linear uniform", "linear")
    earth_factor: float = number("Partial factor on the earth pressure", "", 1, 10, 1.5)
    water_factor: float = number("Partial factor on the water pressure", "", 1, 10, 1.05)


@dataclass(frozen=True, kw_only=True)
class Expectation:
    """One line of `expect`. The numbers stay as written, since their unit is that of the result."""

    command: str
    name: str
    value: str | None = None
    tolerance: str | None = None
    min: str | None = None
    max: str | None = None
    source: str = ""
    note: str = ""
    line: int | None = field(default=None, compare=False)


@dataclass(frozen=True, kw_only=True)
class Case:
    """One heading, in m, kN, kPa and degrees; pipes in mm and MPa."""

    format: int = number("Version of the file format", "", 1, FORMAT, FORMAT)
    name: str = _field(Spec("Name of the case", kind="text", assumed="the file's name"), "")
    description: str = text("Anything worth recording")
    ground: Ground
    geometry: Geometry
    free_span: FreeSpan = FreeSpan()
    umbrella: Umbrella | None = None
    support: Support = Support()
    span_lem: SpanLem = SpanLem()
    wedge: Wedge = Wedge()
    expect: tuple[Expectation, ...] = ()
    # The keys that were written, so that output can tell them from defaults.
    given: frozenset[str] = field(default=frozenset(), compare=False, repr=False)

    @cached_property
    def section(self) -> Section:
        return make_section(vars(self.geometry))
