"""Bayesian updating of the variables and of pf, on a surrogate that is checked against fresh runs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.reliability.checks import finite, positive, whole
from tunrel.reliability.ledger import NoEstimate
from tunrel.reliability.problem import Problem
from tunrel.reliability.updating.inference import (
    Inference,
    check_runs,
)
from tunrel.reliability.updating.interpolant import Interpolant
from tunrel.reliability.updating.observed import Observed, Reading
from tunrel.reliability.updating.posterior import Updated, conclude, faults

SAMPLES, MAX_RUNS = 10_000, 400
LIMITS = {"samples": (1000, 10**6), "max_runs": (40, 3000), "seed": (0, 2**32 - 1)}
_MOST_VARIABLES = 20
_SCOUTS = 1000  # Particles enough to find where to run the model next.
_SPREAD = 1.3  # The first runs reach a little beyond the prior, since failure lies there.


@dataclass(frozen=True)
class Measurement:
    """A measured `value` of what `function` computes from the variables, which it takes by name.

    `error` is the standard deviation of a normal error, independent of those of other measurements.
    """

    function: Callable[..., float]
    value: float
    error: float

    def __post_init__(self) -> None:
        finite("value", self.value)
        positive("error", self.error)


def update(
    problem: Problem,
    measurements: Sequence[Measurement],
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    max_runs: int = MAX_RUNS,
) -> Updated:
    """The problem's variables and pf, before and after the measurements.

    `samples` are drawn on a surrogate, which gets more model runs, up to `max_runs`, until it predicts
    fresh runs well: over the posterior, and where the limit is reached.
    """
    listed = list(measurements) if isinstance(measurements, Sequence) else [measurements]
    if not isinstance(problem, Problem) or not listed or not all(isinstance(m, Measurement) for m in listed):
        raise InputError("update takes a Problem and a list of tunrel.Measurement(function, value, error).")
    given = {"samples": samples, "seed": seed, "max_runs": max_runs}
    options = {name: whole(name, value, *LIMITS[name]) for name, value in given.items()}
    variables = {name: problem.variables[name] for name in problem.model_inputs}
    readings = [
        Reading(f"measurement {number}", Problem(one.function, variables), one.value, one.error)
        for number, one in enumerate(listed, start=1)
    ]
    return update_on(problem, readings, {"system": problem.limit_states}, **options)["system"]


def first_runs(variables: int, max_runs: int) -> int:
    if variables > _MOST_VARIABLES:
        raise InputError(
            f"Updating takes at most {_MOST_VARIABLES} variables, not {variables}. Fix the least important."
        )
    return min(10 + 10 * variables, max_runs // 2)


def update_on(
    problem: Problem,
    readings: Sequence[Reading],
    targets: Mapping[str, Sequence[str]],
    *,
    samples: int,
    seed: int,
    max_runs: int,
) -> dict[str, Updated]:
    """One posterior, and from it pf of each target: a series system of some of the limit states."""
    columns = {name: [*map(problem.limit_states.index, states)] for name, states in targets.items()}
    observed, generator = Observed(problem, readings), np.random.default_rng(seed)

    def infer(surrogate: Interpolant, misfits: Floats, count: int) -> Inference:
        prior = generator.standard_normal((count, problem.joint.dimension))
        errors = np.hypot(observed.errors, misfits)
        return Inference(surrogate, observed.values, errors, columns, prior, generator)

    try:
        runs = observed.run(_first_points(problem, max_runs, check_runs(len(targets)), generator))
        misfits = np.zeros(len(readings))  # The surrogate's own error, which joins the measurement's.
        while True:
            surrogate = Interpolant(runs, len(problem.limit_states))
            check = infer(surrogate, misfits, _SCOUTS).check(observed.run)
            misfits = np.where(np.isfinite(check.reading_errors), check.reading_errors, misfits)
            passed = not any(faults(observed, check, target) for target in targets)
            if passed or observed.count + check_runs(len(targets)) > max_runs:
                # The answer comes from the surrogate that was checked, not from one that has seen the check.
                return conclude(observed, infer(surrogate, misfits, samples), check)
            runs = runs.joined(check.runs)
    except NoEstimate as reason:
        nothing = observed.result(None, False, str(reason))
        return dict.fromkeys(targets, Updated(nothing, nothing))


def _first_points(problem: Problem, max_runs: int, checks: int, generator: np.random.Generator) -> Floats:
    from scipy.special import ndtri
    from scipy.stats import qmc

    joint = problem.joint
    if discrete := [name for name, variable in joint.variables.items() if variable.is_discrete]:
        raise NoEstimate(f"Updating does not apply to discrete variables ({', '.join(discrete)}).")
    count = first_runs(joint.dimension, max_runs)
    if count + checks > max_runs:
        raise NoEstimate(f"Checking the surrogate needs max_runs of at least {2 * checks}.")
    shares = qmc.LatinHypercube(joint.dimension, seed=generator).random(count)
    return _SPREAD * ndtri(shares.clip(1e-3, 1 - 1e-3))
