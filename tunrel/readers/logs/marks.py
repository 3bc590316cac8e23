"""Marks for a missing value: those that the user names, and numbers that look like one."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.logs.cells import tidy

Mark = float | str
_CODE = re.compile(r"-(1|9+(\.9+)?|7{3,}|8{3,}|9{3,}8|3276[78])|-?9{3,}(\.9+|\.25)?")
_APART = 3  # times as far from 0 as any other value of its sign


@dataclass(frozen=True)
class Marks:
    """Numbers are as the file writes them, before any unit is converted."""

    numbers: frozenset[float] = frozenset()
    texts: frozenset[str] = frozenset()
    real: frozenset[float] = frozenset()
    """Measurements, however much they look like marks."""

    @classmethod
    def of(cls, missing: Iterable[Mark] | Mark | None, real: Iterable[Mark] | Mark | None) -> "Marks":
        marks, measured = read_marks(missing, "missing"), read_marks(real, "real")
        for value in measured:
            if isinstance(value, str):
                raise InputError(f"real takes numbers, not {value!r}.")
            if value in marks:
                raise InputError(f"{value:g} is given both as missing and as real. Remove one.")
        return cls(
            frozenset(mark for mark in marks if not isinstance(mark, str)),
            frozenset(mark.casefold() for mark in marks if isinstance(mark, str)),
            frozenset(map(float, measured)),
        )


def read_marks(given: object, option: str = "it") -> tuple[Mark, ...]:
    """One mark or several, as numbers where they spell one."""
    if given is None:
        return ()
    marks: list[Mark] = []
    for mark in given if isinstance(given, Iterable) and not isinstance(given, str | dict) else [given]:
        if isinstance(mark, bool) or not isinstance(mark, str | Real):
            raise InputError(f'{option} takes numbers or words, such as [-1, "NR"].')
        text = tidy(str(mark))
        if re.search(r"\d[,; ]+-?\d", text):  # 0,999 could be one mark or two
            raise InputError(f"{option} takes each mark apart, and with a decimal point, not {text!r}.")
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        marks.append(number if math.isfinite(number) else text)
    return tuple(marks)


def suspects(values: Floats, real: frozenset[float]) -> tuple[list[float], list[float]]:
    """The values that are very likely marks, and those that may be. `values` has no NaN."""
    distinct, counts = np.unique(values[(values <= -1) | (values >= 999)], return_counts=True)
    codes = {
        value: count
        for value, count in zip(distinct.tolist(), counts.tolist(), strict=True)
        if _CODE.fullmatch(f"{value:.12g}") and value not in real
    }
    others = values[~np.isin(values, list(codes))]
    negatives = others[others < 0]
    # A stray or a second code does not make a positive quantity a signed one.
    is_positive = np.unique(negatives).size <= 1 and (others > 0).any()
    likely, possible = [], []
    for code, count in codes.items():
        beside = others[others * code > 0]
        stands_out = abs(code) > _APART * abs(beside).max(initial=0)
        stands_out |= code < 0 and (is_positive or count > beside.size)
        if code <= -999 or (stands_out and (count > 1 or code <= -99)):
            likely.append(code)
        elif stands_out:
            possible.append(code)
    if is_positive and negatives.size > 1 and negatives[0] not in real:
        possible.append(float(negatives[0]))
    return likely, possible


def how_to_declare(values: list[float]) -> str:
    listed = [f"{value:.12g}" for value in values]
    missing, real = (
        f"{option} = [{', '.join(listed)}] ({' '.join(f'--{option} {value}' for value in listed)})"
        for option in ("missing", "real")
    )
    return f"If it marks a missing value, give {missing}. If it was measured, give {real}."
