"""What a program saw of each release must stay. More may be added."""

import json
from pathlib import Path

import pytest

from tests.release import corrections, observe
from tunnelcalc import load_case

RELEASES = ("format_1", "version_0_2")  # 0.1.0 is commit 6e80a74, and 0.2.0 is commit 1631bf3


def released(name):
    return {r: json.loads((Path(__file__).parent / r / f"{name}.json").read_text("utf-8")) for r in RELEASES}


def each(pinned, is_quick=lambda name: True):
    """The quick tests hold the first release. Much of a later one repeats it."""
    return [
        pytest.param(
            release, name, marks=() if release == RELEASES[0] and is_quick(name) else pytest.mark.slow
        )
        for release, names in pinned.items()
        for name in names
    ]


INTERFACE, CASES, RESULTS, BRACKETS = map(released, ("interface", "cases", "results", "brackets"))
NAMES, EXIT_STATUSES = ({r: INTERFACE[r][part] for r in RELEASES} for part in ("names", "exit_statuses"))
# A search fixes its pressure far better than the shape of its mechanism, which lies on a flat optimum.
TOLERANCES = {"pressure": {"abs": 0.01}, "factor": {"rel": 5e-4}, "shape": {"rel": 0.02, "abs": 0.02}}
SEARCHES = ("freespan", "umbrella", "citygate", "design", "compare")


def missing(before, now):
    return {name: lost for name, items in before.items() if (lost := set(items) - set(now.get(name, ())))}


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("part", ["options", "exports", "case_keys"])
def test_the_interface(release, part):
    assert not missing(INTERFACE[release][part], getattr(observe, part)())


@pytest.mark.parametrize("release", RELEASES)
def test_the_warning_codes(release):
    assert not set(INTERFACE[release]["warning_codes"]) - set(observe.warning_codes())


@pytest.mark.parametrize("release", RELEASES)
def test_the_case_files_open(folder, release):
    for text in CASES[release].values():
        (folder / "case.yaml").write_text(text)
        assert load_case("case.yaml").geometry.cover > 0


@pytest.fixture
def files(folder, release):
    for name, text in INTERFACE[release]["files"].items():
        (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("release", "line"),
    each(NAMES, is_quick=lambda line: "bounds" not in line and "citygate" not in line),
)
def test_the_names_in_json_and_csv(files, release, line):
    before = NAMES[release][line]
    now = observe.names(line)
    assert not set(before) - set(now)
    columns = [name for name in before if name.startswith("csv.")]
    assert [name for name in now if name in columns] == columns


@pytest.mark.parametrize(("release", "line"), each(EXIT_STATUSES))
def test_the_exit_statuses(files, release, line):
    assert observe.invoke(*line.split()).exit_code == EXIT_STATUSES[release][line]


def near(command, name, value):
    if not isinstance(value, float):
        return value
    if command not in SEARCHES and name != "safety_factor":
        return pytest.approx(value, rel=1e-6, abs=1e-6)
    kind = name.rpartition("_")[2]
    return pytest.approx(value, **TOLERANCES.get(kind, TOLERANCES["shape"]))


@pytest.mark.parametrize(("release", "run_name"), each(RESULTS))
def test_the_results_of_the_cases(folder, release, run_name):
    case, command = run_name.split()
    (folder / "case.yaml").write_text(CASES[release][case])
    more = {"design": ["--safety-factor", "1.3", "--quick"], "compare": ["--quick"]}.get(command, [])
    now, before = observe.results(command, "case.yaml", *more), dict(RESULTS[release][run_name])
    codes = set(before.pop("warnings"))
    assert codes - set(now["warnings"]) == corrections.WITHDRAWN_WARNINGS[release].get(run_name, set())
    corrected = corrections.RESULTS[release].get(run_name, {})
    assert not [name for name, value in corrected.items() if before[name] == near(command, name, value)]
    expected = {name: near(command, name, value) for name, value in (before | corrected).items()}
    assert {name: now[name] for name in expected} == expected


@pytest.mark.slow
@pytest.mark.parametrize(("release", "case"), each(BRACKETS))
def test_the_brackets_of_the_cases(folder, release, case):
    """Two true brackets of one pressure overlap, though their meshes differ."""
    (folder / "case.yaml").write_text(CASES[release][case])
    no_support = ["--set", "support.face_pressure=", "--set", "support.face_force="]
    now, before = observe.results("bounds", "case.yaml", *no_support), BRACKETS[release][case]
    assert (now["status"], now.get("pore_pressure")) == (before["status"], before["pore_pressure"])
    if before["static_pressure"] is not None:
        low, high = corrections.BRACKETS[release].get(
            case, (before["kinematic_pressure"], before["static_pressure"])
        )
        assert max(low, now["kinematic_pressure"]) <= min(high, now["static_pressure"])
        assert now["gap"] < 1.5 * max(high - low, 0.03 * abs(high), 0.5)
