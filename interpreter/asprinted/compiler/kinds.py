"""Conversions between kinds, and the operators, whose meaning depends on the kinds they join."""

from asprinted.compiler import ir
from asprinted.compiler.ir import DOUBLE, INTEGER, NEVER, SINGLE, STRING, TAGGED, TRUTH, WHOLE
from asprinted.errors import Code
from asprinted.numeric import Arithmetic

_EXACT = 2**24  # a single holds every whole number up to here
_ARITHMETIC = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow"}
_RELATIONS = frozenset({"=", "<>", "<", ">", "<=", ">=", "<=>"})
_LOGIC = frozenset({"AND", "OR", "XOR", "EQV", "IMP"})
_CONVERSIONS = {
    (INTEGER, SINGLE): "float",
    (WHOLE, SINGLE): "float",
    (WHOLE, INTEGER): "narrow",
    (INTEGER, DOUBLE): "i_to_d",
    (WHOLE, DOUBLE): "i_to_d",
    (SINGLE, INTEGER): "s_to_i",
    (SINGLE, DOUBLE): "s_to_d",
    (DOUBLE, INTEGER): "d_to_i",
    (DOUBLE, SINGLE): "d_to_s",
}


def mismatch(*before: ir.Expr) -> ir.Fail:
    return ir.fail(Code.TYPE_MISMATCH, "strings and numbers do not mix", *before)


def magnitude(value: ir.Expr) -> int:
    """A bound on an INTEGER or WHOLE value."""
    match value:
        case ir.Const(_, number):
            return int(abs(number))
        case ir.Op(_, "+" | "-", (left, right)):
            return magnitude(left) + magnitude(right)
        case ir.Op(_, "*", (left, right)):
            return magnitude(left) * magnitude(right)
        case ir.Op(_, "negate" | "abs", (operand,)):
            return magnitude(operand)
    return 32768


class Kinds:
    """Builds typed operations. The arithmetic serves to fold constants."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic

    def convert(self, value: ir.Expr, kind: str) -> ir.Expr:
        """The value as an INTEGER, SINGLE, DOUBLE or STRING."""
        if value.kind in (kind, NEVER):
            return value
        if STRING in (kind, value.kind):
            return mismatch(value)
        if value.kind == TRUTH:
            return self.convert(ir.Op(INTEGER, "negate", (value,)), kind)
        if value.kind == TAGGED:
            return ir.call("numbers.convert", value, ir.constant(kind), kind=kind)
        name = _CONVERSIONS[value.kind, kind]
        if isinstance(value, ir.Const):
            if name == "float":
                return ir.Const(kind, float(value.value))
            if kind == DOUBLE:
                return ir.Const(kind, getattr(self.arithmetic, name)(value.value))
            if value.kind != DOUBLE and value.value % 1 == 0 and abs(value.value) < 32768:
                return ir.Const(kind, int(value.value))
        return ir.Op(kind, name, (value,))

    def number(self, value: ir.Expr) -> ir.Expr:
        """Any number as it stands, with a comparison made an integer."""
        if value.kind == STRING:
            return mismatch(value)
        return self.convert(value, INTEGER) if value.kind == TRUTH else value

    def byte(self, value: ir.Expr) -> ir.Expr:
        value = self.convert(value, INTEGER)
        if value.kind == NEVER or (isinstance(value, ir.Const) and 0 <= value.value < 256):
            return value
        return ir.Op(INTEGER, "byte", (value,))

    def tagged(self, value: ir.Expr) -> ir.Expr:
        """The value with its kind, for a service that takes any."""
        if value.kind in (TAGGED, NEVER):
            return value
        value = self.convert(value, {TRUTH: INTEGER, WHOLE: SINGLE}.get(value.kind, value.kind))
        return ir.Op(TAGGED, "tuple", (ir.constant(value.kind), value))

    def plain(self, value: ir.Expr) -> ir.Expr:
        """Bytes or a Python float, for the devices."""
        return value if value.kind == STRING else self.convert(value, SINGLE)

    def condition(self, value: ir.Expr) -> ir.Expr:
        if value.kind == TAGGED:
            return self.convert(value, DOUBLE)
        return mismatch(value) if value.kind == STRING else value

    def signed(self, name: str, value: ir.Expr) -> ir.Expr:
        """`neg`, `abs`, `int` or `fix`: they keep the kind of their operand."""
        value = self.number(value)
        if value.kind == NEVER:
            return value
        if value.kind == TAGGED:
            return ir.call("numbers.calculate", ir.constant(name), value, kind=TAGGED)
        if name == "neg" and isinstance(value, ir.Const) and value.value > 0:
            return value._replace(value=-value.value)
        if value.kind in (INTEGER, WHOLE):
            if name in ("int", "fix"):
                return value
            return ir.Op(WHOLE, "negate" if name == "neg" else "abs", (value,))
        suffix = "_s" if value.kind == SINGLE else "_d"
        return ir.Op(value.kind, "abs" if name == "abs" else name + suffix, (value,))

    def function(self, name: str, value: ir.Expr) -> ir.Expr:
        """`sqr`, `exp` and their kin."""
        if self.arithmetic.double_functions:
            if value.kind == TAGGED:
                return ir.call("numbers.calculate", ir.constant(name), value, kind=TAGGED)
            if value.kind == DOUBLE:
                return ir.Op(DOUBLE, name + "_d", (value,))
        value = self.convert(value, SINGLE)
        return value if value.kind == NEVER else ir.Op(SINGLE, name + "_s", (value,))

    def complement(self, value: ir.Expr) -> ir.Expr:
        if value.kind == TRUTH:
            return ir.Op(TRUTH, "not", (value,))
        value = self.convert(value, INTEGER)
        return value if value.kind == NEVER else ir.Op(INTEGER, "NOT", (value,))

    def binary(self, operator: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        kinds = {left.kind, right.kind}
        if left.kind == STRING and operator != "+" and operator not in _RELATIONS:
            return mismatch(left)
        if operator in _LOGIC and right.kind in (NEVER, STRING):
            return mismatch(self.convert(left, INTEGER), right)
        if NEVER in kinds or (STRING in kinds and len(kinds) == 2):
            return mismatch(left, right)
        if STRING in kinds:
            if operator == "+":
                return ir.Op(STRING, "join", (left, right))
            return ir.Op(TRUTH, operator, (left, right))
        if kinds == {TRUTH} and operator in ("AND", "OR", "XOR"):
            return ir.Op(TRUTH, operator, (left, right))
        if operator in _LOGIC:
            return ir.Op(INTEGER, operator, self._both(INTEGER, left, right))
        left, right = self.number(left), self.number(right)
        if operator in _RELATIONS:
            return self._compare(operator, left, right)
        if operator in ("\\", "MOD"):
            return self._divide(operator, *self._both(INTEGER, left, right))
        return self._calculate(operator, left, right)

    def _both(self, kind: str, left: ir.Expr, right: ir.Expr) -> tuple[ir.Expr, ir.Expr]:
        return self.convert(left, kind), self.convert(right, kind)

    def _compare(self, operator: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        kinds = {left.kind, right.kind}
        if kinds & {DOUBLE, TAGGED}:
            left, right = self._both(DOUBLE, left, right)
        elif SINGLE in kinds:
            left, right = self._both(SINGLE, left, right)
        return ir.Op(TRUTH, operator, (left, right))

    def _divide(self, operator: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        if isinstance(right, ir.Const) and right.value > 0:
            return ir.Op(INTEGER, operator, (left, right))
        # Division by zero gives the largest single.
        name = "numbers.remainder" if operator == "MOD" else "numbers.quotient"
        return ir.call(name, left, right, kind=SINGLE)

    def _calculate(self, operator: str, left: ir.Expr, right: ir.Expr) -> ir.Expr:
        kinds, name = {left.kind, right.kind}, _ARITHMETIC[operator]
        if kinds <= {INTEGER, WHOLE} and operator in "+-*":
            exact = ir.Op(WHOLE, operator, (left, right))
            if magnitude(exact) <= _EXACT:
                return exact
        if operator != "^" or self.arithmetic.double_functions:
            if DOUBLE in kinds:
                return ir.Op(DOUBLE, name + "_d", self._both(DOUBLE, left, right))
            if TAGGED in kinds:
                operands = ir.constant(name), self.tagged(left), self.tagged(right)
                return ir.call("numbers.calculate", *operands, kind=TAGGED)
        if operator == "^" and right.kind in (INTEGER, WHOLE):
            return ir.Op(SINGLE, "pow_si", (self.convert(left, SINGLE), right))
        return ir.Op(SINGLE, name + "_s", self._both(SINGLE, left, right))
