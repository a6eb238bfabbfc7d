"""Expressions of the subset.

An expression becomes either `Code` or a `Known` value. `self`, globals and all that follows from
them alone are known, so a method is compiled for one object, with its class's own rules.
"""

import ast
import builtins
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import frexp
from types import FunctionType
from typing import Any, Protocol

from asprinted.compiler.native import wat
from asprinted.compiler.native.wat import BOOL, FLOAT, INT, Cells, Code, lines


@dataclass(frozen=True)
class Known:
    value: Any


Value = Code | Known


class SubsetError(Exception):
    """Source of ours that is outside the subset."""


class Linker(Protocol):
    def call(self, function: Any, *arguments: Value, **keywords: Value) -> Code: ...
    def table(self, values: Sequence[Any]) -> Cells: ...
    def field(self, owner: object, name: str) -> Cells | None: ...


# Python's function, and the instruction for floats and for ints.
_OPERATORS: dict[type[ast.AST], tuple[Callable[[Any, Any], Any], str, str]] = {
    ast.Add: (operator.add, "add", "add"),
    ast.Sub: (operator.sub, "sub", "sub"),
    ast.Mult: (operator.mul, "mul", "mul"),
    ast.Div: (operator.truediv, "div", ""),
    ast.FloorDiv: (operator.floordiv, "", "div_u"),
    ast.Mod: (operator.mod, "", "rem_u"),
    ast.Pow: (operator.pow, "", ""),
    ast.LShift: (operator.lshift, "", "shl"),
    ast.RShift: (operator.rshift, "", "shr_s"),
    ast.BitAnd: (operator.and_, "", "and"),
    ast.BitOr: (operator.or_, "", "or"),
    ast.BitXor: (operator.xor, "", "xor"),
}
_RELATIONS: dict[type[ast.AST], str] = {
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "lt",
    ast.Gt: "gt",
    ast.LtE: "le",
    ast.GtE: "ge",
}


def code_of(value: Value) -> Code:
    return wat.constant(value.value) if isinstance(value, Known) else value


def _is_plain(code: Code) -> bool:
    """Whether code can run even when its value is not wanted: it has no branch or effect."""
    return not re.search(r"(?m)^(br|call|if|i64\.(div|rem)|\w+\.(load|store))", code.text)


class Expressions:
    """The expressions of one function. `names` holds its parameters and locals so far."""

    def __init__(
        self, linker: Linker, function: FunctionType, label: str, names: Mapping[str, Value]
    ) -> None:
        self.linker = linker
        self.function = function
        self.label = label
        self.names = dict(names)
        self._temporaries = 0

    def refuse(self, node: ast.AST, reason: str = "is outside the subset") -> SubsetError:
        return SubsetError(f"`{ast.unparse(node)}` in {self.function.__qualname__} {reason}")

    def code(self, node: ast.expr) -> Code:
        return code_of(self.value(node))

    def value(self, node: ast.expr) -> Value:
        match node:
            case ast.Constant(value):
                return Known(value)
            case ast.Name(name):
                return self._name(name)
            case ast.Attribute(owner, name):
                holder = self.known(owner)
                cells = self.linker.field(holder, name)
                if cells is None:
                    return Known(getattr(holder, name))
                return wat.load(cells.types[0], cells.address)
            case ast.Tuple(items):
                return wat.sequence(map(self.code, items))
            case ast.Subscript(container, index):
                return self._subscript(self.value(container), index)
            case ast.UnaryOp():
                return self._unary(node)
            case ast.BinOp():
                return self._binary(node)
            case ast.Compare() | ast.BoolOp():
                return self.test(node)
            case ast.IfExp():
                return self._choice(node)
            case ast.Call():
                return self._call(node)
        raise self.refuse(node)

    def known(self, node: ast.expr) -> Any:
        value = self.value(node)
        if not isinstance(value, Known):
            raise self.refuse(node, "must be known when compiling")
        return value.value

    def _name(self, name: str) -> Value:
        if name in self.names:
            return self.names[name]
        if name in self.function.__globals__:
            return Known(self.function.__globals__[name])
        return Known(getattr(builtins, name))

    def hold(self, value: Code) -> tuple[str, list[Code]]:
        """Instructions that keep a value for later, and the code for each of its parts."""
        self._temporaries += 1
        stem, types = f"{self.label}.{self._temporaries}", value.types or ()
        names = wat.local_names(stem, types)
        parts = [Code(f"local.get {name}", (name[-3:],)) for name in names]
        return lines(value.text, wat.put(stem, types)), parts

    def _subscript(self, container: Value, index: ast.expr) -> Value:
        if isinstance(container, Code):
            if container.types is None:
                return container
            text, parts = self.hold(container)
            return wat.sequence([Code(text), parts[self.known(index)]])
        if isinstance(index, ast.Slice):
            bounds = [part and self.known(part) for part in (index.lower, index.upper, index.step)]
            return Known(container.value[slice(*bounds)])
        number, cells = self.value(index), container.value
        if not isinstance(cells, Cells):
            if isinstance(number, Known):
                return Known(cells[number.value])
            cells = self.linker.table(cells)
        text, (offset,) = self.hold(self.offset(cells, code_of(number)))
        loads = [
            wat.apply(f"{kind}.load offset={cells.address + 8 * part}", (kind,), offset)
            for part, kind in enumerate(cells.types)
        ]
        return wat.sequence([Code(text), *loads])

    def offset(self, cells: Cells, index: Code) -> Code:
        return wat.apply(f"i32.wrap_i64\ni32.const {cells.stride}\ni32.mul", (BOOL,), index)

    def _unary(self, node: ast.UnaryOp) -> Value:
        if isinstance(node.op, ast.Not):
            return self.test(node)
        value = self.value(node.operand)
        if isinstance(node.op, ast.Invert):
            return wat.apply("i64.const -1\ni64.xor", (INT,), code_of(value))
        if isinstance(value, Known):
            return Known(-value.value)
        if value.types == (FLOAT,):
            return wat.apply("f64.neg", (FLOAT,), value)
        return wat.apply("i64.sub", (INT,), wat.constant(0), value)

    def _binary(self, node: ast.BinOp) -> Value:
        compute, for_floats, for_ints = _OPERATORS[type(node.op)]
        first, second = self.value(node.left), self.value(node.right)
        if isinstance(first, Known) and isinstance(second, Known):
            return Known(compute(first.value, second.value))
        left, right = code_of(first), code_of(second)
        if left.types is None or right.types is None:
            return wat.sequence([left, right])
        if left.types == right.types == (INT,) and for_ints:
            return wat.apply(f"i64.{for_ints}", (INT,), left, right)
        left, right = wat.as_float(left), wat.as_float(right)
        if for_floats:
            return wat.apply(f"f64.{for_floats}", (FLOAT,), left, right)
        exact = isinstance(second, Known) and frexp(second.value)[0] == 0.5
        if not exact or not isinstance(node.op, ast.FloorDiv | ast.Mod):
            raise self.refuse(node)
        text, (left,) = self.hold(left)
        result = wat.apply("f64.div\nf64.floor", (FLOAT,), left, right)
        if isinstance(node.op, ast.Mod):
            result = wat.apply("f64.mul\nf64.sub", (FLOAT,), left, result, right)
        return wat.sequence([Code(text), result])

    def test(self, node: ast.expr) -> Value:
        """An expression's truth."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                value = self.test(operand)
                if isinstance(value, Known):
                    return Known(not value.value)
                return wat.apply("i32.eqz", (BOOL,), value)
            case ast.BoolOp(joint, [first, *rest]):
                second = rest[0] if len(rest) == 1 else ast.BoolOp(joint, rest)
                return self._either(first, second, decisive=isinstance(joint, ast.Or))
            case ast.Compare(left, [ast.Is()], [right]):
                return Known(self.value(left) == Known(self.known(right)))
            case ast.Compare(left, [relation], [right]):
                return wat.compare(_RELATIONS[type(relation)], self.code(left), self.code(right))
            case ast.Compare(left, [one, other], [ast.Name() as middle, right]):
                halves = ast.Compare(left, [one], [middle]), ast.Compare(middle, [other], [right])
                return self._either(*halves, decisive=False)
            case ast.Compare():
                raise self.refuse(node)
        value = self.value(node)
        return Known(bool(value.value)) if isinstance(value, Known) else wat.truth(value)

    def _either(self, first: ast.expr, second: ast.expr, *, decisive: bool) -> Value:
        """`or` if a true first half decides, and otherwise `and`."""
        left = self.test(first)
        if isinstance(left, Known):
            return left if left.value == decisive else self.test(second)
        right = code_of(self.test(second))
        if _is_plain(right):
            return wat.apply("i32.or" if decisive else "i32.and", (BOOL,), left, right)
        settled = wat.constant(decisive)
        return branches(left, settled, right) if decisive else branches(left, right, settled)

    def _choice(self, node: ast.IfExp) -> Value:
        test = self.test(node.test)
        if isinstance(test, Known):
            return self.value(node.body if test.value else node.orelse)
        then, otherwise = self.code(node.body), self.code(node.orelse)
        if then.types and otherwise.types and then.types != otherwise.types:
            raise self.refuse(node, "has two types")
        if not (then.types and _is_plain(then) and _is_plain(otherwise)):
            return branches(test, then, otherwise)
        # Choosing without a branch is quicker where the processor cannot guess.
        (first, thens), (second, others) = self.hold(then), self.hold(otherwise)
        third, (flag,) = self.hold(test)
        pairs = zip(thens, others, strict=True)
        choices = [_select(flag, one, other) for one, other in pairs]
        return wat.sequence([Code(lines(third, first, second)), *choices])

    def _call(self, node: ast.Call) -> Value:
        match node.func:
            case ast.Name("super"):
                cell = (self.function.__closure__ or ())[0]  # __class__
                return Known(super(cell.cell_contents, self.known(ast.Name("self"))))
            case ast.Attribute(number, "bit_length"):
                size = self.linker.call(abs, self.value(number))
                return self.linker.call(int.bit_length, size)
        arguments: list[Value] = []
        for argument in node.args:
            if isinstance(argument, ast.Starred):
                text, (first, *rest) = self.hold(self.code(argument.value))
                arguments += [wat.sequence([Code(text), first]), *rest]
            else:
                arguments.append(self.value(argument))
        keywords = {str(keyword.arg): self.value(keyword.value) for keyword in node.keywords}
        return self.linker.call(self.known(node.func), *arguments, **keywords)


def _select(test: Code, then: Code, otherwise: Code) -> Code:
    if then.types != (FLOAT,):
        return wat.apply("select", then.types or (), then, otherwise, test)
    # As integers, because wasmtime makes a branch of a choice between floats.
    bits = [wat.apply("i64.reinterpret_f64", (INT,), value) for value in (then, otherwise)]
    return wat.apply("select\nf64.reinterpret_i64", (FLOAT,), *bits, test)


def branches(test: Code, then: Code, otherwise: Code) -> Code:
    types = otherwise.types if then.types is None else then.types
    text = lines(f"if{wat.result_of(types)}", then.text, "else", otherwise.text, "end")
    if types is None:
        return Code(lines(test.text, text, "unreachable"), None)
    return wat.apply(text, types, test)
