"""Optional dependencies, and how to get the one that is missing."""

from importlib.util import find_spec

from tunnelcalc.errors import CaseError

EXTRAS = {
    "fe": ("meshio",),
    "plot": ("matplotlib", "jinja2"),
    "pdf": ("typst", "matplotlib", "jinja2"),
    "excel": ("openpyxl",),
    "cluster": ("distributed",),
}


def _is_installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def missing(extra: str, purpose: str, modules: tuple[str, ...] = ()) -> str | None:
    """The install hint, if the extra is not installed.

    `modules` are parts of it that only this purpose needs.
    """
    if absent := [module for module in modules or EXTRAS[extra] if not _is_installed(module)]:
        return (
            f"{purpose} needs the extra tunnelcalc[{extra}]. Install it with: pip install {' '.join(absent)} "
            f"(or, in tunnelcalc's folder: pip install '.[{extra}]')"
        )
    return None


def require(extra: str, purpose: str, modules: tuple[str, ...] = ()) -> None:
    if hint := missing(extra, purpose, modules):
        raise CaseError(hint)
