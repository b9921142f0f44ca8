"""Runs each command once on the lowest versions that pyproject.toml allows, in a fresh environment.

The package is installed as a user gets it, and runs away from the repository.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SMALL_MESH = "--gap 50% --max-elements 400"
LINES = [
    "new case.yaml",
    "new --example drive drive.yaml",
    "new --example soft-clay clay.yaml",
    "new --example slurry-shield shield.yaml",
    "freespan case.yaml --plot freespan.png",
    "umbrella case.yaml --plot umbrella.svg",
    "citygate case.yaml --plot citygate.pdf --export block.stl",
    "span-lem drive.yaml --table drive.csv --jobs 2 -o spans.xlsx --plot spans.png",
    "wedge shield.yaml --plot wedge.png",
    "clay clay.yaml --plot clay.png",
    f"bounds clay.yaml {SMALL_MESH} --plot bounds.png",
    "bounds case.yaml --dimension 3 --gap 50% --max-elements 700 --plot solid.png --export fields.vtu",
    "compare shield.yaml --quick --plot compare.png",
    "design case.yaml --quick --plot design.png",
    "report shield.yaml --quick -o report.html",
    "report drive.yaml --table drive.csv --quick -o drive.pdf",
    "wedge drive.yaml --table drive.csv --plot drive.png --pressure-unit bar",
    "sensitivity shield.yaml --plot tornado.png",
    "settlement shield.yaml --set settlement.volume_loss=1 --plot trough.png",
    "check daub-2016 --junit check.xml",
]
ON_A_CLUSTER = """
import subprocess, sys
from distributed import LocalCluster
with LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1",
                  dashboard_address="127.0.0.1:0") as cluster:
    line = f"wedge shield.yaml --vary cover=15,20 --scheduler {cluster.scheduler_address}"
    subprocess.run([sys.executable, "-m", "tunnelcalc", *line.split()], check=True)
"""


def lowest_versions() -> list[str]:
    """A pin for each requirement of the package and of its users' extras. Each must declare a floor."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = [group for name, group in project["optional-dependencies"].items() if name != "dev"]
    pins = set()
    for group in (project["dependencies"], *extras):
        for requirement in group:
            if floor := re.fullmatch(r"([\w.-]+)>=([\d.]+)(?:,[^;]*)?(;.*)?", requirement):
                pins.add(f"{floor[1]}=={floor[2]}{floor[3] or ''}")
            elif not requirement.startswith("tunnelcalc["):
                raise ValueError(f"{requirement} needs a lowest version, written as name>=version.")
    return sorted(pins)


def main() -> int:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["TUNNELCALC_TRACEBACK"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        python = work / "venv/bin/python"

        def passes(label: str, *line: str | Path) -> bool:
            done = subprocess.run(line, cwd=work, env=environment, capture_output=True, text=True)
            print(f"FAIL {label}\n{done.stdout}{done.stderr}" if done.returncode else f"ok   {label}")
            return not done.returncode

        # A build in the repository would leave its files there, and could pick up those of an older build.
        leftovers = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__")
        source = shutil.copytree(ROOT, work / "source", ignore=leftovers)
        shutil.copytree(ROOT / "cases/daub-2016", work / "daub-2016")
        subprocess.run([sys.executable, "-m", "venv", work / "venv"], check=True)
        pins = lowest_versions()
        if not passes(" ".join(pins), python, "-m", "pip", "install", "--no-compile", source, *pins):
            return 1
        outcomes = [passes(line, python, "-m", "tunnelcalc", *line.split()) for line in LINES]
        outcomes.append(passes("--scheduler", python, "-c", ON_A_CLUSTER))
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
