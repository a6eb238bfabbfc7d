"""The global names in generated code.

A BASIC variable has its own name, such as `A!`. An array is nested lists under its name and rank,
such as `A!(2)`. A service or a helper has a name with a dot. Any other name is a method of the
arithmetic.
"""

from enum import Enum, auto

from asprinted.compiler.services import Service

FILE_NAME = "<basic>"  # marks generated code in a traceback
POSITION = "at"  # the local that holds the position of the running statement


class Helper(Enum):
    """What the Python code of steps needs. `runtime/services.py` says what each one is."""

    # Values
    ABS = auto()
    BYTES = auto()
    CALCULATE_TAGGED = auto()
    CHECK_NOT_NEGATIVE = auto()
    CHECK_NOT_ZERO = auto()
    CHECK_POSITION = auto()
    CONVERT_TAGGED = auto()
    FAIL = auto()
    FUNCTIONS = auto()
    INDEX = auto()
    TOO_LONG = auto()
    QUOTIENT = auto()
    REMAINDER = auto()
    TAG_WHOLE = auto()
    WORD = auto()

    # Variables
    ALIGN = auto()
    BEGIN_FIELD = auto()
    BIND_FIELD = auto()
    DEFINE_FUNCTION = auto()
    DIM = auto()
    ERASE = auto()
    OVERWRITE = auto()
    REQUIRE_VARIABLE = auto()
    SET_BASE = auto()
    SET_TYPES = auto()
    SWAP_FIELDS = auto()

    # Control
    END = auto()
    ENTER_FOR = auto()
    ENTER_WHILE = auto()
    FORGET_WHILE = auto()
    GOSUB = auto()
    NEXT = auto()
    ON_ERROR = auto()
    RETURN = auto()
    RUN_OUT = auto()
    STOP = auto()
    SYSTEM = auto()
    WEND = auto()

    # Output
    END_RECORD = auto()
    NEWLINE = auto()
    NEXT_ZONE = auto()
    PRINT_NUMBER = auto()
    PRINT_STRING = auto()
    PRINT_USING = auto()
    SPC = auto()
    TAB = auto()
    TO_FILE = auto()
    TO_PRINTER = auto()
    TO_SCREEN = auto()
    WRITE_COMMA = auto()
    WRITE_VALUE = auto()

    # Input
    ASK = auto()
    ASK_LINE = auto()
    BEGIN_READ = auto()
    FINISH_READ = auto()
    FROM_FILE = auto()
    NEXT_ANSWER = auto()
    NEXT_DATUM = auto()
    NEXT_FILE_LINE = auto()
    NEXT_FILE_VALUE = auto()
    RESTORE = auto()

    # Watching a run
    REACHED = auto()
    REPORT_ASSIGNMENT = auto()
    REPORT_STATEMENT = auto()
    SHOW_LINE_NUMBER = auto()


def global_name(member: Service | Helper) -> str:
    return f"{type(member).__name__}.{member.name}".lower()


MEMBERS: dict[str, Service | Helper] = {
    **{global_name(service): service for service in Service},
    **{global_name(helper): helper for helper in Helper},
}


def array_name(name: str, rank: int) -> str:
    return f"{name}({rank})"
