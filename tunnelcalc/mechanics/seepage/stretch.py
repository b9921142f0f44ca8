"""The seepage along a stretch of tunnel in which the cross-section does not change.

With the cross-section's stiffness K and mass M, Darcy's law and continuity give M s'' = K s for the nodes'
drawdowns s(z). Each mode K v = lambda^2 M v then varies as sinh(lambda z), so no mesh is needed along the
tunnel: the method of lines.
"""

import numpy as np
from scipy.linalg import eigh

from tunnelcalc.mechanics.arrays import Array, Indices

LEAST_DECAY = 1e-6  # lambda times the length; a mode that decays less is linear
LEAST_SHARE = 1e-15  # an eigenvalue under this is lost to rounding. Its mode dies out at once


def solve_scaled(matrix: Array, loads: Array) -> Array:
    """Scaled to a diagonal of 1 first: the elements and their permeabilities differ by many powers of ten."""
    scale = 1 / np.sqrt(np.diag(matrix))
    solution: Array = (np.linalg.solve(matrix * np.outer(scale, scale), (loads.T * scale).T).T * scale).T
    return solution


class Stretch:
    """For the `free` nodes, between two planes `length` apart. `size` is a typical length of the section."""

    def __init__(self, stiffness: Array, mass: Array, free: Indices, length: float, size: float) -> None:
        self.free, self.length = free, length
        own = np.ix_(free, free)
        # As M v = mu (K + M / size^2) v, rounding harms only the modes of the very thinnest elements.
        shifted = stiffness[own] + mass[own] / size**2
        scale = 1 / np.sqrt(np.diag(shifted))
        both = np.outer(scale, scale)
        shares, vectors = eigh(mass[own] * both / size**2, shifted * both) if len(free) else (scale, both)
        self.shares = np.maximum(shares, LEAST_SHARE) * size**2
        self.modes = scale[:, None] * vectors
        self.amplitudes = self.modes.T @ shifted  # the inverse of `modes`
        squares = np.maximum(1 / self.shares - 1 / size**2, (LEAST_DECAY / length) ** 2)
        self.decay = np.sqrt(squares)

    def _in_nodes(self, per_mode: Array) -> Array:
        matrix: Array = (self.amplitudes.T * (self.shares * per_mode)) @ self.amplitudes
        return matrix

    def near_flux(self) -> Array:
        """The flux out through one end, per drawdown at that end: lambda coth(lambda L) for a mode."""
        return self._in_nodes(self.decay / np.tanh(self.decay * self.length))

    def far_flux(self) -> Array:
        """The same, per drawdown at the other end: -lambda / sinh(lambda L)."""
        rate = self.decay * self.length
        return self._in_nodes(2 * self.decay * np.exp(-rate) / np.expm1(-2 * rate))

    def spread(self, values: Array, distances: Array) -> Array:
        """(distance, free node): the drawdown from these values at one end, with 0 at the other."""
        near, left = np.outer(distances, self.decay), np.outer(self.length - distances, self.decay)
        fading = np.exp(-near) * np.expm1(-2 * left) / np.expm1(-2 * self.decay * self.length)
        spread: Array = (fading * (self.amplitudes @ values)) @ self.modes.T
        return spread

    def steady(self, loads: Array) -> Array:
        """The solution of K s = loads. A mode that no far boundary holds has no load."""
        is_held = self.decay * self.length > LEAST_DECAY * (1 + 1e-9)
        solution: Array = self.modes @ (is_held * (self.modes.T @ loads) / (self.shares * self.decay**2))
        return solution
