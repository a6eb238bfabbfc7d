"""A port in a spreadsheet: the results that a sheet of `sheet_writing` has gained.

A row is found by a hash of its inputs, so its place does not matter, and a row of another
sweep cannot be taken for it.
"""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from asprinted.errors import InputError
from asprinted.textio import numbers
from asprinted.textio.cells import Grid, Row, Stored, clean, quoted
from asprinted.textio.grid import grid_of, read_table_bytes
from asprinted.verify.case.inputs import Inputs, plain
from asprinted.verify.ports import base
from asprinted.verify.ports.base import Port, PortOutcome
from asprinted.verify.ports.printed import Number, as_value, rounded
from asprinted.verify.ports.sheet_writing import (
    ID,
    REFUSED,
    RESULT,
    Cell,
    Place,
    input_cells,
    input_id,
    places_in,
)
from asprinted.verify.results.report import PortReport, RunReport, Status
from asprinted.verify.results.values import Value, subscript

_SHOWN_INPUT = 1e-5  # A CSV file may hold an input as its cell shows it, to six digits.
_HEADING = re.compile(r"(.+?) ?(?:\[ ?(\d{1,6})(?: ?, ?(\d{1,6}))? ?\])?")
_ERROR = re.compile(r"#\w[\w/]*[!?]?|Err:\d+")


def _decimal_mark(grid: Grid) -> str:
    """The mark that some cell needs, or else the one that goes with the delimiter."""
    cells = [cell for row in grid.rows for cell in row.cells if "," in cell or "." in cell]
    for mark, other in (".,", ",."):
        for cell in cells:
            if numbers.value(cell, mark) is not None and numbers.value(cell, other) is None:
                return mark
    return "," if grid.delimiter == ";" else "."


class SpreadsheetPort(Port):
    """`source` is a CSV or xlsx file. `sheet` picks one of a workbook's."""

    takes_any_input = False

    def __init__(self, source: str, sheet: str | None = None) -> None:
        content = read_table_bytes(source)
        grid = grid_of(source, content, None, sheet)
        self._source, self._mark = source, _decimal_mark(grid)
        top = next((row for row in grid.rows if ID in map(str.lower, row.cells)), None)
        if top is None:
            raise InputError(f"{source} has no column {ID!r}: start from --write-inputs FILE")
        self._columns: dict[str, dict[Place, list[int]]] = {}
        for column, heading in enumerate(top.cells):
            if found := _HEADING.fullmatch(heading):
                name = found[1].lower() if found[1].lower() in (ID, REFUSED) else found[1]
                place = tuple(int(n) for n in found.groups()[1:] if n)
                self._columns.setdefault(name, {}).setdefault(place, []).append(column)
        self._rows: dict[str, list[Row]] = {}
        for row in grid.rows:
            self._rows.setdefault(self._cell(row, ID).lower(), []).append(row)
        self._unused = {key for key in self._rows if re.fullmatch("i[0-9a-f]{12}", key)}
        self.report = PortReport(Path(source).name, "", hashlib.sha256(content).hexdigest())

    def _cell(self, row: Row, name: str, place: Place = ()) -> str:
        columns = self._columns.get(clean(name), {}).get(place, [])
        if len(columns) > 1:
            raise InputError(f"{self._source}: two columns are headed {name}{subscript(place)}")
        return row.cell(columns[0]) if columns else ""

    def _row_for(self, inputs: Inputs) -> Row:
        identity = input_id(inputs)
        rows = self._rows.get(identity)
        if not rows:
            shown = ", ".join(f"{name} = {value}" for name, value in plain(inputs).items())
            raise InputError(
                f"{self._source} has no row for {shown[:200]}. Give the --sweep and --seed that "
                "it was written with. If the case has changed, use --write-inputs again"
            )
        self._unused.discard(identity)
        row = rows[0]
        for twin in rows[1:]:
            if twin.cells != row.cells:
                both = f"rows {row.number} and {twin.number}"
                raise InputError(f"{self._source}: {both} differ, but have the id {identity}")
        for (name, place), value in input_cells(inputs).items():
            if place not in self._columns.get(clean(name), {}):
                raise InputError(f"{self._source} has no column {name + subscript(place)!r}")
            cell = self._cell(row, name, place)
            if not self._shows(cell, value):
                raise InputError(
                    f"{self._source}: row {row.number}: {name}{subscript(place)} should be "
                    f"{value}, but is {quoted(cell)}. Keep the inputs as they were written, and "
                    "sort only whole rows"
                )
        return row

    def _shows(self, cell: str, value: Cell) -> bool:
        if isinstance(value, str):
            if cell.removeprefix("'") == clean(value).removeprefix("'"):
                return True
            value = numbers.value(value, ".") or math.nan  # A spreadsheet reads "007" as 7.
        number = numbers.value(cell, self._mark)
        return number is not None and math.isclose(number, value, rel_tol=_SHOWN_INPUT)

    def _number(self, cell: str) -> Number | None:
        if _ERROR.fullmatch(cell):
            return Number(math.nan)
        value = numbers.value(cell, self._mark)
        if value is None:
            return None
        return Number(value) if isinstance(cell, Stored) else rounded(Decimal(repr(value)))

    def _result(self, row: Row, name: str) -> Value | str:
        """The quantity, or why the row does not hold it."""
        heading = RESULT + name
        places = sorted(self._columns.get(clean(heading), {}))
        if not places:
            return f"it has no column {heading!r}"
        cells = {place: self._cell(row, heading, place) for place in places}
        cells = {place: cell for place, cell in cells.items() if cell}
        if not cells:
            return f"row {row.number} has no {heading}. Fill it in, calculate, and save"
        shape, found = tuple(map(max, zip(*cells, strict=False))), []
        for place in places_in(shape):
            number = self._number(cells.get(place, ""))
            if number is None:
                held = quoted(cells[place]) if place in cells else "empty"
                return f"row {row.number}: {heading}{subscript(place)} is {held}, not a number"
            found.append(number)
        if len(found) != len(cells):
            return f"row {row.number}: the columns of {heading} do not make one vector or matrix"
        value = as_value(found)
        return replace(value, shape=shape) if len(shape) == 2 else value

    def notes(self) -> list[str]:
        if not self._unused:
            return []
        return [
            f"{len(self._unused):,} of the rows in {self.report.name} were not checked. "
            "Give the --sweep and --seed that it was written with."
        ]

    def run(self, inputs: Inputs, names: Sequence[str]) -> PortOutcome:
        row = self._row_for(inputs)
        if reason := self._cell(row, REFUSED):
            return base.refused(reason)
        results = {name: self._result(row, name) for name in names}
        values = {name: result for name, result in results.items() if isinstance(result, Value)}
        unread = {name: result for name, result in results.items() if isinstance(result, str)}
        return PortOutcome(RunReport(Status.RAN), values, unread)
