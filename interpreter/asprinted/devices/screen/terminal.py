"""The text screen in an ANSI terminal.

The cursor moves by relative steps, so the machine's screen floats at the foot of a terminal of
any height and rows that scroll away stay in its history.
"""

import os
from collections.abc import Callable
from itertools import groupby

from asprinted.devices.screen.grid import PLAIN, UNWRITTEN, Grid, Style, text_of

_ANSI_ORDER = (0, 4, 2, 6, 1, 5, 3, 7)  # ANSI has red and blue the other way round


def _rendition(style: Style) -> str:
    codes = [0]
    if style.ink is not None:
        codes.append((90 if style.ink & 8 else 30) + _ANSI_ORDER[style.ink & 7])
    if style.paper:
        codes.append(40 + _ANSI_ORDER[style.paper & 7])
    codes += [code for code, on in ((5, style.blink), (7, style.reverse), (8, style.hidden)) if on]
    return f"\x1b[{';'.join(map(str, codes))}m"


def _terminal_height() -> int:
    try:
        return os.get_terminal_size().lines or 25
    except (OSError, ValueError):
        return 25


class Terminal:
    """Told of each change just before the grid makes it, as `Transcript` is."""

    def __init__(self, grid: Grid, sink: Callable[[str], None]) -> None:
        self._grid, self._sink = grid, sink
        self.streaming = True  # nothing has been placed or coloured yet
        self._style = PLAIN
        self._cursor_hidden = False
        self._row = self._column = 0  # the terminal's cursor, in the machine's rows
        self._lowest = 0  # the last of the machine's rows that the terminal has made room for
        self._height = 0

    def put(self, cells: str | list[str]) -> None:
        text = "".join(cells)
        if self.streaming:
            self._sink(text)
            return
        self._sink(self._reach() + self._wear(self._grid.style) + text)
        # Terminals differ on the width of symbols, so the next text states its column.
        self._column = self._column + len(cells) if text.isascii() else -1

    def newline(self, scrolls: bool) -> None:
        grid = self._grid
        if self.streaming:
            self._sink("\n")
        elif not scrolls:
            self._sink(self._go(min(grid.row + 1, grid.height - 1), 0))
        elif self._scrolls_whole():
            self._sink(self._go(grid.bottom, 0) + self._wear(PLAIN) + "\r\n")
            self._lowest = max(self._lowest - 1, grid.bottom)
        elif grid.height <= self._height:
            self._sink(self._go(grid.top, 0) + self._wear(PLAIN) + "\x1b[M")
            self._sink(self._go(grid.bottom, 0) + "\x1b[L")
        else:
            for row in range(grid.top, grid.bottom):
                self._sink(self._go(row, 0) + self._painted(row + 1))
            self._sink(self._go(grid.bottom, 0) + self._wear(PLAIN) + "\x1b[K")

    def move(self) -> None:
        if self.streaming:
            self.streaming = False
            self._row = self._lowest = self._grid.row
            self._column = self._grid.column
            self._height = _terminal_height()

    def clear(self, first: int, last: int) -> None:
        self.move()
        grid = self._grid
        blank = Style(paper=grid.style.paper)
        if first == 0 and not any(map(text_of, grid.cells[last + 1 :])):
            self._sink(self._wear(blank) + "\x1b[H\x1b[2J")
            self._row = self._column = self._lowest = 0
            self._height = _terminal_height()
            return
        for row in range(first, min(last, self._lowest) + 1):
            self._sink(self._go(row, 0) + self._wear(blank) + "\x1b[K")

    def resized(self) -> None:
        """The clearing that comes before a change of size is all that a terminal shows of it."""

    def restyled(self) -> None:
        """Told after cells have changed their style in place."""
        self.move()
        for row in range(max(0, self._lowest - self._height + 1), self._lowest + 1):
            self._sink(self._go(row, 0) + self._painted(row))

    def bell(self) -> None:
        self._sink("\a")

    def cursor(self, visible: bool) -> None:
        if visible == self._cursor_hidden:
            self._cursor_hidden = not visible
            self._sink("\x1b[?25h" if visible else "\x1b[?25l")

    def echoed(self, scrolls: int) -> None:
        """The terminal's own echo has taken its cursor to the start of the next line."""
        grid = self._grid
        if self.streaming:
            return
        lowest = self._lowest - scrolls
        self._row, self._column, self._lowest = grid.row, 0, max(lowest, grid.row)
        # The echo knows of no scrolling region, nor of rows below the foot of a short terminal.
        if (scrolls and not self._scrolls_whole()) or any(
            map(text_of, grid.cells[max(lowest + 1, grid.row) : grid.row + 1])
        ):
            first = max(0, grid.row - self._height + 1)
            self._sink(self._wear(PLAIN) + "\x1b[2J" + self._show_from(first))

    def flush(self) -> None:
        if not self.streaming:
            self._sink(self._reach() + self._wear(self._grid.style))

    def close(self) -> None:
        """Leave the cursor below all the text, where the next prompt will not cover any."""
        if not self.streaming:
            grid = self._grid
            used = [row for row, cells in enumerate(grid.cells) if text_of(cells).strip()]
            if used and used[-1] >= grid.row:
                self._sink(self._go(used[-1], 0) + self._wear(PLAIN) + "\r\n")
                self._row += 1
                self._lowest = max(self._lowest, self._row)
            else:
                self._sink(self._go(grid.row, 0) + self._wear(PLAIN))
        self.cursor(True)

    def _scrolls_whole(self) -> bool:
        """Whether nothing stands outside the scrolling region, so a plain newline will do."""
        grid = self._grid
        return grid.top == 0 and not any(map(text_of, grid.cells[grid.bottom + 1 :]))

    def _wear(self, style: Style) -> str:
        if style == self._style:
            return ""
        self._style = style
        return _rendition(style)

    def _reach(self) -> str:
        return self._go(self._grid.row, self._grid.column)

    def _go(self, row: int, column: int) -> str:
        codes = ""
        if row <= self._lowest - self._height:
            codes = self._show_from(row)
        if row < self._row:
            codes += f"\x1b[{self._row - row}A"
        while self._row < row:
            self._row += 1
            self._column = 0
            codes += self._wear(PLAIN) + "\r\n"
            if self._row > self._lowest:
                self._lowest = self._row
                if text_of(self._grid.cells[self._row]):
                    codes += self._painted(self._row)
        if column != self._column:
            codes += f"\x1b[{column + 1}G"
        self._row, self._column = row, column
        return codes

    def _show_from(self, first: int) -> str:
        """Redraw from a row that has left the top of a terminal shorter than the screen."""
        self._row = self._lowest = min(first + self._height, self._grid.height) - 1
        return "".join(
            f"\x1b[{row - first + 1};1H{self._painted(row)}" for row in range(first, self._row + 1)
        )

    def _painted(self, row: int) -> str:
        """Codes that draw a row over the cursor's line, from its start and back to it."""
        grid = self._grid
        codes = self._wear(PLAIN) + "\x1b[K"
        cells = zip(grid.cells[row], grid.styles[row], strict=True)
        for style, run in groupby(cells, key=lambda cell: cell[1]):
            codes += self._wear(style) + "".join(cell for cell, _ in run)
        self._column = 0
        return codes.rstrip(UNWRITTEN).replace(UNWRITTEN, " ") + "\r"
