"""A header as a set of words, and the phrases that it holds. `case.spec.Headers` explains the notation."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache

from tunnelcalc.case import keys

Words = frozenset[str]
Phrase = tuple[Words, ...]  # the choices for each of its words

HAN = "\u3400-\u9fff"
SHORTEST_PART = 3  # letters, of a compound; shorter parts would split any word
_GREEK = {"φ": " phi ", "ɸ": " phi ", "γ": " gamma ", "ɣ": " gamma ", "ρ": " rho ", "σ": " sigma "}
# The traditional forms of the characters that the Chinese headers use.
_SIMPLIFIED = str.maketrans(
    "內標頂層軸線徑寬長壓強飽載進圍巖級別樁號開斷撐護單乾濕殘餘設計體積錨桿數損漿",
    "内标顶层轴线径宽长压强饱载进围岩级别桩号开断撑护单干湿残余设计体积锚杆数损浆",
)


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """In lower case, with no accents or punctuation, and with Greek letters spelt out."""
    text = re.sub(f"[{keys.PRIMES}]", "'", text)
    text = re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)  # CrownLevel
    text = unicodedata.normalize("NFKD", text).casefold().translate(_SIMPLIFIED)
    text = "".join(c for c in text if unicodedata.category(c) not in ("Mn", "Cf"))
    text = re.sub(r"(?<![^\W_])[øф](?![^\W_])", "φ", text)  # typed for phi, but letters inside a word
    text = re.sub(r"\b(d|l|dell|all)'(?=[a-z]{3})", " ", text)  # d'eau
    text = re.sub(r"\b([a-z])\.(?=[a-z]\b)", r"\1", text)  # G.L.
    text = "".join(_GREEK.get(character, character) for character in text)
    text = re.sub(r"gamma[\s_,]*k?'+|'", lambda found: "gamma' " if len(found[0].strip("'")) else " ", text)
    words = re.findall(f"gamma'|[{HAN}]+|[^\\W\\d_{HAN}]+|\\d+", text)
    # German is also typed with ae, oe and ue.
    return " ".join(re.sub("(?<=[aou])e", "", word) if len(word) > 4 else word for word in words)


@cache
def phrases(text: str) -> tuple[Phrase, ...]:
    listed = (phrase.split() for phrase in text.split(";") if phrase.strip())
    return tuple(tuple(frozenset(map(fold, word.split("|"))) for word in phrase) for phrase in listed)


def words_of(listed: Iterable[Phrase]) -> Words:
    return frozenset(word for phrase in listed for choices in phrase for word in choices)


def covered(words: Words, listed: Iterable[Phrase]) -> Words:
    """Those of the words that belong to a phrase which they hold in full."""
    held = (phrase for phrase in listed if not any(choices.isdisjoint(words) for choices in phrase))
    return words & words_of(held)


def _compound(word: str, known: Words) -> list[str] | None:
    """The known words that make up a word, as in Grundwasser-stand or Reibung-s-winkel."""
    if word in known:
        return [word]
    for end in range(len(word) - SHORTEST_PART, SHORTEST_PART - 1, -1):
        if word[:end] in known:
            for rest in dict.fromkeys((word[end:], word[end:].removeprefix("s"))):
                if len(rest) >= SHORTEST_PART and (parts := _compound(rest, known)):
                    return [word[:end], *parts]
    return None


def _chinese(text: str, known: Words) -> list[str]:
    """The split that leaves the fewest characters unknown, and then has the fewest words."""
    best: list[tuple[int, int, list[str]]] = [(0, 0, [])]
    for end in range(1, len(text) + 1):
        splits = []
        for start in range(max(end - 6, 0), end):
            word, (unknown, count, words) = text[start:end], best[start]
            if word in known or len(word) == 1:
                splits.append((unknown + (word not in known), count + 1, [*words, word]))
        best.append(min(splits))
    return best[-1][2]


def split_words(folded: str, known: Words) -> Words:
    words = []
    for word in folded.split():
        if re.match(f"[{HAN}]", word):
            words += _chinese(word, known)
        else:
            words += _compound(word[:40], known) or [word]
    return frozenset(words)
