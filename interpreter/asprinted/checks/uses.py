"""Which names a statement reads and sets."""

import re
from collections.abc import Iterator
from dataclasses import is_dataclass
from typing import Any, Literal, NamedTuple

from asprinted.syntax import tree as t

# "any" is for a name handed to what we cannot follow, such as COMMON or machine code.
Role = Literal["read", "set", "declare", "any"]
Space = Literal["variable", "array", "function", "label"]

# Bare words that are options and not variables, and functions whose argument means nothing.
_FLAGS = {"LINE": (1, "B BF"), "CIRCLE": (5, "F"), "ROLL": (2, "Y N")}
_FLAGS |= {"SAVE": (1, "A P"), "LOAD": (1, "R"), "RUN": (1, "R")}
_DUMMY_ARGUMENT = frozenset({"FRE", "LPOS", "POS"})
_NAME = re.compile(r"[A-Z][A-Z0-9.]*[$%!#]?", re.IGNORECASE | re.ASCII)


class Use(NamedTuple):
    space: Space
    name: str
    column: int
    role: Role
    arguments: tuple[Any, ...] | None = None  # subscripts, arguments or parameters, where written


def parts_of(node: object) -> Iterator[Any]:
    """Every node of a tree, in reading order."""
    stack = [node]
    while stack:
        part = stack.pop()
        if is_dataclass(part):
            yield part
            stack += reversed(vars(part).values())
        elif isinstance(part, tuple):
            yield part
            stack.extend(reversed(part))


def words_in(text: str, start: int, end: int) -> Iterator[Use]:
    """The words of a statement that we cannot read, which may do anything to them."""
    for word in _NAME.finditer(text, start, end):
        name = word[0].upper()
        yield Use("variable", name, word.start(), "any")
        yield Use("array", name, word.start(), "any")
        if name.startswith("FN") and name[2:3].isalpha():
            yield Use("function", name[2:], word.start() + 2, "any")


def uses_in(statement: t.Statement) -> list[Use]:
    node = statement.node
    roles = _roles(node)
    uses = []
    hidden = {each.name for each in node.parameters} if isinstance(node, t.DefFn) else set()
    for part in parts_of(node):
        match part:
            case t.Variable(name, column) if name not in hidden:
                if role := roles.get(column, ("variable", "read")):
                    uses.append(Use(role[0], name, column, role[1]))
            case t.Element(name, subscripts, column):
                role = roles.get(column) or ("array", "read")
                uses.append(Use("array", name, column, role[1], subscripts or None))
            case t.UserFunction(name, arguments, column):
                uses.append(Use("function", name, column, "read", arguments))
            case t.Target(str(name), column):
                uses.append(Use("label", name, column, "read"))
            case t.Label(name):
                uses.append(Use("label", name, statement.column, "set"))
            case t.DefFn(name, parameters):
                uses.append(Use("function", name, statement.column, "set", parameters))
            case t.Function(name, (t.Variable() | t.Element() as first, *_)):
                if name in _DUMMY_ARGUMENT:
                    roles[first.column] = None
                elif name.startswith("VARPTR"):
                    roles[first.column] = "variable", "any"
                elif name == "SEARCH":
                    roles[first.column] = "array", "read"
    return uses


def _roles(node: t.Node) -> dict[int, tuple[Space, Role] | None]:
    """The names of a statement that are not plain reads, by column. None is not a name at all."""
    places: tuple[object, ...] = ()
    role: tuple[Space, Role] | None = "variable", "set"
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
            places, role = (node.first, node.second), ("variable", "any")
        case t.Declare("COMMON"):
            places, role = node.places, ("variable", "any")
        case t.Declare(verb):
            places, role = node.places, ("variable" if verb == "DIM" else "array", "declare")
        case t.Next(counter):
            places, role = (counter,), ("variable", "declare")
        case t.Graphic("GET@" | "PUT@" as name):
            places, role = node.arguments[:1], ("array", "set" if name == "GET@" else "read")
        case t.Command("PALETTE USING"):
            places, role = node.arguments, ("array", "read")
        case t.Graphic(name) | t.Command(name) if name in _FLAGS:
            at, words = _FLAGS[name]
            flag = node.arguments[at] if at < len(node.arguments) else None
            if isinstance(flag, t.Variable) and flag.name in words.split():
                places, role = (flag,), None
    return {place.column: role for place in places if isinstance(place, t.Variable | t.Element)}
