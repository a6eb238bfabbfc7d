"""Read a listing in any saved form."""

from pathlib import Path

from asprinted.dialects import dialect_named
from asprinted.source.charset import (
    Charset,
    charset_for,
    default_charset,
    is_japanese,
    unify_japanese,
)
from asprinted.source.lines import check_length, excerpt, number_lines, split_rows
from asprinted.source.listing import Listing, SourceLine
from asprinted.source.text import Decoded, check_size, decode, read_bytes, tidy
from asprinted.source.typography import parts

_HINTS = {"ki/ko": "n88-86", "cp437": "gw"}
_IBM_ONLY = frozenset("░▒▓║╔╗╚╝╠╣╦╩╬╒╓╕╖╘╙╛╜╟╢╤╥╧╨╫▀▐")


def read_listing(
    path: str | Path,
    *,
    dialect: str | None = None,
    encoding: str | None = None,
    errata: str | Path | None = None,
) -> Listing:
    """Read the program in a file, or in a disk image when `path` is `DISK.d88:NAME`."""
    name = str(path)
    return parse_listing(
        read_bytes(path), name=name, dialect=dialect, encoding=encoding, errata=errata
    )


def parse_listing(
    data: str | bytes,
    *,
    name: str = "<text>",
    dialect: str | None = None,
    encoding: str | None = None,
    errata: str | Path | None = None,
) -> Listing:
    """Read a program from its text, or from the bytes of any saved form."""
    check_size(len(data), name)
    dialect = dialect_named(dialect).name if dialect else None
    if isinstance(data, str):
        decoded = tidy(data, "utf-8", name)
    else:
        decoded = decode(data, name, encoding, dialect)
    return _build(decoded, _HINTS.get(decoded.encoding), name, dialect, errata)


def _build(
    decoded: Decoded, hint: str | None, name: str, dialect: str | None, errata: str | Path | None
) -> Listing:
    text = decoded.text
    if not text.isascii():
        used = set(text)
        if hint is None and used & _IBM_ONLY and not is_japanese(used):
            hint = "gw"
        if (dialect or hint) != "gw" or is_japanese(used):
            text = unify_japanese(text).replace("¥", "\\").replace("‾", "~")
    rows = split_rows(text, dialect)
    longest = max(rows, key=len)
    check_length(len(longest), name, rows.index(longest) + 1)
    if errata is not None:
        from asprinted.source.errata import correct_rows, load_errata

        rows = correct_rows(rows, load_errata(errata))
    lines, notes = number_lines(rows, name)
    charset = _choose_charset(lines, dialect or hint or "n88")
    if charset.borrowed:
        lacking = excerpt(" ".join(charset.borrowed))
        notes.append(f"{name}: {charset.name} lacks {lacking}: LEN and ASC see stand-in codes")
    return Listing(name, tuple(lines), charset, hint, (*decoded.notes, *notes))


def _choose_charset(lines: list[SourceLine], dialect: str) -> Charset:
    rows = [row for line in lines if not line.text.isascii() for row in line.text.split("\n")]
    if not rows:
        return default_charset(dialect)
    literals: list[str] = []
    comments: list[str] = []
    for row in rows:
        for part, start, end in parts(row):
            (comments if part == "comment" else literals).append(row[start:end])
    return charset_for("".join(literals), "".join(comments), dialect)
