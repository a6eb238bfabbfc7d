"""The two shapes of table: labelled both ways, and named columns."""

import math
import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.tables import layout, numbers
from fishports.tables.cells import MAX_CELLS, Grid, Row, quoted, too_many_cells
from fishports.tables.grid import read_grid
from fishports.tables.labels import parse_label

Default = TypeVar("Default")


@dataclass(frozen=True)
class Table:
    """`values[i, j]` belongs to `rows[i]` and `columns[j]`, in the file's order.

    `lines[i]` is the number of that row in the file `source`.
    """

    values: Floats
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    source: str
    lines: tuple[int, ...]

    def __getitem__(self, column: str) -> Floats:
        if column not in self.columns:
            raise KeyError(column)
        return self.values[:, self.columns.index(column)]

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def get(self, column: str, default: Default) -> Floats | Default:
        return self[column] if column in self.columns else default


def read_table(
    path: str | os.PathLike[str],
    *,
    keep_named: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a table whose first row and column are labels, such as catch by age and year.

    Totals are left out. Among numbered columns, one headed by a mere name ("Mean weight") is left
    out with a warning, unless `keep_named`. `decimal` ("point" or "comma") and `encoding` are
    needed only where the file leaves them in doubt. `book.xlsx:Name` picks a sheet.
    """
    return _two_way(read_grid(path, encoding), keep_named, decimal)


def read_square(
    path: str | os.PathLike[str], labels: Sequence[str], decimal: str | None, encoding: str | None
) -> Table:
    """`read_table` for a matrix of proportions, which takes `labels` where the file has none."""
    grid, size = read_grid(path, encoding), len(labels)
    above, rows = grid.rows[:-size], grid.rows[-size:]
    values = [numbers.value(text.replace(",", "."), ".") for row in rows for text in row.cells]
    if [len(row.cells) for row in rows] != [size] * size or any(v and v > 1 for v in values):
        return _two_way(grid, False, decimal)
    if above and len(above[-1].cells) == size:
        if not all(map(parse_label, above[-1].cells)):  # A corner, so a column of labels.
            return _two_way(grid, False, decimal)
        labels = above[-1].cells
    elif any(len(row.cells) >= size for row in above):
        return _two_way(grid, False, decimal)
    _checks.warn(f"{grid.source}: the rows have no labels, so are {labels[0]} to {labels[-1]}")
    header, names = Row(0, list(labels)), list(labels)
    found = _values(grid, header, rows, list(range(size)), names, decimal)
    return _table(grid, found, rows, names, names)


def _two_way(grid: Grid, keep_named: bool, decimal: str | None) -> Table:
    grid = layout.under_their_headings(grid)
    header, rows, left = layout.labelled_block(grid)
    if len(rows) * len(header.cells) > MAX_CELLS:  # Short rows hide this from the count of cells.
        raise too_many_cells(grid.source)
    columns = [i for i in range(left + 1, len(header.cells)) if _is_used(grid, header, rows, i)]
    named = [i for i in columns if not re.search(r"\d", header.cells[i])]
    if named and not keep_named and 2 * len(named) <= len(columns):
        listed = ", ".join(quoted(header.cells[i]) for i in named[:5])
        _checks.warn(f"{grid.source}: left out, as not a year or a class: column {listed}")
        columns = sorted(set(columns) - set(named))
    _check_shape(grid, header, rows, columns, any_extra=grid.delimiter == ",")
    for row in rows:
        if numbers.is_missing(row.cell(left)):
            raise FishportsError(f"{grid.source}: row {row.number}, column {left + 1}: no label")
    labels = [row.cells[left] for row in rows]
    headings = [header.cells[i] for i in columns]
    _check_distinct(grid, "rows", labels, [row.number for row in rows])
    _check_distinct(grid, "columns", headings, [i + 1 for i in columns])
    values = _values(grid, header, rows, columns, labels, decimal)
    return _table(grid, values, rows, labels, headings)


def read_columns(
    path: str | os.PathLike[str],
    required: Sequence[str],
    *,
    optional: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] | None = None,
    blanks: Collection[str] = (),
    labels: Sequence[str] = (),
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read columns by name, in any case and order, and ignore the others: `table["day"]`.

    `aliases` gives other headings for a name. A column in `blanks` may have missing cells, read
    as NaN. One in `labels` may hold labels (`3+`, `2001年`, `inf`), read as their first number.
    The result's `rows` is the text of the first of these, or else of the first required column.
    Otherwise as `read_table`.
    """
    grid = layout.under_their_headings(read_grid(path, encoding))
    names = {name: (aliases or {}).get(name, ()) for name in (*required, *optional)}
    header, below, places = layout.named_header(grid, names, required)
    columns = list(places.values())
    rows = layout.data_rows(header, below, [places[name] for name in required])
    rows = [row for row in rows if not any(layout.is_total(row.cell(i)) for i in columns)]
    # Elsewhere a number cannot spill over, but a header that is short may be a column out.
    short = all(numbers.is_number(row.cell(len(header.cells))) for row in rows)
    if grid.delimiter in (",", " ") or not rows or (short and grid.delimiter and header.cells[0]):
        _check_shape(grid, header, rows, columns, any_extra=True)
    values = _values(
        grid,
        header,
        rows,
        columns,
        None,
        decimal,
        blanks={places[name] for name in blanks if name in places},
        labelled={places[name] for name in labels if name in places},
    )
    naming = next((places[name] for name in labels if name in places), columns[0])
    return _table(grid, values, rows, [row.cell(naming) for row in rows], list(places))


def _table(
    grid: Grid, values: Floats, rows: list[Row], labels: list[str], headings: list[str]
) -> Table:
    plain = [tuple(map(str, texts)) for texts in (labels, headings)]
    return Table(values, plain[0], plain[1], grid.source, tuple(row.number for row in rows))


def _is_used(grid: Grid, header: Row, rows: list[Row], column: int) -> bool:
    if header.cells[column]:
        return not layout.is_total(header.cells[column])
    if any(row.cell(column) for row in rows):
        raise FishportsError(f"{grid.source}: row {header.number}, column {column + 1}: no heading")
    return False


def _check_shape(
    grid: Grid, header: Row, rows: list[Row], columns: list[int], *, any_extra: bool
) -> None:
    if not rows or not columns:
        raise FishportsError(f"{grid.source}: no data under the header in row {header.number}")
    for row in rows:
        for column in range(len(header.cells), len(row.cells)):
            if (text := row.cells[column]) and (any_extra or numbers.is_number(text)):
                hint = "; a number with a comma in it needs quotes" * (grid.delimiter == ",")
                raise FishportsError(
                    f"{grid.source}: row {row.number}, column {row.shift + column + 1}: "
                    f"{quoted(text)} has no heading in row {header.number}{hint}"
                )


def _check_distinct(grid: Grid, kind: str, labels: list[str], places: list[int]) -> None:
    seen: dict[str, int] = {}
    for label, place in zip(labels, places, strict=True):
        if seen.setdefault(label, place) != place:
            raise FishportsError(
                f"{grid.source}: {kind} {seen[label]} and {place} are both labelled {quoted(label)}"
            )


def _values(
    grid: Grid,
    header: Row,
    rows: list[Row],
    columns: list[int],
    row_labels: list[str] | None,
    decimal: str | None,
    *,
    blanks: Collection[int] = (),
    labelled: Collection[int] = (),
) -> Floats:
    texts = [row.cell(column) for row in rows for column in columns]

    def place(index: int) -> str:
        i, j = divmod(index, len(columns))
        label = f" ({quoted(row_labels[i])})" if row_labels else ""
        heading = quoted(header.cells[columns[j]])
        column = rows[i].shift + columns[j] + 1
        return f"{grid.source}: row {rows[i].number}{label}, column {column} ({heading})"

    for index, text in enumerate(texts):
        if (bare := text.strip("†‡ ")) != text and numbers.is_number(bare):
            _checks.warn(f"{place(index)}: the footnote mark in {quoted(text)} is ignored")
            texts[index] = bare

    if decimal is None:
        # Years have no thousands separator, so they are no evidence about one.
        evidence = [
            "" if text.isdigit() and columns[i % len(columns)] in labelled else text
            for i, text in enumerate(texts)
        ]
        kinds = 1 if row_labels else len(columns)
        mark = numbers.decimal_mark(evidence, kinds, grid, place)
    else:
        _checks.choice("decimal", decimal, tuple(numbers.MARKS))
        mark = numbers.MARKS[decimal]
    values = []
    for index, text in enumerate(texts):
        column, value = columns[index % len(columns)], numbers.value(text, mark)
        if value is None and column in labelled and (label := parse_label(text)):
            value = label.low
        elif value is None and column in blanks and numbers.is_missing(text):
            value = math.nan
        elif value is None or not 0 <= value < math.inf:
            raise FishportsError(f"{place(index)}: {_fault(grid, text, value)}")
        values.append(abs(value))
    return np.array(values).reshape(len(rows), len(columns))


def _fault(grid: Grid, text: str, value: float | None) -> str:
    if value is not None:
        return f"{quoted(text)} is {'negative' if value < 0 else 'too large'}"
    if numbers.is_missing(text):
        shown = f" ({quoted(text)})" if text else ""
        formula = ", or is a formula never calculated" * (grid.delimiter is None and not text)
        return f"the value is missing{shown}{formula}; write 0 if it is zero"
    if numbers.is_number(text):
        return f"{quoted(text)} is not a number with the decimal mark given"
    return f"{quoted(text)} is not a number"
