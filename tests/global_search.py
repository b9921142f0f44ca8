"""A heavy search that shares nothing with the solver's own but the objective."""

import math
import random

from scipy.optimize import differential_evolution

from tunnelcalc import Case, FreeSpan, Geometry, Ground
from tunnelcalc.mechanics.three_block.climb import try_point

# kPa. Half the last digit that is printed: a mechanism that is missed by less changes no answer.
SAME_PRESSURE = 0.05
# The costs of a mechanism that does not close, and of one that breaks a margin. Both are beyond any pressure.
OPEN, INADMISSIBLE = 1e9, 1e8


def seeded_case(seed):
    """Height 2 to 20 m, span to 0.6 heights, cover 0.2 to 10 heights, phi 0 to 50, c 0 to 100."""
    rng = random.Random(seed)
    height = rng.uniform(2, 20)
    ground = Ground(
        unit_weight=rng.uniform(16, 23),
        cohesion=rng.choice([0, rng.uniform(0, 25), rng.uniform(0, 100), rng.uniform(0, 100)]),
        friction_angle=0 if rng.random() < 0.06 else rng.uniform(0, 50),
        surcharge=rng.choice([0, 0, rng.uniform(0, 100)]),
    )
    cover = height * rng.choice([rng.uniform(0.2, 10), 0.2 * 50 ** rng.random()])
    length = 0 if rng.random() < 0.12 else height * rng.uniform(0, 0.6)
    span = FreeSpan(length=length, pressure=rng.choice(["face", "face", "none", rng.uniform(0, 100)]))
    return Case(ground=ground, geometry=Geometry(height=height, cover=cover), free_span=span)


def limits(heading):
    """Just inside the solver's own. At those a slip line has no end, and the evolution would waste trials."""
    phi = heading.friction
    return [
        (phi - 1.2, math.pi / 2),
        (0.002, 1.9),
        (1e-4, 2.5),
        (phi + 1e-3, math.pi / 2),
        (0, math.pi / 2 - phi - 1e-3),
    ]


def objective(point, heading):
    trial = try_point(heading, point)
    if trial is None:
        return OPEN
    margin = min(trial.blocks.margins)
    return -trial.pressure if margin >= 0 else INADMISSIBLE - margin


def global_pressure(heading, seeds=(1, 2)):
    """The worst of one block and of three, by differential evolution."""
    options = {
        "vectorized": True,  # scipy's own work on each trial would cost more than the mechanism
        "updating": "deferred",
        "tol": 1e-7,
        "polish": False,
        "strategy": "randtobest1bin",
        "recombination": 0.9,
    }

    def costs(points):
        return [objective(point, heading) for point in points.T.tolist()]

    runs = [(limits(heading)[:2], 0), *((limits(heading), seed) for seed in seeds)]
    return max(
        -differential_evolution(costs, box, popsize=20, maxiter=180, seed=s, **options).fun for box, s in runs
    )
