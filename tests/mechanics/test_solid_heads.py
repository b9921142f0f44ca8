"""On tetrahedra, each drained layer has the pore pressure of its own head."""

import numpy as np
import pytest

from tunnelcalc import Case
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import flow_mesh, stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading

SAND = {"unit_weight": 20, "cohesion": 0, "friction_angle": 30}
LAYERS = [
    {"thickness": 6, **SAND},
    {"thickness": 18, "unit_weight": 20, "undrained_strength": 120},
    {**SAND, "piezometric_depth": -12},
]


@pytest.mark.parametrize("is_flow", [False, True])
def test_each_sand_is_as_strong_as_its_own_water_allows(is_flow):
    """With phi = 30 deg, the limit on sigma_1 - sigma_3 / 3 is two thirds of the effective stress."""
    case = {
        "ground": {"water_table": 2, "layers": LAYERS},
        "geometry": {"height": 6, "width": 8, "cover": 12},
    }
    heading = SolidHeading.of(FaceLoad(Profile(Case.from_dict(case))).site)
    model = heading.describe((flow_mesh if is_flow else stress_mesh)(heading), is_flow=is_flow)
    places, is_sand = np.random.default_rng(1).dirichlet(np.ones(4), 8), model.lines.slopes < 1
    depths = 12 - 6 * model.mesh.corners[:, :, 1] @ places.T
    limits = np.full(depths.shape, np.inf)
    np.minimum.at(limits, model.lines.cells[is_sand], model.limits_at(places)[is_sand] * heading.scale)
    true = 2 / 3 * (20 * depths - 10 * np.where(depths < 6, np.maximum(depths - 2, 0), depths + 12))
    for inside in (depths < 6, depths > 24):
        assert inside.any() and (limits[inside] <= true[inside] + 1e-9).all()
        assert not is_flow or limits[inside] == pytest.approx(true[inside])
    assert model.lines.limits.min() > -1e-12  # the state at rest is admissible
