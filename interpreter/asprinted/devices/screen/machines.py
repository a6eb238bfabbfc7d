"""The graphics modes, pages and palettes of NEC's machines and of the IBM PC."""

from typing import NamedTuple

from asprinted.devices.screen.canvas import Canvas, Plane
from asprinted.devices.screen.graphics import Colour, Graphics
from asprinted.devices.screen.sprites import Layout
from asprinted.errors import BasicError, Code

BLACK, WHITE = (0, 0, 0), (255, 255, 255)
# NEC's colour codes have a bit each for blue, red and green; the analogue ones, four bits each.
NEC_COLOURS: list[Colour] = [(255 * (n >> 1 & 1), 255 * (n >> 2), 255 * (n & 1)) for n in range(8)]
_NEC_DIM = (0x777, 0x00A, 0x0A0, 0x0AA, 0xA00, 0xA0A, 0xAA0, 0xAAA)
_NEC_WIDTH = 640
_NEC_BANK = _NEC_WIDTH * 400


def analogue(code: int) -> Colour:
    return 17 * (code >> 4 & 15), 17 * (code >> 8), 17 * (code & 15)


def ega(code: int) -> Colour:
    """One of the EGA's 64 colours: bits 0 to 2 are strong blue, green and red; 3 to 5, weak."""
    red, green, blue = (170 * (code >> bit & 1) + 85 * (code >> bit + 3 & 1) for bit in (2, 1, 0))
    return red, green, blue


IBM_COLOURS = [ega(code) for code in (0, 1, 2, 3, 4, 5, 20, 7, *range(56, 64))]


class NecGraphics(Graphics):
    """Graphics lie under the text in every mode, and a change of mode wipes nothing.

    Memory is banks of 640×400 pixels. A 200-line page is half a bank, and a monochrome page is
    one bit plane, so what is drawn in one mode shows in another as it did on the machine.
    """

    def __init__(self, *, pc88: bool) -> None:
        super().__init__(overflows=(pc88, False))
        self.pc88 = pc88
        self._memory = bytearray(_NEC_BANK * (1 if pc88 else 2))
        self.mode, self.page, self.display, self.visible = 0, 0, 1, True
        self.foreground = 7
        self.set_palette_mode(0)

    @property
    def monochrome(self) -> bool:
        return self.mode in (1, 2)

    def set_palette_mode(self, palette_mode: int) -> None:
        """0 is eight colours, 1 eight of 4,096, and 2 sixteen of 4,096."""
        self.palette_mode = palette_mode
        self._planes = 4 if palette_mode == 2 else 3
        self.colours = 1 << self._planes
        self.foreground %= self.colours
        self.background %= self.colours
        self.reset_palette()
        self.page = min(self.page, self.pages(self.mode) - 1)
        self.select(self.mode, self.page)

    def reset_palette(self) -> None:
        dim = [analogue(code) for code in _NEC_DIM]
        self.palette = NEC_COLOURS + (dim if self.palette_mode == 2 else NEC_COLOURS)

    def pages(self, mode: int) -> int:
        return 3 if self.pc88 else (4, 4 * self._planes, 2 * self._planes, 2)[mode]

    def select(self, mode: int, page: int) -> None:
        """Draw on this page from now on. The viewport stays while the size does."""
        before = getattr(self, "canvas", None)
        self.mode, self.page = mode, page
        height = 400 if mode >= 2 else 200
        if self.pc88 and mode != 1:
            page = 0
        if self.monochrome:
            part, bit = divmod(page, self._planes)
            self.canvas = Plane(self._memory, _NEC_WIDTH, height, part * _NEC_WIDTH * height, bit)
        else:
            self.canvas = Canvas(self._memory, _NEC_WIDTH, height, page * _NEC_WIDTH * height)
        if before and before.height == height:
            self.canvas.clip = before.clip
        self.layout = Layout(1 if self.monochrome else self._planes)
        self.aspect = height / 400

    def shown(self) -> tuple[bytes, list[Colour]] | None:
        part, mask = self._displayed()
        if not (self.visible and mask):
            return None
        size = _NEC_WIDTH * self.canvas.height
        pixels = bytes(self._memory[part * size : (part + 1) * size])
        if self.monochrome:
            return pixels.translate(bytes(bool(n & mask) for n in range(256))), [BLACK, WHITE]
        return pixels, self.palette

    def _displayed(self) -> tuple[int, int]:
        """The part of memory on show and its planes, from SCREEN's fourth argument."""
        if self.pc88:
            return 0, self.display if self.mode == 1 else 1 if self.mode == 2 else 7
        upper, mask = divmod(self.display, self.colours)
        bank = upper >> 1 & 1
        if self.mode == 0:
            return 2 * bank + (mask == 2), mask
        return (upper & 3 if self.mode == 1 else bank), mask


class IbmMode(NamedTuple):
    width: int
    height: int
    layout: Layout
    pages: int


IBM_MODES = {
    1: IbmMode(320, 200, Layout(1, bits=2), 1),
    2: IbmMode(640, 200, Layout(1), 1),
    7: IbmMode(320, 200, Layout(4), 8),
    8: IbmMode(640, 200, Layout(4), 4),
    9: IbmMode(640, 350, Layout(4), 2),
}


class IbmGraphics(Graphics):
    """One of GW-BASIC's graphics modes. A change of mode makes a new, blank one."""

    def __init__(self, mode: int) -> None:
        super().__init__(overflows=(True, True))
        self.mode = mode
        width, height, self.layout, pages = IBM_MODES[mode]
        self._pages = [Canvas(bytearray(width * height), width, height) for _ in range(pages)]
        self.canvas = self._displayed = self._pages[0]
        self.colours = 1 << self.layout.planes * self.layout.bits
        self.foreground = self.colours - 1
        self.aspect = 4 / 3 * height / width
        self.reset_palette()
        self.home()

    def reset_palette(self) -> None:
        numbers = {1: (0, 11, 13, 15), 2: (0, 15)}.get(self.mode, range(16))
        self.palette = [IBM_COLOURS[number] for number in numbers]

    def select(self, page: int, displayed: int) -> None:
        if max(page, displayed) >= len(self._pages):
            raise BasicError(Code.ILLEGAL_CALL, f"this mode has {len(self._pages)} page(s)")
        self._pages[page].clip = self.canvas.clip
        self.canvas, self._displayed = self._pages[page], self._pages[displayed]

    def home(self) -> None:
        left, top, right, bottom = self.canvas.clip
        self.last = self.to_world((left + right + 1) // 2, (top + bottom + 1) // 2)

    def shown(self) -> tuple[bytes, list[Colour]]:
        page = self._displayed
        return page.read(0, 0, page.width * page.height), self.palette
