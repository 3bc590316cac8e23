"""Compiled multifrontal LU. `tunrel.fem.algebra.frontal` plans the fronts and says why it exists.

A front [[A, B], [C, D]] with p pivots and q border equations stores, one after another,
inv(A), B and the transpose of C inv(A) among the factors, and D - C inv(A) B among the updates.
"""

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.fem.compiled import compiled

# Columns of the table of fronts, which has one more row than there are fronts.
PIVOT, BORDER, ENTRY, CHILD, FACTOR, UPDATE = range(6)


@compiled
def _invert(a: Floats, pivot_row: Floats) -> None:
    """Gauss-Jordan in place. A zero pivot gives NaN, which the caller's residual reveals."""
    p = len(a)
    for k in range(p):
        inverse = 1.0 / a[k, k]
        a[k, k] = 1.0
        for j in range(p):
            pivot_row[j] = a[k, j] * inverse
        for i in range(p):
            row = a[i]
            factor = row[k]
            row[k] = 0.0
            for j in range(p):
                row[j] -= factor * pivot_row[j]
        for j in range(p):
            a[k, j] = pivot_row[j]


@compiled
def factorise(
    fronts: Ints,
    children: Ints,
    in_parent: Ints,
    sources: Ints,
    targets: Ints,
    values: Floats,
    previous: Floats,
    factors: Floats,
    updates: Floats,
    work: Floats,
) -> None:
    """Factorise the fronts whose entries, or whose children, differ from the previous call's."""
    changed = np.zeros(len(fronts) - 1, np.bool_)
    for f in range(len(fronts) - 1):
        here, after = fronts[f], fronts[f + 1]
        dirty = False
        for k in range(np.uint64(here[ENTRY]), np.uint64(after[ENTRY])):
            value = values[sources[k]]
            dirty |= value != previous[k]
            previous[k] = value
        for k in range(here[CHILD], after[CHILD]):
            dirty |= changed[children[k]]
        changed[f] = dirty
        if not dirty:
            continue
        p, q = after[PIVOT] - here[PIVOT], after[BORDER] - here[BORDER]
        n = p + q
        for k in range(n * n):
            work[k] = 0.0
        for k in range(np.uint64(here[ENTRY]), np.uint64(after[ENTRY])):
            work[targets[k]] += previous[k]
        front = work[: n * n].reshape((n, n))
        for child in children[here[CHILD] : after[CHILD]]:
            places = in_parent[fronts[child, BORDER] : fronts[child + 1, BORDER]]
            size = len(places)
            update = updates[fronts[child, UPDATE] : fronts[child + 1, UPDATE]].reshape((size, size))
            for i in range(size):
                row, source = front[places[i]], update[i]
                for j in range(size):
                    row[places[j]] += source[j]
        start = here[FACTOR]
        inverse = factors[start : start + p * p].reshape((p, p))
        upper = factors[start + p * p : start + p * n].reshape((p, q))
        lower = factors[start + p * n : after[FACTOR]].reshape((p, q))
        column = work[n * n : n * n + p * q].reshape((q, p))
        for i in range(p):
            for j in range(p):
                inverse[i, j] = front[i, j]
            source, row = front[i, p:], upper[i]
            for j in range(q):
                row[j] = source[j]
        for i in range(q):
            source, row = front[p + i], column[i]
            for j in range(p):
                row[j] = source[j]
        _invert(inverse, work[n * n + p * q :])
        if q:
            update = updates[here[UPDATE] : after[UPDATE]].reshape((q, q))
            np.dot(inverse.T, column.T, lower)
            np.dot(lower.T, upper, update)
            for i in range(q):
                source, row = front[p + i, p:], update[i]
                for j in range(q):
                    row[j] = source[j] - row[j]


@compiled
def substitute(fronts: Ints, borders: Ints, factors: Floats, load: Floats, work: Floats) -> Floats:
    x = load.copy()
    for f in range(len(fronts) - 1):
        here, after = fronts[f], fronts[f + 1]
        own, border = x[here[PIVOT] : after[PIVOT]], borders[here[BORDER] : after[BORDER]]
        p, q = len(own), len(border)
        lower = factors[here[FACTOR] + p * (p + q) : after[FACTOR]].reshape((p, q))
        for j in range(q):
            work[j] = 0.0
        for i in range(p):
            value = own[i]
            for j in range(q):
                work[j] += value * lower[i, j]
        for j in range(q):
            x[border[j]] -= work[j]
    for f in range(len(fronts) - 2, -1, -1):
        here, after = fronts[f], fronts[f + 1]
        own, border = x[here[PIVOT] : after[PIVOT]], borders[here[BORDER] : after[BORDER]]
        p, q, start = len(own), len(border), here[FACTOR]
        inverse = factors[start : start + p * p].reshape((p, p))
        upper = factors[start + p * p : start + p * (p + q)].reshape((p, q))
        reduced = work[q : q + p]
        for j in range(q):
            work[j] = x[border[j]]
        for i in range(p):
            total = 0.0
            for j in range(q):
                total += upper[i, j] * work[j]
            reduced[i] = own[i] - total
        for i in range(p):
            total = 0.0
            for j in range(p):
                total += inverse[i, j] * reduced[j]
            own[i] = total
    return x
