"""Points of standard normal space, as the surrogate reads them."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from tunrel.arrays import Floats
from tunrel.reliability.variables.joint import Joint

_SCORES = np.linspace(-8, 8, 321)


@dataclass(frozen=True, eq=False)
class Inputs:
    scores: Floats
    values: Floats
    """In the variables' own units, standardised. A sum of loads is linear in these, and not in scores."""

    def __getitem__(self, rows: np.ndarray) -> "Inputs":
        return Inputs(self.scores[rows], self.values[rows])

    def __len__(self) -> int:
        return len(self.scores)

    @cached_property
    def features(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Those of the linear, the physical, the diagonal quadratic and the radial term."""
        root = math.sqrt(self.scores.shape[1])
        squares = (self.scores**2 - 1) / (4 * root)
        return self.scores / root, self.values / root, squares, squares.sum(axis=1, keepdims=True)

    @cached_property
    def terms(self) -> Floats:
        """Each polynomial term's covariance among these points. The last is the full quadratic."""
        products = [feature @ feature.T for feature in self.features]
        return np.array([*products, products[0] ** 2 / 16])


class InputReader:
    def __init__(self, joint: Joint) -> None:
        self._joint = joint
        # Tables, since a quantile function is too slow for a population.
        self._tables = [(variable, variable.from_normal(_SCORES)) for variable in joint.variables.values()]

    def __call__(self, points: Floats) -> Inputs:
        scores, values = np.array(self._joint.scores(points), order="F"), []
        for own, (variable, table) in zip(scores.T, self._tables, strict=True):
            if variable.is_discrete:
                value = variable.from_normal(own)
                own[:] = _ranks(table, value)
            elif variable.kind != "normal":
                value = np.interp(own, _SCORES, table)
            else:
                continue
            lower, middle, upper = np.interp([-2, 0, 2], _SCORES, table)
            values.append(((value - middle) * 4 / (upper - lower or np.ptp(table) or 1)).clip(-50, 50))
        return Inputs(scores, np.column_stack(values) if values else np.empty((len(points), 0)))


def _ranks(table: Floats, values: Floats) -> Floats:
    """One score for each value of a discrete variable: the middle of those that give it."""
    ends = [
        ndtr(_SCORES[np.searchsorted(table, values, side).clip(0, len(table) - 1)])
        for side in ("left", "right")
    ]
    return ndtri(((ends[0] + ends[1]) / 2).clip(1e-12, 1 - 1e-12))
