"""Files that are read or written in order."""

import io
import re
import sys
from pathlib import Path
from typing import TextIO

from asprinted.translate.helpers.printing import PRINTER
from asprinted.translate.helpers.strings import leading_number

ENCODING = "cp437"


def open_file(name: str, mode: str) -> TextIO:
    """A file in the current folder, whatever its drive and letter case. Or a device."""
    name = re.sub(r"^(\w|\d+):", "", name.strip())
    if mode != "r" and re.fullmatch(r"(?i)SCRN:|CONS:|CON", name):
        return sys.stdout
    if mode != "r" and re.fullmatch(r"(?i)LPT\d?:?|PRN", name):
        return PRINTER
    if re.search(r"(?i)[:/\\]|^(CON|NUL|AUX)$", name):
        raise OSError(f"{name!r} names a device or a folder")
    twins = (path for path in Path().iterdir() if path.name.upper() == name.upper())
    path = next(twins, Path(name))
    if mode == "r":
        return io.StringIO(path.read_text(ENCODING).partition("\x1a")[0])
    if mode == "a" and path.exists():
        path.write_bytes(path.read_bytes().removesuffix(b"\x1a"))
    return path.open("a" if mode == "a" else "w", encoding=ENCODING)


def close(*files: TextIO | None) -> None:
    for file in files:
        if file and file not in (sys.stdout, sys.stderr):
            file.close()


def take(file: TextIO, pattern: str) -> str:
    """Read as much of a row as the pattern matches, and give its group."""
    start = file.tell()
    row = file.readline()
    found = re.match(pattern, row)
    if not (row and found):
        raise EOFError("Input past end")
    file.seek(start + found.end())
    return found[1]


def read_number(file: TextIO) -> float:
    return leading_number(take(file, r" *([^ ,\n]*) *[,\n]?"))


def read_text(file: TextIO) -> str:
    text = take(file, r' *("[^"]*"?|[^,\n]*) *[,\n]?')
    return text.strip('"') if text.startswith('"') else text.rstrip(" ")


def read_row(file: TextIO) -> str:
    return take(file, r"(.*)\n?")


def at_end(file: TextIO) -> bool:
    start = file.tell()
    ended = not file.read(1)
    file.seek(start)
    return ended


def quoted(text: str) -> str:
    return f'"{text}"'


def written(*texts: str) -> str:
    """The values of a WRITE."""
    return ",".join(texts)
