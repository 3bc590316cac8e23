"""Importance sampling round the design points."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import openturns as ot
from scipy.special import log_ndtr, ndtri, softmax
from scipy.stats import qmc

from tunrel.arrays import Floats
from tunrel.reliability.design_point.first_order import design_points
from tunrel.reliability.design_point.form import plane_finder
from tunrel.reliability.design_point.surface import Plane, Surface
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.problem import Problem, system_margin
from tunrel.reliability.result import Result
from tunrel.reliability.simulation.counting import bounded_result
from tunrel.reliability.variables.joint import batch_size

_ALL_ROUND = (0.15, 0.15)
"""The shares of the samples that are spread in all directions, to catch a region that FORM missed: one as
far out as the design points, and one nearer in."""
_GREATEST_COV = 0.25
_MOST_STRAYS = 4
_CHECKPOINTS = 8


def importance_sampling(problem: Problem, *, samples: int = 1000, seed: int = 0) -> Result:
    """Run FORM, then sample round its design points and weight each sample by its true likelihood.

    The estimate is unbiased however curved the limit state is.
    """
    ledger = Ledger("importance-sampling", problem, samples=samples, seed=seed)
    try:
        ledger.require_continuous()
        found = _search(ledger)
        counts_safe = any(surface.origin_fails for surface in found)
        centres = _centres(found, counts_safe)
        return _sample(ledger, centres, counts_safe, design_points=design_points(ledger, found))
    except NoEstimate as reason:
        return ledger.no_estimate(reason)


def _search(ledger: Ledger) -> dict[Surface, list[Plane]]:
    found: dict[Surface, list[Plane]] = {}
    for state in range(len(ledger.problem.limit_states)):
        surface = Surface(ledger, state)
        try:
            found[surface] = plane_finder({})(surface)
        except NoEstimate as reason:
            found[surface] = []
            ledger.warnings.append(
                f"FORM gave no design point of {surface.name}. {surface.explained(reason)}"
            )
    return found


def _centres(found: dict[Surface, list[Plane]], counts_safe: bool) -> Floats:
    """The design points, and the nearest runs that crossed the limit where no design point explains it."""
    centres = []
    for surface, planes in found.items():
        if surface.origin_fails != counts_safe:
            continue
        own = [plane.foot for plane in planes]
        crossed = surface.points[surface.crossed(surface.margins)]
        for point in crossed[np.argsort(np.linalg.norm(crossed, axis=1))]:
            if len(own) < len(planes) + _MOST_STRAYS and all(point @ c < 0.8 * (c @ c) for c in own):
                own.append(point)
        centres += own
    if not centres:
        raise NoEstimate(
            "FORM never reached the limit state, so there is nowhere to centre the samples. "
            "Use monte-carlo or subset-simulation."
        )
    return np.array(centres)


def _batches(centres: Floats, count: int, seed: int) -> Iterator[tuple[Floats, Floats]]:
    """Points from a mixture of normal distributions, and their weights.

    A scrambled Sobol sequence spreads them evenly, so the error is less than the interval allows for.
    """
    dimension, distances = centres.shape[1], np.linalg.norm(centres, axis=1)
    # The root evens the shares out, since a stray run overstates the distance of its region.
    shares = np.append((1 - sum(_ALL_ROUND)) * softmax(log_ndtr(-distances) / 2), _ALL_ROUND)
    far = max(1.0, (distances.min() + 0.5) / math.sqrt(dimension))
    widths = np.append(np.ones(len(centres)), [far, far**0.4])
    means = np.vstack([centres, np.zeros((2, dimension))])
    parts = [ot.Normal(mean, np.full(dimension, width)) for mean, width in zip(means, widths, strict=True)]
    mixture, sequence = ot.Mixture(parts, shares), qmc.Sobol(dimension + 1, seed=seed)
    size = 2 ** int(math.log2(min(batch_size(dimension), max(128, count / _CHECKPOINTS))))
    for start in range(0, count, size):
        uniform = sequence.random(size)[: count - start].clip(1e-12, 1 - 1e-12)
        part = np.searchsorted(np.cumsum(shares), uniform[:, 0])
        points = means[part] + widths[part, None] * ndtri(uniform[:, 1:])
        density = np.ravel(mixture.computePDF(points))
        if not density.min() > 1e-250:
            raise NoEstimate("There are too many variables to weight the samples. Use subset-simulation.")
        yield points, np.ravel(ot.Normal(dimension).computePDF(points)) / density


def _sample(ledger: Ledger, centres: Floats, counts_safe: bool, **evidence: Any) -> Result:
    """Where the origin fails, safety is the rare event, and so it is what is counted."""
    count = ledger.options["samples"]
    sums, squares, done = np.zeros(2), np.zeros(2), 0
    for standard, weights in _batches(centres, count, ledger.options["seed"]):
        margins = system_margin(ledger.at_sample(ledger.joint.from_standard(standard)))
        rare = margins > 0 if counts_safe else margins <= 0
        scores = weights * np.array([rare, rare | np.isnan(margins)])
        sums, squares, done = (
            sums + scores.sum(axis=1),
            squares + (scores**2).sum(axis=1),
            done + len(weights),
        )
        if squares[1] > 0:
            bounds, interval, cov = _estimate(sums, squares, done, counts_safe)
            ledger.record(pf=bounds[1], pf_low=interval[0], pf_high=interval[1])
    if not squares[1] > 0:
        raise NoEstimate("No sample passed the limit, so there is no estimate. Use subset-simulation.")
    message = f"The estimate has a coefficient of variation of {cov:.1%}."
    trouble = "A few samples carry it. Take more, or use subset-simulation." if cov > _GREATEST_COV else ""
    evidence["details"] = {"samples": count, "cov": cov}
    return bounded_result(ledger, message, bounds, interval, is_sampled=True, trouble=trouble, **evidence)


def _estimate(
    sums: Floats, squares: Floats, count: int, counts_safe: bool
) -> tuple[tuple[float, float], tuple[float, float], float]:
    """Without and with the failed runs. The interval is lognormal, since the weights are skewed.

    The coefficient of variation is that of the rarer of failure and safety, whichever was counted.
    """
    covs = np.sqrt((squares / np.maximum(sums**2, 1e-300) - 1 / count).clip(0))
    means = sums / count
    pairs = np.array([means, means * np.exp([-1.96, 1.96] * covs)]).clip(0, 1)
    bounds, interval = (1 - pairs[:, ::-1] if counts_safe else pairs).tolist()
    cov = covs[1] * max(1.0, means[1] / max(1 - means[1], 1e-3 * means[1]))
    return (bounds[0], bounds[1]), (interval[0], interval[1]), float(cov)
