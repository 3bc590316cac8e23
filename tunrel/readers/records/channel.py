"""One series of a file, with what its header says of it."""

import re
from dataclasses import dataclass
from decimal import Decimal

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.records.numbers import number

ACCELERATION = "acceleration"
SPECTRUM = "a spectrum"
UNCORRECTED = "The record is uncorrected: its instrument's response and its drift are still in it."
_MOTIONS = {"spectr|fourier": SPECTRUM, r"\bvel": "velocity", r"\bdisp": "displacement"}


@dataclass(frozen=True)
class Peak:
    size: float
    rounding: float
    """Half of the last digit that the header prints."""
    unit: str | None

    @classmethod
    def printed(cls, text: str, unit: str | None, index: int) -> "Peak":
        size = abs(number(text, index))
        digit = Decimal(text.replace(",", ".").lower().replace("d", "e")[:40]).as_tuple().exponent
        return cls(size, 0.5 * 10.0 ** min(int(digit), 0), unit)


@dataclass(frozen=True)
class Header:
    """A header in free text may state none or several of a thing. One of several must hold."""

    motion: str = ACCELERATION
    units: tuple[str, ...] = ()
    steps: tuple[float, ...] = ()
    counts: tuple[int, ...] = ()
    peaks: tuple[Peak, ...] = ()
    component: str = ""
    number: int | None = None
    """The channel's, where the file numbers them."""
    borehole: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Channel:
    header: Header
    values: Floats

    def __post_init__(self) -> None:
        require_count(self.header, len(self.values))


def require_count(header: Header, found: int) -> None:
    if header.counts and found not in header.counts:
        what = "accelerations" if header.motion == ACCELERATION else "values"
        raise InputError(
            f"the header promises {header.counts[0]} {what}, but {found} follow it. "
            "The file is cut short or was edited: fetch it again, or correct the count."
        )


def motion_named(label: str) -> str:
    """By the label that a format gives its kind of data."""
    return next((motion for word, motion in _MOTIONS.items() if re.search(word, label, re.I)), ACCELERATION)


def wrong_motion(motion: str) -> InputError:
    what = motion if motion == SPECTRUM else f"a record of {motion}"
    return InputError(f"this is {what}. Give the file of acceleration against time.")


def find(pattern: str, lines: list[str], span: range, what: str) -> tuple[re.Match[str], int]:
    """The first match of something that a format's header must hold, and its line's index."""
    for index, line in enumerate(lines[span.start : span.stop], span.start):
        if found := re.search(pattern, line[:200], re.I):
            return found, index
    raise InputError(
        f"the header from line {span.start + 1} lacks {what}. "
        "The file is cut short or was edited: fetch it again."
    )
