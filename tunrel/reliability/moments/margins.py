"""From the mean and covariance of the margins to β, as PEM and FOSM both need."""

from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.problem import Problem
from tunrel.reliability.series import series_index

NORMAL_ASSUMPTION = (
    "β is the margin's mean over its standard deviation, and pf assumes that the margin is normal. "
    "That has no error bound: check it by sampling."
)


def require_moments(ledger: Ledger, *moments: Floats) -> None:
    for name, *values in zip(ledger.joint.names, *moments, strict=True):
        if not np.isfinite(values).all():
            raise NoEstimate(
                f"The method does not apply: {name} has no finite moments. Use FORM or sampling."
            )


def normal_index(ledger: Ledger, means: Floats, covariance: Floats) -> tuple[float, list[dict[str, Any]]]:
    """β of the series system of jointly normal margins, and each margin's moments and β."""
    stds = np.sqrt(np.diag(covariance).clip(0))
    varies = stds > 1e-12 * np.abs(means)
    if not varies.any() or (means[~varies] <= 0).any():
        raise NoEstimate(
            "The margin is flat: it has no variance over the method's points, so there is no β. Check that "
            "it depends on the variables, or use sampling."
        )
    states = []
    for name, mean, std, usable in zip(ledger.problem.limit_states, means, stds, varies, strict=True):
        states.append({"mean": float(mean), "std": float(std), "beta": float(mean / std) if usable else None})
        if not usable:
            ledger.warnings.append(
                f"The limit state {name} is flat and safe at these points, and is left out."
            )
    correlation = covariance[np.ix_(varies, varies)] / np.outer(stds[varies], stds[varies])
    return series_index(means[varies] / stds[varies], correlation.clip(-1, 1)), states


def response_summary(problem: Problem, state: int, mean: float, std: float) -> dict[str, Any] | None:
    threshold = problem.thresholds[state]
    if threshold is None:
        return None
    limit = problem.limits(problem.joint.means[None], state)[0] if threshold.limit is not None else None
    return {
        "name": threshold.response,
        "mean": float(mean),
        "std": float(std),
        "limit": None if limit is None else float(limit),
    }


def by_limit_state(problem: Problem, states: list[dict[str, Any]]) -> dict[str, Any]:
    """One limit state's details as they are; a system's under the names of its limit states."""
    if len(states) == 1:
        return states[0]
    return {"limit_states": dict(zip(problem.limit_states, states, strict=True))}
