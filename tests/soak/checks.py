"""What must hold for any case."""

import json
import time
import warnings
from dataclasses import replace
from typing import NamedTuple

from tests.soak.draw import draw, neighbour
from tunnelcalc import SolverError, Support, solve
from tunnelcalc.ground.profile import Profile

STEP = 2e-4
SECONDS = {"citygate": 120, "bounds": 1800}  # beyond which a case has hung; 20 for the others


class Finding(NamedTuple):
    seed: int
    status: str
    seconds: float
    problem: str | None = None


def _jump(method, case, result):
    """A step of 0.02% moves an answer by about that much of the stresses in play. Allow ten times more."""
    bare = replace(case, support=Support())
    if Profile(bare).has_seepage != Profile(case).has_seepage:
        # The neighbour has no support, and only that held the water back.
        case, result = bare, solve(method, bare)
    near = solve(method, neighbour(case, STEP))
    here, there = (found.results.get("signed_pressure") for found in (result, near))
    credit = [any(w.code == "umbrella-no-credit" for w in found.warnings) for found in (result, near)]
    if here is None or there is None or credit[0] != credit[1]:
        return None  # the edge of a method's range, of standing at all, or of the pipes' overlap
    if any(warning.code == "local-failure" for warning in result.warnings):
        return None  # ground that is all but fluid; the result itself says that another failure needs more
    if all(any(w.code == "near-roof-limit" for w in found.warnings) for found in (result, near)):
        return None  # the roof falls alone, and both results say that their pressure is unreliable
    profile = Profile(case)
    stress = profile.total_stress()
    is_buried = result.results.get("outcrops") is False
    scale = stress.stress(-profile.height) - is_buried * stress.stress(0)
    # Beyond that comes each search's own accuracy, as its theory page states it.
    allowed = 10 * STEP * (scale + abs(here)) + (
        0.02 if method != "citygate" else 0.3 + 0.02 * abs(here) if case.ground.layers else 0.1
    )
    if abs(here - there) <= allowed:
        return None
    # Toward the roof's own failure the pressure truly steepens. Half a step then makes half the change.
    half = solve(method, neighbour(case, STEP / 2)).results.get("signed_pressure")
    is_slope = half is not None and 0.35 < (half - here) / (there - here) < 0.65
    return None if is_slope else f"jumps from {here:.3f} to {there:.3f} kPa"


def _against_bounds(case, result):
    bare = replace(case, support=Support())
    mechanism = None if case.umbrella else solve("freespan", bare).results.get("signed_pressure")
    static = result.results.get("static_pressure")
    if mechanism is not None and static is not None and mechanism > static + 1e-6 * abs(static):
        return f"the mechanism needs {mechanism:.3f} kPa, over the lower-bound solution of {static:.3f}"
    return None


def examine(method, seed):
    case, is_real = draw(method, seed)
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            result = solve(method, case, **({} if is_real else {"max_elements": 1500}))
            seconds = time.perf_counter() - start
            json.dumps([result.results, result.parameters], allow_nan=False)
            problem = _against_bounds(case, result) if method == "bounds" else _jump(method, case, result)
        except SolverError as error:
            problem = f"solver failure: {error}" if is_real or "contradict" in str(error) else None
            return Finding(seed, f"refused ({str(error)[:40]})", time.perf_counter() - start, problem)
        except Exception as error:
            return Finding(seed, "crashed", time.perf_counter() - start, repr(error))
    if seconds > SECONDS.get(method, 20):
        problem = f"took {seconds:.0f} s"
    status = result.status + (", wider than asked" if result.results.get("gap_met") is False else "")
    return Finding(seed, status, seconds, problem)
