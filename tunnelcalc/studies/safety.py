"""The safety factor by strength reduction: the least F at which c / F and tan(phi) / F fail."""

import math
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError, SolverError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Bed, Profile
from tunnelcalc.ground.strength import reduced, required_factor
from tunnelcalc.notices import Notice
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import BLOCK, get_method, plane_mechanism, run_method
from tunnelcalc.studies.crossing import Crossing, find_crossing

LIMITS = (0.1, 10.0)
BRACKET_TOLERANCE = 0.01  # relative, on the block's end of a bracket on the factor
BLOCK_AHEAD = 1.1  # the block's factor is usually about so many times the proven one
ROUNDING_ERROR = 1e-9  # kPa; a support set exactly at a result meets it
EDGE_TOLERANCE = 1e-7  # relative, on the factor at which a heading turns unstable; closed forms are cheap
BEYOND_EDGE = 10 * EDGE_TOLERANCE  # a factor this much higher is unstable for certain
JUMP_WIDTH = 5e-4  # relative; two factors this close print as one, so the pressure may jump between them
SMALL_JUMP = 0.5  # kPa; under this, a step is the noise of the block's integration
FACTORS = ("safety_factor", "kinematic_safety_factor", "safety_factor_note")


def excess(result: Result, support: float) -> float:
    """How much more than the limit pressure `support` [kPa] a result needs; infinite if none holds it."""
    needed = result.get(Q.signed_pressure)
    return math.inf if needed is None else needed - support - ROUNDING_ERROR


def has_running_ground(load: FaceLoad, applied: float) -> Bed | None:
    """A bed in the face with no cohesion and no effective support. It falls at any friction angle."""
    profile = load.profile
    for bed in profile.face:
        ends = (min(bed.top, 0.0), max(bed.base, -profile.height))
        is_bare = all(load.at(y, applied) <= load.water_at(y) + ROUNDING_ERROR for y in ends)
        if is_bare and not (bed.cohesion or bed.gradient):
            return bed
    return None


def _edge(method: str, case: Case) -> float:
    """The factor at which the heading turns unstable, where a method can tell that without a search."""
    cannot_stand, (low, high) = get_method(method).cannot_stand, LIMITS
    if cannot_stand is None or not cannot_stand(reduced(case, high)):
        return high
    while high / low > 1 + EDGE_TOLERANCE:
        middle = math.sqrt(low * high)
        low, high = (low, middle) if cannot_stand(reduced(case, middle)) else (middle, high)
    return low


class _FactorSearch:
    def __init__(self, method: str, case: Case, options: Options, first: Result, support: float) -> None:
        self.method, self.case, self.support = method, case, support
        self.options, self.results = replace(options, probing=True, target=support), {1.0: first}

    def probe(self, factor: float) -> Result:
        if factor not in self.results:
            self.results[factor] = run_method(self.method, reduced(self.case, factor), self.options)
        return self.results[factor]

    def crossing(self, tolerance: float) -> Crossing:
        def function(factor: float) -> float:
            return excess(self.probe(factor), self.support)

        edge = _edge(self.method, self.case)
        if edge == LIMITS[0]:
            return Crossing(None, edge, None)
        # The required factor is solved for, so that the check of it rests on no interpolation.
        known = sorted({*self.results, min(edge, 1.0), required_factor(self.case)})
        values = {factor: function(factor) for factor in known if factor <= edge}
        found = find_crossing(function, values, (LIMITS[0], edge), tolerance)
        if found.holds == edge < LIMITS[1] and found.root is None:
            self.probe(beyond := edge * (1 + BEYOND_EDGE))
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
                "The safety factor is where the method stops applying, so it may be higher. "
                "Check with `bounds`."
            )
            return [Notice("safety-factor-jump", message)]
        if after.lacks_overlap and not before.lacks_overlap:
            message = (
                "The safety factor is where the pipes become too short for their overlap; longer ones "
                "raise it."
            )
            return [Notice("lap-lost", message)]
        step = excess(after, 0.0) - excess(before, 0.0)
        if step > SMALL_JUMP:
            message = (
                f"At the safety factor another failure takes over, and the pressure jumps by {up(step)} kPa. "
                "That failure may start at a lower factor. Check with `bounds`."
            )
            return [Notice("safety-factor-jump", message)]
        return []


def _note(found: Crossing) -> str | None:
    if found.root is not None or (found.holds and found.fails):
        return None
    return "above_10" if found.holds else "below_0.1"


def _factor(search: _FactorSearch) -> tuple[dict[str, Value], list[Notice]]:
    found = search.crossing(get_method(search.method).factor_tolerance)
    if note := _note(found):
        return {"safety_factor": None, "safety_factor_note": note}, []
    notices = []
    if found.holds and found.fails and (found.root is None or found.fails / found.holds < 1 + JUMP_WIDTH):
        notices = search.jump(found.holds, found.fails)
    factor = found.holds if notices else found.root or found.holds
    if search.method in (BLOCK, plane_mechanism(True), plane_mechanism(False)):
        message = (
            "A mechanism's safety factor is usually too high, as its pressure is too low. `bounds` "
            "brackets it."
        )
        notices.append(Notice("safety-factor-high", message))
    if found.fails and (at_failure := search.results.get(found.fails)) and at_failure.leaves_its_soil:
        message = (
            "At the safety factor: The mechanism reaches another soil. The soil of the face is taken "
            "throughout; `bounds` uses the layers."
        )
        notices.append(Notice("layers-above", message))
    return {"safety_factor": factor, "safety_factor_note": None}, notices


def safety_factor(
    method: str, load: FaceLoad, options: Options, result: Result, applied: float
) -> tuple[dict[str, Value], list[Notice]]:
    """The factor of a pressure method, or the note in its place. `result` is that for the case itself."""
    if Q.safety_factor_note.name in result.results:
        return {name: result.results[name] for name in FACTORS if name in result.results}, []
    if has_running_ground(load, applied):
        return {"safety_factor": None, "safety_factor_note": "below_0.1"}, []
    if get_method(method).is_bracket:
        found = _with_factors(method, load.profile.case, options, applied - load.pore_pressure, None)
        return {name: found.results.get(name) for name in FACTORS}, []
    search = _FactorSearch(method, load.profile.case, options, result, applied - load.pore_pressure)
    return _factor(search)


def at_required_factor(method: str, case: Case, options: Options) -> Result:
    """A bracket at the required safety factor, only as far as a first proof or refutation takes.

    It has no pressures, since they would not be those of the case's own strengths.
    """
    found = run_method(method, case, replace(options, verdict_only=True))
    return replace(found, is_proof=bool(found.get(Q.safety_factor)) and get_method(method).proves(case))


def _with(method: str, result: Result, *factors: Value) -> Result:
    merged = {**result.results, **dict(zip(FACTORS, factors, strict=True))}
    return replace(
        result, results={name: merged[name] for name in get_method(method).results if name in merged}
    )


def _refuted_by_block(case: Case, support: float, start: float) -> float | None:
    """The least factor at which the rotating block was found to fail, searching from `start`."""

    def function(factor: float) -> float:
        found = run_method(BLOCK, reduced(case, factor), Options(probing=True))
        if found.status == "not_applicable":
            raise NotApplicableError(str(found.message))
        return excess(found, support)

    try:
        return find_crossing(function, {start: function(start)}, LIMITS, BRACKET_TOLERANCE, 1).fails
    except (NotApplicableError, SolverError):
        return None


def _with_factors(method: str, case: Case, options: Options, support: float, first: Result | None) -> Result:
    """The finite elements find their factors themselves. The closed forms may refute a lower one."""
    edge, like = _edge(method, case), first._drawing if first else None
    options = replace(options, factor_limits=(LIMITS[0], edge), target=support, like=like, verdict_only=False)
    result = run_method(method, case, options)
    if result.status == "not_applicable":
        return result
    proven, note = result.get(Q.safety_factor), result.get(Q.safety_factor_note)
    refuted = [result.get(Q.kinematic_safety_factor), edge * (1 + BEYOND_EDGE) if edge < LIMITS[1] else None]
    has_block = get_method(method).proves_real_section and get_method(BLOCK).is_upper_bound(case)
    if proven and proven < edge and has_block and not result.is_interrupted:
        refuted.append(_refuted_by_block(case, support, min(proven * BLOCK_AHEAD, LIMITS[1])))
    if proven and result.is_interrupted:  # it may have no pressure yet, and its factor is proven all the same
        result = replace(result, is_proof=get_method(method).proves(case))
    least = min((factor for factor in refuted if factor and factor > (proven or 0.0)), default=None)
    if proven == LIMITS[1] or (least and least < LIMITS[0] * (1 + BRACKET_TOLERANCE)):
        proven, note = None, "above_10" if proven else "below_0.1"
    return _with(method, result, proven, least, note)


def with_safety_factor(method: str, case: Case, options: Options, first: Result | None = None) -> Result:
    """A bracket's pressures and safety factors. It goes on from `first`, that of `at_required_factor`."""
    if options.verdict_only:
        return first or at_required_factor(method, case, options)
    load, applied = FaceLoad(Profile(case)), applied_pressure(case) or 0.0
    if not has_running_ground(load, applied):
        return _with_factors(method, case, options, applied - load.pore_pressure, first)
    result = run_method(method, case, options)
    return (
        result if result.status == "not_applicable" else _with(method, result, None, LIMITS[0], "below_0.1")
    )
