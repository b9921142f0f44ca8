"""Faults in the program, the examples, code pages, JUnit and the lowest versions."""

import csv
import json
import os
import runpy
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

from tests.helpers import CASE, ROOT, process
from tunnelcalc.batch import task
from tunnelcalc.cli import main
from tunnelcalc.errors import TRACEBACK_SWITCH
from tunnelcalc.examples import example_names

EXPECT = "expect:\n  wedge:\n    collapse_pressure: {min: 0}\n"


class Panic(BaseException):
    """As a library written in Rust raises it."""


@pytest.fixture(params=[ZeroDivisionError, Panic, EOFError])
def faulty(request, folder, monkeypatch):
    """Runs a command line in a program that breaks at a cover of 20 m."""
    analyse = task.analyse

    def breaking(method, case, *more, **named):
        if case.geometry.cover == 20:
            raise request.param("out of\norder")
        return analyse(method, case, *more, **named)

    monkeypatch.setattr(task, "analyse", breaking)
    monkeypatch.delenv(TRACEBACK_SWITCH, raising=False)
    return lambda line: CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_an_unexpected_exception_exits_with_3_and_one_line(faulty, monkeypatch):
    outcome = faulty("wedge case.yaml")
    assert (outcome.exit_code, outcome.stdout, outcome.stderr.count("\n")) == (3, "", 1)
    assert ": out of order" in outcome.stderr and TRACEBACK_SWITCH in outcome.stderr
    monkeypatch.setenv(TRACEBACK_SWITCH, "1")
    outcome = faulty("wedge case.yaml")
    assert outcome.exit_code == 3 and "in breaking" in outcome.stderr


def test_in_a_sweep_it_costs_one_row(faulty):
    outcome = faulty("wedge case.yaml --vary cover=19:21:1 --format json")
    assert outcome.exit_code == 3
    assert [row["status"] for row in json.loads(outcome.stdout)] == ["ok", "error", "ok"]


def test_in_check_it_is_an_error_and_not_a_failure(faulty, folder):
    (folder / "case.yaml").write_text(CASE + EXPECT)
    (folder / "deep.yaml").write_text(CASE.replace("cover: 20", "cover: 30") + EXPECT)
    assert faulty("check . --junit out.xml").exit_code == 3
    counts = ElementTree.parse(folder / "out.xml").getroot().attrib
    assert (counts["tests"], counts["errors"], counts["failures"]) == ("2", "1", "0")


def test_a_broken_installation_exits_with_3():
    code = "import sys; sys.modules['click'] = None; from tunnelcalc.__main__ import run; run()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == 3 and "install it again" in done.stderr


@pytest.mark.parametrize("name", example_names())
def test_an_example_is_written_as_it_stands(run, folder, name):
    text = (ROOT / f"cases/examples/{name}.yaml").read_text(encoding="utf-8")
    assert run(f"new --example {name}").stdout == text
    assert run(f"new --example {name} {name}.yaml").exit_code == 0
    assert (folder / f"{name}.yaml").read_text(encoding="utf-8") == text


def test_an_example_brings_its_table_and_overwrites_nothing(run, folder):
    assert "--table hill.csv" in run("new hill.yaml --example drive").stderr
    assert "hill.csv" in (folder / "hill.yaml").read_text()
    assert run("span-lem hill.yaml --table hill.csv").exit_code == 0
    (folder / "mine.csv").write_text("mine")
    for file in ("mine.yaml", "both.csv", "."):
        assert run(f"new {file} --example drive").exit_code == 2
    assert run("new case.yaml --example portal").exit_code == 2
    assert {path.name for path in folder.iterdir()} == {"case.yaml", "hill.yaml", "hill.csv", "mine.csv"}
    assert (folder / "mine.csv").read_text() == "mine" and (folder / "case.yaml").read_text() == CASE


@pytest.mark.parametrize("name", ["portl", "../daub-2016/example-8-1", ""])
def test_an_unknown_example_lists_the_choices(run, name):
    outcome = run("new --example", name)
    assert outcome.exit_code == 2 and "drive, " in outcome.stderr and "portal, " in outcome.stderr


@pytest.mark.parametrize("page", ["cp1252", "cp437"])
def test_redirected_csv_is_utf8(folder, page):
    (folder / "case.yaml").write_text(CASE.replace("Portal", "Tête 隧道"), encoding="utf-8")
    done = process("span-lem case.yaml --format csv", env=os.environ | {"PYTHONIOENCODING": page})
    assert next(csv.DictReader(done.stdout.decode("utf-8").splitlines()))["case"] == "Tête 隧道"


def test_junit_class_names_have_no_dot(run, folder):
    (folder / "cover-2.5.yaml").write_text(CASE + EXPECT)
    run("check cover-2.5.yaml --junit out.xml")
    (test,) = ElementTree.parse(folder / "out.xml").iter("testcase")
    assert (test.get("classname"), test.get("file")) == ("cover-2_5", "cover-2.5.yaml")


def test_ci_runs_every_command_on_the_lowest_versions():
    script = runpy.run_path(str(ROOT / ".ci/lowest.py"))
    assert {line.split()[0] for line in script["LINES"]} == set(main.commands)
    pinned = {pin.split("==")[0] for pin in script["lowest_versions"]()}
    assert {"click", "numpy", "meshio", "matplotlib", "distributed"} <= pinned and "pytest" not in pinned
