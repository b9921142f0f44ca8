"""A flow's mesh with its vertices moved."""

from functools import partial

import numpy as np
import pytest

from tests.helpers import BOLTS, heading
from tunnelcalc.errors import SolverError
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solid import moving
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import flow_mesh
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, flow_path, flow_places
from tunnelcalc.mechanics.limit_analysis.upper_bound import upper_program
from tunnelcalc.mechanics.simplices import Simplices
from tunnelcalc.searches.options import Options
from tunnelcalc.searches.solid import SolidBracket
from tunnelcalc.solvers.bounds_3d import make_heading

ROUGH = Wanted(lambda pressure: 2e-3)
LAYERS = [(9, 20, 20, 15), (None, 18, 15, 20)]


def solid(**more):
    site = make_heading(FaceLoad(Profile(heading(20, 15, cover=5, **more))))
    return site, flow_mesh(site)


def shaken(site, mesh):
    gradient = np.random.default_rng(1).normal(size=mesh.points.shape)
    return moving._strides(mesh, gradient, moving._freedoms(site, mesh))


def spoilt(site, mesh, part):
    """One vertex leaves its plane by 1 mm."""
    boundary = site.boundary(mesh)
    if part == "layer":
        is_inner = ~np.isin(np.arange(len(mesh.points)), mesh.facets[mesh.is_boundary])
        vertex, way = np.flatnonzero(is_inner & (mesh.points[:, 1] == site.layer_levels[0]))[0], [0, 1, 0]
    else:
        facet = getattr(boundary, part)[0]
        vertex, way = mesh.facets[facet].max(), mesh.normals[facet]
    points = mesh.points.copy()
    points[vertex] += 1e-4 * np.array(way)
    return Simplices(points, mesh.cells)


def test_vertices_slide_along_the_boundary_the_layers_and_the_bolted_core():
    site, mesh = solid(layers=LAYERS, span=2, face_bolts=BOLTS)
    moved = Simplices(mesh.points + 0.1 * shaken(site, mesh), mesh.cells)
    assert (np.abs(moved.points - mesh.points).max(axis=1) > 1e-6).mean() > 0.5
    moving.check_moved(site, mesh, moved)
    site.describe(moved, is_flow=True)
    assert moved.volumes.sum() == pytest.approx(mesh.volumes.sum(), rel=1e-12)


@pytest.mark.parametrize("part", ["face", "lining", "surface", "mirror", "layer"])
def test_a_spoilt_mesh_is_rejected(part):
    site, mesh = solid(layers=LAYERS)
    with pytest.raises(SolverError, match="does not fit"):
        moving.check_moved(site, mesh, spoilt(site, mesh, part))


@pytest.mark.slow
@pytest.mark.parametrize("part", ["lining", "layer"])
def test_a_move_that_spoils_the_mesh_gives_no_bound(monkeypatch, part):
    site, mesh = solid(layers=LAYERS)
    monkeypatch.setattr(moving, "MOVES", 1)
    monkeypatch.setattr(moving, "MAX_STEPS", 1)
    monkeypatch.setattr(moving, "_moved", lambda mesh, *_: spoilt(site, mesh, part))
    bracket = SolidBracket(site, moves=True)
    assert bracket.advance(Rounds(True, mesh), 0, ROUGH, Options()).has_failed
    assert bracket.ends[0] == -np.inf


@pytest.mark.slow
def test_the_gradient_against_a_difference_of_the_lagrangian():
    site, mesh = solid()
    describe = partial(site.describe, is_flow=True)
    model, way = describe(mesh), shaken(site, mesh)
    iterate, flow = next(flow_path(model))
    velocities = iterate.velocities.reshape(-1, 3) * upper_program(model).scales

    def lagrangian(step):
        moved = describe(Simplices(mesh.points + step * way, mesh.cells))
        found = upper_program(moved)
        multipliers = (velocities / np.where(found.scales, found.scales, 1)).ravel()
        work = multipliers @ found.program.unbalanced(iterate.stress, iterate.pressures)
        return work - iterate.line_rates @ moved.strengths(flow_places(moved)).limits

    slope = (moving.shape_gradient(model, iterate, flow) * way).sum()
    assert slope == pytest.approx((lagrangian(1e-5) - lagrangian(-1e-5)) / 2e-5, rel=1e-5)


@pytest.mark.slow
def test_moving_raises_the_checked_upper_bound(monkeypatch):
    site, mesh = solid()
    monkeypatch.setattr(moving, "MOVES", 6)
    still, moved = (
        SolidBracket(site, moves=moves).advance(Rounds(True, mesh), 0, ROUGH, Options()) for moves in (0, 1)
    )
    assert (moved.pressure - still.pressure) * site.scale > 2 and len(moved.mesh) == len(mesh)
