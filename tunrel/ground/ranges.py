"""Warnings that an empirical formula is used outside the range of its data."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from tunrel.arrays import Flags, Values, anywhere


class RangeWarning(UserWarning):
    """A correlation was used outside the data, or the definitions, behind it."""

    where: Flags = True
    """Which of an array's values it is about."""


def warn(sentence: str, where: Flags = True) -> None:
    """The sentence should hold no value that varies, so that repeats can be merged."""
    if anywhere(where):
        warning = RangeWarning(sentence)
        warning.where = where
        warnings.warn(warning, stacklevel=4)


def warn_outside(name: str, value: Values, low: float, high: float, source: str) -> None:
    """Warn if any value is outside [low, high]."""
    for outside, side in ((value < low, f"below {low:g}"), (value > high, f"above {high:g}")):
        warn(f"{name} is {side}, outside the range of {source}.", outside)


@contextmanager
def record_range_warnings() -> Iterator[list[RangeWarning]]:
    """Gather the range warnings of a block, in order. The list is filled when the block ends."""
    recorded: list[RangeWarning] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        yield recorded
    for warning in caught:
        if isinstance(warning.message, RangeWarning):
            recorded.append(warning.message)
        else:
            warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)


@contextmanager
def collect_range_warnings() -> Iterator[list[str]]:
    """As `record_range_warnings`, but only the distinct sentences."""
    messages: list[str] = []
    with record_range_warnings() as recorded:
        yield messages
    messages += dict.fromkeys(map(str, recorded))
