"""Where a mechanism enters the tunnel: through the face, or the roof, a wall or the floor behind it."""

import math
from typing import Literal

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading
from tunnelcalc.mechanics.limit_analysis.solves import Solved

Place = Literal["face", "roof", "wall", "floor"]
LEVEL = math.sqrt(0.5) + 1e-9  # a side of the section that is flatter than 45 deg is roof or floor


def _cell_velocities(solved: Solved) -> Array | None:
    """(cell, axis), to any scale. A stress field's are the multipliers of its cells' equilibrium."""
    mesh = solved.model.mesh
    if solved.flow:
        mean: Array = solved.flow.velocity.mean(axis=1)
        return mean
    if solved.iterate is None:
        return None
    sums: Array = solved.iterate.velocities[: 12 * len(mesh)].reshape(len(mesh), 4, 3).sum(axis=1)
    return -sums * (mesh.widths / mesh.volumes)[:, None]


def inflows(heading: SolidHeading, solved: Solved) -> dict[Place, float]:
    """The volume of ground that passes each part of the tunnel, to any scale."""
    mesh, velocities = solved.model.mesh, _cell_velocities(solved)
    if velocities is None:
        return {}
    boundary = heading.boundary(mesh)
    passing = np.nan_to_num((velocities[mesh.owners[:, 0]] * mesh.normals).sum(axis=1) * mesh.areas)
    span, upward = passing[boundary.span], mesh.normals[boundary.span, 1]
    return {
        "face": float(passing[boundary.face].sum()),
        "roof": float(span[upward < -LEVEL].sum()),
        "wall": float(span[np.abs(upward) <= LEVEL].sum()),
        "floor": float(span[upward > LEVEL].sum()),
    }


def fails_at(heading: SolidHeading, solved: Solved | None, behind_face: bool = False) -> Place | None:
    """The part that most ground passes. With `behind_face`, the face is known to be held."""
    if not heading.span:
        return "face"
    found = inflows(heading, solved) if solved else {}
    if behind_face:
        found.pop("face", None)
    return max(found, key=lambda place: found[place], default=None)
