"""Against OptumG2 (Senent et al. 2020), a published bracket in clay, and identities."""

import random
from dataclasses import replace

import pytest

from tests.helpers import PIPES, ROOT, codes, heading, records
from tests.plane import narrowed
from tunnelcalc import Ground, Layer, SolverError, Support, Umbrella, solve
from tunnelcalc.ground.face_load import FaceLoad
from tunnelcalc.ground.profile import Profile
from tunnelcalc.mechanics.limit_analysis import solves
from tunnelcalc.mechanics.limit_analysis.plane.heading import PlaneHeading
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.bounds import make_heading
from tunnelcalc.studies.umbrellas import STANDARD

slow = pytest.mark.slow


def bracket(case, **options):
    result = solve("bounds", case, **options)
    return result.kinematic_pressure, result.static_pressure


def overlap(first, second):
    return max(first[0], second[0]) <= min(first[1], second[1])


@pytest.mark.parametrize("row", [19, *(pytest.param(row, marks=slow) for row in (1, 6, 15, 24, 31, 35, 36))])
def test_rows_of_table_1(run, row):
    outcome = run("check --slow", ROOT / f"cases/senent-2020/table-1/case-{row}.yaml")
    assert outcome.exit_code == 0 and "slow" not in outcome.stdout, outcome.output


@slow
def test_weightless_clay_under_one_height_of_cover():
    """Shiau & Al-Asadi (2018), which we have at third hand, bracket N between 4.17 and 4.33."""
    cohesion, surcharge = 50, 400
    case = heading(cohesion, 0, 1, 1, surcharge=surcharge, shape={"height": 1})
    site = FaceLoad(Profile(case)).site
    weightless = replace(site, total=Overburden.uniform(site.cover, 0.0, surcharge))
    most, least = (
        (surcharge - end) / cohesion for end in narrowed(PlaneHeading(weightless), Options(gap=3)).ends
    )
    assert 4.17 <= least <= most <= 4.33


@slow
@pytest.mark.parametrize("seed", range(30))
def test_seeded_cases(seed):
    rng = random.Random(seed)
    phi = rng.choice([0, *[rng.uniform(15, 45)] * 4])
    c = rng.choice([0, rng.uniform(2, 40), rng.uniform(2, 40)]) if phi else rng.uniform(35, 80)
    on_span = rng.choice(["face", "none", rng.uniform(20, 60)]) if c and phi else "face"
    span = rng.uniform(0, 4 if on_span == "face" else min(c / 10, 4))
    case = heading(c, phi, 19, rng.uniform(3, 60), span, on_span, surcharge=rng.choice([0, 40]))
    # A wide bracket is as true as a narrow one, and takes a tenth of the time.
    result = solve("bounds", case, gap="8%", max_elements=1200)
    own = (result.kinematic_pressure, result.static_pressure)
    assert own[0] <= own[1] and result.mechanism_pressure <= own[1]
    doubled = narrowed(
        replace(make_heading(FaceLoad(Profile(case))), room=2), Options(gap="8%", max_elements=1200)
    )
    assert overlap(own, doubled.ends)


@pytest.mark.slow
def test_a_small_domain_cannot_make_the_static_pressure_unsafe():
    cramped = replace(make_heading(FaceLoad(Profile(heading(40, 0, 18, 10)))), room=0.25)
    assert narrowed(cramped, Options(max_elements=500)).ends[1] > bracket(heading(40, 0, 18, 10), gap=8)[0]


@slow
def test_layers():
    nearly = heading(cover=20, layers=[(24, 20, 5, 30), (None, 20, 5.01, 30.01)])
    assert overlap(bracket(nearly), bracket(heading(cover=20)))
    for layers in (
        [(23, 18, 0, 30), (None, 22, 60, 35)],
        [(18, 20, 30, 25), (8, 19, 2, 33), (None, 20, 10, 20)],
    ):
        wide = heading(cover=20, layers=layers, shape={"height": 10, "width": 2000})
        assert solve("citygate", wide).signed_pressure <= bracket(wide, gap=1.5)[1]


@slow
def test_water():
    wet = solve("bounds", heading(2, cover=20, water_table=0))
    assert overlap((wet.kinematic_pressure, wet.static_pressure), bracket(heading(2, gamma=10, cover=20)))
    assert wet.total_pressure == pytest.approx(250 + wet.static_pressure)
    undrained = heading(40, 0, 17, 10, water_table=-2, saturated_unit_weight=18)
    assert overlap(bracket(undrained), [end + 20 for end in bracket(heading(40, 0, 18, 10))])


@slow
def test_the_pressure_falls_with_the_steel_and_levels_off():
    def with_pipes(pipes):
        return bracket(heading(5, 35, cover=20, span=3, umbrella=pipes), gap=1)

    bare, medium, heavy = map(with_pipes, (None, PIPES, STANDARD[-1]))
    assert bare[0] > medium[1] and medium[0] > heavy[0] and medium[1] > heavy[1]
    assert overlap(heavy, with_pipes(Umbrella(moment_capacity=3000, axial_capacity=30_000)))
    assert overlap(bare, with_pipes(Umbrella(moment_capacity=1e-6, axial_capacity=1e-6)))
    assert overlap(bare, with_pipes(replace(PIPES, yield_strength=0)))


def test_a_span_that_cannot_stand_is_unstable():
    layered = [(15, 18, 4, 30), (None, 20, 5, 30)]  # with layers there is no closed form to fall back on
    for case in (heading(span=2, on_span="none"), heading(cover=20, span=2, on_span="none", layers=layered)):
        result = solve("bounds", case)
        assert (result.status, result.collapse_pressure) == ("unstable", None)


@pytest.mark.parametrize("limit", [{"max_elements": 250}, {"time_limit": 0.01}])
def test_stopping_early_gives_a_true_bracket_and_says_so(limit):
    result = solve("bounds", heading(), **limit)
    assert result.kinematic_pressure < 35.7 and result.static_pressure > 37.0  # Table 1, case 1
    assert result.gap_met is False and "gap-not-met" in codes(result)


def test_a_field_that_fails_its_check_gives_no_bound(monkeypatch, run):
    monkeypatch.setattr(solves, "TOLERANCE", 0.0)
    with pytest.raises(SolverError):
        solve("bounds", heading(), max_elements=200)
    outcome = run("bounds case.yaml --max-elements 250")
    assert (outcome.exit_code, outcome.stdout) == (3, "")


def medium(weight):
    return heading(2, 35, cover=20, water_table=0, support=Support(medium_unit_weight=weight))


@slow
def test_a_medium_as_heavy_as_water_leaves_the_buoyant_ground():
    assert overlap(bracket(medium(10), gap=3), bracket(heading(2, 35, 10, 20), gap=3))


@slow
@pytest.mark.parametrize(("weight", "least"), [(17, 285), (0, 300)])
def test_any_other_medium_must_still_hold_the_water(weight, least):
    """A heavier one is least at the crown, and air is least against the water at the invert."""
    result = solve("bounds", medium(weight), gap=3)
    assert result.gap <= 3 and result.total_pressure == pytest.approx(least)


@slow
def test_each_layer_has_the_water_of_its_own_head():
    """The upper layer is dry. In the face, the head acts as a water table does."""

    def with_heads(upper, lower):
        layers = (
            Layer(thickness=4, unit_weight=20, cohesion=20, friction_angle=30, piezometric_depth=upper),
            Layer(thickness=2, unit_weight=20, cohesion=80, friction_angle=0),
            Layer(unit_weight=20, cohesion=2, friction_angle=30, piezometric_depth=lower),
        )
        result = solve("bounds", replace(heading(cover=30), ground=Ground(layers=layers)), gap=1)
        return result.kinematic_pressure + result.pore_pressure, result.static_pressure + result.pore_pressure

    buoyant = bracket(heading(2, 30, 10, 30), gap=1)
    for depth in (10, -1):
        assert overlap(with_heads(5, depth), [end + 10 * (35 - depth) for end in buoyant])


@slow
def test_a_gradient_is_many_thin_layers():
    thin = [(1.5, 18, 30 + 3 * 1.5 * (i + 0.5), 0) for i in range(14)]
    stepped = heading(cover=6, layers=[*thin, (None, 18, 93, 0, 3)])
    assert overlap(bracket(stepped, gap=3), bracket(heading(30, 0, 18, 6, strength_gradient=3), gap=3))


@slow
@pytest.mark.parametrize(("span", "status"), [(2.3, "ok"), (2.7, "undecided"), (2.9, "unstable")])
def test_a_span_near_its_limit_is_an_answer(run, span, status):
    settings = f"--set c=15 --set phi=30 --set free_span.length={span} --set free_span.pressure=none"
    outcome = run(f"bounds case.yaml {settings} --max-elements 1500 --format json --plot out.png")
    (record,) = records(outcome)
    low, high = (record["results"][f"{side}_span_pressure"] for side in ("kinematic", "static"))
    assert (outcome.exit_code, record["status"]) == (0, status) and low <= high
    assert (high <= 0, low <= 0 < high, low > 0) == tuple(
        status == s for s in ("ok", "undecided", "unstable")
    )
    assert (record["results"]["total_pressure"] is None) == (status != "ok")


@slow
def test_light_pipes_hold_a_roof_that_the_fitted_band_does_not():
    case = heading(cover=20, span=3, on_span="none", umbrella=replace(PIPES, start=3, length=15))
    estimate = solve("umbrella", case)
    assert estimate.status == "unstable" and "This is an estimate" in estimate.message
    low, high = bracket(case, gap=4)
    # A regression value: a bracket 4 kPa wide may lie on either side of about 46.5 kPa.
    assert 43 < low < high < 50


@slow
@pytest.mark.parametrize("start", [6, 12])
def test_the_closed_form_under_the_pipes_is_never_under_the_finite_elements(start):
    """Just past its limit, they too find that the roof needs a pressure."""
    case = heading(5, 35, cover=20, span=1, on_span="none", umbrella=replace(STANDARD[-1], start=start))
    longest = solve("umbrella", case).max_span
    site = make_heading(
        FaceLoad(Profile(replace(case, free_span=replace(case.free_span, length=1.05 * longest))))
    )
    assert narrowed(site, Options(max_elements=1500), for_span=True).ends[1] > 0


@slow
def test_three_kilometres_of_cover_under_water_need_what_a_deep_face_does():
    """The ground arches, so past a few heights the cover does not count."""
    assert overlap(*(bracket(heading(cover=cover, water_table=0), gap=2) for cover in (3000, 100)))
