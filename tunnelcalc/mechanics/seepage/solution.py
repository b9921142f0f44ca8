"""The steady flow to an open face, and the pore pressures that it leaves.

The unknown is the drawdown s: the water level less the head, in m. It obeys div(k grad s) = 0. Where the
ground drains, the pore pressure is 0 and s is the depth under the water level.
"""

import math
from functools import lru_cache

import numpy as np

from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics.arrays import Array, Mask
from tunnelcalc.mechanics.seepage.elements import CrossSection
from tunnelcalc.mechanics.seepage.grading import cross_section
from tunnelcalc.mechanics.seepage.site import SeepageSite
from tunnelcalc.mechanics.seepage.stretch import Stretch

MAX_NODES = 3500  # at a fineness of 1. The matrices are dense: so many take about a minute and a gigabyte
# The drawdown is tabulated along the tunnel, from this many heights off each end of a stretch, in steps that
# grow by this factor. Interpolation is then good to about 0.1%.
FIRST_STEP, STEP_GROWTH = 1e-6, 1.08
ON_LEVEL = 1e-9  # heights; a point so near a layer's boundary may belong to either side
KEPT_FLOWS = 4  # a search for a safety factor or a design asks for the same flow again and again


class Seepage:
    """`inflow` is in m3/s, or in m2/s in plane strain. `gradient` is the mean of dh/dz over the wet face."""

    def __init__(
        self,
        site: SeepageSite,
        section: CrossSection,
        table: tuple[Array, Array],
        inflow: float,
        gradient: float,
    ) -> None:
        self.site, self.section, self.inflow, self.gradient = site, section, inflow, gradient
        self._planes, self._values = table  # z, and (plane, node)

    def hydrostatic(self, y: Array) -> Array:
        """[kPa], under the head of the aquifer in the face."""
        pressure: Array = self.site.water_unit_weight * np.maximum(self.site.water_level - y, 0.0)
        return pressure

    def drawdown(self, x: Array, y: Array, z: Array) -> Array:
        """The fall [kPa] from the hydrostatic pressure. No suction is counted."""
        shape = np.broadcast_shapes(np.shape(x), np.shape(y), np.shape(z))
        x, y, z = (np.broadcast_to(values, shape).ravel() for values in (x, y, z))
        nodes, weights = self.section.shapes(x, y)
        place = np.interp(z, self._planes, np.arange(len(self._planes)))
        before = np.minimum(place.astype(np.intp), len(self._planes) - 2)
        first, second = (
            (self._values[plane[:, None], nodes] * weights).sum(axis=1) for plane in (before, before + 1)
        )
        fall = self.site.water_unit_weight * (first + (place - before) * (second - first))
        margin = ON_LEVEL * self.site.height
        for base, top in self.site.tight_bands():
            fall[(base + margin < y) & (y < top - margin)] = 0.0
        clipped: Array = np.clip(fall, 0.0, self.hydrostatic(y)).reshape(shape)
        return clipped

    def pore_pressure(self, x: Array, y: Array, z: Array) -> Array:
        """[kPa]."""
        head = np.full(np.shape(y), self.site.water_level, dtype=float)
        for base, top, own in self.site.other_heads:
            head[(base < y) & (y < top)] = own
        still = self.site.water_unit_weight * (head - y)
        pressure: Array = np.maximum(still - self.drawdown(x, y, z), 0.0)
        return pressure


def _steps(length: float, height: float) -> Array:
    """Distances from 0 to `length`, ever further apart."""
    first = min(FIRST_STEP * height, length / 2)
    count = math.ceil(math.log(length / first, STEP_GROWTH)) + 1
    return np.concatenate([[0.0], np.geomspace(first, length, count)])


class _Problem:
    """The stretches ahead of the face, along the span and along the lining, joined in two planes."""

    def __init__(self, site: SeepageSite, section: CrossSection) -> None:
        self.site, self.section, self.count = site, section, len(section.y)
        tops, values = np.array(site.layers).T
        layer = np.searchsorted(-tops, -section.y[section.nodes].mean(axis=1)) - 1
        self.unit = float(values.max())
        self.permeability = values[np.maximum(layer, 0)] / self.unit
        is_pervious, is_tunnel = self.permeability > 0, section.is_tunnel
        self.is_face = section.nodes_of(is_tunnel & is_pervious)
        is_beside = section.nodes_of(~is_tunnel & is_pervious)
        self.is_wall = is_beside & section.nodes_of(is_tunnel)
        if site.outline is None:
            self.is_wall &= section.y > -site.height / 2
        self.depths = np.where(section.is_far, 0.0, site.water_level - section.y)

        whole = [section.assemble(part, self.permeability) for part in (section.stiffness, section.mass)]
        beside = self.permeability * ~is_tunnel
        self.stiffness, mass = (section.assemble(part, beside) for part in (section.stiffness, section.mass))

        def stretch(matrices: list[Array], is_free: Mask, length: float) -> Stretch:
            free = np.flatnonzero(is_free & ~section.is_far)
            return Stretch(matrices[0], matrices[1], free, length, site.height)

        self.ahead = stretch(whole, self.is_face | is_beside, site.reach)
        self.lined = stretch([self.stiffness, mass], is_beside, site.reach_behind)
        self.unlined = (
            stretch([self.stiffness, mass], is_beside & ~self.is_wall, site.span) if site.span else None
        )
        self.ahead_flux, self.lined_flux = self.ahead.near_flux(), self.lined.near_flux()

    def along_span(self, on_wall: Array) -> Array:
        """The drawdown beside an unsupported length with no end, for these values on its wall."""
        assert self.unlined is not None
        values = on_wall * self.is_wall
        values[self.unlined.free] = self.unlined.steady(-(self.stiffness @ values)[self.unlined.free])
        return values

    def solve(self) -> tuple[Array, Array]:
        """The drawdown in the plane of the face, and in that of the lining's end."""
        count, is_drain = self.count, self.is_face
        behind = count if self.unlined else 0  # where the second plane's unknowns start
        matrix, loads = np.zeros((behind + count, behind + count)), np.zeros(behind + count)
        matrix[np.ix_(self.ahead.free, self.ahead.free)] += self.ahead_flux
        matrix[np.ix_(behind + self.lined.free, behind + self.lined.free)] += self.lined_flux
        values = self.depths * is_drain
        if self.unlined:
            is_drain = np.r_[is_drain | self.is_wall, self.is_wall]
            values = np.tile(self.depths, 2) * is_drain
            near, far, free = self.unlined.near_flux(), self.unlined.far_flux(), self.unlined.free
            ends = np.r_[free, behind + free]
            matrix[np.ix_(ends, ends)] += np.block([[near, far], [far, near]])
            loads[ends] = np.tile((near + far) @ self.along_span(self.depths)[free], 2)
        unknown = np.flatnonzero((np.diag(matrix) > 0) & ~is_drain)
        scale = 1 / np.sqrt(np.diag(matrix)[unknown])
        scaled = matrix[np.ix_(unknown, unknown)] * np.outer(scale, scale)
        values[unknown] = scale * np.linalg.solve(scaled, scale * (loads - matrix @ values)[unknown])
        return values[:count], values[behind:]

    def _spread(self, stretch: Stretch, values: Array, distances: Array) -> Array:
        table = np.zeros((len(distances), self.count))
        table[:, stretch.free] = stretch.spread(values[stretch.free], distances)
        return table

    def table(self, at_face: Array, at_lining: Array) -> tuple[Array, Array]:
        """Planes in rising z, and the drawdown in each."""
        span, steps = self.site.span, _steps(self.site.reach, self.site.height)
        lined = _steps(self.site.reach_behind, self.site.height)[:0:-1]
        planes, rows = [-span - lined], [self._spread(self.lined, at_lining, lined)]
        if self.unlined:
            half, endless = _steps(span / 2, self.site.height), self.along_span(self.depths)
            back = np.r_[span - half, half[-2:0:-1]]  # from the face
            planes.append(-back)
            rows.append(
                endless
                + self._spread(self.unlined, at_face - endless, back)
                + self._spread(self.unlined, at_lining - endless, span - back)
            )
        planes.append(steps)
        rows.append(np.vstack([at_face, self._spread(self.ahead, at_face, steps[1:])]))
        return np.concatenate(planes), np.vstack(rows)

    def _reactions(self, at_face: Array, at_lining: Array) -> tuple[Array, Array]:
        """At each node, the flux that comes from ahead of the face, and from beside the lining."""
        ahead, lined = np.zeros(self.count), np.zeros(self.count)
        ahead[self.ahead.free] = self.ahead_flux @ at_face[self.ahead.free]
        lined[self.lined.free] = self.lined_flux @ at_lining[self.lined.free]
        return ahead, lined

    def fluxes(self, at_face: Array, at_lining: Array) -> tuple[float, float]:
        """The inflow, and the mean gradient at the face.

        Both come from the nodes' reactions, which converge far faster than the slopes at the singular edge.
        """
        ahead, lined = self._reactions(at_face, at_lining)
        through_face = (ahead if self.unlined else ahead + lined) * self.is_face
        inflow = through_face.sum()
        if self.unlined:
            # By Green's identity, with a field that is 1 wherever the ground drains.
            unit = self.along_span(np.where(self.section.is_far, 0.0, 1.0))
            inflow = ahead @ np.where(self.is_face, 1.0, unit) + lined @ unit
            inflow += self.site.span * unit @ self.stiffness @ self.along_span(self.depths)
        section = self.section
        on_face = (section.is_tunnel & (self.permeability > 0)) * 1.0
        areas = section.assemble(section.mass, on_face)
        weighted = np.diag(section.assemble(section.mass, on_face * self.permeability))
        slopes = through_face[self.is_face] * np.diag(areas)[self.is_face] / weighted[self.is_face]
        gradient = slopes.sum() / areas.sum() if len(slopes) else 0.0
        return float(inflow * self.unit * section.multiple), float(gradient)


@lru_cache(maxsize=KEPT_FLOWS)
def solve_seepage(site: SeepageSite) -> Seepage:
    section = cross_section(site)
    if len(section.y) > MAX_NODES * site.fineness**2:
        raise NotApplicableError(
            "The flow would need too large a mesh. Merge layers of a similar permeability, or simplify the "
            "section's outline."
        )
    problem = _Problem(site, section)
    planes = problem.solve()
    return Seepage(site, section, problem.table(*planes), *problem.fluxes(*planes))
