"""CIRCLE, with the pixels that the PC-8801 was measured to draw (see docs/reference/screen.md).

The ROM walks an eighth of a circle, mirrors it, and squashes one axis. Here each step of that walk
has a closed form, so only the steps that land on the screen are taken.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import pairwise

from asprinted.devices.screen.canvas import Brush, Canvas
from asprinted.devices.screen.shapes import Pixel, line, nearest

# Anticlockwise from three o'clock: the signs of x and y, and whether the walk runs along x.
_OCTANTS = (
    (1, -1, False),
    (1, -1, True),
    (-1, -1, True),
    (-1, -1, False),
    (-1, 1, False),
    (-1, 1, True),
    (1, 1, True),
    (1, 1, False),
)


def _squash(aspect: float) -> tuple[int, int]:
    """The scales of x and y, in 256ths. A negative aspect keeps only its low byte."""
    if aspect > 1:
        return nearest(256 / aspect), 256
    scale = nearest(max(aspect, -128) * 256)
    return 256, scale % 256 or (256 if scale else 0)


def _between(steps: range, key: Callable[[int], int], low: int, high: int) -> range:
    """The steps at which a function that only rises, or only falls, lies from `low` to `high`."""
    if steps and key(steps[0]) > key(steps[-1]):
        return _between(steps[::-1], key, low, high)
    return steps[bisect_left(steps, low, key=key) : bisect_right(steps, high, key=key)]


class Arc:
    """Part of an ellipse, anticlockwise from `start` to `end` in radians."""

    def __init__(self, centre: Pixel, radius: int, aspect: float, start: float, end: float) -> None:
        self._centre, self._radius = centre, radius
        self._across, self._down = _squash(aspect)
        # Angles become counts of steps, which are equal in distance along an axis, not in angle.
        self._eighth = max(nearest(radius * math.sqrt(0.5)), 1)
        turn = 8 * self._eighth
        self._start, self._end = (min(nearest(a / math.tau * turn), turn) for a in (start, end))
        self.whole = self._end - self._start == turn
        count = bisect_left(
            range(1, radius + 1), 0, key=lambda n: 2 * n - 1 - self._half(2 * n - 1)
        )
        self._steps = range(count + 1)

    def draw(self, canvas: Canvas, colour: int, spokes: tuple[bool, bool]) -> None:
        """`spokes` says which of the two ends are joined to the centre."""
        (x, y), plot = self._centre, canvas.plot
        large = self._radius > canvas.height
        for octant in range(8):
            for step in self._visible(octant, canvas) if large else self._steps:
                if self.whole or self._includes(octant, step):
                    dx, dy = self._offset(octant, step)
                    plot(x + dx, y + dy, colour)
        for count, spoke in zip((self._start, self._end), spokes, strict=True):
            if spoke:
                dx, dy = self._tip(count)
                line(canvas, (x, y), (x + dx, y + dy), colour)

    def fill(self, canvas: Canvas, brush: Brush) -> None:
        """Fill between the arc and the centre."""
        (x, y), clip = self._centre, canvas.clip
        reach = self._radius * self._down + 128 >> 8
        tips = [self._tip(self._start), self._tip(self._end)]
        start, end = (math.atan2(-dy, dx) for dx, dy in tips)
        sweep = (end - start) % math.tau
        if not sweep and (self._end - self._start) % (8 * self._eighth) > 4 * self._eighth:
            sweep = math.tau
        for row in range(max(y - reach, clip.top), min(y + reach, clip.bottom) + 1):
            dy = row - y
            half = self._half_width(abs(dy))
            crossings = [dx * dy / rise for dx, rise in tips if rise]
            cuts = sorted([-half, half, *(cut for cut in crossings if -half < cut < half)])
            for left, right in pairwise(cuts):
                if self.whole or (math.atan2(-dy, (left + right) / 2) - start) % math.tau <= sweep:
                    canvas.span(x + math.ceil(left), x + math.floor(right), row, brush)

    def _half(self, along: int) -> int:
        """How far out the walk is after going `along`, both in half pixels."""
        diameter = 2 * self._radius
        return math.isqrt(max(diameter**2 - along**2 - 1, 0)) if along else diameter

    def _out(self, step: int) -> int:
        out = self._half(2 * step)
        if step >= self._eighth - 1 and step:
            out = max(out, self._half(2 * step - 1) - 1)  # the walk never drops two at once
        return (out + 1) // 2

    def _offset(self, octant: int, step: int) -> Pixel:
        sign_x, sign_y, along_x = _OCTANTS[octant]
        dx, dy = (step, self._out(step)) if along_x else (self._out(step), step)
        return sign_x * (dx * self._across + 128 >> 8), sign_y * (dy * self._down + 128 >> 8)

    def _includes(self, octant: int, step: int) -> bool:
        count = (octant + 1) * self._eighth - step if octant % 2 else octant * self._eighth + step
        if self._start <= self._end:
            return self._start <= count <= self._end
        return not self._end < count < self._start

    def _tip(self, count: int) -> Pixel:
        octant, step = divmod(count, self._eighth)
        step = self._eighth - step if octant % 2 else step
        return self._offset(octant % 8, min(step, self._steps[-1]))

    def _visible(self, octant: int, canvas: Canvas) -> range:
        (x, y), (left, top, right, bottom) = self._centre, canvas.clip
        steps = _between(self._steps, lambda n: self._offset(octant, n)[0], left - x, right - x)
        return _between(steps, lambda n: self._offset(octant, n)[1], top - y, bottom - y)

    def _half_width(self, dy: int) -> int:
        """How far the outline reaches to each side, this many rows from the centre."""
        down = max(-((128 - 256 * dy) // self._down), 0) if dy else 0  # before squashing
        if down in self._steps:
            out = self._out(down)
        else:
            out = bisect_right(self._steps, -down, key=lambda step: -self._out(step)) - 1
        return max(out, 0) * self._across + 128 >> 8
