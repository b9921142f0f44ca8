import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from click.testing import CliRunner
from hypothesis import settings

from tests.helpers import CASE
from tunnelcalc.cli import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with case.yaml in it."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.yaml").write_text(CASE)
    return tmp_path


@pytest.fixture
def run(folder):
    """Runs a command line in this process. Any exception that would be a traceback fails the test."""

    def invoke(line, *more):
        return CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)

    return invoke
