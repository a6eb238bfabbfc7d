"""Lines, ellipses and flood fills. The work is bounded by the screen, not by the shape."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from asprinted.devices.screen.canvas import Box, Brush, Canvas

SOLID_LINE = 0xFFFF

Pixel = tuple[int, int]


def nearest(value: float | Fraction) -> int:
    """Round halves away from zero, as the machines do."""
    return int(value + 0.5) if value >= 0 else -int(0.5 - value)


def line(canvas: Canvas, start: Pixel, end: Pixel, colour: int, style: int = SOLID_LINE) -> None:
    """Draw the pixels that the PC-8801 was measured to draw (see docs/screen.md)."""
    clip = canvas.clip
    if not (clip.holds(*start) and clip.holds(*end)):
        inside = _clipped(start, end, clip)
        if inside is None:
            return
        # A level line counts its dashes from the end that is on the screen.
        start, end = inside[::-1] if clip.holds(*start) else inside
    (x, y), (to_x, to_y) = (start, end) if start[1] < end[1] else (end, start)
    across, down = abs(to_x - x), to_y - y
    step = 1 if to_x > x else -1
    steep = down >= across
    major, minor = (down, across) if steep else (across, down)
    total, plot = major // 2, canvas.plot
    for count in range(major + 1):
        if style << (count & 15) & 0x8000:
            plot(x, y, colour)
        total += minor
        if total >= major:
            total -= major
            x += step
            y += 1
        elif steep:
            y += 1
        else:
            x += step


def _clipped(start: Pixel, end: Pixel, clip: Box) -> tuple[Pixel, Pixel] | None:
    """The ends of the part inside `clip`. Fractions keep it right however far off the ends are."""
    (x, y), dx, dy = start, end[0] - start[0], end[1] - start[1]
    enter, leave = Fraction(0), Fraction(1)
    for origin, delta, low, high in (
        (x, dx, clip.left, clip.right),
        (y, dy, clip.top, clip.bottom),
    ):
        if max(origin, origin + delta) < low or min(origin, origin + delta) > high:
            return None
        if delta:
            first, second = sorted((Fraction(low - origin, delta), Fraction(high - origin, delta)))
            enter, leave = max(enter, first), min(leave, second)
    if enter > leave:
        return None
    return (
        (nearest(x + enter * dx), nearest(y + enter * dy)),
        (nearest(x + leave * dx), nearest(y + leave * dy)),
    )


def frame(canvas: Canvas, box: Box, colour: int, style: int = SOLID_LINE) -> None:
    left, top, right, bottom = box
    corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
    for start, end in pairwise(corners):
        line(canvas, start, end, colour, style)


class Arc(NamedTuple):
    """Part of an ellipse, anticlockwise from three o'clock. The default is the whole of it."""

    x: int
    y: int
    across: int  # the two radii
    down: int
    start: float = 0.0
    end: float = math.tau

    @property
    def whole(self) -> bool:
        return self.end - self.start >= math.tau - 1e-5

    def spans(self, dx: float, dy: float) -> bool:
        """Whether the direction from the centre lies between the two angles."""
        angle = math.atan2(-dy * max(self.across, 1), dx * max(self.down, 1))
        sweep = self.end - self.start
        return (angle - self.start) % math.tau <= (sweep if sweep >= 0 else sweep + math.tau)

    def at(self, angle: float) -> Pixel:
        dx, dy = self.across * math.cos(angle), self.down * math.sin(angle)
        return self.x + nearest(dx), self.y - nearest(dy)


def _chords(centre: int, radius: int, other: int, low: int, high: int) -> Iterator[Pixel]:
    """Each position from `low` to `high` that an ellipse covers, and its half-width there."""
    for position in range(max(centre - radius, low), min(centre + radius, high) + 1):
        share = (position - centre) / radius if radius else 0.0
        yield position, int(other * math.sqrt(1 - share * share) + 0.5)


def outline(canvas: Canvas, arc: Arc, colour: int, spokes: tuple[bool, bool]) -> None:
    """Draw an arc. `spokes` says which of its ends are joined to the centre."""
    clip = canvas.clip
    # A pixel for each row and one for each column leave no gap for PAINT to leak through.
    pixels: list[Pixel] = []
    for y, half in _chords(arc.y, arc.down, arc.across, clip.top, clip.bottom):
        pixels += (arc.x - half, y), (arc.x + half, y)
    for x, half in _chords(arc.x, arc.across, arc.down, clip.left, clip.right):
        pixels += (x, arc.y - half), (x, arc.y + half)
    if not arc.whole:
        pixels = [(x, y) for x, y in pixels if arc.spans(x - arc.x, y - arc.y)]
    for x, y in pixels:
        canvas.plot(x, y, colour)
    for angle, spoke in zip((arc.start, arc.end), spokes, strict=True):
        if spoke:
            tip = arc.at(angle)
            line(canvas, (arc.x, arc.y), tip, colour)
            last = min(pixels, key=lambda pixel: math.dist(pixel, tip), default=tip)
            if clip.holds(*tip):
                line(canvas, tip, last, colour)
        elif not pixels and not arc.whole:
            canvas.plot(*arc.at(angle), colour)


def sector(canvas: Canvas, arc: Arc, brush: Brush) -> None:
    """Fill between an arc and its centre."""
    rays = [(math.cos(a) * arc.across, -math.sin(a) * arc.down) for a in (arc.start, arc.end)]
    for y, half in _chords(arc.y, arc.down, arc.across, canvas.clip.top, canvas.clip.bottom):
        if arc.whole:
            canvas.span(arc.x - half, arc.x + half, y, brush)
            continue
        dy = y - arc.y
        crossings = [dx * dy / rise for dx, rise in rays if rise]
        cuts = sorted([-half, half, *(cut for cut in crossings if -half < cut < half)])
        for left, right in pairwise(cuts):
            if left < right and arc.spans((left + right) / 2, dy):
                canvas.span(arc.x + math.ceil(left), arc.x + math.floor(right), y, brush)


def flood(canvas: Canvas, seed: Pixel, brush: Brush, border: int) -> None:
    """Fill outwards from `seed` as far as the border colour or the edge of the viewport."""
    clip = canvas.clip
    if not clip.holds(*seed):
        return
    width = clip.right - clip.left + 1
    is_border = bytes(colour == border for colour in range(256))
    rows: dict[int, bytearray] = {}  # 1 for border and for filled, 0 for still to fill
    stretches = [(seed[0] - clip.left, seed[0] - clip.left + 1, seed[1])]
    while stretches:
        at, stop, y = stretches.pop()
        if not clip.top <= y <= clip.bottom:
            continue
        if y not in rows:
            rows[y] = bytearray(canvas.read(clip.left, y, width).translate(is_border) + b"\1")
        row = rows[y]
        while (at := row.find(0, at, stop)) >= 0:
            left, at = row.rfind(1, 0, at) + 1, row.find(1, at)
            row[left:at] = b"\1" * (at - left)
            canvas.span(clip.left + left, clip.left + at - 1, y, brush)
            stretches += (left, at, y - 1), (left, at, y + 1)
