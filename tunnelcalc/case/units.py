"""Numbers as people type them, with an optional unit. A units library would double the start-up time."""

import math
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

_FOOT, _POUND = 0.3048, 4.4482216152605e-3  # m, kN
GRAVITY = 9.80665  # m/s2; the standard value, which defines the tonne-force and the kilogram-force

# Each kind of quantity, with the size of each of its units, in lower case.
_KINDS: dict[str, dict[str, float]] = {
    "length": {
        **dict.fromkeys(("m", "metre", "metres", "meter", "meters", "metri", "metros", "米", "м"), 1),
        **dict.fromkeys(("ft", "foot", "feet"), _FOOT),
        **dict.fromkeys(("in", "inch", "inches"), 0.0254),
        **{"mm": 1e-3, "cm": 1e-2, "km": 1e3, "μm": 1e-6, "um": 1e-6},
    },
    "stress": {
        **{"kpa": 1, "pa": 1e-3, "mpa": 1e3, "gpa": 1e6, "bar": 100, "bars": 100, "mbar": 0.1},
        **{"kn/m2": 1, "n/m2": 1e-3, "mn/m2": 1e3, "n/mm2": 1e3},
        **dict.fromkeys(("t/m2", "tf/m2", "tonne/m2", "mp/m2"), GRAVITY),
        **dict.fromkeys(("kg/cm2", "kgf/cm2", "kp/cm2", "ksc"), 98.0665),
        **{
            "kn/cm2": 1e4,
            "dan/cm2": 100,
            "lb/ft2": _POUND / _FOOT**2,
            "кпа": 1,
            "мпа": 1e3,
            "千帕": 1,
            "兆帕": 1e3,
        },
        **{"psf": _POUND / _FOOT**2, "ksf": 1e3 * _POUND / _FOOT**2},
        **{"psi": _POUND / 0.0254**2, "ksi": 1e3 * _POUND / 0.0254**2},
    },
    "unit weight": {
        **{"kn/m3": 1, "n/m3": 1e-3, "mn/m3": 1e3, "tf/m3": GRAVITY, "кн/м3": 1},
        **dict.fromkeys(("pcf", "lb/ft3", "lbf/ft3"), _POUND / _FOOT**3),
    },
    "stress per metre": {"kpa/m": 1, "pa/m": 1e-3, "mpa/m": 1e3, "kn/m2/m": 1, "psf/ft": _POUND / _FOOT**3},
    "angle": {
        **dict.fromkeys(
            (
                "deg",
                "degs",
                "degree",
                "degrees",
                "degré",
                "degrés",
                "grados",
                "gradi",
                "grad",
                "o",
                "град",
                "度",
            ),
            1,
        ),
        "rad": 180 / math.pi,
    },
    "force": {"kn": 1, "n": 1e-3, "mn": 1e3, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND},
    "force per metre": {"kn/m": 1, "n/m": 1e-3, "mn/m": 1e3},
    "moment per metre": {"knm/m": 1, "nm/m": 1e-3, "mnm/m": 1e3},
    "permeability": {
        **dict.fromkeys(("m/s", "m/sec", "ms-1"), 1),
        **dict.fromkeys(("m/d", "m/day"), 1 / 86_400),
        **{"cm/s": 1e-2, "cm/sec": 1e-2, "mm/s": 1e-3, "ft/day": _FOOT / 86_400},
    },
    "number per area": dict.fromkeys(("1/m2", "/m2", "perm2", "m-2"), 1),
    "density": {"kg/m3": 1, "t/m3": 1e3, "g/cm3": 1e3, "mg/m3": 1e3},
}
_UNITS = {unit: (kind, size) for kind, units in _KINDS.items() for unit, size in units.items()}

# What may follow a length, to say that it is a level or a depth; as `unit_name` spells it.
_DATUMS = {
    "level": re.compile(
        r"a?od[nm]?|[a-z]?[ht]d|a?m?sl|[rp]l|elev|el|[acp]d|acd|lat|nap|taw|ngf|ign69|navd(88)?|ngvd(29)?|slm|snm|aboveod"
        r"|(ü|ue|über)?(nh?n|m|a)|above(mean)?sealevel|abovedatum"
    ),
    "depth": re.compile(r"be?g[ls]?|below(ground|surface|gl)(level|surface)?|(u|unter)gok|/tn|(da|dal)pc"),
}
_LENGTH_FIRST = re.compile(r"\+?(metres|meters|feet|ft|m)[,+]?(.+)")
_METRIC_DATUMS = ("aod", "ngf", "nhn", "nap", "slm", "bgl")  # these are always in metres

_PASTED = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"),
        **dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f\u3000", " "),
        **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad"),
        **dict(zip("０１２３４５６７８９．", "0123456789.", strict=True)),
    }
)
_NUMBER = re.compile(r"([-+]?) ?([0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]{1,4})?\s*(.*)", re.DOTALL)
# A power of ten as a report prints it. With no sign or mark, 5x106 may have lost its superscript.
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_TIMES_TEN = re.compile(
    rf"(?:([-+]?[0-9.,]+) ?[x×*·⋅] ?10(?: ?(?:\^|\*\*) ?|(?=[-+⁻⁺{_RAISED}]))|10(?:\^|(?=[⁻⁺{_RAISED}])))"
    rf"\(?([-+⁻⁺]?[0-9{_RAISED}]{{1,3}})(?![0-9])\)?",
    re.IGNORECASE,
)
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


@lru_cache(maxsize=1024)
def unit_name(text: str) -> str:
    """A unit in the spelling of the table."""
    text = re.sub("Â?[°º˚⁰ᵒ∘◦]", "deg", text.translate(_PASTED).replace("Â", ""))
    text = re.sub(r"[\s^*·⋅.]", "", unicodedata.normalize("NFKC", text).lower()).replace("\u2212", "-")
    text = (
        re.sub(r"^\((.+)\)$", r"\1", text).replace("/mq", "/m2").replace("/cmq", "/cm2").replace("/mc", "/m3")
    )
    return re.sub(r"^([km]?n|kg|g|t)(c?m)-([23])$", r"\1/\2\3", text)


@lru_cache(maxsize=1024)
def _unit_and_datum(text: str) -> tuple[str, str]:
    name = unit_name(text)
    if name in _METRIC_DATUMS:
        name = f"m{name}"
    if name not in _UNITS and (parts := _LENGTH_FIRST.fullmatch(name)):
        for datum, pattern in _DATUMS.items():
            if pattern.fullmatch(parts[2]):
                return parts[1], datum
    return name, ""


def datum_of(text: str) -> str:
    """ "level" for a unit such as m AOD, "depth" for one such as m bgl, and otherwise nothing."""
    return _unit_and_datum(text)[1]


def is_chart_datum(text: str) -> bool:
    """Whether a unit such as m CD is from a sea chart's datum, which lies under the land's."""
    return bool(datum_of(text)) and unit_name(text).endswith(("cd", "lat"))


def kind_of(text: str) -> str | None:
    """What a unit measures; None for text that is no unit."""
    known = _UNITS.get(_unit_and_datum(text)[0])
    return known[0] if known else None


def is_unit(text: str) -> bool:
    return kind_of(text) is not None


def check_datum(written: str, datum: str) -> None:
    """Raises ValueError when the unit makes a level of a depth, or the reverse."""
    if datum_of(written) not in ("", datum):
        raise ValueError(f"is a {datum_of(written)}, by its unit, but this key takes a {datum or 'length'}.")


def weight_of_density(density: Decimal, written: str) -> Decimal:
    """The unit weight [kN/m3]."""
    return density * Decimal(repr(_UNITS[unit_name(written)][1])) * Decimal(repr(GRAVITY)) / 1000


def conversion(written: str, unit: str) -> tuple[float, float]:
    """Sizes of the written unit and of `unit`. Raises ValueError, with the fix, if they differ in kind."""
    name = _unit_and_datum(written)[0]
    if name == unit_name(unit):
        return 1.0, 1.0
    if unit_name(unit) not in _UNITS:
        raise ValueError(f"should be a plain number{f' of {unit}' if unit else ''}. Leave out '{written}'.")
    kind, size = _UNITS[unit_name(unit)]
    if name not in _UNITS:
        raise ValueError(f"has the unknown unit '{written}'. Write a number in {unit}.")
    written_kind, written_size = _UNITS[name]
    if (written_kind, kind) == ("density", "unit weight"):
        raise ValueError("is a density. Write the unit weight in kN/m3: 2000 kg/m3 weighs 19.6 kN/m3.")
    if written_kind != kind and (written_kind, kind) != ("unit weight", "stress per metre"):
        raise ValueError(f"has a unit of {written_kind}, not of {kind}. Write it in {unit}.")
    return written_size, size


def split_number(text: str, decimal_comma: bool = False) -> tuple[Decimal, str]:
    """The number, and what follows it. With `decimal_comma`, 1,500 is known to be 1.5."""
    text = text.translate(_PASTED).strip()
    if power := _TIMES_TEN.match(text):
        exponent = unicodedata.normalize("NFKC", power[2]).translate(_PASTED)
        text = f"{power[1] or 1}e{exponent}{text[power.end() :]}"
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError("is not a number. Write one such as 2.5.")
    sign, digits, exponent, rest = match.groups()
    if rest and rest[0] in "0123456789.,:_'/+-":
        raise ValueError(
            "is not one plain number. Write one such as 1500.5, with no separator for thousands."
        )
    if _AMBIGUOUS.fullmatch(digits) and not decimal_comma:
        small, large = digits.replace(",", ".").rstrip("0").rstrip("."), digits.replace(",", "")
        raise ValueError(f"could be {small} or {large}. Write the one that you mean.")
    return Decimal(sign + digits.replace(",", ".") + (exponent or "")), rest


def parse_number(text: str, unit: str, decimal_comma: bool = False) -> float:
    """The value in `unit`. Raises ValueError with the rest of a sentence that begins with the text."""
    number, written = split_number(text, decimal_comma)
    if written:
        # In decimal, so that 50 cm is the same float as 0.5.
        size, target = conversion(written, unit)
        number = number * Decimal(repr(size)) / Decimal(repr(target))
    if not math.isfinite(value := float(number)):
        raise ValueError("is too large. Check its exponent.")
    return value + 0.0
