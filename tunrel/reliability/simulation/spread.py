"""The moments and histogram of a sampled response, gathered batch by batch."""

import math
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.moments.margins import response_summary
from tunrel.reliability.problem import Problem, system_margin


def observed(problem: Problem, points: Floats, margins: Floats) -> Floats:
    """The limit state's response; for a system, the least margin. NaN where a run failed or collapsed."""
    values = system_margin(margins)
    if len(problem.limit_states) == 1:
        values = problem.responses(points, values)
    return np.where(np.isfinite(values), values, np.nan)


def observed_name(problem: Problem) -> str | None:
    """None where `observed` gives a margin."""
    threshold = problem.thresholds[0] if len(problem.thresholds) == 1 else None
    return threshold.response if threshold else None


class Spread:
    """The first batch fixes the histogram's bins. Runs that failed or collapsed are left out."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._edges = np.empty(0)
        self._counts = np.empty(0, dtype=int)
        self._sums = np.zeros(3)

    def add(self, points: Floats, margins: Floats) -> None:
        values = observed(self._problem, points, margins)
        values = values[~np.isnan(values)]
        if not values.size:
            return
        if not self._edges.size:
            self._edges = _edges(values)
            self._counts = np.zeros(len(self._edges) + 1, dtype=int)
        self._counts += np.bincount(np.searchsorted(self._edges, values), minlength=len(self._counts))
        offsets = values - self._edges[0]  # Keeps the variance from cancelling out.
        self._sums += (len(values), offsets.sum(), offsets @ offsets)

    def details(self) -> dict[str, Any]:
        count, total, squares = self._sums
        if count < 2:
            return {}
        mean = float(self._edges[0] + total / count)
        std = math.sqrt(max(squares - total**2 / count, 0) / (count - 1))
        below, *counts, above = self._counts.tolist()
        name = observed_name(self._problem)
        histogram = {"edges": self._edges.tolist(), "counts": counts, "below": below, "above": above}
        summary = response_summary(self._problem, 0, mean, std)
        moments: dict[str, Any] = {"response": summary} if name else {"mean": mean, "std": std}
        return {**moments, "histogram": {"of": name or "g", **histogram}}


def _edges(values: Floats) -> Floats:
    """A long tail is cut off, so that it does not squeeze the rest into one bin."""
    low, high = np.quantile(values, [0.02, 0.98])
    reach = (high - low) / 2
    low, high = max(values.min(), low - reach), min(values.max(), high + reach)
    margin = 0.01 * (high - low) or 0.01 * abs(low) or 1.0
    return np.linspace(low - margin, high + margin, int(np.clip(math.sqrt(len(values)), 8, 50)) + 1)
