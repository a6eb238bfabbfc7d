"""What a subcommand hands back, and its three text forms: tables, JSON and CSV."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from rich.cells import cell_len
from rich.console import Console
from rich.table import Column, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMAT = 1
_GAP = 2


@dataclass(frozen=True)
class Sheet:
    """One table. Cells are text, numbers, or None for a blank.

    On screen, floats have `decimals` places: one value, one for each column, or None to suit
    each column's size. Files always get full precision.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    decimals: int | Sequence[int | None] | None = None


@dataclass(frozen=True)
class Report:
    """`data` is the JSON object, and may hold arrays and dataclasses.

    `sheets` and `notes` go to the screen. --csv writes `csv`, or else the first sheet. `plot`
    draws on an empty figure.
    """

    data: Mapping[str, Any]
    sheets: Sequence[Sheet]
    plot: "Callable[[Figure], object] | None" = None
    csv: Sheet | None = None
    notes: Sequence[str] = ()


def matrix_sheet(
    title: str,
    corner: str,
    rows: Iterable[Any],
    columns: Iterable[Any],
    values: Iterable[Iterable[Any]],
    decimals: int | None = None,
) -> Sheet:
    """A two-way table, with the same decimals in every column."""
    body = [[str(label), *line] for label, line in zip(rows, values, strict=True)]
    if decimals is None:
        decimals = _suitable_decimals([cell for line in body for cell in line[1:]])
    return Sheet(title, [corner, *map(str, columns)], body, decimals)


def column_sheet(title: str, columns: Mapping[str, Iterable[Any]]) -> Sheet:
    """A table from named columns of equal length."""
    return Sheet(title, list(columns), list(zip(*columns.values(), strict=True)))


def as_json(report: Report, warnings: Sequence[str], read: Sequence[str] = ()) -> str:
    """Strict JSON: NaN and infinity become null. `read` says how each table was read."""
    data = {"format": _FORMAT, **_plain(report.data), "warnings": list(warnings)}
    if read:
        data["read"] = list(read)
    return json.dumps(data, indent=2, allow_nan=False) + "\n"


def as_csv(report: Report) -> str:
    sheet = report.csv or report.sheets[0]
    text = io.StringIO()
    rows = [sheet.header, *sheet.rows]
    csv.writer(text, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def as_text(report: Report, width: int) -> str:
    blocks = [_sheet_text(sheet, width) for sheet in report.sheets]
    if report.notes:
        blocks.append("\n".join(report.notes))
    return "\n\n".join(blocks) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _csv_cell(cell: Any) -> Any:
    # A spreadsheet would run such a label as a formula.
    if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + cell
    return _plain(cell)


def _suitable_decimals(cells: Iterable[Any]) -> int:
    """Enough to give a typical value four digits, or none if all are whole."""
    sizes = [abs(cell) for cell in map(_plain, cells) if isinstance(cell, float) and cell]
    if all(size.is_integer() for size in sizes):
        return 0
    return min(max(3 - math.floor(math.log10(sorted(sizes)[len(sizes) // 2])), 0), 10)


def _shown(cell: Any, decimals: int) -> str:
    cell = _plain(cell)
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    return f"{cell:.4e}" if abs(cell) >= 1e15 else f"{cell:z.{decimals}f}"


def _sheet_text(sheet: Sheet, width: int) -> str:
    """A table wider than the screen goes on in further blocks, each with the labels."""
    labels, *others = (_column(sheet, index) for index in range(len(sheet.header)))
    blocks = [[labels]]
    for column in others:
        if _width([*blocks[-1], column]) > width and len(blocks[-1]) > 1:
            blocks.append([labels])
        blocks[-1].append(column)
    tables = "\n\n".join(map(_drawn, blocks))
    return f"{sheet.title}\n{tables}" if sheet.title else tables


def _column(sheet: Sheet, index: int) -> Column:
    """All the lines of a column are its header: rich is slow with a cell for each."""
    cells = [row[index] for row in sheet.rows]
    decimals = sheet.decimals[index] if isinstance(sheet.decimals, Sequence) else sheet.decimals
    places = _suitable_decimals(cells) if decimals is None else decimals
    lines = [str(sheet.header[index]), *(_shown(cell, places) for cell in cells)]
    width = max(1, *map(cell_len, lines))
    lines.insert(1, "-" * width)
    is_labels = index == 0 and all(isinstance(cell, str) for cell in cells)
    return Column(
        "\n".join(lines), justify="left" if is_labels else "right", width=width, no_wrap=True
    )


def _width(columns: Sequence[Column]) -> int:
    return sum((column.width or 0) + _GAP for column in columns) - _GAP


def _drawn(columns: Sequence[Column]) -> str:
    text = io.StringIO()
    console = Console(
        file=text,
        width=_width(columns) + _GAP,
        color_system=None,
        markup=False,
        emoji=False,
        highlight=False,
    )
    console.print(Table(*(column.copy() for column in columns), box=None, pad_edge=False))
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())
