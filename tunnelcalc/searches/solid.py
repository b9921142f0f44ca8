"""Narrowing a bracket in 3D: which side gets the next round, and when to stop.

The upper-bound solution is the better of a flow and of the rotating block, which comes from outside.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.mechanics.limit_analysis.solid.adapt import Rounds
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import domain_radius, flow_mesh, stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.solves import Solved, Wanted
from tunnelcalc.searches import memory
from tunnelcalc.searches.options import Options
from tunnelcalc.searches.plane import GRACE, STEERING_WIDTH, Stop, interrupts

# A side ends when a round gains less than this share of the pressure. Whoever sets --max-elements is more
# patient.
STALL, PATIENT_STALL = 0.01, 0.001
LEAST_PRESSURE = 10.0  # kPa; a percentage of a smaller pressure is taken of this
# The gains fall by about half from round to round. So no side is expected to move by more than this many
# times its last gain.
REMAINING = 2.0
# Of the gap that is asked for: the duality gap at which a solve ends. The pressure is then far closer than
# that.
ACCURACY = 0.25
PROBE_ELEMENTS = 1600  # a search needs several brackets, and a wider one only makes its answer more cautious
LIKE_DOMAIN = 1.3  # a mesh serves other strengths whose own domain would be no more than this much larger
CONTRADICTION = 1e-4  # of the stress scale; a flow and a stress field cannot cross by more through rounding
# The block is for the true section and is integrated to about 0.3 kPa. The mesh is for a polygon.
BLOCK_ERROR, POLYGON_ERROR = 0.3, 0.02


@dataclass
class SolidBracket:
    """Pressures are in kPa.

    The one on the face; or with `for_span`, on the span with the face at its best.
    """

    heading: SolidHeading
    stress: Rounds | None
    flow: Rounds | None
    block: float = -math.inf
    for_span: bool = False
    history: list[tuple[int, float, float]] = field(default_factory=list)  # tetrahedra, and both ends
    stop: Stop | None = None
    is_rough: bool = False  # it ended as soon as it could answer a search

    def pressure_of(self, side: Rounds) -> float:
        return side.pressure * self.heading.scale

    @property
    def is_flow_better(self) -> bool:
        return self.flow is not None and self.pressure_of(self.flow) > self.block

    @property
    def ends(self) -> tuple[float, float]:
        """The upper- and the lower-bound solution; infinite where a side has no field."""
        low = max(self.block, self.pressure_of(self.flow)) if self.flow else self.block
        return low, max(low, self.pressure_of(self.stress)) if self.stress else math.inf

    @property
    def elements(self) -> int:
        """In the mesh of the lower-bound solution."""
        side = self.stress or self.flow
        return len(side.best.model.mesh if side.best else side.mesh) if side else 0

    @property
    def shown(self) -> Solved | None:
        """For a figure or a file: the stress field, or else a flow, or the mechanism that prevents both."""
        sides = [side for side in (self.stress, self.flow) if side]
        found = (*(side.best for side in sides), *(side.latest for side in sides))
        return next((solved for solved in found if solved and solved.strain is not None), None)

    def mechanism(self, given: float | None) -> Solved | None:
        """How the heading fails: the flow that overcomes `given`, or else what holds the stress back."""
        if self.flow and given is not None and self.pressure_of(self.flow) > given:
            return self.flow.best
        return self.shown

    def reference(self, pressure: float) -> float:
        """What a percentage is taken of: the pressure, or the load that the ground carries if less."""
        axis = -self.heading.height / 2
        rest = self.heading.total.stress(axis) - self.heading.variation.stress(axis)
        return min(abs(pressure), abs(rest - pressure))

    def check_sides_agree(self) -> None:
        """Raises SolverError."""
        if self.stress is None:
            return
        high = self.pressure_of(self.stress)
        if self.flow and self.pressure_of(self.flow) > high + CONTRADICTION * self.heading.scale:
            raise SolverError("the upper- and the lower-bound fields contradict each other")
        if self.block > high + BLOCK_ERROR + POLYGON_ERROR * max(abs(high), self.heading.scale):
            raise SolverError("the rotating block contradicts the lower-bound field")


def check_memory(options: Options) -> None:
    """Raises CaseError where the limit of elements that was asked for cannot be met."""
    if options.max_elements and options.max_elements > (most := memory.cells_that_fit()):
        raise CaseError(
            f"max-elements is too high: {options.max_elements:,} tetrahedra need about "
            f"{memory.bytes_for(options.max_elements) / 1e9:.1f} GB of memory, and "
            f"{memory.usable_bytes() / 1e9:.1f} GB can be used. Use at most {most:,}."
        )


def first_stress(heading: SolidHeading, options: Options) -> Rounds:
    """Raises CaseError."""
    mesh = stress_mesh(heading)
    if options.max_elements and len(mesh) > options.max_elements and not options.probing:
        raise CaseError(f"max-elements is too low: this case needs at least {len(mesh)} tetrahedra.")
    if len(mesh) > memory.cells_that_fit():
        needed = memory.bytes_for(len(mesh)) / 1e9
        raise CaseError(f"the first 3D mesh needs about {needed:.1f} GB of memory. Use --dimension 2.")
    return Rounds(False, mesh)


def first_flow(heading: SolidHeading, options: Options) -> Rounds | None:
    """None where the layers take more elements than are allowed."""
    mesh = flow_mesh(heading)
    fits = len(mesh) <= min(options.element_limit, memory.cells_that_fit())
    return Rounds(True, mesh) if fits and heading.has_true_strengths(mesh) else None


def inherited(like: SolidBracket, side: Rounds | None, heading: SolidHeading) -> Rounds | None:
    """A side's refined mesh, where it suits the same heading at other strengths."""
    is_alike = domain_radius(heading) < LIKE_DOMAIN * domain_radius(like.heading)
    if not (side and side.best and is_alike and heading.levels == like.heading.levels):
        return None
    return Rounds(side.is_flow, side.best.model.mesh, is_full=not like.is_rough)


class _Narrowing:
    def __init__(self, bracket: SolidBracket, options: Options, flow_waits: bool) -> None:
        self.bracket, self.options, self.flow_waits = bracket, options, flow_waits
        self.scale = bracket.heading.scale
        self.asked = min(options.element_limit, PROBE_ELEMENTS) if options.probing else options.element_limit
        self.limit = min(self.asked, memory.cells_that_fit())
        self.stall = PATIENT_STALL if options.max_elements and not options.probing else STALL

    def allowed_gap(self, pressure: float) -> float:
        return max(self.options.allowed_gap(self.bracket.reference(pressure)), self.options.least_gap)

    def is_narrow(self) -> bool:
        low, high = self.bracket.ends
        return math.isfinite(high - low) and high - low <= min(map(self.allowed_gap, (low, high)))

    def is_decided(self) -> bool:
        """Whether a search needs no more than this."""
        (low, high), target = self.bracket.ends, self.options.target
        if target is None:
            return False
        if self.options.side_only:
            return not low <= target < high
        return high - low < STEERING_WIDTH * max(low - target, target - high)

    def is_beside_target(self, side: Rounds) -> bool:
        """Whether more rounds would neither take a side past the target, nor change its distance by much."""
        if (target := self.options.target) is None or side.best is None:
            return False
        distance = abs(self.bracket.pressure_of(side) - target)
        return (
            REMAINING * side.gain * self.scale < (1 if self.options.side_only else STEERING_WIDTH) * distance
        )

    def cannot_pass_block(self, pressure: float, gain: float) -> bool:
        """For a flow. After one round it has no gain to judge by, but a good block's own gap will do."""
        low, high = self.bracket.ends
        if math.isinf(gain) and self.flow_waits:
            gain = REMAINING * (high - low)
        return pressure + gain < self.bracket.block

    def has_stalled(self, side: Rounds) -> bool:
        if side.has_failed or side.best is None:
            return side.has_failed
        pressure, gain = self.bracket.pressure_of(side), side.gain * self.scale
        is_hopeless = side.is_flow and self.cannot_pass_block(pressure, gain)
        return is_hopeless or gain < self.stall * max(self.bracket.reference(pressure), LEAST_PRESSURE)

    def sides(self) -> list[Rounds]:
        return [side for side in (self.bracket.stress, self.bracket.flow) if side]

    def next_side(self) -> Rounds | None:
        """The one that gained most for its size. Where the block is good, the flow comes last."""
        sides = [
            side
            for side in self.sides()
            if side.next_size(self.limit) and not self.has_stalled(side) and not self.is_beside_target(side)
        ]
        if sides and (self.flow_waits or (not sides[0].is_flow and sides[0].latest is None)):
            return sides[0]
        return max(sides, key=lambda side: (side.gain / len(side.mesh), -len(side.mesh)), default=None)

    def advance(self, side: Rounds, should_stop: Callable[[], bool]) -> None:
        bracket, options, scale = self.bracket, self.options, self.scale
        goal = options.target / scale if options.side_only and options.target is not None else None
        wanted = Wanted(
            lambda pressure: ACCURACY * self.allowed_gap(pressure * scale) / scale, goal, should_stop
        )
        describe = partial(bracket.heading.describe, for_span=bracket.for_span, is_flow=side.is_flow)
        side = side.advanced(describe, bracket.heading.levels, side.next_size(self.limit) or 0, wanted)
        if side.is_flow:
            bracket.flow = side
        else:
            bracket.stress = side
        bracket.check_sides_agree()
        bracket.history.append((len(side.mesh), *bracket.ends))
        if options.watch:
            options.watch(len(side.mesh), *(end if math.isfinite(end) else None for end in bracket.ends))

    def why_it_ended(self) -> Stop:
        if all(self.has_stalled(side) for side in self.sides()):
            has_failed = any(side.failures for side in self.sides()[:1])
            return Stop.STALLED if has_failed else Stop.LITTLE_GAIN
        return Stop.MEMORY if self.limit < self.asked else Stop.ELEMENTS


def narrow_solid(bracket: SolidBracket, options: Options, deadline: float, flow_waits: bool) -> None:
    """Improves the bracket in place.

    `deadline` is on the monotonic clock, and waits for a first stress field.
    """
    narrowing = _Narrowing(bracket, options, flow_waits)
    with interrupts(options.watch is not None) as interrupted:

        def is_late() -> bool:
            stress = bracket.stress
            if stress is None or stress.best:
                return time.monotonic() > deadline
            return stress.latest is not None and time.monotonic() > deadline + GRACE

        def should_stop() -> bool:
            return interrupted.is_set() or is_late()

        while not (narrowing.is_narrow() or narrowing.is_decided()):
            if should_stop():
                bracket.stop = Stop.INTERRUPTED if interrupted.is_set() else Stop.TIME
                break
            if (side := narrowing.next_side()) is None:
                bracket.stop = narrowing.why_it_ended()
                break
            narrowing.advance(side, should_stop)
    if interrupted.is_set():
        if bracket.ends[1] == math.inf:
            raise KeyboardInterrupt
        bracket.stop = Stop.INTERRUPTED
    can_improve = any(side.next_size(narrowing.limit) for side in narrowing.sides())
    bracket.is_rough = options.target is not None and can_improve and not narrowing.is_narrow()
