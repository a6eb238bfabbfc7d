"""Open a table's file, and keep what the user said about how to read it."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from asprinted.errors import AsprintedError
from asprinted.textio.cells import Grid, clean
from asprinted.textio.grid import grid_of, is_workbook, read_table_bytes
from fishports import _checks
from fishports.errors import FishportsError


@dataclass(frozen=True)
class Source:
    """The cells of a file, and the part of it that is wanted.

    `part` names a block, or the rows that have that word. `where` maps a heading to the value that
    rows must have there. `headings` maps a quantity's name to the heading that the user gave it.
    """

    grid: Grid
    part: str = ""
    where: Mapping[str, str] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None

    @property
    def name(self) -> str:
        return self.grid.source


def open_source(
    path: str | os.PathLike[str],
    decimal: str | None,
    encoding: str | None,
    headings: Mapping[str, str] | None = None,
    load: Callable[[str], bytes] = read_table_bytes,
) -> Source:
    """`path` may end in `:SHEET`, `:BLOCK` and `:COLUMN=VALUE`, unless a file has that name."""
    file, choices = _split(os.fspath(path))
    names = [choice for choice in choices if "=" not in choice]
    where = dict(clean(choice).split("=", 1) for choice in choices if "=" in choice)
    with as_our_errors():
        data = load(file)
        sheet = names.pop(0) if names and is_workbook(data) else None
        grid = grid_of(file, data, encoding, sheet)
    if len(names) > 1:
        raise FishportsError(f"{path}: name only one part of the file")
    for note in grid.notes:
        _checks.warn(note)
    return Source(grid, "".join(names), where, headings or {}, decimal)


@contextmanager
def as_our_errors() -> Iterator[None]:
    """Callers of `fishports` need catch only `FishportsError`."""
    try:
        yield
    except AsprintedError as error:
        raise FishportsError(str(error)) from None


def _split(path: str) -> tuple[str, list[str]]:
    parts = path.split(":")
    for end in range(len(parts), 0, -1):
        file = ":".join(parts[:end])
        if file == "-" or (os.path.exists(file) and (end == len(parts) or os.path.isfile(file))):
            return file, parts[end:]
    return path, []
