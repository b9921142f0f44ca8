"""The lower-bound program in plane strain: that of 3D, with the ground beyond the domain and with the beam.

The beam carries the jump in traction across it: dN/ds along it, and d2M/ds2 across it. N is cubic and M is
quartic on each edge. Raised to one degree, their coefficients are five sections, which the solver takes as
points. The three coefficients of the load are points too.
"""

from collections.abc import Iterator

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.interior.path import IsFar, Iterate, Start, iterates, never
from tunnelcalc.mechanics.limit_analysis.interior.program import StressProgram, extended
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Rows
from tunnelcalc.mechanics.limit_analysis.lower_bound import (
    lower_program,
    stress_field,
    tractions,
)
from tunnelcalc.mechanics.limit_analysis.model import ROOM, STRESS_DEGREE, StressField
from tunnelcalc.mechanics.limit_analysis.plane import tube
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, PlaneModel, along, forces, padded, starting

SECTIONS, LOADS = STRESS_DEGREE + 3, STRESS_DEGREE + 1  # to an edge of the beam
POINTS = SECTIONS + LOADS
# Stress levels. No ground presses harder on the beam. Without this limit a stiff beam on a short edge would
# swamp the ground in the solver's equations.
MOST_LOAD = 100
# From a cubic's coefficients to those of the same polynomial as a quartic.
RAISED = (np.eye(5, 4) * [4, 3, 2, 1] + np.eye(5, 4, -1) * [1, 2, 3, 4]) / 4
VANISHING = {"free": (1, 1, 1), "pinned": (0, 1, 0), "clamped": (0, 0, 0)}  # of N, M and V, at such an end


def _far_rows(model: PlaneModel) -> Iterator[Rows]:
    """Alone, a normal stress is the greatest one where it pulls, and the least one where it presses."""
    if model.beyond:
        edges, slopes, limits = model.beyond
        points = along(model.mesh, STRESS_DEGREE, edges)
        normal = np.pad(model.mesh.normals[edges] ** 2, ((0, 0), (0, 1))).round()
        for terms in (normal, -slopes[:, None] * normal):
            yield Rows(points.ravel(), np.repeat(terms, points.shape[1], axis=0), limits.ravel() + ROOM)


def _integral(start: Array, slope: Array, lengths: Array) -> Array:
    """Of Bernstein polynomials (edge, coefficient, unknown)."""
    steps = slope * lengths[:, None, None] / slope.shape[1]
    return np.cumsum(np.concatenate([start, steps], axis=1), axis=1)


def _beam_basis(lengths: Array, units: Array) -> Array:
    """(edge, point and component, unknown): what follows from N, V and M at an edge's start, and its loads.

    `units` are those of N, M, V and the load. A force whose unit is 0 is 0, whatever its component is.
    """
    free = np.broadcast_to(np.eye(3 + 2 * LOADS), (len(lengths), 3 + 2 * LOADS, 3 + 2 * LOADS))
    axial, moment, shear, pull, push = np.split(free, [1, 2, 3, 3 + LOADS], axis=1)
    ratios = [units[own] / units[of] if units[of] else 0.0 for own, of in ((3, 0), (3, 2), (2, 1))]
    axial, shear = _integral(axial, ratios[0] * pull, lengths), _integral(shear, ratios[1] * push, lengths)
    sections = RAISED @ axial, _integral(moment, ratios[2] * shear, lengths), RAISED @ shear
    basis = np.hstack([np.stack(sections, axis=2), np.stack([pull, push, 0 * pull], axis=2)])
    return np.linalg.qr(basis.reshape(len(lengths), 3 * POINTS, -1))[0]


def _beam_terms(beam: Beam, units: Array) -> Array:
    """(edge, group, point, row, component): less the load's coefficients, and then N, M and V at each end."""
    terms = np.zeros((len(beam.edges), LOADS + 4, 2, POINTS, 3))
    terms[:, range(LOADS), :, range(SECTIONS, POINTS), :2] = -units[3] * beam.axes.T * (units[[0, 2]] > 0)
    ends = terms[:, LOADS:].reshape(len(terms), 2, 4, POINTS, 3)
    for at, point, sign in ((0, 0, -1), (-1, SECTIONS - 1, 1)):
        ends[:, at, :3, point] = sign * np.diag(units[:3])
        ends[at, at, :3, point] *= np.array(VANISHING[beam.ends[at]]) | [at == 0 and beam.slides, 0, 0]
    terms[:, LOADS:] = ends.reshape(len(terms), 4, 2, POINTS, 3)
    return terms.swapaxes(2, 3)


def _with_beam(model: PlaneModel, beam: Beam) -> StressProgram:
    """The tractions on the beam become rows of the balance, and so does its continuity at each node."""
    mesh, count, lengths = model.mesh, len(beam.edges), model.mesh.areas[beam.edges]
    conditions = tractions(model, mesh.nodes(STRESS_DEGREE)[1])
    program = lower_program(model, conditions.only(~np.isin(conditions.facets, beam.edges)))
    own = np.nonzero(beam.edges[:, None] == conditions.facets)[1].reshape(count, -1)
    own = np.where(beam.is_forward(mesh), own, own[:, ::-1])
    groups = len(program.homes) + np.arange(own.size).reshape(own.shape)
    nodes = groups.max() + 1 + 2 * np.arange(count)[:, None] + np.arange(4)  # two groups to a node
    sections = len(program.offset) + np.arange(count * POINTS).reshape(count, POINTS)
    shape, most = (2 * (nodes.max() + 1), 3 * (sections.max() + 1)), MOST_LOAD * model.stress_level
    units = np.array([beam.axial, beam.moment, min(beam.shear, most) * (beam.moment > 0), most])
    balance = padded(program.balance, shape)
    balance += forces(groups[..., None], conditions.points[own], conditions.terms[own], shape)
    balance += forces(
        np.hstack([groups, nodes])[..., None], sections[:, None], _beam_terms(beam, units), shape
    )
    loads, homes = (
        np.zeros((1 + len(model.shares), shape[0] // 2, 2)),
        np.resize(program.homes, shape[0] // 2),
    )
    loads[:, groups] = -np.moveaxis(conditions.loads[own], -1, 0)
    loads[0] *= -1
    homes[groups] = homes[nodes] = mesh.facets[beam.edges, :1]
    blocks = [(sections, _beam_basis(lengths, units))]
    return extended(program, balance, loads.reshape(len(loads), -1), homes, blocks)


def stress_path(
    model: PlaneModel, start: Start | None = None, is_far: IsFar = never
) -> Iterator[tuple[Iterate, StressField]]:
    """The iterates for the ground, each with its field, whose `moment` is (N | M, edge, coefficient)."""
    strengths, beam, parts = model.strengths(), model.beam, list(_far_rows(model))
    count = len(strengths.bolts)
    if beam:
        strengths, sections = tube.with_sections(strengths, POINTS * len(beam.edges), is_outer=False)
        parts.append(sections)
    rows = Rows(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
    program = _with_beam(model, beam) if beam else lower_program(model)
    capacities = np.array([beam.axial, beam.moment] if beam else [0.0, 0.0])[:, None, None]
    for found in iterates(program, strengths, starting(model, strengths, start), rows, is_far=is_far):
        ground, in_beam = found.first(count), capacities * found.stress[count:, :2].T.reshape(2, -1, POINTS)
        yield ground, stress_field(ground)._replace(moment=in_beam[..., :SECTIONS])
