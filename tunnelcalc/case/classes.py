"""Support classes: which one a name means, and the case with one of them in force."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from tunnelcalc.case import keys
from tunnelcalc.case.model import Case, Replaced, SupportClass
from tunnelcalc.errors import CaseError, Fault
from tunnelcalc.notices import Notice


def class_named(text: str, names: Collection[str]) -> str:
    """The class that a name spells, in any letter case. Raises ValueError with the fix."""
    if text in names:
        return text
    if len(found := [name for name in names if _letters(name) == _letters(text)]) == 1:
        return found[0]
    fix = f"Use one of: {', '.join(names)}." if names else "The case has no support_classes. Add them."
    raise ValueError(f"the class '{text[:40]}' is not defined. {fix}")


def _letters(name: str) -> str:
    from unicodedata import normalize

    return "".join(normalize("NFKC", name).casefold().split()).removeprefix("class")


def needs_class(case: Case) -> bool:
    """Whether the case has support classes, and none is in force."""
    return bool(case.support_classes) and not case.support_class


def require_class(case: Case) -> None:
    """Raises CaseError for a case that would otherwise run with none of its classes' support."""
    if needs_class(case):
        names = list(case.support_classes)
        problem = (
            f"is missing, and the case has the classes {', '.join(names)}. Choose one, as in "
            f'--set "support_class={names[0]}", or let tunnelcalc design find the lightest.'
        )
        raise CaseError([Fault(problem, "support_class")])


def is_merged(case: Case) -> bool:
    """Whether the case's sections already hold the class that it names, as that class is now."""
    if case.replaced is None:
        return not case.support_class
    return case.replaced[:2] == (case.support_class, case.support_classes.get(case.support_class))


def without_class(case: Case) -> Case:
    """The case as it was written, with its own sections."""
    if case.replaced is None:
        return case
    *_, own, held, given = case.replaced
    sections = {section: getattr(own, section) for section in held}
    given |= {key for key in case.given if key.partition(".")[0] not in held}
    return replace(case, **sections, given=given, replaced=None)


def with_class(case: Case, name: str) -> Case:
    """A valid case with one of its support classes in force, in place of any other. Raises CaseError.

    Every class was checked when the case was, so the answer is valid too.
    """
    try:
        name = class_named(name, case.support_classes)
    except ValueError as error:
        raise CaseError([Fault(str(error), "support_class")]) from None
    case, chosen = without_class(case), case.support_classes[name]
    held = tuple(section for section in keys.CLASS_SECTIONS if getattr(chosen, section) is not None)
    own = SupportClass(**{section: getattr(case, section) for section in held})
    lost = frozenset(key for key in case.given if key.partition(".")[0] in held)
    gained = {inner for owner, inner in map(keys.split_class, case.given) if owner == name}
    return replace(
        case,
        **{section: getattr(chosen, section) for section in held},
        support_class=name,
        given=case.given - lost | gained,
        replaced=Replaced(name, chosen, own, held, lost),
    )


def class_notices(case: Case) -> Iterator[Notice]:
    """A warning of the case's own values that the class in force sets aside."""
    if case.replaced is None:
        return
    now, own = keys.flatten(case), keys.flatten_class(case.replaced.own)
    lost = [
        key
        for key, value in own.items()
        if value != now.get(key) and (key in case.replaced.given or not keys.is_default(key, value))
    ]
    if lost:
        message = (
            f"Support class {case.support_class} replaces whole sections, so the case's own "
            f"{', '.join(lost)} {'are' if len(lost) > 1 else 'is'} not used."
        )
        yield Notice("input-overridden", message)
