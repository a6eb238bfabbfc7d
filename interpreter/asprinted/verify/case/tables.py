"""The CSV tables of a case. Cells stay text, because a printed figure's last zero counts."""

import csv
import io
import re
import unicodedata
from collections import Counter
from typing import Any

from asprinted.errors import InputError
from asprinted.source.text import read_text
from asprinted.verify.case.fields import Fields, suggestion

KEYS = ("table", "row", "column", "rows", "columns")
MAX_CELLS = 250_000

_TOTALS = ("total", "totals", "sum", "合計", "合 計", "計")
_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?"
)


def number_text(cell: str) -> str | None:
    """`cell` as a plain decimal number, or None if it is not one."""
    text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-")
    return text if _NUMBER.fullmatch(text) else None


def _rows(text: str, delimiter: str) -> list[list[str]]:
    rows = []
    for row in csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True):
        cells = [unicodedata.normalize("NFKC", cell).strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("#"):
            rows.append(cells)
    return rows


def _parse(text: str) -> list[list[str]]:
    """The header and the rows under it, all of one width, with decimal points."""
    text = re.sub(r"\Asep=.\n", "", re.sub(r"\r\n?", "\n", text).rstrip("\x1a"))
    lines = [line for line in text.split("\n") if not line.lstrip().startswith("#")]
    delimiter = max("\t;,", key=lambda mark: sum(mark in line for line in lines))
    rows = _rows(text, delimiter)
    width = max(map(len, rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise InputError(f"has more than {MAX_CELLS:,} cells")
    while width > 1 and len(rows[0]) == 1:  # A title above the header.
        rows.pop(0)
    if len(rows) < 2:
        raise InputError("needs a row of labels and a row of numbers")
    if width > len(rows[0]):
        label = next(row[0] for row in rows if len(row) > len(rows[0]))
        raise InputError(f"row {label!r} has more cells than the header")
    pointed = any("." in cell and number_text(cell) for row in rows[1:] for cell in row)
    if delimiter == ";" and not pointed:
        rows[1:] = [[_with_point(cell) for cell in row] for row in rows[1:]]
    return [row + [""] * (width - len(row)) for row in rows]


def _with_point(cell: str) -> str:
    return number_text(cell.replace(",", ".")) or cell


def _find(fields: Fields, key: str, label: str, labels: list[str]) -> int:
    wanted = unicodedata.normalize("NFKC", label).strip()
    places = [i for i, text in enumerate(labels) if text == wanted]
    places = places or [i for i, text in enumerate(labels) if text.lower() == wanted.lower()]
    if len(places) != 1:
        cause = "stands twice" if places else f"is not there; {suggestion(label, Counter(labels))}"
        fields.fail(f"in {fields.text('table')}, the label {label!r} {cause}", key)
    return places[0]


def _select(fields: Fields, one: str, labels: list[str], first: int) -> list[int]:
    """The rows or columns that the keys `row` and `rows`, or `column` and `columns`, choose."""
    span = one + "s"
    if one in fields and span in fields:
        fields.fail(f"give `{one}` or `{span}`, not both")
    if one in fields:
        return [_find(fields, one, fields.text(one), labels)]
    if span not in fields:
        return list(range(first, len(labels)))
    ends = [_find(fields, span, label, labels) for label in fields.texts(span)]
    if len(ends) != 2 or ends[0] > ends[1]:
        fields.fail("must be the first label and the last, in the table's order", span)
    return list(range(ends[0], ends[1] + 1))


def read_cells(fields: Fields, *, blanks: bool) -> Any:
    """The numbers that a table reference chooses, as a text, a list or a list of lists."""
    path, name = fields.file("table"), fields.text("table")
    try:
        header, *body = _parse(text := read_text(path))
    except (InputError, csv.Error) as error:
        fields.fail(f"{name}: {error}", "table")
    fields.spend(max(len(header) * len(body), len(text) // 20))
    columns = _select(fields, "column", header, first=1)
    if not columns:
        fields.fail(f"{name} has only labels; name the column", "table")

    def cell(row: list[str], column: int) -> str:
        number = number_text(row[column])
        if number is None and (row[column] or not blanks):
            cause = f"{row[column]!r} is not a plain number" if row[column] else "it is empty"
            fields.fail(f"{name}, row {row[0]!r}, column {header[column]!r}: {cause}")
        return number or ""

    chosen = _select(fields, "row", [row[0] for row in body], first=0)
    if "row" not in fields and "rows" not in fields and body[-1][0].lower() in _TOTALS:
        fields.fail(f"{name} ends with a row {body[-1][0]!r}; choose the rows with `rows`")
    matrix = [[cell(body[i], column) for column in columns] for i in chosen]
    result = [row[0] for row in matrix] if "column" in fields else matrix
    return result[0] if "row" in fields else result
