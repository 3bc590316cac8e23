"""What a header in free text states: the kind of motion, the unit, the step, the count and the peak."""

import re
from collections.abc import Iterator

from tunrel.readers.records.channel import ACCELERATION, SPECTRUM, Header, Peak
from tunrel.readers.records.numbers import NUMBER, number
from tunrel.readers.records.units import UNIT, respelled

_LONGEST_LINE = 1000
_TIME = r"(?:mseconds?|msecs?|ms|seconds?|secs?|s|k?hz|sps)\b"
# What may stand between a name and its value: always marks and units, and a few words before ":" or "=".
_MARKS = rf"""(?:[\s:=,;"]|\.(?!\d)|\([^()]*\)|\[[^\]]*\]|{UNIT}|\b(?:is|of|in|at|values?)\b|\b{_TIME})*+"""
_LINK = rf"(?:[^\d:=,;]{{0,30}}[:=])?{_MARKS}"

_STEP = re.compile(
    r"(?:\b(?P<rate>sampl\w* ?(?:rate|freq\w*)|sampled at|sps|fs(?=\W*[\d(]))|"
    r"\b(?:dt|delta(?: ?t|(?=\s*[:=]))|[δ∆] ?t|(?:time ?)?(?:step|increment|interval|spacing)s?(?: size)?|"
    r"sampl\w* ?(?:period|time)|sampling(?=\s*[:=])|spaced at))\b"
    rf"(?P<link>{_LINK})(?P<value>{NUMBER})(?:\s*/\s*(?P<divisor>[1-9]\d{{0,5}})(?![.\d]))?\s*(?P<unit>{_TIME})?"
)
_RATE = re.compile(rf"({NUMBER})\s*(?:sps\b|(?:samples|pts|points)\s*(?:/|per)\s*s|hz sampl)")
_COUNT = re.compile(
    r"\b(?:npts|ndata|n ?(?:points|samples)|(?:number|no\.?|num\.?) (?:of )?(?:data ?)?"
    rf"(?:data|points|samples|values|steps))\b(?! per){_MARKS}(\d{{1,12}})(?![.\d])|"
    r"(?:^|[,;(])[\s#%!]*(\d{1,12}) +(?:data )?(?:points|pts|samples|values)\b(?!\s*(?:/|per))"
)
_COUNT_AND_STEP = re.compile(rf"^\W*?([1-9]\d{{0,11}})[\s,;]+(0?[.,]\d+(?:e-\d+)?)(?![.\d]|\s*{UNIT})")
_PEAK = re.compile(
    rf"\b(?:pga|a ?max|(?:peak|max\w*)\.? (?:ground )?acc\w*)\b(?P<link>{_MARKS})"
    rf"(?P<values>{NUMBER}(?:\s*\([a-z-]+\)\s*{NUMBER})*)\s*[(\[]?(?P<unit>{UNIT})?"
)
_NOT_OF_THE_DATA = re.compile(r"\b(?:time(?: of| at)?|original|unscaled|target|design)\s*$")
_INSTRUMENT = re.compile(r"full.?scale|sensitivity|\brange\b|\brms\b|threshold|trigger")
_SCALED_UNIT = re.compile(
    rf"(?:\bunits?\W+(?:of|are)?|\bin|[(\[x×*])\s*(?P<before>(?:10\^?\(?-?\d\)?|1e[-+]?\d+|0?\.0*1|10+|1/10+)\s*[x×*]?\s*{UNIT})|"
    rf"(?P<after>(?!g/10\b){UNIT}\s*[/x×*]\s*[\d.][\d.e^+-]*)"
)
_LABELLED_UNIT = re.compile(r"unit(?:s?\s*[:=]|s\s+(?:of|are)\b)[\s(\[\",;]*([^\s()\[\],;\"]+)")
_RAW_UNIT = re.compile(r"(?:[(\[,]|\bin )\s*(counts|m?volts?|mv)\s*(?:[)\]]|$)")
_COMPONENT = re.compile(r"\b(?:component|orientation|direction|channel)\s*[:=]\s*([\w+-]+)", re.I)

_SPECTRUM = re.compile(
    r"response spectr|spectral acc|\bfourier|\b(?:psa|psv)\b|\bs[adv]\s*[(\[]|"
    r"^\W*(?:per(?:iod)?s?|freq\w*)\b(?:[^\d]*$|\W*(?:s|hz)\W+[a-z])"
)
_ABOUT_SOMETHING_ELSE = re.compile(
    r"match|compatib|target|\bfit|shear|wave\b|\bvs ?\d*\b|pulse|"
    r"\b(?:peak|max\w*|initial|pg[avd])\b|baseline|depth|elevation"
)
_MOTIONS = {
    ACCELERATION: rf"\bacc(?:el(?!erometer|erograph)|n?\b)|(?<=[(\[]){UNIT}",
    "velocity": r"\bvel(?:oc\w*)?\b|(?:[(\[]|units?\W+(?:of )?|\bin )(?:[cm]?m|in|ft)/s(?:ec)?\b(?!/)[^\d]*$",
    "displacement": r"\bdisp(?:l\w*)?\b|(?:[(\[]|units?\W+(?:of )?)[cm]?m\b(?!/)[^\d]*$",
}


def stated_in(lines: list[str]) -> Header:
    texts = dict(enumerate(respelled(line[:_LONGEST_LINE]) for line in lines))
    component = _COMPONENT.search("\n".join(line[:_LONGEST_LINE] for line in lines))
    return Header(
        motion=motion_in(lines) or ACCELERATION,
        units=_units(list(texts.values())),
        steps=tuple(step for index, text in texts.items() for step in _steps(text, index)),
        counts=tuple(count for text in texts.values() for count in _counts(text)),
        peaks=tuple(peak for index, text in texts.items() for peak in _peaks(text, index)),
        component=component[1] if component else "",
    )


def motion_in(lines: list[str]) -> str | None:
    """The line nearest the data that names a motion decides, by the first that it names."""
    every = [respelled(line[:_LONGEST_LINE]) for line in lines]
    texts = [text for text in every if not _ABOUT_SOMETHING_ELSE.search(text)]
    if _is_spectrum(texts):
        return SPECTRUM
    for text in reversed(texts):
        if named := [
            (found.start(), name) for name, sign in _MOTIONS.items() if (found := re.search(sign, text))
        ]:
            return min(named)[1]
    # A passing mention still counts where nothing speaks for acceleration.
    whole = "\n".join(every)
    other = re.search(r"\b(velocity|displacement)\b", whole)
    return other[1] if other and "acc" not in whole and not _units(every) else None


def _is_spectrum(texts: list[str]) -> bool:
    """A record's header may well mention the spectrum that it was made for."""
    whole = "\n".join(texts)
    if texts and re.search(r"^\W*time\b", texts[-1]):
        return False
    of_time = re.search(r"\bdt\b|\btime\b|accelerogram|artificial|synthetic", whole)
    return any(map(_SPECTRUM.search, texts)) or ("spectr" in whole and not of_time)


def _units(texts: list[str]) -> tuple[str, ...]:
    """Those that are known, or else what is labelled as a unit, which is then refused."""
    texts = [_PEAK.sub(" ", text) for text in texts if not _INSTRUMENT.search(text) or "unit" in text]
    if scaled := [
        found["before"] or found["after"] for text in texts for found in _SCALED_UNIT.finditer(text)
    ]:
        return tuple(scaled)
    known = [unit for text in texts for unit in _bare_units(text)]
    labelled = (word.rstrip(".") for text in texts for word in _LABELLED_UNIT.findall(text))
    unknown = [word for word in labelled if not re.fullmatch(rf"si|{_TIME}", word)]
    return tuple(known or unknown or (word for text in texts for word in _RAW_UNIT.findall(text)))


def _bare_units(text: str) -> Iterator[str]:
    for found in re.finditer(UNIT, text):
        before, after = text[: found.start()], text[found.end() :]
        measures = re.search(r"(?<![\d.])(?!1(?:\.0*)?\s*$)[\d.]*\d\s*$", before)  # As in "scaled to 0.3 g".
        # A lone "g" or "mg" may be an initial or a station, so a bracket or a word must introduce it.
        introduced = re.search(r"(?:[(\[]|\bin|\bunits?(?: of| are)?|\bacc\w*)[\s:=,;\"]*$", before)
        alone = not re.search(r"[a-z]", re.sub(rf"\b{_TIME}", "", before + after))
        if not measures and (introduced or alone or found[0] not in ("g", "mg", "ug")):
            yield found[0]


def _steps(text: str, index: int) -> Iterator[float]:
    if found := _COUNT_AND_STEP.match(text):
        yield number(found[2], index)
    yield from (1 / rate for word in _RATE.findall(text) if (rate := number(word, index)) > 0)
    for found in _STEP.finditer(text):
        value = number(found["value"], index) / int(found["divisor"] or 1)
        unit = found["unit"] or next(iter(re.findall(rf"(?<![a-z/]){_TIME}", found["link"])), "")
        if unit in ("hz", "khz", "sps") or (found["rate"] and not unit):
            yield 1 / (value * (1000 if unit == "khz" else 1)) if value else 0
        elif unit or value < 1 or "dt" in found[0] or "time" in found[0]:
            yield value / 1000 if unit.startswith("ms") else value


def _counts(text: str) -> Iterator[int]:
    if found := _COUNT_AND_STEP.match(text):
        yield int(found[1])
    yield from (int(named or counted) for named, counted in _COUNT.findall(text))


def _peaks(text: str, index: int) -> Iterator[Peak]:
    for found in _PEAK.finditer(text):
        if not _NOT_OF_THE_DATA.search(text[: found.start()]):
            unit = found["unit"] or next(iter(re.findall(UNIT, found["link"])), None)
            yield from (Peak.printed(value, unit, index) for value in re.findall(NUMBER, found["values"]))
