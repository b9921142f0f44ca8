"""The keys of what holds the heading: the round, the pipes, the bolts, the drains and the face's pressure."""

from dataclasses import dataclass

from tunnelcalc.case import spec
from tunnelcalc.case.spec import Default, Headers, Spec, choice, declared, flag, number, size
from tunnelcalc.case.vocabulary import (
    ANY_WEIGHT,
    AXIS,
    DENSITY,
    DIAMETER,
    FACE,
    LENGTH,
    PER_VOLUME,
    PIPES,
    PRESSURE,
    STRENGTH,
    THICKNESS,
    TUNNEL,
)

PIPE_LENGTH = 20.0  # m, when the case gives none; as in Senent et al. (2020)
MAX_DRAINS = 100

_SUPPORT = "support|stütz|soutènement|confinement|soporte|sostenimiento|confinamiento|sostegno|支护"
_BOLTS = "bolt|bolts|dowel|dowels|anker|ortsbrustanker|boulon|boulons|bulón|bulones|chiodi|vtr|锚杆"
_IN_FACE = f"{FACE}|fibreglass|fiberglass|gfrp"
_OF_BOLTS = f"{_BOLTS}; {_IN_FACE}"
_DRAINS = "drains|drän|dräns|drenes|dreni|排水孔"
_OF_DRAINS = f"{_DRAINS}|drain|dren; {FACE}|advance|hole|holes"
_NUMBER = "number|no|nr|count|qty|pcs|anzahl|nombre|número|数量|根数"
_SLURRY = "slurry|bentonite|suspension|boue|lodo|fango|泥浆"


@dataclass(frozen=True, kw_only=True)
class FreeSpan:
    """The unsupported length (free span) behind the face."""

    length: float = number(
        "Unsupported length behind the face",
        "m",
        0,
        1000,
        0.0,
        headers=Headers(
            f"unsupported|unlined|round|abschlag|无支护 {LENGTH}; unsupported span; "
            "abschlagtiefe|abschlagstiefe|进尺; longueur volée; longitud pase; lunghezza sfondo",
            loose=f"l; {LENGTH}; round|advance|span|pase|avance|sfondo|volée; free span; advance {LENGTH}",
            beside="循环|开挖",
        ),
    )
    pressure: float | str | None = number(
        "What holds the span: the face pressure, nothing, or a given total pressure",
        "kPa",
        0,
        1e6,
        words="face none",
        assumed="face; none at an open face",
    )


@dataclass(frozen=True, kw_only=True)
class Umbrella:
    """Forepoles over the free span: tubes, bars, or given capacities."""

    diameter: float | None = number(
        "Outer diameter of a pipe",
        "mm",
        0.001,
        5000,
        headers=Headers(f"{PIPES} {DIAMETER}", loose=f"d; {DIAMETER}", beside=f"{PIPES}; outer"),
    )
    thickness: float | None = number(
        "Wall thickness",
        "mm",
        0.0001,
        2500,
        assumed="a solid bar",
        headers=Headers(f"{PIPES} {THICKNESS}", beside=f"{PIPES}; wall"),
    )
    spacing: float | None = size(
        "Spacing of the pipes, centre to centre",
        headers=Headers(
            f"{PIPES} spacing|abstand|espacement|separación|interasse|间距", loose="umbrella", beside=PIPES
        ),
    )
    yield_strength: float = number(
        "Yield strength of the steel",
        "MPa",
        0,
        10_000,
        355.0,
        headers=Headers(
            "yield stress; streckgrenze; pipe fy|fyk", loose="fy|fyk; yield", beside=f"{PIPES}|steel"
        ),
    )
    inclination: float = number("Rise of the pipes", "deg", 0, 45, 5.0)
    length: float | None = number(
        "Length of the pipes",
        "m",
        0.001,
        10_000,
        assumed=f"{PIPE_LENGTH:g}",
        headers=Headers(f"{PIPES} {LENGTH}", loose=f"l; {LENGTH}", beside=PIPES),
    )
    start: float | None = number(
        "How far behind the face the pipes begin, at their last round",
        "m",
        0,
        10_000,
        assumed="twice the free span",
    )
    overlap: float | None = number(
        "How far ahead of the face the pipes reach at their last round, in place of start", "m", 0, 10_000
    )
    arch_angle: float = number(
        "The part of the section that the pipes cover, seen from its centre",
        "deg",
        1,
        360,
        120.0,
        in_full=True,
        headers=Headers(f"{PIPES} arch|coverage angle", beside=PIPES),
    )
    anchored: bool = flag("Whether the lining takes the pipes' axial force")
    mode: str = choice("How the pipes fail", "bending shear", "bending")
    band: float | str = number(
        "Thickness of the band in which the pipes bend", "m", 0.001, 1000, "fitted", "fitted buhan-salencon"
    )
    axial_capacity: float | None = number("Axial capacity, in place of a tube", "kN/m", 0, 1e8)
    shear_capacity: float | None = number("Shear capacity, in place of a tube", "kN/m", 0, 1e8)
    moment_capacity: float | None = number("Moment capacity, in place of a tube", "kNm/m", 0, 1e8)


@dataclass(frozen=True, kw_only=True)
class FaceBolts:
    """Grouted bolts along the tunnel's axis, spread evenly over the face."""

    number: float | None = spec.number(
        "Number of bolts in the face",
        "",
        0,
        100_000,
        headers=Headers(
            f"{_BOLTS} {_NUMBER}; ortsbrustanker; "
            f"{_IN_FACE} bolts|dowels|nails|anker|boulons|bulones|chiodi|锚杆",
            loose=_BOLTS,
            beside=f"{_OF_BOLTS}; {_NUMBER}",
        ),
    )
    density: float | None = spec.number(
        "Bolts per square metre of face, in place of number",
        "1/m2",
        0,
        100,
        headers=Headers(f"{_BOLTS} {DENSITY}", with_unit=_BOLTS, beside=_OF_BOLTS),
    )
    length: float | None = spec.size(
        "Length left ahead of the face, at the last round before new bolts are set",
        headers=Headers(f"{_BOLTS} {LENGTH}", beside=_OF_BOLTS),
    )
    capacity: float | None = spec.number(
        "Tensile capacity of one bolt", "kN", 0, 1e6, headers=Headers(f"{_BOLTS} capacity", beside=_OF_BOLTS)
    )
    hole_diameter: float | None = spec.number(
        "Diameter of the grouted hole",
        "mm",
        0.001,
        2000,
        headers=Headers(f"hole|bohrloch {DIAMETER}", beside=_OF_BOLTS),
    )
    bond_strength: float | None = spec.number(
        "Shear strength between the grout and the ground",
        "kPa",
        0,
        1e6,
        headers=Headers(f"bond {STRENGTH}|stress", beside=_OF_BOLTS),
    )
    plate_capacity: float = spec.number("What a plate on the face holds of one bolt", "kN", 0, 1e6, 0.0)


# For each type of support: the unit weight of its medium [kN/m3], and its control tolerance [kPa].
SUPPORT_TYPES = {"open": (0.0, 0.0), "slurry": (12.0, 10.0), "epb": (15.0, 30.0), "air": (0.0, 10.0)}


@dataclass(frozen=True, kw_only=True)
class Support:
    """What is really applied to the face."""

    type: str | None = choice(
        "What holds the face; it sets the medium's weight and the tolerance", " ".join(SUPPORT_TYPES), None
    )
    face_pressure: float | None = number(
        "Total pressure at the axis; 0 for an open face",
        "kPa",
        0,
        1e6,
        headers=Headers(
            f"{FACE}|{_SUPPORT} {PRESSURE}",
            loose=f"{PRESSURE}|support; sigma t; "
            f"chamber|slurry|epb|kammer|chambre|cámara|camera|土仓|土舱|泥水 {PRESSURE}",
            beside=f"{FACE}|{_SUPPORT}; {AXIS}; {TUNNEL}; applied|set|target|total|p",
        ),
    )
    face_force: float | None = number("Force on the face, in place of a pressure", "kN", 0, 1e10)
    medium_unit_weight: float = number(
        "Unit weight of the support medium; 0 for air",
        "kN/m3",
        0,
        100_000,
        Default(12.0),
        assumed="slurry 12, epb 15, air 0",
        headers=Headers(
            f"slurry|medium|suspension|boue|lodo|fango|泥浆 {ANY_WEIGHT}",
            beside=f"{PER_VOLUME}; {_SUPPORT}; {ANY_WEIGHT}",
        ),
    )
    control_tolerance: float = number(
        "How closely the machine holds its pressure", "kPa", 0, 10_000, Default(10.0), assumed="10; epb 30"
    )
    air_fraction: float = number(
        "Share of the face's height, from the crown, that is under air", "", 0, 1, 0.0
    )
    slurry_yield_point: float = number(
        "Yield point of the slurry",
        "Pa",
        0.01,
        10_000,
        30.0,
        headers=Headers(
            f"{_SLURRY} yield point|stress|strength; fließgrenze; 动切力", loose="yield point", beside=_SLURRY
        ),
    )

    def __post_init__(self) -> None:
        usual = SUPPORT_TYPES.get(str(self.type), SUPPORT_TYPES["slurry"])
        for name, value in zip(("medium_unit_weight", "control_tolerance"), usual, strict=True):
            if isinstance(getattr(self, name), Default):
                object.__setattr__(self, name, Default(value))

    @property
    def is_applied(self) -> bool:
        return self.face_pressure is not None or self.face_force is not None or self.is_open

    @property
    def is_open(self) -> bool:
        return self.type == "open"

    @property
    def is_shield(self) -> bool:
        return self.type is not None and not self.is_open

    @property
    def has_medium(self) -> bool:
        """Whether the case states what fills the chamber of a closed face."""
        return self.is_shield or not (self.is_open or isinstance(self.medium_unit_weight, Default))


@dataclass(frozen=True, kw_only=True)
class Drains:
    """Holes from an open face, parallel to the axis, in which the pore pressure is 0."""

    length: float = size(
        "Length left ahead of the face, at the last round before new drains are drilled",
        headers=Headers(f"{_DRAINS}|drain|dren {LENGTH}", beside=_OF_DRAINS),
    )
    number: float | None = spec.number(
        "Number of drains, spread evenly over the face",
        "",
        0,
        MAX_DRAINS,
        headers=Headers(f"{_DRAINS}; drain {_NUMBER}|holes", beside=f"{_OF_DRAINS}; {_NUMBER}"),
    )
    positions: tuple[tuple[float, float], ...] | None = declared(
        Spec(
            "Each drain's [distance from the centreline, depth under the crown], in place of number",
            "m",
            kind="points",
        ),
        None,
    )
    diameter: float = spec.number(
        "Diameter of the hole",
        "mm",
        0.001,
        2000,
        100.0,
        headers=Headers(f"{_DRAINS}|drain|dren {DIAMETER}", beside=_OF_DRAINS),
    )

    @property
    def count(self) -> int:
        return len(self.positions) if self.positions else round(self.number or 0)


@dataclass(frozen=True, kw_only=True)
class SupportClass:
    """One of a project's support classes. Each section that it holds replaces the case's own."""

    free_span: FreeSpan | None = None
    umbrella: Umbrella | None = None
    face_bolts: FaceBolts | None = None
    drains: Drains | None = None
    support: Support | None = None
