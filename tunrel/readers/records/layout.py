"""Tells whether rows of numbers are one series that runs along them, or a table with a series a column."""

import math
import re
from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.records.channel import Channel, Header, require_count
from tunrel.readers.records.numbers import COMMENT, Rows, require_whole_ending, values_of
from tunrel.readers.records.statements import motion_in, stated_in
from tunrel.readers.records.times import even_step

NO_RECORD = "found no record. Give a file in a known format, or one or two columns of numbers."


def channels_below(header: Header, title_line: str, rows: Rows) -> list[Channel]:
    """`title_line` is the header's last, which may name the columns."""
    values = values_of(rows)
    if len(values) < 2:
        require_count(header, len(values))
        raise InputError(NO_RECORD)
    width = len(next(iter(rows.values())))
    if header.counts and len(rows) not in header.counts:
        pairs = (width == 2 or len(values) > 10) and _rises(values[::2])
        timed = pairs or (len(rows) > 3 and width > 1 and even_step(values[::width]))
        if len(values) in header.counts and not timed:
            require_whole_ending(rows)
            return [Channel(header, values)]
    _require_width(rows, width, last_too=width <= 2)
    if width == 1:
        if "time" in title_line.lower() and len(values) > 2 and even_step(values):
            raise InputError("the only column holds times. Add the accelerations.")
        return [Channel(header, values)]
    if width == 2 or (width % 2 == 0 and len(values) % 2 == 0 and _rises(values[::2])):
        line_numbers = [index + 1 for index, cells in rows.items() for _ in cells[::2]]
        return [Channel(_timed(header, title_line, values[::2], line_numbers), values[1::2])]
    table = values[: len(values) // width * width].reshape(-1, width)
    if _runs_along_rows(table):
        return [Channel(header, values)]
    return _table(header, title_line, rows, table)


def _table(header: Header, title_line: str, rows: Rows, table: Floats) -> list[Channel]:
    width = table.shape[1]
    titles, timed = _titles(title_line, width), _rises(table[:, 0])
    if not (timed or any(titles) or len(rows) in header.counts):
        require_count(header, sum(map(len, rows.values())))
    if not timed and len(rows) not in header.counts and not _runs_down_columns(table):
        raise InputError(
            f"line {min(rows) + 1} has {width} numbers, which may be components or one series. Add a first "
            'line with the count of values in one series and the step, such as "4000 0.01".'
        )
    _require_width(rows, width, last_too=True)
    if timed:
        header = _timed(header, title_line, table[:, 0], [index + 1 for index in rows])
    columns = list(zip(titles, table.T, strict=True))[timed:]
    return [Channel(_titled(header, title), column) for title, column in columns]


def _titled(header: Header, title: str) -> Header:
    """A column's own title beats the lines above it."""
    motion, units = motion_in([title]) or header.motion, stated_in([title]).units or header.units
    return replace(header, motion=motion, units=units, component=title)


def _titles(line: str, width: int) -> list[str]:
    line = line[:2000].strip("#%! \t,;")
    for parting in (r"\s*[,;\t]\s*", r"\s{2,}(?![\s(\[])", r"\s+(?![\s(\[])"):
        if len(titles := re.split(parting, line)) == width and "=" not in line:
            return [title.strip('" ') for title in titles]
    return [""] * width


def _timed(header: Header, title_line: str, times: Floats, line_numbers: list[int]) -> Header:
    if re.search(r"[(\[_](ms|msec)\b", title_line, re.I) and not header.steps:
        raise InputError("the times are in milliseconds. Give them in seconds.")
    if len(times) < 2:
        raise InputError(NO_RECORD)
    if (step := even_step(times)) is None:
        steps = np.diff(times)
        odd = int(np.abs(steps - np.median(steps)).argmax())
        raise InputError(
            f"the time goes from {times[odd]:g} to {times[odd + 1]:g} at line {line_numbers[odd + 1]}. "
            "The first column must rise in equal steps: restore lost rows, or resample the record."
        )
    _require_no_data(title_line, times[0] - step, step, line_numbers[0] - 1)
    # A header may round its step, as 0.0039 for 1/256.
    if header.steps and not any(math.isclose(step, stated, rel_tol=0.02) for stated in header.steps):
        raise InputError(
            f"the header gives the time step as {header.steps[0]:g} s, but the times rise by {step:g} s. "
            "Correct one of them."
        )
    return replace(header, steps=(step,))


def _require_no_data(title_line: str, earlier: float, step: float, line: int) -> None:
    """A stray word makes the first row look like a title, but its time still comes one step earlier."""
    numbers = re.findall(r"-?[0-9]*\.[0-9]+", title_line[:200])
    if len(numbers) > 1 and abs(float(numbers[0]) - earlier) < 0.01 * step and not COMMENT.match(title_line):
        raise InputError(f"line {line} has a word among its numbers. Correct it, or start the line with #.")


def _require_width(rows: Rows, width: int, last_too: bool) -> None:
    last = max(rows)
    for index, cells in rows.items():
        if len(cells) > width or (len(cells) < width and (last_too or index < last)):
            raise InputError(
                f"line {index + 1} has {len(cells)} number(s), but line {min(rows) + 1} has {width}. "
                "Complete the row, or start a line that is no data with #."
            )


def _rises(values: Floats) -> bool:
    """As times do, but for a few faults."""
    return len(values) > 1 and bool(np.mean(np.diff(values) > 0) > 0.9)


def _jumps(table: Floats) -> tuple[Floats, Floats]:
    """For each column, the mean change to the next number in reading order, and to the number below."""
    along = np.abs(np.diff(table.ravel()))[: table.size - table.shape[1]].reshape(-1, table.shape[1])
    return along.mean(axis=0), np.abs(np.diff(table, axis=0)).mean(axis=0)


def _runs_along_rows(table: Floats) -> bool:
    """Neighbours in time are the most alike. In a table, the jump from a row's end spans a step too."""
    if len(table) < 3:
        return False
    along, down = _jumps(table)
    return bool(along.mean() < 0.75 * down.mean() and along[-1] < 0.75 * min(down[0], down[-1]))


def _runs_down_columns(table: Floats) -> bool:
    if len(table) < 3:
        return False
    along, down = _jumps(table)
    return bool(down.mean() < 0.5 * along.mean())
