"""Work out a condition before the program runs, where known values settle it."""

import operator
from collections.abc import Callable
from typing import Any

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.translate.program import model as m

_OPERATIONS: dict[Operation | Service, Callable[..., Any]] = {
    Operation.EQUAL: operator.eq,
    Operation.NOT_EQUAL: operator.ne,
    Operation.LESS: operator.lt,
    Operation.GREATER: operator.gt,
    Operation.LESS_OR_EQUAL: operator.le,
    Operation.GREATER_OR_EQUAL: operator.ge,
    Operation.ADD: operator.add,
    Operation.SUBTRACT: operator.sub,
    Operation.JOIN: operator.add,
    Service.LEN: len,
    Service.CHR: lambda code: bytes([int(code) % 256]),
    Service.VAL: lambda text: None if text else 0,
    Service.LEFT: lambda text, count: text[: int(count)],
    Service.RIGHT: lambda text, count: None if text else text,
    Service.MID: lambda text, *_: None if text else text,
    Service.ASC: lambda text: text[0] if text else None,
}
Values = dict[ir.Expr, Any]


def condition_of(action: m.Action) -> ir.Expr | None:
    match action:
        case m.Branch(condition) | m.Begin(ir.While(condition)):
            return condition
    return None


def known_value(expression: ir.Expr | None, values: Values) -> Any:
    """None if it depends on anything but `values`."""
    if expression is None or expression in values:
        return expression and values[expression]
    match expression:
        case ir.Const(_, value):
            return value
        case m.Helper(_, m.Form.NATURAL, (inner,)):
            return known_value(inner, values)
        case ir.Convert(kind, inner):
            value = known_value(inner, values)
            if value is None or kind is Kind.TRUTH:
                return value and bool(value)
            return -value if inner.kind is Kind.TRUTH else value if value % 1 == 0 else None
        case ir.Op(Kind.TRUTH, Operation.NOT, (inner,)):
            value = known_value(inner, values)
            return None if value is None else not value
        case ir.Op(Kind.TRUTH, Operation.AND | Operation.OR as operation, operands):
            deciding = operation is Operation.OR
            found = [known_value(operand, values) for operand in operands]
            if deciding in found:
                return deciding
            return None if None in found else not deciding
        case ir.Op(_, name, operands) | ir.Call(_, name, operands) if name in _OPERATIONS:
            found = [known_value(operand, values) for operand in operands]
            return None if None in found else _OPERATIONS[name](*found)
    return None
