"""The value of one input that reaches a target β."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from tunrel.errors import InputError
from tunrel.reliability.checks import finite, whole
from tunrel.reliability.decisions.design_curve import Curve
from tunrel.reliability.decisions.partial_factors import partial_factors
from tunrel.reliability.methods import INDEX_METHODS, check_options, run_method
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, html_table

Preference: TypeAlias = Literal["least", "greatest"] | None
SCAN_POINTS = 7
MOST_BETA = 8.0
_JUMP = 0.1


@dataclass(frozen=True)
class Design:
    value: float | None
    """None where no value was found to meet the target; `message` then says why."""
    result: Result | None = field(repr=False)
    """The method's result at `value`."""
    converged: bool
    message: str
    ranges: tuple[tuple[float, float], ...]
    """Every stretch of values that meets the target."""
    model_runs: int
    curve: Mapping[float, Result] = field(repr=False)
    """The result at each value tried, in order of value."""
    partial_factors: Mapping[str, Mapping[str, Any]] = field(repr=False)
    warnings: tuple[str, ...]

    @property
    def beta(self) -> float | None:
        return self.result.beta if self.result else None

    def _repr_html_(self) -> str:
        keys = ["β", "pf", "converged"]
        rows = [[f"{value:.4g}", *(one.cells()[key] for key in keys)] for value, one in self.curve.items()]
        return html_table(["value", *keys], rows, [self.message, *self.warnings])


def design(
    problem_at: Callable[[float], Problem],
    *,
    between: Sequence[float],
    target_beta: float,
    using: str = "form",
    prefer: Preference = None,
    points: int = SCAN_POINTS,
    **options: Any,
) -> Design:
    """The value, `between` two ends, at which `problem_at(value)` reaches `target_beta`.

    β comes from the method named by `using`, with its `options`, and need not be monotonic: `points` values
    are scanned first. The answer is the lowest crossing of the target or, with `prefer`, the "least" or the
    "greatest" value that meets it.
    """
    if not callable(problem_at):
        raise InputError("design takes a function from the value to a Problem, as in lambda t: Problem(...).")
    if using not in INDEX_METHODS:
        raise InputError(f"using must be one of {', '.join(INDEX_METHODS)}, not {using!r}.")
    if prefer not in (None, "least", "greatest"):
        raise InputError(f'prefer must be "least" or "greatest", not {prefer!r}.')
    ends = [finite("between", end) for end in between] if hasattr(between, "__len__") else []
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError("between must be two numbers, the lower first.")
    if abs(finite("target_beta", target_beta)) > MOST_BETA:
        raise InputError(f"target_beta must lie between {-MOST_BETA:g} and {MOST_BETA:g}.")
    options = check_options(using, options)
    curve = Curve(lambda value: run_method(using, problem_at(value), **options), target_beta)
    settled = curve.search(ends[0], ends[1], whole("points", points, 3, 200))
    return conclude(curve, settled, prefer, problem_at, lambda problem: run_method("form", problem))


def conclude(
    curve: Curve,
    settled: bool,
    prefer: Preference,
    problem_at: Callable[[float], Problem],
    form: Callable[[Problem], Result],
) -> Design:
    """The design that a searched curve gives. `form` finds the design point if the method gave none."""
    value, is_certain = _choose(curve, prefer)
    runs = sum(result.model_runs for result in curve.results.values())
    result, factors, warnings = None, {}, _unknown(curve)
    if value is not None:
        problem, result = problem_at(value), curve.results[value]
        located = result if result.design_points else form(problem)
        runs += 0 if located is result else located.model_runs
        warnings += [*result.warnings, *_jump(curve, value)]
        if located.converged and located.design_points:
            factors = partial_factors(problem, located.design_points[0])
        else:
            warnings.append(f"There are no partial factors, since FORM found no point: {located.message}")
    message = _message(curve, value)
    if value is not None and not (settled and is_certain):
        message += " The search could not find just where the target is reached."
    ordered = {value: curve.results[value] for value in curve.values}
    converged = settled and is_certain
    return Design(value, result, converged, message, (*curve.ranges(),), runs, ordered, factors, (*warnings,))


def _choose(curve: Curve, prefer: Preference) -> tuple[float | None, bool]:
    """The value, and whether it is a crossing or an end of the range, not just the last with an estimate."""
    ranges, crossings = curve.ranges(), curve.crossings()
    if not ranges:
        return None, False
    least, greatest = ranges[0][0], ranges[-1][1]
    if prefer:
        value = least if prefer == "least" else greatest
    elif crossings:
        value = crossings[0]
    else:
        value = min(least, greatest, key=lambda end: curve.results[end].beta or 0.0)
        if any(curve.meets(other) is False for other in curve.values):
            return value, False
    return value, value in (*crossings, curve.values[0], curve.values[-1])


def _message(curve: Curve, value: float | None) -> str:
    values, goal = curve.values, f"β = {curve.target:g}"
    whole_range = f"from {values[0]:.4g} to {values[-1]:.4g}"
    if value is None:
        known = [value for value in values if curve.meets(value) is not None]
        if not known:
            return f"No value {whole_range} has an estimate that can be held against {goal}."
        which = "No value" if known == values else "No value with an estimate"
        betas = {value: beta for value in known if (beta := curve.results[value].beta) is not None}
        best = max(betas, key=betas.__getitem__, default=None)
        nearest = "" if best is None else f" The best is {_index(curve.results[best])}, at {best:.4g}."
        return f"{which} {whole_range} reaches {goal}.{nearest} Widen the range, or vary something else."
    found = f"{value:.4g} gives {_index(curve.results[value])}."
    if curve.ranges() == [(values[0], values[-1])]:
        return f"{found} Every value {whole_range} meets the target, {goal}."
    stretches = " and ".join(f"from {low:.4g} to {high:.4g}" for low, high in curve.ranges())
    met = "is known to be met" if None in map(curve.meets, values) else "is met"
    return f"{found} The target, {goal}, {met} {stretches}."


def _index(result: Result) -> str:
    sign = {"upper": "≥", "lower": "≤", None: "="}[result.bound]
    return f"β {sign} {result.beta:.2f}"


def _unknown(curve: Curve) -> list[str]:
    if not (values := [value for value in curve.values if curve.meets(value) is None]):
        return []
    listed = ", ".join(f"{value:.4g}" for value in values)
    return [f"At {listed} it is not known whether the target is met. {curve.results[values[0]].message}"]


def _jump(curve: Curve, value: float) -> list[str]:
    if value not in curve.crossings() or (curve.results[value].beta or 0.0) - curve.target < _JUMP:
        return []
    return [f"β jumps across the target at {value:.4g}. Use more samples or another method to check it."]
