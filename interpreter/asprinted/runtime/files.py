"""OPEN, CLOSE, and the statements and functions on open files."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asprinted.devices.folder import FileError, failure
from asprinted.devices.streams import (
    END_MARK,
    Device,
    InputFile,
    OpenFile,
    OutputFile,
    Paper,
    RandomFile,
    Scanner,
)
from asprinted.errors import BasicError, Code, InputError
from asprinted.runtime.items import leading_value
from asprinted.runtime.modern import data_file
from asprinted.runtime.output import set_width

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

_DEVICES = {
    "screen": re.compile(r"SCRN:.*|CONS:.*|CON"),
    "printer": re.compile(r"LPT[1-3]?:.*|PRN|LPT[1-3]"),
    "keyboard": re.compile(r"KYBD:.*"),
    "nothing": re.compile(r"NUL"),
    "absent": re.compile(r"(?:COM|CAS)\d?:.*|AUX"),
}
_NO_FILE = re.compile(r" *|[A-Za-z]\w+:.*")
_LAST_RECORD = 2**25
_SECTOR = 256
_BLOCK = 128  # GW-BASIC's LOC counts a sequential file in these


class _Typing(Scanner):
    """The keyboard as a file: it asks for a line whenever it has none."""

    def __init__(self, machine: "Machine") -> None:
        super().__init__(b"")
        self._keyboard = machine.keyboard

    def take(self, count: int) -> bytes:
        while len(self.data) - self.at < count:
            self.data, self.at = self.data[self.at :] + self._keyboard.typed_line(b"") + b"\r", 0
        return super().take(count)


class Files:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._open: dict[int, OpenFile] = {}
        self._written: set[Path] = set()
        self._buffers: dict[int, bytearray] = {}  # they outlast CLOSE, and so does FIELD
        self._scanner = Scanner(b"")
        self._misread = False

    def opened(self, number: int) -> OpenFile:
        if number not in self._open:
            known = 0 < number <= self._machine.dialect.most_files
            raise FileError("not open" if known else "number", f"file {number} is not open")
        return self._open[number]

    def random(self, number: int) -> RandomFile:
        file = self.opened(number)
        if not isinstance(file, RandomFile):
            raise FileError("mode", f"file {number} is not a random file")
        return file

    def require_closed(self, path: Path) -> None:
        if any(file.path == path for file in self._open.values()):
            raise FileError("open", f"{path.name} is open")

    def open_by_letter(self, mode: bytes, number: int, name: bytes, length: int | None) -> None:
        self.open(name, mode, number, length)

    def open(self, name: bytes, mode: bytes, number: int, length: int | None) -> None:
        machine = self._machine
        letter = mode[:1].upper()
        if letter not in (b"I", b"O", b"A", b"R"):
            raise FileError("mode", "the mode is I, O, A or R")
        if not 0 < number <= machine.dialect.most_files:
            raise FileError("number", f"files are numbered 1 to {machine.dialect.most_files}")
        if length is not None and length < 1:
            raise BasicError(Code.ILLEGAL_CALL, "a record holds at least one byte")
        if number in self._open:
            raise FileError("open", f"file {number} is already open")
        text = machine.unit.charset.decode(name)
        if device := _device(text):
            self._open[number] = self._open_device(device, text, letter)
            return
        if _NO_FILE.fullmatch(text):
            raise FileError("no name", f"{text!r} names no file and no known device")
        path = machine.disk.find(text)
        if letter in (b"O", b"A"):
            self.require_closed(path)
        try:
            file = self._open_path(path, letter, number, length or machine.dialect.record_length)
        except OSError as error:
            raise failure(error, text) from None
        file.path = path
        self._open[number] = file

    def _open_device(self, device: str, name: str, letter: bytes) -> OpenFile:
        machine = self._machine
        if device == "absent":
            raise FileError("device", f"{name} is a port or a tape, which cannot be used")
        if device == "keyboard" and letter in (b"O", b"A"):
            raise FileError("mode", f"{name} cannot be written")
        reading = letter == b"I"
        if device == "keyboard" or (reading and name.upper() == "CON"):
            return InputFile(_Typing(machine), 0)
        if device == "nothing":
            return InputFile(Scanner(b""), 0) if reading else Device(Paper(len))
        if reading:
            raise FileError("mode", f"{name} cannot be read")
        return Device(machine.console if device == "screen" else machine.output.printer)

    def _open_path(self, path: Path, letter: bytes, number: int, length: int) -> OpenFile:
        disk = self._machine.disk
        if letter == b"I":
            data = disk.read(path)
            text = data.partition(END_MARK)[0]
            if path not in self._written:
                text = data_file(self._machine, data, path.name)
            return InputFile(Scanner(text), len(data))
        if not path.exists():
            disk.spend_on_entry()
            path.touch()
        self._written.add(path)
        if letter == b"R":
            buffer = self._buffers.setdefault(number, bytearray())
            buffer[:] = buffer[:length].ljust(length, b"\0")
            changed = partial(self._machine.fields.refresh, buffer)
            changed()
            return RandomFile(path.open("r+b"), disk.spend, buffer, changed)
        stream = path.open("r+b")
        if letter == b"A":  # the end mark is looked for in the last block
            start = stream.seek(max(0, stream.seek(0, 2) - 1) // _BLOCK * _BLOCK)
            stream.seek(start + len(stream.read().partition(END_MARK)[0]))
        stream.truncate()
        last = END_MARK if self._machine.dialect.ends_files_with_mark else b""
        return OutputFile(stream, disk.spend, last)

    def close(self, number: int) -> None:
        if file := self._open.pop(number, None):
            file.close()

    def close_all(self) -> None:
        for number in list(self._open):
            self.close(number)

    def shut_down(self) -> None:
        """Close every file, even if one fails."""
        failed = None
        while self._open:
            try:
                self.close_all()
            except OSError as error:
                failed = error
        if failed:
            raise InputError(f"a file could not be written: {failed.strerror}")

    def set_width(self, number: int, width: int) -> None:
        file = self.opened(number)
        if isinstance(file, Device) and file.channel() is not self._machine.console:
            set_width(file.channel(), width)

    def set_device_width(self, name: bytes, width: int) -> None:
        device = _device(name.decode("latin-1"))
        if device == "printer":
            self._machine.output.printer_width(width)
        elif device == "screen":
            self._machine.display.width(float(width))
        elif device is None:
            raise FileError("name", "WIDTH takes the name of a device")

    # Reading

    def select_input(self, number: int) -> None:
        self._scanner = self.opened(number).scanner()

    def read_line(self, _kind: str) -> bytes:
        return self._scanner.line()

    def read_value(self, kind: str) -> Any:
        item = self._scanner.item(numeric=kind != "$")
        if kind == "$":
            return item
        value, rest = leading_value(self._machine, item, kind)
        if rest and not self._misread:
            self._misread = True
            text = self._machine.unit.charset.decode(item[:40])
            self._machine.warn(
                f"INPUT # met {text!r} for a number, and took its leading digits or 0,"
                " as the original did"
            )
        return value

    def take(self, count: int, number: int | None = None) -> bytes:
        """INPUT$."""
        if not count:
            raise BasicError(Code.ILLEGAL_CALL, "INPUT$ reads at least one character")
        if number is None:
            return self._machine.keyboard.keys(count)
        return self.opened(number).scanner().take(count)

    def at_end(self, number: int) -> int:
        if not number and self._machine.dialect.keyboard_is_file_zero:
            return 0
        return -self.opened(number).at_end()

    def location(self, number: int) -> float:
        file = self.opened(number)
        place = file.location()
        if isinstance(file, RandomFile):
            pass
        elif self._machine.dialect.counts_sectors:
            place = -(-place // _SECTOR)
        elif isinstance(file, InputFile):  # the first block is read on opening
            place = max(1, -(-place // _BLOCK))
        else:
            place //= _BLOCK
        return self._machine.arithmetic.float_to_s(place)

    def length(self, number: int) -> float:
        file = self.opened(number)
        size = file.length()
        if self._machine.dialect.counts_sectors:
            size = -(-size // (len(file.buffer) if isinstance(file, RandomFile) else _SECTOR))
        return self._machine.arithmetic.float_to_s(size)

    # Random files

    def get(self, number: int, record: float | None = None) -> None:
        file, place = self.random(number), _record_number(record)
        if self._machine.dialect.get_stops_at_end and not file.holds(place):
            raise FileError("past end", "the file has no such record")
        file.get(place)

    def put(self, number: int, record: float | None = None) -> None:
        self.random(number).put(_record_number(record))


def _device(name: str) -> str | None:
    name = name.strip().upper()
    return next((kind for kind, pattern in _DEVICES.items() if pattern.fullmatch(name)), None)


def _record_number(record: float | None) -> int | None:
    if record is not None and not 0.5 <= record <= _LAST_RECORD:
        raise FileError("record", f"records are numbered 1 to {_LAST_RECORD:,}")
    return record if record is None else int(record + 0.5)
