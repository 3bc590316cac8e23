"""Numbers below a header in free text, or below none. PEER's AT2 is one such file."""

import re
from dataclasses import replace

from tunrel.errors import InputError
from tunrel.readers.records.channel import SPECTRUM, Channel, Header, wrong_motion
from tunrel.readers.records.checks import LONGEST_STEP
from tunrel.readers.records.layout import NO_RECORD, channels_below
from tunrel.readers.records.numbers import COMMENT, Rows, data_rows, first_data_line, number, values_of
from tunrel.readers.records.statements import stated_in

_LONG_HEADER = 8
_PEER_COUNT = re.compile(r"\bNPTS\b.*\bDT\b.*[0-9]|[0-9].*\bNPTS\b.*\bDT\b", re.I)
_PEER_COMPONENT = re.compile(r",\s*([\w-]+)\s*(?:\(.*)?$")
_NEW_SERIES = re.compile(r"\b(comp|chan|direction|veloc|displ|accel|[NEU]-?[SWD]\b)", re.I)
_UNSCALED = re.compile(r"\b(counts|scale.?factor|gain|calib\w*|sensitivity)\b", re.I)


def read(lines: list[str]) -> list[Channel]:
    # PEER's titles are free, and may look like data.
    peer = next((index for index, line in enumerate(lines[:30]) if _PEER_COUNT.search(line[:300])), 0)
    start = first_data_line(lines, peer)
    try:
        return _channels(lines, start, peer)
    except InputError as error:
        if peer or start < _LONG_HEADER or not str(error).startswith("line"):
            raise
        raise InputError(
            f"{error} The header is not that of PEER, ESM, K-NET, SMC, COSMOS or CSMIP. If the format is "
            "another, save one component as two columns of time and acceleration."
        ) from None


def _channels(lines: list[str], start: int, peer: int) -> list[Channel]:
    rows = data_rows(lines, start, len(lines))
    if not rows and not peer:
        raise InputError(NO_RECORD)
    above = [line for line in lines[:start] if line.strip(',;" \t')]
    header = stated_in([*_comments_below(lines, start, rows), *above])
    if header.motion == SPECTRUM:
        raise InputError(f"{wrong_motion(SPECTRUM)} If it is that, delete the header's line on the spectrum.")
    if peer == 3 and (component := _PEER_COMPONENT.search(lines[1][:300])):
        header = replace(header, component=component[1])
    header, rows = _leading_numbers(header, above[-1] if above else "", rows)
    if (word := _UNSCALED.search("\n".join(above))) and not (values_of(rows)[-1::-2] % 1).any():
        raise InputError(
            f"the values are whole numbers and the header says {word[0]!r}, so they seem to be a digitiser's "
            "counts. Convert them to acceleration, or delete that line if they are so already."
        )
    return channels_below(header, above[-1] if above else "", rows)


def _comments_below(lines: list[str], start: int, rows: Rows) -> list[str]:
    comments = {index: line for index, line in enumerate(lines[start:], start) if COMMENT.match(line)}
    last = max(rows, default=0)
    for index, line in comments.items():
        if index < last and _NEW_SERIES.search(line):
            raise InputError(f"line {index + 1} seems to start another series. Give each a file of its own.")
    return list(comments.values())


def _leading_numbers(header: Header, label: str, rows: Rows) -> tuple[Header, Rows]:
    """Take a count and a step that stand bare above the data into the header."""
    if len(rows) < 3:
        return header, rows
    (at, first), (next_at, second), *_ = rows.items()
    rest = {index: cells for index, cells in rows.items() if index > at}
    if len(first) == 2:
        for count, step in (first, first[::-1]):
            if _is_count(count) and 0 < (seconds := number(step, at)) <= LONGEST_STEP:
                # Above times, a count is no earlier time, and neither it nor its step is a first sample.
                backwards = number(first[0], at) > number(second[0], next_at)
                if len(second) != 2 or backwards or int(count) == len(rest):
                    return replace(header, counts=(int(count),), steps=(*header.steps, seconds)), rest
    elif len(first) == 1 and _is_count(first[0]) and _stands_out(int(first[0]), rest):
        header = replace(header, counts=(int(first[0]),))
        after = {index: cells for index, cells in rest.items() if index > next_at}
        if len(second) == 1 and int(first[0]) in (len(after), sum(map(len, after.values()))):
            return replace(header, steps=(*header.steps, number(second[0], next_at))), after
        return header, rest
    elif len(first) == 1 and not header.steps and (steps := stated_in([f"{label} {first[0]}"]).steps):
        return replace(header, steps=steps), rest
    return header, rows


def _is_count(cell: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,9}", cell)) and int(cell) > 1


def _stands_out(count: int, rest: Rows) -> bool:
    """A whole number above fractions, that counts them or dwarfs them."""
    values = values_of(rest)
    counts = (len(rest), len(rest) - 1, len(values), len(values) - 1)
    return bool((values % 1).any()) and (count in counts or count > 2 * abs(values).max())
