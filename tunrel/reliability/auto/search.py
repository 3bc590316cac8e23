"""Rounds of runs, each guided by the last, until the estimate is precise and nothing surprises it."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from threadpoolctl import ThreadpoolController

from tunrel.arrays import Bools, Floats, Ints
from tunrel.reliability.auto.draws import Draw, Pooled, Trial, draw, humility_after, pool
from tunrel.reliability.auto.jumps import Jumps
from tunrel.reliability.auto.leads import Leads
from tunrel.reliability.auto.population import LEAST_PROBABILITY, Population, descend, populate
from tunrel.reliability.auto.runs import Runs
from tunrel.reliability.auto.scouts import BEYOND, first_runs, probes, scouts
from tunrel.reliability.auto.surrogate import Surrogate
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.ledger import Ledger, NoEstimate

_DRAWS, _SCOUTS = 10, 11
"""The least numbers in a round. Fixed, so that the result does not depend on the workers."""
_PROBES = 3
_LEAST_SAMPLES = 40
_POOLED_SHARE = 0.25
_LEAST_SCOUTS = 66
_SCOUTS_IF_BLANK = 500
_ROUNDS_FOR_A_GAP = 5
_FEW_VARIABLES = 4
_POPULATION = 12_000
_MOST_NUMBERS = 20_000_000


class Ending(Enum):
    PRECISE = auto()
    OUT_OF_BUDGET = auto()
    OUT_OF_REACH = auto()
    UNSOLVED_RUNS = auto()


@dataclass(frozen=True)
class _Round:
    draw: Draw | None
    samples: Floats
    scouts: Floats
    clear: Bools
    """Whether each scout is well outside the known regions."""


class Search:
    """Estimates the rarer of failure and safety, which is called the event."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._dimension = ledger, ledger.joint.dimension
        self._generator = np.random.default_rng(ledger.options["seed"])
        self._trials: list[Trial] = []
        self._quiet_scouts = self._rounds_with_gap = 0
        self.runs, self.surrogate = Runs(ledger), Surrogate(ledger.joint)
        self.leads, self.jumps = Leads(self.runs, self._generator), Jumps()
        self.counts_safe = False
        self.pooled: Pooled | None = None
        self.first_runs = self.scouts = self.surprises = self.rounds = 0

    def run(self) -> Ending:
        self.runs.add(first_runs(self._dimension, max(self.runs.room // 2, 1), self._generator))
        self.first_runs = len(self.runs)
        if self.runs.unsolved.all():
            raise NoEstimate("No run solved, so there is no estimate.")
        threads = ThreadpoolController()
        while self.runs.room:
            with threads.limit(limits=1):  # Threads change the rounding, and so the runs of a resumed study.
                self._learn()
                plan = self._plan()
            sudden = np.flatnonzero(self._informative)[self.surrogate.sudden]
            least = self.runs.add(np.vstack([plan.samples, plan.scouts]))
            self.rounds += 1
            self._weigh(plan.draw, self._in_event(least[: len(plan.samples)]))
            self._hear_scouts(plan.scouts, least[len(plan.samples) :], plan.clear)
            self._trace_strays(sudden)
            if ending := self._ending():
                return ending
        return Ending.OUT_OF_BUDGET

    @property
    def backing(self) -> Floats:
        """The runs that stand for the estimate: those that check it, and those among the usual values."""
        usual = np.linalg.norm(self.runs.points, axis=1) <= math.sqrt(self._dimension) + 1
        return np.unique(np.vstack([self.runs.points[usual], *(t.draw.points for t in self._recent)]), axis=0)

    def of_failure(self, low: float, high: float) -> tuple[float, float]:
        """A range of the event's probability, as one of pf."""
        return (1 - high, 1 - low) if self.counts_safe else (low, high)

    @property
    def _informative(self) -> Bools:
        return ~(self.runs.unsolved & self.runs.fail_at_random)

    def _learn(self) -> None:
        runs, kept = self.runs, self._informative
        self.surrogate.learn(runs.points[kept], runs.margins[kept], self.leads, jumps=self.jumps.found)
        if np.mean(self._margin(self._generator.standard_normal((1000, self._dimension))) <= 0) > 0.65:
            self.counts_safe, self._trials = not self.counts_safe, []

    def _plan(self) -> _Round:
        runs, generator, margin = self.runs, self._generator, self._margin
        count = max(_DRAWS, len(runs) // 14)
        size = min(count + max(_SCOUTS, count // 3), runs.room)
        count = min(count, math.ceil(0.75 * size))
        lowest, reached = descend(margin, self._dimension, generator)
        population = self._populate(lowest if reached else lowest[:0])
        drawn = self._draw(population, count) if population else None
        if population and drawn:
            samples, beta = drawn.points, min(max(reliability_index(drawn.probabilities[0]), 1.0), 7.0)
            near = probes(runs.points, population.feet, min(_PROBES, size - count), beta, margin)
        else:  # With no event in sight, runs go where the margin is lowest, and scouts to any distance.
            samples = lowest[generator.choice(len(lowest), 0 if self.surrogate.is_blank else count // 2)]
            near, beta = lowest[:0], 1.5 + (2.5 + 2.1 * self.rounds) % 5.5
        far = scouts(runs.points, size - len(samples) - len(near), beta, margin, generator)
        clear = (margin(far) > 0) & (margin(BEYOND * far) > 0)
        clear = np.append(np.ones(len(near), dtype=bool), clear)
        return _Round(drawn, samples, np.vstack([near, far]), clear)

    def _populate(self, found: Floats) -> Population | None:
        within = self.runs.points[self._in_event(self.runs.least)[0] & self._informative]
        if not len(found) + len(within):
            return None
        size = _POPULATION * max(1.0, (0.1 / self._ledger.options["precision"]) ** 2)
        size = min(size, max(_POPULATION, _MOST_NUMBERS / (self._dimension + 100)))
        return populate(self._margin, found, within, int(size), self._generator)

    def _draw(self, population: Population, count: int) -> Draw | None:
        verdict = self.surrogate.judge(population.points)
        sureness = np.array([verdict.not_safe, verdict.known_to_fail])
        sureness = -sureness[::-1] if self.counts_safe else sureness
        if not (sureness[0] <= 0) @ population.weights > 1e-100:
            return None
        return draw(population, sureness, humility_after(self._recent), count, self._generator)

    def _margin(self, points: Floats) -> Floats:
        """0 or less where the surrogate foretells the event."""
        return -self.surrogate.margin(points) if self.counts_safe else self.surrogate.margin(points)

    def _in_event(self, least: Floats) -> Bools:
        """A row with the unsolved runs counted in, and one with them left out."""
        surely = least > 0 if self.counts_safe else least <= 0
        return np.array([surely | np.isnan(least), surely])

    def _weigh(self, drawn: Draw | None, found: Bools) -> None:
        if drawn is None:
            self._trials, self.pooled = [], None
            return
        if self.runs.fail_at_random:  # Their share of all the runs is added at the end.
            found = np.where(found[0] & ~found[1], drawn.foretold, found)
        self._trials.append(Trial(drawn, found))
        self.pooled = pool(self._recent)
        low, high = self.of_failure(*self.pooled.interval)
        pf = self.of_failure(self.pooled.least, self.pooled.most)[1]
        if 0 < pf < 1:
            self._ledger.record(pf=pf, pf_low=low, pf_high=high)

    def _hear_scouts(self, points: Floats, least: Floats, clear: Bools) -> None:
        """A surprise is a scout that was `clear` of the known regions, and met the event or did not solve."""
        unsolved = np.isnan(least) & (not self.counts_safe and not self.runs.fail_at_random)
        surprising = (self._in_event(least)[1] & ~self.leads.are_remote(points) | unsolved) & clear
        self.scouts, self.surprises = self.scouts + len(points), self.surprises + int(surprising.sum())
        # The first surrogates are surprised by much that the next few runs teach them anyway.
        is_due = self.rounds > 2 or not np.isfinite(least[surprising]).all()
        is_due &= self._dimension > _FEW_VARIABLES and self.leads.cost < len(self.runs) / 2
        if surprising.any() and is_due and self.pooled:
            row = np.argmax(np.where(surprising, np.nan_to_num(np.abs(least)), -1))
            self.leads.follow(points[row], least[row], reliability_index(self.pooled.most))
            surprising &= ~self.leads.are_remote(points) | unsolved
        self._quiet_scouts = 0 if surprising.any() else self._quiet_scouts + len(points)
        if not self.jumps.found and self.rounds >= 2 + 2 * self.jumps.tests - surprising.any():
            self.jumps.look(self.runs, points[surprising])
            if self.jumps.found:  # The surrogates so far were sure of edges that they could not see.
                self._trials, self._quiet_scouts = self._trials[-1:], 0

    def _trace_strays(self, sudden: Ints) -> None:
        if self.rounds < 4 or not self.pooled or self.counts_safe or self.leads.cost > len(self.runs) / 2:
            return
        beta = reliability_index(self.pooled.most)
        if self.leads.trace_stray(self.runs.points[sudden], self.runs.least[sudden], beta):
            self._quiet_scouts = 0

    @property
    def _recent(self) -> list[Trial]:
        """The last rounds, chosen by their size alone: to drop one for its errors would flatter the rest."""
        sizes = np.cumsum([len(trial.draw.points) for trial in self._trials[::-1]])
        count = np.searchsorted(sizes, max(_LEAST_SAMPLES, _POOLED_SHARE * len(self.runs))) + 1
        return self._trials[-count:]

    @property
    def _is_scouted(self) -> bool:
        """Enough scouts in all, and enough since the last surprise.

        In many variables a scout seldom meets a region, and each surprise makes another likelier.
        """
        quiet = 2 * _SCOUTS if self._dimension <= 6 else 3 * _SCOUTS + min(self.surprises, 2 * _SCOUTS)
        least = _LEAST_SCOUTS + _SCOUTS * (2 < self._dimension <= 10)
        least = _SCOUTS_IF_BLANK if self.surrogate.is_blank else least
        return self._quiet_scouts >= quiet and self.scouts >= least

    def _ending(self) -> Ending | None:
        pooled = self.pooled
        if not self._is_scouted:
            return None
        if pooled is None:
            has_met = self._in_event(self.runs.least)[1].any()
            return None if has_met or self.scouts < 2 * _LEAST_SCOUTS else Ending.OUT_OF_REACH
        if pooled.samples < _LEAST_SAMPLES:
            return None
        if pooled.interval[1] < LEAST_PROBABILITY:
            return Ending.OUT_OF_REACH
        if pooled.precision <= self._ledger.options["precision"]:
            # A region of unsolved runs is learned from a few, and its first outline is too wide.
            self._rounds_with_gap += pooled.has_gap
            if not pooled.has_gap or self._rounds_with_gap > _ROUNDS_FOR_A_GAP:
                return Ending.PRECISE
        is_hopeless = pooled.precision <= 0.3 and pooled.least < 0.6 * pooled.most
        return Ending.UNSOLVED_RUNS if is_hopeless else None
