"""Turns a text table or a workbook into rows of cells, within stated limits."""

import csv
import datetime
import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from tunrel.errors import InputError
from tunrel.readers.logs.aligned import aligned_rows, is_aligned
from tunrel.readers.logs.cells import known_unit, tidy, written

LIMIT_BYTES = 50_000_000
LIMIT_ROWS = 500_000
LIMIT_CELLS = 10_000_000
_LIMIT_UNPACKED = 300_000_000
_SNIFFED_LINES = 200
_ZIP = b"PK\x03\x04"

# Text, or what a workbook stored: a number, a date, a truth value.
Cell = Any


@dataclass(frozen=True)
class Sheet:
    """Rows as a spreadsheet numbers them: `rows[0]` is row 1. Only a text file has a delimiter."""

    name: str
    rows: list[list[Cell]]
    delimiter: str = ""
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()
    """The first and last row and column of each merged cell."""
    doubt: str = ""


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, b"\xd0\xcf\x11\xe0"))


def workbook_sheets(content: bytes, path: str | Path) -> list[Sheet]:
    try:
        return _xlsx_sheets(content, path) if content.startswith(_ZIP) else _xls_sheets(content, path)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage raises errors of every kind, and a Rust panic is no Exception
        raise InputError(
            f"{path}: this workbook is damaged, has a password, or is not xlsx or xls. Save it again as xlsx."
        ) from error


def check_size(rows: int, cells: int, path: str | Path) -> None:
    if rows > LIMIT_ROWS or cells > LIMIT_CELLS:
        raise InputError(
            f"{path}: {rows:,} rows and {cells:,} cells, but the limit is {LIMIT_ROWS:,} rows and "
            f"{LIMIT_CELLS:,} cells. Split the log, or delete stray cells far from the table."
        )


def text_sheet(text: str, path: str | Path) -> Sheet:
    declared = re.match(r'"?sep=([^\n"])"?\n', text)
    delimiter = declared[1] if declared else _delimiter(text)
    check_size(text.count("\n"), len(text.split()) if delimiter == " " else text.count(delimiter), path)
    if delimiter == " ":
        cells, doubt = aligned_rows(text, str(path))
        return Sheet("", cells, delimiter, doubt=doubt)
    rows: list[list[str]] = []
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if reader.line_num > len(rows) + 1:
                _refuse_swallowed_rows(row, delimiter)
            rows.append(row)
    except csv.Error:
        raise InputError(
            f"{path}: row {len(rows) + 1} opens a quotation mark that it does not close, or has a cell "
            "that is far too long. Mend that cell."
        ) from None
    if declared:
        rows[0] = []
    return Sheet("", rows, delimiter)


def _refuse_swallowed_rows(row: list[str], delimiter: str) -> None:
    """A remark may span lines, but a stray quotation mark takes whole rows of numbers into one cell."""
    for cell in row:
        for line in cell.split("\n")[1:]:
            parts = line.split(delimiter)
            if len(parts) >= len(row) and any(written(tidy(part)) for part in parts):
                raise csv.Error


def _delimiter(text: str) -> str:
    lines = [line[:5000] for line in islice(filter(str.strip, io.StringIO(text)), _SNIFFED_LINES)]

    def split(delimiter: str) -> list[list[str]]:
        return [
            [tidy(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
            for line in lines
        ]

    def numbers(delimiter: str) -> int:
        rows = [row for row in split(delimiter) if sum(map(bool, row)) > 1]
        return sum(written(cell) is not None for row in rows for cell in row)

    # A decimal comma makes two numbers of one, so any other delimiter that finds half as many wins.
    counts = {delimiter: numbers(delimiter) for delimiter in "\t;|"}
    other = max(counts, key=counts.__getitem__)
    if counts[other] and 2 * counts[other] >= numbers(","):
        return " " if other == "\t" and _is_padded(split(other)) else other
    if is_aligned(lines, has_commas=numbers(",") > 0):
        return " "
    # With no comma between names there is one column, and its commas are decimal.
    names = [row for row in split(",") if not any(map(written, row))]
    return "," if any(len(row) > 2 or (len(row) == 2 and not known_unit(row[1])) for row in names) else ";"


def _is_padded(rows: list[list[str]]) -> bool:
    """Whether tabs were typed until the columns lined up: rows differ in tabs, but not in cells."""
    rows = [row for row in rows if sum(map(bool, row)) > 1]
    places = {tuple(index for index, cell in enumerate(row) if cell) for row in rows}
    return len(set(map(len, rows))) > 1 and len(places) > 1 and len(set(map(len, places))) == 1


def _xlsx_sheets(content: bytes, path: str | Path) -> list[Sheet]:
    from python_calamine import CalamineWorkbook

    _check_extent(content, path)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(sheet.name, sheet.to_python(skip_empty_area=False), merged=sheet.merged_cell_ranges or ())
        for sheet in map(book.get_sheet_by_name, book.sheet_names)
    ]


def _check_extent(content: bytes, path: str | Path) -> None:
    """The reader allocates a sheet's whole rectangle, so measure that before it does."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LIMIT_UNPACKED:
            raise InputError(
                f"{path}: unpacks to over the limit of {_LIMIT_UNPACKED // 10**6} MB. Split the log."
            )
        archive.getinfo("xl/workbook.xml")
        cells = 0
        for member in archive.infolist():
            if "worksheets/" in member.filename:
                rows, columns = _extent(archive.read(member))
                cells += rows * columns
                check_size(rows, cells, path)


def _extent(sheet: bytes) -> tuple[int, int]:
    """The last row and column that hold a value. Cells that are only formatted close with `/>`."""
    places = re.findall(rb""" r=["']([A-Za-z]+)(\d+)["'][^>/]*>""", sheet)
    column = 0
    for letter in max({letters for letters, _ in places}, key=lambda word: (len(word), word), default=b""):
        column = 26 * column + letter % 32
    return max((int(row) for _, row in places), default=0), column


def _xls_sheets(content: bytes, path: str | Path) -> list[Sheet]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> Cell:
        # xls stores all three of these as numbers.
        others = {
            xlrd.XL_CELL_DATE: datetime.date.min,
            xlrd.XL_CELL_BOOLEAN: bool(cell.value),
            xlrd.XL_CELL_ERROR: "",
        }
        return others.get(cell.ctype, cell.value)

    sheets = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO()).sheets()
    check_size(0, sum(sheet.nrows * sheet.ncols for sheet in sheets), path)
    return [Sheet(sheet.name, [list(map(value, row)) for row in sheet.get_rows()]) for sheet in sheets]
