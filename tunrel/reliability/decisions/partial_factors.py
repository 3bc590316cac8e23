"""The partial factors that a design point implies."""

from typing import Any

from tunrel.reliability.problem import Problem
from tunrel.reliability.result import DesignPoint

_CHARACTERISTIC = 0.05


def partial_factors(problem: Problem, point: DesignPoint) -> dict[str, dict[str, Any]]:
    """For each variable, the factor that takes its mean, or its 5% fractile, to the design point.

    A load is multiplied by its factor, and a resistance divided. Which it is follows from the point.
    """
    factors = {}
    for name, variable in problem.variables.items():
        is_load, value = point.direction[name] > 0, point.inputs[name]
        characteristic = variable.quantile(1 - _CHARACTERISTIC if is_load else _CHARACTERISTIC)
        factors[name] = {
            "role": "load" if is_load else "resistance",
            "importance": point.importance[name],
            "design_value": value,
            "mean": variable.mean,
            "on_mean": _factor(variable.mean, value, is_load),
            "characteristic": characteristic,
            "on_characteristic": _factor(characteristic, value, is_load),
        }
    return factors


def _factor(reference: float, value: float, is_load: bool) -> float | None:
    if min(reference, value) <= 0:  # A ratio across zero means nothing.
        return None
    return value / reference if is_load else reference / value
