"""The point estimate method."""

import math
from functools import partial
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.indices import failure_probability
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.moments.margins import (
    NORMAL_ASSUMPTION,
    by_limit_state,
    normal_index,
    require_moments,
    response_summary,
)
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, WeightedInputs
from tunrel.reliability.variables.joint import Joint

_POINTS_LISTED = 256


def pem(problem: Problem, *, max_runs: int = 4096, skewness: bool = True) -> Result:
    """Rosenblueth's (1975, 1981) two-point estimate, from 2ⁿ runs.

    The points match each variable's mean, variance and skewness, and the weights their correlations.
    Without `skewness` they lie one standard deviation either side of the mean, as in most published studies.
    `beta` takes the margin as normal; `details["beta_lognormal"]` takes the response as lognormal.
    """
    ledger = Ledger("pem", problem, max_runs=max_runs, skewness=skewness)
    evidence: dict[str, Any] = {}
    try:
        points, weights = _design(ledger)
        margins = ledger.at(points)
        evidence["replay"] = partial(_replay, problem.model_inputs, points[:, problem.model_columns], weights)
        evidence["details"] = {"points": _listed(problem.joint, points, weights, margins)}
        means = weights @ ledger.require_finite(margins)
        covariance = (margins - means).T * weights @ (margins - means)
        if weights.min() < -1e-12:
            _report_negative_weights(ledger, covariance)
        beta, states = normal_index(ledger, means, covariance)
    except NoEstimate as reason:
        return ledger.no_estimate(reason, **evidence)
    for state, summary in enumerate(states):
        summary.update(_response_details(problem, state, points, weights, margins[:, state]))
    evidence["details"].update(by_limit_state(problem, states), beta_normal=beta)
    return ledger.result(NORMAL_ASSUMPTION, beta=beta, **evidence)


def _design(ledger: Ledger) -> tuple[Floats, Floats]:
    joint = ledger.joint
    skewed = ledger.options["skewness"]
    skewness = np.array([variable.skewness if skewed else 0.0 for variable in joint.variables.values()])
    require_moments(ledger, joint.means, joint.stds, skewness)
    above = skewness / 2 + np.sqrt(1 + skewness**2 / 4)
    is_below = (np.arange(2**joint.dimension)[:, None] >> np.arange(joint.dimension)) % 2 == 1
    offsets = np.where(is_below, -1 / above, above)
    # Each pair's term changes its covariance and leaves the marginal distributions as they are.
    coupling = np.sum(offsets @ np.triu(joint.pearson_matrix(), 1) * offsets, axis=1)
    weights = np.prod(1 / (1 + offsets**2), axis=1) * (1 + coupling)
    lower, upper = np.transpose([variable.support for variable in joint.variables.values()])
    points = joint.means + joint.stds * offsets
    inside = np.clip(points, lower, upper)
    if (outside := (np.abs(points - inside) > 1e-6 * joint.stds).any(axis=0)).any() and not skewed:
        raise NoEstimate(
            f"One standard deviation from its mean, {joint.names[outside.argmax()]} is outside its "
            "distribution. Leave out skewness = false."
        )
    return inside, weights  # Only rounding is clipped.


def _report_negative_weights(ledger: Ledger, covariance: Floats) -> None:
    if np.diag(covariance).min() < 0:
        raise NoEstimate("PEM does not apply: these correlations give it a negative variance. Use FORM.")
    ledger.warnings.append(
        "The correlations make some of PEM's weights negative, so its moments are doubtful for a margin "
        "that is not linear."
    )


def _response_details(
    problem: Problem, state: int, points: Floats, weights: Floats, margins: Floats
) -> dict[str, Any]:
    pair = np.column_stack([problem.responses(points, margins, state), problem.limits(points, state)])
    means = weights @ pair
    covariance = (pair - means).T * weights @ (pair - means)
    threshold, beta = problem.thresholds[state], None
    if threshold is not None and pair.min() > 0:
        beta = _lognormal_index(means, covariance, threshold.sign)
    return {
        "response": response_summary(problem, state, means[0], math.sqrt(max(covariance[0, 0], 0))),
        "beta_lognormal": beta,
        "pf_lognormal": None if beta is None else failure_probability(beta),
    }


def _lognormal_index(means: Floats, covariance: Floats, sign: int) -> float | None:
    """β of ln(response / limit), for a jointly lognormal pair with these moments."""
    ratios = 1 + covariance / np.outer(means, means)
    if means.min() <= 0 or ratios.min() <= 0:
        return None
    of_logs, contrast = np.log(ratios), np.array([sign, -sign])
    variance = contrast @ of_logs @ contrast
    if variance <= 1e-24:
        return None
    return float(contrast @ (np.log(means) - np.diag(of_logs) / 2) / math.sqrt(variance))


def _listed(joint: Joint, points: Floats, weights: Floats, margins: Floats) -> list[dict[str, Any]]:
    if len(points) > _POINTS_LISTED:
        return []
    rows = zip(joint.named(points), weights.tolist(), margins.min(axis=1).tolist(), strict=True)
    return [{"inputs": inputs, "weight": weight, "margin": margin} for inputs, weight, margin in rows]


def _replay(names: tuple[str, ...], points: Floats, weights: Floats) -> WeightedInputs:
    yield [dict(zip(names, point, strict=True)) for point in points.tolist()], weights
