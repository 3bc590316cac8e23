"""Compiled multifrontal LU. `tunrel.fem.algebra.frontal` plans the fronts and says why it exists.

A front has p pivots and q border equations, each count padded to whole tiles of 8. It is eliminated a tile
at a time. U and the transpose of L are stored one after the other, each as p rows cut into strips 8 wide, so
that every product runs down two strips. A tile on U's diagonal holds its own inverse, transposed.
"""

import numpy as np

from tunrel.arrays import Floats, Ints, Singles
from tunrel.fem.compiled import compiled, inlined
from tunrel.fem.vectors import load, spread, store, total

TILE = 8
# Columns of the table of fronts, which has one more row than there are fronts. All but the last are offsets.
EQUATION, ENTRY, CHILD, PIECE, FACTOR, UPDATE, PIVOTS = range(7)
_LEADING = np.tri(TILE + 1, TILE, -1, np.float32)
"""Row k keeps a vector's first k lanes."""
_IDENTITY = np.eye(TILE, dtype=np.float32)


@inlined
def _subtract_product(
    source: Singles, start: int, stride: int, strips: Singles, left: int, right: int, depth: int
) -> tuple:
    """The rows of a tile of `source`, less the product of one strip's transpose and another strip."""
    r0, r1 = load(source, start), load(source, start + stride)
    r2, r3 = load(source, start + 2 * stride), load(source, start + 3 * stride)
    r4, r5 = load(source, start + 4 * stride), load(source, start + 5 * stride)
    r6, r7 = load(source, start + 6 * stride), load(source, start + 7 * stride)
    for k in range(depth):
        row, at = load(strips, right + TILE * k), left + TILE * k
        r0, r1 = r0 - spread(strips, at) * row, r1 - spread(strips, at + 1) * row
        r2, r3 = r2 - spread(strips, at + 2) * row, r3 - spread(strips, at + 3) * row
        r4, r5 = r4 - spread(strips, at + 4) * row, r5 - spread(strips, at + 5) * row
        r6, r7 = r6 - spread(strips, at + 6) * row, r7 - spread(strips, at + 7) * row
    return r0, r1, r2, r3, r4, r5, r6, r7


@inlined
def _store_tile(target: Singles, start: int, stride: int, rows: tuple) -> None:
    for i in range(TILE):
        store(target, start + i * stride, rows[i])


@inlined
def _invert(tile: Singles) -> int:
    """Gauss-Jordan in place, counting the negative pivots. A zero one gives NaN, which residuals reveal."""
    negative = 0
    for k in range(TILE):
        negative += tile[TILE * k + k] < 0
        unit = load(_IDENTITY, TILE * k)
        others = spread(_IDENTITY, 0) - unit
        pivot_row = (load(tile, TILE * k) * others + unit) / spread(tile, TILE * k + k)
        for i in range(TILE):
            store(tile, TILE * i, load(tile, TILE * i) * others - spread(tile, TILE * i + k) * pivot_row)
        store(tile, TILE * k, pivot_row)
    return negative


@compiled
def _eliminate(front: Singles, n: int, p: int, factors: Singles, update: Singles) -> int:
    """Counts the negative pivots. The front is followed by room for two tiles."""
    tile, lower, negative = front[n * n :], p * n, 0
    for k in range(0, p, TILE):
        for j in range(k, n, TILE):
            rows = _subtract_product(front, k * n + j, n, factors, lower + k * p, j * p, k)
            _store_tile(factors, j * p + TILE * k, TILE, rows)
        inverse = factors[k * p + TILE * k :]
        negative += _invert(inverse)
        for j in range(k + TILE, n, TILE):
            _store_tile(
                tile, 0, TILE, _subtract_product(front, j * n + k, n, factors, lower + j * p, k * p, k)
            )
            for i in range(TILE):
                row = spread(tile, TILE * i) * load(inverse, 0)
                for m in range(1, TILE):
                    row = row + spread(tile, TILE * i + m) * load(inverse, TILE * m)
                store(tile, TILE * (TILE + i), row)
            _transpose(tile, TILE * TILE, factors, lower + j * p + TILE * k)
        _transpose(inverse, 0, tile, 0)
        for i in range(0, TILE * TILE, TILE):
            store(inverse, i, load(tile, i))
    q = n - p
    for i in range(p, n, TILE):
        for j in range(p, n, TILE):
            rows = _subtract_product(front, i * n + j, n, factors, lower + i * p, j * p, p)
            _store_tile(update, (i - p) * q + j - p, q, rows)
    return negative


@inlined
def _transpose(source: Singles, start: int, target: Singles, place: int) -> None:
    for i in range(TILE):
        for j in range(TILE):
            target[np.uint64(place + TILE * i + j)] = source[np.uint64(start + TILE * j + i)]


@compiled
def factorise(
    fronts: Ints,
    children: Ints,
    in_parent: Ints,
    pieces: Ints,
    sources: Ints,
    targets: Ints,
    equations: Ints,
    size: int,
    values: Floats,
    previous: Singles,
    factors: Singles,
    updates: Singles,
    negative: Ints,
    front: Singles,
) -> None:
    """Factorise the fronts whose entries, or whose children, differ from the previous call's."""
    changed = np.zeros(len(fronts) - 1, np.bool_)
    for f in range(len(fronts) - 1):
        here, after = fronts[f], fronts[f + 1]
        dirty = False
        for k in range(np.uint64(here[ENTRY]), np.uint64(after[ENTRY])):
            value = np.float32(values[sources[k]])
            dirty |= value != previous[k]
            previous[k] = value
        for k in range(here[CHILD], after[CHILD]):
            dirty |= changed[children[k]]
        changed[f] = dirty
        if not dirty:
            continue
        n, p = after[EQUATION] - here[EQUATION], here[PIVOTS]
        for k in range(np.uint64(n * n)):
            front[k] = 0.0
        for k in range(np.uint64(here[ENTRY]), np.uint64(after[ENTRY])):
            front[targets[k]] += previous[k]
        for k in range(p - TILE, p):
            if equations[here[EQUATION] + k] == size:
                front[k * n + k] = 1.0
        for child in children[here[CHILD] : after[CHILD]]:
            rows = in_parent[fronts[child, EQUATION] + fronts[child, PIVOTS] : fronts[child + 1, EQUATION]]
            q, start = len(rows), fronts[child, UPDATE]
            for piece in range(fronts[child, PIECE], fronts[child + 1, PIECE]):
                column, kept = start + pieces[piece, 0], load(_LEADING, TILE * pieces[piece, 1])
                offset = rows[pieces[piece, 0]]
                for i in range(q):
                    place = rows[i] * n + offset
                    store(front, place, load(front, place) + kept * load(updates, column + i * q))
        negative[f] = _eliminate(front, n, p, factors[here[FACTOR] :], updates[here[UPDATE] :])


@compiled
def substitute(fronts: Ints, equations: Ints, factors: Singles, force: Floats, own: Singles) -> Floats:
    x = np.zeros(len(force) + 1, np.float32)
    for k in range(len(force)):
        x[k] = force[k]
    zero = load(_LEADING, 0)
    for f in range(len(fronts) - 1):
        first, p = fronts[f, EQUATION], fronts[f, PIVOTS]
        n = fronts[f + 1, EQUATION] - first
        for k in range(n):
            own[k] = x[equations[np.uint64(first + k)]]
        for j in range(TILE, n, TILE):
            a, b, c, d, strip = load(own, j), zero, zero, zero, fronts[f, FACTOR] + p * (n + j)
            for k in range(0, min(j, p), 4):
                at = strip + TILE * k
                a = a - spread(own, k) * load(factors, at)
                b = b - spread(own, k + 1) * load(factors, at + TILE)
                c = c - spread(own, k + 2) * load(factors, at + 2 * TILE)
                d = d - spread(own, k + 3) * load(factors, at + 3 * TILE)
            store(own, j, (a + b) + (c + d))
        for k in range(n):
            x[equations[np.uint64(first + k)]] = own[k]
    for f in range(len(fronts) - 2, -1, -1):
        first, p = fronts[f, EQUATION], fronts[f, PIVOTS]
        n = fronts[f + 1, EQUATION] - first
        for k in range(n):
            own[k] = x[equations[np.uint64(first + k)]]
        for k in range(p - TILE, -1, -TILE):
            rows, solved = fronts[f, FACTOR] + TILE * k, zero
            for i in range(0, TILE, 4):
                a = b = c = d = zero
                for j in range(k + TILE, n, TILE):
                    known, at = load(own, j), rows + j * p + TILE * i
                    a, b = a + known * load(factors, at), b + known * load(factors, at + TILE)
                    c, d = c + known * load(factors, at + 2 * TILE), d + known * load(factors, at + 3 * TILE)
                for m, sums in enumerate((a, b, c, d)):
                    own[np.uint64(k + i + m)] -= total(sums)
            for i in range(TILE):
                solved = solved + spread(own, k + i) * load(factors, rows + k * p + TILE * i)
            store(own, k, solved)
        for k in range(p):
            x[equations[np.uint64(first + k)]] = own[k]
    return x[:-1].astype(np.float64)
