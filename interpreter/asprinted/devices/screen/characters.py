"""From the machine's bytes to screen cells and control codes."""

from collections.abc import Iterator

from asprinted.devices.screen.grid import SECOND_HALF
from asprinted.dialects import Dialect, Screen
from asprinted.textio.charsets import Charset

BELL, BACKSPACE, TAB, LINE_FEED, HOME, CLEAR, RETURN = range(7, 14)
ESCAPE, RIGHT, LEFT, UP, DOWN = range(27, 32)
NEWLINE = -1
_KANJI_IN, _KANJI_OUT = b"KH"
_JIS_BYTES = range(0x21, 0x7F)
# The IBM PC shows a picture for each control code that it does not act on.
_IBM_PICTURES = dict(enumerate(" ☺☻♥♦♣♠•◘○◙♂♀♪♫☼►◄↕‼¶§▬↨↑↓→←∟↔▲▼")) | {127: "⌂"}
_CONTROLS = frozenset([*range(BELL, RETURN + 1), RIGHT, LEFT, UP, DOWN])


def _is_lead(byte: int) -> bool:
    """Whether a byte opens a Shift-JIS pair."""
    return 0x81 <= byte <= 0x9F or 0xE0 <= byte <= 0xFC


class Decoder:
    """Splits output into runs of cells and control codes, keeping half a kanji between calls."""

    def __init__(self, dialect: Dialect, charset: Charset) -> None:
        self.charset = charset
        self._ibm = dialect.screen is Screen.IBM_PC
        self._shifts = dialect.kanji_shifts
        self._singles: dict[int, str] = {}
        self._held = b""
        self._shifted = False
        self.busy = False  # the next bytes may be part of a kanji, whatever they look like

    def single(self, byte: int) -> str:
        """The one-cell character for a byte."""
        if byte not in self._singles:
            if self._ibm and byte in _IBM_PICTURES:
                text = _IBM_PICTURES[byte]
            else:
                text = self.charset.decode(bytes([byte]))
            self._singles[byte] = text if len(text) == 1 and text.isprintable() else " "
        return self._singles[byte]

    def code(self, character: str) -> int:
        """The byte that shows as this character, or a blank's if there is none."""
        order = (*range(32, 256), *range(32))
        return next((byte for byte in order if self.single(byte) == character), 32)

    def rom_character(self, code: int) -> tuple[str, int, int]:
        """The character that PUT@ KANJI shows for a code, and its width and height in pixels."""
        first, second = divmod(code, 256)
        if first <= 1:
            return self.single(second), 8, 8 if first else 16
        if first in (0x29, 0x2A):  # NEC's half-width rows: ASCII, then katakana
            return self.single(second | 0x80 * (first == 0x2A)), 8, 16
        if _is_lead(first):
            return bytes([first, second]).decode("cp932", "replace")[0], 16, 16
        if not (first in _JIS_BYTES and second in _JIS_BYTES):
            return " ", 16, 16
        return self._kanji(bytes([ESCAPE, _KANJI_IN, first, second]))[0], 16, 16

    def end_line(self) -> list[str]:
        """Leave kanji mode, and give up waiting for the rest of a pair."""
        cells = [self.single(byte) for byte in self._held if byte != ESCAPE]
        self._held, self._shifted, self.busy = b"", False, False
        return cells

    def split(self, data: bytes) -> Iterator[list[str] | int]:
        data, self._held = self._held + data, b""
        run: list[str] = []
        at = 0
        while at < len(data):
            byte = data[at]
            at += 1
            if self._opens_pair(byte):
                if at == len(data):
                    self._held = data[-1:]
                    break
                if (pair := self._pair(byte, data[at])) is not None:
                    run += pair
                    at += 1
                    continue
            if byte in _CONTROLS and not (self._ibm and byte == BACKSPACE):
                if run:
                    yield run
                    run = []
                if self._ibm and byte in (RETURN, LINE_FEED):
                    byte = NEWLINE
                elif data[at - 1 : at + 1] == b"\r\n":
                    byte, at = NEWLINE, at + 1
                yield byte
            elif byte >= 32 or self._ibm:
                run.append(self.single(byte))
        self.busy = self._shifted or bool(self._held)
        if run:
            yield run

    def _opens_pair(self, byte: int) -> bool:
        if byte == ESCAPE:
            return self._shifts
        if self._shifted:
            return byte in _JIS_BYTES
        return _is_lead(byte) and self.charset.kanji

    def _pair(self, first: int, second: int) -> list[str] | None:
        """The cells for two bytes, or None if they do not go together."""
        if first == ESCAPE:
            if second not in (_KANJI_IN, _KANJI_OUT):
                return None
            self._shifted = second == _KANJI_IN
            return []
        if self._shifted:
            jis = bytes([ESCAPE, _KANJI_IN, first, second])
            return self._kanji(jis) if second in _JIS_BYTES else None
        if 0x40 <= second <= 0xFC and second != 0x7F:
            return self._kanji(bytes([first, second]))
        return None

    def _kanji(self, code: bytes) -> list[str]:
        text = self.charset.decode(code)
        if len(text) != 1:
            return [self.single(byte) for byte in code[-2:]]
        return [text if text.isprintable() else "\u3000", SECOND_HALF]
