"""Narrowing a bracket by finite elements, in either dimension: which side gets a round, and when to stop."""

import math
import signal
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import partial
from typing import ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Indices
from tunnelcalc.mechanics.limit_analysis.model import LimitModel
from tunnelcalc.mechanics.limit_analysis.rounds import Describe, Rounds
from tunnelcalc.mechanics.limit_analysis.solves import SOLID, Programs, Solved, Wanted
from tunnelcalc.mechanics.simplices import Simplices
from tunnelcalc.searches.options import Options

LEAST_PRESSURE = 10.0  # kPa; a percentage of a smaller pressure is taken of this
PATIENCE = 10  # whoever sets --max-elements takes rounds that gain so many times less
# The gains fall by about half from round to round. So no side is expected to move by more than this many
# times its last gain.
REMAINING = 1.5
# Of the gap that is asked for, or of the distance from a target: the duality gap at which a solve ends. The
# pressure is then far closer than that.
ACCURACY = 0.25
WIDE = 0.3  # of a bracket's width: the next round will hardly narrow it to less
SMALL_SHARE = 0.15  # of a bracket's width
# A search that steers by a bracket's value can use one that is narrower than this share of its distance
# from the target.
STEERING_WIDTH = 0.7
CONTRADICTION = 1e-4  # of the stress scale; a flow and a stress field cannot cross by more through rounding
GRACE = 10  # s past the time limit, for a first stress field to be found


class Stop(StrEnum):
    """Why a bracket is wider than asked."""

    STALLED = "the solver could not improve it"
    INTERRUPTED = "it was interrupted"
    TIME = "the time limit was reached"
    ELEMENTS = "--max-elements was reached"
    LITTLE_GAIN = "a round gained next to nothing"
    MEMORY = "a finer mesh would not fit in memory"
    SETTLED = "the lower-bound solution is good enough for the safety factor"


class Pace(NamedTuple):
    """How a dimension refines. These numbers decide how fast a bracket narrows, never whether it is true."""

    growth: float  # of a mesh, in a round. Less gives a better mesh of the same size, but takes longer.
    least_added: int  # cells; a round that adds fewer costs more in setting up than it saves
    stall: float  # a side ends when a round gains less than this share of the pressure
    probe_elements: int  # a search needs many solves, and a coarser mesh only makes its answer more cautious
    # Beside a safety factor, the pressure gets no more than this by default. None where solves cost little.
    brief_elements: int | None = None

    @property
    def is_costly(self) -> bool:
        return self.brief_elements is not None


class Heading(Protocol):
    @property
    def scale(self) -> float: ...
    @property
    def span_pressure(self) -> float | None: ...
    def describe(self, mesh: Simplices, for_span: bool = False, is_flow: bool = False) -> LimitModel: ...


AnyHeading = TypeVar("AnyHeading", bound=Heading)


@dataclass
class Bracket(ABC, Generic[AnyHeading]):
    """The two sides of one question about one heading. Pressures are in kPa.

    The question is the least pressure on the face. With `for_span`, it is that on the span, with the face at
    its best. With `support`, the face's pressure rises from that, and the span's by as much from its own. One
    solve then tells whether the whole heading stands, and it has a field even where the span fails.
    """

    pace: ClassVar[Pace]
    programs: ClassVar[Programs] = SOLID

    heading: AnyHeading
    factor: float = 1.0  # by which the heading's strengths are divided
    for_span: bool = False
    support: float | None = None
    stress: Rounds | None = None
    flow: Rounds | None = None
    block: float = -math.inf  # an upper-bound solution that comes from outside
    moves: bool = False  # whether a flow's mesh is moved as well as refined, where the dimension can
    history: list[tuple[int, float, float]] = field(default_factory=list)  # cells, and both ends
    stop: Stop | None = None

    @abstractmethod
    def first_mesh(self, is_flow: bool, options: Options) -> Simplices | None:
        """None where there can be no flow. Raises CaseError."""

    @abstractmethod
    def refined(self, solved: Solved, size: int) -> tuple[Simplices, Indices]:
        """A finer mesh of at most `size` cells for the side that was solved, and each cell's parent."""

    def suits(self, other: Self, side: Rounds) -> bool:
        """Whether a mesh of the same heading at other strengths serves this one."""
        return False

    def cells_that_fit(self) -> float:
        return math.inf

    def reference(self, pressure: float) -> float:
        """What a percentage is taken of."""
        return abs(pressure)

    def check_sides_agree(self) -> None:
        """Raises SolverError."""
        if self.stress and self.flow and self.flow.pressure > self.stress.pressure + CONTRADICTION:
            raise SolverError("the upper- and the lower-bound fields contradict each other")

    def describe(self, mesh: Simplices, is_flow: bool) -> LimitModel:
        heading = self.heading
        if self.support is None or heading.span_pressure is None:
            return heading.describe(mesh, self.for_span, is_flow)
        model = heading.describe(mesh, True, is_flow)
        more = model.shares[0] * (heading.span_pressure - self.support) / heading.scale
        return replace(model, shares=model.shares.sum(axis=0)[None], given=model.given + more[:, None])

    def side(self, is_flow: bool) -> Rounds | None:
        return self.flow if is_flow else self.stress

    def begin(self, is_flow: bool, options: Options, like: Self | None = None) -> Rounds | None:
        """Adds a side: on the mesh that `like` has refined if that serves, and else on a first mesh."""
        old = like and like.side(is_flow)
        if like and old and old.best and (like.heading is self.heading or self.suits(like, old)):
            # An iterate for another question makes a worse start than the state at rest.
            is_same = like.factor == self.factor and like.for_span == self.for_span and old.best is old.latest
            is_same &= like.support == self.support or self.heading.span_pressure is None
            return self.put(Rounds(is_flow, old.best.model.mesh, old.start_for(0.0) if is_same else None))
        mesh = self.first_mesh(is_flow, options)
        return None if mesh is None else self.put(Rounds(is_flow, mesh))

    def put(self, side: Rounds) -> Rounds:
        self.flow, self.stress = (side, self.stress) if side.is_flow else (self.flow, side)
        return side

    def solver(self, side: Rounds, wanted: Wanted) -> tuple[Describe, Programs]:
        return partial(self.describe, is_flow=side.is_flow), self.programs

    def advance(self, side: Rounds, size: int, wanted: Wanted, options: Options) -> Rounds:
        describe, programs = self.solver(side, wanted)
        side = self.put(side.advanced(describe, self.refined, size, wanted, programs))
        self.check_sides_agree()
        self.history.append((len(side.mesh), *self.ends))
        if options.watch:
            is_own = self.factor == 1 and (self.support is None or self.heading.span_pressure is None)
            low, high = (end if is_own and math.isfinite(end) else None for end in self.ends)
            options.watch(len(side.mesh), low, high)
        return side

    def next_size(self, side: Rounds, limit: int) -> int | None:
        return side.next_size(int(min(limit, self.cells_that_fit())), self.pace.growth, self.pace.least_added)

    def pressure_of(self, side: Rounds) -> float:
        return side.pressure * self.heading.scale

    @property
    def sides(self) -> list[Rounds]:
        return [side for side in (self.stress, self.flow) if side]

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
        found = (*(side.best for side in self.sides), *(side.latest for side in self.sides))
        return next((solved for solved in found if solved and solved.strain is not None), None)

    def mechanism(self, given: float | None) -> Solved | None:
        """How the heading fails: the flow that overcomes `given`, or else what holds the stress back."""
        if self.flow and given is not None and self.pressure_of(self.flow) > given:
            return self.flow.best
        return self.shown


_interrupted = ContextVar[threading.Event | None]("interrupted", default=None)


@contextmanager
def interrupts(is_wanted: bool) -> Iterator[threading.Event]:
    """While this lasts, Ctrl-C sets the event. An exception could not stop the work of another thread."""
    event, is_main = _interrupted.get(), threading.current_thread() is threading.main_thread()
    if event or not (is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler):
        yield event or threading.Event()
        return
    token = _interrupted.set(own := threading.Event())
    previous = signal.signal(signal.SIGINT, lambda *_: own.set())
    try:
        yield own
    finally:
        signal.signal(signal.SIGINT, previous)
        _interrupted.reset(token)
    if own.is_set() and not is_wanted:
        raise KeyboardInterrupt


class _Narrowing(Generic[AnyHeading]):
    def __init__(self, bracket: Bracket[AnyHeading], options: Options, is_brief: bool) -> None:
        self.bracket, self.options, self.scale = bracket, options, bracket.heading.scale
        self.limit, self.stall, self.is_brief = options.element_limit, bracket.pace.stall, is_brief
        if is_brief:
            self.limit = bracket.pace.brief_elements or self.limit
        elif options.probing:
            self.limit = min(self.limit, bracket.pace.probe_elements)
        elif options.max_elements:
            self.stall /= PATIENCE

    def allowed_gap(self, pressure: float) -> float:
        return self.options.allowed_gap(self.bracket.reference(pressure))

    def is_narrow(self) -> bool:
        low, high = self.bracket.ends
        return low == math.inf or high - low <= min(map(self.allowed_gap, (low, high))) < math.inf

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

    def has_stalled(self, side: Rounds) -> bool:
        if side.has_failed or side.best is None:
            return side.has_failed
        pressure, gain = self.bracket.pressure_of(side), side.gain * self.scale
        low, high = self.bracket.ends
        if side.is_flow:
            is_hopeless = pressure + gain < self.bracket.block
        else:  # beside a flow that moves, and has far more to gain
            is_hopeless = self.bracket.moves and gain < SMALL_SHARE * (high - low) < math.inf
        return is_hopeless or gain < self.stall * max(self.bracket.reference(pressure), LEAST_PRESSURE)

    def next_side(self) -> Rounds | None:
        """The one that gained most for its size, once each has had a first round."""
        sides = [
            side
            for side in self.bracket.sides
            if self.bracket.next_size(side, self.limit)
            and not (self.has_stalled(side) or self.is_beside_target(side))
        ]
        if unsolved := [side for side in sides if side.latest is None]:
            return unsolved[0]
        return max(sides, key=lambda side: (side.gain / len(side.mesh), -len(side.mesh)), default=None)

    def advance(self, side: Rounds, should_stop: Callable[[], bool]) -> None:
        scale, target = self.scale, self.options.target if self.options.side_only else None

        low, high = self.bracket.ends
        width = WIDE * (high - low) if self.bracket.is_flow_better and math.isfinite(high - low) else 0.0

        if self.bracket.pace.is_costly and side.best:
            width = max(width, side.last_gain * scale / 2)  # about what this round will gain

        def accuracy(pressure: float) -> float:
            distance = 0.0 if target is None else abs(pressure * scale - target)
            return ACCURACY * max(self.allowed_gap(pressure * scale), distance, width) / scale

        wanted = Wanted(accuracy, None if target is None else target / scale, should_stop)
        self.bracket.advance(side, self.bracket.next_size(side, self.limit) or 0, wanted, self.options)

    def why_it_ended(self) -> Stop:
        sides = self.bracket.sides
        if all(self.has_stalled(side) for side in sides):
            return Stop.STALLED if any(side.failures for side in sides[:1]) else Stop.LITTLE_GAIN
        if self.is_brief:
            return Stop.SETTLED
        return Stop.MEMORY if self.bracket.cells_that_fit() < self.limit else Stop.ELEMENTS


def narrow(bracket: Bracket[AnyHeading], options: Options, deadline: float, is_brief: bool = False) -> None:
    """Improves the bracket in place.

    `deadline` is on the monotonic clock, and waits for a first whole bracket. A brief one stands beside a
    safety factor. It gets a coarser mesh, and a pressure that is under 0 need be no better.
    """
    narrowing, bracket.stop = _Narrowing(bracket, options, is_brief), None
    with interrupts(options.watch is not None) as interrupted:

        def is_late() -> bool:
            stress, flow = bracket.stress, bracket.flow
            if flow and not (flow.latest or flow.failures) and bracket.block == -math.inf:
                return False
            if stress is None or stress.best:
                return time.monotonic() > deadline
            return stress.latest is not None and time.monotonic() > deadline + GRACE

        def should_stop() -> bool:
            return interrupted.is_set() or is_late()

        while not (narrowing.is_decided() or (narrowing.is_narrow() and bracket.support is None)):
            if should_stop():
                bracket.stop = Stop.INTERRUPTED if interrupted.is_set() else Stop.TIME
                break
            if is_brief and bracket.ends[1] <= 0:
                bracket.stop = Stop.SETTLED
                break
            if (side := narrowing.next_side()) is None:
                bracket.stop = narrowing.why_it_ended()
                break
            narrowing.advance(side, should_stop)
    if interrupted.is_set():
        if bracket.ends[1] == math.inf:
            raise KeyboardInterrupt
        bracket.stop = Stop.INTERRUPTED
