"""One table of a log, whose columns are found by name and parsed when asked for."""

import re
from dataclasses import replace
from difflib import get_close_matches
from typing import Self

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.readers.logs.cells import is_nothing, known_unit, tidy
from tunrel.readers.logs.column import Column, SuspectMark, read_column
from tunrel.readers.logs.header import words
from tunrel.readers.logs.heading import Heading, key, same_unit, split_heading
from tunrel.readers.logs.marks import Marks
from tunrel.readers.logs.rows import Rows
from tunrel.readers.logs.sheets import Cell

_PLACE = "(?:chainage|ch|station|sta|km|depth)"
_FROM = re.compile(f"{_PLACE}?(?:from|start){_PLACE}?")
_TO = re.compile(f"{_PLACE}?(?:to|end){_PLACE}?")
_CHAINAGE = re.compile("chainage|ch|station|sta")
_POSITION = re.compile("|".join(pattern.pattern for pattern in (_FROM, _TO, _CHAINAGE)))
_LISTED_NAMES = 30


class Log:
    """A column that is never asked for, such as one of remarks, does no harm."""

    def __init__(self, source: str, rows: Rows, marks: Marks) -> None:
        self.source = source
        self.sheet = rows.sheet
        self.headings = rows.headings
        self.titles = rows.titles
        self.notes = rows.notes
        """The rows that were skipped, as sentences. Each column has notes of its own."""
        self.suspect: set[str] = set()
        """The columns that `numeric_columns` left out because they seem to hold marks for missing values."""
        self._rows = rows
        self._marks = marks
        self._columns: dict[int, Column] = {}

    def checked(self) -> Self:
        if self._rows.fault:
            raise InputError(f"{self.source}: {self._rows.fault}")
        return self

    @property
    def names(self) -> list[str]:
        """The columns' headers, as written."""
        return [heading.text for heading in self.headings if heading.text]

    def has(self, name: str, *, aliases: bool = True) -> bool:
        return bool(self._matches(name, aliases))

    def column(self, name: str) -> Column:
        """The column with this name, in any letter case, with or without its unit."""
        matches = self._matches(name, aliases=True)
        if not matches:
            raise no_such_column(self.source, name, self.headings)
        if len(matches) > 1:
            which = " and ".join(f"{index + 1} ({self.headings[index].text!r})" for index in matches[:5])
            raise InputError(
                f"{self.source}: {name!r} could be columns {which}. Give the whole header, or rename one."
            )
        return self._column(matches[0])

    def numeric_columns(self, limit: int) -> list[Column]:
        """The first `limit` named columns that hold only numbers, apart from those that give a position."""
        columns: list[Column] = []
        for index, heading in enumerate(self.headings):
            if heading.name and not _is_position(heading) and len(columns) < limit:
                try:
                    columns += [column] if (column := self._column(index)).values.size else []
                except SuspectMark:
                    self.suspect.add(heading.name)
                except InputError:
                    continue
        return columns

    def intervals(self) -> tuple[Floats, Floats]:
        """Each row's least and greatest chainage in metres, NaN if it has none. Equal for a point."""
        start, end = self._position(_FROM), self._position(_TO)
        if start and end:
            ends = start.by_row, end.by_row
        elif point := self._position(_CHAINAGE) or start:
            ends = point.first, point.last
        else:
            raise InputError(f"{self.source}: needs a column called Chainage, or two called From and To.")
        return np.minimum(*ends), np.maximum(*ends)

    def _position(self, pattern: re.Pattern[str]) -> Column | None:
        found = [index for index, heading in enumerate(self.headings) if pattern.fullmatch(key(heading.name))]
        found = found or [
            index
            for index, heading in enumerate(self.headings)
            if any(pattern.fullmatch(key(alias)) for alias in heading.aliases)
        ]
        if len(found) > 1:
            names = " and ".join(repr(self.headings[index].text) for index in found)
            raise InputError(f"{self.source}: {names} could each give the chainage. Rename one.")
        if not found:
            return None
        column = self._column(found[0])
        # 1+140 is read as metres already, even under a header that says km or km+m.
        in_plus_form = any(re.search(r"\d ?\+", str(cell)) for cell in self._cells_of(found[0])[:100])
        return column if in_plus_form and column.unit != "ft" else column.in_unit("m")

    def _matches(self, name: str, aliases: bool) -> list[int]:
        """Exact headers come first, so that `q` and `Q` can be told apart."""
        own = [(heading.text, heading.name) if heading.text else () for heading in self.headings]
        others = [heading.aliases if aliases else () for heading in self.headings]
        found = (
            [index for index, each in enumerate(names) if spelling(name) in map(spelling, each)]
            for names in (own, others)
            for spelling in (tidy, key)
        )
        return next(filter(None, found), [])

    def _cells_of(self, index: int) -> list[Cell]:
        return [row[index] if index < len(row) else "" for row in self._rows.cells]

    def _column(self, index: int) -> Column:
        if index not in self._columns:
            heading, marks = self._with_neighbour(index), self._marks
            if _is_position(heading):  # a drive starts at 0, whatever else 0 marks
                marks = replace(marks, numbers=marks.numbers - {0})
            rows = np.array(self._rows.numbers, dtype=np.int64)
            cells = self._cells_of(index)
            self._columns[index] = read_column(self.source, heading, rows, cells, self._rows.decimal, marks)
        return self._columns[index]

    def _with_neighbour(self, index: int) -> Heading:
        """The heading, with what the next column says of it: its units, or more values under one name."""
        heading, beside = self.headings[index], self.headings[index + 1 : index + 2]
        if beside and not beside[0].text and words(self._cells_of(index + 1)[:100]) is None:
            doubt = "the column to its right has numbers but no name, and was not read. Name it if it belongs"
            return replace(heading, doubt=heading.doubt or doubt)
        if not beside or not {"unit", "units"} & set(map(key, (beside[0].name, *beside[0].aliases))):
            return heading
        pairs = zip(self._cells_of(index), self._cells_of(index + 1), strict=True)
        given = {tidy(str(unit)) for cell, unit in pairs if cell != ""}
        given = {unit for unit in given if not is_nothing(unit)}
        # A geological unit has a symbol such as Km or Pa.
        if not any(len(known_unit(unit)) > 2 or unit == known_unit(unit).lower() for unit in given):
            return heading
        units = sorted(known_unit(unit) or unit for unit in given)
        unit = heading.unit or units[0]
        if others := [other for other in units if not same_unit(other, unit)]:
            return replace(heading, fault=f"its values are in both {unit} and {others[0]}. Convert them")
        return replace(heading, unit=unit)


def _is_position(heading: Heading) -> bool:
    return any(_POSITION.fullmatch(key(name)) for name in (heading.name, *heading.aliases))


def no_such_column(source: str, name: str, headings: list[Heading]) -> InputError:
    asked = split_heading(tidy(name))
    for heading in headings:
        if known_unit(asked.unit) and key(asked.name) in map(key, (heading.name, *heading.aliases)):
            return InputError(
                f"{source}: there is no column {name!r}: the header gives {heading.name} "
                f"{f'in {heading.unit}' if heading.unit else 'no unit'}. "
                f"Ask for {heading.name!r}, or correct the header."
            )
    texts = list(dict.fromkeys(heading.text for heading in headings if heading.text))
    if len(texts) <= _LISTED_NAMES:
        listed = f"Its columns are {', '.join(repr(text[:40]) for text in texts)}."
    else:
        by_key = {
            key(each): heading.text for heading in headings for each in (*heading.aliases, heading.name)
        }
        nearest = [by_key[each] for each in get_close_matches(key(name), by_key, n=8, cutoff=0)]
        listed = (
            f"Of its {len(texts)} columns, the nearest are {', '.join(map(repr, dict.fromkeys(nearest)))}."
        )
    return InputError(f"{source}: there is no column {name!r}. {listed}")
