"""Weighted points of standard normal space, on which a surrogate's probabilities are summed."""

import math

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import logsumexp, ndtri
from scipy.stats import qmc

from tunrel.arrays import Bools, Floats

_WIDTHS = np.array([1.0, 1.0, 1.6, 2.4])
_CENTRES = 32


class Population:
    """Half of the points are spread all round, at several widths. The rest follow the rare event."""

    def __init__(self, dimension: int, size_exponent: int, generator: np.random.Generator) -> None:
        uniform = qmc.Sobol(dimension, seed=generator).random_base2(size_exponent)
        self._normal, self._generator = ndtri(uniform.clip(1e-12, 1 - 1e-12)), generator
        self._place(np.zeros((_CENTRES, dimension)))

    def draw(self, interest: Floats, count: int) -> Floats:
        """Points drawn in proportion to their probability times `interest`, which must not be all zero."""
        mass = np.cumsum(self.weights * interest)
        levels = (np.arange(count) + self._generator.random()) / count
        return self.points[np.searchsorted(mass, levels * mass[-1])]

    def follow(self, centres: Floats) -> None:
        self._place(centres[np.arange(_CENTRES) * len(centres) // _CENTRES])

    def probability(self, event: Bools) -> tuple[float, float]:
        """With its standard error, which errs on the large side for these evenly spread points."""
        scores = self.weights * event
        return float(scores.sum()), float(scores.std() * math.sqrt(len(scores)))

    def _place(self, centres: Floats) -> None:
        wide, near = np.split(self._normal, 2)
        wide = wide * np.repeat(_WIDTHS, len(wide) // len(_WIDTHS))[:, None]
        self.points = np.vstack([wide, near + np.repeat(centres, len(near) // _CENTRES, axis=0)])
        squares = np.sum(self.points**2, axis=1)
        of_wide = (
            -squares[:, None] / (2 * _WIDTHS**2) - np.log(_WIDTHS) * wide.shape[1] - math.log(len(_WIDTHS))
        )
        of_near = -cdist(self.points, centres, "sqeuclidean") / 2 - math.log(_CENTRES)
        density = logsumexp(np.hstack([of_wide, of_near]), axis=1) - math.log(2)
        self.weights = np.exp(-squares / 2 - density) / len(squares)
