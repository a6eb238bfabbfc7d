"""Choose the statements of a region: the loops round one position, and what they call."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.services import Service

_NUMBERS = {Kind.INTEGER, Kind.WHOLE, Kind.SINGLE, Kind.DOUBLE, Kind.TRUTH}
_CONTROL = (ir.For, ir.Next, ir.While, ir.Wend, ir.Gosub, ir.Return, ir.On)
_STEPS = (ir.Assign, ir.Swap, ir.Jump, ir.JumpUnless, *_CONTROL)
_CHECKS = {Operation.CHECK_NOT_ZERO, Operation.CHECK_POSITION, Operation.WORD}
# In binary64 these come from the C library, which native code cannot call.
_FUNCTIONS = {
    Operation[name] for name in ("POWER", "INTEGER_POWER", "EXP", "LOG", "SIN", "COS", "TAN", "ATN")
}

# Work is counted in what Python takes for one operation.
_FUNCTION_WORK = 12
_CONTROL_WORK = 3
_MOST_WORK = 3000  # in one statement, since each call of a DEF FN is written out

_MOST_STATEMENTS = 2000  # in one region

Definitions = Callable[[str], ir.DefFn | None]


@dataclass
class Plan:
    steps: dict[int, tuple[ir.Step, ...]] = field(default_factory=dict)  # of native statements
    work: dict[int, int] = field(default_factory=dict)
    onward: dict[int, list[int]] = field(default_factory=dict)  # of these and of Python's
    loops: list[ir.For] = field(default_factory=list)  # those open at the start too
    whiles: dict[int, int] = field(default_factory=dict)  # each WHILE's position, by its WEND's
    backs: set[int] = field(default_factory=set)  # where a RETURN may go
    functions: dict[str, ir.DefFn | None] = field(default_factory=dict)
    complete: bool = True  # no limit cut it short

    def loops_stepped(self, at: int, step: ir.Next, *, one_next: bool) -> list[ir.For]:
        """The loops that a NEXT is likely to step. It leaves any other to Python."""
        named = [loop for loop in self.loops if step.counter in (None, loop.counter)]
        own = [loop for loop in named if loop.closer == at]
        return (
            own if own or one_next else [loop for loop in named if step.counter or loop.body <= at]
        )

    def size(self) -> int:
        """Roughly the number of operations."""
        return sum(self.work[at] + 1 for at, steps in self.steps.items() if steps)

    def has_native_loop(self) -> bool:
        """Whether control can go round without Python."""
        try:
            TopologicalSorter({at: self.onward[at] for at in self.steps}).prepare()
        except CycleError:
            return True
        return False


class _NotNative(Exception):
    pass


class Planner:
    def __init__(self, lowering: Lowering, definitions: Definitions) -> None:
        self._lowering = lowering
        self._outline = lowering.outline
        self._ieee = lowering.expressions.context.arithmetic == "ieee"
        self._definitions = definitions

    def reachable(self, start: int, openers: Iterable[int], most_cold: int) -> Plan:
        """The statements that control may reach, nearest first.

        `openers` made the frames that it may return to. A cold statement is one that no run has
        come near. It must be parsed, and will probably never run, so only some are followed.
        """
        plan = Plan()
        for at in openers:
            self._note_frames(plan, at)
        queue, seen = [start], {start}
        for at in queue:
            cold = not self._lowering.has_lowered(at)
            if len(plan.onward) == _MOST_STATEMENTS or (cold and not most_cold):
                plan.complete = False
                continue
            most_cold -= cold
            self._add(plan, at)
            for target in self._onward(plan, at):
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
        for at in plan.onward:  # only now are all the loops and calls known
            plan.onward[at] = list(self._onward(plan, at))
        return plan

    def round_about(self, start: int, openers: Iterable[int], most_cold: int) -> Plan:
        """Those of them from which control can come back to the start."""
        plan = self.reachable(start, openers, most_cold)
        kept = _leading_to(start, plan.onward)
        plan.onward = {at: targets for at, targets in plan.onward.items() if at in kept}
        plan.steps = {at: steps for at, steps in plan.steps.items() if at in kept}
        return plan

    def is_native(self, at: int) -> bool:
        plan = Plan()
        self._add(plan, at)
        return at in plan.steps

    def _note_frames(self, plan: Plan, at: int) -> None:
        for step in self._lowering.steps(at):
            match step:
                case ir.For() if step not in plan.loops:
                    plan.loops.append(step)
                case ir.While(_, closer):
                    plan.whiles[closer] = at
                case ir.Gosub(_, int(back)) | ir.On(_, _, int(back)):
                    plan.backs.add(back)

    def _add(self, plan: Plan, at: int) -> None:
        steps = self._lowering.steps(at)
        plan.onward[at] = []
        self._note_frames(plan, at)
        try:
            if len(steps) > 1 or not all(isinstance(step, _STEPS) for step in steps):
                return
            plan.work[at] = self._work(plan, steps, ())
            plan.steps[at] = steps
        except (_NotNative, RecursionError):
            pass

    def _work(self, plan: Plan, whole: object, callers: tuple[str, ...]) -> int:
        work = 0
        for part in ir.walk(whole):
            if isinstance(part, ir.Expr) and part.kind not in _NUMBERS:
                raise _NotNative
            match part:
                case ir.Op(_, operation) if operation in _FUNCTIONS and not self._ieee:
                    work += _FUNCTION_WORK
                case ir.Op(_, operation) if operation in _FUNCTIONS | _CHECKS:
                    raise _NotNative
                case ir.Call(_, service) if service is not Service.RND:
                    raise _NotNative
                case ir.CallFn(_, name, arguments):
                    function = plan.functions[name] = self._definitions(name)
                    if (
                        not function
                        or name in callers
                        or len(function.parameters) != len(arguments)
                    ):
                        raise _NotNative
                    work += _CONTROL_WORK + self._work(plan, function, (*callers, name))
                case ir.Op() | ir.Convert() | ir.Element() | ir.Call():
                    work += 1
                case _ if isinstance(part, _CONTROL):
                    work += _CONTROL_WORK
            if work > _MOST_WORK:
                raise _NotNative
        return work

    def _onward(self, plan: Plan, at: int) -> Iterator[int]:
        """Where control may go next. No hot loop goes through the steps that give nothing."""
        steps = self._lowering.steps(at)
        match steps[-1] if steps else None:
            case ir.End() | ir.Transfer() | ir.SetTypes() | ir.SetBase() | ir.Do(ir.Fail()):
                return
            case ir.Input():
                return
            case ir.Jump(target) | ir.Return(int(target)):
                yield target
                return
            case ir.Return():
                yield from plan.backs
                return
            case ir.Wend():
                yield from [plan.whiles[at]] if at in plan.whiles else []
                return
            case ir.JumpUnless(_, target) | ir.Gosub(target) | ir.For(past=target):
                yield target
            case ir.While(past=past):
                yield past
            case ir.On(_, targets):
                yield from (target for target in targets if isinstance(target, int))
            case ir.Next() as step:
                loops = plan.loops_stepped(at, step, one_next=self._outline.dialect.one_next)
                yield from (loop.body for loop in loops)
        yield self._outline.after(at)


def _leading_to(goal: int, onward: Mapping[int, list[int]]) -> set[int]:
    sources = defaultdict(list)
    for at, targets in onward.items():
        for target in targets:
            sources[target].append(at)
    found, queue = set(), [goal]
    for target in queue:
        for at in sources[target]:
            if at not in found:
                found.add(at)
                queue.append(at)
    return found
