"""Pixels as programs hold them: the arrays of GET@ and PUT@, and tile strings."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from asprinted.devices.screen.canvas import Box, Brush, Canvas
from asprinted.errors import BasicError, Code

ACTIONS: dict[str, Callable[[int, int], int]] = {
    "PSET": lambda _, new: new,
    "PRESET": lambda _, new: new,
    "AND": operator.and_,
    "OR": operator.or_,
    "XOR": operator.xor,
}
_HEADER = 4
_DIGIT_VALUES = bytes.maketrans(b"01", b"\0\1")


def _bits(data: bytes) -> bytes:
    """A byte for each bit, highest first."""
    return format(int.from_bytes(data), f"0{8 * len(data)}b").encode().translate(_DIGIT_VALUES)


class Layout(NamedTuple):
    """A row is each plane in turn, lowest first, or on the CGA two bits a pixel side by side."""

    planes: int
    bits: int = 1

    def row_size(self, width: int) -> int:
        return (width * self.bits + 7) // 8 * self.planes

    def pack(self, pixels: bytes) -> bytes:
        size, packed = self.row_size(len(pixels)) // self.planes, b""
        count, base = size * 8 // self.bits, 1 << self.bits
        for plane in range(self.planes):
            digits = bytes(ord("0") + (value >> plane) % base for value in range(16)) * 16
            packed += int(pixels.ljust(count, b"\0").translate(digits), base).to_bytes(size)
        return packed

    def unpack(self, row: bytes) -> bytes:
        size = len(row) // self.planes
        if self.bits == 2:
            layers = [_bits(row)[1::2], _bits(row)[::2]]
        else:
            layers = [_bits(row[at : at + size]) for at in range(0, len(row), size)]
        merged = sum(int.from_bytes(layer) << plane for plane, layer in enumerate(layers))
        return merged.to_bytes(len(layers[0]))


def tile(pattern: bytes, layout: Layout) -> Brush:
    """The brush for a tile string. Bytes short of a whole row are ignored."""
    size = layout.planes
    if len(pattern) < size:
        raise BasicError(Code.ILLEGAL_CALL, f"a tile needs {size} byte(s) a row in this mode")
    starts = range(0, len(pattern) - size + 1, size)
    return [layout.unpack(pattern[at : at + size]) * layout.bits for at in starts]


def capture(canvas: Canvas, box: Box, layout: Layout) -> bytes:
    """The width in bits and the height as two words, then the rows."""
    width, rows = box.right - box.left + 1, range(box.top, box.bottom + 1)
    header = (width * layout.bits).to_bytes(2, "little") + len(rows).to_bytes(2, "little")
    return header + b"".join(layout.pack(canvas.read(box.left, y, width)) for y in rows)


def rows_of(data: bytes, layout: Layout) -> list[bytes]:
    """The pixels of an array that `capture` filled, or that a program built."""
    width = int.from_bytes(data[:2], "little") // layout.bits
    height = int.from_bytes(data[2:_HEADER], "little")
    size = layout.row_size(width)
    end = _HEADER + size * height
    if len(data) < end:
        raise BasicError(
            Code.ILLEGAL_CALL, f"a {width}×{height} image needs {end} bytes, not {len(data)}"
        )
    return [layout.unpack(data[at : at + size])[:width] for at in range(_HEADER, end, size or 1)]


def stamp(canvas: Canvas, x: int, y: int, rows: list[bytes], action: str, colours: int) -> None:
    """Combine rows of pixels, which must fit, with the page."""
    invert = colours - 1 if action == "PRESET" else 0
    table = bytes(value ^ invert for value in range(colours)) * (256 // colours)
    for at, row in enumerate(rows, y):
        old, new = canvas.read(x, at, len(row)), row.translate(table)
        merged = ACTIONS[action](int.from_bytes(old), int.from_bytes(new))
        canvas.write(x, at, merged.to_bytes(len(row)))
