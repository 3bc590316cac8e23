"""A table's rows of data, told apart from its titles, remarks and totals."""

import re
from dataclasses import dataclass, field

from tunrel.readers.logs.cells import is_rule, tidy, written
from tunrel.readers.logs.column import count_rows, proven_marks
from tunrel.readers.logs.header import Header, find_header, words
from tunrel.readers.logs.heading import Heading, key
from tunrel.readers.logs.sheets import Cell, Sheet

_SUMMARY = re.compile(
    r"\W*(mean|average|avg|median|(sub|grand )?totals?|sum|count|min(imum)?|max(imum)?|cov|variance|s\.?d"
    r"|st(an)?d(ard)?|st(an)?d?(ard)?[. _]*dev(iation)?)( value)?\W*"
    r"|(overall )?(mean|average|median|total|standard deviation|coefficient of variation)\b[ (].*",
    re.IGNORECASE,
)
# Below a summary these continue it. Elsewhere, N could be the name of a sample.
_MORE_SUMMARY = re.compile(r"(n|no\.? of .*|number( of .*)?|range|mode|cv|var)\W*", re.IGNORECASE)
_TOTALS = "of totals or averages"
_SAMPLED_CELLS = 20_000


@dataclass
class Rows:
    """What any format of log comes down to."""

    sheet: str
    headings: list[Heading] = field(default_factory=list)
    cells: list[list[Cell]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    """Of each row, as a spreadsheet or an editor shows it."""
    decimal: str = "."
    """The decimal mark, or nothing if the cells leave that open."""
    notes: list[str] = field(default_factory=list)
    titles: str = ""
    fault: str = ""
    """Why it cannot be read. A file's other tables still can."""


def rows_of(sheet: Sheet) -> Rows | None:
    """None if the sheet holds no table."""
    header = find_header(sheet)
    if header is None:
        return None
    above = sheet.rows[: header.rows[0]]
    rows = Rows(sheet.name, header.headings, titles=" ".join(str(cell) for row in above for cell in row))
    titles = [number for number, row in enumerate(above, start=1) if any(row)]
    skipped = {"above the header": titles} | _keep_data(rows, sheet, header)
    rows.notes = [f"Skipped {count_rows(found, what)}." for what, found in skipped.items() if found]
    rows.notes += filter(None, [*_numbering(rows), sheet.doubt])
    rows.decimal = _decimal_mark(rows, sheet.delimiter)
    return rows


def _keep_data(rows: Rows, sheet: Sheet, header: Header) -> dict[str, list[int]]:
    """Keep the rows of data, and return the numbers of the others by why they were skipped."""
    skipped: dict[str, list[int]] = {}
    names = [[key(str(cell)) for cell in sheet.rows[index]] for index in header.rows]
    last = max(index for index, row in enumerate(sheet.rows) if any(cell != "" for cell in row))
    for index in range(header.rows[-1] + 1, last + 1):
        row = sheet.rows[index]
        if why := _why_skipped(row, names, below_totals=skipped.get(_TOTALS, [0])[-1] == index):
            skipped.setdefault(why, []).append(index + 1)
            continue
        if sheet.delimiter and any(cell.strip() for cell in row[len(rows.headings) :]):
            rows.fault = (
                f"row {index + 1} has {len(row)} cells, but the header in row {header.rows[0] + 1} has "
                f"{len(rows.headings)}. Name every column, and put quotation marks round any cell that holds "
                f"{sheet.delimiter!r}, such as a number with a decimal comma."
            )
            break
        rows.cells.append(row)
        rows.numbers.append(index + 1)
    return skipped


def _why_skipped(row: list[Cell], header: list[list[str]], below_totals: bool) -> str:
    filled = [cell for cell in row if not isinstance(cell, str) or cell.strip()]
    if not filled:
        return "left empty"
    first = filled[0]
    if not isinstance(first, str) or first[0].isdigit():
        return ""
    if any(key(first) in names and [key(str(cell)) for cell in row] == names for names in header):
        return "repeating the header"
    if _SUMMARY.fullmatch(first[:40]) or (below_totals and _MORE_SUMMARY.fullmatch(first[:40])):
        return _TOTALS
    if len(filled) == 1 and is_rule(first) and len(first) > 3:
        return "of ruled lines"
    is_remark = first.startswith("#") or (len(filled) == 1 < max(map(len, header)) and " " in first.strip())
    return "of remarks" if is_remark and words(row) is not None else ""


def _numbering(rows: Rows) -> list[str]:
    """Forms often number their columns, or their specimens, below the names."""
    first = [str(cell).strip().removesuffix(".0") for row in rows.cells[:1] for cell in row if cell != ""]
    if len(first) < 3 or first != [str(number + 1) for number in range(len(first))]:
        return []
    return [
        f"Row {rows.numbers[0]} counts 1, 2, 3, and was read as data. Delete it if it numbers the columns."
    ]


def _decimal_mark(rows: Rows, delimiter: str) -> str:
    sample = rows.cells[: _SAMPLED_CELLS // len(rows.headings) + 1]
    marks = proven_marks(written(tidy(cell)) for row in sample for cell in row if isinstance(cell, str))
    if marks:
        return marks.pop() if len(marks) == 1 else ""
    return "" if delimiter == ";" and len(rows.headings) > 1 else "."
