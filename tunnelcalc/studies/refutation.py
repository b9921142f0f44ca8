"""Quick proofs that a section collapses at the required factor. None of them needs finite elements."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from tunnelcalc.case.model import Case, FreeSpan, Geometry, Support
from tunnelcalc.errors import SolverError
from tunnelcalc.ground.face_load import FaceLoad, applied_pressure
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.strength import reduced, required_factor
from tunnelcalc.results.quantities import Q
from tunnelcalc.results.result import Result
from tunnelcalc.rounding import down, up
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import BLOCK, PRESSURE_METHODS, get_method, run_method
from tunnelcalc.studies.safety import excess, has_running_ground

if TYPE_CHECKING:
    from tunnelcalc.mechanics.spalling import Slab

# kPa. The 3D block is integrated to about this, so it condemns only a support that falls shorter.
BLOCK_ACCURACY = 0.3
NO_WEIGHT = 1e-6  # kN/m3; of water that fills the ground and has no pressure
SLENDER = 20  # the block is not tried on a wall whose sides differ by more than this factor


class Refutation(NamedTuple):
    message: str
    method: str | None = None  # None for a closed form
    place: str | None = "face"
    slab: "Slab | None" = None


def how_loaded(case: Case, applied: float) -> str:
    """The end of "The face fails ..."."""
    required = required_factor(case)
    support = f"with a support pressure of {down(applied)} kPa" if applied else "with no support pressure"
    return support + (f", at the required safety factor of {required:g}" if required > 1 else "")


@lru_cache(maxsize=8)
def _probe(name: str, case: Case) -> Result | None:
    """At the required factor. A method that refuses to give a headline is still a true bound."""
    with suppress(SolverError):
        probe = run_method(name, reduced(case, required_factor(case)), Options(probing=True))
        if probe.status != "not_applicable" and not probe.leaves_its_soil:
            return probe
    return None


def _face_alone(case: Case) -> Case:
    """As the block sees it, so that it is solved once for all the rounds and umbrellas of a design."""
    return replace(case, umbrella=None, free_span=case.free_span if Profile(case).has_seepage else FreeSpan())


def upper_bounds(case: Case, known: Mapping[str, Result]) -> Iterator[tuple[str, Result]]:
    """Each mechanism that is admissible for this very section, at the required factor.

    One whose `known` result already passes is not solved again.
    """
    for name in PRESSURE_METHODS:
        method = get_method(name)
        is_bound, own = method.is_upper_bound(case), known[name].check("collapse") if name in known else None
        if method.is_bracket or not (is_bound or method.misses_pipes) or (own and own.passed):
            continue
        probe = _probe(name, case if method.inputs.free_span.is_counted else _face_alone(case))
        if probe and (is_bound or (method.misses_pipes and method.misses_pipes(case, probe))):
            yield name, probe


def _what_it_needs(case: Case, probe: Result) -> str:
    """What a designer of an open face would change."""
    needed, governs = probe.get(Q.total_pressure), probe.get(Q.bolt_governs)
    found = "" if needed is None else f" It needs at least {down(needed)} kPa."
    if case.umbrella:
        found += " It fails under the pipes."
    if governs:
        found += " The bolts break." if governs == "bar" else " The bolts pull out."
    return found


def _vertical_walls(case: Case) -> set[tuple[float, float]]:
    """The top and the base [m, from the crown] of each that has all of the tunnel on one side of it."""
    outline = case.section.outline()
    outermost = {min(x for x, _ in outline), max(x for x, _ in outline)}
    return {
        (max(y, other_y), min(y, other_y))
        for (x, y), (other_x, other_y) in pairwise([*outline, outline[0]])
        if abs(x - other_x) < 1e-9 < abs(y - other_y) and {x, other_x} & outermost
    }


def _as_face(case: Case, top: float, base: float, pressure: float) -> Case:
    """An unlined wall, as a face that is as wide as the round is long. No bolt reaches it.

    The pore pressure is left out. That makes the ground stronger, so a failure is still a true one.
    """
    return replace(
        case,
        ground=replace(case.ground, water_unit_weight=NO_WEIGHT),
        geometry=Geometry(width=case.free_span.length, height=top - base, cover=case.geometry.cover - top),
        free_span=FreeSpan(),
        face_bolts=None,
        drains=None,
        support=Support(type="air", face_pressure=pressure),
    )


def _wall_collapse(load: FaceLoad) -> Refutation | None:
    """The rotating block on a vertical wall. It does no work on pipes, so an umbrella is left to 3D."""
    case, span, pressure = load.profile.case, load.profile.span, load.span_pressure
    if pressure is None or not span or case.section.width is None or case.umbrella:
        return None
    for top, base in _vertical_walls(case):
        is_in_range = 1 / SLENDER < span / (top - base) < SLENDER
        probe = _probe(BLOCK, _as_face(case, top, base, pressure)) if is_in_range else None
        if probe is None or (needed := probe.get(Q.signed_pressure)) is None:
            continue
        # Above its axis the block can lean back, and under an arch that would be into the tunnel.
        leans_back = top < 0 and (probe.get(Q.block_height) or 0.0) > (probe.get(Q.axis_above) or 0.0)
        if needed + (probe.get(Q.pore_pressure) or 0.0) > pressure + BLOCK_ACCURACY and not leans_back:
            message = (
                f"The side walls of the unsupported length fail {how_loaded(case, pressure)}: a block falls "
                "out of them. Shorten the round, or support the walls."
            )
            return Refutation(message, BLOCK, "wall")
    return None


def spalling(load: FaceLoad, applied: float) -> Refutation | None:
    """Water that flows to the unsupported length can push a slab out of any part of it."""
    case = load.profile.case
    if not (load.has_seepage and load.profile.span and case.section.width):
        return None
    from tunnelcalc.ground.spalling import failing_slab

    if (slab := failing_slab(reduced(case, required_factor(case)), applied)) is None:
        return None
    message = (
        f"The {slab.place} of the unsupported length fails {how_loaded(case, load.on_span(applied))}. "
        f"At {abs(slab.level):.1f} m under the crown, seepage and weight push on a slab "
        f"{slab.thickness:.2f} m thick with {down(slab.pore_pressure + slab.weight)} kPa, and "
        f"{up(slab.resistance)} kPa holds it. "
        "Lower the water round the tunnel, or shorten the round; face bolts do not help."
    )
    return Refutation(message, None, slab.place, slab)


def deciding_slab(case: Case, comparison: Result) -> "Slab | None":
    """The slab on which the verdict of `compare` rests. A result does not keep it, so it is found again."""
    collapse = comparison.check("collapse")
    if comparison.decided_by or not (collapse and collapse.outcome == "fails" and collapse.notice):
        return None
    found = spalling(FaceLoad(Profile(case)), applied_pressure(case) or 0.0)
    # Running ground also refutes with no method, and is tried first.
    return found.slab if found and found.message == collapse.notice.message else None


def quick_refutation(load: FaceLoad, applied: float, known: Mapping[str, Result]) -> Refutation | None:
    case = load.profile.case
    if bed := has_running_ground(load, applied):
        name = bed.name[0].upper() + bed.name[1:]
        return Refutation(f"{name} has no cohesion and no effective support, so it runs.")
    for name, probe in upper_bounds(case, known):
        if excess(probe, applied - load.pore_pressure) > BLOCK_ACCURACY:
            message = f"`{name}` proves that the heading fails {how_loaded(case, applied)}."
            is_face = not get_method(name).inputs.free_span.is_counted or not load.profile.span
            return Refutation(message + _what_it_needs(case, probe), name, "face" if is_face else None)
    return _wall_collapse(load) or spalling(load, applied)
