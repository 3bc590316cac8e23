"""Finds a file's format, chooses its component and gives it as a record."""

import re
import unicodedata
from pathlib import Path

from tunrel.errors import InputError
from tunrel.ground.motion import Record
from tunrel.readers.records import columns, cosmos, csmip, esm, knet, smc
from tunrel.readers.records.channel import ACCELERATION, Channel, wrong_motion
from tunrel.readers.records.checks import require_peak, step_of, unit_factor
from tunrel.text_files import read_text

_LIMIT_BYTES = 50_000_000
_GREATEST_PEAK = 10.0
"""In g: over twice any that has been recorded, so a larger one means a wrong unit."""
_FORMATS = (cosmos.read, csmip.read, smc.read, knet.read, esm.read, columns.read)
"""Each gives no channels for a file that is not its own. The last takes any."""


def read_record(
    path: str | Path,
    *,
    unit: str | None = None,
    time_step: float | None = None,
    component: int | str | None = None,
) -> Record:
    """The record in a file, with its accelerations converted to g.

    `unit` is that of the file's accelerations, and `time_step` is in seconds. Each is needed where the file
    does not state it, and must agree with the file where it does. `component` chooses among several in one
    file, by number (from 1) or by name, such as "90 deg".
    """
    text = unicodedata.normalize(
        "NFKC", read_text(path, limit_bytes=_LIMIT_BYTES)
    )  # Plain spaces and digits.
    lines = text.replace("−", "-").split("\n")
    try:
        channel = _choose(next(found for read in _FORMATS if (found := read(lines))), component)
        header, factor = channel.header, unit_factor(channel.header, unit)
        record = Record(
            step_of(header, time_step),
            channel.values * factor,
            Path(path).name,
            component=header.component,
            borehole=header.borehole,
            notes=header.notes,
        )
        require_peak(header, channel.values, factor)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if record.peak > _GREATEST_PEAK:
        raise InputError(
            f"{path}: the peak would be {record.peak:.4g} g, beyond any earthquake. Check the unit."
        )
    return record


def _choose(channels: list[Channel], wanted: int | str | None) -> Channel:
    accelerations = [channel for channel in channels if channel.header.motion == ACCELERATION]
    if not accelerations:
        raise wrong_motion(channels[0].header.motion)
    numbered = {channel.header.number: channel for channel in accelerations}
    if None in numbered or len(numbered) < len(accelerations):
        numbered = dict(enumerate(accelerations, 1))
    chosen = accelerations if wanted is None else _matching(numbered, wanted)
    if len(chosen) == 1:
        return chosen[0]
    offer = ", ".join(
        f'{number} ("{name}")' if (name := channel.header.component) else str(number)
        for number, channel in list(numbered.items())[:40]
    )
    if len(accelerations) == 1:
        raise InputError(f"the file's only component is {offer}, not {wanted!r}. Leave out component.")
    fault = "" if wanted is None else f", and {wanted!r} names {'several' if chosen else 'none'}"
    raise InputError(
        f"the file has {len(accelerations)} components{fault}: {offer}. "
        f"Choose one by number or name, as in component = {next(iter(numbered))}."
    )


def _matching(numbered: dict[int | None, Channel], wanted: int | str) -> list[Channel]:
    """Only text matches a name, so that the number 0 is never taken for the azimuth "0 deg"."""
    named = [
        channel
        for channel in numbered.values()
        if isinstance(wanted, str) and _bare(channel.header.component) == _bare(wanted) != ""
    ]
    return named or [channel for number, channel in numbered.items() if str(number) == str(wanted).strip()]


def _bare(name: str) -> str:
    return re.sub(r"[(\[].*|deg(rees)?\b|[\W_]", "", name.lower())
