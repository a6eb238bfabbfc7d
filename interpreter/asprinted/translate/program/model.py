"""A program on its way to Python: routines, each a graph with one action in each node.

Actions and expressions are the compiler's where those fit. A variable is known by its full name,
and an array by that and `()`. The names that the translator makes up start in lower case.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from enum import StrEnum
from typing import Any, TypeAlias, TypeVar

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.flow.analysis import Flow
from asprinted.flow.graph import reach_in_order
from asprinted.textio.charsets import Charset
from asprinted.translate.notes import Note, Topic

_Part = TypeVar("_Part")

# Expressions


@dataclass(frozen=True)
class Helper(ir.CallFn):
    """A call of a Python function: a built-in, or one of `helpers`.

    A name that starts with a dot is a method of the first argument, and `Form` has other syntax.
    """


class Form(StrEnum):
    ITEM = "[index]"  # an object, then its subscripts
    LIST = "[list]"
    SPLAT = "*"
    NATURAL = "natural"  # an integer that must not be negative
    SPAN = ":"  # the first and the last subscript of a slice


@dataclass(frozen=True)
class Given(ir.Convert):
    """A number from outside the program. If it is used as a count, it must be whole."""


@dataclass(frozen=True)
class Unchecked(ir.Convert):
    """A number rounded to an integer that may need more than 15 bits."""


@dataclass(frozen=True)
class Constant(ir.Local):
    """A name that the script defines at its top."""


# Actions. Unless they say otherwise they have one successor.


@dataclass(frozen=True)
class Pass:
    pass


@dataclass(frozen=True)
class LeftOut:
    """A statement that stays only as a comment."""

    text: str
    moves_cursor: bool = False


@dataclass(frozen=True)
class Reset:
    """Make these variables zero or empty. None stands for all of them."""

    names: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Branch:
    """The successors are for true and for false."""

    condition: ir.Expr


@dataclass(frozen=True)
class Begin:
    """A FOR, or the start of a WHILE. The successors are the body and what follows the loop."""

    step: ir.For | ir.While


@dataclass(frozen=True)
class Repeat:
    """A NEXT, with the successors of a FOR, or a WEND, which has one."""

    opener: int  # the statement that begins its loop
    counter: ir.Var | None = None


@dataclass(frozen=True)
class Enter:
    """The way into a `Turn` from outside its loop, where its three numbers are worked out."""

    loop: ir.For


@dataclass(frozen=True)
class Turn:
    """The head of a Python `for`. The successors are the body and what follows the loop."""

    loop: ir.For


@dataclass(frozen=True)
class Gosub:
    entry: "Node"


@dataclass(frozen=True)
class Call:
    routine: "Routine"


@dataclass(frozen=True)
class Return:
    """It has no successor. With a `target`, the caller goes on there."""

    target: "Node | None" = None
    jump: int = 0  # once routines are cut, this value of `JUMP` stands for the target


@dataclass(frozen=True)
class End:
    """It has no successor. A port returns its `results`, by name."""

    results: tuple[tuple[str, ir.Expr], ...] | None = None


@dataclass(frozen=True)
class Raise:
    """It has no successor."""

    message: str


Simple: TypeAlias = ir.Assign | ir.Swap | ir.Dim | ir.Do | ir.Print | ir.Input
Control: TypeAlias = Branch | Begin | Repeat | Enter | Turn | Gosub | Call | Return | End | Raise
Action: TypeAlias = Simple | Control | Pass | LeftOut | Reset


@dataclass(eq=False, repr=False)
class Node:
    action: Action
    at: int  # the statement's index in the flow
    line: int
    successors: list["Node"] = field(default_factory=list)
    remarks: tuple[str, ...] = ()

    def beside(self, action: Action, *successors: "Node") -> "Node":
        """A new node for the same statement."""
        return Node(action, self.at, self.line, list(successors))


@dataclass(eq=False, repr=False)
class Routine:
    """Nothing leads back to `entry`, which is a `Pass`."""

    entry: Node
    label: str = ""
    jumps: bool = False  # it also returns `JUMP`
    parameters: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)
    private: set[str] = field(default_factory=set)  # never a parameter or a result

    def nodes(self) -> list[Node]:
        return reachable([self.entry])


@dataclass(eq=False, repr=False)
class Function:
    """A DEF FN. The variables that it reads become further parameters."""

    name: str
    parameters: tuple[ir.Local, ...]
    value: ir.Expr
    line: int
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Datum:
    line: int
    text: str  # as written, with any quotes


@dataclass(eq=False, repr=False)
class Program:
    flow: Flow
    charset: Charset
    start: Node
    data: list[Datum]
    written: dict[int, str]  # the text of each statement
    functions: dict[str, Function] = field(default_factory=dict)
    routines: list[Routine] = field(default_factory=list)  # the main program is the first
    constants: dict[str, Node] = field(default_factory=dict)  # the assignment of each
    notes: list[Note] = field(default_factory=list)
    opening_remarks: tuple[str, ...] = ()
    closing_remarks: tuple[str, ...] = ()
    inputs: dict[str, str] = field(default_factory=dict)  # of a port, each with its own name
    lasting: set[str] = field(default_factory=set)  # variables that a `Reset` leaves alone
    aliases: dict[str, str] = field(default_factory=dict)  # variables named as an input is
    fractions: bool = False  # no answer is taken to be a count
    data_is_open: bool = False  # some of the DATA is known only when it runs

    def nodes(self) -> list[Node]:
        return [node for routine in self.routines for node in routine.nodes()]

    def parts(self) -> Iterator[object]:
        """Each step and expression of the routines and the functions."""
        formulas = (function.value for function in self.functions.values())
        return parts((*(node.action for node in self.nodes()), *formulas))

    def is_pure(self, part: object) -> bool:
        return is_pure(part, self.functions)

    def note(self, topic: Topic, line: int, name: str, reason: str = "") -> None:
        self.notes.append(Note(topic, line, name, reason))

    def refuse(self, node: Node, name: str, reason: str) -> None:
        self.note(Topic.REFUSED, node.line, name, reason)
        self.halt(node, "not_translated", f"line {node.line}: {name} was not translated")

    def halt(self, node: Node, helper: str, message: str) -> None:
        """Make a node call a helper that raises. What follows is kept, for whoever repairs it."""
        call = Helper(Kind.TRUTH, helper, (ir.constant(message),))
        if len(node.successors) > 1:
            node.action = Branch(call)
        else:
            node.action = ir.Do(call)
            node.successors = node.successors or [node.beside(End())]
        node.remarks += (self.written.get(node.at, ""),)

    def reads(self, part: object) -> list[str]:
        """The variables that an action or an expression needs. A store needs its array."""
        match part:
            case ir.Assign(place, value):
                part = (*_stores([place]), value)
            case ir.Input(places=places):
                part = _stores(places)
            case Turn():
                part = ()
            case Begin(ir.For() as loop) | Enter(loop):
                part = loop.start, loop.limit, loop.step
            case Call(routine):
                return routine.parameters
        names: list[str] = []
        for each in parts(part):
            if isinstance(each, ir.Var | ir.Element):
                names.append(name_of(each))
            elif type(each) is ir.CallFn:
                names += self.reads(self.functions[each.name].value)
        return list(dict.fromkeys(names))


NO_LINE = -1  # of a node that stands for no statement of the listing
DATA = ir.Var(Kind.OTHER, "data")
JUMP = ir.Var(Kind.INTEGER, "jump_to%")


def _stores(places: Iterable[ir.Place]) -> tuple[ir.Element, ...]:
    return tuple(place for place in places if isinstance(place, ir.Element))


def name_of(place: ir.Place) -> str:
    return place.name + "()" if isinstance(place, ir.Element) else place.name


def kind_of(name: str) -> Kind:
    """A name of the translator's that has no type's mark holds an object, such as a file."""
    mark = name.removesuffix("()")[-1]
    return Kind(mark) if mark in "%!#$?" else Kind.OTHER


def places_of(action: Action) -> list[ir.Place]:
    match action:
        case Begin(ir.For() as loop) | Turn(loop):
            return [loop.counter]
        case ir.Assign() | ir.Swap() | ir.Input():
            return ir.places_set(action)
    return []


def binds(action: Action) -> list[str]:
    """The names that an action gives a new value or a new array. A `Call` is not looked into."""
    if isinstance(action, ir.Dim):
        return [action.name + "()"]
    if isinstance(action, Reset):
        return list(action.names or ())
    return [place.name for place in places_of(action) if isinstance(place, ir.Var)]


def reachable(
    roots: Iterable[Node], after: Callable[[Node], Iterable[Node]] | None = None
) -> list[Node]:
    return reach_in_order(roots, after or (lambda node: node.successors))


def parts(part: object) -> Iterator[object]:
    """Each step and expression in an action, an expression or a tuple, outermost first."""
    waiting = [part]
    while waiting:
        each = waiting.pop()
        if isinstance(each, tuple):
            waiting += reversed(each)
        elif is_dataclass(each) and not isinstance(each, Node | Routine):
            yield each
            waiting += reversed(vars(each).values())


def rewritten(part: _Part, change: Callable[[Any], Any]) -> _Part:
    """The same action or expression, with `change` applied to each of its parts, inmost first."""
    result: Any = part
    if isinstance(part, tuple):
        result = tuple(rewritten(item, change) for item in part)
    elif is_dataclass(part) and not isinstance(part, type | Node | Routine):
        inner = {each.name: rewritten(getattr(part, each.name), change) for each in fields(part)}
        result = change(replace(part, **inner))
    return result  # type: ignore[no-any-return]


_UNREPEATABLE = frozenset(
    {Service.RND, Service.INKEY, Service.INPUT_CHARACTERS, Service.TIMER, Service.TIME}
)
_ACTING = frozenset(
    {"next", "answer", ".pop", ".append", "random.seed", "open_file", "close"}
    | {
        "drop_keys",
        "fail",
        "not_translated",
        "stop",
        "set_clock",
        "at_end",
        "read_number",
        "read_text",
        "read_row",
    }
)


def is_pure(part: object, functions: Mapping[str, Function] | None = None) -> bool:
    """Whether working it out twice, or not at all, would do no harm. A FN may hide a RND."""
    for each in parts(part):
        if isinstance(each, ir.Call) and each.service in _UNREPEATABLE:
            return False
        if isinstance(each, Helper) and each.name in _ACTING:
            return False
        if type(each) is ir.CallFn and not (
            functions and is_pure(functions[each.name].value, functions)
        ):
            return False
    return True


def number(value: float) -> ir.Const:
    return ir.Const(Kind.SINGLE, value)


def literal(value: ir.Expr) -> float | None:
    """The value of a plain number."""
    match value:
        case ir.Const(kind, found) if kind not in (Kind.STRING, Kind.OTHER):
            return float(found)
        case ir.Convert(kind, inner) if kind is not Kind.INTEGER:
            return literal(inner)
        case ir.Op(_, Operation.NEGATE, (inner,)) if literal(inner) is not None:
            return -(literal(inner) or 0.0)
    return None


def comparison(operation: Operation, left: ir.Expr, right: ir.Expr) -> ir.Op:
    return ir.Op(Kind.TRUTH, operation, (left, right))
