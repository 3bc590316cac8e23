"""Distributions fitted to measurements, ranked by the Bayesian information criterion."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.reliability.variables.distributions import Discrete, Histogram, make_variable
from tunrel.reliability.variables.marginal import Variable, openturns

FAMILIES = ("normal", "lognormal", "gamma", "weibull", "uniform", "triangular", "beta")
LEAST_VALUES = 3
# With no more distinct values than this, a column holds ratings from a table, not measurements.
MOST_RATINGS = 12
_MOST_BINS = 60

_Fitted = tuple[dict[str, float], Any]  # the parameters, and the frozen SciPy distribution


@dataclass(frozen=True)
class Fit:
    """One family fitted to a sample. `distance` is Kolmogorov's: the greatest gap between the two CDFs."""

    family: str
    parameters: dict[str, float]
    log_likelihood: float
    bic: float
    distance: float
    _curve: Any = field(repr=False, compare=False)

    def density(self, values: Floats) -> Floats:
        return self._curve.pdf(values)

    def quantile(self, levels: Floats) -> Floats:
        return self._curve.ppf(levels)

    def share_outside(self, lower: float, upper: float) -> float:
        return float(self._curve.cdf(lower) + self._curve.sf(upper))

    def variable(self, lower: float = -math.inf, upper: float = math.inf) -> Variable:
        """The fit as a variable of a `Problem`, truncated to the bounds."""
        low, high = self._curve.support()
        bounds = {"lower": lower} if lower > low else {}
        bounds |= {"upper": upper} if upper < high else {}
        if self.family in ("gamma", "weibull"):
            return _Truncated(self.family, self.parameters | bounds, _positive_parent(self), lower, upper)
        if self.family in ("normal", "lognormal"):
            return make_variable(self.family, **self.parameters, **bounds)
        whole = make_variable(self.family, **self.parameters)
        if not bounds:
            return whole
        return _Truncated(self.family, self.parameters | bounds, whole.distribution, lower, upper)

    def to_dict(self) -> dict[str, Any]:
        names = ("family", "parameters", "log_likelihood", "bic", "distance")
        return {name: getattr(self, name) for name in names}


class _Truncated(Variable):
    def __init__(self, kind: str, parameters: dict[str, float], parent: Any, lower: float, upper: float):
        ot, box = openturns(), parent.getRange()
        self.kind, self.parameters = kind, parameters
        if lower > box.getLowerBound()[0]:
            parent = ot.TruncatedDistribution(parent, lower, ot.TruncatedDistribution.LOWER)
        if upper < box.getUpperBound()[0]:
            parent = ot.TruncatedDistribution(parent, upper, ot.TruncatedDistribution.UPPER)
        self.distribution = ot.Distribution(parent)


def _positive_parent(fit: Fit) -> Any:
    shape, scale = fit.parameters["shape"], fit.parameters["scale"]
    return (
        openturns().Gamma(shape, 1 / scale) if fit.family == "gamma" else openturns().WeibullMin(scale, shape)
    )


def fit_distributions(
    values: Sequence[float] | Floats, *, lower: float = -math.inf, upper: float = math.inf
) -> list[Fit]:
    """Fit each family that suits the values by maximum likelihood. The best, with the least BIC, is first.

    Lognormal, gamma and Weibull need positive values. Beta needs both bounds, with no value on them.
    """
    sample = _checked(values, lower, upper)
    fitters: dict[str, Callable[[Floats], _Fitted]] = {"normal": _normal}
    if sample[0] > 0:
        fitters["lognormal"] = _lognormal
        # With less scatter than this their shapes overflow, and gamma is normal anyway.
        if sample.std() > 1e-3 * sample.mean():
            fitters |= {"gamma": _gamma, "weibull": _weibull}
    fitters |= {"uniform": _uniform, "triangular": _triangular}
    if math.isfinite(upper - lower) and lower < sample[0] and sample[-1] < upper:
        fitters["beta"] = lambda sample: _beta(sample, lower, upper)
    fits = []
    for family, fitter in fitters.items():
        with np.errstate(all="ignore"):
            fits.append(_scored(family, sample, *fitter(sample)))
    return sorted((fit for fit in fits if math.isfinite(fit.bic)), key=lambda fit: fit.bic)


def histogram(values: Floats) -> tuple[Floats, Floats]:
    """Counts and edges, in bins of equal width. Rounded values get bins that each span whole steps."""
    distinct = np.unique(values)
    if distinct.size == 1:
        return np.array([float(values.size)]), distinct + np.array([-0.5, 0.5])
    span, step = np.ptp(distinct), np.diff(distinct).min()
    quartiles = np.ptp(np.quantile(values, [0.25, 0.75]))
    sturges, freedman_diaconis = span / (np.log2(values.size) + 1), 2 * quartiles / np.cbrt(values.size)
    width = max(min(sturges, freedman_diaconis or sturges), span / _MOST_BINS)
    width = np.ceil(width / step) * step
    edges = distinct[0] - step / 2 + width * np.arange(np.floor((span + step / 2) / width) + 2)
    return np.histogram(values, edges)[0].astype(float), edges


def histogram_variable(values: Floats, lower: float = -math.inf, upper: float = math.inf) -> Variable:
    """The sample's own distribution: discrete for a few ratings, and else even within bins of equal count."""
    sample = _checked(values, lower, upper)
    distinct, counts = np.unique(sample, return_counts=True)
    if distinct.size <= MOST_RATINGS and 2 * distinct.size <= sample.size:
        return Discrete(distinct.tolist(), counts.tolist())
    # Edges at the data keep the mean of a skewed sample, which a few wide bins would not.
    edges = distinct[np.unique(np.linspace(0, distinct.size - 1, 5 * _MOST_BINS).round().astype(int))]
    middle_ranks = (np.searchsorted(sample, edges, "left") + np.searchsorted(sample, edges, "right")) / 2
    middle_ranks[[0, -1]] = 0, sample.size
    return Histogram(edges.tolist(), np.diff(middle_ranks).tolist())


def _checked(values: Sequence[float] | Floats, lower: float, upper: float) -> Floats:
    try:
        sample = np.sort(np.asarray(values, dtype=float).ravel())
    except (TypeError, ValueError):
        raise InputError("The values to fit must be numbers.") from None
    if not np.isfinite(sample).all():
        raise InputError("The values to fit must be finite. Leave out the missing ones.")
    if sample.size < LEAST_VALUES or np.ptp(sample) <= 1e-12 * abs(sample).max():
        raise InputError(f"A distribution needs {LEAST_VALUES} or more values, not all the same.")
    if not (lower <= sample[0] and sample[-1] <= upper):
        raise InputError(f"The values run from {sample[0]:g} to {sample[-1]:g}. Widen lower and upper.")
    return sample


def _scored(family: str, sample: Floats, parameters: dict[str, float], curve: Any) -> Fit:
    likelihood = float(curve.logpdf(sample).sum())
    below, steps = curve.cdf(sample), np.arange(sample.size + 1) / sample.size
    distance = float(max((steps[1:] - below).max(), (below - steps[:-1]).max()))
    bic = (3 if family == "triangular" else 2) * math.log(sample.size) - 2 * likelihood
    return Fit(family, {name: float(x) for name, x in parameters.items()}, likelihood, bic, distance, curve)


def _stats() -> Any:
    from scipy import stats

    return stats


def _normal(sample: Floats) -> _Fitted:
    # n − 1, here and for the lognormal: the likeliest deviation is too small in a short log.
    mean, std = sample.mean(), sample.std(ddof=1)
    return {"mean": mean, "std": std}, _stats().norm(mean, std)


def _lognormal(sample: Floats) -> _Fitted:
    logs = np.log(sample)
    spread = logs.std(ddof=1)
    mean = np.exp(logs.mean() + spread**2 / 2)
    parameters = {"mean": mean, "std": mean * np.sqrt(np.expm1(spread**2))}
    return parameters, _stats().lognorm(
        spread if np.isfinite(parameters["std"]) else np.nan, 0, np.exp(logs.mean())
    )


def _gamma(sample: Floats) -> _Fitted:
    shape, _, scale = _stats().gamma.fit(sample, floc=0)
    return {"shape": shape, "scale": scale}, _stats().gamma(shape, 0, scale)


def _weibull(sample: Floats) -> _Fitted:
    from scipy.optimize import brentq

    logs = np.log(sample) - np.log(sample[-1])

    def slope(shape: float) -> float:
        return float(np.average(logs, weights=np.exp(shape * logs)) - 1 / shape - logs.mean())

    shape = brentq(slope, 1e-4, 1e12, maxiter=300)
    scale = sample[-1] * np.mean(np.exp(shape * logs)) ** (1 / shape)
    return {"shape": shape, "scale": scale}, _stats().weibull_min(shape, 0, scale)


def _uniform(sample: Floats) -> _Fitted:
    # The unbiased ends, since the likeliest ones say that nothing lies beyond what was measured.
    reach = np.ptp(sample) / (sample.size - 1)
    lower, upper = sample[0] - reach, sample[-1] + reach
    return {"lower": lower, "upper": upper}, _stats().uniform(lower, upper - lower)


def _triangular(sample: Floats) -> _Fitted:
    """For given ends the likeliest mode is one of the values (Oliver 1972), so only the ends are sought."""
    from scipy.optimize import minimize

    span = np.ptp(sample)
    points, counts = np.unique((sample - sample[0]) / span, return_counts=True)
    up_to = np.cumsum(counts)

    def likelihoods(reach: Floats) -> Floats:
        rising, falling = np.log(points + reach[0]), np.log(1 + reach[1] - points)
        left = np.cumsum(counts * rising) - up_to * rising
        right = counts @ falling - np.cumsum(counts * falling) - (sample.size - up_to) * falling
        return (left + right) / sample.size - np.log(1 + reach.sum())

    limits = [(1 / sample.size, 3)] * 2  # at least the uniform's reach, for the same reason
    reach = minimize(lambda x: -likelihoods(x).max(), [0.4, 0.4], method="L-BFGS-B", bounds=limits).x
    lower, upper = sample[0] - reach[0] * span, sample[-1] + reach[1] * span
    mode = sample[0] + points[likelihoods(reach).argmax()] * span
    curve = _stats().triang((mode - lower) / (upper - lower), lower, upper - lower)
    return {"lower": lower, "mode": mode, "upper": upper}, curve


def _beta(sample: Floats, lower: float, upper: float) -> _Fitted:
    try:
        shapes = _stats().beta.fit(sample, floc=lower, fscale=upper - lower)[:2]
    except _stats().FitError:
        shapes = np.nan, np.nan  # its BIC is then NaN, which leaves it out
    curve = _stats().beta(*shapes, lower, upper - lower)
    return {"mean": curve.mean(), "std": curve.std(), "lower": lower, "upper": upper}, curve
