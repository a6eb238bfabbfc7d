"""Conversions between kinds, and the operators, whose meaning depends on the kinds they join."""

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.numeric.base import Arithmetic

_EXACT = 2**24  # a single holds every whole number up to here
_INTEGERS = {Kind.INTEGER, Kind.WHOLE}
_ARITHMETIC = {
    "+": Operation.ADD,
    "-": Operation.SUBTRACT,
    "*": Operation.MULTIPLY,
    "/": Operation.DIVIDE,
    "^": Operation.POWER,
}
_INTEGER_DIVISION = {"\\": Operation.QUOTIENT, "MOD": Operation.REMAINDER}
_RELATIONS = {
    "=": Operation.EQUAL,
    "<>": Operation.NOT_EQUAL,
    "<": Operation.LESS,
    ">": Operation.GREATER,
    "<=": Operation.LESS_OR_EQUAL,
    ">=": Operation.GREATER_OR_EQUAL,
    "<=>": Operation.ANY_ORDER,
}
_LOGIC = {name: Operation[name] for name in ("AND", "OR", "XOR", "EQV", "IMP")}


def _magnitude(value: ir.Expr) -> int:
    """A bound on an INTEGER or WHOLE value."""
    match value:
        case ir.Const(_, number):
            return int(abs(number))
        case ir.Op(_, Operation.ADD | Operation.SUBTRACT, (left, right)):
            return _magnitude(left) + _magnitude(right)
        case ir.Op(_, Operation.MULTIPLY, (left, right)):
            return _magnitude(left) * _magnitude(right)
        case ir.Op(_, Operation.NEGATE | Operation.ABS, (operand,)):
            return _magnitude(operand)
    return 32768


def _unary(kind: Kind, operation: Operation, value: ir.Expr) -> ir.Expr:
    return value if value.kind is Kind.NEVER else ir.Op(kind, operation, (value,))


class Operators:
    """Builds typed operations. The arithmetic serves to fold constants."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self._arithmetic = arithmetic

    def convert(self, value: ir.Expr, kind: Kind) -> ir.Expr:
        """The value as an INTEGER, SINGLE, DOUBLE or STRING."""
        if value.kind in (kind, Kind.NEVER):
            return value
        if Kind.STRING in (kind, value.kind):
            return ir.mismatch(value)
        if value.kind is Kind.TRUTH:
            return self.convert(ir.Convert(Kind.INTEGER, value), kind)
        if isinstance(value, ir.Const) and value.kind is not Kind.DOUBLE:
            number = value.value
            if kind is Kind.SINGLE:
                return ir.Const(kind, float(number))
            if kind is Kind.DOUBLE and value.kind is Kind.SINGLE:
                return ir.Const(kind, self._arithmetic.s_to_d(number))
            if kind is Kind.DOUBLE:
                return ir.Const(kind, self._arithmetic.i_to_d(number))
            if number % 1 == 0 and abs(number) < 32768:
                return ir.Const(kind, int(number))
        return ir.Convert(kind, value)

    def number(self, value: ir.Expr) -> ir.Expr:
        """Any number as it stands, with a comparison made an integer."""
        if value.kind is Kind.STRING:
            return ir.mismatch(value)
        return self.convert(value, Kind.INTEGER) if value.kind is Kind.TRUTH else value

    def basic(self, value: ir.Expr) -> ir.Expr:
        """The value in one of BASIC's own types, or TAGGED with one."""
        if value.kind is Kind.TRUTH:
            return self.convert(value, Kind.INTEGER)
        return self.convert(value, Kind.SINGLE) if value.kind is Kind.WHOLE else value

    def tagged(self, value: ir.Expr) -> ir.Expr:
        if value.kind in (Kind.TAGGED, Kind.NEVER):
            return value
        return ir.Convert(Kind.TAGGED, self.basic(value))

    def plain(self, value: ir.Expr) -> ir.Expr:
        """A string or a single, for the devices."""
        return value if value.kind is Kind.STRING else self.convert(value, Kind.SINGLE)

    def byte(self, value: ir.Expr) -> ir.Expr:
        value = self.convert(value, Kind.INTEGER)
        if isinstance(value, ir.Const) and 0 <= value.value < 256:
            return value
        return _unary(Kind.INTEGER, Operation.CHECK_BYTE, value)

    def above_zero(self, check: Operation, value: ir.Expr) -> ir.Expr:
        """An integer under a check that every positive number passes."""
        if isinstance(value, ir.Const) and value.value > 0:
            return value
        return _unary(Kind.INTEGER, check, value)

    def _untagged(self, value: ir.Expr) -> ir.Expr:
        value = self.number(value)
        return self.convert(value, Kind.DOUBLE) if value.kind is Kind.TAGGED else value

    def condition(self, value: ir.Expr) -> ir.Expr:
        if value.kind is Kind.TRUTH:
            return value
        value = self._untagged(value)
        return value if value.kind is Kind.NEVER else ir.Convert(Kind.TRUTH, value)

    def sign(self, value: ir.Expr) -> ir.Expr:
        return ir.Op(Kind.INTEGER, Operation.SGN, (self._untagged(value),))

    def signed(self, operation: Operation, value: ir.Expr) -> ir.Expr:
        """NEGATE, ABS, INT or FIX: they keep the kind of their operand."""
        value = self.number(value)
        if operation is Operation.NEGATE and isinstance(value, ir.Const) and value.value > 0:
            return ir.Const(value.kind, -value.value)
        if value.kind not in _INTEGERS:
            return _unary(value.kind, operation, value)
        if operation in (Operation.INT, Operation.FIX):
            return value
        return ir.Op(Kind.WHOLE, operation, (value,))

    def function(self, operation: Operation, value: ir.Expr) -> ir.Expr:
        """SQR, EXP and their kin."""
        if self._arithmetic.double_functions and value.kind in (Kind.TAGGED, Kind.DOUBLE):
            return ir.Op(value.kind, operation, (value,))
        return _unary(Kind.SINGLE, operation, self.convert(value, Kind.SINGLE))

    def complement(self, value: ir.Expr) -> ir.Expr:
        if value.kind is Kind.TRUTH:
            return ir.Op(Kind.TRUTH, Operation.NOT, (value,))
        return _unary(Kind.INTEGER, Operation.NOT, self.convert(value, Kind.INTEGER))

    def binary(self, operator: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        kinds = {left.kind, right.kind}
        if left.kind is Kind.STRING and operator != "+" and operator not in _RELATIONS:
            return ir.mismatch(left)
        if operator in _LOGIC and right.kind in (Kind.NEVER, Kind.STRING):
            return ir.mismatch(self.convert(left, Kind.INTEGER), right)
        if Kind.NEVER in kinds or (Kind.STRING in kinds and len(kinds) == 2):
            return ir.mismatch(left, right)
        if Kind.STRING in kinds and operator == "+":
            return ir.Op(Kind.STRING, Operation.JOIN, (left, right))
        if Kind.STRING in kinds:
            return ir.Op(Kind.TRUTH, _RELATIONS[operator], (left, right))
        if kinds == {Kind.TRUTH} and operator in ("AND", "OR", "XOR"):
            return ir.Op(Kind.TRUTH, _LOGIC[operator], (left, right))
        if operator in _LOGIC:
            return ir.Op(Kind.INTEGER, _LOGIC[operator], self._both(Kind.INTEGER, left, right))
        left, right = self.number(left), self.number(right)
        if operator in _RELATIONS:
            return self._compare(_RELATIONS[operator], left, right)
        if operator in _INTEGER_DIVISION:
            left, right = self._both(Kind.INTEGER, left, right)
            safe = isinstance(right, ir.Const) and right.value > 0
            kind = Kind.INTEGER if safe else Kind.SINGLE
            return ir.Op(kind, _INTEGER_DIVISION[operator], (left, right))
        return self._calculate(_ARITHMETIC[operator], left, right)

    def _both(self, kind: Kind, left: ir.Expr, right: ir.Expr) -> tuple[ir.Expr, ir.Expr]:
        return self.convert(left, kind), self.convert(right, kind)

    def _compare(self, relation: Operation, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        kinds = {left.kind, right.kind}
        if kinds & {Kind.DOUBLE, Kind.TAGGED}:
            left, right = self._both(Kind.DOUBLE, left, right)
        elif Kind.SINGLE in kinds:
            left, right = self._both(Kind.SINGLE, left, right)
        return ir.Op(Kind.TRUTH, relation, (left, right))

    def _calculate(self, operation: Operation, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        kinds = {left.kind, right.kind}
        if kinds <= _INTEGERS and operation not in (Operation.DIVIDE, Operation.POWER):
            exact = ir.Op(Kind.WHOLE, operation, (left, right))
            if _magnitude(exact) <= _EXACT:
                return exact
        if operation is not Operation.POWER or self._arithmetic.double_functions:
            if Kind.DOUBLE in kinds:
                return ir.Op(Kind.DOUBLE, operation, self._both(Kind.DOUBLE, left, right))
            if Kind.TAGGED in kinds:
                return ir.Op(Kind.TAGGED, operation, (self.tagged(left), self.tagged(right)))
        if operation is Operation.POWER and right.kind in _INTEGERS:
            base = self.convert(left, Kind.SINGLE)
            return ir.Op(Kind.SINGLE, Operation.INTEGER_POWER, (base, right))
        return ir.Op(Kind.SINGLE, operation, self._both(Kind.SINGLE, left, right))
