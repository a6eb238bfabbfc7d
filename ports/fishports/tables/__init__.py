"""Read tables as people keep them: CSV, TSV, xlsx, Lowestoft files and frasyr's blocks.

Start with `read_at_age` (ages by years, in order), `read_table` (any table labelled both ways) or
`read_columns` (columns found by name).

`source` opens a file. `two_way` makes a table of it, by way of `blocks`, `lowestoft`, `long_form`
or `wide_form`, and `by_year` puts that in order. `records` finds columns by name.
"""

from fishports.labels.parsing import Label, parse_label
from fishports.tables.reader import read_at_age, read_columns, read_table
from fishports.tables.table import Table

__all__ = ["Label", "Table", "parse_label", "read_at_age", "read_columns", "read_table"]
