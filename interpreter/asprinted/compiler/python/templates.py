"""Build Python syntax trees from snippets with named holes.

Only this package's own snippets are ever parsed. A program's text enters a tree as a constant
or as the name of a variable, so it cannot become code.
"""

import ast
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

Hole = ast.expr | list[ast.stmt] | list[ast.expr]
_Build = Callable[[Mapping[str, Hole]], Any]
_PLACE: dict[str, Any] = {"lineno": 1, "col_offset": 0}
_LOAD, _STORE = ast.Load(), ast.Store()


def name(text: str) -> ast.Name:
    return ast.Name(text, _LOAD, **_PLACE)


def target(text: str) -> ast.Name:
    return ast.Name(text, _STORE, **_PLACE)


def literal(value: Any) -> ast.Constant:
    return ast.Constant(value, **_PLACE)


def invoke(function: ast.expr, arguments: list[ast.expr]) -> ast.Call:
    return ast.Call(function, arguments, [], **_PLACE)


def group(items: list[ast.expr]) -> ast.Tuple:
    return ast.Tuple(items, _LOAD, **_PLACE)


def subscript(container: ast.expr, index: ast.expr, *, store: bool = False) -> ast.Subscript:
    return ast.Subscript(container, index, _STORE if store else _LOAD, **_PLACE)


def assign(place: ast.expr, value: ast.expr) -> ast.Assign:
    return ast.Assign([place], value, **_PLACE)


def declare_global(names: list[str]) -> list[ast.stmt]:
    return [ast.Global(names, **_PLACE)] if names else []


def define(label: str, parameters: list[str], body: list[ast.stmt]) -> ast.stmt:
    function = ast.parse("def function(): pass").body[0]
    assert isinstance(function, ast.FunctionDef)
    function.name, function.body = label, body
    function.args.args = [ast.arg(parameter, **_PLACE) for parameter in parameters]
    return function


def expression(snippet: str, **holes: Hole) -> ast.expr:
    node: ast.expr = _template(snippet, tuple(holes))(holes)[0].value
    return node


def statements(snippet: str, **holes: Hole) -> list[ast.stmt]:
    """A hole that stands alone as a statement may be filled with a list of statements."""
    nodes: list[ast.stmt] = _template(snippet, tuple(holes))(holes)
    return nodes


@cache
def uses(snippet: str) -> Mapping[str, int]:
    """How often each name appears."""
    return Counter(node.id for node in ast.walk(ast.parse(snippet)) if isinstance(node, ast.Name))


@cache
def _template(snippet: str, holes: tuple[str, ...]) -> _Build:
    body = ast.parse(snippet).body
    return _builder(body, holes) or (lambda _filling: list(body))


def _builder(node: Any, holes: tuple[str, ...]) -> _Build | None:
    """A function that copies the node with its holes filled, or None if it can be shared."""
    if isinstance(node, ast.Name) and node.id in holes:
        hole = node.id
        return lambda filling: filling[hole]
    if isinstance(node, list):
        return _list_builder(node, holes)
    if not isinstance(node, ast.AST):
        return None
    fields = [(value, _builder(value, holes)) for _, value in ast.iter_fields(node)]
    if not any(build for _, build in fields):
        return None
    kind, place = type(node), _PLACE if hasattr(node, "lineno") else {}
    return lambda filling: kind(*[b(filling) if b else value for value, b in fields], **place)


def _list_builder(nodes: list[Any], holes: tuple[str, ...]) -> _Build | None:
    parts = [(node, _builder(node, holes)) for node in nodes]
    if not any(build for _, build in parts):
        return None

    def build_list(filling: Mapping[str, Hole]) -> list[Any]:
        built = []
        for node, build in parts:
            part = build(filling) if build else node
            if type(part) is ast.Expr and isinstance(block := vars(part)["value"], list):
                built += block
            else:
                built.append(part)
        return built

    return build_list
