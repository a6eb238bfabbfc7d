"""Typed expressions and places to WebAssembly."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.methods import CONVERSION_METHODS, OPERATION_METHODS
from asprinted.compiler.native import helpers, layout, wat
from asprinted.compiler.native.subset.library import Library
from asprinted.compiler.native.tight_loops import TightLoop
from asprinted.compiler.native.wat import BOOL, FLOAT, GIVE_UP, INT, Code, lines
from asprinted.numeric.base import Arithmetic
from asprinted.numeric.native.words import to_word

_RELATIONS = {
    Operation.EQUAL: "eq",
    Operation.NOT_EQUAL: "ne",
    Operation.LESS: "lt",
    Operation.GREATER: "gt",
    Operation.LESS_OR_EQUAL: "le",
    Operation.GREATER_OR_EQUAL: "ge",
}
_INVERT = "i64.const -1\ni64.xor"
_ON_INTEGERS = {
    Operation.ADD: "i64.add",
    Operation.SUBTRACT: "i64.sub",
    Operation.MULTIPLY: "i64.mul",
    Operation.QUOTIENT: "i64.div_s",
    Operation.REMAINDER: "i64.rem_s",
    Operation.NEGATE: "i64.const -1\ni64.mul",
    Operation.NOT: _INVERT,
    Operation.AND: "i64.and",
    Operation.OR: "i64.or",
    Operation.XOR: "i64.xor",
    Operation.EQV: lines("i64.xor", _INVERT),
    Operation.IMP: lines(_INVERT, "i64.and", _INVERT),  # not (a and not b)
}
_ON_TRUTHS = {
    Operation.NOT: "i32.eqz",
    Operation.AND: "i32.and",
    Operation.OR: "i32.or",
    Operation.XOR: "i32.xor",
    Operation.ANY_ORDER: "drop\ndrop\ni32.const 1",
}
_FUNCTIONS: dict[Operation, Callable[..., Any]] = {
    Operation.ABS: abs,
    Operation.SGN: helpers.sign,
    Operation.CHECK_BYTE: helpers.byte,
    Operation.CHECK_NOT_NEGATIVE: helpers.not_negative,
}
_DIVISIONS = {Operation.QUOTIENT: helpers.quotient, Operation.REMAINDER: helpers.remainder}


class Location(NamedTuple):
    """Code that finds a place, and then code that reads it and code that writes it."""

    find: Code
    load: Code
    store: Callable[[Code], Code]


class Values:
    """Writes the expressions of one region, and gives each variable and array its cells."""

    def __init__(
        self,
        lowering: Lowering,
        library: Library,
        arithmetic: Arithmetic,
        functions: Mapping[str, ir.DefFn | None],
    ) -> None:
        self.slots: dict[str, int] = {}
        self.shapes: dict[tuple[str, int], int] = {}  # each array's address there, by name and rank
        self.draws = False  # whether the statement uses RND
        self._context = lowering.expressions.context
        self._period = self._context.arithmetic == "period"
        self._convert = lowering.expressions.operators.convert
        self._call = library.call
        self._arithmetic = arithmetic
        self._functions = functions
        self._free_shape = layout.SHAPES
        self._parameters: Mapping[str, Code] = {}
        self._known: dict[ir.Expr, Code] = {}
        self._temporaries = 0
        self._tight: TightLoop | None = None

    def begin_statement(self, tight: TightLoop | None) -> None:
        self._tight = tight
        self._known.clear()
        self._temporaries = 0
        self.draws = False

    def hold(self, value: Code) -> tuple[Code, Code]:
        """Code that keeps a value, and code that gets it again."""
        self._temporaries += 1
        stem, types = f"t{self._temporaries}", value.types or (INT,)
        return Code(lines(value.text, wat.put(stem, types))), wat.get(stem, types)

    def type_of(self, kind: str) -> str:
        return FLOAT if layout.is_float(kind, self._context.arithmetic) else INT

    def value(self, value: ir.Expr) -> Code:
        match value:
            case ir.Const(kind, number):
                is_word = kind is Kind.DOUBLE and self.type_of(kind) == INT
                return wat.constant(to_word(number) if is_word else number)
            case ir.Var(kind, name):
                return self._load(self.type_of(kind), layout.VARIABLES + 8 * self.slot(name))
            case ir.Local(_, name):
                return self._parameters[name]
            case ir.Element(kind):
                cell = self.type_of(kind)
                return wat.apply(f"{cell}.load", (cell,), self._element_address(value))
            case ir.Convert(kind, operand):
                return self._conversion(self.value(operand), operand.kind, kind)
            case ir.Op():
                return self._operation(value)
            case ir.Call(_, _, arguments):  # the planner lets no service through but RND
                self.draws = True
                number = self._call(self._arithmetic.rnd, *map(self.value, arguments))
                return wat.sequence([number, wat.store(layout.DREW, wat.constant(1))])
            case ir.CallFn():
                return self._function_call(value)
        raise AssertionError(value)

    def _load(self, cell: str, address: int) -> Code:
        load = wat.load(cell, address)
        return self._tight.keep(f"cell{address}", load) if self._tight else load

    def _conversion(self, value: Code, source: Kind, kind: Kind) -> Code:
        if kind is Kind.TRUTH:
            return wat.truth(value)
        if source is Kind.TRUTH:
            return wat.apply("i64.extend_i32_u\ni64.const -1\ni64.mul", (INT,), value)
        if (source, kind) == (Kind.WHOLE, Kind.INTEGER):
            return self._call(helpers.narrow, value)
        if (source, kind) in CONVERSION_METHODS:
            return self._call(getattr(self._arithmetic, CONVERSION_METHODS[source, kind]), value)
        return wat.as_float(value)

    def _operation(self, value: ir.Op) -> Code:
        kind, operation = value.kind, value.operation
        operands = [self.value(operand) for operand in value.operands]
        if (operation, kind) in OPERATION_METHODS:
            method = getattr(self._arithmetic, OPERATION_METHODS[operation, kind])
            return self._call(method, *operands)
        if operation in _RELATIONS:
            return wat.compare(_RELATIONS[operation], *operands)
        if operation in _FUNCTIONS:
            return self._call(_FUNCTIONS[operation], *operands)
        if kind is Kind.SINGLE:
            return wat.as_float(self._call(_DIVISIONS[operation], *operands))
        if kind is Kind.TRUTH:
            return wat.apply(_ON_TRUTHS[operation], (BOOL,), *operands)
        return wat.apply(_ON_INTEGERS[operation], (INT,), *operands)

    def _function_call(self, call: ir.CallFn) -> Code:
        """The function's value is written out where it is called."""
        function = self._functions[call.name]
        assert function
        code, parameters = [], {}
        for parameter, argument in zip(function.parameters, call.arguments, strict=True):
            keep, parameters[parameter.name] = self.hold(
                self.value(self._convert(argument, parameter.kind))
            )
            code.append(keep)
        outer = self._parameters, self._known
        self._parameters, self._known = parameters, {}
        code.append(self.value(function.value))
        self._parameters, self._known = outer
        return wat.sequence(code)

    # Places

    def slot(self, name: str) -> int:
        return self.slots.setdefault(name, len(self.slots))

    def exists(self, name: str) -> Code:
        return Code(f"i32.const 0\ni32.load8_u offset={layout.FLAGS + self.slot(name)}", (BOOL,))

    def locate(self, place: ir.Place) -> Location:
        if isinstance(place, ir.Var):
            return Location(Code(""), self.value(place), partial(self.assign, place))
        cell = self.type_of(place.kind)
        find, address = self.hold(self._element_address(place))
        load = wat.apply(f"{cell}.load", (cell,), address)
        return Location(find, load, partial(wat.apply, f"{cell}.store", (), address))

    def assign(self, variable: ir.Var, value: Code) -> Code:
        return wat.sequence([self.change(variable, value), self.bring_into_being(variable.name)])

    def change(self, variable: ir.Var, value: Code) -> Code:
        """Assign to a variable that exists."""
        address = layout.VARIABLES + 8 * self.slot(variable.name)
        if not self._tight:
            return wat.store(address, value)
        kept = self.value(variable)
        renew = wat.apply(wat.put(f"cell{address}", kept.types or ()), (), value)
        return wat.sequence([renew, wat.store(address, kept)])

    def bring_into_being(self, name: str) -> Code:
        return wat.set_flag(layout.FLAGS + self.slot(name))

    def _once(self, key: ir.Expr, write: Callable[[], Code]) -> Code:
        """What a statement works out twice is kept from the first time, unless it uses RND."""
        if key in self._known:
            return self._known[key]
        drew, self.draws = self.draws, False
        keep, again = self.hold(write())
        if not self.draws:
            self._known[key] = again
        self.draws |= drew
        return wat.sequence([keep, again])

    def _element_address(self, element: ir.Element) -> Code:
        return self._once(ir.Group((element,)), lambda: self._address(element))

    def _subscript(self, subscript: ir.Expr) -> Code:
        def write() -> Code:
            match subscript:
                case ir.Convert(_, whole) if whole.kind is Kind.WHOLE:
                    return self.value(whole)  # the array's bound is the stricter check
                case ir.Convert(_, number) if number.kind is Kind.SINGLE and self._period:
                    return self._call(helpers.subscript, self.value(number))
            return self.value(subscript)

        return self._once(subscript, write)

    def _address(self, element: ir.Element) -> Code:
        key = element.name, len(element.subscripts)
        if key not in self.shapes:
            self.shapes[key] = self._free_shape
            self._free_shape += 8 * (1 + len(element.subscripts))
        shape = self.shapes[key]
        text = ""
        for number, subscript in enumerate(element.subscripts, 1):
            keep, index = self.hold(self._subscript(subscript))
            size = self._load(INT, shape + 8 * number).text
            # Unsigned, a negative subscript is too large. An array with no DIM yet has size 0.
            check = lines(keep.text, index.text, size, "i64.ge_u", f"br_if {GIVE_UP}")
            if self._context.base:
                check = lines(check, index.text, "i64.eqz", f"br_if {GIVE_UP}")
            if text:
                text = lines(text, check, size, "i64.mul", index.text, "i64.add")
            else:
                text = lines(check, index.text)
        start = self._load(INT, shape).text
        return Code(lines(text, "i64.const 3\ni64.shl", start, "i64.add\ni32.wrap_i64"), (BOOL,))
