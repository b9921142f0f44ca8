"""Seepage, face bolts, rock and the tension cut-off."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from tests.helpers import BOLTS, CIRCLE, GATE, OPEN, WEAK_ROCK, codes, heading, signed
from tests.plane import narrowed
from tunnelcalc import FreeSpan, Support, Wedge, solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.seepage import seepage_site
from tunnelcalc.mechanics.overburden import NO_STRESS
from tunnelcalc.mechanics.polygon import is_inside
from tunnelcalc.mechanics.rotating_block import search
from tunnelcalc.mechanics.rotating_block.block import HornSite
from tunnelcalc.mechanics.rotating_block.surface import block_surface
from tunnelcalc.mechanics.seepage.solution import solve_seepage
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.bounds import make_heading
from tunnelcalc.solvers.registry import run_method

slow = pytest.mark.slow
WET = heading(10, 30, 20, 20, water_table=0, support=OPEN, shape=CIRCLE)


def bracket(case, **options):
    result = run_method("bounds", case, Options(**options))
    return result.kinematic_pressure, result.static_pressure


@slow
def test_a_face_with_no_tension_cannot_be_pulled():
    full, cut = (bracket(heading(80, 20, 20, 20, tensile_strength=t), max_elements=300) for t in (None, 0))
    assert full[1] < cut[0] and cut[1] >= 0


def test_a_flow_that_is_hydrostatic_gives_the_block_its_buoyant_weight():
    closed = heading(5, 25, 20, 4, shape=GATE, water_table=-3, support=Support(type="air"))
    result = run_method("citygate", closed, Options())
    view, horn = result._drawing
    total = HornSite(replace(view.site, has_seepage=True, variation=NO_STRESS))
    point = [math.radians(result.beta_b), math.log(10 / (horn.axis.above + 10))]
    found = search._parts(total)[0].extrapolate(point, 4).pressure
    assert found == pytest.approx(result.signed_pressure + result.pore_pressure, abs=1e-6)


@slow
def test_a_finer_flow_or_a_larger_domain_moves_the_pressure_by_under_one_percent():
    plane, block = make_heading(FaceLoad(Profile(WET))), run_method("citygate", WET, Options())._drawing.site

    def pressures(**changes):
        def flow(is_plane):
            site = seepage_site(FaceLoad(Profile(WET)).site, is_plane)
            behind = site.reach_behind if is_plane else site.reach_behind * changes.get("room", 1)
            reach, fineness = site.reach * changes.get("room", 1), changes.get("fineness", 1)
            return solve_seepage(replace(site, reach=reach, reach_behind=behind, fineness=fineness))

        ends = narrowed(replace(plane, seepage=flow(True)), Options(max_elements=300)).ends
        return [*ends, search.worst_horn(replace(block, seepage=flow(False))).work.pressure]

    usual = pressures()
    for changes in ({"room": 2}, {"fineness": 2}):
        assert pressures(**changes) == pytest.approx(usual, rel=0.01)


@slow
@pytest.mark.parametrize(
    "case",
    [
        heading(
            5, 30, 20, 20, shape=GATE, face_bolts=replace(BOLTS, length=4, plate_capacity=20, capacity=50)
        ),
        replace(WET, face_bolts=BOLTS),
        heading(10, 15, 20, 3, shape=CIRCLE, water_table=-2, support=OPEN, face_bolts=BOLTS),
        heading(cover=20, layers=[(24, 20, 90, 35), (None, 20, 2, 25)], face_bolts=BOLTS),
    ],
)
def test_the_blocks_work_by_a_plain_sum_over_its_slip_surface(case):
    site, horn = run_method("citygate", case, Options())._drawing
    surface = block_surface(site, horn, 16 if site.seepage else 8, 0.04 if site.seepage else 0.02)
    corners = surface.points[surface.triangles[len(surface.triangles) // 2 :]]
    (x, z, y), areas = corners.mean(axis=1).T, np.cross(*(corners[:, 1:] - corners[:, :1]).swapaxes(0, 1)) / 2
    along, down = horn.axis.above - y, horn.axis.behind + z
    stretched = np.maximum(along * areas[:, 1], 0) * is_inside(x + 1j * y, site.outline @ [1, 1j])
    # The flat triangles cut the surface's ridges, and the outline cuts the triangles.
    assert horn.work.bolts == pytest.approx(site.bolts.limit(z) @ stretched, rel=0.02)
    if site.seepage:
        opening = (along * areas[:, 1] + down * areas[:, 2]) * (y < site.overburden.cover - 1e-9)
        assert horn.work.water == pytest.approx(site.seepage.pore_pressure(x, y, z) @ opening, rel=0.02)


@slow
@pytest.mark.parametrize(
    "case",
    [
        heading(5, 30, 20, 20, shape=CIRCLE, face_bolts=replace(BOLTS, density=1)),
        heading(
            5, 20, 20, 20, shape=CIRCLE, face_bolts=replace(BOLTS, density=2, length=4, plate_capacity=200)
        ),
        heading(5, 35, 20, 20, shape=GATE, face_bolts=replace(BOLTS, density=3, length=6, plate_capacity=20)),
        WET,
    ],
)
def test_no_global_search_finds_a_worse_block(case):
    site, horn = run_method("citygate", case, Options())._drawing
    whole = search._parts(site)[0]
    found = differential_evolution(
        lambda point: -whole.pressure(point.tolist(), 1),
        search.LIMITS[:2],
        popsize=12,
        maxiter=20,
        seed=1,
        polish=False,
    )
    assert (
        horn.work.pressure >= whole.extrapolate(found.x.tolist(), 4).pressure - 0.1
    )  # the last digit printed


@slow
@pytest.mark.parametrize(
    "more",
    [
        {"face_bolts": BOLTS},
        {"face_bolts": replace(BOLTS, density=1, length=5, plate_capacity=30)},
        {"c": 10, "water_table": 0, "support": OPEN},
        WEAK_ROCK,
    ],
)
def test_a_wide_block_lies_just_under_the_plane_lower_bound(more):
    """The block shares no mechanics with the elements. On so coarse a mesh they differ by 2 to 9 kPa."""
    case = heading(**{"cover": 20, "shape": {"height": 10, "width": 3000}, **more})
    block = run_method("citygate", case, Options()).signed_pressure
    assert block <= bracket(case, max_elements=500)[1] < block + 12


@slow
def test_a_face_that_no_reduction_holds_has_a_factor_under_the_limit():
    """A reduction leaves c cot(phi) as it is, and the seepage pulls the face off in tension."""
    assert (
        solve("citygate", replace(WET, ground=replace(WET.ground, cohesion=2))).safety_factor_note
        == "below_0.1"
    )


@slow
def test_a_steep_block_that_breaks_at_a_layer_is_not_taken():
    """The climb for a thin, bolted block once found such a one, which needed more than with no bolts."""
    ground = {"cover": 14.1, "layers": [(20, 22, 3, 40), (None, 21, 12, 26)], "shape": CIRCLE}
    bolts = replace(BOLTS, density=1, length=6, capacity=60, bond_strength=150)
    assert signed("citygate", face_bolts=bolts, **ground) < signed("citygate", **ground)


def test_bolts_on_a_wide_wedge_by_hand():
    """With plates as strong as the bars, every bolt that the base crosses breaks."""
    bolts = replace(BOLTS, capacity=40, plate_capacity=40, length=100)
    rankine = {"shape": {"height": 10, "width": 1e5}, "wedge": Wedge(silo_coefficient="none"), "cover": 10}
    result = solve("wedge", heading(face_bolts=bolts, **rankine))
    assert result.signed_pressure == pytest.approx(signed("wedge", **rankine) - 0.25 * 40)
    assert (result.bolt_governs, result.bolt_tension) == ("bar", 10)
    assert solve("wedge", heading(face_bolts=BOLTS, **rankine)).bolt_governs == "bond"


@pytest.mark.parametrize(
    "method", ["wedge", pytest.param("citygate", marks=slow), pytest.param("bounds", marks=slow)]
)
def test_more_bolts_never_need_more_pressure(method):
    def pressure(density):
        return solve(
            method, heading(cover=20, face_bolts=replace(BOLTS, density=density)), max_elements=400
        ).signed_pressure

    assert all(a > b for a, b in pairwise(map(pressure, (0, 0.1, 0.5, 2))))


@pytest.mark.parametrize(
    "method", ["wedge", pytest.param("citygate", marks=slow), pytest.param("bounds", marks=slow)]
)
def test_the_limits_are_the_plain_case(method):
    def pressure(**more):
        return run_method(method, heading(cover=20, **more), Options(max_elements=250)).signed_pressure

    plain = pressure()
    assert pressure(face_bolts=replace(BOLTS, bond_strength=0)) == plain
    assert pressure(tensile_strength=1e5) == plain
    if method != "bounds":  # there the water table is a line of the mesh, and the next test compares
        assert pressure(water_table=30.5, support=OPEN) == plain


@slow
def test_limits_through_the_elements_themselves():
    def overlap(first, second):
        return max(first[0], second[0]) <= min(first[1], second[1])

    dry = bracket(heading(cover=20), max_elements=600)
    for water in (30.5, 29.99):
        assert overlap(bracket(heading(cover=20, water_table=water, support=OPEN), max_elements=600), dry)
    clay, cut = (bracket(heading(40, 0, 18, 10, tensile_strength=t), max_elements=250) for t in (None, 1e4))
    # Each side refines its own mesh, so the two runs need not end on the same one.
    assert overlap(cut, clay) and cut == pytest.approx(clay, rel=5e-3)


def test_a_quick_method_takes_the_worst_tangent_and_reports_it():
    rock = solve("freespan", heading(**WEAK_ROCK))
    soil = {"gamma": 24, "cover": 40}
    assert signed("freespan", rock.tangent_cohesion, rock.tangent_friction_angle, **soil) == pytest.approx(
        rock.signed_pressure
    )
    mass = Profile(heading(**WEAK_ROCK)).face[0].rock
    for angle in range(15, 61, 5):
        assert (
            signed("freespan", mass.tangent(math.radians(angle)).cohesion, angle, **soil)
            < rock.signed_pressure + 0.01
        )
    assert "rock-tangent" in codes(rock)


def test_the_roof_in_rock_has_its_own_tangent():
    """Unsupported, it falls beyond 4 c / gamma with the least c of any tangent."""
    case = heading(**WEAK_ROCK)
    longest = 4 * Profile(case).face[0].rock.tangent_at(0).cohesion / 24
    assert solve("freespan", case).max_span == pytest.approx(longest)
    for share, status in ((0.98, "ok"), (1.02, "unstable")):
        span = FreeSpan(length=share * longest, pressure="none")
        assert run_method("freespan", replace(case, free_span=span), Options(probing=True)).status == status


def test_a_shields_window_in_rock_has_its_own_tangent():
    shield = {"support": Support(type="epb"), "shape": CIRCLE, "gamma": 24, "cover": 15}
    case = heading(**WEAK_ROCK | shield)
    window, mass = solve("wedge", case).window_earth_pressure, Profile(case).face[0].rock
    soils = [heading(mass.tangent(math.radians(a)).cohesion, a, **shield) for a in range(16, 44, 2)]
    # The scan's steps of 2 deg miss the peak by up to 0.2 kPa.
    assert 0 <= window - max(solve("wedge", soil).window_earth_pressure for soil in soils) < 0.2
