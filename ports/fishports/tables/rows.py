"""Tell the rows of data from the titles, units, totals and notes around them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from asprinted.textio.cells import Grid, Row
from asprinted.textio.numbers import is_number
from fishports import _checks
from fishports.errors import FishportsError
from fishports.labels.headings import BRACKETED, gist, is_total
from fishports.labels.parsing import parse_all, parse_label, quoted
from fishports.labels.units import Unit, unit_of
from fishports.tables.numbers import is_missing

_NOTE = re.compile(
    r"#(?![A-Z/0]+[!?]?$)|[※*†]|(sources?|notes?|units?)\b|注|出典|資料|単位|備考", re.I
)
_STATES_UNIT = re.compile(r"単位|\bunits?\b", re.I)


@dataclass(frozen=True)
class Body:
    """A `header` and its `rows` of data. `units` is a row of units, and `notes` the other text.

    `totals` are the rows of totals and means. `remarks` say what was left out or picked.
    """

    header: Row
    rows: list[Row]
    units: Row
    notes: list[str]
    totals: Sequence[Row] = ()
    remarks: tuple[str, ...] = ()

    def heading(self, column: int) -> str:
        """A column's heading with its unit, wherever that stands."""
        unit = self.units.cell(column)
        if unit_of(f"({unit})") == Unit():
            return self.header.cell(column)
        return f"{self.header.cell(column)} ({unit.strip('()[]')})"

    def texts(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def holds_numbers(self, column: int) -> bool:
        return any(map(is_number, self.texts(column)))

    def unit_notes(self) -> list[str]:
        """The notes that state a scale, such as "Catch (thousands)"."""
        return [note for note in self.notes if unit_of(note).scale]


def states_only_a_unit(note: str) -> bool:
    """Whether a note is like "単位: 千尾" or "(thousands)", and so holds for the whole table."""
    *_, statement = _STATES_UNIT.split(note)
    return not gist(statement) and len(BRACKETED.findall(statement)) <= 1


def body_of(grid: Grid, index: int, header: Row, needed: Sequence[int]) -> Body:
    """The table whose header is row `index` of the grid.

    A row with numbers in all the `needed` columns is no note, however it starts.
    """
    rows: list[Row] = []
    others, units, totals = grid.rows[:index], Row(0, []), []
    if others and _is_units(others[-1]) and _scales(others[-1]) > 1:
        units = others.pop()
    for row in grid.rows[index + 1 :]:
        first = next(filter(None, row.cells))
        if is_number(first):
            rows.append(row)
        elif is_total(first):
            totals.append(row)
        elif row.cells == header.cells or all(map(is_rule, filter(None, row.cells))):
            continue
        elif not rows and _is_units(row):
            if len(row.cells) > 1 and not units.cells:
                units = row
            else:
                others.append(row)
        elif _is_note(grid, row, first, needed):
            others.append(row)
        else:
            rows.append(row)
    while rows and _is_footnote(rows[-1]):
        others.append(rows.pop())
    notes = [" ".join(filter(None, row.cells)) for row in others[:100]]
    names = dict.fromkeys(next(filter(None, row.cells)) for row in totals)
    remarks = tuple(f"row {quoted(name)} left out" for name in names)
    return Body(header, rows, units, notes, totals, remarks)


def under_their_headings(grid: Grid) -> Grid:
    """R's write.table numbers the rows and gives that column no heading: supply a blank one."""
    header, *rows = grid.rows
    if (
        grid.delimiter not in (None, ",")
        and len(rows) > 1
        and not is_numbered(header.cells[0])
        and all(len(row.cells) == len(header.cells) + 1 > 2 for row in rows)
        and counts_rows(rows, 0, start=1)
        and _ascends([row.cells[1] for row in rows])
    ):
        _checks.warn(f"{grid.source}: the header is one short, so column 1 is read as row numbers")
        return replace(grid, rows=[with_corner(header, 0), *rows])
    return grid


def refuse_cells_without_heading(grid: Grid, body: Body, *, even_text: bool) -> None:
    header = body.header
    if not body.rows:
        raise FishportsError(f"{grid.source}: no data under the header in row {header.number}")
    for row in body.rows:
        for column in range(len(header.cells), len(row.cells)):
            text = row.cells[column]
            if text and (even_text or is_number(text)):
                hint = "; a number with a comma in it needs quotes" * (grid.delimiter == ",")
                raise FishportsError(
                    f"{grid.source}: row {row.number}, column {row.shift + column + 1}: "
                    f"{quoted(text)} has no heading in row {header.number}{hint}"
                )


def counts_rows(rows: Sequence[Row], column: int, *, start: int) -> bool:
    return all(row.cell(column) == str(i) for i, row in enumerate(rows, start))


def with_corner(row: Row, left: int) -> Row:
    return Row(row.number, [*row.cells[:left], "", *row.cells[left:]])


def is_numbered(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or parse_label(cell) is not None)


def is_rule(cell: str) -> bool:
    return bool(re.fullmatch(r":?[-=_][-=_ +]{2,}:?", cell))


def _is_note(grid: Grid, row: Row, first: str, needed: Sequence[int]) -> bool:
    if not _NOTE.match(first) or is_numbered(first.strip("※*† ")):
        return False
    complete = bool(needed) and all(is_number(row.cell(i)) for i in needed)
    if complete and first.startswith("#") and 0 not in needed and len(needed) > 2:
        _checks.warn(f"{grid.source}: row {row.number} starts with #, so its numbers are left out")
        return True
    return not complete


def _is_units(row: Row) -> bool:
    def is_unit(cell: str) -> bool:
        if not re.search(r"\d", cell) or BRACKETED.fullmatch(cell):
            return True
        return not is_number(cell) and unit_of(cell).scale is not None and not gist(cell)

    return all(map(is_unit, row.cells))


def _scales(row: Row) -> int:
    return sum(unit_of(f"({cell})").scale is not None and not gist(cell) for cell in row.cells[:50])


def _is_footnote(row: Row) -> bool:
    """Only words. A label with its numbers missing is not one."""
    filled = [cell[:100] for cell in row.cells if cell]
    if any(re.match(r"\d[\d.,+-]*(?:$|[ ,;]+\d)", cell) or is_missing(cell) for cell in filled):
        return False
    return not any(map(is_numbered, filled))


def _ascends(texts: Sequence[str]) -> bool:
    lows = [label.low for label in parse_all(texts) or []]
    return bool(lows) and lows == sorted(lows)
