"""OPEN, CLOSE, and the statements and functions on open files."""

import os
import re
from functools import partial
from pathlib import Path
from typing import Any

from asprinted.devices.folder import FileError, failure
from asprinted.devices.streams import (
    END_MARK,
    Device,
    InputFile,
    OpenFile,
    OutputFile,
    RandomFile,
    Scanner,
    set_width,
)
from asprinted.errors import BasicError, Code, InputError
from asprinted.runtime.disk import Disk
from asprinted.runtime.fields import Fields
from asprinted.runtime.items import leading_value
from asprinted.runtime.named_devices import NamedDevices
from asprinted.runtime.numbers import Numbers
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.recoding import Recoder
from asprinted.runtime.setup import Warn

_NO_FILE = re.compile(r" *|[A-Za-z]\w+:.*")
_LAST_RECORD = 2**25
_SECTOR = 256
_BLOCK = 128  # GW-BASIC's LOC counts a sequential file in these


class Files:
    def __init__(
        self,
        program: CurrentProgram,
        disk: Disk,
        devices: NamedDevices,
        fields: Fields,
        recoder: Recoder,
        numbers: Numbers,
        warn: Warn,
    ) -> None:
        self.devices = devices
        self._program = program
        self._dialect = program.dialect
        self._disk = disk
        self._fields = fields
        self._recoder = recoder
        self._numbers = numbers
        self._warn = warn
        self._open = disk.open_files
        self._written: set[Path] = set()
        self._buffers: dict[int, bytearray] = {}  # they outlast CLOSE, and so does FIELD
        self._scanner = Scanner(b"")
        self._misread = False

    def opened(self, number: int) -> OpenFile:
        if number not in self._open:
            known = 0 < number <= self._dialect.most_files
            raise FileError("not open" if known else "number", f"file {number} is not open")
        return self._open[number]

    def random(self, number: int) -> RandomFile:
        file = self.opened(number)
        if not isinstance(file, RandomFile):
            raise FileError("mode", f"file {number} is not a random file")
        return file

    def begin_field(self, number: int) -> None:
        self._fields.begin(self.random(number).buffer)

    def open_mode_first(self, mode: bytes, number: int, name: bytes, length: int | None) -> None:
        self.open(name, mode, number, length)

    def open(self, name: bytes, mode: bytes, number: int, length: int | None) -> None:
        letter = mode[:1].upper()
        if letter not in (b"I", b"O", b"A", b"R"):
            raise FileError("mode", "the mode is I, O, A or R")
        if not 0 < number <= self._dialect.most_files:
            raise FileError("number", f"files are numbered 1 to {self._dialect.most_files}")
        if length is not None and length < 1:
            raise BasicError(Code.ILLEGAL_CALL, "a record holds at least one byte")
        if number in self._open:
            raise FileError("open", f"file {number} is already open")
        text = self._program.charset.decode(name)
        length = length or self._dialect.record_length
        if letter == b"R" and self.devices.is_nothing(text):
            # Programs print into its buffer, to get what PRINT USING makes as a string.
            self._open[number] = self._open_random(Path(os.devnull), number, length)
            return
        if device := self.devices.open(text, letter):
            self._open[number] = device
            return
        if _NO_FILE.fullmatch(text):
            raise FileError("no name", f"{text!r} names no file and no known device")
        path = self._disk.find(text)
        if letter in (b"O", b"A"):
            self._disk.require_closed(path)
        try:
            file = self._open_path(path, letter, number, length)
        except OSError as error:
            raise failure(error, text) from None
        file.path = path
        self._open[number] = file

    def _open_path(self, path: Path, letter: bytes, number: int, length: int) -> OpenFile:
        disk = self._disk
        if letter == b"I":
            data = disk.read(path)
            text = data.partition(END_MARK)[0]
            if path not in self._written:
                text = self._recoder.data_file(data, path.name)
            return InputFile(Scanner(text), len(data))
        if not path.exists():
            disk.spend_on_entry()
            path.touch()
        self._written.add(path)
        if letter == b"R":
            return self._open_random(path, number, length)
        stream = path.open("r+b")
        if letter == b"A":  # the end mark is looked for in the last block
            start = stream.seek(max(0, stream.seek(0, 2) - 1) // _BLOCK * _BLOCK)
            stream.seek(start + len(stream.read().partition(END_MARK)[0]))
        stream.truncate()
        last = END_MARK if self._dialect.ends_files_with_mark else b""
        return OutputFile(stream, disk.spend, last)

    def _open_random(self, path: Path, number: int, length: int) -> OpenFile:
        buffer = self._buffers.setdefault(number, bytearray())
        buffer[:] = buffer[:length].ljust(length, b"\0")
        changed = partial(self._fields.refresh, buffer)
        changed()
        return RandomFile(path.open("r+b"), self._disk.spend, buffer, changed)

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
        if isinstance(file, Device) and file.channel() is not self.devices.console:
            set_width(file.channel(), width)

    # Reading

    def select_input(self, number: int) -> None:
        self._scanner = self.opened(number).scanner()

    def read_line(self, _kind: str) -> bytes:
        return self._scanner.line()

    def read_value(self, kind: str) -> Any:
        item = self._scanner.item(numeric=kind != "$")
        if kind == "$":
            return item
        value, rest = leading_value(self._numbers, item, kind)
        if rest and not self._misread:
            self._misread = True
            text = self._program.charset.decode(item[:40])
            self._warn(
                f"INPUT # met {text!r} for a number, and took its leading digits or 0,"
                " as the original did"
            )
        return value

    def take(self, count: int, number: int | None = None) -> bytes:
        """INPUT$."""
        if not count:
            raise BasicError(Code.ILLEGAL_CALL, "INPUT$ reads at least one character")
        if number is None:
            return self.devices.keyboard.keys(count)
        return self.opened(number).scanner().take(count)

    def at_end(self, number: int) -> int:
        if not number and self._dialect.keyboard_is_file_zero:
            return 0
        return -self.opened(number).at_end()

    def location(self, number: int) -> float:
        file = self.opened(number)
        place = file.location()
        if isinstance(file, RandomFile):
            pass
        elif self._dialect.counts_sectors:
            place = -(-place // _SECTOR)
        elif isinstance(file, InputFile):  # the first block is read on opening
            place = max(1, -(-place // _BLOCK))
        else:
            place //= _BLOCK
        return self._numbers.arithmetic.float_to_s(place)

    def length(self, number: int) -> float:
        file = self.opened(number)
        size = file.length()
        if self._dialect.counts_sectors:
            size = -(-size // (len(file.buffer) if isinstance(file, RandomFile) else _SECTOR))
        return self._numbers.arithmetic.float_to_s(size)

    # Random files

    def get(self, number: int, record: float | None = None) -> None:
        file, place = self.random(number), _record_number(record)
        if self._dialect.get_stops_at_end and not file.holds(place):
            raise FileError("past end", "the file has no such record")
        file.get(place)

    def put(self, number: int, record: float | None = None) -> None:
        self.random(number).put(_record_number(record))


def _record_number(record: float | None) -> int | None:
    if record is not None and not 0.5 <= record <= _LAST_RECORD:
        raise FileError("record", f"records are numbered 1 to {_LAST_RECORD:,}")
    return record if record is None else int(record + 0.5)
