"""Direct sampling: Monte Carlo and Latin hypercube."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.ledger import Ledger
from tunrel.reliability.moments.margins import by_limit_state
from tunrel.reliability.problem import Problem, system_margin
from tunrel.reliability.result import Result, WeightedInputs
from tunrel.reliability.simulation.counting import binomial_interval, counted_result
from tunrel.reliability.simulation.spread import Spread
from tunrel.reliability.variables.joint import batch_size, normal_batches

_Batches = Callable[[int, int, int], Iterator[Floats]]
_BETWEEN_LOOKS = 64


def monte_carlo(problem: Problem, *, samples: int = 10_000, seed: int = 0, driver: str = "tunrel") -> Result:
    """Count the failures among random samples. More samples with the same seed reuse the earlier ones.

    With `driver="openturns"`, OpenTURNS' own simulation draws the samples and counts the failures.
    """
    ledger = Ledger("monte-carlo", problem, samples=samples, seed=seed, driver=driver)
    if driver != "openturns":
        return _sample(ledger, normal_batches)
    from tunrel.reliability.simulation.openturns_driver import count_failures, drawn_batches

    count = _Count(ledger, ledger.options["samples"])
    failures = count_failures(count.add, problem.joint.dimension, count.samples, ledger.options["seed"])
    return count.result(failures, drawn_batches)


def latin_hypercube(problem: Problem, *, samples: int = 1000, seed: int = 0) -> Result:
    """As `monte_carlo`, with one sample in each equally likely slice of each variable.

    The interval is that of Monte Carlo sampling, which errs on the wide side here.
    """
    return _sample(Ledger("latin-hypercube", problem, samples=samples, seed=seed), hypercube_batches)


def sample_until(ledger: Ledger, most: int, precision: float, **details: Any) -> Result:
    """Monte Carlo samples until the interval is ± the share `precision` of the rarer outcome, or `most`."""
    count = _Count(ledger, most)
    for batch in normal_batches(ledger.joint.dimension, most, ledger.options["seed"]):
        for start in range(0, len(batch), _BETWEEN_LOOKS):
            count.add(batch[start : start + _BETWEEN_LOOKS])
            if count.precision <= precision:
                return count.result(count.failures, normal_batches, **details)
    trouble = f"The budget of {most:,} runs ended before the precision was reached. Raise the budget."
    return count.result(count.failures, normal_batches, trouble, **details)


def hypercube_batches(dimension: int, count: int, seed: int) -> Iterator[Floats]:
    """A Latin hypercube in standard normal space."""
    import openturns as ot

    from tunrel.reliability.openturns_adapter import seeded

    with seeded(seed):
        design = ot.LHSExperiment(ot.JointDistribution([ot.Normal()] * dimension), count, True).generate()
    points, size = np.array(design), batch_size(dimension)
    for start in range(0, count, size):
        yield points[start : start + size]


def _sample(ledger: Ledger, batches: _Batches) -> Result:
    count = _Count(ledger, ledger.options["samples"])
    for standard in batches(ledger.joint.dimension, count.samples, ledger.options["seed"]):
        count.add(standard)
    return count.result(count.failures, batches)


class _Count:
    """The failures and the failed runs among the samples so far."""

    def __init__(self, ledger: Ledger, samples: int) -> None:
        self._ledger, self._spread, self.samples = ledger, Spread(ledger.problem), samples
        self._checkpoints = np.unique(np.geomspace(max(1, self.samples / 100), self.samples, 40).round())
        self._by_state = np.zeros(len(ledger.problem.limit_states), dtype=int)
        self._done = self.failures = self._unknown = 0

    def add(self, standard: Floats) -> Floats:
        """Run a batch, and give its least margins."""
        points, done, checkpoints = self._ledger.joint.from_standard(standard), self._done, self._checkpoints
        margins = self._ledger.at_sample(points)
        least = system_margin(margins)
        failing, unsolved = self.failures + np.cumsum(least <= 0), self._unknown + np.cumsum(np.isnan(least))
        for size in map(int, checkpoints[(checkpoints > done) & (checkpoints <= done + len(points))]):
            if failures := int(failing[size - done - 1]):
                most = failures + int(unsolved[size - done - 1])
                low, high = binomial_interval(failures, most, size)
                self._ledger.record(pf=most / size, pf_low=low, pf_high=high, model_runs=size)
        self._spread.add(points, margins)
        self._by_state += (margins <= 0).sum(axis=0)
        self._done, self.failures, self._unknown = done + len(points), int(failing[-1]), int(unsolved[-1])
        return least

    @property
    def precision(self) -> float:
        """The half width of the interval, as a share of the rarer of failure and safety."""
        low, high = binomial_interval(self.failures, self.failures, self._done)
        rarer = min(self.failures, self._done - self.failures)
        return (high - low) / 2 * self._done / rarer if rarer else math.inf

    def result(self, failures: int, batches: _Batches, trouble: str = "", **more: Any) -> Result:
        problem, count = self._ledger.problem, self._done
        states = by_limit_state(problem, [{"failures": int(number)} for number in self._by_state])
        details = {"samples": count, **states, "failures": failures, **self._spread.details(), **more}
        replay = partial(_replay, problem, batches, count, self._ledger.options["seed"])
        return counted_result(
            self._ledger, failures, self._unknown, count, trouble=trouble, details=details, replay=replay
        )


def _replay(problem: Problem, batches: _Batches, count: int, seed: int) -> WeightedInputs:
    for standard in batches(problem.joint.dimension, count, seed):
        points = problem.joint.from_standard(standard)[:, problem.model_columns].tolist()
        inputs = [dict(zip(problem.model_inputs, point, strict=True)) for point in points]
        yield inputs, np.full(len(inputs), 1 / count)
