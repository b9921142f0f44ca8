"""A tunnel heading as a solid model. It is given in m and kPa; the model is in heights and in `scale`."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tunnelcalc.errors import SolverError
from tunnelcalc.mechanics.arrays import Array, Indices, Mask, stress_at
from tunnelcalc.mechanics.bolts import BoltTension
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, CellLines, LimitModel
from tunnelcalc.mechanics.limit_analysis.polynomials import lattice
from tunnelcalc.mechanics.limit_analysis.scaled_site import ScaledSite
from tunnelcalc.mechanics.limit_analysis.solid.core import is_in_core
from tunnelcalc.mechanics.limit_analysis.solid.levels import SNAP, crosses
from tunnelcalc.mechanics.limit_analysis.solid.outline import Outline, polygon_area
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import ON, Tetrahedra
from tunnelcalc.mechanics.limit_analysis.solid.umbrella import SolidUmbrella
from tunnelcalc.mechanics.limit_analysis.water import drawdown_on
from tunnelcalc.mechanics.overburden import Overburden
from tunnelcalc.mechanics.seepage.site import are_symmetric
from tunnelcalc.mechanics.seepage.solution import Seepage
from tunnelcalc.mechanics.site import Bed, Site
from tunnelcalc.mechanics.strength_lines import StrengthLine

NEARLY_SYMMETRIC = 0.02  # heights; for drains so near their mirror images, half a mesh loses little
SHORTEST_SPAN = 1e-3  # heights; a shorter unsupported length is meshed at this, as in plane strain


def slope_of(line: StrengthLine) -> float:
    """With tension positive, the line is sigma_1 - slope sigma_3 <= 2 intercept / (1 + sine)."""
    return (1 - line.sine) / (1 + line.sine)


class Boundary(NamedTuple):
    """The facets of each part of a mesh's boundary."""

    face: Indices
    span: Indices
    lining: Indices
    surface: Indices
    mirror: Indices
    far: Indices


@dataclass(frozen=True, eq=False)
class SolidHeading(ScaledSite):
    """The unsupported length runs right round the section.

    Behind it the lining is rough and does not yield.
    """

    outline: Outline
    water: Seepage | None = None  # the seepage, solved for this outline; without it the water is still

    @classmethod
    def of(cls, site: Site) -> "SolidHeading":
        """Without its seepage. Raises NotApplicableError."""
        outline = Outline.of(np.array(site.section.outline()) @ [1, 1j] / site.height)
        if site.has_seepage and not are_symmetric(site.drains, NEARLY_SYMMETRIC * site.height):
            outline = replace(outline, is_symmetric=False)
        return cls(site, outline)

    @property
    def span(self) -> float:
        return self.site.span

    @property
    def total(self) -> Overburden:
        return self.site.total

    @property
    def variation(self) -> Overburden:
        return self.site.variation

    @property
    def bolts(self) -> BoltTension | None:
        return self.site.bolts

    @property
    def core_planes(self) -> list[float]:
        """The z, in heights, at which the bolts' tension bends or ends."""
        return [z / self.height for z in self.bolts.kinks[1:]] if self.bolts else []

    @property
    def lining_end(self) -> float:
        return -max(self.span / self.height, SHORTEST_SPAN) if self.span else 0.0

    @cached_property
    def umbrella(self) -> SolidUmbrella | None:
        """None where there are no pipes, or they can carry nothing."""
        return SolidUmbrella.of(self.site, self.outline, self.lining_end)

    def is_on_pipes(self, points: Array) -> Mask:
        return self.umbrella.holds(points) if self.umbrella else np.zeros(len(points), dtype=bool)

    @cached_property
    def layer_levels(self) -> list[float]:
        """Where the strength jumps, in heights."""
        return [bed.top / self.height for bed in self.site.beds[1:]]

    @cached_property
    def load_levels(self) -> list[float]:
        """Where the load on the tunnel, counted from rest, changes its gradient."""
        steps = self.total.steps + self.variation.steps
        return sorted({level / self.height for level, _ in steps if -self.height < level < 0})

    @cached_property
    def levels(self) -> list[float]:
        """Every level under the surface at which anything changes, from the nearest to the axis."""
        levels = {*(level / self.height for level in self.site.levels), *self.load_levels}
        return sorted(levels, key=lambda y: (abs(y + 0.5), y))

    def boundary(self, mesh: Tetrahedra) -> Boundary:
        facets = np.flatnonzero(mesh.is_boundary)
        corners = mesh.points[mesh.facets[facets]]
        x, y, z = np.moveaxis(np.concatenate([corners, corners.mean(axis=1, keepdims=True)], axis=1), -1, 0)
        gauge = self.outline.gauge(x + 1j * y)
        is_wall = (np.abs(gauge - 1) < ON) & (z < ON)
        tests = (
            (np.abs(z) < ON) & (gauge < 1 + ON),
            is_wall & (z > self.lining_end - ON),
            is_wall & (z < self.lining_end + ON),
            np.abs(y - self.top) < ON,
            (np.abs(x) < ON) & self.outline.is_symmetric,
        )
        kinds = np.select([test.all(axis=1) for test in tests], list(range(len(tests))), len(tests))
        return Boundary(*(facets[kinds == kind] for kind in range(len(tests) + 1)))

    def _check(self, mesh: Tetrahedra, boundary: Boundary) -> None:
        """A mesh of some other heading would give a bound for that one. Raises SolverError."""
        corners, share = self.outline.corners, 0.5 if self.outline.is_symmetric else 1.0
        wall = -self.lining_end * np.abs(corners - np.roll(corners, 1)).sum()
        areas = [mesh.areas[facets].sum() / share for facets in (boundary.face, boundary.span)]
        heights = mesh.points[mesh.facets[np.r_[boundary.face, boundary.span]], 1]
        inner = ~mesh.is_boundary
        beyond = mesh.gradients[mesh.owners[inner, 1], mesh.owner_sides[inner, 1]]
        if not (
            np.allclose(areas, [polygon_area(corners), wall], rtol=1e-6, atol=0)
            and mesh.points[:, 1].max() <= self.top + SNAP
            and not any(crosses(heights, level).any() for level in self.load_levels)
            and ((beyond * mesh.normals[inner]).sum(axis=1) > 0).all()
        ):
            raise SolverError("the 3D mesh does not fit the heading")

    def _limits(self, bed: Bed, line: StrengthLine, heights: Array) -> Array:
        """(cell, corner) [kPa]: a linear function that nowhere in the bed exceeds the line's limit from rest.

        It is exact at the cell's top, so the state at rest stays admissible.
        """
        effective = self.site.effective(bed)

        def exact(y: Array) -> Array:
            y = y * self.height
            own = line.intercept + line.gradient * np.maximum(bed.top - y, 0.0)
            return 2 * (own + line.sine * stress_at(effective, y)) / (1 + line.sine)

        high, low = heights.max(axis=1, keepdims=True), heights.min(axis=1, keepdims=True)
        bends = np.array([*self.levels, -math.inf])
        bends = np.where(bends < high - SNAP, np.maximum(bends, low), low)
        rise = ((exact(bends) - exact(high)) / (high - bends)).min(axis=1, keepdims=True)
        # Carried on above a confined bed, its head can leave no strength. Its own least then serves.
        inside = np.clip(np.hstack([high, bends]), bed.base / self.height, bed.top / self.height)
        least = exact(inside).min(axis=1, keepdims=True)
        limits: Array = exact(high) + rise * (high - heights)
        return np.where(exact(high) < np.minimum(least, 0.0), least, limits)

    def _drawdown(self, mesh: Tetrahedra, is_flow: bool) -> Array | None:
        if self.water is None:
            return None
        drawdown = drawdown_on(mesh, self.water, is_flow)
        for base, top in self.water.site.tight_bands():
            # The drawdown jumps to 0 in an undrained layer, and a quadratic across the jump would swing under
            # it.
            is_across = np.any([crosses(mesh.corners[:, :, 1], y / self.height) for y in (base, top)], axis=0)
            drawdown[is_across] = np.maximum(drawdown[is_across], 0.0)
        return drawdown

    def _lines(self, mesh: Tetrahedra, is_flow: bool) -> CellLines:
        """A cell that lies in several layers must keep within them all, which is safe for a stress field."""
        heights, parts = mesh.corners[:, :, 1], []
        low, high = heights.min(axis=1), heights.max(axis=1)
        margin = np.minimum(SNAP, (high - low) / 3)
        tops, bases = [math.inf, *self.layer_levels], [*self.layer_levels, -math.inf]
        drawdown = self._drawdown(mesh, is_flow)
        for bed, envelope, top, base in zip(self.site.beds, self.site.envelopes, tops, bases, strict=True):
            cells = np.flatnonzero((low + margin < top) & (high - margin > base))
            drop = np.zeros(1) if drawdown is None or not bed.friction else drawdown[cells]
            if drawdown is not None and bed.head != self.site.head:
                places = heights[cells] @ lattice(STRESS_DEGREE).T * self.height
                drop = np.minimum(drop, stress_at(self.site.pore(bed), places))
            for line in envelope.outer if is_flow else envelope.inner:
                limits = self._limits(bed, line, heights[cells]) @ lattice(STRESS_DEGREE).T
                limits += (1 - slope_of(line)) * drop
                parts.append((cells, np.full(len(cells), slope_of(line)), limits / self.scale))
        return CellLines(*(np.concatenate(part) for part in zip(*parts, strict=True)))

    def _in_core(self, mesh: Tetrahedra) -> Mask:
        is_inside = is_in_core(self.outline, self.core_planes[-1], mesh.corners).all(axis=1)
        is_in: Mask = is_inside & is_in_core(self.outline, self.core_planes[-1], mesh.corners.mean(axis=1))
        return is_in

    def _bolts(self, mesh: Tetrahedra) -> Array | None:
        """The tension is concave in z, so between the corners it is no less than this."""
        if self.bolts is None:
            return None
        tension = self.bolts.limit(mesh.corners[:, :, 2] * self.height) / self.scale
        return tension * self._in_core(mesh)[:, None]

    def has_true_strengths(self, mesh: Tetrahedra) -> bool:
        """Whether the mesh follows every level and the whole core, which an upper bound needs."""
        if any(crosses(mesh.corners[:, :, 1], level).any() for level in self.levels):
            return False
        if self.bolts is None:
            return True
        core = self._in_core(mesh)
        volume = mesh.volumes[core].sum() * (2 if self.outline.is_symmetric else 1)
        is_whole = math.isclose(
            volume, polygon_area(self.outline.corners) * self.core_planes[-1], rel_tol=1e-6
        )
        return is_whole and not any(crosses(mesh.corners[core, :, 2], z).any() for z in self.core_planes)

    def describe(self, mesh: Tetrahedra, for_span: bool = False, is_flow: bool = False) -> LimitModel:
        """The least pressure on the face; or on the span, with the face at any pressure that suits it.

        A stress field keeps within a curved strength's chords, and a flow works against its tangents.
        """
        boundary = self.boundary(mesh)
        self._check(mesh, boundary)
        return LimitModel(
            mesh,
            self._lines(mesh, is_flow),
            *self.loads(mesh, (boundary.face, boundary.span, boundary.surface), for_span),
            boundary.mirror,
            boundary.far,
            self._bolts(mesh),
            is_nested=self.water is None,
            pipes=self.umbrella.on(mesh) if self.umbrella else None,
        )
