"""Tables whose columns are found by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from asprinted.textio.cells import Grid, Row, trimmed
from asprinted.textio.numbers import is_number, value
from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.headings import LENGTH, Column, Holds, gist, is_total, key
from fishports.labels.parsing import listed, parse_label, plain, quoted
from fishports.labels.units import Mark, Unit, unit_of
from fishports.tables import numbers
from fishports.tables.rows import (
    Body,
    body_of,
    refuse_cells_without_heading,
    states_only_a_unit,
    under_their_headings,
)
from fishports.tables.selection import selected
from fishports.tables.source import Source

_HEADER_WITHIN = 1000


@dataclass(frozen=True)
class Records:
    """The rows of a table. `places` gives the index of each named column that it has."""

    source: Source
    body: Body
    columns: Mapping[str, Column]
    places: Mapping[str, int]
    mark: str = "."

    def __contains__(self, name: str) -> bool:
        return name in self.places

    def __len__(self) -> int:
        return len(self.body.rows)

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def lines(self) -> tuple[int, ...]:
        return tuple(row.number for row in self.body.rows)

    def heading(self, name: str) -> str:
        return self.body.heading(self.places[name])

    def unit(self, name: str) -> Unit:
        """The unit in a column's heading. A note, or a column of units, may add to it."""
        unit, body = unit_of(self.heading(name)), self.body
        if name == LENGTH.name and unit.mark is None:
            marks = {unit_of(note).mark for note in body.notes}
            return replace(unit, mark=Mark.MIDDLE if Mark.MIDDLE in marks else None)
        if self.columns[name].holds is not Holds.FISH or unit.scale is not None:
            return unit
        for index, heading in self.unused().items():
            texts = (
                sorted(set(body.texts(index))) if key(heading) in ("unit", "units", "単位") else []
            )
            units = {unit_of(f"({text})") for text in texts}
            if len(units) > 1:
                raise FishportsError(f"{self.name}: the rows are in {listed(texts)}; use one unit")
            if units - {Unit()}:
                return units.pop()
        notes = body.unit_notes()
        if len(notes) == 1 and states_only_a_unit(notes[0]):
            return replace(unit, scale=unit_of(notes[0]).scale)
        return unit

    def texts(self, name: str) -> tuple[str, ...]:
        return tuple(self.body.texts(self.places[name]))

    def numbers(self, name: str, *, blanks: bool = False, advice: str = "") -> Floats:
        """A column as floats; a label gives its first number. `blanks` allows NaN."""
        texts = list(self.texts(name))
        labelled = {}
        if self.columns[name].holds is Holds.LABELS:
            for row, text in enumerate(texts):
                if value(text, self.mark) is None and (label := parse_label(text)):
                    labelled[row], texts[row] = label.low, "0"
        values = numbers.floats(texts, self.mark, lambda row: self.place(row, name))
        values[list(labelled)] = list(labelled.values())
        for row in np.flatnonzero(np.isnan(values) & (not blanks))[:1]:
            raise FishportsError("; ".join(filter(None, [self.gap(int(row), name), advice])))
        return values

    def place(self, row: int, name: str) -> str:
        cells, column = self.body.rows[row], self.places[name]
        heading = quoted(self.body.header.cell(column))
        return f"{self.name}: row {cells.number}, column {cells.shift + column + 1} ({heading})"

    def gap(self, row: int, name: str) -> str:
        text = self.body.rows[row].cell(self.places[name])
        return f"{self.place(row, name)}: {numbers.missing(text, self.source.grid)}"

    def unused(self) -> dict[int, str]:
        """The headings of the other columns that hold anything, by index."""
        return {
            index: heading
            for index, heading in enumerate(self.body.header.cells)
            if index not in self.places.values()
            and heading
            and not all(map(numbers.is_missing, self.body.texts(index)))
        }

    def take(self, rows: Sequence[int]) -> Self:
        return replace(self, body=replace(self.body, rows=[self.body.rows[i] for i in rows]))

    def having(self, more: Mapping[Column, int]) -> Self:
        """With further columns, and the decimal mark that all of them now show."""
        columns = {**self.columns, **{column.name: column for column in more}}
        places = {**self.places, **{column.name: index for column, index in more.items()}}
        records = replace(self, columns=columns, places=places)
        names = [name for name in places if columns[name].holds is not Holds.TEXT]
        # Years have no thousands separator, so they are no evidence about one.
        evidence = [
            "" if text.isdigit() and columns[name].holds is Holds.LABELS else text
            for row in zip(*map(records.texts, names), strict=True)
            for name, text in zip(names, row, strict=True)
        ]

        def place(index: int) -> str:
            return records.place(index // len(names), names[index % len(names)])

        grid, given = self.source.grid, self.source.decimal
        return replace(records, mark=numbers.decimal_mark(evidence, len(names), grid, place, given))


def read_records(
    source: Source,
    required: Sequence[Column],
    optional: Sequence[Column] = (),
    wanted: Column | None = None,
) -> Records:
    """The table under the first row that names all `required` columns; see `selected` too."""
    source = replace(source, grid=under_their_headings(source.grid))
    index = header_index(source, required, optional)
    if index is None:
        raise _no_header(source, required, optional)
    _refuse_data_above(source, index, required, optional)
    if (single := _stacked(source.grid, index)) is not source.grid:
        source, index = replace(source, grid=single), 0
    grid, header = source.grid, source.grid.rows[index]
    candidates = _candidates(source, header, [*required, *optional])
    found = {column: _only(source, header, column, places) for column, places in candidates.items()}
    body = body_of(grid, index, header, [found[column] for column in required])
    rows = [row for row in body.rows if not any(_is_total(row.cell(i)) for i in found.values())]
    body = replace(body, rows=rows)
    # Elsewhere a number cannot spill over, but a header that is short may be a column out.
    short = all(is_number(row.cell(len(header.cells))) for row in rows)
    if grid.delimiter in (",", " ") or not rows or (short and grid.delimiter and header.cells[0]):
        refuse_cells_without_heading(grid, body, even_text=True)
    return Records(source, selected(source, body, found.values(), wanted), {}, {}).having(found)


def header_index(
    source: Source, required: Sequence[Column], optional: Sequence[Column] = ()
) -> int | None:
    for index, row in enumerate(source.grid.rows[:_HEADER_WITHIN]):
        if set(required) <= set(_candidates(source, row, [*required, *optional])):
            return index
    return None


def _candidates(source: Source, row: Row, columns: Sequence[Column]) -> dict[Column, list[int]]:
    """For each column, the cells that name it best."""
    ranked: dict[Column, dict[int, int]] = {column: {} for column in columns}
    for index, cell in enumerate(row.cells[:1000]):
        ranks = {column: _rank(source, column, cell) for column in columns if cell}
        fitting = {column: rank for column, rank in ranks.items() if rank is not None}
        if fitting:
            best = min(fitting, key=fitting.__getitem__)
            ranked[best][index] = fitting[best]
    return {
        column: [index for index, rank in ranks.items() if rank == min(ranks.values())]
        for column, ranks in ranked.items()
        if ranks
    }


def _rank(source: Source, column: Column, cell: str) -> int | None:
    """How well a heading fits, from 0 for the user's own choice. None if it does not."""
    if column.name in source.headings and plain(cell) == plain(source.headings[column.name]):
        return 0
    if (cell.isdigit() and cell not in column.aliases) or not column.matches(cell):
        return None
    if key(cell) == key(column.name):
        return 1
    mark = unit_of(cell).mark
    if mark in (Mark.LOWER, Mark.MIDDLE):
        return 2 if mark is Mark.LOWER else 3
    return 4 if key(cell) in column.keys or gist(cell) == column.name else 5


def _only(source: Source, header: Row, column: Column, places: list[int]) -> int:
    if len(places) > 1:
        first, second = (header.cells[i] for i in places[:2])
        choice = f"; say --column {column.name}={first}" if first != second else ""
        raise FishportsError(
            f"{source.name}: row {header.number}: columns {places[0] + 1} and {places[1] + 1} "
            f'both stand for "{column.name}" ({listed([first, second])}){choice}'
        )
    return places[0]


def _is_total(cell: str) -> bool:
    return not cell[:1].isdigit() and is_total(cell)


def _refuse_data_above(
    source: Source, index: int, required: Sequence[Column], optional: Sequence[Column]
) -> None:
    """Sorting a sheet with its header puts that among the data."""
    header = source.grid.rows[index]
    candidates = _candidates(source, header, [*required, *optional])
    for row in source.grid.rows[:index]:
        needed = [*row.cells[:2], *(row.cell(candidates[column][0]) for column in required)]
        if len(row.cells) == len(header.cells) > 1 and all(map(is_number, needed)):
            raise FishportsError(
                f"{source.name}: row {row.number} holds data, but is above the header in row "
                f"{header.number}"
            )


def _no_header(
    source: Source, required: Sequence[Column], optional: Sequence[Column]
) -> FishportsError:
    rows, names = source.grid.rows[:_HEADER_WITHIN], [column.name for column in required]
    firsts = Row(0, [row.cells[0] for row in rows])
    if len(names) > 1 and len(_candidates(source, firsts, required)) == len(names):
        return FishportsError(
            f"{source.name}: {' and '.join(names)} run along rows, but must be columns"
        )
    closest = max(rows, key=lambda row: len(_candidates(source, row, [*required, *optional])))
    found = _candidates(source, closest, [*required, *optional])
    absent = [column.name for column in required if column not in found]
    return FishportsError(
        f"{source.name}: no column is headed {' or '.join(map(quoted, absent))}; the header must "
        f"name {', '.join(names)}, and row {closest.number} has {listed(closest.cells)}. "
        f"If one of those is meant, say --column {absent[0]}=HEADING"
    )


def _stacked(grid: Grid, index: int) -> Grid:
    """A long table set in blocks side by side, as in print, with the blocks one below another."""
    header = grid.rows[index]
    starts = [i for i, cell in enumerate(header.cells) if cell == next(filter(None, header.cells))]
    spans = list(pairwise([*starts, len(header.cells)]))
    headings = {tuple(trimmed(header.cells[a:b])) for a, b in spans}
    block = next(iter(headings))
    if len(spans) < 2 or len(headings) > 1 or len(block) < 2:
        return grid
    _checks.warn(f"{grid.source}: {len(spans)} blocks side by side are read as one table")
    spans[-1] = starts[-1], max(len(row.cells) for row in grid.rows)
    parts = [
        Row(row.number, trimmed(row.cells[a:b]), a)
        for a, b in spans
        for row in grid.rows[index + 1 :]
    ]
    rows = [Row(header.number, list(block), starts[0]), *parts]
    return replace(grid, rows=[row for row in rows if row.cells])
