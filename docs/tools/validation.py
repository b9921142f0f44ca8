"""Writes the tables of validation.md. Run: python -m docs.tools.validation [PART...]"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from docs.tools.pages import CASES, fill, table
from tunnelcalc import Case, FreeSpan, Geometry, Ground, Layer, load_case, solve
from tunnelcalc.reading.files import find_cases
from tunnelcalc.results.quantities import Q
from tunnelcalc.studies.umbrellas import describe


def published(case: Case, command: str, name: str, part: str = "value") -> str:
    found = [getattr(e, part) for e in case.expect if (e.command, e.name) == (command, name)]
    return str(found[0] or "") if found else ""


def bracket(case: Case) -> str:
    result = solve("bounds", case, gap=0.8)
    return f"{result.kinematic_pressure:.2f} to {result.static_pressure:.2f}"


def table_1_row(path: Path) -> list[str]:
    case = load_case(path)
    inputs = (case.ground.friction_angle, case.ground.cohesion, case.free_span.length)
    paper = published(case, "freespan", "collapse_pressure")
    paper = paper or f"{float(published(case, 'freespan', 'collapse_pressure', 'max')) - 0.5:.1f}"
    low, high = (
        published(case, "bounds", "static_pressure", "min"),
        published(case, "bounds", "kinematic_pressure", "max"),
    )
    ours = f"{solve('freespan', case).collapse_pressure:.2f}"
    optum = f"{low} to {high}" if low else "no collapse"
    return [
        path.stem.removeprefix("case-"),
        *(f"{value:g}" for value in inputs),
        paper,
        ours,
        optum,
        bracket(case),
    ]


def table_2_row(path: Path) -> list[str]:
    case = load_case(path)
    result = solve("umbrella" if case.umbrella else "freespan", case)
    names = ("axial_capacity", "shear_capacity", "moment_capacity")
    capacities = [
        f"{published(case, 'umbrella', name)} / {result.results[name]:.{int(name == names[2])}f}"
        if case.umbrella
        else ""
        for name in names
    ]
    pipes = describe(case.umbrella) if case.umbrella else "none"
    return [
        path.stem.removeprefix("umbrella-"),
        pipes,
        *capacities,
        f"{result.collapse_pressure:.2f}",
        bracket(case),
    ]


def centrifuge_row(path: Path) -> list[str]:
    weak, strong = load_case(path), load_case(str(path).replace("-weakest", "-strongest"))
    measured = (
        published(weak, "citygate", "collapse_pressure", "note")
        .removeprefix("Measured ")
        .removesuffix(" kPa.")
    )
    ends = " to ".join(f"{solve('citygate', case).collapse_pressure:.1f}" for case in (strong, weak))
    return [f"{weak.geometry.diameter:g}", f"{weak.geometry.cover:g}", measured, ends]


def shortfall_row(soil: tuple[float, float]) -> list[str]:
    friction, cohesion = soil
    ground, cells = Ground(unit_weight=20, cohesion=cohesion, friction_angle=friction), []
    for span in (FreeSpan(), FreeSpan(length=2, pressure="face"), FreeSpan(length=2, pressure="none")):
        case = Case(ground=ground, geometry=Geometry(height=10, cover=20), free_span=span)
        mechanism, proof = solve("freespan", case).signed_pressure, solve("bounds", case, max_elements=3000)
        if proof.get(Q.signed_pressure) is None:
            cells.append(f"{proof.status}, against {mechanism:.1f}")
        else:
            cells.append(f"**{proof.signed_pressure - mechanism:.1f}** over {mechanism:.1f}")
    return [f"{friction:g}", f"{cohesion:g}", *cells]


def _clay(thickness: float | None, strength: float, gradient: float = 0) -> Layer:
    return Layer(thickness=thickness, unit_weight=18, undrained_strength=strength, strength_gradient=gradient)


def _gravel(thickness: float) -> Layer:
    return Layer(thickness=thickness, unit_weight=18, cohesion=0, friction_angle=36)


CLAYS = {
    "50 throughout": (_clay(None, 50),),
    "20 + 1.5 z": (_clay(None, 20, 1.5),),
    "5 + 4 z": (_clay(None, 5, 4),),
    "Gravel to 8 m, then 50": (_gravel(8), _clay(None, 50)),
    "Gravel to 15 m, then 50": (_gravel(15), _clay(None, 50)),
    "25 to 8 m, then 50": (_clay(8, 25), _clay(None, 50)),
    "80 to the crown, then 30": (_clay(16, 80), _clay(None, 30)),
    "25 to the axis, then 80": (_clay(20, 25), _clay(None, 80)),
    "80 to the axis, then 28": (_clay(20, 80), _clay(None, 28)),
    "80 to the axis, then 25": (_clay(20, 80), _clay(None, 25)),
    "60, with 20 in the upper half of the face": (_clay(16, 60), _clay(4, 20), _clay(None, 60)),
    "60, with 20 in the lower half of the face": (_clay(20, 60), _clay(4, 20), _clay(None, 60)),
    "60, with 15 in a 1 m seam at the axis": (_clay(19.5, 60), _clay(1, 15), _clay(None, 60)),
    "60 to the invert, then 30": (_clay(24, 60), _clay(None, 30)),
    "60 to the invert, then 10": (_clay(24, 60), _clay(None, 10)),
}


def clay_row(name: str) -> list[str]:
    case = Case(ground=Ground(layers=CLAYS[name]), geometry=Geometry(height=8, cover=16))
    quick, proof = solve("clay", case), solve("bounds", case, max_elements=3000)
    low, high = proof.kinematic_pressure, proof.static_pressure
    if (pressure := quick.get(Q.signed_pressure)) is None:
        return [name, "refused", f"{low:.1f} to {high:.1f}", ""]
    side = "conservative" if pressure >= high else "within the bracket"
    if pressure < low:
        side = "**unconservative**"
    return [name, f"{pressure:.1f}", f"{low:.1f} to {high:.1f}", side]


def _cases(folder: str) -> list[Path]:
    return find_cases([str(CASES / folder)])


# By the name of its marker in the page: what makes a row, what the rows are made from, and the header.
PARTS = {
    "table-1": (
        table_1_row,
        _cases("senent-2020/table-1"),
        ("Case", "phi", "c", "Span", "Published mechanism", "`freespan`", "Published OptumG2", "`bounds`"),
    ),
    "table-2": (
        table_2_row,
        _cases("senent-2020/table-2"),
        (
            "Row",
            "Umbrella",
            *(f"{name}, published / computed" for name in ("N0", "V0", "M0")),
            "`umbrella`",
            "`bounds`",
        ),
    ),
    "shortfall": (
        shortfall_row,
        [(0, 40), (0, 60), *((friction, cohesion) for friction in (10, 20, 30, 40) for cohesion in (15, 30))],
        ("phi", "c", "Lined to the face", "2 m under the face pressure", "2 m unsupported"),
    ),
    "clay": (clay_row, list(CLAYS), ("Undrained strength, kPa", "`clay`", "`bounds`", "`clay` is")),
    "centrifuge": (
        centrifuge_row,
        [path for path in _cases("centrifuge") if "weakest" in path.name],
        ("Diameter", "Cover", "Measured", "`citygate`, strongest to weakest sand"),
    ),
}


def main() -> None:
    with ProcessPoolExecutor() as pool:
        for name in sys.argv[1:] or PARTS:
            row, items, headers = PARTS[name]
            fill("validation.md", {name: table(list(pool.map(row, items)), headers)})


if __name__ == "__main__":
    main()
