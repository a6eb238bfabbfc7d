"""Read the values that `--data` supplies for a blank DATA block."""

import re
from pathlib import Path

from asprinted.errors import InputError
from asprinted.source.code_or_prose import is_fence
from asprinted.source.lines import check_rows, excerpt
from asprinted.source.typography import plain
from asprinted.textio.cells import Row, trimmed
from asprinted.textio.delimited import split_verbatim
from asprinted.textio.reading import read_text

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?[!#%]?", re.I | re.A)
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
# Digits with commas or blanks among them: 1,234 or 0,5 or 1 234 or two values.
_GROUPED = re.compile(r"[-+]?[\d.]+(?:[, ]+[-+]?[\d.]+(?:[ED][-+]?\d+)?)+", re.I | re.A)


def read_data(path: str | Path, legacy_encoding: str | None = None) -> list[str]:
    """The items in order, each as it would be written in a DATA statement.

    Commas separate them, or else tabs or semicolons. An empty cell is refused, as it would shift
    or invent a value, unless it can only be a spreadsheet's padding.
    """
    text = read_text(path, legacy_encoding)
    check_rows(text, str(path))
    lines = ["" if is_fence(line) else _plain_marks(line) for line in text.split("\n")]
    rows = split_verbatim(str(path), "\n".join(lines), "\t;,")
    _refuse_title([[cell for cell in row.cells if cell] for row in rows], str(path))
    items = [
        _item(cell, f"{path}: row {row.number}, column {column}")
        for row in _without_padding(rows)
        for column, cell in enumerate(row.cells, 1)
    ]
    if not items:
        raise InputError(f"{path}: it holds no values")
    # A spreadsheet can be set to quote every cell, which does not make its numbers strings.
    if all(item[0] == '"' and _NUMBER.fullmatch(item[1:-1]) for item in items):
        return [item[1:-1] for item in items]
    return items


def _is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(plain(cell)) is not None


def _refuse_title(table: list[list[str]], name: str) -> None:
    """Words above a table of numbers may be its heading, or strings for the program to READ."""
    filled = [(at, row) for at, row in enumerate(table, 1) if row]
    numeric = [all(map(_is_number, row)) for _, row in filled]
    if True not in numeric or numeric[0] or not all(numeric[numeric.index(True) :]):
        return
    at, first = filled[0]
    if not any(map(_is_number, first)) and not re.match('"[^#]', first[0]):
        raise InputError(
            f"{name}: row {at}, column 1: {excerpt(first[0])} looks like a heading: "
            "remove the row, or put its words in quotes if the program reads them"
        )


def _plain_marks(line: str) -> str:
    """Full-width separators and typographic quotes in ASCII, but not inside a quoted cell."""
    if line.isascii():
        return line
    flat, characters = plain(line), list(line)
    for found in re.finditer(r'"[^"]*"|[,;]', flat):
        for at in (found.start(), found.end() - 1):
            characters[at] = flat[at]
    return "".join(characters)


def _without_padding(rows: list[Row]) -> list[Row]:
    """Drop the empty cells that end a row, where no value can be missing from them."""
    short = [Row(row.number, trimmed(list(row.cells))) for row in rows]
    filled = [at for at, row in enumerate(short) if row.cells]
    width = max((len(row.cells) for row in short), default=0)
    # Nothing follows the last row, so nothing can shift there.
    for at in filled[:-1]:
        if at != filled[0] or not _gives_size(short[at], [short[i] for i in filled[1:]], width):
            short[at] = Row(rows[at].number, rows[at].cells[:width])
    return short


def _gives_size(first: Row, below: list[Row], width: int) -> bool:
    """Whether a first row, much shorter than the table, holds the table's size."""
    count = sum(len(row.cells) for row in below)
    sizes = {str(size) for size in (len(below), width, count, count - 1)}
    return len(first.cells) <= width - 2 and sizes.issuperset(map(plain, first.cells))


def _item(cell: str, where: str) -> str:
    flat = plain(cell)
    if not cell:
        raise InputError(
            f'{where}: the cell is empty: write its value, or "" for an empty string; '
            "if the row has no more values, remove the separators that end it"
        )
    if _NUMBER.fullmatch(flat):
        return flat
    quoted = flat.startswith('"')
    if quoted and not _QUOTED.fullmatch(flat):
        raise InputError(f"{where}: the quotes of {excerpt(cell)} do not enclose the cell")
    text = cell[1:-1] if quoted else cell
    if '"' in text:
        raise InputError(f"{where}: a DATA item cannot hold a quote: {excerpt(cell)}")
    if _GROUPED.fullmatch(plain(text)) and not (quoted and "," not in text):
        raise InputError(
            f"{where}: {excerpt(cell)} could be one number or several: write a decimal point, "
            "no thousands separator, and commas between values"
        )
    return f'"{text}"' if quoted or "," in text or ":" in text else text
