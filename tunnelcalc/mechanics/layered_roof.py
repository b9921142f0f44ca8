"""A block that drops from the roof of a span, through any layers. Lengths in m, stresses in kPa.

It extends the roof mechanism of Senent et al. (2020), Eqs. 20 to 23. The block's sides lean inward at each
layer's friction angle. With k = tan(phi), a side resists with c + k sigma' for each metre of its height, and
a top that parts from the ground above with sigma' + c / k for each metre of its width. The roof needs the
total vertical stress at the crown, less the least resistance per square metre.
"""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.site import Bed, Site


class _CoverSlice(NamedTuple):
    """A part of the cover in which the strength and the stress are linear."""

    low: float
    high: float
    bed: Bed
    effective: Overburden
    slope: float  # tan(phi)
    inset: float  # of a side, at `low`

    def inset_at(self, y: float) -> float:
        return self.inset + self.slope * (y - self.low)


class LayeredRoof:
    def __init__(self, site: Site) -> None:
        """Where water flows it counts no pore pressure, so the ground is at least as strong as it is."""
        self.cover, self.slices, inset = site.cover, list[_CoverSlice](), 0.0
        for low, high in pairwise([0.0, *(y for y in reversed(site.levels) if y > 0), site.cover]):
            bed = next(bed for bed in reversed(site.beds) if bed.top >= high)
            stress = site.total if site.has_seepage else site.effective(bed)
            self.slices.append(_CoverSlice(low, high, bed, stress, math.tan(bed.friction), inset))
            inset = self.slices[-1].inset_at(high)

    def _side(self, part: _CoverSlice, y: float) -> float:
        """c + sigma' tan(phi) [kPa]."""
        return part.bed.cohesion_at(y) + part.slope * part.effective.stress(y)

    def _parting(self, part: _CoverSlice, y: float) -> float:
        """sigma' + c cot(phi) [kPa]. Undrained ground cannot part."""
        return self._side(part, y) / part.slope if part.slope else math.inf

    def _integral(self, function: Callable[[_CoverSlice, float], float], low: float, high: float) -> float:
        """Simpson's rule in each slice, which is exact here."""
        total = 0.0
        for part in self.slices:
            a, b = max(part.low, low), min(part.high, high)
            if a < b:
                total += (
                    (b - a) * (function(part, a) + 4 * function(part, (a + b) / 2) + function(part, b)) / 6
                )
        return total

    def _first_height(self, shortfall: Callable[[_CoverSlice, float], float]) -> float:
        """Where a function that is linear in each slice first falls to 0; the surface if it never does."""
        for part in self.slices:
            first, last = shortfall(part, part.low), shortfall(part, part.high)
            if first <= 0:
                return part.low
            if last <= 0:
                return part.low + (part.high - part.low) * first / (first - last)
        return self.cover

    def _blocks(self, span: float, width: float, ceiling: float) -> Iterator[float]:
        """The resistance per metre of width [kN/m] of each block that stays under a height."""
        apex = self._first_height(lambda part, y: min(span, width) / 2 - part.inset_at(y))

        def sides(part: _CoverSlice, y: float) -> float:
            return 2 * (1 + (span - 4 * part.inset_at(y)) / width) * self._side(part, y)

        if apex <= ceiling:
            yield self._integral(sides, 0.0, apex)
        # A weak layer can part from a stronger one above it.
        for part in self.slices:
            if part.high < apex and part.high <= ceiling:
                inset = part.inset_at(part.high)
                top = (span - 2 * inset) * (1 - 2 * inset / width)
                yield self._integral(sides, 0.0, part.high) + top * self._parting(part, part.high)

    def resistance(self, span: float, width: float = math.inf, pipe_force: float = 0.0) -> float:
        """Per square metre of a flat roof [kPa]. `pipe_force` [kN/m] holds each side of the block."""
        return (min(self._blocks(span, width, math.inf)) + 2 * pipe_force) / span

    def resistance_under_pipes(self, span: float, start: float, inclination: float) -> float:
        """The same for a block that stays under pipes, which rise from `start` behind the face."""
        rise = math.tan(inclination)
        back = self._first_height(lambda part, y: (start - span + part.inset_at(y)) * rise - y)
        front = self._first_height(lambda part, y: (start - part.inset_at(y)) * rise - y)
        blocks = [math.inf, *self._blocks(span, math.inf, back)]
        if back < front and all(part.slope * rise < 1 for part in self.slices if part.low < front):
            sides = self._integral(self._side, 0.0, back) + self._integral(self._side, 0.0, front)
            reaches_surface = front == self.cover
            if not reaches_surface:
                blocks.append(sides + self._integral(self._parting, back, front) / rise)
        return min(blocks) / span
