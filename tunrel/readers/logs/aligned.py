"""Splits a table whose columns are set apart by spaces, as in a printed report."""

import re
from itertools import takewhile

from tunrel.errors import InputError
from tunrel.readers.logs.cells import is_rule, tidy, written
from tunrel.readers.logs.spacing import WIDE_GAP, Cells, Line, by_count, by_position, is_number

_SHORTEST_TABLE = 3  # fewer lines of numbers that fit no header may be titles
_MOST_HEADER_LINES = 8
_MOST_STARTS = 10
_LONGEST_LINE = 5000
_SINGLE_SPACES = "Columns were split at every space. If a name or a cell holds one, save the table as CSV."
_NOT_FLUSH = "Cells were not flush with their names. Check the values, or save the table as CSV."
_PLAIN_NUMBER = re.compile(r"(?<!\S)[-+−]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?(?<!,)(?!\S)")
_DOUBLE_WIDTH = re.compile("[\u2e80-\ud7a3\uff01-\uff60]")
_PAGE_NUMBER = re.compile(  # between empty lines, and made a remark lest it stand in a column
    r"\n[ \t\f]*\n[ \t\f]*((?:page |sheet |- ?)?\d+(?: of \d+|/\d+| ?-)?)(?=[ \t\f]*\n[ \t]*[\n\f]|\s*\Z)",
    re.IGNORECASE,
)
_BARE_COMMA = re.compile(r"(?<!\d),|,(?!\d)")


def is_aligned(lines: list[str], has_commas: bool) -> bool:
    """Whether spaces part the cells. `has_commas` says that splitting at commas finds numbers too."""
    numeric = [line.strip() for line in lines if re.search(r"(?<![^\s,])[-+−.]?\d", line)]
    alone = sum(written(tidy(line)) is not None and not WIDE_GAP.search(line) for line in numeric)
    numeric = [line for line in numeric if not _PLAIN_NUMBER.fullmatch(line) or "," in line]
    spaced = [line for line in numeric if _PLAIN_NUMBER.search(line) and len(line.split()) > 1]
    # 1 234, 35 - 40 and 42 MPa are each one cell.
    several = [line for line in spaced if WIDE_GAP.search(line) or not written(tidy(line))]
    if has_commas:
        names = [line.strip() for line in lines if not _PLAIN_NUMBER.search(line)]
        if any("," in line for line in names) and not any(map(WIDE_GAP.search, names)):
            return False
        spaced = [line for line in spaced if not _BARE_COMMA.search(line) or WIDE_GAP.search(line)]
        spaced = [line for line in spaced if not re.search(r",\s*[-+]?[\d.]+\s*,|\d\s*,\s+[-+]?\d", line)]
    is_table = any(map(WIDE_GAP.search, several)) or 2 * len(several) > min(alone, 2 * _SHORTEST_TABLE)
    return 2 * len(spaced) > len(numeric) and is_table


def aligned_rows(text: str, source: str) -> tuple[list[list[str]], str]:
    """A row for each line, and any doubt about its cells. Titles and remarks are one cell each."""
    texts = _PAGE_NUMBER.sub(r"\n\n# \1", text).split("\n")
    # A tab is as wide a gap as two spaces, wherever it falls.
    lines = [
        Line(number, line[:_LONGEST_LINE].replace("\t", " \t").expandtabs())
        for number, line in enumerate(texts)
        if line.strip() and not is_rule(line.strip())
    ]
    rows = [[line.strip()] if line.strip() else [] for line in texts]
    is_wide = 2 * sum(line.is_wide for line in lines if line.has_number) > sum(x.has_number for x in lines)
    for start in _starts(lines, is_wide)[:_MOST_STARTS]:
        header = _header(lines[:start])
        body = _body(lines[start:], header, is_wide)
        cells, doubt = _split(header, body)
        if cells:
            repeats = {line.text.strip(): cells[line.number] for line in header if line.number in cells}
            for line in lines:
                rows[line.number] = cells.get(line.number) or repeats.get(
                    line.text.strip(), rows[line.number]
                )
            return rows, doubt
        if len(list(takewhile(lambda line: line.has_number, lines[start:]))) >= _SHORTEST_TABLE:
            break
    else:
        if not _starts(lines, is_wide):
            return rows, ""
    raise InputError(
        f"{source}: row {_odd_one(header, body).number + 1} does not line up with the names above it, so its "
        "columns cannot be told apart. Align it, write - in each empty cell, start a remark with #, or save "
        "the table as CSV."
    )


def _is_data(line: Line, is_wide: bool) -> bool:
    """Titles hold numbers too, as in "Project: 1234"."""
    is_sentence = not line.is_wide and len(line.words) > 2 and _is_prose(line)
    is_title = re.search(r"^\s*#|[:=](\s|$)", line.text) or (is_wide and is_sentence)
    return line.has_number and not is_title


def _is_prose(line: Line) -> bool:
    numbers = sum(is_number(word.text) for word in line.words)
    return not is_number(line.words[0].text) and len(line.words) >= 2 * numbers


def _starts(lines: list[Line], is_wide: bool) -> list[int]:
    """The lines of data that follow a line of words."""
    return [
        index
        for index in range(1, min(len(lines), 100))
        if _is_data(lines[index], is_wide) and not lines[index - 1].has_number
    ]


def _header(above: list[Line]) -> list[Line]:
    return list(takewhile(lambda line: not line.has_number, reversed(above)))[:_MOST_HEADER_LINES][::-1]


def _body(below: list[Line], header: list[Line], is_wide: bool) -> list[Line]:
    """Without remarks and repeated headers. Prose that holds a number is a remark only below the table."""
    names, counts = {line.text.strip() for line in header}, {len(line.words) for line in header}
    taken = {line.number for line in below}

    def is_remark(line: Line) -> bool:
        fits = line.is_wide if is_wide else len(line.words) in counts
        return not fits and len(line.words) > 1 and _is_prose(line)

    def is_footer(line: Line) -> bool:
        is_apart = line.number - 1 not in taken and len(line.words) > 2
        return is_remark(line) and (is_apart or not any(is_number(word.text) for word in line.words[:3]))

    lines = [line for line in below if line.text.strip() not in names and line.text.lstrip()[0] != "#"]
    while len(lines) > 1 and is_footer(lines[-1]):
        lines.pop()
    return [line for line in lines if not is_remark(line) or any(is_number(x.text) for x in line.words)]


def _split(header: list[Line], body: list[Line]) -> tuple[Cells | None, str]:
    """The cells of each line, by where they stand or else by their count, and any doubt about them."""
    is_wide = any(line.is_wide for line in body)
    # Programs disagree on whether a Chinese character fills one place or two, so places then say nothing.
    has_places = is_wide and not any(_DOUBLE_WIDTH.search(x.text) for x in body)
    placed, is_flush = by_position(header, body) if has_places else (None, False)
    if placed and is_flush:
        return placed, ""
    counted = by_count(header, body)
    if placed and placed != counted:
        return counted or placed, _NOT_FLUSH
    return counted, "" if is_wide else _SINGLE_SPACES


def _odd_one(header: list[Line], body: list[Line]) -> Line:
    """The first line with which the table cannot be split."""
    low, high = 0, len(body) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if _split(header, body[: middle + 1])[0] else (low, middle)
    return body[low]
