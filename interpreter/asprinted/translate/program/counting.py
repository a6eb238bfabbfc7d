"""FOR becomes Python's `for` where that means the same, and otherwise a test and a sum."""

from collections import defaultdict
from dataclasses import replace

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.lifetimes import Lifetimes
from asprinted.translate.program.model import Node, Program, Routine

BEYOND = "beyond"  # the helper for a counter's value after its loop


def resolve_loops(program: Program) -> None:
    """Replace every `Begin` and `Repeat`."""
    lifetimes = Lifetimes(program)
    for routine in program.routines:
        nodes = routine.nodes()
        repeats: dict[int, list[Node]] = defaultdict(list)
        for node in nodes:
            if isinstance(node.action, m.Repeat):
                repeats[node.action.opener].append(node)
        loops = [
            _Loop(program, routine, lifetimes, node, repeats.pop(node.at, []))
            for node in nodes
            if isinstance(node.action, m.Begin)
        ]
        for loop in loops:
            loop.resolve()
        for node in (node for strays in repeats.values() for node in strays):
            node.action, node.successors = _not_running(node), []
        graph.drop_passes(routine.entry)


def _not_running(repeat: Node) -> m.Raise:
    message = "NEXT without FOR" if len(repeat.successors) == 2 else "WEND without WHILE"
    return m.Raise(f"line {repeat.line}: {message}")


class _Loop:
    """The facts are taken when it is made, before any loop is changed."""

    def __init__(
        self,
        program: Program,
        routine: Routine,
        lifetimes: Lifetimes,
        begin: Node,
        ends: list[Node],
    ) -> None:
        assert isinstance(begin.action, m.Begin)
        self._program, self._routine, self._begin, self._ends = program, routine, begin, ends
        self._step = begin.action.step
        body, past = begin.successors
        self._exits = {past, *(end.successors[1] for end in ends if len(end.successors) == 2)}

        def short_of_begin(node: Node) -> list[Node]:
            return [] if node is begin else node.successors

        # An end that can be reached while the loop is not running needs a guard.
        idle = set(m.reachable([routine.entry, *self._exits], short_of_begin))
        self._unsafe = [end for end in ends if end in idle]
        inside = m.reachable([body], short_of_begin)
        before: dict[Node, list[Node]] = defaultdict(list)
        for node in inside:
            for after in short_of_begin(node):
                before[after].append(node)
        self._changed = lifetimes.changes(m.reachable(ends, before.__getitem__))
        self._read_later = {name for node in self._exits for name in lifetimes.live_before(node)}

    def resolve(self) -> None:
        if isinstance(self._step, ir.While):
            self._guard("loop")
            self._begin.action = m.Branch(self._step.condition)
            for end in self._ends:
                end.action = m.Pass()
        elif self._fits_python(self._step):
            self._as_for(self._step)
        else:
            self._guard(self._step.counter.name[:-1].lower())
            self._as_while(self._step)

    def _is_steady(self, value: ir.Expr, loop: ir.For) -> bool:
        """Whether working it out again, in or after the loop, gives the same."""
        unchanged = not {*self._changed, loop.counter.name}.intersection(self._program.reads(value))
        return unchanged and self._program.is_pure(value)

    def _fits_python(self, loop: ir.For) -> bool:
        if self._unsafe or not self._ends or len(self._exits) > 1:
            return False
        if loop.counter.name in self._changed:
            return False
        numbers = (loop.start, loop.limit, loop.step)
        steady = all(self._is_steady(number, loop) for number in numbers)
        return steady or loop.counter.name not in self._read_later

    def _as_for(self, loop: ir.For) -> None:
        begin = self._begin
        body, past = begin.successors
        if loop.counter.name in self._read_later:
            # BASIC leaves the counter one step beyond the limit.
            value = m.Helper(loop.counter.kind, BEYOND, (loop.start, loop.limit, loop.step))
            past = self._ends[-1].beside(ir.Assign(loop.counter, value), past)
        turn = begin.beside(m.Turn(loop), body, past)
        begin.action, begin.successors = m.Enter(loop), [turn]
        turn.remarks, begin.remarks = begin.remarks, ()
        for end in self._ends:
            end.action, end.successors, end.remarks = m.Pass(), [turn], ()

    def _private(self, stem: str, kind: Kind) -> ir.Var:
        name, copies = f"{stem}{kind}", 1
        while name in self._routine.private:
            copies += 1
            name = f"{stem}_{copies}{kind}"
        self._routine.private.add(name)
        return ir.Var(kind, name)

    def _as_while(self, loop: ir.For) -> None:
        counter, begin = loop.counter, self._begin
        setting, numbers = [], []
        for word, value in (("limit", loop.limit), ("step", loop.step)):
            if not self._is_steady(value, loop):
                held = self._private(f"{counter.name[:-1].lower()}_{word}", counter.kind)
                setting.append(ir.Assign(held, value))
                value = held
            numbers.append(value)
        limit, step = numbers
        size = m.literal(step)
        test: ir.Expr = m.Helper(Kind.TRUTH, "within", (counter, limit, step))
        advance = ir.Op(counter.kind, Operation.ADD, (counter, step))
        if size and size > 0:
            test = m.comparison(Operation.LESS_OR_EQUAL, counter, limit)
        elif size:
            test = m.comparison(Operation.GREATER_OR_EQUAL, counter, limit)
            advance = ir.Op(counter.kind, Operation.SUBTRACT, (counter, m.number(-size)))
        first = begin.beside(m.Branch(test), *begin.successors)
        for end in self._ends:
            shared = end.successors == first.successors
            end.successors = [first if shared else end.beside(m.Branch(test), *end.successors)]
            end.action = ir.Assign(counter, advance)
        for action in reversed([*setting, ir.Assign(counter, loop.start)]):
            first = begin.beside(action, first)
        begin.action, begin.successors = m.Pass(), [first]

    def _guard(self, stem: str) -> None:
        """Keep a flag of whether the loop is running, and test it before the unsafe ends."""
        if not self._unsafe:
            return
        running = self._private(f"{stem}_running", Kind.TRUTH)
        body, past = self._begin.successors
        start = self._begin.beside(ir.Assign(running, ir.Const(Kind.TRUTH, True)), body)
        stop = ir.Assign(running, ir.Const(Kind.TRUTH, False))
        stops = {after: self._begin.beside(stop, after) for after in self._exits}
        self._begin.successors = [start, stops[past]]
        for index, end in enumerate(self._ends):
            if len(end.successors) == 2:
                end.successors = [start, stops[end.successors[1]]]
            if end in self._unsafe:
                self._ends[index] = moved = replace(end, remarks=())
                end.action = m.Branch(running)
                end.successors = [moved, end.beside(_not_running(moved))]
