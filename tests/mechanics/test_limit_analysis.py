"""Problems with exact answers, through the element code that `bounds` uses."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.clarabel_route import clarabel_pressure
from tests.helpers import BOLTS, OPEN, PIPES, heading
from tunnelcalc import Support, Umbrella
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.model import CellLines
from tunnelcalc.mechanics.limit_analysis.plane import tube, verify
from tunnelcalc.mechanics.limit_analysis.plane.first_mesh import MeshPlan, first_mesh
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, PlaneModel
from tunnelcalc.mechanics.limit_analysis.solves import TOLERANCE, Wanted, solve_flow, solve_stress
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.searches.plane import PLANE, refined
from tunnelcalc.solvers.bounds import make_heading

CLOSELY = Wanted(lambda _: 1e-4)


def stress_of(model):
    return solve_stress(model, CLOSELY, None, PLANE)


def flow_of(model):
    return solve_flow(model, CLOSELY, programs=PLANE)


def first_model(case, is_flow=False, coarseness=1):
    own = make_heading(FaceLoad(Profile(case)))
    return own.describe(own.first_mesh(coarseness).simplices, is_flow=is_flow)


def box(left, right, depth, fans, size):
    """A block of ground under y = 0."""
    corners = [complex(left), complex(left, -depth), complex(right, -depth), complex(right)]

    def is_ground(p):
        return (p.real > left) & (p.real < right) & (p.imag < 0) & (p.imag > -depth)

    def sizes(points):
        return size + 0.5 * np.abs(points[:, None] - np.array(fans)).min(axis=1)

    return first_mesh(
        MeshPlan(list(zip(corners, [*corners[1:], corners[0]], strict=True)), fans, sizes, is_ground)
    )


def model(mesh, phi, loads, weight=0.0, cohesion=1.0, **more):
    """A load is a segment, its share of the pressure, and its given pressure over the stress at rest."""
    sine, edges = math.sin(math.radians(phi)), [mesh.edges_on(start, end) for start, end, *_ in loads]
    share, ratio = (np.repeat([load[i] for load in loads], list(map(len, edges))) for i in (2, 3))
    loaded = np.concatenate(edges)
    cells = mesh.simplices
    given = (ratio[:, None] - 1) * -weight * cells.points[cells.facets[loaded], 0]
    heights = cells.corners[:, :, 0] @ polynomials.lattice(2, 2).T
    limits = 2 * (cohesion * math.sqrt(1 - sine**2) - weight * heights * sine) / (1 + sine)
    lines = CellLines(np.arange(len(mesh)), np.full(len(mesh), (1 - sine) / (1 + sine)), limits)
    return PlaneModel(cells, lines, loaded, share[None].astype(float), given, **more)


def rounds(describe, first, count):
    """The upper- and the lower-bound solution, as each side's mesh doubles."""
    found, meshes = [], [first, first]
    for _ in range(count):
        sides = [solve(describe(mesh)) for solve, mesh in zip((flow_of, stress_of), meshes, strict=True)]
        found.append(tuple(side.pressure for side in sides))
        meshes = [Mesh.of(refined(side, side.model.fans, 2 * len(side.model.mesh))[0]) for side in sides]
    return found


@pytest.mark.slow
@pytest.mark.parametrize("phi", [0, 30])
def test_prandtl_footing(phi):
    k = math.tan(math.radians(phi))
    exact = (
        (math.exp(math.pi * k) * math.tan(math.radians(45 + phi / 2)) ** 2 - 1) / k if phi else 2 + math.pi
    )
    loads, fans = [(-0.5, 0.5, -1, 0), (-8, -0.5, 0, 0), (0.5, 8, 0, 0)], (-0.5 + 0j, 0.5 + 0j)
    found = rounds(lambda mesh: model(mesh, phi, loads, fans=fans), box(-8, 8, 5, fans, 0.4), 4)
    assert all(low <= -exact <= high for low, high in found)
    gaps = [high - low for low, high in found]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < gaps[0] / 3


def test_rankine_active_wall():
    """The wall carries Ka gamma z, and a uniform pressure that comes out as -2 c sqrt(Ka)."""
    active, fans = 1 / 3, (0j, -1j)
    loads = [(0j, -1j, 1, active), (0j, 3, 0, 0)]
    found = rounds(lambda mesh: model(mesh, 30, loads, 1.0, 0.05, fans=fans), box(0, 3, 1, fans, 0.3), 3)
    exact = -2 * 0.05 * math.sqrt(active)
    assert all(low <= exact <= high + 1e-9 for low, high in found)
    # The flow converges slowly at the wall's foot. This is 1% of the mean pressure on the wall.
    assert found[-1][1] - found[-1][0] < 0.002


@pytest.mark.parametrize(("end", "factor"), [("clamped", 16), ("pinned", 8)])
def test_plastic_collapse_of_a_beam(end, factor):
    """A beam of span 2 under ground so weak that it only passes the load on."""

    def describe(mesh):
        beam = Beam(mesh.edges_on(-1 - 1j, 1 - 1j), 1 + 0j, 0.0, 1.0, (end, end))
        return model(mesh, 0, [(-1, 1, -1, 0), (-1 - 1j, 1 - 1j, 0, 0)], cohesion=1e-4, beam=beam)

    low, high = rounds(describe, box(-1, 1, 1, (-1j,), 0.3), 3)[-1]
    # The ground's own strength adds a few times its cohesion.
    assert low <= -factor / 4 <= high + 2e-3
    # Three rounds leave the hinge up to an element from its place.
    assert high - low < 0.01 * factor / 4


def test_the_shear_of_a_beam_limits_what_it_is_proven_to_carry():
    def describe(mesh):
        beam = Beam(mesh.edges_on(-1 - 1j, 1 - 1j), 1 + 0j, 0.0, 1.0, ("pinned", "pinned"), shear=0.5)
        return model(mesh, 0, [(-1, 1, -1, 0), (-1 - 1j, 1 - 1j, 0, 0)], cohesion=1e-4, beam=beam)

    # The ground's own strength adds a few times its cohesion.
    assert rounds(describe, box(-1, 1, 1, (-1j,), 0.3), 1)[-1][1] == pytest.approx(-0.5, abs=2e-3)


def test_the_polygons_of_a_tube_enclose_its_yield_curve():
    axial = np.linspace(0, 1, 1001)
    curve, (slope, limit) = np.cos(math.pi / 2 * axial), tube.polygon(is_outer=False)
    inner = (limit - slope * axial[:, None]).min(axis=1)
    # Six chords lose (pi / 12)^2 / 8 = 0.86% of M0 at most.
    assert (inner <= curve + 1e-12).all() and (curve - inner).max() < 0.009
    slope, limit = tube.polygon(is_outer=True)
    outer = (limit - slope * axial[:, None]).min(axis=1)
    assert (outer >= curve - 1e-12).all() and (outer - curve).max() < 0.009  # and tangents gain as much
    for angle in np.linspace(0, math.pi / 2, 19):
        rates = np.array([math.cos(angle), math.sin(angle)])
        true = (rates @ [axial, curve]).max()
        assert tube.dissipation(*rates) == pytest.approx(true, abs=1e-6)


@pytest.mark.parametrize("anchored", [False, True])
def test_the_pipes_carry_what_a_tube_can_and_the_lining_only_if_anchored(anchored):
    """Light pipes, on which the ground pulls hard."""
    pipes = Umbrella(moment_capacity=5, axial_capacity=60, start=2, length=12, anchored=anchored)
    own = first_model(heading(span=2, cover=15, umbrella=pipes))
    field = stress_of(own).stress
    axial, moment = np.abs(field.moment[:, :, 0]) / [[own.beam.axial], [own.beam.moment]]
    assert (moment <= np.cos(math.pi / 2 * axial) + 1e-6).all() and axial.max() > 0.5 and moment.max() > 0.5
    assert (axial[0] > 0.01) == anchored
    assert verify.stress_residual(own, field) < TOLERANCE
    for spoilt in ({"axial": 0.8 * own.beam.axial}, {"shear": 1e-4}):
        assert verify.stress_residual(replace(own, beam=own.beam._replace(**spoilt)), field) > TOLERANCE


@pytest.fixture(scope="module")
def fields():
    case = heading(span=2, cover=15, umbrella=PIPES)
    return stress_of(first_model(case)), flow_of(first_model(case, is_flow=True))


def weaker(lines, share=0.99):
    return lines._replace(limits=share * lines.limits)


def test_the_check_catches_a_spoilt_stress_field(fields):
    own, field = fields[0].model, fields[0].stress
    assert verify.stress_residual(own, field) < TOLERANCE
    nudged = field.stress.copy()
    nudged[7, 2, 1, 1] += 0.01
    for spoilt in (
        {"stress": nudged},
        {"pressures": field.pressures - 0.001},
        {"pressures": field.pressures * math.nan},
        {"moment": field.moment * [[[-1]], [[1]]]},
        {"moment": field.moment * [[[1]], [[0.9]]]},
    ):
        assert not verify.stress_residual(own, field._replace(**spoilt)) <= 10 * TOLERANCE
    for spoilt in ({"lines": weaker(own.lines)}, {"beyond": weaker(own.beyond, 0.0)}):
        assert verify.stress_residual(replace(own, **spoilt), field) > 10 * TOLERANCE


def test_the_check_catches_a_spoilt_flow(fields):
    own, flow = fields[1].model, fields[1].flow
    assert verify.flow_work(own, flow).residual < TOLERANCE
    assert verify.flow_work(own, flow._replace(velocity=flow.velocity * [1.2, 1])).residual > 1e-3
    held = replace(own, beam=Beam(own.loaded[:1], -1j, 1.0, 1.0, ("pinned", "pinned")))  # on the face
    assert verify.flow_work(held, flow).residual > 10 * TOLERANCE


def test_the_check_finds_the_work_that_the_solver_does(fields):
    """The check sums the dissipation more closely, and on the tube's true curve. That gains a little."""
    assert -1e-4 <= fields[1].pressure - fields[1].iterate.pressures[0] < 2e-3


@pytest.mark.slow
def test_the_checks_catch_a_field_that_overuses_bolts_lines_or_water():
    case = heading(20, 25, 20, 10, water_table=5, support=OPEN, face_bolts=BOLTS, tensile_strength=0)
    own, outer = first_model(case, coarseness=3), first_model(case, True, 3)
    stress, flow = stress_of(own), flow_of(outer)
    assert -math.inf < flow.pressure < stress.pressure < math.inf
    plane = make_heading(FaceLoad(Profile(case)))
    still, (_, slopes, limits) = replace(plane, seepage=None).describe(own.mesh).lines, own.lines
    wetter = own.lines._replace(limits=0.98 * limits + 0.02 * still.limits)
    tighter = own.lines._replace(limits=limits - 0.01 * (slopes == 0)[:, None])
    for spoilt in ({"bolts": 0.9 * own.bolts}, {"lines": wetter}, {"lines": tighter}):
        assert verify.stress_residual(replace(own, **spoilt), stress.stress) > 10 * TOLERANCE
    uncut = CellLines(*(part[outer.lines.slopes > 0] for part in outer.lines))
    assert verify.flow_work(replace(outer, lines=uncut), flow.flow).surplus < flow.work.surplus


@pytest.mark.parametrize("phi", [0, 30])
def test_clarabel_finds_the_same_pressure(phi):
    own = model(box(0, 3, 1, (0j, -1j), 0.4), phi, [(0j, -1j, 1, 0), (0j, 3, 0, 0)], 1.0, 0.4)
    status, pressure = clarabel_pressure(own)
    assert "Solved" in status and stress_of(own).pressure == pytest.approx(pressure, abs=2e-4)


@pytest.mark.slow
def test_a_stiff_beam_on_a_very_short_edge_still_has_a_field():
    pipes = Umbrella(moment_capacity=1e5, axial_capacity=1e6, start=3.02, length=20)
    own = first_model(heading(cover=15, span=3, on_span="none", umbrella=pipes))
    assert own.mesh.areas[own.beam.edges].min() < 1e-4 and stress_of(own).pressure < math.inf


def test_a_flow_in_clay_keeps_its_flux_off_a_free_pressure():
    """With no friction the solver's equations lose most digits, and any flux through the face is a leak."""
    own = make_heading(FaceLoad(Profile(heading(30, 0, 18, 60, 2, 300.0))))
    found = flow_of(own.describe(own.first_mesh().simplices, for_span=True, is_flow=True))
    assert found.flow and found.residual < TOLERANCE / 10


def test_a_flow_that_no_pressure_holds_is_found():
    """Air presses alike at all heights, so this clay comes in at the foot or is blown out at the crown."""
    assert flow_of(first_model(heading(8, 0, 18, 10, support=Support(type="air")), True)).pressure == math.inf


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_a_linear_function_has_its_weighted_mean_at_the_centroid(dimension):
    means = polynomials.weighted_means(2, 3, dimension) @ polynomials.lattice(2, dimension)
    assert means == pytest.approx(polynomials.centroids(3, dimension))


@pytest.mark.parametrize("cover", [0.05, 20, 5000])
def test_a_mesh_fills_the_ground_with_no_hanging_node(cover):
    site = make_heading(
        FaceLoad(Profile(heading(span=2, cover=cover, umbrella=PIPES, water_table=cover + 3)))
    )
    mesh, (left, right, base) = site.first_mesh(), site.box
    for _ in range(3):
        assert mesh.areas.min() > 0
        assert mesh.areas.sum() == pytest.approx((right - left) * (site.top - base) + left)
        assert mesh.lengths[mesh.is_boundary].sum() == pytest.approx(2 * (right - 2 * left + site.top - base))
        mesh = Mesh.of(mesh.refine(np.arange(0, len(mesh), 5), site.fans)[0])
