"""Programs in the run's folder, as LOAD, MERGE, CHAIN and SAVE read and write them."""

from pathlib import Path

from asprinted.devices.folder import FileError
from asprinted.errors import BasicError, Code, InputError
from asprinted.runtime.disk import Disk
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.setup import Warn
from asprinted.source.lines import LAST_LINE
from asprinted.source.listing import Listing
from asprinted.source.reader import parse_listing
from asprinted.textio.reading import read_bytes
from asprinted.textio.writing import write_atomic


class ProgramFiles:
    def __init__(self, program: CurrentProgram, disk: Disk, warn: Warn) -> None:
        self._program = program
        self._disk = disk
        self._warn = warn

    def _path(self, text: str) -> Path:
        """A name with no extension may mean the file as it is, or with `.BAS`."""
        path = self._disk.find(text)
        if path.suffix or text.endswith("."):
            return path
        extended = self._disk.find(text.rstrip() + (".bas" if text.islower() else ".BAS"))
        return path if path.is_file() and not extended.is_file() else extended

    def read(self, name: bytes) -> Listing:
        dialect = self._program.dialect
        with self._disk.named(name) as text:
            path = self._path(text)
            if not path.is_file():
                raise FileError("missing", f"there is no program {text}")
        try:
            data = read_bytes(path)
            if not data.strip(b"\x1a \r\n"):
                return Listing(path.name, (), self._program.charset, None, ())
            encoding = self._program.file_encoding
            content = _as_text(data) if encoding else data
            listing = parse_listing(
                content, name=path.name, dialect=dialect.name, encoding=encoding
            )
        except InputError as error:
            raise FileError("not a program", str(error)) from None
        longest = dialect.longest_stored_line if data[:1] < b"\x80" else None
        for line in listing.lines:
            where = f"line {line.number} of {path.name}"
            if line.number > LAST_LINE:
                raise BasicError(Code.SYNTAX, f"{where}: line numbers end at {LAST_LINE}")
            if longest and "\n" in line.text:
                raise FileError("not a program", f"the row after {where} has no number")
            if longest and len(f"{line.number}{line.text}") > longest:
                raise BasicError(Code.LINE_BUFFER_OVERFLOW, f"{where} is over {longest} characters")
        for note in listing.notes:
            self._warn(note)
        return listing

    def write(self, name: bytes, listing: str) -> None:
        """Always as UTF-8 text, which loses nothing and which LOAD reads."""
        data = listing.encode()
        with self._disk.named(name) as text:
            path = self._path(text)
            self._disk.require_closed(path)
            self._disk.spend_on_entry()
            self._disk.spend(len(data))
        try:
            write_atomic(path, data)
        except InputError as error:
            raise FileError("io", str(error)) from None


def _as_text(data: bytes) -> str | bytes:
    """SAVE writes UTF-8, whatever encoding the run's other files are in."""
    try:
        return data if data.isascii() else data.decode("utf-8")
    except UnicodeDecodeError:
        return data
