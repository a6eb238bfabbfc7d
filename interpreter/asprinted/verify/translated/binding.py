"""Give each INPUT and READ the input that the case feeds it.

The examples show which statement takes which value. If each takes just one input, it gets that
input by name. Otherwise the port takes its values from a list, in order, as the listing does.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.syntax import tree as t
from asprinted.translate.port import editing
from asprinted.translate.port.editing import ANSWER
from asprinted.translate.port.function import input_variable, python
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node, Program
from asprinted.verify.translated.feeds import Piece, Pieces, converted
from asprinted.verify.translated.watching import Event, Sample

_READ = "next"
_ANSWERS = ir.Var(Kind.OTHER, "answers")


@dataclass(frozen=True)
class _Taking:
    piece: Piece
    repeat: int
    subscripts: tuple[int, ...]
    event: Event


_Takings = dict[Node, list[_Taking]]


def _takers(program: Program, name: str) -> dict[int, list[Node]]:
    """The nodes of each statement that take a value, in the order that they run."""
    found = defaultdict(list)
    for node in graph.every_node(program.start):
        if editing.taken_by(node, name):
            found[node.at].append(node)
    return {
        at: sorted(nodes, key=lambda node: -len(m.reachable([node], _same_statement)))
        for at, nodes in found.items()
    }


def _same_statement(node: Node) -> list[Node]:
    later = [after for after in node.successors if after.at == node.at]
    return [] if isinstance(node.action, m.Branch) else later


def _note(
    takings: _Takings,
    nodes: list[Node],
    given: list[tuple[Piece, int]],
    event: Event,
    sample: Sample,
) -> None:
    for node, (piece, repeat) in zip(nodes, given, strict=False):
        subscripts = piece.subscripts(repeat, sample.inputs) if piece.repeats else ()
        takings[node].append(_Taking(piece, repeat, subscripts, event))


def bind_answers(
    program: Program, pieces: Pieces, samples: Sequence[Sample], *, loops: bool
) -> None:
    """With `loops`, a question at which the answers ran out is the listing's normal end."""
    takers = _takers(program, ANSWER)
    takings: _Takings = defaultdict(list)
    last_asked = set()
    for sample in samples:
        lines = list(pieces.lines(sample.inputs))
        for event in sample.events:
            given = [each for number in event.answers for each in lines[number]]
            _note(takings, takers.get(event.at, []), given, event, sample)
            if event.ran_out and loops:
                last_asked.add(event.at)
    values = _direct_values(program, takings, ANSWER)
    if values is None:
        _answer_from_list(program, pieces, takers, loops=loops)
        return
    once: dict[Node, m.End | m.Raise] = {}
    for at, (first, *others) in takers.items():
        reason = f"line {first.line} asks a question that the case does not answer"
        outcome = m.End() if at in last_asked else m.Raise(reason)
        if not all(node in values for node in (first, *others)):
            first.action, first.successors = outcome, []
        elif not any(taking.repeat for taking in takings[first]):
            again = m.Raise(f"line {first.line} asks again, so the listing rejects these inputs")
            once[first] = outcome if at in last_asked else again
    for node, value in values.items():
        if editing.taken_by(node, ANSWER):
            editing.give(node, ANSWER, value)
    for node, value in values.items():
        if isinstance(value, ir.Const):
            editing.follow_fixed_answer(node)
    editing.ask_only_once(program, once)


def bind_data(program: Program, pieces: Pieces, samples: Sequence[Sample]) -> None:
    """If this changes nothing, the READs take from the list that the program was built with."""
    flow = program.flow
    if program.data or any(node.verb == "RESTORE" for _, node in flow.having(t.Jump)):
        return
    takers = _takers(program, _READ)
    takings: _Takings = defaultdict(list)
    for sample in samples:
        waiting = [each for line in pieces.lines(sample.inputs) for each in line]
        for event in sample.events:
            nodes = takers.get(event.at, [])
            _note(takings, nodes, waiting[: len(nodes)], event, sample)
            del waiting[: len(nodes)]
    values = _direct_values(program, takings, _READ)
    if values is None or any(node not in values for nodes in takers.values() for node in nodes):
        return
    for node, value in values.items():
        editing.give(node, _READ, value)
    single = [node for node in values if not any(taking.repeat for taking in takings[node])]
    editing.ask_only_once(program, {n: m.Raise(f"line {n.line}: Out of DATA") for n in single})


def _direct_values(program: Program, takings: _Takings, name: str) -> dict[Node, ir.Expr] | None:
    values = {}
    for node, seen in takings.items():
        piece, taken = seen[0].piece, editing.taken_by(node, name)
        if not taken or any(taking.piece is not piece for taking in seen):
            return None
        if not piece.repeats:
            values[node] = piece.as_kind(taken.kind)
            continue
        subscripts = [_subscript(program, node, seen, axis) for axis in range(piece.rank)]
        if not all(subscripts):
            return None
        item = python(m.Form.ITEM, input_variable(piece.name), *filter(None, subscripts))
        values[node] = converted(replace(item, kind=Kind.SINGLE), taken.kind)
    return values


def _subscript(program: Program, node: Node, seen: list[_Taking], axis: int) -> ir.Expr | None:
    """A counter, less a constant, that was the element's subscript every time."""
    flow = program.flow
    loops = [flow.nodes[at] for at in flow.enclosing_loops(node.at)]
    written = [loop.counter.name for loop in loops if isinstance(loop, t.For)]
    counters = list(map(flow.declarations[node.at].full_name, written))
    for name in counters + [name for name in program.reads(node.action) if name[-1] in "%!#"]:
        values = [float(taking.event.variables.get(name, 0)) for taking in seen]
        offsets = {
            value - taking.subscripts[axis] for value, taking in zip(values, seen, strict=True)
        }
        if len(offsets) == 1 and len(set(values)) > 1:
            value: ir.Expr = ir.Var(m.kind_of(name), name)
            if offset := offsets.pop():
                value = ir.Op(Kind.SINGLE, Operation.SUBTRACT, (value, m.number(offset)))
            return ir.Convert(Kind.INTEGER, value)
    return None


def _answer_from_list(
    program: Program, pieces: Pieces, takers: dict[int, list[Node]], *, loops: bool
) -> None:
    for nodes in takers.values():
        for node in nodes:
            taken = editing.taken_by(node, ANSWER)
            assert taken
            value = python(".pop", _ANSWERS, m.number(0), kind=Kind.SINGLE)
            reader = "typed" if taken.kind is Kind.STRING else pieces.to_number()
            editing.give(node, ANSWER, python(reader, value, kind=taken.kind) if reader else value)
        if loops:
            first, moved = nodes[0], replace(nodes[0], remarks=())
            first.action = m.Branch(ir.Var(Kind.TRUTH, _ANSWERS.name))
            first.successors = [moved, first.beside(m.End())]
    editing.start_with(program, ir.Assign(_ANSWERS, pieces.as_list()))
