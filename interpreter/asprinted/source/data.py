"""Read the values that `--data` supplies for a blank DATA block."""

import re
from pathlib import Path

from asprinted.errors import InputError
from asprinted.source.lines import check_rows, excerpt
from asprinted.source.shape import is_fence
from asprinted.source.text import read_text
from asprinted.source.typography import plain

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d+)?[!#%]?", re.I | re.A)
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
# Digits with commas or blanks among them: 1,234 or 0,5 or 1 234 or two values.
_GROUPED = re.compile(r"[-+]?[\d.]+(?:[, ]+[-+]?[\d.]+(?:[ED][-+]?\d+)?)+", re.I | re.A)


def read_data(path: str | Path) -> list[str]:
    """The items in order, each as it would be written in a DATA statement.

    Commas separate them, or else tabs or semicolons. Empty cells at the end of a row are a
    spreadsheet's padding. Any other empty cell is refused, as it would shift or invent a value.
    """
    text = read_text(path)
    check_rows(text, str(path))
    rows = ["" if is_fence(row) else row for row in text.split("\n")]
    if declared := re.fullmatch(r"sep=(.)", rows[0].strip(" ")):
        rows[0] = ""
    separator = declared[1] if declared else _separator(rows)
    table = [_row_items(row, separator, f"{path}: row {at}") for at, row in enumerate(rows, 1)]
    _refuse_title(table, str(path))
    items = [item for row in table for item in row]
    if not items:
        raise InputError(f"{path}: it holds no values")
    # A spreadsheet can be set to quote every cell, which does not make its numbers strings.
    if all(item[0] == '"' and _NUMBER.fullmatch(item[1:-1]) for item in items):
        return [item[1:-1] for item in items]
    return items


def _refuse_title(table: list[list[str]], name: str) -> None:
    """Words above a table of numbers may be its heading, or strings for the program to READ."""
    filled = [(at, row) for at, row in enumerate(table, 1) if row]
    numeric = [all(map(_NUMBER.fullmatch, row)) for _, row in filled]
    if True not in numeric or numeric[0] or not all(numeric[numeric.index(True) :]):
        return
    at, first = filled[0]
    if not any(map(_NUMBER.fullmatch, first)) and not re.match('"[^#]', first[0]):
        raise InputError(
            f"{name}: row {at}, column 1: {excerpt(first[0])} looks like a heading: "
            "remove the row, or put its words in quotes if the program reads them"
        )


def _separator(rows: list[str]) -> str:
    bare = [_QUOTED.sub("x", plain(row)).strip() for row in rows]
    # A tab beside a comma only lines the columns up.
    if any(re.search(r"[^,;\s] *\t\s*[^,;\s]", row) for row in bare):
        return "\t"
    return ";" if any(";" in row for row in bare) else ","


def _row_items(row: str, separator: str, where: str) -> list[str]:
    flat = plain(row)
    mark = re.escape(separator)
    cell = re.compile(rf'[^\S{mark}]*+(?:"(?:[^"]|"")*+")?[^{mark}]*')
    cells, at = [], 0
    while at <= len(row) and (match := cell.match(flat, at)):
        cells.append(row[at : match.end()].strip())
        at = match.end() + 1
    while cells and not cells[-1]:
        cells.pop()
    return [_item(text, f"{where}, column {column}") for column, text in enumerate(cells, 1)]


def _item(cell: str, where: str) -> str:
    flat = plain(cell)
    if not cell:
        raise InputError(f'{where}: the cell is empty: write 0, or "" for an empty string')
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
