"""Sequential Monte Carlo in standard normal space, for functions as cheap as a surrogate.

The likelihood is brought in by tempering (Ching and Chen 2007), and a small probability is reached by
subset levels (Au and Beck 2001). Between steps, Metropolis moves restore the particles' variety.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from tunrel.arrays import Floats

Function: TypeAlias = Callable[[Floats], Floats]
_MOVES = 8
_LEVEL_SHARE = 0.1
_MOST_LEVELS = 6
_MOST_TEMPERINGS = 60


def tempered(prior: Floats, log_likelihood: Function, generator: np.random.Generator) -> Floats | None:
    """Particles of the posterior. None if the likelihood is out of the prior's reach."""
    particles, power = prior, 0.0
    for _ in range(_MOST_TEMPERINGS):
        logs = log_likelihood(particles)
        possible = np.isfinite(logs)
        if possible.sum() < 10:
            return None
        logs = logs[possible] - logs[possible].max()
        step = _tempering_step(logs, 1 - power)
        power = 1.0 if step == 1 - power else power + step
        particles = _resampled(particles[possible], np.exp(step * logs), len(prior), generator)
        particles = _moved(particles, log_likelihood, generator, power)
        if power == 1:
            return particles
    return None


def _tempering_step(logs: Floats, remaining: float) -> float:
    """The step that keeps half the particles' worth."""
    from scipy.optimize import brentq

    def surplus(log_step: float) -> float:
        weights = np.exp(math.exp(log_step) * logs)
        return float(weights.sum() ** 2 / (weights @ weights) / len(logs) - 0.5)

    if surplus(math.log(remaining)) >= 0:
        return remaining
    return math.exp(brentq(surplus, -740, math.log(remaining), xtol=1e-3))


@dataclass(frozen=True)
class Tail:
    """The low tail of a margin's distribution."""

    levels: list[tuple[float, Floats]]
    """Each level's probability, and the margins of its particles."""
    nearest: Floats
    """Particles that fail; or, if none does, those that come nearest to it."""

    @property
    def resolution(self) -> float:
        """The least probability that can be told from none."""
        share, margins = self.levels[-1]
        return share * (0.1 * _LEVEL_SHARE if len(self.levels) > _MOST_LEVELS else 3 / len(margins))

    @property
    def greatest(self) -> float:
        """The greatest probability that can be told from certainty."""
        return 1 - 3 / len(self.levels[0][1])

    def probability(self, limit: float) -> float:
        """Of a margin at or below `limit`, from the deepest level that holds all such margins."""
        share, margins = next((one for one in self.levels[::-1] if limit <= one[1].max()), self.levels[0])
        return share * float(np.mean(margins <= limit))


def low_tail(
    particles: Floats, margin: Function, log_likelihood: Function, generator: np.random.Generator
) -> Tail:
    levels, share = [], 1.0
    while True:
        margins = margin(particles)
        levels.append((share, margins))
        limit = max(0.0, float(np.quantile(margins, _LEVEL_SHARE, method="lower")))
        kept = margins <= limit
        if limit == 0 or len(levels) > _MOST_LEVELS or kept.mean() > 0.9:  # The last is a flat margin.
            return Tail(levels, particles[kept])
        share *= float(kept.mean())

        def within(u: Floats, limit: float = limit) -> Floats:
            return np.where(margin(u) <= limit, log_likelihood(u), -math.inf)

        particles = _resampled(particles, kept.astype(float), len(particles), generator)
        particles = _moved(particles, within, generator)


def _resampled(particles: Floats, weights: Floats, count: int, generator: np.random.Generator) -> Floats:
    cumulative = np.cumsum(weights)
    marks = (np.arange(count) + generator.random()) / count * cumulative[-1]
    return particles[np.searchsorted(cumulative, marks).clip(max=len(particles) - 1)]


def _moved(
    particles: Floats, log_weight: Function, generator: np.random.Generator, power: float = 1.0
) -> Floats:
    """Metropolis moves that keep the standard normal density times a power of the weight."""

    def log_density(u: Floats) -> Floats:
        return power * log_weight(u) - 0.5 * np.einsum("ij,ij->i", u, u)

    count, dimension = particles.shape
    spreads, axes = np.linalg.eigh(np.atleast_2d(np.cov(particles.T)))
    shape, scale = (axes * np.sqrt(spreads.clip(1e-20))).T, 2.0 / math.sqrt(dimension)
    particles, densities = particles.copy(), log_density(particles)
    for _ in range(_MOVES + dimension):
        trials = particles + scale * generator.standard_normal(particles.shape) @ shape
        trial_densities = log_density(trials)
        taken = trial_densities > densities - generator.exponential(size=count)
        particles[taken], densities[taken] = trials[taken], trial_densities[taken]
        scale *= math.exp(2 * (taken.mean() - 0.35))
    return particles
