"""Turn a stretch of the program into one Python function that returns where to go next.

Forward jumps become `if`. Any other jump returns its target. That is always exact, because the
variables and the control stack are up to date at every statement.
"""

import ast

from asprinted.compiler import ir
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.python import templates as py
from asprinted.compiler.python.expressions import Writer, call, local_name, reference
from asprinted.compiler.python.names import POSITION, Helper
from asprinted.compiler.python.statements import write_step
from asprinted.errors import Code as ErrorCode
from asprinted.syntax.outline import DIRECT, starts_line

_LINES_AHEAD = 12  # compiled beyond the entry: more would mostly be wasted
_DEEPEST = 16  # nested `if`s
_ENDINGS = {ir.Ending.END: Helper.END, ir.Ending.STOP: Helper.STOP, ir.Ending.SYSTEM: Helper.SYSTEM}

Code = list[ast.stmt]


def region_code(lowering: Lowering, entry: int, *, stepwise: bool = False) -> ast.stmt:
    """A function that runs from `entry` for a while, and returns the position to go on at."""
    outline = lowering.outline
    stop = outline.after(entry) if stepwise else outline.next_line(entry, _LINES_AHEAD)
    return _Region(lowering, entry).function(stop)


def function_code(lowering: Lowering, function: ir.DefFn, given: str) -> ast.stmt:
    """A DEF FN, for arguments of the `given` kinds."""
    writer = Writer(lowering.expressions.context)
    arguments = [ir.Local(ir.Kind(kind), str(index)) for index, kind in enumerate(given)]
    for parameter, argument in zip(function.parameters, arguments, strict=False):
        converted = lowering.expressions.operators.convert(argument, parameter.kind)
        writer.add("a = b", a=py.target(local_name(parameter)), b=writer.value(converted))
    value, count = function.value, len(function.parameters)
    if len(arguments) != count:
        name = lowering.expressions.context.short_name(function.name)
        value = ir.fail(ErrorCode.SYNTAX, f"FN{name} takes {count} values")
    writer.add("return a", a=writer.value(value))
    return py.define("function", [local_name(each) for each in arguments], writer.take())


def _go(target: int, join: int | None = None) -> Code:
    """A jump. Code that runs off its end is at `join`, and so needs none to get there."""
    return [] if target == join else py.statements("return a", a=py.literal(target))


class _Region:
    def __init__(self, lowering: Lowering, entry: int) -> None:
        self._outline = lowering.outline
        self._steps = lowering.steps
        self._writer = Writer(lowering.expressions.context)
        self._entry = entry
        self._depth = 0

    def function(self, stop: int) -> ast.stmt:
        code = self._stretch(self._entry, stop, None)
        return py.define("region", [], py.declare_global(sorted(self._writer.stored)) + code)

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
            code += _go(at, join)
        self._depth -= 1
        return code

    def _begin(self, at: int) -> None:
        writer, context, line = self._writer, self._writer.context, self._outline.line(at)
        writer.add("a = b", a=py.target(POSITION), b=py.literal(at))
        if line is None or line.number == DIRECT:
            return
        if context.coverage and (starts_line(at) or at == self._entry):
            writer.add("a[b] = True", a=reference(Helper.REACHED), b=py.literal(line.number))
        if context.show_lines and starts_line(at):
            writer.do(Helper.SHOW_LINE_NUMBER, line.number)
        if context.observed:
            writer.do(Helper.REPORT_STATEMENT, at)

    def _statement(self, at: int, stop: int, join: int | None, code: Code) -> int | None:
        """Add a statement's code. Return the next position, or None if control has left."""
        writer, steps = self._writer, self._steps(at)
        following: int | None = self._outline.after(at)
        self._begin(at)
        match steps:
            case [ir.Jump(target)]:
                code += writer.take() + _go(target, join)
                return None
            case [ir.JumpUnless(condition, target)] if target <= stop and self._depth <= _DEEPEST:
                return self._branch(at, condition, target, stop, code)
        for step in steps:
            if isinstance(step, ir.PlainStep):
                write_step(writer, step, at)
                continue
            self._control(step, at)
            if not isinstance(step, ir.JumpUnless | ir.While | ir.On):
                following = None  # it never goes on, or what follows may need other code
        code += writer.take()
        if following is None and not isinstance(code[-1], ast.Return):
            code += _go(self._outline.after(at))
        return following

    def _branch(self, at: int, condition: ir.Expr, target: int, stop: int, code: Code) -> int:
        start = self._outline.after(at)
        # If the THEN part ends by jumping ahead, what it skips is the ELSE part.
        meet = target
        if start < target:
            match self._steps(self._outline.before(target)):
                case [ir.Jump(ahead)] if target < ahead <= stop:
                    meet = ahead
        test = self._writer.value(condition)
        code += self._writer.take()
        then = self._stretch(start, target, meet) or py.statements("pass")
        otherwise = self._stretch(target, meet, meet)
        code += py.statements("if a: b\nelse: c", a=test, b=then, c=otherwise)
        return meet

    def _control(self, step: ir.ControlStep | ir.SetTypes | ir.SetBase, at: int) -> None:
        writer = self._writer
        match step:
            case ir.Jump(target):
                self._leave(target)
            case ir.JumpUnless(condition, target):
                writer.add("if not a: b", a=writer.value(condition), b=_go(target))
            case ir.For(counter, start, limit, increment, body, closer, past):
                numbers = writer.values((start, limit, increment))
                self._leave(call(Helper.ENTER_FOR, *numbers, counter.name, body, closer, past))
            case ir.Next(counter):
                self._perhaps_leave(call(Helper.NEXT, at, counter.name if counter else None))
            case ir.While(condition, closer, past):
                writer.do(Helper.FORGET_WHILE, closer)
                writer.add("if not a: b", a=writer.value(condition), b=_go(past))
                writer.do(Helper.ENTER_WHILE, at, closer)
            case ir.Wend():
                self._leave(call(Helper.WEND, at))
            case ir.Gosub(target, back):
                self._leave(call(Helper.GOSUB, target, back))
            case ir.Return(None):
                self._leave(call(Helper.RETURN))
            case ir.Return(int() | ir.Fail() as target):
                writer.do(Helper.RETURN)
                self._leave(self._target(target))
            case ir.On():
                self._on(step)
            case ir.End(ir.Ending.LAST_LINE):
                self._leave(call(Helper.RUN_OUT, at))
            case ir.End(how):
                self._leave(call(_ENDINGS[how], at))
            case ir.Transfer(service, arguments):
                self._perhaps_leave(call(service, *writer.values(arguments)))
            case ir.SetTypes(kind, letters):
                writer.do(Helper.SET_TYPES, kind.value, letters)
            case ir.SetBase(base):
                writer.do(Helper.SET_BASE, base)

    def _target(self, target: int | ir.Fail) -> ast.expr:
        return self._writer.value(target) if isinstance(target, ir.Fail) else py.literal(target)

    def _leave(self, to: ast.expr | int) -> None:
        self._writer.add("return a", a=py.literal(to) if isinstance(to, int) else to)

    def _perhaps_leave(self, to: ast.expr) -> None:
        self._writer.add("to = a\nif to is not None: return to", a=to)

    def _on(self, step: ir.On) -> None:
        writer = self._writer
        selector = writer.hold(writer.value(step.selector))
        for number, target in enumerate(step.targets, 1):
            to = self._target(target)
            if step.back is not None:
                to = call(Helper.GOSUB, to, step.back)
            writer.add("if a == b: return c", a=selector, b=py.literal(number), c=to)
