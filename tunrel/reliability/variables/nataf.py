"""Pearson's correlation of two variables joined by a normal copula (Nataf's model).

By Mehler's formula it is a power series in the correlation r of their normal scores, Σ aₖ bₖ rᵏ, where a
and b are the coefficients of the two standardised variables in orthonormal Hermite polynomials.
"""

from collections.abc import Callable

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.variables.marginal import Variable

_TERMS = 80


def pearson_curve(first: Variable, second: Variable) -> Callable[[float], float]:
    """Pearson's coefficient as a rising function of the normal scores' correlation, from −1 to 1."""
    scores = np.linspace(-10, 10, 20001 if first.is_discrete or second.is_discrete else 4001)
    weights = np.exp(-(scores**2) / 2)
    weights /= weights.sum()
    one, other = (_standardised(variable.from_normal(scores), weights) for variable in (first, second))
    series = np.zeros(_TERMS + 2)
    previous, hermite = np.zeros_like(scores), np.ones_like(scores)
    for order in range(1, _TERMS):
        previous, hermite = hermite, (scores * hermite - np.sqrt(order - 1) * previous) / np.sqrt(order)
        series[order] = (weights * one @ hermite) * (weights * other @ hermite)
    # The two last terms take up the rest of the series, so that the curve is exact at both ends.
    rest_at_top = weights * one @ other - series.sum()
    rest_at_bottom = weights * one @ other[::-1] - np.polynomial.polynomial.polyval(-1, series)
    series[-2:] = (rest_at_top + rest_at_bottom) / 2, (rest_at_top - rest_at_bottom) / 2
    return lambda r: float(np.polynomial.polynomial.polyval(r, series))


def _standardised(values: Floats, weights: Floats) -> Floats:
    deviations = values - weights @ values
    return deviations / np.sqrt(weights @ deviations**2)
