"""The sum of cliques of a mesh in the plane, factorised by SuperLU (Demmel et al. 1999).

Its fronts are so small that the calls of `SparseCholesky` would cost more than the arithmetic.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy.sparse import bsr_array, csc_array
from scipy.sparse.linalg import SuperLU, splu

from tunnelcalc.mechanics.arrays import Array, Indices


def _factors(matrix: csc_array, order: str) -> SuperLU:
    """The matrix is positive definite, so it needs no pivoting."""
    return splu(matrix, order, diag_pivot_thresh=0.0, relax=1, panel_size=2, options={"SymmetricMode": True})


class PlanarFactors:
    """As `SparseCholesky`, but never rough."""

    def __init__(self, members: Sequence[Indices], homes: Indices, width: int) -> None:
        count, own = len(homes), np.arange(len(homes))
        pairs = [np.stack(np.broadcast_arrays(batch[:, :, None], batch[:, None])) for batch in members]
        first, second = np.hstack([[own, own], *(pair.reshape(2, -1) for pair in pairs)])
        keys, entry = np.unique(
            np.where(np.minimum(first, second) < 0, count**2, first * count + second), return_inverse=True
        )
        first, second = np.divmod(keys[keys < count**2], count)
        graph = csc_array(
            (1.0 + count * (first == second), (first.astype(np.int32), second.astype(np.int32)))
        )
        position = _factors(graph, "MMD_AT_PLUS_A").perm_c.astype(np.intp)
        self.places = (width * position[:, None] + np.arange(width)).ravel()
        # Each pair of groups is a square of entries. They are numbered, to see where the matrix keeps each.
        order = np.argsort(position[first] * count + position[second])
        numbers = np.arange(len(keys) * width**2).reshape(-1, width, width)
        starts = np.r_[0, np.cumsum(np.bincount(position[first]))]
        pattern = bsr_array((numbers[order], position[second[order]], starts)).tocsr()
        indices = pattern.indices.astype(np.int32), pattern.indptr.astype(np.int32)
        self.matrix = csc_array((np.zeros(pattern.nnz), *indices))
        address = np.full(numbers.shape, pattern.nnz)  # the pairs that are left out go past the end
        address.flat[pattern.data] = np.arange(pattern.nnz)
        diagonal, *rest = np.split(entry, np.cumsum([count, *(pair[0].size for pair in pairs)])[:-1])
        self.diagonal = address[diagonal][:, range(width), range(width)].ravel()
        squares = (address[part.reshape(pair.shape[1:])] for part, pair in zip(rest, pairs, strict=True))
        self.targets = np.concatenate([square.swapaxes(2, 3).ravel() for square in squares])

    def factorise(self, cliques: Iterable[Array], shift: float, extra: Array, is_rough: bool = False) -> bool:
        values = np.bincount(
            self.targets, np.concatenate([batch.ravel() for batch in cliques]), self.matrix.nnz
        )
        self.matrix.data[:] = values[: self.matrix.nnz]
        self.matrix.data[self.diagonal] = values[self.diagonal] * (1 + shift) + extra
        try:
            self.factors = _factors(self.matrix, "NATURAL")
        except RuntimeError:
            return False
        return True

    def solve(self, right: Array) -> Array:
        x = np.empty(len(right))
        x[self.places] = right
        solution: Array = self.factors.solve(x)[self.places]
        return solution
