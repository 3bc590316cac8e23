"""The way of a ring of lining from where it goes in to far behind the face, for a lining with a history.

A *fibre* is one place along a ring. Near the face it moves on a round at a time. Beyond the seam all fibres
take the same steps, one for each integration point. Arrays are (steps, fibres), and then planes.
"""

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.space.drive import Drive
from tunrel.mesh.rounds import ROUNDS_BEHIND

_SINGLE_ROUNDS = 4
_MARKED_ROUNDS = np.unique([*range(1, _SINGLE_ROUNDS), *np.rint(_SINGLE_ROUNDS * 1.4 ** np.arange(14))])


class Passage:
    def __init__(self, drive: Drive) -> None:
        rounds = drive.rounds
        length, start, seam = rounds.round_length, rounds.lining_start, rounds.ends[rounds.seam]
        marks = start + length * _MARKED_ROUNDS
        self.marks: Floats = marks[marks < rounds.ends[-1]]
        """Where the rounds end at which a ring is checked: each of the first few, and then ever fewer."""
        fibres, widths = drive.rule(seam - length, seam)
        beyond, spans = drive.rule(max(seam, start), rounds.ends[-1], self.marks)
        near = fibres - length * np.arange(ROUNDS_BEHIND)[::-1, None]
        position = np.vstack([near, np.outer(beyond, np.ones_like(fibres))])
        self.shares: Floats = widths / length
        self.lined: Floats = (position > start) @ self.shares
        """The share of the fibres that have gone in, at each step."""
        self._spans = np.vstack([np.tile(widths, (ROUNDS_BEHIND, 1)), np.outer(spans, np.ones_like(fibres))])
        ends = (seam - length + widths.cumsum()) + (near - fibres), max(seam, start) + spans.cumsum()
        self._ends = np.vstack([ends[0], np.outer(ends[1], np.ones_like(fibres))])

        # A ring is sprayed half a cycle before the round that first loads it.
        passed = np.maximum(position - start, 0.0) / length
        self.travelled = length * np.where(passed < _SINGLE_ROUNDS, np.floor(passed) + 0.5, passed)
        """How far the face has advanced since the ring went in."""
        # The ring that lies across the seam ends its round with only the fibres that are short of it.
        joint = seam - (seam - start) % length if start < seam else -np.inf
        is_short, is_across = fibres < joint, beyond < joint + length
        taking = np.where(is_across[:, None], is_short / (is_short @ self.shares or 1.0), 1.0)
        moving = np.vstack([near > start, taking * (spans / length)[:, None]])[..., None]
        self.trial, test = (one.reshape(*position.shape, -1) for one in drive.shapes_at(position.ravel()))
        earlier, test = np.zeros_like(self.trial), widths[:, None] * test
        earlier[:ROUNDS_BEHIND] = drive.shapes_at(near.ravel() - length)[0].reshape(*near.shape, -1)
        self.increments = moving * (self.trial - earlier)
        """The movement in each step."""
        self.carrying = np.vstack([test[:ROUNDS_BEHIND][::-1].cumsum(axis=0)[::-1], test[ROUNDS_BEHIND:]])
        """From the force gained in each step to the planes' forces."""
        self.test = moving * test

    def summed(self, gains: Floats, ends: Floats) -> Floats:
        """The mean over the round that ends at each of `ends`, of what has been gained in steps till then."""
        covered = np.clip(1 + (ends[:, None, None] - self._ends) / np.maximum(self._spans, 1e-300), 0.0, 1.0)
        return np.tensordot(covered * self.shares, gains, 2)
