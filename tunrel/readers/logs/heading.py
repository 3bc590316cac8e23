"""A column's name and unit, from the one or more header cells above it."""

import re
from dataclasses import dataclass

from tunrel.readers.logs.cells import is_nothing, known_unit, tidy, unit_factor

_QUALIFIER = re.compile(
    r"(oven|air)?dry|wet|sat(urated)?|soaked|natural|min(imum)?|max(imum)?|mean|av(era)?ge?|peak|residual"
    r"|axial|diametral|parallel|perpendicular|horizontal|vertical|static|dynamic|tangent|secant|from|to"
)
_MULTIPLIER = re.compile(r"[x×*/·] ?1[0e]|000|10\^|1e\d", re.IGNORECASE)
_BRACKETS = r"[(\[]([^()\[\]]*)[)\]]"


@dataclass(frozen=True)
class Heading:
    text: str
    name: str
    unit: str
    aliases: tuple[str, ...] = ()
    """Other names that find the column, where no column has them as its own."""
    doubt: str = ""
    """What had to be assumed, to be told to whoever reads the column."""
    fault: str = ""
    """Why the column cannot be read."""


def key(name: str) -> str:
    """A name as it is compared: without case, spaces or punctuation. The prime of Q' is kept."""
    return re.sub(r"[\s_.,:#()\[\]-]+", "", tidy(name).casefold())


def is_qualifier(name: str) -> bool:
    """Whether it means nothing without the name above it, as "dry" does."""
    return bool(_QUALIFIER.fullmatch(key(name)))


def is_unit(cell: str) -> bool:
    return bool(known_unit(cell) or re.fullmatch(_BRACKETS, cell)) and not is_qualifier(cell)


def same_unit(first: str, second: str) -> bool:
    return first == second or unit_factor(first, second) == 1


def labelled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if name and unit else name


def split_heading(text: str) -> Heading:
    """Tell a cell's name from its unit, which may be last, or in the middle as in "UCS (MPa) dry"."""
    text = text.removeprefix("# ")
    last = re.fullmatch(rf"(.+?) ?{_BRACKETS}", text)
    if last and known_unit(last[2]):
        return Heading(text, last[1], known_unit(last[2]))
    for gap in re.finditer(r"[ ,_/]+(?:in )?|(?=[%°])", "" if last else text[:200]):
        if gap.start() and (unit := known_unit(text[gap.end() :].replace("_", "/"))):
            return Heading(text, text[: gap.start()], unit)
    # A bar in the middle of a name is a steel one.
    for inner in re.finditer(rf" ?{_BRACKETS}|[ _]([^ _]{{3,}})(?=[ _])", text[:200]):
        if inner.start() and (unit := known_unit(inner[1] or inner[2] or "")) not in ("", "bar"):
            before, after = text[: inner.start()], text[inner.end() :].rstrip("*")
            if _MULTIPLIER.search(after):  # kept in the unit, which then converts to nothing
                return Heading(text, before, f"{unit} {after.strip(' _')}")
            return Heading(text, before + after, unit, (before,) if is_qualifier(after) or not after else ())
    if last and is_qualifier(last[2]):
        return Heading(text, text, "", (last[1],))
    if last:
        return Heading(text, last[1], "" if is_nothing(last[2]) else last[2].strip())
    return Heading(text, text, "")
