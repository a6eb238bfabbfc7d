"""The sheet for a port in a spreadsheet: a row for each input, with empty cells for the results."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from asprinted.errors import LimitError
from asprinted.textio.cells import MAX_CELLS, clean
from asprinted.verify.case.inputs import Inputs, plain
from asprinted.verify.results.report import sha256_of
from asprinted.verify.results.values import subscript

# Each of our headings has a blank, which the name of an input cannot have.
ID, USE, REFUSED, RESULT = "input id", "used for", "refused because", "result "
_MAX_COLUMNS = 16_384  # Excel's own.

Cell = str | int | float
Place = tuple[int, ...]


class Question(NamedTuple):
    """A row to be filled in: what it is `used_for`, and the shape of each result."""

    used_for: str
    inputs: Inputs
    shapes: Mapping[str, tuple[int, ...]]


def input_id(inputs: Inputs) -> str:
    return "i" + sha256_of(plain(inputs))[:12]  # The letter keeps it from being read as a number.


def places_in(shape: tuple[int, ...]) -> Iterator[Place]:
    return (tuple(n + 1 for n in index) for index in np.ndindex(*shape))


def input_cells(inputs: Inputs) -> dict[tuple[str, Place], Cell]:
    cells = {}
    for name, value in inputs.items():
        array = np.asarray(int(value) if isinstance(value, bool) else value)
        for place, item in zip(places_in(array.shape), array.ravel().tolist(), strict=True):
            cells[name, place] = item
    return cells


def _columns(wanted: Sequence[Mapping[str, tuple[int, ...]]]) -> list[tuple[str, Place]]:
    """A name's columns stand together, and are enough for its largest shape."""
    largest: dict[tuple[str, int], tuple[int, ...]] = {}
    for shapes in wanted:
        for name, shape in shapes.items():
            key = name, len(shape)
            largest[key] = tuple(map(max, shape, largest.get(key, shape)))
    return [(name, place) for (name, _), shape in largest.items() for place in places_in(shape)]


def _result_shapes(questions: Sequence[Question]) -> list[dict[str, tuple[int, ...]]]:
    """A result that is a vector in one row is a vector in all, even of one number."""
    ranks: dict[str, int] = {}
    for question in questions:
        for name, shape in question.shapes.items():
            ranks[name] = max(len(shape), ranks.get(name, 0))
    return [
        {name: (*shape, 1, 1)[: ranks[name]] for name, shape in question.shapes.items()}
        for question in questions
    ]


def _table(questions: Sequence[Question]) -> list[list[Cell]]:
    inputs = _columns([{n: np.shape(v) for n, v in q.inputs.items()} for q in questions])
    results = _columns(_result_shapes(questions))
    headings: list[Cell] = [ID, USE, *(name + subscript(place) for name, place in inputs)]
    headings += [*(RESULT + name + subscript(place) for name, place in results), REFUSED]
    if len(headings) > _MAX_COLUMNS or len(headings) * (len(questions) + 1) > MAX_CELLS:
        raise LimitError(
            f"{len(questions):,} rows of {len(headings):,} columns are over the limit of "
            f"{MAX_CELLS:,} cells or {_MAX_COLUMNS:,} columns: give a smaller --sweep"
        )
    rows: dict[str, list[Cell]] = {}
    for question in questions:
        identity, cells = input_id(question.inputs), input_cells(question.inputs)
        row = [identity, clean(question.used_for), *(cells.get(key, "") for key in inputs)]
        rows.setdefault(identity, row + [""] * (len(results) + 1))
    return [headings, *rows.values()]


def csv_bytes(questions: Sequence[Question]) -> bytes:
    def as_text(cell: Cell) -> Cell:
        could_be_formula = isinstance(cell, str) and cell.startswith(("=", "+", "-", "@"))
        return f"'{cell}" if could_be_formula else cell

    text = io.StringIO()
    csv.writer(text).writerows(map(as_text, row) for row in _table(questions))
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def xlsx_bytes(questions: Sequence[Question]) -> bytes:
    from openpyxl import Workbook  # It is slow to import.
    from openpyxl.styles import Font

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "port", "C2"
    for number, row in enumerate(_table(questions), 1):
        for column, value in enumerate(row, 1):
            if value == "":
                continue
            cell = sheet.cell(number, column, value)
            if isinstance(value, str):
                cell.data_type = "s"  # Never a formula.
            if number == 1:
                cell.font = Font(bold=True)
                sheet.column_dimensions[cell.column_letter].width = max(16, len(str(value)) + 2)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
