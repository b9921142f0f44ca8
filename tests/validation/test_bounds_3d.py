"""`bounds` in 3D against the block and against its limits. Published and regression values are in cases/."""

from dataclasses import replace

import pytest

from tests.helpers import CIRCLE, ROOT, heading
from tests.soak import solid
from tunnelcalc import Case, FaceBolts, Ground, Support, load_case, solve
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import PROOF_3D, run_method

pytestmark = pytest.mark.slow
BOLTS = FaceBolts(density=0.25, length=12, capacity=400, hole_diameter=100, bond_strength=95)


def first_mesh(case):
    return run_method(PROOF_3D, case, Options(gap=1000))


def circle(*values, **more):
    return heading(*values, cover=20, shape=CIRCLE, **more)


def test_the_square_heading_in_clay_overlaps_the_published_bracket():
    """Shiau et al. (2024), at second hand: Nc lies between 6.77 and 7.15."""
    result = solve(
        "bounds", load_case(ROOT / "cases/shiau-2024/square-heading.yaml"), dimension=3, max_elements=900
    )
    safe, unsafe = (
        (100.15 - pressure) / 10 for pressure in (result.static_pressure, result.kinematic_pressure)
    )
    assert 6.4 < safe < 7.15 and 6.77 < unsafe < 7.7  # the outer limits are for this coarse mesh
    assert result.kinematic_pressure > result.mechanism_pressure
    terms, (_, flux, _) = result._balance.terms, result._balance.divisor
    assert sum(term for _, term in terms) / flux == pytest.approx(result.kinematic_pressure)


def test_hydrostatic_water_is_the_buoyant_weight():
    wet, buoyant = (
        first_mesh(circle(2, 35, 20, water_table=0, water_unit_weight=10)),
        first_mesh(circle(2, 35, 10)),
    )
    assert wet.static_pressure == pytest.approx(buoyant.static_pressure, abs=1e-3)
    assert wet.total_pressure == pytest.approx(buoyant.static_pressure + 250, abs=1e-3)


def test_a_mirrored_polygon_needs_the_same_pressure():
    points = solid.POLYGONS[0]
    first, second = (
        first_mesh(
            heading(cover=20, shape={"shape": "polygon", "points": tuple((sign * x, y) for x, y in points)})
        )
        for sign in (1, -1)
    )
    assert first.static_pressure == pytest.approx(second.static_pressure, abs=0.2 * first.gap)


def test_seepage_needs_far_more_than_still_water_and_the_block_lies_under_it():
    result = solid.bracket(circle(10, water_table=0, support=Support(type="open")))
    assert 90 < result.mechanism_pressure < result.static_pressure < 1.1 * result.mechanism_pressure
    assert result.pore_pressure == 0 and result.face_gradient > 1


def test_bolts_lower_the_pressure_and_those_of_no_bond_are_none():
    bare, bolted = first_mesh(circle()), first_mesh(replace(circle(), face_bolts=BOLTS))
    assert bolted.mechanism_pressure < bolted.static_pressure < bare.mechanism_pressure
    assert bolted.bolt_governs == "bond"
    loose = first_mesh(replace(circle(), face_bolts=replace(BOLTS, bond_strength=0)))
    assert loose.static_pressure == bare.static_pressure


def test_a_cut_off_raises_the_pressure_unless_it_is_very_high():
    full, high, none = (
        first_mesh(circle(25, 20, tensile_strength=t)).static_pressure for t in (None, 1000, 0)
    )
    # Each solve ends within about 0.1 kPa of its least pressure here.
    assert high == pytest.approx(full, abs=1) and none > full + 1


def test_rock_lies_above_the_block_on_its_worst_tangent():
    case = Case(ground=Ground(unit_weight=24, gsi=20, ucs=2, mi=7), geometry=circle().geometry)
    result = run_method(PROOF_3D, case, Options(gap=5))
    plane = run_method("bounds", case, Options(gap=2))
    assert 0 < result.mechanism_pressure < result.static_pressure < plane.kinematic_pressure


@pytest.mark.parametrize("seed", [0, 6])
def test_seeded_cases(seed):
    assert solid.examine(seed).problem is None
