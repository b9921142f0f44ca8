"""The safety factor by strength reduction: the least F at which c / F and tan(phi) / F fail."""

import math
from dataclasses import replace
from typing import TypeVar

from tunnelcalc.case.model import Case, Soil
from tunnelcalc.errors import SolverError
from tunnelcalc.solvers.method import Options
from tunnelcalc.solvers.profile import Profile, applied_pressure
from tunnelcalc.solvers.registry import get_method, run_method
from tunnelcalc.solvers.result import Notice, Result, Value
from tunnelcalc.studies.crossing import Crossing, find_crossing

LIMITS = (0.1, 10.0)
BRACKET_TOLERANCE = 0.01
NOTES = {
    "above_10": "The safety factor is above 10.",
    "below_0.1": "The safety factor is below 0.1: the heading fails under this support.",
    "below_pore_pressure": (
        "The support is less than the pore pressure, so water flows in and there is no safety factor."
    ),
    "interrupted": "The search for the safety factor was interrupted.",
    "blow_out": "The support at the crown exceeds the vertical stress there, so the ground can blow out.",
}

AnySoil = TypeVar("AnySoil", bound=Soil)


def _weakened(soil: AnySoil, factor: float) -> AnySoil:
    if soil.cohesion is None or soil.friction_angle is None:
        return soil
    friction = math.degrees(math.atan(math.tan(math.radians(soil.friction_angle)) / factor))
    return replace(soil, cohesion=soil.cohesion / factor, friction_angle=friction)


def reduced(case: Case, factor: float) -> Case:
    """The case with the ground's strengths divided by `factor`. The steel keeps its own."""
    if factor == 1:
        return case
    layers = tuple(_weakened(layer, factor) for layer in case.ground.layers)
    return replace(case, ground=replace(_weakened(case.ground, factor), layers=layers))


def excess(result: Result, support: float, name: str = "signed_pressure") -> float:
    """How much more than the working `support` [kPa] a result needs; infinite when nothing holds it."""
    value = result.results.get(name)
    if isinstance(value, float):
        return value - support
    # With no kinematic value, nothing proves that the heading fails.
    return -math.inf if name == "kinematic_pressure" and result.status != "unstable" else math.inf


def support_note(profile: Profile, applied: float) -> str | None:
    """Why a total pressure can have no safety factor."""
    if applied < profile.pore_pressure * (1 - 1e-12):
        return "below_pore_pressure"
    return "blow_out" if profile.crown_pressure(applied) > profile.total_stress().stress(0.0) else None


class _Search:
    def __init__(self, method: str, case: Case, options: Options, first: Result, support: float) -> None:
        self.method, self.case, self.support = method, case, support
        self.options = replace(options, probing=True, target=support)
        self.results = {1.0: first}

    def probe(self, factor: float) -> Result:
        if factor not in self.results:
            if any(
                notice.code == "interrupted" for found in self.results.values() for notice in found.warnings
            ):
                raise KeyboardInterrupt
            self.results[factor] = run_method(self.method, reduced(self.case, factor), self.options)
        return self.results[factor]

    def _edge(self) -> float:
        """The factor at which the heading turns unstable, where a method can tell that without a search."""
        cannot_stand, (low, high) = get_method(self.method).cannot_stand, LIMITS
        if cannot_stand is None or not cannot_stand(reduced(self.case, high)):
            return high
        while high / low > 1 + 1e-7:
            middle = math.sqrt(low * high)
            low, high = (low, middle) if cannot_stand(reduced(self.case, middle)) else (middle, high)
        return low

    def crossing(self, name: str, tolerance: float, side: int = 0) -> Crossing:
        def function(factor: float) -> float:
            return excess(self.probe(factor), self.support, name)

        edge = self._edge()
        if edge == LIMITS[0]:
            return Crossing(None, edge, None)
        values = {factor: function(factor) for factor in {*self.results, min(edge, 1.0)} if factor <= edge}
        found = find_crossing(function, values, (LIMITS[0], edge), tolerance, side)
        if found.holds == edge < LIMITS[1] and found.root is None:
            self.probe(beyond := edge * (1 + 1e-6))
            return Crossing(edge, beyond, None)
        return found

    def jump(self, holds: float, fails: float) -> list[Notice]:
        """Why the pressure jumps past the support between two factors."""
        before, after = self.results[holds], self.results[fails]
        if after.status == "unstable":
            return [
                Notice("safety-factor-jump", f"At the safety factor, with reduced strengths: {after.message}")
            ]
        if after.status == "not_applicable":
            message = (
                f"The safety factor is where the method stops applying; it may be higher. {after.message}"
            )
            return [Notice("safety-factor-jump", message)]
        lost = [any(n.code == "umbrella-no-credit" for n in r.warnings) for r in (before, after)]
        if lost == [False, True]:
            message = (
                "The safety factor is where the pipes become too short for their lap; longer ones raise it."
            )
            return [Notice("lap-lost", message)]
        profile = Profile(self.case)
        scale = profile.total_stress().stress(-profile.height)
        if excess(after, 0.0) - excess(before, 0.0) > 0.005 * (scale + self.support):
            raise SolverError(
                f"the pressure jumps at a safety factor of {holds:.3f}, so the search has no answer"
            )
        return []


def _note(found: Crossing) -> str | None:
    if found.root is not None or (found.holds and found.fails):
        return None
    return "above_10" if found.holds else "below_0.1"


def _bracket(search: _Search) -> tuple[dict[str, Value], list[Notice]]:
    """Each end is a factor that was solved for, never one interpolated, so each is proven."""
    notices = []
    try:
        search.crossing("signed_pressure", BRACKET_TOLERANCE, -1)
        search.crossing("kinematic_pressure", BRACKET_TOLERANCE, 1)
    except KeyboardInterrupt:
        if search.options.watch is None:
            raise
        notices.append(
            Notice("interrupted", "The search was interrupted: the safety factor is true, but too low.")
        )
    solved, support = search.results.items(), search.support
    holds = max((factor for factor, result in solved if excess(result, support) <= 0), default=None)
    refuted = (
        f for f, r in solved if r.status != "not_applicable" and excess(r, support, "kinematic_pressure") > 0
    )
    note = "above_10" if holds == LIMITS[1] else None if holds else "interrupted" if notices else "below_0.1"
    factors = {
        "safety_factor": None if note else holds,
        "kinematic_safety_factor": min(refuted, default=None),
    }
    return {**factors, "safety_factor_note": note}, notices


def _factor(search: _Search) -> tuple[dict[str, Value], list[Notice]]:
    if get_method(search.method).side == "both":
        return _bracket(search)
    found = search.crossing("signed_pressure", 2e-4 if search.method == "citygate" else 2e-5)
    if note := _note(found):
        return {"safety_factor": None, "safety_factor_note": note}, []
    notices = []
    if found.holds and found.fails and (found.root is None or found.fails / found.holds < 1.0005):
        notices = search.jump(found.holds, found.fails)
    factor = found.holds if notices else found.root or found.holds
    if get_method(search.method).side == "unsafe":
        message = "A mechanism's safety factor is too high, as its pressure is too low. `bounds` brackets it."
        notices.append(Notice("safety-factor-high", message))
    return {"safety_factor": factor, "safety_factor_note": None}, notices


def with_safety_factor(method: str, case: Case, options: Options, result: Result) -> Result:
    """The result of a pressure method, completed for the support that the case applies."""
    applied, profile = applied_pressure(case), Profile(case)
    if applied is None:
        return result
    values: dict[str, Value]
    if note := support_note(profile, applied):
        values, notices = {"safety_factor": None, "safety_factor_note": note}, list[Notice]()
    elif applied <= profile.pore_pressure and any(
        not bed.cohesion for bed in profile.between(-profile.height, 0.0)
    ):
        # With no cohesion and no effective support, a vertical face falls at any friction angle.
        values, notices = {"safety_factor": None, "safety_factor_note": "below_0.1"}, []
    else:
        values, notices = _factor(_Search(method, case, options, result, applied - profile.pore_pressure))
    factor, why = values["safety_factor"], values["safety_factor_note"]
    if why == "blow_out" or why == "below_pore_pressure":
        notices.insert(0, Notice(str(why).replace("_", "-"), NOTES[str(why)]))
    elif why == "below_0.1" or (isinstance(factor, float) and factor < 0.9995):
        verdict = "is not proven to hold" if get_method(method).side == "both" else "does not hold"
        notices.insert(
            0, Notice("support-too-low", f"The support of {applied:.1f} kPa {verdict} this heading.")
        )
    merged = {**result.results, **values}
    results = {name: merged[name] for name in get_method(method).results if name in merged}
    return replace(result, results=results, warnings=(*notices, *result.warnings))
