"""The runs so far, and what kriging makes of them: where each limit state fails, and how surely."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from tunrel.arrays import Bools, Floats, Ints
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.problem import system_margin
from tunrel.reliability.simulation.kriging import Kriging, fit_kriging

_LONG_TAIL = 8.0


@dataclass(frozen=True)
class Verdict:
    sureness: Floats
    """The predicted margin over its standard deviation, for the limit state that is likeliest to fail."""
    state: Ints
    """Which limit state that is."""
    unknown: Bools
    """Where the nearest run is one that failed to solve."""


class Surrogate:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._first_runs = ledger, 0
        self.points = np.empty((0, ledger.joint.dimension))
        self.margins = np.empty((0, len(ledger.problem.limit_states)))
        self.models: dict[int, Kriging] = {}

    def learn(self, points: Floats) -> None:
        self._first_runs = self._first_runs or len(points)
        self.points = np.vstack([self.points, points])
        self.margins = np.vstack([self.margins, self._ledger.at_standard(points)])
        fitted = {state: self._fit(state, margins) for state, margins in enumerate(self.margins.T)}
        self.models = {state: model for state, model in fitted.items() if model}
        if not self.models:
            raise NoEstimate(
                "The margin is flat: it is the same in every run. Check that it depends on the variables."
            )

    def judge(self, points: Floats) -> Verdict:
        sureness = np.array([np.divide(*model.predict(points)) for model in self.models.values()])
        unsolved, unknown = np.isnan(system_margin(self.margins)), np.zeros(len(points), dtype=bool)
        if unsolved.any():
            unknown = unsolved[KDTree(self.points).query(points)[1]]
        return Verdict(sureness.min(axis=0), np.array(list(self.models))[sureness.argmin(axis=0)], unknown)

    def _fit(self, state: int, margins: Floats) -> Kriging | None:
        finite, collapsed = np.isfinite(margins), margins == -np.inf
        if finite.sum() < self.points.shape[1] + 3:
            raise NoEstimate("Too few runs have a finite margin to fit a surrogate. Use monte-carlo.")
        if np.ptp(margins[finite]) == 0 and not collapsed.any():
            if margins[finite][0] <= 0:
                raise NoEstimate("The margin is flat, and fails in every run.")
            return None
        points, values = self.points[finite], _tamed(margins[finite], self._first_runs)
        model = self._kriging(state, points, values) if np.ptp(values) > 0 else None
        # A collapse has no margin. It is given one only where the other runs do not already imply failure.
        if model and collapsed.any():
            collapsed[collapsed] = model.predict(self.points[collapsed])[0] > 0
        if collapsed.any():
            self._ledger.warnings.append(
                "The margin jumps where the ground collapses, which kriging follows badly, so its interval "
                "may be too narrow. Check it by importance-sampling."
            )
            values = np.append(values, np.full(collapsed.sum(), -np.median(np.abs(values)) or -1.0))
            model = self._kriging(state, np.vstack([points, self.points[collapsed]]), values)
        return model

    def _kriging(self, state: int, points: Floats, values: Floats) -> Kriging:
        return fit_kriging(points, values, self.models[state].fitted if state in self.models else None)


def _tamed(margins: Floats, first_runs: int) -> Floats:
    """Free of units, with a long tail drawn in. The sign, which is all that counts, stays.

    The first runs set the scale, since the later ones crowd round a margin of 0.
    """
    scaled = margins / (np.median(np.abs(margins[:first_runs])) or np.abs(margins).max() or 1.0)
    return np.arcsinh(scaled) if np.abs(scaled).max() > _LONG_TAIL else scaled
