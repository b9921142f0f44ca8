"""Narrowing a bracket by finite elements, until it is narrow enough or a limit is reached."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from tunnelcalc.errors import CaseError, SolverError
from tunnelcalc.mechanics.limit_analysis.plane.adapt import Bracket, narrow
from tunnelcalc.mechanics.limit_analysis.plane.heading import PlaneHeading
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.searches import blocks
from tunnelcalc.searches.options import Options

# A mesh of this size that holds no stress field is given up: the heading is at the very edge of standing.
MAX_UNPROVEN, MAX_UNPROVEN_PROBE = 4000, 1000
ROOF_GAP = 0.2  # kPa; a bracket on the span that is this narrow and still undecided stays so
COARSENESS = (1, 1.6, 3)  # of the first mesh, tried in turn until it fits --max-elements
# A search needs many brackets, and a wider one only makes its answer a little more cautious. So a probe has
# this share of the elements, though no fewer than a usual first mesh and one refinement take.
PROBE_SHARE, LEAST_PROBE_ELEMENTS = 4, 1000
# A search that steers by a bracket's value can use one that is narrower than this share of its distance
# from the target.
STEERING_WIDTH = 0.7
CONTRADICTION = 1e-6  # of the stress scale; the two solutions cannot cross by more through rounding
GRACE = 10  # s past the time limit, for a first stress field to be found
FULL_MESH = 0.75  # of the limit of elements; one more refinement would pass it


class Stop(StrEnum):
    """Why a bracket is wider than asked."""

    STALLED = "the solver could not improve it"
    INTERRUPTED = "it was interrupted"
    TIME = "the time limit was reached"
    ELEMENTS = "--max-elements was reached"
    LITTLE_GAIN = "a round gained next to nothing"
    MEMORY = "a finer mesh would not fit in memory"


class Narrowed(NamedTuple):
    site: PlaneHeading
    bracket: Bracket
    history: list[tuple[int, float, float]]  # triangles, upper- and lower-bound solution [kPa]
    stop: Stop | None
    mechanism: blocks.Failure | None = None

    @property
    def ends(self) -> tuple[float, float]:
        """The upper- and the lower-bound solution [kPa]; infinite where a side has no field."""
        return self.history[-1][1:]


@contextmanager
def interrupts(is_wanted: bool) -> Iterator[threading.Event]:
    """While this lasts, Ctrl-C sets the event. An exception could not stop the solver's own loop."""
    event = threading.Event()
    if threading.current_thread() is not threading.main_thread() or (
        signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield event
        return
    previous = signal.signal(signal.SIGINT, lambda *_: event.set())
    try:
        yield event
    finally:
        signal.signal(signal.SIGINT, previous)
    if event.is_set() and not is_wanted:
        raise KeyboardInterrupt


def _is_enough(options: Options, low: float, high: float) -> bool:
    if options.target is not None and (margin := max(low - options.target, options.target - high)) > 0:
        # The side is known. A search that steers by the value also needs that to be roughly right.
        is_rough_enough = options.verdict_only or high - low < STEERING_WIDTH * margin
        if is_rough_enough:
            return True
    return math.isfinite(high) and high - low <= max(
        options.allowed_gap(min(abs(low), abs(high))), options.least_gap
    )


def _is_roof_decided(site: PlaneHeading, options: Options, low: float, high: float) -> bool:
    assert site.span_pressure is not None
    is_narrow = high - low <= min(ROOF_GAP, options.allowed_gap(0.0))
    return is_narrow or not low <= site.span_pressure < high


def _first_mesh(site: PlaneHeading, max_elements: int) -> Mesh:
    for coarseness in COARSENESS:
        if len(mesh := site.first_mesh(coarseness)) <= max_elements:
            return mesh
    raise CaseError(f"max-elements is too low: this case needs at least {len(mesh)} triangles.")


def narrow_site(
    site: PlaneHeading, options: Options, first: Mesh | None = None, for_span: bool = False
) -> Narrowed:
    """The bracket on the face pressure. `for_span` asks instead for the pressure on the span.

    That one always has a stress field, so it can steer the mesh where the roof is about to fall.
    """
    deadline = time.monotonic() + (options.time_limit or math.inf)
    first = first or _first_mesh(site, options.element_limit)
    limit = options.element_limit
    if options.probing:
        limit = max(limit // PROBE_SHARE, min(limit, LEAST_PROBE_ELEMENTS))
    bracket, history, stop = Bracket(), [], Stop.STALLED
    with interrupts(options.watch is not None) as interrupted:

        def should_stop() -> bool:
            # A time limit waits for the first whole bracket.
            return interrupted.is_set() or (
                time.monotonic() > deadline and math.isfinite(bracket.lower_bound)
            )

        for bracket in narrow(partial(site.describe, for_span=for_span), first, limit, should_stop):
            count, low, high = (
                len(bracket.mesh or first),
                bracket.upper_bound * site.scale,
                bracket.lower_bound * site.scale,
            )
            history.append((count, low, high))
            if options.watch:
                options.watch(count, *(value if math.isfinite(value) else None for value in (low, high)))
            if low > high + CONTRADICTION * site.scale:
                raise SolverError("the upper- and the lower-bound fields contradict each other")
            is_enough = (
                _is_roof_decided(site, options, low, high) if for_span else _is_enough(options, low, high)
            )
            if low == math.inf or is_enough:
                return Narrowed(site, bracket, history, None)
            is_late = time.monotonic() > deadline + GRACE
            is_large = count > (MAX_UNPROVEN_PROBE if options.probing else MAX_UNPROVEN)
            # Each mesh gives two entries, one for each side.
            if high == math.inf and len(history) % 2 == 0 and (is_late or is_large):
                break
    if interrupted.is_set():
        if math.isinf(bracket.lower_bound):
            raise KeyboardInterrupt
        stop = Stop.INTERRUPTED
    elif time.monotonic() > deadline:
        stop = Stop.TIME
    elif history and history[-1][0] > FULL_MESH * limit:
        stop = Stop.ELEMENTS
    return Narrowed(site, bracket, history, stop)
