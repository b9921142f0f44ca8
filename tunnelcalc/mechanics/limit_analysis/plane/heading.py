"""A tunnel heading as a limit-analysis model. Lengths are in heights, and stresses in `scale`."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Mask, Points, stress_at
from tunnelcalc.mechanics.bolts import BoltTension
from tunnelcalc.mechanics.limit_analysis.plane import core
from tunnelcalc.mechanics.limit_analysis.plane.first_mesh import MeshPlan, Segment, distance_to, first_mesh
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, CurvedGround, FurtherLines, Model
from tunnelcalc.mechanics.limit_analysis.plane.water import drawdown_on, split_fans
from tunnelcalc.mechanics.mesh import Mesh
from tunnelcalc.mechanics.overburden import Overburden, Stratum
from tunnelcalc.mechanics.seepage.solution import Seepage
from tunnelcalc.mechanics.strength_lines import Envelope, StrengthLine, mohr_coulomb

# Lengths [heights] that differ by less are meshed as equal; the solver could not resolve the sliver.
SNAP = 2e-5
NEAR, GROWTH = 0.25, 0.8  # the first mesh: its size at the face, and how that grows with distance
LEAST_STRETCH = (
    50 * SNAP
)  # heights; a span, or a pipe's offset from a corner, takes a fan and needs more room
EVEN_ZONE = 0.3  # heights from the face, within which the triangles do not grow
LINING_ZONE, LINING_GROWTH = 0.5, 0.1  # further behind the face little moves, and they grow faster
# The domain reaches 2 covers and 3 heights to each side, and this share of that under the invert.
REACH_COVERS, REACH_HEIGHTS, DEPTH_SHARE = 2, 3, 0.6
MAX_FANS, FAN_SPACING = 6, 0.01  # on the face, and the least distance between them [heights]


class Pipes(NamedTuple):
    start: float  # m behind the face, at crown level
    length: float
    inclination: float
    axial: float  # kN/m
    moment: float  # kNm/m
    shear: float  # kN/m
    is_anchored: bool


@dataclass(frozen=True)
class PlaneHeading:
    height: float
    span: float
    span_pressure: float | None  # total; None for the face's load at the crown
    strata: Sequence[Stratum]  # from the surface down; the last goes on for ever
    total: Overburden
    effective: Overburden
    variation: Overburden  # what the total load on the face has beyond the uniform pressure
    scale: float  # kPa; the unit of stress
    pipes: Pipes | None = None
    room: float = 1.0  # a factor on the domain's size
    envelopes: Sequence[Envelope | None] = ()  # for each stratum whose strength is more than its one line
    bolts: BoltTension | None = None
    flow: Seepage | None = None

    @cached_property
    def top(self) -> float:
        return self.total.cover / self.height

    @cached_property
    def lining_end(self) -> complex:
        return complex(-max(self.span / self.height, LEAST_STRETCH) if self.span else 0.0)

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
        ahead = max(end.real, self.bolts.length / self.height if self.bolts else 0.0)
        return min(start.real, self.lining_end.real) - reach, ahead + reach, -1 - DEPTH_SHARE * reach

    def _levels(self) -> list[float]:
        """Where the soil or its weight changes."""
        changes = {
            *(s.top for s in self.strata),
            *(level for level, _ in self.effective.steps + self.total.steps),
        }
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
        fans, tops = [0j, -1j], [stratum.top / self.height for stratum in self.strata]
        for level in self._levels():
            is_apart = min(abs(1j * level - fan) for fan in fans) > FAN_SPACING
            if -1 < level < 0 and level in tops and len(fans) < MAX_FANS and is_apart:
                fans.append(1j * level)
        return list(dict.fromkeys([*fans, self.lining_end]))

    def first_mesh(self, coarseness: float = 1.0) -> Mesh:
        (left, right, base), top = self.box, self.top
        ring = [
            (0, 0),
            (0, -1),
            (left, -1),
            (left, base),
            (right, base),
            (right, top),
            (left, top),
            (left, 0),
        ]
        corners = [complex(*corner) for corner in ring]
        lines = list(zip(corners, [*corners[1:], corners[0]], strict=True))
        lines += [(complex(0 if -1 <= y <= 0 else left, y), complex(right, y)) for y in self._levels()]
        if self.beam_line:
            lines.append(self.beam_line)
        if self.bolts:
            lines += core.outline(self.bolts, self.height, LEAST_STRETCH, self._levels())
        mesh = first_mesh(
            MeshPlan(lines, self.fans, lambda points: coarseness * self._size(points), self._is_ground)
        )
        return split_fans(mesh, [0j, -1j, self.lining_end]) if self.flow else mesh

    def _lines(self, is_outer: bool = False) -> list[tuple[StrengthLine, ...]]:
        """Of each stratum."""
        envelopes = self.envelopes or [None] * len(self.strata)
        return [
            (envelope.outer if is_outer else envelope.inner) if envelope else (mohr_coulomb(*stratum[1:]),)
            for stratum, envelope in zip(self.strata, envelopes, strict=True)
        ]

    def _stress_in(self, stratum: Stratum) -> Overburden:
        """The pore pressure does nothing in undrained ground, so its cut-off is on total stress."""
        return self.effective if stratum.friction else self.total

    def _base_limits(self) -> tuple[float, float]:
        """The change in vertical stress that every stratum under the base can carry.

        With the radius of yield at rest s, that is from -2 s / (1 - sin(phi)) to 2 s / (1 + sin(phi)).
        """
        base, pressed, pulled = self.box[2] * self.height, math.inf, math.inf
        bases = [*(stratum.top for stratum in self.strata[1:]), -math.inf]
        for stratum, lines, under in zip(self.strata, self._lines(), bases, strict=True):
            top = min(stratum.top, base)
            for intercept, sine, gradient in lines if under < base else ():
                stress = self._stress_in(stratum).stress(top)
                radius = (intercept + gradient * (stratum.top - top) + stress * sine) / self.scale
                pressed = min(pressed, 2 * radius / (1 - sine)) if sine < 1 else pressed
                pulled = min(pulled, 2 * radius / (1 + sine))
        return -pressed, pulled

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
        axial, moment, shear = pipes.axial / force, pipes.moment / (force * self.height), pipes.shear / force
        return Beam(edges, direction, axial, moment, (held, "free"), shear, pipes.is_anchored)

    def _stratum_of(self, mesh: Mesh) -> Indices:
        heights = (mesh.corners.imag * self.height).mean(axis=1)
        index: Indices = np.searchsorted([-stratum.top for stratum in self.strata], -heights) - 1
        return index

    def _soil(self, mesh: Mesh, is_outer: bool = False) -> tuple[Array, Array, FurtherLines]:
        """The radius of yield at rest at each triangle's corners, its sin(phi), and any further lines."""
        index, of_strata = self._stratum_of(mesh), self._lines(is_outer)
        shape = (len(mesh), max(map(len, of_strata)))
        strength, sine, is_used = (
            np.zeros((shape[0], 3, shape[1])),
            np.zeros(shape),
            np.zeros(shape, dtype=bool),
        )
        for number, (stratum, lines) in enumerate(zip(self.strata, of_strata, strict=True)):
            own, (intercepts, sines, gradients) = index == number, np.array(lines).T
            heights = mesh.corners.imag[own, :, None] * self.height
            radii = intercepts + gradients * np.maximum(stratum.top - heights, 0.0)
            strength[own, :, : len(lines)] = (
                radii + stress_at(self._stress_in(stratum), heights) * sines
            ) / self.scale
            sine[own, : len(lines)], is_used[own, : len(lines)] = sines, True
        first = np.ascontiguousarray(strength[..., 0])
        return first, sine[:, 0], FurtherLines(strength[..., 1:], sine[:, 1:], is_used[:, 1:])

    def _drawdown(self, mesh: Mesh) -> Array | None:
        if self.flow is None:
            return None
        is_drained = np.array([stratum.friction > 0 for stratum in self.strata])[self._stratum_of(mesh)]
        drawdown: Array = drawdown_on(mesh, self.flow) * is_drained[:, None] / self.scale
        return drawdown

    def _curved(self, mesh: Mesh) -> Iterator[CurvedGround]:
        index, units = self._stratum_of(mesh), np.array([self.scale, self.scale, self.scale, 1.0])
        for number, envelope in enumerate(self.envelopes):
            (triangles,) = np.nonzero(index == number)
            if envelope and envelope.curve and len(triangles):
                at_rest = stress_at(self.effective, mesh.corners.imag[triangles] * self.height) / self.scale
                cut_off = envelope.tensile_strength and envelope.tensile_strength / self.scale
                yield CurvedGround(triangles, at_rest, np.array(envelope.curve) / units, cut_off)

    def _with_both_sides(self, model: Model) -> Model:
        """With the bolts, and with a model for the flow where lines only enclose the true strength."""
        if not (self.bolts or any(self.envelopes)):
            return model
        under, over = (
            core.limits(model.mesh, self.bolts, self.height) / self.scale if self.bolts else (None, None)
        )
        strength, sine, further = self._soil(model.mesh, is_outer=True)
        model = replace(model, curved=tuple(self._curved(model.mesh)))
        return replace(
            model,
            bolts=under,
            outer=replace(model, strength=strength, sine=sine, further=further, bolts=over),
        )

    def describe(self, mesh: Mesh, for_span: bool = False) -> Model:
        """The least pressure on the face; or on the span, with the face at any pressure that suits it."""
        (left, right, base), (strength, sine, further) = self.box, self._soil(mesh)
        face, surface = (
            mesh.edges_on(0j, -1j),
            mesh.edges_on(complex(left, self.top), complex(right, self.top)),
        )
        span = mesh.edges_on(self.lining_end, 0j) if self.span else face[:0]
        loaded, counts = np.r_[face, span, surface], [len(face), len(span), len(surface)]
        on_face, on_span = np.repeat([1.0, 0.0, 0.0], counts), np.repeat([0.0, 1.0, 0.0], counts)
        follows_face = on_face + on_span if self.span_pressure is None else on_face
        heights = mesh.points.imag[mesh.edges[loaded]] * self.height
        given = np.repeat([0.0, 0.0 if for_span else self.span_pressure or 0.0, self.total.surcharge], counts)
        given = given[:, None] + follows_face[:, None] * stress_at(self.variation, heights)
        given -= stress_at(self.total, heights)
        is_fixed = mesh.is_boundary.copy()
        is_fixed[loaded] = False
        model = Model(
            mesh,
            strength,
            sine,
            loaded,
            on_span if for_span else follows_face,
            given / self.scale,
            np.concatenate([mesh.edges_on(complex(z, base), complex(z, self.top)) for z in (left, right)]),
            mesh.edges_on(complex(left, base), complex(right, base)),
            self._base_limits(),
            self._beam(mesh, is_fixed),
            tuple(self.fans),
            on_face if for_span else None,
            further,
            self._drawdown(mesh),
        )
        return self._with_both_sides(model)
