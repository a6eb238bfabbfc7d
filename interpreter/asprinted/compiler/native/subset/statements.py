"""Statements of the subset."""

import ast
from collections.abc import Sequence

from asprinted.compiler.native import wat
from asprinted.compiler.native.subset.expressions import Expressions, Known, branches, code_of
from asprinted.compiler.native.wat import NEVER, Cells, Code, Types, lines


class Statements:
    """The body of one function, as a block that leaves its result on the stack."""

    def __init__(self, expressions: Expressions) -> None:
        self._expressions = expressions
        self._label = expressions.label
        self._result: Types | None = None

    def body(self, nodes: list[ast.stmt]) -> Code:
        code = self._block(nodes)
        if code.types is not None:
            self._result = ()
        if self._result is None:
            return NEVER
        text, leave = code.text, f"br ${self._label}"
        if text.endswith(leave) and text.count(leave + "\n") == 0:
            return Code(text.removesuffix(leave).rstrip(), self._result)
        head = f"block ${self._label}{wat.result_of(self._result)}"
        return Code(lines(head, text, "end"), self._result)

    def _block(self, nodes: list[ast.stmt]) -> Code:
        return wat.sequence(map(self._statement, nodes))

    def _statement(self, node: ast.stmt) -> Code:
        expressions = self._expressions
        match node:
            case ast.Expr(ast.Constant()):  # a docstring
                return Code("")
            case ast.Expr(value):
                code = expressions.code(value)
                return wat.apply("\n".join("drop" for _ in code.types or ()), (), code)
            case ast.Assign([target], value):
                return self._assign(target, expressions.code(value))
            case ast.AugAssign(ast.Name() as target, operation, value):
                return self._assign(target, expressions.code(ast.BinOp(target, operation, value)))
            case ast.Return(value):
                return self._return(node, expressions.code(value) if value else Code(""))
            case ast.Raise():
                return NEVER
            case ast.If(condition, then, otherwise):
                test = expressions.test(condition)
                if isinstance(test, Known):
                    return self._block(then if test.value else otherwise)
                first, second = self._block(then), self._block(otherwise)
                if first == NEVER and not otherwise:
                    return wat.apply(f"br_if {wat.GIVE_UP}", (), test)
                return branches(test, first, second)
            case ast.While(condition, body, []):
                test, again = code_of(expressions.test(condition)), f"${self._label}.{node.lineno}"
                turn = lines(self._block(body).text, f"br {again}")
                return Code(lines(f"loop {again}", test.text, "if", turn, "end", "end"))
            case ast.For(ast.Name(name), items, body, []):
                return self._unrolled(name, expressions.known(items), body)
        raise expressions.refuse(node)

    def _unrolled(self, name: str, items: Sequence[object], body: list[ast.stmt]) -> Code:
        turns = []
        for item in items:
            self._expressions.names[name] = Known(item)
            turns.append(self._block(body))
        return wat.sequence(turns)

    def _return(self, node: ast.stmt, value: Code) -> Code:
        if value.types is None:
            return value
        if self._result not in (None, value.types):
            raise self._expressions.refuse(node, "changes the type of the result")
        self._result = value.types
        return Code(lines(value.text, f"br ${self._label}"), None)

    def _assign(self, target: ast.expr, value: Code) -> Code:
        expressions = self._expressions
        if value.types is None:
            return value
        match target:
            case ast.Name(name):
                stem = f"{self._label}.{name}"
                local = wat.get(stem, value.types)
                if expressions.names.setdefault(name, local) != local:
                    raise expressions.refuse(target, "changes its type")
                return Code(lines(value.text, wat.put(stem, value.types)))
            case ast.Tuple(targets) if len(targets) == len(value.types):
                text, parts = expressions.hold(value)
                return wat.sequence([Code(text), *map(self._assign, targets, parts)])
            case ast.Attribute(owner, name):
                cells = expressions.linker.field(expressions.known(owner), name)
                if cells is not None and cells.types == value.types:
                    return wat.store(cells.address, value)
            case ast.Subscript(container, index):
                cells = expressions.known(container)
                if isinstance(cells, Cells) and cells.types == value.types:
                    offset = expressions.offset(cells, expressions.code(index))
                    instruction = f"{cells.types[0]}.store offset={cells.address}"
                    return wat.apply(instruction, (), offset, value)
        raise expressions.refuse(target, "cannot be assigned this")
