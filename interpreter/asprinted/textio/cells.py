"""What every table is reduced to: numbered rows of cleaned cells, within the size limits."""

import re
import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from asprinted.errors import InputError

MAX_FILE_BYTES = 10 * 2**20
MAX_UNPACKED_BYTES = 30_000_000
MAX_CELLS = 500_000
MAX_CELL_LENGTH = 32_767  # Excel's own.

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
# NFKC would read 10² as 102, and a footnote mark as a digit.
_RAISED = re.compile("([²³¹⁰-₉①-⓿¼-¾]+)")
_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]")


class Stored(str):
    """A number that a workbook holds as a number, so that its decimal mark is not in doubt."""


class Row(NamedTuple):
    """`cells` has no blanks at its end. `number` is the row that an editor shows.

    `shift` counts the file's columns to the left of `cells`.
    """

    number: int
    cells: list[str]
    shift: int = 0

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank. A workbook has no `delimiter`. `notes` name what was guessed."""

    source: str
    rows: list[Row]
    delimiter: str | None
    notes: tuple[str, ...] = ()


def clean(text: str) -> str:
    """Full-width forms to plain ones, one kind of dash and space, nothing invisible."""
    if not text.isascii():
        parts = _RAISED.split(text)
        parts[::2] = [unicodedata.normalize("NFKC", part) for part in parts[::2]]
        text = "".join(parts).translate(_DASHES)
    return _INVISIBLE.sub("", " ".join(text.split())).strip()


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    return f'"{text}"' if len(text) <= 40 else f'"{text[:37]}..."'


def too_many_cells(source: str) -> InputError:
    return InputError(f"{source}: over the limit of {MAX_CELLS:,} cells")
