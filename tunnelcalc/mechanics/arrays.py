"""The array types, and the overburden on arrays. Kept apart so that the closed-form methods need no numpy."""

import numpy as np
from numpy.typing import NDArray

from tunnelcalc.mechanics.overburden import Overburden

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Points = NDArray[np.complex128]
Mask = NDArray[np.bool_]


def stress_at(overburden: Overburden, y: Array) -> Array:
    """`Overburden.stress` for an array of heights."""
    stress: Array = np.full_like(y, overburden.surcharge)
    for level, rise in overburden.steps:
        stress += rise * np.maximum(level - y, 0.0)
    return stress
