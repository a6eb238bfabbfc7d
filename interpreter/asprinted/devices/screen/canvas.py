"""One page of graphics memory, a byte a pixel, and the patterns that fill it."""

from typing import NamedTuple

Brush = list[bytes]  # rows of eight pixels, repeated from the screen's corner


class Box(NamedTuple):
    """A rectangle of pixels, edges included."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def between(cls, x1: int, y1: int, x2: int, y2: int) -> "Box":
        return cls(min(x1, x2), min(y1, y2), max(x1, x2), max(y1, y2))

    def holds(self, x: int, y: int) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


def solid(colour: int) -> Brush:
    return [bytes([colour]) * 8]


class Canvas:
    """A colour page. Drawing stays inside `clip`; `read` and `write` trust their caller."""

    def __init__(self, memory: bytearray, width: int, height: int, start: int = 0) -> None:
        self.width, self.height = width, height
        self.clip = self.bounds = Box(0, 0, width - 1, height - 1)
        self._memory, self._start = memory, start

    def plot(self, x: int, y: int, colour: int) -> None:
        left, top, right, bottom = self.clip
        if left <= x <= right and top <= y <= bottom:
            self._memory[self._start + y * self.width + x] = colour

    def read(self, x: int, y: int, count: int) -> bytes:
        at = self._start + y * self.width + x
        return bytes(self._memory[at : at + count])

    def write(self, x: int, y: int, pixels: bytes) -> None:
        at = self._start + y * self.width + x
        self._memory[at : at + len(pixels)] = pixels

    def span(self, left: int, right: int, y: int, brush: Brush) -> None:
        clip = self.clip
        left, right = max(left, clip.left), min(right, clip.right)
        if left <= right and clip.top <= y <= clip.bottom:
            count, phase = right - left + 1, left % 8
            self.write(left, y, (brush[y % len(brush)] * (count // 8 + 2))[phase : phase + count])

    def fill(self, box: Box, brush: Brush) -> None:
        rows = range(max(box.top, self.clip.top), min(box.bottom, self.clip.bottom) + 1)
        if rows and box.left <= 0 and box.right >= self.width - 1 and self._is_flat(brush):
            self.write(0, rows[0], brush[0][:1] * (self.width * len(rows)))
            return
        for y in rows:
            self.span(box.left, box.right, y, brush)

    def roll(self, up: int, left: int, colour: int) -> None:
        """Shift the whole page, filling in with `colour`."""
        width, height, blank = self.width, self.height, bytes([colour])
        pixels = self.read(0, 0, width * height)
        gap = blank * (abs(up) * width)
        self.write(0, 0, pixels[len(gap) :] + gap if up >= 0 else gap + pixels[: -len(gap)])
        gap = blank * abs(left)
        for y in range(height) if left else ():
            row = self.read(0, y, width)
            self.write(0, y, row[left:] + gap if left > 0 else gap + row[:left])

    def _is_flat(self, brush: Brush) -> bool:
        """Whether whole rows of one colour can be written at a stroke."""
        wide = self.clip.left == 0 and self.clip.right == self.width - 1
        return wide and brush == solid(brush[0][0])


class Plane(Canvas):
    """A monochrome page, which is one bit of each pixel of a colour page."""

    def __init__(self, memory: bytearray, width: int, height: int, start: int, bit: int) -> None:
        super().__init__(memory, width, height, start)
        self._mask = mask = 1 << bit
        self._own_bit = bytes(value >> bit & 1 for value in range(256))
        self._other_bits = bytes(value & ~mask for value in range(256))
        self._lit = bytes([0] + [mask] * 255)

    def plot(self, x: int, y: int, colour: int) -> None:
        if self.clip.holds(x, y):
            at = self._start + y * self.width + x
            self._memory[at] = self._memory[at] & ~self._mask | self._lit[colour]

    def read(self, x: int, y: int, count: int) -> bytes:
        return super().read(x, y, count).translate(self._own_bit)

    def write(self, x: int, y: int, pixels: bytes) -> None:
        kept = super().read(x, y, len(pixels)).translate(self._other_bits)
        merged = int.from_bytes(kept) | int.from_bytes(pixels.translate(self._lit))
        super().write(x, y, merged.to_bytes(len(pixels)))
