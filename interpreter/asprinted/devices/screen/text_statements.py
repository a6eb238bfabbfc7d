"""The statements and functions of the text screen."""

from collections.abc import Callable

from asprinted.devices.console import Console
from asprinted.devices.screen.arguments import Argument, corners, integer, slots
from asprinted.devices.screen.graphics import Point
from asprinted.devices.screen.grid import PLAIN, Style
from asprinted.dialects import Dialect, Screen
from asprinted.errors import BasicError, Code

_NEC_INKS = (0, 9, 12, 13, 10, 11, 14, 15)  # NEC's eight colours, by their IBM numbers


class TextStatements:
    """N88 counts columns and rows from 0, column first; GW-BASIC from 1, row first."""

    def __init__(self, console: Console, dialect: Dialect, warn: Callable[[str], None]) -> None:
        self._console, self._grid, self._warn = console, console.grid, warn
        self._ibm = dialect.screen is Screen.IBM_PC
        self._pc88 = dialect.screen is Screen.PC88
        self._colour_text: bool | None = None  # None until CONSOLE chooses
        self._function_keys = False
        self._region = (0, 25)  # CONSOLE's first row and count
        self._view_print = False

    def locate(self, *args: Argument) -> None:
        grid, column = self._grid, self._console.column
        if self._ibm:
            y, x, cursor, *_ = slots(args, 5, "LOCATE")
            first, last = (grid.top, grid.bottom) if self._view_print else (0, grid.height - 1)
            row = integer(y, first + 1, last + 1, "the row", grid.row + 1) - 1
            column = integer(x, 1, grid.width, "the column", column + 1) - 1
        else:
            x, y, cursor = slots(args, 3, "LOCATE")
            if not args:
                raise BasicError(Code.MISSING_OPERAND, "LOCATE needs a position")
            column = integer(x, 0, 255, "the column", column if y is None else 0)
            column = min(column, grid.width - 1)
            row = min(integer(y, 0, 255, "the row", grid.row), grid.height - 1)
        if cursor is not None:
            self._console.show_cursor(bool(integer(cursor, 0, 255, "the cursor switch")))
        if x is not None or y is not None:
            self._console.move(row, column)

    def console(self, *args: Argument) -> None:
        first, count, keys, colour = slots(args, 4, "CONSOLE")
        if not args:
            raise BasicError(Code.MISSING_OPERAND, "CONSOLE needs an argument")
        self._region = (
            integer(first, 0, 24, "the first row", self._region[0]),
            integer(count, 1, 25, "the number of rows", self._region[1]),
        )
        self._function_keys = bool(integer(keys, 0, 255, "the key switch", self._function_keys))
        self._apply_region()
        if colour is not None:
            was, self._colour_text = self._colour_text, bool(integer(colour, 0, 255, "the switch"))
            if was != self._colour_text:
                self._console.set_style(PLAIN)
            if bool(was) != self._colour_text:
                self._console.clear(whole=True)

    def view_print(self, top: Argument, bottom: Argument) -> None:
        last = self._grid.height - 1
        first = integer(top, 1, last + 1, "the first row", 1)
        self._console.scroll_between(
            first - 1, integer(bottom, first, last + 1, "the last row", last) - 1
        )
        self._view_print = top is not None
        if self._view_print:
            self._console.move(first - 1, 0)

    def key(self, mode: str) -> None:
        """The function keys' labels are not shown, so KEY ON and KEY OFF change nothing."""
        if mode.upper() == "LIST":
            self._warn("KEY LIST prints nothing: function keys are not kept")

    def color_area(self, p1: Point, p2: Point, *args: Argument) -> None:
        grid = self._grid
        (code,) = slots(args, 1, "COLOR@")
        style = PLAIN if code is None else self._nec_style(code)
        area = corners(p1, p2)
        left, right = sorted(integer(p[0], 0, grid.width - 1, "the column") for p in area)
        top, bottom = sorted(integer(p[1], 0, grid.height - 1, "the row") for p in area)
        grid.styled = True
        for row in grid.styles[top : bottom + 1]:
            row[left : right + 1] = [style] * (right - left + 1)
        self._console.redraw()

    def csrlin(self) -> int:
        return self._grid.row + self._ibm

    def screen_at(self, *args: Argument) -> int:
        """GW-BASIC's SCREEN function: the code of a cell, or its colours."""
        grid = self._grid
        y, x, wants_colour = slots(args, 3, "SCREEN")
        row = integer(y, 1, grid.height, "the row") - 1
        column = integer(x, 1, grid.width, "the column") - 1
        if not integer(wants_colour, 0, 255, "the colour switch", 0):
            return self._console.decoder.code(grid.cells[row][column])
        style = grid.styles[row][column]
        return 128 * style.blink + 16 * style.paper + (7 if style.ink is None else style.ink)

    def _nec_style(self, value: Argument) -> Style:
        code = integer(value, 0, 7, "the text colour")
        if self._colour_text is False:
            return Style(hidden=bool(code & 1), blink=bool(code & 2), reverse=bool(code & 4))
        # Until CONSOLE chooses, 0 and 7 are both plain: either would hide text in the wrong mode.
        if code == 7 or (code == 0 and self._colour_text is None):
            return PLAIN
        return Style(_NEC_INKS[code])

    def _ibm_style(self, ink: Argument, paper: Argument) -> Style:
        now = self._grid.style
        current = (7 if now.ink is None else now.ink) + 16 * now.blink
        blink, colour = divmod(integer(ink, 0, 31, "the text colour", current), 16)
        behind = integer(paper, 0, 15, "the background", now.paper) % 8
        return Style(None if (colour, behind) == (7, 0) else colour, behind, blink=bool(blink))

    def _apply_region(self) -> None:
        grid = self._grid
        last = grid.height - 1 - self._function_keys
        top, bottom = min(self._region[0], last), min(sum(self._region) - 1, last)
        if (top, bottom) != (grid.top, grid.bottom):
            self._console.scroll_between(top, bottom)
