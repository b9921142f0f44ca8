"""The flow solver, against exact solutions and a plain finite-difference grid."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.linalg import spsolve

from tests.helpers import CIRCLE, heading
from tunnelcalc.mechanics.seepage.grading import cross_section
from tunnelcalc.mechanics.seepage.site import Aquifer, SeepageSite
from tunnelcalc.mechanics.seepage.solution import _Problem, solve_seepage

slow = pytest.mark.slow
DISC = tuple(heading(shape=CIRCLE).section.outline())
PLANE = SeepageSite(10, 0, None, (Aquifer(20, 1.0),), 20, 10, 1500, 60)


def pore_pressure(flow, y, z, x=0.0):
    return float(flow.pore_pressure(*(np.array([value], dtype=float) for value in (x, y, z)))[0])


def test_layers_in_series_over_a_long_unsupported_roof():
    """Far from its ends the flow is vertical: q = head / sum(t / k)."""
    layers = (Aquifer(20, 1e-6), Aquifer(12, 4e-6), Aquifer(2, 5e-7))
    short, long = (solve_seepage(replace(PLANE, span=span, layers=layers)) for span in (1000, 2000))
    flux = 20 / (8 / 1e-6 + 10 / 4e-6 + 2 / 5e-7)
    assert (long.inflow - short.inflow) / 1000 == pytest.approx(flux, rel=1e-4)  # rounding, in thin elements
    assert pore_pressure(long, 2, -1000) == pytest.approx(10 * (flux * 2 / 5e-7 - 2), rel=1e-4)


def test_a_confined_layer_that_fills_the_face():
    """Its mean head falls linearly, from the water level at `reach` to the face's mean height."""
    layers = (Aquifer(20, 0.0), Aquifer(0, 2e-5), Aquifer(-10, 0.0))
    flow = solve_seepage(replace(PLANE, layers=layers, reach=100))
    assert (flow.gradient, flow.inflow) == pytest.approx((25 / 100, 2e-5 * 10 * 25 / 100), rel=1e-4)
    assert pore_pressure(flow, -5, 50) == pytest.approx(125, rel=1e-4)
    assert pore_pressure(flow, 5, 1) == 150  # the clay carries no flow


def test_a_disc_sink():
    """A disc in a tight wall takes 4 k a s, and the drawdown on its axis is (2 / pi) s atan(a / z).

    The wall is made by taking the ground beside the lining out of the balance.
    """
    site = SeepageSite(10, 0, DISC, (Aquifer(1e5, 1.0),), 1e5, 10, 2e4, 2e4)
    problem = _Problem(site, cross_section(site))
    problem.lined_flux *= 0
    planes = problem.solve()
    depth = 1e5 + 5
    # The mesh's polygon of 32 sides is 0.3% smaller than the circle, and the elements 0.5% too stiff.
    assert problem.fluxes(*planes)[0] == pytest.approx(4 * 5 * depth, rel=0.005)
    z, values = problem.table(*planes)
    nodes, weights = problem.section.shapes(np.zeros(1), np.full(1, -5.0))
    for distance in (0.5, 2, 10):
        found = np.interp(distance, z, values[:, nodes[0]] @ weights[0])
        assert found == pytest.approx(2 / math.pi * depth * math.atan(5 / distance), rel=0.01)


@slow
def test_a_finite_difference_grid_gives_the_same_flow():
    def graded(start, end):
        return start + np.sign(end - start) * np.r_[0, np.geomspace(1e-4, abs(end - start), 70)]

    y = np.unique(np.r_[graded(0, 20), graded(0, -5), graded(-10, -5), graded(-10, -1510)].round(9))
    z = np.unique(np.r_[graded(0, 1500), graded(0, -60)].round(9))
    nodes, dy, dz = np.arange(len(y) * len(z)).reshape(len(y), -1), np.diff(y)[:, None], np.diff(z)
    is_ground = ~((y[:-1, None] >= -10) & (y[1:, None] <= 0) & (z[1:] <= 0))
    matrix = 0
    for a, b, weight in (
        *((nodes[rows, :-1], nodes[rows, 1:], dy / dz) for rows in (slice(-1), slice(1, None))),
        *((nodes[:-1, columns], nodes[1:, columns], dz / dy) for columns in (slice(-1), slice(1, None))),
    ):
        a, b, w = a.ravel(), b.ravel(), (is_ground * weight / 2).ravel()
        matrix += coo_array((np.r_[w, w, -w, -w], (np.r_[a, b, a, b], np.r_[a, b, b, a])), (nodes.size,) * 2)
    heights, places = (grid.ravel() for grid in np.meshgrid(y, z, indexing="ij"))
    on_face = (places == 0) & (heights >= -10) & (heights <= 0)
    is_far = np.isin(heights, y[[0, -1]]) | np.isin(places, z[[0, -1]])
    free, matrix = ~(on_face | is_far) & (matrix.diagonal() > 0), matrix.tocsr()
    drawdown = (20 - heights) * on_face
    drawdown[free] = spsolve(matrix[free][:, free].tocsc(), -(matrix @ drawdown)[free])
    flow, near = solve_seepage(PLANE), (np.abs(places - 3) < 2.5) & (np.abs(heights + 3) < 7)
    # The grid's own error is about 0.5%.
    assert flow.inflow == pytest.approx((matrix @ drawdown)[on_face].sum(), rel=0.01)
    assert flow.drawdown(0 * heights[near], heights[near], places[near]) == pytest.approx(
        10 * drawdown[near], rel=0.01
    )


def test_the_pore_pressure_rises_as_the_cube_root_from_the_edge():
    flow = solve_seepage(PLANE)
    near, far = (pore_pressure(flow, distance, 0) for distance in (1e-3, 8e-3))
    assert far / near == pytest.approx(2, rel=0.01)  # the next term of the series is r^(2/3) smaller


@slow
def test_a_skew_and_concave_polygon_drains_over_its_face_and_mirrors():
    points = ((0, 0), (9, 0), (9, 8), (5, 2), (0, 8))

    def flow(sign):
        section = heading(
            shape={"shape": "polygon", "points": tuple((sign * x, y) for x, y in points)}
        ).section
        return solve_seepage(
            replace(PLANE, height=section.height, outline=tuple(section.outline()), reach_behind=1500)
        )

    first, second = flow(1), flow(-1)
    assert pore_pressure(first, -7, 0, 1) == pytest.approx(0, abs=1e-6)
    # The two meshes are not mirrored.
    assert first.inflow == pytest.approx(second.inflow, rel=0.005)
    assert pore_pressure(first, -4, 2, 3) == pytest.approx(pore_pressure(second, -4, 2, -3), rel=0.01)
