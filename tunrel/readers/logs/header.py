"""Finds the rows of a table's header among its title rows."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

from tunrel.readers.logs.cells import is_nothing, is_rule, tidy, written
from tunrel.readers.logs.heading import Heading, is_qualifier, is_unit, key, split_heading
from tunrel.readers.logs.layers import is_units, join_layers
from tunrel.readers.logs.sheets import Cell, Sheet

_SEARCHED_ROWS = 100
_MOST_LAYERS = 2  # on each side of the row with the most names
_UNNAMED = re.compile(r"Unnamed: \d+_level_\d+")  # how pandas saves a blank in a header of several rows


@dataclass(frozen=True)
class Header:
    headings: list[Heading]
    rows: list[int]
    """Their indices among the sheet's rows."""


def words(row: list[Cell]) -> list[str] | None:
    """The row's cells as tidy text. None if it holds a number."""
    if any(type(cell) in (int, float) for cell in row):
        return None
    cells = [tidy(cell) if isinstance(cell, str) and not _UNNAMED.fullmatch(cell) else "" for cell in row]
    return None if any(map(written, cells)) else cells


def find_header(sheet: Sheet) -> Header | None:
    filled = (index for index, row in enumerate(sheet.rows) if any(cell != "" for cell in row))
    texts = {index: words(sheet.rows[index]) for index in islice(filled, _SEARCHED_ROWS)}
    texts |= dict.fromkeys(_samples_without_numbers(sheet, texts))
    best = _most_names(texts)
    if best is None:
        return None
    if best + 1 in texts and not texts[best + 1]:
        texts[best + 1] = _numbered_layer(texts[best] or [], sheet.rows[best + 1])
    width = max(len(cells or ()) for cells in texts.values())
    padded = {index: cells + [""] * (width - len(cells)) for index, cells in texts.items() if cells}
    rows = [best]
    for index in _neighbours(padded, best, 1):
        if not _continues(padded[rows[-1]], padded[index]):
            break
        rows.append(index)
    header = _header(sheet, padded, rows)
    for index in _neighbours(padded, best, -1):
        if not _heads(padded[index], padded[rows[0]]):
            break
        rows = [index, *rows]
        taller = _header(sheet, padded, rows)
        # A row that adds no name or unit may be a title, and is reported as one.
        adds = [each.text for each in taller.headings] != [each.text for each in header.headings]
        header = taller if adds else Header(taller.headings, header.rows)
    return header


def _samples_without_numbers(sheet: Sheet, texts: dict[int, list[str] | None]) -> list[int]:
    """Rows such as "S1, >250", which start as the rows of numbers do and so are no header."""
    shapes = {index: re.sub(r"\d+", "0", str(sheet.rows[index][0]).strip()) for index in texts}
    of_data = {shapes[index] for index, cells in texts.items() if cells is None and "0" in shapes[index]}
    below_table = {index + 1 for index, cells in texts.items() if cells is None or any(cells[1:])}
    return [index for index, shape in shapes.items() if shape in of_data and index in below_table]


def _numbered_layer(names: list[str], row: list[Cell]) -> list[str] | None:
    """Specimens, ages or angles, as in "UCS" over 1, 2, 3: only under names that span several columns."""
    cells = [f"{cell:g}" if type(cell) is float else tidy(str(cell)) for cell in row]
    spans: list[list[str]] = []
    for (before, name), cell in zip(pairwise(["", *names, *[""] * len(cells)]), cells, strict=False):
        if spans and name in ("", before):
            spans[-1].append(cell)
        else:
            spans.append([cell])
    labels = [[cell for cell in span if cell] for span in spans]
    is_layer = not all(labels) and all(len(set(span)) == len(span) != 1 for span in labels)
    return cells if is_layer and all(written(cell) for cell in cells if cell) else None


def _most_names(texts: dict[int, list[str] | None]) -> int | None:
    """The row of text with the most names that has numbers below it; of equals, the nearest to them."""
    best, most, settled = None, 0, False
    last_numbers = max((index for index, cells in texts.items() if cells is None), default=-1)
    for index, cells in texts.items():
        if cells is None:
            settled = True
        elif index < last_numbers and (count := _count_names(cells)) > most - (not settled) and count:
            best, most, settled = index, count, False
    return best


def _count_names(cells: list[str]) -> int:
    return 0 if is_units(cells) else sum(not is_nothing(cell) for cell in cells)


def _neighbours(texts: dict[int, list[str]], index: int, step: int) -> list[int]:
    """The rows of text that follow on from this one, across ruled lines."""
    found: list[int] = []
    while (index := index + step) in texts and len(found) < _MOST_LAYERS:
        if not is_rule("".join(texts[index])):
            found.append(index)
    return found


def _continues(names: list[str], below: list[str]) -> bool:
    """Whether a row of text belongs to the header above it, and is not a sample that has no numbers."""
    filled = [split_heading(cell).name for cell in below if not is_nothing(cell)]
    splits_a_name = any(
        name and beside in ("", name) and not is_nothing(first) and not is_nothing(second)
        for (name, beside), (first, second) in zip(pairwise(names), pairwise(below), strict=True)
    )
    qualifies = all(is_qualifier(cell) or is_unit(cell) for cell in filled)
    return bool(filled) and (
        is_units(below) or splits_a_name or qualifies or {"from", "to"} <= set(map(key, filled))
    )


def _heads(above: list[str], names: list[str]) -> bool:
    """Whether a row of text may belong to the header below it. A title is one cell, at the left."""
    return any(above[1:]) or is_qualifier(split_heading(names[0]).name)


def _merged(sheet: Sheet, row: int) -> dict[int, int]:
    return {left: right for (top, left), (_, right) in sheet.merged if top == row}


def _header(sheet: Sheet, texts: dict[int, list[str]], rows: list[int]) -> Header:
    width = max(len(sheet.rows[row]) for row in rows)
    return Header(
        join_layers([texts[row][:width] for row in rows], [_merged(sheet, row) for row in rows]), rows
    )
