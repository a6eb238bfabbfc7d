"""The public readers.

Each takes a CSV, TSV or xlsx file, or `-` for standard input. A path may end in `:SHEET`, `:BLOCK`
or `:COLUMN=VALUE` to pick a part. `decimal` ("point" or "comma") and `encoding` are needed only
where the file leaves them in doubt. Numbers keep the file's unit.
"""

import os
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from fishports import _checks
from fishports.labels.headings import QUANTITIES, Axis, Column, Holds
from fishports.tables.records import read_records
from fishports.tables.source import open_source
from fishports.tables.table import Table
from fishports.tables.two_way import by_year, read_two_way
from fishports.tables.wide_form import Named


def read_at_age(
    path: str | os.PathLike[str],
    quantity: str = "catch",
    *,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a table as `values` of shape (ages, years), in order, however the file has them.

    The file may be wide or long, a Lowestoft file, or frasyr's `vpa.csv`. `quantity` is "catch",
    "m", "weight", "maturity", "stock", "f" or "biomass", and picks the block or column. A missing
    value is NaN.
    """
    known = {column.name: column for column in QUANTITIES}
    _checks.choice("quantity", quantity, tuple(known))
    table = read_two_way(open_source(path, decimal, encoding), Axis.AGE, known[quantity])
    return by_year(table, Axis.AGE).plain()


def read_table(
    path: str | os.PathLike[str],
    *,
    keep_named: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read a table that is labelled both ways, in the file's order. No value may be missing.

    Totals are left out. Among numbered columns, one headed by a mere name ("Mean weight") is left
    out with a warning, unless `keep_named`. A long table or a Lowestoft file gives ages in rows
    and years in columns.
    """
    named = Named.KEEP if keep_named else Named.LEAVE_OUT
    table = read_two_way(open_source(path, decimal, encoding), Axis.AGE, None, named)
    table.refuse_gaps()
    return table.plain()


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
    """

    def column(name: str) -> Column:
        holds = Holds.LABELS if name in labels else Holds.NUMBERS
        return Column(name, tuple((aliases or {}).get(name, ())), holds)

    source = open_source(path, decimal, encoding)
    records = read_records(source, list(map(column, required)), list(map(column, optional)))
    names = tuple(records.places)
    values = np.column_stack([records.numbers(name, blanks=name in blanks) for name in names])
    naming = next((name for name in labels if name in records), names[0])
    return Table(values, tuple(map(str, records.texts(naming))), names, source.name, records.lines)
