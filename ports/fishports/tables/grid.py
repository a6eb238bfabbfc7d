"""Open a file and tell its form by its content."""

import os
import sys
from pathlib import Path

from fishports.errors import FishportsError
from fishports.tables import delimited
from fishports.tables.cells import MAX_FILE_BYTES, Grid

_OTHER_FORMS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"%PDF": "a PDF; copy the table into a CSV file",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
}


def read_grid(path: str | os.PathLike[str], encoding: str | None) -> Grid:
    source = os.fspath(path)
    file, sheet = split_sheet(source)
    try:
        if source == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        else:
            with file.open("rb") as stream:
                data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise FishportsError(f"{source}: cannot read: {error.strerror}") from error
    if len(data) > MAX_FILE_BYTES:
        raise FishportsError(f"{source}: over the limit of {MAX_FILE_BYTES // 10**6} MB")
    for start, form in _OTHER_FORMS.items():
        if data.startswith(start):
            raise FishportsError(f"{source}: this is {form}")
    if data.startswith(b"PK\x03\x04"):
        from fishports.tables import workbook  # openpyxl is slow to import.

        grid = workbook.read(str(file), data, sheet)
    elif sheet is not None:
        raise FishportsError(f"{file}: not an xlsx workbook, so it has no sheet {sheet!r}")
    else:
        grid = delimited.read(source, data, encoding)
    if not grid.rows:
        raise FishportsError(f"{grid.source}: the file is empty")
    return grid


def split_sheet(source: str) -> tuple[Path, str | None]:
    """`book.xlsx:Catch` names a sheet, unless a file has that very name."""
    file, _, sheet = source.rpartition(":")
    if not os.path.exists(source) and os.path.isfile(file):
        return Path(file), sheet
    return Path(source), None
