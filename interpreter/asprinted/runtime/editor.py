"""The commands on the program's text: typing a line, LIST, DELETE, SAVE and RENUM."""

from collections.abc import Iterator
from typing import NoReturn

from asprinted.devices.console import Console
from asprinted.errors import BasicError, Code
from asprinted.runtime.loader import LineRange, Loader, within, without
from asprinted.runtime.printer import LinePrinter
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.program_files import ProgramFiles
from asprinted.runtime.setup import Finished
from asprinted.source.lines import LAST_LINE
from asprinted.source.listing import Listing, SourceLine
from asprinted.syntax.references import line_references


class Editor:
    def __init__(
        self,
        program: CurrentProgram,
        loader: Loader,
        programs: ProgramFiles,
        console: Console,
        printer: LinePrinter,
    ) -> None:
        self._program = program
        self._loader = loader
        self._programs = programs
        self._console = console
        self._printer = printer

    def enter(self, typed: Listing) -> NoReturn:
        """Add, replace or delete lines, as typing them does."""
        outline = self._program.outline
        for line in typed.lines:
            if not line.text.strip() and outline.find(line.number) is None:
                raise BasicError(Code.UNDEFINED_LINE, f"there is no line {line.number}")
        self._loader.edit([*outline.lines, *typed.lines], typed.charset)
        raise Finished("ended")

    def direct(self, typed: Listing) -> int:
        """Take the last line as a direct command, and return its position."""
        return self._program.outline.add_direct(typed.lines[-1].text.strip())

    def _text(self, span: LineRange) -> str:
        unit = self._program.unit
        lines = tuple(within(unit.outline.lines, span))
        return Listing(unit.name, lines, unit.charset, None, ()).text()

    def show(self, span: LineRange, on_printer: bool) -> NoReturn:
        channel = self._printer.channel if on_printer else self._console
        for row in self._text(span).split("\n")[:-1]:
            channel.write(self._program.charset.encode(row))
            channel.newline()
        raise Finished("ended")

    def delete(self, span: LineRange) -> NoReturn:
        if span == (None, None):
            raise BasicError(Code.ILLEGAL_CALL, "DELETE needs a line or a range")
        self._loader.edit(without(self._program.outline.lines, span))
        raise Finished("ended")

    def save(self, name: bytes) -> None:
        self._programs.write(name, self._text((None, None)))

    def renumber(
        self, first: float | None = None, old: float | None = None, step: float | None = None
    ) -> NoReturn:
        lines = self._program.outline.lines
        start, gap = (10 if value is None else int(value) for value in (first, step))
        moved = within(lines, (old, None))
        numbers = {line.number: start + gap * index for index, line in enumerate(moved)}
        kept = [line.number for line in lines[: len(lines) - len(moved)]]
        if gap < 1 or start <= max(kept, default=-1) or start + gap * (len(moved) - 1) > LAST_LINE:
            raise BasicError(Code.ILLEGAL_CALL, "the lines would overlap or run out of numbers")
        numbers |= {number: number for number in kept}
        self._loader.edit([self._renumbered(line, numbers) for line in lines])
        raise Finished("ended")

    def _renumbered(self, line: SourceLine, numbers: dict[int, int]) -> SourceLine:
        text = "".join(self._pieces(line, numbers))
        return line._replace(number=numbers[line.number], text=text)

    def _pieces(self, line: SourceLine, numbers: dict[int, int]) -> Iterator[str]:
        at = 0
        for start, end, number in line_references(line.text, self._program.dialect.family):
            if number in numbers:
                yield line.text[at:start] + str(numbers[number])
                at = end
            else:
                self._console.announce(f"Undefined line {number}", line.number)
        yield line.text[at:]
