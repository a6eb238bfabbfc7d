"""Remove what was worked out only to be printed."""

from asprinted.compiler import ir
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.lifetimes import Lifetimes
from asprinted.translate.program.model import Node, Program


def prune(program: Program) -> None:
    while True:
        lifetimes, nodes = Lifetimes(program), program.nodes()
        arrays = {name for node in nodes for name in _really_read(program, node)}
        idle = [node for node in nodes if _is_idle(program, node, lifetimes, arrays)]
        for node in idle:
            if isinstance(node.action, m.Enter):
                node.successors = node.successors[0].successors[1:]
            # The comments of a line that is gone would mislead.
            node.action, node.successors, node.remarks = m.Pass(), node.successors[:1], ()
        called = m.reachable([program.routines[0].entry], _with_calls)
        program.routines = [routine for routine in program.routines if routine.entry in called]
        for routine in program.routines:
            graph.drop_passes(routine.entry)
        if not idle:
            break
    used = {part.name for part in program.parts() if isinstance(part, ir.CallFn)}
    program.functions = {name: each for name, each in program.functions.items() if name in used}


def _with_calls(node: Node) -> list[Node]:
    if isinstance(node.action, m.Call):
        return [*node.successors, node.action.routine.entry]
    return node.successors


def _really_read(program: Program, node: Node) -> list[str]:
    """A store into an array does not count as a use of it."""
    match node.action:
        case ir.Assign(ir.Element(subscripts=subscripts), value):
            return program.reads((subscripts, value))
        case m.Call():
            return []
    return program.reads(node.action)


def _is_idle(program: Program, node: Node, lifetimes: Lifetimes, arrays: set[str]) -> bool:
    match node.action:
        case ir.Assign(ir.Element() as place):
            return m.name_of(place) not in arrays and program.is_pure(node.action)
        case ir.Assign() | ir.Dim():
            return not lifetimes.wanted(node) and program.is_pure(node.action)
        case ir.Do(value):
            return program.is_pure(value)
        case m.Branch(condition):
            return node.successors[0] is node.successors[1] and program.is_pure(condition)
        case m.Enter(loop):
            turn = node.successors[0]
            return turn.successors[0] is turn and program.is_pure(loop)
        case m.Call(routine):
            return isinstance(routine.entry.successors[0].action, m.Return) and not routine.jumps
    return False
