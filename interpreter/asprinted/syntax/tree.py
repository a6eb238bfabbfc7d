"""The syntax tree.

A line is a flat list of statements, as the original interpreters saw it: `IF c THEN` and `ELSE`
are statements of their own. `column` is an offset into the line's text.
"""

from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Number:
    text: str


@dataclass(frozen=True)
class String:
    text: str


@dataclass(frozen=True)
class Variable:
    name: str  # upper case, with its type mark if one was written
    column: int


@dataclass(frozen=True)
class Element:
    name: str
    subscripts: tuple["Expr", ...]
    column: int


@dataclass(frozen=True)
class Unary:
    operator: str
    operand: "Expr"


@dataclass(frozen=True)
class Binary:
    operator: str
    left: "Expr"
    right: "Expr"


@dataclass(frozen=True)
class Function:
    name: str
    arguments: tuple["Argument", ...]
    column: int


@dataclass(frozen=True)
class UserFunction:
    name: str  # without FN
    arguments: tuple["Expr", ...]
    column: int


@dataclass(frozen=True)
class Target:
    """A line number, or a label's name. Something else that stood in its place is None."""

    place: int | str | None
    column: int


@dataclass(frozen=True)
class Fault:
    """The point where a statement stops making sense. `after` is evaluated before it raises."""

    code: int
    after: "Expr | None" = None


Expr: TypeAlias = (
    Number | String | Variable | Element | Unary | Binary | Function | UserFunction | Target | Fault
)
Place: TypeAlias = Variable | Element | Fault


@dataclass(frozen=True)
class FileNumber:
    """An argument written with `#`."""

    value: Expr


Argument: TypeAlias = Expr | FileNumber | None


@dataclass(frozen=True)
class Point:
    x: Expr
    y: Expr
    relative: bool


@dataclass(frozen=True)
class Spacing:
    """A `,`, `;`, TAB or SPC in PRINT, or the `,` or `;` after a prompt."""

    kind: str
    amount: Expr | None = None


@dataclass(frozen=True)
class Let:
    place: Place
    value: Expr
    verb: str = "LET"  # or LSET, RSET


@dataclass(frozen=True)
class LetMid:
    place: Place
    start: Expr
    length: Expr | None
    value: Expr


@dataclass(frozen=True)
class Print:
    verb: str  # PRINT or LPRINT
    file: Expr | None
    items: tuple[Expr | Spacing, ...]
    template: Expr | None
    formatted: tuple[Expr | Spacing, ...]


@dataclass(frozen=True)
class Write:
    file: Expr | None
    values: tuple[Expr, ...]


@dataclass(frozen=True)
class Input:
    whole_line: bool
    file: Expr | None
    items: tuple[Place | String | Spacing, ...]  # prompts, each with its mark, and places
    same_row: bool = False


@dataclass(frozen=True)
class Read:
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Data:
    text: str
    column: int


@dataclass(frozen=True)
class Declare:
    verb: str  # DIM, ERASE or COMMON
    places: tuple[Place, ...]


@dataclass(frozen=True)
class Swap:
    first: Place
    second: Place


@dataclass(frozen=True)
class If:
    condition: Expr


@dataclass(frozen=True)
class Else:
    pass


@dataclass(frozen=True)
class Jump:
    verb: str  # GOTO, GOSUB, RETURN, RESTORE, RESUME, RESUME NEXT or ON ERROR
    target: Target | None


@dataclass(frozen=True)
class On:
    selector: Expr
    verb: str  # GOTO or GOSUB
    targets: tuple[Target | None, ...]


@dataclass(frozen=True)
class Event:
    """`KEY(1) ON`, `ON HELP GOSUB 100` and their kin."""

    name: str
    argument: Expr | None
    action: str  # ON, OFF, STOP or GOSUB
    targets: tuple[Target | None, ...] = ()


@dataclass(frozen=True)
class For:
    counter: Variable
    start: Expr
    limit: Expr
    step: Expr | None


@dataclass(frozen=True)
class Next:
    """One counter: `NEXT J,I` is two statements."""

    counter: Variable | None


@dataclass(frozen=True)
class While:
    condition: Expr


@dataclass(frozen=True)
class Wend:
    pass


@dataclass(frozen=True)
class DefFn:
    name: str
    parameters: tuple[Variable, ...]
    body: Expr


@dataclass(frozen=True)
class DefType:
    kind: str
    ranges: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Open:
    name: Expr
    mode: Expr
    number: Expr
    length: Expr | None
    mode_first: bool  # the older `OPEN "I",1,name`


@dataclass(frozen=True)
class Field:
    file: Expr
    parts: tuple[tuple[Expr, Place], ...]


@dataclass(frozen=True)
class Chain:
    name: Expr
    merge: bool
    start: Expr | None
    keep_all: bool
    delete: tuple[Target | None, Target | None] | None
    early_all: bool = False  # ALL stands where the line number goes


@dataclass(frozen=True)
class Lines:
    """LIST, LLIST or DELETE, with a range of lines."""

    verb: str
    first: Target | None
    last: Target | None


@dataclass(frozen=True)
class Graphic:
    name: str
    first: Point | None
    second: Point | None
    arguments: tuple[Argument, ...]


@dataclass(frozen=True)
class Command:
    """Any statement that is a keyword and a list of arguments."""

    name: str
    arguments: tuple[Argument, ...]


@dataclass(frozen=True)
class Opaque:
    """A statement known by its keyword alone, because it cannot be honoured."""

    name: str


@dataclass(frozen=True)
class Label:
    name: str


@dataclass(frozen=True)
class Remark:
    """Stands for a line that holds no statement."""


@dataclass(frozen=True)
class Broken:
    """A statement of which nothing can be run."""


Node: TypeAlias = (
    Let
    | LetMid
    | Print
    | Write
    | Input
    | Read
    | Data
    | Declare
    | Swap
    | If
    | Else
    | Jump
    | On
    | Event
    | For
    | Next
    | While
    | Wend
    | DefFn
    | DefType
    | Open
    | Field
    | Chain
    | Lines
    | Graphic
    | Command
    | Opaque
    | Label
    | Remark
    | Broken
)


@dataclass(frozen=True)
class Problem:
    """Why a statement did not parse."""

    column: int
    reason: str
    trailing: bool = False  # the node is whole, and something follows it that should not
    too_deep: bool = False


@dataclass(frozen=True)
class Statement:
    node: Node
    column: int
    joined: bool = False  # follows THEN, ELSE or NEXT's comma with no colon between
    problem: Problem | None = None


def children(node: object) -> Iterator[object]:
    """The nodes directly inside a node, or inside a tuple of them, in reading order."""
    for part in node if isinstance(node, tuple) else vars(node).values():
        if isinstance(part, tuple):
            yield from children(part)
        elif is_dataclass(part):
            yield part


def walk(node: object) -> Iterator[object]:
    """A node, then all the nodes inside it, in reading order."""
    yield node
    for child in children(node):
        yield from walk(child)
