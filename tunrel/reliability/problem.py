"""One definition of a reliability problem, which every method takes."""

import copy
import inspect
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.errors import CollapseError, InputError
from tunrel.reliability.checks import finite
from tunrel.reliability.variables.joint import Correlations, Joint
from tunrel.reliability.variables.marginal import Variable
from tunrel.runs.batch import Batch
from tunrel.runs.run import Run
from tunrel.runs.table import Table

if TYPE_CHECKING:
    import openturns


@dataclass(frozen=True)
class Threshold:
    """A response and its limit: a number, or the name of a variable. With no limit, the bare response."""

    response: str
    at_least: float | str | None = None
    at_most: float | str | None = None

    def __post_init__(self) -> None:
        if self.at_least is not None and self.at_most is not None:
            raise InputError("Give one of at_least and at_most, not both.")
        if self.limit is not None and not isinstance(self.limit, str):
            finite("The limit", self.limit)

    @property
    def limit(self) -> float | str | None:
        return self.at_least if self.at_most is None else self.at_most

    @property
    def sign(self) -> int:
        """The margin is sign × (response − limit)."""
        return 1 if self.at_most is None else -1


Margin: TypeAlias = Threshold | Callable[[Mapping[str, float]], float]
"""A function is given a run's inputs and responses, by name."""
Evaluated: TypeAlias = tuple[Floats, dict[int, str]]
"""A value for each point and limit state (NaN: failed run, −∞: collapse), and why each failed run failed."""


class Problem:
    """Random variables and a margin g, which fails at g <= 0.

    `function` takes the variables by name and returns g; or, with `at_least` or `at_most`, a response to
    hold against that limit. A dict of functions is a series system, which fails when any of them does.
    With `vectorised`, functions take and return arrays. A function may raise `CollapseError`, which counts
    as failure; any other error, or NaN, makes a failed run, which is never taken as safe.
    """

    impossible_values: tuple[str, ...] = ()
    """A sentence for each variable that reaches values which the model refuses. Any stops sampling."""

    def __init__(
        self,
        function: Callable[..., Any] | Mapping[str, Callable[..., Any]],
        variables: Mapping[str, Any],
        correlations: Correlations | None = (),
        *,
        at_least: float | str | None = None,
        at_most: float | str | None = None,
        vectorised: bool = False,
    ) -> None:
        functions = dict(function) if isinstance(function, Mapping) else {"g": function}
        threshold = None if at_least is None and at_most is None else Threshold("response", at_least, at_most)
        self._define(Joint(variables, correlations), dict.fromkeys(functions, threshold), None)
        self._model: _Functions | _Runs = _Functions(list(functions.values()), self.model_inputs, vectorised)

    @classmethod
    def from_runs(
        cls,
        evaluate: Callable[[Table], Sequence[Run]],
        variables: Mapping[str, Any],
        margin: Margin | Mapping[str, Margin],
        correlations: Correlations | None = (),
        *,
        model_inputs: Collection[str] | None = None,
        impossible_values: Sequence[str] = (),
    ) -> "Problem":
        """A problem on a model that is run in batches. A dict of margins is a series system.

        `model_inputs` are the variables that the model takes: by default, all but the limits.
        """
        margins = dict(margin) if isinstance(margin, Mapping) else {"g": margin}
        thresholds = {name: one if isinstance(one, Threshold) else None for name, one in margins.items()}
        problem = cls.__new__(cls)
        problem._define(Joint(variables, correlations), thresholds, model_inputs)
        problem._model = _Runs(evaluate, list(margins.values()), problem.model_inputs)
        problem.impossible_values = tuple(impossible_values)
        return problem

    def _define(
        self, joint: Joint, thresholds: dict[str, Threshold | None], inputs: Collection[str] | None
    ) -> None:
        if not thresholds:
            raise InputError("Give at least one limit state.")
        limits = {one.limit for one in thresholds.values() if one and isinstance(one.limit, str)}
        if unknown := sorted(limits - set(joint.names)):
            raise InputError(f"The limit {unknown[0]} is not among the variables ({', '.join(joint.names)}).")
        self.joint = joint
        self.limit_states = tuple(thresholds)
        self.thresholds = tuple(thresholds.values())
        wanted = set(joint.names) - limits if inputs is None else set(inputs)
        self.model_inputs = tuple(name for name in joint.names if name in wanted)
        self.model_columns = [column for column, name in enumerate(joint.names) if name in wanted]

    @property
    def variables(self) -> Mapping[str, Variable]:
        return dict(self.joint.variables)

    def with_inputs(
        self, variables: Mapping[str, Any] | None = None, correlations: Correlations | None = None
    ) -> "Problem":
        """The same limit states, with some variables or all the correlations replaced."""
        if unknown := [name for name in variables or {} if name not in self.joint.names]:
            raise InputError(f"{unknown[0]} is not among the variables ({', '.join(self.joint.names)}).")
        changed = copy.copy(self)
        changed.joint = Joint(
            {**self.variables, **(variables or {})},
            self.joint.correlations if correlations is None else correlations,
        )
        changed.impossible_values = tuple(
            sentence
            for sentence in self.impossible_values
            if not any(name in sentence for name in variables or {})
        )
        return changed

    def evaluate(self, points: Floats) -> Evaluated:
        """The margins at points given in the variables' own units."""
        values, messages = self._model(points[:, self.model_columns])
        for row in np.flatnonzero((np.isnan(values) | (values == math.inf)).any(axis=1)):
            messages.setdefault(int(row), "The limit state is NaN or infinite.")
        values[values == math.inf] = math.nan
        for state, threshold in enumerate(self.thresholds):
            if threshold is not None:
                margins = threshold.sign * (values[:, state] - self.limits(points, state))
                values[:, state] = np.where(np.isfinite(values[:, state]), margins, values[:, state])
        return values, messages

    def to_openturns(self) -> "openturns.ThresholdEvent":
        """The failure, as an `openturns.ThresholdEvent` on the variables' joint distribution.

        A failed run stops the algorithm with an error, since OpenTURNS would count a NaN as safe.
        """
        from tunrel.reliability.event import event_of

        def least(points: Floats) -> Evaluated:
            margins, messages = self.evaluate(points)
            return system_margin(margins), messages

        return event_of(self.joint, least)

    def limits(self, points: Floats, state: int) -> Floats:
        threshold = self.thresholds[state]
        limit = threshold.limit if threshold else None
        if isinstance(limit, str):
            return points[:, self.joint.names.index(limit)]
        return np.full(len(points), limit or 0.0)

    def responses(self, points: Floats, margins: Floats, state: int = 0) -> Floats:
        """The response behind one limit state's margins; the margins themselves if it names none."""
        threshold = self.thresholds[state]
        return margins if threshold is None else self.limits(points, state) + threshold.sign * margins


def system_margin(margins: Floats) -> Floats:
    """The least margin of each point. One limit state that fails settles it, even if another is NaN."""
    least_known = np.fmin.reduce(margins, axis=1)
    return np.where(least_known <= 0, least_known, margins.min(axis=1))


def _describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


class _Functions:
    def __init__(self, functions: list[Callable[..., Any]], names: tuple[str, ...], vectorised: bool) -> None:
        for function in functions:
            _check_arguments(function, names)
        self.functions, self.names, self.vectorised = functions, names, vectorised

    def __call__(self, points: Floats) -> Evaluated:
        messages: dict[int, str] = {}
        apply = self._all_at_once if self.vectorised else self._one_by_one
        return np.column_stack([apply(function, points, messages) for function in self.functions]), messages

    def _all_at_once(self, function: Callable[..., Any], points: Floats, messages: dict[int, str]) -> Floats:
        try:
            values = np.asarray(function(**dict(zip(self.names, points.T.copy(), strict=True))))
        except Exception as error:
            if len(points) == 1:
                return np.array([_after_error(error, 0, messages)])
            values = np.empty(len(points))
            for row in range(len(points)):  # find which points are to blame
                found: dict[int, str] = {}
                values[row] = self._all_at_once(function, points[row : row + 1], found)[0]
                if found:
                    messages[row] = found[0]
        if values.shape != (len(points),) or values.dtype.kind not in "fiu":
            raise InputError("A vectorised function must return one real number for each point.")
        return values.astype(float)

    def _one_by_one(self, function: Callable[..., Any], points: Floats, messages: dict[int, str]) -> Floats:
        values, names = [], self.names
        for row, point in enumerate(points.tolist()):
            try:
                value = function(**dict(zip(names, point, strict=True)))
                values.append(value if type(value) is float else _as_margin(value))
            except Exception as error:
                values.append(_after_error(error, row, messages))
        return np.array(values, dtype=float)


def _after_error(error: Exception, row: int, messages: dict[int, str]) -> float:
    if isinstance(error, CollapseError):
        return -math.inf
    messages[row] = _describe(error)
    return math.nan


def _as_margin(value: Any) -> float:
    if isinstance(value, bool | np.bool_ | str | complex):
        raise TypeError(f"the function must return a real number (g <= 0 fails), not {value!r}")
    return float(value)


def _check_arguments(function: Callable[..., Any], names: tuple[str, ...]) -> None:
    if not callable(function):
        raise InputError(f"The limit state must be a function, or a dict of functions, not {function!r}.")
    try:
        inspect.signature(function).bind(**dict.fromkeys(names))
    except ValueError:  # a compiled function that shows no signature
        return
    except TypeError as error:
        raise InputError(f"The function must take {', '.join(names)} by name: {error}.") from None


class MistakenMarginError(InputError):
    """A margin's own mistake, which every run would repeat. It stops the method, and fails no run."""


@dataclass
class _Runs:
    evaluate: Callable[[Table], Sequence[Run]]
    margins: list[Margin]
    names: tuple[str, ...]
    is_tried: bool = False
    """Whether the margins have been read from a run."""

    def __call__(self, points: Floats) -> Evaluated:
        """A function's mistake shows only on a solved run, so batches start at one run until there is one."""
        if self.is_tried or len(points) < 2 or all(isinstance(one, Threshold) for one in self.margins):
            return self._together(points)
        messages: dict[int, str] = {}
        values, done = [], 0
        while done < len(points):
            some, said = self._together(points[done : None if self.is_tried else 2 * done + 1])
            values.append(some)
            messages |= {done + row: text for row, text in said.items()}
            done += len(some)
        return np.vstack(values), messages

    def _together(self, points: Floats) -> Evaluated:
        runs = Batch.of(self.evaluate(Table(self.names, points)))
        values, solved = np.full((len(points), len(self.margins)), math.nan), runs.ended("solved")
        messages: dict[int, str] = {}
        for state, margin in enumerate(self.margins):
            if isinstance(margin, Threshold):
                values[solved, state] = _read(margin, runs, solved)
            else:
                known = Table(
                    (*self.names, *runs.responses.names), np.hstack([points, runs.responses.values])
                )
                for row, run in zip(np.flatnonzero(solved).tolist(), known[solved], strict=True):
                    values[row, state] = _apply(margin, run, row, messages)
        self.is_tried |= bool(solved.any())
        for row in np.flatnonzero(~solved).tolist():
            if runs.endings[row].status == "collapsed":
                values[row] = -math.inf
            else:
                messages[row] = runs.endings[row].message
        return values, messages


def _apply(
    margin: Callable[[Mapping[str, float]], float],
    run: Mapping[str, float],
    row: int,
    messages: dict[int, str],
) -> float:
    try:
        return _as_margin(margin(run))
    except MistakenMarginError:
        raise
    except Exception as error:
        return _after_error(error, row, messages)


def _read(margin: Threshold, runs: Batch, solved: Bools) -> Floats:
    values = runs.responses.column(margin.response)[solved]
    if (lacking := np.isnan(values)).any():
        known = runs[solved][lacking.argmax()].output.responses
        raise InputError(f"The model has no response {margin.response}. It has {', '.join(known)}.")
    return values
