"""Any method, under a slurry that soaks in.

The method finds the pressure that must reach the ground. The machine must apply that, and what is lost.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from tunnelcalc.case.model import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.slurry import SOAKS_TOO_FAR, Soaking
from tunnelcalc.results.quantities import QUANTITIES, Q
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options

NEVER_NEGATIVE = (Q.collapse_pressure, Q.unsupported_pressure, Q.paper_pressure, Q.unreinforced_pressure)


def solve_soaked(solve: Callable[[Options], Result], case: Case, soaked: Soaking, options: Options) -> Result:
    load = FaceLoad(Profile(case))
    water = load.pore_pressure

    def applied(carried: float) -> float | None:
        total = soaked.needed(carried + water)
        return total - water if math.isfinite(total) else None

    if options.target is not None:
        options = replace(options, target=options.target - soaked.loss(options.target + water))
    found = solve(options)
    results = dict(found.results)
    for name, value in found.results.items():
        is_clamped = value == 0 and any(name == quantity.name for quantity in NEVER_NEGATIVE)
        if QUANTITIES[name].is_net and isinstance(value, float) and not is_clamped:
            results[name] = applied(value)
    result = replace(found, results=results)
    low, high, limit = (result.get(q) for q in (Q.kinematic_pressure, Q.static_pressure, Q.signed_pressure))
    if found.get(Q.gap) is not None:
        results[Q.gap.name] = None if low is None or high is None else high - low
    if found.get(Q.signed_pressure) is None:
        return result
    results.update(load.pressures(limit))
    if limit is None:
        # A bracket leaves it open, unless no pressure reaches even its upper-bound solution.
        is_refuted = low is None and found.get(Q.kinematic_pressure) is not None
        if Q.static_pressure.name in results and not is_refuted:
            message = "The slurry infiltrates so far that no pressure is proven to hold."
            return replace(result, status="undecided", message=message)
        return replace(result, status="unstable", message=SOAKS_TOO_FAR)
    if found.status == "no_collapse_found" and limit > 0:
        return replace(result, status="ok", message=None)
    return result
