"""The first meshes of a heading, from the case alone."""

import math
from collections.abc import Sequence

import numpy as np

from tunnelcalc.mechanics.arrays import Indices
from tunnelcalc.mechanics.limit_analysis.solid.core import following_core, is_in_core
from tunnelcalc.mechanics.limit_analysis.solid.heading import SolidHeading, slope_of
from tunnelcalc.mechanics.limit_analysis.solid.levels import SNAP, crosses, moved_to, split_at
from tunnelcalc.mechanics.limit_analysis.solid.sweep import Ring, mean_radius, swept_mesh
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import ON, Tetrahedra

NEAR = 0.25  # heights from the unlined tunnel, within which the stress field's first mesh follows the layers
# Mean radii, which holds the whole first ring. A cell in two layers has the weakness of both, and at a wet
# face or a bare roof one such cell can set the pressure.
FIRST_RING = 1.2
# The domain, in mean radii of the section. No choice can make a bound untrue; a small one makes it poor.
LINING_LENGTH = 1.25  # for each unit of load over strength: the lining must take the face's load in shear
# The ground yields from the face out to where the stress is that at rest. That is a rise of about this many
# times the stress at rest over the unit of stress, with room to spare; and it is taken as at least the second
# factor.
RISE, LEAST_RISE = 50, 100
PAST_SURFACE = 1.5  # times the depth of the axis
PAST_CORE = 1.3  # times the distance to the bolts' ends, since a ring is a polygon
WIDEST, LONGEST_CORE = 60.0, 6.0  # no face fails so far ahead that more of its bolts would help
STRESS_RATIO, FLOW_RATIO = 3.6, 2.6  # the most by which one ring's radius may pass the last one's
EDGE_RING = Ring(0.15, 70)  # a continuous flow must rise from rest at the face's edge, within one cell


def _crossing_edges(heading: SolidHeading, mesh: Tetrahedra, level: float, within: float) -> Indices:
    """The edges that cross a level within a distance of the face or of the unsupported length."""
    edges = np.flatnonzero(crosses(mesh.points[mesh.edges, 1], level))
    x, y, z = np.moveaxis(mesh.points[mesh.edges[edges]], -1, 0)
    outside = np.maximum(heading.outline.gauge(x + 1j * y) - 1, 0) * mean_radius(heading.outline)
    distance = np.hypot(outside, z - np.clip(z, heading.lining_end, 0)).max(axis=1)
    near: Indices = edges[distance <= within + ON]
    return near


def _following(heading: SolidHeading, mesh: Tetrahedra, level: float, within: float) -> Tetrahedra:
    boundary = heading.boundary(mesh)
    walls = np.setdiff1d(np.flatnonzero(mesh.is_boundary), boundary.far)
    is_pinned = heading.is_on_pipes(mesh.points)
    is_pinned[np.intersect1d(mesh.facets[boundary.span], mesh.facets[boundary.lining])] = True
    if heading.bolts:
        is_pinned |= is_in_core(heading.outline, heading.core_planes[-1], mesh.points)
    for other in heading.levels:
        is_pinned |= np.abs(mesh.points[:, 1] - other) <= SNAP
    mesh = moved_to(mesh, level, _crossing_edges(heading, mesh, level, within), walls, is_pinned)
    return split_at(mesh, level, _crossing_edges(heading, mesh, level, within))


def _ringed_mesh(heading: SolidHeading, rings: Sequence[Ring], within: float = math.inf) -> Tetrahedra:
    """It ends at the ground surface, and follows the layers `within` so many heights of the face."""
    mesh = swept_mesh(heading.outline, rings, -heading.lining_end, heading.umbrella)
    if heading.bolts:
        mesh = following_core(mesh, heading.outline, heading.core_planes, heading.is_on_pipes)
    mesh = _following(heading, mesh, heading.top, math.inf)
    mesh = mesh.keeping(mesh.corners[:, :, 1].max(axis=1) <= heading.top + SNAP)
    for level in heading.levels:
        # A change of weight alone matters to a stress field only where it bends the load.
        is_needed = level in heading.layer_levels or within == math.inf
        mesh = _following(heading, mesh, level, within if is_needed else 0.0)
    return mesh


def _at_rest(heading: SolidHeading) -> float:
    """The effective stress at the axis [kPa]."""
    site = heading.site
    return site.total.under_water(site.head, site.water_unit_weight).stress(-site.height / 2)


def _flattest_slope(heading: SolidHeading) -> float:
    """Of the lines that govern at rest, in the layers down to one height under the invert."""
    site, rest = heading.site, _at_rest(heading)
    near = (
        own.inner for bed, own in zip(site.beds, site.envelopes, strict=True) if bed.top > -2 * site.height
    )
    return max(slope_of(min(lines, key=lambda line: line.intercept + line.sine * rest)) for lines in near)


def _past_core(heading: SolidHeading) -> float:
    return PAST_CORE * (max(heading.core_planes, default=0.0) / mean_radius(heading.outline) + 1)


def domain_radius(heading: SolidHeading) -> float:
    """In mean radii. The less the friction, the further the ground yields."""
    slope, depth = _flattest_slope(heading), (heading.top + 0.5) / mean_radius(heading.outline)
    # The load over the strength at rest is at most 1 / sin(phi), and about Nc in clay.
    load = min((1 + slope) / max(1 - slope, 1e-9), 3 + 4 * math.log(depth))
    # Round a sphere, the radial stress rises as r to the power 2 (Kp - 1).
    rise = max(RISE * _at_rest(heading) / heading.scale, LEAST_RISE)
    yielding = math.log(rise) * slope / (2 * max(1 - slope, 1e-9))
    reach = min(math.exp(min(yielding, math.log(WIDEST))), PAST_SURFACE * depth)
    return max(1 + LINING_LENGTH * max(load, 2.0), reach, min(_past_core(heading), LONGEST_CORE))


def _outer_rings(radius: float, ratio: float) -> list[Ring]:
    count = math.ceil(math.log(radius) / math.log(ratio))
    return [Ring(radius ** (ring / count), 45 if ring < count else 60) for ring in range(1, count + 1)]


def stress_mesh(heading: SolidHeading) -> Tetrahedra:
    """As coarse as will do: refining it gives a better mesh than any that is drawn beforehand."""
    is_exposed = heading.water is not None or heading.span_pressure is not None
    within = FIRST_RING * mean_radius(heading.outline) if is_exposed else NEAR
    return _ringed_mesh(heading, [Ring(1, 30), *_outer_rings(domain_radius(heading), STRESS_RATIO)], within)


def flow_mesh(heading: SolidHeading) -> Tetrahedra:
    """It follows every level, since an upper bound needs each cell's true strength."""
    radius = min(domain_radius(heading), PAST_SURFACE * (heading.top + 1) / mean_radius(heading.outline))
    radius = max(radius, _past_core(heading))
    return _ringed_mesh(heading, [EDGE_RING, Ring(1, 45), *_outer_rings(radius, FLOW_RATIO)])
