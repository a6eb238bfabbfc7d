"""DRAW: a string of pen movements. GW-BASIC's move in pixels, N88's in world coordinates."""

import math
import re
from collections.abc import Callable

from asprinted.devices.screen import shapes, sprites
from asprinted.devices.screen.arguments import illegal, integer, number
from asprinted.devices.screen.canvas import Box, Brush, solid
from asprinted.devices.screen.graphics import Graphics
from asprinted.errors import BasicError, Code

Lookup = Callable[[str], float | bytes]

_STRAIGHT = {"U": (0, -1), "D": (0, 1), "L": (-1, 0), "R": (1, 0), "E": (1, -1), "G": (-1, 1)}
_IBM_HEADINGS = _STRAIGHT | {"F": (1, 1), "H": (-1, -1)}
_NEC_HEADINGS = _STRAIGHT | {"F": (-1, -1), "H": (1, 1)}
_VALUE = re.compile(r"([-+]?)(?:=([^;]+);|&H([0-9A-F]{1,4})|(\d+\.?\d*|\.\d+))", re.ASCII)
_NAME = re.compile(r"=?([^;]+);?")
_DEEPEST = 16
_MOST_COMMANDS = 100_000  # strings that call each other can multiply without end


class _Reader:
    def __init__(self, text: bytes, lookup: Lookup) -> None:
        self._text = text.replace(b" ", b"").upper().decode("latin-1")
        self._lookup = lookup
        self._at = 0

    def peek(self) -> str:
        return self._text[self._at : self._at + 1]

    def letter(self) -> str:
        self._at += 1
        return self._text[self._at - 1 : self._at]

    def value(self, default: float | None = None) -> float:
        match = _VALUE.match(self._text, self._at)
        if not match:
            if default is None:
                raise illegal(f"DRAW needs a number after {self._text[: self._at][-20:]!a}")
            return default
        self._at = match.end()
        sign, name, hexadecimal, decimal = match.groups()
        if name:
            value = number(self._lookup(name), name)
        else:
            value = int(hexadecimal, 16) if hexadecimal else float(decimal)
        return -value if sign == "-" else value

    def pair(self) -> tuple[float, float]:
        first = self.value()
        if self.peek() == ";":
            self._at += 1
        if self.letter() != ",":
            raise illegal("DRAW needs two numbers with a comma between")
        return first, self.value()

    def variable(self) -> float | bytes:
        match = _NAME.match(self._text, self._at)
        if not match:
            raise illegal("DRAW needs the name of a variable")
        self._at = match.end()
        return self._lookup(match[1])


class Turtle:
    """The settings that last from one DRAW to the next."""

    def __init__(self, graphics: Graphics, lookup: Lookup, *, ibm: bool) -> None:
        self._graphics, self._lookup, self._ibm = graphics, lookup, ibm
        self._scale, self._degrees, self._style = 1.0, 0.0, shapes.SOLID_LINE
        self._brush: Brush | None = None
        self._commands = 0

    def draw(self, text: bytes, depth: int = 0) -> None:
        if depth == 0:
            self._commands = 0
        reader, prefixes = _Reader(text, self._lookup), ""
        while letter := reader.letter():
            self._commands += 1
            if depth > _DEEPEST or self._commands > _MOST_COMMANDS:
                raise BasicError(Code.OUT_OF_MEMORY, "DRAW strings call each other too often")
            if letter in "BN":
                prefixes += letter
            elif letter == "X":
                inner = reader.variable()
                if not isinstance(inner, bytes):
                    raise BasicError(Code.TYPE_MISMATCH, "DRAW's X needs a string variable")
                self.draw(inner, depth + 1)
            elif self._movement(letter, reader, prefixes):
                prefixes = ""
            elif letter != ";":
                self._setting(letter, reader)

    def _movement(self, letter: str, reader: _Reader, prefixes: str) -> bool:
        headings = _IBM_HEADINGS if self._ibm else _NEC_HEADINGS
        relative = letter != "M" or (self._ibm and reader.peek() in ("+", "-"))
        if letter in headings:
            length = reader.value(1)
            x, y = headings[letter][0] * length, headings[letter][1] * length
        elif letter == "M" or (letter in "WQT" and not self._ibm):
            x, y = reader.pair()
        else:
            return False
        graphics = self._graphics
        before = graphics.last
        start = graphics.to_pixel(*before)
        if relative:
            x, y = self._turned(x * self._scale, y * self._scale)
        visit = graphics.visit_screen if self._ibm else graphics.visit
        end = visit((x, y, relative))
        if "N" in prefixes:
            graphics.last = before
        if "B" not in prefixes:
            if letter == "T":
                graphics.canvas.fill(Box.between(*start, *end), self._brush or solid(self._ink()))
            if letter in "QT":
                shapes.frame(graphics.canvas, Box.between(*start, *end), self._ink(), self._style)
            else:
                shapes.line(graphics.canvas, start, end, self._ink(), self._style)
        return True

    def _turned(self, x: float, y: float) -> tuple[float, float]:
        if self._ibm and math.isfinite(x + y):
            x, y = math.trunc(x), math.trunc(y)
        if not self._degrees:
            return x, y
        # GW-BASIC keeps a turned figure's true shape on pixels that are not square.
        aspect = self._graphics.aspect if self._ibm else 1.0
        sine, cosine = (round(f(math.radians(self._degrees)), 12) for f in (math.sin, math.cos))
        return x * cosine + y * sine / aspect, y * cosine - x * sine * aspect

    def _setting(self, letter: str, reader: _Reader) -> None:
        graphics = self._graphics
        if letter == "C":
            graphics.pen = self._palette_number(reader.value())
        elif letter == "A":
            self._degrees = 90 * integer(reader.value(), 0, 3, "DRAW's A")
        elif letter == "S":
            scale = reader.value()
            self._scale = integer(scale, 1, 255, "DRAW's S") / 4 if self._ibm else scale
        elif letter == "T" and reader.letter() == "A":
            self._degrees = integer(reader.value(0), -360, 360, "DRAW's TA")
        elif letter == "P":
            if self._ibm:
                fill, border = map(self._palette_number, reader.pair())
                brush = solid(fill)
            else:
                border = self._palette_number(reader.value(self._ink()))
                brush = self._brush or solid(self._ink())
            shapes.flood(graphics.canvas, graphics.to_pixel(*graphics.last), brush, border)
        elif letter == "Y" and not self._ibm:
            self._style = integer(reader.value(), -32768, 65535, "DRAW's Y") & 0xFFFF
        elif letter == "Z" and not self._ibm:
            value = reader.variable() if reader.peek() == "=" else reader.value()
            if isinstance(value, bytes):
                self._brush = sprites.tile(value, graphics.layout)
            else:
                self._brush = solid(self._palette_number(value))
        else:
            raise illegal(f"DRAW has no command {letter!a}")

    def _palette_number(self, value: float) -> int:
        highest = self._graphics.colours - 1
        return min(integer(value, 0, 255 if self._ibm else highest, "DRAW's colour"), highest)

    def _ink(self) -> int:
        graphics = self._graphics
        return graphics.foreground if graphics.pen is None else graphics.pen
