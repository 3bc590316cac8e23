"""β against one variable's mean, spread or type of distribution, or against a correlation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from tunrel.errors import InputError
from tunrel.reliability.ledger import admit
from tunrel.reliability.methods import run_method
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result, html_table
from tunrel.reliability.variables.distributions import make_variable
from tunrel.reliability.variables.joint import Correlation
from tunrel.reliability.variables.marginal import Variable

_OF_ONE = ("mean", "std", "cov", "distribution")
_OF_TWO = ("pearson", "spearman")


@dataclass(frozen=True)
class Sweep:
    values: tuple[Any, ...]
    results: tuple[Result, ...]

    @property
    def betas(self) -> tuple[float | None, ...]:
        """None where the method did not converge, or gave only a bound."""
        return tuple(
            result.beta if result.converged and not result.bound else None for result in self.results
        )

    def _repr_html_(self) -> str:
        cells = [result.cells() for result in self.results]
        rows = [[str(value), *row.values()] for value, row in zip(self.values, cells, strict=True)]
        return html_table(["value", *cells[0]], rows, ())


def sweep(
    problem: Problem,
    vary: str | Sequence[str],
    values: Iterable[Any],
    *,
    over: str = "mean",
    using: str = "form",
    **options: Any,
) -> Sweep:
    """Run the method `using`, with its `options`, at each of the values.

    `vary` names a variable, with `over` "mean", "std", "cov" or "distribution"; or two, with "pearson" or
    "spearman". A new mean keeps whichever of std and cov the variable was given.
    """
    admit(using, problem, options)
    names, values = (vary,) if isinstance(vary, str) else tuple(vary), tuple(values)
    if over not in {1: _OF_ONE, 2: _OF_TWO}.get(len(names), ()):
        raise InputError(f"Vary one variable over {', '.join(_OF_ONE)}; or two over {' or '.join(_OF_TWO)}.")
    if unknown := [name for name in names if name not in problem.variables]:
        raise InputError(f"{unknown[0]} is not among the variables ({', '.join(problem.variables)}).")
    if not values:
        raise InputError("Give at least one value.")
    variants = [_variant(problem, names, over, value) for value in values]
    return Sweep(values, tuple(run_method(using, variant, **options) for variant in variants))


def _variant(problem: Problem, names: tuple[str, ...], over: str, value: Any) -> Problem:
    try:
        if over in _OF_TWO:
            others = [pair for pair in problem.joint.correlations if {pair.first, pair.second} != set(names)]
            return problem.with_inputs(
                correlations=[*others, Correlation(names[0], names[1], **{over: value})]
            )
        return problem.with_inputs({names[0]: _changed(problem.variables[names[0]], over, value)})
    except InputError as error:
        raise InputError(f"{' and '.join(names)} at {over} = {value}: {error}") from None


def _changed(variable: Variable, over: str, value: Any) -> Variable:
    given = dict(variable.parameters)
    if not given.keys() & {"std", "cov"}:
        if over != "distribution" and variable.kind != "uniform":
            raise InputError("give the variable by its mean, with std or cov.")
        given = {"mean": variable.mean, "std": variable.std}
    if over == "distribution":
        if value in ("uniform", "triangular"):  # Their moments fix their bounds.
            given = {"mean": variable.mean, "std": variable.std}
        return make_variable(value, **given)
    if over != "mean":
        given = {name: number for name, number in given.items() if name not in ("std", "cov")}
    return make_variable(variable.kind, **{**given, over: value})
