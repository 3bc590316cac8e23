"""Direct sampling: Monte Carlo and Latin hypercube."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.ledger import Ledger, system_margin
from tunrel.reliability.moments.margins import by_limit_state
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, WeightedInputs
from tunrel.reliability.simulation.counting import binomial_interval, counted_result
from tunrel.reliability.simulation.spread import Spread
from tunrel.reliability.variables.joint import batch_size, normal_batches

_Batches = Callable[[int, int, int], Iterator[Floats]]


def monte_carlo(problem: Problem, *, samples: int = 10_000, seed: int = 0) -> Result:
    """Count the failures among random samples. More samples with the same seed reuse the earlier ones."""
    return _sample(Ledger("monte-carlo", problem, samples=samples, seed=seed), normal_batches)


def latin_hypercube(problem: Problem, *, samples: int = 1000, seed: int = 0) -> Result:
    """As `monte_carlo`, with one sample in each equally likely slice of each variable.

    The interval is that of Monte Carlo sampling, which errs on the wide side here.
    """
    return _sample(Ledger("latin-hypercube", problem, samples=samples, seed=seed), hypercube_batches)


def hypercube_batches(dimension: int, count: int, seed: int) -> Iterator[Floats]:
    """A Latin hypercube in standard normal space."""
    import openturns as ot

    from tunrel.reliability.generator import seeded

    with seeded(seed):
        design = ot.LHSExperiment(ot.JointDistribution([ot.Normal()] * dimension), count, True).generate()
    points, size = np.array(design), batch_size(dimension)
    for start in range(0, count, size):
        yield points[start : start + size]


def _sample(ledger: Ledger, batches: _Batches) -> Result:
    problem, count = ledger.problem, ledger.options["samples"]
    draw = partial(batches, problem.joint.dimension, count, ledger.options["seed"])
    checkpoints = np.unique(np.geomspace(max(1, count / 100), count, 40).round().astype(int))
    spread, done, failures, unknown = Spread(problem), 0, 0, 0
    by_state = np.zeros(len(problem.limit_states), dtype=int)
    for standard in draw():
        points = problem.joint.from_standard(standard)
        margins = ledger.at_sample(points)
        least = system_margin(margins)
        failing, unsolved = failures + np.cumsum(least <= 0), unknown + np.cumsum(np.isnan(least))
        for size in checkpoints[(checkpoints > done) & (checkpoints <= done + len(points))].tolist():
            _record(ledger, int(failing[size - done - 1]), int(unsolved[size - done - 1]), size)
        spread.add(points, margins)
        by_state += (margins <= 0).sum(axis=0)
        done, failures, unknown = done + len(points), int(failing[-1]), int(unsolved[-1])
    states = by_limit_state(problem, [{"failures": int(number)} for number in by_state])
    details = {"samples": count, **states, "failures": failures, **spread.details()}
    replay = partial(_replay, problem, draw, count)
    return counted_result(ledger, failures, unknown, count, details=details, replay=replay)


def _record(ledger: Ledger, failures: int, unknown: int, count: int) -> None:
    if failures:
        low, high = binomial_interval(failures, failures + unknown, count)
        ledger.record(pf=(failures + unknown) / count, pf_low=low, pf_high=high, model_runs=count)


def _replay(problem: Problem, draw: Callable[[], Iterator[Floats]], count: int) -> WeightedInputs:
    for standard in draw():
        points = problem.joint.from_standard(standard)[:, problem.model_columns].tolist()
        inputs = [dict(zip(problem.model_inputs, point, strict=True)) for point in points]
        yield inputs, np.full(len(inputs), 1 / count)
