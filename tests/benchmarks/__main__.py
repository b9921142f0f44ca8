"""Speed and memory, as ratios measured in one run: python -m tests.benchmarks [GROUP...]

It needs Linux or macOS, and an otherwise idle machine.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
from tabulate import tabulate

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

from tests.benchmarks import drives as drive
from tests.benchmarks import solid
from tests.benchmarks.baseline import baseline
from tests.benchmarks.open_face import open_face
from tests.helpers import CASE, CIRCLE, COMMAND, GATE, PIPES, ROOT, heading
from tunnelcalc import solve

IMPORTS = "import click, yaml, tabulate"  # all that `span-lem` imports of other packages
EMPTY_FIGURE = "from matplotlib.figure import Figure; f = Figure(); f.add_subplot(); f.savefig('empty.png')"
UMBRELLA = "--set umbrella.diameter=88.9 --set umbrella.thickness=8 --set umbrella.spacing=0.5"
THOUSAND = "--vary phi=22:40:2 --vary free_span.length=0.3:3:0.3 --vary cover=5:50:5"
TABLE_1 = ROOT / "cases/senent-2020/table-1"
FULL_FACE = """\
ground:
  water_table: 4
  surcharge: 20
  layers:
    - {thickness: 3, unit_weight: 18, cohesion: 0, friction_angle: 25}
    - {thickness: 5, unit_weight: 20, cohesion: 0, friction_angle: 36}
    - {unit_weight: 20, undrained_strength: 70, strength_gradient: 7}
geometry: {shape: circle, diameter: 10.5, cover: 20}
free_span: {length: 1}
support: {type: open}
factors: {safety_factor: 1.5}
"""
# A child's peak memory starts from its parent's, so a small process starts each one.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def process(line, repeats=1):
    """The least seconds of a whole process, and its peak memory in MB."""
    arguments = [sys.executable, "-c", line] if "import " in line else [*COMMAND, *line.split()]
    runs = [
        subprocess.check_output([sys.executable, "-c", LAUNCHER, *arguments]).split() for _ in range(repeats)
    ]
    return min(float(run[0]) for run in runs), int(runs[0][1]) / (
        1 << (20 if sys.platform == "darwin" else 10)
    )


def record(line, method="bounds-3d"):
    """As `process`, and one method's results."""
    spent, memory = process(f"{line} -o record.json")
    records = json.loads(Path("record.json").read_text("utf-8"))
    return spent, memory, next(own["results"] for own in records if own["method"] == method)


def by_turns(first, second, repeats):
    """The quickest run of each of two processes. They take turns, so that a slow spell hits both."""
    return map(min, zip(*((process(first), process(second)) for _ in range(repeats)), strict=True))


def seconds(method, case, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        solve(method, case)
        times.append(time.perf_counter() - start)
    return min(times)


def mechanisms(b):
    for method, more in (("freespan", ""), ("umbrella", UMBRELLA)):
        spent, memory = process(f"{method} case.yaml {more} {THOUSAND} --jobs 1 -o out.csv")
        yield f"`{method}`, per case in a sweep of 1,000", spent / 1000 / b, 1 / 15, "B"
        yield f"`{method}`, memory", memory, 200, "MB"
    for name, cover in (("outcropping", 5), ("buried", 50)):
        yield f"`citygate`, {name}", seconds("citygate", heading(20, 15, cover=cover, shape=GATE)) / b, 1, "B"
    yield "`citygate`, memory", process("citygate case.yaml")[1], 200, "MB"


def start_up(b):
    for method, imports, limit in (
        ("span-lem", IMPORTS, 2),
        ("freespan", f"{IMPORTS}, numpy, scipy.optimize", 1.2),
    ):
        ours, theirs = by_turns(f"{method} case.yaml", imports, 15)
        yield f"`{method}` as a process, against its imports", ours[0] / theirs[0], limit, "x"


def bounds(b):
    spent, memory = process(f"bounds {TABLE_1}/case-1.yaml --gap 1.3 --jobs 1", 2)
    yield "`bounds`, case 1 to 1.3 kPa, as a process", spent / b, 4, "B"
    yield "`bounds`, memory", memory, 300, "MB"
    deep, usual = (solve("bounds", heading(cover=cover), gap=1.3).elements for cover in (500, 50))
    yield "`bounds`, triangles at ten times the cover", deep / usual, 10, "x"


def bounds_3d(b):
    spent, memory = process(f"bounds {ROOT}/cases/three-d/sand.yaml --dimension 3 --jobs 1")
    yield "`bounds` in 3D, a circle in sand to 5%, as a process", spent / b, 20, "B"
    yield "`bounds` in 3D, memory", memory, 1000, "MB"
    # The default mesh is finer than 6.2 kPa needs.
    line = f"bounds {ROOT}/cases/three-d/unsupported-span.yaml --dimension 3 --max-elements 2600 --jobs 1"
    spent, memory, found = record(line)
    yield "`bounds` in 3D, `unsupported-span` to 6.2 kPa, as a process", spent / b, 70, "B"
    yield "That case, its lower-bound pressure", found["static_pressure"], 6.2, "kPa"
    yield "That case, memory", memory, 1000, "MB"
    sand = heading(0, 20, 18, cover=20, shape=CIRCLE)
    yield "`bounds` in 3D, sand of 20 deg", solve("bounds", sand, dimension=3).static_pressure, 54.5, "kPa"
    yield from solid.ratios()


def moving(b):
    line = f"bounds {ROOT}/cases/zhao-2025/verification.yaml --dimension 3 --gap 2% --jobs 1"
    spent, memory, found = record(line)
    yield "`bounds` in 3D with `--gap 2%`, Zhao's case, as a process", spent / b, 300, "B"
    yield "That case, 12.5 kPa over its upper-bound pressure", 12.5 / found["kinematic_pressure"], 1, "x"
    yield "That case, memory", memory, 1000, "MB"


def proofs(b):
    line = f"compare {ROOT}/cases/examples/dry-portal.yaml --jobs"
    spent, memory, found = record(f"{line} 1")
    yield "`compare`, dry-portal.yaml, as a process", spent / b, 100, "B"
    yield "That case, 1.03 over its proven safety factor", 1.03 / found["safety_factor"], 1, "x"
    yield "That case, memory", memory, 1000, "MB"
    two, one = by_turns(f"{line} 2", f"{line} 1", 3)
    yield "That case, on two cores against one", two[0] / one[0], 0.7, "x"
    Path("clay-full-face.yaml").write_text(FULL_FACE)
    for case in (ROOT / "cases/examples/dry-portal.yaml", Path("clay-full-face.yaml")):
        spent, memory = process(f"compare {case} --verdict-only --jobs 1")
        yield f"`compare --verdict-only`, {case.name}, as a process", spent / b, 25, "B"
        yield "That verdict, memory", memory, 1000, "MB"


def drives(b):
    yield from drive.rows(b, process)


def classes(b):
    yield from drive.class_rows(b, process)


def clarabel(b):
    yield "The 3D solver against Clarabel, on 1,500 tetrahedra", solid.against_clarabel(), 1 / 3, "x"


def five_layers(seed):
    """All in the face, and of any strength from loose sand to stiff clay: what costs the search most."""
    rng = random.Random(seed)
    thicknesses = (rng.uniform(15.5, 17), *(rng.uniform(1, 2.5) for _ in range(3)), None)
    layers = [(t, rng.uniform(17, 22), rng.choice([0, 5, 20, 60]), rng.uniform(18, 38)) for t in thicknesses]
    return heading(cover=15, shape=GATE, layers=layers)


def real_ground(b):
    cases = {
        "freespan": {"span": 2},
        "umbrella": {"span": 2, "umbrella": PIPES},
        "citygate": {"shape": CIRCLE},
        "wedge": {},
        "bounds": {},
    }
    for method, more in cases.items():
        repeats = 1 if method == "bounds" else 5
        plain, full = (seconds(method, heading(cover=20, support=p, **more), repeats) for p in (None, 55))
        yield f"`{method}`, a safety factor against a plain solve", full / plain, 10, "x"
    one = seconds("citygate", heading(cover=15, shape=GATE), 5)
    ratios = sorted(seconds("citygate", five_layers(seed), 1) / one for seed in range(10))
    yield "`citygate`, five layers against one soil, the median of ten", statistics.median(ratios), 25, "x"
    yield "`citygate`, five layers against one soil, the second worst of ten", ratios[-2], 25, "x"
    yield (
        "`citygate`, layers and a safety factor, memory",
        process(f"citygate {ROOT}/cases/examples/borehole.yaml")[1],
        300,
        "MB",
    )


def verdicts(b):
    for name in ("river-crossing", "stiff-clay"):
        spent, memory = process(f"compare {ROOT}/cases/examples/{name}.yaml --jobs 1")
        yield f"`compare`, {name}.yaml, as a process", spent / b, 100, "B"
        yield f"`compare`, {name}.yaml, memory", memory, 500, "MB"


def sweeps(b):
    line = f"freespan case.yaml {THOUSAND} --vary c=2:11:3 -o out.csv --jobs"
    two, one = by_turns(f"{line} 2", f"{line} 1", 3)
    yield "Time on two cores against one", two[0] / one[0], 1 / 1.7, "x"
    line = "span-lem case.yaml --vary cover=1:100:1 --jobs 1 -o out.csv --vary c=1"
    small, large = by_turns(f"{line}:100:1", f"{line}:1000:1", 3)
    yield "100,000 `span-lem` rows against 10,000, time", large[0] / small[0], 11, "x"
    yield "100,000 `span-lem` rows against 10,000, memory", large[1] / small[1], 1.5, "x"
    yield "100,000 `span-lem` rows, memory", large[1], 200, "MB"


def figures(b):
    empty = process(EMPTY_FIGURE, 5)[0]
    for method in ("freespan", "citygate"):
        (bare, _), (drawn, memory) = (
            process(f"{method} case.yaml {plot}", 5) for plot in ("", "--plot out.png")
        )
        yield f"`{method}`, what `--plot` adds against an empty figure", (drawn - bare) / empty, 2, "x"
        yield f"`{method} --plot`, memory", memory, 400, "MB"


def reports(b):
    """The example drive, with sections put in between its own."""
    case, table = (ROOT / f"cases/examples/epb-drive.{suffix}" for suffix in ("yaml", "csv"))
    header, *rows = table.read_text().splitlines()
    given = np.array([[float(cell.replace("+", "")) for cell in row.split(",")] for row in rows])
    chainages = np.linspace(given[0, 0], given[-1, 0], 200)
    sections = np.transpose([np.interp(chainages, given[:, 0], column) for column in given.T])
    np.savetxt("drive.csv", sections, "%.3f", ",", header=header, comments="")
    sweep = process(f"compare {case} --table drive.csv --quick -o out.csv")[0]
    single = process(f"report {case} --quick -o one.pdf")[0]
    spent, memory = process(f"report {case} --table drive.csv --quick -o drive.pdf")
    what = "A quick PDF report of 200 sections"
    yield f"{what}, less one single report, against their sweep", (spent - single) / sweep, 3, "x"
    yield f"{what}, memory", memory, 500, "MB"


GROUPS = {
    group.__name__: group
    for group in (
        mechanisms,
        start_up,
        bounds,
        bounds_3d,
        moving,
        proofs,
        drives,
        classes,
        clarabel,
        real_ground,
        open_face,
        verdicts,
        sweeps,
        figures,
        reports,
    )
}


def shown(value, unit):
    return (
        f"B / {1 / value:.0f}"
        if unit == "B" and value < 0.5
        else f"{value:.{0 if unit == 'MB' else 2}f} {unit}"
    )


@click.command(help=__doc__)
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
def main(groups):
    b = min(baseline() for _ in range(20))
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        # An install compiles the package; a checkout may not have been.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = folder
        Path("case.yaml").write_text(CASE)
        process("compare case.yaml --gap 50 --plot out.png")
        rows = []
        for name in groups or GROUPS:
            for what, value, most, unit in GROUPS[name](b):
                rows.append((what, value, most, unit))
                click.echo(f"{what}: {shown(value, unit)}", err=True)  # the whole run takes half an hour
    table = [
        (what, shown(v, unit), shown(most, unit), "met" if v <= most else "MISSED")
        for what, v, most, unit in rows
    ]
    print(f"B = {b:.2f} s\n\n{tabulate(table, ('What', 'Measured', 'At most', 'Target'), 'github')}")
    sys.exit(any(value > most for _, value, most, _ in rows))


if __name__ == "__main__":
    main()
