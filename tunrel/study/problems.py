"""A study's limit states as reliability problems."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from tunrel.errors import InputError
from tunrel.inputs.schema.table import nearest
from tunrel.reliability.problem import Problem, Threshold
from tunrel.runs.batch import Batch
from tunrel.runs.table import Table
from tunrel.study.definition import Definition

SYSTEM = "system"
Evaluate: TypeAlias = Callable[[Table], Batch]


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


def model_variables(definition: Definition) -> list[str]:
    """The random inputs that the model reads; a random limit needs no run of its own."""
    return list(definition.model_inputs({}))


def _problem(
    definition: Definition,
    evaluate: Evaluate,
    thresholds: Mapping[str, Threshold],
    fixed: Mapping[str, float],
) -> Problem:
    if not definition.means:
        raise InputError(f"{definition.source}: no input is random. Give at least one a distribution.")

    def run(points: Table) -> Batch:
        return evaluate(Table.of_columns(definition.model_inputs({**points.columns(), **fixed}), len(points)))

    # Every problem has every variable, so that one seed gives all limit states the same runs.
    return Problem.from_runs(
        run,
        definition.variables,
        thresholds,
        definition.correlations,
        model_inputs=model_variables(definition),
        impossible_values=definition.impossible_values(),
    )
