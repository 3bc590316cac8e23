"""Following up a scout that met the event where nothing foretold it."""

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.reliability.auto.runs import Runs

_STEP = 0.7
_LEEWAY = 0.1
_BEYOND_MATTER = 1.5
"""A plane this many standard deviations farther than β adds under 2% to pf."""


class Leads:
    """In many variables, one run says little of where its region comes nearest. A step of FORM says much."""

    def __init__(self, dimension: int) -> None:
        self.count = self.runs = 0
        self.directions = np.empty((0, dimension))
        """Towards the regions that matter, the latest first."""
        self._near = self._remote = np.empty((0, dimension))

    def planes(self, safe: Floats) -> Floats:
        """The feet of the near planes beyond which none of these runs lies."""
        distances = np.linalg.norm(self._near, axis=1)
        return self._near[np.all(safe @ self._near.T / distances < distances + _LEEWAY, axis=0)]

    def are_remote(self, points: Floats) -> Bools:
        """Whether each lies beyond the plane of a lead that proved too far away to matter."""
        return np.any(points @ self._remote.T >= 0.9 * np.sum(self._remote**2, axis=1), axis=1)

    def follow(self, point: Floats, margin: float, beta: float, runs: Runs) -> None:
        """Find the plane of the margin at the point, and run either side of its foot if that is near."""
        steps = np.where(point < 0, -_STEP, _STEP)
        if runs.room < 2 * len(point):
            return
        self.count, self.runs = self.count + 1, self.runs + len(point)
        changes = runs.add(point + np.diag(steps)) - margin
        if not np.isfinite(changes).all() or not changes.any():
            return
        scale = np.abs(changes).max()
        slope = changes / scale / steps
        foot = (slope @ point - margin / scale) / (slope @ slope) * slope
        distance = np.linalg.norm(foot)
        if distance > beta + _BEYOND_MATTER and foot @ point > 0:
            self._remote = np.vstack([self._remote, foot])
            return
        self.directions = np.vstack([slope / np.linalg.norm(slope), self.directions])
        if distance <= beta + _BEYOND_MATTER and runs.room >= 2:
            before, behind = runs.add(np.outer([0.95, 1.05], foot))
            if before > 0 >= behind:
                self._near = np.vstack([self._near, foot])
