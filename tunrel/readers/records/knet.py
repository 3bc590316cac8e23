"""The ASCII format of NIED's K-NET and KiK-net: 17 labelled lines, then a digitiser's counts."""

import re

from tunrel.errors import InputError
from tunrel.readers.records.channel import Channel, Header, Peak, find
from tunrel.readers.records.numbers import NUMBER, number, series
from tunrel.readers.records.units import unit_name

_HEADER = range(30)
_MARK = re.compile(r"\s*Scale Factor\s+\S+\(\S+\)/", re.I)
# KiK-net numbers its channels: three in the borehole, then three at the surface.
_CHANNELS = dict(zip("123456", ("NS1", "EW1", "UD1", "NS2", "EW2", "UD2"), strict=True))


def read(lines: list[str]) -> list[Channel]:
    if not any(_MARK.match(line[:200]) for line in lines[: _HEADER.stop]):
        return []
    scale, at = find(rf"Scale Factor\s+({NUMBER})\((\S+)\)/({NUMBER})", lines, _HEADER, "a scale factor")
    full_scale, full_count = number(scale[1], at), number(scale[3], at)
    rate, duration = _labelled(r"Sampling Freq\(Hz\)", lines), _labelled(r"Duration Time\(s\)", lines)
    if not (full_count and rate):
        raise InputError("the header's scale factor or sampling frequency is zero. Fetch the file again.")
    peak, at = find(rf"Max\.? Acc\. ?\(gal\)\s+({NUMBER})", lines, _HEADER, "Max. Acc.")
    direction = find(r"^\s*Dir\.\s+(\S+)", lines, _HEADER, "Dir.")[0][1]
    header = Header(
        units=(unit_name(scale[2]),),
        steps=(1 / rate,),
        counts=(round(rate * duration),),
        peaks=(Peak.printed(peak[1], "gal", at),),
        component=_CHANNELS.get(direction, direction),
        number=int(direction) if direction in _CHANNELS else None,
        borehole=direction in ("1", "2", "3"),
        notes=("The record's mean is taken as the digitiser's offset, and removed.",),
    )
    counts = series(lines, find(r"^\s*Memo", lines, _HEADER, "Memo.")[1] + 1, len(lines))
    offset = counts.mean() if counts.size else 0
    return [Channel(header, (counts - offset) * full_scale / full_count)]


def _labelled(label: str, lines: list[str]) -> float:
    found, at = find(rf"{label}\s+([0-9]{{1,9}}(?:[.,][0-9]+)?)", lines, _HEADER, label.replace("\\", ""))
    return number(found[1], at)
