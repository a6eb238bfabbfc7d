"""The statements that set the screen up: modes, colours, viewport and window."""

from asprinted.devices.screen import shapes
from asprinted.devices.screen.arguments import Argument, corners, illegal, integer, number, slots
from asprinted.devices.screen.canvas import Box, solid
from asprinted.devices.screen.graphics import Graphics, Point
from asprinted.devices.screen.grid import PLAIN, Style
from asprinted.devices.screen.machines import (
    IBM_COLOURS,
    IBM_MODES,
    NEC_COLOURS,
    IbmGraphics,
    NecGraphics,
    analogue,
    ega,
)
from asprinted.devices.screen.text_statements import TextStatements
from asprinted.devices.screen.turtle import Turtle
from asprinted.errors import BasicError, Code

_IBM_MODE_AT_WIDTH = {(1, 80): 2, (2, 40): 1, (7, 80): 8, (8, 40): 7, (9, 40): 7}


class ModeStatements(TextStatements):
    """Graphics memory is made when a statement first needs it."""

    _turtle: Turtle | None = None  # DRAW's settings, which SCREEN resets

    def cls(self, *args: Argument) -> None:
        (which,) = slots(args, 1, "CLS")
        console = self._console
        if self._ibm:
            self._ibm_cls(integer(which, 0, 2, "CLS's argument", -1))
            return
        parts = integer(which, 0, 3, "CLS's argument", 1)
        if parts & 2 and console.graphics:
            console.keep_picture()
            self._wipe(console.graphics)
        if parts & 1:
            console.clear()

    def width(self, *args: Argument) -> None:
        grid = self._grid
        across, down = slots(args, 2, "WIDTH")
        columns = integer(across, 0, 255, "the width", grid.width if self._ibm else None)
        rows = integer(down, 0, 255, "the number of rows", grid.height)
        if columns not in (40, 80) or rows not in (25, 25 if self._ibm else 20):
            raise illegal(f"the screen cannot be {columns} columns by {rows} rows")
        if not self._ibm:
            self._console.resize(columns, rows)
            self._region = (0, 25)
            self._apply_region()
        elif columns != grid.width:
            graphics = self._console.graphics
            self._ibm_mode(_IBM_MODE_AT_WIDTH[graphics.mode, columns] if graphics else 0, columns)

    def screen(self, *args: Argument) -> None:
        if not args:
            raise BasicError(Code.MISSING_OPERAND, "SCREEN needs a mode")
        (self._ibm_screen if self._ibm else self._nec_screen)(*slots(args, 4, "SCREEN"))

    def color(self, *args: Argument) -> None:
        if self._ibm:
            self._ibm_color(*slots(args, 3, "COLOR"))
            return
        text, back, border, fore, mode = (*slots(args, 4 if self._pc88 else 5, "COLOR"), None)[:5]
        if not args:
            if self._pc88:
                raise BasicError(Code.MISSING_OPERAND, "COLOR needs an argument")
            self._nec().reset_palette()
        if mode is not None:
            self._nec().set_palette_mode(integer(mode, 0, 2, "the palette mode"))
        integer(border, 0, 7, "the border colour", 0)
        if back is not None or fore is not None:
            nec = self._nec()
            nec.background = integer(back, 0, nec.colours - 1, "the background", nec.background)
            nec.foreground = integer(fore, 0, nec.colours - 1, "the foreground", nec.foreground)
        if text is not None:
            self._console.set_style(self._nec_style(text))

    def palette(self, *args: Argument) -> None:
        entry, code = slots(args, 2, "a palette entry")
        graphics = self._console.graphics if self._ibm else self._nec()
        if not isinstance(graphics, IbmGraphics | NecGraphics):
            if args:
                self._warn("PALETTE is skipped in SCREEN 0")
            return
        if entry is None and code is None:
            graphics.reset_palette()
            return
        index = integer(entry, 0, graphics.colours - 1, "the palette number")
        if isinstance(graphics, IbmGraphics):
            value = integer(code, -1, 63 if graphics.mode == 9 else 15, "the colour")
            if value >= 0:
                graphics.palette[index] = ega(value) if graphics.mode == 9 else IBM_COLOURS[value]
        elif graphics.palette_mode:
            graphics.palette[index] = analogue(integer(code, 0, 0xFFF, "the colour code"))
        else:
            graphics.palette[index] = NEC_COLOURS[integer(code, 0, 7, "the colour code")]

    def window(self, p1: Point | None, p2: Point | None, screen: bool) -> None:
        graphics = self._graphics()
        if p1 is None or p2 is None:
            graphics.window = None
        else:
            (x1, y1), (x2, y2) = corners(p1, p2)
            if self._ibm:
                (x1, x2), (y1, y2) = sorted((x1, x2)), sorted((y1, y2))
            if not (x1 < x2 and y1 < y2):
                raise illegal("WINDOW needs x1 < x2 and y1 < y2")
            upward = self._ibm and not screen
            graphics.window = (x1, y2, x2, y1) if upward else (x1, y1, x2, y2)
        graphics.home()

    def view(self, p1: Point | None, p2: Point | None, screen: bool, *args: Argument) -> None:
        graphics = self._graphics()
        canvas = graphics.canvas
        fill, border = slots(args, 2, "VIEW")
        if p1 is None or p2 is None:
            graphics.set_view(canvas.bounds, (0, 0))
            return
        x1, x2 = (integer(p[0], 0, canvas.width - 1, "VIEW's x") for p in corners(p1, p2))
        y1, y2 = (integer(p[1], 0, canvas.height - 1, "VIEW's y") for p in corners(p1, p2))
        box = Box.between(x1, y1, x2, y2)
        if x1 == x2 or y1 == y2 or not (self._ibm or box == (x1, y1, x2, y2)):
            raise illegal("VIEW needs x1 < x2 and y1 < y2")
        inside, edge = (None if c is None else self._colour(graphics, c) for c in (fill, border))
        canvas.clip = canvas.bounds
        if inside is not None:
            canvas.fill(box, solid(inside))
        if edge is not None:
            shapes.frame(
                canvas, Box(box.left - 1, box.top - 1, box.right + 1, box.bottom + 1), edge
            )
        graphics.set_view(box, (0, 0) if screen else (box.left, box.top))

    def map(self, *args: Argument) -> float:
        """MAP and PMAP: 0 and 1 take x and y from world to screen, 2 and 3 take them back."""
        graphics = self._graphics()
        given, which = slots(args, 2, "MAP")
        value, (back, axis) = number(given, "a coordinate"), divmod(self._selector(which), 2)
        if back:
            return graphics.to_world(value + graphics.origin[0], value + graphics.origin[1])[axis]
        x, y = graphics.to_world(*graphics.origin)
        pixel = graphics.to_pixel(x, value) if axis else graphics.to_pixel(value, y)
        return float(pixel[axis] - graphics.origin[axis])

    def window_at(self, n: Argument) -> float:
        graphics = self._graphics()
        return float((graphics.window or graphics.canvas.bounds)[self._selector(n)])

    def view_at(self, n: Argument) -> float:
        return float(self._graphics().canvas.clip[self._selector(n)])

    def _selector(self, value: Argument) -> int:
        return integer(value, 0, 3, "the function number")

    def _graphics(self) -> Graphics:
        if self._console.graphics:
            return self._console.graphics
        if self._ibm:
            raise illegal("SCREEN 0 has no graphics: choose SCREEN 1, 2, 7, 8 or 9 first")
        return self._nec()

    def _nec(self) -> NecGraphics:
        if not isinstance(self._console.graphics, NecGraphics):
            self._console.graphics = NecGraphics(pc88=self._pc88)
        return self._console.graphics

    def _colour(self, graphics: Graphics, value: Argument, default: int | None = None) -> int:
        """A palette number. GW-BASIC lowers one that is too high, and keeps it for DRAW."""
        highest = graphics.colours - 1
        if self._ibm:
            graphics.pen = min(integer(value, 0, 255, "the colour", default), highest)
            return graphics.pen
        return integer(value, 0, highest, "the colour", default)

    def _wipe(self, graphics: Graphics) -> None:
        colour = 0 if graphics.layout.planes == 1 else graphics.background
        graphics.canvas.fill(graphics.canvas.clip, solid(colour))
        graphics.home()

    def _nec_screen(
        self, mode: Argument, switch: Argument, page: Argument, shown: Argument
    ) -> None:
        nec = self._nec()
        chosen = integer(mode, 0, 3, "the screen mode", nec.mode)
        if chosen == 3 and self._pc88:
            raise illegal("SCREEN 3 is a mode of the PC-9801: try --dialect n88-86")
        kept = chosen == nec.mode
        hidden = integer(switch, 0, 3, "the screen switch", 0 if nec.visible else 2) >= 2
        active = integer(page, 0, nec.pages(chosen) - 1, "the active page", nec.page * kept)
        highest = 7 if self._pc88 else 4 * nec.colours - 1
        nec.display = integer(shown, 0, highest, "the display page", nec.display if kept else 1)
        nec.visible = not hidden
        nec.select(chosen, active)
        if mode is not None:
            nec.reset_view()
            self._turtle = nec.pen = None

    def _ibm_screen(self, mode: Argument, burst: Argument, page: Argument, shown: Argument) -> None:
        graphics = self._console.graphics
        current = graphics.mode if graphics else 0
        chosen = integer(mode, 0, 255, "the screen mode", current)
        if chosen and chosen not in IBM_MODES:
            raise illegal(f"the screen mode must be 0, 1, 2, 7, 8 or 9, not {chosen}")
        integer(burst, 0, 255, "the colour switch", 0)
        active = integer(page, 0, 7, "the active page", 0)
        visible = integer(shown, 0, 7, "the visible page", active)
        if chosen != current:
            self._ibm_mode(chosen, IBM_MODES[chosen].width // 8 if chosen else self._grid.width)
        if isinstance(self._console.graphics, IbmGraphics):
            self._console.graphics.select(active, visible)

    def _ibm_mode(self, mode: int, columns: int) -> None:
        self._console.set_style(PLAIN)
        self._console.resize(columns, 25)
        self._console.graphics = IbmGraphics(mode) if mode else None
        self._view_print, self._turtle = False, None

    def _ibm_cls(self, which: int) -> None:
        console, graphics = self._console, self._console.graphics
        in_view = graphics is not None and graphics.canvas.clip != graphics.canvas.bounds
        console.keep_picture()
        if which == 1 or (which < 0 and in_view):
            if graphics:
                self._wipe(graphics)
            if graphics and not in_view:
                console.clear(whole=True)
            return
        whole = which == 0 or (which < 0 and not self._view_print)
        if graphics:
            canvas, grid = graphics.canvas, self._grid
            first, last = (0, grid.height - 1) if whole else (grid.top, grid.bottom)
            cell = canvas.height // grid.height
            canvas.write(0, first * cell, bytes(canvas.width * cell * (last - first + 1)))
            graphics.home()
        console.clear(whole=whole)

    def _ibm_color(self, first: Argument, second: Argument, border: Argument) -> None:
        graphics = self._console.graphics
        integer(border, 0, 255, "the border colour", 0)
        if graphics is None:
            self._console.set_style(self._ibm_style(first, second))
        elif graphics.mode == 2:
            raise illegal("SCREEN 2 has no colours")
        elif graphics.mode == 1:
            if first is not None:
                graphics.palette[0] = IBM_COLOURS[integer(first, 0, 255, "the background") % 16]
            if second is not None:
                odd = integer(second, 0, 255, "the palette") % 2
                graphics.palette[1:] = IBM_COLOURS[2 + odd : 8 : 2]
        else:
            graphics.foreground = integer(first, 0, 15, "the foreground", graphics.foreground)
            graphics.pen = None
            self._console.set_style(Style(graphics.foreground))
            if second is not None:
                code = integer(second, 0, 63 if graphics.mode == 9 else 15, "the background")
                graphics.palette[0] = ega(code) if graphics.mode == 9 else IBM_COLOURS[code]
