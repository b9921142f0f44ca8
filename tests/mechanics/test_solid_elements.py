"""Problems with exact answers, through the tetrahedra and the solver that `bounds` uses in 3D."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.clarabel_route import clarabel_pressure
from tests.helpers import heading
from tunnelcalc import solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis import solves, verify
from tunnelcalc.mechanics.limit_analysis.interior.cholesky import SparseCholesky
from tunnelcalc.mechanics.limit_analysis.model import CellLines, LimitModel
from tunnelcalc.mechanics.limit_analysis.polynomials import lattice
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solid.refinement import cell_demand, refined
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra, swept
from tunnelcalc.mechanics.limit_analysis.solves import Wanted, solve_flow, solve_stress
from tunnelcalc.solvers.bounds import make_heading

X, Y, Z = range(3)
EXACT = Wanted(lambda pressure: 1e-5)
ERROR = 5e-4  # the allowance for a residual at the tolerance, and the gap


def extruded(places, triangles, thickness):
    """A mesh of places z + iy, between x = 0 and x = `thickness`."""
    points = [np.column_stack([np.full(len(places), x), places.imag, places.real]) for x in (0, thickness)]
    return swept(triangles, np.arange(2 * len(places)).reshape(1, 2, -1), np.vstack(points))


def cube():
    """Of side 1, in irregular tetrahedra."""
    places = np.array([0, 1, 1 + 1j, 1j, 0.4 + 0.7j])
    return extruded(places, np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]]), 1.0)


def on(mesh, axis, at):
    return np.flatnonzero((np.abs(mesh.points[mesh.facets, axis] - at) < 1e-9).all(axis=1))


def line(phi):
    """The slope and the limit for a cohesion of 1."""
    active = math.tan(math.radians(45 - phi / 2)) ** 2
    return active, 2 * math.sqrt(active)


def uniform(mesh, lines):
    slopes, limits = (np.repeat(part, len(mesh)) for part in zip(*lines, strict=True))
    return CellLines(np.tile(np.arange(len(mesh)), len(lines)), slopes, np.outer(limits, np.ones(10)))


def sample(lines, shares, loads=(0, 0, 0), bolts=None):
    """An eighth of a sample, with a share of the pressure and a given load on the side across each axis."""
    mesh = cube()
    sides = [on(mesh, axis, 1) for axis in (X, Y, Z)]
    share, load = (np.repeat(np.array(part, float), list(map(len, sides))) for part in (shares, loads))
    mirrors = np.concatenate([on(mesh, axis, 0) for axis in (X, Y, Z)])
    bolts = bolts and np.full((len(mesh), 4), bolts)
    given = np.outer(load, np.ones(3))
    return LimitModel(
        mesh, uniform(mesh, lines), np.concatenate(sides), share[None], given, mirrors, bolts=bolts
    )


def footing(mesh, phi=20, far=False):
    """A pressure pulls on the top, beside a load that varies. The base and most sides are rough."""
    top = on(mesh, Y, 1)
    given, ends = 0.3 * mesh.points[mesh.facets[top], X], on(mesh, X, 1) if far else top[:0]
    return LimitModel(
        mesh, uniform(mesh, [line(phi)]), top, np.ones((1, len(top))), given, on(mesh, Z, 0), ends
    )


def assert_brackets(model, exact):
    low, high = solve_flow(model, EXACT).pressure, solve_stress(model, EXACT).pressure
    assert exact - ERROR < low <= exact + 1e-9 and exact <= high < exact + ERROR


@pytest.mark.parametrize("phi", [0, 35])
def test_uniaxial_strength(phi):
    active, tensile = line(phi)
    assert_brackets(sample([line(phi)], (0, -1, 0)), -tensile / active)
    assert_brackets(sample([line(phi)], (0, 0, 1)), -tensile)


@settings(max_examples=3)
@given(st.sampled_from([0, 10, 30, 45]), st.floats(1, 10), st.sampled_from([(1, 0, 1), (0, 1, 0)]))
def test_triaxial_strength(phi, major, shares):
    """In compression and in extension: the intermediate stress makes no difference."""
    active, limit = line(phi)
    assert_brackets(sample([line(phi)], shares, [major * (1 - s) for s in shares]), active * major - limit)


@pytest.mark.slow
def test_a_cut_off_limits_the_tension_alone():
    lines = [line(30), (0.0, 0.25)]
    assert_brackets(sample(lines, (0, 0, 1)), -0.25)
    assert_brackets(sample(lines, (0, -1, 0)), -2 * math.sqrt(3))


@pytest.mark.slow
def test_bolts_carry_tension_along_the_axis_alone():
    assert_brackets(sample([line(30)], (0, 0, 1), bolts=0.7), -line(30)[1] - 0.7)
    assert_brackets(sample([line(30)], (0, 1, 0), bolts=0.7), -line(30)[1])


@pytest.mark.parametrize("phi", [0, 25])
def test_clarabel_finds_the_same_pressure(phi):
    model = footing(cube(), phi, far=True)
    status, pressure = clarabel_pressure(model)
    assert "Solved" in status and solve_stress(model, EXACT).pressure == pytest.approx(pressure, abs=ERROR)


def test_a_program_with_no_solution_ends_with_no_bound():
    """The loads across x and y differ by more than the strength, whatever the pressure along z."""
    found = solve_stress(sample([line(0)], (0, 0, 1), (0, 2.1, 0)), EXACT)
    assert found.pressure == math.inf and found.stress is None


@pytest.fixture(scope="module")
def solved():
    model = footing(cube(), far=True)
    return model, solve_stress(model, EXACT).stress, solve_flow(model, EXACT).flow


def test_the_fields_pass_their_checks(solved):
    model, stress, flow = solved
    work = verify.flow_work(model, flow)
    assert max(verify.stress_residual(model, stress), work.residual) <= solves.TOLERANCE
    assert work.surplus / work.flux < stress.pressures[0]


def _one_coefficient(stress):
    spoilt = stress.stress.copy()
    spoilt[3, 1] -= 1e-3 * np.eye(3)
    return stress._replace(stress=spoilt)


@pytest.mark.parametrize(
    "spoil",
    [
        _one_coefficient,
        lambda field: field._replace(pressures=field.pressures - 1e-3),
        lambda field: field._replace(stress=field.stress - 1e-3 * np.diag([1, 0, 0])),  # loads the far side
        lambda field: field._replace(stress=field.stress * np.nan),
        lambda field: field._replace(tension=field.tension + 1e-3),  # there are no bolts
    ],
)
def test_a_spoilt_stress_field_is_rejected(solved, spoil):
    model, stress, _ = solved
    assert verify.stress_residual(model, spoil(stress)) > solves.TOLERANCE


def test_a_field_is_rejected_in_weaker_ground(solved):
    model, stress, flow = solved
    weaker = replace(model, lines=model.lines._replace(limits=0.999 * model.lines.limits))
    assert verify.stress_residual(weaker, stress) > solves.TOLERANCE
    more_dilatant = replace(model, lines=uniform(model.mesh, [line(25)]))
    assert verify.flow_work(more_dilatant, flow).residual > solves.TOLERANCE


def test_a_spoilt_flow_is_rejected(solved):
    model, _, flow = solved
    step, torn = 1e-2 * np.abs(flow.velocity).max(), flow.velocity.copy()
    torn[3] += step
    for velocity in (torn, flow.velocity + step, -flow.velocity):
        assert verify.flow_work(model, flow._replace(velocity=velocity)).residual > solves.TOLERANCE


def refine(solved, size):
    return refined(solved.model.mesh, cell_demand(solved), [], size)


@pytest.mark.slow
def test_a_field_that_fails_its_check_gives_no_bound_and_its_round_keeps_the_last():
    first = Rounds(False, cube()).advanced(footing, refine, 0, EXACT)
    strict = solves.SOLID._replace(stress_residual=lambda *_: 1.0)
    second = first.advanced(footing, refine, 30, EXACT, strict)
    assert len(second.mesh) > len(first.mesh) and second.latest.pressure == math.inf
    assert second.has_failed and second.pressure == first.pressure < math.inf


def test_a_round_that_runs_out_of_memory_keeps_the_last():
    def too_large(mesh):
        raise MemoryError

    first = Rounds(False, cube()).advanced(footing, refine, 0, EXACT)
    second = first.advanced(too_large, refine, 30, EXACT)
    assert second.has_failed and second.pressure == first.pressure


@pytest.mark.slow
def test_refining_narrows_the_bracket_from_both_sides():
    wanted, sides = (
        Wanted(lambda pressure: 1e-3),
        [Rounds(is_flow, cube()) for is_flow in (True, False)],
    )
    first = [side.advanced(footing, refine, 0, wanted) for side in sides]
    finer = [side.advanced(footing, refine, 30, wanted) for side in first]
    assert first[0].pressure < finer[0].pressure < finer[1].pressure < first[1].pressure


def test_the_sparse_cholesky_against_a_dense_solve():
    random, mesh = np.random.default_rng(1), cube()
    for _ in range(2):
        mesh = mesh.split(np.arange(len(mesh.edges)), mesh.points[mesh.edges].mean(axis=1))[0]
    halves = random.normal(size=(len(mesh), 12, 12))
    cliques, rows = (
        halves @ halves.swapaxes(1, 2),
        (3 * mesh.cells[:, :, None] + np.arange(3)).reshape(-1, 12),
    )
    dense = np.zeros((3 * len(mesh.points),) * 2)
    np.add.at(dense, (rows[:, :, None], rows[:, None, :]), cliques)
    cholesky, right = (
        SparseCholesky([mesh.cells], np.arange(len(mesh.points)), 3),
        random.normal(size=len(dense)),
    )
    assert len(cholesky.fronts) > 3 and cholesky.factorise([cliques], 0.0, 0 * right)
    assert cholesky.solve(right) == pytest.approx(np.linalg.solve(dense, right), abs=1e-10)
    assert not cholesky.factorise([-cliques], 0.0, 0 * right)
    assert cholesky.factorise([cliques], 0.0, 0 * right, is_rough=True)
    assert 1e-10 < np.abs(cholesky.solve(right) - np.linalg.solve(dense, right)).max() < 1e-6


@pytest.mark.slow
def test_a_slab_between_two_planes_of_symmetry_overlaps_plane_strain():
    case = heading(10, 25, cover=10)
    site = make_heading(FaceLoad(Profile(case)))
    flat = site.first_mesh()
    mesh, sine = extruded(flat.points, flat.triangles, 0.3), math.sin(math.radians(25))

    def describe(mesh: Tetrahedra):
        rest = 200 * (1 - mesh.points[:, Y]) / site.scale
        slope, limit = line(25)
        limits = (10 * limit / site.scale + 2 * sine / (1 + sine) * rest)[mesh.cells] @ lattice(2).T
        face = np.intersect1d(on(mesh, Z, 0), np.flatnonzero(mesh.is_boundary))
        loaded = np.r_[face, on(mesh, Y, 1)]
        left, right, base = site.box
        return LimitModel(
            mesh,
            CellLines(np.arange(len(mesh)), np.full(len(mesh), slope), limits),
            loaded,
            np.isin(loaded, face)[None] * 1.0,
            -rest[mesh.facets[loaded]],
            np.r_[on(mesh, X, 0), on(mesh, X, 0.3)],
            np.r_[on(mesh, Z, left), on(mesh, Z, right), on(mesh, Y, base)],
        )

    wanted, plane = Wanted(lambda pressure: 2e-3), solve("bounds", case)
    low, high = (side(describe(mesh), wanted).pressure * site.scale for side in (solve_flow, solve_stress))
    assert low <= plane.static_pressure and plane.kinematic_pressure <= high
    # The slab holds every field of the triangles that it was drawn from, and each prism's split adds a few.
    assert 0.95 < high / (solve_stress(site.describe(flat.simplices), wanted).pressure * site.scale) <= 1
