"""Read the cells of a table from a text file or an xlsx workbook, told apart by content."""

import os
import sys
from dataclasses import replace
from pathlib import Path

from asprinted.errors import InputError
from asprinted.textio import delimited
from asprinted.textio.cells import MAX_FILE_BYTES, Grid
from asprinted.textio.decoding import decode, plain_newlines
from asprinted.textio.detection import Origin
from asprinted.textio.reading import check_size, read_bytes

_OTHER_FORMS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"%PDF": "a PDF; copy the table into a CSV file",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def read_grid(path: str | os.PathLike[str], encoding: str | None = None) -> Grid:
    """`path` may be `-` for standard input, or `book.xlsx:Sheet`."""
    source = os.fspath(path)
    file, sheet = split_sheet(source)
    if source == "-":
        data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        check_size(len(data), source, MAX_FILE_BYTES)
    else:
        data = read_bytes(file, MAX_FILE_BYTES)
    for start, form in _OTHER_FORMS.items():
        if data.startswith(start):
            raise InputError(f"{source}: this is {form}")
    if data.startswith(b"PK\x03\x04"):
        from asprinted.textio import workbook  # openpyxl is slow to import.

        grid = workbook.read(str(file), data, sheet)
    elif sheet is not None:
        raise InputError(f"{file}: not an xlsx workbook, so it has no sheet {sheet!r}")
    else:
        decoded = decode(data, source, encoding, Origin.SPREADSHEET)
        grid = replace(delimited.split(source, plain_newlines(decoded.text)), notes=decoded.notes)
    if not grid.rows:
        raise InputError(f"{grid.source}: the file is empty")
    return grid


def split_sheet(source: str) -> tuple[Path, str | None]:
    """`book.xlsx:Catch` names a sheet, unless a file has that very name."""
    file, _, sheet = source.rpartition(":")
    if not os.path.exists(source) and os.path.isfile(file):
        return Path(file), sheet
    return Path(source), None
