"""One graph of a whole listing, from the compiler's steps and the flow's facts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.services import Service
from asprinted.errors import Code
from asprinted.flow.analysis import Flow
from asprinted.flow.declarations import UNKNOWN
from asprinted.flow.graph import reach
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.textio.charsets import Charset
from asprinted.translate.notes import Topic
from asprinted.translate.program import model as m
from asprinted.translate.program import support
from asprinted.translate.program.actions import Unsupported, actions_of, plainer
from asprinted.translate.program.data import DataList
from asprinted.translate.program.functions import Definitions
from asprinted.translate.program.model import Node, Program
from asprinted.translate.program.remarks import END, SILENT, Remarks, place_remarks


@dataclass(frozen=True)
class Options:
    cont: bool = False  # go on after STOP
    data: Sequence[str] | ir.Expr | None = None  # the values for a blank DATA
    partial: bool = False  # what cannot be translated stops the script, not the translation
    fractions: bool = False  # an answer that sizes an array may have a fraction


def build(outline: Outline, charset: Charset, options: Options) -> Program:
    return _Builder(outline, charset, options).program


class _Builder:
    def __init__(self, outline: Outline, charset: Charset, options: Options) -> None:
        self._flow = flow = Flow.of(outline)
        self._options = options
        self._lowering = cache(lambda types: Lowering(outline, charset, Context("ieee", types)))
        self._remarks = Remarks(flow)
        self._data = DataList(flow, charset, options.data)
        numbers = [site.line.number for site in flow.sites]
        self._heads = [Node(m.Pass(), at, line) for at, line in enumerate(numbers)]
        self._heads.append(Node(m.End(), flow.end, max(numbers, default=0)))
        start = self._heads[0].beside(m.Pass())
        self.program = Program(flow, charset, start, self._data.items, self._remarks.written)
        self.program.fractions = options.fractions
        self.program.data_is_open = isinstance(options.data, ir.Expr) or bool(self._data.blank)
        start.line = m.NO_LINE
        self._reset(start, self._heads[0])
        self._definitions = Definitions(self.program, self._steps, self._remarks)
        for at in sorted(flow.reached - {flow.end}):
            self._statement(at)
        place_remarks(self.program, self._remarks, self._heads)

    def _steps(self, at: int, typed_at: int) -> tuple[ir.Step, ...]:
        types = self._flow.declarations[typed_at].types.replace(UNKNOWN, "!")
        return self._lowering(types).steps(self._flow.sites[at].position)

    def _head(self, position: int) -> Node:
        return self._heads[self._flow.indexes[position]]

    def _ways_on(self, at: int) -> list[Node]:
        return [self._heads[after] for after in self._flow.forward[at][:2]]

    def _statement(self, at: int) -> None:
        head = node = self._heads[at]
        try:
            for step in self._steps(at, at):
                following = head.beside(m.Pass())
                self._step(step, node, following)
                node = following
            node.successors = [self._heads[at + 1]]
        except Unsupported as error:
            head.successors = self._ways_on(at)
            self.program.refuse(head, *error.args)

    def _step(self, step: ir.Step, node: Node, following: Node) -> None:
        """Fill in `node`, and any more that the step needs on the way to `following`."""
        node.successors = [following]
        if isinstance(step, ir.DefFn | ir.SetTypes | ir.SetBase) or step == ir.OnError(None):
            return
        if self._leave_out(step, node):
            return
        effects = self._flow.effects[node.at]
        if any(UNKNOWN in name for name in effects.reads | effects.writes):
            raise Unsupported("a variable", "only a run can tell which DEFtype applies to it")
        step = self._definitions.resolve(step, node.at)
        failures = [part for part in m.parts(_evaluated(step)) if isinstance(part, ir.Fail)]
        if failures:
            message = self._message(node, failures[0])
            if failures[0].code in (Code.UNDEFINED_LINE, Code.UNDEFINED_LABEL):
                node.action, node.successors = m.Raise(message), []
            else:
                node.successors = self._ways_on(node.at)
                self.program.halt(node, "fail", message)
            return
        step = plainer(step)
        if isinstance(step, ir.ControlStep):
            self._control(step, node, following)
            return
        first, *others = self._actions(step, node)
        node.action = first
        for action in reversed(others):
            node.successors = [node.beside(action, *node.successors)]

    def _leave_out(self, step: ir.Step, node: Node) -> bool:
        text = self._remarks.written.get(node.at, "")
        if isinstance(step, ir.OnError):
            self.program.note(Topic.TRAP, node.line, "ON ERROR", support.TRAPS)
            node.action = m.LeftOut(text)
            return True
        calls = support.services_in(step)
        if (
            not (calls and isinstance(step, ir.Do | ir.Transfer))
            or calls[0].service not in support.LEFT_OUT
        ):
            return False
        if any(call.service in support.KEYBOARD for call in calls):
            raise Unsupported(support.basic_name(calls[0]), "it waits for a key")
        self.program.note(Topic.LEFT_OUT, node.line, support.basic_name(calls[0]))
        node.action = m.LeftOut(text, calls[0].service in (Service.CLS, Service.LOCATE))
        if calls[0].service is Service.STORE_IMAGE:
            node.action = ir.Do(ir.Call(Kind.OTHER, Service.GET_IMAGE, calls[0].arguments[1:2]))
        return True

    def _message(self, node: Node, failure: ir.Fail) -> str:
        title = self._flow.dialect.messages.get(failure.code, f"Error {failure.code}")
        self.program.note(Topic.FAULT, node.line, title)
        return f"line {node.line}: {title}" + (f" ({failure.detail})" if failure.detail else "")

    def _fail(self, node: Node, failure: ir.Fail) -> Node:
        node.action, node.successors = m.Raise(self._message(node, failure)), []
        return node

    def _actions(self, step: ir.Step, node: Node) -> list[m.Action]:
        match step:
            case ir.Restore(target):
                return [self._data.restore(self._flow.indexes[target])]
            case ir.Do(ir.Call(_, Service.RANDOMIZE, ())):
                seed = ir.Var(Kind.INTEGER, "seed%")
                prompt = self._flow.dialect.seed_prompt.encode()
                ask = ir.Input((prompt,), (seed,), whole_line=False, same_row=False)
                return [ask, *actions_of(ir.do(Service.RANDOMIZE, seed))]
            case ir.Do(ir.Call(_, Service.ERROR)):
                node.successors = []
                return [m.Raise(f"line {node.line}: {self._remarks.written[node.at]}")]
            case ir.Do(ir.Call(_, service)) if support.why_not(service):
                return [step]  # `screening` refuses it
            case ir.Read() if self._data.blank is not None:
                self.program.note(Topic.DATA, self._data.blank, "a blank DATA")
        return list(actions_of(step))

    def _control(self, step: ir.ControlStep, node: Node, following: Node) -> None:
        match step:
            case ir.Jump(target):
                node.successors = [self._head(target)]
            case ir.JumpUnless(condition, target):
                node.action, node.successors = m.Branch(condition), [following, self._head(target)]
            case ir.Gosub(target):
                node.action = m.Gosub(self._head(target))
            case ir.Return(ir.Fail() as failure):
                self._fail(node, failure)
            case ir.Return(int(target)):
                node.action, node.successors = m.Return(self._head(target)), []
            case ir.Return():
                node.action, node.successors = m.Return(), []
            case ir.On():
                self._choose(step, node, following)
            case ir.For() | ir.While():
                node.action, node.successors = m.Begin(step), [following, self._head(step.past)]
            case ir.Next() | ir.Wend():
                self._repeat(step, node, following)
            case ir.End(ir.Ending.STOP) if self._options.cont:
                node.action = m.LeftOut("STOP")
            case ir.End(ir.Ending.STOP) if _is_pause(self._flow, node.at):
                node.action = ir.Do(m.Helper(Kind.OTHER, "stop", ()))
                self.program.note(Topic.STOP, node.line, "STOP")
            case ir.End():
                node.action, node.successors = m.End(), []
            case ir.Transfer(Service.NEW):
                node.action, node.successors = m.End(), []
            case ir.Transfer(Service.CLEAR):
                self._reset(node, following)
            case ir.Transfer(Service.RUN, arguments):
                self._restart(arguments, node)
            case ir.Transfer(service):
                raise Unsupported(support.basic_name(step), support.why_not(service))

    def _reset(self, node: Node, following: Node) -> None:
        if isinstance(self._options.data, ir.Expr):
            following = node.beside(self._data.restore(0), following)
        node.action, node.successors = m.Reset(), [following]

    def _restart(self, arguments: tuple[ir.Expr, ...], node: Node) -> None:
        targets = self._flow.targets(node.at) if arguments else [0]
        if targets:
            self._reset(node, self._heads[targets[0]])
        else:
            self._fail(node, ir.fail(Code.UNDEFINED_LINE))

    def _choose(self, step: ir.On, node: Node, following: Node) -> None:
        """ON is a chain of tests."""
        selector = step.selector
        tested: ir.Expr = m.Helper(Kind.INTEGER, m.Form.NATURAL, (selector,))
        if not isinstance(selector, ir.Var):
            selector = ir.Var(Kind.INTEGER, "choice%")
            node.action, tested = ir.Assign(selector, tested), selector
            node.successors = [node.beside(m.Pass())]
            node = node.successors[0]
        ways: dict[int | ir.Fail, Node] = {}
        for choice, target in enumerate(step.targets, 1):
            if isinstance(target, ir.Fail):
                way = self._fail(node.beside(m.Pass()), target)
            elif step.back is None:
                way = self._head(target)
            else:
                way = node.beside(m.Gosub(self._head(target)), following)
            node.action = m.Branch(m.comparison(Operation.EQUAL, tested, m.number(choice)))
            tested = selector
            node.successors = [ways.setdefault(target, way), node.beside(m.Pass(), following)]
            node = node.successors[1]

    def _repeat(self, step: ir.Next | ir.Wend, node: Node, following: Node) -> None:
        openers = [at for at in self._flow.openers[node.at] if at in self._flow.reached]
        if len(openers) > 1:
            raise Unsupported("NEXT", "only a run can tell which FOR it belongs to")
        opening = self._steps(openers[0], openers[0])[0] if openers else None
        if isinstance(opening, ir.While):
            node.action, node.successors = m.Repeat(openers[0]), [self._heads[openers[0]]]
        elif isinstance(step, ir.Wend):
            self._fail(node, ir.fail(Code.WEND_WITHOUT_WHILE))
        elif isinstance(opening, ir.For) and step.counter in (None, opening.counter):
            node.action = m.Repeat(openers[0], opening.counter)
            node.successors = [self._head(opening.body), following]
        else:
            self._fail(node, ir.fail(Code.NEXT_WITHOUT_FOR))


def _is_pause(flow: Flow, stop: int) -> bool:
    """Whether code follows a STOP that only CONT leads to, so that it is no END."""
    after = next(
        (at for at in range(stop + 1, flow.end) if not isinstance(flow.nodes[at], SILENT)), None
    )
    if after is None or flow.nodes[after] in (END, t.Jump("RETURN", None)):
        return False
    return after not in reach(flow.entering, [0], stop=[stop])


def _evaluated(step: ir.Step) -> object:
    """The parts of a step that fail it whenever it runs."""
    if isinstance(step, ir.On):
        return step.selector
    return () if isinstance(step, ir.Return) else step
