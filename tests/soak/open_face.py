"""Open faces with seepage, bolts, rock and a cut-off: the quick upper bounds against the lower bounds."""

import random
import time
import warnings
from dataclasses import replace

from tests.soak.checks import Finding
from tests.soak.solid import draw_umbrella, pipe_problems
from tunnelcalc import Case, Drains, FaceBolts, FreeSpan, Geometry, Ground, Layer, Support
from tunnelcalc.case.validation import validated
from tunnelcalc.ground.spalling import failing_slab
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import run_method

INPUTS = ("seepage", "bolts", "rock", "cut-off")
ELEMENTS = {"bounds": 600, "bounds-3d": 2000}  # a wider bracket is as true, and far quicker
BLOCK_ACCURACY = 0.3  # kPa, of the block's integration
POLYGON = 0.01  # relative; in 3D an arch is a polygon of the same area


def _layer(rng, thickness, inputs):
    if "rock" in inputs and (thickness is None or rng.random() < 0.5):
        strength = {"gsi": rng.randint(10, 40), "ucs": rng.choice([0.5, 2, 8]), "mi": rng.randint(4, 15)}
    elif thickness and rng.random() < 0.25:
        strength = {"undrained_strength": rng.randint(60, 150)}
    else:
        strength = {"cohesion": rng.choice([3, 12, 40]), "friction_angle": rng.randint(18, 40)}
    return Layer(
        thickness=thickness,
        unit_weight=rng.randint(18, 24),
        permeability=10.0 ** rng.randint(-8, -5),
        tensile_strength=rng.choice([0, 5]) if "cut-off" in inputs else None,
        **strength,
    )


def draw(seed):
    """Each input has its turn, and the others join it now and then."""
    rng = random.Random(f"open face {seed}")
    inputs = {INPUTS[seed % len(INPUTS)], *(name for name in INPUTS if rng.random() < 0.3)}
    height = rng.randint(5, 12)
    cover = round(height * rng.uniform(0.5, 3), 1)
    depths = sorted(rng.sample(range(1, int(cover + height) + 3), rng.choice([0, 0, 1, 2])))
    thicknesses = [b - a for a, b in zip([0, *depths], depths, strict=False)]
    shapes = (
        {"shape": "circle", "diameter": height},
        {"height": height, "width": height + 2},
        {"shape": "horseshoe", "height": height, "width": round(1.4 * height, 1)},
    )
    bolts = FaceBolts(
        density=rng.choice([0.1, 0.3, 1]),
        length=rng.choice([2, 6, 12]),
        capacity=rng.choice([60, 400]),
        hole_diameter=100,
        bond_strength=rng.choice([60, 150, 400]),
        plate_capacity=rng.choice([0, 0, 50]),
    )
    return Case(
        ground=Ground(
            layers=tuple(_layer(rng, thickness, inputs) for thickness in [*thicknesses, None]),
            water_table=round(rng.uniform(-0.2, 0.95) * (cover + height), 1) if "seepage" in inputs else None,
        ),
        geometry=Geometry(cover=cover, **rng.choice(shapes)),
        free_span=FreeSpan(length=rng.choice([0, 0, 1]), pressure="face"),
        face_bolts=bolts if "bolts" in inputs else None,
        support=Support(type="open"),
    )


def reinforced(case, seed):
    """For 3D: two faces in three get pipes, and as many of the wet ones get drains."""
    rng = random.Random(f"pipes and drains {seed}")
    umbrella = draw_umbrella(rng, case.free_span.length)
    drains = Drains(length=rng.choice([4, 15]), number=rng.randint(1, 6))
    has_drains = case.ground.water_table is not None and rng.random() < 2 / 3
    return replace(case, umbrella=umbrella if seed % 3 else None, drains=drains if has_drains else None)


def _is_over(quick, proof, accuracy):
    upper, lower = quick.results.get("signed_pressure"), proof.results.get("static_pressure")
    if quick.status == "unstable":
        return lower is not None
    return None not in (upper, lower) and upper > lower + accuracy + POLYGON * abs(lower)


def problems(case):
    def run(method, own=case):
        return run_method(method, own, Options(max_elements=ELEMENTS.get(method)))

    plane, block = run("bounds"), run("citygate")
    run("wedge")
    if not case.face_bolts and _is_over(run("freespan"), plane, 0.0):
        yield "freespan is over the plane lower bound"
    if case.face_bolts and block.status == "ok":
        bare = run("citygate", replace(case, face_bolts=None))
        if bare.status == "ok" and block.signed_pressure > bare.signed_pressure + BLOCK_ACCURACY:
            yield "citygate needs more with the bolts"


def problems_in_3d(case):
    solid = run_method("bounds-3d", case, Options(max_elements=ELEMENTS["bounds-3d"]))
    if solid.status == "not_applicable":
        yield f"refused: {solid.message}"
    if (proven := solid.results.get("total_pressure")) is not None and failing_slab(case, proven):
        yield f"a slab fails under {proven} kPa, which is proven"
    if case.umbrella:
        yield from pipe_problems(case)
    elif _is_over(block := run_method("citygate", case, Options()), solid, BLOCK_ACCURACY):
        yield f"citygate is over the 3D lower bound: {block.signed_pressure} against {solid.static_pressure}"


def examine(seed, in_3d=False):
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            case = validated(draw(seed))
            found = list(problems_in_3d(validated(reinforced(case, seed))) if in_3d else problems(case))
        except Exception as error:
            return Finding(seed, "crashed", time.perf_counter() - start, repr(error))
    return Finding(seed, "solved", time.perf_counter() - start, "; ".join(found) or None)
