"""The lower-bound program in plane strain: that of 3D, with the ground beyond the domain and with the beam.

The beam carries the jump in traction across it: dN/ds along it, and d2M/ds2 across it. N is cubic and M is
quartic on each edge. Raised to one degree, their coefficients are five sections, which the solver takes as
points.
"""

from collections.abc import Iterator

import numpy as np

from tunnelcalc.mechanics.arrays import Array
from tunnelcalc.mechanics.limit_analysis.interior.path import Iterate, Start, iterates
from tunnelcalc.mechanics.limit_analysis.interior.program import StressProgram, extended
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Rows
from tunnelcalc.mechanics.limit_analysis.plane import tube
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, PlaneModel, along, forces, padded, starting
from tunnelcalc.mechanics.limit_analysis.solid.lower_bound import (
    lower_program,
    stress_field,
    tractions,
)
from tunnelcalc.mechanics.limit_analysis.solid.model import ROOM, STRESS_DEGREE, SolidStress

SECTIONS = STRESS_DEGREE + 3  # to an edge of the beam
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


def _section_basis(beam: Beam, lengths: Array) -> Array:
    """(edge, section and component, unknown): the n, m and v that belong to one cubic and one quartic."""
    basis = np.zeros((len(lengths), SECTIONS, 3, 2 * SECTIONS - 1))
    basis[:, :, 0, : SECTIONS - 1], basis[:, :, 1, SECTIONS - 1 :] = RAISED, np.eye(SECTIONS)
    # A difference of two m is at most 2, so half of it limits nothing.
    steepness = np.maximum((SECTIONS - 1) * beam.moment / (lengths * max(beam.shear, ROOM)), 0.5)
    basis[:, :, 2, SECTIONS - 1 :] = steepness[:, None, None] * (RAISED @ np.diff(np.eye(SECTIONS), axis=0))
    return np.linalg.qr(basis.reshape(len(lengths), 3 * SECTIONS, -1))[0]


def _beam_terms(beam: Beam, lengths: Array) -> tuple[Array, Array]:
    """What each section's components add: to the load's coefficients, and to the forces at the two ends.

    They are (edge, coefficient, axis, section, component) and (edge, end, N | M | V | 0, section, component).
    """
    unit = np.eye(3 * SECTIONS).reshape(SECTIONS, 3, -1)
    axial = np.broadcast_to(beam.axial * np.linalg.pinv(RAISED) @ unit[:, 0], (len(lengths), 4, 3 * SECTIONS))
    moment = np.broadcast_to(beam.moment * unit[:, 1], (len(lengths), SECTIONS, 3 * SECTIONS))

    def slope(coefficients: Array) -> Array:
        own: Array = np.diff(coefficients, axis=1) * (coefficients.shape[1] - 1) / lengths[:, None, None]
        return own

    load = beam.axes.T @ np.stack([slope(axial), slope(slope(moment))], axis=2)
    ends = np.stack([own[:, [0, -1]] for own in (axial, moment, slope(moment), 0 * moment)], axis=2)
    ends[:, 0] *= -1
    for at, end in zip((0, -1), beam.ends, strict=True):
        vanishing = np.array(VANISHING[end]) | [at == 0 and beam.slides, 0, 0]
        ends[at, at, :3] *= vanishing[:, None]
    return load.reshape(*load.shape[:3], SECTIONS, 3), ends.reshape(*ends.shape[:3], SECTIONS, 3)


def _with_beam(model: PlaneModel, beam: Beam) -> StressProgram:
    """The tractions on the beam become rows of the balance, and so does its continuity at each node."""
    mesh, count, lengths = model.mesh, len(beam.edges), model.mesh.areas[beam.edges]
    conditions = tractions(model, mesh.nodes(STRESS_DEGREE)[1])
    program = lower_program(model, conditions.only(~np.isin(conditions.facets, beam.edges)))
    own = np.nonzero(beam.edges[:, None] == conditions.facets)[1].reshape(count, -1)
    own = np.where(beam.is_forward(mesh), own, own[:, ::-1])
    groups = len(program.homes) + np.arange(own.size).reshape(own.shape)
    nodes = groups.max() + 1 + 2 * np.arange(count)[:, None] + np.arange(4)  # two groups to a node
    sections = len(program.offset) + np.arange(count * SECTIONS).reshape(count, SECTIONS)
    shape, (load, ends) = (2 * (nodes.max() + 1), 3 * (sections.max() + 1)), _beam_terms(beam, lengths)
    terms = np.concatenate([-load, ends.reshape(count, 4, 2, SECTIONS, 3)], axis=1).swapaxes(2, 3)
    balance = padded(program.balance, shape)
    balance += forces(groups[..., None], conditions.points[own], conditions.terms[own], shape)
    balance += forces(np.hstack([groups, nodes])[..., None], sections[:, None], terms, shape)
    loads, homes = (
        np.zeros((1 + len(model.shares), shape[0] // 2, 2)),
        np.resize(program.homes, shape[0] // 2),
    )
    loads[:, groups] = -np.moveaxis(conditions.loads[own], -1, 0)
    loads[0] *= -1
    homes[groups] = homes[nodes] = mesh.facets[beam.edges, :1]
    blocks = [(sections, _section_basis(beam, lengths))]
    return extended(program, balance, loads.reshape(len(loads), -1), homes, blocks)


def stress_path(model: PlaneModel, start: Start | None = None) -> Iterator[tuple[Iterate, SolidStress]]:
    """The iterates for the ground, each with its field, whose `moment` is (N | M, edge, coefficient)."""
    strengths, beam, parts = model.strengths(), model.beam, list(_far_rows(model))
    count = len(strengths.bolts)
    if beam:
        strengths, sections = tube.with_sections(strengths, SECTIONS * len(beam.edges), is_outer=False)
        parts.append(sections)
    rows = Rows(*map(np.concatenate, zip(*parts, strict=True))) if parts else None
    program = _with_beam(model, beam) if beam else lower_program(model)
    capacities = np.array([beam.axial, beam.moment] if beam else [0.0, 0.0])[:, None, None]
    for found in iterates(program, strengths, starting(model, strengths, start), rows):
        ground, in_beam = found.first(count), capacities * found.stress[count:, :2].T.reshape(2, -1, SECTIONS)
        yield ground, stress_field(ground)._replace(moment=in_beam)
