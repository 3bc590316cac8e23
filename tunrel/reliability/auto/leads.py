"""Following up a scout that met the event where nothing foretold it."""

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.reliability.auto.runs import Runs

_STEP = 0.7
_LEEWAY = 0.1
_BEYOND_MATTER = 1.5
"""A plane this many standard deviations farther than β adds under 2% to pf."""
_NEAR = 0.5
_CLOUD = 3
"""Runs for each variable, round a point of an edge that has no slope."""
_MOST_CLOUDS = 4
_HALVINGS = 4


class Leads:
    """In many variables, one run says little of where its region comes nearest, so that is searched for."""

    def __init__(self, runs: Runs, generator: np.random.Generator) -> None:
        self._runs, self._generator = runs, generator
        self.count = self.cost = 0
        self.directions = self._near = self._remote = np.empty((0, runs.points.shape[1]))
        """Towards the regions that matter, the latest first."""
        self._traced = self.directions

    def planes(self, safe: Floats) -> Floats:
        """The feet of the near planes beyond which none of these runs lies."""
        distances = np.linalg.norm(self._near, axis=1)
        return self._near[np.all(safe @ self._near.T / distances < distances + _LEEWAY, axis=0)]

    def are_remote(self, points: Floats) -> Bools:
        """Whether each lies beyond the plane of a lead that proved too far away to matter."""
        return np.any(points @ self._remote.T >= 0.9 * np.sum(self._remote**2, axis=1), axis=1)

    def follow(self, point: Floats, margin: float, beta: float) -> None:
        before = len(self._runs)
        if self._runs.room < len(point) + 2 * _HALVINGS:
            return
        if not (np.isfinite(margin) and self._by_slope(point, margin, beta)):
            self._by_signs(point, margin, beta)
        self.count, self.cost = self.count + 1, self.cost + len(self._runs) - before

    def trace_stray(self, points: Floats, margins: Floats, beta: float) -> bool:
        """Follow the nearest of these sudden failures that lies behind no near or traced one, if any.

        A classifier draws a small blot round such a run, where there may be half of all failure.
        """
        radii = np.linalg.norm(points, axis=1)
        known = np.vstack([self._traced, points[radii <= beta + _NEAR]])
        stray = ~np.any(points @ known.T >= 0.7 * np.sum(known**2, axis=1), axis=1)
        if not stray.any() or self._runs.room < 2 * _HALVINGS:
            return False
        row, before = np.argmin(np.where(stray, radii, np.inf)), len(self._runs)
        self._by_signs(points[row], margins[row], beta)
        self.cost += len(self._runs) - before
        return True

    def _by_slope(self, point: Floats, margin: float, beta: float) -> bool:
        """A step of FORM. False if the margin's slope does not lead to the region's edge."""
        steps = np.where(point < 0, -_STEP, _STEP)
        changes = self._runs.add(point + np.diag(steps)) - margin
        if not np.isfinite(changes).all() or not changes.any():
            return False
        scale = np.abs(changes).max()
        slope = changes / scale / steps
        foot = (slope @ point - margin / scale) / (slope @ slope) * slope
        distance = np.linalg.norm(foot)
        if not foot @ point > distance**2:
            return False
        is_near = distance <= beta + _BEYOND_MATTER
        edge = foot if is_near else point * distance**2 / (foot @ point)
        before, behind = self._alike(np.outer([0.95, 1.05] if is_near else [0.85, 1.1], edge), margin)
        holds = bool(behind and not before)
        if is_near:
            self.directions = np.vstack([foot / distance, self.directions])
            self._near = np.vstack([self._near, foot]) if holds and margin <= 0 else self._near
        elif holds:
            self._remote = np.vstack([self._remote, foot])
        return holds or bool(is_near and behind)

    def _by_signs(self, point: Floats, margin: float, beta: float) -> None:
        """Round a point of the edge, runs inside and outside give its normal, along which it comes nearer."""
        edge, dimension = self._edge(point, margin), len(point)
        for _ in range(_MOST_CLOUDS):
            distance = np.linalg.norm(edge)
            if distance <= beta + _NEAR or self._runs.room < _CLOUD * dimension + 2 * _HALVINGS:
                break
            offsets = self._generator.standard_normal((_CLOUD * dimension, dimension))
            inside = self._alike(edge + offsets, margin)
            normal = np.linalg.lstsq(offsets - offsets.mean(axis=0), 1.0 * inside, rcond=None)[0]
            if not normal @ edge > 1e-9:
                break
            # Halfway from the last direction, since so few signs give the normal only roughly.
            direction = normal / np.linalg.norm(normal) + 0.5 * edge / distance
            tried = 0.95 * distance * direction / np.linalg.norm(direction)
            if not self._alike(tried[None], margin)[0]:
                break
            edge = self._edge(tried, margin)
        self._traced = np.vstack([self._traced, point, edge])
        if (distance := np.linalg.norm(edge)) <= beta + 2 * _BEYOND_MATTER:
            self.directions = np.vstack([edge / distance, self.directions])

    def _edge(self, point: Floats, margin: float) -> Floats:
        """The nearest point of the region that bisection finds between the origin and this one."""
        outer, inner = 1.0, 0.2
        for _ in range(_HALVINGS):
            middle = (outer + inner) / 2
            outer, inner = (
                (middle, inner) if self._alike(middle * point[None], margin)[0] else (outer, middle)
            )
        return outer * point

    def _alike(self, points: Floats, margin: float) -> Bools:
        """Run the points: whether each ends as the lead did. None does, beyond the budget."""
        if len(points) > self._runs.room:
            return np.zeros(len(points), dtype=bool)
        found = self._runs.add(points)
        if np.isnan(margin):
            return np.isnan(found)
        return found == margin if np.isinf(margin) else found <= 0 if margin <= 0 else found > 0
