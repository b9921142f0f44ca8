"""The case. Each field is declared once here; readers, tables and the reference docs derive from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from tunnelcalc.case.shapes import SHAPE_KEYS, Section, make_section
from tunnelcalc.case.spec import Default as Default
from tunnelcalc.case.spec import Headers, choice, declared, factor, level, number, size, text
from tunnelcalc.case.spec import Spec as Spec
from tunnelcalc.case.strata import Ground as Ground
from tunnelcalc.case.strata import Layer as Layer
from tunnelcalc.case.strata import Load as Load
from tunnelcalc.case.strata import Soil as Soil
from tunnelcalc.case.supports import PIPE_LENGTH as PIPE_LENGTH
from tunnelcalc.case.supports import SUPPORT_TYPES as SUPPORT_TYPES
from tunnelcalc.case.supports import Drains as Drains
from tunnelcalc.case.supports import FaceBolts as FaceBolts
from tunnelcalc.case.supports import FreeSpan as FreeSpan
from tunnelcalc.case.supports import Support as Support
from tunnelcalc.case.supports import SupportClass as SupportClass
from tunnelcalc.case.supports import Umbrella as Umbrella
from tunnelcalc.case.vocabulary import (
    AXIS,
    CROWN,
    DEPTH,
    DIAMETER,
    FACE,
    HEIGHT,
    LEVEL,
    THICKNESS,
    TUNNEL,
    WIDTH,
)
from tunnelcalc.notices import Notice

FORMAT = 1
# Of an expected value: it is from a publication, or it is this program's own earlier output.
ORIGINS = ("published", "regression")
MAX_LAYERS = 200

_TUNNEL_TOP = "tunnel|隧道 top|ok|oberkante|顶|顶部"


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """The section as it was given; `Case.section` has the overall height and width of any shape."""

    shape: str = choice("Shape of the section", " ".join(SHAPE_KEYS), "rectangle")
    height: float | None = size(
        "Height of a rectangle or a horseshoe",
        headers=Headers(f"{TUNNEL}|{FACE}|section|断面 {HEIGHT}; 洞高", loose=f"h; {HEIGHT}"),
    )
    width: float | None = size(
        "Width of a rectangle, a city gate or a horseshoe",
        high=100_000,
        headers=Headers(f"{WIDTH}|洞宽|洞跨|跨度", loose="b|w|span", beside=f"{TUNNEL}|{FACE}|section|断面"),
    )
    diameter: float | None = size(
        "Diameter of a circle",
        headers=Headers(
            f"{TUNNEL}|{FACE}|bore|cut|cutterhead|schild {DIAMETER}; 洞径",
            loose=f"d; {DIAMETER}",
            beside=f"{TUNNEL}|phi",
        ),
    )
    wall_height: float | None = number("Height of a city gate's walls", "m", 0, 1000)
    arch_angle: float | None = number("Central angle of a city gate's arch", "deg", 0.1, 180)
    arch_radius: float | None = size("Radius of a city gate's arch", high=100_000)
    points: tuple[tuple[float, float], ...] | None = declared(
        Spec("Corners [x, y] of a polygon, in order, with y up", "m", kind="points"), None
    )
    # A case that has been read or validated always has a cover, whichever of the four keys it gave.
    cover: float = size(
        "Depth from the ground surface to the crown",
        high=10_000,
        datum="depth",
        headers=Headers(
            f"{CROWN} {DEPTH}; überdeckung|couverture|recouvrement|recubrimiento|cobertura|montera|tapada; "
            f"copertura|ricoprimento|覆土|上覆土|覆盖层; "
            f"overburden {DEPTH}|{THICKNESS}; {_TUNNEL_TOP} {DEPTH}",
            with_unit="overburden|überlagerung",
            loose=f"{DEPTH}|h|z; {TUNNEL} {DEPTH}; {CROWN}",
            beside=f"{TUNNEL}; {THICKNESS}|{HEIGHT}|层; c|ground|above|over|sur|sobre",
        ),
    )
    axis_depth: float | None = size(
        "Depth of the axis, at half the section's height, in place of cover",
        high=10_000,
        datum="depth",
        headers=Headers(
            f"{AXIS} {DEPTH}", loose=f"{DEPTH}|h|z; z 0; {TUNNEL} {DEPTH}; {AXIS}", beside=f"{TUNNEL}; line"
        ),
    )
    crown_level: float | None = level(
        "Level of the crown, in place of cover",
        Headers(
            f"{CROWN} {LEVEL}; {_TUNNEL_TOP} {LEVEL}",
            loose=f"{TUNNEL} {LEVEL}; {CROWN}",
            beside=f"{TUNNEL}; height",
        ),
    )
    axis_level: float | None = level(
        "Level of the axis, at half the section's height, in place of cover",
        Headers(f"{AXIS} {LEVEL}", loose=f"{TUNNEL} {LEVEL}; {AXIS}", beside=f"{TUNNEL}; line"),
    )


@dataclass(frozen=True, kw_only=True)
class Factors:
    """Partial factors, and the safety factor that is required on top of them."""

    set: str | None = choice(
        "A set of partial factors; a key beside it overrides it. ec7-m2 is Eurocode 7's", "ec7-m2", None
    )
    friction: float | None = factor("Divides tan(phi)")
    cohesion: float | None = factor("Divides the cohesion of drained ground, and its tension cut-off")
    undrained: float | None = factor("Divides the strength of ground with a friction angle of 0")
    surcharge: float | None = factor("Multiplies the surcharge")
    steel: float | None = factor("Divides the capacities of the pipes, the face bolts and their plates")
    bond: float | None = factor("Divides the bond strength of the face bolts")
    safety_factor: float | None = number(
        "The safety factor that the checks require, on top of any partial factors", "", 1, 10, assumed="1"
    )


@dataclass(frozen=True, kw_only=True)
class SpanLem:
    """Settings of the `span-lem` method."""

    side_friction_ratio: float | None = number(
        "theta / phi on the sides of the column", "", 0, 0.999, assumed="from rock_grade, or else 0.3"
    )
    side_friction_angle: float | None = number("theta, in place of the ratio", "deg", 0, 60)
    rock_grade: str | None = choice(
        "Grade of the surrounding rock; 1 to 6 also do",
        "I II III IV V VI",
        None,
        headers=Headers("围岩 级别|等级|分级; surrounding rock grade", loose="grade"),
    )
    lateral_coefficient: float | None = number(
        "Ka on the sides of the wedge", "", 0, 5, assumed="tan^2(45 - phi/2)"
    )


@dataclass(frozen=True, kw_only=True)
class Wedge:
    """Settings of the `wedge` method."""

    silo_coefficient: float | str = number(
        "K in the silo; none for the full overburden", "", 0, 5, Default(0.8), "none"
    )
    side_coefficient: float | str = number("K on the sides of the wedge", "", 0, 5, 0.4, "k0 mean")
    side_stress: str = choice("How the silo's load spreads down the sides", "linear uniform", "linear")
    earth_factor: float = number("Partial factor on the earth pressure", "", 1, 10, 1.5)
    water_factor: float = number("Partial factor on the water pressure", "", 1, 10, 1.05)
    window_load: str | None = choice(
        "The load on the wedge in the window: daub for the full overburden up to two heights of cover",
        "daub silo",
        None,
        assumed="daub; silo when silo_coefficient is given",
    )
    window_medium_weight: float | None = number(
        "Unit weight of the medium in the window, when support states none", "kN/m3", 0, 100_000, assumed="12"
    )


@dataclass(frozen=True, kw_only=True)
class Settlement:
    """Settings of the estimate of the surface's settlement."""

    volume_loss: float | None = number(
        "Volume of the trough, as a share of the section's",
        "%",
        0,
        100,
        assumed="from the stability number of an undrained face",
        headers=Headers(
            "ground loss; vl; volumenverlust; perte volume; pérdida volumen; "
            "volume perso; 地层损失率|地层损失",
            beside="face|target|design|assumed",
        ),
    )
    limit: float | None = number("The greatest settlement that is allowed", "mm", 0.001, 10_000, in_full=True)
    offsets: tuple[float, ...] | None = declared(
        Spec("Distances from the axis at which to give the settlement", "m", kind="numbers"),
        None,
        in_full=True,
    )


@dataclass(frozen=True, kw_only=True)
class Project:
    """Text for the report's first page."""

    title: str = text("Title of the project")
    number: str = text("Number of the project or of the calculation")
    revision: str = text("Revision of the calculation")
    prepared_by: str = text("Who prepared it")
    checked_by: str = text("Who checked it")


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
    origin: str = ""  # one of ORIGINS, where the case says which


class Replaced(NamedTuple):
    """What the support class in force has set aside, so that another class can take its place."""

    name: str  # of the class
    chosen: SupportClass  # the class as it was then
    own: SupportClass  # the case's own sections
    held: tuple[str, ...]  # their names
    given: frozenset[str]  # their keys that were written


@dataclass(frozen=True, kw_only=True)
class Case:
    """One heading, in m, kN, kPa and degrees; pipes in mm and MPa."""

    format: int = number("Version of the file format", "", 1, FORMAT, FORMAT)
    name: str = text("Name of the case", assumed="the file's name")
    description: str = text("Anything worth recording")
    ground: Ground
    geometry: Geometry
    free_span: FreeSpan = field(default=FreeSpan())
    umbrella: Umbrella | None = None
    face_bolts: FaceBolts | None = None
    drains: Drains | None = None
    support: Support = field(default=Support())
    # By name, from the lightest. The sections above already hold the class that is in force.
    support_classes: Mapping[str, SupportClass] = field(default_factory=dict, hash=False)
    support_class: str = text("The support class that is in force")
    factors: Factors = Factors()
    span_lem: SpanLem = SpanLem()
    wedge: Wedge = Wedge()
    settlement: Settlement | None = None
    project: Project = Project()
    expect: tuple[Expectation, ...] = ()
    # The keys that were written, so that output can tell them from defaults.
    given: frozenset[str] = field(default=frozenset(), compare=False, repr=False)
    replaced: Replaced | None = field(default=None, compare=False, repr=False)
    # The file that it was read from, and the reader's draft, from which `with_values` and sweeps start.
    file: str | None = field(default=None, compare=False, repr=False)
    draft: object = field(default=None, compare=False, repr=False)
    # Warnings about how its file was read.
    notices: tuple[Notice, ...] = field(default=(), compare=False, repr=False)
    # Not inputs. A search sets them, since no key can say either: the factor by which the shear strength of
    # rock is divided, and the friction angle [rad] of the tangent that stands for each rock.
    rock_reduction: float = field(default=1.0, repr=False)
    tangents: tuple[float, ...] = field(default=(), repr=False)

    @staticmethod
    def from_dict(mapping: Mapping[str, Any]) -> "Case":
        """Build a case from the structure of a case file.

        Args:
            mapping: The sections and their keys. A number is in the key's own unit; text may carry another,
                as in `"2.5 bar"`.

        Raises:
            CaseError: With every fault, in the words that a file would get.
        """
        from tunnelcalc.reading import python

        return python.from_dict(mapping)

    def with_values(self, values: Mapping[str, Any]) -> "Case":
        """A copy with some inputs changed, as `--set` changes them.

        A value replaces the other ways to say it, as a cover replaces the level of the axis.

        Args:
            values: By key, such as `{"layers.2.cohesion": 8, "face_pressure": "2 bar"}`. `None` removes a
                key, and `"-20%"` is a step from its present value.

        Raises:
            CaseError: For an unknown key, or a case that is not valid after the change.
        """
        from tunnelcalc.reading import python

        return python.with_values(self, values)

    @cached_property
    def section(self) -> Section:
        return make_section(vars(self.geometry))
