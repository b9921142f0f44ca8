"""Yield at many points, as two semidefinite cones and some linear rows (Martin & Makrodimopoulos 2008).

With tension positive, a point has its stress, a bound on each extreme principal stress, and a bolt's tension
t:

    stress - t zz - least I >= 0,    greatest I - stress + t zz >= 0,    greatest - slope least <= limit

In the plane the least stress is the trace less the greatest, so the second cone is enough.

The steps are those of Helmberg et al. (1996), Kojima et al. (1997) and Monteiro (1997), which need no
eigenvectors.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.interior import symmetric

AXIAL = 2  # the component zz, in 3D
# With no friction nothing limits the mean stress. This share of a point's softest stiffness stands in.
DAMPING = 1e-3
# A start that uses all but this share of the strength is drawn back, until it uses the second share.
MARGIN, WELL_INSIDE = 1e-6, 0.9


class Rows(NamedTuple):
    """Other linear limits: `terms` (row, component) on a point's stress add up to at most the limit.

    They must leave room at a stress of 0.
    """

    points: Indices
    terms: Array
    limits: Array


class Strengths(NamedTuple):
    """Straight lines, one or more to a point, and the most that a bolt may carry at each point."""

    points: Indices
    slopes: Array
    limits: Array
    bolts: Array


class Conic(NamedTuple):
    """A slack or a multiplier for every condition."""

    cones: Array  # (component, cone): first every point's cone on the least stress, then on the greatest
    rows: Array

    def plus(self, step: float, other: "Conic") -> "Conic":
        return Conic(self.cones + step * other.cones, self.rows + step * other.rows)

    def dot(self, other: "Conic") -> float:
        return float(np.vdot(self.cones, other.cones) + self.rows @ other.rows)


class YieldConditions:
    """The slacks, as an affine function of the unknowns (unknown, point).

    A point's unknowns are its stresses, its bounds, and, in a program with bolts, its tension.
    """

    def __init__(self, strengths: Strengths, components: int, more: Rows | None) -> None:
        self.more = more
        self.strengths, self.count, self.components = strengths, len(strengths.bolts), components
        self.dimension = dimension = symmetric.DIMENSIONS[components]
        self.axial, self.bolted = dimension - 1, np.flatnonzero(strengths.bolts > 0)
        self.signs = (1.0, -1.0)[3 - dimension :]  # of the stress in each cone: on the least, on the greatest
        self.tension = components + len(self.signs)
        self.size = self.tension + bool(len(self.bolted))
        points, terms, self.constants = self._rows()
        self.degree = dimension * len(self.signs) * self.count + len(points)
        self.rows = self._sparse(points, terms)
        self.columns = self.rows.T
        # The Hessian's entries that some row adds to, and each row's share in them.
        self.entries = first, second = np.nonzero(np.abs(terms).T @ np.abs(terms))
        self.squares = self._sparse(points, terms[:, first] * terms[:, second]).T

    def _sparse(self, points: Indices, terms: Array) -> csr_array:
        row, column = np.nonzero(terms)
        places = (row, column * self.count + points[row])
        return csr_array((terms[row, column], places), shape=(len(terms), terms.shape[1] * self.count))

    def _rows(self) -> tuple[Indices, Array, Array]:
        """Each row's point, its terms (row, unknown) and its constant. The lines come first."""
        (points, slopes, limits, bolts), bolted, more = self.strengths, self.bolted, self.more
        unit = np.eye(self.tension + 1)
        greatest, tension = unit[-2:]
        least = unit[-3] if self.dimension == 3 else unit[0] + unit[1] - tension - greatest
        parts = [
            (points, slopes[:, None] * least - greatest, limits),
            (bolted, np.tile(tension, (len(bolted), 1)), np.zeros(len(bolted))),
            (bolted, np.tile(-tension, (len(bolted), 1)), bolts[bolted]),
        ]
        if more:
            parts.append((more.points, -more.terms @ unit[: self.components], more.limits))
        points, terms, constants = map(np.concatenate, zip(*parts, strict=True))
        terms[:, -1] *= bolts[points] > 0
        return points, terms[:, : self.size], constants

    def change(self, unknowns: Array) -> Conic:
        cones = unknowns[: self.components, None] * np.array(self.signs)[:, None]
        for cone, sign in enumerate(self.signs):
            cones[: self.dimension, cone] -= sign * unknowns[self.components + cone]
            if len(self.bolted):
                cones[self.axial, cone] -= sign * unknowns[self.tension]
        return Conic(cones.reshape(self.components, -1), self.rows @ unknowns.ravel())

    def slacks(self, unknowns: Array) -> Conic:
        cones, rows = self.change(unknowns)
        return Conic(cones, rows + self.constants)

    def transposed(self, multipliers: Conic) -> Array:
        """(unknown, point): the multipliers' work on a unit of each unknown."""
        work: Array = (self.columns @ multipliers.rows).reshape(self.size, self.count)
        for cone, sign in enumerate(self.signs):
            own = sign * multipliers.cones[:, cone * self.count : (cone + 1) * self.count]
            work[: self.components] += own
            work[self.components + cone] -= own[: self.dimension].sum(axis=0)
            if len(self.bolted):
                work[self.tension, self.bolted] -= own[self.axial, self.bolted]
        return work

    def hessian(self, cones: Array, rows: Array) -> Array:
        """(unknown, unknown, point), from the stiffness of each cone and of each row."""
        stresses, diagonal = slice(self.components), slice(self.dimension)
        matrix = np.zeros((self.size, self.size, self.count))
        for bound, cone in enumerate(np.split(cones, len(self.signs), axis=2), self.components):
            matrix[stresses, stresses] += cone
            matrix[bound, stresses] = matrix[stresses, bound] = -cone[diagonal].sum(axis=0)
            matrix[bound, bound] = -matrix[bound, diagonal].sum(axis=0)
        if len(self.bolted):
            is_bolted = self.strengths.bolts > 0
            matrix[-1] = matrix[:, -1] = -matrix[self.axial] * is_bolted
            matrix[-1, -1] = np.where(is_bolted, matrix[self.axial, self.axial], 1.0)
        matrix[self.entries] += (self.squares @ rows).reshape(-1, self.count)
        return matrix

    def inside(self, stress: Array, tension: Array) -> Array:
        """Unknowns strictly within yield, at this stress (component, point) where that is possible."""
        (points, slopes, limits, bolts), more = self.strengths, self.more
        unknowns = np.zeros((self.size, self.count))
        unknowns[self.tension :] = tension = np.clip(tension, MARGIN * bolts, (1 - MARGIN) * bolts)
        # A pressure at which there is room: 0, unless the pore pressure leaves the ground at rest none.
        centre = np.zeros(self.count)
        np.minimum.at(centre, points, 2 * np.minimum(limits, 0) / np.maximum(1 - slopes, 1e-9))
        room = limits - (1 - slopes) * centre[points]
        ground = stress - np.outer(symmetric.identity(self.dimension), centre)
        ground[self.axial] -= tension
        least, greatest = symmetric.extreme_eigenvalues(symmetric.matrices(ground))
        used = np.zeros(self.count)
        np.maximum.at(used, points, (greatest[points] - slopes * least[points]) / room)
        if more:
            whole, part = ((more.terms * own.T[more.points]).sum(axis=1) for own in (stress, ground))
            np.maximum.at(used, more.points, part / (more.limits - (whole - part)))
        shrink = np.where(used < 1 - MARGIN, 1.0, WELL_INSIDE / np.maximum(used, WELL_INSIDE))
        unknowns[: self.components] = stress - (1 - shrink) * ground
        least, greatest, spare = least * shrink, greatest * shrink, np.full(self.count, np.inf)
        np.minimum.at(spare, points, room - greatest[points] + slopes * least[points])
        bounds = centre + least - 0.4 * spare, centre + greatest + 0.4 * spare
        unknowns[self.components : self.tension] = bounds[-len(self.signs) :]
        return unknowns


@dataclass(frozen=True)
class Interior:
    """Slacks or multipliers strictly inside their cones."""

    value: Conic
    matrices: Array
    root: Array  # the inverse of their Cholesky factors

    @classmethod
    def of(cls, value: Conic) -> "Interior | None":
        matrices = symmetric.matrices(value.cones)
        root = symmetric.inverse_root(matrices)
        return (
            cls(value, matrices, root) if np.isfinite(root[-1, -1]).all() and value.rows.min() > 0 else None
        )

    def inverse(self) -> Array:
        return symmetric.product(self.root.swapaxes(0, 1), self.root)

    def reach(self, change: Conic) -> float:
        """The step along `change` that meets a cone's boundary."""
        half = symmetric.product(self.root, symmetric.matrices(change.cones))
        least = symmetric.extreme_eigenvalues(symmetric.product(half, self.root.swapaxes(0, 1)))[0]
        return 1 / max(-float(least.min()), -float((change.rows / self.value.rows).min()), 1e-9)


class Linearised:
    """The conditions about one iterate, with every unknown but the stresses eliminated."""

    def __init__(self, conditions: YieldConditions, slacks: Interior, multipliers: Interior) -> None:
        self.conditions, self.slacks, self.inverse = conditions, slacks.value, slacks.inverse()
        self.root = slacks.root
        self.cones = symmetric.kronecker(multipliers.matrices, self.inverse)
        self.rows = multipliers.value.rows / slacks.value.rows
        self.matrix = matrix = conditions.hessian(self.cones, self.rows)
        self.stresses = stresses = conditions.components
        for last in range(conditions.size - 1, stresses - 1, -1):
            matrix[:last, :last] -= matrix[:last, last, None] * (matrix[last, :last] / matrix[last, last])
        products = (multipliers.value.cones * slacks.value.cones).sum(axis=0)
        mean = products / (1 + slacks.value.cones[: conditions.dimension].sum(axis=0)) ** 2
        softest = mean.reshape(-1, conditions.count).min(axis=0)
        damping = DAMPING * softest + 1e-13 * np.trace(matrix[:stresses, :stresses])
        self.hessian = np.ascontiguousarray(matrix[:stresses, :stresses].transpose(2, 0, 1))
        self.hessian[:, range(stresses), range(stresses)] += damping[:, None]

    def aim(self, centre: float, slack_step: Conic, multiplier_step: Conic) -> Conic:
        """The multipliers that would be central at today's slacks, less a step's second-order term."""
        second = symmetric.product(*(symmetric.matrices(s.cones) for s in (multiplier_step, slack_step)))
        cones = symmetric.vectors(centre * self.inverse - symmetric.product(second, self.inverse))
        return Conic(cones, (centre - slack_step.rows * multiplier_step.rows) / self.slacks.rows)

    def centring(self, slacks: Conic, multipliers: Conic, least: float, most: float) -> Conic:
        """What to add to an aim, so that the products at a trial point move into a range (Gondzio 1996)."""
        products = slacks.rows * multipliers.rows
        rows = np.maximum(np.clip(products, least, most) - products, -most) / self.slacks.rows
        # The products are taken where today's slacks are the identity.
        back = self.root.swapaxes(0, 1)
        factor = symmetric.product(symmetric.matrices(self.slacks.cones), back)
        scaled = symmetric.product(self.root, symmetric.matrices(slacks.cones))
        scaled = symmetric.product(symmetric.product(scaled, symmetric.matrices(multipliers.cones)), factor)
        scaled = (scaled + scaled.swapaxes(0, 1)) / 2
        low, high = symmetric.extreme_eigenvalues(scaled)
        outliers = np.flatnonzero((low < least) | (high > most))
        values, axes = np.linalg.eigh(np.moveaxis(scaled[:, :, outliers], -1, 0))
        axes = np.moveaxis(back[:, :, outliers], -1, 0) @ axes
        change = np.maximum(np.clip(values, least, most) - values, -most)
        cones = np.zeros_like(slacks.cones)
        cones[:, outliers] = symmetric.vectors(
            np.moveaxis(axes * change[:, None] @ axes.swapaxes(1, 2), 0, -1)
        )
        return Conic(cones, rows)

    def condensed(self, aim: Conic) -> Array:
        """(unknown, point): the gradient, as the elimination leaves it."""
        gradient, matrix = -self.conditions.transposed(aim), self.matrix
        for last in range(len(gradient) - 1, self.stresses - 1, -1):
            gradient[:last] -= matrix[:last, last] * (gradient[last] / matrix[last, last])
        return gradient

    def completed(self, stress_step: Array, gradient: Array) -> Array:
        """The step of every unknown, from that of the stresses (point, component)."""
        step, matrix = np.empty_like(gradient), self.matrix
        step[: self.stresses] = stress_step.T
        for own in range(self.stresses, len(step)):
            step[own] = -(gradient[own] + (matrix[own, :own] * step[:own]).sum(axis=0)) / matrix[own, own]
        return step

    def multipliers_after(self, aim: Conic, slack_step: Conic) -> Conic:
        cones = aim.cones - np.einsum("ijn,jn->in", self.cones, slack_step.cones)
        return Conic(cones, aim.rows - self.rows * slack_step.rows)
