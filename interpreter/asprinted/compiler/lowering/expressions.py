"""Lower expressions: resolve each name's type, and pick each operation by its operands."""

from collections.abc import Callable, Mapping, Sequence
from copy import copy
from functools import partial

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.lowering.operators import Operators
from asprinted.compiler.lowering.signatures import (
    FUNCTIONS,
    IDLE_FUNCTIONS,
    Check,
    Parameter,
    Parameters,
    takes,
)
from asprinted.compiler.services import Service
from asprinted.errors import BasicError, Code
from asprinted.numeric.choice import make_arithmetic
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.textio.charsets import Charset

_CASTS = {"CINT": Kind.INTEGER, "CSNG": Kind.SINGLE, "CDBL": Kind.DOUBLE}


def _refuse_fault(code: int) -> None:
    raise BasicError(code)


class Expressions:
    """Lowers the expressions of one program in one context."""

    def __init__(self, outline: Outline, charset: Charset, context: Context) -> None:
        self.outline = outline
        self.dialect = outline.dialect
        self.charset = charset
        self.context = context
        # A constant is the same in every run, so it is never rounded at random.
        mode = "period" if context.arithmetic == "random" else context.arithmetic
        self.arithmetic = make_arithmetic(self.dialect.name, mode, on_fault=_refuse_fault)
        self.operators = Operators(self.arithmetic)
        self._parameters: Mapping[str, ir.Local] = {}

    def inside_function(self, parameters: Sequence[ir.Local]) -> "Expressions":
        """For the body of a DEF FN, where the parameters hide the variables of the same names."""
        inner = copy(self)
        inner._parameters = {parameter.name: parameter for parameter in parameters}
        return inner

    def value(self, node: t.Argument) -> ir.Expr:
        match node:
            case t.Variable():
                variable = self.variable(node)
                return self._parameters.get(variable.name, variable)
            case t.Number(text):
                return self._number(text)
            case t.Binary(operator, left, right):
                return self.operators.binary(operator, self.value(left), self.value(right))
            case t.Element():
                return self._element(node)
            case t.String(text):
                data = self.charset.encode(text)
                if len(data) > 255:
                    return ir.fail(Code.STRING_TOO_LONG)
                return ir.Const(Kind.STRING, data)
            case t.Unary("NOT", operand):
                return self.operators.complement(self.value(operand))
            case t.Unary(_, operand):
                return self._signed(Operation.NEGATE, self.value(operand))
            case t.Function(name, nodes):
                return self._function(name, nodes)
            case t.UserFunction(name, nodes):
                name = self.context.full_name(name)
                values = tuple(self.operators.basic(self.value(each)) for each in nodes)
                return ir.CallFn(Kind(name[-1]), name, values)
            case t.Target(place):
                line = None if (at := self.outline.find(place)) is None else self.outline.line(at)
                if line is None:
                    return ir.fail(Code.UNDEFINED_LABEL, f"there is no label *{place}")
                return ir.Const(Kind.SINGLE, float(line.number))
            case t.Fault(code, after):
                return ir.fail(code, "", self.value(after)) if after else ir.fail(code)
            case t.FileNumber():
                return ir.fail(Code.SYNTAX, "`#` cannot stand here")
        return ir.fail(Code.SYNTAX, "an argument is missing")

    def converted(self, node: t.Argument, kind: Kind) -> ir.Expr:
        """The value of a whole expression, so a syntax error in it comes before the conversion."""
        return self.operators.convert(self.value(node), kind)

    def condition(self, node: t.Expr) -> ir.Expr:
        return self.operators.condition(self.value(node))

    def typed(self, node: t.Argument, parameter: Parameter) -> ir.Expr:
        """An argument, which is converted before a syntax error after it is met."""
        if parameter is Check.FILE and isinstance(node, t.FileNumber):
            node = node.value
        if isinstance(node, t.Fault) and node.after:
            return ir.fail(node.code, "", self.typed(node.after, parameter))
        return self._coerce(self.value(node), parameter)

    def _coerce(self, value: ir.Expr, parameter: Parameter) -> ir.Expr:
        operators = self.operators
        match parameter:
            case Check.BYTE | Check.FILE:
                return operators.byte(value)
            case Check.WORD:
                return ir.Op(Kind.WHOLE, Operation.WORD, (operators.convert(value, Kind.SINGLE),))
            case Check.POSITION:
                return operators.above_zero(Operation.CHECK_POSITION, operators.byte(value))
            case Check.NATURAL:
                integer = operators.convert(value, Kind.INTEGER)
                return operators.above_zero(Operation.CHECK_NOT_NEGATIVE, integer)
            case Check.SIZE:
                word = self._coerce(value, Check.WORD)
                return operators.above_zero(Operation.CHECK_NOT_ZERO, word)
            case Check.PLAIN:
                return operators.plain(value)
            case Check.LATE_STRING:
                return operators.convert(value, Kind.STRING)
            case Kind.TAGGED if value.kind is Kind.WHOLE:
                return ir.Convert(Kind.TAGGED, value)  # an integer while it fits
            case Kind.TAGGED:
                return operators.tagged(value)
        return operators.convert(value, parameter)

    def arguments(
        self, name: str, nodes: Sequence[t.Argument], parameters: Parameters
    ) -> tuple[ir.Expr, ...] | ir.Fail:
        """Check and convert arguments in the order that the originals read them."""
        wanted = parameters.required + parameters.optional
        too_few, too_many = len(nodes) < len(parameters.required), len(nodes) > len(wanted)
        values = []
        for index, (node, parameter) in enumerate(zip(nodes, wanted, strict=False)):
            broken = isinstance(node, t.Fault)
            if parameter is Check.LATE_STRING:
                unchecked = broken or too_many
            elif index == 0 and parameter not in (Check.BYTE, Check.POSITION):
                # The comma or bracket after the first argument is checked before its type is.
                alone = (too_few and len(nodes) == 1) or (too_many and len(wanted) == 1)
                unchecked = broken or alone
            else:
                unchecked = False
            values.append(self.value(node) if unchecked else self.typed(node, parameter))
        if too_few or too_many or any(value.kind is Kind.NEVER for value in values):
            return ir.wrong_count(name, *values)
        return tuple(values)

    # Places

    def variable(self, node: t.Variable) -> ir.Var:
        name = self.context.full_name(node.name)
        return ir.Var(Kind(name[-1]), name)

    def _element(self, node: t.Element) -> ir.Element | ir.Fail:
        name = self.context.full_name(node.name)
        subscripts = tuple(self.typed(subscript, Kind.INTEGER) for subscript in node.subscripts)
        if any(subscript.kind is Kind.NEVER for subscript in subscripts):
            return ir.fail(Code.SYNTAX, "", *subscripts)
        return ir.Element(Kind(name[-1]), name, subscripts)

    def place(self, node: t.Place) -> ir.Place | ir.Fail:
        if isinstance(node, t.Fault):
            return ir.fail(Code.SYNTAX)
        return self.variable(node) if isinstance(node, t.Variable) else self._element(node)

    def string_place(self, node: t.Place) -> ir.Place | ir.Fail:
        place = self.place(node)
        return place if place.kind is Kind.STRING else ir.mismatch(place)

    # Constants and built-in functions

    def _number(self, text: str) -> ir.Expr:
        try:
            mark, value = self.arithmetic.literal(text)
        except BasicError as error:
            return ir.fail(error.code, error.detail)
        number = ir.Const(Kind(mark), value)
        if text[-1] == "%" and self.dialect.percent_rounds:
            return self.operators.convert(number, Kind.INTEGER)
        return number

    def _signed(self, operation: Operation, value: ir.Expr) -> ir.Expr:
        passes = self.dialect.strings_pass_signs and operation is not Operation.FIX
        if value.kind is Kind.STRING and passes:
            return value
        return self.operators.signed(operation, value)

    def _function(self, name: str, nodes: Sequence[t.Argument]) -> ir.Expr:
        if name in ("INSTR", "KINSTR"):
            return self._search_string(Service(name), nodes)
        if name == "SEARCH":
            return self._search_array(nodes)
        if lower := self._one_argument(name):
            values = [self.value(argument) for argument in nodes[:1]]
            if len(nodes) != 1 or values[0].kind is Kind.NEVER:
                return ir.wrong_count(name, *values)
            return lower(values[0])
        if name in IDLE_FUNCTIONS:
            given = self.arguments(name, nodes, IDLE_FUNCTIONS[name])
            return _call(Kind.INTEGER, Service.IDLE, given, ir.constant(name))
        if name in FUNCTIONS:
            service, parameters, result = FUNCTIONS[name]
            return _call(result, service, self.arguments(name, nodes, parameters))
        result = Kind.STRING if "$" in name else Kind.SINGLE
        return ir.Call(result, Service.REFUSE, (ir.constant(name),))

    def _one_argument(self, name: str) -> Callable[[ir.Expr], ir.Expr] | None:
        """How to lower a function that looks at its one argument after the closing bracket."""
        operators = self.operators
        match name:
            case "ABS" | "INT" | "FIX":
                return partial(self._signed, Operation[name])
            case "SQR" | "EXP" | "LOG" | "SIN" | "COS" | "TAN" | "ATN":
                return partial(operators.function, Operation[name])
            case "CINT" | "CSNG" | "CDBL":
                return partial(operators.convert, kind=_CASTS[name])
            case "SGN":
                return operators.sign
            case "STR$":
                return self._str
            case "VAL":
                return self._val
        if name in FUNCTIONS and FUNCTIONS[name].parameters == takes(Check.BYTE):
            service, _, result = FUNCTIONS[name]
            return lambda value: ir.Call(result, service, (operators.byte(value),))
        return None

    def _str(self, value: ir.Expr) -> ir.Expr:
        number = self.operators.tagged(self.operators.number(value))
        return ir.Call(Kind.STRING, Service.STR, (number,))

    def _val(self, text: ir.Expr) -> ir.Expr:
        number = ir.Call(Kind.TAGGED, Service.VAL, (self.operators.convert(text, Kind.STRING),))
        mark = self.arithmetic.val_kind
        return self.operators.convert(number, Kind(mark)) if mark else number

    def _search_string(self, service: Service, nodes: Sequence[t.Argument]) -> ir.Expr:
        first = nodes[0] if nodes else None
        if isinstance(first, t.Fault):
            first = first.after
        if self.value(first).kind is Kind.STRING:
            nodes = (t.Number("1"), *nodes)
        parameters = takes(Check.POSITION, Kind.STRING, Check.LATE_STRING)
        return _call(Kind.INTEGER, service, self.arguments(service.value, nodes, parameters))

    def _search_array(self, nodes: Sequence[t.Argument]) -> ir.Expr:
        if not nodes or not isinstance(nodes[0], t.Variable):
            return ir.wrong_count("SEARCH")
        array = self.variable(nodes[0])
        parameters = takes(Kind.INTEGER, optional=(Kind.INTEGER, Kind.INTEGER))
        given = self.arguments("SEARCH", nodes[1:], parameters)
        if array.kind is not Kind.INTEGER and not isinstance(given, ir.Fail):
            return ir.mismatch()
        return _call(Kind.INTEGER, Service.SEARCH, given, ir.constant(array.name))


def _call(
    kind: Kind, service: Service, given: tuple[ir.Expr, ...] | ir.Fail, *first: ir.Expr
) -> ir.Expr:
    return given if isinstance(given, ir.Fail) else ir.Call(kind, service, first + given)
