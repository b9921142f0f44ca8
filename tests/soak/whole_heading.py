"""Headings with weak beds in the walls and water under the floor: no false `adequate`, no false design."""

import math
import random
import time
import warnings
from dataclasses import replace

from tests.soak import supported
from tests.soak.checks import Finding
from tunnelcalc import Case, FaceBolts, Factors, FreeSpan, Geometry, Ground, Layer, Support, solve
from tunnelcalc.case.validation import validated
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import run_method
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.design import design
from tunnelcalc.studies.proof import settle
from tunnelcalc.studies.safety import at_required_factor
from tunnelcalc.studies.umbrellas import STANDARD, describe

VERDICT = Options(verdict_only=True, max_elements=1500)
BLOCK_ACCURACY = 0.3  # kPa, of the block's integration
POLYGON = 0.01  # relative; in 3D an arch is a polygon of the same area
BOLTS = FaceBolts(density=1, length=8, capacity=250, hole_diameter=100, bond_strength=150, plate_capacity=50)


def draw(seed):
    """Strong ground over a bed in the lower walls, clay under the floor, and then an aquifer."""
    rng = random.Random(f"whole heading {seed}")
    cover, height, width = rng.randint(8, 22), rng.randint(5, 7), rng.randint(6, 10)
    in_walls, plug = rng.choice([2, 3, 4]), rng.choice([0.5, 1, 2, 5])
    strong = rng.choice([{"undrained_strength": 200}, {"cohesion": 120, "friction_angle": 35}])
    weak = rng.choice(
        [
            {"cohesion": rng.choice([2, 6, 25]), "friction_angle": rng.randint(25, 35)},
            {"undrained_strength": rng.choice([60, 150])},
        ]
    )
    layers = (
        Layer(thickness=cover + height - in_walls, unit_weight=21, **strong),
        Layer(thickness=in_walls, unit_weight=19, **weak),
        Layer(thickness=plug, unit_weight=20, undrained_strength=rng.choice([80, 150])),
        Layer(
            unit_weight=20, cohesion=0, friction_angle=35, piezometric_depth=rng.randint(2, cover + height)
        ),
    )
    shape = rng.choice(
        [{"height": height}, {"shape": "city-gate", "wall_height": height - width / 2, "arch_angle": 180}]
        if height - width / 2 >= 1
        else [{"height": height}]
    )
    return validated(
        Case(
            ground=Ground(layers=layers, water_table=rng.choice([None, cover + height - 1, cover])),
            geometry=Geometry(cover=cover, width=width, **shape),
            free_span=FreeSpan(length=rng.choice([1, 2, 3]), pressure="none"),
            face_bolts=rng.choice([None, BOLTS]),
            support=Support(type="open"),
            factors=Factors(safety_factor=rng.choice([1, 1.3])),
        )
    )


def plug_lifts(case):
    """The clay under the floor rises as one block. Its weight and the shear on its four sides hold it."""
    *above, clay, aquifer = case.ground.layers
    width, span, factor = case.section.width, case.free_span.length, case.factors.safety_factor
    depth = sum(layer.thickness for layer in (*above, clay))
    water = 10 * (depth - aquifer.piezometric_depth)
    shear = clay.undrained_strength / factor * 2 * (width + span) * clay.thickness
    return (water - clay.unit_weight * clay.thickness) * width * span > shear


def wall_falls(case):
    """The wall as a dry face, as wide as the round is long."""
    wall = case.geometry.wall_height or case.section.height
    geometry = Geometry(
        width=case.free_span.length, height=wall, cover=case.geometry.cover + case.section.height - wall
    )
    weak = supported.weakened(case, case.factors.safety_factor).ground
    layers = tuple(replace(layer, piezometric_depth=None) for layer in weak.layers)
    block = solve("citygate", Case(ground=Ground(layers=layers), geometry=geometry))
    return block.status == "unstable" or (block.results.get("signed_pressure") or 0) > BLOCK_ACCURACY


def put_back(case, found):
    """The case with each choice of a design."""
    values = found.results
    if (pressure := values.get("required_pressure")) is not None:
        yield "pressure", replace(case, support=replace(case.support, face_pressure=pressure))
    if (length := values.get("longest_span")) is not None:
        yield "span", replace(case, free_span=replace(case.free_span, length=length))
    if (density := values.get("least_bolt_density")) is not None:
        yield "bolts", replace(case, face_bolts=replace(case.face_bolts, number=None, density=density))
    if values.get("steel_mass") == 0:
        yield "umbrella", replace(case, umbrella=None)
    elif values.get("steel_mass"):
        pipes = next(pipes for pipes in STANDARD if describe(pipes) == values["lightest_umbrella"])
        sizes = {
            name: getattr(pipes, name) for name in ("diameter", "thickness", "spacing", "yield_strength")
        }
        yield "umbrella", replace(case, umbrella=replace(case.umbrella or pipes, **sizes))


def _design_problems(case, quick):
    goal = Goal(case.factors.safety_factor or 1)
    found = design(case, goal, replace(VERDICT, verdict_only=False), quick, confirms=True)
    for name, chosen in put_back(case, found):
        if (verdict := settle(chosen, VERDICT, quick).verdict).word == "inadequate":
            yield f"the {name} of design is inadequate: {verdict.reason}"


def _verdict_problems(seed):
    case = draw(seed)
    verdict, fails = settle(case, VERDICT, quick=False).verdict, plug_lifts(case) or wall_falls(case)
    problems = list(_design_problems(case, quick=True))
    if fails and verdict.word == "adequate":
        problems.append("adequate, though a wall or the floor fails")
    # The verdict may rest on the same two mechanisms, so the lower-bound solution is held to them alone too.
    if fails and at_required_factor("bounds-3d", case, VERDICT).is_proof:
        problems.append("proven in 3D, though a wall or the floor fails")
    return verdict.word, problems


def _proven_design_problems(seed):
    return "designed", list(_design_problems(draw(seed), quick=False))


def _quick_design_problems(seed):
    return "designed", list(_design_problems(validated(supported.draw(seed)), quick=True))


def _lined_face_problems(seed):
    """Plane strain is taken as a proof for a face that is lined right up to it. That is no theorem."""
    case = validated(replace(supported.draw(seed), free_span=FreeSpan(), umbrella=None))
    plane = run_method("bounds", case, Options(max_elements=1500))
    if (safe := plane.results.get("static_pressure")) is None or not plane.is_proof:
        return "no plane proof", []
    solid = run_method("bounds-3d", case, Options(target=safe, side_only=True, gap=1, max_elements=1200))
    fails_below = math.inf if solid.status == "unstable" else solid.results.get("kinematic_pressure")
    if fails_below is not None and fails_below > safe + BLOCK_ACCURACY + POLYGON * abs(safe):
        return "compared", [f"3D fails below {fails_below}, and plane strain proves {safe}"]
    return "no upper bound" if fails_below is None else "compared", []


PARTS = {
    "walls-and-floor": _verdict_problems,
    "design": _quick_design_problems,
    "design-3d": _proven_design_problems,
    "lined-face": _lined_face_problems,
}


def examine(part, seed):
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            status, problems = PARTS[part](seed)
        except Exception as error:
            return Finding(seed, "crashed", time.perf_counter() - start, repr(error))
    return Finding(seed, status, time.perf_counter() - start, "; ".join(problems) or None)
