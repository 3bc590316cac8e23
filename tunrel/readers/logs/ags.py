"""Reads the groups of an AGS 4 or AGS 3 file, the form in which site investigations are delivered.

Delivered files often break the rules somewhere, so a fault spoils only the group that it is in.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tunrel.readers.logs.cells import is_nothing, known_unit, tidy, written
from tunrel.readers.logs.heading import Heading, labelled
from tunrel.readers.logs.rows import Rows
from tunrel.readers.logs.sheets import Cell, Sheet

_AGS4 = re.compile(r'^ *"?GROUP"? *([,;\t]) *"?\w+"?[,;\t" ]*\n\s*"?HEADING"? *\1', re.MULTILINE)
_AGS3 = re.compile(r'^ *"?\*\*\??\w+"?[,;\t" ]*\n\s*"?\*\??\w+"? *([,;\t\n])', re.MULTILINE)
_AGS4_LINE = re.compile(r' *"?(GROUP|HEADING|UNIT|TYPE|DATA)"? *[,;\t]')
_SNIFFED = 20_000
_HOLES = ("LOCA_ID", "HOLE_ID")
_ENDS = {"TOP": "Depth from", "BASE": "Depth to"}


@dataclass
class _Group:
    name: str
    names: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    data: dict[int, list[Cell]] = field(default_factory=dict)
    """By line number."""
    fault: str = ""

    def spoil(self, line: int, why: str) -> None:
        self.fault = self.fault or f"line {line}, in group {self.name}, {why}. Mend that line."

    def fitted(self, line: int, cells: list[Cell]) -> list[Cell]:
        """One cell for each heading. A spreadsheet pads lines with empty ones."""
        count = len(self.names)
        if len(cells) < count or any(cell != "" for cell in cells[count:]):
            self.spoil(line, f"has {len(cells)} fields for {count} headings")
        return (cells + [""] * count)[:count]


def ags_text_groups(text: str) -> list[Rows] | None:
    """None unless the text is AGS."""
    if found := _AGS4.search(text, 0, _SNIFFED):
        return _tables(_ags4(_ags4_lines(text, found[1]), ""))
    if found := _AGS3.search(text, 0, _SNIFFED):
        return _tables(_ags3(text, found[1].replace("\n", ",")))
    return None


def ags_sheet_groups(sheet: Sheet) -> list[Rows] | None:
    """None unless the sheet holds the lines of AGS 4, as its converters write them."""
    if not {"HEADING", "UNIT", "TYPE"} <= {str(row[0]) for row in sheet.rows[:6] if row}:
        return None
    return _tables(_ags4(enumerate(sheet.rows, start=1), sheet.name))


def _fields(line: str, delimiter: str) -> list[str]:
    """A line that was cut short inside a field loses that field, and so has too few."""
    line, between = line.strip(" \n"), f'"{delimiter}"'
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True), [])
    except csv.Error:  # a quotation mark that was not doubled, as in 5" casing
        fields = re.split(f'" *{delimiter} *"', line.removeprefix('"'))
        return (
            [*fields[:-1], fields[-1][:-1]] if fields[-1].endswith('"') and between in line else fields[:-1]
        )


def _ags4_lines(text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    """A description may run over several lines, though the rules forbid it."""
    start, parts = 0, [""]
    for number, line in enumerate(text.split("\n"), start=1):
        is_open = parts[0].startswith('"') and not parts[-1].rstrip(f" {delimiter}").endswith('"')
        if _AGS4_LINE.match(line) or (line.startswith('"') and not is_open and len(line) > 1):
            yield start, _fields(" ".join(parts), delimiter)
            start, parts = number, [line]
        elif line.strip(f' "{delimiter}') or is_open:
            parts.append(line)
    yield start, _fields(" ".join(parts), delimiter)


def _ags4(lines: Iterable[tuple[int, list[Cell]]], name: str) -> list[_Group]:
    groups = [_Group(name)]
    for number, line in lines:
        if not any(cell != "" for cell in line):
            continue
        group, (kind, *cells) = groups[-1], line
        if kind == "GROUP":
            groups.append(_Group(str(cells[0]) if cells else ""))
        elif kind == "HEADING" and not group.names:
            group.names = _names(cells)
        elif kind == "UNIT" and not group.units:
            group.units = list(map(str, group.fitted(number, cells)))
        elif kind == "DATA":
            group.data[number] = group.fitted(number, cells)
        elif kind != "TYPE":
            group.spoil(number, f"starts with {str(kind)[:20]!r}, which does not belong there")
    return groups


def _ags3(text: str, delimiter: str) -> list[_Group]:
    """Headings and units run on after a comma. A line of data runs on, field by field, in <CONT> lines."""
    groups = [_Group("")]
    for number, line in _ags3_lines(text, delimiter):
        group, first = groups[-1], line[0]
        if first.startswith("**"):
            groups.append(_Group(first.lstrip("*?")))
        elif first.startswith("*") and not group.data and not group.units:
            group.names += _names(line)
        elif first.upper() == "<UNITS>" and not group.units:
            group.units = group.fitted(number, ["", *line[1:]])
        elif first.upper() == "<CONT>" and group.data:
            row = group.data[next(reversed(group.data))]
            row[1:] = map(_continued, row[1:], group.fitted(number, line)[1:])
        elif first.upper() in ("<UNITS>", "<CONT>"):
            group.spoil(number, f"starts with {first!r}, which does not belong there")
        else:
            group.data[number] = group.fitted(number, line)
    return groups


def _continued(start: str, rest: str) -> str:
    """Most programs break a line even within a number, but some repeat it: 9 and 9 could be 99 or 9."""
    return f"{start} <CONT> {rest}" if start == rest and written(start) else start + rest


def _ags3_lines(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    held = ""
    for number, line in enumerate(text.split("\n"), start=1):
        line, held = held + line.rstrip(" "), ""
        if line.upper().startswith('"<UNITS>"') and line.endswith(f'"{delimiter}'):
            held = line
        elif line.strip(f' "{delimiter}'):
            yield number, _fields(line, delimiter) or [""]


def _names(cells: list[Cell]) -> list[str]:
    names = [tidy(str(cell)).lstrip("*?") for cell in cells]
    while names and not names[-1]:
        names.pop()
    return names


def _tables(groups: list[_Group]) -> list[Rows]:
    """A group that comes again with the same headings and units, as in files joined end to end, is one."""
    tables: dict[tuple[str, ...], Rows] = {}
    for group in groups:
        if group.names and group.data:
            units = group.units or [""] * len(group.names)
            headings = [_heading(group.name, *pair) for pair in zip(group.names, units, strict=True)]
            rows = tables.setdefault((group.name, *group.names, *units), Rows(group.name, headings))
            rows.cells += group.data.values()
            rows.numbers += group.data
            rows.fault = rows.fault or group.fault
    for rows in tables.values():
        holes = len({cell for row in rows.cells for cell in row[:1]})
        if rows.headings[0].name in _HOLES and holes > 1:
            rows.notes.append(f"Group {rows.sheet} pools {holes} holes, whatever ground they are in.")
    return list(tables.values())


def _heading(group: str, name: str, unit: str) -> Heading:
    """CORE_RQD also answers to RQD, and a group's own top and base are its interval."""
    unit = "" if is_nothing(tidy(unit)) else known_unit(unit) or tidy(unit)
    prefix, _, short = name.partition("_")
    aliases = (short, _ENDS.get(short, "")) if prefix == group else (short,)
    return Heading(labelled(name, unit), name, unit, tuple(filter(None, aliases)))
