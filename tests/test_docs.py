"""The README and the docs say what the program does."""

import re

import pytest

from docs.tools import reference
from docs.tools.examples import CONSOLE, PAGES, shell
from docs.tools.pages import DOCS, filled
from tests.helpers import ROOT, heading
from tunnelcalc import solve

NUMBER = re.compile(r"-?\d+\.\d+")
SCRIPT = re.compile(r"^```sh\n(tunnelcalc (?:(?!```).*\n)*)```", re.MULTILINE)


def pages_with(pattern, is_quick):
    found = [page for page in PAGES if pattern.search(page.read_text("utf-8"))]
    return [
        pytest.param(page, id=page.stem, marks=() if is_quick(page) else pytest.mark.slow) for page in found
    ]


@pytest.mark.parametrize("page", pages_with(CONSOLE, lambda page: page.stem in ("commands", "sweeps")))
def test_the_output_shown_is_the_output_given(page, tmp_path):
    for command, shown in CONSOLE.findall(page.read_text("utf-8")):
        given = shell(command, tmp_path).stdout
        if "bounds" in command + shown:
            # On another machine the refinement can differ, which moves a bracket within its gap.
            numbers = [[float(number) for number in NUMBER.findall(text)] for text in (given, shown)]
            assert numbers[0] == pytest.approx(numbers[1], abs=0.5), command
            given, shown = (NUMBER.sub("", text) for text in (given, shown))
        assert given == shown, command


@pytest.mark.parametrize("page", pages_with(SCRIPT, lambda page: False))
def test_the_commands_shown_run(page, tmp_path):
    for script in SCRIPT.findall(page.read_text("utf-8")):
        done = shell(script, tmp_path)
        assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("page", reference.parts())
def test_the_reference_is_current(page):
    assert filled(page, reference.parts()[page]) == (DOCS / page).read_text("utf-8")


def test_a_mechanism_far_under_the_truth_says_so():
    result = solve("freespan", heading(25, 30, span=3))  # Table 1, case 18: OptumG2 finds at least 9.6 kPa
    assert result.collapse_pressure < 0.5 * 9.6
    message = result.warnings[0].message
    assert "can be far higher" in message and "`bounds`" in message
    assert "<!-- shortfall -->" in (DOCS / "validation.md").read_text("utf-8")


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links and not [link for page, link in links if not (page.parent / link).exists()]


def test_every_warning_code_is_documented():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("tunnelcalc/**/*.py"))
    codes, page = (
        set(re.findall(r'Notice\(\s*"([a-z-]+)"', source)),
        (DOCS / "commands.md").read_text("utf-8"),
    )
    assert len(codes) > 30 and not [code for code in codes if f"`{code}`" not in page]
