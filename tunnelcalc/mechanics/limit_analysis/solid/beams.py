"""The pipes' part of the lower-bound program.

The solver knows only stresses at points. So each coefficient of a strip's moment is one more point, whose two
shear stresses are M / M0 and V / V0; Tresca's limit on that point is the circle on which a tube yields. The
points of a strip are one block, whose basis holds every moment that meets the conditions at its ends. Further
rows of the balance set the jump in the ground's normal traction equal to the pipes' load, node by node.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.linalg import null_space

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.interior.path import IsFar, Iterate, Start, iterates
from tunnelcalc.mechanics.limit_analysis.interior.program import extended
from tunnelcalc.mechanics.limit_analysis.interior.yielding import Strengths
from tunnelcalc.mechanics.limit_analysis.lower_bound import (
    Tractions,
    at_rest,
    lower_program,
    stress_field,
    tractions,
)
from tunnelcalc.mechanics.limit_analysis.model import STRESS_DEGREE, LimitModel, StressField
from tunnelcalc.mechanics.limit_analysis.solid.strips import ACROSS, ALONG, PipeStrips, Strip, bernstein
from tunnelcalc.mechanics.limit_analysis.solid.tetrahedra import Tetrahedra

COMPONENTS, GROUP = 6, 3  # of a point's stress; and the rows to a group of the balance
BENDING, SHEARING = 3, 4  # two components off the diagonal, which hold a shear stress times sqrt(2)
TRESCA = math.sqrt(2)  # the limit on sigma_1 - sigma_3 that keeps those two in the unit circle
# Of the stress level: the most load that is put on pipes. A short panel would carry almost any load, and the
# solver would lose its digits there.
HEAVIEST_LOAD = 2.0
# The corners of a facet whose mean is each of its nodes, in the order of the nodes' numbers.
NODE_ENDS = np.array([[0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]])


def _loads(strip: Strip) -> Array:
    """(panel, across, along, load): the coefficients of -d2M/dz2, for each polynomial load on one panel."""
    sheet, lengths = strip.sheet, np.diff(strip.stations)
    u, t = np.linspace(0, 1, ALONG - 1), np.linspace(0, 1, ACROSS + 1)
    spread = sheet.spread(strip.stations[:-1, None] + lengths[:, None] * u)[:, None]
    x = spread * (t[:, None] - 0.5)
    values = np.stack([spread * x**j * u**i for j in range(ACROSS + 1) for i in range(3 - j)], axis=-1)
    across, along = np.linalg.inv(bernstein(ACROSS, t)), np.linalg.inv(bernstein(ALONG - 2, u))
    loads: Array = np.einsum("jt,iu,ptul,pq->pjiql", across, along, values, np.eye(len(lengths)))
    return loads.reshape(*loads.shape[:3], -1)


def _to_tip(strip: Strip, values: Array) -> Array:
    """The integral from each z to the tip. It has the running sums of the coefficients, and one more."""
    steps = values * (np.diff(strip.stations) / values.shape[2])[:, None, None, None]
    to_front = np.cumsum(np.pad(steps, ((0, 0), (0, 0), (0, 1), (0, 0)))[:, :, ::-1], axis=2)[:, :, ::-1]
    beyond = np.cumsum(to_front[::-1, :, :1], axis=0)[::-1] - to_front[:, :, :1]
    integral: Array = to_front + beyond
    return integral


def _shears(strip: Strip, moments: Array) -> Array:
    """The same shape as `moments`: their shear force, raised to their degree."""
    slopes = (
        np.diff(moments, axis=2) * ALONG / (np.diff(strip.stations) * strip.sheet.lever)[:, None, None, None]
    )
    padded, share = np.pad(slopes, ((0, 0), (0, 0), (1, 1), (0, 0))), np.linspace(0, 1, ALONG + 1)[:, None]
    raised: Array = share * padded[:, :, :-1] + (1 - share) * padded[:, :, 1:]
    return raised


def _strip_points(pipes: PipeStrips, strip: Strip, heaviest: float) -> tuple[Array, Array]:
    """The offset (point, component) of a strip's points, and their basis (point and component, unknown).

    The points that limit the load come first, then the moment's. The lining bears the rear end but cannot
    pull it, so the last points keep the reaction above 0.
    """
    loads = _loads(strip)
    moments = -_to_tip(strip, _to_tip(strip, loads))
    shears = _shears(strip, moments)
    rear = shears[0, :, 0]
    reactions, zeros = (rear, rear[:0]) if strip.is_held else (rear[:0], rear)
    allowed = null_space(np.vstack([moments[0, :, 0], zeros]))
    length, first = np.ptp(strip.stations), strip.stations[1] - strip.stations[0]
    most = min(pipes.shear, ALONG * pipes.moment / first, heaviest * length)
    bearings = 2 * reactions / most  # less 1, which is the offset
    parts = [part.reshape(-1, len(allowed)) for part in (loads / heaviest, moments / pipes.moment, bearings)]
    span = np.zeros((sum(map(len, parts)), COMPONENTS, len(allowed)))
    span[:, BENDING] = np.vstack(parts)
    span[len(parts[0]) : len(span) - len(bearings), SHEARING] = shears.reshape(parts[1].shape) / pipes.shear
    offset = np.zeros(span.shape[:2])
    offset[len(span) - len(bearings) :, BENDING] = -1.0
    return offset, np.linalg.qr(span.reshape(offset.size, -1) @ allowed)[0]


def _load_rows(mesh: Tetrahedra, strip: Strip, points: int) -> sparse.csr_array:
    """The coefficients on the strip's facets of the load that its points hold."""
    sheet, lengths = strip.sheet, np.diff(strip.stations)[strip.panels, None]
    places = mesh.points[mesh.facets[strip.facets]][:, NODE_ENDS].mean(axis=2)
    u = (places[..., 2] - strip.stations[strip.panels, None]) / lengths
    factor = 1 / (sheet.spread(places[..., 2]) * sheet.slant * sheet.lever)
    across, along = bernstein(ACROSS, sheet.share(places)), bernstein(ALONG - 2, u)
    values = np.einsum("fn,fnj,fni->fnji", factor, across, along).reshape(*u.shape, -1)
    # From a quadratic's values to its coefficients. At a corner this changes nothing.
    terms = 2 * values - values[:, [0, 3, 5]][:, NODE_ENDS].mean(axis=2)
    facet, node, own = np.indices(terms.shape).reshape(3, -1)
    columns = COMPONENTS * (strip.panels[facet] * terms.shape[2] + own) + BENDING
    shape = (u.size, COMPONENTS * points)
    return sparse.csr_array((terms.ravel(), (facet * len(NODE_ENDS) + node, columns)), shape=shape)


def _packed(nodes: Indices) -> Indices:
    """A row for each condition, such that a group of rows belongs to one node."""
    order = np.argsort(nodes, kind="stable")
    counts = np.unique(nodes, return_counts=True)[1]
    padding = -counts % GROUP
    rows = np.empty_like(order)
    rows[order] = np.arange(len(nodes)) + np.repeat(np.cumsum(padding) - padding, counts)
    return rows


def _parted(pipes: PipeStrips, conditions: Tractions) -> tuple[Tractions, Tractions]:
    """The conditions without the normal traction on the pipes; and that traction, facet by facet."""
    order = np.argsort(conditions.facets, kind="stable")
    own = order[np.searchsorted(conditions.facets[order], pipes.facets)[:, None] + np.arange(len(NODE_ENDS))]
    own, counts = own.ravel(), [len(strip.facets) * len(NODE_ENDS) for strip in pipes.strips]
    normals = np.repeat([strip.sheet.normal for strip in pipes.strips], counts, axis=0)
    terms, loads = conditions.terms.copy(), conditions.loads.copy()
    normal = Tractions(
        conditions.points[own],
        normals[:, None, None] @ terms[own],
        normals[:, None] @ loads[own],
        conditions.facets[own],
    )
    terms[own] -= normals[:, None, :, None] * normal.terms
    loads[own] -= normals[:, :, None] * normal.loads
    return conditions._replace(terms=terms, loads=loads), normal


class PipedProgram:
    """The ground's program, with the pipes' points and rows after its own."""

    def __init__(self, model: LimitModel, pipes: PipeStrips) -> None:
        mesh, (ends, nodes) = model.mesh, model.mesh.nodes(STRESS_DEGREE)
        others, normal = _parted(pipes, tractions(model, nodes))
        ground, at_nodes = lower_program(model, others), nodes.ravel()[normal.points[:, 0]]
        heaviest = HEAVIEST_LOAD * model.stress_level
        offsets, bases = zip(*(_strip_points(pipes, strip, heaviest) for strip in pipes.strips), strict=True)
        self.pipes, self.count = pipes, nodes.size
        self.firsts = self.count + np.cumsum([0, *map(len, offsets)])

        condition, side, _, component = np.nonzero(normal.terms)
        places = condition, COMPONENTS * normal.points[condition, side] + component
        jumps = sparse.csr_array(
            (normal.terms[normal.terms != 0], places), (len(at_nodes), ground.offset.size)
        )
        loads = [
            heaviest * _load_rows(mesh, *pair) for pair in zip(pipes.strips, map(len, offsets), strict=True)
        ]
        rows = _packed(at_nodes)
        homes = np.zeros(rows.max() // GROUP + 1, dtype=np.intp)
        homes[rows // GROUP] = ends[at_nodes, 0]
        placed = sparse.csr_array(
            (np.ones(len(rows)), (rows, np.arange(len(rows)))), (GROUP * len(homes), len(rows))
        )
        balance = sparse.bmat([[ground.balance, None], [placed @ jumps, -placed @ sparse.block_diag(loads)]])
        given, *per_pressure = (placed @ normal.loads[:, 0]).T
        program = extended(
            ground,
            sparse.csr_array(balance),
            np.hstack([[ground.given, *ground.loads], [given, *(-load for load in per_pressure)]]),
            np.r_[ground.homes, homes],
            [
                (np.arange(*own)[None], basis[None])
                for own, basis in zip(pairwise(self.firsts), bases, strict=True)
            ],
        )
        self.program = replace(program, offset=np.vstack([ground.offset, *offsets]))

    def strengths(self, ground: Strengths) -> Strengths:
        points = np.arange(self.count, self.firsts[-1])
        ones = np.ones(len(points))
        return ground._replace(
            points=np.r_[ground.points, points],
            slopes=np.r_[ground.slopes, ones],
            limits=np.r_[ground.limits, TRESCA * ones],
            bolts=np.r_[ground.bolts, 0 * ones],
        )

    def start(self, ground: Start, is_warm: bool) -> Start:
        """A field from a coarser mesh gets back its moments, which follow from its tractions."""
        stress = np.vstack([ground.stress, self.program.offset[self.count :]])
        lacking = self.program.unbalanced(stress, ground.pressures).reshape(-1, GROUP)
        for blocks in self.program.blocks[-len(self.pipes.strips) :] if is_warm else ():
            assert blocks.basis is not None
            unknowns = np.linalg.lstsq(blocks.forces[0], lacking[blocks.groups[0]].ravel(), rcond=None)[0]
            stress[blocks.points[0]] += (blocks.basis[0] @ unknowns).reshape(-1, COMPONENTS)
        return ground._replace(stress=stress, tension=np.pad(ground.tension, (0, len(stress) - self.count)))

    def moment(self, stress: Array) -> Array:
        """(panel, across, along), from the stresses at all the program's points."""
        parts = []
        for first, strip in zip(self.firsts[:-1], self.pipes.strips, strict=True):
            beams = (len(strip.stations) - 1) * (ACROSS + 1)
            parts.append(stress[first + beams * (ALONG - 1) :][: beams * (ALONG + 1), BENDING])
        return np.concatenate(parts).reshape(-1, ACROSS + 1, ALONG + 1) * self.pipes.moment


def piped_path(
    model: LimitModel, pipes: PipeStrips, start: Start | None, is_far: IsFar
) -> Iterator[tuple[Iterate, StressField]]:
    """As `stress_path`."""
    piped, strengths = PipedProgram(model, pipes), model.strengths()
    first = piped.start(start or at_rest(model), is_warm=start is not None)
    for whole in iterates(piped.program, piped.strengths(strengths), first, is_far=is_far):
        ground = slice(piped.count)
        iterate = whole._replace(
            stress=whole.stress[ground],
            tension=whole.tension[ground],
            flow=whole.flow[ground],
            line_rates=whole.line_rates[: len(strengths.points)],
        )
        yield iterate, stress_field(iterate)._replace(moment=piped.moment(whole.stress))
