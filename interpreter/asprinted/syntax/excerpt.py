"""Show a place in a listing."""

from unicodedata import east_asian_width

from asprinted.source.listing import SourceLine
from asprinted.syntax.outline import DIRECT

_AROUND = 100  # characters shown on each side of the place


def locate(line: SourceLine, offset: int) -> tuple[int, int]:
    """The row and column in the file, from 1, of an offset into a line's text."""
    before = line.text[:offset]
    rows = before.count("\n")
    return line.row + rows, offset - before.rindex("\n") if rows else line.column + offset


def excerpt(line: SourceLine, offset: int) -> str:
    """The row that holds an offset, and under it a caret."""
    number = "" if line.number == DIRECT else str(line.number)
    before = (number + line.text[:offset]).rpartition("\n")[2][-_AROUND:]
    after = line.text[offset:].partition("\n")[0][:_AROUND]
    width = sum(2 if east_asian_width(character) in ("W", "F") else 1 for character in before)
    shown = "".join(character if character.isprintable() else " " for character in before + after)
    return f"{shown.rstrip()}\n{' ' * width}^"
