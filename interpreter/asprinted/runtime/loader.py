"""Starting afresh and changing the program: RUN, CLEAR, NEW, LOAD, MERGE and CHAIN."""

import re
from collections.abc import Container, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from asprinted.compiler.expressions import Context
from asprinted.compiler.unit import Unit
from asprinted.devices.folder import FileError
from asprinted.devices.screen.characters import Decoder
from asprinted.errors import BasicError, Code, InputError
from asprinted.runtime.setup import Finished, PlacedError
from asprinted.source.charset import Charset
from asprinted.source.lines import LAST_LINE
from asprinted.source.listing import Listing, SourceLine
from asprinted.source.reader import parse_listing
from asprinted.source.text import read_bytes
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

LineRange = tuple[float | None, float | None]

_COMMON = re.compile("COMMON", re.IGNORECASE)
_EMPTY_COMMON = re.compile(r"COMMON\s*(?:$|[:'])", re.IGNORECASE)
_SQUARE = re.compile(r"[\w.]+[%!#$]? *\[")


def within(lines: Iterable[SourceLine], span: LineRange) -> list[SourceLine]:
    first, last = span
    return [
        line
        for line in lines
        if (first is None or line.number >= first) and (last is None or line.number <= last)
    ]


class Loader:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine

    def _reset(self, keep: Container[str] = (), *, functions: bool = False) -> None:
        machine = self._machine
        fresh = Context()
        machine.change(machine.context._replace(types=fresh.types, base=fresh.base))
        machine.variables.clear(keep)
        machine.control.reset()
        machine.data.restore(0)
        machine.arithmetic.reset_rnd()
        if not functions:
            machine.functions.forget()

    def clear(self, following: int, *_sizes: float) -> int:
        self._machine.close_files()
        self._reset()
        return following

    def run(self, line: float | None = None) -> int:
        self.clear(0)
        return self._start(line)

    def _start(self, number: float | None) -> int:
        outline = self._machine.unit.outline
        if self._machine.dialect.family == "n88":
            for name, positions in outline.labels.items():
                if len(positions) > 1:
                    error = BasicError(Code.DUPLICATE_LABEL, f"*{name} is defined twice")
                    if self._machine.dialect.label_error_has_line:
                        raise PlacedError(error, positions[1])
                    raise PlacedError(error, outline.end)
        position = 0 if number is None else outline.find(int(number))
        if position is None:
            raise BasicError(Code.UNDEFINED_LINE, f"there is no line {number:g}")
        return position

    def install(self, name: str, lines: Iterable[SourceLine], charset: Charset) -> None:
        """Make these lines the program. Positions in the old one mean nothing from here on."""
        machine = self._machine
        if charset != machine.unit.charset:
            self._show_as(charset)
        machine.change(machine.context, Unit(name, Outline(lines, machine.dialect), charset))
        machine.control.reset()

    def _show_as(self, charset: Charset) -> None:
        self._machine.console.decoder = Decoder(self._machine.dialect, charset)

    def widen(self, charset: Charset) -> None:
        """Make room for characters that the program has not used so far. It can still go on."""
        machine = self._machine
        if (wider := self._wider(charset)) != machine.unit.charset:
            self._show_as(wider)
            machine.change(machine.context, Unit(machine.unit.name, machine.unit.outline, wider))

    def edit(self, lines: Iterable[SourceLine], charset: Charset | None = None) -> None:
        """Change the program's lines, which clears the variables."""
        self.install(self._machine.unit.name, lines, self._wider(charset))
        self.clear(0)

    def _wider(self, charset: Charset | None) -> Charset:
        """Strings that outlive a change of program must still read as they did."""
        own = self._machine.unit.charset
        return charset if charset and (charset.kanji or charset.borrowed) and not own.kanji else own

    def new(self, _following: int = 0) -> NoReturn:
        self.edit(())
        self._machine.control.trace_off(0)
        raise Finished("ended")

    def program_path(self, text: str) -> Path:
        """A name with no extension may mean the file as it is, or with `.BAS`."""
        find = self._machine.disk.find
        path = find(text)
        if path.suffix or text.endswith("."):
            return path
        extended = find(text.rstrip() + (".bas" if text.islower() else ".BAS"))
        return path if path.is_file() and not extended.is_file() else extended

    def _read(self, name: bytes) -> Listing:
        machine = self._machine
        with machine.disk.named(name) as text:
            path = self.program_path(text)
            if not path.is_file():
                raise FileError("missing", f"there is no program {text}")
        try:
            data = read_bytes(path)
            if not data.strip(b"\x1a \r\n"):
                return Listing(path.name, (), machine.unit.charset, None, ())
            listing = parse_listing(data, name=path.name, dialect=machine.dialect.name)
        except InputError as error:
            raise FileError("not a program", str(error)) from None
        longest = machine.dialect.longest_stored_line if data[:1] < b"\x80" else None
        for line in listing.lines:
            where = f"line {line.number} of {path.name}"
            if line.number > LAST_LINE:
                raise BasicError(Code.SYNTAX, f"{where}: line numbers end at {LAST_LINE}")
            if longest and "\n" in line.text:
                raise FileError("not a program", f"the row after {where} has no number")
            if longest and len(f"{line.number}{line.text}") > longest:
                raise BasicError(Code.LINE_BUFFER_OVERFLOW, f"{where} is over {longest} characters")
        for note in listing.notes:
            machine.warn(note)
        return listing

    def load(self, name: bytes, start: bool, keep_files: bool) -> int:
        listing = self._read(name)
        if not keep_files:
            self._machine.close_files()
        self.install(listing.name, listing.lines, listing.charset)
        self._reset()
        if not start:
            raise Finished("ended")
        return self._start_loaded(None)

    def _start_loaded(self, number: float | None) -> int:
        try:
            return self._start(number)
        except BasicError as error:  # the running statement is gone
            raise PlacedError(error, self._machine.unit.outline.end) from None

    def merge(self, _following: int, name: bytes) -> NoReturn:
        listing = self._read(name)
        self.edit([*self._machine.unit.outline.lines, *listing.lines], listing.charset)
        raise Finished("ended")

    def without(self, span: LineRange) -> list[SourceLine]:
        """The program less a range of lines, whose last line must exist."""
        lines = self._machine.unit.outline.lines
        doomed = within(lines, span)
        if not doomed or span[1] not in (None, doomed[-1].number):
            raise BasicError(Code.ILLEGAL_CALL, "the range does not end on a line of the program")
        return [line for line in lines if not doomed[0].number <= line.number <= doomed[-1].number]

    def chain(
        self, name: bytes, merge: bool, line: int, everything: bool, span: LineRange | None
    ) -> int:
        machine = self._machine
        listing = self._read(name)
        old = self.without(span) if span else machine.unit.outline.lines
        keep = machine.variables.names() if everything else self._common()
        before = machine.context
        lines = [*old, *listing.lines] if merge else listing.lines
        self.install(listing.name, lines, self._wider(listing.charset))
        self._reset(keep, functions=everything)
        types = before.types if merge else machine.context.types
        machine.change(machine.context._replace(base=before.base, types=types))
        return self._start_loaded(line & 0xFFFF or None)

    def _common(self) -> set[str]:
        """The names in every COMMON of the program, whether or not it has run."""
        machine = self._machine
        outline, names = machine.unit.outline, set()
        for position, statement in outline.walk(having=_COMMON):
            node, column = statement.node, statement.column
            joined, problem = statement.joined, statement.problem
            if not isinstance(node, t.Declare) or node.verb != "COMMON" or joined:
                continue
            line = outline.line(position)
            assert line
            if _EMPTY_COMMON.match(line.text, column):
                continue
            for place in node.places:
                if problem or isinstance(place, t.Fault) or self._refused(place, line.text):
                    raise PlacedError(BasicError(Code.SYNTAX), position, blamed=True)
                if not _SQUARE.match(line.text, place.column):  # `A[1]` is just an element
                    name = machine.context.full_name(place.name)
                    names.add(name + "()" if isinstance(place, t.Element) else name)
        return names

    def _refused(self, place: t.Variable | t.Element, text: str) -> bool:
        """Whether COMMON's brackets hold more than a count of dimensions, or are a bare `[]`."""
        if isinstance(place, t.Variable) or not self._machine.dialect.strict:
            return False
        count = len(place.subscripts)
        return not count if _SQUARE.match(text, place.column) else count > 1
