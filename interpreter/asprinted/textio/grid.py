"""Read the cells of a table from a text file or an xlsx workbook, told apart by content."""

import sys
from dataclasses import replace

from asprinted.errors import InputError
from asprinted.textio import delimited
from asprinted.textio.cells import MAX_FILE_BYTES, Grid
from asprinted.textio.decoding import decode, plain_newlines, wide_encoding
from asprinted.textio.detection import Origin
from asprinted.textio.reading import check_size, read_bytes

_OTHER_FORMS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"%PDF": "a PDF; copy the table into a CSV file",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def read_table_bytes(source: str) -> bytes:
    """`source` is a path, or `-` for standard input."""
    if source != "-":
        return read_bytes(source, MAX_FILE_BYTES)
    if sys.stdin is None:
        raise InputError("-: cannot read: standard input is closed")
    data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    check_size(len(data), source, MAX_FILE_BYTES)
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def grid_of(source: str, data: bytes, encoding: str | None, sheet: str | None = None) -> Grid:
    """The cells of a file's bytes. `sheet` picks one of a workbook's."""
    for start, form in _OTHER_FORMS.items():
        if data.startswith(start):
            raise InputError(f"{source}: this is {form}")
    if is_workbook(data):
        from asprinted.textio import workbook  # openpyxl is slow to import.

        grid = workbook.read(source, data, sheet)
    else:
        if encoding is None and _is_damaged_utf8(data):
            data = data.decode(errors="replace").encode()  # A stray byte spoils only its own cell.
        decoded = decode(data, source, encoding, Origin.SPREADSHEET)
        grid = replace(delimited.split(source, plain_newlines(decoded.text)), notes=decoded.notes)
    if not grid.rows:
        raise InputError(f"{grid.source}: the file is empty")
    return grid


def _is_damaged_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    damaged, beyond_ascii = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    return 0 < 5 * damaged < beyond_ascii and wide_encoding(data) is None
