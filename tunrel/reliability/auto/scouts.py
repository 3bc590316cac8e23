"""Runs in the gaps, in search of a region of failure that no run has hinted at."""

import math

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import chdtri, ndtr, ndtri

from tunrel.arrays import Floats
from tunrel.reliability.auto.population import Margin

BEYOND = 1.2
"""A point is well clear of the known regions if it stays outside them when moved this much farther out."""
_CANDIDATES = 150
_NEGLIGIBLE = 0.02
"""As a share of the probability."""
_SHORT = 0.6
_FIRST_REACH = 3.7


def first_runs(dimension: int, most: int, generator: np.random.Generator) -> Floats:
    """The medians, and points all round at one to three times the variables' own spread."""
    count = max(2 * dimension + 9, 13) if dimension <= 10 else dimension + 19
    widest = 3.0 if dimension <= 10 else 2.0
    radii = generator.permutation(np.linspace(0.8, widest, count)) * math.sqrt(dimension)
    origin = np.zeros((1, dimension))
    return np.vstack([origin, _in_gaps(origin, radii[: most - 1], _FIRST_REACH, None, generator)])


def scouts(taken: Floats, count: int, beta: float, margin: Margin, generator: np.random.Generator) -> Floats:
    """Points where `margin` is positive, at the distances from which a region could add to Φ(−β).

    In many variables a region that matters fills little of that shell, so some or all scouts go farther.
    No one variable goes beyond what matters, since the model may not hold there.
    """
    dimension, negligible = taken.shape[1], _NEGLIGIBLE * ndtr(-beta)
    edge, inner = math.sqrt(chdtri(dimension, negligible)), max(math.sqrt(dimension) - 1.5, 0.0)
    radii = inner + (edge - inner) * generator.random(count) ** (1 / min(dimension, 2))
    if dimension > 2:
        radii[:: 2 if dimension <= 12 else 1] = max(edge, (beta + 0.5) * math.sqrt(dimension) / 1.3)
    return _in_gaps(taken, radii, -ndtri(negligible), margin, generator)


def probes(taken: Floats, feet: Floats, most: int, beta: float, margin: Margin) -> Floats:
    """Points just short of the regions that the fewest runs have marked out, where `margin` is positive.

    A region known only by a far run or two may come much nearer than the surrogate thinks.
    """
    distances = np.linalg.norm(feet, axis=1, keepdims=True) + 1e-9
    points = feet / distances * np.clip(distances - _SHORT, 0, beta + 1)
    points, count = points[margin(points) > 0], len(taken)
    for _ in range(min(most, len(points))):
        gaps = cdist(points, taken).min(axis=1)
        if gaps.max() > 1:
            taken = np.vstack([taken, points[gaps.argmax()]])
    return taken[count:]


def _in_gaps(
    taken: Floats, radii: Floats, reach: float, margin: Margin | None, generator: np.random.Generator
) -> Floats:
    """At about each radius, the candidate farthest from any run. No coordinate passes `reach`."""
    dimension, count = taken.shape[1], len(taken)
    for radius in radii:
        directions = generator.standard_normal((_CANDIDATES, dimension))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        limit = reach * generator.uniform(0.93, 1, dimension)
        points = (radius * directions).clip(-limit, limit)
        gaps = cdist(points, taken).min(axis=1)
        taken = np.vstack(
            [
                taken,
                points[
                    np.argmax(
                        gaps
                        + (1e3 * (margin(BEYOND * points) > 0) + 2e3 * (margin(points) > 0) if margin else 0)
                    )
                ],
            ]
        )
    return taken[count:]
