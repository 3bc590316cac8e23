"""Active-learning kriging: runs go where a surrogate is least sure whether the limit state fails."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from tunrel.arrays import Bools, Floats
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result
from tunrel.reliability.simulation.counting import bounded_result
from tunrel.reliability.simulation.kriging import Kriging
from tunrel.reliability.simulation.population import Population
from tunrel.reliability.simulation.sampling import hypercube_batches
from tunrel.reliability.simulation.surrogate import Surrogate, Verdict

_BATCH = 4
"""Fixed, so that the result does not depend on the number of workers."""
_CANDIDATES = 300
_PATHS = 400
_CONFIRMATIONS = 3
_SEARCH_RUNS = 28
"""Spread over the gaps once pf first settles, in search of a region of failure that no run has hinted at."""
_LEARNING_EXPONENT, _FINAL_EXPONENT = 13, 16


@dataclass(frozen=True)
class _Estimate:
    verdict: Verdict
    bounds: tuple[float, float]
    interval: tuple[float, float]
    doubt: float
    """The surrogate's error in pf, at 95%, over the rarer of pf and 1 − pf."""
    rare: Bools


def active_kriging(
    problem: Problem, *, max_runs: int = 150, seed: int = 0, tolerance: float = 0.05
) -> Result:
    """Fit a Gaussian process to a few runs, add runs where its sign is in doubt, and sample it.

    It stops when 95% of the margins that the process allows give pf to within the share `tolerance`, three
    times running.
    """
    ledger = Ledger("active-kriging", problem, max_runs=max_runs, seed=seed, tolerance=tolerance)
    try:
        ledger.require_continuous()
        return _learn(ledger)
    except NoEstimate as reason:
        return ledger.no_estimate(reason)


def _learn(ledger: Ledger) -> Result:
    count, seed, most = ledger.joint.dimension, ledger.options["seed"], ledger.options["max_runs"]
    generator = np.random.default_rng(seed)
    surrogate, population = Surrogate(ledger), Population(count, _LEARNING_EXPONENT, generator)
    start = np.vstack(list(hypercube_batches(count, min(most, 2 * count + 10) - 1, seed)))
    batch = np.vstack([np.zeros(count), start * max(1.0, 3 / math.sqrt(count + 1))])
    settled, centres, is_searched = 0, np.zeros((1, count)), False
    while True:
        surrogate.learn(batch)
        estimate = _estimate(surrogate, population, generator)
        if estimate.rare.any():
            ledger.record(pf=estimate.bounds[1], pf_low=estimate.interval[0], pf_high=estimate.interval[1])
            centres = population.draw(estimate.rare.astype(float), _CANDIDATES)
        settled = settled + 1 if estimate.doubt <= ledger.options["tolerance"] else 0
        room = most - len(surrogate.points)
        is_done = is_searched and settled >= _CONFIRMATIONS
        if is_done or not room:
            break
        if settled and not is_searched:
            batch = _gaps(surrogate.points, population, estimate, min(_SEARCH_RUNS, most // 5), 0)[:room]
            settled, is_searched = 0, True
        else:
            batch = _next_runs(surrogate, population, estimate)[:room]
        population.follow(centres)
    population = Population(count, _FINAL_EXPONENT, generator)
    population.follow(centres)
    return _result(ledger, surrogate, _estimate(surrogate, population, generator), is_done)


def _estimate(surrogate: Surrogate, population: Population, generator: np.random.Generator) -> _Estimate:
    verdict = surrogate.judge(population.points)
    fails, unknown = verdict.sureness <= 0, verdict.unknown
    counts_safe = population.probability(fails)[0] > 0.5
    rare = fails != counts_safe
    chance, error = population.probability(rare)
    pf = 1 - chance if counts_safe else chance
    least = max(pf - population.probability(fails & unknown)[0], 0)
    most = min(pf + population.probability(~fails & unknown)[0], 1)
    fall, rise = np.abs(np.quantile(_changes(surrogate, population, verdict, generator), [0.025, 0.975]))
    # The surrogate's error is a bias of unknown sign, so it adds to the sample's in full.
    reach = max(fall, rise) + 1.96 * error
    interval = (max(least - reach, 0), min(most + reach, 1))
    return _Estimate(verdict, (least, most), interval, max(fall, rise) / max(chance, 1e-300), rare)


def _changes(
    surrogate: Surrogate, population: Population, verdict: Verdict, generator: np.random.Generator
) -> Floats:
    """How pf would change, for each of many margins drawn from the Gaussian process."""
    changes = np.zeros(_PATHS)
    for state, model in surrogate.models.items():
        in_doubt = (np.abs(verdict.sureness) < 3) & (verdict.state == state) & ~verdict.unknown
        if chance := population.probability(in_doubt)[0]:
            points = population.draw(in_doubt.astype(float), _CANDIDATES)
            mean, paths = model.predict(points)[0], model.paths(points, _PATHS, generator)
            changes += chance * (np.mean(paths <= 0, axis=1) - np.mean(mean <= 0))
    return changes


def _next_runs(surrogate: Surrogate, population: Population, estimate: _Estimate) -> Floats:
    """Most resolve the probability that is in doubt. The last fills the widest gap, in case of a surprise."""
    verdict = estimate.verdict
    doubt = ndtr(-np.abs(verdict.sureness)) * ~verdict.unknown
    chosen = np.empty((0, population.points.shape[1]))
    if (mass := population.weights * doubt).sum() > 1e-30:
        state = int(np.bincount(verdict.state, mass).argmax())
        candidates = population.draw(doubt * (verdict.state == state), _CANDIDATES)
        candidates = candidates[cdist(candidates, surrogate.points).min(axis=1) > 0]
        if len(candidates):
            chosen = _most_informative(surrogate.models[state], candidates, _BATCH - 1)
    taken = np.vstack([surrogate.points, chosen])
    return np.vstack([chosen, _gaps(taken, population, estimate, _BATCH - len(chosen), 1)])


def _gaps(taken: Floats, population: Population, estimate: _Estimate, count: int, beyond: float) -> Floats:
    """One by one, the points farthest from any run, out to `beyond` standard deviations past β."""
    radii = np.linalg.norm(population.points, axis=1)
    reach = min(abs(reliability_index(estimate.bounds[1])), 5) + beyond
    within = population.points[radii <= max(reach, np.quantile(radii, 0.2))]
    gaps, chosen = cdist(within, taken).min(axis=1), []
    for _ in range(count):
        chosen.append(within[gaps.argmax()])
        gaps = np.minimum(gaps, np.linalg.norm(within - chosen[-1], axis=1))
    return np.array(chosen)


def _most_informative(model: Kriging, candidates: Floats, count: int) -> Floats:
    """One by one, the candidates whose runs would remove the greatest share of the others' variance."""
    covariance, chosen = model.covariance(candidates), []
    initial = np.diag(covariance).clip(1e-14)
    for _ in range(count):
        left = np.diag(covariance).clip(1e-14)
        best = int(np.argmax(covariance**2 @ (1 / initial) / left * (left > 1e-3 * initial)))
        chosen.append(best)
        covariance = covariance - np.outer(covariance[best], covariance[best]) / left[best]
    return np.unique(candidates[chosen], axis=0)


def _result(ledger: Ledger, surrogate: Surrogate, estimate: _Estimate, is_done: bool) -> Result:
    least = surrogate.margins.min(axis=1)
    if not (estimate.rare.any() and (least <= 0).any() and (least > 0).any()):
        raise NoEstimate(
            "The runs all fell on one side of the limit state, so there is no estimate. It may be out of "
            "reach: try form or subset-simulation."
        )
    message = (
        f"The surrogate leaves ±{estimate.doubt:.1%} of pf in doubt. Only the surrogate was sampled, and a "
        "small region of failure could lie between its runs."
    )
    trouble = "" if is_done else "It did not settle within max_runs. Raise that, or use sampling."
    details = {"doubt": estimate.doubt}
    return bounded_result(
        ledger,
        message,
        estimate.bounds,
        estimate.interval,
        is_sampled=False,
        trouble=trouble,
        details=details,
    )
