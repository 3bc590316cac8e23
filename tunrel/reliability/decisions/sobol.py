"""Sobol indices, from a sparse polynomial chaos fitted to a sample."""

import math
from typing import Any

import numpy as np
import openturns as ot
from scipy.special import ndtr

from tunrel.arrays import Floats
from tunrel.reliability.variables.joint import Joint

_MOST_TERMS = 300
_HIGHEST_DEGREE = 10
_FOLDS = 4


def sobol_indices(joint: Joint, standard: Floats, values: Floats) -> dict[str, Any]:
    """First-order and total indices of independent variables, and `q2`.

    That is the share of the variance that such a surrogate predicts in runs that it was not fitted to.
    """
    bounded = [math.isfinite(sum(variable.support)) for variable in joint.variables.values()]
    inputs = np.where(bounded, 2 * ndtr(standard) - 1, standard)
    values = (values - values.mean()) / values.std()
    count = joint.dimension
    degrees = [d for d in range(2, _HIGHEST_DEGREE + 1) if math.comb(count + d, d) <= _MOST_TERMS] or [1]
    scores = {degree: _q2(inputs, values, bounded, degree) for degree in {*degrees[:2], degrees[-1]}}
    best = max(scores, key=scores.__getitem__)
    indices = ot.FunctionalChaosSobolIndices(_chaos(inputs, values, bounded, best))
    return {
        "first": {name: indices.getSobolIndex(i) for i, name in enumerate(joint.names)},
        "total": {name: indices.getSobolTotalIndex(i) for i, name in enumerate(joint.names)},
        "q2": scores[best],
    }


def _q2(inputs: Floats, values: Floats, bounded: list[bool], degree: int) -> float:
    errors = np.empty(len(values))
    for fold in range(_FOLDS):
        held = np.arange(len(values)) % _FOLDS == fold
        surrogate = _chaos(inputs[~held], values[~held], bounded, degree).getMetaModel()
        errors[held] = np.ravel(surrogate(inputs[held])) - values[held]
    return float(1 - np.mean(errors**2))


def _chaos(inputs: Floats, values: Floats, bounded: list[bool], degree: int) -> Any:
    basis = ot.OrthogonalProductPolynomialFactory(
        [ot.LegendreFactory() if is_bounded else ot.HermiteFactory() for is_bounded in bounded]
    )
    selection = ot.LeastSquaresMetaModelSelectionFactory(ot.LARS(), ot.CorrectedLeaveOneOut())
    terms = ot.FixedStrategy(basis, math.comb(len(bounded) + degree, degree))
    algorithm = ot.FunctionalChaosAlgorithm(
        inputs, values[:, None], basis.getMeasure(), terms, ot.LeastSquaresStrategy(selection)
    )
    algorithm.run()
    return algorithm.getResult()
