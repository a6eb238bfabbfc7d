"""Read a listing in any saved form."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from asprinted.dialects import dialect_named
from asprinted.errors import InputError
from asprinted.source.charset import charset_for, default_charset, with_encoding
from asprinted.source.disk import find_file, is_disk, read_disks
from asprinted.source.lines import (
    check_length,
    check_rows,
    excerpt,
    line_end_notes,
    number_lines,
    split_rows,
)
from asprinted.source.listing import Listing, SourceLine
from asprinted.source.other_basics import check_language
from asprinted.source.typography import parts
from asprinted.textio.charsets import LINE_FEED, Charset, is_japanese, unify_japanese
from asprinted.textio.decoding import (
    Decoded,
    canonical_encoding,
    decode,
    decode_as,
    detect,
    refuse_documents,
    tidy,
    wide_encoding,
)
from asprinted.textio.detection import Origin
from asprinted.textio.reading import check_size, read_bytes

_HINTS = {"ki/ko": "n88-86", "cp437": "gw"}
_IBM_ONLY = frozenset("░▒▓║╔╗╚╝╠╣╦╩╬╒╓╕╖╘╙╛╜╟╢╤╥╧╨╫▀▐")
_QUICK_BYTES = 2**18
_DISK_SUFFIXES = (".d88", ".d77", ".88d", ".d98")
_STARTS_AS_TEXT = re.compile(rb"(?:\xef\xbb\xbf)?\s*\d+[ -~]{3}")
_CONTROL = re.compile(rb"[\0-\x06\x0e-\x19\x1c-\x1f]")


class _FileText(NamedTuple):
    """A file's text, and the dialect that its bytes point to."""

    decoded: Decoded
    hint: str | None
    tokenised: bool = False


def read_listing(
    path: str | Path,
    *,
    dialect: str | None = None,
    encoding: str | None = None,
    errata: str | Path | None = None,
) -> Listing:
    """Read the program in a file, or in a disk image when `path` is `DISK.d88:NAME`."""
    file, member = split_disk_path(path)
    return parse_file(
        read_bytes(file), file, member, dialect=dialect, encoding=encoding, errata=errata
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
    if isinstance(data, str):
        return _build(
            _FileText(tidy(data, "utf-8", name), None), name, _known(dialect), errata, encoding
        )
    return parse_file(data, name, None, dialect=dialect, encoding=encoding, errata=errata)


def parse_file(
    data: bytes,
    name: str,
    member: str | None,
    *,
    dialect: str | None,
    encoding: str | None,
    errata: str | Path | None,
) -> Listing:
    """Read a program from a file's bytes. `member` names a file on a disk image."""
    dialect = _known(dialect)
    if member is None and not holds_disk(data, name):
        return _build(_from_bytes(data, name, dialect, encoding), name, dialect, errata, encoding)
    disk, entry = find_file(read_disks(data, name), member or "", name)
    name = f"{name}:{member}"
    if entry.kind == "machine code":
        raise InputError(f"{name}: this file is machine code, not BASIC")
    data = disk.read(entry)
    if entry.kind == "text":
        source = _FileText(decode(data, name, encoding, Origin.of(disk.dialect)), disk.dialect)
    else:
        source = _from_save(data, name, encoding) or _refuse_binary(name)
    return _build(source, name, dialect, errata, encoding)


def split_disk_path(path: str | Path) -> tuple[str, str | None]:
    """`DISK.d88:NAME` as the image and the name. Any other path comes back with None."""
    text = str(path)
    if not os.path.exists(text):
        for colon in re.finditer(":", text[:4096]):
            file = text[: colon.start()]
            if file.lower().endswith(_DISK_SUFFIXES) or os.path.isfile(file):
                return file, text[colon.end() :]
    return text, None


def holds_disk(data: bytes, name: str) -> bool:
    """Whether a file is a disk image, by its name or by its header."""
    if name.lower().endswith(_DISK_SUFFIXES):
        return True
    return is_disk(data)


def _known(dialect: str | None) -> str | None:
    return dialect_named(dialect).name if dialect else None


def _from_bytes(data: bytes, name: str, dialect: str | None, encoding: str | None) -> _FileText:
    refuse_documents(data, name)
    if not _STARTS_AS_TEXT.match(data):
        # A GW save can start with the two bytes of a byte-order mark.
        wide = wide_encoding(data)
        try:
            if wide != "utf-32-le" and (source := _from_save(data, name, encoding)):
                return source
        except InputError:
            if not wide:
                raise
        if not wide and _CONTROL.search(data[:64].split(b"\x1a")[0].rstrip(b"\0")):
            _refuse_binary(name)
    if len(data) > _QUICK_BYTES and not wide_encoding(data):
        # Refuse an endless line before the work of decoding it. KI/KO takes six bytes at most.
        sizes = list(map(len, data.split(b"\x1a", 1)[0].rstrip(b"\0").splitlines())) or [0]
        check_length(max(sizes) // 6, name, sizes.index(max(sizes)) + 1)
    decoded = decode(data, name, encoding, Origin.of(dialect))
    return _FileText(decoded, None if decoded.doubtful else _HINTS.get(decoded.encoding))


def _refuse_binary(name: str) -> _FileText:
    raise InputError(
        f"{name}: not text, and not a tokenised save of GW-BASIC, the PC-88 or the PC-98: "
        "it is of another kind, or is damaged or cut short in its first line"
    )


def _from_save(data: bytes, name: str, encoding: str | None) -> _FileText | None:
    from asprinted.source.tokenised import read_save

    save = read_save(data, name)
    if save is None:
        return None
    joined = b"\0".join(save.rows)  # No row holds a zero, and any may hold a line feed.
    origin = Origin.of(save.dialect)
    chosen = canonical_encoding(encoding) if encoding else detect(joined, origin)[0]
    if not encoding and chosen not in ("nec", "shift-jis"):
        chosen = "cp437" if save.dialect == "gw" else "nec"
    text = re.sub("\n\r?|\r", LINE_FEED, decode_as(joined, chosen, name)).replace("\0", "\n")
    # More than a sector's padding may be the rest of a program whose chain was zeroed.
    note = f"{name}: ignored {save.unread} bytes after the end of the program: is it damaged?"
    notes = (note,) if save.unread > 512 else ()
    return _FileText(Decoded(text, chosen, notes), save.dialect, tokenised=True)


def _build(
    source: _FileText,
    name: str,
    dialect: str | None,
    errata: str | Path | None,
    encoding: str | None = None,
) -> Listing:
    text, hint = source.decoded.text, source.hint
    check_rows(text, name)
    usual = "gw" if source.decoded.encoding == "cp437" else "n88"
    if not text.isascii():
        used = set(text)
        if hint is None and used & _IBM_ONLY and not is_japanese(used):
            hint = "gw"
        if (dialect or hint or usual) != "gw" or is_japanese(
            used
        ):  # Code page 437 has a yen of its own.
            text = unify_japanese(text).replace("¥", "\\").replace("‾", "~")
    rows = split_rows(text, dialect)
    if dialect == "gw":  # GW-BASIC ends a line at a zero byte
        rows = [row.partition("\0")[0] for row in rows]
    longest = max(rows, key=len)
    check_length(len(longest), name, rows.index(longest) + 1)
    if errata is not None:
        from asprinted.source.errata import correct_rows, load_errata

        rows = correct_rows(rows, load_errata(errata))
    notes = [*source.decoded.notes, *line_end_notes(rows, name)]
    if not source.tokenised:
        notes += check_language(rows, name, dialect_given=dialect is not None)
    lines, dropped = number_lines(rows, name, titled=not source.tokenised)
    notes += dropped
    charset = with_encoding(_choose_charset(lines, dialect or hint or usual), encoding)
    if charset.borrowed:
        lacking = excerpt(" ".join(charset.borrowed))
        notes.append(f"{name}: {charset.name} lacks {lacking}: LEN and ASC see stand-in codes")
    return Listing(name, tuple(lines), charset, hint, tuple(notes))


def _choose_charset(lines: list[SourceLine], dialect: str) -> Charset:
    rows = [row for line in lines if not line.text.isascii() for row in line.text.split("\n")]
    if not rows:
        return default_charset(dialect)
    whole = charset_for("".join(rows), "", dialect)
    if not whole.borrowed and not (whole.kanji and dialect == "gw"):
        return whole  # Telling comments from strings would change nothing.
    literals: list[str] = []
    comments: list[str] = []
    for row in rows:
        for part, start, end in parts(row):
            (comments if part == "comment" else literals).append(row[start:end])
    return charset_for("".join(literals), "".join(comments), dialect)
