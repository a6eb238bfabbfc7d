"""Tell a PDF or a picture from text. Every command asks this, so it imports nothing heavy."""

import os
import re
import stat
from pathlib import Path

_PDF = re.compile(rb"(?:\xef\xbb\xbf)?\s*%PDF-")
_PICTURE = re.compile(
    rb"\x89PNG\r\n\x1a\n|\xff\xd8\xff[\xc4\xdb\xe0-\xef\xfe]|II[*+]\0|MM\0[*+]"
    rb"|RIFF.{4}WEBP|BM.{4}\0{4}|GIF8[79]a|.{4}ftyp(?:hei[cx]|mif1|avif)",
    re.DOTALL,
)


def is_scan(path: str | Path) -> bool:
    """Whether the file starts as a PDF or a picture does. False if it cannot be read."""
    head = _head(path)
    return _is_pdf(path, head) or _PICTURE.match(head) is not None


def is_pdf(path: str | Path) -> bool:
    return _is_pdf(path, _head(path))


def _is_pdf(path: str | Path, head: bytes) -> bool:
    # A PDF may have other bytes before its mark, but so may a listing that mentions the mark.
    named = str(path).lower().endswith(".pdf")
    return _PDF.match(head) is not None or (named and b"%PDF-" in head)


def _head(path: str | Path) -> bytes:
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            return b""  # What we took from a pipe would be lost to its reader.
        with open(path, "rb") as file:
            return file.read(1024)
    except (OSError, ValueError):
        return b""
