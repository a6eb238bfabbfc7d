"""Remove the assignments of a port that only give a value a second name."""

from asprinted.compiler import ir
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.lifetimes import Lifetimes
from asprinted.translate.program.model import Node, Program

RESULT = "result "  # starts the name of a variable that keeps a printed number


def return_directly(program: Program) -> None:
    """A number that was printed once, and then stays the same, is returned as it stands."""
    lifetimes, main = Lifetimes(program), program.routines[0]
    nodes = program.nodes()
    for node in main.nodes():
        match node.action:
            case ir.Assign(ir.Var(_, name) as result, value) if name.startswith(RESULT):
                later = m.reachable(node.successors)
                once = sum(name in m.binds(each.action) for each in nodes) == 1
                always = not any(
                    name in lifetimes.wanted(each) for each in nodes if each is not node
                )
                steady = not lifetimes.changes(later).intersection([name, *program.reads(value)])
                if (
                    once
                    and always
                    and steady
                    and value.kind is not ir.Kind.OTHER
                    and program.is_pure(value)
                ):
                    _substitute(later, result, value)
                    node.action = m.Pass()
    graph.drop_passes(main.entry)


def _substitute(nodes: list[Node], variable: ir.Var, value: ir.Expr) -> None:
    for node in nodes:
        if isinstance(node.action, m.End):
            node.action = m.rewritten(node.action, lambda part: value if part == variable else part)


def share_names(program: Program) -> None:
    """An input may keep the name of the variable that it goes into, if nothing set that before."""
    lifetimes, main = Lifetimes(program), program.routines[0].nodes()
    for name in program.inputs:
        readers = [node for node in program.nodes() if name in program.reads(node.action)]
        match [node.action for node in readers]:
            case [ir.Assign(ir.Var(_, target), m.Given(_, ir.Var()) | ir.Var())] if (
                readers[0] in main
            ):
                setters = [node for node in main if target in _set_by(lifetimes, node)]
                earlier = m.reachable(after for node in setters for after in node.successors)
                if readers[0] not in earlier and target[:-1].lower() == program.inputs[name]:
                    program.aliases[target] = name


def _set_by(lifetimes: Lifetimes, node: Node) -> set[str] | list[str]:
    return lifetimes.wanted(node) if isinstance(node.action, m.Reset) else lifetimes.changes([node])
