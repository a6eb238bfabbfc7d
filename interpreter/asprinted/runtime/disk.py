"""The statements on files by name, and the count of what a run has written."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from asprinted import limits
from asprinted.devices.console import Console
from asprinted.devices.folder import FileError, Folder, failure
from asprinted.devices.streams import Channel, OpenFile
from asprinted.errors import LimitError
from asprinted.runtime.printer import LinePrinter
from asprinted.runtime.program import CurrentProgram

_ENTRY_COST = 32 * 1024  # a new file or folder counts as this many bytes
_NAME_COLUMN = 16
_LONG_NAME = re.compile(r"([^\\/:.]{1,8})[^\\/:.]*(\.[^\\/:.]{0,3})?[^\\/:.]*$")


class Disk:
    def __init__(
        self, program: CurrentProgram, root: Path | None, console: Console, printer: LinePrinter
    ) -> None:
        self.folder = Folder(root)
        self.open_files: dict[int, OpenFile] = {}  # by number
        self._program = program
        self._console = console
        self._printer = printer
        self._spent = 0

    def require_closed(self, path: Path) -> None:
        if any(file.path == path for file in self.open_files.values()):
            raise FileError("open", f"{path.name} is open")

    def spend(self, size: int) -> None:
        self._spent += size
        if self._spent > limits.DISK_BYTES:
            most = limits.output_limit(limits.DISK_BYTES, limits.FILE_ITEM_BYTES)
            raise LimitError(f"files written would pass {most}")

    def spend_on_entry(self) -> None:
        self.spend(_ENTRY_COST)

    def find(self, name: str) -> Path:
        """A file's path. A long name also finds the file that DOS would have made of it."""
        path = self.folder.resolve(name)
        if self._program.dialect.dos_names and not path.exists():
            short = self.folder.resolve(_LONG_NAME.sub(r"\1\2", name.strip()))
            return short if short.is_file() else path
        return path

    def read(self, path: Path) -> bytes:
        if path.stat().st_size > limits.DISK_BYTES:
            raise LimitError(f"{path.name} is over the limit of {limits.DISK_BYTES >> 20} MB")
        return path.read_bytes()

    @contextmanager
    def named(self, name: bytes) -> Iterator[str]:
        """A name as text, with the system's errors on it made the dialect's."""
        text = self._program.charset.decode(name)
        try:
            yield text
        except OSError as error:
            raise failure(error, text) from None

    def kill(self, name: bytes) -> None:
        with self.named(name) as text:
            wild = "*" in text or "?" in text
            paths = self.folder.matching(text) if wild else [self.find(text)]
            if not (paths := [path for path in paths if path.is_file()]):
                raise FileError("missing", f"there is no file {text}")
            for path in paths:
                self.require_closed(path)
                path.unlink()

    def rename(self, old: bytes, new: bytes) -> None:
        with self.named(old) as old_name, self.named(new) as new_name:
            source, target = self.find(old_name), self.folder.resolve(new_name)
            if not source.is_file():
                raise FileError("missing", f"there is no file {old_name}")
            if target.exists():
                raise FileError("exists", f"{new_name} is there already")
            self.require_closed(source)
            source.rename(target)

    def make_folder(self, name: bytes) -> None:
        with self.named(name) as text:
            self.spend_on_entry()
            self.folder.resolve(text).mkdir()

    def remove_folder(self, name: bytes) -> None:
        with self.named(name) as text:
            path = self.folder.resolve(text)
            if path == self.folder.root or not path.is_dir():
                raise FileError("path", f"{text} is not a folder that can be removed")
            path.rmdir()

    def change_folder(self, name: bytes) -> None:
        with self.named(name) as text:
            self.folder.enter(text)

    def show(self, pattern: bytes | float = b"") -> None:
        self._list(pattern, self._console)

    def show_on_printer(self, pattern: bytes | float = b"") -> None:
        self._list(pattern, self._printer.channel)

    def _list(self, pattern: bytes | float, channel: Channel) -> None:
        """N88-BASIC's FILES takes a drive number, and every drive is the one folder."""
        with self.named(pattern if isinstance(pattern, bytes) else b"") as text:
            paths = self.folder.matching(text)
        if text and not paths:
            raise FileError("missing", f"no file fits {text}")
        for path in paths:
            name = self._program.charset.encode(path.name)
            name += b" " * (_NAME_COLUMN - len(name) % _NAME_COLUMN)
            if channel.column + len(name) >= channel.width:
                channel.newline()
            channel.write(name)
        channel.newline()
