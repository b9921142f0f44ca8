"""The pages of examples run, and print what they show."""

import re
import shutil

import pytest

from tests.helpers import ROOT


@pytest.mark.slow
def test_the_python_examples(folder, capsys):
    shutil.copytree(ROOT / "cases/examples", folder / "cases/examples")
    code = "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.S))
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*  # (.*)", code)


@pytest.mark.slow
def test_the_check_in_ci(run, folder):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/ci.md").read_text("utf-8"), re.S))
    (folder / "drive.yaml").write_text(blocks["yaml"])
    (folder / "drive.csv").write_text(blocks["csv"])
    command, _, shown = blocks["text"].partition("\n")
    outcome = run(command.removeprefix("$ tunnelcalc "))
    assert (outcome.exit_code, outcome.output) == (1, shown)
