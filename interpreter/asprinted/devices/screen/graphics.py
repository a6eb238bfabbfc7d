"""Graphics state that all the machines share: viewport, window, last point and palette."""

import zlib
from abc import ABC, abstractmethod
from typing import NamedTuple

from asprinted.devices.screen.canvas import Box, Canvas
from asprinted.devices.screen.shapes import Pixel, nearest
from asprinted.devices.screen.sprites import Layout
from asprinted.errors import BasicError, Code

Colour = tuple[int, int, int]
Point = tuple[float, float, bool]  # x, y, and whether it is a STEP from the last point
Window = tuple[float, float, float, float]  # world coordinates of the top left and bottom right

_FAR = 1e60  # keeps scaled coordinates finite


class Picture(NamedTuple):
    """What the monitor shows: palette numbers, compressed, and their colours."""

    width: int
    height: int
    packed: bytes
    palette: tuple[Colour, ...]


class Graphics(ABC):
    """`machines` adds each family's modes, pages and palettes."""

    canvas: Canvas
    layout: Layout
    mode: int
    colours: int  # how many palette numbers a statement may name
    aspect: float  # CIRCLE's default
    foreground: int
    background = 0
    pen: int | None = None  # DRAW's colour, if it is not the foreground
    palette: list[Colour]

    def __init__(self, *, overflows: tuple[bool, bool]) -> None:
        self._overflows = overflows  # past 16 bits: without a window, and with one
        self.window: Window | None = None
        self.origin: Pixel = (0, 0)  # where screen coordinates count from
        self.last = (0.0, 0.0)  # in world coordinates

    @abstractmethod
    def shown(self) -> tuple[bytes, list[Colour]] | None:
        """The pixels on the monitor and their colours, or None when it shows only text."""

    def is_blank(self) -> bool:
        shown = self.shown()
        return shown is None or shown[0] == shown[0][:1] * len(shown[0])

    def picture(self) -> Picture | None:
        if (shown := self.shown()) is None:
            return None
        pixels, palette = shown
        return Picture(self.canvas.width, self.canvas.height, zlib.compress(pixels, 1), (*palette,))

    def reset_view(self) -> None:
        self.window = None
        self.set_view(self.canvas.bounds, (0, 0))

    def set_view(self, box: Box, origin: Pixel) -> None:
        self.canvas.clip, self.origin = box, origin
        self.home()

    def home(self) -> None:
        """Put the last point where the machine does after CLS, VIEW or WINDOW."""
        self.last = self.to_world(*self.canvas.clip[:2])

    def scale(self) -> tuple[float, float]:
        """Pixels to a world unit, across and down."""
        if self.window is None:
            return 1.0, 1.0
        (left, top, right, bottom), (x1, y1, x2, y2) = self.canvas.clip, self.window
        return (right - left) / (x2 - x1), (bottom - top) / (y2 - y1)

    def to_pixel(self, x: float, y: float) -> Pixel:
        if self.window is None:
            across, down = self.origin
        else:
            (scale_x, scale_y), (across, down) = self.scale(), self.canvas.clip[:2]
            x, y = (x - self.window[0]) * scale_x, (y - self.window[1]) * scale_y
        if 0 <= x < 32767 and 0 <= y < 32767:
            return int(x + 0.5) + across, int(y + 0.5) + down
        return self.whole(x) + across, self.whole(y) + down

    def whole(self, length: float) -> int:
        """A length or coordinate in pixels, which some machines hold in 16 bits."""
        if -32768.5 < length < 32767.5:
            return nearest(length)
        if self._overflows[self.window is not None] or length != length:
            raise BasicError(Code.OVERFLOW, f"{length:g} pixels is outside -32768 to 32767")
        return nearest(max(-_FAR, min(length, _FAR)))

    def to_world(self, x: float, y: float) -> tuple[float, float]:
        if self.window is None:
            return float(x - self.origin[0]), float(y - self.origin[1])
        (left, top, right, bottom), (x1, y1, x2, y2) = self.canvas.clip, self.window
        return (
            x1 + (x - left) * (x2 - x1) / max(right - left, 1),
            y1 + (y - top) * (y2 - y1) / max(bottom - top, 1),
        )

    def visit(self, point: Point) -> Pixel:
        """Make a point in world coordinates the last point, and give its pixel."""
        x, y, step = point
        try:
            if step:
                if self.window is None:
                    x, y = self.whole(x), self.whole(y)
                x, y = x + self.last[0], y + self.last[1]
            pixel = self.to_pixel(x, y)
        except TypeError:
            raise BasicError(Code.TYPE_MISMATCH, "a coordinate must be a number") from None
        if self.window is None:
            x, y = pixel[0] - self.origin[0], pixel[1] - self.origin[1]
        self.last = x, y
        return pixel

    def visit_screen(self, point: Point) -> Pixel:
        """As `visit`, for N88's statements that take screen coordinates whatever the window."""
        across, down = self.to_pixel(*self.last) if point[2] else self.origin
        pixel = self.whole(point[0]) + across, self.whole(point[1]) + down
        self.last = self.to_world(*pixel)
        return pixel
