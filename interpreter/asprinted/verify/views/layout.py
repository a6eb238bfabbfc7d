"""Text for a terminal: wrapped paragraphs, and rows with a cell for each witness."""

import io
from collections.abc import Mapping
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Column, Table
from rich.text import Text

from asprinted.verify.results.evidence import Evidence

WIDTH = 80
CELL = 10

_COLOURS = {
    Evidence.REPRODUCED: "green",
    Evidence.CALIBRATED: "cyan",
    Evidence.AGREES: "cyan",
    Evidence.KNOWN: "yellow",
    Evidence.OPEN: "magenta",
    Evidence.DIFFERS: "red",
}


def harmless(text: str) -> str:
    """A case's words on one line, without the control codes that would drive a terminal."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(text.split()))


def painted(evidence: Evidence, text: str = "") -> Text:
    """`text`, or the evidence's own word, in the evidence's colour."""
    return Text.assemble((harmless(text or evidence), _COLOURS.get(evidence, "")))


@dataclass(frozen=True)
class Layout:
    """Each method returns finished lines. `label` is the width of the first column."""

    width: int = WIDTH
    colour: bool = False
    witnesses: tuple[str, ...] = ()
    label: int = 0

    def _console(self) -> Console:
        return Console(
            file=io.StringIO(),
            width=self.width,
            height=25,
            color_system="standard" if self.colour else None,
            legacy_windows=False,
        )

    def lines(self, content: RenderableType, *, wrap: bool = True) -> list[str]:
        console = self._console()
        with console.capture() as captured:
            console.print(content, soft_wrap=not wrap)
        return [line.rstrip() for line in captured.get().splitlines()]

    def wrap(self, text: str, indent: int = 2, hang: int = 2) -> list[str]:
        """A paragraph. Its rows after the first start `hang` columns further in."""
        console, words = self._console(), Text(harmless(text))
        first = words.wrap(console, self.width - indent)[0].plain
        rest = Text(words.plain[len(first) :].lstrip())
        later = rest.wrap(console, self.width - indent - hang) if rest else ()
        rows = [first, *(" " * hang + row.plain for row in later)]
        return [" " * indent + row.rstrip() for row in rows if row.strip()]

    def _columns(self, label: str, cells: Mapping[str, str], verdict: Text) -> list[str]:
        first, *others = (cells.get(witness, "-") for witness in self.witnesses)
        # A label may run on into the empty part of the first cell.
        start = label + " " * max(self.label + CELL - cell_len(label + first), 1) + first
        values = [Column(width=CELL, justify="right") for _ in others]
        table = Table.grid(Column(no_wrap=True), *values, Column(no_wrap=True))
        table.add_row(Text(start), *map(Text, others), Text("  ") + verdict)
        return self.lines(table)

    def heads(self) -> list[str]:
        return self._columns("", {witness: witness for witness in self.witnesses}, Text("verdict"))

    def row(self, label: str, place: str, cells: Mapping[str, str], verdict: Text) -> list[str]:
        """`place` names an element. A label too long for its column goes on a row above."""
        start = f"  {harmless(label)} {place}".rstrip()
        room = self.label + CELL - len(cells.get(self.witnesses[0], "-")) - 2
        if label and cell_len(start) <= max(room, self.label):
            return self._columns(start, cells, verdict)
        return [*self.wrap(label, 2, 0), *self._columns(f"    {place}", cells, verdict)]

    def headed(self, text: str, verdict: Text) -> list[str]:
        """A heading, with the verdict in its column."""
        heading = Column(width=self.label + CELL * len(self.witnesses), overflow="fold")
        table = Table.grid(heading, Column(vertical="bottom", no_wrap=True))
        table.add_row(Text(harmless(text)), Text("  ") + verdict)
        return self.lines(table)
