"""An umbrella on a mesh: flat strips of pipes side by side, in the model's units.

The pipes of a strip are smeared into beams that span along the tunnel. Nothing joins one beam to the next.
A place on a strip is its z, and its share t of the way from one edge to the other. A beam has one t.
"""

from collections.abc import Sequence
from math import comb
from typing import NamedTuple

import numpy as np

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Array, Indices, Mask
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import ON, Tetrahedra

# The degrees of the moment in a panel. The load is quadratic in z and linear in t, and the width is linear.
ALONG, ACROSS = 5, 1


def bernstein(degree: int, places: Array) -> Array:
    """(..., coefficient): the polynomials of a line, at places from 0 to 1."""
    power, share = np.arange(degree + 1), places[..., None]
    values: Array = share**power * (1 - share) ** power[::-1] * [comb(degree, k) for k in range(degree + 1)]
    return values


class Sheet(NamedTuple):
    """The plane between two pipes, from where they start to the z of their tips."""

    rear: Array  # (edge, axis); from the first edge to the second is clockwise round the tunnel
    heading: Array  # (edge, axis): how far each edge goes for a unit of z
    tip: float

    @property
    def start(self) -> float:
        return float(self.rear[0, 2])

    @property
    def width(self) -> float:
        """Where the pipes start."""
        return float(np.linalg.norm(self.rear[1] - self.rear[0]))

    @property
    def _area_vector(self) -> Array:
        return np.cross(self.heading[0], self.rear[1] - self.rear[0]) / self.width

    @property
    def normal(self) -> Array:
        """Away from the tunnel."""
        return self._area_vector / self.slant

    @property
    def slant(self) -> float:
        """The area for a unit of width and a unit of z."""
        return float(np.linalg.norm(self._area_vector))

    @property
    def lever(self) -> float:
        """The length of its longest pipe for a unit of z. All are given this one, to the safe side."""
        return float(np.linalg.norm(self.heading, axis=1).max())

    def spread(self, z: Array) -> Array:
        """The width at z over that at the start: the pipes fan out."""
        rate = float(np.linalg.norm(self.heading[1] - self.heading[0])) / self.width
        return 1 + rate * (z - self.start)

    def place(self, t: Array, z: Array) -> Array:
        """(..., axis)."""
        first, second = (
            self.rear[edge] + (z - self.start)[..., None] * self.heading[edge] for edge in (0, 1)
        )
        places: Array = first + t[..., None] * (second - first)
        return places

    def share(self, points: Array) -> Array:
        """The t of points (..., axis) in the plane."""
        z = points[..., 2]
        along = (points - self.place(np.zeros_like(z), z)) @ (self.rear[1] - self.rear[0])
        shares: Array = along / (self.width**2 * np.maximum(self.spread(z), ON))
        return shares

    def holds(self, points: Array) -> Mask:
        """For points (..., axis), with those on its edges."""
        z, is_between = points[..., 2], np.abs(self.share(points) - 0.5) < 0.5 + 100 * ON
        is_in_plane = np.abs((points - self.rear[0]) @ self.normal) < ON
        return np.asarray(is_in_plane & is_between & (z > self.start - ON) & (z < self.tip + ON))


class Strip(NamedTuple):
    """The part of a sheet that is in the mesh. Its stations divide it into panels, which no facet crosses."""

    sheet: Sheet
    stations: Array  # z, from the rear
    facets: Indices
    panels: Indices  # of each facet
    is_held: bool  # its rear end rests on the lining; or else it is free, as the tip is


class PipeStrips(NamedTuple):
    """Forces are for a unit of a strip's width where the pipes start.

    A field's moment is (panel, across, along): Bernstein coefficients, with each strip's panels in turn.
    Sagging is positive. With q the load toward the tunnel, a beam obeys

        d2M/dz2 = -q spread slant lever,    V = (dM/dz) / lever,    (M / moment)^2 + (V / shear)^2 <= 1
    """

    strips: Sequence[Strip]
    moment: float
    shear: float  # may be infinite

    @property
    def facets(self) -> Indices:
        return np.concatenate([strip.facets for strip in self.strips])

    def by_strip(self, moment: Array) -> list[tuple[Strip, Array]]:
        ends = np.cumsum([len(strip.stations) - 1 for strip in self.strips])
        return list(zip(self.strips, np.split(moment, ends[:-1]), strict=True))


def strip_on(mesh: Tetrahedra, sheet: Sheet, is_held: bool) -> Strip | None:
    """None where the sheet passes outside the mesh. Raises SolverError where the mesh does not follow it."""
    facets = np.flatnonzero(sheet.holds(mesh.points)[mesh.facets].all(axis=1))
    if not len(facets):
        return None
    z = mesh.points[mesh.facets[facets], 2]
    first, last = z.min(axis=1), z.max(axis=1)
    stations = np.unique(z)
    stations = stations[np.r_[True, np.diff(stations) > ON]]
    stations = stations[~((first + ON < stations[:, None]) & (stations[:, None] < last - ON)).any(axis=1)]
    panels = np.searchsorted(stations, z.mean(axis=1)) - 1
    whole = np.diff(stations) * sheet.spread((stations[1:] + stations[:-1]) / 2) * sheet.width * sheet.slant
    if not np.allclose(np.bincount(panels, mesh.areas[facets], len(whole)), whole, rtol=1e-6, atol=0):
        raise SolverError("the 3D mesh does not follow the pipes")
    return Strip(sheet, stations, facets, panels, is_held and stations[0] < sheet.start + ON)
