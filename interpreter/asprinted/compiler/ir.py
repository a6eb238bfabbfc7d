"""Typed steps: what a statement does, for any back end. `asprinted list --show steps` prints them.

Every expression has a kind, and every conversion is a `Convert`. Operands are evaluated from left
to right. A `Fail` can stand wherever an expression or a place can, and raises when it is reached.

A statement is a series of steps. After the last one, control goes to the next statement, unless
a step has sent it elsewhere. A position is a statement's place in the `Outline`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from typing import Any, TypeAlias

from asprinted.compiler.services import Service
from asprinted.errors import Code


class Kind(StrEnum):
    """The first four are BASIC's types, and equal their marks."""

    INTEGER = "%"
    SINGLE = "!"
    DOUBLE = "#"
    STRING = "$"
    WHOLE = "&"  # an exact integer up to 2**24, which BASIC makes a single once it passes 16 bits
    TRUTH = "?"  # true or false. As an integer it is -1 or 0
    TAGGED = "~"  # a value together with its type, which only the run can tell: VAL gives one
    OTHER = "*"  # of no BASIC type: a flag, a name or a point for a service
    NEVER = "x"  # evaluating it raises


class Operation(Enum):
    """Operands have the kind of the result, unless a comment says otherwise.

    INTEGER and WHOLE operands may be mixed. An operation that gives a WHOLE cannot overflow.
    """

    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    POWER = auto()
    INTEGER_POWER = auto()  # a SINGLE to an INTEGER or WHOLE power
    # These two take INTEGERs and round toward zero. With a positive constant as the divisor they
    # give an INTEGER. Otherwise they give a SINGLE, because division by zero gives the largest one.
    QUOTIENT = auto()
    REMAINDER = auto()
    NEGATE = auto()
    ABS = auto()
    INT = auto()
    FIX = auto()
    SGN = auto()  # any number but a TAGGED one, to an INTEGER
    SQR = auto()
    EXP = auto()
    LOG = auto()
    SIN = auto()
    COS = auto()
    TAN = auto()
    ATN = auto()
    JOIN = auto()  # two strings, up to 255 bytes in all

    # Two numbers or two strings, to a TRUTH.
    EQUAL = auto()
    NOT_EQUAL = auto()
    LESS = auto()
    GREATER = auto()
    LESS_OR_EQUAL = auto()
    GREATER_OR_EQUAL = auto()
    ANY_ORDER = auto()  # `<=>`, which is always true

    # On the bits of INTEGERs. The first four also work on TRUTHs. Both sides are always evaluated.
    NOT = auto()
    AND = auto()
    OR = auto()
    XOR = auto()
    EQV = auto()
    IMP = auto()

    # These give their integer operand, or raise Illegal function call.
    CHECK_BYTE = auto()  # 0 to 255
    CHECK_POSITION = auto()  # in a string: not 0
    CHECK_NOT_ZERO = auto()
    CHECK_NOT_NEGATIVE = auto()
    WORD = auto()  # a SINGLE from -32768 to 65535, rounded, to a signed 16-bit WHOLE


# Expressions


@dataclass(frozen=True)
class Const:
    kind: Kind
    value: Any  # a STRING is bytes, and a DOUBLE is in the arithmetic's own form


@dataclass(frozen=True)
class Var:
    kind: Kind
    name: str  # ends in its type's mark


@dataclass(frozen=True)
class Local:
    """A parameter of DEF FN."""

    kind: Kind
    name: str


@dataclass(frozen=True)
class Element:
    """All subscripts are evaluated before any is checked. First use makes the bounds 10."""

    kind: Kind
    name: str
    subscripts: tuple["Expr", ...]  # each an INTEGER


@dataclass(frozen=True)
class Convert:
    """To INTEGER it rounds, and may overflow. To TRUTH it compares with zero."""

    kind: Kind
    value: "Expr"


@dataclass(frozen=True)
class Op:
    kind: Kind
    operation: Operation
    operands: tuple["Expr", ...]


@dataclass(frozen=True)
class Call:
    """A service of the runtime. It changes no numeric variable, apart from GET@'s array."""

    kind: Kind
    service: Service
    arguments: tuple["Expr", ...] = ()


@dataclass(frozen=True)
class CallFn:
    """A call of the `DefFn` that ran last under this name.

    Only that definition gives the parameters' types, so each argument is converted on entry.
    """

    kind: Kind
    name: str  # without FN, and with its type's mark
    arguments: tuple["Expr", ...]


@dataclass(frozen=True)
class Group:
    """Several values as one argument of a service: a point, or a range of lines."""

    items: tuple["Expr", ...]
    kind = Kind.OTHER


@dataclass(frozen=True)
class Fail:
    """Evaluate `before`, then raise a BASIC error."""

    code: int
    detail: str = ""
    before: tuple["Expr", ...] = ()
    blamed: int | None = None  # the position to report, if it is not this statement
    kind = Kind.NEVER


Expr: TypeAlias = Const | Var | Local | Element | Convert | Op | Call | CallFn | Group | Fail
Place: TypeAlias = Var | Element


# Steps on variables


@dataclass(frozen=True)
class Assign:
    """An element is found, and its bounds are checked, before the value is evaluated."""

    place: Place
    value: Expr


@dataclass(frozen=True)
class Do:
    """Evaluate a `Call` or a `Fail` for its effect."""

    value: Expr


@dataclass(frozen=True)
class Swap:
    first: Place
    second: Place
    second_must_exist: bool  # it is an error if no statement has set `second` yet


@dataclass(frozen=True)
class Align:
    """LSET or RSET: the string keeps its length."""

    place: Place
    text: Expr
    right: bool


@dataclass(frozen=True)
class Overwrite:
    """`MID$(place, start, length) = text`."""

    place: Place
    start: Expr
    length: Expr
    text: Expr


@dataclass(frozen=True)
class Dim:
    name: str
    bounds: tuple[Expr, ...]


@dataclass(frozen=True)
class Erase:
    name: str


@dataclass(frozen=True)
class DefFn:
    """Typed as at this statement. A run types it again if a later DEFtype changes a name."""

    name: str
    parameters: tuple[Local, ...]
    value: Expr


@dataclass(frozen=True)
class SetTypes:
    """DEFINT and its kin. Later statements must be lowered in the new `Context`."""

    kind: Kind
    letters: str


@dataclass(frozen=True)
class SetBase:
    base: int


# Steps of control


@dataclass(frozen=True)
class Jump:
    target: int


@dataclass(frozen=True)
class JumpUnless:
    condition: Expr  # a TRUTH
    target: int


@dataclass(frozen=True)
class Gosub:
    target: int
    back: int


@dataclass(frozen=True)
class Return:
    """Drop the loops begun since the last GOSUB, and go back to it, or else to `target`."""

    target: int | Fail | None = None


@dataclass(frozen=True)
class On:
    """ON GOTO, or ON GOSUB if there is a `back`. A selector that names no target does nothing."""

    selector: Expr  # an INTEGER: 1 is the first target
    targets: tuple[int | Fail, ...]
    back: int | None


@dataclass(frozen=True)
class For:
    """Evaluate the three numbers, then set the counter, then go to `body`.

    If the counter is already beyond the limit, go to `past`. A step of 0 never ends.
    """

    counter: Var  # an INTEGER or a SINGLE, as the three numbers are
    start: Expr
    limit: Expr
    step: Expr
    body: int
    closer: int  # the position of its NEXT
    past: int


@dataclass(frozen=True)
class Next:
    """Add the step to the counter, and go to the loop's body unless it is beyond the limit.

    The loop is the open one whose `closer` is here. If there is none, dialects without `one_next`
    take the innermost open loop with this counter. Loops inside it are dropped.
    """

    counter: Var | None


@dataclass(frozen=True)
class While:
    condition: Expr  # a TRUTH
    closer: int  # the position of its WEND
    past: int


@dataclass(frozen=True)
class Wend:
    """Go to the open WHILE whose `closer` is here."""


class Ending(Enum):
    END = auto()
    STOP = auto()
    SYSTEM = auto()
    LAST_LINE = auto()  # control has run off the end


@dataclass(frozen=True)
class End:
    how: Ending


@dataclass(frozen=True)
class OnError:
    handler: int | None  # None turns trapping off


@dataclass(frozen=True)
class Transfer:
    """RUN, CHAIN, CLEAR, RESUME and the like. It may change anything, and go anywhere."""

    service: Service
    arguments: tuple[Expr, ...] = ()


# Steps of input and output


class Device(Enum):
    SCREEN = auto()
    PRINTER = auto()


class Move(Enum):
    ZONE = auto()  # a comma
    TAB = auto()
    SPC = auto()


@dataclass(frozen=True)
class Spacing:
    move: Move
    amount: Expr | None = None


@dataclass(frozen=True)
class Using:
    """Each item is evaluated only when the template's text before its field has been printed."""

    template: Expr
    items: tuple[Expr | Spacing, ...]


@dataclass(frozen=True)
class Print:
    """Each item is printed before the next is evaluated. No value is a TRUTH or a WHOLE."""

    to: Device | Expr  # an expression is a file's number
    items: tuple[Expr | Spacing | Using, ...]
    newline: bool


@dataclass(frozen=True)
class Write:
    to: Device | Expr
    values: tuple[Expr, ...]
    newline: bool


@dataclass(frozen=True)
class Input:
    """Ask until the answer fits, then assign in order.

    There is a prompt for each place, with its `? `. Only dialects with `piecewise_input` show
    those after the first, when an answer is short.
    """

    prompts: tuple[bytes, ...]
    places: tuple[Place, ...]
    whole_line: bool
    same_row: bool


@dataclass(frozen=True)
class InputFile:
    file: Expr
    places: tuple[Place | Fail, ...]
    whole_line: bool


@dataclass(frozen=True)
class Read:
    places: tuple[Place | Fail, ...]
    complete: bool  # a READ with a syntax error after it uses up no item


@dataclass(frozen=True)
class Restore:
    """READ goes on at the first DATA at or after this position."""

    target: int


@dataclass(frozen=True)
class Field:
    file: Expr
    parts: tuple[tuple[Expr, Place | Fail], ...]  # each width, and its string


VariableStep: TypeAlias = Assign | Do | Swap | Align | Overwrite | Dim | Erase | DefFn
InputOutputStep: TypeAlias = Print | Write | Input | InputFile | Read | Restore | Field
# After one of these, control is always at the next step.
PlainStep: TypeAlias = VariableStep | InputOutputStep | OnError
ControlStep: TypeAlias = (
    Jump | JumpUnless | Gosub | Return | On | For | Next | While | Wend | End | Transfer
)
Step: TypeAlias = PlainStep | ControlStep | SetTypes | SetBase


def constant(value: object) -> Const:
    return Const(Kind.OTHER, value)


def do(service: Service, *arguments: Expr) -> Do:
    return Do(Call(Kind.OTHER, service, arguments))


def fail(code: int, detail: str = "", *before: Expr) -> Fail:
    """An error, unless something evaluated before it already is one."""
    for index, value in enumerate(before):
        if isinstance(value, Fail):
            return replace(value, before=before[:index] + value.before)
    return Fail(int(code), detail, before)


def mismatch(*before: Expr) -> Fail:
    return fail(Code.TYPE_MISMATCH, "strings and numbers do not mix", *before)


def wrong_count(name: str, *before: Expr) -> Fail:
    return fail(Code.SYNTAX, f"{name} does not take these arguments", *before)


def walk(part: object) -> Iterator[object]:
    """Each step and expression in a step, an expression or a tuple of them, outermost first."""
    if isinstance(part, tuple):
        for item in part:
            yield from walk(item)
    elif hasattr(part, "__dataclass_fields__"):
        yield part
        if not isinstance(part, Const):
            yield from walk(tuple(vars(part).values()))


def places_set(step: Step) -> list[Place]:
    """The places that a step names and sets. NEXT may step any open loop's counter besides."""
    match step:
        case Assign(place) | Align(place) | Overwrite(place) | For(place):
            return [place]
        case Swap(first, second):
            return [first, second]
        case Input(places=places) | InputFile(places=places) | Read(places=places):
            return [place for place in places if not isinstance(place, Fail)]
        case Field(parts=parts):
            return [place for _, place in parts if not isinstance(place, Fail)]
    return []
