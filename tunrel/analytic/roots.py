"""Newton's method on many equations at once. Each stops by itself, so none affects another's digits."""

import copy
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

import numpy as np

from tunrel.arrays import Flags, Ints, Values, anywhere, choose

_LAST_STEP = 1e-10  # The error that is left is its square, so results stay smooth in their inputs.
_NEWTON_STEPS = 20  # Then the bracket is halved, which must end.
_NARROWEST = 1e-15

Newton = Callable[..., tuple[Values, Values]]
"""From a trial and what is known: a number that is positive if the root lies higher, and the next trial."""


def find_root(
    newton: Newton, known: tuple[Any, ...], low: Values, high: Values, start: Values, wanted: Flags
) -> Values:
    """The root between `low` and `high`, neither negative, where it is `wanted`. A NaN gives a NaN."""
    if not anywhere(wanted):
        return start
    found = _iterate(newton, known, low, high, start, _NARROWEST * high, np.logical_not(wanted), 0)
    return np.minimum(np.maximum(found, low), high)


def _iterate(
    newton: Newton,
    known: tuple[Any, ...],
    low: Values,
    high: Values,
    trial: Values,
    narrowest: Values,
    done: Flags,
    steps: int,
) -> Values:
    while True:
        excess, proposal = newton(trial, *known)
        low, high = choose(excess <= 0, low, trial), choose(excess > 0, high, trial)
        arrived = np.abs(proposal - trial) <= _LAST_STEP * trial
        trusted = arrived | ((low < proposal) & (proposal < high)) if steps < _NEWTON_STEPS else arrived
        following = choose(excess != excess, np.nan, choose(trusted, proposal, (low + high) / 2))
        trial = choose(done, trial, following)
        done, steps = done | arrived | ~(high - low > narrowest), steps + 1
        if not anywhere(~done):
            return trial
        if isinstance(trial, np.ndarray) and 2 * np.count_nonzero(done) > len(trial):
            rows = np.flatnonzero(~done)
            rest = _rows_of((known, low, high, trial, narrowest, done, steps), rows)
            trial[rows] = _iterate(newton, *rest)
            return trial


def _rows_of(value: Any, rows: Ints) -> Any:
    """With every array cut down to these rows, those that a dataclass has cached too."""
    if isinstance(value, tuple):
        return tuple(_rows_of(item, rows) for item in value)
    if is_dataclass(value):
        part = copy.copy(value)
        vars(part).update({name: _rows_of(item, rows) for name, item in vars(value).items()})
        return part
    return value[rows] if isinstance(value, np.ndarray) and value.ndim else value
