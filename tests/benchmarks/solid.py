"""The ratios of `bounds` in 3D, in processor time."""

import time
from dataclasses import replace
from functools import partial

from tests.clarabel_route import clarabel_pressure
from tests.helpers import CIRCLE, OPEN, heading
from tunnelcalc import Drains, Umbrella
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import stress_mesh
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, solve_stress
from tunnelcalc.searches.options import Options
from tunnelcalc.searches.solid import SolidBracket
from tunnelcalc.solvers.bounds_3d import make_heading
from tunnelcalc.solvers.registry import PROOF_3D, run_method

sand = partial(heading, 0, 30, 10, shape=CIRCLE)
# Two boundaries lie in the face, one just over it, and one further up.
LAYERS = [(10, 10, 0, 28), (8, 11, 2, 33), (5, 10, 0, 30), (4, 9, 0, 32), (None, 10, 1, 30)]
GAP = 1e-3  # of the unit of stress, which is 0.1 kPa: the duality gap at which both solvers may stop


def timed(function, *arguments, **options):
    start = time.process_time()
    found = function(*arguments, **options)
    return time.process_time() - start, found


def ratios():
    one, layered, deep = (
        timed(run_method, PROOF_3D, case, Options())[0]
        for case in (sand(cover=20), sand(cover=20, layers=LAYERS), sand(cover=200))
    )
    yield "`bounds` in 3D, five layers against one soil", layered / one, 3, "x"
    yield "`bounds` in 3D, ten times the cover", deep / one, 3, "x"
    wet = partial(heading, 20, 30, 20, 20, shape={"height": 8, "width": 8}, water_table=5, support=OPEN)
    bare, drained = (
        timed(run_method, PROOF_3D, case, Options())[0]
        for case in (wet(), replace(wet(), drains=Drains(length=16, number=4)))
    )
    yield "`bounds` in 3D, four drains against none", drained / bare, 1.5, "x"
    pipes = Umbrella(diameter=114.3, thickness=10, spacing=0.5, start=6, length=14)
    bare, piped = (
        timed(run_method, PROOF_3D, heading(5, 35, 20, 20, 3, shape=CIRCLE, umbrella=own), Options())[0]
        for own in (None, pipes)
    )
    yield "`bounds` in 3D, with pipes against without", piped / bare, 2.5, "x"


def against_clarabel():
    """Our time over Clarabel's, both from a cold start. Clarabel takes minutes.

    It can end in a numerical error, short of the least pressure. Its time until then is counted.
    """
    site, wanted = make_heading(FaceLoad(Profile(sand(cover=20)))), Wanted(lambda pressure: GAP)
    rounds, refine = Rounds(False, stress_mesh(site)), SolidBracket(site).refined
    for size in (0, 650, 1000):
        rounds = rounds.advanced(site.describe, refine, size, wanted)
    model = site.describe(refine(rounds.latest, 1500)[0])
    (ours, found), (theirs, (status, pressure)) = (
        timed(solve_stress, model, wanted),
        timed(clarabel_pressure, model, GAP),
    )
    assert found.is_converged and found.pressure < pressure + 2 * GAP, (status, found.pressure, pressure)
    return ours / theirs
