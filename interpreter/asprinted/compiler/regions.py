"""Turn a stretch of the program into one Python function that returns where to go next.

Forward jumps become `if`, and self-contained loops become Python loops. Any other jump returns
its target. That is always exact, because variables and the control stack are up to date at every
statement: a Python loop keeps its frame on the stack like any other. The local `at` holds the
position of the running statement, for errors.
"""

import ast
from collections.abc import Callable, Iterator
from typing import NamedTuple

from asprinted.compiler import ir
from asprinted.compiler import templates as py
from asprinted.compiler.python import LARGEST_SUBSCRIPT, Loop, Writer, shadow
from asprinted.syntax.outline import Outline

_LINES_AHEAD = 12  # compiled beyond the entry: more would mostly be wasted
_LONGEST_LOOP = 150  # lines
_DEEPEST = 16  # Python allows 20 nested loops
_EXACT = 2**24

Code = list[ast.stmt]


class _Turn(NamedTuple):
    """The innermost Python loop: a jump to `closer` runs `code`."""

    closer: int
    code: Code


def _go(target: int) -> Code:
    return py.statements("return a", a=py.literal(target))


def _or_pass(code: Code) -> Code:
    return code or py.statements("pass")


def _service(name: str, *arguments: ast.expr | int | str | None) -> ast.expr:
    nodes = [a if isinstance(a, ast.expr) else py.literal(a) for a in arguments]
    return py.invoke(py.name(name), nodes)


class Region:
    def __init__(
        self, outline: Outline, steps: Callable[[int], list[ir.Step]], writer: Writer
    ) -> None:
        self._outline = outline
        self._steps = steps
        self._writer = writer
        self._depth = 0
        self._turn: _Turn | None = None

    def function(self, entry: int) -> ast.stmt:
        stop = self._outline.next_line(entry, _LINES_AHEAD)
        code = self._stretch(entry, stop, None)
        return py.define("region", [], py.declare_global(sorted(self._writer.stored)) + code)

    def _jump(self, target: int, join: int | None) -> Code:
        if target == join:
            return []
        if self._turn and target == self._turn.closer:
            return list(self._turn.code)
        return _go(target)

    def _stretch(self, at: int, stop: int, join: int | None) -> Code:
        """Code for the statements up to `stop`. Running off its end means going to `join`."""
        code: Code = []
        self._depth += 1
        while at < stop:
            following = self._statement(at, stop, join, code)
            if following is None:
                break
            at = following
        else:
            code += self._jump(at, join)
        self._depth -= 1
        return code

    def _statement(self, at: int, stop: int, join: int | None, code: Code) -> int | None:
        """Add a statement's code. Return the next position, or None if control has left."""
        writer, steps = self._writer, self._steps(at)
        line = self._outline.line(at)
        if not all(isinstance(step, ir.Jump) and step.unless is None for step in steps):
            code += py.statements("at = a", a=py.literal(at))
        for step in steps:
            match step:
                case ir.Assign(place, value):
                    writer.assign(place, value, line.number if line else 0)
                    code += writer.take()
                case ir.Do(value):
                    code += self._with("a", value)
                case ir.Transfer(call):
                    code += self._with("return a", call)
                    return None
                case ir.Jump(target, None):
                    code += self._jump(target, join)
                    return None
                case ir.Jump(target, condition) if condition and step is steps[-1]:
                    return self._branch(at, condition, target, stop, join, code)
                case ir.Jump(target, condition) if condition:
                    code += self._with("if not a: b", condition, b=_go(target))
                case ir.For():
                    return self._for(at, step, stop, join, code)
                case ir.While():
                    if self._self_contained(at, step.closer, stop, join):
                        return self._while(at, step, code)
                    code += self._open_while(at, step, self._go_past(step.closer))
                    if step is steps[-1]:
                        code += _go(self._outline.after(at))
                        return None
        return self._outline.after(at)

    def _with(self, snippet: str, value: ir.Expr, **holes: py.Hole) -> Code:
        node = self._writer.value(value)
        return self._writer.take() + py.statements(snippet, a=node, **holes)

    def _positions(self, at: int, stop: int) -> Iterator[int]:
        while at < stop:
            yield at
            at = self._outline.after(at)

    def _branch(
        self, at: int, condition: ir.Expr, target: int, stop: int, join: int | None, code: Code
    ) -> int | None:
        start = self._outline.after(at)
        if target > stop or self._depth > _DEEPEST:
            code += self._with("if not a: b", condition, b=self._jump(target, None))
            return start
        # If the THEN part ends by jumping ahead, what it skips is the ELSE part.
        meet = target
        for last in list(self._positions(start, target))[-1:]:
            match self._steps(last)[-1:]:
                case [ir.Jump(ahead, None)] if target < ahead <= stop:
                    meet = ahead
        test = self._writer.value(condition)
        code += self._writer.take()
        then = _or_pass(self._stretch(start, target, meet))
        otherwise = self._stretch(target, meet, meet)
        code += py.statements("if a: b\nelse: c", a=test, b=then, c=otherwise)
        return meet

    def _self_contained(self, at: int, closer: int, stop: int, join: int | None) -> bool:
        """Whether a loop can run as a Python loop, and would stay in it long enough to gain."""
        context, outline = self._writer.context, self._outline
        if not context.optimise or context.trace or context.show_lines or self._depth > _DEEPEST:
            return False
        if closer >= (outline.next_line(at, _LONGEST_LOOP) if join is None else stop):
            return False
        if outline.statement(at).problem or outline.statement(closer).problem:
            return False
        return not any(
            isinstance(step, ir.Transfer) and step.call[1] == "control.gosub"
            for position in self._positions(at, closer)
            for step in self._steps(position)
        )

    def _body(self, at: int, closer: int, loop: Loop, again: Code) -> Code:
        outer, self._turn = self._turn, _Turn(closer, again)
        self._writer.loops.append(loop)
        code = self._stretch(self._outline.after(at), closer, closer)
        self._writer.loops.pop()
        self._turn = outer
        return code

    def _assigned(self, at: int, closer: int) -> set[str]:
        names = set()
        for position in self._positions(self._outline.after(at), closer):
            for step in self._steps(position):
                if isinstance(step, ir.Assign | ir.For) and isinstance(step[0], ir.Var):
                    names.add(step[0].name)
        return names

    def _shadows(self, loop: Loop, escape: int) -> Code:
        """Make the shadows of the steady variables, or leave the loop to the general code."""
        code: Code = []
        for name, floor in loop.floors.items():
            if name != loop.counter:
                code += py.statements(
                    f"if not {floor} <= v <= {LARGEST_SUBSCRIPT} or v % 1: return escape\n"
                    "whole = int(v)",
                    v=py.name(name),
                    escape=py.literal(escape),
                    whole=py.target(shadow(name)),
                )
        return code

    def _for(self, at: int, step: ir.For, stop: int, join: int | None, code: Code) -> int | None:
        counter, closer = step.counter.name, step.closer
        body, past = self._outline.after(at), self._outline.after(closer)
        numbers = self._writer.values((step.start, step.limit, step.step))
        enter = _service("control.enter", *numbers, counter, body, closer, past)
        code += self._writer.take()
        if not self._self_contained(at, closer, stop, join):
            code += py.statements("return a", a=enter)
            return None
        assigned = self._assigned(at, closer)
        fractional = isinstance(step.step, ir.Const) and step.step.value % 1
        counted = not fractional and counter not in assigned
        loop = Loop(assigned | {counter}, counter if counted else None)
        turn = py.statements("if halted: return a", a=py.literal(body))
        turn += self._body(at, closer, loop, py.statements("continue"))
        inside = self._shadows(loop, body)
        if counted:
            inside += self._counted(step, loop, body, turn)
            inside += py.statements("at = a", a=py.literal(closer))
            inside += py.statements("a", a=_service("control.next", closer, counter, past))
        else:
            turns = _service("control.turns", closer, counter, past)
            inside += py.statements("for _ in a: b", a=turns, b=turn)
        code += py.statements("if a != past: b", a=enter, past=py.literal(past), b=inside)
        return past

    def _counted(self, step: ir.For, loop: Loop, body: int, turn: Code) -> Code:
        name = step.counter.name
        self._writer.stored.add(name)
        used = name in loop.floors
        bounds = (loop.floors[name], LARGEST_SUBSCRIPT) if used else (-_EXACT, _EXACT)
        value = "whole + 0.0" if step.counter.kind == ir.SINGLE else "whole"
        return py.statements(
            "if not (values := count): return body\n"
            f"for each in values:\n counter = {value}\n turn",
            count=_service("control.count", *bounds),
            body=py.literal(body),
            each=py.target(shadow(name)),
            counter=py.target(name),
            whole=py.name(shadow(name)),
            turn=turn,
        )

    def _go_past(self, closer: int) -> Code:
        if self._outline.statement(closer).problem:
            return _go(closer)
        return _go(self._outline.after(closer))

    def _open_while(self, at: int, step: ir.While, leave: Code) -> Code:
        code = py.statements("a", a=_service("control.forget_while", step.closer))
        code += self._with("if not a: b", step.condition, b=leave)
        return code + py.statements("a", a=_service("control.enter_while", at, step.closer))

    def _while(self, at: int, step: ir.While, code: Code) -> int:
        loop = Loop(None)
        turn = py.statements("if halted: return a\nat = a", a=py.literal(at))
        self._writer.loops.append(loop)
        turn += self._with("if not a: break", step.condition)
        self._writer.loops.pop()
        turn += py.statements("a", a=_service("control.enter_while", at, step.closer))
        leave = py.statements("a", a=_service("control.pop"))
        turn += self._body(at, step.closer, loop, leave + py.statements("continue")) + leave
        code += py.statements("a", a=_service("control.forget_while", step.closer))
        code += py.statements("while True: a", a=turn)
        return self._outline.after(step.closer)
