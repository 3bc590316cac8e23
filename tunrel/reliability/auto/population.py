"""Weighted points of standard normal space that crowd where a cheap margin is 0 or less."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats

Margin = Callable[[Floats], Floats]

LEAST_PROBABILITY = 1e-12
_SEEDS, _STEPS = 100, 6
_CENTRES = 20
_PILOT = 4000
_MOST_AXES = 24
_ALL_ROUND = (1.0, 1.6, 2.4)


@dataclass(frozen=True, eq=False)
class Mixture:
    """Of round normal distributions."""

    centres: Floats
    widths: Floats
    shares: Floats

    def sample(self, count: int, generator: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """Points in the order of their components, their weights, and each component's claim on each."""
        levels = (np.arange(count) + generator.random()) / count
        part = np.searchsorted(np.cumsum(self.shares), levels).clip(max=len(self.shares) - 1)
        dimension = self.centres.shape[1]
        points = self.centres[part] + self.widths[part, None] * generator.standard_normal((count, dimension))
        squares = np.sum(points**2, axis=1)
        offsets = squares[:, None] - 2 * points @ self.centres.T + np.sum(self.centres**2, axis=1)
        logs = np.log(self.shares) - dimension * np.log(self.widths) - offsets / (2 * self.widths**2)
        top = logs.max(axis=1)
        claims = np.exp(logs - top[:, None])
        total = claims.sum(axis=1)
        return points, np.exp(-squares / 2 - top) / (total * count), claims / total[:, None]


@dataclass(frozen=True, eq=False)
class Population:
    points: Floats
    weights: Floats
    """The probability that each point stands for."""
    feet: Floats
    """Where each region of the event seems to come nearest the origin."""


def descend(margin: Margin, dimension: int, generator: np.random.Generator) -> tuple[Floats, bool]:
    """Subset simulation: the points of the last level, and whether they reach the event."""
    points = generator.standard_normal((_SEEDS * _STEPS, dimension))
    values, step = margin(points), 0.6
    for _ in range(round(math.log(1 / LEAST_PROBABILITY, _STEPS))):
        lowest = np.argsort(values)[:_SEEDS]
        level = values[lowest[-1]]
        if level <= 0:
            break
        points, values, step = _walk(margin, points[lowest], values[lowest], level, step, _STEPS, generator)
    reached = values <= 0
    return (points[reached], True) if reached.any() else (points, False)


def populate(
    margin: Margin, found: Floats, runs: Floats, size: int, generator: np.random.Generator
) -> Population:
    """`found` are points of the event from `descend`, and `runs` are runs of the model that fell in it.

    A walk from each run finds a region that lies off the way down.
    """
    dimension = runs.shape[1]
    starts = _apart(runs, 2 * _CENTRES) if len(runs) else runs
    centres = [_apart(found, _CENTRES)] if len(found) else []
    if len(starts):
        walked = _walk(margin, starts, margin(starts), 0.0, 0.4, 40, generator)[0]
        centres.append(walked[-len(starts) :])
    points = np.vstack(centres)
    slopes = _slopes(margin, points)
    # The margin ignores most directions of many variables, and a centre's part in those is only noise.
    sizes, axes = np.linalg.svd(slopes, full_matrices=False)[1:]
    axes = axes[sizes > 0.3][:_MOST_AXES]
    means = points @ axes.T @ axes
    widths, feet = np.ones(len(means)), slopes * np.sum(slopes * points, axis=1, keepdims=True)
    shares = np.full(len(means), 1 / len(means))
    if len(found) > 1:  # Where many variables each bend the limit, one component serves better than many.
        middle = found.mean(axis=0)
        means = np.vstack([means, middle, middle @ axes[:1].T @ axes[:1]])
        widths = np.append(widths, [_width(found.var(axis=0).sum(), dimension)] * 2)
        shares = np.append(0.7 * shares, [0.15, 0.15])
    mixture = Mixture(means, widths, shares)
    for _ in range(2):
        mixture = _refitted(mixture, margin, generator)
    return Population(*_defended(mixture).sample(size, generator)[:2], feet)


def _walk(
    margin: Margin,
    points: Floats,
    values: Floats,
    level: float,
    step: float,
    steps: int,
    generator: np.random.Generator,
) -> tuple[Floats, Floats, float]:
    """Markov chains that keep the normal distribution and stay below `level` (Papaioannou et al. 2015)."""
    visited = []
    for _ in range(steps):
        tried = math.sqrt(1 - step**2) * points + step * generator.standard_normal(points.shape)
        there = margin(tried)
        moves = there <= np.maximum(level, values)
        points, values = np.where(moves[:, None], tried, points), np.where(moves, there, values)
        step = min(max(step * math.exp(moves.mean() - 0.4), 0.02), 0.95)
        visited.append((points, values))
    return np.vstack([at for at, _ in visited]), np.concatenate([value for _, value in visited]), step


def _apart(points: Floats, count: int) -> Floats:
    """The point nearest the origin, and then each whose direction differs most from those chosen."""
    radii = np.linalg.norm(points, axis=1, keepdims=True)
    chosen, gaps, directions = [int(radii.argmin())], np.full(len(points), np.inf), points / (radii + 1)
    while len(chosen) < min(count, len(points)):
        gaps = np.minimum(gaps, np.sum((directions - directions[chosen[-1]]) ** 2, axis=1))
        chosen.append(int(gaps.argmax()))
    return points[chosen]


def _slopes(margin: Margin, points: Floats) -> Floats:
    """Of unit length."""
    count, dimension = points.shape
    nudged = (points[:, None] + 0.1 * np.eye(dimension)).reshape(-1, dimension)
    slopes = margin(nudged).reshape(count, dimension) - margin(points)[:, None]
    return slopes / (np.linalg.norm(slopes, axis=1, keepdims=True) + 1e-300)


def _width(spread: Floats | float, dimension: int) -> Floats:
    """From the total variance of a part of the event, with what the limit itself cuts off given back."""
    return np.sqrt(np.maximum((spread + np.minimum(spread, 1)) / dimension, 1e-3))


def _refitted(mixture: Mixture, margin: Margin, generator: np.random.Generator) -> Mixture:
    """A step of the cross-entropy method. A component moves only as far as its points can be trusted."""
    points, weights, claims = mixture.sample(_PILOT, generator)
    inside, dimension = margin(points) <= 0, points.shape[1]
    points, claims = points[inside], claims[inside] * weights[inside, None]
    mass = claims.sum(axis=0)
    if not mass.sum() > 0:
        return mixture
    claims = claims / np.maximum(mass, 1e-300)
    worth = (mass > 0) / np.maximum(np.sum(claims**2, axis=0), 1e-300)
    means = claims.T @ points
    centres = mixture.centres + (worth / (worth + dimension))[:, None] * (means - mixture.centres)
    widths = _width(claims.T @ np.sum(points**2, axis=1) - np.sum(means**2, axis=1), dimension)
    widths = mixture.widths + worth / (worth + 10) * (widths - mixture.widths)
    shares = mass / mass.sum() + 0.4 / len(mass)
    return Mixture(centres, widths, shares / shares.sum())


def _defended(mixture: Mixture) -> Mixture:
    """With components that are spread all round, which bound the weights."""
    dimension = mixture.centres.shape[1]
    widths = np.array(_ALL_ROUND) ** min(1.0, math.sqrt(4 / dimension))
    return Mixture(
        np.vstack([mixture.centres, mixture.centres, np.zeros((len(widths), dimension))]),
        np.concatenate([mixture.widths, mixture.widths.clip(1), widths]),
        np.concatenate([0.3 * mixture.shares, 0.46 * mixture.shares, np.full(len(widths), 0.08)]),
    )
