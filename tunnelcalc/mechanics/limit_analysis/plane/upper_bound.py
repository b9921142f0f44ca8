"""The upper-bound program in plane strain: that of 3D, with jumps of the velocity and with the beam.

Slip lines leave a fan's centre, so there each triangle moves on its own. An edge whose two sides move apart
is a thin band of its first triangle's soil, with a stress of its own (Sloan & Kleeman 1995). The beam has a
section for each coefficient of its strain rates, and one for each hinge.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, identity

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis import polynomials
from tunnelcalc.mechanics.limit_analysis.interior.path import Iterate, Start, iterates
from tunnelcalc.mechanics.limit_analysis.interior.program import extended
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Strengths
from tunnelcalc.mechanics.limit_analysis.lower_bound import acting_on
from tunnelcalc.mechanics.limit_analysis.model import ROOM, STRESS_DEGREE, VelocityField
from tunnelcalc.mechanics.limit_analysis.plane import tube
from tunnelcalc.mechanics.limit_analysis.plane.model import Beam, PlaneModel, along, forces, padded, starting
from tunnelcalc.mechanics.limit_analysis.upper_bound import VELOCITY_DEGREE as DEGREE
from tunnelcalc.mechanics.limit_analysis.upper_bound import upper_program, velocity_nodes

# From a cubic's coefficients: those of its second derivative, raised to a quadratic, over 6.
CURVATURE = np.array([(1, -2, 1, 0), (0.5, -0.5, -0.5, 0.5), (0, 1, -2, 1)])


class Places(NamedTuple):
    """The solver's points in the ground: those of each cell in turn, and then the bands."""

    cells: Indices
    means: Array  # (point, coefficient): the weights of the cell's stresses and strengths there


def _on_beam(model: PlaneModel, beam: Beam, owner: int = 0) -> Indices:
    own = along(model.mesh, DEGREE, beam.edges, owner)
    return np.where(beam.is_forward(model.mesh), own, own[:, ::-1])


def _nodes(model: PlaneModel) -> tuple[Indices, Indices]:
    """As `velocity_nodes`. A triangle on the beam keeps to it, and follows its start where that slides."""
    mesh, beam, (groups, homes) = model.mesh, model.beam, velocity_nodes(model, DEGREE)
    is_loose = np.isin(mesh.corners @ np.array([1j, 1]), model.fans)
    if beam:
        is_loose[mesh.owners[beam.edges]] = False
    cells, corners = np.nonzero(is_loose)
    groups[cells, polynomials.powers(DEGREE, 2).argmax(axis=0)[corners]] = len(homes) + np.arange(len(cells))
    homes = np.r_[homes, mesh.cells[cells, corners]]
    if beam and beam.slides:
        groups.flat[[_on_beam(model, beam, owner)[0, 0] for owner in (0, 1)]] = len(homes)
        homes = np.r_[homes, mesh.facets[beam.edges[0], 0]]
    used = np.unique(groups[groups >= 0])
    return np.where(groups < 0, -1, np.searchsorted(used, groups)), homes[used]


def _bands(model: PlaneModel, groups: Indices) -> tuple[Places, Indices, Array]:
    """Every point's place; and each band's two groups, with its terms on them."""
    mesh = model.mesh
    edges = np.setdiff1d(np.arange(len(mesh.facets)), model.loaded)
    sides = np.stack([groups.ravel()[along(mesh, DEGREE, edges, owner)] for owner in (0, 1)], axis=-1)
    sides[mesh.is_boundary[edges], :, 1] = -1
    rows, place = np.nonzero(sides[..., 0] != sides[..., 1])
    edges, inside = edges[rows], polynomials.weighted_means(STRESS_DEGREE, DEGREE - 1, 2)
    means, own = np.zeros((len(edges), inside.shape[1])), along(mesh, STRESS_DEGREE, edges) % inside.shape[1]
    np.put_along_axis(means, own, polynomials.weighted_means(STRESS_DEGREE, DEGREE, 1)[place], axis=1)
    cells = np.r_[np.repeat(np.arange(len(mesh)), len(inside)), mesh.owners[edges, 0]]
    terms = acting_on(mesh.normals[edges] * mesh.areas[edges, None] / (DEGREE + 1))
    places = Places(cells, np.vstack([np.tile(inside, (len(mesh), 1)), means]))
    return places, sides[rows, place], np.stack([-terms, terms], axis=1)


def _strengths(model: PlaneModel, places: Places) -> Strengths:
    cells, slopes, limits = model.lines
    in_cell = csr_array((np.ones(len(cells)), (cells, np.arange(len(cells)))))
    points, lines = in_cell[places.cells].nonzero()
    bolts = (model.bolts_at(model.lattice)[places.cells] * places.means).sum(axis=1)
    own = (limits[lines] * places.means[points]).sum(axis=1)
    return Strengths(points, slopes[lines], own + ROOM, np.where(bolts < ROOM, 0.0, bolts))


def _sections(model: PlaneModel, beam: Beam, groups: Indices) -> tuple[Indices, Array]:
    """Each section's four groups, and its terms on them: N e + M kappa in an edge, and M theta in a hinge."""
    own, lengths = groups.ravel()[_on_beam(model, beam)], model.mesh.areas[beam.edges, None]
    rates = np.zeros((len(own), DEGREE, DEGREE + 1, 2))
    rates[..., 0] = beam.axial * np.diff(np.eye(DEGREE + 1), axis=0)
    rates[..., 1] = beam.moment * (DEGREE - 1) * CURVATURE / lengths[..., None]
    # A hinge turns by the slope after it, less the slope before it. Beyond a clamped end that is 0.
    slopes, beside = np.pad([-DEGREE, DEGREE] / lengths, ((1, 1), (0, 0))), np.pad(own, ((1, 1), (0, 0)))
    turns = np.stack(
        [0 * slopes[1:, :1] * np.ones(4), beam.moment * np.hstack([-slopes[:-1], slopes[1:]])], axis=-1
    )
    is_hinge = np.r_[beam.ends[0] == "clamped", np.ones(len(own) - 1, dtype=bool), beam.ends[1] == "clamped"]
    hinges = np.hstack([beside[:-1, -2:], beside[1:, :2]])[is_hinge]
    terms = np.vstack([rates.reshape(-1, DEGREE + 1, 2), turns[is_hinge]])[:, :, None] * beam.axes.T
    return np.vstack([np.repeat(own, DEGREE, axis=0), hinges]), np.pad(
        terms, ((0, 0), (0, 0), (0, 0), (0, 1))
    )


def flow_path(model: PlaneModel, start: Start | None = None) -> Iterator[tuple[Iterate, VelocityField]]:
    """The solver's iterates for the cells, each with its flow."""
    beam, (groups, homes) = model.beam, _nodes(model)
    flows, (places, sides, jumps) = upper_program(model, DEGREE, (groups, homes)), _bands(model, groups)
    program, strengths, rows, parts = flows.program, _strengths(model, places), None, [(sides, jumps)]
    if beam:
        parts.append(_sections(model, beam, groups))
        strengths, rows = tube.with_sections(strengths, len(parts[1][0]), is_outer=True)
    first, shape = len(program.offset), (2 * len(homes), 3 * len(strengths.bolts))
    balance, added = padded(program.balance, shape), []
    for own, terms in parts:
        points = first + np.arange(len(own))[:, None]
        balance += forces(own, points, terms * flows.scales[own, :, None], shape)
        first += len(own)
        added.append((points, None))
    turned = identity(shape[0], format="lil")
    if beam and beam.slides:  # its start has one velocity, along it
        row = 2 * groups.flat[_on_beam(model, beam)[0, 0]]
        turned[row : row + 2, row : row + 2] = beam.axes * [[1], [0]]
    turned = csr_array(turned)
    loads = (turned @ np.vstack([program.given, program.loads]).T).T
    whole = extended(program, turned @ balance, loads, homes, added)
    if start:  # a band starts from the stress of its cell
        cells, means = places.cells[len(program.offset) :], places.means[len(program.offset) :]
        known = np.column_stack([start.stress, start.tension])
        in_cells = known.reshape(len(model.mesh), means.shape[1], -1)[cells]
        known = np.vstack([known, np.einsum("bp,bpc->bc", means, in_cells)])
        start = start._replace(stress=known[:, :-1], tension=known[:, -1])
    for found in iterates(whole, strengths, starting(model, strengths, start), rows):
        yield found.first(len(program.offset)), flows.flow(turned.T @ found.velocities)
