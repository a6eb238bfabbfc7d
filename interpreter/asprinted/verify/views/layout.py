"""Lay out the rows of the verification table: a label, a cell for each witness, and a verdict."""

import textwrap
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from rich.cells import cell_len

from asprinted.verify.results.report import Verdict

# Given a verdict and its text, returns the text as it is to be shown.
Paint = Callable[[Verdict, str], str]

CELL = 10


def harmless(text: str) -> str:
    """A case's words on one line, without the control codes that would drive a terminal."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(text.split()))


def padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))


def _wrapped(text: str, width: int, indent: int, hang: int) -> list[str]:
    text = harmless(text)
    return textwrap.wrap(
        text,
        width - min(cell_len(text) - len(text), width // 2),  # Kanji take two columns.
        initial_indent=" " * indent,
        subsequent_indent=" " * (indent + hang),
        break_on_hyphens=False,
    )


class Layout(NamedTuple):
    """`label` is the width of the first column."""

    width: int
    paint: Paint
    witnesses: tuple[str, ...] = ()
    label: int = 0

    def wrap(self, text: str, indent: int = 2, hang: int = 2) -> list[str]:
        return _wrapped(text, self.width, indent, hang)

    def _cells(self, cells: Mapping[str, str]) -> str:
        return "".join(cells.get(witness, "-").rjust(CELL) for witness in self.witnesses)

    def heads(self) -> str:
        return " " * self.label + self._cells({w: w for w in self.witnesses}) + "  verdict"

    def row(
        self, label: str, place: str, cells: Mapping[str, str], verdict: Verdict | None
    ) -> Iterator[str]:
        """`place` names an element. A label too long for its column goes on a row above."""
        text = self._cells(cells)
        values = text.lstrip()
        end = self.label + len(text) - len(values)  # A label may run on into an empty cell.
        start = f"  {harmless(label)} {place}".rstrip() if label else f"    {place}"
        if label and cell_len(start) > max(self.label, end - 2):
            if place or cell_len(start) > 2 * self.label - 6:
                yield from self.wrap(label, 2, 0)
                start = f"    {place}"
            else:
                *above, start = _wrapped(label, self.label, 2, 2)
                yield from above
        said = "  " + self.paint(verdict, str(verdict)) if verdict else ""
        yield padded(start + " ", end) + values + said

    def headed(self, text: str, verdict: str) -> Iterator[str]:
        """A heading, with the verdict in its column on the last line."""
        width = self.label + CELL * len(self.witnesses)
        *above, last = _wrapped(text, width, 0, 2)
        yield from above
        yield f"{padded(last, width)}  {verdict}"
