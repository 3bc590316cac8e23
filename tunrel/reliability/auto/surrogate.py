"""What the runs so far say of every other point: whether it fails, and how surely."""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.reliability.auto.inputs import InputReader, Inputs
from tunrel.reliability.auto.leads import Leads
from tunrel.reliability.auto.process import Observations, Process, fit_process
from tunrel.reliability.problem import system_margin
from tunrel.reliability.variables.joint import Joint

_MOST_RUNS = 700
_MOST_STATES = 24
_PLANE_ERROR = 0.03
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
        self._joint, self._inputs = joint, InputReader(joint)
        self._processes: dict[str, Process] = {}
        self._used: list[str] = []
        self._scales: dict[int, float] = {}
        self._fits, self._afresh = 0, True
        self._directions: Floats = np.empty((0, joint.dimension))
        self._planes = self._directions
        self.always_fails = False
        self.sudden: Ints = np.empty(0, dtype=int)
        """The rows of the failing runs that no margin's slope explains."""
        self.remarks: set[str] = set()

    @property
    def is_blank(self) -> bool:
        """No run differs from any other."""
        return not self._used

    def learn(self, points: Floats, margins: Floats, leads: Leads, *, jumps: bool) -> None:
        """`margins` has a column for each limit state."""
        directions, self._planes = leads.directions, leads.planes(points[system_margin(margins) > 0])
        inputs = self._inputs(points)
        kept = _kept(inputs)
        inputs, margins = inputs[kept], self._merged(margins[kept])
        self._fits += 1
        self._afresh = self._fits <= 3 or self._fits % 3 == 0 or len(directions) > len(self._directions)
        self._directions = np.reshape([*map(self._joint.score_direction, directions)], directions.shape)
        self._used, self.remarks = [], set()
        self.always_fails = not (system_margin(margins) > 0).any()
        sudden = np.any([self._learn_state(i, inputs, of, jumps) for i, of in enumerate(margins.T)], axis=0)
        unsolved = np.isnan(system_margin(margins))
        if sudden.any():
            sudden[sudden] = self._least(inputs[sudden]) > 0
        self.sudden = kept[sudden]
        if sudden.any():
            told = sudden | (margins > 0).all(axis=1)
            self._learn_signs("sudden", inputs[told], sudden[told])
            self.remarks.add("sudden")
        if unsolved.any():
            self._learn_signs("unsolved", inputs, unsolved)

    def margin(self, points: Floats) -> Floats:
        """0 or less where a run is foretold to fail, or not to solve."""
        least = np.concatenate([self._least(self._inputs(chunk)) for chunk in _chunks(points)])
        return np.minimum(least, self._before_planes(points))

    def judge(self, points: Floats) -> Verdict:
        fails, unsolved = [], []
        for chunk in _chunks(points):
            inputs, sure = self._inputs(chunk), np.full(len(chunk), 1e9)
            each = {name: self._processes[name].sureness(inputs) for name in self._used}
            unsolved.append(each.pop("unsolved", sure))
            fails.append(np.min([-sure if self.always_fails and not each else sure, *each.values()], axis=0))
        by_planes = self._before_planes(points) / _PLANE_ERROR
        return Verdict(np.minimum(np.concatenate(fails), by_planes), np.concatenate(unsolved))

    def _before_planes(self, points: Floats) -> Floats:
        """The distance to the nearest plane that a lead found. A process rounds many such off too much."""
        distances = np.linalg.norm(self._planes, axis=1)
        return np.min(distances - points @ self._planes.T / distances, axis=1, initial=1e9)

    def _merged(self, margins: Floats) -> Floats:
        """Too many limit states are learned as one."""
        if margins.shape[1] <= _MOST_STATES:
            return margins
        alike = [self._scaled(-1 - state, of_state) for state, of_state in enumerate(margins.T)]
        return system_margin(np.column_stack(alike))[:, None]

    def _least(self, inputs: Inputs) -> Floats:
        means = [self._processes[name].mean(inputs) for name in self._used]
        if self.always_fails and self._used in ([], ["unsolved"]):
            return np.full(len(inputs), -1.0)
        return np.min(means, axis=0) if means else np.ones(len(inputs))

    def _learn_state(self, state: int, inputs: Inputs, margins: Floats, jumps: bool) -> Bools:
        """Gives the failing runs whose margins lie on no slope, and so say no more than a collapse does."""
        finite, failing = np.isfinite(margins), margins <= 0
        low, high = margins[finite].min(initial=np.inf), margins[finite].max(initial=-np.inf)
        floor = failing & (margins == low) & (np.sum(margins == low) >= _TIES)
        told = finite & ~(failing if jumps else floor)
        if told.sum() < 2 or np.ptp(margins[told]) == 0:
            return failing
        ceiling = 1.0 * (margins == high) * (np.sum(margins == high) >= _TIES and high > 0)
        if ceiling.any():
            self.remarks.add("plateau")
        name, scaled = f"margin {state}", self._scaled(state, margins)
        process = self._fit(name, Observations(inputs[told], scaled[told], ceiling[told]))
        if jumps and (doubted := finite & failing & ~floor).any():
            told[doubted] = process.could_give(inputs[doubted], scaled[doubted])
            seen = Observations(inputs[told], scaled[told], ceiling[told])
            self._processes[name] = Process(seen, process.parameters)
        self._used.append(name)
        return failing & ~told

    def _learn_signs(self, name: str, inputs: Inputs, happens: Bools) -> None:
        self._fit(name, Observations(inputs, np.zeros(len(inputs)), np.where(happens, -1.0, 1.0)))
        self._used.append(name)

    def _fit(self, name: str, seen: Observations) -> Process:
        last = self._processes.get(name)
        self._processes[name] = fit_process(seen, last, self._directions, afresh=self._afresh)
        return self._processes[name]

    def _scaled(self, state: int, margins: Floats) -> Floats:
        """The scale is set by the first runs, since the later ones crowd round a margin of 0."""
        if state not in self._scales:
            sizes = np.sort(np.abs(margins[np.isfinite(margins) & (margins != 0)]))
            # Where the margin grows steeply, most of the runs say nothing of its size near the limit.
            self._scales[state] = min(np.median(sizes), 5 * sizes[:2].max()) if len(sizes) else 1.0
        limit = np.where(np.isfinite(margins), 1e12, np.inf)
        return (margins / self._scales[state]).clip(-limit, limit)


def _kept(inputs: Inputs) -> Ints:
    """Each point once. Of too many, an even share, so that the far ones stay in the picture."""
    first = np.sort(np.unique(inputs.scores, axis=0, return_index=True)[1])
    return first[np.linspace(0, len(first) - 1, min(len(first), _MOST_RUNS)).astype(int)]


def _chunks(points: Floats) -> list[Floats]:
    return [points[start : start + _CHUNK] for start in range(0, max(len(points), 1), _CHUNK)]
