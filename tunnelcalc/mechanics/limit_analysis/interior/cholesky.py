"""A multifrontal Cholesky factorisation of a sum of dense cliques, with LAPACK on each front (Liu 1992).

Matrices hold their lower triangle in C order, which LAPACK sees as the upper triangle of the transpose.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import blas

from tunnelcalc.mechanics.arrays import Array, Indices
from tunnelcalc.mechanics.limit_analysis.interior.dense import eliminate
from tunnelcalc.mechanics.limit_analysis.interior.dissection import Subdomain, dissect
from tunnelcalc.parallel.threads import both, is_single


@dataclass
class Front:
    """The unknowns from `start` to `stop`, and the later ones that they are coupled to."""

    start: int
    stop: int
    border: Indices
    depth: int
    panel: Array = field(init=False)  # (own and border unknown, own unknown): its columns of the factor
    update: Array = field(init=False)  # (border, border): what it leaves for its parent
    parent: "Front | None" = None
    is_first_child: bool = False
    is_leaf: bool = True
    # Each adds a run of the update's columns to the parent: the parent's columns, its rows, and the run.
    moves: list[tuple[Array, Indices, Array]] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.stop - self.start

    def plan_moves(self, parent: "Front") -> None:
        rows = np.searchsorted(np.r_[parent.start : parent.stop, parent.border], self.border)
        is_break = (np.diff(rows) != 1) | (rows[1:] == parent.size)
        for first, last in pairwise([0, *(np.flatnonzero(is_break) + 1), len(rows)] if len(rows) else []):
            target, offset = (parent.panel, 0) if rows[first] < parent.size else (parent.update, parent.size)
            columns = slice(rows[first] - offset, rows[last - 1] + 1 - offset)
            self.moves.append((target[:, columns], rows[first:] - offset, self.update[first:, first:last]))

    def pass_on(self) -> None:
        if self.parent and self.is_first_child:
            self.parent.update.fill(0.0)
        for columns, rows, run in self.moves:
            columns[rows] += run


def _eliminated(fronts: list[Front]) -> bool:
    """Those of one subtree. The last keeps its update, since the other subtree has the same parent."""
    for front in fronts:
        if not eliminate(front.panel, front.update, not front.is_leaf):
            return False
        if front is not fronts[-1]:
            front.pass_on()
    return True


def _positions(parts: list[Subdomain], cliques: Indices, groups: Indices) -> Indices:
    """Each group's place in the order. In a part, those with the same early neighbour lie together."""
    order = np.concatenate([part.groups for part in parts])
    position = np.argsort(order)
    earliest, neighbour = np.full(cliques.max() + 1, len(order)), position.copy()
    np.minimum.at(earliest, cliques, position[groups])
    np.minimum.at(neighbour, groups, earliest[cliques])
    part_of = np.repeat(np.arange(len(parts)), [len(part.groups) for part in parts])
    return np.argsort(order[np.lexsort((neighbour[order], part_of))])


def _fronts(parts: list[Subdomain], cliques: Indices, places: Indices, width: int) -> list[Front]:
    """`places` is the position in the order of each member of a clique."""
    stops = np.cumsum([len(part.groups) for part in parts])
    earliest = np.full(cliques.max() + 1, stops[-1])
    np.minimum.at(earliest, cliques, places)
    owner = np.searchsorted(stops, earliest[cliques], side="right")
    reached = np.split(places[np.argsort(owner)], np.cumsum(np.bincount(owner, minlength=len(parts))))
    fronts: list[Front] = []
    waiting: list[Front] = []
    for part, stop, own in zip(parts, stops, reached, strict=False):
        children = []
        while waiting and waiting[-1].depth > part.depth:
            children.append(waiting.pop())
        coupled = np.unique(np.concatenate([own, *(child.border[::width] // width for child in children)]))
        border = (width * coupled[coupled >= stop, None] + np.arange(width)).ravel()
        front = Front(width * int(stop - len(part.groups)), width * int(stop), border, part.depth)
        for child in children:
            child.parent, child.is_first_child, front.is_leaf = front, child is children[-1], False
        fronts.append(front)
        waiting.append(front)
    return fronts


class SparseCholesky:
    """For one pattern and many sets of values.

    The unknowns come in groups of `width`. Each of `members` is (clique, group), for cliques of one size. A
    group of -1 is left out.
    """

    def __init__(self, members: Sequence[Indices], homes: Indices, width: int) -> None:
        sizes = np.concatenate([np.full(len(batch), batch.shape[1]) for batch in members])
        groups = np.concatenate([batch.ravel() for batch in members])
        cliques, groups = np.repeat(np.arange(len(sizes)), sizes)[groups >= 0], groups[groups >= 0]
        parts = dissect(cliques, groups, homes)
        position = _positions(parts, cliques, groups)
        self.width, self.count = width, width * len(homes)
        self.places = (width * position[:, None] + np.arange(width)).ravel()
        self.fronts = _fronts(parts, cliques, position[groups], width)
        self._lay_out()
        self.storage: Array = np.empty(0)
        self.scatters = [self._scatter(np.where(batch < 0, -1, position[batch])) for batch in members]
        self.diagonal = self._address(self.places, self.places)[0]

    def _lay_out(self) -> None:
        fronts = self.fronts
        self._sizes = np.array([front.size for front in fronts])
        heights = self._sizes + [len(front.border) for front in fronts]
        self._offsets = np.r_[0, np.cumsum(self._sizes * heights)]
        self._first_rows = np.r_[0, np.cumsum(heights)]
        self._keys = np.concatenate(
            [index * self.count + np.r_[f.start : f.stop, f.border] for index, f in enumerate(fronts)]
        )

    def _allocate(self, kind: DTypeLike) -> None:
        fronts = self.fronts
        self.storage = np.empty(self._offsets[-1], kind)
        for front, (start, stop) in zip(fronts, pairwise(self._offsets), strict=True):
            front.panel = self.storage[start:stop].reshape(front.size + len(front.border), front.size)
            front.moves = []
        # The root's two subtrees can be at work at once. In each, or on one core in both, the fronts of one
        # depth take turns, and so share the room for their updates.
        middle = next((index + 1 for index, front in enumerate(fronts) if front.depth == 1), 0)
        self.halves = fronts[:middle], fronts[middle:-1]
        sharing = defaultdict[tuple[int, bool], list[Front]](list)
        for index, front in enumerate(fronts):
            sharing[front.depth, index < middle and (front.depth == 1 or not is_single())].append(front)
        for own in sharing.values():
            room = np.zeros(max(len(front.border) for front in own) ** 2, kind)
            for front in own:
                front.update = room[: len(front.border) ** 2].reshape(len(front.border), len(front.border))
        for front in fronts:
            if front.parent:
                front.plan_moves(front.parent)

    def _address(self, rows: Indices, columns: Indices) -> tuple[Indices, Indices]:
        """Where these entries of the lower triangle are stored, and how far on the next row is."""
        front = np.repeat(np.arange(len(self.fronts)), self._sizes)[columns]
        row = np.searchsorted(self._keys, front * self.count + rows) - self._first_rows[front]
        column = columns - (np.cumsum(self._sizes) - self._sizes)[front]
        return self._offsets[front] + row * self._sizes[front] + column, self._sizes[front]

    def _scatter(self, places: Indices) -> tuple[Indices, Indices]:
        """Which entries of a batch of cliques are stored, and where."""
        width, side = self.width, self.width * places.shape[1]
        clique, i, j = np.nonzero((places[:, :, None] >= places[:, None, :]) & (places[:, None, :] >= 0))
        corner, stride = self._address(width * places[clique, i], width * places[clique, j])
        down, across = np.divmod(np.arange(width**2), width)
        source = ((clique * side + width * i) * side + width * j)[:, None] + down * side + across
        target = corner[:, None] + stride[:, None] * down + across
        kind = np.int32 if max(self._offsets[-1], len(places) * side**2) < 2**31 else np.intp  # saves memory
        return source.ravel().astype(kind), target.ravel().astype(kind)

    def factorise(self, cliques: Iterable[Array], shift: float, extra: Array, is_rough: bool = False) -> bool:
        """The diagonal is raised by the fraction `shift`, and by `extra`.

        False if a pivot is not positive. A rough factor is in single precision, and takes half the time.
        """
        kind = np.float32 if is_rough else np.float64
        if not self.storage.size or self.storage.dtype != kind:
            self._allocate(kind)
        self.storage.fill(0.0)
        for values, (source, target) in zip(cliques, self.scatters, strict=True):
            np.add.at(self.storage, target, values.astype(kind, copy=False).ravel()[source])
        self.storage[self.diagonal] = self.storage[self.diagonal] * (1 + shift) + extra
        if not all(both(*(partial(_eliminated, half) for half in self.halves))):
            return False
        for half in self.halves:
            for front in half[-1:]:
                front.pass_on()
        return _eliminated(self.fronts[-1:])

    def solve(self, right: Array) -> Array:
        x = np.empty(self.count, self.storage.dtype)
        trsv = blas.get_blas_funcs("trsv", (x,))
        x[self.places] = right
        fronts = [front for front in self.fronts if front.size]
        for front in fronts:
            own, size = slice(front.start, front.stop), front.size
            x[own] = trsv(front.panel[:size].T, x[own], trans=1)
            x[front.border] -= np.dot(front.panel[size:], x[own])  # unlike @, it lets other threads run
        for front in reversed(fronts):
            own, size = slice(front.start, front.stop), front.size
            x[own] = trsv(front.panel[:size].T, x[own] - np.dot(x[front.border], front.panel[size:]))
        solution: Array = x[self.places].astype(np.float64, copy=False)
        return solution
