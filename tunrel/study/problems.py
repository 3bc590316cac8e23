"""A study's limit states as reliability problems."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from functools import partial
from typing import TypeAlias

from tunrel.errors import InputError
from tunrel.inputs.schema.limits import response_needs
from tunrel.inputs.schema.table import nearest
from tunrel.reliability.problem import Margin, MistakenMarginError, Problem, Threshold
from tunrel.runs.batch import Batch
from tunrel.runs.table import Table
from tunrel.study.definition import Definition

SYSTEM = "system"
Evaluate: TypeAlias = Callable[[Table], Batch]
MarginFunction: TypeAlias = Callable[[dict[str, float]], float]


def targets(definition: Definition) -> list[str]:
    """What an analysis can be aimed at: each limit state, and the series system of several."""
    names = list(definition.limit_states)
    return [*names, SYSTEM] if len(names) > 1 else names


def members(definition: Definition, target: str) -> list[str]:
    """The limit states that make up a target."""
    if target not in targets(definition):
        raise InputError(f"there is no limit state {target!r}. {nearest(str(target), targets(definition))}")
    return [target] if target in definition.limit_states else list(definition.limit_states)


def limit_state_problem(
    definition: Definition, evaluate: Evaluate, target: str, fixed: Mapping[str, float] | None = None
) -> Problem:
    """`fixed` replaces numbers of the study that are not random."""
    return problem_of(definition, evaluate, members(definition, target), fixed)


def problem_of(
    definition: Definition, evaluate: Evaluate, names: Sequence[str], fixed: Mapping[str, float] | None = None
) -> Problem:
    """The series system of these limit states."""
    fixed = fixed or {}
    thresholds = {}
    for name in names:
        state = definition.limit_states[name]
        limit = state.path if state.path in definition.means else fixed.get(state.path, state.limit)
        thresholds[name] = Threshold(state.response, **{state.sense: limit})
    return _problem(definition, evaluate, thresholds, fixed)


def response_problem(definition: Definition, evaluate: Evaluate, response: str) -> Problem:
    return _problem(definition, evaluate, {response: Threshold(response)}, {})


def checked_functions(given: MarginFunction | Mapping[str, MarginFunction]) -> dict[str, MarginFunction]:
    functions = dict(given) if isinstance(given, Mapping) else {"g": given}
    example = 'as in lambda responses: responses["fos.min"] - 1'
    if not functions or not all(map(callable, functions.values())):
        raise InputError(f"function: give a function, {example}, or a dict of them; not {given!r}.")
    for function in functions.values():
        try:
            inspect.signature(function).bind({})
        except ValueError:  # A compiled function shows no signature.
            continue
        except TypeError as error:
            raise InputError(f"function: must take one argument, {example} ({error}).") from None
    return functions


def function_problem(
    definition: Definition, evaluate: Evaluate, functions: Mapping[str, MarginFunction]
) -> Problem:
    """The series system of a user's own margins. They may read a random limit, so that counts as an input."""
    margins = {name: partial(_margin, definition, function) for name, function in functions.items()}
    return _problem(definition, evaluate, margins, {}, list(definition.means))


class _UnknownNameError(KeyError):
    """Tells a slip in a name of ours from a `KeyError` of the user's own."""


class _Named(dict[str, float]):
    def __missing__(self, name: str) -> float:
        raise _UnknownNameError(name)


def _margin(definition: Definition, function: MarginFunction, run: Mapping[str, float]) -> float:
    named = _Named(definition.written_numbers)
    named.update(run)
    try:
        return function(named)
    except _UnknownNameError as error:
        name = str(error.args[0])[:80]
    if name in definition.fields:
        hint = "It is a random field, which has no one value."
    elif name in definition.numbers:
        hint = "Write its value in the study."
    elif near := get_close_matches(name, named, n=5):
        hint = f"Did you mean {', '.join(map(repr, near))}?"
    else:
        hint = f"The responses are: {', '.join(definition.response_names)}."
    raise MistakenMarginError(
        f"function: this study has no response or input {name!r}. {hint}{response_needs(name)}"
    )


def model_variables(definition: Definition) -> list[str]:
    """The random inputs that the model reads; a random limit needs no run of its own."""
    return list(definition.model_inputs({}))


def _problem(
    definition: Definition,
    evaluate: Evaluate,
    margins: Mapping[str, Margin],
    fixed: Mapping[str, float],
    inputs: Sequence[str] | None = None,
) -> Problem:
    if not definition.means:
        raise InputError(f"{definition.source}: no input is random. Give at least one a distribution.")

    def run(points: Table) -> Batch:
        return evaluate(Table.of_columns(definition.model_inputs({**points.columns(), **fixed}), len(points)))

    # Every problem has every variable, so that one seed gives all limit states the same runs.
    return Problem.from_runs(
        run,
        definition.variables,
        margins,
        definition.correlations,
        model_inputs=inputs or model_variables(definition),
        impossible_values=definition.impossible_values(),
    )
