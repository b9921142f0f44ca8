"""Hooks for MkDocs. The pages are written to be read in the repository, and these fit them to the site."""

import posixpath
import re
from pathlib import Path

import griffe
from mkdocs.structure.files import File

from tunnelcalc.case import keys

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"(?<=\]\()[^)#:\s]+(?=[)#])")


def _on_site(path: str) -> str:
    """Where a file of the repository stands in the site."""
    return "index.md" if path == "README.md" else path.removeprefix("docs/")


def _targets(text: str, page: str) -> list[str]:
    return [posixpath.normpath(posixpath.join(posixpath.dirname(page), link)) for link in LINK.findall(text)]


def _source(file: File) -> str:
    return Path(file.abs_src_path).resolve().relative_to(ROOT).as_posix()


def on_config(config):
    """Gives each heading the anchor that it has on GitHub, which keeps the hyphens of an option."""
    config.mdx_configs["toc"]["slugify"] = lambda text, _: re.sub(r"[^\w\- ]", "", text.lower()).replace(
        " ", "-"
    )


def on_files(files, config):
    """Adds the pages at the top of the repository, and each file outside docs/ that a page links to."""

    def add(path: str) -> None:
        if not path.startswith("docs/") and (ROOT / path).is_file() and _on_site(path) not in files.src_uris:
            files.append(File.generated(config, _on_site(path), abs_src_path=str(ROOT / path)))

    add("README.md")
    add("CONTRIBUTING.md")
    for page in files.documentation_pages():
        for target in _targets(page.content_string, _source(page)):
            add(target)
    if more := [p.src_uri for p in files.documentation_pages() if f"'{p.src_uri}'" not in repr(config.nav)]:
        config.nav.append({"More": sorted(more)})
    return files


def on_page_markdown(markdown, page, **_):
    targets = iter(_targets(markdown, _source(page.file)))
    folder = posixpath.dirname(page.file.src_uri) or "."
    return LINK.sub(lambda _: posixpath.relpath(_on_site(next(targets)), folder), markdown)


class CaseKeys(griffe.Extension):
    """Shows a field of a case with its meaning and its default, in place of the code that declares it."""

    def on_attribute_instance(self, *, attr, **_):
        owners = {base.__name__: name for name, cls in keys.SECTIONS.items() for base in cls.__mro__}
        section = owners.get(attr.parent.name) if attr.path.startswith("tunnelcalc.case.") else None
        if section is not None and (spec := keys.SPECS[section].get(attr.name)):
            attr.docstring = griffe.Docstring(f"{spec.help}{f' [{spec.unit}]' if spec.unit else ''}.")
            attr.value = repr(keys.DEFAULTS[section][attr.name])
