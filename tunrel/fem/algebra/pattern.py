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

    def __init__(self, size: int, keys: Ints) -> None:
        self.size = size
        keys = np.sort(keys)
        self._keys = keys[np.append(True, keys[1:] != keys[:-1])]
        # Unsigned indices spare the compiled loops a test for negative ones.
        self.columns: Ints = (self._keys % size).astype(np.uint32)
        self.starts: Ints = np.searchsorted(self._keys, np.arange(size + 1) * size).astype(np.uint32)

    @classmethod
    def of(cls, size: int, groups: Sequence[Ints]) -> "Pattern":
        """Of every pair of unknowns within each row of the groups."""
        return cls(size, np.concatenate([_keys(dofs, size).ravel() for dofs in groups]))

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
        return _multiply(self.starts, self.columns, values, u)


@compiled
def add_blocks(slots: Ints, blocks: Floats, factors: Floats, values: Floats) -> None:
    """Add each square block, times its factor, to the matrix."""
    for b in range(len(blocks)):
        if factors[b] != 0.0:
            for i in range(blocks.shape[1]):
                for j in range(blocks.shape[2]):
                    values[slots[b, i, j]] += factors[b] * blocks[b, i, j]


@compiled
def _multiply(starts: Ints, columns: Ints, values: Floats, u: Floats) -> Floats:
    product = np.empty(len(u))
    for row in range(len(u)):
        total = 0.0
        for k in range(starts[row], starts[row + 1]):
            total += values[k] * u[columns[k]]
        product[row] = total
    return product
