"""A multifrontal LU that is planned once and refactorises only the fronts that changed.

The tangent is unsymmetric and is factorised dozens of times a realisation on one pattern. SuperLU
repeats its symbolic work each time, and the solvers that do not are symmetric or ship no wheels.
Skipping unchanged fronts condenses the elastic core and far field for free, and gives the same bits as
starting afresh. There is no pivoting: the iteration judges every solve by its true residual.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tunrel.arrays import Floats, Ints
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
    return 2500 + 0.15 * p**3 + 0.04 * p * q * (p + q) + 0.9 * q * q + 1.6 * p * (p + 2 * q)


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
        targets, in_parent = [], list(borders)
        for f, border in enumerate(borders):
            equations = np.concatenate([np.arange(pivots[f], pivots[f + 1]), border])
            own = by_owner[starts[f] : starts[f + 1]]
            row, column = np.searchsorted(equations, rows[own]), np.searchsorted(equations, columns[own])
            targets.append(row * len(equations) + column)
            for child in children[f]:
                in_parent[child] = np.searchsorted(equations, borders[child])
        p, q = np.diff(pivots), np.array([len(border) for border in borders])
        counts = [len(some) for some in children]
        self._fronts = np.column_stack(
            [pivots, _offsets(q), starts, _offsets(counts), _offsets(p * (p + 2 * q)), _offsets(q * q)]
        )
        self._children = np.array([child for some in children for child in some], np.int64)
        self._borders: Ints = np.concatenate(borders).astype(np.uint32)
        self._in_parent: Ints = np.concatenate(in_parent).astype(np.uint32)
        self._sources: Ints = entries[by_owner].astype(np.uint32)
        self._targets: Ints = np.concatenate(targets).astype(np.uint32)
        self._previous = np.full(len(entries), np.nan)
        self._factors = np.zeros(self._fronts[-1, kernels.FACTOR])
        self._updates = np.zeros(self._fronts[-1, kernels.UPDATE])
        self._work = np.zeros(2 * int((p + q).max() + 1) ** 2)

    def factorise(self, values: Floats) -> None:
        plan = self._fronts, self._children, self._in_parent, self._sources, self._targets
        kernels.factorise(*plan, values, self._previous, self._factors, self._updates, self._work)

    def solve(self, load: Floats) -> Floats:
        return kernels.substitute(self._fronts, self._borders, self._factors, load, self._work)
