"""The inputs that `design` chooses, each as whole steps from the lightest support to the safest."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.results.quantities import Flag, Q
from tunnelcalc.results.result import Value
from tunnelcalc.rounding import down, up
from tunnelcalc.studies.umbrellas import describe, in_layout, steel_mass

STEPS_PER_METRE, STEPS_PER_KPA = 20, 10
MAX_SPAN = 3  # heights; beyond that the heading is no longer one with an unsupported length
MOST_DENSITY = 4.0  # per m2: bolts half a metre apart, which is as close as holes can be drilled
WIDE_AREA = 100.0  # m2; with no width the search counts the bolts in this area, so to 0.01 per m2
MOST_DRAINS = 24  # more than a face is given in practice


@dataclass(frozen=True)
class Ladder:
    subject: str
    proven: Flag  # the result that says whether the choice is proven
    lightest: int
    safest: int
    own: int | None  # the case's own step, if it is one
    case_at: Callable[[Case, int], Case]
    results_at: Callable[[int | None], dict[str, Value]]  # None where no step is enough
    words: Callable[[int], str]

    def is_lighter(self, step: int, other: int) -> bool:
        return abs(step - self.safest) > abs(other - self.safest)


def narrowed(holds: Callable[[int], bool], good: int, bad: int, slack: float = 0.0) -> int:
    """The step nearest to `bad` that is found to hold. It may stop a share `slack` short of the last one."""
    while abs(good - bad) > max(1, slack * max(good, bad)):
        low, high = sorted((good, bad))
        # The answer is as a rule far nearer the low end, so a wide range is halved in its logarithm.
        middle = round(math.sqrt(max(low, high / 30, 1) * high)) if high > 3 * low else (low + high) // 2
        middle = min(max(middle, low + 1), high - 1)
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def pressure_step(pressure: float) -> int:
    return math.ceil(round(pressure * STEPS_PER_KPA, 6))


def _exact_step(value: float | None, steps_per_unit: float) -> int | None:
    step = round((value or 0.0) * steps_per_unit)
    return step if value is not None and math.isclose(step, value * steps_per_unit) else None


def pressure_ladder(low: float, high: float, applied: float | None) -> Ladder:
    """Between the least and the greatest total pressure [kPa] that pass the checks of water and blow-out."""

    def case_at(case: Case, step: int) -> Case:
        if step / STEPS_PER_KPA == applied:  # an open face may state no pressure
            return case
        return replace(
            case, support=replace(case.support, face_pressure=step / STEPS_PER_KPA, face_force=None)
        )

    return Ladder(
        "pressure",
        Q.required_pressure_proven,
        pressure_step(low),
        -pressure_step(-high) if high >= pressure_step(low) / STEPS_PER_KPA else pressure_step(low),
        _exact_step(applied if applied is not None and low <= applied <= high else None, STEPS_PER_KPA),
        case_at,
        lambda step: {"required_pressure": None if step is None else step / STEPS_PER_KPA},
        lambda step: f"{up(step / STEPS_PER_KPA)} kPa",
    )


def span_ladder(case: Case) -> Ladder:
    most = math.ceil(MAX_SPAN * case.section.height * STEPS_PER_METRE)

    def results_at(step: int | None) -> dict[str, Value]:
        notes = {
            None: "The support does not reach the target even with no unsupported length.",
            most: f"The search ends at {MAX_SPAN} heights. A longer round may stand.",
        }
        length = None if step is None else step / STEPS_PER_METRE
        return {"longest_span": length, "longest_span_note": notes.get(step)}

    return Ladder(
        "round",
        Q.longest_span_proven,
        most,
        0,
        _exact_step(min(case.free_span.length, most / STEPS_PER_METRE), STEPS_PER_METRE),
        lambda case, step: replace(case, free_span=replace(case.free_span, length=step / STEPS_PER_METRE)),
        results_at,
        lambda step: f"{down(step / STEPS_PER_METRE, 2)} m",
    )


def umbrella_ladder(case: Case, choices: list[Umbrella | None]) -> Ladder:
    """`choices` begin with no umbrella, and go from the least steel to the most."""

    def case_at(case: Case, step: int) -> Case:
        pipes = choices[step]
        return replace(case, umbrella=pipes and in_layout(pipes, case.umbrella))

    def results_at(step: int | None) -> dict[str, Value]:
        pipes = choices[step or 0]
        results: dict[str, Value] = {
            "lightest_umbrella": "none is enough"
            if step is None
            else words(step)
            if pipes
            else "none needed",
            "umbrella_note": None if pipes else "The support reaches the target with no umbrella.",
            "steel_mass": None if step is None else steel_mass(pipes) if pipes else 0.0,
            "required_lap": None,
        }
        if step is None:
            results["umbrella_note"] = (
                "No umbrella in the list is enough. Raise the support, or shorten the span."
            )
        sizes = ("diameter", "thickness", "spacing", "yield_strength")
        return results | {f"umbrella_{name}": getattr(pipes, name, None) for name in sizes}

    def words(step: int) -> str:
        return describe(pipes) if (pipes := choices[step]) else "no umbrella"

    own = next((step for step in range(len(choices)) if case_at(case, step) == case), None)
    return Ladder("umbrella", Q.umbrella_proven, 0, len(choices) - 1, own, case_at, results_at, words)


def _bolt_ladder(case: Case) -> Ladder:
    """With the length, the capacity and the bond that the case gives them."""
    bolts, area = case.face_bolts, case.section.area or WIDE_AREA
    assert bolts is not None

    def case_at(case: Case, step: int) -> Case:
        if bolts.number is None:
            return replace(case, face_bolts=replace(bolts, density=step / area))
        return replace(case, face_bolts=replace(bolts, number=float(step)))

    def results_at(step: int | None) -> dict[str, Value]:
        notes = {
            None: f"No number of these bolts is enough, up to {MOST_DENSITY:g} per m2.",
            0: "The support reaches the target with no bolts.",
        }
        return {
            "least_bolts": step if case.section.area else None,
            "least_bolt_density": None if step is None else step / area,
            "bolts_note": notes.get(step),
        }

    def words(step: int) -> str:
        return f"{step} bolts" if case.section.area else f"{up(step / area, 2)} bolts per m2"

    own = _exact_step(bolts.density, area) if bolts.number is None else round(bolts.number)
    return Ladder("bolts", Q.bolts_proven, 0, math.ceil(MOST_DENSITY * area), own, case_at, results_at, words)


def _drain_ladder(case: Case) -> Ladder:
    """Of the case's own length and diameter, spread evenly over the face."""
    drains = case.drains
    assert drains is not None

    def case_at(case: Case, step: int) -> Case:
        return replace(case, drains=replace(drains, number=float(step), positions=None) if step else None)

    def results_at(step: int | None) -> dict[str, Value]:
        notes = {
            None: f"No number of these drains is enough, up to {MOST_DRAINS}.",
            0: "The support reaches the target with no drains.",
        }
        spread = (
            "They are spread evenly over the face, not at the case's positions." if drains.positions else None
        )
        return {"least_drains": step, "drains_note": notes.get(step, spread)}

    own = _exact_step(drains.number, 1)
    return Ladder(
        "drains", Q.drains_proven, 0, MOST_DRAINS, own, case_at, results_at, lambda n: f"{n} drains"
    )


def count_ladders(case: Case) -> Iterator[Ladder]:
    """For the reinforcement that the case has, and that is chosen by its number."""
    if case.face_bolts:
        yield _bolt_ladder(case)
    if case.drains:
        yield _drain_ladder(case)
