"""The check of the pipes' moments. It shares nothing with the program, and uses scipy's polynomials."""

from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.solid.strips import PipeStrips, Strip
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra


class PipeCheck(NamedTuple):
    loads: Array  # (facet of the pipes, place, axis): the jump in traction that the moments carry
    breach: float  # of the beams' own conditions, as a stress


def _value(coefficients: Array, ends: Array, places: Array, order: int = 0) -> Array:
    """(..., polynomial): a derivative of Bernstein polynomials (polynomial, coefficient) between two ends."""
    from scipy.interpolate import BPoly  # it takes half a second, which only a case with pipes should pay

    values: Array = BPoly(coefficients.T[:, None], ends)(places, order)
    return values


def _hull(strip: Strip, moment: Array) -> tuple[Array, Array]:
    """M and V as coefficients of one degree, (along, panel, across). Every section is a mean of these."""
    bending = np.moveaxis(moment, 2, 0)
    slope = (
        np.diff(bending, axis=0) * (len(bending) - 1) / (np.diff(strip.stations)[:, None] * strip.sheet.lever)
    )
    share, none = np.linspace(0, 1, len(slope) + 1)[:, None, None], np.zeros_like(slope[:1])
    raised = share * np.concatenate([none, slope]) + (1 - share) * np.concatenate([slope, none])
    return bending, raised


def utilisation(pipes: PipeStrips, moment: Array) -> float:
    """No section of any pipe has a greater sqrt((M / M0)^2 + (V / V0)^2)."""
    hulls = (_hull(*pair) for pair in pipes.by_strip(moment))
    return max(float(np.hypot(bending / pipes.moment, shear / pipes.shear).max()) for bending, shear in hulls)


def _loads(strip: Strip, moment: Array, places: Array) -> Array:
    """At places (facet, place, axis). Each facet takes its own panel's polynomial, up to its edges."""
    sheet, found = strip.sheet, np.zeros(places.shape[:2])
    for panel, own in enumerate(moment):
        z = (inside := places[strip.panels == panel])[..., 2]
        curvatures = _value(own, strip.stations[panel : panel + 2], z, 2)
        across = _value(np.eye(len(own)), np.arange(2.0), sheet.share(inside))
        found[strip.panels == panel] = -(curvatures * across).sum(axis=-1) / sheet.spread(z)
    loads: Array = found[..., None] * sheet.normal / (sheet.slant * sheet.lever)
    return loads


def _misfit(strip: Strip, moment: Array) -> float:
    """M and V are continuous, and 0 at a free end. The lining gives no moment, and only pushes."""
    bending, shear = (
        np.vstack([part[0], 0 * part[0, :1]]) - np.vstack([0 * part[0, :1], part[-1]])
        for part in _hull(strip, moment)
    )
    if strip.is_held:
        shear[0] = np.minimum(shear[0], 0.0)
    length = min(float(np.ptp(strip.stations)), 1.0) / 4  # a force is spread over this to give a stress
    return float(max(np.abs(bending).max() / length**2, np.abs(shear).max() / length))


def check_pipes(mesh: Tetrahedra, pipes: PipeStrips, moment: Array, places: Array) -> PipeCheck:
    """`places` are barycentric, (place, corner) on a facet."""
    pairs = pipes.by_strip(moment)
    loads = np.concatenate(
        [_loads(strip, own, places @ mesh.points[mesh.facets[strip.facets]]) for strip, own in pairs]
    )
    # Moments that pass yield by a share would be within it under that much less load.
    excess = (utilisation(pipes, moment) - 1) * max(float(np.abs(loads).max()), 1.0)
    return PipeCheck(loads, max(excess, *(_misfit(*pair) for pair in pairs)))
