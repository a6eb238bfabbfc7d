"""The state of one run, and the loop that goes from one compiled region to the next."""

import threading
from collections.abc import Callable
from importlib import import_module
from types import FunctionType, TracebackType
from typing import TYPE_CHECKING, Any, Generic, NoReturn, TypeVar

from asprinted import limits
from asprinted.compiler.expressions import Context
from asprinted.compiler.unit import FILE_NAME, Compiled, Unit
from asprinted.devices.console import Console
from asprinted.devices.folder import FileError
from asprinted.errors import BasicError, Code, LimitError, OutOfMemoryError
from asprinted.numeric import make_arithmetic
from asprinted.runtime import strings
from asprinted.runtime.control import Control
from asprinted.runtime.data import Data
from asprinted.runtime.functions import Functions
from asprinted.runtime.loader import Loader
from asprinted.runtime.numbers import Numbers
from asprinted.runtime.output import Output
from asprinted.runtime.setup import Finished, PlacedError, Setup
from asprinted.runtime.variables import Variables
from asprinted.syntax.excerpt import excerpt, locate
from asprinted.syntax.outline import DIRECT

if TYPE_CHECKING:
    from asprinted.runtime.disk import Disk
    from asprinted.runtime.display import Display
    from asprinted.runtime.editor import Editor
    from asprinted.runtime.fields import Fields
    from asprinted.runtime.files import Files
    from asprinted.runtime.images import Images
    from asprinted.runtime.kanji import Kanji
    from asprinted.runtime.keyboard import Keyboard
    from asprinted.runtime.system import Clock, System
    from asprinted.runtime.tracer import Tracer

_T = TypeVar("_T")


def _fail(code: int, detail: str, *_evaluated: object) -> NoReturn:
    raise BasicError(code, detail)


def _not_a_byte(value: int) -> NoReturn:
    raise BasicError(Code.ILLEGAL_CALL, f"{value} is not between 0 and 255")


def _too_long() -> NoReturn:
    raise BasicError(Code.STRING_TOO_LONG, "a string holds 255 bytes")


# All of Python that generated code can reach.
_BASICS: dict[str, Any] = {
    "abs": abs,
    "float": float,
    "int": int,
    "len": len,
    "characters": [bytes((code,)) for code in range(256)],
    "fail": _fail,
    "not_a_byte": _not_a_byte,
    "too_long": _too_long,
    "halted": False,
}


class _Regions(dict[int, Callable[[], int]]):
    def __init__(self, machine: "Machine") -> None:
        super().__init__()
        self._machine = machine

    def __missing__(self, position: int) -> Callable[[], int]:
        machine = self._machine
        region = self[position] = machine.bind(machine.unit.region(machine.context, position))
        return region


class _Part(Generic[_T]):
    """A part of the machine that is imported and made only for a program that needs it."""

    def __init__(self, maker: str) -> None:
        self._module, _, self._maker = maker.partition(".")

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, machine: "Machine", _owner: type) -> _T:
        part: _T = getattr(import_module(f"{__package__}.{self._module}"), self._maker)(machine)
        setattr(machine, self._name, part)
        return part


class Machine:
    """`scope` holds the variables that exist. `defaults`, behind it, holds the value of those
    that do not yet, and the services."""

    strings = strings
    clock: "_Part[Clock]" = _Part("system.Clock")
    disk: "_Part[Disk]" = _Part("disk.Disk")
    display: "_Part[Display]" = _Part("display.display_of")
    editor: "_Part[Editor]" = _Part("editor.Editor")
    fields: "_Part[Fields]" = _Part("fields.Fields")
    files: "_Part[Files]" = _Part("files.Files")
    images: "_Part[Images]" = _Part("images.Images")
    kanji: "_Part[Kanji]" = _Part("kanji.Kanji")
    keyboard: "_Part[Keyboard]" = _Part("keyboard.Keyboard")
    system: "_Part[System]" = _Part("system.System")
    tracer: "_Part[Tracer]" = _Part("tracer.Tracer")

    def __init__(self, unit: Unit, setup: Setup) -> None:
        self.unit = unit
        self.setup = setup
        self.dialect = unit.dialect
        self.context = Context(setup.arithmetic, trace=bool(setup.trace), optimise=setup.optimise)
        self.defaults = dict(_BASICS)
        self.scope: dict[str, Any] = {"__builtins__": self.defaults}
        self._regions = _Regions(self)
        self._warned: set[str] = set()
        self._shown = 0
        self._timed_out = False
        self.console = Console(
            self.dialect,
            unit.charset,
            self._show,
            terminal=setup.terminal,
            record=setup.keep_pictures,
        )
        self.numbers = Numbers(self)
        self.arithmetic = make_arithmetic(
            self.dialect.name, setup.arithmetic, on_fault=self.numbers.fault, seed=setup.seed
        )
        self.variables = Variables(self)
        self.functions = Functions(self)
        self.control = Control(self)
        self.output = Output(self)
        self.data = Data(self)
        self.loader = Loader(self)
        self.defaults.update(index=self.variables.index, user_functions=self.functions)

    def uses(self, part: str) -> bool:
        """Whether the program has needed a part so far."""
        return part in vars(self)

    def warn(self, message: str) -> None:
        """Tell the user, once."""
        if message not in self._warned:
            self._warned.add(message)
            self.setup.warn(message)

    def _show(self, text: str) -> None:
        before, self._shown = self._shown, self._shown + max(len(text), limits.ITEM_BYTES)
        if before <= limits.OUTPUT_BYTES < self._shown:
            most = limits.output_limit(limits.OUTPUT_BYTES, limits.ITEM_BYTES)
            raise LimitError(f"the output has passed {most}")
        self.setup.show(text)

    def change(self, context: Context, unit: Unit | None = None) -> None:
        """Go on with code compiled for another context or program."""
        if context != self.context or unit:
            self.context, self.unit = context, unit or self.unit
            self._regions.clear()
            self.functions.clear()
            self.variables.index.clear()

    def bind(self, compiled: Compiled) -> Callable[..., Any]:
        """Make a function of compiled code, with every name that it uses in place."""
        for name in compiled.names.difference(self.defaults):
            part, _, method = name.partition(".")
            if name[0].isupper():
                self.defaults[name] = self.variables.default(name)
            elif method:
                self.defaults[name] = getattr(getattr(self, part), method)
            elif hasattr(self.arithmetic, name):  # or else it is an attribute, not a global
                self.defaults[name] = getattr(self.arithmetic, name)
        return FunctionType(compiled.code, self.scope)

    def interrupt(self) -> None:
        """Stop at the next jump, as Ctrl-C does. Safe to call from a signal handler."""
        self.defaults["halted"] = True

    def _time_out(self) -> None:
        self._timed_out = True
        self.interrupt()

    def execute(self, start: Callable[[], int], *, cont: bool = False) -> str:
        """Run from the position that `start` gives, and say how the run ended.

        The answer is "ended", "stopped", "interrupted" or "quit". An error that the program does
        not trap is shown on the screen, and raised. With `cont`, go on after each STOP.
        """
        self.defaults["halted"] = self._timed_out = False
        self._shown = 0
        timer = self.setup.timeout and threading.Timer(self.setup.timeout, self._time_out)
        if timer:
            timer.daemon = True
            timer.start()
        try:
            while (status := self._run(start)) == "stopped" and cont:
                start = self.control.proceed
            return status
        finally:
            if timer:
                timer.cancel()

    def _run(self, start: Callable[[], int]) -> str:
        regions, defaults = self._regions, self.defaults
        position: int | None = None
        while True:
            try:
                if position is None:
                    position = start()
                while not defaults["halted"]:
                    position = regions[position]()
                if self._timed_out:
                    raise LimitError(f"the time limit of {self.setup.timeout:g} s has passed")
                return self._break(position)
            except Finished as finished:
                return finished.status
            except KeyboardInterrupt as error:
                return self._break(_running(error.__traceback__, position))
            except LimitError as error:
                where = self.where(_running(error.__traceback__, position))
                raise type(error)(f"{where}: {error}") from None
            except (BasicError, PlacedError, *_TRANSLATED) as error:
                position = self._failed(error, _running(error.__traceback__, position))

    def _break(self, position: int | None) -> str:
        if self.setup.terminal:
            self.console.newline()  # past the ^C that the terminal shows
        self.control.pause(position, position)
        return "interrupted"

    def _failed(self, cause: Exception, running: int | None) -> int:
        """The position of the program's error handler. If there is none, end with the error."""
        reported = running
        if isinstance(cause, PlacedError):
            error, reported = cause.error, cause.position
            running = running if cause.blamed else reported
        else:
            error = self._translate(cause)
        if running is not None and reported is not None:
            handler = self.control.trap(error, running, reported)
            if handler is not None:
                return handler
        self._describe(error, reported)
        self.output.announce(error.message, error.line)
        raise error from None

    def _translate(self, cause: Exception) -> BasicError:
        if isinstance(cause, BasicError):
            return cause
        if isinstance(cause, FileError):
            return BasicError(self.dialect.file_errors[cause.reason], cause.detail)
        if isinstance(cause, RecursionError):
            return OutOfMemoryError("a DEF FN calls itself")
        if isinstance(cause, MemoryError):
            return OutOfMemoryError("this computer has no more memory to give")
        if isinstance(cause, IndexError) and _raised_by_program(cause.__traceback__):
            return BasicError(Code.SUBSCRIPT, "a subscript is above the array's bound")
        if isinstance(cause, OSError) and not isinstance(cause, BrokenPipeError):
            return BasicError(self.dialect.file_errors["io"], cause.strerror or "")
        raise cause

    def where(self, position: int | None) -> str:
        line = None if position is None else self.unit.outline.line(position)
        return f"{self.unit.name}, line {line.number}" if line else self.unit.name

    def _describe(self, error: BasicError, position: int | None) -> None:
        error.message = self.dialect.messages.get(error.code, "Unprintable error")
        line = None if position is None else self.unit.outline.line(position)
        if line is None or position is None:
            return
        statement = self.unit.outline.statement(position)
        column, problem = statement.column, statement.problem
        if problem and error.code in (Code.SYNTAX, Code.MISSING_OPERAND):
            column, error.detail = problem.column, problem.reason
        error.excerpt = excerpt(line, column)
        if line.number != DIRECT:
            error.line = line.number
            error.place = "{}:{}:{}".format(self.unit.name, *locate(line, column))

    def close_files(self) -> None:
        if self.uses("files"):
            self.files.close_all()

    def close(self) -> None:
        """Flush the files and the screen. Variables can still be read."""
        try:
            if self.uses("files"):
                self.files.shut_down()
        finally:
            if self.uses("disk"):
                self.disk.folder.close()
            self.setup.answers.close()
            self.console.close()


_TRANSLATED = (FileError, IndexError, RecursionError, MemoryError, OSError)


def _running(traceback: TracebackType | None, entry: int | None) -> int | None:
    """The position of the statement that was running, which its region keeps in `at`."""
    while traceback:
        frame = traceback.tb_frame
        if frame.f_code.co_filename == FILE_NAME:
            position: int | None = frame.f_locals.get("at", entry)
            return position
        traceback = traceback.tb_next
    return entry


def _raised_by_program(traceback: TracebackType | None) -> bool:
    while traceback and traceback.tb_next:
        traceback = traceback.tb_next
    return traceback is not None and traceback.tb_frame.f_code.co_filename == FILE_NAME
