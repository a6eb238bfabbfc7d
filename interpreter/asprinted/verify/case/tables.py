"""The CSV tables of a case. Cells stay text, because a printed figure's last zero counts."""

import re
from collections import Counter
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from asprinted.textio import delimited
from asprinted.textio.cells import Row, clean
from asprinted.textio.reading import read_text
from asprinted.textio.schema import Fault, Schema, Text, at, suggestion
from asprinted.verify.case.folder import CaseFolder

MAX_CELLS = 250_000

_TOTALS = ("total", "totals", "sum", "合計", "合 計", "計")
# A spreadsheet's error, such as #N/A or #DIV/0!, does not start a comment.
_COMMENT = re.compile(r"^[^\S\n]*#(?!N/A|[A-Z/0]+[!?]).*", re.MULTILINE)
_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,40}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?"
)


def _moderate(scale: float) -> float:
    if not 1e-30 <= scale <= 1e30:
        raise Fault("must be between 1e-30 and 1e30")
    return scale


Scale = Annotated[float, AfterValidator(_moderate)]


class TableKeys(Schema):
    """A part of a table. `rows` and `columns` are the first label and the last."""

    table: Text
    row: Text = ""
    column: Text = ""
    rows: list[Text] | None = Field(None, max_length=2)
    columns: list[Text] | None = Field(None, max_length=2)
    scale: Scale = 1.0


def number_text(cell: str) -> str | None:
    """`cell` as a plain decimal number, or None if it is not one."""
    text = clean(cell)
    return text if _NUMBER.fullmatch(text) else None


def _parse(name: str, text: str) -> list[Row]:
    """The header and the rows under it, with decimal points."""
    grid = delimited.split(name, _COMMENT.sub("", text), "\t;,")
    rows = [row for row in grid.rows if not _COMMENT.match(row.cells[0])]
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise Fault(f"{name} has more than {MAX_CELLS:,} cells")
    while width > 1 and len(rows[0].cells) == 1:  # A title above the header.
        rows.pop(0)
    if len(rows) < 2:
        raise Fault(f"{name} needs a row of labels and a row of numbers")
    for row in rows:
        if len(row.cells) > len(rows[0].cells):
            raise Fault(f"{name}: row {row.cells[0]!r} has more cells than the header")
    pointed = any("." in cell and number_text(cell) for row in rows[1:] for cell in row.cells)
    if grid.delimiter == ";" and not pointed:
        for row in rows[1:]:
            row.cells[:] = [number_text(cell.replace(",", ".")) or cell for cell in row.cells]
    return rows


def _find(label: str, labels: list[str]) -> int:
    wanted = clean(label)
    places = [i for i, text in enumerate(labels) if text == wanted]
    places = places or [i for i, text in enumerate(labels) if text.lower() == wanted.lower()]
    if len(places) != 1:
        cause = "stands twice" if places else f"is not there; {suggestion(label, Counter(labels))}"
        raise Fault(f"the label {label!r} {cause}")
    return places[0]


def _select(keys: TableKeys, axis: str, labels: list[str], first: int) -> range:
    """The rows or columns that the keys `row` and `rows`, or `column` and `columns`, choose."""
    one, span = getattr(keys, axis), getattr(keys, f"{axis}s")
    if one and span is not None:
        raise Fault(f"give `{axis}` or `{axis}s`, not both")
    if not one and span is None:
        return range(first, len(labels))
    key = axis if one else f"{axis}s"
    try:
        ends = [_find(label, labels) for label in ([one, one] if one else span)]
    except Fault as fault:
        raise Fault(f"in {keys.table}, {fault.cause}", key) from None
    if len(ends) != 2 or ends[0] > ends[1]:
        raise Fault("must be the first label and the last, in the table's order", key)
    return range(ends[0], ends[1] + 1)


def read_cells(keys: TableKeys, folder: CaseFolder, *, blanks: bool) -> Any:
    """The numbers that a table reference chooses, as a text, a list or a list of lists."""
    name = keys.table
    with at("table"):
        text = read_text(folder.file(name))
        header, *body = _parse(name, text)
    folder.spend(max(len(header.cells) * len(body), len(text) // 20))
    columns = _select(keys, "column", header.cells, first=1)
    if not columns:
        raise Fault(f"{name} has only labels; name the column", "table")

    def cell(row: Row, column: int) -> str:
        written = row.cell(column)
        number = number_text(written)
        if number is None and (written or not blanks):
            cause = f"{written!r} is not a plain number" if written else "it is empty"
            raise Fault(f"{name}, row {row.cell(0)!r}, column {header.cell(column)!r}: {cause}")
        return number or ""

    labels = [row.cell(0) for row in body]
    chosen = _select(keys, "row", labels, first=0)
    if not (keys.row or keys.rows) and labels[-1].lower() in _TOTALS:
        raise Fault(f"{name} ends with a row {labels[-1]!r}; choose the rows with `rows`")
    matrix = [[cell(body[i], column) for column in columns] for i in chosen]
    result = [row[0] for row in matrix] if keys.column else matrix
    return result[0] if keys.row else result
