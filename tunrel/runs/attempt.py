"""Turns calls of a model, however they end, into runs."""

import math
import time
from collections.abc import Iterable, Mapping

import numpy as np

from tunrel.arrays import Ints, Objects
from tunrel.errors import CollapseError, InputError, SolveError, TunrelError
from tunrel.runs.batch import Batch, Ending, objects
from tunrel.runs.run import ArrayModel, Model, Output, Outputs, Run
from tunrel.runs.table import Table


def finite_output(output: Output) -> Output:
    """A model's output in plain floats. A NaN or an infinity is a `SolveError`."""
    responses = {name: float(value) for name, value in output.responses.items()}
    if undefined := [name for name, value in responses.items() if not math.isfinite(value)]:
        raise SolveError(_no_value(undefined))
    return Output(responses, dict(output.warnings), output.attachment)


def takes_arrays(model: Model) -> bool:
    return hasattr(model, "solve_all")


def attempt(model: Model, inputs: Table) -> Batch:
    """A run for each row, in order."""
    if takes_arrays(model) and inputs:
        return _together(model, inputs)  # type: ignore[arg-type]
    return Batch.joined([_alone(model, row) for row in inputs])


def lost(inputs: Table) -> Batch:
    message = "The worker process died each time it tried this run, perhaps for lack of memory."
    return _unsolved(inputs, Ending("failed", message, repeatable=False), 0.0)


def _alone(model: Model, inputs: Mapping[str, float]) -> Batch:
    start = time.perf_counter()
    try:
        output = finite_output(model(inputs))
    except Exception as error:
        return _unsolved(Table.of([inputs]), _ending_in(error), time.perf_counter() - start)
    return Batch.of([Run(inputs, "solved", output, "", time.perf_counter() - start)])


def _together(model: ArrayModel, inputs: Table) -> Batch:
    start, count = time.perf_counter(), len(inputs)
    if count == 1:
        return _alone(model, inputs[0])
    try:
        outputs = model.solve_all(inputs.columns())
    except Exception as error:
        groups = _apart(error, count)
    else:
        responses = Table.of_columns(outputs.responses, count)
        endings = _endings(outputs, responses)
        return Batch(inputs, responses, endings, np.full(count, (time.perf_counter() - start) / count))
    found = Batch.joined([_together(model, inputs[rows]) for rows in groups])
    return found[np.argsort(np.concatenate(groups))]


def _apart(error: Exception, count: int) -> list[Ints]:
    """Each row that the error blames is tried alone, for a message of its own. With none, each half is."""
    blamed = np.asarray(error.where if isinstance(error, TunrelError) else False, dtype=bool)
    if blamed.shape not in ((), (count,)) or not blamed.any():
        return np.array_split(np.arange(count), 2)
    blamed = np.full(count, blamed)
    return [rows for rows in (*np.argwhere(blamed), np.flatnonzero(~blamed)) if rows.size]


def _endings(outputs: Outputs, responses: Table) -> Objects:
    """Takes away the responses of the runs that did not solve."""
    said = outputs.sentences(len(responses))
    shared = {sentences: Ending("solved", "", outputs.by_code(sentences)) for sentences in set(said)}
    endings = objects(map(shared.get, said))
    undefined, collapsed = ~np.isfinite(responses.values), np.full(len(responses), outputs.collapsed)
    failed = undefined.any(axis=1) & ~collapsed
    for row in np.flatnonzero(failed):
        endings[row] = Ending("failed", _no_value(np.array(responses.names)[undefined[row]]))
    endings[collapsed] = Ending("collapsed", outputs.collapse)
    responses.values[failed | collapsed] = np.nan
    return endings


def _ending_in(error: Exception) -> Ending:
    if isinstance(error, CollapseError):
        return Ending("collapsed", str(error))
    if isinstance(error, InputError):
        return Ending("failed", f"InputError: {error}")
    if isinstance(error, SolveError):
        return Ending("failed", str(error))
    # Kept with its inputs and counted as failed, never as a number.
    return Ending("failed", f"{type(error).__name__}: {error}", repeatable=False)


def _unsolved(inputs: Table, ending: Ending, seconds: float) -> Batch:
    count = len(inputs)
    return Batch(inputs, Table((), np.empty((count, 0))), objects([ending] * count), np.full(count, seconds))


def _no_value(names: Iterable[str]) -> str:
    return f"The model gave no finite value for {', '.join(names)}."
