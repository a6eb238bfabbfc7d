"""The syntax tree.

A line is a flat list of statements, as the original interpreters saw it: `IF c THEN` and `ELSE`
are statements of their own. `column` is an offset into the line's text.
"""

from typing import NamedTuple, TypeAlias


class Number(NamedTuple):
    text: str


class String(NamedTuple):
    text: str


class Variable(NamedTuple):
    name: str  # upper case, with its type mark if one was written
    column: int


class Element(NamedTuple):
    name: str
    subscripts: tuple["Expr", ...]
    column: int


class Unary(NamedTuple):
    operator: str
    operand: "Expr"


class Binary(NamedTuple):
    operator: str
    left: "Expr"
    right: "Expr"


class Function(NamedTuple):
    name: str
    arguments: tuple["Argument", ...]
    column: int


class UserFunction(NamedTuple):
    name: str  # without FN
    arguments: tuple["Expr", ...]
    column: int


class Target(NamedTuple):
    """A line number, or a label's name. Something else that stood in its place is None."""

    place: int | str | None
    column: int


class Fault(NamedTuple):
    """The point where a statement stops making sense. `after` is evaluated before it raises."""

    code: int
    after: "Expr | None" = None


Expr: TypeAlias = (
    Number | String | Variable | Element | Unary | Binary | Function | UserFunction | Target | Fault
)
Place: TypeAlias = Variable | Element | Fault


class FileNumber(NamedTuple):
    """An argument written with `#`."""

    value: Expr


Argument: TypeAlias = Expr | FileNumber | None


class Point(NamedTuple):
    x: Expr
    y: Expr
    relative: bool


class Spacing(NamedTuple):
    """A `,`, `;`, TAB or SPC in PRINT, or the `,` or `;` after a prompt."""

    kind: str
    amount: Expr | None = None


class Let(NamedTuple):
    place: Place
    value: Expr
    verb: str = "LET"  # or LSET, RSET


class LetMid(NamedTuple):
    place: Place
    start: Expr
    length: Expr | None
    value: Expr


class Print(NamedTuple):
    verb: str  # PRINT or LPRINT
    file: Expr | None
    items: tuple[Expr | Spacing, ...]
    template: Expr | None
    formatted: tuple[Expr | Spacing, ...]


class Write(NamedTuple):
    file: Expr | None
    values: tuple[Expr, ...]


class Input(NamedTuple):
    whole_line: bool
    file: Expr | None
    items: tuple[Place | String | Spacing, ...]  # prompts, each with its mark, and places
    same_row: bool = False


class Read(NamedTuple):
    places: tuple[Place, ...]


class Data(NamedTuple):
    text: str
    column: int


class Declare(NamedTuple):
    verb: str  # DIM, ERASE or COMMON
    places: tuple[Place, ...]


class Swap(NamedTuple):
    first: Place
    second: Place


class If(NamedTuple):
    condition: Expr


class Else(NamedTuple):
    pass


class Jump(NamedTuple):
    verb: str  # GOTO, GOSUB, RETURN, RESTORE, RESUME, RESUME NEXT or ON ERROR
    target: Target | None


class On(NamedTuple):
    selector: Expr
    verb: str  # GOTO or GOSUB
    targets: tuple[Target | None, ...]


class Event(NamedTuple):
    """`KEY(1) ON`, `ON HELP GOSUB 100` and their kin."""

    name: str
    argument: Expr | None
    action: str  # ON, OFF, STOP or GOSUB
    targets: tuple[Target | None, ...] = ()


class For(NamedTuple):
    counter: Variable
    start: Expr
    limit: Expr
    step: Expr | None


class Next(NamedTuple):
    """One counter: `NEXT J,I` is two statements."""

    counter: Variable | None


class While(NamedTuple):
    condition: Expr


class Wend(NamedTuple):
    pass


class DefFn(NamedTuple):
    name: str
    parameters: tuple[Variable, ...]
    body: Expr


class DefType(NamedTuple):
    kind: str
    ranges: tuple[tuple[str, str], ...]


class Open(NamedTuple):
    name: Expr
    mode: Expr
    number: Expr
    length: Expr | None
    mode_first: bool  # the older `OPEN "I",1,name`


class Field(NamedTuple):
    file: Expr
    parts: tuple[tuple[Expr, Place], ...]


class Chain(NamedTuple):
    name: Expr
    merge: bool
    start: Expr | None
    keep_all: bool
    delete: tuple[Target | None, Target | None] | None
    early_all: bool = False  # ALL stands where the line number goes


class Lines(NamedTuple):
    """LIST, LLIST or DELETE, with a range of lines."""

    verb: str
    first: Target | None
    last: Target | None


class Graphic(NamedTuple):
    name: str
    first: Point | None
    second: Point | None
    arguments: tuple[Argument, ...]


class Command(NamedTuple):
    """Any statement that is a keyword and a list of arguments."""

    name: str
    arguments: tuple[Argument, ...]


class Opaque(NamedTuple):
    """A statement known by its keyword alone, because it cannot be honoured."""

    name: str


class Label(NamedTuple):
    name: str


class Remark(NamedTuple):
    """Stands for a line that holds no statement."""


class Broken(NamedTuple):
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


class Problem(NamedTuple):
    """Why a statement did not parse."""

    column: int
    reason: str
    trailing: bool = False  # the node is whole, and something follows it that should not
    too_deep: bool = False


class Statement(NamedTuple):
    node: Node
    column: int
    joined: bool = False  # follows THEN, ELSE or NEXT's comma with no colon between
    problem: Problem | None = None
