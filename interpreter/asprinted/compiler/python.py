"""Typed expressions and assignments to Python syntax trees.

A BASIC variable is a global of the same name, such as `A!`. An array is nested lists under its
name and rank, such as `A!(2)`. Python checks their upper bounds, and `index` the rest.
"""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, field

from asprinted.compiler import ir
from asprinted.compiler import templates as py
from asprinted.compiler.expressions import Context
from asprinted.compiler.ir import INTEGER, SINGLE, WHOLE

LARGEST_SUBSCRIPT = 32767

FORMS = {
    "+": "a + b",
    "-": "a - b",
    "*": "a * b",
    "\\": "a // b if a >= 0 else -(-a // b)",
    "MOD": "a % b if a >= 0 else -(-a % b)",
    "negate": "-a",
    "float": "a + 0.0",
    "narrow": "a if -32768 <= a <= 32767 else s_to_i(a)",
    "byte": "a if 0 <= a <= 255 else not_a_byte(a)",
    "sign": "(a > 0) - (a < 0)",
    "=": "a == b",
    "<>": "a != b",
    "<": "a < b",
    ">": "a > b",
    "<=": "a <= b",
    ">=": "a >= b",
    "<=>": "(a < b) | (a >= b)",
    "not": "not a",
    "NOT": "~a",
    "AND": "a & b",
    "OR": "a | b",
    "XOR": "a ^ b",
    "EQV": "~(a ^ b)",
    "IMP": "~a | b",
    "join": "_s if len(_s := a + b) <= 255 else too_long()",
    "left": "a[:b]",
    "character": "characters[a]",
    "function": "user_functions[a]",
}


@dataclass
class Loop:
    """What is known inside a loop that runs as a Python loop.

    A variable that holds a whole number all the way round gets a `shadow`, a Python integer that
    subscripts use in its place. The loop checks `floors` on entry.
    """

    assigned: set[str] | None  # None in a WHILE, which makes no shadows
    counter: str | None = None  # if it is stepped by a Python range
    floors: dict[str, int] = field(default_factory=dict)  # variable: least value that will do


def shadow(variable: str) -> str:
    return "whole " + variable


def array_name(name: str, rank: int) -> str:
    return f"{name}({rank})"


class Writer:
    """Writes code for one function. Statements that must come first collect in `pending`."""

    def __init__(self, context: Context, inline: Mapping[str, str]) -> None:
        self.context = context
        self.loops: list[Loop] = []
        self.pending: list[ast.stmt] = []
        self.stored: set[str] = set()  # the variables that the function assigns
        self.inline_everywhere = False
        self._inline = inline if context.optimise else {}
        self._temporaries = 0
        self._last_element: tuple[ir.Element, ast.expr] | None = None

    def take(self) -> list[ast.stmt]:
        taken, self.pending = self.pending, []
        self._temporaries = 0
        return taken

    def _temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def hold(self, node: ast.expr, position: int | None = None) -> ast.expr:
        """A name or constant for the node's value, which is computed now or at `position`."""
        if isinstance(node, ast.Name | ast.Constant):
            return node
        label = self._temporary()
        where = len(self.pending) if position is None else position
        self.pending.insert(where, py.assign(py.target(label), node))
        return py.name(label)

    def values(self, values: tuple[ir.Expr, ...]) -> list[ast.expr]:
        """Several values, kept in order even when a later one needs statements of its own."""
        marked = [(self.value(value), len(self.pending)) for value in values]
        end = len(self.pending)
        held = [self.hold(node, mark) if mark < end else node for node, mark in reversed(marked)]
        return held[::-1]

    def value(self, value: ir.Expr) -> ast.expr:
        match value:
            case ir.Var(_, name) | ir.Local(_, name):
                return py.name(name)
            case ir.Const(_, constant):
                return py.literal(constant)
            case ir.Op():
                return self._operation(value)
            case ir.Call(_, name, arguments):
                return py.invoke(py.name(name), self.values(arguments))
            case ir.Element():
                if self._last_element and self._last_element[0] == value:
                    return self._last_element[1]
                return py.subscript(*self._locate(value))
            case ir.Fail(_, code, detail, before):
                arguments = (ir.constant(code), ir.constant(detail), *before)
                return py.invoke(py.name("fail"), self.values(arguments))
            case ir.Lazy(_, items):
                return self._generator(items)

    def _operation(self, value: ir.Op) -> ast.expr:
        operands = self.values(value.operands)
        if value.name == "tuple":
            return py.group(operands)
        if value.name == "apply":
            return py.invoke(operands[0], operands[1:])
        form = FORMS.get(value.name)
        # Inline arithmetic is quicker to run and slower to compile, so only loops get it.
        if form is None and (self.loops or self.inline_everywhere):
            form = self._inline.get(value.name)
        if form is None:
            return py.invoke(py.name(value.name), operands)
        if value.name not in FORMS or max(py.uses(form).get(hole, 0) for hole in "ab") > 1:
            operands = [self.hold(operand) for operand in operands]
        return py.expression(form, **dict(zip("ab", operands, strict=False)))

    def _generator(self, items: tuple[ir.Expr, ...]) -> ast.expr:
        outer, self.pending = self.pending, []
        loops, self.loops = self.loops, []  # its code must not capture the loops' locals
        for item in items:
            node = self.value(item)
            self.pending += py.statements("(yield a)", a=node)
        body, self.pending, self.loops = self.pending, outer, loops
        self.pending.append(py.define("series", [], body))
        return py.expression("series()")

    def assign(self, place: ir.Place, value: ir.Expr, line: int) -> None:
        if not isinstance(place, ir.Element):
            node = self.value(value)
            self.pending.append(py.assign(py.target(place.name), node))
            if isinstance(place, ir.Var):
                self.stored.add(place.name)
                if self.context.trace:
                    self._report(place.name, [], py.name(place.name), line)
            return
        # The place is found, and its bounds are checked, before the value is worked out.
        indexes = [self.hold(self._index(subscript)) for subscript in place.subscripts]
        row: ast.expr = py.name(array_name(place.name, len(indexes)))
        for index in indexes[:-1]:
            row = py.subscript(row, index)
        row = self.hold(row)
        element = py.subscript(row, indexes[-1])
        if not isinstance(value, ir.Const | ir.Var | ir.Local):
            old = self.hold(element)
            self._last_element = (place, old) if all(map(_repeatable, place.subscripts)) else None
        node = self.value(value)
        self._last_element = None
        self.pending.append(py.assign(py.subscript(row, indexes[-1], store=True), node))
        if self.context.trace:
            self._report(place.name, indexes, element, line)

    def _report(self, name: str, indexes: list[ast.expr], value: ast.expr, line: int) -> None:
        arguments: list[ast.expr] = [py.literal(line), py.literal(name), py.group(indexes), value]
        self.pending += py.statements("a", a=py.invoke(py.name("tracer.assigned"), arguments))

    def _locate(self, element: ir.Element) -> tuple[ast.expr, ast.expr]:
        """The innermost list of an element, and its index there."""
        if len(element.subscripts) == 1:
            indexes = [self._index(element.subscripts[0])]
        else:  # every subscript is worked out before any bound is checked
            indexes = [self.hold(self._index(subscript)) for subscript in element.subscripts]
        row: ast.expr = py.name(array_name(element.name, len(indexes)))
        for index in indexes[:-1]:
            row = py.subscript(row, index)
        return row, indexes[-1]

    def _index(self, subscript: ir.Expr) -> ast.expr:
        base = self.context.base
        if (
            isinstance(subscript, ir.Const)
            and subscript.kind == INTEGER
            and subscript.value >= base
        ):
            return py.literal(subscript.value)
        if isinstance(subscript, ir.Var) and self._steady(subscript):
            return self._shadow(subscript, base)
        if self._whole_size(subscript) is not None:
            node = self._whole(subscript)
        elif subscript.kind == SINGLE:
            return py.expression("index[a]", a=self.value(subscript))
        else:
            node = self.value(subscript)
        form = f"a if {base} <= a <= {LARGEST_SUBSCRIPT} else index[a]"
        return py.expression(form, a=self.hold(node))

    def _steady(self, variable: ir.Var) -> Loop | None:
        """The loop that can vouch for a variable's shadow."""
        for loop in self.loops:
            if loop.counter == variable.name:
                return loop
        for loop in reversed(self.loops):
            if loop.assigned is not None:
                return None if variable.name in loop.assigned else loop
        return None

    def _shadow(self, variable: ir.Var, floor: int) -> ast.expr:
        loop = self._steady(variable)
        assert loop
        loop.floors[variable.name] = max(floor, loop.floors.get(variable.name, floor))
        return py.name(shadow(variable.name))

    def _whole_size(self, value: ir.Expr) -> int | None:
        """A bound on a value that integers give exactly as singles would, or None."""
        size = None
        match value:
            case ir.Const(kind, number) if kind in (INTEGER, WHOLE, SINGLE) and number % 1 == 0:
                size = int(abs(number))
            case ir.Var(kind) if kind in (INTEGER, SINGLE) and self._steady(value):
                size = LARGEST_SUBSCRIPT
            case ir.Op(_, "float", (operand,)):
                size = self._whole_size(operand)
            case ir.Op(_, "add_s" | "sub_s" | "mul_s" | "+" | "-" | "*" as name, (left, right)):
                a, b = self._whole_size(left), self._whole_size(right)
                if a is not None and b is not None:
                    size = a * b if name in ("mul_s", "*") else a + b
        return size if size is not None and size <= 2**24 else None

    def _whole(self, value: ir.Expr) -> ast.expr:
        match value:
            case ir.Const(_, number):
                return py.literal(int(number))
            case ir.Var():
                return self._shadow(value, -LARGEST_SUBSCRIPT)
            case ir.Op(_, name, (left, right)):
                form = FORMS[{"add_s": "+", "sub_s": "-", "mul_s": "*"}.get(name, name)]
                return py.expression(form, a=self._whole(left), b=self._whole(right))
        assert isinstance(value, ir.Op)
        return self._whole(value.operands[0])


def _repeatable(value: ir.Expr) -> bool:
    """Whether working a value out twice is sure to be the same as working it out once."""
    if isinstance(value, ir.Op) and value.name in ("+", "-", "*", "float"):
        return all(map(_repeatable, value.operands))
    return isinstance(value, ir.Const | ir.Var | ir.Local)
