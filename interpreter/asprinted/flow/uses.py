"""Which names one statement reads and sets, and which lines it names."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from asprinted.syntax import tree as t


class Space(StrEnum):
    """`A`, `A(1)`, `FNA` and `*A` are four different things."""

    VARIABLE = "variable"
    ARRAY = "array"
    FUNCTION = "function"
    LABEL = "label"


class Role(StrEnum):
    READ = "read"
    SET = "set"
    DECLARE = "declare"  # DIM, ERASE, and the counter after NEXT
    ANY = "any"  # both read and set, or handed to what we cannot follow, as by COMMON


@dataclass(frozen=True, slots=True)
class Use:
    space: Space
    name: str  # as written, without the mark that a DEFtype gives it
    column: int
    role: Role
    arguments: tuple[t.Expr, ...] | None = None  # subscripts, arguments or parameters


# Bare words that are options and not variables, and functions whose argument means nothing.
_FLAGS = {"LINE": (1, "B BF"), "CIRCLE": (5, "F"), "ROLL": (2, "Y N")}
_FLAGS |= {"SAVE": (1, "A P"), "LOAD": (1, "R"), "RUN": (1, "R")}
_DUMMY_ARGUMENT = frozenset({"FRE", "LPOS", "POS"})

_Meaning = tuple[Space, Role] | None  # None for a word that is not a name at all


def uses_in(statement: t.Statement) -> list[Use]:
    """The names in reading order. Those of a DEF FN's formula are listed at the DEF."""
    node = statement.node
    meanings = _meanings(node)
    hidden = {each.name for each in node.parameters} if isinstance(node, t.DefFn) else set()
    uses = []
    for part in t.walk(node):
        match part:
            case t.Variable(name, column) if name not in hidden:
                if meaning := meanings.get(column, (Space.VARIABLE, Role.READ)):
                    uses.append(Use(meaning[0], name, column, meaning[1]))
            case t.Element(name, subscripts, column):
                _, role = meanings.get(column) or (Space.ARRAY, Role.READ)
                uses.append(Use(Space.ARRAY, name, column, role, subscripts or None))
            case t.UserFunction(name, arguments, column):
                uses.append(Use(Space.FUNCTION, name, column, Role.READ, arguments))
            case t.Target(str(name), column):
                uses.append(Use(Space.LABEL, name, column, Role.READ))
            case t.Label(name):
                uses.append(Use(Space.LABEL, name, statement.column, Role.SET))
            case t.DefFn(name, parameters):
                uses.append(Use(Space.FUNCTION, name, statement.column, Role.SET, parameters))
            case t.Function(name, (t.Variable() | t.Element() as first, *_)):
                if name in _DUMMY_ARGUMENT:
                    meanings[first.column] = None
                elif name.startswith("VARPTR"):
                    meanings[first.column] = Space.VARIABLE, Role.ANY
                elif name == "SEARCH":
                    meanings[first.column] = Space.ARRAY, Role.READ
    return uses


def _meanings(node: t.Node) -> dict[int, _Meaning]:
    """The names of a statement that are not plain reads, by column."""
    places: tuple[object, ...] = ()
    meaning: _Meaning = Space.VARIABLE, Role.SET
    match node:
        case t.Let(place) | t.LetMid(place) | t.For(place):
            places = (place,)
        case t.Read():
            places = node.places
        case t.Input():
            places = node.items
        case t.Field():
            places = tuple(place for _, place in node.parts)
        case t.Swap():
            places, meaning = (node.first, node.second), (Space.VARIABLE, Role.ANY)
        case t.Declare("COMMON"):
            places, meaning = node.places, (Space.VARIABLE, Role.ANY)
        case t.Declare("DIM"):
            places, meaning = node.places, (Space.VARIABLE, Role.DECLARE)
        case t.Declare():
            places, meaning = node.places, (Space.ARRAY, Role.DECLARE)
        case t.Next(counter):
            places, meaning = (counter,), (Space.VARIABLE, Role.DECLARE)
        case t.Graphic("GET@"):
            places, meaning = node.arguments[:1], (Space.ARRAY, Role.SET)
        case t.Graphic("PUT@"):
            places, meaning = node.arguments[:1], (Space.ARRAY, Role.READ)
        case t.Command("PALETTE USING"):
            places, meaning = node.arguments, (Space.ARRAY, Role.READ)
        case t.Graphic(name) | t.Command(name) if name in _FLAGS:
            at, words = _FLAGS[name]
            flag = node.arguments[at] if at < len(node.arguments) else None
            if isinstance(flag, t.Variable) and flag.name in words.split():
                places, meaning = (flag,), None
    return {place.column: meaning for place in places if isinstance(place, t.Variable | t.Element)}


def targets_of(node: t.Node) -> Iterator[t.Target]:
    """The lines and labels of this listing that a statement names."""
    match node:
        case t.Jump(verb, t.Target(place) as target):
            if place != 0 or verb not in ("ON ERROR", "RESUME"):
                yield target
        case t.On(targets=targets):
            yield from filter(None, targets)
        case t.Event(targets=targets):
            yield from (target for target in targets if target and target.place != 0)
        case t.Command("RUN", (t.Target() as target,)):
            yield target
        case t.Command("RUN", (t.Number(text),)) if text.isdigit():
            yield t.Target(int(text), 0)
