"""A program as numbered lines, whatever form it was saved in."""

from typing import NamedTuple

from asprinted.textio.charsets import Charset


class SourceLine(NamedTuple):
    """One numbered line.

    `text` is what follows the number, leading blanks kept. Unnumbered rows below it follow after
    one "\\n" for each row of the file passed. A line feed that the machine kept inside the line is
    U+2028. `row` and `column`, from 1, are where `text[0]` stands in the file.
    """

    number: int
    text: str
    row: int
    column: int


class Listing(NamedTuple):
    """The lines in file order, repeats kept. `notes` say what was dropped or guessed."""

    name: str
    lines: tuple[SourceLine, ...]
    charset: Charset
    dialect_hint: str | None
    notes: tuple[str, ...]

    def text(self) -> str:
        """The clean listing, which reads back as the same program."""
        rows = (row for line in self.lines for row in f"{line.number}{line.text}".split("\n"))
        return "".join(f"{row}\n" for row in rows if row)
