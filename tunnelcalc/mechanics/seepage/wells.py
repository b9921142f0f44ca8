"""Drains, as wells in the cross-section along one more stretch of the tunnel.

The mesh does not follow a hole. A drain takes its water evenly from a disc round it, which the mesh resolves.
Inside the disc the radial seepage is known exactly, and gives a well index (after Peaceman 1978):

    inflow per metre = 2 pi k (depth of the drain - mean drawdown over the disc) / (ln(disc / hole) - 1/4)
"""

import math
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.seepage.elements import CrossSection
from tunnelcalc.mechanics.seepage.site import Drain, SeepageSite
from tunnelcalc.mechanics.seepage.stretch import Stretch, solve_scaled

DISC = 0.05  # the usual radius of a disc, in sizes of the face
NEIGHBOUR = 0.35  # the most, in distances to the next drain
LEAST_DISC = 1.5  # radii of the hole; the well index needs more than exp(1/4)

# Points that share a unit disc: Gauss's in the square of the radius.
_SQUARES, _SHARES = np.polynomial.legendre.leggauss(4)
_PLACES = np.outer(np.sqrt((_SQUARES + 1) / 2), np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)).ravel()
_AREAS = np.repeat(_SHARES / 48, 24)


def disc_radius(site: SeepageSite, drain: Drain) -> float:
    """[m]. Where there is room, the disc keeps clear of other drains and of other layers."""
    gaps = (math.dist(drain[:2], other[:2]) for other in site.drains if other is not drain)
    levels = (abs(drain.y - layer.top) for layer in site.layers)
    room = min(DISC * site.size, NEIGHBOUR * min(gaps, default=math.inf), 0.8 * min(levels))
    return max(room, LEAST_DISC * drain.radius)


class Well(NamedTuple):
    drain: Drain
    disc: float  # m; its radius
    weights: Array  # of each node, in the mean over the disc
    depth: float  # m under the water level
    permeability: float  # the mean over the disc, in the problem's unit

    @classmethod
    def of(cls, site: SeepageSite, section: CrossSection, drain: Drain, unit: float) -> "Well":
        disc = disc_radius(site, drain)
        points = complex(drain.x, drain.y) + disc * _PLACES
        # A disc that reaches more pervious ground than the hole does must not drain that directly.
        own = np.minimum([site.permeability_at(y) for y in points.imag], site.permeability_round(drain))
        shares, (nodes, shapes) = own * _AREAS, section.shapes(points.real, points.imag)
        weights = (
            np.bincount(nodes.ravel(), (shapes * shares[:, None]).ravel(), len(section.y)) / shares.sum()
        )
        return cls(drain, disc, weights, site.water_level - weights @ section.y, shares.sum() / unit)

    @property
    def conductance(self) -> float:
        """The well index."""
        return 2 * math.pi * self.permeability / (math.log(self.disc / self.drain.radius) - 0.25)

    def intake(self, drawdowns: Array) -> Array:
        """Per metre of the drain, in each plane of (plane, node). The permeability's unit is left out."""
        rate: Array = self.conductance * (self.depth - drawdowns @ self.weights)
        return rate


class DrainedStretch:
    """From the face to the drains' tips, with the stretch `beyond` them joined on.

    For the drawdown s of the free nodes at the face, the flux out through that plane is `flux` s - `relief`.
    """

    def __init__(
        self, wells: list[Well], multiple: float, matrices: list[Array], beyond: Stretch, size: float
    ) -> None:
        self.wells, free = wells, beyond.free
        weights = np.array([well.weights for well in wells]).T
        # In half a section, a drain and its mirror image have the same nodes, and each counts half.
        drawn = weights * [well.conductance / multiple for well in wells]
        self.stretch = Stretch(
            matrices[0] + drawn @ weights.T, matrices[1], free, wells[0].drain.length, size
        )
        self.endless = np.zeros(len(weights))  # the drawdown round drains with no end
        self.endless[free] = self.stretch.steady((drawn @ [well.depth for well in wells])[free])
        near, far = self.stretch.near_flux(), self.stretch.far_flux()
        loads = (near + far) @ self.endless[free]
        # The drawdown at the tips is the first column, less the others times that at the face.
        self._tips = solve_scaled(near + beyond.near_flux(), np.column_stack([loads, far]))
        self.flux, self.relief = near - far @ self._tips[:, 1:], loads - far @ self._tips[:, 0]

    def at_tips(self, at_face: Array) -> Array:
        values, free = np.zeros(len(at_face)), self.stretch.free
        values[free] = self._tips[:, 0] - self._tips[:, 1:] @ at_face[free]
        return values


def _peak(t: Array) -> Array:
    """What the drawdown of a line sink, -ln(t), has beyond that of a sink spread over the disc t < 1."""
    within = np.clip(t, 1e-12, 1.0)
    peak: Array = -np.log(within) - (1 - within**2) / 2
    return peak


class Peak(NamedTuple):
    """The drawdown close to one drain, where it falls as `slopes` [m] times the log of the distance."""

    drain: Drain
    disc: float
    z: Array
    slopes: Array

    def beyond_mesh(self, x: Array, y: Array, z: Array, blur: Array, keeps_volume: bool) -> Array:
        """[m]: what the mesh's drawdown lacks, if the drain is spread over the radius `blur`."""
        drain, found = self.drain, np.zeros(len(x))
        blur = np.minimum(blur, drain.length)  # from further away a drain is a point, with no such peak
        squares = (x - drain.x) ** 2 + (y - drain.y) ** 2 + np.maximum(z - drain.length, 0.0) ** 2
        near = np.flatnonzero((squares < np.maximum(blur, self.disc) ** 2) & (z > 0))
        distance = np.maximum(np.sqrt(squares[near]), drain.radius / 2)
        t = distance / np.maximum(blur[near], drain.radius / 2)
        change = _peak(distance / self.disc) - _peak(t)
        if keeps_volume:
            change += 0.75 * np.maximum(1 - t * t, 0.0) ** 2  # as much as `_peak` holds, over the disc
        found[near] = np.interp(z[near], self.z, self.slopes) * change
        return found
