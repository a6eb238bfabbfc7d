"""Refuse what cannot be translated, and note what a user should know."""

from collections import defaultdict
from collections.abc import Iterator

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.services import Service
from asprinted.translate.notes import Topic
from asprinted.translate.program import graph, support
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node, Program


def screen(program: Program, nodes: list[Node]) -> None:
    read = {name for node in nodes for name in program.reads(node.action)}
    for node in nodes:
        calls = list(_calls(program, node.action))
        barred = [call for call in calls if support.why_not(call.service)]
        if barred and _only_for_show(node, barred, read):
            program.note(Topic.LEFT_OUT, node.line, support.basic_name(barred[0]))
            node.action, node.successors = m.LeftOut(program.written[node.at]), node.successors[-1:]
            continue
        for call in barred:
            program.refuse(node, support.basic_name(call), support.why_not(call.service))
        for call in calls:
            if call.service in support.NOTED:
                program.note(support.NOTED[call.service], node.line, support.basic_name(call))
    _check_ranks(program, nodes)
    _name_files(nodes)


def _calls(program: Program, part: object) -> Iterator[ir.Call]:
    for each in m.parts(part):
        if isinstance(each, ir.Call):
            yield each
        elif type(each) is ir.CallFn:
            yield from _calls(program, program.functions[each.name].value)


def _only_for_show(node: Node, barred: list[ir.Call], read: set[str]) -> bool:
    """Whether it reads the screen or the free memory, and only the layout depends on that."""
    if any(call.service not in {*support.READS_SCREEN, Service.FRE} for call in barred):
        return False
    match node.action:
        case m.Branch():  # as in `IF POS(0)>70 THEN PRINT`
            taken, skipped = map(graph.past_passes, node.successors)
            new_row = isinstance(taken.action, ir.Print) and not taken.action.items
            return new_row and graph.past_passes(taken.successors[0]) is skipped
        case ir.Assign(place):
            return m.name_of(place) not in read
        case ir.Do(ir.Call(_, Service.GET_IMAGE, (ir.Const(_, array),))):
            return f"{array}()" not in read
    return False


def ranks(program: Program, nodes: list[Node]) -> dict[str, dict[int, Node]]:
    """For each array, its numbers of subscripts, each with a node that uses that many."""
    found: dict[str, dict[int, Node]] = defaultdict(dict)
    formulas = tuple(function.value for function in program.functions.values())
    for node in nodes:
        calls = any(type(part) is ir.CallFn for part in m.parts(node.action))
        for part in m.parts((node.action, formulas if calls else ())):
            if isinstance(part, ir.Element):
                found[part.name + "()"].setdefault(len(part.subscripts), node)
            elif isinstance(part, ir.Dim):
                found[part.name + "()"].setdefault(len(part.bounds), node)
    return found


def _check_ranks(program: Program, nodes: list[Node]) -> None:
    for name, sites in ranks(program, nodes).items():
        usual = next(iter(sites))
        for node in nodes if len(sites) > 1 else ():
            if set(ranks(program, [node]).get(name, ())) - {usual}:
                reason = f"it has another number of subscripts in line {sites[usual].line}"
                program.refuse(node, f"the array {name[:-2].rstrip('!')}", reason)


def _name_files(nodes: list[Node]) -> None:
    """CLOSE without a number closes each file that the listing opens."""
    bound = {name for node in nodes for name in m.binds(node.action)}
    files = tuple(ir.Var(Kind.OTHER, name) for name in sorted(bound) if name.startswith("file_"))
    for node in nodes:
        match node.action:
            case ir.Do(m.Helper(kind, "close", named)):
                chosen = tuple(file for file in files if file in named or not named)
                node.action = ir.Do(m.Helper(kind, "close", chosen)) if chosen else m.Pass()
