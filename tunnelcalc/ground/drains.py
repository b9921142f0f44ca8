"""Where the drains lie."""

import math
from bisect import bisect_left
from functools import lru_cache
from itertools import accumulate, pairwise

from tunnelcalc.case.model import Case
from tunnelcalc.case.shapes import Point, Section
from tunnelcalc.mechanics.seepage.site import Drain

SLICES = 240  # of the face's height, in which its area is summed
DECIMALS = 3  # of a position [m], so that the printed positions give the same result


def _chords(outline: list[Point], y: float) -> list[tuple[float, float]]:
    """The parts of a level line that lie in the face."""
    sides = pairwise([*outline, outline[0]])
    x = sorted(a + (y - p) * (b - a) / (q - p) for (a, p), (b, q) in sides if (p <= y) != (q <= y))
    return list(zip(x[::2], x[1::2], strict=True))


def _along(chords: list[tuple[float, float]], share: float) -> float:
    left = share * sum(end - start for start, end in chords)
    for start, end in chords:
        if left <= end - start:
            break
        left -= end - start
    return start + left


@lru_cache(maxsize=64)
def even_positions(section: Section, number: int) -> tuple[Point, ...]:
    """(x, y) [m] in level rows, each in the middle of an equal, nearly square share of the face."""
    outline, step = section.outline(), section.height / SLICES
    widths = (sum(b - a for a, b in _chords(outline, -(i + 0.5) * step)) for i in range(SLICES))
    areas = [0.0, *accumulate(width * step for width in widths)]  # from the crown down
    rows = min(max(round(section.height * math.sqrt(number / areas[-1])), 1), number)
    # Where two rows could equally have a drain, the lower gets it: it drains more.
    ends = [math.floor(number * areas[SLICES * row // rows] / areas[-1] + 0.499) for row in range(rows + 1)]
    found = []
    for first, last in pairwise(ends):
        if first == last:
            continue
        middle = areas[-1] * (first + last) / (2 * number)
        i = bisect_left(areas, middle)
        y = -step * (i - (areas[i] - middle) / (areas[i] - areas[i - 1]))
        places = (_along(_chords(outline, y), (j + 0.5) / (last - first)) for j in range(last - first))
        # The first rounding keeps a pair of drains from rounding apart.
        found += [(round(round(x, 9), DECIMALS) + 0.0, round(y, DECIMALS)) for x in places]
    return tuple(found)


def drain_lines(case: Case) -> tuple[Drain, ...]:
    """None in a wide heading, which has no face to spread them over."""
    drains = case.drains
    if drains is None or not drains.count or case.section.width is None:
        return ()
    if drains.positions:
        points = tuple((x, -depth) for x, depth in drains.positions)
    else:
        points = even_positions(case.section, drains.count)
    return tuple(Drain(x, y, drains.length, drains.diameter / 2000) for x, y in points)
