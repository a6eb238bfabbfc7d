"""What the text of an expression shows: its names, its constants and its rounding."""

import math
from collections.abc import Iterator

from asprinted.syntax import tree as t

_RELATIONS = ("=", "<>", "<", ">", "<=", ">=")


def names_in(node: object) -> list[str]:
    return [part.name for part in t.walk(node) if isinstance(part, t.Variable | t.Element)]


def spelling(place: t.Variable | t.Element) -> str:
    """A and A() are different variables."""
    return place.name + "()" if isinstance(place, t.Element) else place.name


def is_text(value: object) -> bool:
    while isinstance(value, t.Binary) and value.operator == "+":
        value = value.left
    if isinstance(value, t.Variable | t.Element | t.Function | t.UserFunction):
        return value.name.endswith("$")
    return isinstance(value, t.String | t.Fault)


def constant(node: object) -> float | None:
    """The value of a plain number, with its sign."""
    if isinstance(node, t.Unary) and node.operator == "-":
        value = constant(node.operand)
        return None if value is None else -value
    if not isinstance(node, t.Number):
        return None
    try:
        value = float(node.text.upper().rstrip("%!#").replace("D", "E"))
    except ValueError:
        return None
    return value if abs(value) < 1e30 else None


def comparisons(node: object) -> Iterator[tuple[str, str, t.Expr]]:
    """Each variable that is one side of a comparison, with the operator and the other side."""
    for part in t.walk(node):
        if isinstance(part, t.Binary) and part.operator in _RELATIONS:
            for one, other in ((part.left, part.right), (part.right, part.left)):
                if isinstance(one, t.Function) and one.name == "VAL" and one.arguments:
                    one = one.arguments[0] if isinstance(one.arguments[0], t.Variable) else one
                if isinstance(one, t.Variable | t.Element):
                    yield one.name, part.operator, other


def compared_with_constants(condition: t.Expr) -> set[str]:
    if isinstance(condition, t.Variable | t.Element):  # `IF X THEN` compares with zero
        return {condition.name}
    return {
        name
        for name, _, other in comparisons(condition)
        if isinstance(other, t.String) or constant(other) is not None
    }


def _power_of_ten(node: t.Expr) -> int | None:
    if isinstance(node, t.Binary) and node.operator == "^" and constant(node.left) == 10:
        power = constant(node.right)
    else:
        value = constant(node)
        power = round(math.log10(value), 9) if value and value > 0 else None
    return int(power) if power is not None and power % 1 == 0 else None


def _is_whole(node: t.Expr) -> bool:
    return isinstance(node, t.Function) and node.name in ("INT", "FIX", "CINT")


def own_decimals(node: t.Expr) -> int | None:
    """The decimals that an expression such as `INT(X*100+.5)/100` rounds or cuts to.

    A bare INT is taken as part of the method, and not as rounding for show.
    """
    match node:
        case t.Function("INT", (t.Binary("+", _, half),)) if constant(half) == 0.5:
            return 0
        case t.Binary("/", whole, scale) if _is_whole(whole):
            decimals = _power_of_ten(scale)
        case t.Binary("*", left, right) if _is_whole(left) or _is_whole(right):
            power = _power_of_ten(right if _is_whole(left) else left)
            decimals = power and -power
        case _:
            return None
    return decimals if decimals and 0 < decimals < 10 else None
