"""What becomes of an error in a run: the program's handler takes it, or it is reported."""

from types import TracebackType

from asprinted.compiler.python.names import FILE_NAME
from asprinted.devices.console import Console
from asprinted.devices.folder import FileError
from asprinted.errors import BasicError, Code, LimitError, OutOfMemoryError
from asprinted.runtime.endings import Endings
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.setup import PlacedError
from asprinted.runtime.traps import Traps
from asprinted.syntax.excerpt import excerpt, locate
from asprinted.syntax.outline import DIRECT

# The exceptions that may stand for an error of BASIC.
CAUSES = (BasicError, PlacedError, FileError, IndexError, RecursionError, MemoryError, OSError)


class Failures:
    def __init__(
        self, program: CurrentProgram, traps: Traps, endings: Endings, console: Console
    ) -> None:
        self._program = program
        self._traps = traps
        self._endings = endings
        self._console = console

    def placed(self, error: LimitError, running: int | None) -> LimitError:
        """The same error, with the file and the line at which the run was stopped."""
        name, line = self._program.unit.name, self._program.line_number(running)
        where = name if line is None else f"{name}, line {line}"
        placed = type(error)(f"{where}: {error}")
        placed.line = line
        return placed

    def handle(self, cause: Exception, running: int | None) -> int:
        """The position of the program's error handler. If there is none, end with the error."""
        reported = running
        if isinstance(cause, PlacedError):
            error, reported = cause.error, cause.position
            running = running if cause.blamed else reported
        else:
            error = self._translate(cause)
        if running is not None and reported is not None:
            handler = self._traps.trap(error, running, reported)
            if handler is not None:
                return handler
            self._endings.continuation = None
        self._describe(error, reported)
        self._console.announce(error.message, error.line)
        raise error from None

    def _translate(self, cause: Exception) -> BasicError:
        file_errors = self._program.dialect.file_errors
        if isinstance(cause, BasicError):
            return cause
        if isinstance(cause, FileError):
            return BasicError(file_errors[cause.reason], cause.detail)
        if isinstance(cause, RecursionError):
            return OutOfMemoryError("a DEF FN calls itself")
        if isinstance(cause, MemoryError):
            return OutOfMemoryError("this computer has no more memory to give")
        if isinstance(cause, IndexError) and _raised_by_program(cause.__traceback__):
            return BasicError(Code.SUBSCRIPT, "a subscript is above the array's bound")
        if isinstance(cause, OSError) and not isinstance(cause, BrokenPipeError):
            return BasicError(file_errors["io"], cause.strerror or "")
        raise cause

    def _describe(self, error: BasicError, position: int | None) -> None:
        unit = self._program.unit
        error.message = unit.dialect.messages.get(error.code, "Unprintable error")
        line = None if position is None else unit.outline.line(position)
        if line is None or position is None:
            return
        statement = unit.outline.statement(position)
        column, problem = statement.column, statement.problem
        if problem and error.code in (Code.SYNTAX, Code.MISSING_OPERAND):
            column, error.detail = problem.column, problem.reason
        error.excerpt = excerpt(line, column)
        if line.number != DIRECT:
            error.line = line.number
            error.place = "{}:{}:{}".format(unit.name, *locate(line, column))


def _raised_by_program(traceback: TracebackType | None) -> bool:
    while traceback and traceback.tb_next:
        traceback = traceback.tb_next
    return traceback is not None and traceback.tb_frame.f_code.co_filename == FILE_NAME
