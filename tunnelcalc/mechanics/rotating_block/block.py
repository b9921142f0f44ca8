"""The largest admissible 3D block that turns about a horizontal axis across the tunnel (Zhao et al. 2025).

A point has coordinates (x, r, beta): across the tunnel, distance from the axis, and angle from the downward
vertical. As beta grows, the flow rule moves the block's outline in the (x, r) plane inward at r tan(phi),
which is uniform motion in the hyperbolic half-plane. So the streamline through a point p leaves the block at

    beta_exit = min over points q of the face's outline of [ beta(q) + distance(p, q) / tan(phi) ].

`reserve` below is tan(phi) times the angle that a streamline has left. It is close to linear over a triangle
even as phi goes to 0, so the edge of the outcrop is located inside the triangles.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tunnelcalc.mechanics.arrays import Array, Indices, Points, stress_at
from tunnelcalc.mechanics.bolts import BoltTension
from tunnelcalc.mechanics.overburden import NO_STRESS, Overburden, Stratum
from tunnelcalc.mechanics.rotating_block.face_mesh import FaceMesh, ceiling
from tunnelcalc.mechanics.site import Site

if TYPE_CHECKING:
    from tunnelcalc.mechanics.seepage.solution import Seepage

# The block is smooth in tan(phi), so this stands for 0 to seven digits.
LEAST_TANGENT = 1e-7
SKIN = 0.015  # of the face's size; the thinnest skin of lost flux that a mesh resolves
PAIRS_AT_ONCE = 40_000  # of a node and a vertex; so many stay in the processor's cache
STEEPEST = 0.999  # the sine of the angle at which a slip surface can still leave a segment, short of 1
SAME_POINT_DIGITS, LEAST_LENGTH = 9, 1e-9  # m
DRAIN_BLUR = 0.08  # of the face's size; the peak of the drawdown at a drain is spread over a few nodes
PEAK_SAMPLES = 25  # along each side of a triangle, in the search for the block's highest and furthest point


@dataclass(frozen=True)
class HornSite:
    """The heading as a block sees it that starts at the height `low`, or else at the invert."""

    site: Site
    seepage: "Seepage | None" = None
    low: float = -math.inf

    @cached_property
    def outline(self) -> Array:
        return np.array(self.site.section.outline())

    @property
    def corners(self) -> Points:
        """The outline, as x + iy."""
        corners: Points = self.outline[:, 0] + 1j * self.outline[:, 1]
        return corners

    @property
    def overburden(self) -> Overburden:
        return self.site.working.overburden

    @property
    def variation(self) -> Overburden:
        return self.site.working.variation

    @property
    def bolts(self) -> BoltTension | None:
        return self.site.bolts

    @cached_property
    def waters(self) -> dict[Stratum, Overburden]:
        """From below, each stratum and the still water in it that the overburden has not taken off."""
        site, found = self.site, list[tuple[Stratum, Overburden]]()
        for bed in reversed(site.between(-site.height, math.inf)):
            water = site.pore(bed) if self.overburden is site.total else site.excess_pore(bed)
            # Beds that differ only in weight are one stratum: the overburden carries the weights.
            if found and (found[-1][0][1:], found[-1][1]) == (bed.stratum[1:], water) and not bed.gradient:
                found.pop()
            found.append((bed.stratum, water))
        return {stratum: water for stratum, water in found if stratum.top > self.low}

    @cached_property
    def strata(self) -> tuple[Stratum, ...]:
        return tuple(self.waters)

    @cached_property
    def core_top(self) -> tuple[Array, Array]:
        """x, and the height of the bolted core there."""
        return ceiling(self.outline)


class Axis(NamedTuple):
    """The axis of rotation [m]: the paper's Z behind the face, and its Y above the crown."""

    behind: float
    above: float

    def radius(self, y: Array) -> Array:
        return np.hypot(self.behind, self.above - y)

    def angle(self, y: Array) -> Array:
        return np.arctan2(self.behind, self.above - y)

    def angle_at(self, level: float, radius: Array) -> Array:
        """Where a streamline rises through a level; pi, the top of its circle, if it never does."""
        drop = self.above - level
        return np.arctan2(np.sqrt(np.maximum(radius * radius - drop * drop, 0.0)), drop)


class HornWork(NamedTuple):
    """Rates of work [kW] at 1 rad/s. `flux` is the volume rate [m3/s] through the face."""

    weight: float
    surcharge: float
    dissipation: float
    flux: float
    outcrop_flux: float
    volume: float
    variation: float = 0.0  # against the part of the face's load that is not uniform
    water: float = 0.0  # of any pore pressure that the weights leave out, as the slip surface opens
    bolts: float = 0.0
    bars: float = 0.0  # the part of `bolts` that is done where the bar governs

    @property
    def pressure(self) -> float:
        """The uniform face pressure [kPa] that balances the other rates of work."""
        net = self.weight + self.surcharge - self.dissipation - self.variation
        return (net + self.water - self.bolts) / self.flux


class Stage(NamedTuple):
    """The block within one stratum, at the first `len(entry)` nodes of the mesh."""

    top: float
    tangent: float
    entry: Array  # the angle at which each streamline enters the stratum
    leave: Array  # and at which it would rise out of it
    front: Array  # tan(phi) times beta_exit
    sources: Array  # (n, 2 ends, x r beta): the curve from which the slip surface grows


def _distance(dx: Array, dr: Array, product: Array) -> Array:
    """In the hyperbolic half-plane: 2 asinh(|p - q| / (2 sqrt(r_p r_q))), with `product` = r_p r_q."""
    return 2 * np.arcsinh(np.sqrt((dx * dx + dr * dr) / (4 * product)))


def _nearest_vertices(x: Array, r: Array, sign: Array, qx: Array, qr: Array, q_front: Array) -> Indices:
    """For each point, the vertex q with the least `_distance` + sign * front. Single precision will do."""
    nearest = np.empty(len(x), dtype=np.intp)
    middle = r.mean()
    px, pr, sx, sr, ps, sf = (a.astype(np.float32) for a in (x, r - middle, qx, qr - middle, sign, q_front))
    p_scale, s_scale = (0.25 / r).astype(np.float32), (1 / qr).astype(np.float32)
    chunk = max(1, PAIRS_AT_ONCE // len(qx))
    for i in range(0, len(x), chunk):
        part = slice(i, i + chunk)
        cost = np.square(px[part, None] - sx) + np.square(pr[part, None] - sr)
        cost *= p_scale[part, None] * s_scale
        cost = np.log(np.sqrt(cost) + np.sqrt(cost + 1)) + ps[part, None] * (sf / 2)
        nearest[part] = cost.argmin(axis=1)
    return nearest


def front_at(x: Array, r: Array, sign: Array, sources: Array, tangent: float) -> Array:
    """tan(phi) times beta_exit. Where sign is -1, outside the block, it is continued smoothly."""
    ends = sources.reshape(-1, 3)
    keys = np.round(ends[:, 0] + 1j * ends[:, 1], SAME_POINT_DIGITS)
    order = np.argsort(keys, kind="stable")
    new = np.r_[True, keys[order[1:]] != keys[order[:-1]]]
    first, last = order[new], order[np.r_[new[1:], True]]  # the two segments' ends at each vertex
    qx, qr, q_front = ends[first, 0], ends[first, 1], tangent * ends[first, 2]
    nearest = _nearest_vertices(x, r, sign, qx, qr, q_front)
    distance = _distance(x - qx[nearest], r - qr[nearest], r * qr[nearest])
    best = sign * q_front[nearest] + distance

    # The least may lie within either of the two segments that meet at that vertex.
    segment = np.stack([first[nearest], last[nearest]]) // 2
    x0, r0, beta0 = sources[:, 0].T[:, segment]
    run, rise, turn = (sources[:, 1] - sources[:, 0]).T[:, segment]
    square = np.maximum(run * run + rise * rise, 1e-200)
    # A hyperbolic circle about p is a Euclidean one about a point further from the axis.
    dx, dr = x - x0, r * np.cosh(distance) - r0
    slope = np.clip(sign * tangent * turn * r0 / np.sqrt(square), -STEEPEST, STEEPEST)
    share = dx * run + dr * rise - np.abs(dx * rise - dr * run) * slope / np.sqrt(1 - slope * slope)
    share = np.clip(share / square, 0.0, 1.0)
    on_r = r0 + share * rise
    cost = sign * tangent * (beta0 + share * turn) + _distance(dx - share * run, r - on_r, r * on_r)
    result: Array = sign * np.minimum(best, cost.min(axis=0))
    return result


def _cut(values: Array) -> tuple[Indices, Indices, Array]:
    """Triangles on which a linear function changes sign, their odd corner, and its share of both edges."""
    positive = values > 0
    count = positive.sum(axis=0)
    (cut,) = np.nonzero((count == 1) | (count == 2))
    odd = (positive[:, cut] == (count[cut] == 1)).argmax(axis=0)
    corners = (odd + np.arange(3)[:, None]) % 3
    ordered = values[corners, cut]
    return cut, corners, ordered[0] / (ordered[0] - ordered[1:])


def _positive_mean(values: Array, speed: Array) -> Array:
    """Mean over each triangle of `speed` where `values` is positive. Both are linear."""
    whole = speed.mean(axis=0)
    mean: Array = np.where(values[0] > 0, whole, 0.0)
    cut, corners, along = _cut(values)
    at = speed[corners, cut]
    tip = along[0] * along[1] * (at[0] + (along * (at[1:] - at[0])).sum(axis=0) / 3)
    mean[cut] = np.where(values[corners[0], cut] > 0, tip, whole[cut] - tip)
    return mean


def _zero_line(values: Array, triangles: Indices, points: Array) -> Array:
    """(segment, end, coordinate): where the nodal values cross 0."""
    cut, corners, along = _cut(values[triangles])
    ends = points[triangles[corners, cut]]
    line = (ends[0] + along[:, :, None] * (ends[1:] - ends[0])).swapaxes(0, 1)
    kept: Array = line[np.abs(line[:, 0] - line[:, 1]).max(axis=1, initial=0.0) > LEAST_LENGTH]
    return kept


def _wall_dissipation(axis: Axis, sources: Array, stratum: Stratum) -> float:
    """Cohesion times slip speed, integrated over the block's wall at phi = 0, where it keeps its outline."""
    radius, start = sources[:, :, 1], sources[:, :, 2]
    end, length = axis.angle_at(stratum.top, radius), np.hypot(*(sources[:, 1, :2] - sources[:, 0, :2]).T)
    # Along a streamline the depth under the axis is r cos(beta).
    strength = stratum.cohesion_at(axis.above) * (end - start)
    strength += stratum.gradient * radius * (np.sin(end) - np.sin(start))
    return float(length @ (radius**2 * strength).mean(axis=1))


def _bolt_tensions(site: HornSite, axis: Axis, x: Array, y: Array, end: Array) -> Array:
    """(all | where the bar governs, node): the bolts' limit where a streamline leaves the block or the core.

    A bolt resists by its limit T where it crosses the slip surface, times the opening along it. By the
    divergence theorem, the sum of that is the flux through the face, times T at its streamlines' ends.
    """
    assert site.bolts is not None
    radius = axis.radius(y)
    core_top = np.maximum(np.interp(x, *site.core_top), y)
    out_of_core = np.arctan2(
        np.sqrt(np.maximum(radius**2 - (axis.above - core_top) ** 2, 0.0)), axis.above - core_top
    )
    tension = site.bolts.limit(radius * np.sin(np.minimum(end, out_of_core)) - axis.behind)
    is_bar = tension >= site.bolts.density * site.bolts.capacity * (1 - 1e-9)
    return np.array([tension, tension * is_bar])


def _bolts_pushed(site: HornSite, mesh: FaceMesh, axis: Axis, ends: Array, triangles: Indices) -> float:
    """What that sum takes off where the slip surface closes along a bolt. A bolt does no work there."""
    assert site.bolts is not None
    x, y, z = ends
    dx, dy = x[triangles[1:]] - x[triangles[0]], y[triangles[1:]] - y[triangles[0]]
    areas = (dx[0] * dy[1] - dx[1] * dy[0]) * (1.0 if mesh.mirrored else 0.5)  # seen along the tunnel
    pushed = np.maximum(-areas * (site.bolts.limit(z) * (axis.above - y))[triangles], 0.0)
    return float(_positive_mean((np.interp(x, *site.core_top) - y)[triangles], pushed).sum())


def _drawdown(site: HornSite, mesh: FaceMesh, x: Array, y: Array, z: Array) -> Array | float:
    """[kPa]. Half a block stands for both its halves, which drains need not serve alike."""
    if (seepage := site.seepage) is None:
        return 0.0
    blur = DRAIN_BLUR * seepage.site.size
    sides = (1, -1) if mesh.mirrored and not seepage.site.has_symmetric_drains else (1,)
    return sum(seepage.drawdown(side * x, y, z, blur, keeps_volume=True) for side in sides) / len(sides)


def turn_block(site: HornSite, mesh: FaceMesh, axis: Axis) -> tuple[HornWork, list[Stage]]:
    """Work balance of the block that starts on the meshed part of the face.

    Streamlines only rise, so they meet the strata in order. In each, the slip surface grows from the
    face's outline in that stratum and from the block's outline on its base. A stratum dissipates
    c cot(phi) times the flux that it takes in and does not pass on. That flux is the
    opening of the slip surface, so the stratum's own pore pressure does work on it.
    """
    radius, start = axis.radius(mesh.y), axis.angle(mesh.y)
    edge_y = mesh.edge[:, :, 1]
    edge = np.stack([mesh.edge[:, :, 0], axis.radius(edge_y), axis.angle(edge_y)], axis=-1)
    speed = axis.above - mesh.y[mesh.triangles]
    thickness = min(np.ptp(mesh.y), np.ptp(site.outline[:, 0]))

    def flow(values: Array, cells: int) -> Array:
        """Flux through the part of each triangle where the nodal values are positive."""
        return mesh.area[:cells] * _positive_mean(values[mesh.triangles[:, :cells]], speed[:, :cells])

    weight = dissipation = flux = passed = volume = variation = water = 0.0
    bolts = np.zeros(2)
    base, outline, reserve = -math.inf, np.empty((0, 2, 3)), np.empty(0)
    stages: list[Stage] = []
    for stratum, still in site.waters.items():
        top, friction = stratum.top, stratum.friction
        # Where it rises with depth, the greatest: only the wall's own slip below needs it exactly.
        cohesion = stratum.cohesion_at(max(base, mesh.y[0]))
        nodes, cells = int(np.searchsorted(mesh.strip_y, top)), int(np.count_nonzero(mesh.centre_y < top))
        sources = np.vstack([outline, edge[(base < mesh.edge_strip_y) & (mesh.edge_strip_y < top)]])
        if not len(sources):
            passed, base = 0.0, top
            continue
        k, r, triangles = max(math.tan(friction), LEAST_TANGENT), radius[:nodes], mesh.triangles[:, :cells]
        entry, sign = start[:nodes].copy(), np.ones(nodes)
        entry[: len(reserve)] = axis.angle_at(base, r[: len(reserve)])
        sign[: len(reserve)] = np.where(reserve > 0, 1.0, -1.0)
        leave = np.maximum(axis.angle_at(top, r), entry)
        front = front_at(mesh.x[:nodes], r, sign, sources, k)
        # A streamline that never rises to the top ends at the crest of its circle, where the block parts.
        rise = top - axis.above
        reaches = np.log(r / rise) if rise > r.min() else np.full(nodes, np.inf)
        reserve = np.minimum(front - k * leave, reaches)
        entering, leaving = flow(front - k * entry, cells), flow(reserve, cells)
        lost = entering - leaving

        # With little friction the flux is lost in a skin thinner than the triangles. Its dissipation is
        # then linear in tan(phi), between the wall's own at 0 and that of a skin which the mesh resolves.
        resolved = SKIN * thickness / (top - mesh.y[0])
        if k >= resolved:
            dissipation += cohesion / k * lost.sum()
        else:
            wider = front_at(mesh.x[:nodes], r, sign, sources, resolved)
            skin = (flow(wider - resolved * entry, cells) - flow(wider - resolved * leave, cells)).sum()
            wall = _wall_dissipation(axis, sources, stratum) * (2 if mesh.mirrored else 1)
            parted = (flow(front - k * leave, cells) - leaving).sum()
            dissipation += wall + (cohesion * skin / resolved - wall) * k / resolved + cohesion * parted / k

        exit_angle = np.clip(front / k, entry, leave)
        entry_stress = stress_at(site.overburden, np.maximum(mesh.y[:nodes], base))
        drop = entry_stress - stress_at(site.overburden, axis.above - r * np.cos(exit_angle))
        weight += leaving @ (entry_stress[triangles].mean(axis=0) - site.overburden.stress(top))
        weight += lost @ drop[triangles].mean(axis=0)
        volume += leaving @ (leave - entry)[triangles].mean(axis=0)
        volume += lost @ (exit_angle - entry)[triangles].mean(axis=0)
        from_face = mesh.centre_y[:cells] > base
        flux += entering[from_face].sum()
        if site.variation != NO_STRESS:
            loads = stress_at(site.variation, mesh.y[:nodes])[triangles].mean(axis=0)
            variation += entering[from_face] @ loads[from_face]
        x, y = mesh.x[:nodes], mesh.y[:nodes]
        if still != NO_STRESS or site.bolts:
            ends = np.array([x, axis.above - r * np.cos(exit_angle), r * np.sin(exit_angle) - axis.behind])
        if still != NO_STRESS:
            pore = stress_at(still, ends[1]) - _drawdown(site, mesh, *ends)
            water += lost @ pore[triangles].mean(axis=0)
        if site.bolts:
            bolts += _bolt_tensions(site, axis, x, y, exit_angle)[:, triangles].mean(axis=1) @ lost
            bolts[0] += _bolts_pushed(site, mesh, axis, ends, triangles)
            if top >= site.overburden.cover:
                bolts += _bolt_tensions(site, axis, x, y, leave)[:, triangles].mean(axis=1) @ leaving
        passed = leaving.sum()
        stages.append(Stage(top, k, entry, leave, front, sources))
        if top < site.overburden.cover:
            outline = _zero_line(reserve, triangles, np.column_stack([mesh.x[:nodes], r, leave]))
        base = top
    terms = (weight, site.overburden.surcharge * passed, dissipation, flux, passed, volume, variation)
    return HornWork(*map(float, (*terms, water, *bolts))), stages


def extent(mesh: FaceMesh, axis: Axis, stages: list[Stage]) -> tuple[float, float]:
    """The block's greatest height over the crown and its reach ahead of the face [m]."""
    count = complex(0, PEAK_SAMPLES)  # numpy's way to ask for so many points
    a, b = (w.ravel() for w in np.mgrid[0:1:count, 0:1:count])
    weights = np.stack([a * (1 - b), a * b, 1 - a])

    def measure(r: Array, entry: Array, exit_angle: Array) -> Array:
        rise = axis.above - r * np.cos(exit_angle)
        reach = r * np.sin(np.clip(math.pi / 2, entry, exit_angle)) - axis.behind
        return np.where(exit_angle > entry + 1e-9, [rise, reach], -np.inf)

    result = [-math.inf, 0.0]
    for top, k, entry, leave, front, sources in stages:
        nodes = len(entry)
        found = measure(axis.radius(mesh.y[:nodes]), entry, np.minimum(front / k, leave))
        for which, values in enumerate(found):
            # The peak is a ridge between nodes, so look closer around the best node.
            around = mesh.triangles[:, (mesh.triangles == values.argmax()).any(axis=0)]
            around = around[:, (front[around] >= k * entry[around] - 1e-12).all(axis=0)]
            result[which] = max(result[which], values.max())
            if around.size:
                x, y, entered = ((field[around].T @ weights).ravel() for field in (mesh.x, mesh.y, entry))
                r = axis.radius(y)
                closer = np.minimum(front_at(x, r, np.ones(len(x)), sources, k) / k, axis.angle_at(top, r))
                result[which] = max(result[which], measure(r, entered, closer)[which].max())
    return float(result[0]), float(result[1])
