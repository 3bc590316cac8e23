"""A multifrontal LU that is planned once and refactorises only the fronts that changed.

The tangent is unsymmetric and is factorised dozens of times a realisation on one pattern. SuperLU
repeats its symbolic work each time, and the solvers that do not are symmetric or ship no wheels.
Skipping unchanged fronts condenses the elastic core and far field for free, and gives the same bits as
starting afresh. There is no pivoting, and the factors are in single precision, which halves what a solve
reads: the iteration judges every solve by its true residual, in double precision.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tunrel.arrays import Floats, Ints, Singles
from tunrel.fem.algebra import frontal_kernels as kernels
from tunrel.fem.algebra.linear import LinearSolver
from tunrel.fem.algebra.pattern import Pattern


@dataclass
class _Front:
    pivots: list[int]
    border: set[int]
    children: list["_Front"] = field(default_factory=list)


def _cost(pivots: int, border: int) -> float:
    """Roughly the nanoseconds that a front takes, in one factorisation and its solves. Sizes are in nodes."""
    p, q = 2 * pivots, 2 * border
    return 1500 + 0.01 * p**3 + 0.03 * p * q * (p + q) + 0.3 * q * q + 8 * q + 0.8 * p * (p + 2 * q)


def _elimination_order(graph: sparse.csr_array) -> Ints:
    """SuperLU's minimum-degree order, which it reveals only by factorising something."""
    dominant = sparse.csc_array(graph + sparse.diags_array(graph.sum(axis=1) + 1.0))
    lu = splu(dominant, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    return np.argsort(lu.perm_c)


def _fronts(graph: sparse.csr_array) -> list[_Front]:
    """The elimination tree of a graph in its own order, merged where that pays, children first."""
    waiting: dict[int, list[_Front]] = {}
    roots = []
    for node in range(graph.shape[0]):
        children = waiting.pop(node, [])
        neighbours = graph.indices[graph.indptr[node] : graph.indptr[node + 1]]
        border = set(neighbours[neighbours > node].tolist()).union(*(child.border for child in children))
        front = _Front([node], border - {node})
        for child in sorted(children, key=lambda child: -len(child.border)):
            own, size = len(front.pivots), len(front.border)
            apart = _cost(own, size) + _cost(len(child.pivots), len(child.border))
            if _cost(own + len(child.pivots), size) <= apart:
                front.pivots = child.pivots + front.pivots
                front.children += child.children
            else:
                front.children.append(child)
        if front.border:
            waiting.setdefault(min(front.border), []).append(front)
        else:
            roots.append(front)
    ordered = []
    while roots:
        ordered.append(roots.pop())
        roots += ordered[-1].children
    return ordered[::-1]


def _offsets(sizes: Ints | list[int]) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def _padded(count: Ints) -> Ints:
    return -(-count // kernels.TILE) * kernels.TILE


def _pieces(places: Ints) -> Ints:
    """The start and the length of each run of consecutive places, cut to fit a vector."""
    index = np.arange(len(places))
    run = np.maximum.accumulate(np.where(np.diff(places, prepend=-2) != 1, index, 0))
    starts = np.flatnonzero((index - run) % kernels.TILE == 0)
    return np.column_stack([starts, np.diff(starts, append=len(places))])


def _aligned(count: int) -> Singles:
    """Zeros that start on a cache line, with room for a vector to overhang their end."""
    zeros = np.zeros(count + 32, np.float32)
    return zeros[-zeros.ctypes.data % 64 // 4 :]


class FrontalLU(LinearSolver):
    """The unknowns of one node are eliminated together."""

    def __init__(self, pattern: Pattern, tied_to: Ints, node: Ints) -> None:
        free = np.flatnonzero(tied_to >= 0)
        group = np.full(pattern.size, -1)
        group[free] = np.unique(node[tied_to[free]], return_inverse=True)[1]
        rows, columns = pattern.rows, pattern.columns.astype(np.int64)
        entries = np.flatnonzero((tied_to[rows] >= 0) & (tied_to[columns] >= 0))
        rows, columns = rows[entries], columns[entries]
        graph = sparse.csr_array((np.ones(len(entries)), (group[rows], group[columns])))
        order = _elimination_order(graph)
        fronts = _fronts(sparse.csr_array(graph[order][:, order]))

        rank = np.argsort(np.concatenate([front.pivots for front in fronts]))
        key = rank[np.argsort(order)[group[free]]] * pattern.size + tied_to[free]
        keys = self._number(tied_to, key)
        first = np.searchsorted(keys // pattern.size, np.arange(len(rank) + 1))
        pivots = first[_offsets([len(front.pivots) for front in fronts])]
        borders = [
            np.array(
                [e for r in sorted(rank[list(front.border)]) for e in range(first[r], first[r + 1])], int
            )
            for front in fronts
        ]
        self._lay_out(fronts, pivots, borders, entries, self._equation[rows], self._equation[columns])

    def _lay_out(
        self,
        fronts: list[_Front],
        pivots: Ints,
        borders: list[Ints],
        entries: Ints,
        rows: Ints,
        columns: Ints,
    ) -> None:
        """Find where each entry of the matrix, and each child's update, lands in its front."""
        number = {id(front): f for f, front in enumerate(fronts)}
        children = [[number[id(child)] for child in front.children] for front in fronts]
        owner = np.searchsorted(pivots, np.minimum(rows, columns), side="right") - 1
        by_owner = np.argsort(owner, kind="stable")
        starts = np.searchsorted(owner[by_owner], np.arange(len(fronts) + 1))
        p, q = _padded(np.diff(pivots)), _padded(np.array([len(border) for border in borders]))
        first = _offsets(p + q)
        equations, in_parent = np.full(first[-1], self.size), np.zeros(first[-1], np.int64)
        place, targets, pieces = np.empty(self.size, np.int64), [], [np.empty((0, 2), np.int64)] * len(fronts)
        for f, border in enumerate(borders):
            held = np.concatenate([np.arange(pivots[f], pivots[f + 1]), border])
            place[held] = np.concatenate(
                [np.arange(pivots[f + 1] - pivots[f]), p[f] + np.arange(len(border))]
            )
            equations[first[f] + place[held]] = held
            own = by_owner[starts[f] : starts[f + 1]]
            targets.append(place[rows[own]] * (p[f] + q[f]) + place[columns[own]])
            for child in children[f]:
                places = place[borders[child]]
                in_parent[first[child] + p[child] :][: len(places)] = places
                pieces[child] = _pieces(places)
        counts = ([len(some) for some in each] for each in (children, pieces))
        # A vector may overhang an update, but must read no other's, which could hold an old NaN.
        sizes = _offsets(2 * p * (p + q)), _offsets(q * q + 2 * kernels.TILE)
        self._fronts = np.column_stack([first, starts, *map(_offsets, counts), *sizes, np.append(p, 0)])
        self._children = np.array([child for some in children for child in some], np.int64)
        self._equations: Ints = equations.astype(np.uint32)
        self._in_parent, self._pieces = in_parent, np.concatenate(pieces)
        self._sources: Ints = entries[by_owner].astype(np.uint32)
        self._targets: Ints = np.concatenate(targets).astype(np.uint32)
        self._previous = np.full(len(entries), np.nan, np.float32)
        self._factors = _aligned(self._fronts[-1, kernels.FACTOR])
        self._updates = _aligned(self._fronts[-1, kernels.UPDATE])
        self._negative = np.zeros(len(fronts), np.int64)
        self._work = _aligned(int((p + q).max()) ** 2 + 2 * kernels.TILE**2)

    def factorise(self, values: Floats) -> None:
        plan = self._fronts, self._children, self._in_parent, self._pieces, self._sources, self._targets
        state = self._previous, self._factors, self._updates, self._negative, self._work
        kernels.factorise(*plan, self._equations, self.size, values, *state)

    def solve(self, load: Floats) -> Floats:
        return kernels.substitute(self._fronts, self._equations, self._factors, load, self._work)

    def is_folded(self) -> bool:
        return bool(self._negative.sum() % 2)
