"""A quick stand-in for a model's margins and measured responses, over standard normal space."""

import math
from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.reliability.ledger import NoEstimate


@dataclass(frozen=True)
class Runs:
    """Columns are the limit states, then the measured responses. Each is sign × (response − limit)."""

    standard: Floats
    responses: Floats
    limits: Floats
    """Zero for a measured response, and for a margin that names no limit."""
    signs: Floats
    failed: Bools
    collapsed: Bools

    @property
    def solved(self) -> Bools:
        return ~(self.failed | self.collapsed)

    def joined(self, more: "Runs") -> "Runs":
        names = ("standard", "responses", "limits", "failed", "collapsed")
        rows = {name: np.concatenate([getattr(self, name), getattr(more, name)]) for name in names}
        return Runs(**rows, signs=self.signs)


class Interpolant:
    """Cubic radial functions on a quadratic trend, through logarithms where those are more nearly linear.

    A margin comes out in units of its own spread, so that those of a system can be compared.
    """

    def __init__(self, runs: Runs, states: int) -> None:
        from scipy.interpolate import RBFInterpolator
        from scipy.spatial import KDTree

        self._runs, self._states = runs, states
        points, dimension = runs.standard[runs.solved], runs.standard.shape[1]
        if len(points) < 2 * dimension + 2:
            raise NoEstimate(
                f"Only {len(points)} of {len(runs.standard)} runs solved: too few for a surrogate."
            )
        plain, logs = (values[runs.solved] for values in self._both_scales(runs))
        self._logged = np.array(
            [_misfit(points, a) < _misfit(points, b) for a, b in zip(logs.T, plain.T, strict=True)]
        )
        values = np.where(self._logged, logs, plain)
        # Rounding must not pass for the spread of a margin that is flat.
        self._spreads = np.maximum(values.std(axis=0), 1e-9 * np.abs(values).max(axis=0) + 1e-300)[:states]
        degree = 2 if len(points) >= (dimension + 1) * (dimension + 2) else 1
        self._radial = RBFInterpolator(points, values, kernel="cubic", degree=degree, smoothing=1e-9)
        self._tree = None if runs.solved.all() else KDTree(runs.standard)
        self._last: tuple[Floats, Floats] | None = None

    def margins(self, standard: Floats, if_failed: float = -math.inf) -> Floats:
        """A point that is nearest to a collapse fails, and one nearest to a failed run gets `if_failed`."""
        margins = self._values(standard)[:, : self._states] / self._spreads
        if self._tree is not None:
            nearest = self._tree.query(standard)[1]
            margins[self._runs.collapsed[nearest]] = -math.inf
            margins[self._runs.failed[nearest]] = if_failed
        return margins

    def measured(self, standard: Floats) -> Floats:
        """NaN where the ground collapses."""
        values = self._values(standard)[:, self._states :]
        values = np.where(self._logged[self._states :], np.exp(values.clip(max=200)), values)
        if self._tree is not None and self._runs.collapsed.any():
            values[self._runs.collapsed[self._tree.query(standard)[1]]] = math.nan
        return values

    def true_margins(self, runs: Runs) -> Floats:
        """Those of real runs, on the scale of `margins`."""
        plain, logs = self._both_scales(runs)
        margins = np.where(self._logged, logs, plain)[:, : self._states] / self._spreads
        margins[runs.collapsed] = -math.inf
        return margins

    def _values(self, standard: Floats) -> Floats:
        if self._last is None or not np.array_equal(self._last[0], standard):  # Each move asks twice.
            self._last = standard.copy(), self._radial(standard)
        return self._last[1]

    def _both_scales(self, runs: Runs) -> tuple[Floats, Floats]:
        is_margin = np.arange(len(runs.signs)) < self._states
        with np.errstate(all="ignore"):
            logs = np.log(runs.responses) - np.log(np.where(is_margin, runs.limits, 1.0))
            return runs.signs * (runs.responses - runs.limits), runs.signs * logs


def _misfit(points: Floats, values: Floats) -> float:
    """The share of the variance that a plane leaves."""
    if not np.isfinite(values).all() or not values.var() > 0:
        return math.inf
    basis = np.column_stack([np.ones(len(points)), points])
    return float((values - basis @ np.linalg.lstsq(basis, values, rcond=None)[0]).var() / values.var())
