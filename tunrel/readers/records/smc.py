"""The USGS's SMC format: 11 lines of text, 48 integers, 50 reals, comments, then one series in cm/s²."""

import re

from tunrel.errors import InputError
from tunrel.readers.records.channel import (
    ACCELERATION,
    UNCORRECTED,
    Channel,
    Header,
    Peak,
    motion_named,
    wrong_motion,
)
from tunrel.readers.records.numbers import series
from tunrel.readers.records.times import digitised

_TEXT_LINES, _INTEGER_LINES, _REAL_LINES = 11, 6, 10
_INTEGERS = re.compile(r"(?:\s*-?[0-9]+\b){8}\s*")
_UNDEFINED = 1e38
"""The format writes 1.7e38 for a real that is not known."""
# Places in the integer and the real header, from 0.
_COMMENT_LINES, _COUNT = 15, 16
_RATE, _HIGHEST, _LOWEST = 1, 29, 31


def read(lines: list[str]) -> list[Channel]:
    if (start := _integer_header(lines)) is None:
        return []
    text = lines[start - _TEXT_LINES : start]
    if (motion := motion_named(text[0])) != ACCELERATION:
        raise wrong_motion(motion)
    middle, end = start + _INTEGER_LINES, start + _INTEGER_LINES + _REAL_LINES
    integers, reals = series(lines, start, middle), series(lines, middle, end, 15)
    if len(reals) != 50:
        raise InputError(f"the SMC header has {len(reals)} real numbers, not 50. Fetch the file again.")
    unit = "cm/s/s" if "accel" in text[0].lower() else None
    extremes = abs(reals[[_HIGHEST, _LOWEST]])
    component = re.search(r"component\s*=\s*(\S+)", text[5], re.I)
    rate, count = reals[_RATE], int(integers[_COUNT])
    even = 0 < rate < _UNDEFINED
    header = Header(
        units=(unit,) if unit else (),
        steps=(float(1 / rate),) if even else (),
        counts=(count if even else count // 2,),
        peaks=(Peak(extremes.max(), 0, unit),) if 0 < extremes.max() < _UNDEFINED else (),
        component=component[1] if component else "",
        notes=(UNCORRECTED,) if "uncorrected" in text[0].lower() else (),
    )
    values = series(lines, end + max(int(integers[_COMMENT_LINES]), 0), len(lines), 10)
    return [Channel(header, values) if even else digitised(header, values)]


def _integer_header(lines: list[str]) -> int | None:
    """Six lines of eight integers, between text and five reals."""
    for start in range(_TEXT_LINES, min(30, len(lines) - _INTEGER_LINES)):
        before, *integers, after = (line[:200] for line in lines[start - 1 : start + _INTEGER_LINES + 1])
        if (
            all(map(_INTEGERS.fullmatch, integers))
            and not _INTEGERS.fullmatch(before)
            and after.count(".") == 5
        ):
            return start
    return None
