"""How wide a figure is printed."""

import re
from numbers import Real
from typing import Literal

from tunrel.errors import InputError

Width = Literal["single", "double"] | float
"""One column of a journal, two, or millimetres."""

_MM = 25.4
_NAMED = {"single": 85, "double": 175}
_LEAST, _MOST = 50, 500
COLUMN, PAGE = (millimetres / _MM for millimetres in _NAMED.values())


def inches(width: object) -> float:
    millimetres = _NAMED.get(width) if isinstance(width, str) else width
    if not isinstance(millimetres, Real) or not _LEAST <= float(millimetres) <= _MOST:
        raise InputError(
            f'width must be "single", "double", or millimetres from {_LEAST} to {_MOST}, not {width!r}.'
        )
    return float(millimetres) / _MM


def typed_width(text: str) -> float:
    """In inches, from a command line."""
    return inches(float(text) if re.fullmatch(r"\d+(\.\d*)?", text) else text)
