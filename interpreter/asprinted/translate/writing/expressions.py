"""The Python for an expression: the plainest that means what the BASIC does."""

from dataclasses import dataclass
from functools import cached_property

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.numeric.choice import make_arithmetic
from asprinted.numeric.printing import Style
from asprinted.translate.program import model as m
from asprinted.translate.program.definitions import Scope
from asprinted.translate.program.facts import Fact, Facts, fact_of_number
from asprinted.translate.program.model import Function, Program
from asprinted.translate.program.variables import as_truth
from asprinted.translate.structure import code as c
from asprinted.translate.structure.code import Code, Level, binary, call
from asprinted.translate.writing.names import Names
from asprinted.translate.writing.strings import Strings, long_quote, quote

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


def style_of(program: Program) -> Style:
    return make_arithmetic(program.flow.dialect.name, "ieee", on_fault=lambda _: None).style


class Setting:
    """What all the expressions of one script share."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.facts = Facts(program)
        self.names = Names(program)
        self.strings = Strings(program)
        self.style = style_of(program)

    @cached_property
    def has_rnd_arguments(self) -> bool:
        """Whether some RND may repeat a number or set the seed."""
        draws = [
            p for p in self.program.parts() if isinstance(p, ir.Call) and p.service is Service.RND
        ]
        return any((m.literal(each) or 0) <= 0 for draw in draws for each in draw.arguments)


def number_literal(value: float, *, whole: bool = True) -> Code:
    text = repr(float(value)).replace("e-0", "e-").replace("e+", "e")
    if whole and fact_of_number(value).whole:
        text = str(int(value))
    elif abs(value) >= 1e7 and len(f"{value:.15e}".partition("e")[0].rstrip("0")) < 8:
        mantissa, _, power = f"{value:.6e}".partition("e")
        shorter = f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
        text = shorter if float(shorter) == value else text
    return Code(text, Level.SIGN if value < 0 else Level.ATOM, literal=True)


@dataclass(frozen=True)
class Expressions:
    """Writes those of one place in the program."""

    setting: Setting
    scope: Scope

    def fact(self, value: ir.Expr) -> Fact:
        return self.setting.facts.of(value, self.scope)

    def value(self, value: ir.Expr) -> Code:
        names = self.setting.names
        match value:
            case ir.Const(Kind.STRING, text):
                return long_quote(self.setting.strings.decode(text))
            case ir.Const(Kind.OTHER | Kind.TRUTH, other):
                return quote(other) if isinstance(other, str) else Code(repr(other))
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
                return self._service(service, arguments)
        raise AssertionError(f"no Python for {value}")

    def _base(self) -> int:
        """The lowest subscript. It is checked only where the OPTION BASE is sure."""
        scope = self.scope
        return (
            0
            if isinstance(scope, Function)
            else self.setting.program.flow.declarations[scope.at].base or 0
        )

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
                # `**` makes a root of a negative number complex, and NumPy's integers refuse it
                # a negative exponent.
                in_array = any(isinstance(part, ir.Element) for part in m.parts(operands))
                refused = facts[0].whole and facts[1].whole and facts[1].least < 0 and in_array
                plain = (facts[0].least >= 0 or facts[1].whole) and not refused
                return binary(first, "**", last) if plain else call("math.pow", first, last)
            case Operation.QUOTIENT:
                return (
                    binary(first, "//", last) if natural else call("int", binary(first, "/", last))
                )
            case Operation.REMAINDER:
                return (
                    binary(first, "%", last) if natural else call("int", call("math.fmod", *codes))
                )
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

    def _service(self, service: Service, arguments: tuple[ir.Expr, ...]) -> Code:
        strings, codes = self.setting.strings, list(map(self.value, arguments))
        match service:
            case Service.RND if self.setting.has_rnd_arguments:
                return call("rnd", *codes)
            case Service.RND:
                return call("random.random")
            case Service.TIMER:
                return call("timer")
            case Service.TIME:
                return call("time.strftime", quote("%H:%M:%S"))
            case Service.DATE:
                long_year = self.setting.program.flow.dialect.four_digit_year
                return call("time.strftime", quote("%m-%d-%Y" if long_year else "%y/%m/%d"))
            case Service.INPUT_CHARACTERS:
                return call("read_keys", *(code for code in codes if code.text != "1"))
            case Service.VAL:
                return call("leading_number", *codes)
            case Service.STR:
                return self.number_text(arguments[0])
            case Service.HEX | Service.OCT:
                letter = quote("X" if service is Service.HEX else "o")
                return call("format", binary(codes[0], "&", Code("0xFFFF")), letter)
            case Service.LEN:
                return call("len", strings.measured(codes[0]))
            case Service.ASC:
                return strings.code(codes[0])
            case Service.CHR:
                return strings.character(arguments[0], codes[0])
            case Service.SPACE:
                return binary(quote(" "), "*", codes[0])
            case Service.STRING:
                what = arguments[1]
                what = what if what.kind is Kind.STRING else ir.Convert(Kind.INTEGER, what)
                return strings.repeat(codes[0], arguments[1], self.value(what))
            case Service.INSTR:
                start = [code for code in codes[:1] if code.text != "1"]
                return call("position", *map(strings.measured, codes[1:]), *start)
        return strings.part(codes[0], lambda text: self._part(service, text, arguments[1:]))

    def _part(self, service: Service, text: Code, numbers: tuple[ir.Expr, ...]) -> str:
        """LEFT$, RIGHT$ or MID$."""
        subject, first = text.at_least(Level.ATOM), numbers[0]
        length = m.literal(numbers[-1]) or 0
        if service is Service.LEFT:
            return f"{subject}[:{self.index(first)}]"
        if service is Service.RIGHT:
            return (
                f"{subject}[-{length:.0f}:]"
                if length > 0
                else f"right({text}, {self.value(first)})"
            )
        if self.fact(first).least >= 1 and len(numbers) == 1:
            return f"{subject}[{self.offset(first, -1)}:]"
        if self.fact(first).least >= 1 and length > 0 and m.is_pure(first):
            return f"{subject}[{self.offset(first, -1)}:{self.offset(first, int(length) - 1)}]"
        return call("mid", text, *map(self.value, numbers)).text
