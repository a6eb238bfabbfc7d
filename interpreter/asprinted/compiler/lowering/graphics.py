"""Lower the statements of the screen. The display checks most of their arguments itself."""

from collections.abc import Sequence

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, constant, do
from asprinted.compiler.lowering.expressions import Expressions
from asprinted.compiler.services import Service
from asprinted.syntax import tree as t

# The bare words that a statement takes, by its name and the place of the argument.
_FLAGS = {("LINE", 1): ("B", "BF"), ("CIRCLE", 5): ("F",), ("ROLL", 2): ("Y", "N")}
_ACTIONS = ("PSET", "PRESET", "AND", "OR", "XOR")


def screen_arguments(lower: Expressions, name: str, nodes: Sequence[t.Argument]) -> list[ir.Expr]:
    """Singles, strings, bare words, and None for what is left out."""
    values: list[ir.Expr] = []
    for index, node in enumerate(nodes):
        words = _ACTIONS + _FLAGS.get((name, index), ())
        if node is None:
            values.append(constant(None))
        elif isinstance(node, t.Variable | t.Function) and node.name in words:
            values.append(constant(node.name))
        else:
            values.append(lower.operators.plain(lower.value(node)))
    return values


def _point(lower: Expressions, point: t.Point | None) -> ir.Expr:
    if point is None:
        return constant(None)
    x, y = lower.typed(point.x, Kind.SINGLE), lower.typed(point.y, Kind.SINGLE)
    return ir.Group((x, y, constant(point.relative)))


def _array(lower: Expressions, node: t.Variable | t.Element) -> tuple[ir.Expr, ...]:
    """An array's name, and the subscripts at which a picture starts."""
    subscripts = node.subscripts if isinstance(node, t.Element) else ()
    start = [lower.typed(subscript, Kind.INTEGER) for subscript in subscripts]
    return constant(lower.context.full_name(node.name)), *start


def graphic(lower: Expressions, node: t.Graphic) -> ir.Step:
    name, _, screen = node.name.partition(" ")
    first, second = _point(lower, node.first), _point(lower, node.second)
    rest = screen_arguments(lower, name, node.arguments)
    one, two = bool(node.first and not node.second), bool(node.first and node.second)
    none = not (node.first or node.second)
    if name in ("PSET", "PRESET", "CIRCLE", "PAINT") and one:
        return do(Service(name), first, *rest)
    if name == "POINT" and one and not rest:
        return do(Service.MOVE, first)
    if name == "LINE" and node.second:
        return do(Service.LINE, first, second, *rest)
    if name == "COLOR@" and two:
        return do(Service.COLOR_AREA, first, second, *rest)
    if name == "VIEW" and (two or none):
        return do(Service.VIEW, first, second, constant(bool(screen)), *rest)
    if name == "WINDOW" and (two or none) and not rest:
        return do(Service.WINDOW, first, second, constant(bool(screen)))
    match node.arguments[:1]:
        case [t.Function("KANJI", (code,))] if name == "PUT@" and one:
            return do(Service.PUT_KANJI, first, lower.typed(code, Kind.SINGLE), *rest[1:])
        case [t.Variable() | t.Element() as array] if name == "PUT@" and one:
            image = ir.Call(Kind.OTHER, Service.LOAD_IMAGE, _array(lower, array))
            return do(Service.PUT_IMAGE, first, image, *rest[1:])
        case [t.Variable() | t.Element() as array] if name == "GET@" and two and not rest[1:]:
            image = ir.Call(Kind.OTHER, Service.GET_IMAGE, (first, second))
            return do(Service.STORE_IMAGE, image, *_array(lower, array))
    return ir.Do(ir.wrong_count(name))
