"""The form of a limit-analysis program, and its Newton equations.

Minimise the first of a few pressures g, over the stresses s at many points, such that

    s = offset + per_pressure g + (a combination of each block's basis),    balance s + loads g = given

and each point is within yield. The blocks are eliminated one by one. That leaves a positive definite system
on the multipliers of the balance, which are velocities.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_array, csr_array

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.interior import symmetric
from tunnelcalc.mechanics.limit_analysis.interior.cholesky import SparseCholesky
from tunnelcalc.mechanics.limit_analysis.interior.planar import PlanarFactors

# Some rows of the balance depend on others. The diagonal is raised by the least of these fractions that
# works.
SHIFTS = (1e-13, 1e-11, 1e-9, 1e-7)
ROUGH_SHIFTS = (1e-6, 5e-6)  # the same in single precision
EMPTY_ROW = 1e-10  # a row this small, against the largest of its clique, holds only rounding errors
IGNORED = 1e30  # on the diagonal of such a row
ROUNDING = 1e-14  # of a block's diagonal, added so that rounding cannot make it indefinite


@dataclass(frozen=True)
class Blocks:
    """Blocks of one size. With no `basis`, each point's stress is free."""

    points: Indices  # (block, point)
    groups: Indices  # (block, group): the groups of rows of the balance that it enters; -1 for none
    forces: Array  # (block, row, unknown): what its unknowns add to those rows
    basis: Array | None = None  # (block, point and component, unknown), orthonormal


@dataclass(frozen=True)
class StressProgram:
    blocks: Sequence[Blocks]
    offset: Array  # (point, component)
    per_pressure: Array  # (pressure, point, component)
    balance: csr_array
    loads: Array  # (pressure, row)
    given: Array
    homes: Indices  # for each group of rows, a vertex that it is near

    def unbalanced(self, stress: Array, pressures: Array) -> Array:
        residual: Array = self.given - self.balance @ stress.ravel() - pressures @ self.loads
        return residual

    def misfit(self, stress: Array, pressures: Array) -> Array:
        """The least change that gives the stress the form that the blocks allow."""
        change: Array = self.offset + np.tensordot(pressures, self.per_pressure, 1) - stress
        for blocks in self.blocks:
            own = change[blocks.points]
            if blocks.basis is None:
                change[blocks.points] = 0.0
            else:
                allowed = blocks.basis @ (blocks.basis.swapaxes(1, 2) @ own.reshape(len(own), -1, 1))
                change[blocks.points] = own - allowed.reshape(own.shape)
        return change


def _blocks_in(balance: csc_array, width: int, points: Indices, basis: Array | None) -> Blocks:
    components = symmetric.COMPONENTS[width]
    size = components * points.shape[1]
    entries = balance[:, (components * points[..., None] + np.arange(components)).ravel()].tocoo()
    (block, column), (group, row) = (
        np.divmod(entries.col.astype(np.intp), size),
        np.divmod(entries.row, width),
    )
    pairs, pair = np.unique(block * balance.shape[0] + group, return_inverse=True)
    owners, own = np.divmod(pairs, balance.shape[0])
    slots = np.arange(len(pairs)) - np.searchsorted(owners, owners)
    groups = np.full((len(points), slots.max(initial=0) + 1), -1)
    groups[owners, slots] = own
    forces = np.zeros((len(points), groups.shape[1] * width, size))
    forces[block, slots[pair] * width + row, column] = entries.data
    return Blocks(points, groups, forces if basis is None else forces @ basis, basis)


def extended(
    program: StressProgram,
    balance: csr_array,
    loads: Array,
    homes: Indices,
    more: Sequence[tuple[Indices, Array | None]],
) -> StressProgram:
    """The program with more points after its own, and with another balance.

    `loads` is (given | each pressure, row). `more` has the points and the basis of each batch of new blocks.
    """
    width, columns = balance.shape[0] // len(homes), csc_array(balance)
    columns.eliminate_zeros()
    batches = [*((blocks.points, blocks.basis) for blocks in program.blocks), *more]
    added = (0, balance.shape[1] // program.offset.shape[1] - len(program.offset))
    return StressProgram(
        [_blocks_in(columns, width, points, basis) for points, basis in batches if len(points)],
        np.pad(program.offset, (added, (0, 0))),
        np.pad(program.per_pressure, ((0, 0), added, (0, 0))),
        balance,
        loads[1:],
        loads[0],
        homes,
    )


def _inverse_roots(matrices: Array) -> Array:
    """For each positive definite M, an upper triangle U with U U' the inverse of M. Raises LinAlgError."""
    size = matrices.shape[-1]
    matrices[..., range(size), range(size)] *= 1 + ROUNDING * size
    lower: Array = np.linalg.cholesky(matrices).astype(np.float64, copy=False)
    stack = lower.reshape(-1, size, size) if size else lower[:0]
    if len(stack) > 10 * size**2:  # many small ones: substitute in all at once
        for row in range(size):
            stack[:, row, row] = 1 / stack[:, row, row]
            known = np.einsum("nk,nkj->nj", stack[:, row, :row], stack[:, :row, :row])
            stack[:, row, :row] = -known * stack[:, row, row, None]
    else:
        for matrix in stack:
            lapack.dtrtri(matrix.T, overwrite_c=1)
    return lower.swapaxes(-1, -2)


def _modes_pattern(program: StressProgram) -> csr_array:
    """(unknown of a block, point and component), with a place for each stress that the unknown changes."""
    size, columns, counts = program.offset.shape[1], [], [np.zeros(1, dtype=np.int32)]
    for blocks in program.blocks:
        own = (size * blocks.points[..., None] + np.arange(size)).astype(np.int32)
        own = own.reshape(-1, size if blocks.basis is None else own[0].size)
        own = np.repeat(own, size if blocks.basis is None else blocks.basis.shape[2], axis=0)
        columns.append(own.ravel())
        counts.append(np.full(len(own), own.shape[1], dtype=np.int32))
    starts = np.cumsum(np.concatenate(counts), dtype=np.int32)
    return csr_array(
        (np.zeros(starts[-1]), np.concatenate(columns), starts), (len(starts) - 1, program.offset.size)
    )


class NewtonSystem:
    """Minimises ds' H ds / 2 + gradient' ds + cost' dg, over the steps that remove the residuals.

    While there are `rough_shifts`, it is solved in single precision, and leaves a little of the balance.
    """

    def __init__(self, program: StressProgram, is_rough: bool = False) -> None:
        self.program, self.transposed = program, program.balance.T.tocsr()
        width = len(program.given) // len(program.homes)
        kind = PlanarFactors if width == 2 else SparseCholesky
        self.cholesky = kind([blocks.groups for blocks in program.blocks], program.homes, width)
        self.shifts = list(SHIFTS)
        self.rough_shifts = list(ROUGH_SHIFTS) if is_rough and width == 3 else []
        self.extra = np.full((len(program.homes) + 1, width), IGNORED)
        for blocks in program.blocks:
            sizes = np.abs(blocks.forces).max(axis=2, initial=0.0).reshape(*blocks.groups.shape, width)
            block, group, row = np.nonzero(sizes > EMPTY_ROW * np.maximum(sizes.max(), EMPTY_ROW**0.5))
            self.extra[blocks.groups[block, group], row] = 0.0
        self.roots: list[Array] = []
        self.modes = _modes_pattern(program)
        self.on_modes = self.modes.T

    def _root(self, blocks: Blocks) -> Array:
        hessian = self.hessian[blocks.points]
        if blocks.basis is None:
            return _inverse_roots(hessian)
        weighted = hessian @ blocks.basis.reshape(*hessian.shape[:3], blocks.basis.shape[2])
        return _inverse_roots(blocks.basis.swapaxes(1, 2) @ weighted.reshape(blocks.basis.shape))

    def _cliques(self) -> Iterator[Array]:
        for blocks, root in zip(self.program.blocks, self.roots, strict=True):
            if blocks.basis is None:
                by_point = blocks.forces.reshape(*blocks.forces.shape[:2], *root.shape[1:3]).swapaxes(1, 2)
                half = (by_point @ root).swapaxes(1, 2).reshape(blocks.forces.shape)
            else:
                half = blocks.forces @ root
            yield half @ np.ascontiguousarray(half.swapaxes(1, 2))

    def factorise(self, hessian: Array) -> None:
        """`hessian` is (point, component, component). Raises LinAlgError."""
        program, self.hessian = self.program, hessian
        self.roots = [self._root(blocks) for blocks in program.blocks]
        first = 0
        for blocks, root in zip(program.blocks, self.roots, strict=True):
            modes = (root if blocks.basis is None else blocks.basis @ root).swapaxes(-1, -2)
            self.modes.data[first : first + modes.size].reshape(modes.shape)[:] = modes
            first += modes.size
        while shifts := self.rough_shifts or self.shifts:
            if self.cholesky.factorise(
                self._cliques(), shifts[0], self.extra[:-1].ravel(), bool(self.rough_shifts)
            ):
                break
            shifts.pop(0)
        else:
            raise np.linalg.LinAlgError("the Newton equations are not positive definite")
        # How the stresses and the multipliers follow a unit of each pressure.
        responses = [
            self._at_fixed_pressure(np.zeros_like(stress), stress, -load)
            for stress, load in zip(program.per_pressure, program.loads, strict=True)
        ]
        self.stress_rates, self.multiplier_rates = (np.array(part) for part in zip(*responses, strict=True))
        self.weighted_rates = np.array([self._weighted(rate) for rate in self.stress_rates])
        self.stiffness = np.tensordot(self.weighted_rates, self.stress_rates, ((1, 2), (1, 2)))

    def _weighted(self, stress: Array) -> Array:
        weighted: Array = np.einsum("pij,pj->pi", self.hessian, stress)
        return weighted

    def _yielded(self, force: Array) -> Array:
        """The change of stress that the blocks allow under a force on each component."""
        change: Array = self.on_modes @ (self.modes @ force.ravel())
        return change.reshape(force.shape)

    def _at_fixed_pressure(self, gradient: Array, misfit: Array, unbalanced: Array) -> tuple[Array, Array]:
        stress = misfit - self._yielded(gradient + self._weighted(misfit))
        multipliers = self.cholesky.solve(unbalanced - self.program.balance @ stress.ravel())
        return stress + self._yielded((self.transposed @ multipliers).reshape(stress.shape)), multipliers

    def solve(
        self, gradient: Array, cost: Array, misfit: Array, unbalanced: Array
    ) -> tuple[Array, Array, Array]:
        """The steps of the stresses, the pressures and the multipliers."""
        stress, multipliers = self._at_fixed_pressure(gradient, misfit, unbalanced)
        if self.program.per_pressure.any():
            slope = np.tensordot(self.stress_rates, gradient, 2) + np.tensordot(
                self.weighted_rates, stress, 2
            )
            pressures = -np.linalg.solve(self.stiffness, cost + slope)
        else:  # the same, but it gives a flow its fluxes exactly, however many digits the factors have lost
            loads = self.program.loads
            pressures = np.linalg.solve(loads @ self.multiplier_rates.T, cost - loads @ multipliers)
        stress += np.tensordot(pressures, self.stress_rates, 1)
        return stress, pressures, multipliers + pressures @ self.multiplier_rates
