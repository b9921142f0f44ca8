"""A tunnel heading as a limit-analysis model. Lengths are in heights, and stresses in `scale`."""

import cmath
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Mask, Points, stress_at
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior.path import Iterate
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, CellLines
from tunnelcalc.mechanics.limit_analysis.plane import core
from tunnelcalc.mechanics.limit_analysis.plane.first_mesh import (
    MeshPlan,
    Segment,
    distance_to,
    first_mesh,
    split_fans,
)
from tunnelcalc.mechanics.limit_analysis.plane.focus import Carried, focused
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, PlaneModel, along
from tunnelcalc.mechanics.limit_analysis.scaled_site import ScaledSite
from tunnelcalc.mechanics.limit_analysis.water import drawdown_on
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.mechanics.pipes import LEVEL
from tunnelcalc.mechanics.seepage.solution import Seepage
from tunnelcalc.mechanics.simplices import Simplices
from tunnelcalc.mechanics.site import Pipes

# Lengths [heights] that differ by less are meshed as equal; the solver could not resolve the sliver.
SNAP = 2e-5
NEAR, GROWTH = 0.17, 0.8  # the first mesh: its size at the face, and how that grows with distance
LEAST_STRETCH = 50 * SNAP  # heights; a span, or a pipe's offset from a corner, needs room for a fan
EVEN_ZONE = 0.3  # heights from the face, within which the triangles do not grow
LINING_ZONE, LINING_GROWTH = 0.5, 0.1  # further behind the face little moves, and they grow faster
# The domain reaches 2 covers and 3 heights to each side, and this share of that under the invert.
REACH_COVERS, REACH_HEIGHTS, DEPTH_SHARE = 2, 3, 0.6
MAX_FANS, FAN_SPACING = 6, 0.01  # on the face, and the least distance between them [heights]


def _cell_lines(cells: Indices, sines: Array, radii: Array) -> CellLines:
    """From each line's sine, and its radius of yield at rest (line, coefficient)."""
    return CellLines(cells, (1 - sines) / (1 + sines), 2 * radii / (1 + sines[:, None]))


def _joined(parts: Iterator[CellLines]) -> CellLines:
    return CellLines(*map(np.concatenate, zip(*parts, strict=True)))


@dataclass(frozen=True)
class PlaneHeading(ScaledSite):
    """The unsupported length is a roof alone. The lining and the floor are rough, and do not yield."""

    seepage: Seepage | None = None
    room: float = 1.0  # a factor on the domain's size
    carried: Sequence[Carried] = ()  # by each bed on an earlier mesh, for a rock's lines

    @property
    def lining_end(self) -> complex:
        return complex(-max(self.site.span / self.height, LEAST_STRETCH) if self.site.span else 0.0)

    @property
    def has_rock(self) -> bool:
        return any(bed.rock for bed in self.site.beds)

    @cached_property
    def pipes(self) -> Pipes | None:
        """As they are meshed. None where they carry nothing."""
        pipes = self.site.pipes
        if not (pipes and (pipes.axial or pipes.moment)):
            return None
        return pipes if pipes.inclination >= LEVEL else pipes._replace(inclination=0.0)

    @cached_property
    def beam_line(self) -> Segment | None:
        """The pipes within the ground."""
        if self.pipes is None:
            return None
        start, length = complex(-self.pipes.start / self.height), self.pipes.length / self.height
        start = next((z for z in (self.lining_end, 0j) if abs(z - start) < LEAST_STRETCH), start)
        end = start + cmath.rect(length, self.pipes.inclination)
        if end.imag > self.top - SNAP and end.imag:
            return start, complex(start.real + (end - start).real * self.top / end.imag, self.top)
        return start, next((z for z in (self.lining_end, 0j) if abs(z - end) < SNAP), end)

    @cached_property
    def box(self) -> tuple[float, float, float]:
        """The domain's left, right and base. The triangles grow with distance, so room costs little."""
        reach = self.room * (REACH_COVERS * self.top + REACH_HEIGHTS - self.lining_end.real)
        start, end = self.beam_line or (0j, 0j)
        ahead = max(end.real, self.site.bolts.length / self.height if self.site.bolts else 0.0)
        return min(start.real, self.lining_end.real) - reach, ahead + reach, -1 - DEPTH_SHARE * reach

    def _levels(self) -> list[float]:
        """Where the soil, its weight or its water changes, and where the load on the face has a kink."""
        changes = {*self.site.levels, *(y for y, _ in self.site.variation.steps if -self.height < y < 0)}
        base, levels = self.box[2], list[float]()
        for level in sorted(change / self.height for change in changes):
            level = next((y for y in (0.0, -1.0) if abs(y - level) < SNAP), level)
            if base < level < self.top and all(abs(level - y) > SNAP for y in (self.top, base, *levels)):
                levels.append(level)
        return levels

    def _size(self, points: Points) -> Array:
        distance = np.minimum(distance_to(points, 0j, -1j), distance_to(points, self.lining_end, 0j))
        behind = np.maximum(-points.real - LINING_ZONE, 0)
        size: Array = NEAR + GROWTH * np.maximum(distance - EVEN_ZONE, 0) + LINING_GROWTH * behind
        return size

    def _is_ground(self, points: Points) -> Mask:
        (left, right, base), z, y = self.box, points.real, points.imag
        return (left < z) & (z < right) & (base < y) & (y < self.top) & ~((z < 0) & (y > -1) & (y < 0))

    @cached_property
    def fans(self) -> list[complex]:
        """The corners, and the first few places where the soil changes in the face."""
        fans, tops = [0j, -1j], [bed.top / self.height for bed in self.site.beds]
        for level in self._levels():
            is_apart = min(abs(1j * level - fan) for fan in fans) > FAN_SPACING
            if -1 < level < 0 and level in tops and len(fans) < MAX_FANS and is_apart:
                fans.append(1j * level)
        return list(dict.fromkeys([*fans, self.lining_end]))

    @cached_property
    def lines(self) -> list[Segment]:
        """The boundary, and all that edges must follow."""
        (left, right, base), top = self.box, self.top
        corners = [0j, -1j, left - 1j, left + 1j * base, right + 1j * base]
        corners += [right + 1j * top, left + 1j * top, left + 0j]
        lines = list(zip(corners, [*corners[1:], corners[0]], strict=True))
        lines += [(complex(0 if -1 <= y <= 0 else left, y), complex(right, y)) for y in self._levels()]
        if self.beam_line:
            lines.append(self.beam_line)
        if self.site.bolts:
            lines += core.outline(self.site.bolts, self.height, LEAST_STRETCH, self._levels())
        return lines

    def first_mesh(self, coarseness: float = 1.0) -> Mesh:
        mesh = first_mesh(
            MeshPlan(self.lines, self.fans, lambda points: coarseness * self._size(points), self._is_ground)
        )
        return split_fans(mesh, [0j, -1j, self.lining_end]) if self.seepage else mesh

    def _beam(self, mesh: Mesh, is_fixed: Mask) -> Beam | None:
        if not (self.pipes and self.beam_line):
            return None
        start, end = self.beam_line
        edges = mesh.edges_on(start, end)
        # Level pipes lie on the lining, which clamps them.
        if is_fixed[edges].any():
            held = "clamped"
        else:
            held = "pinned" if start.real <= self.lining_end.real else "free"
        edges, direction = edges[~is_fixed[edges]], (end - start) / abs(end - start)
        if not len(edges):
            return None
        pipes, force = self.pipes, self.scale * self.height
        axial, moment, shear = (
            pipes.axial / force,
            (pipes.moment or 0.0) / (force * self.height),
            pipes.shear / force,
        )
        return Beam(edges, direction, axial, moment, (held, "free"), shear, pipes.is_anchored)

    def _at_rest(self, mesh: Simplices, seepage: Seepage | None) -> Iterator[tuple[Indices, Array, Array]]:
        """For each bed: its triangles; and at their coefficients, the height [m] and the effective stress."""
        heights = mesh.corners[:, :, 0] @ polynomials.lattice(STRESS_DEGREE, 2).T * self.height
        numbers = np.searchsorted([-bed.top for bed in self.site.beds[1:]], -heights.mean(axis=1))
        drawdown = drawdown_on(mesh, seepage) if seepage else np.zeros_like(heights)
        for number, bed in enumerate(self.site.beds):
            cells = np.flatnonzero(numbers == number)
            lost = np.minimum(drawdown[cells], stress_at(self.site.pore(bed), heights[cells]))
            yield (
                cells,
                heights[cells],
                stress_at(self.site.effective(bed), heights[cells]) + lost * (bed.friction > 0),
            )

    def focused_on(self, mesh: Simplices, iterate: Iterate) -> "PlaneHeading":
        pressed = (
            (iterate.tension - iterate.stress[:, :2].sum(axis=1)).reshape(len(mesh), -1) / 2 * self.scale
        )
        places, beds = mesh.corners.mean(axis=1), self._at_rest(mesh, self.seepage)
        return replace(
            self, carried=[Carried(places[cells], rest + pressed[cells]) for cells, _, rest in beds]
        )

    def _lines(self, mesh: Simplices, is_flow: bool, seepage: Seepage | None) -> Iterator[CellLines]:
        """A stress field keeps within a curved strength's chords, and a flow works against its tangents."""
        for number, (cells, heights, rest) in enumerate(self._at_rest(mesh, seepage)):
            bed, envelope = self.site.beds[number], self.site.envelopes[number]
            lines = np.array(envelope.outer if is_flow else envelope.inner)
            intercepts, sines, gradients = np.repeat(lines.T[:, None], len(cells), axis=1)
            if self.carried and envelope.curve and len(cells):
                intercepts, sines = focused(
                    envelope, self.carried[number], mesh.corners[cells].mean(axis=1), is_flow
                )
                gradients = np.zeros_like(sines)
            used = np.nonzero(~np.isnan(sines))
            depths = np.maximum(bed.top - heights[used[0]], 0.0)
            radii = (
                intercepts[used][:, None]
                + gradients[used][:, None] * depths
                + sines[used][:, None] * rest[used[0]]
            )
            yield _cell_lines(cells[used[0]], sines[used], radii / self.scale)

    def _beyond(
        self, mesh: Simplices, sides: Indices, base: Indices, lines: CellLines
    ) -> Iterator[CellLines]:
        """Beside the domain, the `lines` of the ground next to it. Under it, those of each bed at its top."""
        side, line = np.nonzero(mesh.owners[sides, :1] == lines.cells)
        places = along(mesh, STRESS_DEGREE, sides[side]) % lines.limits.shape[1]
        yield CellLines(sides[side], lines.slopes[line], lines.limits[line[:, None], places])
        for bed, envelope in zip(self.site.beds, self.site.envelopes, strict=True):
            top = min(bed.top, self.box[2] * self.height)
            for intercept, sine, gradient in envelope.inner if bed.base < top else ():
                radius = intercept + gradient * (bed.top - top) + sine * self.site.effective(bed).stress(top)
                yield _cell_lines(
                    base, np.full(len(base), sine), np.full((len(base), 3), radius / self.scale)
                )

    def describe(self, mesh: Simplices, for_span: bool = False, is_flow: bool = False) -> PlaneModel:
        """The least pressure on the face; or on the span, with the face at any pressure that suits it."""
        (left, right, base), site, plan = self.box, self.site, Mesh.of(mesh)
        face, surface = plan.edges_on(0j, -1j), plan.edges_on(left + 1j * self.top, right + 1j * self.top)
        span = plan.edges_on(self.lining_end, 0j) if site.span else face[:0]
        loaded, shares, given = self.loads(mesh, (face, span, surface), for_span)
        is_fixed = mesh.is_boundary.copy()
        is_fixed[loaded] = False
        sides = np.concatenate([plan.edges_on(z + 1j * base, z + 1j * self.top) for z in (left, right)])
        under = plan.edges_on(left + 1j * base, right + 1j * base)
        # The far ground gets no help from the seepage.
        still = _joined(self._lines(mesh, is_flow, None))
        return PlaneModel(
            mesh,
            _joined(self._lines(mesh, is_flow, self.seepage)) if self.seepage else still,
            loaded,
            shares,
            given,
            face[:0] if is_flow else np.r_[sides, under],
            bolts=core.limits(plan, site.bolts, self.height)[int(is_flow)] / self.scale
            if site.bolts
            else None,
            beyond=None if is_flow else _joined(self._beyond(mesh, sides, under, still)),
            beam=self._beam(plan, is_fixed),
            fans=tuple(self.fans),
        )
