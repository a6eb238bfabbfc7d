"""Lower one statement to steps."""

from typing import assert_never

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.lowering import commands, control, graphics, input_output, variables
from asprinted.compiler.lowering.expressions import Expressions
from asprinted.compiler.lowering.signatures import RUN_FIRST
from asprinted.compiler.services import Service
from asprinted.errors import Code
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.textio.charsets import Charset

_NEVER_GO_ON = (ir.Jump, ir.Gosub, ir.Return, ir.Wend, ir.End, ir.Transfer)


class Lowering:
    """Lowers the statements of one program in one context, each when it is first asked for."""

    def __init__(self, outline: Outline, charset: Charset, context: Context) -> None:
        self.outline = outline
        self.expressions = Expressions(outline, charset, context)
        self._steps: dict[int, tuple[ir.Step, ...]] = {}

    def steps(self, at: int) -> tuple[ir.Step, ...]:
        if at not in self._steps:
            self._steps[at] = tuple(self._statement(at))
        return self._steps[at]

    def has_lowered(self, at: int) -> bool:
        return at in self._steps

    def _statement(self, at: int) -> list[ir.Step]:
        """The originals ran a statement as they read it, so what precedes a syntax error runs."""
        if self.outline.line(at) is None:
            return [ir.End(ir.Ending.LAST_LINE)]
        statement = self.outline.statement(at)
        node, problem = statement.node, statement.problem
        if problem and problem.too_deep:
            return [ir.Do(ir.fail(Code.OUT_OF_MEMORY, problem.reason))]
        if problem is None or _is_not_read(node):
            return self._lower(node, at, complete=True)
        steps = []
        if not (problem.trailing and _looks_ahead(node)):
            steps = self._lower(node, at, complete=False)
        if steps and isinstance(steps[-1], _NEVER_GO_ON):
            return steps
        return [*steps, ir.Do(ir.fail(Code.SYNTAX))]

    def _lower(self, node: t.Node, at: int, *, complete: bool) -> list[ir.Step]:
        lower, outline = self.expressions, self.outline
        match node:
            case t.Let():
                return [variables.let(lower, node)]
            case t.If(condition):
                return [ir.JumpUnless(lower.condition(condition), outline.otherwise(at))]
            case t.Else():
                return [ir.Jump(outline.next_line(at))]
            case t.Jump("RESUME" | "RESUME NEXT"):
                return control.resume(outline, node, complete=complete)
            case t.Jump():
                return [control.jump(outline, node, at)]
            case t.For():
                return [control.for_loop(lower, node, at)]
            case t.Next(counter):
                if counter:
                    return [ir.Next(lower.variable(counter))]
                return [ir.Next(None)] if complete else []
            case t.Print():
                return [input_output.print_(lower, node)]
            case t.On():
                return [control.on(lower, node, at)]
            case t.While():
                return [control.while_loop(lower, node, at)]
            case t.Wend():
                return [ir.Wend()]
            case t.Command():
                return commands.command(lower, node, complete=complete)
            case t.Declare("DIM" | "ERASE"):
                return list(variables.declare(lower, node))
            case t.DefFn() if at > outline.end:
                return [ir.Do(ir.fail(Code.ILLEGAL_DIRECT))]
            case t.DefFn():
                return [variables.def_fn(lower, outline.statement(at))]
            case t.DefType():
                return [variables.def_type(node)]
            case t.LetMid():
                return [variables.let_mid(lower, node)]
            case t.Swap():
                return [variables.swap(lower, node)]
            case t.Read():
                return [input_output.read(lower, node, complete=complete)]
            case t.Input():
                return input_output.input_(lower, node) if complete or node.file else []
            case t.Write():
                return [input_output.write(lower, node, complete=complete)]
            case t.Open():
                return [input_output.open_(lower, node)]
            case t.Field():
                return [input_output.field(lower, node)]
            case t.Graphic():
                return [graphics.graphic(lower, node)]
            case t.Chain():
                return [commands.chain(lower, node)]
            case t.Lines():
                return [commands.lines(lower, node)]
            case t.Event("KEY", None, "ON" | "OFF" as action):
                return [ir.do(Service.KEY, ir.constant(action))]
            case t.Event(name):
                return [ir.do(Service.SKIP, ir.constant(f"trapping {name}"))]
            case t.Opaque(name):
                return [commands.by_name_alone(name)]
            case t.Declare() | t.Data() | t.Label() | t.Remark() | t.Broken():
                return []
        assert_never(node)


def _is_not_read(node: t.Node) -> bool:
    """Whether running the statement leaves its text unread."""
    return isinstance(node, t.DefFn) or (isinstance(node, t.Declare) and node.verb == "COMMON")


def _looks_ahead(node: t.Node) -> bool:
    """With something left over, most statements run and then fail. These fail at once."""
    match node:
        case t.Command("RUN", (t.Number(), *_)):
            return False
        case t.Command(name):
            return name not in RUN_FIRST
    return isinstance(node, t.For | t.Wend | t.Chain | t.Lines | t.Open)
