"""The Python for an expression: the plainest that means what the BASIC does."""

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.translate.program import model as m
from asprinted.translate.program.definitions import Scope
from asprinted.translate.program.facts import Fact, fact_of_number
from asprinted.translate.program.model import Function
from asprinted.translate.program.variables import as_truth
from asprinted.translate.structure import code as c
from asprinted.translate.structure.code import Code, Level, binary, call
from asprinted.translate.writing.services import service_code
from asprinted.translate.writing.setting import Setting
from asprinted.translate.writing.strings import long_quote

OPERATORS = {
    Operation.ADD: "+",
    Operation.SUBTRACT: "-",
    Operation.MULTIPLY: "*",
    Operation.DIVIDE: "/",
    Operation.JOIN: "+",
}
_BITS = {Operation.AND: "&", Operation.OR: "|", Operation.XOR: "^"}
_RELATIONS = {
    Operation.EQUAL: "==",
    Operation.NOT_EQUAL: "!=",
    Operation.LESS: "<",
    Operation.GREATER: ">",
    Operation.LESS_OR_EQUAL: "<=",
    Operation.GREATER_OR_EQUAL: ">=",
}
_FUNCTIONS = {
    Operation.ABS: "abs",
    Operation.INT: "math.floor",
    Operation.FIX: "int",
    Operation.SGN: "sign",
    Operation.SQR: "math.sqrt",
    Operation.EXP: "math.exp",
    Operation.LOG: "math.log",
    Operation.SIN: "math.sin",
    Operation.COS: "math.cos",
    Operation.TAN: "math.tan",
    Operation.ATN: "math.atan",
}


def number_literal(value: float, *, whole: bool = True) -> Code:
    text = repr(float(value)).replace("e-0", "e-").replace("e+", "e")
    if whole and fact_of_number(value).whole:
        text = str(int(value))
    elif abs(value) >= 1e7 and len(f"{value:.15e}".partition("e")[0].rstrip("0")) < 8:
        mantissa, _, power = f"{value:.6e}".partition("e")
        shorter = f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
        text = shorter if float(shorter) == value else text
    return Code(text, Level.SIGN if value < 0 else Level.ATOM, literal=True)


class Expressions:
    """Writes those of one place in the program."""

    def __init__(self, setting: Setting, scope: Scope) -> None:
        self.setting, self.scope = setting, scope
        self._written: dict[int, tuple[ir.Expr, Code]] = {}  # the value keeps its id in use

    def fact(self, value: ir.Expr) -> Fact:
        return self.setting.facts.of(value, self.scope)

    def value(self, value: ir.Expr) -> Code:
        if id(value) not in self._written:
            self._written[id(value)] = value, self._write(value)
        return self._written[id(value)][1]

    def _write(self, value: ir.Expr) -> Code:
        names = self.setting.names
        match value:
            case ir.Const(Kind.STRING, text):
                return long_quote(self.setting.strings.decode(text))
            case ir.Const(Kind.OTHER | Kind.TRUTH, other):
                return long_quote(other) if isinstance(other, str) else Code(repr(other))
            case ir.Const(_, number):
                return number_literal(number)
            case m.Constant(_, name):
                return Code(names.constants.get(name, name))
            case ir.Local(_, name):
                return Code(self.parameter(name))
            case ir.Var(_, name):
                return Code(names.variable(name))
            case ir.Element(_, name, subscripts):
                inside = ", ".join(self.index(each, self._base()).text for each in subscripts)
                return Code(f"{names.variable(name + '()')}[{inside}]")
            case m.Helper(_, "beyond", (start, limit, step)):
                return self._beyond(start, limit, step)
            case m.Helper(_, "index", (ir.Convert(Kind.INTEGER, inner),)):
                return call("index", self.value(inner))
            case m.Unchecked(_, inner) if not self.fact(inner).whole:
                return call("math.floor", binary(self.value(inner), "+", Code("0.5")))
            case m.Helper(_, name, arguments):
                return self._helper(name, arguments)
            case ir.Group(items):
                return call("", *map(self.value, items))
            case _ if value.kind is Kind.TRUTH:
                return self.test(value).code()
            case ir.Convert(kind, inner):
                return self._convert(kind, inner)
            case ir.Op(_, operation, operands):
                return self._operation(operation, operands)
            case ir.CallFn(_, name, arguments):
                shared = self.setting.program.reads(self.setting.program.functions[name].value)
                given = [*map(self.value, arguments), *map(names.variable, shared)]
                return call(names.functions[name], *given)
            case ir.Call(_, service, arguments):
                return service_code(self, service, arguments)
        raise AssertionError(f"no Python for {value}")

    def _base(self) -> int:
        """The lowest subscript. It is checked only where the OPTION BASE is sure."""
        if isinstance(self.scope, Function):
            return 0
        return self.setting.program.flow.declarations[self.scope.at].base or 0

    def _beyond(self, start: ir.Expr, limit: ir.Expr, step: ir.Expr) -> Code:
        if m.literal(step) != 1:
            return call("beyond", *map(self.value, (start, limit, step)))
        if not self.fact(start).whole:
            return call("beyond", self.value(start), self.value(limit))
        after = self.offset(ir.Op(limit.kind, Operation.INT, (limit,)), 1)
        first = m.literal(start)
        if first is not None and self.fact(limit).least + 1 >= first:
            return after
        return call("max", self.value(start), after)

    def _helper(self, name: str, arguments: tuple[ir.Expr, ...]) -> Code:
        codes = list(map(self.value, arguments))
        match name:
            case m.Form.ITEM:
                inside = ", ".join(self.index(each).text for each in arguments[1:])
                return Code(f"{codes[0].at_least(Level.ATOM)}[{inside}]")
            case m.Form.NATURAL:
                return self.index(arguments[0])
            case m.Form.LIST:
                return Code(f"[{', '.join(map(str, codes))}]")
            case m.Form.SPLAT:
                return Code(f"*{codes[0]}")
            case m.Form.SPAN:
                return Code(f"{self.index(arguments[0])}:{self.offset(arguments[1], 1)}")
        if name.startswith("."):
            return call(codes[0].at_least(Level.ATOM) + name, *codes[1:])
        return call(name, *codes)

    def parameter(self, name: str) -> str:
        """A DEF FN's parameter. It hides a variable that an inner FN may still need."""
        assert isinstance(self.scope, Function)
        hides = name in self.setting.program.reads(self.scope.value)
        return self.setting.names.variable(name.lower() + "_argument" if hides else name)

    def index(self, value: ir.Expr, first: int = 0) -> Code:
        """A subscript or a length, which must not be below `first`."""
        if value.kind is Kind.OTHER:
            return self.value(value)
        while type(value) is ir.Convert and value.value.kind is not Kind.TRUTH:
            rounds = value.kind is Kind.INTEGER and not self.fact(value.value).whole
            value = value.value
            if rounds:
                break
        safe = self.fact(value).whole and self.setting.facts.least(value, self.scope) >= first
        return self.value(value) if safe else call("index", self.value(value), *[first] * first)

    def offset(self, value: ir.Expr, amount: int) -> Code:
        """An integer plus a constant, with any constant of its own taken in."""
        value = self._unwrapped(value)
        known = m.literal(value)
        if known is not None:
            return number_literal(known + amount)
        match value:
            case ir.Op(_, Operation.ADD | Operation.SUBTRACT as operation, (left, right)):
                own = m.literal(right)
                if own is not None and own.is_integer():
                    sign = 1 if operation is Operation.ADD else -1
                    return self.offset(left, amount + sign * int(own))
        if not amount:
            return self.value(value)
        return binary(self.value(value), "+" if amount > 0 else "-", number_literal(abs(amount)))

    def _unwrapped(self, value: ir.Expr) -> ir.Expr:
        """Without any conversion or INT that leaves a whole number as it is."""
        match value:
            case m.Given():
                return value
            case ir.Convert(_, inner) | ir.Op(_, Operation.INT | Operation.FIX, (inner,)):
                if self.fact(inner).whole and inner.kind is not Kind.TRUTH:
                    return self._unwrapped(inner)
        return value

    def _convert(self, kind: Kind, inner: ir.Expr) -> Code:
        if inner.kind is Kind.TRUTH:
            return c.prefixed("-", call("int", self.test(inner).code()))  # true is -1
        if kind is Kind.INTEGER and not self.fact(inner).whole:
            return call("nearest", self.value(inner))
        return self.value(inner)

    def _operation(self, operation: Operation, operands: tuple[ir.Expr, ...]) -> Code:
        truth = as_truth(operands[0])
        if operation is Operation.NEGATE and truth:
            return call("int", self.test(truth).code())
        if operation is Operation.ADD and self.fact(operands[0]).whole:
            amount = m.literal(operands[1])
            if amount is not None and fact_of_number(amount).whole:
                return self.offset(operands[0], int(amount))
        codes, facts = list(map(self.value, operands)), list(map(self.fact, operands))
        first, last = codes[0], codes[-1]
        natural = all(fact.least >= 0 for fact in facts)
        match operation:
            case Operation.INT | Operation.FIX if facts[0].whole:
                return first
            case Operation.NEGATE:
                return c.prefixed("-", first)
            case Operation.POWER | Operation.INTEGER_POWER:
                # `**` would make a root of a negative number complex.
                real = facts[0].least >= 0 or facts[1].whole
                risky = (
                    facts[0].whole and facts[1].whole and self.setting.facts.may_wrap(operands[1])
                )
                return binary(first, "**", last) if real and not risky else call("math.pow", *codes)
            case Operation.QUOTIENT if natural:
                return binary(first, "//", last)
            case Operation.QUOTIENT:
                return call("int", binary(first, "/", last))
            case Operation.REMAINDER if natural:
                return binary(first, "%", last)
            case Operation.REMAINDER:
                return call("int", call("math.fmod", first, last))
            case Operation.NOT:
                return c.prefixed("~", first)
            case Operation.EQV:
                return c.prefixed("~", binary(first, "^", last))
            case Operation.IMP:
                return binary(c.prefixed("~", first), "|", last)
        if operation in _FUNCTIONS:
            return call(_FUNCTIONS[operation], first)
        return binary(first, (OPERATORS | _BITS)[operation], last)

    def test(self, value: ir.Expr) -> c.Test:
        match value:
            case ir.Convert(_, inner):
                truth = as_truth(inner)
                return self.test(truth) if truth else c.compare(self.value(inner), "!=", Code("0"))
            case ir.Op(_, Operation.NOT, (inner,)):
                return self.test(inner).negated()
            case ir.Op(_, Operation.XOR, (left, right)):
                return c.Comparison(self.test(left).code(), "!=", self.test(right).code())
            case ir.Op(_, Operation.AND | Operation.OR as operation, (left, right)):
                return c.join(operation.name.lower(), self.test(left), self.test(right))
            case ir.Op(_, Operation.ANY_ORDER):
                return c.Truth(Code("True"))
            case ir.Op(_, operation, (left, right)):
                sides = [self.value(left), self.value(right)]
                if left.kind is Kind.STRING and _RELATIONS[operation] not in ("==", "!="):
                    sides = list(map(self.setting.strings.encoded, sides))
                return c.compare(sides[0], _RELATIONS[operation], sides[1])
        return c.Truth(self.value(value))

    def digits(self, value: ir.Expr) -> int:
        """How many of a number's digits PRINT shows."""
        while isinstance(value, ir.Convert) and value.kind is Kind.TAGGED:
            value = value.value
        return self.setting.style.width("#" if value.kind is Kind.TAGGED else value.kind)

    def number_text(self, value: ir.Expr) -> Code:
        cut = ["cut=True"] * self.setting.style.cuts
        return call("number_text", self.value(value), self.digits(value), *cut)
