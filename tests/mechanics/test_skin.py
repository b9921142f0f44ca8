"""The pressure that a thick cell on a draining surface sets, which is known without solving."""

import pytest

from tests.helpers import OPEN, heading
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.skin import skin_shortfall, thinned
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, solve_stress
from tunnelcalc.solvers.bounds_3d import make_heading, with_seepage


@pytest.mark.slow
def test_no_field_passes_the_shortfall_and_thinning_lowers_both():
    profile = Profile(heading(10, 50, cover=20, water_table=0, support=OPEN))
    site = with_seepage(make_heading(FaceLoad(profile)), profile)
    first = stress_mesh(site)
    meshes = first, thinned(first, site.describe, 0.0, site.levels, 10_000)
    known = [skin_shortfall(site.describe(mesh), 0.0).max() for mesh in meshes]
    solved = [solve_stress(site.describe(mesh), Wanted(lambda _: 1e-3)).pressure for mesh in meshes]
    assert 0 < known[0] <= solved[0] and known[1] <= solved[1]
    assert known[1] < known[0] and solved[1] < solved[0]
    assert len(first) < len(meshes[1]) <= 1.5 * len(first)
    assert len(thinned(first, site.describe, 1.1 * solved[0], site.levels, 10_000)) == len(first)
