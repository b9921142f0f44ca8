"""A method for soil, run on rock: by the tangent to the envelope that needs the most pressure."""

import math
from contextlib import suppress
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.errors import NotApplicableError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.rock import touching_at, worst_tangents
from tunnelcalc.notices import Notice
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Method

LONGEST_SPANS = (Q.max_span, Q.max_span_silo)  # the roof's own tangent gives the least of these


def _pressure(method: Method, case: Case, options: Options) -> float:
    if method.estimate:
        return method.estimate(case)
    try:
        result = method.solve(case, replace(options, probing=True, algorithm="exact"))
    except NotApplicableError:
        if len(set(case.tangents)) == 1:
            raise
        return -math.inf  # a method for one soil may take several rocks only at one angle
    signed = result.get(Q.signed_pressure)
    return math.inf if signed is None else signed


def _roof_case(profile: Profile) -> Case:
    """A roof falls most easily in the tangent at the effective pressure that holds it."""
    load = FaceLoad(profile)
    return touching_at(profile.case, max((load.span_pressure or 0.0) - load.water_at(0.0), 0.0))


def _with_worst_roof(result: Result, roof: Result) -> Result:
    """The results that are about the roof, from its own tangent where they are worse there."""
    results, warnings = dict(result.results), result.warnings
    for longest in LONGEST_SPANS:
        spans = [span for own in (result, roof) if (span := own.get(longest)) is not None]
        if spans:
            results[longest.name] = min(spans)
    usual, other = (own.get(Q.unsupported_pressure) for own in (result, roof))
    if usual is not None and (other is None or other > usual):
        results[Q.unsupported_pressure.name], code = other, "span-pressure-assumed"
        warnings = (*(n for n in warnings if n.code != code), *(n for n in roof.warnings if n.code == code))
    return replace(result, results=results, warnings=warnings)


def _with_tangents_named(result: Result, profile: Profile) -> Result:
    """The results are those of the highest rock in the face, or else of the nearest one over it."""
    beds = [bed for bed in profile.between(-profile.height, math.inf) if bed.rock]
    named = next((bed for bed in beds if bed.base < 0), beds[-1])
    soils = (f"c {b.cohesion:.3g} kPa and phi {math.degrees(b.friction):.1f} deg for {b.name}" for b in beds)
    message = (
        f"The rock is taken as the tangent to its envelope that needs the most pressure: {'; '.join(soils)}. "
        "One tangent overrates rock at every other stress. `bounds` uses the whole envelope."
    )
    values: dict[str, Value] = {
        "tangent_cohesion": named.cohesion,
        "tangent_friction_angle": math.degrees(named.friction),
    }
    warnings = (*result.warnings, Notice("rock-tangent", message))
    return replace(result, results={**result.results, **values}, warnings=warnings)


def solve_by_tangents(method: Method, case: Case, options: Options) -> Result:
    profile = Profile(case)
    if not any(bed.rock for bed in profile.between(-profile.height, math.inf)):
        return method.solve(case, options)
    worst, roof = worst_tangents(profile, lambda own: _pressure(method, own, options)), _roof_case(profile)
    has_roof = method.inputs.free_span.is_counted
    if has_roof and profile.span and _pressure(method, roof, options) > _pressure(method, worst, options):
        worst = roof
    result = method.solve(worst, options)
    if options.probing:
        return result
    if has_roof and worst is not roof:
        with suppress(NotApplicableError):
            result = _with_worst_roof(result, method.solve(roof, options))
    return _with_tangents_named(result, Profile(worst))
