"""Loads of finite size, as the one uniform surcharge that every method takes. The rule is our own.

A patch of load on sand has no bearing capacity at its edge. A limit analysis of the patch itself would fail
there, and say nothing of the face.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from tunnelcalc.case.model import Case, Load
from tunnelcalc.notices import Notice
from tunnelcalc.rounding import up

SCAN, HALVINGS = 16, 14  # depths that are tried, and how often the step round the worst is then halved


class Spread(NamedTuple):
    """One load: at `depth` [m] under the surface, its mean stress is `share` of its pressure."""

    load: Load
    depth: float
    share: float


def _gaps(size: float, offset: float, side: float) -> list[tuple[float, int]]:
    """Along one direction: from each edge of the load to each of the square, and that term's sign."""
    return [(offset + a * size / 2 + b * side / 2, a * b) for a in (1, -1) for b in (1, -1)]


def mean_share(width: float | None, length: float | None, offset: float, side: float, depth: float) -> float:
    """Boussinesq's (1885) vertical stress under a rectangle of unit pressure, averaged over a square.

    All are in m. The load is `width` by `length`, and None is endless. The square has this `side`, lies
    `depth` under the load, and is `offset` from it along the width. A point load's stress, integrated over
    both areas, is a signed sum over their edges of (x y atan(x y / (z R)) + z R) / (2 pi).
    """
    if width is None and length is None:
        return 1.0
    if width is None or length is None:
        gaps = _gaps(width, offset, side) if width else _gaps(length or 0.0, 0.0, side)
        share = sum(sign * x * math.atan2(x, depth) for x, sign in gaps) / (math.pi * side)
    else:
        total = 0.0
        for x, across in _gaps(width, offset, side):
            for y, along in _gaps(length, 0.0, side)[:2]:  # the other two mirror these
                rise = depth * math.hypot(x, y, depth)
                total += across * along * (x * y * math.atan2(x * y, rise) + rise)
        share = total / (math.pi * side**2)
    return min(max(share, 0.0), 1.0)


def _worst_depth(share: Callable[[float], float], deepest: float) -> float:
    """The depths crowd toward the load, where the stress changes fastest."""
    best, step = max((i / SCAN for i in range(SCAN + 1)), key=lambda t: share(deepest * t * t)), 1 / SCAN
    for _ in range(HALVINGS):
        step /= 2
        best = max(best, max(best - step, 0.0), min(best + step, 1.0), key=lambda t: share(deepest * t * t))
    return deepest * best * best


@lru_cache(maxsize=256)
def _spread(load: Load, offset: float, side: float, axis_depth: float) -> Spread:
    def share(depth: float) -> float:
        return mean_share(load.width, load.length, offset, side, depth)

    depth = _worst_depth(share, max(axis_depth - load.depth, 0.0))
    return Spread(load, load.depth + depth, share(depth))


def square_side(case: Case) -> float:
    """[m]: the tunnel's width, or the height of a wide heading."""
    return case.section.width or case.section.height


def spreads(case: Case) -> list[Spread]:
    """Each load at its own worst depth, between itself and the axis. A wide heading lies under them all."""
    axis_depth, is_wide = case.geometry.cover + case.section.height / 2, case.section.width is None
    return [
        _spread(load, 0.0 if is_wide else abs(load.offset), square_side(case), axis_depth)
        for load in case.ground.loads
    ]


def equivalent_surcharge(case: Case) -> float:
    """[kPa], before any partial factor, and without `ground.surcharge`."""
    if not case.ground.loads:
        return 0.0
    return sum(spread.load.pressure * spread.share for spread in spreads(case))


def load_notices(case: Case) -> list[Notice]:
    if not case.ground.loads:
        return []
    message = (
        f"The loads are taken as a uniform surcharge of {up(equivalent_surcharge(case))} kPa, with the face "
        "under all of them. The result is for that surcharge. The foundations themselves are not checked."
    )
    if case.section.width is None and any(load.offset and load.width for load in case.ground.loads):
        message += " Their offsets are not used, because the heading has no width. Add geometry.width."
    return [Notice("loads-as-surcharge", message)]
