"""Subset simulation."""

import math
from typing import Any

import numpy as np
import openturns as ot

from tunrel.arrays import Floats
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.ledger import Ledger, NoEstimate
from tunrel.reliability.openturns_adapter import failure_event, library_function, seeded
from tunrel.reliability.problem import Problem, system_margin
from tunrel.reliability.result import Result
from tunrel.reliability.simulation.counting import bounded_result, counted_result

_CHAIN_LENGTH = 10
"""Also the ratio of the probabilities of two levels."""
_WIDEST_INTERVAL = 1.0
_COLLAPSED, _UNSOLVED = -1e100, -2e100
_TILT = 1e-9
_SCOUTS_A_CHAIN = 3


def subset_simulation(
    problem: Problem, *, samples: int = 2000, seed: int = 0, max_levels: int = 10
) -> Result:
    """Au and Beck's (2001) method: Markov chains reach failure through levels, each ten times rarer.

    `samples` is for each level, rounded up to a multiple of ten. It needs no gradient and no design point.
    """
    ledger = Ledger("subset-simulation", problem, samples=samples, seed=seed, max_levels=max_levels)
    levels = _Levels(ledger)
    try:
        algorithm = levels.descend()
    except NoEstimate as reason:
        first = levels.margins[0]
        failures, unknown = int((first <= 0).sum()), int(np.isnan(first).sum())
        return counted_result(ledger, failures, unknown, len(first), trouble=str(reason))
    return _result(ledger, algorithm)


class _Levels:
    """Stops OpenTURNS where it would go on for ever, and where the first level's count is the answer."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.chains = math.ceil(ledger.options["samples"] / _CHAIN_LENGTH)
        self.margins: list[Floats] = []
        self._blocks: list[Floats] = []

    def descend(self) -> Any:
        dimension = self.ledger.joint.dimension
        with seeded(self.ledger.options["seed"]), library_function(dimension, self._evaluate) as function:
            algorithm = ot.SubsetSampling(failure_event(function, ot.Normal(dimension)))
            algorithm.setConditionalProbability(1 / _CHAIN_LENGTH)
            algorithm.setBlockSize(self.chains)  # A block is then one step of every chain.
            algorithm.setMaximumOuterSampling(_CHAIN_LENGTH)
            algorithm.setKeepSample(True)
            try:
                algorithm.run()
            except (RuntimeError, TypeError) as error:
                raise NoEstimate("The levels stalled on a flat margin. Use monte-carlo.") from error
        if algorithm.getThresholdPerStep()[-1] > 0:
            raise NoEstimate("The levels stopped short of the limit state. Use monte-carlo.")
        return algorithm

    def _evaluate(self, standard: Floats) -> Floats:
        if len(self.margins) == (most := self.ledger.options["max_levels"]):
            raise NoEstimate(
                f"The limit state lies beyond max_levels ({most}), so only the first level counts."
            )
        margins = system_margin(self.ledger.at_standard(standard))
        self._blocks.append(margins)
        if sum(map(len, self._blocks)) >= self.chains * _CHAIN_LENGTH:
            self.margins.append(np.concatenate(self._blocks))
            self._blocks = []
            if len(self.margins) == 1 and (~(self.margins[0] > 0)).sum() >= self.chains:
                raise NoEstimate("")
        # No threshold can split a plateau. A tilt too slight to change any sign leads the chains outward.
        tilted = margins * (1 + _TILT / (1 + np.linalg.norm(standard, axis=1)))
        return np.nan_to_num(tilted, nan=_UNSOLVED, neginf=_COLLAPSED)


def _result(ledger: Ledger, algorithm: Any) -> Result:
    """The chains took failed runs as failures, so their share of the last level gives the lower bound."""
    pf, count = algorithm.getResult().getProbabilityEstimate(), algorithm.getStepsNumber()
    last = np.ravel(algorithm.getOutputSample(count - 1, algorithm.BOTH))
    least = pf * np.mean(last[last <= 0] != _UNSOLVED)
    cov = _cov(algorithm, len(last))
    factor = math.exp(1.96 * cov)
    details = {"levels": count, "thresholds": list(algorithm.getThresholdPerStep()), "cov": cov}
    message = f"{count} levels give a coefficient of variation of {cov:.0%}."
    is_vague = reliability_index(pf / factor) - reliability_index(pf * factor) > _WIDEST_INTERVAL
    trouble = "That leaves β too vague. Take more samples." if is_vague else ""
    if not trouble and count > 2 and _scouted(ledger, pf, len(last) // _CHAIN_LENGTH) > pf * factor:
        trouble = (
            "Samples spread all round find more failure than the chains did, which a falling margin has "
            "led astray. Use importance-sampling or monte-carlo."
        )
    bounds, interval = (least, pf), (least / factor, pf * factor)
    return bounded_result(
        ledger, message, bounds, interval, is_sampled=True, trouble=trouble, details=details
    )


def _scouted(ledger: Ledger, pf: float, chains: int) -> float:
    """A lower bound on pf, at three standard errors, from independent samples as far out as it lies."""
    dimension, count = ledger.joint.dimension, _SCOUTS_A_CHAIN * chains
    width = max(1.0, reliability_index(pf) / math.sqrt(dimension))
    normal = np.random.default_rng(ledger.options["seed"]).standard_normal((count, dimension))
    fails = system_margin(ledger.at_standard(width * normal)) <= 0
    weights = np.exp(dimension * math.log(width) - (width**2 - 1) / 2 * np.sum(normal[fails] ** 2, axis=1))
    total = float(weights.sum())
    return total and total / count * math.exp(-3 * np.linalg.norm(weights / total))


def _cov(algorithm: Any, samples: int) -> float:
    """Au and Beck's usual formula takes the levels as independent and is too hopeful; this is their bound."""
    reached = np.array(algorithm.getProbabilityEstimatePerStep())
    shares = reached / np.append(1, reached[:-1])
    gammas = np.array(algorithm.getGammaPerStep())
    # Where a chain's correlation is undefined, it counts as one sample.
    inflation = np.where(np.isfinite(gammas), 1 + gammas.clip(0), _CHAIN_LENGTH)
    return float(np.sqrt((1 - shares) / (shares * samples) * inflation).sum())
