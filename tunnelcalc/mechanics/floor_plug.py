"""A plug of ground that the water in an aquifer lifts into the unlined floor. Lengths in m, forces in kN.

It has upright sides, and is as long as the unsupported length. Under a curved invert its top is that invert,
so it rises freely. In undrained ground over an aquifer with no cohesion this is an upper-bound mechanism.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tunnelcalc.mechanics.site import Bed, Site

STEPS = 32  # plugs of different widths that are tried under a curved invert

Point = tuple[float, float]


class Plug(NamedTuple):
    """In a wide heading its width is 1 m, and it has no sides along the tunnel."""

    aquifer: Bed
    width: float
    water: float  # kPa, under it
    weight: float  # kN, with the support's pressure on it
    shear: float  # kN; of the cohesion alone, since a plug that floats has no effective stress
    length: float
    is_clay: bool  # whether all of it under the invert is undrained
    is_certain: bool  # whether it rises even with all the tension and the dilation that the ground can have

    @property
    def uplift(self) -> float:
        """Net [kN]."""
        return self.water * self.width * self.length - self.weight

    @property
    def utilisation(self) -> float:
        return self.uplift / max(self.shear, 1e-9)


def _side_of_floor(points: Sequence[Point], outward: int) -> list[Point]:
    """From the lowest point, for as long as the outline runs outward and does not fall."""
    side = [points[0]]
    for x, y in points[1:]:
        if (x - side[-1][0]) * outward <= 0 or y < side[-1][1] - 1e-12:
            break
        side.append((x, y))
    return side


def _reach(side: Sequence[Point], level: float) -> float:
    for (x, y), (next_x, next_y) in pairwise(side):
        if next_y > level + 1e-12:
            return x + (next_x - x) * max(level - y, 0.0) / (next_y - y)
    return side[-1][0]


def floor_widths(outline: Sequence[Point]) -> list[tuple[float, float]]:
    """Heights from the invert up, each with the width of the floor that lies no higher."""
    lowest = min(range(len(outline)), key=lambda i: outline[i][1])
    ring = [*outline[lowest:], *outline[:lowest]]
    right, left = _side_of_floor(ring, 1), _side_of_floor([ring[0], *ring[:0:-1]], -1)
    low, high = ring[0][1], max(right[-1][1], left[-1][1])
    levels = dict.fromkeys(low + (high - low) * (step / STEPS) ** 2 for step in range(STEPS + 1))
    return [(level, _reach(right, level) - _reach(left, level)) for level in levels]


def _tension(aquifer: Bed) -> float:
    """[kPa] at which it parts from the bed above."""
    own = aquifer.rock.tensile_strength if aquifer.rock else aquifer.cohesion / math.tan(aquifer.friction)
    return own if aquifer.cut_off is None else min(own, aquifer.cut_off)


def plugs(site: Site, aquifer: Bed, on_floor: Callable[[float], float]) -> Iterator[Plug]:
    """Down to the top of `aquifer`. `on_floor` gives the support's total pressure [kPa] at a height."""
    base, length, is_wide = aquifer.top, site.span, site.section.width is None
    water = site.pore(aquifer).stress(base)

    # Water that leaks through the plug would lose some of its head.
    undrained = [not bed.friction for bed in site.between(base, -site.height)]
    is_sealed = any(undrained)
    # The weight [kN/m] and the shear on both ends [kN], summed over the width so far.
    weight = ends = narrower = 0.0
    lower = None
    for level, width in [(-site.height, 1.0)] if is_wide else floor_widths(site.section.outline()):
        load = site.total.stress(base) - site.total.stress(level) + on_floor(level)
        cut = [(b, min(b.top, level) - max(b.base, base)) for b in site.between(base, level)]
        side = sum(bed.mean_cohesion(base, level) * thickness for bed, thickness in cut)
        lower = lower or (load, side)
        weight += (width - narrower) * (load + lower[0]) / 2
        ends += (width - narrower) * (side + lower[1])
        narrower, lower = width, (load, side)
        shear = ends + (0.0 if is_wide else 2 * length * side)
        # Ground with friction dilates, so there a true mechanism narrows downward.
        inset = 2 * sum(math.tan(bed.friction) * thickness for bed, thickness in cut)
        lifted = max(length - inset, 0.0) * (1.0 if is_wide else max(width - inset, 0.0))
        is_certain = is_sealed and (water - _tension(aquifer)) * lifted > weight * length + shear
        if width > 0:
            yield Plug(
                aquifer,
                width,
                water,
                weight * length,
                shear,
                length,
                is_sealed and all(undrained),
                is_certain,
            )
