"""The worst failure of a heading under pipes: through them, under them, or with no credit for them."""

import math
from dataclasses import replace
from typing import NamedTuple

from tunnelcalc.case.model import Umbrella
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.pipes import capacities, pipe_layout
from tunnelcalc.ground.roof import Roof
from tunnelcalc.mechanics import pipes
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.three_block import roof
from tunnelcalc.mechanics.three_block.climb import try_point
from tunnelcalc.mechanics.three_block.mechanism import Heading
from tunnelcalc.mechanics.three_block.outline import block_polygons
from tunnelcalc.rounding import down, up
from tunnelcalc.searches import blocks

OUTLINE_POINTS = 40  # on a spiral; enough to place the pipes' exit within a centimetre


class Judgement(NamedTuple):
    failure: blocks.Failure
    overlap: float | None = None  # m; what the pipes need ahead of the face
    no_credit: str | None = None  # why they do not count
    is_under_pipes: bool = False


class Forepoles:
    def __init__(self, load: FaceLoad, umbrella: Umbrella, heading: Heading) -> None:
        self.load, self.solver = load, blocks.Solver(load)
        self.layout = pipe_layout(load.profile.case, umbrella)
        self.capacities = capacities(umbrella, load.profile.factors.steel)
        if umbrella.band == "fitted":
            self.band = pipes.fitted_band(heading.span, heading.height, heading.cohesion, heading.friction)
        elif isinstance(umbrella.band, str):
            self.band = pipes.buhan_salencon_band((umbrella.diameter or 0.0) / 1000)
        else:
            self.band = umbrella.band
        if umbrella.mode == "shear":
            shear = self.capacities["shear_capacity"] or 0.0
            self.resistance = pipes.shear_resistance(shear, self.layout.inclination)
        else:
            moment = self.capacities["moment_capacity"] or 0.0
            self.resistance = pipes.bending_resistance(moment, self.band, self.layout.inclination)

    def _outlines(self, failure: blocks.Failure) -> dict[int, list[complex]]:
        if failure.trial is None and failure.kind != "roof":
            return {}
        return block_polygons(
            failure.heading, failure.trial.blocks if failure.trial else None, OUTLINE_POINTS
        )

    def _crossed(self, outlines: dict[int, list[complex]]) -> set[int]:
        """The blocks that reach up to the pipes."""
        over = {
            n: max(p.imag - self.layout.height_at(p.real) for p in shape) for n, shape in outlines.items()
        }
        return {number for number, height in over.items() if height > 0}

    def _as_crossed(self, failure: blocks.Failure, crossed: set[int]) -> blocks.Failure:
        """The balance charges the pipes at block 1 and at block 3. They may pass over either."""
        if not (failure.trial and failure.trial.blocks.lines) or 1 in crossed:
            return failure
        # A share of -1 moves the charge from the side of block 1 to that of block 3.
        resistance = self.resistance if 3 in crossed else 0.0
        heading = replace(failure.heading, inner_share=-1.0, pipe_resistance=resistance)
        trial = try_point(heading, failure.trial.point)
        return failure._replace(heading=heading, pressure=trial.pressure, trial=trial) if trial else failure

    def span_under_pipes(self, bare: Heading, pressure: float) -> float:
        """The longest span [m] at which the ground under the pipes stands, under a total pressure."""
        unpiped = roof.max_span(bare, pressure - self.load.site.working.crown_water)
        return math.inf if unpiped is None else Roof(self.load.profile, pressure).span_under_pipes(unpiped)

    def _fall_under_pipes(self, bare: Heading) -> blocks.Failure | None:
        if not bare.span or bare.span_pressure is None:
            return None
        longest = self.span_under_pipes(bare, bare.span_pressure + self.load.site.working.crown_water)
        if bare.span <= longest * (1 + 1e-9):
            return None
        reason = (
            f"The ground under the pipes falls whatever the face pressure: the span of {bare.span:g} m "
            f"is longer than {down(longest, 2)} m. Lay the pipes closer to the roof, or shorten the span."
        )
        return blocks.Failure(self._under_pipes(bare), "roof", None, reason=reason)

    def _under_pipes(self, bare: Heading) -> Heading:
        """The heading cut off at the pipes' mean height over the span.

        Ground that drops from them must part, which takes c cot(phi): the same as a surface that pulls.
        """
        stress, height = bare.overburden, min(self.layout.height_at(-bare.span / 2), bare.overburden.cover)
        if height == stress.cover:
            return bare
        weight = sum(rise for level, rise in stress.steps if level >= height)
        steps = ((height, weight), *(step for step in stress.steps if step[0] < height))
        return replace(bare, overburden=Overburden(steps, -bare.cohesion / math.tan(bare.friction)))

    def _failure_under_pipes(self, bare: Heading, through: float) -> blocks.Failure | None:
        """If it needs more than the pressure `through` the pipes."""
        if not (bare.friction and self.layout.height_at(-bare.span / 2) > 0):
            return None
        cut = self._under_pipes(bare)
        on_span = through + bare.variation.stress(0.0)
        if bare.span and bare.span_pressure is not None:
            on_span = bare.span_pressure
        if cut.overburden.stress(0.0) <= on_span:
            return None  # the slab under the pipes holds itself, so it only hinders a mechanism
        failure = self.solver.worst(cut)
        if failure.pressure is None:
            reason = (
                "The ground under the pipes falls whatever the face pressure. Lay them closer to the roof."
            )
            return failure._replace(reason=reason)
        return failure if failure.pressure > through else None

    def _why_no_credit(self, bare: Heading, overlap: float) -> str | None:
        layout = self.layout
        if layout.start < bare.span * (1 - 1e-9):
            return f"they begin {layout.start:.4g} m behind the face, short of the lining at {bare.span:g} m"
        if layout.overlap < overlap:
            return (
                f"their overlap is {down(max(layout.overlap, 0), 2)} m, and this method needs "
                f"{up(overlap, 2)} m (`bounds` counts a shorter overlap)"
            )
        if layout.height_at(overlap) > bare.overburden.cover:
            return (
                f"they come out of the ground within the {up(overlap, 2)} m that they need ahead of the face"
            )
        return None

    def reinforced(self, bare: Heading) -> Heading:
        return replace(bare, pipe_resistance=self.resistance)

    def judge(self, bare: Heading) -> Judgement:
        if math.isinf(self.band):
            return Judgement(
                self.solver.worst(bare), None, "the fitted band is infinite at a friction angle of 0"
            )
        failure = self.solver.worst(self.reinforced(bare))
        outlines, layout = self._outlines(failure), self.layout
        exits = [pipes.exit_distance([*o, o[0]], layout.start, layout.inclination) for o in outlines.values()]
        overlap, crossed = max(exits, default=0.0) + self.band, self._crossed(outlines)
        if reason := self._why_no_credit(bare, overlap):
            return Judgement(self.solver.worst(bare), overlap, reason)
        fall = self._fall_under_pipes(bare)
        if fall or not crossed:
            unpiped = self.solver.worst(bare)
            if fall and unpiped.kind == "roof":
                # The shortest span that falls, at the face, has the lowest block.
                shortest = roof.max_span(bare, bare.span_pressure or 0.0) or bare.span
                unpiped_outlines = self._outlines(unpiped._replace(heading=replace(bare, span=shortest)))
            else:
                unpiped_outlines = self._outlines(unpiped)
            if unpiped.kind != "one_block" and not self._crossed(unpiped_outlines):
                return Judgement(unpiped, None, "they pass above the ground that falls")
        if failure.pressure is None:
            return Judgement(fall, overlap, is_under_pipes=True) if fall else Judgement(failure, overlap)
        failure = self._as_crossed(failure, crossed)
        if under := fall or self._failure_under_pipes(bare, failure.pressure or 0.0):
            return Judgement(under, overlap, is_under_pipes=True)
        return Judgement(failure, overlap)
