"""Read tables as people save them: CSV, TSV and xlsx, in the usual encodings and number styles.

Start with `read_table` (labels in the first row and column) or `read_columns` (columns found by
name), both in `reader`. A file passes through `grid` (bytes to cells, by way of `delimited` or
`workbook`), `layout` (which cells are the table) and `numbers` (cells to floats).
"""

from fishports.tables.labels import Label, parse_label
from fishports.tables.reader import Table, read_columns, read_table

__all__ = ["Label", "Table", "parse_label", "read_columns", "read_table"]
