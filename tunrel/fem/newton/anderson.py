"""Anderson's mixing, which makes up for a tangent that is old or only a guide."""

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.compiled import compiled


class Anderson:
    """Mixes the last corrections so that the next is least, keeping their differences orthonormal."""

    def __init__(self, size: int, depth: int) -> None:
        """It can make `depth` moves."""
        self._differences, self._moves = np.empty((2, depth, size))
        self._count = 0
        self._last: tuple[Floats, Floats] | None = None

    def move(self, correction: Floats) -> Floats:
        move = correction
        if self._last is not None:
            move, self._count = _mixed(self._differences, self._moves, self._count, *self._last, correction)
        self._last = correction, move
        return move


@compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for k in range(len(a)):
        total += a[k] * b[k]
    return total


@compiled
def _mixed(
    differences: Floats, moves: Floats, known: int, last: Floats, last_move: Floats, correction: Floats
) -> tuple[Floats, int]:
    difference, made, move = differences[known], moves[known], correction.copy()
    for k in range(len(move)):
        difference[k] = correction[k] - last[k]
        made[k] = last_move[k] + difference[k]
    for i in range(known):
        overlap, share = _dot(differences[i], difference), _dot(differences[i], correction)
        for k in range(len(move)):
            difference[k] -= overlap * differences[i, k]
        for k in range(len(move)):
            made[k] -= overlap * moves[i, k]
            move[k] -= share * moves[i, k]
    length = np.sqrt(_dot(difference, difference))
    if not length > 0:
        return move, known
    share = _dot(difference, correction) / length
    for k in range(len(move)):
        difference[k] /= length
        made[k] /= length
        move[k] -= share * made[k]
    return move, known + 1
