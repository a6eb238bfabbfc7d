"""The variables that COMMON passes on to the next program."""

import re

from asprinted.compiler.context import Context
from asprinted.errors import BasicError, Code
from asprinted.runtime.setup import PlacedError
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline

_COMMON = re.compile("COMMON", re.IGNORECASE)
_EMPTY_COMMON = re.compile(r"COMMON\s*(?:$|[:'])", re.IGNORECASE)
_SQUARE = re.compile(r"[\w.]+[%!#$]? *\[")


def common_names(outline: Outline, context: Context) -> set[str]:
    """The names in every COMMON of the program, whether or not it has run."""
    names = set()
    for position, statement in outline.walk(having=_COMMON):
        node, line = statement.node, outline.line(position)
        assert line
        if not isinstance(node, t.Declare) or node.verb != "COMMON" or statement.joined:
            continue
        if _EMPTY_COMMON.match(line.text, statement.column):
            continue
        for place in node.places:
            refused = outline.dialect.strict and _bad_brackets(place, line.text)
            if refused or statement.problem or isinstance(place, t.Fault):
                raise PlacedError(BasicError(Code.SYNTAX), position, blamed=True)
            if not _SQUARE.match(line.text, place.column):  # `A[1]` is just an element
                name = context.full_name(place.name)
                names.add(name + "()" if isinstance(place, t.Element) else name)
    return names


def _bad_brackets(place: t.Place, text: str) -> bool:
    """Whether the brackets hold more than a count of dimensions, or are a bare `[]`."""
    if not isinstance(place, t.Element):
        return False
    count = len(place.subscripts)
    return not count if _SQUARE.match(text, place.column) else count > 1
