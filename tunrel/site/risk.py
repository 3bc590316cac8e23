"""Risk along the drive: each support class's fragility curve, averaged over the forecast's rock."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.ground.classes import index_name
from tunrel.ground.ratings import tail_levels
from tunrel.reliability.checks import positive
from tunrel.reliability.indices import failure_probability, reliability_index
from tunrel.reliability.methods import DIRECT_METHODS, INDEX_METHODS, check_options
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import OF_A_POINT, Result, plain
from tunrel.site.forecast import Forecast
from tunrel.site.fragility import TOLERANCE, UNKNOWN, Curve, bracket, in_known_rock, trace_curve

GREATEST_BETA = 5.0
# Wide enough for any ratings after any conversion: ln Q in steps of 0.005, RMR or GSI in steps of 0.05.
_LOG_Q, _RATING = np.arange(-3000, 2001) / 200, np.arange(-2000, 3001) / 20

Analyse = Callable[[float], Result]
"""The reliability of one support class in rock of a known quality."""


@dataclass(frozen=True)
class RiskProfile:
    """`results[name]` and `lightest` have one item for each of the `chainages`."""

    index: str
    target_beta: float
    chainages: tuple[float, ...] = field(repr=False)
    results: Mapping[str, tuple[Result, ...]] = field(repr=False)
    lightest: tuple[str | None, ...] = field(repr=False)
    """The first class that is shown to meet the target, or None."""
    curves: Mapping[str, Mapping[float, Result]] = field(repr=False)
    """The analyses behind each class's fragility curve, by the value of the index."""
    warnings: tuple[str, ...] = ()

    @property
    def converged(self) -> bool:
        return all(result.converged for results in self.results.values() for result in results)

    @property
    def checked(self) -> bool:
        return all(result.checked for results in self.results.values() for result in results)

    @property
    def model_runs(self) -> int:
        return sum(results[0].model_runs for results in self.results.values())

    @property
    def stretches(self) -> list[tuple[float, float, str | None]]:
        """The first and last chainage of each run of one lightest class, and that class."""
        runs = groupby(zip(self.chainages, self.lightest, strict=True), key=lambda pair: pair[1])
        return [((places := list(run))[0][0], places[-1][0], name) for name, run in runs]

    def to_dict(self) -> dict[str, Any]:
        names = (
            "index",
            "target_beta",
            "chainages",
            "lightest",
            "stretches",
            "converged",
            "checked",
            "warnings",
        )
        classes = [
            {
                "name": name,
                "points": [_point(result) for result in self.results[name]],
                "curve": [{"value": at, **_point(one), "message": one.message} for at, one in curve.items()],
            }
            for name, curve in self.curves.items()
        ]
        return plain({**{name: getattr(self, name) for name in names}, "classes": classes})


def risk_profile(
    forecast: Forecast,
    classes: Mapping[str, Callable[[float], Problem]],
    *,
    target_beta: float,
    index: str | None = None,
    using: str = "form",
    **options: Any,
) -> RiskProfile:
    """pf along a forecast for each support class, and the lightest class that meets `target_beta`.

    `classes` run from the lightest to the heaviest. Each takes a value of the `index` ("Q", "RMR" or "GSI";
    left out: the forecast's own) and returns the `Problem` in that rock. `options` are those of `using`.
    """
    if not isinstance(forecast, Forecast):
        raise InputError("Give a forecast, as tunrel.load_forecast returns it.")
    if not isinstance(classes, Mapping) or not classes or not all(map(callable, classes.values())):
        raise InputError('Give each class by name, as a function of the index: {"light": lambda q: problem}.')
    if using not in INDEX_METHODS:
        raise InputError(f"using: choose from {', '.join(INDEX_METHODS)}, not {using!r}.")
    check_options(using, options)

    def analyse(pose: Callable[[float], Problem], value: float) -> Result:
        if not isinstance(problem := pose(value), Problem):
            raise InputError(f"A class must return a tunrel.Problem, not {type(problem).__name__}.")
        return in_known_rock(using, problem, **options)

    analyses = [(name, partial(analyse, pose)) for name, pose in classes.items()]
    index = forecast.index if index is None else index_name(index)
    return along_drive(forecast, analyses, positive("target_beta", target_beta, GREATEST_BETA), index)


def along_drive(
    forecast: Forecast, classes: Iterable[tuple[str, Analyse]], target_beta: float, index: str
) -> RiskProfile:
    values = np.exp(_LOG_Q) if index == "Q" else _RATING
    weights, warnings = _weights(forecast, index)
    target, results, curves = failure_probability(target_beta), {}, {}
    for name, analyse in classes:
        curve = trace_curve(partial(_at_place, analyse, values), weights, _least_pf(target))
        curves[name] = {float(values[place]): result for place, result in curve.points.items()}
        results[name] = tuple(_averaged(curve, row, target) for row in weights)
        warnings += _curve_warnings(name, index, curves[name])
    lightest = tuple(
        next((name for name in results if _meets(results[name][place], target)), None)
        for place in range(len(weights))
    )
    chainages = tuple((forecast.chainages.round(6) + 0.0).tolist())
    return RiskProfile(
        index, target_beta, chainages, results, lightest, curves, tuple(dict.fromkeys(warnings))
    )


def _least_pf(target: float) -> float:
    """A smaller pf is given as this bound. It decides nothing, or rests on rock too rare to be sampled."""
    return max(target / 1000, 1e-8)


def _at_place(analyse: Analyse, values: Floats, place: int) -> Result:
    return analyse(float(values[place]))


def _weights(forecast: Forecast, index: str) -> tuple[Floats, list[str]]:
    """For each chainage, the chance of each place on the grid. Rare, poor rock is what decides pf."""
    grid = _LOG_Q if index == "Q" else _RATING
    levels, shares = tail_levels(forecast.copula, forecast.samples, forecast.seed)
    rows, warnings = [], list(forecast.warnings)
    for distribution in forecast.distributions(forecast.chainages, index, levels):
        scaled = np.log(distribution.values) if index == "Q" else distribution.values
        places = np.rint((scaled - grid[0]) / (grid[1] - grid[0])).astype(int)
        rows.append(np.bincount(places, shares, grid.size))
        warnings += distribution.warnings
    return np.array(rows), warnings


def _averaged(curve: Curve, weights: Floats, target: float) -> Result:
    """An estimate where little is in doubt; else a bound, if one settles the question; else nothing."""
    pf, low, high, *interval = np.minimum(np.vstack([curve.pf, curve.band, curve.interval]) @ weights, 1)
    analyses = curve.points.values()
    sampled = all(one.checked or (one.bound and one.method in DIRECT_METHODS) for one in analyses)
    result = partial(Result, "profile", model_runs=sum(each.model_runs for each in analyses), checked=sampled)
    high = max(high, _least_pf(target))
    if high - low <= 2 * TOLERANCE * pf:
        ends = (float(interval[0]), float(interval[1])) if any(one.pf_interval for one in analyses) else None
        return result(reliability_index(pf), float(pf), True, pf_interval=ends)
    if high <= target:
        return result(reliability_index(high), float(high), True, bound="upper")
    if low > target:
        return result(reliability_index(low), float(low), True, bound="lower")
    message = f"pf lies between {low:.2g} and {high:.2g}, on either side of the target."
    return result(None, None, False, message=message, pf_bounds=(float(low), float(high)), checked=False)


def _meets(result: Result, target: float) -> bool:
    return result.pf is not None and result.pf <= target


def _curve_warnings(name: str, index: str, curve: Mapping[float, Result]) -> list[str]:
    notes = [text for result in curve.values() for text in result.warnings[:1]][:1]
    if missed := [value for value, result in curve.items() if bracket(result) == UNKNOWN]:
        notes.append(
            f"no estimate at {index} = {', '.join(f'{value:.3g}' for value in missed)}, so such rock counts "
            f"as neither safe nor failed. {curve[missed[0]].message}"
        )
    return [f"Class {name}: {note}" for note in notes]


def _point(result: Result) -> dict[str, Any]:
    return {name: getattr(result, name) for name in OF_A_POINT}
