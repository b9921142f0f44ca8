"""What a bracket in plane strain says that it proves."""

import pytest

from tests.helpers import PIPES, codes, heading
from tunnelcalc import SolverError, solve
from tunnelcalc.mechanics.limit_analysis import solves


def rough(case):
    return solve("bounds", case, gap=500)


@pytest.mark.parametrize(
    ("case", "is_proof"),
    [(heading(), True), (heading(span=2, shape={"height": 10}), True), (heading(span=2), False)],
)
def test_an_unsupported_length_with_walls_is_not_proven(case, is_proof):
    result = rough(case)
    assert result.is_proof == is_proof
    assert ("proven-within-model" in codes(result), "plane-walls" in codes(result)) == (
        is_proof,
        not is_proof,
    )


def test_the_premises_are_what_the_case_leaves_unsaid():
    assert rough(heading()).premises == ()
    assert rough(heading(cover=15, span=2, umbrella=PIPES, water_table=0)).premises == (
        "a closed face whose medium weighs as much as water",
        "the layout of the pipes",
    )


@pytest.mark.slow
def test_a_solver_that_fails_at_great_depth_names_the_cause(monkeypatch):
    monkeypatch.setattr(solves, "TOLERANCE", -1.0)  # no field can pass its check
    deep = solve("bounds", heading(cover=3000), max_elements=300)
    assert deep.status == "not_applicable" and "too large beside the size of the tunnel" in deep.message
    with pytest.raises(SolverError, match="no stress field and no flow passed"):
        solve("bounds", heading(cover=20), max_elements=300)
