"""Search for the worst one-block and three-block mechanism.

A trial is dimensionless: the slope of BF at the invert; the curvature H / (Y + H); and for three blocks
V3 / (Y + H), alpha_2 and beta_1. Every mechanism lies in a finite box of these, however far away its
centre is, and V3 = 0 is a plain boundary where the paper's alpha_1 would be singular.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.roof import roof_work
from tunnelcalc.mechanics.three_block import Blocks, Heading, Work, balance, build_blocks, build_wedge

RIGHT = math.pi / 2
# Slopes get noisy once the centre is 1000 heights away. An optimum found there is followed on to where
# block 2 in effect slides without turning, which is the mechanism's own limit.
MIN_CURVATURE = 1e-3
SLIDING = 4e-6
STEP = 1e-6  # of the finite differences
REJECTED = 1e3


class Trial(NamedTuple):
    pressure: float
    point: tuple[float, ...]
    blocks: Blocks
    work: Work


def try_point(heading: Heading, point: Sequence[float]) -> Trial | None:
    """The mechanism at a point of the search space; None when it does not close."""
    blocks: Blocks | None
    if point[1] == 0:
        blocks = build_wedge(heading, point[3], point[4])
    else:
        depth = heading.height / point[1]
        centre = complex(-depth * math.tan(point[0] - heading.friction), depth - heading.height)
        if len(point) == 2:
            blocks = build_blocks(heading, centre)
        else:
            blocks = build_blocks(heading, centre, point[2] * depth, point[3], point[4])
    if blocks is None:
        return None
    work = balance(heading, blocks)
    return Trial(work.pressure, tuple(point), blocks, work)


def _admissible(trial: Trial) -> bool:
    return min(trial.blocks.margins) >= -1e-7


def _ranked(heading: Heading, points: Sequence[Sequence[float]]) -> list[Trial]:
    trials = (try_point(heading, point) for point in points)
    return sorted((t for t in trials if t and _admissible(t)), key=lambda t: -t.pressure)


def _limits(heading: Heading) -> list[tuple[float, float]]:
    phi = heading.friction
    return [
        (phi - 1.4, RIGHT),
        (MIN_CURVATURE, 1.98),
        (1e-6, math.inf),
        (phi + 1e-3, RIGHT),
        (0.0, RIGHT - phi - 2e-5),
    ]


class _ArrivedError(Exception):
    """A climb has come to an optimum that is already known."""


def _climb(heading: Heading, start: Trial, free: Sequence[int], known: Sequence[Trial] = ()) -> Trial:
    """The best admissible trial met on the way from `start` to a local optimum."""
    all_limits = _limits(heading)
    if start.point[1] == 0:
        all_limits[3] = (all_limits[3][0], RIGHT - 1e-3)  # a wedge must move toward the face
    limits = [all_limits[i] for i in free]
    overburden = heading.overburden
    scale = overburden.stress(-heading.height) - overburden.stress(0.0)
    if start.blocks.top >= overburden.cover:
        scale += heading.cohesion + overburden.surcharge
    best = start
    seen: dict[tuple[float, ...], tuple[float, ...]] = {}
    slopes: dict[tuple[float, ...], np.ndarray] = {}

    def values(x: tuple[float, ...]) -> tuple[float, ...]:
        nonlocal best
        if x not in seen:
            point = list(start.point)
            for i, value, (low, high) in zip(free, x, limits, strict=True):
                point[i] = low if value < low else high if value > high else value
            trial = try_point(heading, point)
            if trial is None:
                seen[x] = (REJECTED, 0.0, 0.0, 0.0)
            else:
                seen[x] = ((start.pressure - trial.pressure) / scale, *trial.blocks.margins)
                if trial.pressure > best.pressure and _admissible(trial):
                    best = trial
        return seen[x]

    def jacobian(array: np.ndarray) -> np.ndarray:
        nonlocal best
        x = tuple(array.tolist())
        if x not in slopes:
            for other in known:
                if other.pressure >= best.pressure and math.dist(other.point, best.point) < 0.06:
                    best = other
                    raise _ArrivedError
            here, rows = values(x), []
            for i, (_, high) in enumerate(limits):
                for step in (STEP, -STEP):
                    if x[i] + step <= high:
                        there = values((*x[:i], x[i] + step, *x[i + 1 :]))
                        if there[0] != REJECTED:
                            break
                rows.append([(b - a) / step for a, b in zip(here, there, strict=True)])
            slopes[x] = np.ascontiguousarray(np.array(rows).T)
        return slopes[x]

    with suppress(_ArrivedError):
        minimize(
            lambda x: values(tuple(x.tolist()))[0],
            [start.point[i] for i in free],
            jac=lambda x: jacobian(x)[0].copy(),
            bounds=limits,
            constraints={
                "type": "ineq",
                "fun": lambda x: values(tuple(x.tolist()))[1:],
                "jac": lambda x: jacobian(x)[1:],
            },
            method="SLSQP",
            options={"ftol": 1e-9, "maxiter": 80},
        )
    return best


def worst_one_block(heading: Heading) -> Trial:
    """The worst single rotating block."""
    slope = 0.3 + 0.9 * heading.friction
    seeds = [(slope, 0.78), (slope, 0.5), (slope + 0.1, 1.0), *((slope, 0.3 / 2**n) for n in range(0, 9, 2))]
    starts = _ranked(heading, seeds[:1] if heading.friction > 0.4 else seeds)
    if not starts:
        raise SolverError("no admissible mechanism was found")
    optima = [_climb(heading, starts[0], (0, 1))]
    if heading.overburden.cover < 3 * (optima[0].blocks.top + heading.height / 10):
        # A larger block that reaches the surface is a second optimum.
        for start in _ranked(heading, [(slope - 0.1, 0.9), (slope - 0.05, 0.35), (slope, 0.1)]):
            optima.append(_climb(heading, start, (0, 1), optima))
    return max(optima, key=lambda trial: trial.pressure)


def _seeds(phi: float, vertical: bool) -> list[tuple[float, ...]]:
    """A start in each kind of optimum that a global search has shown, most often the worst first."""
    slope, room = 0.3 + 0.9 * phi, RIGHT - phi
    table = [
        (slope + 0.05, 0.68, 0.25, 0.85, 0.55),
        (slope, 0.2, 0.35, 0.85, 0.7),
        (slope, 0.75, 0.03, 0.9, 0.4),
        (slope - 0.08, 0.05, 0.38, 0.82, 0.8),
        (0.95 + 0.3 * phi, 0.02, 1.5 - 0.5 * phi, 0.55, 0.9),
        (slope + 0.3, 0.5, 0.75, 0.7, 0.3),
        (slope + 0.05, 0.7, 0.2, 0.8, 0.05),
        (slope + 0.03, 0.72, 0.15, 1.0, 0.5),
        (slope + 0.2, 0.35, 0.7, 0.5, 0.92),
        (slope + 0.25, 0.4, 0.6, 0.2, 0.8),
        (slope, 0.76, 0.1, 0.3, 0.9),
        (slope + 0.3, 0.35, 1.0, 0.78, 0.3),
    ]
    return [(a, b, v, RIGHT if vertical else phi + f * room, g * room) for a, b, v, f, g in table]


def _admit(heading: Heading, seed: Sequence[float]) -> Trial | None:
    """The trial at a seed, with block 3 slowed until the mechanism is admissible."""
    for factor in (1.0, 0.7, 0.4):
        trial = try_point(heading, (seed[0], seed[1], seed[2] * factor, *seed[3:]))
        if trial and _admissible(trial):
            return trial
    return None


def _polish(heading: Heading, best: Trial, free: Sequence[int]) -> Trial:
    """Climb again until nothing is gained: a kink, as where a corner meets the surface, stalls one climb."""
    for _ in range(6):
        previous = best
        # There can be an optimum with D under the surface and another with D above it.
        slopes = [(*best.point[:4], n / 8 * (RIGHT - heading.friction)) for n in range(8)]
        best = _climb(heading, max([best, *_ranked(heading, slopes)], key=lambda t: t.pressure), free)
        if best.pressure - previous.pressure < 1e-6 * abs(previous.pressure) + 1e-9:
            break
    if best.point[1] < 1.01 * MIN_CURVATURE:
        further = _ranked(heading, [(best.point[0], SLIDING, *best.point[2:])])
        best = max([best, *further], key=lambda trial: trial.pressure)
    return best


def _search_three_block(heading: Heading, vertical: bool) -> Trial | None:
    phi, cover = heading.friction, heading.overburden.cover
    free = (0, 1, 2, 4) if vertical else (0, 1, 2, 3, 4)
    optima: list[Trial] = []
    for count, seed in enumerate(_seeds(phi, vertical), start=1):
        start = _admit(heading, seed)
        if start:
            optima.append(_climb(heading, start, free, optima))
        # Far from the surface and from the roof's own failure, there is one optimum.
        if count == 2 and len(optima) == 2 and optima[0] is optima[1] and phi > 0.25:
            point = optima[0].point
            if cover > 2 * optima[0].blocks.top + heading.height / 2 and point[4] + phi < 1.4:
                if point[2] > 1e-3:
                    return optima[0]
                if not heading.span or phi < 0.6:
                    break
    if not optima:
        return None
    best = max(optima, key=lambda trial: trial.pressure)
    if best.point[2] > 1e-3:
        best = _polish(heading, best, free)
    if not vertical:
        room = RIGHT - phi
        wedges = _ranked(heading, [(0.0, 0.0, 1.0, phi + f * room, 0.85 * room) for f in (0.15, 0.55)])
        best = max([best, *(_climb(heading, w, (3, 4)) for w in wedges)], key=lambda t: t.pressure)
    return best


def roof_pressure(heading: Heading) -> float:
    """The pressure [kPa] to which the three-block balance tends as block 1 comes to fall alone.

    That balance charges the pipes once there, where they enter the block.
    """
    return roof_work(replace(heading, pipe_resistance=heading.pipe_resistance / 2), heading.span).pressure


def worst_three_block(heading: Heading, floor: float, vertical: bool = False) -> Trial | None:
    """The worst three-block mechanism, if it needs more than `floor` [kPa] and more than the roof alone.

    With `vertical`, block 3 falls straight down, as in the paper's umbrella analysis.
    """
    roof = -math.inf
    if heading.span and heading.span_pressure is None and not vertical:
        roof = roof_pressure(heading)
    if roof > floor:
        # The search would run off toward the roof failure. With the roof's own pressure on the span that
        # direction is level, and any mechanism that needs more on the face is worse than the roof.
        best = _search_three_block(replace(heading, span_pressure=roof), vertical)
        best = try_point(heading, best.point) if best and best.pressure > roof else None
        if best and best.point[1] == 0:
            best = _climb(heading, best, (3, 4))
        elif best:
            best = _polish(heading, best, (0, 1, 2, 3, 4))
    else:
        best = _search_three_block(heading, vertical)
    scale = heading.overburden.stress(-heading.height) - heading.overburden.stress(0.0)
    return best if best and best.pressure > max(floor, roof) + 1e-6 * scale else None
