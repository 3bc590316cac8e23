"""Prior and posterior on one surrogate, and the check of that surrogate against fresh runs."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from tunrel.arrays import Floats
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.ledger import NoEstimate
from tunrel.reliability.updating.interpolant import Interpolant, Runs
from tunrel.reliability.updating.particles import Tail, low_tail, tempered

STAGES = ("prior", "posterior")
READING_TOLERANCE = 1 / 3
"""The surrogate's error, as a share of a measurement's. It then widens the posterior by 5% at most."""
BETA_TOLERANCE = 0.1
_POSTERIOR_CHECKS, _TAIL_CHECKS = 10, 8
Case: TypeAlias = tuple[str, str]
"""A target and a stage."""


def check_runs(targets: int) -> int:
    return _POSTERIOR_CHECKS + len(STAGES) * _TAIL_CHECKS * targets


@dataclass(frozen=True)
class Check:
    """The surrogate's errors at runs that it had not seen."""

    runs: Runs
    reading_errors: Floats
    """The root mean square for each measured response, over the posterior."""
    beta_errors: Mapping[Case, float]
    """How far the errors found near the limit surface could move β."""


class Inference:
    def __init__(
        self,
        surrogate: Interpolant,
        values: Floats,
        errors: Floats,
        targets: Mapping[str, Sequence[int]],
        prior: Floats,
        generator: np.random.Generator,
    ) -> None:
        self.surrogate, self._values, self._errors = surrogate, values, errors
        self.targets, self._generator = targets, generator
        posterior = tempered(prior, self._log_likelihood, generator)
        if posterior is None:
            raise NoEstimate(
                "No inputs within the prior give these measurements. Check their units and signs."
            )
        self.particles = {"prior": prior, "posterior": posterior}
        self.tails = {(target, stage): self.tail(target, stage) for target in targets for stage in STAGES}

    def tail(self, target: str, stage: str, if_failed: float = -math.inf) -> Tail:
        def margin(u: Floats) -> Floats:
            return self.surrogate.margins(u, if_failed)[:, self.targets[target]].min(axis=1)

        weight = self._log_likelihood if stage == "posterior" else lambda u: np.zeros(len(u))
        return low_tail(self.particles[stage], margin, weight, self._generator)

    def check(self, run: Callable[[Floats], Runs]) -> Check:
        """Run the model where the answer is decided: over the posterior, and where each limit is reached."""
        groups = [self._some(self.particles["posterior"], _POSTERIOR_CHECKS)]
        groups += [self._some(self._near_limit(*case), _TAIL_CHECKS) for case in self.tails]
        runs = run(np.vstack(groups))
        first, *others = np.split(np.arange(len(runs.standard)), np.cumsum([*map(len, groups)])[:-1])
        measured = self.surrogate.measured(runs.standard)
        misses = (measured - runs.responses[:, -len(self._values) :])[first]
        misses[runs.collapsed[first]] = math.inf
        reading_errors = np.array([_root_mean_square(column[~runs.failed[first]]) for column in misses.T])
        predicted, true = self.surrogate.margins(runs.standard), self.surrogate.true_margins(runs)
        beta_errors = {}
        for (case, tail), rows in zip(self.tails.items(), others, strict=True):
            rows = rows[~runs.failed[rows]]
            guess, truth = (m[rows][:, self.targets[case[0]]].min(axis=1) for m in (predicted, true))
            both_fail = (np.isinf(guess) | np.isinf(truth)) & (guess <= 0) & (truth <= 0)
            with np.errstate(invalid="ignore"):
                beta_errors[case] = _shift(tail, np.where(both_fail, 0.0, guess - truth))
        return Check(runs, reading_errors, beta_errors)

    def _near_limit(self, target: str, stage: str) -> Floats:
        """Deep inside the region of failure, an error changes nothing."""
        nearest = self.tails[target, stage].nearest
        margins = self.surrogate.margins(nearest)[:, self.targets[target]].min(axis=1)
        return nearest[np.argsort(-margins, kind="stable")[: max(len(nearest) // 4, _TAIL_CHECKS)]]

    def _some(self, particles: Floats, count: int) -> Floats:
        distinct = np.unique(particles, axis=0)
        return distinct[self._generator.permutation(len(distinct))[:count]]

    def _log_likelihood(self, standard: Floats) -> Floats:
        """A tunnel that was measured has not collapsed."""
        misfits = (((self.surrogate.measured(standard) - self._values) / self._errors) ** 2).sum(axis=1)
        return np.where(np.isnan(misfits), -math.inf, -0.5 * misfits)


def _root_mean_square(misses: Floats) -> float:
    """Infinite if nothing could be compared."""
    return float(np.sqrt(np.mean(misses**2))) if len(misses) and np.isfinite(misses).all() else math.inf


def _shift(tail: Tail, misses: Floats) -> float:
    """The change in β if the surrogate errs everywhere as in this sample, plus its standard error."""
    if len(misses) < 2 or not np.isfinite(misses).all():
        return math.inf
    central, *moved = np.clip([*map(tail.probability, [0.0, *misses])], tail.resolution, tail.greatest)
    uncertainty = np.std([*map(reliability_index, moved)], ddof=1) / math.sqrt(len(moved))
    return float(abs(reliability_index(float(np.mean(moved))) - reliability_index(central)) + uncertainty)
