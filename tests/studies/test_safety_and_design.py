import math
from dataclasses import replace

import pytest

from tests.helpers import CIRCLE, PIPES, codes, heading, signed
from tests.soak import supported
from tunnelcalc import Support, solve
from tunnelcalc.ground.checks import Check
from tunnelcalc.output.text.content import named_lines
from tunnelcalc.searches.options import Options
from tunnelcalc.studies import confirmation
from tunnelcalc.studies.choices import Goal
from tunnelcalc.studies.crossing import find_crossing
from tunnelcalc.studies.design import design
from tunnelcalc.studies.proof import Settled
from tunnelcalc.studies.umbrellas import STANDARD, steel_mass
from tunnelcalc.studies.verdict import Verdict


@pytest.mark.parametrize("method", ["freespan", "umbrella", "citygate", "wedge", "clay"])
def test_support_at_the_collapse_pressure_is_a_factor_of_one(method):
    more = {"umbrella": PIPES, "span": 2, "cover": 12, "water_table": 4} | (
        {"c": 50, "phi": 0} if method == "clay" else {}
    )
    total = solve(method, heading(**more)).total_pressure
    # The block's search moves a factor by about 2e-4.
    assert solve(method, heading(**more, support=total)).safety_factor == pytest.approx(1, abs=5e-4)


def test_known_factors():
    assert solve("freespan", heading(6.25, 35.817, span=3, support=38.68)).safety_factor == pytest.approx(
        1.25, abs=5e-4
    )
    clay = solve("clay", heading(50, 0, 18, 20, shape=CIRCLE, support=250))
    assert clay.safety_factor == pytest.approx(4 * math.log(5) * 50 / (18 * 25 - 250), rel=1e-4)


def test_a_steep_crossing_is_not_taken_for_a_jump():
    clay = solve("clay", heading(90, 0, 20, 100, shape={"shape": "circle", "diameter": 0.6}, support=10))
    assert clay.safety_factor == pytest.approx(90 * clay.stability_number / (20 * 100.3 - 10), rel=1e-4)


def test_a_roof_that_falls_sets_the_factor():
    result = solve("freespan", heading(15, 35, span=2, on_span="none", support=200))
    assert result.safety_factor == pytest.approx(4 * 15 / 20 / 2, abs=1e-4)
    fallen = solve("freespan", heading(15, 35, span=4, on_span="none", support=200))
    assert (fallen.safety_factor, fallen.safety_factor_note) == (None, "roof")


def test_the_jump_where_the_lap_is_lost_is_an_answer():
    result = solve(
        "umbrella", heading(5, 35, span=3, umbrella=replace(STANDARD[-1], start=6, length=15.5), support=34)
    )
    assert "lap-lost" in codes(result)
    assert (
        1
        < result.safety_factor
        < solve("umbrella", heading(5, 35, span=3, umbrella=STANDARD[-1], support=34)).safety_factor
    )


@pytest.mark.parametrize("method", ["freespan", "citygate", "wedge"])
@pytest.mark.parametrize(
    ("case", "note"),
    [
        (heading(2000, 40, support=0), "above_10"),
        (heading(0, 30, support=0), "below_0.1"),
        (heading(water_table=0, support=100), "below_pore_pressure"),
        (heading(cover=5, support=400), "blow_out"),
    ],
)
def test_notes_in_place_of_a_number(method, case, note):
    result = solve(method, case)
    assert (result.safety_factor, result.safety_factor_note) == (None, note)


@pytest.mark.parametrize("method", ["freespan", "umbrella", "citygate"])
def test_a_factor_far_under_one_takes_the_friction_angle_past_60(method):
    result = solve(method, heading(0.5, 35, span=1, umbrella=PIPES, support=2))
    assert 0.1 < result.safety_factor < 0.5
    assert "support-too-low" in codes(result)


def test_a_face_force_is_a_pressure_over_the_face():
    by_force = solve("wedge", heading(shape=CIRCLE, support=Support(face_force=60 * 25 * math.pi)))
    assert by_force.safety_factor == pytest.approx(
        solve("wedge", heading(shape=CIRCLE, support=60)).safety_factor
    )


def test_the_search_finds_roots_and_jumps():
    for function, root in ((lambda x: x**3 - 20, 20 ** (1 / 3)), (lambda x: math.log(x / 0.13), 0.13)):
        values = {1.0: function(1.0)}
        assert find_crossing(function, values, (0.1, 10), 1e-5).root == pytest.approx(root, rel=1e-5)
        assert len(values) <= 9
    jump = find_crossing(lambda x: math.inf if x > 1.7 else x - 5, {1.0: -4.0}, (0.1, 10), 1e-5)
    assert jump.root is None and jump.holds <= 1.7 < jump.fails < 1.7001


@pytest.mark.parametrize("method", ["freespan", "umbrella", "citygate", "wedge"])
def test_the_required_pressure_put_back_gives_the_target(method):
    case = heading(8, 33, cover=20, span=2, umbrella=PIPES, water_table=12)
    required = design(case, Goal(1.4, method), Options()).required_pressure
    at, under = (
        solve(method, replace(case, support=Support(face_pressure=p))) for p in (required, required - 0.2)
    )
    assert under.safety_factor < 1.4 <= at.safety_factor < 1.41


def test_the_span_and_the_umbrella_put_back_give_the_target():
    case = heading(10, 35, span=3, support=35)
    result = design(case, Goal(1.3), Options())

    def factor(method, **changes):
        return solve(method, replace(case, **changes)).safety_factor

    spans = [
        factor("freespan", free_span=replace(case.free_span, length=result.longest_span + d))
        for d in (0, 0.05)
    ]
    assert spans[1] < 1.3 <= spans[0]
    index = [steel_mass(pipes) for pipes in STANDARD].index(result.steel_mass)
    assert (
        factor("umbrella", umbrella=STANDARD[index - 1]) < 1.3 <= factor("umbrella", umbrella=STANDARD[index])
    )
    assert any("--method bounds" in warning.message for warning in result.warnings)


@pytest.mark.slow
def test_design_says_why_it_has_no_answer():
    bare = design(heading(span=2), Goal(1.5), Options())
    assert (
        bare.longest_span is None and "support" in bare.longest_span_note and "support" in bare.umbrella_note
    )
    weak = design(heading(span=2, support=10), Goal(1.5), Options())
    assert (weak.longest_span, weak.lightest_umbrella) == (None, "none is enough")
    assert weak.message.count("by `freespan` alone, and is not proven") == 1
    assert design(heading(span=2, support=200), Goal(1.5), Options()).lightest_umbrella == "none needed"
    falls = design(heading(span=2, on_span="none", support=100), Goal(1.5), Options())
    assert (falls.status, falls.required_pressure, falls.longest_span) == ("unstable", None, 0.65)


@pytest.mark.slow
def test_bounds_brackets_the_factor_and_designs_on_the_proven_side():
    case = heading(6.25, 35.817, cover=20, support=36.2)  # at F = 1.25, the heading of Table 1's case 1
    result = solve("bounds", case)
    assert 1.2 < result.safety_factor <= 1.255 and 1.245 <= result.kinematic_safety_factor < 1.3
    assert result.kinematic_safety_factor < solve("freespan", case).safety_factor
    required = design(replace(case, support=Support()), Goal(1.25, "bounds"), Options()).required_pressure
    assert signed("freespan") < 35.8 < required < 37.5


@pytest.mark.slow
def test_a_factor_gives_the_applied_pressure_or_says_that_it_jumps():
    """Under a metre of stiff clay, the search finds the block that stops at it only from F = 4.755 on."""
    case = supported.draw(20)
    assert not list(
        supported.factors_give_the_applied_pressure(
            case, supported.records("citygate", supported.written(case))
        )
    )


@pytest.mark.parametrize(("word", "said"), [("not_proven", "proven"), ("inadequate", "enough")])
def test_design_tells_a_lack_of_proof_from_a_collapse(monkeypatch, word, said):
    def settle(case, options, quick):
        collapse = Check("collapse", 1.5, None, "", "fails" if word == "inadequate" else "not_proven")
        return Settled(Verdict(word, "Why.", (collapse,)), {})

    monkeypatch.setattr(confirmation, "settle", settle)
    monkeypatch.setattr(confirmation, "proving_methods", lambda *_: [])
    found = design(heading(span=2, support=10), Goal(1.5), Options(), confirms=True)
    assert found.lightest_umbrella == "none is enough"  # the word that programs look for
    assert named_lines(found, heading())["lightest_umbrella"][1] == f"none is {said}"
    for note in (found.longest_span_note, found.umbrella_note):
        assert note.startswith("No choice is proven") == (word == "not_proven")
