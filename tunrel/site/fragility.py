"""A fragility curve: pf against rock quality, refined where a forecast gives that quality weight."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.methods import SAMPLING_METHODS, run_method
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result

UNKNOWN = (0.0, 1.0)
_FIRST_POINTS = 7
_MOST_POINTS = 30
_RESCUE_SAMPLES = 100
TOLERANCE = 0.1
"""The width, as a share of pf, to which the band of doubt round it is narrowed."""


@dataclass(frozen=True)
class Curve:
    """Values at every place of a fine grid of the index. Nothing is known beyond the analysed places."""

    points: Mapping[int, Result]
    pf: Floats
    band: Floats
    """Two rows: the least and greatest pf that interpolation and analyses with no estimate leave open."""
    interval: Floats
    """Likewise, from the 95% intervals of a sampling method."""


def trace_curve(analyse: Callable[[int], Result], weights: Floats, least_pf: float) -> Curve:
    """Halve the gap that leaves most doubt at any chainage, until little is left.

    `weights` has a row for each chainage: the chance of each place. A pf below `least_pf` is not resolved.
    """
    negligible = 0.01 * least_pf
    from_below, from_above = weights.cumsum(axis=1), weights[:, ::-1].cumsum(axis=1)[:, ::-1]
    span = np.flatnonzero((from_below.max(axis=0) > negligible) & (from_above.max(axis=0) > negligible))
    first = np.unique(np.linspace(span[0], span[-1], _FIRST_POINTS).round().astype(int))
    points = {place: analyse(place) for place in first.tolist()}
    while True:
        curve = _interpolated(dict(sorted(points.items())), weights.shape[1])
        scale, width = np.maximum(weights @ curve.pf, least_pf), curve.band[1] - curve.band[0]
        gaps = [(a, b) for a, b in pairwise(curve.points) if b - a > 1 and _differ(points[a], points[b])]
        widths = np.array([weights[:, a + 1 : b] @ width[a + 1 : b] / scale for a, b in gaps])
        if not gaps or widths.sum(axis=0).max() < TOLERANCE or len(points) >= _MOST_POINTS:
            return curve
        middle = sum(gaps[widths.max(axis=1).argmax()]) // 2
        points[middle] = analyse(middle)


def in_known_rock(using: str, problem: Problem, **options: Any) -> Result:
    """Rock that always fails, or never, has no design point. A few samples then still bound its pf."""
    result = run_method(using, problem, **options)
    if bracket(result) != UNKNOWN or using in SAMPLING_METHODS:
        return result
    try:
        sampled = run_method("monte-carlo", problem, samples=_RESCUE_SAMPLES)
    except InputError:  # it would draw impossible values
        return result
    low, high = sampled.pf_interval or UNKNOWN
    pf = low if low > 1 - high else high
    return replace(
        result,
        beta=reliability_index(pf),
        pf=pf,
        bound="lower" if pf == low else "upper",
        pf_bounds=(low, high),
        model_runs=result.model_runs + sampled.model_runs,
    )


def _is_estimate(result: Result) -> bool:
    """A few failed runs make pf a bound, but one close enough to interpolate."""
    is_open = result.bound and not result.pf_bounds
    return result.converged and not is_open and result.beta is not None and math.isfinite(result.beta)


def bracket(result: Result) -> tuple[float, float]:
    """The pf that an analysis leaves open: everything, if it neither converged nor gave a bound."""
    if result.pf is None or not (result.converged or result.bound):
        return UNKNOWN
    if result.pf_bounds:
        return result.pf_bounds
    return 0.0 if result.bound == "upper" else result.pf, 1.0 if result.bound == "lower" else result.pf


def _differ(first: Result, second: Result) -> bool:
    """Between two that are equally uninformative, a third would be too."""
    return _is_estimate(first) or bracket(first) != bracket(second)


def _interpolated(points: Mapping[int, Result], size: int) -> Curve:
    """β is a monotone cubic through three or more estimates in a row, in doubt by its gap from the chord.

    Elsewhere pf is only taken to lie between its values on either side.
    """
    from scipy.interpolate import PchipInterpolator
    from scipy.special import ndtr

    band = np.array([np.zeros(size), np.ones(size)])
    for (a, first), (b, second) in pairwise(points.items()):
        ends = (*bracket(first), *bracket(second))
        band[:, a:b] = [[min(ends)], [max(ends)]]
    for place, result in points.items():
        band[:, place] = bracket(result)
    pf, interval = band.mean(axis=0), band.copy()
    for estimated, group in groupby(points, key=lambda place: _is_estimate(points[place])):
        if len(places := list(group)) < 3 or not estimated:
            continue
        results, between = [points[place] for place in places], np.arange(places[0], places[-1] + 1)
        betas = np.array([result.beta for result in results], dtype=float)
        beta = PchipInterpolator(places, betas)(between)
        doubt = abs(beta - np.interp(between, places, betas))
        pf[between], band[:, between] = ndtr(-beta), ndtr([-beta - doubt, -beta + doubt])
        ratios = np.array([_ratios(result) for result in results])
        factors = np.array([np.interp(between, places, column) for column in ratios.T])
        band[:, between] *= factors[:2]
        interval[:, between] = pf[between] * factors[2:]
    return Curve(points, pf, np.minimum(band, 1), np.minimum(interval, 1))


def _ratios(result: Result) -> Floats:
    """The ends of the bracket, which failed runs open, and of the 95% interval, each over pf."""
    ends = bracket(result)
    return np.array([*ends, *(result.pf_interval or ends)]) / result.pf if result.pf else np.ones(4)
