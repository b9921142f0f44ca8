"""What `bounds --dimension 3` does with an umbrella, and what it says of it."""

from dataclasses import replace

import pytest

from tests.helpers import CIRCLE, codes, heading
from tests.mechanics.test_solid_pipes import piped
from tunnelcalc import SolverError, Umbrella, solve
from tunnelcalc.results.result import Result
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers import umbrella_3d
from tunnelcalc.solvers.umbrella_3d import with_pipes

BLOCK = 10.0  # kPa, of the heading without pipes


@pytest.fixture
def best(monkeypatch):
    """With stand-ins for the two solves: the result, and how many were made."""
    monkeypatch.setattr(
        umbrella_3d, "block_under_pipes", lambda _: Result(results={"signed_pressure": BLOCK})
    )

    def run(loaded, bare, case=None, **options):
        solved = []

        def stand_in(case, _):
            solved.append(case)
            pressure = loaded if case.umbrella and case.umbrella.moment_capacity else bare
            if pressure is SolverError:
                raise SolverError("the solver broke down")
            return Result(results={"static_pressure": pressure})

        return with_pipes(stand_in, case or piped(), Options(**options)), len(solved)

    return run


@pytest.mark.parametrize("loaded", [13.0, None, SolverError])
def test_pipes_never_make_an_answer_worse(best, loaded):
    result, _ = best(loaded, 12.0)
    assert (result.static_pressure, result.umbrella_utilisation) == (12, 0)
    assert codes(result) == {"umbrella-no-credit"}


def test_the_heading_is_solved_without_pipes_only_where_that_could_prove_more(best):
    assert best(BLOCK - 1, 12.0)[1] == 1
    assert best(11.0, 12.0, target=11.5, side_only=True)[1] == 1
    assert best(11.0, 12.0, target=BLOCK - 1, side_only=True)[1] == 1
    result, solves = best(11.0, 12.0)
    assert (result.static_pressure, solves, codes(result)) == (11, 2, {"umbrella-as-plate"})


def test_an_assumed_layout_is_a_premise(best):
    given, assumed = (best(5.0, 12.0, case)[0] for case in (piped(), piped(start=None, length=None)))
    assert not given.premises and assumed.premises == ("the layout of the pipes",)
    assert "lap-assumed" in codes(assumed) and assumed.assumed["umbrella.start"] == 4


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"start": 1}, "umbrella-short"),
        ({"inclination": 20, "cover": 2.5}, "umbrella-short"),
        ({"inclination": 0.2}, "umbrella-level"),
        ({"c": 0}, "running-ground"),
        ({"start": 15}, "umbrella-ignored"),
        ({"umbrella": Umbrella(shear_capacity=100, mode="shear")}, "umbrella-ignored"),
    ],
)
def test_a_weak_layout_is_named(best, changes, code):
    assert code in codes(best(5.0, 12.0, piped(**changes))[0])


@pytest.mark.slow
def test_pipes_of_no_strength_are_no_pipes():
    pipes = Umbrella(diameter=114.3, thickness=10, spacing=0.5, yield_strength=0)
    bare, weak = (
        solve("bounds", piped(span=0, umbrella=own), dimension=3, max_elements=350) for own in (None, pipes)
    )
    assert weak.results == {**bare.results, "umbrella_utilisation": 0}


@pytest.mark.slow
def test_a_block_that_stays_under_the_pipes_is_still_a_bound():
    """Rigid pipes that pass over the block cannot help it, and those that cross it can."""
    case = heading(10, 35, cover=20, shape=CIRCLE)
    block = solve("citygate", case).signed_pressure
    over, across = (
        solve(
            "bounds", replace(case, umbrella=piped(*layout, 1e4, 20).umbrella), dimension=3, max_elements=600
        )
        for layout in ((10, 15), (1, 5))
    )
    assert over.kinematic_pressure == pytest.approx(block, abs=0.3) and over.static_pressure > block
    assert across.kinematic_pressure is None and across.static_pressure < over.static_pressure
    assert 0 < across.umbrella_utilisation <= 1 and across.is_proof
