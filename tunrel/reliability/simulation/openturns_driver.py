"""OpenTURNS' own Monte Carlo simulation, in standard normal space."""

from collections.abc import Callable, Iterator

import numpy as np
import openturns as ot

from tunrel.arrays import Floats
from tunrel.reliability.openturns_adapter import failure_event, library_function, seeded
from tunrel.reliability.variables.joint import batch_size


def count_failures(margins: Callable[[Floats], Floats], dimension: int, count: int, seed: int) -> int:
    """The samples that are known to fail. The caller must account for each NaN, which is not among them."""
    failures = 0
    with library_function(dimension, lambda points: np.where(margins(points) <= 0, -1.0, 1.0)) as margin:
        event = failure_event(margin, ot.Normal(dimension))
        for size, own_seed in _blocks(dimension, count, seed):
            simulation = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
            simulation.setBlockSize(size)
            simulation.setMaximumOuterSampling(1)
            with seeded(own_seed):
                simulation.run()
            failures += round(size * simulation.getResult().getProbabilityEstimate())
    return failures


def drawn_batches(dimension: int, count: int, seed: int) -> Iterator[Floats]:
    """The same samples again."""
    for size, own_seed in _blocks(dimension, count, seed):
        with seeded(own_seed):
            points = np.array(ot.Normal(dimension).getSample(size))
        yield points


def _blocks(dimension: int, count: int, seed: int) -> Iterator[tuple[int, int]]:
    """Each has its own seed, so that a model which draws from their generator cannot shift the next."""
    seeds, size = np.random.default_rng(seed), batch_size(dimension)
    return ((min(size, count - start), int(seeds.integers(2**32))) for start in range(0, count, size))
