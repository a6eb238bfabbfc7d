"""The typed form between the syntax tree and generated code.

Every expression has a kind, every conversion is spelled out, and control is positions and
jumps. Operands are evaluated from left to right.
"""

from typing import Any, NamedTuple, TypeAlias

INTEGER = "%"
SINGLE = "!"
DOUBLE = "#"
STRING = "$"
WHOLE = "&"  # an integer that may have outgrown 16 bits, and so become a single, but is exact
TRUTH = "?"  # a comparison that has not yet become -1 or 0
TAGGED = "~"  # a (kind, value) pair, for a kind that only the run can tell
OTHER = "*"  # of no BASIC type: an argument or result of a service
NEVER = "x"  # evaluating it raises


class Const(NamedTuple):
    kind: str
    value: Any


class Var(NamedTuple):
    kind: str
    name: str  # ends in its kind


class Local(NamedTuple):
    """A parameter of DEF FN, or a value held for the length of one statement."""

    kind: str
    name: str


class Element(NamedTuple):
    kind: str
    name: str
    subscripts: tuple["Expr", ...]  # each INTEGER, WHOLE or SINGLE


class Op(NamedTuple):
    """An operation of the dialect's arithmetic, or one that `python.FORMS` spells out."""

    kind: str
    name: str
    operands: tuple["Expr", ...]


class Call(NamedTuple):
    """A service of the runtime, named `part.method`. It never changes a numeric variable."""

    kind: str
    name: str
    arguments: tuple["Expr", ...]


class Fail(NamedTuple):
    """Evaluate `before`, then raise."""

    kind: str
    code: int
    detail: str
    before: tuple["Expr", ...] = ()


class Lazy(NamedTuple):
    """A series of values, each evaluated when it is asked for."""

    kind: str
    items: tuple["Expr", ...]


Expr: TypeAlias = Const | Var | Local | Element | Op | Call | Fail | Lazy
Place: TypeAlias = Var | Local | Element


class Assign(NamedTuple):
    place: Place
    value: Expr


class Do(NamedTuple):
    value: Expr


class Jump(NamedTuple):
    """Go to a position, always or `unless` a value is true."""

    target: int
    unless: Expr | None = None


class Transfer(NamedTuple):
    """Go to the position that a service returns. It may change anything."""

    call: Expr


class For(NamedTuple):
    counter: Var
    start: Expr
    limit: Expr
    step: Expr
    closer: int  # the position of its NEXT


class While(NamedTuple):
    condition: Expr
    closer: int


Step: TypeAlias = Assign | Do | Jump | Transfer | For | While


def constant(value: object) -> Const:
    return Const(OTHER, value)


def call(name: str, *arguments: Expr, kind: str = OTHER) -> Call:
    return Call(kind, name, arguments)


def do(name: str, *arguments: Expr) -> Do:
    return Do(call(name, *arguments))


def transfer(name: str, *arguments: Expr) -> Transfer:
    return Transfer(call(name, *arguments))


def fail(code: int, detail: str = "", *before: Expr) -> Fail:
    """An error, unless something evaluated before it already is one."""
    for index, value in enumerate(before):
        if isinstance(value, Fail):
            return value._replace(before=before[:index] + value.before)
    return Fail(NEVER, int(code), detail, before)
