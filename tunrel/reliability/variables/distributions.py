"""The distributions that an input may have, by the parameters that engineers quote."""

import inspect
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.reliability.checks import finite, positive
from tunrel.reliability.variables.marginal import Variable, openturns

_LEAST_KEPT = 1e-6


def _given(**parameters: float | None) -> dict[str, Any]:
    return {name: finite(name, value) for name, value in parameters.items() if value is not None}


def _moments(given: dict[str, float]) -> tuple[float, float]:
    if "mean" not in given or ("std" in given) == ("cov" in given):
        raise InputError("Give mean, and one of std and cov.")
    mean = given["mean"]
    if "std" in given:
        return mean, positive("std", given["std"])
    if mean == 0:
        raise InputError("cov means nothing when the mean is 0. Give std.")
    return mean, positive("cov", given["cov"]) * abs(mean)


def _bounds(given: dict[str, float], *, required: bool = False) -> tuple[float, float]:
    if required and not {"lower", "upper"} <= given.keys():
        raise InputError("Give both lower and upper.")
    lower, upper = given.get("lower", -math.inf), given.get("upper", math.inf)
    if lower >= upper:
        raise InputError(f"lower ({lower:g}) must be below upper ({upper:g}).")
    return lower, upper


class _Gaussian(Variable):
    """A rising function of a normal score, which bounds may truncate."""

    _floor = -math.inf

    def __init__(
        self,
        mean: float,
        std: float | None = None,
        *,
        cov: float | None = None,
        lower: float | None = None,
        upper: float | None = None,
    ) -> None:
        self.parameters = _given(mean=mean, std=std, cov=cov, lower=lower, upper=upper)
        self._mean, self._std = _moments(self.parameters)
        if self._mean <= self._floor:
            raise InputError(f"A {self.kind} variable needs a mean above 0, not {self._mean:g}.")
        lower, upper = _bounds(self.parameters)
        self.support = (max(lower, self._floor), upper)
        self._truncated = self.support != (self._floor, math.inf)
        self._below = 0.5 * math.erfc(-self._score(lower) / math.sqrt(2))
        self._above = 0.5 * math.erfc(self._score(upper) / math.sqrt(2))
        self._kept = 1 - self._below - self._above
        if self._kept < _LEAST_KEPT:
            raise InputError("lower and upper leave almost none of the distribution. Check their units.")
        if not self._truncated:
            self.mean, self.std = self._mean, self._std

    def _score(self, value: float) -> float:
        raise NotImplementedError

    def _value(self, scores: Floats) -> Floats:
        raise NotImplementedError

    def _parent(self) -> Any:
        raise NotImplementedError

    def _build(self) -> Any:
        if not self._truncated:
            return self._parent()
        ot, (lower, upper) = openturns(), self.support
        if math.isinf(upper):
            return ot.TruncatedDistribution(self._parent(), lower, ot.TruncatedDistribution.LOWER)
        if math.isinf(lower):
            return ot.TruncatedDistribution(self._parent(), upper, ot.TruncatedDistribution.UPPER)
        return ot.TruncatedDistribution(self._parent(), ot.Interval(lower, upper))

    def from_normal(self, scores: Floats) -> Floats:
        # In closed form, since OpenTURNS's quantiles stop at about 7.6 standard deviations.
        if not self._truncated:
            return self._value(scores)
        from scipy.special import ndtr, ndtri

        below, above = self._below + self._kept * ndtr(scores), self._above + self._kept * ndtr(-scores)
        parent_scores = np.where(below < above, ndtri(below), -ndtri(above))
        return np.clip(self._value(parent_scores), *self.support)  # removes rounding only

    @property
    def note(self) -> str:
        moments = (("mean", self._mean, self.mean), ("standard deviation", self._std, self.std))
        moves = [
            f"the {name} from {given:.4g} to {truncated:.4g}"
            for name, given, truncated in moments
            if abs(truncated - given) >= 0.01 * self._std
        ]
        return f"Truncation moves {', and '.join(moves)}." if moves else ""


class Normal(_Gaussian):
    """A normal variable. With `lower` or `upper`, `mean` and `std` are given as before truncation."""

    kind = "normal"

    def _score(self, value: float) -> float:
        return (value - self._mean) / self._std

    def _value(self, scores: Floats) -> Floats:
        return self._mean + self._std * scores

    def _parent(self) -> Any:
        return openturns().Normal(self._mean, self._std)


class LogNormal(_Gaussian):
    """A lognormal variable, by its own mean and deviation (not its logarithm's), before any truncation."""

    kind = "lognormal"
    _floor = 0.0

    def _log_moments(self) -> tuple[float, float]:
        variance = math.log1p(positive("cov", self._std / self._mean, 1e6) ** 2)
        return math.log(self._mean) - variance / 2, positive("cov", math.sqrt(variance))

    def _score(self, value: float) -> float:
        centre, spread = self._log_moments()
        return (math.log(value) - centre) / spread if value > 0 else -math.inf

    def _value(self, scores: Floats) -> Floats:
        centre, spread = self._log_moments()
        return np.exp(centre + spread * scores)

    def _parent(self) -> Any:
        return openturns().LogNormal(*self._log_moments())


class Uniform(Variable):
    """Even between `lower` and `upper`; or by `mean` with `std` or `cov`."""

    kind = "uniform"

    def __init__(
        self,
        lower: float | None = None,
        upper: float | None = None,
        *,
        mean: float | None = None,
        std: float | None = None,
        cov: float | None = None,
    ) -> None:
        given = self.parameters = _given(lower=lower, upper=upper, mean=mean, std=std, cov=cov)
        if given.keys() == {"lower", "upper"}:
            lower, upper = self.support = _bounds(given)
            self.mean, self.std = (lower + upper) / 2, (upper - lower) / math.sqrt(12)
        elif given.keys() & {"lower", "upper"}:
            raise InputError("A uniform variable takes either lower and upper, or mean with std or cov.")
        else:
            self.mean, self.std = _moments(given)
            self.support = _symmetric_bounds(self.mean, math.sqrt(3) * self.std)

    def _build(self) -> Any:
        return openturns().Uniform(*self.support)


def _symmetric_bounds(mean: float, reach: float) -> tuple[float, float]:
    return _bounds({"lower": mean - reach, "upper": mean + reach})


class Triangular(Variable):
    """By `lower`, `upper` and `mode` or `mean`; or symmetric, by `mean` with `std` or `cov`."""

    kind = "triangular"

    def __init__(
        self,
        lower: float | None = None,
        mode: float | None = None,
        upper: float | None = None,
        *,
        mean: float | None = None,
        std: float | None = None,
        cov: float | None = None,
    ) -> None:
        given = self.parameters = _given(lower=lower, mode=mode, upper=upper, mean=mean, std=std, cov=cov)
        if given.keys() in ({"lower", "mode", "upper"}, {"lower", "mean", "upper"}):
            lower, upper = self.support = _bounds(given)
            self._mode = given["mode"] if "mode" in given else 3 * given["mean"] - lower - upper
            if not lower <= self._mode <= upper:
                raise InputError(
                    "The mode must lie between lower and upper, and so the mean in their middle third."
                )
        elif given.keys() & {"lower", "mode", "upper"}:
            raise InputError("A triangular variable takes lower, mode and upper, or mean with std or cov.")
        else:
            self._mode, std = _moments(given)
            self.support = _symmetric_bounds(self._mode, math.sqrt(6) * std)
        self.mean = (sum(self.support) + self._mode) / 3

    def _build(self) -> Any:
        return openturns().Triangular(self.support[0], self._mode, self.support[1])


class Beta(Variable):
    """A beta variable between `lower` and `upper` that has the given mean and deviation."""

    kind = "beta"

    def __init__(
        self,
        mean: float,
        std: float | None = None,
        *,
        cov: float | None = None,
        lower: float | None = None,
        upper: float | None = None,
    ) -> None:
        self.parameters = _given(mean=mean, std=std, cov=cov, lower=lower, upper=upper)
        self.mean, self.std = _moments(self.parameters)
        lower, upper = self.support = _bounds(self.parameters, required=True)
        if not lower < self.mean < upper:
            raise InputError(f"The mean ({self.mean:g}) must lie between lower and upper.")
        widest = math.sqrt((self.mean - lower) * (upper - self.mean))
        if not 1e-4 * widest < self.std < widest:
            raise InputError(
                f"With this mean and these bounds, std must lie between {1e-4 * widest:.4g} and {widest:.4g}."
            )

    def _build(self) -> Any:
        return openturns().BetaMuSigma(self.mean, self.std, *self.support).getDistribution()


def _numbers(name: str, values: Iterable[float]) -> list[float]:
    if not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of numbers.")
    return [finite(f"Each of {name}", value) for value in values]


def _shares(weights: list[float], count: int) -> Floats:
    if len(weights) != count:
        raise InputError(f"Give {count} weights, not {len(weights)}.")
    if not weights or min(weights) < 0 or max(weights) == 0:
        raise InputError("weights cannot be negative, and at least one must be above 0.")
    return np.array(weights) / sum(weights)


class Histogram(Variable):
    """Even within each class. `weights` are the classes' counts or probabilities, not their densities."""

    kind = "histogram"

    def __init__(self, edges: Iterable[float], weights: Iterable[float]) -> None:
        self.parameters = {"edges": _numbers("edges", edges), "weights": _numbers("weights", weights)}
        self._edges = np.array(self.parameters["edges"])
        if len(self._edges) < 2 or (np.diff(self._edges) <= 0).any():
            raise InputError("edges must be two or more rising numbers.")
        self._shares = _shares(self.parameters["weights"], len(self._edges) - 1)
        used = np.flatnonzero(self._shares)
        self._edges, self._shares = self._edges[used[0] : used[-1] + 2], self._shares[used[0] : used[-1] + 1]
        self.support = (float(self._edges[0]), float(self._edges[-1]))

    def _build(self) -> Any:
        widths = np.diff(self._edges)
        return openturns().Histogram(self.support[0], widths, self._shares / widths)


class Discrete(Variable):
    """Takes only the listed values, with equal or given weights."""

    kind = "discrete"
    is_discrete = True

    def __init__(self, values: Iterable[float], weights: Iterable[float] | None = None) -> None:
        values = _numbers("values", values)
        weights = [1.0] * len(values) if weights is None else _numbers("weights", weights)
        self.parameters = {"values": values, "weights": weights}
        shares = _shares(weights, len(values))
        self._values, group = np.unique(np.array(values)[shares > 0], return_inverse=True)
        self._shares = np.bincount(group, shares[shares > 0])
        if len(self._values) < 2:
            raise InputError("A discrete variable needs two or more possible values. Give a plain number.")
        self.support = (float(self._values[0]), float(self._values[-1]))

    def _build(self) -> Any:
        from tunrel.reliability.openturns_adapter import renamed

        return renamed("FiniteDiscreteDistribution")(self._values[:, None], self._shares)


KINDS: dict[str, type[Variable]] = {
    kind.kind: kind for kind in (Normal, LogNormal, Uniform, Triangular, Beta, Histogram, Discrete)
}


def make_variable(kind: str, **parameters: Any) -> Variable:
    """A variable by the name of its distribution, as in a study file."""
    if kind not in KINDS:
        raise InputError(f"There is no distribution {kind!r}. Choose from {', '.join(KINDS)}.")
    signature = inspect.signature(KINDS[kind])
    try:
        signature.bind(**parameters)
    except TypeError as error:
        raise InputError(f"A {kind} variable takes {', '.join(signature.parameters)}: {error}.") from None
    return KINDS[kind](**parameters)
