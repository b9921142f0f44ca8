"""A user's install: from a wheel or from git, with only the required dependencies, run from elsewhere."""

import os
import shutil
import subprocess
import sys
import tarfile

import pytest

from tests.helpers import COMMAND, ROOT

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="uses a POSIX venv's layout")]


def call(*line, **more):
    done = subprocess.run(line, capture_output=True, text=True, **more)
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_install_runs_read_only_with_no_home_in_an_odd_path(tmp_path, way):
    source, place, work = tmp_path / "source", tmp_path / "été à l'eau", tmp_path / "mes données"
    shutil.copytree(ROOT / "tunnelcalc", source / "tunnelcalc", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "cases", source / "cases")
    for name in ("pyproject.toml", "setup.py", "MANIFEST.in", "README.md"):
        shutil.copy(ROOT / name, source)
    call(sys.executable, "-m", "venv", place)
    python = place / "bin/python"
    if way == "wheel":
        call(python, "-m", "pip", "install", "build")
        call(python, "-m", "build", "--outdir", tmp_path, source)  # the wheel comes from the source package
        with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as archive:
            packed = {name.partition("/")[2] for name in archive.getnames()}
        assert {path.relative_to(ROOT).as_posix() for path in (ROOT / "cases").rglob("*")} <= packed
        wanted = f"{next(tmp_path.glob('*.whl'))}[full]"
    else:
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.invalid commit -m all"):
            call("git", *step.split(), cwd=source)
        wanted = f"git+{source.as_uri()}"
    call(python, "-m", "pip", "install", "--no-compile", wanted)  # most of the dependencies is never imported
    (package,) = place.glob("lib/*/site-packages/tunnelcalc")
    call(python, "-m", "compileall", "-q", package)
    assert (package / "py.typed").exists()
    call("chmod", "-R", "a-w", package)
    before = {path: path.stat().st_mtime_ns for path in package.rglob("*")}

    work.mkdir()
    bare = {"cwd": work, "env": {"PATH": os.defpath, "HOME": "/dev/null/nowhere"}}
    call(python, *COMMAND[1:], "new", "tête.yaml", **bare)
    for method in ("freespan", "umbrella", "citygate", "span-lem"):
        assert "--verbose adds" in call(python, *COMMAND[1:], method, "tête.yaml", **bare).stdout
    call(python, *COMMAND[1:], "new", "--example", "drive", "drive.yaml", **bare)
    for name in ("drive.yaml", "drive.csv"):
        assert (work / name).read_text() == (ROOT / "cases/examples" / name).read_text()
    assert "tunnelcalc" in call(place / "bin/tunnelcalc", "--version", **bare).stdout
    if way == "wheel":
        made = call(python, *COMMAND[1:], "report", "tête.yaml", "--quick", "-o", "résumé.html", **bare)
        assert made.stderr == "Wrote résumé.html.\n"
    else:
        assert "kPa" in call(python, *COMMAND[1:], "bounds", "tête.yaml", "--gap", "20", **bare).stdout
    assert {path: path.stat().st_mtime_ns for path in package.rglob("*")} == before
    call("chmod", "-R", "u+w", package)
