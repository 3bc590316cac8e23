"""CSMIP's volumes 1 (uncorrected) and 2 (corrected). Each channel has its own header, and ends with "/&"."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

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
from tunrel.readers.records.numbers import NUMBER, number, series
from tunrel.readers.records.times import digitised
from tunrel.readers.records.units import IN_G, unit_name

_TITLE = r"^\s*(un)?corrected accelerogram"
_CHANNEL = r"^\s*chan\s*([0-9]{1,4})\s*:([^(]{0,12})"
_UNIT = r"([a-z][a-z0-9/]*)"
_BLOCK = re.compile(
    rf"\s*([0-9]{{1,9}}) +(?:points of (\w+) data equally spaced at *({NUMBER}) *sec|accelerogram points at)"
    rf".*?(?:units:|in units of|\bin) +{_UNIT}(?:.*\([0-9]+[fe]([0-9]{{1,2}}))?",
    re.I,
)
_RATE = re.compile(r"\bat +([1-9][0-9]{0,5}(?:\.[0-9]*)?) +(?:samples|pts)/sec", re.I)
_VOLUME_1_HEADER = 27
"""Lines: 13 of text, 7 of integers and 7 of reals."""


def read(lines: list[str]) -> list[Channel]:
    top = "\n".join(line[:200] for line in lines[:30])
    if not (re.search(_TITLE, top, re.I | re.M) and re.search(_CHANNEL, top, re.I | re.M)):
        return []
    if re.search(r"^\s*response\b.*spectra", top, re.I | re.M):
        raise wrong_motion(SPECTRUM)
    ends = [index for index, line in enumerate(lines) if line.lstrip().startswith("/&")]
    spans = (range(before + 1, end) for before, end in pairwise([-1, *ends, len(lines)]))
    filled = (span for span in spans if any(lines[index].strip(" \t\x1a") for index in span))
    return [channel for span in filled for channel in _series(lines, span)]


def _series(lines: list[str], span: range) -> Iterator[Channel]:
    """One channel's acceleration, and in volume 2 its velocity and displacement."""
    title, start = find(_TITLE, lines, span, "its title")
    span = range(start, span.stop)
    header = _header(lines, span, corrected=not title[1])
    blocks = {index: found for index in span if (found := _BLOCK.match(lines[index][:200]))}
    if not blocks:
        count = find(r"no\. of points *= *([0-9]+)", lines, span, "its count")[0][1]
        unit = find(rf"units of uncor \w+ \w+ +(?:sec and +)?{_UNIT}", lines, span, "its unit")[0][1]
        pairs = series(lines, start + _VOLUME_1_HEADER, span.stop, 7)
        yield digitised(replace(header, counts=(int(count),), units=(unit_name(unit),)), pairs)
    for at, end in pairwise([*blocks, span.stop]):
        count, motion, _, unit, width = blocks[at].groups()
        stated = replace(
            header,
            motion=motion_named(motion or ""),
            units=(unit_name(unit),),
            steps=_steps(lines[start : min(blocks) + 1], blocks[at][3], at),
            counts=(int(count),),
        )
        yield Channel(stated, series(lines, at + 1, end, int(width or (9 if title[1] else 10))))


def _header(lines: list[str], span: range, corrected: bool) -> Header:
    channel = find(_CHANNEL, lines, span, "its channel")[0]
    label = "peak acceleration" if corrected else "max"
    peak, at = find(rf"\b{label} *= *({NUMBER}) *{_UNIT}", lines, span, "its peak")
    unit = unit_name(peak[2])
    return Header(
        peaks=(Peak.printed(peak[1], unit if unit in IN_G else None, at),),
        component=" ".join(channel[2].split()),
        number=int(channel[1]),
        notes=() if corrected else (UNCORRECTED,),
    )


def _steps(header: list[str], printed: str | None, index: int) -> tuple[float, ...]:
    """The text rounds the step to 1 ms, so the rate or volume 2's 61st real value is better."""
    exact = [1 / float(rate) for rate in _RATE.findall(" ".join(header))]
    exact += [float(real) for line in header[-7:-6] for real in re.findall(r"0?\.[0-9]+$", line[40:50])]
    if printed is None:
        return tuple(exact[:1])
    rounded = number(printed, index)
    return (next((step for step in exact if step and abs(step - rounded) < 0.00051), rounded),)
