"""Rewrites the output under each `$ command` in the pages. Run: python -m docs.tools.examples [PAGE...]"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from docs.tools.pages import CASES, DOCS

PAGES = [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))]
CONSOLE = re.compile(r"^```console\n\$ ((?:.*\\\n)*.*)\n((?:(?!```).*\n)*)```", re.MULTILINE)


def shell(command: str, folder: Path) -> subprocess.CompletedProcess[str]:
    """Runs a command of the docs in a folder that has a copy of cases/. Errors appear with the output."""
    if not (folder / "cases").exists():
        shutil.copytree(CASES, folder / "cases")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    return subprocess.run(["bash", "-ec", command], cwd=folder, env=environment, **streams)


def main() -> None:
    for page in map(Path, sys.argv[1:]) if sys.argv[1:] else PAGES:
        with tempfile.TemporaryDirectory() as folder:
            text = CONSOLE.sub(
                lambda found: f"```console\n$ {found[1]}\n{shell(found[1], Path(folder)).stdout}```",
                page.read_text("utf-8"),
            )
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
