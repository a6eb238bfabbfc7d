"""Errors that a run goes on from: ON ERROR and RESUME, and overflow or division by zero."""

from typing import NoReturn

from asprinted.devices.console import Console
from asprinted.errors import BasicError, Code, OutOfMemoryError
from asprinted.runtime.observer import Observer
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.setup import PlacedError, Warn
from asprinted.syntax.outline import DIRECT


def fail(code: int, detail: str, blamed: int | None, *_evaluated: object) -> NoReturn:
    error = OutOfMemoryError(detail) if code == Code.OUT_OF_MEMORY else BasicError(code, detail)
    raise error if blamed is None else PlacedError(error, blamed, blamed=True)


def raise_error(code: int) -> NoReturn:
    raise BasicError(code or Code.ILLEGAL_CALL, "raised by the ERROR statement")


class Traps:
    def __init__(self, program: CurrentProgram) -> None:
        self._program = program
        self.reset()

    def reset(self) -> None:
        self._handler: int | None = None
        self.trapped: PlacedError | None = None  # the error that the handler is working on
        self._failed_at = self._code = self._line = 0

    @property
    def trapping(self) -> bool:
        return self._handler is not None

    def on_error(self, handler: int | None) -> None:
        self._handler = handler
        if handler is None and self.trapped:
            raise self.trapped

    def trap(self, error: BasicError, running: int, reported: int) -> int | None:
        """Note an error, and return the handler's position if it may take it."""
        line = self._program.line_number(reported)
        self._code, self._line = error.code, DIRECT if line is None else line
        if self._handler is None or self.trapped:
            self.trapped = None
            return None
        self.trapped, self._failed_at = PlacedError(error.with_traceback(None), reported), running
        return self._handler

    def error_code(self) -> int:
        return self._code

    def error_line(self) -> float:
        return float(self._line)

    def require_error(self) -> None:
        if not self.trapped:
            self._handler = None  # or the handler's own RESUME would bring it back here
            raise BasicError(Code.RESUME_WITHOUT_ERROR)

    def resume(self) -> int:
        self.require_error()
        return self.resume_at(self._program.outline.retry_point(self._failed_at))

    def resume_next(self) -> int:
        self.require_error()
        return self.resume_at(self._program.outline.skip_point(self._failed_at))

    def resume_at(self, position: int) -> int:
        self.trapped, self._code = None, 0
        return position


class Faults:
    """Overflow and division by zero print a message and go on, unless the program traps errors."""

    def __init__(
        self,
        program: CurrentProgram,
        traps: Traps,
        console: Console,
        observer: Observer,
        warn: Warn,
    ) -> None:
        self.count = 0  # of those that the run went on from
        self._dialect = program.dialect
        self._traps = traps
        self._console = console
        self._observer = observer
        self._warn = warn

    def report(self, code: int) -> None:
        if self._traps.trapping:
            raise BasicError(code)
        self._observer.fault(code)
        self.count += 1
        self._console.write(self._dialect.soft_messages[code].encode())
        self._console.newline()
        message = self._dialect.messages[code].lower()
        self._warn(f"{message}: the run went on with the largest number, as the original did")
