"""What the words of a header mean: an input, another column, or something too near an input to guess."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from tunnelcalc.case import keys, vocabulary
from tunnelcalc.case.spec import Spec
from tunnelcalc.case.units import kind_of
from tunnelcalc.reading import other_columns as other
from tunnelcalc.reading.phrases import HAN, Phrase, Words, covered, fold, phrases, split_words, words_of

# Keys whose bare name heads other columns too ("start", "type"), so it is no sign of an input.
COMMON_NAMES = {"start", "mode", "band", "points", "type", "anchored", "overlap", "pressure"}
# Measures that anything can have. "Bench height" is near an input, but its words do not tell which.
_GENERAL = "height|width|length|diameter|thickness|spacing|inclination|shape|weight"
_GENERAL += f"|{vocabulary.WIDTH}|{vocabulary.THICKNESS}"
SPELLING_LIKENESS = 0.8  # difflib's ratio, which one wrong letter in five gives
MOST_WORDS = 10  # in a header that is searched for slips
ANY_LAYER = f"{keys.LAYERS}.N"

LayerNames = tuple[str, ...]  # from the surface down


class Meaning(NamedTuple):
    """With no field set, the column passes through."""

    key: str | None = None
    doubt: str = ""  # why it is refused, as the rest of a sentence
    choices: tuple[str, ...] = ()  # the keys that it may be
    is_other: bool = False  # known to be no input
    instead_of: tuple[str, ...] = ()  # it is not refused if another column gives one of these keys


class _Entry(NamedTuple):
    """One key's phrases."""

    key: str
    spec: Spec
    names: tuple[Phrase, ...]
    with_unit: tuple[Phrase, ...]
    loose: tuple[Phrase, ...]
    beside: tuple[Phrase, ...]

    def left_over(self, words: Words) -> Words:
        every = (*self.names, *self.with_unit, *self.loose, *self.beside, *phrases(other.FILLERS))
        return words - covered(words, every)

    def is_named(self, words: Words, unit: str) -> bool:
        has_own_unit = kind_of(unit) is not None and self.takes(unit)
        return bool(covered(words, (*self.names, *self.with_unit) if has_own_unit else self.names))

    def is_ruled_out(self, words: Words) -> bool:
        """A header such as "Ground level to crown" is a distance, and no level."""
        return self.spec.datum == "level" and holds(words, other.BETWEEN)

    def takes(self, unit: str) -> bool:
        """Whether a unit could be this key's."""
        if not unit or unit == self.spec.unit or (not kind_of(unit) and unit != "%"):
            return True
        own = kind_of(self.spec.unit)
        return kind_of(unit) == own is not None or (kind_of(unit), own) == ("density", "unit weight")


@cache
def _entries(in_layer: bool) -> tuple[_Entry, ...]:
    sections = [keys.LAYERS] if in_layer else [s for s in keys.SPECS if s and s not in keys.LISTS]
    entries = []
    for section in sections:
        for name, spec in keys.SPECS[section].items():
            names, with_unit, loose, beside = map(phrases, spec.headers)
            own = phrases("; ".join(map(fold, (name, *spec.also))))
            if in_layer or (keys.homes(name) == [f"{section}.{name}"] and name not in COMMON_NAMES):
                names += own
            if spec.kind != "text":
                entries.append(_Entry(f"{section}.{name}", spec, names, with_unit, loose, beside))
    return tuple(entries)


@cache
def known_words() -> Words:
    lists = (
        other.FILLERS,
        other.LAYER,
        other.TOP,
        other.CHAINAGE,
        other.BESIDE_CHAINAGE,
        other.LABELS,
        other.CLASS,
    )
    stand_ins = (listed for listed, _, _ in other.STAND_INS)
    others = phrases(
        "; ".join(
            (
                *lists,
                *stand_ins,
                other.RELATIONS,
                other.BETWEEN,
                other.OTHER_QUANTITIES,
                other.FLOOR,
                *other.OTHER_VALUES.values(),
            )
        )
    )
    entries = (*_entries(False), *_entries(True))
    return words_of((*others, *(p for e in entries for p in (*e.names, *e.with_unit, *e.loose, *e.beside))))


def header_words(name: str) -> Words:
    return split_words(fold(name), known_words())


def holds(words: Words, listed: str) -> bool:
    return bool(covered(words, phrases(listed)))


def is_chainage(name: str) -> bool:
    words = header_words(name)
    allowed = phrases(f"{other.CHAINAGE}; {other.BESIDE_CHAINAGE}; {other.FILLERS}")
    return holds(words, other.CHAINAGE) and covered(words, allowed) == words


def is_label(name: str) -> bool:
    """Whether a header names a ring, a coordinate or the row's own number."""
    words = header_words(name)
    return (
        holds(words, other.LABELS)
        and covered(words, phrases(f"{other.LABELS}; {other.BESIDE_LABEL}")) == words
    )


def could_be(choices: Sequence[str]) -> Meaning:
    """A single choice comes with its meaning, so that it is not taken on trust."""
    what = " or ".join(choices)
    if len(choices) == 1:
        explained = keys.spec_of(what).help.partition(", in place of")[0]
        what += f" ({explained[0].lower()}{explained[1:]})"
    return Meaning(doubt=f"could be the input {what}.", choices=tuple(choices))


def _with_datum(words: Words, datum: str) -> Words:
    """A unit such as m AOD or m bgl says "level" or "depth". People call either one a level."""
    if datum == "depth":
        return words - words_of(phrases(vocabulary.LEVEL)) | {"depth", "to"}
    return words | {datum} if datum else words


def _named(words: Words, unit: str, in_layer: bool) -> list[str]:
    """The keys that account for every word."""
    entries = _entries(in_layer)
    telling = words - words_of(phrases(other.FILLERS))
    if telling and sum(covered(words, entry.loose) >= telling for entry in entries) > 1:
        return []  # several keys declare these very words to be unclear
    entries = tuple(entry for entry in entries if not entry.is_ruled_out(words))
    named = [entry for entry in entries if entry.is_named(words, unit) and not entry.left_over(words)]
    return [entry.key for entry in named if entry.takes(unit)] or [entry.key for entry in named]


def keys_that_fit(name: str, unit: str) -> list[str]:
    """The keys whose columns could have these words and this unit."""
    words = header_words(name)
    return [entry.key for entry in _entries(False) if entry.takes(unit) and not entry.left_over(words)]


def _loosely(words: Words, unit: str, in_layer: bool) -> list[str]:
    return [
        entry.key
        for entry in _entries(in_layer)
        if entry.takes(unit)
        and not entry.is_ruled_out(words)
        and covered(words, (*entry.loose, *entry.with_unit))
        and not entry.left_over(words)
    ]


def _nearest(words: Words, unit: str, in_layer: bool) -> list[_Entry]:
    """Of the keys whose name is among the words, those that leave the fewest words over."""
    found = [e for e in _entries(in_layer) if e.takes(unit) and covered(words, (*e.names, *e.with_unit))]
    if not kind_of(unit):
        # With no unit to confirm it, a lone letter is a sign of an input only in a short header.
        is_short = len(words) <= 2
        found = [e for e in found if any(len(word) > 1 or is_short for word in covered(words, e.names))]
    fewest = min((len(entry.left_over(words)) for entry in found), default=0)
    return [entry for entry in found if len(entry.left_over(words)) == fewest]


def _respelt(word: str) -> str:
    """The known word that a slip of the keyboard could have made this one of."""
    if word in known_words() or not 3 < len(word) < 30:
        return word
    same_start = (known for known in known_words() if len(known) > 4 and known[0] == word[0])
    alike = sorted(known for known in same_start if abs(len(known) - len(word)) <= 1)
    return next(iter(get_close_matches(word, alike, 1, SPELLING_LIKENESS)), word)


def _likely(words: Words, nearest: Sequence[_Entry]) -> list[str]:
    """The keys that are safe to suggest: no word that is left over could give the header another meaning."""
    names = (phrase for entry in _entries(False) for phrase in entry.names)
    meaningful = words_of((*names, *phrases(other.RELATIONS))) - words_of(phrases(other.FILLERS))
    return [
        entry.key
        for entry in nearest
        if not entry.is_ruled_out(words)
        and covered(words, (*entry.names, *entry.with_unit)) - words_of(phrases(_GENERAL))
        and not any(len(word) > 2 or not word.isascii() for word in entry.left_over(words) & meaningful)
    ]


def _unclear(words: Words, unit: str, in_layer: bool) -> Meaning:
    """The meaning of words that name no input outright."""
    if holds(words, other.OTHER_QUANTITIES):
        return Meaning(is_other=True)
    for listed, what, key in other.STAND_INS:
        if holds(words, listed):
            return Meaning(doubt=f"is {what}.", is_other=True, instead_of=(key,))
    if choices := _loosely(words, unit, in_layer):
        return could_be(choices)
    nearest = _nearest(words, unit, in_layer)
    for what, listed in other.OTHER_VALUES.items():
        if nearest and holds(words, listed):
            return Meaning(doubt=f"is {what}.", is_other=True, instead_of=tuple(e.key for e in nearest))
    if holds(words, other.FLOOR):
        return Meaning(is_other=True)
    respelt = frozenset(map(_respelt, words)) if len(words) <= MOST_WORDS else words
    if respelt != words and (choices := _named(respelt, unit, in_layer) or _loosely(respelt, unit, in_layer)):
        return could_be(choices)
    if likely := _likely(words, nearest):
        return could_be(likely)
    return Meaning(doubt="looks like an input, but it is not clear which.") if nearest else Meaning()


def _find_layer(folded: str, layers: LayerNames) -> tuple[int, str] | None:
    """The number of the layer that a header names, and the rest of the header."""
    names = sorted(enumerate(map(fold, layers), start=1), key=lambda pair: -len(pair[1]))
    for number, name in names:
        # Chinese has no spaces between its words.
        edge = "" if re.search(f"[{HAN}]", name) else r"\b"
        if name and (found := re.search(f"{edge}{re.escape(name)}{edge}", folded)):
            return number, f"{folded[: found.start()]} {folded[found.end() :]}"
        for word in folded.split() if name else ():  # a German compound, such as Sandunterkante
            if word.startswith(name) and len(rest := word[len(name) :]) > 4 and rest in known_words():
                return number, folded.replace(word, rest)
    layer = "|".join(sorted(words_of(phrases(other.LAYER))))
    if found := re.search(rf"(?:{layer}) (\d{{1,3}})\b", folded):
        return int(found[1]), f"{folded[: found.start()]} {folded[found.end() :]}"
    return None


def _layer_key(key: str, number: int, layers: LayerNames) -> str:
    """By the layer's name where it has one, so that the key also fits cases with other layers."""
    name = layers[number - 1].strip() if 1 <= number <= len(layers) else ""
    return f"{keys.LAYERS}.{name if name and not name.isdecimal() else number}.{keys.split(key)[1]}"


def _top_of_layer(words: Words, number: int, layers: LayerNames) -> Meaning:
    """The top of a layer is the base of the one above it."""
    as_base = words - words_of(phrases(other.TOP)) | {"base"}
    named = _named(as_base, "", True)
    if not (choices := named or _loosely(as_base, "", True)):
        return Meaning(doubt="looks like the top of a layer, but it is not clear in what terms.")
    if number == 1:
        return could_be(["ground.surface_level"]) if holds(words, vocabulary.LEVEL) else Meaning()
    choices = [_layer_key(key, number - 1, layers) for key in choices]
    return Meaning(choices[0]) if len(named) == 1 else could_be(choices)


def _in_layer(words: Words, unit: str, number: int, layers: LayerNames) -> Meaning:
    words -= words_of(phrases(other.LAYER))
    if holds(words, other.TOP):
        return _top_of_layer(words, number, layers)
    if len(named := _named(words, unit, True)) == 1:
        return Meaning(_layer_key(named[0], number, layers))
    if not words and kind_of(unit) == "length":
        named = [f"{keys.LAYERS}.{name}" for name in keys.BASE_PLACES]
    found = could_be(named) if named else _unclear(words, unit, True)
    choices = [_layer_key(key, number, layers) for key in found.choices]
    if choices and number > 1 and not holds(words, vocabulary.BASE):  # "Depth to clay" may be to its top
        choices += [
            _layer_key(key, number - 1, layers) for key in found.choices if key.endswith(keys.BASE_PLACES[1:])
        ]
    if choices:
        return could_be(choices)
    return found._replace(instead_of=tuple(_layer_key(key, number, layers) for key in found.instead_of))


def _unknown_layer(words: Words, unit: str, layers: LayerNames) -> Meaning:
    """For the base or the thickness of a layer that the case does not have."""
    places = [e.key for e in _nearest(words, unit, True) if keys.split(e.key)[1] in keys.BASE_PLACES]
    if not places:
        return Meaning()
    listed = ", ".join(name or str(number) for number, name in enumerate(layers, start=1))
    problem = (
        f"names none of the case's layers ({listed[:200]})."
        if layers
        else "is of a layer, and the case has no layers."
    )
    return Meaning(doubt=problem, choices=tuple(f"{ANY_LAYER}.{keys.split(key)[1]}" for key in places))


@lru_cache(maxsize=4096)
def meaning_of_words(name: str, unit: str, datum: str, layers: LayerNames) -> Meaning:
    words = _with_datum(header_words(name), datum)
    if len(named := _named(words, unit, False)) == 1:
        return Meaning(named[0])
    if named:
        return could_be(named)
    if layer := _find_layer(fold(name), layers):
        rest = _with_datum(split_words(layer[1], known_words()), datum)
        if (found := _in_layer(rest, unit, layer[0], layers)) != Meaning():
            return found
    found = _unclear(words, unit, False)
    return _unknown_layer(words, unit, layers) if found == Meaning() else found
