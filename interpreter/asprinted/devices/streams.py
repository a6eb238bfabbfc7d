"""Open files and the printer, as PRINT# and INPUT# see them."""

from collections.abc import Callable
from typing import BinaryIO, Protocol

from asprinted import limits
from asprinted.devices.folder import FileError
from asprinted.errors import BasicError, Code

ENDLESS = 255  # the width that never wraps
END_MARK = b"\x1a"
_CONTROLS = bytes(range(32))
_CR, _LF, _BLANK, _QUOTE, _COMMA = b'\r\n ",'


class Channel(Protocol):
    """Somewhere to print."""

    width: int
    column: int

    def write(self, data: bytes) -> None: ...

    def newline(self) -> None: ...


def set_width(channel: Channel, width: int) -> None:
    if not width:
        raise BasicError(Code.ILLEGAL_CALL, "a width cannot be 0")
    channel.width = width


class Paper:
    """A channel that only counts columns. Control characters take up none."""

    def __init__(self, emit: Callable[[bytes], object], width: int = ENDLESS) -> None:
        self.width = width
        self.column = 0
        self.room: Callable[[], int] = lambda: 0  # bytes left in the record, if there is one
        self._emit = emit

    def write(self, data: bytes) -> None:
        self._emit(data)
        _, returned, last = data.rpartition(b"\r")
        self.column = (0 if returned else self.column) + len(last.translate(None, _CONTROLS))
        self.column %= 256

    def newline(self) -> None:
        self.write(b"\r\n")


class Printer(Paper):
    """Unlike a file, it breaks a line that fills even in the middle of an item."""

    def write(self, data: bytes) -> None:
        if self.width == ENDLESS or self.column + len(data) <= self.width:
            super().write(data)
            return
        for code in data:
            if self.column >= self.width and code >= _BLANK:
                super().write(b"\r\n")
            super().write(bytes((code,)))


class Scanner:
    """Reads values from bytes by Microsoft's rules for INPUT# and LINE INPUT#."""

    def __init__(self, data: bytes | bytearray) -> None:
        self.data = data
        self.at = 0

    def exhausted(self) -> Exception:
        return FileError("past end", "the file has no more data")

    def at_end(self) -> bool:
        return self.at >= len(self.data)

    def take(self, count: int) -> bytes:
        if self.at + count > len(self.data):
            self.at = len(self.data)
            raise self.exhausted()
        self.at += count
        return bytes(self.data[self.at - count : self.at])

    def _next(self) -> int | None:
        if self.at_end():
            return None
        self.at += 1
        return self.data[self.at - 1]

    def _skip(self, code: int) -> bool:
        found = not self.at_end() and self.data[self.at] == code
        self.at += found
        return found

    def line(self) -> bytes:
        return self._until((), self.take(1)[0], keep_feeds=True)

    def item(self, *, numeric: bool) -> bytes:
        """The text of the next value."""
        while (code := self.take(1)[0]) == _BLANK:
            pass
        if numeric:
            return self._until((_BLANK, _COMMA), code, keep_feeds=False)
        if code != _QUOTE:
            return self._until((_COMMA,), code, keep_feeds=False).rstrip(b" ")
        text = bytearray()
        while len(text) < 255 and (inside := self._next()) not in (None, _QUOTE):
            text += bytes((inside,)) if inside else b""
        self._skip_separator()
        return bytes(text)

    def _until(self, stops: tuple[int, ...], code: int | None, *, keep_feeds: bool) -> bytes:
        text, after_feed = bytearray(), False
        while code is not None:
            if code == _CR and not after_feed:
                self._skip(_LF)
                break
            if code in stops:
                if code == _BLANK:
                    self._skip_separator()
                break
            # A line feed, or a line feed and return, continues the line.
            if code and (keep_feeds or code not in (_CR, _LF)):
                text.append(code)
                if len(text) == 255:
                    break
            after_feed, code = code == _LF, self._next()
        return bytes(text)

    def _skip_separator(self) -> None:
        while self._skip(_BLANK):
            pass
        if not self._skip(_COMMA) and self._skip(_CR):
            self._skip(_LF)


class OpenFile:
    """What every open file answers to. By default it is in the wrong mode."""

    path: object = None

    def channel(self) -> Channel:
        raise FileError("mode", "the file is not open for writing")

    def scanner(self) -> Scanner:
        raise FileError("mode", "the file is not open for reading")

    def at_end(self) -> bool:
        return self.scanner().at_end()

    def location(self) -> int:
        """The bytes read or written, or the last record used."""
        return 0

    def length(self) -> int:
        return 0

    def close(self) -> None:
        pass


class InputFile(OpenFile):
    def __init__(self, scanner: Scanner, size: int) -> None:
        self._scanner = scanner
        self._size = size

    def scanner(self) -> Scanner:
        return self._scanner

    def location(self) -> int:
        return self._scanner.at

    def length(self) -> int:
        return self._size


class Device(OpenFile):
    def __init__(self, channel: Channel) -> None:
        self._channel = channel

    def channel(self) -> Channel:
        return self._channel


class OutputFile(Device):
    def __init__(self, stream: BinaryIO, spend: Callable[[int], None], last: bytes) -> None:
        super().__init__(Paper(self._write))
        self._stream = stream
        self._spend = spend
        self._last = last

    def _write(self, data: bytes) -> None:
        self._spend(max(len(data), limits.FILE_ITEM_BYTES))
        self._stream.write(data)

    def location(self) -> int:
        return self._stream.tell()

    def length(self) -> int:
        return self._stream.tell()

    def close(self) -> None:
        with self._stream:
            self._stream.write(self._last)


class _Record(Scanner):
    """A random file's buffer, which PRINT# and INPUT# move through together."""

    def exhausted(self) -> Exception:
        return BasicError(Code.FIELD_OVERFLOW, "the record is not that long")

    def _next(self) -> int | None:
        return self.take(1)[0]

    def put(self, data: bytes) -> None:
        assert isinstance(self.data, bytearray)
        fits = data[: len(self.data) - self.at]
        self.data[self.at : self.at + len(fits)] = fits
        self.take(len(data))


class RandomFile(Device):
    def __init__(
        self,
        stream: BinaryIO,
        spend: Callable[[int], None],
        buffer: bytearray,
        changed: Callable[[], None],
    ) -> None:
        self.buffer = buffer
        self._changed = changed
        self._record = _Record(self.buffer)
        paper = Paper(self._print)
        paper.room = lambda: len(buffer) - self._record.at
        super().__init__(paper)
        self._stream = stream
        self._spend = spend
        self._number = 0

    def _print(self, data: bytes) -> None:
        try:
            self._record.put(data)
        finally:
            self._changed()

    def scanner(self) -> Scanner:
        return self._record

    def _seek(self, number: int | None) -> int:
        self._number = self._number + 1 if number is None else number
        self._record.at = 0
        return self._stream.seek((self._number - 1) * len(self.buffer))

    def holds(self, number: int | None) -> bool:
        before = self._number if number is None else number - 1
        return before * len(self.buffer) < self.length()

    def get(self, number: int | None) -> None:
        self._seek(number)
        data = self._stream.read(len(self.buffer))
        self.buffer[:] = data.ljust(len(self.buffer), b"\0")
        self._changed()

    def put(self, number: int | None) -> None:
        size = self.length()
        self._spend(max(0, self._seek(number) + len(self.buffer) - size))
        self._stream.write(self.buffer)

    def at_end(self) -> bool:
        return self._number * len(self.buffer) > self.length()

    def location(self) -> int:
        return self._number

    def length(self) -> int:
        return self._stream.seek(0, 2)

    def close(self) -> None:
        self._stream.close()
