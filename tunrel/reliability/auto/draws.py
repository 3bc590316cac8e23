"""Random runs of the model that measure the surrogate's error, and the estimate that they give together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from tunrel.arrays import Bools, Floats
from tunrel.reliability.auto.population import Population

_HEAVIEST = 20.0
"""In choosing runs, a point outside the event weighs at most this many times the mean of those inside."""
_MOST_FOR_DOUBT = 0.7
_MUCH_DOUBT = 0.05
_LEAST_SCATTER = 0.04
"""The relative variance of one run, below which a round gains no more say."""
_LOG_SURENESS = np.linspace(0, 9, 200)
_LOG_ERRORS = np.log(stdtr(10, -np.expm1(_LOG_SURENESS)))
_LOG_HUMILITIES = np.linspace(math.log(0.6), math.log(100), 40)


@dataclass(frozen=True, eq=False)
class Draw:
    """Points to run. Each had a known chance of being drawn, so their errors can be weighted without bias.

    Arrays have a row for the rare event at its greatest and at its least, which differ by unsolved runs.
    """

    points: Floats
    worth: Floats
    """The probability that each point stands for."""
    foretold: Bools
    sureness: Floats
    """Of the surrogate at each point, in its own standard deviations."""
    probabilities: Floats
    """By the surrogate."""
    doubt: float
    """What the surrogate expects to have misplaced, as a share of the event."""
    scatter: float
    """The relative variance that it expects of the corrected probability."""
    population_scatter: float


def draw(
    population: Population, sureness: Floats, humility: float, count: int, generator: np.random.Generator
) -> Draw:
    """Most runs go where the surrogate is in doubt. The rest go inside the event and just outside it."""
    weights, inside = population.weights, sureness <= 0
    probabilities = inside @ weights
    shares = weights / probabilities[0]
    capped = np.where(inside[0], shares, np.minimum(shares, _HEAVIEST / len(shares)))
    least_sure = np.abs(sureness).min(axis=0)
    wrong = _chance_of_error(least_sure / humility)
    doubt = float(capped @ wrong)
    for_doubt = _MOST_FOR_DOUBT * min(1.0, doubt / _MUCH_DOUBT) ** 0.5
    parts = (
        capped * np.sqrt(wrong),
        shares * inside[0],
        capped * ~inside[0] * np.maximum(wrong, 1e-9) ** 0.05,
    )
    chances = np.array([for_doubt, (1 - for_doubt) / 2, (1 - for_doubt) / 2]) @ [*map(_normalised, parts)]
    chances = np.maximum(_normalised(chances), 1e-300)
    levels = (np.arange(count) + generator.random()) / count
    rows = np.searchsorted(np.cumsum(chances), levels).clip(max=len(weights) - 1)
    rows, repeats = np.unique(rows, return_counts=True)
    return Draw(
        population.points[rows],
        repeats * weights[rows] / (chances[rows] * count),
        inside[:, rows],
        least_sure[rows],
        probabilities,
        doubt,
        scatter=float(np.sum(capped**2 * wrong / chances)) / count,
        population_scatter=float(np.var(shares * inside[0])) * len(shares),
    )


def _chance_of_error(sureness: Floats) -> Floats:
    """With long tails, since a process is too sure of itself at a kink."""
    return np.exp(np.interp(np.log1p(sureness), _LOG_SURENESS, _LOG_ERRORS))


def _normalised(masses: Floats) -> Floats:
    return masses / (masses.sum() or 1.0)


@dataclass(frozen=True, eq=False)
class Trial:
    draw: Draw
    found: Bools
    """As `Draw.foretold`, by the model."""

    @property
    def errors(self) -> Floats:
        return (1.0 * self.found - self.draw.foretold) * self.draw.worth


def humility_after(trials: Sequence[Trial]) -> float:
    """The factor on the surrogate's standard deviation that best explains which runs it misplaced."""
    if not trials:
        return 1.0
    sureness = np.concatenate([trial.draw.sureness for trial in trials])
    missed = np.concatenate([trial.errors.any(axis=0) for trial in trials])
    # One surprise is a region that the next surrogate will know, and says little of its other doubts.
    wrong = _chance_of_error(sureness / np.exp(_LOG_HUMILITIES)[:, None]) + 0.005
    likelihoods = np.log(np.where(missed, wrong, 1 - wrong)).sum(axis=1) - _LOG_HUMILITIES**2 / 2
    return math.exp(_LOG_HUMILITIES[likelihoods.argmax()])


@dataclass(frozen=True)
class Pooled:
    """The probability of the rare event."""

    most: float
    least: float
    interval: tuple[float, float]
    precision: float
    """The half width of the 95% interval of `most`, as a share of it."""
    by_surrogate: float
    samples: int
    misplaced: int

    @property
    def has_gap(self) -> bool:
        """Whether unsolved runs hold more than a sliver of the event."""
        return self.least < 0.97 * self.most


def pool(trials: Sequence[Trial]) -> Pooled:
    """The mean of the rounds' estimates. Each is the surrogate's, plus the errors that its runs found.

    The variance is the greater of what the runs show and what the surrogates expected. To it are added the
    populations' own, the surrogate's drift over these rounds, and one error that no run happened to meet.
    """
    draws = [trial.draw for trial in trials]
    counts = np.array([len(one.points) for one in draws])
    foretold = np.array([one.probabilities for one in draws])
    # A surrogate that has since met a surprise was no better than it is now, whatever it believed.
    scatter = np.maximum.accumulate([one.scatter * len(one.points) for one in draws[::-1]])[::-1] / counts
    shares = _normalised(1 / (scatter + _LEAST_SCATTER / counts))
    by_surrogate = shares @ foretold
    estimates = by_surrogate + shares @ [trial.errors.sum(axis=1) for trial in trials]
    estimates = estimates if estimates[0] > 0 else by_surrogate
    most = float(min(estimates[0], 1))
    least = float(np.clip(estimates[1], 0, most))
    seen = shares**2 @ [np.sum(trial.errors**2, axis=1) for trial in trials]
    expected = shares**2 @ scatter * by_surrogate**2
    others = (shares**2 @ [one.population_scatter for one in draws] + 1 / counts.sum() ** 2) * by_surrogate**2
    drift = (foretold[-1] - by_surrogate) ** 2 / 2
    reach = 2 * np.sqrt(np.maximum(seen, expected) + others + drift) / [most, least or 1.0]
    low, high = least * np.exp(-reach[1]), most * np.exp(min(reach[0], 50))
    misplaced = sum(int(np.count_nonzero(trial.errors[0])) for trial in trials)
    interval = (float(low), float(min(high, 1)))
    return Pooled(
        most, least, interval, float(reach[0]), float(by_surrogate[0]), int(counts.sum()), misplaced
    )
