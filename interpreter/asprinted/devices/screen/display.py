"""The screen statements as compiled code calls them. Those that draw are here.

Numbers arrive as floats, strings as bytes, bare words such as BF as str, and omitted arguments as
None. The last point moves before the other arguments are checked, as on the PC-8801.
"""

import math
from collections.abc import Callable

from asprinted.devices.console import Console
from asprinted.devices.screen import shapes, sprites
from asprinted.devices.screen.arguments import (
    Argument,
    illegal,
    integer,
    number,
    point,
    slots,
    word,
)
from asprinted.devices.screen.canvas import Box, Brush, solid
from asprinted.devices.screen.circle import Arc
from asprinted.devices.screen.graphics import Graphics, Point
from asprinted.devices.screen.mode_statements import ModeStatements
from asprinted.devices.screen.turtle import Lookup, Turtle
from asprinted.dialects import Dialect
from asprinted.errors import BasicError, Code

_FULL_TURN = 6.28319
_ROUNDED_TURN = 6.2833  # the PC-8801 refuses 6.2832; the PC-9801 may not


class Display(ModeStatements):
    """One for each run. `lookup` gives DRAW a variable, named as in `A$` or `N(2)`."""

    def __init__(
        self, console: Console, dialect: Dialect, warn: Callable[[str], None], lookup: Lookup
    ) -> None:
        super().__init__(console, dialect, warn)
        self._lookup = lookup

    def pset(self, p: Point, *args: Argument) -> None:
        graphics = self._console.graphics or self._graphics()
        x, y = graphics.visit(p)
        if not args:
            colour = graphics.foreground
        elif len(args) == 1 and type(args[0]) is float and 0 <= args[0] <= graphics.colours - 1:
            colour = int(args[0] + 0.5)
        else:
            colour = self._colour(graphics, slots(args, 1, "PSET")[0])
        graphics.canvas.plot(x, y, colour)
        if self._ibm:
            graphics.pen = colour

    def preset(self, p: Point, *args: Argument) -> None:
        self.pset(p, *(args or (float(self._graphics().background),)))

    def move(self, p: Point) -> None:
        self._graphics().visit(p)

    def line(self, p1: Point | None, p2: Point, *args: Argument) -> None:
        graphics = self._graphics()
        canvas = graphics.canvas
        start, end = graphics.visit(p1 or (0.0, 0.0, True)), graphics.visit(p2)
        ink, kind, last = slots(args, 3, "LINE")
        colour = self._colour(graphics, ink, graphics.foreground)
        kind = word(kind, ("B", "BF"), "")
        if kind == "BF":
            if last is not None and (self._pc88 or self._ibm):
                raise BasicError(Code.SYNTAX, "BF takes a fill of its own only on the PC-9801")
            canvas.fill(Box.between(*start, *end), self._brush(graphics, last, colour))
            if last is not None:
                shapes.frame(canvas, Box.between(*start, *end), colour)
            return
        highest = 32767 if self._pc88 or self._ibm else 65535
        style = integer(last, -32768, highest, "the line style", -1) & 0xFFFF
        if kind:
            shapes.frame(canvas, Box.between(*start, *end), colour, style)
        else:
            shapes.line(canvas, start, end, colour, style)

    def circle(self, p: Point, *args: Argument) -> None:
        graphics = self._graphics()
        centre = graphics.visit(p)
        size, ink, first, second, shape, flag, fill = slots(args, 7, "CIRCLE")
        filled = bool(word(flag, ("F",), ""))
        if (filled and self._ibm) or (fill is not None and not filled):
            raise BasicError(Code.SYNTAX, "too many arguments for CIRCLE")
        if filled and self._pc88:
            self._warn("CIRCLE's F is drawn as on the PC-9801; the PC-8801 does not have it")
        radius = number(size, "the radius") * graphics.scale()[0]
        if radius < 0:
            raise illegal("the radius is negative")
        radius = integer(radius, 0, 32767, "the radius in pixels")
        colour = self._colour(graphics, ink, graphics.foreground)
        start = 0.0 if first is None else number(first, "the first angle")
        end = math.tau if second is None else number(second, "the second angle")
        limit = _FULL_TURN if self._pc88 or self._ibm else _ROUNDED_TURN
        if not (abs(start) <= limit and abs(end) <= limit):
            raise illegal("CIRCLE's angles must lie between -2π and 2π")
        aspect = graphics.aspect if shape is None else number(shape, "the aspect")
        arc = Arc(centre, radius, aspect, abs(start), abs(end))
        if filled:
            arc.fill(graphics.canvas, self._brush(graphics, fill, colour))
        closed = filled and not arc.whole
        arc.draw(graphics.canvas, colour, (closed or start < 0, closed or end < 0))

    def paint(self, p: Point, *args: Argument) -> None:
        graphics = self._graphics()
        seed = graphics.visit(p)
        fill, edge, _ = slots(args, 3, "PAINT")
        if not (self._ibm or graphics.canvas.clip.holds(*seed)):
            raise illegal("PAINT starts outside the viewport")
        brush = self._brush(graphics, fill, graphics.foreground)
        border = self._colour(
            graphics, edge, graphics.foreground if isinstance(fill, bytes) else brush[0][0]
        )
        shapes.flood(graphics.canvas, seed, brush, min(border, _depth(graphics) - 1))

    def draw(self, *args: Argument) -> None:
        (text,) = slots(args, 1, "DRAW")
        if not isinstance(text, bytes):
            raise BasicError(Code.TYPE_MISMATCH, "DRAW needs a string")
        if self._turtle is None:
            self._turtle = Turtle(self._graphics(), self._lookup, ibm=self._ibm)
        self._turtle.draw(text)

    def roll(self, *args: Argument) -> None:
        graphics = self._graphics()
        canvas = graphics.canvas
        rows, columns, flag = slots(args, 3, "ROLL")
        up = integer(rows, 1 - canvas.height, canvas.height - 1, "ROLL's rows", 0)
        left = integer(columns, 1 - canvas.width, canvas.width - 1, "ROLL's columns", 0)
        colour = graphics.background if word(flag, ("Y", "N"), "N") == "Y" else 0
        canvas.roll(up, int(left / 8) * 8, colour)

    def get_image(self, p1: Point, p2: Point) -> bytes:
        graphics = self._graphics()
        box = Box.between(*self._corner(graphics, p1), *self._corner(graphics, p2))
        bounds = graphics.canvas.bounds
        if not (bounds.holds(box.left, box.top) and bounds.holds(box.right, box.bottom)):
            raise illegal("the area to get is not all on the screen")
        return sprites.capture(graphics.canvas, box, graphics.layout)

    def put_image(self, p: Point, data: bytes, *args: Argument) -> None:
        graphics = self._graphics()
        action, fore, back = slots(args, 3, "PUT")
        if fore is None and back is None:
            rows = sprites.rows_of(data, graphics.layout)
        else:
            rows = self._inked(graphics, sprites.rows_of(data, sprites.Layout(1)), fore, back)
        self._stamp(graphics, p, rows, action)

    def put_kanji(self, p: Point, code: Argument, *args: Argument) -> None:
        from asprinted.devices.screen.glyphs import dots  # imports Pillow

        graphics = self._graphics()
        action, fore, back = slots(args, 3, "PUT")
        if fore is None and back is None:
            fore, back = float(graphics.foreground), float(graphics.background)
        value = integer(code, -32768, 65535, "the kanji code") & 0xFFFF
        rows = dots(*self._console.decoder.rom_character(value))
        self._stamp(graphics, p, self._inked(graphics, rows, fore, back), action)

    def point(self, *args: Argument) -> float:
        """The palette number of a pixel, -1 off the viewport; or a coordinate of the last point."""
        graphics = self._graphics()
        first, second = slots(args, 2, "POINT")
        if len(args) < 2:
            upper, axis = divmod(self._selector(first), 2)
            if bool(upper) == self._ibm:
                return float(graphics.last[axis])
            return float(graphics.to_pixel(*graphics.last)[axis] - graphics.origin[axis])
        last = graphics.last
        x, y = self._corner(graphics, (number(first, "x"), number(second, "y"), False))
        graphics.last = last
        canvas = graphics.canvas
        return float(canvas.read(x, y, 1)[0]) if canvas.clip.holds(x, y) else -1.0

    def _corner(self, graphics: Graphics, p: Point) -> shapes.Pixel:
        return graphics.visit(p) if self._ibm else graphics.visit_screen(point(p))

    def _brush(self, graphics: Graphics, fill: Argument, default: int) -> Brush:
        if isinstance(fill, bytes):
            return sprites.tile(fill, graphics.layout)
        return solid(self._colour(graphics, fill, default))

    def _inked(
        self, graphics: Graphics, rows: list[bytes], fore: Argument, back: Argument
    ) -> list[bytes]:
        """A monochrome image in two colours."""
        if fore is None or back is None:
            raise BasicError(Code.SYNTAX, "PUT takes both colours or neither")
        pair = (min(self._colour(graphics, c), _depth(graphics) - 1) for c in (back, fore))
        table = bytes.maketrans(b"\0\1", bytes(pair))
        return [row.translate(table) for row in rows]

    def _stamp(self, graphics: Graphics, p: Point, rows: list[bytes], action: Argument) -> None:
        canvas = graphics.canvas
        x, y = self._corner(graphics, p)
        far = (x + len(rows[0]) - 1, y + len(rows) - 1) if rows else (x, y)
        if not (canvas.clip.holds(x, y) and canvas.clip.holds(*far)):
            raise illegal("the image does not fit in the viewport")
        sprites.stamp(canvas, x, y, rows, word(action, sprites.ACTIONS, "XOR"), _depth(graphics))


def _depth(graphics: Graphics) -> int:
    """How many values a pixel can have. N88's monochrome modes take any colour but 0 as 1."""
    return 1 << graphics.layout.planes * graphics.layout.bits
