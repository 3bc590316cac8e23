"""What every random variable offers. OpenTURNS is imported only when a distribution is first needed."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError

_FARTHEST_SCORE = 37.0  # Φ(−37) is near the smallest float


def openturns() -> Any:
    import openturns

    return openturns


class Variable:
    """A random input. `mean`, `std` and `skewness` are its true moments, after any truncation."""

    kind = "openturns"
    is_discrete = False
    is_seed = False
    """True where the value picks a random field, so that neighbouring values have nothing in common."""
    parameters: dict[str, Any]
    """The arguments that it was made from."""

    def _build(self) -> Any:
        raise NotImplementedError

    @cached_property
    def distribution(self) -> Any:
        """The OpenTURNS distribution."""
        return self._build()

    def _moment(self, getter: str) -> float:
        try:
            value = float(getattr(self.distribution, getter)()[0])
        except (RuntimeError, TypeError, ValueError):  # OpenTURNS raises where a moment does not exist
            value = math.nan
        return value

    @cached_property
    def mean(self) -> float:
        return self._moment("getMean")

    @cached_property
    def std(self) -> float:
        return self._moment("getStandardDeviation")

    @cached_property
    def skewness(self) -> float:
        return self._moment("getSkewness")

    @cached_property
    def support(self) -> tuple[float, float]:
        """The least and greatest possible values, which may be infinite."""
        box = self.distribution.getRange()
        return (
            box.getLowerBound()[0] if box.getFiniteLowerBound()[0] else -math.inf,
            box.getUpperBound()[0] if box.getFiniteUpperBound()[0] else math.inf,
        )

    @property
    def note(self) -> str:
        """A sentence for the user where the variable is not quite what its parameters suggest."""
        return ""

    def from_normal(self, scores: Floats) -> Floats:
        """The values that have the same cumulative probability as these standard normal scores."""
        from scipy.special import ndtr

        if self.is_discrete:  # Before OpenTURNS 1.28, their upper tail is always the least value.
            return np.ravel(self.distribution.computeQuantile(ndtr(np.maximum(scores, -_FARTHEST_SCORE))))
        # Each half is counted from its own end, since 1 − p rounds to 1 in the upper tail.
        tails = ndtr(-np.minimum(np.abs(scores), _FARTHEST_SCORE))
        values = np.empty(len(scores))
        for upper in (False, True):
            half = (scores > 0) == upper
            if half.any():
                values[half] = np.ravel(self.distribution.computeQuantile(tails[half], upper))
        return values

    def quantile(self, probability: float) -> float:
        return float(self.distribution.computeQuantile(probability)[0])

    def cdf(self, value: float) -> float:
        if math.isinf(value):
            return float(value > 0)
        return float(self.distribution.computeCDF(value))

    def to_dict(self) -> dict[str, Any]:
        mean, std = (value if math.isfinite(value) else None for value in (self.mean, self.std))
        return {"distribution": self.kind, "parameters": dict(self.parameters), "mean": mean, "std": std}

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.parameters.items())
        return f"{type(self).__name__}({arguments})"


class _Adopted(Variable):
    def __init__(self, distribution: Any) -> None:
        self.distribution = openturns().Distribution(distribution)
        self.is_discrete = not distribution.isContinuous()
        self.parameters = {"distribution": str(distribution)}


def as_variable(candidate: Any) -> Variable:
    """A variable as it is, or any one-dimensional OpenTURNS distribution as a variable."""
    if isinstance(candidate, Variable):
        return candidate
    if isinstance(candidate, type) or not hasattr(candidate, "computeQuantile"):
        raise InputError(
            f"{candidate!r} is not a distribution. Use one such as tunrel.Normal(mean, std), or one from "
            "OpenTURNS; put a fixed number in the function itself."
        )
    if candidate.getDimension() != 1:
        raise InputError("A variable has one dimension. Give each marginal, and the correlations apart.")
    return _Adopted(candidate)
