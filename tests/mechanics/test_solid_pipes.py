"""The umbrella on tetrahedra: its beams against statics and plane strain, its check, and its mesh."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import CIRCLE, heading
from tests.mechanics.test_solid_elements import X, Y, Z, cube, extruded, line, on, uniform
from tests.soak.solid import draw, with_umbrella
from tunnelcalc import SolverError, Umbrella, solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis import verify
from tunnelcalc.mechanics.limit_analysis.model import CellLines, LimitModel
from tunnelcalc.mechanics.limit_analysis.polynomials import lattice
from tunnelcalc.mechanics.limit_analysis.rounds import Rounds
from tunnelcalc.mechanics.limit_analysis.solid.first_mesh import stress_mesh
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solid.pipe_values import pipe_values
from tunnelcalc.mechanics.limit_analysis.solid.refinement import refined
from tunnelcalc.mechanics.limit_analysis.solid.strips import PipeStrips, Sheet, bernstein, strip_on
from tunnelcalc.mechanics.limit_analysis.solves import TOLERANCE, Wanted, solve_stress
from tunnelcalc.searches.solid import SolidBracket

EXACT, CLOSE = Wanted(lambda pressure: 1e-5), Wanted(lambda pressure: 2e-4)
PEAK = 4 / 27 / 6  # the greatest moment of a beam of length 1 under the load 2/3 - z


def solid(case):
    return SolidHeading.of(FaceLoad(Profile(case)).site)


def raft(moment, shear=math.inf, slope=-1.0, is_held=True):
    """Pipes on a cube of almost no strength, under a load p + slope z. They must carry it all themselves."""
    mesh = cube()
    top, side = on(mesh, Y, 1), on(mesh, X, 1)
    sheet = Sheet(np.array([[0.0, 1, 0], [1, 1, 0]]), np.array([[0.0, 0, 1]] * 2), 1.0)
    return LimitModel(
        mesh,
        uniform(mesh, [(1.0, 1e-4)]),
        np.r_[top, side],
        np.repeat([[1.0, 0.0]], [len(top), len(side)], axis=1),
        np.vstack([slope * mesh.points[mesh.facets[top], Z], np.zeros((len(side), 3))]),
        np.concatenate([on(mesh, *plane) for plane in ((X, 0), (Y, 0), (Z, 0), (Z, 1))]),
        pipes=PipeStrips([strip_on(mesh, sheet, is_held)], moment, shear),
    )


@pytest.fixture(scope="module")
def carried():
    return solve_stress(raft(2 * PEAK, 0.3), EXACT)


def test_a_pinned_beam_has_the_moment_of_statics(carried):
    z = np.linspace(0, 1, 9)
    assert carried.pressure == pytest.approx(2 / 3, abs=2e-3)
    for beam in carried.stress.moment[0]:
        assert bernstein(5, z) @ beam == pytest.approx(z * (1 - z) ** 2 / 6, abs=2e-4)


@pytest.mark.parametrize(
    "model",
    [
        {"moment": 0.95 * PEAK},
        {"moment": 1.0, "shear": 0.95 / 6},
        {"moment": 1.0, "slope": 1.0},
        {"moment": 1.0, "is_held": False},
    ],
    ids=["bending", "shear", "the lining would pull", "no lining"],
)
def test_a_beam_that_statics_fails_gives_no_field(model):
    assert solve_stress(raft(**model), EXACT).pressure == math.inf


@pytest.mark.parametrize(
    "spoil",
    [
        lambda moment: 1.01 * moment,
        lambda moment: moment + 1e-3,  # the same load, with a moment at the ends
        lambda moment: moment + 1e-3 * np.linspace(0, 1, 6),
        lambda moment: moment * [[1.01], [0.99]],
        lambda moment: moment * np.nan,
    ],
)
def test_a_spoilt_moment_is_rejected(carried, spoil):
    field = carried.stress
    assert verify.stress_residual(carried.model, field) <= TOLERANCE
    assert verify.stress_residual(carried.model, field._replace(moment=spoil(field.moment))) > 10 * TOLERANCE


@pytest.mark.parametrize(
    "model", [{"moment": 0.99 * PEAK}, {"moment": 1.0, "shear": 0.99 / 6}, {"moment": 1.0, "is_held": False}]
)
def test_a_field_is_rejected_for_weaker_pipes(carried, model):
    assert verify.stress_residual(raft(**model), carried.stress) > 10 * TOLERANCE


def test_a_field_in_which_the_lining_pulls_is_rejected(carried):
    pulled = carried.stress._make(-part for part in carried.stress)
    assert verify.stress_residual(raft(1.0, slope=1.0), pulled) > 0.1


@settings(max_examples=5)
@given(st.integers(0, 10_000))
def test_a_refined_mesh_still_follows_the_pipes(seed):
    """`describe` raises unless facets fill every panel."""
    site = solid(case := with_umbrella(draw(seed), seed))
    mesh = stress_mesh(site)
    finer = refined(mesh, np.random.default_rng(seed).random(len(mesh)), site.levels, len(mesh) + 150)[0]
    if umbrella := site.umbrella:
        assert len(site.describe(finer).pipes.strips) == len(umbrella.sheets)
        assert math.degrees(umbrella.arch_angle) <= case.umbrella.arch_angle + 1
        for sheet in umbrella.sheets:
            rises = np.degrees(np.arctan(np.hypot(*sheet.heading[:, :2].T)))
            assert rises.min() >= case.umbrella.inclination - 1e-9
            assert (sheet.tip - sheet.start) * sheet.lever * site.height <= case.umbrella.length + 0.02


def piped(start=4, inclination=5, moment=80, length=10, arch_angle=120, **more):
    pipes = Umbrella(
        moment_capacity=moment, start=start, length=length, inclination=inclination, arch_angle=arch_angle
    )
    return heading(**{"c": 5, "phi": 35, "cover": 20, "span": 2, "shape": CIRCLE, "umbrella": pipes, **more})


@pytest.mark.parametrize(("asked", "least"), [(120, 119), (100, 99.99), (115, 107), (180, 179), (20, 19.99)])
def test_a_side_that_the_arch_covers_in_part_is_split_or_left_bare(asked, least):
    assert least < math.degrees(solid(piped(arch_angle=asked)).umbrella.arch_angle) <= asked + 1


def test_pipes_end_where_they_leave_the_ground():
    site = solid(piped(inclination=20, cover=2.5))
    assert site.umbrella.tip * 10 == pytest.approx(2.5 / math.tan(math.radians(20)) - 4, rel=0.05)
    assert site.describe(stress_mesh(site)).pipes.strips[0].stations[-1] == pytest.approx(site.umbrella.tip)


def test_only_pipes_that_start_on_the_lining_are_held():
    assert [solid(piped(start)).umbrella.is_held for start in (1.9, 2, 4)] == [False, True, True]


def test_level_pipes_are_no_plate_under_sand():
    assert solid(piped(inclination=0, on_span="none")).umbrella.growth == 0
    assert solid(piped(inclination=0, on_span="none", c=0)).umbrella.growth > 0


def test_a_mesh_without_the_pipes_is_refused():
    with pytest.raises(SolverError):
        solid(piped()).describe(stress_mesh(solid(piped(umbrella=None))))


@pytest.fixture(scope="module")
def rounds():
    site = solid(piped(inclination=12))
    refine, first = SolidBracket(site).refined, Rounds(False, stress_mesh(site))
    first = first.advanced(site.describe, refine, 0, CLOSE)
    return site, first, first.advanced(site.describe, refine, len(first.mesh) + 100, CLOSE)


@pytest.mark.slow
def test_the_moment_of_a_fan_is_that_of_the_ground_s_tractions(rounds):
    """By the forces on the facets and their arms in space, with no beam equation."""
    site, _, last = rounds
    model, field = last.best.model, last.best.stress
    mesh, (strip, moment) = model.mesh, model.pipes.by_strip(field.moment)[0]
    first, second = (
        verify.on_facets(mesh, field.stress.reshape(len(mesh), -1, 9), 2, side) for side in (0, 1)
    )
    normal, facets = strip.sheet.normal, strip.facets
    jump = (
        (first - second)[facets] @ np.outer(normal, normal).ravel() * (mesh.normals[facets] @ normal)[:, None]
    )
    forces = jump * verify.FACET_WEIGHTS[3] * mesh.areas[facets, None]
    z = mesh.points[mesh.facets[facets], Z] @ verify.FACET_PLACES[3].T
    statics = [-(forces * np.maximum(z - at, 0)).sum() * strip.sheet.lever for at in strip.stations[:-1]]
    own = moment[:, :, 0].mean(axis=1) * strip.sheet.width
    assert own == pytest.approx(statics, abs=1e-4 * np.abs(own).max())
    values = pipe_values(site, last.best)
    assert values.capacity == 80 and 70 < np.abs(values.moment).max() <= 80
    assert values.corners[..., X].min() == -values.corners[..., X].max()
    assert values.corners[..., Z].min() == pytest.approx(-4)


@pytest.mark.slow
def test_a_finer_mesh_starts_from_the_last_field_and_needs_no_more(rounds):
    _, first, last = rounds
    assert last.start is not None and last.best is last.latest and last.pressure < first.pressure


@pytest.mark.slow
def test_stronger_pipes_never_need_more(rounds):
    """On one mesh. Pipes of next to no strength are no pipes, and rigid ones do not trouble the solver."""
    model = rounds[1].best.model
    weak, rigid = (model.pipes._replace(moment=share * model.pipes.moment) for share in (1e-6, 1e6))
    none, weak, rigid = (
        solve_stress(replace(model, pipes=own), CLOSE).pressure for own in (None, weak, rigid)
    )
    assert weak == pytest.approx(none, abs=4e-4)
    assert rigid < rounds[1].pressure + 4e-4 and rounds[1].pressure < none - 2e-3


def slab(plane, thickness=0.3):
    """The mesh of a lower-bound solution in plane strain, as tetrahedra between two planes of symmetry."""
    site, flat = plane.heading.site, plane.stress.best.model.mesh
    mesh, (start, end) = extruded(flat.points @ [1j, 1], flat.cells, thickness), plane.heading.beam_line
    _, y, z = np.moveaxis(mesh.points[mesh.facets], -1, 0)
    is_near = ((y > -1 - 1e-9) & (y < 1e-9) & (np.abs(z + 0.15) < 0.15 + 1e-9)).all(axis=1) & mesh.is_boundary
    is_face = (np.abs(z) < 1e-9).all(axis=1) | (np.abs(y) < 1e-9).all(axis=1)
    loaded, surface = np.flatnonzero(is_near & is_face), on(mesh, Y, plane.heading.top)
    weight = 20 * 10 / site.scale  # over one height
    slope, limit = line(math.degrees(site.beds[0].friction))
    at_rest = weight * (plane.heading.top - mesh.corners[:, :, Y] @ lattice(2).T)
    limits = limit * site.beds[0].cohesion / site.scale + (1 - slope) * at_rest
    rear = np.array([[x, start.imag, start.real] for x in (0, thickness)])
    sheet = Sheet(rear, np.array([[0, (end - start).imag / (end - start).real, 1]] * 2), end.real)
    left, right, base = plane.heading.box
    sides = (X, 0), (X, thickness), (Y, base), (Z, left), (Z, right)
    return LimitModel(
        mesh,
        CellLines(np.arange(len(mesh)), np.full(len(mesh), slope), limits),
        np.r_[loaded, surface],
        np.repeat([[1.0, 0.0]], [len(loaded), len(surface)], axis=1),
        -weight * (plane.heading.top - y[np.r_[loaded, surface]]),
        np.concatenate([on(mesh, *side) for side in sides]),
        pipes=PipeStrips(
            [strip_on(mesh, sheet, True)],
            site.pipes.moment / site.scale / 100,
            site.pipes.shear / site.scale / 10,
        ),
    )


@pytest.mark.slow
@pytest.mark.parametrize(("moment", "shear"), [(22, 360), (78, 856), (217, 2057)])
def test_a_slab_lies_in_the_bracket_of_plane_strain(moment, shear):
    """Cases 5, 11 and 16 of Table 2 in Senent et al. (2020), without the axial force that 3D leaves out."""
    pipes = Umbrella(moment_capacity=moment, shear_capacity=shear, start=6, length=16)
    result = solve("bounds", heading(5, 30, cover=20, span=3, umbrella=pipes), max_elements=400)
    plane = result._drawing.bracket
    pressure = solve_stress(slab(plane), CLOSE).pressure * plane.heading.scale
    # Three tetrahedra hold more fields than their triangle, so the slab does a little better on this mesh.
    assert max(result.kinematic_pressure, 0.98 * result.static_pressure) < pressure < result.static_pressure
