"""Whether a margin leaps past the limit, as at a brittle failure. No smooth surrogate can place that edge."""

import numpy as np
from scipy.spatial.distance import cdist

from tunrel.arrays import Floats
from tunrel.reliability.auto.runs import Runs

_STEEP = 3.0
"""Times the usual slope across the limit."""
_SHORTEST = 0.01
_MOST_HALVINGS = 10


class Jumps:
    def __init__(self) -> None:
        self.found, self.tests = False, 0

    def look(self, runs: Runs, surprises: Floats) -> None:
        """Halve the way from the most suspect failing run to its nearest safe one, if any is suspect."""
        suspects = [_suspect(runs.points, margins, surprises) for margins in runs.margins.T]
        state = int(np.argmax([suspect[0] for suspect in suspects]))
        steepness, failing, safe = suspects[state]
        if steepness > _STEEP:
            self.tests += 1
            self.found = _persists(runs, state, failing, safe)


def _suspect(points: Floats, margins: Floats, surprises: Floats) -> tuple[float, int, int]:
    """How suspect the pair is, and its rows. Of steep pairs, that with the greatest rise is taken."""
    failing, safe = np.flatnonzero((margins <= 0) & np.isfinite(margins)), np.flatnonzero(margins > 0)
    if not len(failing) or not len(safe) or np.ptp(margins[failing]) == 0:
        return 0.0, 0, 0
    distances = cdist(points[failing], points[safe])
    safe = safe[distances.argmin(axis=1)]
    rises = margins[safe] - margins[failing]
    steepness = rises / np.maximum(distances.min(axis=1), _SHORTEST)
    steepness /= np.median(steepness)
    if len(surprises):
        steepness[cdist(points[failing], surprises).min(axis=1) == 0] += _STEEP
    row = np.argmax(np.where(steepness > _STEEP, np.minimum(margins[safe], -margins[failing]), 0))
    return float(steepness[row]), int(failing[row]), int(safe[row])


def _persists(runs: Runs, state: int, failing: int, safe: int) -> bool:
    """Whether the rise across the limit stays as the ends close in.

    A slope's would halve with each step. Noise's would stay, but the margins at the ends would not.
    """
    ends, rises = [], []
    for _ in range(min(_MOST_HALVINGS, runs.room // 2)):
        ends.append(runs.margins[[safe, failing], state])
        rises.append(ends[-1][0] - ends[-1][1])
        if len(rises) > 2 and rises[-1] < 0.6 * rises[-2] < 0.36 * rises[-3]:
            return False
        if len(rises) > 4 and np.linalg.norm(runs.points[safe] - runs.points[failing]) < _SHORTEST:
            break
        row = len(runs)
        runs.add((runs.points[[safe]] + runs.points[[failing]]) / 2)
        if not np.isfinite(margin := runs.margins[row, state]):
            return False
        safe, failing = (row, failing) if margin > 0 else (safe, row)
    return len(rises) > 4 and bool(np.ptp(ends[-4:], axis=0).max() < 0.2 * rises[-1] > 0.02 * rises[0])
