"""The dense work on one front, by SciPy's own LAPACK.

SciPy's Python wrappers hold the interpreter's lock, so two threads would take turns. Its pointers for Cython
are called here instead, through ctypes, which lets the lock go.
"""

import ctypes
import sys
from collections.abc import Callable
from types import ModuleType

from scipy.linalg import cython_blas, cython_lapack

from tunnelcalc.mechanics.arrays import Array

_name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_address_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def _routine(module: ModuleType, name: str, arguments: int) -> Callable[..., None]:
    capsule = module.__pyx_capi__[name]
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(_address_of(capsule, _name_of(capsule)))


def _routines(prefix: str) -> tuple[Callable[..., None], ...]:
    potrf = _routine(cython_lapack, f"{prefix}potrf", 5)
    return potrf, _routine(cython_blas, f"{prefix}trsm", 11), _routine(cython_blas, f"{prefix}syrk", 10)


# By the size of a number: the routines, and 1, -1 and 0.
_ROUTINES = {4: _routines("s"), 8: _routines("d")}
_NUMBERS = {
    ctypes.sizeof(kind): [ctypes.byref(kind(value)) for value in (1, -1, 0)]
    for kind in (ctypes.c_float, ctypes.c_double)
}
# Some builds count in 64 bits. On a little-endian machine, such an integer serves the others too.
_Integer = ctypes.c_int64 if sys.byteorder == "little" else ctypes.c_int


def eliminate(panel: Array, update: Array, adds: bool) -> bool:
    """Turns a front's `panel` into its columns of the factor. False if a pivot is not positive.

    What is left for the parent replaces `update`, or with `adds` is added to it. Both arrays are in C order,
    and of one precision.
    """
    if not panel.size:
        update[...] = update if adds else 0.0
        return True
    (potrf, trsm, syrk), (one, minus_one, zero) = _ROUTINES[panel.itemsize], _NUMBERS[panel.itemsize]
    size, border = ctypes.byref(_Integer(panel.shape[1])), ctypes.byref(_Integer(len(update)))
    pivots, failed = panel.ctypes.data, _Integer(0)
    potrf(b"U", size, pivots, size, ctypes.byref(failed))
    if update.size and not failed.value:
        below = pivots + panel.shape[1] ** 2 * panel.itemsize
        trsm(b"L", b"U", b"T", b"N", size, border, one, pivots, size, below, size)
        syrk(
            b"U",
            b"T",
            border,
            size,
            minus_one,
            below,
            size,
            one if adds else zero,
            update.ctypes.data,
            border,
        )
    return not failed.value
