"""Lower one statement to steps. Those on variables and control are here."""

from dataclasses import replace

from asprinted.compiler import ir
from asprinted.compiler.commands import Commands
from asprinted.compiler.ir import INTEGER, NEVER, SINGLE, STRING, constant, do, transfer
from asprinted.compiler.kinds import mismatch
from asprinted.compiler.signatures import RUN_FIRST, SKIPPED
from asprinted.compiler.transput import Steps
from asprinted.errors import Code
from asprinted.syntax import tree as t
from asprinted.syntax.outline import DIRECT, starts_line

# With something left over, most statements run and then fail. These look first, as commands do.
_LOOK_FIRST = (t.For, t.Wend, t.Chain, t.Lines, t.Open)


class Lowering(Commands):
    """Lowers the statements of one program in one context."""

    def steps(self, at: int) -> Steps:
        line = self.outline.line(at)
        if line is None:
            return [transfer("control.run_out", constant(at))]
        steps: Steps = []
        if starts_line(at) and line.number != DIRECT:
            if self.context.show_lines:
                steps.append(do("output.line_number", constant(line.number)))
            if self.context.trace:
                steps.append(do("tracer.line", constant(line.number)))
        statement = self.outline.statement(at)
        node, problem = statement.node, statement.problem
        if problem is None:
            return steps + self._lower(node, at)
        if problem.too_deep:
            return [*steps, do("system.out_of_memory", constant(problem.reason))]
        syntax_error = ir.Do(ir.fail(Code.SYNTAX))
        if problem.trailing and _looks_first(node):
            return [*steps, syntax_error]
        if isinstance(node, t.DefFn) or (isinstance(node, t.Declare) and node.verb == "COMMON"):
            return steps + self._lower(node, at)  # neither reads its text when it runs
        return [*steps, *self._lower(node, at, finished=False), syntax_error]

    def _lower(self, node: t.Node, at: int, *, finished: bool = True) -> Steps:
        following = self.outline.after(at)
        match node:
            case t.Let():
                return self._let(node)
            case t.If(condition):
                return [ir.Jump(self.outline.otherwise(at), self.condition(self.value(condition)))]
            case t.Else():
                return [ir.Jump(self.outline.next_line(at))]
            case t.Jump():
                return self._jump(node, following, finished=finished)
            case t.For():
                return self._for(node, at)
            case t.Next(None) if not finished:
                return []
            case t.Next(counter):
                name = counter and self.variable(counter).name
                # What is left over fails once the loop is done.
                leave = constant(following if finished else None)
                return [transfer("control.next", constant(at), constant(name), leave)]
            case t.Print():
                return self.print(node)
            case t.On():
                return self._on(node, following, finished=finished)
            case t.While(condition):
                closer = self.outline.partner(at)
                if closer is None:
                    return [ir.Do(ir.fail(Code.WHILE_WITHOUT_WEND))]
                return [ir.While(self.condition(self.value(condition)), closer)]
            case t.Wend():
                return [transfer("control.wend", constant(at))]
            case t.Command():
                return self.command(node, following, finished=finished)
            case t.Declare():
                return self._declare(node)
            case t.DefFn(name):
                if at > self.outline.end:
                    return [ir.Do(ir.fail(Code.ILLEGAL_DIRECT))]
                return [
                    do("functions.define", constant(self.context.full_name(name)), constant(at))
                ]
            case t.DefType(kind, ranges):
                leave = constant(following if finished else None)
                return [transfer("variables.set_types", leave, constant(kind), constant(ranges))]
            case t.LetMid():
                return self._let_mid(node)
            case t.Swap():
                return self._swap(node)
            case t.Read():
                return self.read(node, finished=finished)
            case t.Input():
                return self.input(node) if finished or node.file else []
            case t.Write():
                return self.write(node, finished=finished)
            case t.Open():
                return self.open(node)
            case t.Field():
                return self.field(node)
            case t.Graphic():
                return self.graphic(node)
            case t.Chain():
                return self.chain(node)
            case t.Lines("DELETE", first, last):
                return [transfer("editor.delete", self.line_range(first, last))]
            case t.Lines(verb, first, last):
                lines = self.line_range(first, last)
                return [transfer("editor.show", lines, constant(verb == "LLIST"))]
            case t.Event("KEY", None, "ON" | "OFF" as action):
                return [do("display.key", constant(action))]
            case t.Event(name):
                return [do("system.skip", constant(f"trapping {name}"))]
            case t.Opaque(name):
                return [do("system.skip" if name in SKIPPED else "system.refuse", constant(name))]
        return []

    # Variables

    def _let(self, node: t.Let) -> Steps:
        steps: Steps = []
        place = self.place(node.place) if node.verb == "LET" else self.pinned(node.place, steps)
        if isinstance(place, ir.Fail):
            return [ir.Do(place)]
        if node.verb == "LET":
            return [ir.Assign(place, self.convert(self.value(node.value), place.kind))]
        if place.kind != STRING:
            return [ir.Do(mismatch())]
        arguments = place, self.typed(node.value, STRING), constant(node.verb == "RSET")
        return [*steps, ir.Assign(place, ir.call("fields.align", self.key(place), *arguments))]

    def _let_mid(self, node: t.LetMid) -> Steps:
        steps: Steps = []
        place = self.pinned(node.place, steps)
        if isinstance(place, ir.Fail) or place.kind != STRING:
            return [ir.Do(mismatch(place))]
        length = self.typed(node.length, "b") if node.length else constant(255)
        # `MID$(A$,2)=A$` reads the very bytes that it is writing.
        overlaps = self.value(node.value) == self.place(node.place)
        arguments = place, self.typed(node.start, "p"), length, self.typed(node.value, STRING)
        value = ir.call("fields.overwrite", self.key(place), *arguments, constant(overlaps))
        return [*steps, ir.Assign(place, value)]

    def _swap(self, node: t.Swap) -> Steps:
        steps: Steps = []
        first, second = self.pinned(node.first, steps), self.pinned(node.second, steps, "second")
        if isinstance(first, ir.Fail) or isinstance(second, ir.Fail) or first.kind != second.kind:
            return [*steps, ir.Do(mismatch(first, second))]
        if self.dialect.swap_needs_existing and isinstance(second, ir.Var):
            steps.append(do("variables.require", constant(first.name), constant(second.name)))
        held = ir.Local(first.kind, "held")
        steps += [ir.Assign(held, first), ir.Assign(first, second), ir.Assign(second, held)]
        if first.kind == STRING:
            steps.append(do("fields.swap", self.key(first), self.key(second)))
        return steps

    def _declare(self, node: t.Declare) -> Steps:
        steps: Steps = []
        for place in node.places if node.verb != "COMMON" else ():
            if isinstance(place, t.Fault):
                return [*steps, ir.Do(ir.fail(Code.SYNTAX))]
            name = constant(self.context.full_name(place.name))
            if node.verb == "ERASE":
                steps.append(do("variables.erase", name))
                if isinstance(place, t.Element):
                    steps.append(ir.Do(ir.fail(Code.SYNTAX, "ERASE takes bare names")))
            elif isinstance(place, t.Element):
                bounds = (self.typed(bound, INTEGER) for bound in place.subscripts)
                steps.append(do("variables.dimension", name, *bounds))
        return steps

    def function_body(self, node: t.DefFn, kind: str, given: str) -> tuple[Steps, ir.Expr]:
        """Bind arguments of the `given` kinds, `argument0` on, and give the function's value."""
        steps: Steps = []
        parameters = {}
        for index, (parameter, have) in enumerate(zip(node.parameters, given, strict=False)):
            variable = self.variable(parameter)
            parameters[variable.name] = local = ir.Local(variable.kind, f"parameter{index}")
            argument = ir.Local(have, f"argument{index}")
            if have != NEVER:
                steps.append(ir.Assign(local, self.convert(argument, variable.kind)))
        if len(given) != len(node.parameters):
            return steps, ir.fail(Code.SYNTAX, f"FN{node.name} takes {len(node.parameters)} values")
        self.parameters = parameters
        try:
            return steps, self.convert(self.value(node.body), kind)
        finally:
            self.parameters = {}

    # Control

    def target(self, target: t.Target | None) -> ir.Const | ir.Fail:
        if target is None or target.place is None:
            return ir.fail(Code.SYNTAX, "expected a line number")
        if (position := self.outline.find(target.place)) is not None:
            return constant(position)
        if isinstance(target.place, str):
            return ir.fail(Code.UNDEFINED_LABEL, f"there is no label *{target.place}")
        return ir.fail(Code.UNDEFINED_LINE, f"there is no line {target.place}")

    def _jump(self, node: t.Jump, following: int, *, finished: bool) -> Steps:
        verb, target = node.verb, node.target
        place = self.target(target)
        absent = target is None or target.place == 0
        match verb:
            case "GOTO":
                return [ir.Do(place) if isinstance(place, ir.Fail) else ir.Jump(place.value)]
            case "GOSUB":
                return [transfer("control.gosub", place, constant(following))]
            case "RETURN" if target is None:
                return [transfer("control.go_back")]
            case "RETURN":
                return [
                    do("control.go_back"),
                    *self._jump(t.Jump("GOTO", target), 0, finished=True),
                ]
            case "RESTORE" if target and target.place is None:
                return [ir.Do(self.target(replace(target, place=0)))]  # read as line 0
            case "RESTORE":
                return [do("data.restore", constant(0) if target is None else place)]
            case "ON ERROR":
                absent = target is not None and target.place in (0, None)
                return [do("control.on_error", constant(None) if absent else place)]
        if not finished:
            return [do("control.require_error")]
        if absent:
            return [transfer("control.resume", constant(verb == "RESUME NEXT"))]
        return [do("control.require_error"), transfer("control.resume_at", place)]

    def _on(self, node: t.On, following: int, *, finished: bool) -> Steps:
        choices = tuple(
            place.value if isinstance(place, ir.Const) else (place.code, place.detail)
            for place in map(self.target, node.targets)
        )
        arguments = constant(choices), constant(node.verb == "GOSUB"), constant(following)
        selector = self.typed(node.selector, "b")
        return [transfer("control.choose", selector, *arguments, constant(finished))]

    def _for(self, node: t.For, at: int) -> Steps:
        counter = self.variable(node.counter)
        start = self.convert(self.value(node.start), counter.kind)
        if counter.kind not in (INTEGER, SINGLE):
            detail = "a FOR counter must be an integer or a single"
            return [ir.Do(ir.fail(Code.TYPE_MISMATCH, detail, start))]
        limit = self.convert(self.value(node.limit), counter.kind)
        step = self.convert(self.value(node.step or t.Number("1")), counter.kind)
        closer = self.outline.partner(at)
        if closer is None or NEVER in (start.kind, limit.kind, step.kind):
            return [ir.Do(ir.fail(Code.FOR_WITHOUT_NEXT, "", start, limit, step))]
        statement = self.outline.statement(closer)
        closing, problem = statement.node, statement.problem
        assert isinstance(closing, t.Next)
        # FOR goes to its NEXT to make the first test, and so meets any fault there.
        if self.variable(closing.counter) != counter if closing.counter else problem:
            code = Code.NEXT_WITHOUT_FOR if closing.counter else Code.SYNTAX
            blame = constant(closer), constant(int(code))
            return [do("control.wrong_next", *blame, start, limit, step)]
        return [ir.For(counter, start, limit, step, closer)]


def _looks_first(node: t.Node) -> bool:
    if isinstance(node, t.Command):
        to_line = node.name == "RUN" and t.Number in map(type, node.arguments[:1])
        return not (to_line or node.name in RUN_FIRST)
    return isinstance(node, _LOOK_FIRST)
