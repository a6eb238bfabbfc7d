"""Typed expressions and places to Python syntax trees."""

import ast
from collections.abc import Sequence
from typing import NamedTuple

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.methods import CONVERSION_METHODS, OPERATION_METHODS
from asprinted.compiler.python import templates as py
from asprinted.compiler.python.names import Helper, array_name, global_name
from asprinted.compiler.services import Service

# Python's own operators serve for integers and for comparisons.
_FORMS = {
    Operation.ADD: "a + b",
    Operation.SUBTRACT: "a - b",
    Operation.MULTIPLY: "a * b",
    Operation.QUOTIENT: "a // b if a >= 0 else -(-a // b)",
    Operation.REMAINDER: "a % b if a >= 0 else -(-a % b)",
    Operation.NEGATE: "-a",
    Operation.SGN: "(a > 0) - (a < 0)",
    Operation.EQUAL: "a == b",
    Operation.NOT_EQUAL: "a != b",
    Operation.LESS: "a < b",
    Operation.GREATER: "a > b",
    Operation.LESS_OR_EQUAL: "a <= b",
    Operation.GREATER_OR_EQUAL: "a >= b",
    Operation.ANY_ORDER: "(a < b) | (a >= b)",
    Operation.NOT: "~a",
    Operation.AND: "a & b",
    Operation.OR: "a | b",
    Operation.XOR: "a ^ b",
    Operation.EQV: "~(a ^ b)",
    Operation.IMP: "~a | b",
}

# What can be an argument of generated code: a tree, or a constant to make one of.
Argument = ast.expr | int | str | bytes | tuple[bytes, ...] | None


def reference(member: Service | Helper) -> ast.expr:
    return py.name(global_name(member))


def call(member: Service | Helper, *arguments: Argument) -> ast.expr:
    nodes = [each if isinstance(each, ast.expr) else py.literal(each) for each in arguments]
    return py.invoke(reference(member), nodes)


def local_name(local: ir.Local) -> str:
    return f"local {local.name}"


class Location(NamedTuple):
    """A place whose subscripts have been worked out, so that it can be used several times."""

    name: str
    indexes: list[ast.expr]
    load: ast.expr
    store: ast.expr

    def key(self) -> ast.expr:
        """What the runtime knows a string by, when FIELD ties it to a buffer."""
        return py.group([py.literal(self.name), *self.indexes])


class Writer:
    """Writes the code of one function. Statements collect in `pending`, until they are taken."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.pending: list[ast.stmt] = []
        self.stored: set[str] = set()  # the variables that the function assigns
        self._temporaries = 0

    def take(self) -> list[ast.stmt]:
        taken, self.pending = self.pending, []
        self._temporaries = 0
        return taken

    def add(self, snippet: str, **holes: py.Hole) -> None:
        self.pending += py.statements(snippet, **holes)

    def do(self, member: Service | Helper, *arguments: Argument) -> None:
        self.add("a", a=call(member, *arguments))

    def hold(self, node: ast.expr, position: int | None = None) -> ast.expr:
        """A name or constant for the node's value, which is computed now or at `position`."""
        if isinstance(node, ast.Name | ast.Constant):
            return node
        self._temporaries += 1
        label = f"t{self._temporaries}"
        where = len(self.pending) if position is None else position
        self.pending.insert(where, py.assign(py.target(label), node))
        return py.name(label)

    def values(self, values: Sequence[ir.Expr]) -> list[ast.expr]:
        """Several values, kept in order even when a later one needs statements of its own."""
        return self._in_order([(self.value(value), len(self.pending)) for value in values])

    def _in_order(self, marked: list[tuple[ast.expr, int]]) -> list[ast.expr]:
        end = len(self.pending)
        held = [self.hold(node, mark) if mark < end else node for node, mark in reversed(marked)]
        return held[::-1]

    def value(self, value: ir.Expr) -> ast.expr:
        match value:
            case ir.Var(_, name):
                return py.name(name)
            case ir.Const(_, constant):
                return py.literal(constant)
            case ir.Op(_, Operation.CHECK_BYTE, (operand,)):
                return self._looked_up(Helper.BYTES, operand)
            case ir.Op(_, Operation.JOIN, operands):
                first, second = self.values(operands)
                joined = self.hold(py.expression("a + b", a=first, b=second))
                length, fail = call(Service.LEN, joined), call(Helper.TOO_LONG)
                return py.expression("a if b <= 255 else c", a=joined, b=length, c=fail)
            case ir.Op():
                return self._operation(value)
            case ir.Convert(kind, operand):
                return self._conversion(operand, kind)
            case ir.Element(_, name, (subscript,)):
                return py.subscript(py.name(array_name(name, 1)), self._index(subscript))
            case ir.Element():
                return self.locate(value).load
            case ir.Call(_, Service.CHR, (code,)):
                return py.subscript(reference(Service.CHR), self.value(code))
            case ir.Call(_, service, arguments):
                return call(service, *self.values(arguments))
            case ir.Local():
                return py.name(local_name(value))
            case ir.CallFn():
                return self._function_call(value)
            case ir.Group(items):
                return py.group(self.values(items))
            case ir.Fail(code, detail, before, blamed):
                return call(Helper.FAIL, code, detail, blamed, *self.values(before))

    def tagged(self, value: ir.Expr) -> ast.expr:
        """A pair of a type's mark and the value."""
        if value.kind in (Kind.TAGGED, Kind.NEVER):
            return self.value(value)
        if value.kind is Kind.WHOLE:
            return call(Helper.TAG_WHOLE, self.value(value))
        return py.group([py.literal(value.kind.value), self.value(value)])

    def _conversion(self, value: ir.Expr, kind: Kind) -> ast.expr:
        if kind is Kind.TAGGED:
            return self.tagged(value)
        node = self.value(value)
        if kind is Kind.TRUTH:
            return py.expression("a != 0", a=node)
        if value.kind is Kind.TAGGED:
            return call(Helper.CONVERT_TAGGED, node, kind.value)
        if value.kind is Kind.TRUTH:
            return py.expression("-a", a=node)
        if method := CONVERSION_METHODS.get((value.kind, kind)):
            return py.invoke(py.name(method), [node])
        return py.expression("a + 0.0", a=node)

    def _operation(self, value: ir.Op) -> ast.expr:
        kind, operation, operands = value.kind, value.operation, self.values(value.operands)
        if kind is Kind.TAGGED:
            single, double = _method(operation, Kind.SINGLE), _method(operation, Kind.DOUBLE)
            return call(Helper.CALCULATE_TAGGED, single, double, *operands)
        if kind in (Kind.SINGLE, Kind.DOUBLE) or operation not in _FORMS:
            return py.invoke(_method(operation, kind), operands)
        form = "not a" if (operation, kind) == (Operation.NOT, Kind.TRUTH) else _FORMS[operation]
        if py.uses(form)["a"] > 1:
            operands = [self.hold(operand) for operand in operands]
        return py.expression(form, **dict(zip("ab", operands, strict=False)))

    def _function_call(self, value: ir.CallFn) -> ast.expr:
        """The function is looked up first, and compiled for these kinds of argument."""
        kinds = "".join(argument.kind for argument in value.arguments)
        function = py.subscript(reference(Helper.FUNCTIONS), py.literal(f"{value.name}:{kinds}"))
        marked: list[tuple[ast.expr, int]] = [(function, len(self.pending))]
        marked += [(self.value(argument), len(self.pending)) for argument in value.arguments]
        function_node, *arguments = self._in_order(marked)
        return py.invoke(function_node, arguments)

    def _looked_up(self, table: Helper, integer: ir.Expr) -> ast.expr:
        """A table that rounds and checks a number is quicker than a call for each."""
        if isinstance(integer, ir.Convert) and integer.value.kind in (Kind.SINGLE, Kind.WHOLE):
            integer = integer.value
        return py.subscript(reference(table), self.value(integer))

    # Places

    def _index(self, subscript: ir.Expr) -> ast.expr:
        """Python checks the upper bound, and `INDEX` the lower one."""
        if isinstance(subscript, ir.Const) and subscript.value >= self.context.base:
            return py.literal(subscript.value)
        return self._looked_up(Helper.INDEX, subscript)

    def locate(self, place: ir.Place) -> Location:
        if isinstance(place, ir.Var):
            self.stored.add(place.name)
            return Location(place.name, [], py.name(place.name), py.target(place.name))
        indexes = [self.hold(self._index(subscript)) for subscript in place.subscripts]
        row: ast.expr = py.name(array_name(place.name, len(indexes)))
        for index in indexes[:-1]:
            row = py.subscript(row, index)
        store = py.subscript(row, indexes[-1], store=True)
        return Location(place.name, indexes, py.subscript(row, indexes[-1]), store)

    def check(self, place: ir.Place) -> Location:
        """Locate a place, and check its bounds now."""
        location = self.locate(place)
        if location.indexes:
            self.add("a", a=location.load)
        return location

    def store(self, location: Location, node: ast.expr) -> None:
        self.pending.append(py.assign(location.store, node))
        if self.context.observed:
            indexes = py.group(location.indexes)
            self.do(Helper.REPORT_ASSIGNMENT, location.name, indexes, location.load)


def _method(operation: Operation, kind: Kind) -> ast.expr:
    """The arithmetic's method for an operation, or else the helper of the same name."""
    method = OPERATION_METHODS.get((operation, kind))
    return py.name(method) if method else reference(Helper[operation.name])
