"""The fields of `bounds` in 3D, for ParaView.

In m from the crown, as the STL file: X across, Y ahead, Z up. The ground is tetrahedra, any pipes are
quadrilaterals, and any drains are lines.
"""

import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tunnelcalc.destination import replacing
from tunnelcalc.errors import CaseError
from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.solid.cell_values import CellValues, cell_values
from tunnelcalc.mechanics.limit_analysis.solid.pipe_values import pipe_values
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import signed_volumes
from tunnelcalc.results.result import Result, drawing_of
from tunnelcalc.solvers.bounds_3d import SolvedSolid

AXES = [0, 2, 1]  # of the model, in the file's order
TENSOR_ROWS, TENSOR_COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]  # VTK's order: XX YY ZZ XY YZ XZ


class _Part(NamedTuple):
    kind: str  # of its cells
    points: Array  # in the model's axes
    cells: Indices
    data: dict[str, Array]  # by cell


def _loose(kind: str, corners: Array, data: dict[str, Array]) -> _Part:
    """Of cells that share no points."""
    return _Part(
        kind, corners.reshape(-1, 3), np.arange(corners[..., 0].size).reshape(len(corners), -1), data
    )


def _ground(values: CellValues) -> _Part:
    cells = values.mesh.cells.copy()
    is_inverted = signed_volumes(values.mesh.points[:, AXES][cells]) < 0
    cells[is_inverted] = cells[is_inverted][:, [1, 0, 2, 3]]
    data = {"shear_rate": values.shear_rate}
    if values.stress is not None and values.strength_used is not None:
        stress = values.stress[:, AXES][:, :, AXES]
        least, middle, greatest = np.linalg.eigvalsh(stress).T
        data |= {
            "stress": stress[:, TENSOR_ROWS, TENSOR_COLUMNS],
            "sigma_1": greatest,
            "sigma_2": middle,
            "sigma_3": least,
            "strength_used": values.strength_used,
        }
    if values.pore_pressure is not None:
        data["pore_pressure"] = values.pore_pressure
    return _Part("tetra", values.mesh.points, cells, data)


def _write(parts: list[_Part], path: Path) -> None:
    """A value that a part has not is NaN there."""
    import meshio

    if len(parts) > 1:
        for part in parts:
            part.data["part"] = np.full(len(part.cells), ("tetra", "quad", "line").index(part.kind), float)
    starts = np.cumsum([0, *(len(part.points) for part in parts)])
    shapes = {name: column.shape[1:] for part in parts for name, column in part.data.items()}
    cell_data = {
        name: [np.ascontiguousarray(p.data.get(name, np.full((len(p.cells), *shape), np.nan))) for p in parts]
        for name, shape in shapes.items()
    }
    cells = [(part.kind, part.cells + start) for part, start in zip(parts, starts, strict=False)]
    points = np.vstack([part.points for part in parts])[:, AXES]
    meshio.Mesh(points, cells, cell_data=cell_data).write(path, file_format="vtu")


def write_vtu(result: Result, path: Path) -> None:
    solved = drawing_of(result, SolvedSolid)
    shown = solved.bracket.shown if solved else None
    if solved is None or shown is None:
        raise CaseError(f"{path} is not written: a closed form settled this case, and no mesh was solved.")
    heading = solved.bracket.heading
    parts = [_ground(cell_values(heading, shown))]
    if pipes := pipe_values(heading, shown):
        moment = np.take_along_axis(pipes.moment, abs(pipes.moment).argmax(axis=1)[:, None], 1).ravel()
        data = {"pipe_moment": moment, "pipe_moment_used": abs(moment) / (pipes.capacity or np.inf)}
        parts.append(_loose("quad", pipes.corners, data))
    if drains := heading.water and heading.water.site.drains:
        ends = np.array([[(drain.x, drain.y, z) for z in (0.0, drain.length)] for drain in drains])
        parts.append(_loose("line", ends, {"pore_pressure": np.zeros(len(ends))}))
    # meshio writes only to a name, and the user's file must be replaced whole or not at all.
    with tempfile.TemporaryDirectory() as folder:
        _write(parts, draft := Path(folder, "fields.vtu"))
        with draft.open("rb") as source, replacing(path) as file:
            shutil.copyfileobj(source, file)
