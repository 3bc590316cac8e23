"""The one reader of logs: face mapping, boreholes and laboratory tests."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from tunrel.errors import InputError
from tunrel.readers.logs.ags import ags_sheet_groups, ags_text_groups
from tunrel.readers.logs.column import Column
from tunrel.readers.logs.marks import Mark, Marks
from tunrel.readers.logs.rows import Rows, rows_of
from tunrel.readers.logs.sheets import LIMIT_BYTES, check_size, is_workbook, text_sheet, workbook_sheets
from tunrel.readers.logs.table import Log, no_such_column
from tunrel.text_files import decode, read_bytes


def read_log(
    path: str | Path,
    sheet: str | None = None,
    *,
    column: str | None = None,
    missing: Iterable[Mark] | Mark = (),
    real: Iterable[float] | float = (),
) -> "Log | Groups":
    """Read a log in CSV, TSV, space-aligned text, xlsx, xls, AGS 4 or AGS 3.

    A workbook with several tables needs the name of a `sheet`, unless only one of them has `column`.
    The groups of an AGS file are its sheets, and with neither argument all of them are kept.
    `missing` lists the numbers or words that mark a missing value, and `real` the numbers that only look so.
    """
    logs, is_ags = _read_logs(path, sheet, Marks.of(missing, real))
    if is_ags and len(logs) > 1 and column is None:
        return Groups(logs)
    return _choose(logs, [column] if column else [])


def read_table(path: str | Path, sheet: str | None, columns: Sequence[str], marks: Marks) -> Log:
    """The one table of a file that has the first of `columns` that any has."""
    return _choose(_read_logs(path, sheet, marks)[0], columns)


class Groups:
    """The groups of an AGS file. Each column comes from the one group that has it."""

    def __init__(self, logs: list[Log]) -> None:
        self._logs = logs
        self.source = logs[0].source
        self.sheets = list(dict.fromkeys(log.sheet for log in logs))
        self.names = list(dict.fromkeys(name for log in logs for name in log.names))
        self.notes: list[str] = []

    def has(self, name: str) -> bool:
        return any(log.has(name) for log in self._logs)

    def column(self, name: str) -> Column:
        return _choose(self._logs, [name]).column(name)


def _read_logs(path: str | Path, sheet: str | None, marks: Marks) -> tuple[list[Log], bool]:
    sheets, is_ags = _read_sheets(path)
    if sheet is not None:
        names = (
            ", ".join(dict.fromkeys(repr(name) for name, _ in sheets if name)) or "none, being a text file"
        )
        sheets = [each for each in sheets if each[0].casefold() == sheet.casefold()]
        if not sheets:
            raise InputError(f"{path}: there is no sheet {sheet!r}. Its sheets are: {names}.")
    logs = [Log(str(path), rows, marks) for _, rows in sheets if rows]
    if not logs:
        raise InputError(f"{path}: found no table. A log needs a row of column names, with numbers below it.")
    return logs, is_ags


def _read_sheets(path: str | Path) -> tuple[list[tuple[str, Rows | None]], bool]:
    """Each sheet's name and table, and whether they are AGS groups. Extensions are too often wrong to use."""
    content = read_bytes(path, limit_bytes=LIMIT_BYTES)
    if is_workbook(content):
        sheets = workbook_sheets(content, path)
        groups = [ags_sheet_groups(sheet) for sheet in sheets]
    else:
        text = decode(content, str(path))
        check_size(text.count("\n"), text.count('","'), path)
        if (found := ags_text_groups(text)) is not None:
            return [(rows.sheet, rows) for rows in found], True
        sheets, groups = [text_sheet(text, path)], [None]
    tables: list[tuple[str, Rows | None]] = []
    for sheet, found in zip(sheets, groups, strict=True):
        tables += [(sheet.name, rows_of(sheet))] if found is None else [(rows.sheet, rows) for rows in found]
    return tables, any(groups)


def _choose(logs: list[Log], columns: Sequence[str]) -> Log:
    holders = (
        [log for log in logs if log.has(name, aliases=aliases)]
        for name in columns
        for aliases in (False, True)
    )
    chosen = next(filter(None, holders), logs)
    if len(chosen) == 1:
        return chosen[0].checked()
    source, sheets = logs[0].source, list(dict.fromkeys(repr(log.sheet) for log in chosen))
    if len(columns) > 1 and chosen is logs:
        raise InputError(f"{source}: no sheet has a column called {' or '.join(columns)}. Rename one.")
    if columns and chosen is logs:
        raise no_such_column(source, columns[0], [heading for log in logs for heading in log.headings])
    if len(sheets) == 1:
        raise InputError(
            f"{source}: group {sheets[0]} comes {len(chosen)} times, with different headings or units. "
            "Put each in a file of its own."
        )
    raise InputError(
        f"{source}: the sheets {', '.join(sheets)} all hold {'that column' if columns else 'a table'}. "
        "Say which to read, with sheet (--sheet)."
    )
