"""From a key as someone typed it to the key that it names, or to a hint at the one that was meant."""

from collections.abc import Collection

from tunnelcalc.case import keys

# Words that tell which section was meant.
_SECTION_HINTS = {
    "soil": "ground",
    "rock": "ground",
    "tunnel": "geometry",
    "span": "free_span",
    "bolts": "face_bolts",
}
# difflib's ratios: of a whole name with a slip in it, and of one word of it.
SLIP_LIKENESS, WORD_LIKENESS = 0.88, 0.7


def _is_slip_of(typed: str, name: str) -> bool:
    """`crown_depth` is close to `crown_level`, but it is no slip: one of its words is another word."""
    from difflib import SequenceMatcher

    def likeness(first: str, second: str) -> float:
        return SequenceMatcher(None, first, second).ratio()

    typed = keys.plain(typed)[:60]
    if name.endswith(f"_{typed}") or likeness(typed.replace("_", ""), name.replace("_", "")) >= SLIP_LIKENESS:
        return True
    return all(
        any(likeness(word, own) >= WORD_LIKENESS for own in name.split("_")) for word in typed.split("_")
    )


def likely_names(typed: str, names: Collection[str]) -> list[str]:
    """Those of the names that an unknown key may stand for: by its meaning, or else by its spelling."""
    from tunnelcalc.reading.meanings import meaning_of_words

    if (section := _SECTION_HINTS.get(keys.normal(typed), "")) in names:
        return [section]
    meaning = meaning_of_words(typed[:60], "", "", ())
    meant = (keys.split(key)[1] for key in (meaning.key, *meaning.choices) if key)
    if found := [name for name in dict.fromkeys(meant) if name in names]:
        return found
    if meaning.key or meaning.instead_of:
        return []  # it is spelt rightly, and means something else
    close = keys.nearest(typed, names)
    return [close] if close and _is_slip_of(typed, close) else []


def unknown_key(name: str, section: str) -> str:
    """The problem, and how to fix it."""
    if name.strip().isdigit():
        return "unknown key. Inside { } a comma ends a value: write 2.5, not 2,5."
    if ":" in name:
        return "unknown key. Put a space after the colon."
    if elsewhere := keys.homes(name):
        return f"unknown key here. It belongs at {' or '.join(elsewhere)}; check the indentation."
    if keys.match(name, keys.CHILDREN[""]):
        return "unknown key here. It belongs at the top level; check the indentation."
    if likely := likely_names(name, keys.names_in(section)):
        return f"unknown key. Did you mean {' or '.join(likely)}?"
    return f"unknown key. Use one of: {', '.join(keys.names_in(section))}."


def _bare_key(text: str) -> str:
    """The key for a name with no section."""
    if len(found := keys.meanings(text)) > 1:
        raise ValueError(f"could be {' or '.join(found)}. Write the one that you mean.")
    if found:
        return found[0]
    names = {name for section, specs in keys.SPECS.items() if section not in keys.IN_FULL for name in specs}
    in_full = [section for section in keys.SPECS if section and section not in keys.LISTS]
    guesses = [f"{section}.{name}" for section in in_full if (name := keys.match(text, keys.SPECS[section]))]
    guesses += [f"{keys.LAYERS}.N.{name}" for name in keys.BASE_PLACES if keys.match(text, [name])]
    guesses = [*(key for name in likely_names(text, names) for key in keys.homes(name)), *guesses]
    fix = f"Did you mean {' or '.join(guesses)}?" if guesses else "Write section.key."
    raise ValueError(f"unknown key. {fix}")


def _section(text: str) -> str:
    sections = [name for name in keys.CHILDREN[""] if name in keys.SECTIONS]
    if section := keys.match(text, sections):
        return section
    if likely := likely_names(text, sections):
        raise ValueError(f"unknown section. Did you mean {likely[0]}?")
    raise ValueError(f"unknown section. Use one of: {', '.join(sections)}.")


def resolve(text: str) -> str:
    """The dotted key that a command line or a table's header names. Raises ValueError with the fix.

    A layer, a load or a support class stays as it was written, by number or by name.
    """
    parts = text.strip().split(".")
    if len(parts) == 1:
        return keys.match(text, keys.SPECS[""]) or _bare_key(text)
    if keys.match(parts[0], [keys.CLASSES]):
        if len(parts) < 4 or not keys.match(parts[-2], keys.CLASS_SECTIONS):
            raise ValueError("names no single input. Write one such as support_classes.B.free_span.length.")
        return keys.class_key(".".join(parts[1:-2]).strip() or "?", resolve(".".join(parts[-2:])))
    if keys.match(parts[0], keys.CHILDREN["ground"]):
        parts.insert(0, "ground")
    prefix = section = _section(parts[0])
    if section == "ground" and (child := keys.match(parts[1], keys.CHILDREN["ground"])):
        section = f"ground.{child}"
        if len(parts) == 2:
            return section
        if len(parts) == 3:
            example = f"{section}.2.{'cohesion' if section == keys.LAYERS else 'pressure'}"
            raise ValueError(f"names a whole {keys.LISTS[section]}. Add the key, as in {example}.")
        prefix = f"{section}.{'.'.join(parts[2:-1]).strip()}"
    elif len(parts) > 2:
        raise ValueError("unknown key. Write section.key, as in ground.cohesion.")
    name = keys.match(parts[-1], keys.SPECS[section])
    if name is None:
        raise ValueError(unknown_key(parts[-1], section))
    return keys.join(prefix, name)
