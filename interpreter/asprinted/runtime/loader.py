"""Starting afresh and changing the program: RUN, CLEAR, NEW, LOAD, MERGE and CHAIN."""

from collections.abc import Container, Iterable
from typing import NamedTuple, NoReturn

from asprinted.compiler.context import DEFAULT_TYPES
from asprinted.compiler.unit import Unit
from asprinted.errors import BasicError, Code
from asprinted.numeric.base import Arithmetic
from asprinted.runtime.common import common_names
from asprinted.runtime.data import Data
from asprinted.runtime.endings import Endings
from asprinted.runtime.files import Files
from asprinted.runtime.linker import Functions
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.program_files import ProgramFiles
from asprinted.runtime.setup import Finished, PlacedError
from asprinted.runtime.stack import Stack
from asprinted.runtime.traps import Traps
from asprinted.runtime.variables import Variables
from asprinted.source.listing import SourceLine
from asprinted.syntax.outline import Outline
from asprinted.textio.charsets import Charset

LineRange = tuple[float | None, float | None]


def within(lines: Iterable[SourceLine], span: LineRange) -> list[SourceLine]:
    first, last = span
    return [
        line
        for line in lines
        if (first is None or line.number >= first) and (last is None or line.number <= last)
    ]


def without(lines: list[SourceLine], span: LineRange) -> list[SourceLine]:
    """A program less a range of lines, whose last line must exist."""
    deleted = within(lines, span)
    if not deleted or span[1] not in (None, deleted[-1].number):
        raise BasicError(Code.ILLEGAL_CALL, "the range does not end on a line of the program")
    return [line for line in lines if not deleted[0].number <= line.number <= deleted[-1].number]


class RunState(NamedTuple):
    """The parts that a fresh start clears."""

    variables: Variables
    stack: Stack
    traps: Traps
    endings: Endings
    data: Data
    functions: Functions


class Loader:
    def __init__(
        self,
        program: CurrentProgram,
        state: RunState,
        arithmetic: Arithmetic,
        files: Files,
        programs: ProgramFiles,
    ) -> None:
        self._program = program
        self._state = state
        self._arithmetic = arithmetic
        self._files = files
        self._programs = programs

    def _reset(self, keep: Container[str] = (), *, keep_functions: bool = False) -> None:
        state = self._state
        self._program.change(self._program.context._replace(types=DEFAULT_TYPES, base=0))
        state.variables.clear(keep)
        state.stack.frames.clear()
        state.traps.reset()
        state.endings.continuation = None
        state.data.restore(0)
        self._arithmetic.reset_rnd()
        if not keep_functions:
            state.functions.forget()

    def clear(self, *_sizes: float) -> None:
        self._files.close_all()
        self._reset()

    def run(self, line: float | None = None) -> int:
        self.clear()
        return self._start(line)

    def _start(self, number: float | None) -> int:
        outline, dialect = self._program.outline, self._program.dialect
        for name, positions in outline.labels.items() if dialect.has_labels else ():
            if len(positions) > 1:
                error = BasicError(Code.DUPLICATE_LABEL, f"*{name} is defined twice")
                raise PlacedError(
                    error, positions[1] if dialect.label_error_has_line else outline.end
                )
        position = 0 if number is None else outline.find(int(number))
        if position is None:
            raise BasicError(Code.UNDEFINED_LINE, f"there is no line {number:g}")
        return position

    def _install(self, name: str, lines: Iterable[SourceLine], charset: Charset) -> None:
        """Make these lines the program. Positions and line numbers of the old one mean nothing."""
        program = self._program
        unit = Unit(name, Outline(lines, program.dialect), charset)
        program.change(program.context._replace(coverage=False), unit)

    def edit(self, lines: Iterable[SourceLine], charset: Charset | None = None) -> None:
        """Change the program's lines, which clears the variables."""
        self._files.close_all()
        self._install(self._program.unit.name, lines, self._program.wider(charset))
        self._reset()

    def new(self) -> NoReturn:
        self.edit(())
        self._program.trace_off()
        raise Finished("ended")

    def load(self, name: bytes, start: bool, keep_files: bool) -> int:
        listing = self._programs.read(name)
        if not keep_files:
            self._files.close_all()
        self._install(listing.name, listing.lines, listing.charset)
        self._reset()
        if not start:
            raise Finished("ended")
        return self._start_loaded(None)

    def _start_loaded(self, number: float | None) -> int:
        try:
            return self._start(number)
        except BasicError as error:  # the running statement is gone
            raise PlacedError(error, self._program.outline.end) from None

    def merge(self, name: bytes) -> NoReturn:
        listing = self._programs.read(name)
        self.edit([*self._program.outline.lines, *listing.lines], listing.charset)
        raise Finished("ended")

    def chain(
        self, name: bytes, merge: bool, line: int, everything: bool, span: LineRange | None
    ) -> int:
        program = self._program
        listing = self._programs.read(name)
        outline, before = program.outline, program.context
        old = without(outline.lines, span) if span else outline.lines
        keep = self._state.variables.names() if everything else common_names(outline, before)
        lines = [*old, *listing.lines] if merge else listing.lines
        self._install(listing.name, lines, program.wider(listing.charset))
        self._reset(keep, keep_functions=everything)
        types = before.types if merge else DEFAULT_TYPES
        program.change(program.context._replace(base=before.base, types=types))
        return self._start_loaded(line & 0xFFFF or None)
