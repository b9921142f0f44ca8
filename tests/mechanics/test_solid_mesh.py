"""The 3D mesh of a heading, and the strengths and loads that it is given."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import CIRCLE, GATE, heading
from tests.soak.solid import draw
from tunnelcalc import FaceBolts, SolverError, Support
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis.polynomials import basis
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import flow_mesh, stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.outline import polygon_area
from tunnelcalc.mechanics.limit_analysis.solid.refinement import refined
from tunnelcalc.mechanics.limit_analysis.water import drawdown_on
from tunnelcalc.solvers.bounds_3d import make_heading, with_seepage

LAYERS = [(6, 18, 2, 28), (7, 19, 10, 25), (4, 20, 0, 33), (4, 20, 60, 0), (None, 21, 8, 35)]


def solid(case):
    return make_heading(FaceLoad(Profile(case)))


@pytest.mark.parametrize("shape", [CIRCLE, GATE, {"shape": "horseshoe", "width": 10, "height": 8}])
def test_a_curve_becomes_a_polygon_of_equal_area_and_height(shape):
    case = heading(shape=shape)
    outline, section = solid(case).outline, case.section
    assert outline.is_symmetric and not outline.is_exact and len(outline.corners) <= 16
    # The section's own outline is a polygon too, of half-degree steps.
    assert polygon_area(outline.corners) * section.height**2 == pytest.approx(section.area, rel=1e-4)
    assert np.ptp(outline.corners.imag) == pytest.approx(1)


@settings(max_examples=5)
@given(st.integers(0, 10_000))
def test_a_refined_mesh_still_fits_its_heading(seed):
    """`describe` raises unless the face and the span have their true areas, and no cells overlap."""
    site = solid(draw(seed))
    mesh = stress_mesh(site)
    demand = np.random.default_rng(seed).random(len(mesh))
    finer, parents = refined(mesh, demand, site.levels, len(mesh) + 150)
    site.describe(finer)
    assert len(mesh) < len(finer) <= len(mesh) + 150
    assert np.bincount(parents, finer.volumes) == pytest.approx(mesh.volumes)
    assert finer.areas[finer.is_boundary].sum() == pytest.approx(mesh.areas[mesh.is_boundary].sum())


def test_the_mesh_of_another_heading_is_refused():
    with pytest.raises(SolverError):
        solid(heading(span=2)).describe(stress_mesh(solid(heading(span=3))))


def test_no_cell_is_stronger_than_the_ground_at_any_place_in_it():
    case = heading(cover=15, layers=LAYERS, water_table=4, shape=CIRCLE)
    site, profile = solid(case), Profile(case)
    model, places = site.describe(stress_mesh(site)), np.random.default_rng(1).dirichlet(np.ones(4), 4)
    assert not site.has_true_strengths(model.mesh) and site.has_true_strengths(flow_mesh(site))
    heights, limits = model.mesh.corners[:, :, 1] @ places.T * 10, model.limits_at(places) * site.scale
    for (cell, place), y in np.ndenumerate(heights):
        (bed,) = (bed for bed in profile.beds if bed.base < y <= bed.top)
        sine = math.sin(bed.friction)
        radius = bed.cohesion * math.cos(bed.friction) + sine * FaceLoad(profile).site.effective(bed).stress(
            y
        )
        is_own = (model.lines.cells == cell) & np.isclose(model.lines.slopes, (1 - sine) / (1 + sine))
        assert limits[is_own, place].min() <= 2 * radius / (1 + sine) + 1e-9


def test_deep_cover_and_far_layers_add_few_cells():
    one, deep = (len(stress_mesh(solid(heading(cover=cover, shape=CIRCLE)))) for cover in (20, 200))
    far = len(stress_mesh(solid(heading(cover=40, shape=CIRCLE, layers=[(6, 20, c, 30) for c in range(5)]))))
    assert deep < 2 * one and far <= deep


def test_the_bolts_fill_the_core_and_nothing_else():
    bolts = FaceBolts(density=0.25, length=8, capacity=100, hole_diameter=100, bond_strength=100)
    site = solid(replace(heading(shape=GATE), face_bolts=bolts))
    model = site.describe(stress_mesh(site))
    total = 2 * (model.mesh.volumes @ model.bolts.mean(axis=1)) * site.scale * 10**3
    bond_length = 100 / (math.pi * 0.1 * 100)  # the force is a trapezium along each bolt
    assert total == pytest.approx(0.25 * (50 + 12.5 * math.pi) * 100 * (8 - bond_length), rel=1e-4)


@pytest.mark.slow
def test_the_mesh_holds_the_flow_s_pore_pressures():
    case = heading(10, cover=20, shape=CIRCLE, water_table=0, support=Support(type="open"))
    site = with_seepage(solid(case), Profile(case))
    mesh, places = stress_mesh(site), np.random.default_rng(1).dirichlet(np.ones(4), 200)
    near = np.linalg.norm(mesh.corners.mean(axis=1) - [0, -0.5, 0], axis=1) < 1
    x, y, z = np.moveaxis(places @ mesh.corners[near] * 10, -1, 0)
    carried = site.water.hydrostatic(y) - drawdown_on(mesh, site.water)[near] @ basis(2, places).T
    means = (mesh.volumes[near] @ u.mean(axis=1) for u in (carried, site.water.pore_pressure(x, y, z)))
    # On the coarsest mesh that is ever solved, there is a little too much water, which is the safe side.
    assert 1 <= next(means) / next(means) < 1.1


@pytest.mark.slow
def test_no_cell_at_a_wet_face_lies_in_both_clay_and_sand():
    """Such a cell asked for the whole pore pressure on the face, however strong the ground was."""
    layers = [(15, 20, 90, 0), (None, 21, 25, 30)]
    case = heading(cover=12, shape=CIRCLE, layers=layers, water_table=4, support=Support(type="open"))
    site = with_seepage(solid(case), Profile(case))
    model = site.describe(mesh := stress_mesh(site))
    at_face = np.isin(mesh.cells, mesh.facets[site.boundary(mesh).face]).any(axis=1)
    assert (np.bincount(model.lines.cells)[at_face] == 1).all() and model.lines.limits.min() >= 0
