"""Lines, frames and flood fills. The work is bounded by the screen, not by the shape."""

from fractions import Fraction
from itertools import pairwise

from asprinted.devices.screen.canvas import Box, Brush, Canvas

SOLID_LINE = 0xFFFF

Pixel = tuple[int, int]


def nearest(value: float | Fraction) -> int:
    """Round halves away from zero, as the machines do."""
    return int(value + 0.5) if value >= 0 else -int(0.5 - value)


def line(canvas: Canvas, start: Pixel, end: Pixel, colour: int, style: int = SOLID_LINE) -> None:
    """Draw the pixels that the PC-8801 was measured to draw (see docs/reference/screen.md)."""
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
