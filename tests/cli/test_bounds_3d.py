"""`bounds --dimension 3`, and what `compare`, `report`, `design` and `check` make of it."""

import csv
import math
import signal

import meshio
import numpy as np
import pytest

from tests.helpers import CIRCLE, ROOT, checks, codes, heading, records
from tunnelcalc import CaseError, extras, solve
from tunnelcalc.searches import memory
from tunnelcalc.searches.options import Options
from tunnelcalc.solvers.registry import PROOF_3D, run_method

slow = pytest.mark.slow
PORTAL, SAND = ROOT / "cases/examples/dry-portal.yaml", ROOT / "cases/three-d/sand.yaml"
ROUGH = "--dimension 3 --gap 50"
NOTCHED = "--set shape=polygon --set points=[[0,0],[9,0],[9,6],[7,6],[7,1],[2,1],[2,6],[0,6]]"


def sand(**more):
    return heading(0, 30, 10, cover=20, shape=CIRCLE, **more)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("bounds case.yaml --export a.vtu", "Add --dimension 3"),
        ("bounds case.yaml --dimension 3 --export a.stl", ".vtu"),
        ("bounds case.yaml --dimension 3 --export a.vtu --vary c=1,2", "no sweep"),
        ("bounds case.yaml --dimension 4", "--dimension"),
        ("bounds case.yaml --dimension 3 --max-elements 100", "needs at least"),
        ("bounds case.yaml --dimension 3 --max-elements 500000", "GB of memory"),
        ("bounds case.yaml --dimension 3 --set geometry.width=", "Add geometry.width"),
        ("compare case.yaml --dimension 3 --quick", "only one of them"),
        (
            f"bounds case.yaml --dimension 3 --set height= --set width= {NOTCHED}",
            "the whole outline is visible",
        ),
    ],
)
def test_what_is_refused_before_any_solve(run, line, words):
    outcome = run(line)
    assert outcome.exit_code == 2 and words in outcome.stderr


@slow
def test_a_limit_that_is_too_low_for_3d_costs_a_comparison_only_that_record(run):
    *_, solid, last = records(run("compare --gap 50 --max-elements 350 --format json", PORTAL))
    assert (solid["method"], solid["status"]) == ("bounds-3d", "not_applicable")
    assert last["results"]["verdict"] == "not_proven" and "max-elements is too low" in last["message"]


def test_the_export_says_what_to_install(run, monkeypatch):
    monkeypatch.setattr(extras, "_is_installed", lambda module: module != "meshio")
    assert "pip install meshio" in run("bounds case.yaml --dimension 3 --export a.vtu").stderr


def test_a_method_with_no_such_dimension_says_so():
    with pytest.raises(CaseError, match="`freespan` is 2D"):
        solve("freespan", heading(), dimension=3)


@pytest.mark.parametrize(
    "case", [sand(span=1, on_span="none"), heading(span=4, on_span="none"), heading(10, 0, shape=CIRCLE)]
)
def test_a_closed_form_needs_no_mesh(case):
    result = solve("bounds", case, dimension=3)
    assert (result.method, result.status, result.elements) == ("bounds-3d", "unstable", None)


def test_a_first_mesh_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "usable_bytes", lambda: memory.bytes_for(200))
    with pytest.raises(CaseError, match="GB of memory"):
        solve("bounds", sand(), dimension=3)


@slow
def test_one_case_and_its_fields(run, folder):
    (record,) = records(run(f"bounds {ROUGH} --format json --export a.vtu", SAND))
    values, fields = record["results"], meshio.read(folder / "a.vtu")
    assert 14.7 < values["kinematic_pressure"] < values["static_pressure"] < 22.7  # that is plane strain
    assert "section-as-polygon" in {warning["code"] for warning in record["warnings"]}
    corners, data = fields.points[fields.cells_dict["tetra"]], {k: v[0] for k, v in fields.cell_data.items()}
    assert (
        len(corners) == 2 * values["elements"] and (np.linalg.det(corners[:, 1:] - corners[:, :1]) > 0).all()
    )
    x, ahead, up = corners.mean(axis=1).T
    is_at_face = (np.abs(corners[:, :, 1]) < 1e-9).sum(axis=1) == 3
    is_at_face &= np.hypot(x, up + 5) < 4.5
    # A cell's mean is near the load on its side, and far from the 250 kPa at rest.
    assert np.median(data["stress"][is_at_face, 1]) == pytest.approx(values["static_pressure"], abs=10)
    assert data["strength_used"].max() > 0.98 and abs(ahead[data["shear_rate"].argmax()]) < 5


@slow
def test_the_figure_has_both_sections_and_the_block(run, folder):
    assert run(f"bounds {ROUGH} --plot a.svg", SAND).exit_code == 0
    figure = (folder / "a.svg").read_text("utf-8")
    assert all(
        words in figure for words in ("Long section", "Cross-section", "Rotating block", "proven in 3D")
    )


@slow
def test_each_limit_gives_a_true_bracket_and_says_why(monkeypatch):
    def reason(**options):
        result = solve("bounds", sand(), dimension=3, gap=0.01, **options)
        assert not result.gap_met and result.static_pressure > result.kinematic_pressure
        return next(warning.message for warning in result.warnings if warning.code == "gap-not-met")

    assert "time limit" in reason(time_limit=0.01)
    assert "--max-elements" in reason(max_elements=350)
    monkeypatch.setattr(memory, "usable_bytes", lambda: memory.bytes_for(350))
    assert "memory" in reason()


@slow
def test_ctrl_c_gives_the_bracket_so_far():
    shown = []

    def watch(*bracket):
        shown.append(bracket)
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = run_method(PROOF_3D, sand(), Options(gap=0.01, watch=watch))
    finally:
        signal.signal(signal.SIGINT, before)
    assert shown == [(result.elements, result.kinematic_pressure, result.static_pressure)]
    assert "interrupted" in codes(result)


@slow
def test_the_safety_factor_is_proven_and_bracketed():
    result = solve("bounds", sand(support=20), dimension=3, gap=3)
    assert 1 < result.safety_factor < result.kinematic_safety_factor < 1.3 and result.adequate
    phi = math.degrees(math.atan(math.tan(math.radians(30)) / result.safety_factor))
    again = solve("bounds", heading(0, phi, 10, cover=20, shape=CIRCLE), dimension=3, gap=1.5)
    assert (
        17 < again.static_pressure < 20
    )  # a finer mesh proves the same reduced ground, with a little to spare


@slow
def test_the_dry_portal_is_adequate_in_3d_alone(run):
    found = {r["method"]: r for r in records(run("compare --max-elements 1100 --format json", PORTAL))}
    values = found["compare"]["results"]
    assert values["verdict"] == "adequate" and "proven in 3D" in found["compare"]["message"]
    assert values["proven_pressure_3d"] == found["bounds-3d"]["results"]["total_pressure"] < 10
    assert values["proven_pressure"] == values["proven_pressure_3d"]
    assert found["bounds"]["results"]["total_pressure"] > 29 and not found["bounds"]["is_proof"]
    assert (found["bounds-3d"]["dimension"], found["bounds-3d"]["side"]) == ("3D", "both")


@slow
def test_a_3d_proof_overrules_the_roof_in_plane_strain(run, folder):
    """An adit 2 m wide stands over 3.2 m, where a wide roof falls at 3 m."""
    adit = "--set geometry.diameter=2 --set cover=6 --set free_span.length=3.2 --set face_pressure=15"
    adit += " --gap 50 --max-elements 500"
    plane = records(run(f"compare {adit} --dimension 2 --format json", PORTAL))
    assert "bounds-3d" not in [record["method"] for record in plane]
    assert plane[-1]["results"]["verdict"] == "not_proven" and "check roof" in plane[-1]["message"]
    assert run(f"report {adit} -o r.html", PORTAL).exit_code == 0
    page = (folder / "r.html").read_text("utf-8")
    assert "proven in 3D" in page and "bounds-3d" in page


@slow
def test_a_roof_that_is_not_proven_gets_no_factor_and_fails_its_checks():
    case = heading(5, 30, cover=20, span=4, on_span="none", shape=CIRCLE, support=100)
    result = solve("bounds", case, dimension=3, max_elements=450)
    assert (
        result.status == "undecided"
        and result.static_span_pressure > 0
        and "--max-elements" in result.message
    )
    assert result.safety_factor is None and not result.adequate and not checks(result)["roof"].passed


@slow
def test_design_proves_in_3d_what_plane_strain_cannot(run):
    line = "design --safety-factor 1.1 --gap 10% --max-elements 700 --format json"
    (record,) = records(run(line, SAND))
    values = record["results"]
    assert values["proven_pressure_3d"] == values["proven_pressure"] == values["required_pressure"]
    assert values["required_pressure_proven"] and not record["message"]


@slow
def test_a_sweep_in_two_processes_and_an_expectation(run, folder):
    assert run(f"bounds {ROUGH} --vary phi=30,35 --jobs 2 -o out.csv", SAND).exit_code == 0
    with (folder / "out.csv").open(encoding="utf-8-sig") as file:
        first, second = (float(row["static_pressure"]) for row in csv.DictReader(file))
    assert first > second > 0
    assert "--slow includes" in run("check", SAND).stdout and "2 passed" in run("check --slow", SAND).stdout
