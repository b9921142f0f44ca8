"""The verdict of `compare`, the proofs of `design`, and what `check` says of a support."""

import pytest

from tests.helpers import CASE, ROOT, codes, heading, records
from tunnelcalc import solve

slow = pytest.mark.slow
LINED = "--set free_span.length=0"
RIVER = ROOT / "cases/examples/river-crossing.yaml"


def verdict(run, settings, case="case.yaml"):
    outcome = run(f"compare {settings} --format json", case)
    assert outcome.exit_code == 0, outcome.output
    record = records(outcome)[-1]
    assert record["results"].get("adequate", False) == (record["results"]["verdict"] == "adequate")
    return record["results"]["verdict"], record["message"]


@pytest.mark.parametrize(
    ("settings", "word", "reason"),
    [
        ("--set face_pressure=100", "not_proven", "Left out by --quick"),
        ("", "not_proven", "Add support.face_pressure"),
        (f"{LINED} --set face_pressure=10", "inadequate", "`citygate` proves"),
        (
            f"{LINED} --set face_pressure=20",
            "not_proven",
            "`freespan`, `span-lem` and `wedge` find the support too low",
        ),
        (f"{LINED} --set face_pressure=20 --set geometry.width=", "inadequate", "`freespan` proves"),
        (
            f"{LINED} --set face_pressure=20 --set factors.safety_factor=1.5",
            "inadequate",
            "safety factor of 1.5",
        ),
        (
            f"{LINED} --set face_pressure=10 --set umbrella.moment_capacity=50",
            "not_proven",
            "support too low",
        ),
        ("--set face_pressure=40 --set free_span.pressure=none", "inadequate", "check roof"),
        (
            "--set face_pressure=40 --set free_span.pressure=none --set width=1 --set height=1",
            "not_proven",
            "check roof",
        ),
        (
            "--set face_pressure=40 --set free_span.pressure=none --set geometry.width=1",
            "inadequate",
            "side walls",
        ),
        (f"{LINED} --set su=35 --set type=open", "inadequate", "`citygate` proves"),
        (f"{LINED} --set su=10 --set face_pressure=390", "inadequate", "check local_failure"),
        (f"{LINED} --set type=open --set water_table=5 --set c=300", "not_proven", "Only `bounds`"),
        (f"{LINED} --set type=open --set water_table=5 --set c=10", "inadequate", "`citygate` proves"),
        (f"{LINED} --set type=open --set water_table=5 --set c=0", "inadequate", "it runs"),
    ],
)
def test_the_verdict_without_bounds(run, settings, word, reason):
    found, message = verdict(run, f"--quick {settings}")
    assert found == word and reason in message


@pytest.mark.parametrize(
    ("pressure", "name"), [(295, "water_crown"), (340, "operating_range"), (400, "blow_out")]
)
def test_the_verdict_comes_first_and_names_the_governing_check(run, pressure, name):
    lines = run(f"compare --quick --set face_pressure={pressure}", RIVER).stdout.splitlines()
    assert lines[2].startswith(f"INADEQUATE. The check {name} fails.")


@pytest.mark.slow
def test_adequate_needs_the_lower_bound_solution_at_the_required_factor(run):
    line = "--gap 5 --dimension 2 --set geometry.width= --set face_pressure=40 --set factors.safety_factor="
    assert verdict(run, f"{line}1.05")[0] == "adequate"
    assert verdict(run, f"{line}1.3")[0] == "inadequate"
    # With a width, plane strain neither proves this unsupported length nor condemns it.
    for factor in (1.05, 1.3):
        found, message = verdict(run, f"{line.replace('--set geometry.width= ', '')}{factor}")
        assert found == "not_proven" and "3D" in message


@slow
@pytest.mark.parametrize("name", ["river-crossing", "stiff-clay"])
def test_the_examples_run_to_their_verdicts(run, name):
    outcome = run("check --slow", ROOT / f"cases/examples/{name}.yaml")
    assert outcome.exit_code == 0 and "2 passed" in outcome.stdout


def test_a_failed_check_leads_one_case_and_marks_its_row(run):
    assert (
        run("wedge case.yaml --set face_pressure=900")
        .stdout.splitlines()[2]
        .startswith("FAIL: The crown gets 900")
    )
    rows = run("wedge case.yaml --vary face_pressure=60,900").stdout.splitlines()[3:5]
    assert ["FAIL blow-out" in row for row in rows] == [False, True]
    assert (
        "blow_out: failed, 900 / 400 kPa"
        in run("wedge case.yaml --set face_pressure=900 --format csv").stdout
    )


def test_records_have_checks_and_severities(run):
    for record in records(run("compare case.yaml --quick --set face_pressure=900 --format json")):
        assert all(
            list(check) == ["name", "demand", "limit", "unit", "passed", "outcome"]
            for check in record["checks"]
        )
        assert record["status"] == "not_applicable" or record["results"]["adequate"] is False
        ranks = [["fail", "caution", "note"].index(warning["severity"]) for warning in record["warnings"]]
        assert ranks == sorted(ranks)
    (bare,) = records(run("wedge case.yaml --format json"))
    assert "checks" not in bare and "adequate" not in bare["results"]


def test_results_say_that_they_are_design_values(run):
    for command in ("wedge", "compare --quick", "design --quick"):
        assert (
            run(f"{command} case.yaml --set factors.set=ec7-m2")
            .stdout.splitlines()[0]
            .endswith("design values")
        )


@pytest.mark.parametrize(
    ("rest", "status", "words"),
    [
        ("expect: {compare: {highest_pressure: {max: 28}}}", 1, "highest_pressure: needs `bounds`"),
        ("expect: {design: {longest_span_proven: null}}", 1, "needs `bounds`"),
        (
            "support: {face_pressure: 900}\nexpect: {wedge: {status: ok}}",
            0,
            "wedge.checks.blow_out: The crown",
        ),
        ("support: {face_pressure: 900}\nexpect: {wedge: {adequate: true}}", 1, "false, expected true"),
        (
            "support: {face_pressure: 12}\nexpect: {citygate: {safety_factor: {min: 0.1}}}",
            0,
            "fails a check in 1 case",
        ),
    ],
)
def test_check_prints_failed_checks_and_passes_nothing_that_it_left_out(run, folder, rest, status, words):
    (folder / "case.yaml").write_text(f"{CASE}{rest}\n")
    outcome = run("check case.yaml --junit out.xml")
    assert outcome.exit_code == status and words in outcome.stdout


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ("", "Use `citygate`, `wedge` or `bounds`."),
        ("--set geometry.width=", "Use `bounds`."),
        ("--set water_table=2 --set free_span.pressure=none", "Use `citygate` or `bounds`."),
        ("--set phi=3 --set umbrella.mode=shear --set shear_capacity=50", "Use `wedge`."),
    ],
)
def test_a_refusal_names_only_commands_that_answer(run, settings, named):
    assert run(f"clay case.yaml {settings}").stderr.strip().endswith(named)


def test_an_option_replaces_another_way_to_say_the_same(run):
    line = "--set moment_capacity=50 --set umbrella.start=3 --vary overlap=12,13 --set su=60 --format json"
    assert [record["status"] for record in records(run(f"clay case.yaml {line}"))] == ["ok", "ok"]
    assert run("clay case.yaml --set su=60 --set c=5").exit_code == 2


def test_a_support_type_column_is_an_input_only_when_it_holds_types(run, folder):
    (folder / "types.csv").write_text("Support type,Su (kPa)\nEPB,60\n")
    (record,) = records(run("wedge case.yaml --table types.csv --format json"))
    assert record["varied"] == {"support.type": "epb", "ground.undrained_strength": 60}


DESIGN = "design case.yaml --set c=30 --set phi=28 --set free_span.length=1 --set free_span.pressure=none"


@slow
def test_design_replaces_a_choice_that_is_not_proven(run, folder):
    wide = "--set geometry.width= --set face_pressure=90"
    (quick,) = records(run(f"{DESIGN} {wide} --quick --format json"))
    (record,) = records(run(f"{DESIGN} {wide} --gap 10% --format json --plot out.svg"))
    results, first = record["results"], quick["results"]
    assert all(results[f"{name}_proven"] for name in ("required_pressure", "longest_span", "umbrella"))
    assert first["required_pressure"] < results["required_pressure"] == results["proven_pressure"] < 90
    assert 1 <= results["proven_span"] == results["longest_span"] < first["longest_span"]
    assert record["is_proof"] and "The choice, proven" in (folder / "out.svg").read_text("utf-8")
    case = (
        f"{DESIGN.split(maxsplit=2)[2]} --set geometry.width= --set factors.safety_factor=1.5 --verdict-only"
    )
    for put_back in (
        f"--set face_pressure=90 --set free_span.length={results['longest_span']}",
        f"--set face_pressure={results['required_pressure']}",
    ):
        assert verdict(run, f"{case} {put_back} --gap 10%")[0] == "adequate"


def test_plane_strain_proves_no_choice_for_a_round_of_a_real_section(run):
    (record,) = records(run(f"{DESIGN} --set face_pressure=90 --dimension 2 --format json"))
    results = record["results"]
    assert (results["required_pressure_proven"], results["umbrella_proven"]) == (False, False)
    assert results["proven_pressure"] is None and not results["proven_span"] and not record["is_proof"]


@pytest.mark.parametrize("more", ["--quick --plot out.svg", "--vary cover=20,21"])
def test_a_quick_or_swept_design_claims_no_proof(run, folder, more):
    for record in records(run(f"{DESIGN} --set face_pressure=90 --format json {more}")):
        assert record["results"]["longest_span"] and record["results"]["longest_span_proven"] is None
    assert "plot" not in more or "The choice, proven" not in (folder / "out.svg").read_text("utf-8")


@pytest.mark.parametrize(("pressure", "status", "word"), [(900, 1, "FAIL"), (60, 0, "skip")])
def test_check_needs_no_slow_run_to_refute_an_adequate_verdict(run, folder, pressure, status, word):
    text = (
        "ground: {unit_weight: 20, cohesion: 5, friction_angle: 35}\ngeometry: {height: 10, cover: 20}\n"
        f"support: {{face_pressure: {pressure}}}\n"
        "expect: {freespan: {status: ok}, compare: {verdict: adequate}}\n"
    )
    (folder / "gate.yaml").write_text(text)
    outcome = run("check gate.yaml")
    assert outcome.exit_code == status and f"{word} gate.yaml, line 4: compare.verdict" in outcome.stdout


@pytest.mark.parametrize(("water_table", "warns"), [(-5, True), (0, False)])
def test_a_blow_out_limit_that_rests_on_free_water_says_so(water_table, warns):
    case = heading(cover=20, water_table=water_table, support=330)
    assert ("free-water" in codes(solve("wedge", case))) == warns
