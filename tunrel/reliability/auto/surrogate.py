"""What the runs so far say of every other point: whether it fails, and how surely."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from tunrel.arrays import Bools, Floats, Ints
from tunrel.reliability.auto.kernel import Inputs
from tunrel.reliability.auto.process import Observations, Process, fit_process, sign_loss
from tunrel.reliability.problem import system_margin
from tunrel.reliability.variables.joint import Joint

_SCORES = np.linspace(-8, 8, 321)
_MOST_RUNS = 700
_MOST_STATES = 6
_MOST_FOR_SIGNS = 12
_TIES = 3
_CHUNK = 512


@dataclass(frozen=True)
class Verdict:
    """Margins over their standard deviations, so that 0 or less foretells the event."""

    fails: Floats
    unsolved: Floats

    @property
    def not_safe(self) -> Floats:
        return np.minimum(self.fails, self.unsolved)

    @property
    def known_to_fail(self) -> Floats:
        return np.maximum(self.fails, -self.unsolved)


class Surrogate:
    """A process for each limit state, and one each for where runs collapse and where they do not solve."""

    def __init__(self, joint: Joint) -> None:
        self._joint = joint
        self._tables = [variable.from_normal(_SCORES) for variable in joint.variables.values()]
        self._processes: dict[str, Process] = {}
        self._used: list[str] = []
        self._last_used: list[str] = []
        self._scales: dict[int, float] = {}
        self._fits, self._afresh = 0, True
        self._directions = np.empty((0, joint.dimension))
        self.always_fails = False
        self.remarks: set[str] = set()

    @property
    def is_blank(self) -> bool:
        """No run differs from any other."""
        return not self._used

    def learn(self, points: Floats, margins: Floats, directions: Floats, *, try_signs: bool) -> None:
        """`margins` has a column for each limit state. `directions` lead to regions that scouts have found."""
        inputs = self._inputs(points)
        kept = _kept(inputs)
        inputs, margins = inputs[kept], margins[kept]
        self._fits += 1
        self._afresh = self._fits <= 3 or self._fits % 3 == 0 or len(directions) > len(self._directions)
        self._directions = np.reshape([*map(self._joint.score_direction, directions)], directions.shape)
        self._last_used, self._used, self.remarks = self._used, [], set()
        self.always_fails = bool((margins <= 0).any(axis=1).all())
        if margins.shape[1] > _MOST_STATES:
            margins = (margins / [self._scale(-1 - i, of) for i, of in enumerate(margins.T)]).min(axis=1)[
                :, None
            ]
        sudden = (margins == -np.inf).any(axis=1)
        for state, of_state in enumerate(margins.T):
            sudden |= self._learn_state(state, inputs, of_state, try_signs)
        unsolved = np.isnan(system_margin(margins))
        if sudden.any() and (self._least(inputs[sudden]) > 0).any():
            told = sudden | (margins > 0).all(axis=1)
            self._learn_signs("sudden", inputs[told], sudden[told])
            self.remarks.add("sudden")
        if unsolved.any():
            self._learn_signs("unsolved", inputs, unsolved)

    def margin(self, points: Floats) -> Floats:
        """0 or less where a run is foretold to fail, or not to solve."""
        return np.concatenate([self._least(self._inputs(chunk)) for chunk in _chunks(points)])

    def judge(self, points: Floats) -> Verdict:
        fails, unsolved = [], []
        for chunk in _chunks(points):
            inputs, sure = self._inputs(chunk), np.full(len(chunk), 1e9)
            each = {name: self._processes[name].sureness(inputs) for name in self._used}
            unsolved.append(each.pop("unsolved", sure))
            fails.append(np.min([-sure if self.always_fails and not each else sure, *each.values()], axis=0))
        return Verdict(np.concatenate(fails), np.concatenate(unsolved))

    def _least(self, inputs: Inputs) -> Floats:
        means = [self._processes[name].mean(inputs) for name in self._used]
        return np.min(means, axis=0) if means else np.full(len(inputs), -1.0 if self.always_fails else 1.0)

    def _learn_state(self, state: int, inputs: Inputs, margins: Floats, try_signs: bool) -> Bools:
        """Gives the runs that fail with one and the same margin, which says no more than a collapse does."""
        finite = np.isfinite(margins)
        if finite.sum() < 2:
            return margins <= 0
        low, high = margins[finite].min(), margins[finite].max()
        floor = (margins == low) & (low <= 0) & (np.sum(margins == low) >= _TIES or low == high)
        told = finite & ~floor
        if not told.any() or np.ptp(margins[told]) == 0:
            return margins <= 0
        ceiling = (margins[told] == high) & (np.sum(margins == high) >= _TIES)
        if ceiling.any():
            self.remarks.add("plateau")
        scaled = (margins[told] / self._scale(state, margins[told])).clip(-1e12, 1e12)
        name = f"margin {state}"
        values = self._fit(name, Observations(inputs[told], scaled, ceiling.astype(float)))
        jumps = _jumps(scaled)
        try_signs = (
            try_signs and inputs.scores.shape[1] <= _MOST_FOR_SIGNS
        ) or f"sign {state}" in self._last_used
        if jumps or (try_signs and scaled.min() <= 0 < scaled.max()):
            signs = np.where(scaled > 0, 1.0, -1.0)
            by_signs = self._fit(f"sign {state}", Observations(inputs[told], 0 * signs, signs))
            if sign_loss(by_signs, signs) < (1.0 if jumps else 0.6) * sign_loss(values, signs):
                name = f"sign {state}"
                self.remarks.add("jump")
        self._used.append(name)
        return floor

    def _learn_signs(self, name: str, inputs: Inputs, happens: Bools) -> None:
        self._fit(name, Observations(inputs, np.zeros(len(inputs)), np.where(happens, -1.0, 1.0)))
        self._used.append(name)

    def _fit(self, name: str, seen: Observations) -> Process:
        self._processes[name] = fit_process(
            seen, self._processes.get(name), self._directions, afresh=self._afresh
        )
        return self._processes[name]

    def _scale(self, state: int, margins: Floats) -> float:
        """Set by the first runs, since the later ones crowd round a margin of 0."""
        if state not in self._scales:
            sizes = np.sort(np.abs(margins[np.isfinite(margins) & (margins != 0)]))
            # Where the margin grows steeply, most of the runs say nothing of its size near the limit.
            self._scales[state] = min(np.median(sizes), 5 * sizes[:2].max()) if len(sizes) else 1.0
        return self._scales[state]

    def _inputs(self, points: Floats) -> Inputs:
        scores = np.array(self._joint.scores(points), order="F")
        values = []
        for column, (variable, table) in enumerate(
            zip(self._joint.variables.values(), self._tables, strict=True)
        ):
            own = scores[:, column]
            if variable.is_discrete:
                value = variable.from_normal(own)
                own[:] = _ranks(table, value)
            elif variable.kind != "normal":
                value = np.interp(own, _SCORES, table)
            else:
                continue
            lower, middle, upper = table[[120, 160, 200]]
            values.append(((value - middle) * 4 / (upper - lower or np.ptp(table) or 1)).clip(-50, 50))
        return Inputs(scores, np.column_stack(values) if values else np.empty((len(points), 0)))


def _jumps(margins: Floats) -> bool:
    """Whether the margins leave a gap round 0 that is wider than the ten beside it."""
    safe, failing = np.sort(margins[margins > 0])[:6], np.sort(-margins[margins <= 0])[:6]
    return len(safe) == len(failing) == 6 and bool(safe[0] + failing[0] > np.ptp(safe) + np.ptp(failing))


def _ranks(table: Floats, values: Floats) -> Floats:
    """One score for each value of a discrete variable: the middle of those that give it."""
    ends = [
        ndtr(_SCORES[np.searchsorted(table, values, side).clip(0, len(table) - 1)])
        for side in ("left", "right")
    ]
    return ndtri(((ends[0] + ends[1]) / 2).clip(1e-12, 1 - 1e-12))


def _kept(inputs: Inputs) -> Ints:
    """Each point once. Of too many, an even share, so that the far ones stay in the picture."""
    first = np.sort(np.unique(inputs.scores, axis=0, return_index=True)[1])
    return first[np.linspace(0, len(first) - 1, min(len(first), _MOST_RUNS)).astype(int)]


def _chunks(points: Floats) -> list[Floats]:
    return [points[start : start + _CHUNK] for start in range(0, max(len(points), 1), _CHUNK)]
