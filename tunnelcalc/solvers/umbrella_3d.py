"""An umbrella in `bounds --dimension 3`: the better of two proofs, and what is said of the pipes."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from tunnelcalc.case.model import Case, Umbrella
from tunnelcalc.errors import CaseError, NotApplicableError, SolverError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.pipes import pipe_layout
from tunnelcalc.ground.profile import Profile, needed_width
from tunnelcalc.ground.strength import reduced, required_factor
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.umbrella import has_running_roof
from tunnelcalc.mechanics.limit_analysis.solid.verify_pipes import utilisation
from tunnelcalc.mechanics.limit_analysis.solves import Solved
from tunnelcalc.notices import Notice
from tunnelcalc.results.pipe_layout import layout_notices
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result, Value
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import BLOCK, get_method, run_method

Solve = Callable[[Case, Options], Result]


def block_under_pipes(case: Case) -> Result:
    """The rotating block. It does no work on pipes, so it is no bound where it reaches them."""
    block, misses = run_method(BLOCK, case, Options(probing=True)), get_method(BLOCK).misses_pipes
    return block if case.umbrella is None or (misses and misses(case, block)) else Result()


def pipe_results(solved: Solved) -> dict[str, Value]:
    """Of a checked stress field."""
    if not (solved.model.pipes and solved.stress):
        return {}
    return {Q.umbrella_utilisation.name: min(utilisation(solved.model.pipes, solved.stress.moment), 1.0)}


def _unloaded(case: Case, umbrella: Umbrella) -> Case:
    """With pipes that no stress field may load. They still stand in the way of a flow."""
    return replace(case, umbrella=replace(umbrella, yield_strength=0.0, moment_capacity=0.0))


def _merit(result: Result) -> tuple[float, float, float]:
    """The less, the better the proof."""
    pressures = (result.get(Q.static_pressure), result.get(Q.static_span_pressure))
    face, span = (math.inf if pressure is None else pressure for pressure in pressures)
    return -(result.get(Q.safety_factor) or 0.0), face, span


def _has_proof(result: Result) -> bool:
    return result.get(Q.static_pressure) is not None or result.get(Q.safety_factor) is not None


def _may_do_better(case: Case, piped: Result, options: Options) -> bool:
    """Whether the mesh without pipes could prove more. It is another mesh, and may be a luckier one."""
    if piped.is_interrupted or piped.status == "unstable":
        return False
    if options.verdict_only and piped.get(Q.fails_at) in ("wall", "floor"):
        return False  # there the two meshes are alike
    load, proven, wanted = FaceLoad(Profile(case)), piped.get(Q.safety_factor), _merit(piped)[1]
    factor, applied = 1.0, applied_pressure(case)
    support = (applied or 0.0) - load.pore_pressure if options.target is None else options.target
    if options.factor_limits and proven:
        if proven >= options.factor_limits[1]:
            return False
        factor, wanted = proven, support
    elif options.verdict_only and options.target is None and applied is not None:
        if proven:
            return False
        factor, wanted = required_factor(case), support
    elif options.side_only:
        if wanted <= support:
            return False
        wanted = support
    block = block_under_pipes(reduced(replace(case, umbrella=None), factor)).get(Q.signed_pressure)
    return block is None or block < wanted


def _without_pipes(solve: Solve, bare: Case, piped: Result, options: Options) -> Result:
    """For a pressure, coarse meshes soon show whether this can do better at all."""
    if (own := piped.get(Q.static_pressure)) is None or options.target is not None or options.factor_limits:
        return solve(bare, options)
    rough = solve(bare, replace(options, target=own, side_only=True))
    is_better = _merit(rough) < _merit(piped) and not rough.is_interrupted
    return solve(bare, replace(options, like=rough._drawing)) if is_better else rough


def _best_proof(solve: Solve, case: Case, bare: Case, options: Options) -> tuple[Result, Notice | None]:
    """With the reason, if it does not load the pipes. Ground that stands without them stands with them."""
    started = time.monotonic()
    try:
        piped = solve(case, options)
    except (SolverError, CaseError, NotApplicableError) as error:
        message = (
            f"The pipes are not counted, which is on the safe side. With them: {str(error).rstrip('.')}."
        )
        # A fault of the case itself is met again.
        return solve(bare, replace(options, like=None)), Notice("umbrella-no-credit", message)
    left = options.time_limit and options.time_limit - (time.monotonic() - started)
    if (left is not None and left <= 0) or not _may_do_better(case, piped, options):
        return piped, None
    options = replace(options, like=None, time_limit=left, watch=options.watch and (lambda *_: None))
    try:
        other = _without_pipes(solve, bare, piped, options)
    except SolverError:
        return piped, None
    except KeyboardInterrupt:
        if not _has_proof(piped):
            raise
        return replace(piped, is_interrupted=True), None
    if _merit(other) < _merit(piped):
        message = "The best stress field that was found does not load the pipes. It holds without them."
        return other, Notice("umbrella-no-credit", message, "note")
    return replace(piped, is_interrupted=other.is_interrupted), None


def _notices(profile: Profile, heading: SolidHeading) -> Iterator[Notice]:
    umbrella = heading.umbrella
    assert umbrella is not None
    message = (
        f"The pipes are beams that bend and shear, over {math.degrees(umbrella.arch_angle):.0f} deg of the "
        "section. Their axial force is left out, which is on the safe side. Check separately the ground "
        "between the pipes, and the lining that carries their rear ends."
    )
    yield Notice("umbrella-as-plate", message)
    yield from layout_notices(profile, umbrella.tip * heading.height, not umbrella.growth)
    if not umbrella.growth:
        yield Notice(
            "umbrella-level", "Level pipes count as resting on the lining's end, and not as clamped."
        )
    if has_running_roof(heading.site):
        yield Notice("running-ground", "Ground with no cohesion can run between the pipes.")


def _why_left_out(heading: SolidHeading) -> str:
    pipes = heading.site.pipes
    assert pipes is not None
    if pipes.moment is None:
        return "it needs umbrella.moment_capacity"
    if not (pipes.moment and pipes.shear):
        return "only its bending and shear count, and it lacks one of them"
    return "its pipes end or leave the ground behind the unsupported length, or its arch is very narrow"


def with_pipes(solve: Solve, case: Case, options: Options) -> Result:
    """`solve` takes the pipes that its heading has, and seeks no flow under an umbrella."""
    if case.umbrella is None:
        return solve(case, options)
    needed_width(case)
    heading = SolidHeading.of(FaceLoad(profile := Profile(case)).site)
    pipes = heading.site.pipes
    note: Notice | None
    if pipes and pipes.moment == 0 and pipes.axial == 0:
        result = solve(replace(case, umbrella=None), options)
        note = Notice("umbrella-no-credit", "The pipes have no strength, so they change nothing.")
    elif heading.umbrella is None:
        result = replace(solve(case, options), omits=("umbrella",))
        message = f"The umbrella is left out in 3D: {_why_left_out(heading)}. That is on the safe side."
        note = Notice("umbrella-ignored", message)
    else:
        result, note = _best_proof(solve, case, _unloaded(case, case.umbrella), options)
    if note:
        used = {Q.umbrella_utilisation.name: 0.0} if _has_proof(result) else {}
        return replace(result, results={**result.results, **used}, warnings=(*result.warnings, note))
    assumed = pipe_layout(case, case.umbrella).assumed
    premises = ["the layout of the pipes"] if assumed else []
    if has_running_roof(heading.site):
        premises.append("that no ground runs between the pipes")
    return replace(
        result,
        warnings=(*result.warnings, *_notices(profile, heading)),
        assumed={**result.assumed, **assumed},
        premises=(*result.premises, *premises),
    )
