"""A Gaussian process in standard normal space. OpenTURNS estimates its covariance."""

import math
from dataclasses import dataclass

import numpy as np
import openturns as ot
from scipy.linalg import solve_triangular
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from tunrel.arrays import Floats
from tunrel.reliability.openturns_adapter import renamed

_SCALES = (0.5, 100.0)
_NUGGETS = (1e-9, 1e-1)
_MOST_EVALUATIONS = 40
_SLOPE_STEP = 0.2
_FAIR_MISS = 2.5
"""In standard deviations. The process is widened until it would have missed no run by more."""


@dataclass(frozen=True)
class Covariance:
    axes: Floats
    """Orthonormal columns, along which the length scales lie."""
    parameters: Floats
    """The length scales, and then the nugget, which absorbs noise."""
    misfit: float


def fit_kriging(points: Floats, values: Floats, last: Covariance | None) -> "Kriging":
    """The likelier of two models: on the last axes, and on the principal axes of that model's slopes.

    A tunnel answers mostly to one blend of its inputs, such as the rock's overall strength. Turning an axis
    that way lets the others have long scales, which saves many runs.
    """
    count = points.shape[1]
    axes, start = (last.axes, last.parameters) if last else (np.eye(count), None)
    model = Kriging(points, values, _likeliest(points, values, axes, start))
    if count == 1:
        return model
    steps = _SLOPE_STEP * np.eye(count)
    slopes = np.array([model.predict(points + step)[0] - model.predict(points - step)[0] for step in steps])
    turned = np.linalg.eigh(slopes @ slopes.T)[1]
    scales, nugget = model.fitted.parameters[:-1], model.fitted.parameters[-1]
    start = np.append(np.exp(np.log(scales) @ (axes.T @ turned) ** 2), nugget)
    other = _likeliest(points, values, turned, start)
    return Kriging(points, values, other) if other.misfit < model.fitted.misfit else model


def _likeliest(points: Floats, values: Floats, axes: Floats, start: Floats | None) -> Covariance:
    count = points.shape[1]
    model = ot.MaternModel(np.full(count, 3.0), 2.5)
    model.activateNuggetFactor(True)
    basis = ot.LinearBasisFactory(count).build()
    fitter = renamed("GaussianProcessFitter")(points @ axes, (values / values.std())[:, None], model, basis)
    likelihood = fitter.getReducedLogLikelihoodFunction()

    def misfit(logs: Floats) -> float:
        try:
            return -likelihood(np.exp(logs))[0]
        except (RuntimeError, TypeError):  # Raised where the matrix is singular.
            return 1e10

    bounds = np.log([*[_SCALES] * count, _NUGGETS])
    guesses = [np.log([*[scale] * count, nugget]) for scale in (2, 6, 20) for nugget in (1e-7, 1e-3)]
    first = min(guesses if start is None else [*guesses, np.log(start)], key=misfit)
    options = {"eps": 1e-3, "maxfun": _MOST_EVALUATIONS + 4 * count, "ftol": 1e-4}
    found = minimize(misfit, first, method="L-BFGS-B", bounds=bounds, options=options)
    return Covariance(axes, np.exp(found.x), found.fun)


class Kriging:
    """Universal kriging with a linear trend and a Matérn 5/2 covariance.

    Prediction is written on arrays, since learning needs the variance at many thousands of points a step.
    """

    def __init__(self, points: Floats, values: Floats, fitted: Covariance) -> None:
        self._points, self.fitted, nugget = points, fitted, fitted.parameters[-1]
        self._factor = np.linalg.cholesky(self._prior(points, points) + nugget * np.eye(len(points)))
        self._whitened = solve_triangular(self._factor, values, lower=True)
        self._basis, self._triangle = np.linalg.qr(solve_triangular(self._factor, _trend(points), lower=True))
        residual = self._whitened - self._basis @ (self._basis.T @ self._whitened)
        likeliest = residual @ residual / max(len(points) - self._basis.shape[1], 1)
        # At a kink, a jump or a small region of failure, the likeliest variance is far too small.
        self._variance = max(likeliest, self._left_out_misses(residual).max() / _FAIR_MISS**2)

    def predict(self, points: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation."""
        known, trend = self._parts(points)
        mean = self._whitened @ known + (self._whitened @ self._basis) @ trend
        share = 1 - np.einsum("ij,ij->j", known, known) + np.einsum("ij,ij->j", trend, trend)
        return mean, np.sqrt(self._variance * share.clip(1e-14)) + 1e-150

    def covariance(self, points: Floats) -> Floats:
        """Between the errors of prediction, up to a factor."""
        known, trend = self._parts(points)
        return self._prior(points, points) - known.T @ known + trend.T @ trend

    def paths(self, points: Floats, count: int, generator: np.random.Generator) -> Floats:
        """Rows of values at the points, drawn from the process."""
        values, vectors = np.linalg.eigh(self._variance * self.covariance(points))
        errors = generator.standard_normal((count, len(points))) @ (vectors * np.sqrt(values.clip(0))).T
        return self.predict(points)[0] + errors

    def _left_out_misses(self, residual: Floats) -> Floats:
        """Each run's squared error if predicted from the others, at unit variance (Dubrule 1983)."""
        inverse = solve_triangular(self._factor, np.eye(len(residual)), lower=True)
        projected = inverse - self._basis @ (self._basis.T @ inverse)
        return (residual @ projected) ** 2 / np.sum(projected**2, axis=0).clip(1e-300)

    def _parts(self, points: Floats) -> tuple[Floats, Floats]:
        prior = self._prior(points, self._points).T
        known = solve_triangular(self._factor, prior, lower=True, overwrite_b=True, check_finite=False)
        return known, solve_triangular(self._triangle.T, _trend(points).T, lower=True) - self._basis.T @ known

    def _prior(self, first: Floats, second: Floats) -> Floats:
        stretch = self.fitted.axes * math.sqrt(5) / self.fitted.parameters[:-1]
        distance = cdist(first @ stretch, second @ stretch)
        return (1 + distance * (1 + distance / 3)) * np.exp(-distance)


def _trend(points: Floats) -> Floats:
    return np.column_stack([np.ones(len(points)), points])
