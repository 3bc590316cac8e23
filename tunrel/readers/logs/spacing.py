"""Two ways to find the cells in lines of spaced text: by where they stand, and by how many there are."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from tunrel.readers.logs.cells import known_unit, tidy, written

WIDE_GAP = re.compile(r"\S\s{2,}\S")
_WORD = re.compile(r'"[^"]*"(?!\S)|[(\[][^()\[\]]{1,20}[)\]](?!\S)|\S+')
_PHRASE = re.compile(r'(?:"[^"]*"(?!\S)|\S+)(?:\s(?:"[^"]*"(?!\S)|\S+))*')
_NUMBER = re.compile(r"[<>~≤≥]?[-+−]?[.,]?\d[-–+\d.,eE%°]*")

Cells = dict[int, list[str]]
"""By line number."""


class Span(NamedTuple):
    start: int
    end: int
    text: str = ""

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end


def is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word))


def _is_unit(word: str) -> bool:
    return word[0] + word[-1] in ("()", "[]") or (word != "m" and bool(known_unit(word)))


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    @cached_property
    def phrases(self) -> list[Span]:
        """What lies between gaps of two spaces or more."""
        return [Span(*found.span(), found[0].strip('"')) for found in _PHRASE.finditer(self.text)]

    @cached_property
    def words(self) -> list[Span]:
        """A unit stays with the word before it."""
        words: list[Span] = []
        for found in _WORD.finditer(self.text):
            word, last = found[0], words[-1] if words else None
            follows = last and found.start() == last.end + 1 and not word[-1].isdigit()
            if last and follows and _is_unit(word) and not _is_unit(last.text):
                words[-1] = Span(last.start, found.end(), f"{last.text} {word}")
            else:
                words.append(Span(*found.span(), word.strip('"') or "-"))
        return words

    @property
    def is_wide(self) -> bool:
        return len(self.phrases) > 1

    @property
    def is_of_units(self) -> bool:
        return 2 * sum(_is_unit(word.text) or word.text == "m" for word in self.words) > len(self.words)

    @cached_property
    def has_number(self) -> bool:
        """The 1 in a name such as "Test 1" does not count."""
        starts = [phrase.text.split()[:1] for phrase in self.phrases]
        return any(is_number(word) for start in starts for word in start) or any(
            is_number(word) and not (self.is_wide and word.isdigit()) for word in self.text.split()
        )


def by_count(header: list[Line], body: list[Line]) -> Cells | None:
    """For a table with no empty cell, however ragged: every line has one cell for each name."""
    is_wide = any(line.is_wide for line in body)
    for anchor in _anchors(header):
        names = anchor.phrases if anchor.is_wide else anchor.words
        for spans in (names, anchor.words) if anchor.is_wide else (names,):
            spans = spans[1:] if spans[0].text == "#" and len(spans) > len(body[0].words) else spans
            is_quoted = all(line.text.startswith('"') for line in (anchor, *body))
            if is_quoted and all(len(line.words) == len(spans) + 1 for line in body):
                spans = [Span(0, 0), *spans]  # R gives its row names no heading
            rows = {line.number: _counted(line, len(spans), spans is names, is_wide) for line in body}
            if len(spans) > 1 and all(rows.values()) and (above := _counted_header(header, anchor, spans)):
                return above | rows
    return None


def _counted(line: Line, count: int, by_phrase: bool, is_wide: bool) -> list[str]:
    if len(line.phrases) == count and by_phrase and not any(map(_holds_several, line.phrases)):
        return [phrase.text for phrase in line.phrases]
    # Among wide gaps, a single space parts only two numbers: "BH 1" is one cell.
    is_plain = not is_wide or all(
        second.start > first.end + 1 or is_number(first.text) or line.text[first.start] == '"'
        for first, second in pairwise(line.words)
    )
    return [word.text for word in line.words] if len(line.words) == count and is_plain else []


def _holds_several(phrase: Span) -> bool:
    """Taking "10.5 62" for one cell would move its neighbours into the wrong columns."""
    return '"' in phrase.text or (
        " " in phrase.text and all(map(is_number, phrase.text.split())) and not written(tidy(phrase.text))
    )


def _counted_header(header: list[Line], anchor: Line, columns: list[Span]) -> Cells | None:
    cells = {}
    for line in header:
        if line is anchor:
            cells[line.number] = [span.text for span in columns]
        elif line.number > anchor.number or line.is_wide or line.is_of_units:
            row = _counted(line, len(columns), True, line.is_wide) or (
                anchor.is_wide and _placed(line, anchor, columns)
            )
            if not row:
                return None
            cells[line.number] = row
    return cells


def by_position(header: list[Line], body: list[Line]) -> tuple[Cells | None, bool]:
    """For a table whose columns line up. Also whether every name has cells, and shares an edge with them."""
    filled = _union({word[:2] for line in body for word in line.words})
    inner_spaces = {a.end for line in body for a, b in pairwise(line.words) if b.start == a.end + 1}
    for anchor in _anchors(header):
        columns = _columns(anchor, filled, inner_spaces)
        if len(columns) < 2:
            continue
        starts = [column.start for column in columns]
        rows = {line.number: _cut(line, starts) for line in (anchor, *body)}
        others = {
            line.number: _placed(line, anchor, columns)
            for line in header
            if line is not anchor and (line.number > anchor.number or line.is_wide or line.text[0] == " ")
        }
        fits = all(rows.values()) and all(others.values())
        if fits and not _strays(rows | others, header) and not _splits_a_remark(rows, body):
            return rows | others, _is_flush(anchor, filled, columns, rows[body[0].number])
    return None, False


def _strays(cells: Cells, header: list[Line]) -> bool:
    """Whether numbers stand under no name. The first column may only count the rows."""
    names = [cells[line.number] for line in header if line.number in cells]
    unnamed = [index for index, column in enumerate(zip(*names, strict=True)) if index and not any(column)]
    return any(is_number(row[index]) for index in unnamed for row in cells.values())


def _splits_a_remark(cells: Cells, body: list[Line]) -> bool:
    """Whether a phrase such as "Borehole 2" crosses a gutter, without making a whole row."""
    has_labels = any(line.is_wide and re.search(r"[^\W\d]", cells[line.number][0]) for line in body)
    return any(
        sum(map(bool, row := cells[line.number])) > 1
        and not (has_labels and row[0] and all(is_number(cell) or cell == "-" for cell in row[1:]))
        for line in body
        if not line.is_wide and line.words[0].text[0].isalpha()
    )


def _anchors(header: list[Line]) -> list[Line]:
    """The lines that may name every column, the likeliest first."""
    return sorted(header, key=lambda line: (line.is_of_units, -len(line.phrases), -line.number))


def _union(spans: set[tuple[int, ...]]) -> list[Span]:
    runs: list[Span] = []
    for start, end in sorted(spans):
        if runs and start <= runs[-1].end:
            runs[-1] = Span(runs[-1].start, max(end, runs[-1].end))
        else:
            runs.append(Span(start, end))
    return runs


def _columns(names: Line, filled: list[Span], inner_spaces: set[int]) -> list[Span]:
    """The stretches between gutters that run down the whole table. Empty if cells miss their names."""
    columns = _union({span[:2] for span in (*names.words, *filled)})
    name_spaces = {a.end for a, b in pairwise(names.words) if b.start == a.end + 1}

    def lacks(column: Span, spans: list[Span]) -> bool:
        return not any(map(column.overlaps, spans))

    # A space inside a name or a cell is no gutter if one side of it has no cells, or no name.
    for spaces, spans in ((name_spaces, filled), (inner_spaces, names.words)):
        kept = columns[:1]
        for column in columns[1:]:
            if kept[-1].end in spaces and (lacks(column, spans) or lacks(kept[-1], spans)):
                kept[-1] = Span(kept[-1].start, column.end)
            else:
                kept.append(column)
        columns = kept
    is_shifted = any(lacks(x, filled) for x in columns) and any(lacks(x, names.words) for x in columns)
    return [] if is_shifted else columns


def _cut(line: Line, starts: list[int]) -> list[str]:
    """The text in each column. Empty if one of them holds what should be two cells."""
    groups: list[list[Span]] = [[] for _ in starts]
    for word in line.words:
        groups[bisect_right(starts, word.start) - 1].append(word)
    for first, second in (pair for group in groups for pair in pairwise(group)):
        numbers = is_number(first.text) + is_number(second.text)
        if numbers == 2 or (second.start > first.end + 1 and (numbers or not line.has_number)):
            return []
    return [" ".join(word.text for word in group) for group in groups]


def _placed(line: Line, anchor: Line, columns: list[Span]) -> list[str]:
    """Another line of the header. A name above may span columns, and goes to the first of them."""
    cells = [""] * len(columns)
    is_group = line.number < anchor.number and not line.is_of_units
    for span in line.phrases if is_group or not (line.is_of_units or line.is_wide) else line.words:
        under = [index for index, column in enumerate(columns) if column.overlaps(span)]
        if is_group:
            under = under[:1] or [max(bisect_right(columns, span) - 1, 0)]
        if len(under) != 1:
            return []
        cells[under[0]] = tidy(f"{cells[under[0]]} {span.text}")
    return cells


def _is_flush(names: Line, filled: list[Span], columns: list[Span], sample: list[str]) -> bool:
    for column, cell in zip(columns, sample, strict=True):
        name, cells = ([span for span in spans if span.overlaps(column)] for spans in (names.words, filled))
        if not cells or (
            name and is_number(cell) and name[0].start != cells[0].start and name[-1].end != cells[-1].end
        ):
            return False
    return True
