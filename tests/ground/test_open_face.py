"""Seepage, face bolts, rock and a cut-off: in the case, the factors, each method and `design`."""

import math
from dataclasses import replace

import pytest

from tests.helpers import BOLTS, CIRCLE, OPEN, PIPES, ROOT, WEAK_ROCK, checks, codes, heading, records
from tunnelcalc import CaseError, Factors, Ground, Layer, Support, load_case, solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.ground.seepage import confined_reach, seepage_to
from tunnelcalc.ground.squeezing import squeezing
from tunnelcalc.ground.strength import reduced
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.method import Use
from tunnelcalc.solvers.registry import METHODS, get_method, run_method
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.design import design

slow = pytest.mark.slow
SOIL, ROCK = "unit_weight: 20, c: 5, phi: 30", "unit_weight: 23, gsi: 25, ucs: 5, mi: 7"
BARS = "length: 6, capacity: 250, hole_diameter: 100, bond_strength: 150"


def written(folder, ground, bolts=None, geometry="height: 10, width: 10"):
    text = f"ground: {{{ground}}}\ngeometry: {{{geometry}, cover: 20}}\n"
    (folder / "own.yaml").write_text(text + (f"face_bolts: {{{bolts}}}\n" if bolts else ""))
    return load_case(folder / "own.yaml")


@pytest.mark.parametrize(
    ("ground", "bolts", "named"),
    [
        (ROCK.replace("25", "120"), None, "ground.gsi.*out of range"),
        (f"{ROCK}, c: 5, phi: 30", None, "ground.gsi: conflicts with cohesion and friction_angle"),
        (f"{ROCK}, su: 50", None, "conflicts with undrained_strength"),
        (f"{SOIL}, disturbance: 0.5", None, "ground.disturbance: conflicts"),
        (ROCK.replace(", mi: 7", ""), None, "ground.mi: is missing"),
        (f"{ROCK}, disturbance: 2", None, "ground.disturbance.*out of range"),
        (f"{SOIL}, tensile_strength: -1", None, "ground.tensile_strength.*out of range"),
        (f"{SOIL}, permeability: 0", None, "ground.permeability.*out of range"),
        (
            f"layers: [{{{SOIL}, thickness: 5, permeability: 1e-5}}, {{{ROCK}}}]",
            None,
            "layers.2.permeability: is missing",
        ),
        (SOIL, f"number: 40, {BARS}".replace("length: 6", "length: 0"), "face_bolts.length.*out of range"),
        (SOIL, BARS, "face_bolts.number: is missing"),
        (SOIL, f"number: 40, density: 1, {BARS}", "face_bolts.density: conflicts"),
        (SOIL, f"number: 0.5, {BARS}", "not a whole number"),
        (SOIL, "number: 40", "face_bolts.capacity: is missing"),
    ],
)
def test_values_that_cannot_be_are_refused_by_name(folder, ground, bolts, named):
    with pytest.raises(CaseError, match=named):
        written(folder, ground, bolts)


def test_a_number_of_bolts_needs_an_area(folder):
    with pytest.raises(CaseError, match=r"geometry\.width"):
        written(folder, SOIL, f"number: 40, {BARS}", "height: 10")


def test_units_and_other_spellings(folder):
    ground = "unit_weight: 23, GSI: 25, sigma_ci: 5000 kPa, mi: 7, permeability: 1e-4 cm/s"
    case = written(folder, ground, f"density: 0.5 per m2, {BARS}")
    assert (case.ground.ucs, case.ground.permeability, case.face_bolts.density) == (5, 1e-6, 0.5)


def test_an_option_replaces_a_soil_by_a_rock_and_a_number_by_a_density(run, folder):
    written(folder, SOIL, f"number: 40, {BARS}")
    settings = "--set gsi=25 --set ucs=5 --set mi=7 --set face_bolts.density=0.1"
    (record,) = records(run(f"wedge own.yaml {settings} --format json"))
    assert record["results"]["tangent_cohesion"] > 0
    assert record["results"]["bolt_tension"] == pytest.approx(0.1 * math.pi * 15 * 3)


INPUTS = {
    "seepage": ({"water_table": 0, "support": OPEN}, None),
    "face_bolts": ({"face_bolts": BOLTS}, "bolts-ignored"),
    "cut_off": ({"tensile_strength": 0}, "cut-off-ignored"),
    "rock": (WEAK_ROCK, None),
}


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("method", METHODS)
def test_a_method_that_does_not_use_an_input_says_so(method, name):
    use, (more, code) = getattr(get_method(method).inputs, name), INPUTS[name]
    if use.is_counted:
        assert use in (Use.USED, Use.BY_TANGENT, Use.IF_UNDRAINED)
        return
    plain = {"c": 60, "phi": 0 if method == "clay" else 30, "cover": 20, "umbrella": PIPES}
    if name == "seepage":
        plain["phi"] = 30
    result = run_method(method, heading(**plain | more), Options())
    if use is Use.WARNS:
        assert (
            code in codes(result)
            and result.results == run_method(method, heading(**plain), Options()).results
        )
    else:
        assert (
            result.status == "not_applicable"
            and name.replace("cut_off", "tensile_strength") in result.message
        )


def test_the_factors_act_on_bolts_cut_off_and_rock():
    factors = Factors(steel=2, bond=1.5, cohesion=1.25, friction=1.1)
    case = heading(30, 20, tensile_strength=10, face_bolts=replace(BOLTS, plate_capacity=50), factors=factors)
    profile = Profile(reduced(case, 1.6))
    assert profile.bolts == pytest.approx((0.25, 12, 200, 30 / 1.5 / 1.6, 25))
    assert profile.face[0].cut_off == pytest.approx(10 / 1.25 / 1.6)
    rock = Profile(reduced(heading(**WEAK_ROCK, factors=factors), 1.6)).face[0].rock
    assert (rock.cohesion_factor, rock.friction_factor) == pytest.approx((1.25 * 1.6, 1.1 * 1.6))


@pytest.mark.parametrize("more", [WEAK_ROCK, {"face_bolts": BOLTS}])
def test_the_safety_factor_as_partial_factors_gives_the_applied_pressure(more):
    factor = solve("wedge", heading(**more, support=60)).safety_factor
    factors = Factors(friction=factor, cohesion=factor, bond=factor)
    assert solve("wedge", heading(**more, factors=factors)).signed_pressure == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize(
    ("more", "flows"),
    [
        ({"support": OPEN}, True),
        ({"support": OPEN, "water_table": 30}, False),
        ({"support": OPEN, "phi": 0}, False),
        ({}, False),
        ({"span": 1, "on_span": "none"}, True),
        ({"span": 1, "on_span": "none", "support": 20}, True),
        ({"span": 1, "on_span": "none", "support": 250}, False),
        ({"span": 1, "on_span": "none", "support": Support(type="epb")}, False),
    ],
)
def test_when_water_flows(more, flows):
    assert Profile(heading(**{"cover": 20, "water_table": 0} | more)).has_seepage == flows


def layered(over, permeability=1e-5):
    layers = (
        Layer(thickness=15, unit_weight=20, **over),
        Layer(unit_weight=20, cohesion=10, friction_angle=30, permeability=permeability),
    )
    return replace(heading(cover=20, support=OPEN), ground=Ground(layers=layers, water_table=0))


def test_only_the_ratios_of_the_permeabilities_count_and_a_cap_lowers_the_gradient():
    def flow(upper, lower):
        case = layered({"cohesion": 10, "friction_angle": 30, "permeability": upper}, lower)
        return seepage_to(FaceLoad(Profile(case)).site, True)

    even, faster, capped = flow(1e-6, 1e-6), flow(1e-4, 1e-4), flow(1e-7, 1e-5)
    assert (faster.gradient, faster.inflow) == pytest.approx((even.gradient, 100 * even.inflow))
    assert capped.gradient < even.gradient
    assert confined_reach(FaceLoad(Profile(layered({"undrained_strength": 50}))).site) == 60


def test_a_permeability_alone_divides_no_layer():
    case = layered({"cohesion": 10, "friction_angle": 30, "permeability": 1e-7})
    assert len(Profile(case).beds) == 1


def test_bolts_count_against_squeezing_by_no_more_than_their_moment():
    bare, bolted = (
        squeezing(FaceLoad(Profile(heading(12, 0, 18, 8, face_bolts=b))), True) for b in (None, BOLTS)
    )
    assert bolted.capacity - bare.capacity == pytest.approx(1.5 * 0.25 * 30 * 6)


@slow
def test_an_open_wet_face_reports_its_flow_and_running_ground():
    sand = solve(
        "citygate", heading(0, 32, cover=20, water_table=0, support=OPEN, shape=CIRCLE, permeability=1e-5)
    )
    assert {"running-ground", "seepage"} <= codes(sand) and not sand.adequate
    assert (sand.pore_pressure, sand.total_pressure) == (0, sand.collapse_pressure)
    # The face is a polygon 0.6% smaller than the circle.
    assert sand.inflow == pytest.approx(1000 * 1e-5 * sand.face_gradient * sand.face_area, rel=0.01)
    plane = run_method(
        "bounds", heading(30, cover=20, water_table=0, support=OPEN), Options(max_elements=300)
    )
    assert "plane-seepage" in codes(plane) and "inflow_per_metre" not in plane.results


@slow
def test_with_seepage_plane_strain_alone_is_never_adequate(run):
    settings = "--set free_span.length=0 --set type=open --set water_table=15 --set c=200 --max-elements 300"
    found = {
        r["method"]: r for r in records(run(f"compare case.yaml {settings} --dimension 2 --format json"))
    }
    assert found["bounds"]["results"]["safety_factor"] > 1 and not found["bounds"]["results"]["adequate"]
    assert found["compare"]["results"]["verdict"] == "not_proven"
    assert "only a 3D analysis is a proof" in found["compare"]["message"]


@slow
def test_the_weak_rock_example_says_what_governs(run):
    found = records(run("compare --format json", ROOT / "cases/examples/weak-rock.yaml"))
    (verdict,) = (record for record in found if record["method"] == "compare")
    assert verdict["results"]["verdict"] == "inadequate"
    assert verdict["results"]["fails_at"] == "face" and "The bolts pull out" in verdict["message"]


@slow
def test_a_block_that_reaches_the_pipes_proves_nothing():
    def misses(**layout):
        case = heading(shape=CIRCLE, umbrella=replace(PIPES, **layout))
        return get_method("citygate").misses_pipes(case, run_method("citygate", case, Options()))

    assert misses(length=30, start=20, inclination=10) and not misses(length=30, start=2)


@pytest.mark.parametrize("method", ["wedge", pytest.param(None, marks=slow)])
def test_design_gives_the_least_number_of_bolts(method):
    def case(number):
        bolts = replace(BOLTS, density=None, number=number)
        return heading(
            8, cover=20, shape=CIRCLE, support=OPEN, face_bolts=bolts, factors=Factors(safety_factor=1.2)
        )

    found = design(case(10), Goal(method=method), Options())
    enough, too_few = (solve(found.design_method, case(found.least_bolts - fewer)) for fewer in (0, 1))
    assert checks(enough)["collapse"].passed and not checks(too_few)["collapse"].passed


def test_design_says_when_no_number_is_enough_or_none_is_needed():
    def note(c, length):
        case = heading(c, cover=20, support=OPEN, face_bolts=replace(BOLTS, length=length))
        return design(case, Goal(method="wedge"), Options()).bolts_note

    assert "No number" in note(5, 0.5) and "with no bolts" in note(200, 12)
    assert "least_bolts" not in design(heading(support=40), Goal(method="wedge"), Options()).results
