"""Round and check a subscript once, where it is worked out, and not at each of its uses."""

from collections import defaultdict

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.translate.program import model as m
from asprinted.translate.program.definitions import Definition
from asprinted.translate.program.facts import Facts
from asprinted.translate.program.model import Node, Program

INDEX = "index"


def _subscripts(action: m.Action) -> list[ir.Var]:
    """The variables that are a whole subscript by themselves, once for each time."""
    found = []
    for part in m.parts(action):
        for subscript in part.subscripts if isinstance(part, ir.Element) else ():
            inner = subscript.value if type(subscript) is ir.Convert else subscript
            found += [inner] if isinstance(inner, ir.Var) else []
    return found


def check_early(program: Program, facts: Facts) -> None:
    as_subscript: dict[Definition, int] = defaultdict(int)
    otherwise: set[Definition] = set()
    for routine in program.routines:
        for node in routine.nodes():
            subscripts = _subscripts(node.action)
            everything = [part for part in m.parts(node.action) if isinstance(part, ir.Var)]
            names = (
                routine.results if isinstance(node.action, m.Return) else program.reads(node.action)
            )
            calls = [part for part in m.parts(node.action) if type(part) is ir.CallFn]
            hidden = program.reads(tuple(program.functions[call.name].value for call in calls))
            for variable in (ir.Var(m.kind_of(name), name) for name in names):
                uses = subscripts.count(variable)
                for definition in facts.definitions.reaching(variable, node):
                    as_subscript[definition] += uses
                    if variable.name in hidden or not uses or everything.count(variable) > uses:
                        otherwise.add(definition)
    for node in program.nodes():
        match node.action:
            case ir.Assign(ir.Var(kind, name) as variable, value) if kind in "%!#":
                definition, fact = facts.definitions.at(node, name), facts.made(node, name)
                plain = fact.whole and fact.least >= 0
                same = fact.whole or definition not in otherwise
                wanted = as_subscript[definition] > 1 and not isinstance(value, m.Given)
                if wanted and same and not plain and _is_sure_to_be_used(node, variable):
                    node.action = ir.Assign(variable, m.Helper(Kind.INTEGER, INDEX, (value,)))


def _is_sure_to_be_used(start: Node, variable: ir.Var) -> bool:
    """Whether every way on uses it as a subscript before anything shows or changes it."""

    def onward(node: Node) -> list[Node]:
        return [] if variable in _subscripts(node.action) else node.successors

    for node in m.reachable(start.successors, onward):
        joins = (part.operation for part in m.parts(node.action) if isinstance(part, ir.Op))
        if variable in _subscripts(node.action) and {Operation.AND, Operation.OR} & set(joins):
            return False  # `and` and `or` may skip it
        quiet = isinstance(node.action, ir.Assign | m.Branch | m.Enter | m.Turn)
        if onward(node) and (not quiet or variable.name in m.binds(node.action)):
            return False
        if not node.successors:
            return False
    return True
