"""Finds where β crosses a target along one input, without taking β to be monotonic or always known."""

from collections.abc import Callable
from itertools import groupby, pairwise

import numpy as np

from tunrel.reliability.indices import reliability_index
from tunrel.reliability.result import Result

_BETA_TOLERANCE, _LOOSEST_TOLERANCE = 0.005, 0.05
_FINEST = 1e-4  # Of the range. It ends the search where β jumps, as a sample's does.
_FINEST_BESIDE_UNKNOWN = 1 / 40
_PEAK_STEPS = 4
_MOST_STEPS = 60


class Curve:
    """The estimates so far, by value."""

    def __init__(self, estimate: Callable[[float], Result], target: float) -> None:
        self.results: dict[float, Result] = {}
        self.target = target
        self._estimate = estimate

    @property
    def values(self) -> list[float]:
        return sorted(self.results)

    def add(self, value: float) -> None:
        if value not in self.results:
            self.results[value] = self._estimate(value)

    def meets(self, value: float) -> bool | None:
        """None where the estimate cannot tell. Failed runs count against the design."""
        result = self.results[value]
        if result.details.get("out_of_reach") == "failed":
            return False  # "safe" is not taken on trust: the search may have missed a region of failure.
        if result.beta is None or not (result.converged or result.bound):
            return None
        least = most = result.beta
        if result.pf_bounds:
            most, least = map(reliability_index, result.pf_bounds)
            least = min(least, result.beta)  # A sample with no failure shows no more than its bound.
        if result.bound != "lower" and least >= self.target:
            return True
        return False if result.bound != "upper" and most < self.target else None

    def beta(self, value: float) -> float | None:
        """None unless it is a plain estimate."""
        result = self.results[value]
        return result.beta if result.converged and not result.bound else None

    def ranges(self) -> list[tuple[float, float]]:
        """The stretches that meet the target."""
        stretches = [list(values) for meets, values in groupby(self.values, self.meets) if meets]
        return [(values[0], values[-1]) for values in stretches]

    def crossings(self) -> list[float]:
        """Each by its value on the side that meets the target."""
        pairs = [pair for pair in pairwise(self.values) if {*map(self.meets, pair)} == {True, False}]
        return [max(pair, key=lambda value: bool(self.meets(value))) for pair in pairs]

    def search(self, low: float, high: float, points: int) -> bool:
        """Scan, look into each peak and dip, then close in on each crossing. False if it ran out of steps."""
        for value in np.linspace(low, high, points).tolist():
            self.add(value)
        for _ in range(_PEAK_STEPS):
            for value in self._turning_points(high - low):
                self.add(value)
        for _ in range(_MOST_STEPS):
            pair = next((pair for pair in pairwise(self.values) if self._is_open(*pair, high - low)), None)
            if pair is None:
                return True
            self.add(self._next_value(*pair))
        return False

    def _turning_points(self, span: float) -> list[float]:
        """Where a peak might reach up to the target between two values, or a dip down to it."""
        values, found = self.values, []
        for start in range(len(values) - 2):
            trio = values[start : start + 3]
            betas = np.array([self.beta(value) for value in trio], dtype=float)
            if np.isnan(betas).any() or len({*map(self.meets, trio)}) > 1:
                continue
            gaps = np.abs(betas - self.target)
            bend, slope, _ = np.polyfit(np.subtract(trio, trio[1]), gaps, 2)
            if bend <= 0 or gaps.min() > 2 * np.ptp(gaps):  # It bends away, or is too far to come back.
                continue
            first = trio[0] if start == 0 or gaps.argmin() == 1 else trio[1]
            last = trio[2] if start == len(values) - 3 or gaps.argmin() == 1 else trio[1]
            vertex = float(trio[1] - slope / (2 * bend))
            if first < vertex < last and min(abs(vertex - value) for value in trio) > span / 500:
                found.append(vertex)
        return found

    def _is_open(self, left: float, right: float, span: float) -> bool:
        verdicts = {self.meets(left), self.meets(right)}
        if len(verdicts) == 1:
            return False
        if None in verdicts:
            # FORM finds no point on a very safe design, at great cost. Look there only for a crossing.
            hidden = False in map(self.meets, self.values) and not self.crossings()
            return (False in verdicts or hidden) and right - left > _FINEST_BESIDE_UNKNOWN * span
        safe = left if self.meets(left) else right
        beta = self.beta(safe)
        return right - left > _FINEST * span and (beta is None or beta - self.target > self._tolerance(safe))

    def _tolerance(self, value: float) -> float:
        """Closing in further than the method's own error would only follow its noise."""
        low, high = self.results[value].beta_interval or (0.0, 0.0)
        return min(max(_BETA_TOLERANCE, (high - low) / 4), _LOOSEST_TOLERANCE)

    def _next_value(self, left: float, right: float) -> float:
        from scipy.interpolate import PchipInterpolator

        known = {value: beta for value in self.values if (beta := self.beta(value)) is not None}
        if left in known and right in known:
            curve = PchipInterpolator(list(known), list(known.values()))
            for root in curve.solve(
                self.target + min(map(self._tolerance, (left, right))) / 2, extrapolate=False
            ):
                if left < root < right:
                    step = (right - left) / 50
                    return float(np.clip(root, left + step, right - step))
        return (left + right) / 2
