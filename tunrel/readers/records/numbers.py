"""Numbers from the lines of a record's file, as Fortran, spreadsheets and people write them."""

import math
import re

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError

NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]+|\.)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
Rows = dict[int, list[str]]
"""The cells of each line that holds data, by the line's index from 0."""

# A spreadsheet's error, such as #DIV/0!, is no comment.
COMMENT = re.compile(r'\s*"?(%|!|//|#(?!N/A|NAME\?|[A-Z/0]+!))')
_IS_NUMBER = re.compile(NUMBER)
_WORD = re.compile(r"[^\W\d_]{2}|^[^0-9]*$|^[^\W\d]\s*[:=(\[]")
_MISSING = re.compile(
    r'[-+0-9.,;\s"e]*(?<![a-z])(nan|inf|infinity|na|#?n/a|null|#[a-z/0]+[!?])[-+0-9.,;\s"e]*', re.IGNORECASE
)
_TOUCHING = re.compile(r"(?<=[0-9.])(?=[-+])")
_COMMA_DECIMAL = re.compile(r"([-+]?[0-9]+)(,[0-9]+)?([eE][-+]?[0-9]+)?")
_QUOTED = re.compile(r'"([^"]*)"')


def number(text: str, index: int) -> float:
    """`index` is the line's, from 0."""
    value = (
        float(text.replace(",", ".").lower().replace("d", "e")) if _IS_NUMBER.fullmatch(text) else math.nan
    )
    if not math.isfinite(value):
        raise InputError(f"line {index + 1} has {text[:40]!r} where a number should be. Correct it.")
    return value


def first_data_line(lines: list[str], start: int = 0) -> int:
    rows = _texts(lines, start, len(lines))
    return next(
        (i for i, row in rows.items() if _MISSING.fullmatch(row) or not _WORD.search(row)), len(lines)
    )


def data_rows(lines: list[str], start: int, stop: int, width: int | None = None) -> Rows:
    """Numbers that touch are parted by `width`, or else by the spacing of their decimal points."""
    texts = _texts(lines, start, stop)
    parted = zip(texts, _cells(list(texts.values())), strict=True)
    return {index: _apart(cells, lines[index].rstrip(), width) for index, cells in parted}


def values_of(rows: Rows) -> Floats:
    """Row after row."""
    return np.array([number(cell, index) for index, cells in rows.items() for cell in cells])


def series(lines: list[str], start: int, stop: int, width: int | None = None) -> Floats:
    """Every number in a span of lines, however many stand in a row."""
    rows = data_rows(lines, start, stop, width)
    require_whole_ending(rows)
    return values_of(rows)


def require_whole_ending(rows: Rows) -> None:
    """A file cut inside its last number has the right count, but that number has lost its exponent."""
    words = [cell.lstrip("+-0").lower() for cells in list(rows.values())[-50:] for cell in cells][-50:]
    *earlier, last = [word for word in words if word.strip(".,0e+-")] or [""]
    alike = len(set(map(len, earlier))) == 1 and all(re.search("[ed][-+]", word) for word in earlier)
    if alike and last == words[-1] and len(last) < len(earlier[0]):
        raise InputError(f"the last number, on line {max(rows) + 1}, is cut short. Fetch the file again.")


def _texts(lines: list[str], start: int, stop: int) -> dict[int, str]:
    """By index, the lines that are neither empty nor comments."""
    trimmed = ((index, line.strip()) for index, line in enumerate(lines[start:stop], start))
    return {i: row for i, row in trimmed if row.strip(',;" \t') and not COMMENT.match(row)}


def _cells(rows: list[str]) -> list[list[str]]:
    """A comma parts cells, unless it can only be a decimal mark."""
    rows = [_QUOTED.sub(lambda cell: cell[1].replace(",", "."), row) for row in rows]
    spaced = [row.replace(";", " ").replace("|", " ").strip(", ").split() for row in rows]
    if all(
        _COMMA_DECIMAL.fullmatch(part) for cells in spaced for cell in cells for part in _TOUCHING.split(cell)
    ):
        whole = [
            float(match[1]) for cells in spaced for cell in cells if (match := _COMMA_DECIMAL.match(cell))
        ]
        # Rows of "10,25" whose first parts keep rising are times and accelerations.
        if len(whole) > len(rows) or not (np.diff(whole) > 0).all():
            return spaced
    return [" ".join(cells).replace(",", " ").split() for cells in spaced]


def _apart(cells: list[str], line: str, width: int | None) -> list[str]:
    signed = _TOUCHING.sub(" ", " ".join(cells)).split()
    if all(cell.count(".") < 2 for cell in signed):
        return signed
    points = [found.start() for found in re.finditer(r"\.", line)]
    width = width or len(line) // len(points)
    fields = [line[at : at + width].strip() for at in range(0, len(line), width)]
    fits = len(line) == width * len(points) and all(field.count(".") == 1 for field in fields)
    return fields if fits and width > 3 else signed
