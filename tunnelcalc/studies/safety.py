"""The safety factor by strength reduction: the least F at which c / F and tan(phi) / F fail."""

import math
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.case.suspicions import input_notices
from tunnelcalc.errors import NotApplicableError, SolverError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Bed, Profile
from tunnelcalc.ground.strength import reduced, reduction_prefix, required_factor
from tunnelcalc.notices import Notice, by_severity
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.rounding import up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Side
from tunnelcalc.solvers.registry import BLOCK, get_method, run_method
from tunnelcalc.studies.crossing import Crossing, find_crossing

LIMITS = (0.1, 10.0)
BRACKET_TOLERANCE = 0.01  # relative, on each end of a bracket on the factor
BRACKET_GAP = 0.02  # relative; the two ends need lie no closer
BLOCK_AHEAD = 1.1  # the block's factor is usually about so many times the proven one
ROUNDING_ERROR = 1e-9  # kPa; a support set exactly at a result meets it
EDGE_TOLERANCE = 1e-7  # relative, on the factor at which a heading turns unstable; closed forms are cheap
BEYOND_EDGE = 10 * EDGE_TOLERANCE  # a factor this much higher is unstable for certain
JUMP_WIDTH = 5e-4  # relative; two factors this close print as one, so the pressure may jump between them
SMALL_JUMP = 0.5  # kPa; under this, a step is the noise of the block's integration
FACTORS = ("safety_factor", "kinematic_safety_factor", "safety_factor_note")
AT_FULL_STRENGTH = (
    *("collapse_pressure", "signed_pressure", "total_pressure", "static_pressure", "kinematic_pressure"),
    *("gap", "mechanism_pressure", "static_span_pressure", "kinematic_span_pressure"),
)


def excess(result: Result, support: float, name: str = "signed_pressure") -> float:
    """How much more than the limit pressure `support` [kPa] a result needs; infinite if none holds it."""
    value = result.results.get(name)
    if isinstance(value, float):
        return value - support - ROUNDING_ERROR
    # With no upper-bound solution, nothing proves that the heading fails.
    return -math.inf if name == "kinematic_pressure" and result.status != "unstable" else math.inf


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
        self.options = replace(options, probing=True, target=support, verdict_only=False)
        self.results = {1.0: first}

    def probe(self, factor: float) -> Result:
        if factor not in self.results:
            if any(found.is_interrupted for found in self.results.values()):
                raise KeyboardInterrupt
            options = replace(self._options(factor), like=self._nearest_drawing(factor))
            self.results[factor] = run_method(self.method, reduced(self.case, factor), options)
        return self.results[factor]

    def _nearest_drawing(self, factor: float) -> object:
        """What the nearest factor with a pressure has solved, which may give the next solve its mesh."""
        solved = (f for f, result in self.results.items() if result.get(Q.signed_pressure) is not None)
        nearest = min(solved, key=lambda f: abs(math.log(f / factor)), default=None)
        return None if nearest is None else self.results[nearest]._drawing

    def _options(self, factor: float) -> Options:
        """A bracket need be no narrower than what the search's own tolerance changes the pressure by.

        The one at the required factor decides the check, so it keeps the gap that was asked for.
        """
        solved = sorted(
            (abs(e), f, e) for f, r in self.results.items() if math.isfinite(e := excess(r, self.support))
        )
        if len(solved) < 2 or factor == required_factor(self.case):
            return self.options
        (_, first, at_first), (_, second, at_second) = (
            solved[0],
            max(solved, key=lambda s: abs(s[1] - solved[0][1])),
        )
        slope = abs((at_second - at_first) / math.log(second / first))
        return replace(self.options, least_gap=BRACKET_GAP * slope)

    def crossing(self, name: str, tolerance: float, side: int = 0) -> Crossing:
        def function(factor: float) -> float:
            return excess(self.probe(factor), self.support, name)

        edge = _edge(self.method, self.case)
        if edge == LIMITS[0]:
            return Crossing(None, edge, None)
        # The required factor is solved for, so that the check of it rests on no interpolation.
        known = sorted({*self.results, min(edge, 1.0), required_factor(self.case)})
        values = {factor: function(factor) for factor in known if factor <= edge}
        found = find_crossing(function, values, (LIMITS[0], edge), tolerance, side)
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


def _bracket(search: _FactorSearch) -> tuple[dict[str, Value], list[Notice]]:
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


def _factor(search: _FactorSearch) -> tuple[dict[str, Value], list[Notice]]:
    found = search.crossing("signed_pressure", get_method(search.method).factor_tolerance)
    if note := _note(found):
        return {"safety_factor": None, "safety_factor_note": note}, []
    notices = []
    if found.holds and found.fails and (found.root is None or found.fails / found.holds < 1 + JUMP_WIDTH):
        notices = search.jump(found.holds, found.fails)
    factor = found.holds if notices else found.root or found.holds
    if get_method(search.method).side is Side.UNSAFE:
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
    if get_method(method).has_separate_sides:
        found = _with_factors(method, load.profile.case, options, applied - load.pore_pressure, None)
        return {name: found.results.get(name) for name in FACTORS}, []
    search = _FactorSearch(method, load.profile.case, options, result, applied - load.pore_pressure)
    return _bracket(search) if get_method(method).is_bracket else _factor(search)


def _support(case: Case) -> float:
    """The limit pressure [kPa] that the case applies."""
    return (applied_pressure(case) or 0.0) - FaceLoad(Profile(case)).pore_pressure


def at_required_factor(method: str, case: Case, options: Options) -> Result:
    """A bracket at the required safety factor, only as narrow as a first proof or refutation takes.

    Where the strengths are reduced it has no pressures, since they would not be those of the case.
    """
    required, support = required_factor(case), _support(case)
    if get_method(method).has_separate_sides:
        found = run_method(method, case, replace(options, verdict_only=True))
        return replace(found, is_proof=bool(found.get(Q.safety_factor)) and get_method(method).proves(case))
    weak, prefix = reduced(case, required), reduction_prefix(required)
    found = run_method(method, weak, replace(options, target=support, side_only=True, verdict_only=True))
    if found.status == "not_applicable":
        return found
    holds, fails = excess(found, support) <= 0, excess(found, support, "kinematic_pressure") > 0
    unknown = ["gap_met", *(("fails_at", "bolt_governs") if holds else ())]
    if required != 1:
        unknown += AT_FULL_STRENGTH
        has_no_pressure, slips = found.status in ("unstable", "undecided"), input_notices(weak)
        found = replace(
            found,
            status="undecided" if has_no_pressure and not fails else "ok",
            message=f"{prefix}{found.message}" if has_no_pressure else None,
            warnings=by_severity([*input_notices(case), *(n for n in found.warnings if n not in slips)]),
            _balance=None,
        )
    factors = required if holds else None, required if fails else None
    note = "at_least" if holds else "below_required" if fails else "not_proven"
    values = {name: None if name in unknown else value for name, value in found.results.items()}
    return _with(method, found, values | dict(zip(FACTORS, (*factors, note), strict=True)), [])


def _with(method: str, result: Result, values: dict[str, Value], notices: list[Notice]) -> Result:
    merged = {**result.results, **values}
    return replace(
        result,
        results={name: merged[name] for name in get_method(method).results if name in merged},
        warnings=by_severity([*notices, *result.warnings]),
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
    if proven and proven < edge and not result.is_interrupted and get_method(BLOCK).is_upper_bound(case):
        refuted.append(_refuted_by_block(case, support, min(proven * BLOCK_AHEAD, LIMITS[1])))
    least = min((factor for factor in refuted if factor and factor > (proven or 0.0)), default=None)
    if proven == LIMITS[1] or (least and least < LIMITS[0] * (1 + BRACKET_TOLERANCE)):
        proven, note = None, "above_10" if proven else "below_0.1"
    return _with(method, result, dict(zip(FACTORS, (proven, least, note), strict=True)), [])


def with_safety_factor(method: str, case: Case, options: Options, first: Result | None = None) -> Result:
    """A bracket's pressures and safety factors. It goes on from `first`, that of `at_required_factor`."""
    if options.verdict_only:
        return first or at_required_factor(method, case, options)
    load, applied = FaceLoad(Profile(case)), applied_pressure(case) or 0.0
    if get_method(method).has_separate_sides and not has_running_ground(load, applied):
        return _with_factors(method, case, options, _support(case), first)
    result = run_method(method, case, options)
    if result.status == "not_applicable":
        return result
    values, notices = safety_factor(method, load, options, result, applied)
    proven, own = first and first.get(Q.safety_factor), values["safety_factor"]
    if proven and values["safety_factor_note"] != "above_10" and proven > float(own or 0):
        values |= {"safety_factor": proven, "safety_factor_note": None}
    if refuted := first and first.get(Q.kinematic_safety_factor):
        values["kinematic_safety_factor"] = min(refuted, float(values.get(FACTORS[1]) or refuted))
    return _with(method, result, values, notices)
