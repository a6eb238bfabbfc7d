"""END, STOP, Ctrl-C and running off the last line, and CONT after them."""

from typing import NoReturn

from asprinted.devices.console import Console
from asprinted.errors import BasicError, Code
from asprinted.runtime.files import Files
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.setup import Finished, PlacedError
from asprinted.runtime.traps import Traps


class Endings:
    def __init__(
        self, program: CurrentProgram, traps: Traps, files: Files, console: Console
    ) -> None:
        self._program = program
        self._traps = traps
        self._files = files
        self._console = console
        self.continuation: int | None = None  # where CONT goes

    def run_out(self, position: int) -> NoReturn:
        outline = self._program.outline
        if position == outline.end and outline.lines:
            self.continuation = None
            if self._traps.trapped:
                error = BasicError(Code.NO_RESUME, "the program ends inside its error handler")
                raise PlacedError(error, outline.find(outline.lines[-1].number) or 0)
        raise Finished("ended")

    def end(self, position: int) -> NoReturn:
        self._files.close_all()
        self._traps.trapped = None
        self._keep(self._program.outline.after(position))
        raise Finished("ended")

    def stop(self, position: int) -> NoReturn:
        self._pause(position, self._program.outline.after(position))
        raise Finished("stopped")

    def quit(self, _position: int) -> NoReturn:
        raise Finished("quit")

    def interrupt(self, position: int | None) -> str:
        """Ctrl-C."""
        if self._console.terminal:
            self._console.newline()  # past the ^C that the terminal shows
        self._pause(position, position)
        return "interrupted"

    def _pause(self, position: int | None, continuation: int | None) -> None:
        self._console.announce("Break", self._program.line_number(position))
        self._keep(continuation)

    def _keep(self, continuation: int | None) -> None:
        if continuation is not None and continuation <= self._program.outline.end:
            self.continuation = continuation

    def proceed(self) -> int:
        """CONT."""
        if self.continuation is None:
            raise BasicError(Code.CANT_CONTINUE)
        return self.continuation
