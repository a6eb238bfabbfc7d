"""xlsx workbooks, checked for size before anything is unpacked."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable

import openpyxl

from asprinted.errors import InputError
from asprinted.textio.cells import (
    MAX_CELL_LENGTH,
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    Grid,
    Row,
    Stored,
    clean,
    too_many_cells,
    trimmed,
)
from asprinted.textio.numbers import is_number

_MAX_PARTS = 1000
_MAX_ELEMENTS = 3 * MAX_CELLS  # A cell, its value and its formula.
_MAX_SPAN = 4 * MAX_CELLS  # Cells walked over, blank ones included.
_MAX_ROWS = 1_048_576  # Excel's own.


def read(source: str, data: bytes, sheet: str | None) -> Grid:
    try:
        _check_archive(source, data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl reports styles that it does not keep.
            sheets = _sheets(source, data, sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in openpyxl in any number of ways.
        raise InputError(f"{source}: a damaged workbook, or not an xlsx file") from error
    tables = {name: rows for name, rows in sheets.items() if _holds_table(rows)}
    if len(tables) > 1:
        raise InputError(
            f"{source}: several sheets hold tables ({', '.join(map(clean, tables))}); "
            f"name one, as in {source}:{clean(next(iter(tables)))}"
        )
    name = max(tables or sheets, key=lambda name: len(sheets[name]))
    return Grid(
        f"{source}:{clean(name)}" if len(sheets) > 1 or sheet else source, sheets[name], None
    )


def _check_archive(source: str, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{source}: unpacks to over the limit of {MAX_UNPACKED_BYTES // 10**6} MB "
                f"or {_MAX_PARTS:,} parts"
            )
        if "content.xml" in archive.namelist():
            raise InputError(f"{source}: an OpenDocument file; save it as .xlsx or CSV")
        elements = cells = 0
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as stream:  # A sized read holds a part to its declared size.
                content = stream.read(part.file_size)
                if stream.read(1):
                    raise zipfile.BadZipFile
            if b"<!DOCTYPE" in content.replace(b"\0", b"") and not part.filename.endswith(".svg"):
                raise InputError(f"{source}: holds XML entity definitions, which xlsx forbids")
            elements += content.count(b"<") - content.count(b"</")
            cells += content.count(b"<c ") + content.count(b"<c>")
        if elements > _MAX_ELEMENTS or cells > MAX_CELLS:
            raise too_many_cells(source)


def _sheets(source: str, data: bytes, wanted: str | None) -> dict[str, list[Row]]:
    book = openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True, keep_links=False
    )
    if wanted is None:
        chosen = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    else:
        chosen = [sheet for sheet in book.worksheets if sheet.title.casefold() == wanted.casefold()]
    if not chosen:
        names = ", ".join(map(clean, book.sheetnames))
        raise InputError(f"{source}: no sheet {wanted or 'is visible'!r}; it has {names}")
    sheets, span = {}, 0
    for sheet in chosen:
        sheet.reset_dimensions()  # The stated size may be wrong.
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            span += len(values) + 1
            if number > _MAX_ROWS:
                raise InputError(f"{source}: over the limit of {_MAX_ROWS:,} rows")
            if span > _MAX_SPAN:
                raise too_many_cells(source)
            if cells := trimmed(_texts(values)):
                rows.append(Row(number, cells))
        sheets[sheet.title] = rows
    return sheets


def _texts(values: Iterable[object]) -> list[str]:
    return ["" if value is None else _text(value) for value in values]


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(re.sub(r"\.0$", "", repr(value)))
    if isinstance(value, datetime.datetime):
        return value.date().isoformat()
    return clean(str(value)[:MAX_CELL_LENGTH])


def _holds_table(rows: list[Row]) -> bool:
    return sum(any(map(is_number, row.cells[1:])) for row in rows) >= 2
