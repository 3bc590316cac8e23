"""What one cell of a log says: a number, a range, a chainage, a unit, or nothing."""

import math
import re
import unicodedata
from dataclasses import dataclass

from tunrel.errors import InputError

_NOTHING = {"", "-", "--", "---", "?", ".", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nd", "n.d."}
_RULE = re.compile(r"(?=.*[-=_]{3})[-=_+:| ]+")
_RAISED_DIGIT = re.compile(r"(?<=\d)(?=[\u00b2\u00b3\u00b9\u2070-\u2089\u2460-\u2473])")
_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("−–—\u2010\u2011", "-") | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)

# Each unit's spelling, what it measures, and its size in tunrel's units.
_UNITS = {
    "Pa": ("stress", 1e-6),
    "kPa": ("stress", 1e-3),
    "MPa": ("stress", 1.0),
    "GPa": ("stress", 1e3),
    "N/mm2": ("stress", 1.0),
    "kN/m2": ("stress", 1e-3),
    "MN/m2": ("stress", 1.0),
    "kg/cm2": ("stress", 0.0980665),
    "kgf/cm2": ("stress", 0.0980665),
    "t/m2": ("stress", 9.80665e-3),
    "psf": ("stress", 4.788025898e-5),
    "ksf": ("stress", 4.788025898e-2),
    "tsf": ("stress", 9.576051796e-2),
    "bar": ("stress", 0.1),
    "psi": ("stress", 6.894757293e-3),
    "ksi": ("stress", 6.894757293),
    "mm": ("length", 1e-3),
    "cm": ("length", 1e-2),
    "m": ("length", 1.0),
    "km": ("length", 1e3),
    "ft": ("length", 0.3048),
    "°": ("angle", 1.0),
    "deg": ("angle", 1.0),
    "degree": ("angle", 1.0),
    "degrees": ("angle", 1.0),
    "rad": ("angle", 180 / math.pi),
    "N/m3": ("unit weight", 1e-6),
    "kN/m3": ("unit weight", 1e-3),
    "MN/m3": ("unit weight", 1.0),
    "pcf": ("unit weight", 1.570874638e-4),
    "kg/m3": ("density", 1.0),
    "Mg/m3": ("density", 1e3),
    "t/m3": ("density", 1e3),
    "g/cm3": ("density", 1e3),
    "m/s": ("speed", 1.0),
    "km/s": ("speed", 1e3),
    "kN": ("force", 1e-3),
    "MN": ("force", 1.0),
    "%": ("percentage", 1.0),
}
_SPELLINGS = {unit.casefold(): unit for unit in _UNITS}

_DIGITS = r"(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:[eE][-+]?\d{1,3})?"
_VALUE = rf"(?:(?:ch|km|k|sta|pk)\.? ?)?-?\d+ ?\+ ?\d[\d.,]*|[-+]?{_DIGITS}"
_CELL = re.compile(rf"({_VALUE})(?: ?(?:-|~|to) ?({_VALUE}))? ?([^\d ].{{0,7}})?", re.IGNORECASE | re.ASCII)
_CHAINAGE = re.compile(r"[a-zA-Z. ]*(-?)(\d+) ?\+ ?(\d+)(?:[.,](\d+))?")
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_LONGEST_NUMBER = 60


@dataclass(frozen=True)
class Written:
    """A cell that holds one number, or the two ends of a range, still as text."""

    ends: tuple[str, ...]
    unit: str


def tidy(text: str) -> str:
    """The text with plain spaces, digits and minus signs."""
    if not text.isascii():
        text = _RAISED_DIGIT.sub("^", text)  # or 10³, and 62 with footnote 1, would become 103 and 621
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).translate(_PLAIN_SIGNS)
    return " ".join(text.split())


def is_nothing(text: str) -> bool:
    return text.casefold() in _NOTHING or is_rule(text)


def is_rule(text: str) -> bool:
    """Whether it is a line drawn with dashes or the like."""
    return bool(_RULE.fullmatch(text[:500]))


def known_unit(text: str) -> str:
    """The usual spelling of a unit, in whatever case and brackets it was typed. Empty if it is none."""
    return _SPELLINGS.get(tidy(text).strip("()[] ").replace("^", "").replace("**", "").casefold(), "")


def unit_factor(unit: str, wanted: str) -> float | None:
    """What turns a value in `unit` into one in `wanted`. None unless both measure the same thing."""
    have, want = _UNITS.get(known_unit(unit)), _UNITS.get(known_unit(wanted))
    return have[1] / want[1] if have and want and have[0] == want[0] else None


def written(text: str) -> Written | None:
    """Split a tidy cell into its numbers and its unit. None if it is other text."""
    match = _CELL.fullmatch(text.removeprefix("'")) if len(text) <= _LONGEST_NUMBER else None
    if not match or (match[3] and not known_unit(match[3])):
        return None
    ends = tuple(end for end in match.group(1, 2) if end)
    if len(ends) == 2 and re.match(r"0\d+$", ends[1]):  # 2024-03 is a month
        return None
    return Written(ends, known_unit(match[3] or ""))


def decimal_mark(number: str) -> str:
    """The decimal mark that this number proves. Empty if it proves none, as 12 and 1,234 do."""
    if _AMBIGUOUS.fullmatch(number):
        return ""
    if grouped := _GROUPED.fullmatch(number):
        return "," if grouped[1] == "." else "."
    marks = [mark for mark in ".," if mark in number]
    return marks[0] if len(marks) == 1 and number.count(marks[0]) == 1 else ""


def to_float(number: str, decimal: str) -> float:
    """The value of one end of a cell. `decimal` settles 1,234 and 1.234; if it is empty they are refused."""
    if chainage := _CHAINAGE.fullmatch(number):
        return _metres(*chainage.groups(default="0"))
    number = number.replace(" ", "").replace("'", "")
    if ambiguous := _AMBIGUOUS.fullmatch(number):
        if not decimal:
            whole, part = number.split(ambiguous[1])
            raise InputError(
                f"could be {whole}.{part} or {whole}{part}. Save the log as xlsx, or with decimal points "
                "and no thousands separators"
            )
        number = number if ambiguous[1] == decimal else number.replace(ambiguous[1], "")
    elif grouped := _GROUPED.fullmatch(number):
        number = number.replace(grouped[1], "")
    try:
        return float(number.replace(",", "."))
    except ValueError:
        raise InputError("is not a number. Correct it, or empty the cell") from None


def _metres(sign: str, kilometres: str, metres: str, fraction: str) -> float:
    if len(metres) != 3:
        raise InputError(
            "could count kilometres or stations of 100. Write three digits after the +, as in 1+040, "
            "or plain metres"
        )
    return float(f"{sign}{kilometres}{metres}.{fraction}")
