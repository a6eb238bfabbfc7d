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
        self._labels = 0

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
            case ast.If():
                return self._if(node)
            case ast.While(condition, body, []):
                again, done = self._new_label(), self._new_label()
                turn = lines(self._jump(condition, done, when=False), self._block(body).text)
                return Code(lines(f"block {done}", f"loop {again}", turn, f"br {again}\nend\nend"))
            case ast.For(ast.Name(name), items, body, []):
                return self._unrolled(name, expressions.known(items), body)
        raise expressions.refuse(node)

    def _if(self, node: ast.If) -> Code:
        test = self._expressions.test(node.test)
        if isinstance(test, Known):
            return self._block(node.body if test.value else node.orelse)
        then, otherwise = self._block(node.body), self._block(node.orelse)
        if node.orelse:
            return branches(test, then, otherwise)
        if then == NEVER:
            return Code(self._jump(node.test, wat.GIVE_UP, when=True))
        skip = self._new_label()
        jump = self._jump(node.test, skip, when=False)
        return Code(lines(f"block {skip}", jump, then.text, "end"))

    def _new_label(self) -> str:
        self._labels += 1
        return f"${self._label}.{self._labels}"

    def _jump(self, node: ast.expr, label: str, *, when: bool) -> str:
        """Jump if a test comes out so. A branch for each part is quicker than joining them."""
        match node:
            case ast.UnaryOp(ast.Not(), operand):
                return self._jump(operand, label, when=not when)
            case ast.Compare(left, [one, other], [ast.Name() as middle, right]):
                halves = ast.Compare(left, [one], [middle]), ast.Compare(middle, [other], [right])
                return self._jump(ast.BoolOp(ast.And(), [*halves]), label, when=when)
            case ast.BoolOp(joint, parts) if isinstance(joint, ast.Or) == when:
                return lines(*(self._jump(part, label, when=when) for part in parts))
            case ast.BoolOp(_, [*parts, last]):
                skip = self._new_label()
                skips = [self._jump(part, skip, when=not when) for part in parts]
                return lines(f"block {skip}", *skips, self._jump(last, label, when=when), "end")
        test = code_of(self._expressions.test(node))
        return lines(test.text, "" if when else "i32.eqz", f"br_if {label}")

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
