"""What seepage, bolts and rock add to a run.

A bracket's cost depends on how narrow it must be. So seepage and bolts are each set against plain soil that
needs about the same pressure, at the default gap. Rock is set against what would be run in its place, the
equivalent soil of Hoek, Carranza-Torres & Corkum (2002), on as many triangles.
"""

import time

from tests.helpers import BOLTS, CIRCLE, OPEN, WEAK_ROCK, heading
from tunnelcalc.mechanics.seepage.solution import solve_seepage
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import run_method

WET = heading(10, 30, 20, 20, water_table=0, support=OPEN, shape=CIRCLE)
# The case, and plain soil of the same friction angle.
PAIRS = {
    "seepage": (WET, heading(10, 30, 45, 20)),
    "face bolts": (heading(5, 30, 20, 20, face_bolts=BOLTS), heading(14.6, 30, 20, 20)),
}
ROCK, EQUIVALENT_SOIL = heading(**WEAK_ROCK), heading(44.65, 19.49, 24, 40)
TRIANGLES = 1300  # neither meets the default gap on so few, so both use them all


def seconds(method, case, **options):
    """With the flow, which is otherwise kept from one run to the next."""
    solve_seepage.cache_clear()
    start = time.process_time()
    run_method(method, case, Options(**options))
    return time.process_time() - start


def open_face(b):
    for name, (case, plain) in PAIRS.items():
        ratio = seconds("bounds", case) / seconds("bounds", plain)
        yield f"`bounds` with {name}, against soil that needs as much", ratio, 2, "x"
    rock, soil = (seconds("bounds", case, max_elements=TRIANGLES) for case in (ROCK, EQUIVALENT_SOIL))
    yield "`bounds` in rock, against its equivalent soil on as many triangles", rock / soil, 3, "x"
    yield "`citygate` with seepage", seconds("citygate", WET) / b, 20, "B"
