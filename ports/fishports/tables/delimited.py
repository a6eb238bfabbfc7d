"""Text files: find the encoding and the delimiter, and split into cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from fishports.errors import FishportsError
from fishports.tables.cells import (
    MAX_CELL_LENGTH,
    MAX_CELLS,
    Grid,
    Row,
    clean,
    too_many_cells,
    trimmed,
)
from fishports.tables.numbers import is_number

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it begins with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# In order of preference: a comma or a space may also stand inside a number.
_DELIMITERS = "\t;|；,，、 "
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 500
_END = "\x00"  # Follows the last line; a quote that is never closed swallows it.


def read(source: str, data: bytes, encoding: str | None) -> Grid:
    text = _decode(source, data, encoding).lstrip("\ufeff").rstrip("\x1a\r\n")
    if _END in text:
        raise FishportsError(f"{source}: not a text file or an xlsx workbook")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_CELLS:
        raise too_many_cells(source)
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=([^"\w])"?[,;\t]*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _delimiter(lines)
    if delimiter == " ":
        lines = [" ".join(line.split()) for line in lines]
    if sum(line.count(delimiter) + 1 for line in lines) > MAX_CELLS:
        raise too_many_cells(source)
    return Grid(source, list(_rows(source, lines, delimiter)), delimiter)


def _decode(source: str, data: bytes, encoding: str | None) -> str:
    encoding = encoding or next((name for mark, name in _BOMS if data.startswith(mark)), None)
    if encoding is None and _is_mostly_utf8(text := data.decode(errors="replace")):
        return text
    for name in [encoding] if encoding else _likely_encodings(data):
        try:
            text = data.decode(name)
            text.encode()  # Some codecs let lone surrogates through.
        except LookupError:
            raise FishportsError(f"unknown encoding {name!r}") from None
        except UnicodeError:
            continue
        return text
    tried = encoding or "UTF-8, UTF-16, Shift-JIS, EUC-JP or Windows-1252"
    raise FishportsError(f"{source}: not valid {tried} text; name its encoding with --encoding")


def _is_mostly_utf8(text: str) -> bool:
    """A stray byte should spoil only its own cell."""
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) > 4 * damaged and _END not in text


def _likely_encodings(data: bytes) -> list[str]:
    even, odd = data[::2].count(0), data[1::2].count(0)
    if even + odd > len(data) // 8:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    # Accented letters stand alone; common Japanese starts at 0x81-0x9F or comes in high pairs.
    if not re.search(rb"[\x81-\x9f]|[\xa1-\xff]{2}", data):
        return ["utf-8", "cp1252"]
    return ["utf-8", "euc_jp", "cp932", "cp1252"]


def _delimiter(lines: list[str]) -> str:
    """The first delimiter that splits at least half as many lines into data as the best does."""
    sample = list(islice((line[:_SAMPLE_WIDTH] for line in lines if line.strip()), _SAMPLE_LINES))
    scores = {mark: sum(_is_data(line, mark) for line in sample) for mark in _DELIMITERS}
    best = max(scores.values())
    if best == 0:
        return max(",\t;", key="".join(sample).count)
    return next(mark for mark, score in scores.items() if 2 * score >= best)


def _is_data(line: str, delimiter: str) -> bool:
    if delimiter == " ":
        line = " ".join(line.split())
    if delimiter not in line:
        return False
    with suppress(csv.Error):
        split = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        cells = [cell for cell in map(clean, split) if cell]
        return len(cells) > 1 and any(map(is_number, cells)) and cells[0][-1] not in ",;"
    return False


def _rows(source: str, lines: list[str], delimiter: str) -> Iterator[Row]:
    ended = [line + "\n" for line in lines] + [_END]
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n *\d[\d.+-]*{re.escape(delimiter)} *\d|{_END}")
    number = 1
    try:
        for cells in reader:
            if number > len(lines):
                return
            if reader.line_num > number and any(map(swallowed_row.search, cells)):
                raise FishportsError(f"{source}: row {number}: a quote is opened and not closed")
            if max(map(len, cells), default=0) > MAX_CELL_LENGTH:
                raise csv.Error
            if row := trimmed([clean(cell) for cell in cells]):
                yield Row(number, row)
            number = reader.line_num + 1
    except csv.Error:
        raise FishportsError(
            f"{source}: row {number}: a cell is over the limit of {MAX_CELL_LENGTH:,} characters, "
            "or a quote is not closed"
        ) from None
