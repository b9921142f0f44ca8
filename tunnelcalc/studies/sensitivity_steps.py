"""Which inputs `sensitivity` moves, and how far."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case
from tunnelcalc.case.units import parse_number
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.reading.draft import Draft, Entry, convert_text
from tunnelcalc.reading.key_names import resolve
from tunnelcalc.reading.reader import proper_key

Changes = tuple[tuple[str, Entry], ...]

# Our own rule: about how well each is known on a usual job. A step with no % is in the input's own unit.
_USUAL = {
    "ground": {
        "friction_angle": "2",
        "cohesion undrained_strength strength_gradient tensile_strength ucs mi surcharge": "20%",
        "gsi": "5",
        "disturbance": "0.2",
        "unit_weight": "1",
        "water_table water_level low_water_table low_water_level piezometric_depth piezometric_level": "1",
    },
    keys.LOADS: {"pressure": "20%"},
    "support": {
        "face_pressure face_force": "10%",
        "medium_unit_weight": "0.5",
        "air_fraction": "0.1",
        "slurry_yield_point": "20%",
    },
    "free_span": {"length": "20%", "pressure": "10%"},
    "umbrella": {
        "diameter thickness yield_strength": "10%",
        "spacing length overlap axial_capacity shear_capacity moment_capacity": "20%",
    },
    "face_bolts": {"number density length capacity bond_strength plate_capacity": "20%"},
    "drains": {"number length": "20%"},
}
STEPS = {
    f"{section}.{name}": step
    for section, steps in _USUAL.items()
    for names, step in steps.items()
    for name in names.split()
}
# A heavier soil is heavier over and under the water, so its weights move together.
WEIGHTS = (
    *("unit_weight", "saturated_unit_weight", "buoyant_unit_weight"),
    *("min_unit_weight", "min_saturated_unit_weight"),
)
EVERY = "all"  # in place of a key


class Step(NamedTuple):
    size: float
    is_share: bool  # in percent of the value

    def text(self, unit: str) -> str:
        return f"{self.size:g}%" if self.is_share else f"{self.size:g} {unit}".strip()


class Move(NamedTuple):
    """One input, with the changes to the case that take it down and up."""

    key: str
    label: str
    step: str
    values: tuple[float, float, float]  # down, as given, and up
    down: Changes
    up: Changes


def _step(text: str, unit: str) -> Step:
    """Raises ValueError."""
    text = text.strip().removeprefix("±")
    is_share = text.endswith("%") and unit != "%"
    try:
        size = parse_number(text[:-1], "") if is_share else parse_number(text, unit)
    except ValueError as error:
        raise ValueError(f"'{text[:40]}' {error}") from None
    if size < 0 or (is_share and size > 100):
        raise ValueError(f"'{text[:40]}' is no step. Write a size such as 2, or a share such as 10%.")
    return Step(size, is_share)


def _family(key: str) -> str:
    """The key without its layer, its load or its class: one step serves all of them."""
    section, name = keys.split(key)
    return f"{'ground' if section == keys.LAYERS else section}.{name}"


def _numbers(draft: Draft, case: Case) -> dict[str, float]:
    """The numbers that the case writes, by their keys in the draft. Only the class in force counts."""
    found, held = {}, case.replaced.held if case.replaced else ()
    for key, entry in draft.entries.items():
        of_class, own = keys.split_class(key)
        is_replaced = not of_class and keys.split(own)[0] in held
        is_read = of_class in ("", case.support_class) and not is_replaced
        if is_read and keys.spec_of(key).kind == "number" and isinstance(entry.value, str):
            value = convert_text(key, entry.value)
            if not isinstance(value, str):
                found[key] = float(value)
    return found


def _usual_steps(numbers: Mapping[str, float]) -> Iterator[tuple[str, Step]]:
    for key, value in numbers.items():
        prefix, _, name = key.rpartition(".")
        is_first_weight = name == next((w for w in WEIGHTS if f"{prefix}.{w}" in numbers), None)
        text = STEPS["ground.unit_weight"] if is_first_weight else STEPS.get(_family(key))
        # A value of 0 states a kind of case, such as undrained ground or an open face.
        if text and (value or keys.spec_of(key).datum):
            yield key, _step(text, keys.spec_of(key).unit)


def _steps(draft: Draft, numbers: dict[str, float], asked: Mapping[str, str]) -> dict[str, Step]:
    """A step that is asked for one layer overrides that for all layers, and that overrides `all`."""
    steps = dict(_usual_steps(numbers))
    for name, text in sorted(asked.items(), key=lambda item: (item[0] != EVERY, item[0].count("."))):
        try:
            if name == EVERY:
                if not (step := _step(text, "")).is_share:
                    raise ValueError("a step for all inputs is a share. Write 10%, or name a key: phi=3.")
                # A share of a level depends on its datum.
                steps |= {key: step for key in steps if not keys.spec_of(key).datum}
                continue
            wanted = proper_key(draft, resolve(name))
            found = [key for key in numbers if wanted in (key, _family(key))]
            if not found:
                raise ValueError("the case gives no number for this input. Give one with --set.")
            steps |= dict.fromkeys(found, _step(text, keys.spec_of(wanted).unit))
        except ValueError as error:
            raise CaseError([Fault(str(error), name[:80], "--step")]) from None
    return steps


def _label(key: str, case: Case) -> str:
    section, name = keys.split(key)
    words = name.replace("_", " ") + (" depth" if name.endswith("water_table") else "")
    if section not in keys.LISTS:
        return words if section in ("ground", "support") else f"{section.replace('_', ' ')}: {words}"
    number = int(key.split(".")[2])
    item = (case.ground.layers if section == keys.LAYERS else case.ground.loads)[number - 1]
    return f"{item.name or f'{keys.LISTS[section]} {number}'}: {words}"


def _changes(key: str, value: float, numbers: Mapping[str, float]) -> Changes:
    prefix, _, name = key.rpartition(".")
    others = WEIGHTS[WEIGHTS.index(name) :] if name in WEIGHTS else (name,)
    moved = (own for other in others if (own := f"{prefix}.{other}") in numbers)
    return tuple((own, Entry(f"{numbers[own] - numbers[key] + value:.12g}", "--step")) for own in moved)


def moves_of(draft: Draft, case: Case, asked: Mapping[str, str]) -> list[Move]:
    """`asked` holds steps by key, in place of the usual ones. A step of 0 leaves its input out."""
    numbers, moves = _numbers(draft, case), []
    for key, step in _steps(draft, numbers, asked).items():
        spec, value = keys.spec_of(key), numbers[key]
        size = abs(value) * step.size / 100 if step.is_share else step.size
        if size and key.endswith(".number"):
            size = max(round(size), 1)
        if size:
            low, high = max(round(value - size, 10), spec.low), min(round(value + size, 10), spec.high)
            down, up = (_changes(key, each, numbers) for each in (low, high))
            moves.append(Move(key, _label(key, case), step.text(spec.unit), (low, value, high), down, up))
    return moves
