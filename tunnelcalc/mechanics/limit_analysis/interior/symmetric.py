"""Many symmetric matrices at once, 2 x 2 or 3 x 3, as arrays (row, column, matrix).

As a vector, a matrix is its diagonal and then sqrt(2) times yz, xz and xy, which keeps inner products. The
plane has the axes y and z.
"""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices


class Layout(NamedTuple):
    """Each component's row, column and factor; and each entry's component."""

    rows: Indices
    columns: Indices
    weights: Array
    components: Indices


def _layout(rows: list[int], columns: list[int]) -> Layout:
    components = np.empty((max(rows) + 1,) * 2, dtype=np.intp)
    components[rows, columns] = components[columns, rows] = range(len(rows))
    return Layout(np.array(rows), np.array(columns), np.sqrt(2.0 - np.equal(rows, columns)), components)


LAYOUTS = {2: _layout([0, 1, 0], [0, 1, 1]), 3: _layout([0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1])}
COMPONENTS, DIMENSIONS = {2: 3, 3: 6}, {3: 2, 6: 3}  # each by the other


def identity(dimension: int) -> Array:
    return (np.arange(COMPONENTS[dimension]) < dimension).astype(float)


def matrices(vectors: Array) -> Array:
    """From (component, matrix)."""
    layout = LAYOUTS[DIMENSIONS[len(vectors)]]
    result: Array = (vectors * (1 / layout.weights[:, None]))[layout.components]
    return result


def vectors(matrices: Array) -> Array:
    """(component, matrix), of the symmetric part."""
    rows, columns, weights, _ = LAYOUTS[len(matrices)]
    result: Array = (matrices[rows, columns] + matrices[columns, rows]) * (weights[:, None] / 2)
    return result


def product(first: Array, second: Array) -> Array:
    result: Array = np.einsum("ijn,jkn->ikn", first, second)
    return result


def inverse_root(m: Array) -> Array:
    """The inverse of the Cholesky factor. It holds NaN where a matrix is not positive definite."""
    root = np.zeros_like(m)
    a = root[0, 0] = 1 / np.sqrt(m[0, 0])
    yx = m[1, 0] * a
    b = root[1, 1] = 1 / np.sqrt(m[1, 1] - yx**2)
    root[1, 0] = -yx * a * b
    if len(m) == 3:
        zx = m[2, 0] * a
        zy = (m[2, 1] - zx * yx) * b
        c = root[2, 2] = 1 / np.sqrt(m[2, 2] - zx**2 - zy**2)
        root[2, 0], root[2, 1] = -(zx * a + zy * root[1, 0]) * c, -zy * b * c
    return root


def extreme_eigenvalues(m: Array) -> tuple[Array, Array]:
    """The least and the greatest; in 3D by the cubic's trigonometric solution (Smith 1961)."""
    mean = np.trace(m) / len(m)
    if len(m) == 2:
        radius = np.sqrt((m[0, 0] - mean) ** 2 + m[0, 1] ** 2)
        return mean - radius, mean + radius
    x, y, z, yz, xz, xy = m[0, 0] - mean, m[1, 1] - mean, m[2, 2] - mean, m[1, 2], m[0, 2], m[0, 1]
    radius = np.sqrt((x * x + y * y + z * z) / 6 + (yz * yz + xz * xz + xy * xy) / 3)
    determinant = x * (y * z - yz * yz) - xy * (xy * z - yz * xz) + xz * (xy * yz - y * xz)
    angle = np.arccos(np.clip(determinant / (2 * radius * radius * radius + 1e-300), -1, 1)) / 3
    return mean + 2 * radius * np.cos(angle + 2 * np.pi / 3), mean + 2 * radius * np.cos(angle)


def kronecker(a: Array, b: Array) -> Array:
    """(component, component, matrix): the map from X to the symmetric part of a X b."""
    rows, columns, weights, _ = LAYOUTS[len(a)]
    result = np.empty((len(rows), len(rows), a.shape[-1]))
    for q, p in combinations_with_replacement(range(len(rows)), 2):
        i, j, k, n = rows[p], columns[p], rows[q], columns[q]
        terms = a[i, k] * b[j, n] + a[i, n] * b[j, k] + a[j, k] * b[i, n] + a[j, n] * b[i, k]
        result[p, q] = result[q, p] = terms * (weights[p] * weights[q] / 4)
    return result
