"""Text files: find the delimiter, and split into cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from asprinted.errors import InputError
from asprinted.textio.cells import (
    MAX_CELL_LENGTH,
    MAX_CELLS,
    Grid,
    Row,
    clean,
    too_many_cells,
    trimmed,
)
from asprinted.textio.numbers import is_number

# In order of preference: a comma or a space may also stand inside a number.
_DELIMITERS = "\t;|；,，、 "
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 500
_END = "\x00"  # Follows the last line; a quote that is never closed swallows it.


def split(source: str, text: str, delimiters: str = _DELIMITERS) -> Grid:
    """The cleaned cells of a text whose lines end in "\\n"."""
    lines, delimiter = _lines(source, text, delimiters)
    rows = (
        Row(row.number, trimmed([clean(cell) for cell in row.cells]))
        for row in _rows(source, lines, delimiter)
    )
    return Grid(source, [row for row in rows if row.cells], delimiter)


def split_verbatim(source: str, text: str, delimiters: str) -> list[Row]:
    """The cells as they are written: with their quotes, and with the empty ones that end a row."""
    lines, delimiter = _lines(source, text, delimiters)
    # Quoting a quoted cell once more makes `csv` give it back with its quotes.
    mark = re.escape(delimiter)
    quoted = re.compile(rf'(?<![^{mark}])[^\S{mark}]*+("(?:[^"]|"")*+"?)')
    lines = [
        quoted.sub(lambda cell: '"' + cell[1].replace('"', '""') + '"', line) for line in lines
    ]
    return [
        Row(row.number, [cell.strip() for cell in row.cells])
        for row in _rows(source, lines, delimiter)
    ]


def _lines(source: str, text: str, delimiters: str) -> tuple[list[str], str]:
    if _END in text:
        raise InputError(f"{source}: not a text file or an xlsx workbook")
    if text.count("\n") > MAX_CELLS:
        raise too_many_cells(source)
    lines = text.rstrip("\n").split("\n")
    if declared := re.fullmatch(r' *"?sep=([^"\w])"?[,;\t ]*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines, delimiters)
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    if sum(line.count(delimiter) + 1 for line in lines) > MAX_CELLS:
        raise too_many_cells(source)
    return lines, delimiter


def _delimiter(lines: list[str], delimiters: str) -> str:
    """The first delimiter that splits at least half as many lines into data as the best does."""
    sample = list(islice((line[:_SAMPLE_WIDTH] for line in lines if line.strip()), _SAMPLE_LINES))
    scores = {mark: sum(_is_data(line, mark) for line in sample) for mark in delimiters}
    best = max(scores.values())
    if best == 0:
        return max(",\t;", key="".join(sample).count)
    return next(mark for mark, score in scores.items() if 2 * score >= best)


def _is_data(line: str, delimiter: str) -> bool:
    if delimiter == " ":
        line = " ".join(line.split())
    if delimiter not in line:
        return False
    with suppress(csv.Error):
        parts = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        cells = [cell for cell in map(clean, parts) if cell]
        return len(cells) > 1 and any(map(is_number, cells)) and cells[0][-1] not in ",;"
    return False


def _rows(source: str, lines: list[str], delimiter: str) -> Iterator[Row]:
    ended = [line + "\n" for line in lines] + [_END]
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n *\d[\d.+-]*{re.escape(delimiter)} *\d|{_END}")
    number = 1
    try:
        for cells in reader:
            if number > len(lines):
                return
            if reader.line_num > number and any(map(swallowed_row.search, cells)):
                raise InputError(f"{source}: row {number}: a quote is opened and not closed")
            if max(map(len, cells), default=0) > MAX_CELL_LENGTH:
                raise csv.Error
            yield Row(number, cells)
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}: row {number}: a cell is over the limit of {MAX_CELL_LENGTH:,} characters, "
            "or a quote is not closed"
        ) from None
