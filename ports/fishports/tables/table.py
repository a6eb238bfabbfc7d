"""A table of numbers with its labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.units import Unit

Default = TypeVar("Default")


@dataclass(frozen=True)
class Table:
    """`values[i, j]` belongs to `rows[i]` and `columns[j]`. `table[name]` is a column.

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
        """A column, or `default` if the table has none of that name."""
        return self[column] if column in self.columns else default


@dataclass(frozen=True)
class TwoWay(Table):
    """A `Table` with what its file says about it.

    A missing value is NaN, and `gaps` holds the message for that cell. `corner` is the heading of
    the row labels. `form` says how the file is laid out, once the ages or lengths are known to be
    in `rows`. `remarks` say what was left out or picked.
    """

    gaps: NDArray[np.object_]
    corner: str
    unit: Unit
    form: str = ""
    remarks: tuple[str, ...] = ()

    def take(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Self:
        rows = range(len(self.rows)) if rows is None else rows
        columns = range(len(self.columns)) if columns is None else columns
        cells = np.ix_(np.array(rows, dtype=int), np.array(columns, dtype=int))
        return replace(
            self,
            values=self.values[cells],
            gaps=self.gaps[cells],
            rows=tuple(self.rows[i] for i in rows),
            lines=tuple(self.lines[i] for i in rows),
            columns=tuple(self.columns[j] for j in columns),
        )

    def transposed(self) -> Self:
        return replace(
            self,
            values=self.values.T,
            gaps=self.gaps.T,
            rows=self.columns,
            columns=self.rows,
            lines=(min(self.lines) - 1,) * len(self.columns),
        )

    def refuse_gaps(self, advice: str = "", where: NDArray[np.bool_] | bool = True) -> None:
        """Raise at the first missing value among the cells `where`."""
        for i, j in np.argwhere(np.isnan(self.values) & where)[:1]:
            raise FishportsError("; ".join(filter(None, [self.gaps[i, j], advice])))

    def plain(self) -> Table:
        rows, columns = (tuple(map(str, texts)) for texts in (self.rows, self.columns))
        return Table(self.values, rows, columns, self.source, self.lines)
