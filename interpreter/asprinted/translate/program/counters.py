"""Give a loop a counter of its own where reusing the name would mislead a reader."""

from dataclasses import replace
from itertools import count

from asprinted.compiler import ir
from asprinted.translate.program import model as m
from asprinted.translate.program.lifetimes import Lifetimes
from asprinted.translate.program.model import Node, Program


def separate_counters(program: Program) -> None:
    """That is where the name is also a parameter, or stands in the loop's own range."""
    lifetimes = Lifetimes(program)
    for routine in program.routines:
        nodes = routine.nodes()
        for enter in nodes:
            if isinstance(enter.action, m.Enter):
                counter = enter.action.loop.counter
                if counter.name in (*routine.parameters, *program.reads(enter.action)):
                    _rename(program, lifetimes, nodes, enter, counter)


def _rename(
    program: Program, lifetimes: Lifetimes, nodes: list[Node], enter: Node, counter: ir.Var
) -> None:
    turn = enter.successors[0]

    def holding(node: Node) -> list[Node]:
        return [after for after in node.successors if counter.name in lifetimes.live_before(after)]

    users = set(m.reachable([turn], holding)) - {turn}
    if any(after in users for node in set(nodes) - users - {turn} for after in node.successors):
        return  # another value of the variable flows in
    for node in users:
        plain = isinstance(
            node.action, ir.Assign | ir.Print | m.Branch | m.Enter | m.Turn | m.LeftOut
        )
        calls = any(type(part) is ir.CallFn for part in m.parts(node.action))
        if not plain or calls or counter.name in m.binds(node.action):
            return
    stem = counter.name[:-1].lower()
    doubled = (f"{stem}{stem[-1] * times}{counter.kind}" for times in count(1))
    taken = {name for node in nodes for name in m.binds(node.action)}
    own = ir.Var(counter.kind, next(name for name in doubled if name not in taken))
    for node in users:
        node.action = m.rewritten(node.action, lambda part: own if part == counter else part)
    assert isinstance(enter.action, m.Enter)
    loop = replace(enter.action.loop, counter=own)
    enter.action, turn.action = m.Enter(loop), m.Turn(loop)
