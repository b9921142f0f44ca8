"""Search for the worst rotating block.

A trial is the invert's polar angle beta_B, the log of the moving part's height over the axis's height above
its base, and, for a block that stops short of the crown, the share of a stratum that moves.

The thresholds here are empirical. They trade time against the risk of missing the worst block, and none of
them enters the pressure of a block.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.rotating_block.block import Axis, HornSite, HornWork, Stage, extent, turn_block
from tunnelcalc.mechanics.rotating_block.face_mesh import FaceMesh, mesh_face

ANGLE, LOG_HEIGHT, SHARE = range(3)  # the places of the variables in a point
# The axis lies behind the face and above the moving part, as in the paper. At the far end of the second
# range it is 2000 heights away, and the block slides without turning.
LIMITS = ((0.002, 1.2), (math.log(5e-4), -1e-4), (0.02, 1.0))
REJECTED = -1e12  # kPa; the pressure of a block that is not admissible
MAX_TRIALS = 250  # in one climb
MAX_KEPT = 100  # blocks in a part's cache

# The fineness of a mesh. Its cost grows with the cube of that, and with the pieces of the outline.
COARSE, MEDIUM, FINE, FINEST = 1, 2, 4, 8
FEW_PIECES, SOME_PIECES, MANY_PIECES = 60, 120, 250  # of the outline, on the coarse mesh
LEAST_MOVING = 0.4  # of a part's flux. Where less moves, the mesh cannot resolve it; a smaller part does
REVIVAL = 0.02  # rad; a streamline that has left the block and is in it again by more is no mesh error
SOFT_FRICTION = math.radians(10)  # under this a block can be far larger than usual
THINNEST_PART = 1e-4  # of the face's height

# First trials for a whole face: near the optimum in sand, in weak soil and in clay.
SEED_ANGLES, SEED_HEIGHTS, DEEP_SEED_HEIGHT = (0.2, 0.4, 0.7), (-0.25, -0.7), -1.4
SURFACE_SEED = 1.5  # a block about an axis at 1 / 1.5 of the way to the surface is cut by it
UPPER_PART_SEEDS = ((0.35, -0.25), (0.45, -0.7))  # for a part that starts above the invert
# For a block that stops short: its axis, the shares tried first, and the steps from the best of those.
SHORT_AXIS, SHORT_SHARES, SHORT_STEPS = (0.35, -0.35), (0.4, 0.7, 0.95), (0.15, 0.07)
# Beyond any soil's friction angle, as in a rock's tangent or at a safety factor far under 1, only a thin slab
# that topples is admissible. Its seeds' angles are shares of 90 deg - phi.
STEEP_FRICTION, SLAB_SHARES, SLAB_HEIGHTS = math.radians(60.01), (0.1, 0.3), (-0.03, -0.25)
RIVAL_SEEDS = 6  # among so many of the worst, one that differs in reaching the surface gets its own climb
# Bolts hold least near the face and near their ends. So a thin block and a long one each get a climb.
BOLTED_SEEDS = ((0.9, -0.1), (0.9, -1.5), (0.1, -0.7))
SAME_OPTIMUM = 0.1  # the distance within which two rough optima are one


class Stride(NamedTuple):
    """The size of a climb's first simplex, and of its last."""

    first: float
    last: float


ROUGH, ROUGH_SHORT = Stride(0.1, 0.03), Stride(0.1, 0.06)
CLOSE, CLOSE_IN_LAYERS, CLOSEST = Stride(0.03, 0.01), Stride(0.03, 0.02), Stride(0.01, 0.005)
ALONG_CLIFF = Stride(0.04, 0.04)

# A cliff is where a block's tip cuts into stronger ground. It is felt for with a block that is 4% larger, or
# else 8% steeper, and found where that loses 1.5% of the work of the weight.
CLIFF_GROWTH, CLIFF_STEEPENING, CLIFF_LOSS = 0.04, 1.08, 0.015
CLIFF_STEPS = (0.03, 0.012, 0.005)  # relative changes of size, toward the cliff
RETREATS = (0.003, 0.007, 0.012, 0.02, 0.04, 0.08, 0.16)  # and away from it
# The meshes agree within MESH_NOISE [kPa] and this share of the work of the weight. A loss of under
# SMALL_LOSS of that work, which a retreat does not win back, is no cliff.
MESH_NOISE, MESH_NOISE_SHARE, SMALL_LOSS = 0.02, 0.003, 0.1

# The most that a climb gains on its seed, and a finish on its climb: shares of gamma H and of the pressure.
CLIMB_GAIN, SOFT_CLIMB_FACTOR = (0.012, 0.2), 8
FINISH_GAIN, SOFT_FINISH_GAIN = (0.004, 0.04), 0.02
MAX_FINISHES = 5


class Horn(NamedTuple):
    """The worst block. It starts on the face between `low` and `high`."""

    axis: Axis
    low: float
    high: float
    work: HornWork
    height: float
    reach: float


class Rough(NamedTuple):
    """A point of the search space, and its pressure [kPa] on the coarse mesh."""

    pressure: float
    point: list[float]


class Turned(NamedTuple):
    work: HornWork
    stages: list[Stage]
    mesh: FaceMesh


def axis_at(point: Sequence[float], low: float, high: float) -> Axis:
    depth = (high - low) * math.exp(-point[LOG_HEIGHT])
    return Axis(depth * math.tan(point[ANGLE]), low + depth)


def _mirrored(value: float, low: float, high: float) -> float:
    """Mirrored, not clipped, at the limits: a clipped simplex goes flat and cannot leave them."""
    if value < low:
        value = 2 * low - value
    elif value > high:
        value = 2 * high - value
    return min(max(value, low), high)


def climb(
    pressure: Callable[[Sequence[float]], float], start: Sequence[float], stride: Stride
) -> list[float]:
    """Nelder-Mead uphill from `start`; the mesh makes the pressure too rough for slopes."""
    limits = LIMITS[: len(start)]
    simplex = np.tile(np.array(start, dtype=float), (len(start) + 1, 1))
    for i, (low, high) in enumerate(limits):
        size = stride.first if i == ANGLE else 2 * stride.first
        simplex[i + 1, i] += size if start[i] < (low + high) / 2 else -size

    def point_at(x: Array) -> list[float]:
        return [_mirrored(value, *limit) for value, limit in zip(x.tolist(), limits, strict=True)]

    options = {"initial_simplex": simplex, "xatol": stride.last, "fatol": math.inf, "maxfev": MAX_TRIALS}
    found = minimize(lambda x: -pressure(point_at(x)), start, method="Nelder-Mead", options=options)
    return point_at(found.x)


class _FacePart:
    """Blocks that start at `low`, and end between the two heights of `tops`."""

    def __init__(self, site: HornSite, low: float, tops: tuple[float, float] = (0.0, 0.0)) -> None:
        self.site = replace(site, low=low)
        self.low, self.tops = low, tops
        self.stops_short = tops[0] < tops[1]
        self.is_layered = len(self.site.strata) > 1
        self.is_soft = min(stratum.friction for stratum in self.site.strata) < SOFT_FRICTION
        self._meshes: dict[tuple[float, int], FaceMesh] = {}
        self._turned: dict[tuple[float, ...], Turned] = {}

    def _top_at(self, share: float) -> float:
        least = self.tops[0] if self.stops_short else self.low
        return least + (self.tops[1] - least) * share

    def high(self, point: Sequence[float]) -> float:
        return self._top_at(point[SHARE]) if len(point) > SHARE else self.tops[1]

    def turn(self, point: Sequence[float], fineness: int) -> Turned:
        high = self.high(point)
        if (high, fineness) not in self._meshes:
            levels = [stratum.top for stratum in self.site.strata]
            self._meshes[high, fineness] = mesh_face(self.site.outline, self.low, high, levels, fineness)
        mesh = self._meshes[high, fineness]
        if (key := (fineness, *point)) not in self._turned:
            if len(self._turned) > MAX_KEPT:
                self._turned.clear()
                self._meshes = {(high, fineness): mesh}
            self._turned[key] = Turned(*turn_block(self.site, mesh, axis_at(point, self.low, high)), mesh)
        return self._turned[key]

    def pressure(self, point: Sequence[float], fineness: int) -> float:
        work, stages, mesh = self.turn(point, fineness)
        axis = axis_at(point, self.low, self.high(point))
        if axis.above < 0 and any(_returns_to_the_face(stage, mesh, axis) for stage in stages):
            return REJECTED
        if any(_is_broken(lower, upper, mesh) for lower, upper in pairwise(stages)):
            return REJECTED
        whole = float(mesh.area @ (axis.above - mesh.centre_y))
        return work.pressure if work.flux > LEAST_MOVING * whole else REJECTED

    def _climb(self, start: Sequence[float], fineness: int, stride: Stride) -> list[float]:
        return climb(lambda point: self.pressure(point, fineness), start, stride)

    def _short_seeds(self) -> list[list[float]]:
        """The pressure rises with the share until the block's tip cuts into stronger ground."""
        shares = list(SHORT_SHARES)
        for step in SHORT_STEPS:
            best = max(shares, key=lambda share: self.pressure([*SHORT_AXIS, share], COARSE))
            shares.append(min(best + step, 1.0))
            if best == min(shares) and best > 2 * step:
                shares.append(best - 2 * step)
        return [[*SHORT_AXIS, share] for share in shares]

    def _whole_seeds(self) -> list[list[float]]:
        size, cover = self.tops[1] - self.low, self.site.overburden.cover
        far = max(math.log(SURFACE_SEED * size / (cover - self.low)), LIMITS[LOG_HEIGHT][0])
        deep = [far, far / 2] if far < DEEP_SEED_HEIGHT else [DEEP_SEED_HEIGHT]
        return [[angle, height] for height in (*SEED_HEIGHTS, *deep) for angle in SEED_ANGLES]

    @cached_property
    def seeds(self) -> list[Rough]:
        """First trials, the worst first."""
        if self.stops_short:
            points = self._short_seeds()
        elif self.low > self.site.outline[:, 1].min() and not self.is_soft:
            points = [list(seed) for seed in UPPER_PART_SEEDS]
        else:
            points = self._whole_seeds()
        if (friction := self.site.strata[0].friction) > STEEP_FRICTION and not self.stops_short:
            points += [[share * (math.pi / 2 - friction), h] for share in SLAB_SHARES for h in SLAB_HEIGHTS]
        return sorted((Rough(self.pressure(point, COARSE), point) for point in points), reverse=True)

    def _outcrops(self, point: Sequence[float]) -> bool:
        return self.turn(point, COARSE).work.outcrop_flux > 0

    def explore(self) -> list[Rough]:
        """Rough optima: the best closed block, and the best one that reaches the surface."""
        starts = [self.seeds[0].point]
        if not self.stops_short:
            for pressure, point in self.seeds[1:RIVAL_SEEDS]:
                if pressure > REJECTED and self._outcrops(point) != self._outcrops(starts[0]):
                    starts.append(point)
                    break
            if self.site.bolts:
                starts += [list(seed) for seed in BOLTED_SEEDS]
        points = [self._climb(start, COARSE, ROUGH_SHORT if self.stops_short else ROUGH) for start in starts]
        points = [p for i, p in enumerate(points) if all(math.dist(p, q) >= SAME_OPTIMUM for q in points[:i])]
        # Not on a finer mesh, where a tip that touches stronger ground may cut into it.
        optima = [Rough(self.pressure(point, COARSE), point) for point in points]
        return [optimum for optimum in optima if optimum.pressure > REJECTED]

    def extrapolate(self, point: Sequence[float], fineness: int) -> HornWork:
        """Richardson's extrapolation, (4 fine - coarse) / 3: the error falls with the square of the size."""
        coarse, fine = self.turn(point, fineness).work, self.turn(point, 2 * fineness).work
        work = HornWork(
            *(max((4 * b - a) / 3, 0.0) if a >= 0 else b for a, b in zip(coarse, fine, strict=True))
        )
        return work._replace(  # these may be negative
            surcharge=self.site.overburden.surcharge * work.outcrop_flux,
            variation=(4 * fine.variation - coarse.variation) / 3,
            water=(4 * fine.water - coarse.water) / 3,
        )

    def _grown(self, point: Sequence[float], step: float) -> list[float]:
        """The same block, larger by the relative `step` as far as its part of the face allows."""
        share = point[SHARE] if len(point) > SHARE else 1.0
        step *= (self._top_at(share) - self.low) / (self._top_at(1) - self._top_at(0))
        return [*point[:SHARE], min(max(share + step, LIMITS[SHARE][0]), 1.0)]

    def _is_at_cliff(self, point: Sequence[float]) -> bool:
        """Whether a slightly taller block would lose much, as its tip cuts into stronger ground."""
        work = self.turn(point, MEDIUM).work
        if len(point) > SHARE and point[SHARE] < 1 - CLIFF_GROWTH:
            taller = self._grown(point, CLIFF_GROWTH)
        else:
            taller = [CLIFF_STEEPENING * point[ANGLE], *point[LOG_HEIGHT:]]
        return self.pressure(taller, MEDIUM) < work.pressure - CLIFF_LOSS * work.weight / work.flux

    def _resized(self, point: list[float], step: float) -> list[float]:
        """Grown, or else shrunk, by this step for as long as the pressure rises."""
        for signed in (step, -step):
            moved = point
            while self.pressure(other := self._grown(moved, signed), MEDIUM) > self.pressure(moved, MEDIUM):
                moved = other
            if moved is not point:
                return moved
        return point

    def _follow_cliff(self, start: Sequence[float]) -> list[float]:
        """The simplex stalls on that edge. So search over the axis alone, each block as large as it pays."""
        best = self._grown(start, 0.0)

        def sized(axis: Sequence[float]) -> float:
            nonlocal best
            point = [*axis, best[SHARE]]
            for step in CLIFF_STEPS:
                point = self._resized(point, step)
            best = max(best, point, key=lambda found: self.pressure(found, MEDIUM))
            return self.pressure(point, MEDIUM)

        climb(sized, start[:SHARE], ALONG_CLIFF)
        return best

    def _retreat(
        self, point: Sequence[float], work: HornWork, fineness: int
    ) -> tuple[Sequence[float], HornWork]:
        """The best block just touches stronger ground, and a finer mesh can show that its tip cuts in."""
        start = point
        for step in RETREATS:
            # A block that is clear of the cliff has nearly the same pressure on every mesh.
            coarse = max(self.pressure(point, COARSE), self.pressure(point, MEDIUM))
            if work.pressure > coarse - MESH_NOISE - MESH_NOISE_SHARE * work.weight / work.flux:
                break
            trial = self._grown(start, -step)
            if (other := self.extrapolate(trial, fineness)).pressure > work.pressure:
                point, work = trial, other
            elif work.pressure > coarse - SMALL_LOSS * work.weight / work.flux:
                break
        return point, work

    def _last_fineness(self, pieces: int) -> int:
        if pieces > MANY_PIECES:
            return MEDIUM
        return FINEST if self.is_soft and pieces < FEW_PIECES and not self.is_layered else FINE

    def finish(self, point: Sequence[float]) -> Horn:
        """From a rough optimum to the block itself, on ever finer meshes."""
        pieces = len(self.turn(point, COARSE).mesh.edge)
        point = self._climb(point, MEDIUM, CLOSE_IN_LAYERS if self.is_layered else CLOSE)
        if self.is_layered and self._is_at_cliff(point):
            point = self._follow_cliff(point)
        if pieces < SOME_PIECES and not self.is_layered:
            point = self._climb(point, FINE, CLOSEST)
        fineness = self._last_fineness(pieces)
        work = self.extrapolate(point, fineness)
        if self.is_layered:
            point, work = self._retreat(point, work, fineness)
        axis = axis_at(point, self.low, self.high(point))
        _, stages, mesh = self.turn(point, FINE)
        return Horn(axis, self.low, self.high(point), work, *extent(mesh, axis, stages))

    def may_govern(self, best: float, face_weight: float) -> bool:
        """A climb gains only so much on its seed, so a part that starts far behind `best` [kPa] cannot."""
        pressure, point = self.seeds[0]
        if self.stops_short and self.tops[1] == 0 and point[SHARE] == 1:
            return False  # more of the face is always worse, and the block up to the crown has that covered
        gain = CLIMB_GAIN[0] * face_weight + CLIMB_GAIN[1] * abs(pressure)
        return pressure + gain * (SOFT_CLIMB_FACTOR if self.is_soft else 1) > best


def _returns_to_the_face(stage: Stage, mesh: FaceMesh, axis: Axis) -> bool:
    """With the axis under the crown, a long streamline would come back through the face."""
    y = mesh.y[: len(stage.entry)]
    leaves = np.minimum(stage.front / stage.tangent, stage.leave)
    return bool(np.any((leaves > np.maximum(stage.entry, math.pi - axis.angle(y))) & (2 * axis.above < y)))


def _is_broken(lower: Stage, upper: Stage, mesh: FaceMesh) -> bool:
    """So steep a block can close within one stratum and start anew in the next, where it has no base."""
    count = len(lower.entry)
    has_left = lower.front <= lower.tangent * lower.leave
    on_boundary = mesh.y[:count] == lower.top
    if len(upper.entry) > count and on_boundary.any() and has_left[on_boundary].all():
        return True
    return bool(np.any(has_left & (upper.front[:count] / upper.tangent > upper.entry[:count] + REVIVAL)))


def _parts(site: HornSite) -> list[_FacePart]:
    """The whole face; and, where the ground changes, the weak parts that can fail alone."""
    invert, strata = float(site.outline[:, 1].min()), site.strata
    bases = [invert, *(stratum.top for stratum in strata[:-1])]

    def weaker(i: int, others: range) -> bool:
        own = strata[i]
        strongest = ((strata[j].cohesion_at(bases[j]), strata[j].friction) for j in others)
        if any(own.cohesion < cohesion or own.friction < friction for cohesion, friction in strongest):
            return True
        waters = (site.waters[strata[j]].stress(bases[i]) for j in others if strata[j].friction)
        return any(site.waters[own].stress(bases[i]) > water for water in waters)

    in_face = [i for i, base in enumerate(bases) if base < THINNEST_PART * invert]
    lows = [i for i in in_face if i == 0 or weaker(i, range(i))]
    parts = [_FacePart(site, bases[i]) for i in lows]
    for j in in_face:
        # Ground more than a height above the crown is no reason for a block to stop short of it.
        above = range(j + 1, sum(base < -invert for base in bases))
        tops = (bases[j], min(strata[j].top, 0.0))
        if weaker(j, above) and tops[1] - tops[0] > -THINNEST_PART * invert:
            parts += [_FacePart(site, bases[i], tops) for i in lows if i <= j]
    return parts


def _face_weight(site: HornSite) -> float:
    """gamma H [kPa]."""
    return site.overburden.stress(float(site.outline[:, 1].min())) - site.overburden.stress(0.0)


def _rough_optima(site: HornSite) -> list[tuple[Rough, _FacePart]]:
    """The worst first."""
    face_weight = _face_weight(site)
    whole, *others = _parts(site)
    optima = [(rough, whole) for rough in whole.explore()]
    for part in sorted(others, key=lambda part: -part.seeds[0].pressure):
        if part.may_govern(max((rough.pressure for rough, _ in optima), default=REJECTED), face_weight):
            optima += [(rough, part) for rough in part.explore()]
    if not optima:
        raise SolverError("no admissible block was found")
    return sorted(optima, key=lambda optimum: -optimum[0].pressure)


def rough_pressure(site: HornSite) -> float:
    """That of the worst block on the coarse mesh [kPa], in a fraction of the time."""
    return _rough_optima(site)[0][0].pressure


def worst_horn(site: HornSite) -> Horn:
    """The block that needs the greatest face pressure (Zhao et al. 2025)."""
    face_weight, horns = _face_weight(site), list[Horn]()
    for rough, part in _rough_optima(site)[:MAX_FINISHES]:
        gain = FINISH_GAIN[0] * face_weight + FINISH_GAIN[1] * abs(rough.pressure)
        if part.is_soft:
            gain += SOFT_FINISH_GAIN * face_weight
        if not horns or rough.pressure + gain > max(horn.work.pressure for horn in horns):
            horns.append(part.finish(rough.point))
    return max(horns, key=lambda horn: horn.work.pressure)
