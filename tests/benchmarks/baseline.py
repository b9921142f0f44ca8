"""What a user would write instead: differential evolution on the closed-form objective, in plain Python."""

import time

from scipy.optimize import differential_evolution

from tests.global_search import limits, objective
from tests.helpers import heading
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.searches.blocks import plane_heading


def baseline():
    """Seconds for 5,000 evaluations, on Table 1's case 24."""
    own = plane_heading(FaceLoad(Profile(heading(5, 35, span=3))))
    start = time.perf_counter()
    found = differential_evolution(
        objective, limits(own), (own,), popsize=10, maxiter=99, tol=0, polish=False, seed=1
    )
    assert found.nfev == 5000
    return time.perf_counter() - start
