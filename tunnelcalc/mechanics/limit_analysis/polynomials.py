"""Bernstein polynomials on a tetrahedron.

A polynomial lies in the convex hull of its coefficients. So a convex condition that holds for them, such as
yield or the flow rule, holds everywhere in the tetrahedron.
"""

from functools import cache
from itertools import combinations_with_replacement
from math import factorial, prod

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices


@cache
def factors(degree: int) -> Indices:
    """(coefficient, factor): the corners whose barycentric coordinates multiply to each polynomial."""
    return np.array(list(combinations_with_replacement(range(4), degree)), dtype=np.intp)


@cache
def powers(degree: int) -> Indices:
    """(coefficient, corner): the power of each barycentric coordinate."""
    counts: Indices = (factors(degree)[:, :, None] == np.arange(4)).sum(axis=1)
    return counts


@cache
def raised(degree: int) -> Indices:
    """(coefficient of the derivative, corner): the coefficient with one more power of that corner."""
    wanted = powers(degree - 1)[:, None, None] + np.eye(4, dtype=np.intp)[:, None]
    found: Indices = (wanted == powers(degree)).all(axis=-1).argmax(axis=-1)
    return found


@cache
def on_sides(degree: int) -> Indices:
    """(side, place): the coefficients on the side opposite each corner."""
    return np.array([np.flatnonzero(powers(degree)[:, corner] == 0) for corner in range(4)])


def lattice(degree: int) -> Array:
    """(coefficient, corner): the places at which a linear function's values are its coefficients."""
    return powers(degree) / degree


def centroids(degree: int) -> Array:
    """(coefficient, corner): the centroid of each polynomial."""
    return (powers(degree) + 1) / (degree + 4)


def basis(degree: int, places: Array) -> Array:
    """(..., coefficient): the polynomials' values at barycentric coordinates (..., corner)."""
    counts = [factorial(degree) / prod(map(factorial, row)) for row in powers(degree)]
    values: Array = places[..., factors(degree)].prod(axis=-1) * counts
    return values
