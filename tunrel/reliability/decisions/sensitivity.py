"""Which inputs matter, by several measures from the same runs."""

from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.decisions.rankings import rank_samples
from tunrel.reliability.design_point.first_order import design_points
from tunrel.reliability.design_point.form import form_planes
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, plain
from tunrel.reliability.simulation.sampling import hypercube_batches
from tunrel.reliability.simulation.spread import observed, observed_name

_LEAST_Q2 = 0.8
_LEAST_R2 = 0.7
_MOST_MISSING = 0.05
_MOST_FOR_CHAOS = 2000


def sensitivity(problem: Problem, *, samples: int = 200, seed: int = 0, spread: float = 1.0) -> Result:
    """Rank the inputs of a response (or of the margin, if there is no response). It gives no β.

    `details` has `one_at_a_time` and `spider`, out to `spread` standard deviations from the means;
    `regression`, `spearman`, `variance_share`, `effect_on_mean` and `sobol`, from a Latin hypercube; and
    FORM's `importance`. A measure that does not apply is left out, with a warning.
    """
    ledger = Ledger("sensitivity", problem, samples=samples, seed=seed, spread=spread)
    name = observed_name(problem)
    details = {**({"of": name} if name else {}), **_one_at_a_time(ledger, spread)}
    try:
        details.update(_all_at_once(ledger))
    except NoEstimate as reason:
        return ledger.no_estimate(reason, details=details)
    if all(threshold is None or threshold.limit is not None for threshold in problem.thresholds):
        try:
            details["importance"] = design_points(ledger, form_planes(ledger))[0].importance
        except NoEstimate as reason:
            ledger.warnings.append(f"There are no FORM importance factors. {reason}")
    return ledger.result("A ranking of the inputs, with no β.", details=details)


def _one_at_a_time(ledger: Ledger, spread: float) -> dict[str, Any]:
    joint, offsets = ledger.joint, spread * np.linspace(-1, 1, 5)
    moves = np.einsum("o,ij->ioj", offsets, np.diag(joint.stds))
    points = (joint.means + moves).reshape(-1, joint.dimension)
    lower, upper = np.transpose([variable.support for variable in joint.variables.values()])
    inside = ((lower <= points) & (points <= upper)).all(axis=1)
    values = np.full(len(points), np.nan)
    if inside.any():
        values[inside] = observed(ledger.problem, points[inside], ledger.at(points[inside]))
    if not inside.all():
        ledger.warnings.append("Steps that leave a variable's range have no value. Lower spread.")
    legs = dict(zip(joint.names, values.reshape(joint.dimension, -1), strict=True))
    return plain(
        {
            "base": values[2],
            "one_at_a_time": {name: _swing(leg) for name, leg in legs.items()},
            "spider": {name: {"offsets": offsets, "values": leg} for name, leg in legs.items()},
        }
    )


def _swing(leg: Floats) -> dict[str, float]:
    swing = np.ptp(leg)
    return {
        "low": leg[0],
        "high": leg[-1],
        "swing": swing,
        "relative_swing": swing / (np.abs(leg).max() or 1),
    }


def _all_at_once(ledger: Ledger) -> dict[str, Any]:
    joint, count = ledger.joint, ledger.options["samples"]
    standard = np.vstack(list(hypercube_batches(joint.dimension, count, ledger.options["seed"])))
    points = joint.from_standard(standard)
    values = observed(ledger.problem, points, ledger.at_sample(points))
    solved = ~np.isnan(values)
    if missing := count - int(solved.sum()):
        sentence = f"{missing} of {count} samples failed or collapsed, and have no response to rank by."
        if missing > _MOST_MISSING * count:
            raise NoEstimate(f"{sentence} The rest would give a biased ranking.")
        ledger.warnings.append(sentence)
    standard, points, values = standard[solved], points[solved], values[solved]
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        raise NoEstimate("The response is flat: it is the same in every sample.")
    if len(values) < 3 * joint.dimension or not np.ptp(points, axis=0).all():
        raise NoEstimate(f"{count} samples are too few to rank these {joint.dimension} variables. Take more.")
    found = rank_samples(joint.names, points, values)
    if (explained := sum(found["variance_share"].values())) < _LEAST_R2:
        ledger.warnings.append(
            f"A straight line explains only {explained:.0%} of the variance, so the regression coefficients "
            "and shares of variance mislead."
        )
    return {**found, **_sobol(ledger, standard[:_MOST_FOR_CHAOS], values[:_MOST_FOR_CHAOS])}


def _sobol(ledger: Ledger, standard: Floats, values: Floats) -> dict[str, Any]:
    from tunrel.reliability.decisions.sobol import sobol_indices

    if np.count_nonzero(ledger.joint.score_correlation) > ledger.joint.dimension:
        ledger.warnings.append("There are no Sobol indices, since those need independent variables.")
        return {}
    indices = sobol_indices(ledger.joint, standard, values)
    if not indices["q2"] >= _LEAST_Q2:
        ledger.warnings.append(
            f"There are no Sobol indices: their surrogate predicts only {max(indices['q2'], 0):.0%} of the "
            "variance. Take more samples."
        )
        return {}
    return {"sobol": indices}
