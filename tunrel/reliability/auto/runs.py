"""The runs that one estimate has made."""

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.reliability.ledger import Ledger
from tunrel.reliability.problem import system_margin

_TWINS = 5
_NUDGE = 1e-3


class Runs:
    """Points of standard normal space and their margins, within the budget."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self.points = np.empty((0, ledger.joint.dimension))
        self.margins = np.empty((0, len(ledger.problem.limit_states)))
        self._twinned = self._twins_solved = 0

    def __len__(self) -> int:
        return len(self.points)

    @property
    def room(self) -> int:
        return int(self._ledger.options["budget"]) - len(self)

    @property
    def least(self) -> Floats:
        return system_margin(self.margins)

    @property
    def unsolved(self) -> Bools:
        return np.isnan(self.least)

    @property
    def fail_at_random(self) -> bool:
        """Whether the runs that do not solve are scattered, and so fill no region that could be learned."""
        return self._twins_solved > self._twinned / 2

    def add(self, points: Floats) -> Floats:
        """Run the points, and give their least margins. The first that do not solve get a close twin."""
        least = self._run(points)
        twins = points[np.isnan(least)][: min(_TWINS - self._twinned, self.room)] * (1 + _NUDGE) + _NUDGE
        self._twinned += len(twins)
        self._twins_solved += int(np.sum(~np.isnan(self._run(twins))))
        return least

    def _run(self, points: Floats) -> Floats:
        if not len(points):
            return np.empty(0)
        margins = self._ledger.at_standard(points)
        self.points, self.margins = np.vstack([self.points, points]), np.vstack([self.margins, margins])
        return system_margin(margins)
