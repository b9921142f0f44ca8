"""A warning is a few short, plain sentences, in the profession's words."""

import re

import pytest

from tests.helpers import ROOT
from tests.soak.supported import draw
from tunnelcalc import solve

SENTENCE_END = re.compile(r"(?<!et al)(?<!Eq)\.(?: |$)")
NOT_THE_PROFESSION_S = re.compile(
    r"\b(errs|soak|mend|lap|static (side|pressure)|kinematic (side|pressure))\b", re.IGNORECASE
)


@pytest.mark.parametrize("seed", range(10))
def test_a_warning_has_a_few_short_sentences(seed):
    warnings = [w for method in ("wedge", "clay", "freespan") for w in solve(method, draw(seed)).warnings]
    assert warnings
    for warning in warnings:
        sentences = SENTENCE_END.split(warning.message)[:-1]
        assert 1 <= len(sentences) <= 4 and max(len(s.split()) for s in sentences) <= 32, warning.message
        assert "docs/" not in warning.message
        assert not NOT_THE_PROFESSION_S.search(warning.message), warning.message


def test_the_manual_uses_the_profession_s_words():
    for page in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        prose = re.sub(r"`[^`]*`", "", page.read_text("utf-8"))  # the names of results and codes stay
        assert not NOT_THE_PROFESSION_S.findall(prose), page
