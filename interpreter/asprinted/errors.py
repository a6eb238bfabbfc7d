"""The one exception tree. Each class carries the exit status that the command gives for it."""

from enum import IntEnum

INTERRUPTED = 130  # the exit status after Ctrl-C


class AsprintedError(Exception):
    """Base of every error that this package raises on purpose."""

    exit_status = 2


class InputError(AsprintedError):
    """A bad call, or a file that cannot be read. The message names the place and the cause."""


class LimitError(AsprintedError):
    """A stated limit was reached, or the answers ran out. ON ERROR cannot trap it."""

    exit_status = 3
    line: int | None = None  # the BASIC line at which a run was stopped


class TimeLimitError(LimitError):
    """The timeout has passed."""


class OutOfAnswersError(LimitError):
    """The program asks for more than it was given."""


class Code(IntEnum):
    """Error numbers that all the dialects share. File errors differ: see `Dialect.file_errors`."""

    NEXT_WITHOUT_FOR = 1
    SYNTAX = 2
    RETURN_WITHOUT_GOSUB = 3
    OUT_OF_DATA = 4
    ILLEGAL_CALL = 5
    OVERFLOW = 6
    OUT_OF_MEMORY = 7
    UNDEFINED_LINE = 8
    SUBSCRIPT = 9
    DUPLICATE_DEFINITION = 10
    DIVISION_BY_ZERO = 11
    ILLEGAL_DIRECT = 12
    TYPE_MISMATCH = 13
    STRING_TOO_LONG = 15
    CANT_CONTINUE = 17
    UNDEFINED_FUNCTION = 18
    NO_RESUME = 19
    RESUME_WITHOUT_ERROR = 20
    MISSING_OPERAND = 22
    LINE_BUFFER_OVERFLOW = 23
    FOR_WITHOUT_NEXT = 26
    WHILE_WITHOUT_WEND = 29
    WEND_WITHOUT_WHILE = 30
    DUPLICATE_LABEL = 31
    UNDEFINED_LABEL = 32
    FIELD_OVERFLOW = 50


class BasicError(AsprintedError):
    """An error of the BASIC program, which ON ERROR can trap.

    `code` is the value of ERR and `detail` our own explanation. When the error ends a run,
    `message` holds the period's words, `line` the line number, `place` the file, row and column,
    and `excerpt` the source with a caret.
    """

    exit_status = 1

    def __init__(self, code: int, detail: str = "") -> None:
        super().__init__(code, detail)
        self.code = int(code)
        self.detail = detail
        self.message = ""
        self.line: int | None = None
        self.place = ""
        self.excerpt = ""

    def __str__(self) -> str:
        text = self.message or f"BASIC error {self.code}"
        if self.line is not None:
            text += f" in {self.line}"
        return f"{text}: {self.detail}" if self.detail else text


class OutOfMemoryError(BasicError):
    """One of our limits, met where the original would have run out of memory."""

    exit_status = 3

    def __init__(self, detail: str) -> None:
        super().__init__(Code.OUT_OF_MEMORY, detail)

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.detail,), self.__dict__
