"""The product with a symmetric matrix that stays the same through many iterations.

Its time goes in reading the matrix, so only the upper half is kept, in blocks of two by two that are not nil.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.fem.algebra.pattern import Pattern
from tunrel.fem.compiled import compiled
from tunrel.fem.vectors import load, store


class Blocks:
    def __init__(self, pattern: Pattern) -> None:
        self._pattern, pairs = pattern, (pattern.size + 1) // 2
        rows, columns = pattern.rows, pattern.columns.astype(np.int64)
        upper = np.flatnonzero(rows // 2 <= columns // 2)
        rows, columns = rows[upper], columns[upper]
        keys, block = np.unique(rows // 2 * pairs + columns // 2, return_inverse=True)
        self._starts, self._columns = np.searchsorted(keys, np.arange(pairs + 1) * pairs), keys % pairs
        self._slots: Ints = np.full((len(keys), 4), -1).astype(np.int32)
        self._slots[block, 2 * (rows % 2) + columns % 2] = upper
        self._probe = np.sin(np.arange(pattern.size) ** 2.0)

    def product(self, values: Floats) -> Callable[[Floats], Floats]:
        """A matrix that proves not to be symmetric gets the plain product."""
        quick = partial(_multiply, *_packed(self._starts, self._columns, self._slots, values))
        plain = self._pattern.multiply(values, self._probe)
        is_same = np.abs(quick(self._probe) - plain).max() <= 1e-12 * np.abs(plain).max()
        return quick if is_same else partial(self._pattern.multiply, values)


@compiled
def _packed(starts: Ints, columns: Ints, slots: Ints, values: Floats) -> tuple[Ints, Ints, Floats]:
    kept: Ints = columns.astype(np.uint32)
    ends, blocks, count = np.empty(len(starts) - 1, np.int64), np.empty((len(slots), 4)), 0
    for row in range(len(ends)):
        for k in range(starts[row], starts[row + 1]):
            # A block on the diagonal is used twice, as itself and as its transpose.
            share, is_used = 0.5 if columns[k] == row else 1.0, False
            for i in range(4):
                entry = values[np.uint64(slots[k, i])] if slots[k, i] >= 0 else 0.0
                blocks[count, i] = share * entry
                is_used |= entry != 0
            kept[count] = 4 * columns[k]
            count += is_used
        ends[row] = count
    return ends, kept, blocks


@compiled
def _multiply(ends: Ints, columns: Ints, blocks: Floats, u: Floats) -> Floats:
    across, down, transposed = np.zeros(4 * len(ends)), np.empty(4), np.zeros(4 * len(ends))
    for k in range(len(u)):
        across[2 * k - k % 2] = across[2 * k - k % 2 + 2] = u[k]
    product, start = np.empty(2 * len(ends)), 0
    for row in range(len(ends)):
        at = 4 * row
        down[0] = down[1] = across[at]
        down[2] = down[3] = across[at + 1]
        own = load(down, 0)
        total = own - own
        for k in range(start, ends[row]):
            block, column = load(blocks, 4 * k), columns[np.uint64(k)]
            total = total + block * load(across, column)
            store(transposed, column, load(transposed, column) + block * own)
        store(down, 0, total)
        product[2 * row] = down[0] + down[1] + transposed[at] + transposed[at + 2]
        product[2 * row + 1] = down[2] + down[3] + transposed[at + 1] + transposed[at + 3]
        start = ends[row]
    return product[: len(u)]
