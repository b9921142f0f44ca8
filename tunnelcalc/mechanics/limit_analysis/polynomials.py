"""Bernstein polynomials on a simplex: a tetrahedron, unless another dimension is given.

A polynomial lies in the convex hull of its coefficients. So a convex condition that holds for them, such as
yield or the flow rule, holds everywhere in the simplex, at any degree (Makrodimopoulos 2022).
"""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices


@cache
def factors(degree: int, dimension: int = 3) -> Indices:
    """(coefficient, factor): the corners whose barycentric coordinates multiply to each polynomial."""
    return np.array(list(combinations_with_replacement(range(dimension + 1), degree)), dtype=np.intp)


@cache
def powers(degree: int, dimension: int = 3) -> Indices:
    """(coefficient, corner): the power of each barycentric coordinate."""
    counts: Indices = (factors(degree, dimension)[:, :, None] == np.arange(dimension + 1)).sum(axis=1)
    return counts


@cache
def raised(degree: int, dimension: int = 3) -> Indices:
    """(coefficient of the derivative, corner): the coefficient with one more power of that corner."""
    wanted = powers(degree - 1, dimension)[:, None, None] + np.eye(dimension + 1, dtype=np.intp)[:, None]
    found: Indices = (wanted == powers(degree, dimension)).all(axis=-1).argmax(axis=-1)
    return found


@cache
def on_sides(degree: int, dimension: int = 3) -> Indices:
    """(side, place): the coefficients on the side opposite each corner."""
    return np.array(
        [np.flatnonzero(powers(degree, dimension)[:, corner] == 0) for corner in range(dimension + 1)]
    )


def lattice(degree: int, dimension: int = 3) -> Array:
    """(coefficient, corner): the places at which a linear function's values are its coefficients."""
    return powers(degree, dimension) / degree


def centroids(degree: int, dimension: int = 3) -> Array:
    """(coefficient, corner): the centroid of each polynomial."""
    return (powers(degree, dimension) + 1) / (degree + dimension + 1)


def _counts(powers: Indices) -> Array:
    """The multinomial coefficient of each set of powers (..., corner)."""
    factorials = np.cumprod(np.r_[1.0, 1 : powers.sum(axis=-1).max() + 1])
    counts: Array = factorials[powers.sum(axis=-1)] / factorials[powers].prod(axis=-1)
    return counts


def basis(degree: int, places: Array) -> Array:
    """(..., coefficient): the polynomials' values at barycentric coordinates (..., corner)."""
    dimension = places.shape[-1] - 1
    values: Array = places[..., factors(degree, dimension)].prod(axis=-1) * _counts(powers(degree, dimension))
    return values


@cache
def weighted_means(degree: int, weight: int, dimension: int = 3) -> Array:
    """(weight, coefficient): each polynomial's mean, weighted by each polynomial of the degree `weight`."""
    own, weights = powers(degree, dimension), powers(weight, dimension)
    products = _counts(own) / _counts(weights[:, None] + own)
    means: Array = products / products.sum(axis=1, keepdims=True)
    return means
