"""Reads one column of a log as numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError
from tunrel.readers.logs import cells as syntax
from tunrel.readers.logs.heading import Heading, same_unit
from tunrel.readers.logs.marks import Marks, how_to_declare, suspects
from tunrel.readers.logs.sheets import Cell

_LISTED_ROWS = 8
_LARGEST = 1e30


@dataclass(frozen=True)
class Column:
    """One entry for each row of the table. `first` and `last` differ for a range, and are NaN if empty."""

    source: str
    name: str
    unit: str
    rows: Ints
    first: Floats
    last: Floats
    warnings: tuple[str, ...] = ()

    @property
    def by_row(self) -> Floats:
        """The value in each row: the middle of a range, and NaN for an empty cell."""
        return (self.first + self.last) / 2

    @property
    def values(self) -> Floats:
        """The values, without the empty cells."""
        return self.by_row[~np.isnan(self.first)]

    @property
    def notes(self) -> list[str]:
        """What was skipped or interpreted, as sentences."""
        empty, ranges = self.rows[np.isnan(self.first)], self.rows[abs(self.last - self.first) > 0]
        notes = [f"{self.name}: {doubt}" for doubt in self.warnings]
        if empty.size:
            notes.append(f"{self.name}: skipped {count_rows(empty, 'with no value')}.")
        if ranges.size:
            notes.append(f"{self.name}: took the middle of the range in {count_rows(ranges)}.")
        return notes

    def in_unit(self, wanted: str) -> Self:
        """The column converted from its header's unit. With none there, it is taken to be in `wanted`."""
        if self.unit in ("", wanted):
            return self
        factor = syntax.unit_factor(self.unit, wanted)
        if factor is None:
            raise InputError(
                f"{self.source}: column {self.name} is in {self.unit!r}, which cannot be converted to "
                f"{wanted}. Correct the unit in its header, or choose another column."
            )
        return replace(self, unit=wanted, first=self.first * factor, last=self.last * factor)

    def as_pure_number(self, *, is_rating: bool) -> Self:
        """The column, unless its header gives it a dimension. 75% is 75 as a rating, and else 0.75."""
        if self.unit == "%" and not is_rating:
            return replace(self, unit="", first=self.first / 100, last=self.last / 100)
        return self.in_unit("a pure number") if syntax.known_unit(self.unit) not in ("", "%") else self

    def require_between(self, low: float, high: float) -> None:
        outside = np.flatnonzero(
            (np.fmin(self.first, self.last) < low) | (np.fmax(self.first, self.last) > high)
        )
        if outside.size:
            raise InputError(
                f"{self.source}: row {self.rows[outside[0]]}, column {self.name}: "
                f"{self.by_row[outside[0]]:g} is not between {low:g} and {high:g}. "
                "Correct it, empty the cell, or list it under missing (--missing)."
            )


def count_rows(rows: Ints | list[int], what: str = "") -> str:
    """For instance "2 rows with no value (rows 4, 9)"."""
    noun = "row" if len(rows) == 1 else "rows"
    listed = ", ".join(map(str, rows[:_LISTED_ROWS])) + (", …" if len(rows) > _LISTED_ROWS else "")
    return " ".join(filter(None, [f"{len(rows)} {noun}", what, f"({noun} {listed})"]))


def proven_marks(numbers: Iterable[syntax.Written | None]) -> set[str]:
    """The decimal marks that these cells prove."""
    return {syntax.decimal_mark(end) for number in numbers if number for end in number.ends} - {""}


def read_column(
    source: str, heading: Heading, rows: Ints, cells: list[Cell], decimal: str, marks: Marks
) -> Column:
    """Parse the cells. `decimal` is the mark that the rest of the file uses, or empty if that is unclear."""
    if heading.fault:
        raise InputError(f"{source}: column {heading.name}: {heading.fault}.")
    tidied = {cell: syntax.tidy(cell) for cell in set(cells) if isinstance(cell, str)}
    cells = ["" if marks.texts and tidied.get(cell, "").casefold() in marks.texts else cell for cell in cells]
    texts = {cell: syntax.written(text) for cell, text in tidied.items()} | {"": None}
    reader = _CellReader(texts, _column_mark(texts, decimal), heading.unit, marks.numbers)
    ends = np.empty((len(cells), 2))
    for index, cell in enumerate(cells):
        try:
            ends[index] = reader.ends(cell)
        except InputError as error:
            shown = repr(cell[:40]) if isinstance(cell, str) else f"{cell:g}" if type(cell) is float else "it"
            raise InputError(
                f"{source}: row {rows[index]}, column {heading.name}: {shown} {error}."
            ) from None
    warnings = [f"{heading.doubt}."] if heading.doubt else []
    if reader.unit and not heading.unit and reader.has_bare_numbers:
        warnings.append(f"only some cells give a unit, and all were taken to be in {reader.unit}.")
    return _screened(Column(source, heading.name, reader.unit, rows, ends[:, 0], ends[:, 1]), warnings, marks)


class SuspectMark(InputError):
    """A column holds what is very likely a mark for a missing value."""


def _screened(column: Column, warnings: list[str], marks: Marks) -> Column:
    likely, possible = suspects(column.first[~np.isnan(column.first)], marks.real)
    for codes in filter(None, (likely, possible)):
        rows = column.rows[np.isin(column.first, codes)]
        found = f"{' or '.join(f'{code:.12g}' for code in codes)} in {count_rows(rows)}"
        doubt = f"{found} looks like a code for a missing value. {how_to_declare(codes)}"
        if codes is likely:
            raise SuspectMark(f"{column.source}: row {rows[0]}, column {column.name}: {doubt}")
        warnings.append(doubt)
    return replace(column, warnings=tuple(warnings))


def _column_mark(texts: dict[str, syntax.Written | None], decimal: str) -> str:
    """The mark that settles 1,234 and 1.234 in this column. Its own evidence comes before the file's."""
    marks = proven_marks(texts.values()) or {decimal}
    if len(marks) > 1 or not (mark := marks.pop()):
        return ""
    # The other mark is taken to separate thousands only where a number such as 1,234.5 shows that it does.
    other = "," if mark == "." else "."
    doubtful = [end for number in texts.values() if number for end in number.ends if other in end]
    return mark if not doubtful or any(map(syntax.decimal_mark, doubtful)) else ""


class _CellReader:
    """Reads each distinct text once, and holds the column to one unit."""

    def __init__(
        self, texts: dict[str, syntax.Written | None], decimal: str, unit: str, missing: frozenset[float]
    ) -> None:
        self.unit = unit
        self.has_bare_numbers = False
        self._texts = texts
        self._decimal = decimal
        self._missing = missing
        self._known: dict[str, tuple[float, float]] = {}

    def ends(self, cell: Cell) -> tuple[float, float]:
        if type(cell) in (int, float):
            return self._measured(cell, cell, "")
        if not isinstance(cell, str):
            raise InputError(
                "holds a date or a truth value. A spreadsheet turns a range such as 5-10 into a date: "
                "format the column as text and type it again"
            )
        if cell not in self._known:
            self._known[cell] = self._parse(cell)
        return self._known[cell]

    def _parse(self, cell: str) -> tuple[float, float]:
        number = self._texts[cell]
        if number is None:
            if syntax.is_nothing(syntax.tidy(cell)):
                return np.nan, np.nan
            raise InputError(
                "is not a number or a range such as 35-40. Correct it, empty the cell, or list it under "
                "missing (--missing)"
            )
        self.unit = self.unit or number.unit
        if number.unit and not same_unit(number.unit, self.unit):
            raise InputError(f"is not in {self.unit}, as the rest of the column is. Convert it")
        values = [syntax.to_float(end, self._decimal) for end in number.ends]
        return self._measured(values[0], values[-1], number.unit)

    def _measured(self, first: float, last: float, unit: str) -> tuple[float, float]:
        if first == last and first in self._missing:
            return np.nan, np.nan
        if not (abs(first) < _LARGEST and abs(last) < _LARGEST):
            raise InputError("is too large to be a measurement. Correct it, or empty the cell")
        self.has_bare_numbers |= not unit
        return first, last
