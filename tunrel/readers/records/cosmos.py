"""COSMOS format 1.20. Each series has its own text, integer and real headers, and a line of its count."""

import re
from itertools import pairwise

from tunrel.errors import InputError
from tunrel.readers.records.channel import (
    SPECTRUM,
    UNCORRECTED,
    Channel,
    Header,
    Peak,
    find,
    motion_named,
    wrong_motion,
)
from tunrel.readers.records.numbers import series
from tunrel.readers.records.units import IN_G, unit_name

_FIRST_LINE = re.compile(r"\(Format v\s*[0-9.]+ with\s+[0-9]+ text lines\)", re.I)
_WIDTH = r"Format\s*=\s*\([0-9P,]*[A-Z]+([0-9]{1,2})"
_REALS = rf"Real.header values follow on\s*([0-9]{{1,3}}) lines.*{_WIDTH}"
_DATA = rf"^\s*([0-9]+)\s+(.+?)pts.*?approx\s*([0-9]+(?:\.[0-9]*)?)?.*units\s*=([^(,]*).*{_WIDTH}"
_END = re.compile(r"\s*(/&|End.of.data)", re.I)
_UNKNOWN = -999
# Places in the real header, from 0. Resampling leaves the recorder's step (s) beside that of the series (ms).
_RECORDER_STEP, _STEP, _PEAK = 33, 61, 63


def read(lines: list[str]) -> list[Channel]:
    if not any(_FIRST_LINE.search(line[:200]) for line in lines[:30]):
        return []
    starts = [index for index, line in enumerate(lines) if _FIRST_LINE.search(line[:200])]
    return [_channel(lines, range(*ends)) for ends in pairwise([*starts, len(lines)])]


def _channel(lines: list[str], span: range) -> Channel:
    title = lines[span.start]
    if motion_named(title) == SPECTRUM:
        raise wrong_motion(SPECTRUM)
    layout, at = find(_REALS, lines, span, "its real values")
    reals = dict(enumerate(map(float, series(lines, at + 1, at + 1 + int(layout[1]), int(layout[2])))))
    known = {place: value for place, value in reals.items() if value not in (_UNKNOWN, 0)}
    data, at = find(_DATA, lines, span, "the line that gives the count and the unit")
    count, unit = int(data[1]), unit_name(data[4])
    step = known[_STEP] / 1000 if _STEP in known else known.get(_RECORDER_STEP)
    if step and data[3] and abs(count * step - float(data[3])) > 1 + 0.02 * count * step:
        raise InputError(
            f"line {at + 1} gives about {data[3]} s, but {count} values at the header's step of {step:g} s "
            f"last {count * step:g} s. Fetch the file again, or correct its header."
        )
    number, component = _component("\n".join(lines[span.start : at]))
    header = Header(
        motion=motion_named(data[2]),
        units=(unit,),
        steps=(step,) if step else (),
        counts=(count,),
        peaks=(Peak(abs(known[_PEAK]), 1e-6, unit),) if _PEAK in known and unit in IN_G else (),
        component=component,
        number=number,
        notes=(UNCORRECTED,) if "uncorrected" in title.lower() else (),
    )
    end = next((index for index in range(at, span.stop) if _END.match(lines[index])), span.stop)
    return Channel(header, series(lines, at + 1, end, int(data[5])))


def _component(text: str) -> tuple[int | None, str]:
    """The station's channel and its direction, or else the SEED code among the comments."""
    channel = re.search(r"^Sta Cha\D{0,6}([0-9]{1,4})? ?: *([^(\n]*)", text, re.I | re.M)
    code = re.search(r"<SCNL>[^.\s]*\.(\w+)", text)
    direction = " ".join(channel[2].split()) if channel else ""
    if code and not re.search("deg|up|down", direction, re.I):
        direction = code[1]
    return int(channel[1]) if channel and channel[1] else None, direction
