"""The text screen as clean lines, for a pipe or a string.

Text streams until the program clears the screen or moves the cursor. From then on a row waits
until it scrolls away, is wiped or is about to be overwritten, so that a table filled in any
order reads as it did on the screen. A screenful of plain scrolling starts the stream again.
"""

from collections.abc import Callable

from asprinted.devices.screen.grid import UNWRITTEN, Grid, text_of


class Transcript:
    """Told of each change just before the grid makes it."""

    def __init__(self, grid: Grid, sink: Callable[[str], None]) -> None:
        self._grid, self._sink = grid, sink
        self.streaming = True  # the console may then send plain text to the sink itself
        self._sent: list[list[str]] = []  # each row as the reader last saw it
        self._overwritten: list[bool] = []
        self._row = 0  # where the output stands: this row, of which `_open` has been sent
        self._open = ""
        self._scrolls = 0

    def put(self, cells: str | list[str]) -> None:
        if self.streaming:
            self._sink("".join(cells))
        elif self._would_lose(cells):
            row = self._grid.row
            # A status line that keeps changing must not break up the table around it.
            self._send(row if self._overwritten[row] else 0, row)
            self._overwritten[row] = True

    def newline(self, scrolls: bool) -> None:
        if self.streaming:
            self._sink("\n")
        elif scrolls:
            self._scroll()

    def move(self) -> None:
        self._scrolls = 0
        if self.streaming:
            grid = self._grid
            self.streaming = False
            self._sent = [row.copy() for row in grid.cells]
            self._overwritten = [False] * grid.height
            self._row = grid.row
            self._open = "".join(grid.cells[grid.row][: grid.column]).replace(UNWRITTEN, " ")

    def clear(self, first: int, last: int) -> None:
        self.move()
        self._send(0, last)
        self._end_line()
        for row in range(first, last + 1):
            self._sent[row] = [UNWRITTEN] * self._grid.width
            self._overwritten[row] = False
        self._row = first

    def resized(self) -> None:
        """Told after the grid has been cleared and given a new size."""
        self.streaming = True
        self.move()

    def restyled(self) -> None:
        """Colours do not show in plain text."""

    def bell(self) -> None:
        """Nor does the bell."""

    def cursor(self, visible: bool) -> None:
        """Nor does the cursor."""

    def echoed(self, scrolls: int) -> None:
        """The reader has seen the rows as they now are, up to the cursor at the start of a line."""
        if not self.streaming:
            self._sent = [row.copy() for row in self._grid.cells]
            self._row, self._open = self._grid.row, ""

    def flush(self) -> None:
        if self.streaming:
            return
        grid = self._grid
        self._send(0, grid.height - 1)
        if grid.row > self._row:
            self._go_to(grid.row)

    def close(self) -> None:
        self.flush()
        if not self.streaming and self._grid.row < self._row:
            self._end_line()

    def _would_lose(self, cells: str | list[str]) -> bool:
        """Whether these cells would cover unsent words or figures. Rules and dots do not count."""
        grid = self._grid
        span = slice(grid.column, grid.column + len(cells))
        old, sent = grid.cells[grid.row][span], self._sent[grid.row][span]
        return any(
            a != b and a != seen and a > " " for a, b, seen in zip(old, cells, sent, strict=True)
        ) and any(cell.isalnum() for cell in old)

    def _scroll(self) -> None:
        grid = self._grid
        self._scrolls += 1
        if self._scrolls >= grid.height:
            self._send(0, grid.height - 1)
            self._go_to(grid.row)
            self._sink("\n")
            self.streaming = True
            return
        self._send(0, grid.top)
        if self._row == grid.top:
            self._go_to(grid.top + 1)
        if grid.top < self._row <= grid.bottom + 1:
            self._row -= 1
        del self._sent[grid.top], self._overwritten[grid.top]
        self._sent.insert(grid.bottom, [UNWRITTEN] * grid.width)
        self._overwritten.insert(grid.bottom, False)

    def _send(self, first: int, last: int) -> None:
        """Send the rows with something new, and those between them."""
        cells = self._grid.cells
        fresh = [
            row
            for row in range(first, last + 1)
            if cells[row] != self._sent[row]
            and any(a != b and a > " " for a, b in zip(cells[row], self._sent[row], strict=True))
        ]
        for row in range(fresh[0], fresh[-1] + 1) if fresh else ():
            text = text_of(cells[row])
            self._go_to(row)
            if not text.startswith(self._open):
                self._end_line()
            if len(text) > len(self._open):
                self._sink(text[len(self._open) :])
            self._open = text
            self._sent[row] = cells[row].copy()

    def _go_to(self, row: int) -> None:
        """Start the line for `row`, with a blank line for each empty row passed on the way down."""
        if row > self._row:
            cells = self._grid.cells
            gaps = sum(not text_of(cells[between]).strip() for between in range(self._row + 1, row))
            ends = bool(self._open) or not text_of(cells[self._row]).strip()
            if ends + gaps:
                self._sink("\n" * (ends + gaps))
            self._open = ""
        elif row < self._row:
            self._end_line()
        self._row = row

    def _end_line(self) -> None:
        if self._open:
            self._sink("\n")
            self._open = ""
