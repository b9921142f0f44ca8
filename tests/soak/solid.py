"""`bounds` in 3D, on seeded shapes, layers, spans, water, rock and bolts: what must hold for any of them."""

import random
import time
import warnings
from dataclasses import replace

from tests.soak.checks import Finding
from tunnelcalc import Case, FaceBolts, FreeSpan, Geometry, Ground, Layer, Support, Umbrella
from tunnelcalc.case.validation import validated
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import stress_mesh
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, solve_stress
from tunnelcalc.results.result import drawing_of
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.bounds_3d import SolvedSolid, make_heading, with_seepage
from tunnelcalc.solvers.registry import PROOF_3D, run_method

ADDED_ELEMENTS = 350  # to the first mesh: one refinement
# kPa, and a share: the block is integrated to about 0.3 kPa, and is for the true curve and not the polygon.
BLOCK_ERROR, POLYGON_ERROR = 0.3, 0.01
POLYGONS = (
    ((0, 0), (8, 0), (8, 4), (3, 6), (0, 5)),
    ((0, 0), (9, 0), (7, 5), (2, 5)),
    ((0, 0), (8, 0), (8, 3), (5, 3.5), (4, 6), (0, 6)),
)


def _shape(own, seed):
    size = own.uniform(5, 12)
    return (
        {"shape": "circle", "diameter": size},
        {"height": size * own.uniform(0.4, 1.3), "width": size},
        {
            "shape": "city-gate",
            "width": size,
            "wall_height": own.uniform(0, 5),
            "arch_angle": own.choice([120, 180]),
        },
        {"shape": "horseshoe", "width": size, "height": size * own.uniform(0.6, 0.95)},
        {"shape": "polygon", "points": own.choice(POLYGONS)},
    )[seed % 5]


def _soil(own):
    drained = {"cohesion": own.choice([0, own.uniform(3, 40)]), "friction_angle": own.uniform(12, 42)}
    strength = own.choices(
        [
            drained,
            {"undrained_strength": own.uniform(40, 120), "strength_gradient": own.choice([0, 2])},
            {"gsi": own.uniform(15, 35), "ucs": own.uniform(1, 6), "mi": 7},
            {"cohesion": own.uniform(10, 40), "friction_angle": own.uniform(18, 35), "tensile_strength": 0},
        ],
        [6, 2, 1, 1],
    )[0]
    return {"unit_weight": own.uniform(17, 22), **strength}


def draw_umbrella(own, span):
    """Level and steep, short and long, weak and rigid; starting on the lining, at its end or short of it."""
    strength = own.choices(
        [
            {"diameter": own.choice([76.1, 114.3, 139.7]), "thickness": 8, "spacing": own.uniform(0.3, 0.6)},
            {"diameter": 25, "spacing": 0.5},
            {"moment_capacity": 10 ** own.uniform(-1, 5)},
        ],
        [3, 1, 1],
    )[0]
    start = own.choice([span, own.uniform(0, 2 * span), own.uniform(span, 12), own.uniform(span, 12)])
    return Umbrella(
        start=start,
        length=start + own.uniform(1, 12),
        inclination=own.choice([0, 5, 5, own.uniform(0.5, 20)]),
        arch_angle=own.choice([120, 120, 180, own.uniform(30, 180)]),
        **strength,
    )


def with_umbrella(case, seed):
    return validated(
        replace(case, umbrella=draw_umbrella(random.Random(f"pipes {seed}"), case.free_span.length))
    )


def draw(seed):
    own = random.Random(seed)
    cover, count = own.choice([own.uniform(1, 8), own.uniform(8, 40)]), own.choice([1, 1, 2, 3, 5])
    layers = tuple(
        Layer(thickness=own.uniform(0.5, 2) * (cover + 8) / count, **_soil(own)) for _ in range(count)
    )
    layers = (*layers[:-1], replace(layers[-1], thickness=None))
    water = own.choice([None, own.uniform(0, cover + 3)])
    support = Support(type=own.choice(["open", "slurry"]), face_pressure=0) if water else Support()
    on_span = "face" if support.type == "slurry" else own.choice(["face", "none", 30])
    bolts = FaceBolts(
        density=0.3, length=own.uniform(4, 14), capacity=250, hole_diameter=100, bond_strength=120
    )
    return validated(
        Case(
            ground=Ground(layers=layers, water_table=water, surcharge=own.choice([0, 20])),
            geometry=Geometry(cover=cover, **_shape(own, seed)),
            free_span=FreeSpan(length=own.choice([0, own.uniform(0.3, 3)]), pressure=on_span),
            support=support,
            face_bolts=bolts if own.random() < 0.2 else None,
        )
    )


def bracket(case):
    profile = Profile(case)
    first = len(stress_mesh(with_seepage(make_heading(FaceLoad(profile)), profile)))
    return run_method(PROOF_3D, case, Options(max_elements=first + ADDED_ELEMENTS))


def pipe_problems(case):
    """A result would hide a solve with pipes that broke down, since it falls back on one without."""
    profile = Profile(case)
    site = with_seepage(make_heading(FaceLoad(profile)), profile)
    if site.umbrella is None:
        return
    wanted, model = Wanted(lambda _: 1 / site.scale), site.describe(stress_mesh(site))
    piped, bare = (solve_stress(replace(model, pipes=own), wanted) for own in (model.pipes, None))
    if piped.pressure > bare.pressure + 2 / site.scale:
        yield f"on one mesh, it needs {piped.pressure} with pipes and {bare.pressure} without"


def _problems(case, result):
    if result.status == "not_applicable":
        yield f"refused: {result.message}"
    if result.results.get("static_pressure") is None:
        return
    found = drawing_of(result, SolvedSolid).bracket
    own, block = found.pressure_of(found.stress), result.mechanism_pressure
    if block is not None and own < block - BLOCK_ERROR - POLYGON_ERROR * abs(block):
        yield f"the lower-bound pressure {own} is under the block's {block}"
    if found.stress.failures:
        yield "a round failed, though the mesh before it had a stress field"
    if case.geometry.shape == "polygon":
        points = tuple((-x, y) for x, y in case.geometry.points)
        mirrored = bracket(replace(case, geometry=replace(case.geometry, points=points)))
        if abs(mirrored.static_pressure - result.static_pressure) > max(result.gap, mirrored.gap):
            yield f"its mirror image needs {mirrored.static_pressure}, and not {result.static_pressure}"


def examine(seed):
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            result = bracket(case := draw(seed))
            problems = list(_problems(case, result))
        except Exception as error:
            return Finding(seed, "crashed", time.perf_counter() - start, repr(error))
    return Finding(seed, result.status, time.perf_counter() - start, "; ".join(problems) or None)
