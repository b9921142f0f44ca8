"""Tetrahedra. x runs across the tunnel, y up from the crown, and z from the face into the ground."""

import numpy as np

from tunnelcalc.mechanics import simplices
from tunnelcalc.mechanics.arrays import Array, Indices

ON = 1e-9  # heights; a point this near to a boundary lies on it
EDGE_ENDS = simplices.edge_ends(3)
Tetrahedra = simplices.Simplices
signed_volumes = simplices.signed_volumes


def swept(triangles: Indices, numbers: Indices, points: Array) -> Tetrahedra:
    """The prisms between copies of a triangle mesh, as three tetrahedra each.

    `numbers` is (pair of neighbouring copies, which of the two, vertex) of `points`. Copies may share a
    point.
    """
    a, b, c = np.sort(triangles, axis=1).T
    near, far = numbers[:, 0], numbers[:, 1]
    thirds = [
        (near[:, a], near[:, b], near[:, c], far[:, c]),
        (near[:, a], near[:, b], far[:, b], far[:, c]),
        (near[:, a], far[:, a], far[:, b], far[:, c]),
    ]
    cells = np.concatenate([np.stack(third, axis=-1).reshape(-1, 4) for third in thirds])
    return Tetrahedra(points, cells).keeping(np.diff(np.sort(cells, axis=1), axis=1).min(axis=1) > 0)
