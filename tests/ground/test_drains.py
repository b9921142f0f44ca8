"""Drains in a case: where they lie, and what they do to the pressure."""

import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import CIRCLE, GATE, OPEN, codes, heading
from tunnelcalc.case.model import Drains
from tunnelcalc.ground.drains import drain_lines
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.seepage import seepage_site, seepage_to
from tunnelcalc.mechanics.limit_analysis.polynomials import basis
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.water import drawdown_on
from tunnelcalc.mechanics.polygon import is_inside
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import run_method

slow = pytest.mark.slow
SQUARE = {"height": 8, "width": 8}
SHAPES = (
    SQUARE,
    CIRCLE,
    GATE,
    {"shape": "horseshoe", "width": 14, "height": 5},
    {"shape": "polygon", "points": ((0, 0), (3, 0), (1.5, 12))},
)


def drained(shape=SQUARE, water_table=5, **drains):
    case = heading(20, 30, 20, 20, shape=shape, water_table=water_table, support=OPEN, permeability=1e-6)
    return replace(case, drains=Drains(length=16, **drains))


def pairs(x, *depths):
    return tuple((side * x, depth) for depth in depths for side in (-1, 1))


def block(case):
    return run_method("citygate", case, Options())


def test_four_drains_lie_in_the_middles_of_a_square_s_quarters():
    assert [drain[:2] for drain in drain_lines(drained(number=4))] == [(-2, -2), (2, -2), (-2, -6), (2, -6)]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.sampled_from(SHAPES), st.integers(1, 100))
def test_a_number_is_spread_symmetrically_over_the_face(shape, number):
    case = drained(shape, number=number)
    points, outline = {complex(x, y) for x, y, _, _ in drain_lines(case)}, np.array(case.section.outline())
    assert len(points) == number and points == {-point.conjugate() for point in points}
    assert is_inside(np.array(list(points)), outline @ [1, 1j]).all()


def test_a_drain_above_the_water_changes_nothing():
    def site(*depths):
        return seepage_site(
            FaceLoad(Profile(drained(water_table=23, positions=pairs(2, *depths)))).site, False
        )

    assert site(2, 6) == site(6) and len(site(6).drains) == 2


@slow
def test_more_drains_need_less_pressure_and_take_more_water():
    results = [block(drained(number=number)) for number in (0, 1, 2, 4)]
    for fewer, more in pairwise(results):
        assert more.signed_pressure < fewer.signed_pressure and more.face_gradient < fewer.face_gradient
        assert more.inflow > fewer.inflow > more.inflow - more.drain_inflow
    assert "drain_inflow" not in results[0].results and codes(results[-1]) & {"drains", "drains-ignored"} == {
        "drains"
    }
    again = block(drained(positions=tuple(map(tuple, json.loads(results[-1].drain_positions)))))
    assert again.results == results[-1].results


@slow
def test_one_drain_moved_by_a_centimetre_moves_the_block_by_under_one_percent():
    """That also loses the symmetry, so that the whole section is meshed."""
    moved = block(drained(positions=((-2, 2), (2.01, 2), *pairs(2, 6))))
    assert moved.signed_pressure == pytest.approx(block(drained(number=4)).signed_pressure, rel=0.01)


@slow
def test_a_drain_on_a_vertex_does_not_change_the_lower_bound():
    """On the first mesh, whose cells are the largest that a drain ever meets."""
    site = FaceLoad(Profile(drained(number=2))).site
    mesh = stress_mesh(SolidHeading.of(site))
    x, y, z = mesh.points.T * 8
    inside = (x > 0.5) & (x < 3.5) & (abs(y + 4) < 3.5) & (z > 0)
    on = np.flatnonzero(inside)[z[inside].argmin()]
    cases = [drained(positions=pairs(x[on] + shift, -y[on])) for shift in (0, 0.06)]
    options = Options(max_elements=len(mesh), probing=True)
    exactly, beside = (run_method("bounds-3d", case, options).static_pressure for case in cases)
    assert beside == pytest.approx(exactly, rel=0.01)

    seepage = seepage_to(FaceLoad(Profile(cases[0])).site, is_plane=False)
    places = np.random.default_rng(1).dirichlet(np.ones(4), 400)
    cells = (mesh.cells == on).any(axis=1)
    true = seepage.drawdown(*np.moveaxis(places @ mesh.corners[cells] * 8, -1, 0))
    safe, even = (
        drawdown_on(mesh, seepage, is_flow)[cells] @ basis(2, places).T for is_flow in (False, True)
    )
    means = [mesh.volumes[cells] @ values.mean(axis=1) for values in (safe, true, even)]
    assert means[0] < means[1] and means[2] == pytest.approx(means[1], rel=0.02)


@slow
def test_short_drains_never_leave_a_large_cell_wetter_than_none_do():
    bare, short = (
        FaceLoad(Profile(replace(drained(), drains=drains))).site
        for drains in (None, Drains(length=3, number=6))
    )
    mesh = stress_mesh(SolidHeading.of(bare))
    x, y, z = mesh.points.T * 8
    without, with_drains = (seepage_to(site, False).drawdown(x, y, z, blur=10.0) for site in (bare, short))
    assert (with_drains > 0.99 * without - 0.1).all()  # the two seepages have different meshes
