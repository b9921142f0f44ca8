"""The steady seepage to an open face, and the pore pressures that it leaves.

The unknown is the drawdown s: the water level less the head, in m. It obeys div(k grad s) = 0. Where the
ground drains, the pore pressure is 0 and s is the depth under the water level.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tunnelcalc.errors import NotApplicableError
from tunnelcalc.mechanics.arrays import Array, Indices, Mask
from tunnelcalc.mechanics.seepage.elements import CrossSection
from tunnelcalc.mechanics.seepage.grading import cross_section
from tunnelcalc.mechanics.seepage.site import SeepageSite
from tunnelcalc.mechanics.seepage.stretch import Stretch, solve_scaled
from tunnelcalc.mechanics.seepage.wells import DrainedStretch, Peak, Well

MAX_NODES = 3500  # at a fineness of 1. The matrices are dense: so many take about a minute and a gigabyte
# The drawdown is tabulated along the tunnel, from this many heights off each end of a stretch, in steps that
# grow by this factor. Interpolation is then good to about 0.1%.
FIRST_STEP, STEP_GROWTH = 1e-6, 1.08
ON_LEVEL = 1e-9  # heights; a point so near a layer's boundary may belong to either side
KEPT = 4  # a search for a safety factor or a design asks for the same seepage again and again


class Table(NamedTuple):
    planes: Array  # their z, rising
    values: Array  # (plane, node): the drawdown [m]

    def at(self, z: Array, nodes: Indices, weights: Array) -> Array:
        place = np.interp(z, self.planes, np.arange(len(self.planes)))
        before = np.minimum(place.astype(np.intp), len(self.planes) - 2)
        first, second = (
            (self.values[plane[:, None], nodes] * weights).sum(axis=1) for plane in (before, before + 1)
        )
        found: Array = first + (place - before) * (second - first)
        return found


@dataclass(frozen=True, eq=False)
class Seepage:
    site: SeepageSite
    section: CrossSection
    table: Table
    inflow: float  # m3/s, or m2/s in plane strain; with that of the drains
    gradient: float  # the mean of dh/dz over the wet face
    drain_inflow: float = 0.0
    peaks: tuple[Peak, ...] = ()  # of each drain that takes water
    without_drains: Table | None = None

    def hydrostatic(self, y: Array) -> Array:
        """[kPa], under the head of the aquifer in the face."""
        pressure: Array = self.site.water_unit_weight * np.maximum(self.site.water_level - y, 0.0)
        return pressure

    def drawdown(
        self, x: Array, y: Array, z: Array, blur: Array | float = 0.0, keeps_volume: bool = False
    ) -> Array:
        """The fall [kPa] from the hydrostatic pressure. No suction is counted.

        A mesh that samples it cannot follow the peak at a drain. `blur` [m] rounds that off within this
        distance, which only lessens the drawdown. `keeps_volume` puts what is cut off back, smoothly.
        """
        shape = np.broadcast_shapes(np.shape(x), np.shape(y), np.shape(z))
        x, y, z, blur = (np.broadcast_to(values, shape).ravel() for values in (x, y, z, blur))
        nodes, weights = self.section.shapes(x, y)
        fall = self.table.at(z, nodes, weights)
        for peak in self.peaks:
            fall += peak.beyond_mesh(x, y, z, blur, keeps_volume)
        if self.without_drains:  # a wide blur can take off more than a drain gives
            fall = np.maximum(fall, self.without_drains.at(z, nodes, weights))
        fall *= self.site.water_unit_weight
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


def _steps_from_both_ends(length: float, height: float) -> Array:
    half = _steps(length / 2, height)
    return np.concatenate([half, length - half[-2::-1]])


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

        self.whole = [section.assemble(part, self.permeability) for part in (section.stiffness, section.mass)]
        beside = self.permeability * ~is_tunnel
        self.stiffness, mass = (section.assemble(part, beside) for part in (section.stiffness, section.mass))

        def stretch(matrices: list[Array], is_free: Mask, length: float) -> Stretch:
            free = np.flatnonzero(is_free & ~section.is_far)
            return Stretch(matrices[0], matrices[1], free, length, site.height)

        drilled = site.drains[0].length if site.drains else 0.0
        self.ahead = stretch(self.whole, self.is_face | is_beside, max(site.reach - drilled, site.reach / 2))
        self.lined = stretch([self.stiffness, mass], is_beside, site.reach_behind)
        self.unlined = (
            stretch([self.stiffness, mass], is_beside & ~self.is_wall, site.span) if site.span else None
        )
        self.lined_flux = self.lined.near_flux()
        self.use_wells([Well.of(site, section, drain, self.unit) for drain in site.drains])

    def use_wells(self, wells: list[Well]) -> None:
        """The flux from ahead of the face is `ahead_flux` times the drawdown there, less `relief`."""
        self.drained = None
        if wells:
            self.drained = DrainedStretch(
                wells, self.section.multiple, self.whole, self.ahead, self.site.height
            )
            self.ahead_flux, self.relief = self.drained.flux, self.drained.relief
        else:
            self.ahead_flux, self.relief = self.ahead.near_flux(), np.zeros(len(self.ahead.free))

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
        loads[self.ahead.free] += self.relief
        unknown = np.flatnonzero((np.diag(matrix) > 0) & ~is_drain)
        values[unknown] = solve_scaled(matrix[np.ix_(unknown, unknown)], (loads - matrix @ values)[unknown])
        return values[:count], values[behind:]

    def _spread(self, stretch: Stretch, values: Array, distances: Array) -> Array:
        table = np.zeros((len(distances), self.count))
        table[:, stretch.free] = stretch.spread(values[stretch.free], distances)
        return table

    def _between(self, stretch: Stretch, endless: Array, start: Array, end: Array) -> tuple[Array, Array]:
        """Distances along a stretch that drains, and the drawdown at each, from that at its two ends."""
        steps = _steps_from_both_ends(stretch.length, self.site.height)
        ends = self._spread(stretch, start - endless, steps) + self._spread(
            stretch, end - endless, steps[::-1]
        )
        return steps, endless + ends

    def along_drains(self, at_face: Array) -> tuple[Array, Array]:
        assert self.drained is not None
        return self._between(
            self.drained.stretch, self.drained.endless, at_face, self.drained.at_tips(at_face)
        )

    def table(self, at_face: Array, at_lining: Array) -> Table:
        span, height = self.site.span, self.site.height
        lined = _steps(self.site.reach_behind, height)[:0:-1]
        parts = [(-span - lined, self._spread(self.lined, at_lining, lined))]
        if self.unlined:
            z, rows = self._between(self.unlined, self.along_span(self.depths), at_lining, at_face)
            parts.append((z[:-1] - span, rows[:-1]))
        parts.append((np.zeros(1), at_face[None]))
        if self.drained:
            z, rows = self.along_drains(at_face)
            parts.append((z[1:], rows[1:]))
        (z, rows), steps = parts[-1], _steps(self.ahead.length, height)[1:]
        parts.append((z[-1] + steps, self._spread(self.ahead, rows[-1], steps)))
        return Table(np.concatenate([z for z, _ in parts]), np.vstack([rows for _, rows in parts]))

    def _reactions(self, at_face: Array, at_lining: Array) -> tuple[Array, Array]:
        """At each node, the flux that comes from ahead of the face, and from beside the lining."""
        ahead, lined = np.zeros(self.count), np.zeros(self.count)
        ahead[self.ahead.free] = self.ahead_flux @ at_face[self.ahead.free] - self.relief
        lined[self.lined.free] = self.lined_flux @ at_lining[self.lined.free]
        return ahead, lined

    def fluxes(self, at_face: Array, at_lining: Array) -> tuple[float, float]:
        """The inflow without the drains', and the mean gradient at the face.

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


def _with_drains(problem: _Problem) -> tuple[tuple[Array, Array], float, tuple[Peak, ...]]:
    """The two planes of `solve`, the drains' inflow and their peaks.

    Where the ground is already drained, a hole held at a pore pressure of 0 would feed it. It does nothing.
    """
    while True:
        planes = problem.solve()
        if problem.drained is None:
            return planes, 0.0, ()
        wells, (z, rows) = problem.drained.wells, problem.along_drains(planes[0])
        rates = np.array([well.intake(rows) for well in wells])
        inflows = (rates[:, 1:] + rates[:, :-1]) @ np.diff(z) / 2
        if inflows.min() > 0:
            break
        problem.use_wells([well for well, inflow in zip(wells, inflows, strict=True) if inflow > 0])
    peaks = tuple(
        Peak(well.drain, well.disc, z, np.maximum(rate, 0.0) / (2 * math.pi * well.permeability))
        for well, rate in zip(wells, rates, strict=True)
    )
    return planes, float(inflows.sum() * problem.unit), peaks


@lru_cache(maxsize=KEPT)
def solve_seepage(site: SeepageSite) -> Seepage:
    section = cross_section(site)
    if len(section.y) > MAX_NODES * site.fineness**2:
        fix = "Merge layers of a similar permeability, or simplify the section's outline."
        if site.drains:
            fix += " Fewer drains, in symmetric positions, need less too."
        raise NotApplicableError(f"The seepage would need too large a mesh. {fix}")
    problem = _Problem(site, section)
    planes, drain_inflow, peaks = _with_drains(problem)
    table, (inflow, gradient), bare = problem.table(*planes), problem.fluxes(*planes), None
    if peaks:
        problem.use_wells([])
        bare = problem.table(*problem.solve())
    return Seepage(site, section, table, inflow + drain_inflow, gradient, drain_inflow, peaks, bare)
