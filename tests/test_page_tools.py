"""The tools that write parts of the pages still run, and the site has no broken link."""

import importlib
import re
import shutil
import subprocess
import sys

import pytest

from docs.tools import figures, validation
from docs.tools.pages import CASES, DOCS, filled, table
from tests.helpers import ROOT
from tunnelcalc import Result

TOOLS = sorted(path.stem for path in (DOCS / "tools").glob("*.py"))


@pytest.mark.parametrize("name", TOOLS)
def test_every_tool_imports(name):
    assert importlib.import_module(f"docs.tools.{name}").__doc__


@pytest.mark.parametrize("name", validation.PARTS)
def test_the_validation_tables_are_made(name, monkeypatch):
    """With a fixed answer in place of each search that takes seconds. Every `clay` row runs."""
    solve = validation.solve
    fixed = {
        "kinematic_pressure": 1.0,
        "static_pressure": 2.0,
        "signed_pressure": 2.0,
        "collapse_pressure": 2.0,
    }

    def quickly(method, case, **options):
        return Result(results=fixed) if method in ("bounds", "citygate") else solve(method, case, **options)

    monkeypatch.setattr(validation, "solve", quickly)
    row, items, headers = validation.PARTS[name]
    rows = [row(item) for item in (items if name == "clay" else items[-1:])]
    assert {len(cells) for cells in rows} == {len(headers)}
    assert rows[-1][0] in filled("validation.md", {name: table(rows, headers)})


def test_the_figures_are_drawn_from_cases_that_exist():
    files = [word for line in figures.FIGURES.values() for word in line.split() if "/" in word]
    assert files and [file for file in files if not (CASES / file).exists()] == []


def test_the_paths_that_contributing_names_exist():
    named = re.findall(r"`([\w/]+(?:/|/\w+\.py))`", (ROOT / "CONTRIBUTING.md").read_text("utf-8"))
    found = [path for path in named if (ROOT / path).exists() or (ROOT / "tunnelcalc" / path).exists()]
    assert len(named) > 15 and set(named) - set(found) <= {"build/site/"}


@pytest.mark.slow
def test_the_site_fails_on_a_broken_link_or_anchor(tmp_path):
    for name in ("docs", "cases"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in ("mkdocs.yml", "README.md", "CONTRIBUTING.md"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "docs/api.md").write_text("# API\n\n[One](nowhere.md), [two](tables.md#nothing).\n")
    done = subprocess.run(
        [sys.executable, "-m", "mkdocs", "build"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode and "nowhere.md" in done.stderr
    assert re.search("WARNING.*#nothing", done.stderr)
