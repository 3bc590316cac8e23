"""Where the ground yields in many runs. Each attaches its yield level, in a byte for each node."""

import numpy as np

from tunrel.arrays import Floats, Ints

_CODES, _FIRST_YIELDED = 256, 128
_STEP = 0.004
"""Of the level. It places the front to a small part of an element."""
_SHARES = np.array([0.01, 0.1, 0.25, 0.5, 0.75, 0.9])


def packed(level: Floats) -> bytes:
    return np.clip(np.ceil(level / _STEP) + _FIRST_YIELDED - 1, 0, _CODES - 1).astype(np.uint8).tobytes()


class YieldTally:
    def __init__(self, source_node: Ints) -> None:
        """`source_node` gives the analysed node for each of the whole section."""
        self.runs = 0
        self._source_node = source_node
        self._weights = np.zeros((source_node.max() + 1, _CODES))

    def add(self, attachment: bytes, weight: float) -> None:
        self._weights[np.arange(len(self._weights)), np.frombuffer(attachment, np.uint8)] += weight
        self.runs += 1

    def detail(self) -> dict[str, Floats]:
        """The share of runs in which each node yields, and the level that each of several shares reaches.

        The first jumps from node to node. The others are smooth, and zero on their share's contour.
        """
        at_least = np.cumsum(self._weights[:, ::-1], axis=1)[:, ::-1]
        at_least = at_least / at_least[:, :1]
        codes = np.array([(at_least >= share - 1e-9).sum(axis=1) - 1 for share in _SHARES])
        return {
            "yield_frequency": at_least[self._source_node, _FIRST_YIELDED],
            "yield_bands.share": _SHARES,
            "yield_bands.level": _STEP * (codes[:, self._source_node] - _FIRST_YIELDED + 0.5),
        }
