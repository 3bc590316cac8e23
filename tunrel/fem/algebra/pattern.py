"""The one sparsity pattern that every matrix of a mesh shares, so that a matrix is an array of values."""

from collections.abc import Sequence

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.fem.compiled import compiled


def node_dofs(nodes: Ints) -> Ints:
    """(..., n) nodes to their (..., 2n) displacement unknowns."""
    return (2 * nodes[..., None] + np.arange(2)).reshape(*nodes.shape[:-1], 2 * nodes.shape[-1])


def points_of(elements: Ints) -> Ints:
    """Their integration points."""
    return (3 * elements[:, None] + np.arange(3)).ravel()


def _keys(dofs: Ints, size: int) -> Ints:
    return dofs[:, :, None] * size + dofs[:, None, :]


class Pattern:
    """Compressed rows. An entry's key is its row times the size, plus its column."""

    def __init__(self, size: int, keys: Ints, paired: int = 0) -> None:
        """The first `paired` unknowns come two to a node, and nothing couples one without the other."""
        self.size = size
        keys = np.sort(keys)
        self._keys = keys[np.append(True, keys[1:] != keys[:-1])]
        # Unsigned indices spare the compiled loops a test for negative ones.
        self.columns: Ints = (self._keys % size).astype(np.uint32)
        self.starts: Ints = np.searchsorted(self._keys, np.arange(size + 1) * size).astype(np.uint32)
        self._pairs_end = np.searchsorted(self._keys, np.arange(0, paired, 2) * size + paired).astype(
            np.uint32
        )

    @classmethod
    def of(cls, size: int, groups: Sequence[Ints], paired: int = 0) -> "Pattern":
        """Of every pair of unknowns within each row of the groups."""
        return cls(size, np.concatenate([_keys(dofs, size).ravel() for dofs in groups]), paired)

    @property
    def rows(self) -> Ints:
        return self._keys // self.size

    def slots(self, dofs: Ints) -> Ints:
        """Where each entry of each group's square block lies among the values."""
        return self.slots_of(_keys(dofs, self.size))

    def slots_of(self, keys: Ints) -> Ints:
        return np.searchsorted(self._keys, keys).astype(np.uint32)

    def zeros(self) -> Floats:
        return np.zeros(len(self._keys))

    def values_of(self, rows: Ints, columns: Ints, entries: Floats) -> Floats:
        """The matrix that sums these entries."""
        slots = np.searchsorted(self._keys, rows * self.size + columns)
        return np.asarray(np.bincount(slots, entries, len(self._keys)), float)

    def diagonal(self, entries: Floats) -> Floats:
        return self.values_of(np.arange(self.size), np.arange(self.size), entries)

    def multiply(self, values: Floats, u: Floats) -> Floats:
        return _multiply(self.starts, self.columns, self._pairs_end, values, u)


@compiled
def add_blocks(slots: Ints, blocks: Floats, factors: Floats, values: Floats) -> None:
    """Add each square block, times its factor, to the matrix."""
    for b in range(len(blocks)):
        if factors[b] != 0.0:
            for i in range(blocks.shape[1]):
                for j in range(blocks.shape[2]):
                    values[slots[b, i, j]] += factors[b] * blocks[b, i, j]


@compiled
def _multiply(starts: Ints, columns: Ints, pairs_end: Ints, values: Floats, u: Floats) -> Floats:
    """A node's two rows are read together, two columns at a time."""
    product, one = np.empty(len(u)), np.uint64(1)
    for node in range(len(pairs_end)):
        k, end = np.uint64(starts[2 * node]), np.uint64(starts[2 * node + 1])
        below, xx, xy, yx, yy = end - k, 0.0, 0.0, 0.0, 0.0
        while k < pairs_end[node]:
            column = np.uint64(columns[k])
            xx, xy = xx + values[k] * u[column], xy + values[k + one] * u[column + one]
            yx, yy = yx + values[k + below] * u[column], yy + values[k + below + one] * u[column + one]
            k += one + one
        while k < end:
            xx, yx = xx + values[k] * u[columns[k]], yx + values[k + below] * u[columns[k]]
            k += one
        product[2 * node], product[2 * node + 1] = xx + xy, yx + yy
    for row in range(2 * len(pairs_end), len(u)):
        total = 0.0
        for k in range(starts[row], starts[row + 1]):
            total += values[k] * u[columns[k]]
        product[row] = total
    return product
