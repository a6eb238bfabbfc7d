"""Take the questions and the printing out of a program's graph."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.services import Service
from asprinted.translate.notes import Note, Topic, UntranslatableError
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.actions import store
from asprinted.translate.program.evaluation import Values, known_value
from asprinted.translate.program.keys import DROP_KEYS
from asprinted.translate.program.model import Node, Program

ANSWER = "answer"  # the name of the helper that stands for one value typed in

_MOST_STEPS = 200


def numbers_printed(action: ir.Print) -> list[ir.Expr]:
    """The numeric items of a PRINT, in order."""
    found: list[ir.Expr] = []
    for item in action.items:
        for each in item.items if isinstance(item, ir.Using) else [item]:
            if isinstance(each, ir.Call) and each.service is Service.STR:
                found += each.arguments
            elif not isinstance(each, ir.Spacing) and each.kind is not Kind.STRING:
                found.append(each)
    return found


def taken_by(node: Node, name: str) -> m.Helper | None:
    """The part of a node that takes an answer, or with "next" an item of DATA."""
    helpers = (part for part in m.parts(node.action) if isinstance(part, m.Helper))
    return next((helper for helper in helpers if helper.name == name), None)


def become(node: Node, actions: Sequence[m.Action]) -> None:
    """Make a node with one successor do these things instead."""
    first, *others = actions or [m.Pass()]
    node.action = first
    for action in reversed(others):
        node.successors = [node.beside(action, *node.successors)]


def stop(node: Node, reason: str) -> None:
    node.action, node.successors = m.Raise(reason), []


def split_questions(program: Program) -> None:
    """Give each value that is asked for a node of its own, which takes it from `ANSWER`."""

    def key(part: object) -> object:
        if part == DROP_KEYS:
            return ir.Const(Kind.STRING, b"")
        is_key = isinstance(part, ir.Call) and part.service is Service.INPUT_CHARACTERS
        return m.Helper(Kind.STRING, ANSWER, ()) if is_key else part

    for node in graph.every_node(program.start):
        if taken_by(node, "open_file"):
            raise UntranslatableError(
                [Note(Topic.REFUSED, node.line, "OPEN", "a port has no files")]
            )
        if taken_by(node, "stop"):
            node.action, node.successors = m.End(), []
        elif isinstance(node.action, ir.Input):
            places = node.action.places
            become(node, [store(place, m.Helper(place.kind, ANSWER, ())) for place in places])
        else:
            node.action = m.rewritten(node.action, key)


def give(node: Node, name: str, value: ir.Expr) -> None:
    """Put a value in the place of the answer, or the item of DATA, that a node takes."""
    taken = taken_by(node, name)
    assert taken
    known = {taken: value}
    if isinstance(value, ir.Const) or (isinstance(value, m.Helper) and value.name == "len"):
        known[m.Given(Kind.SINGLE, value)] = value  # type: ignore[index]
    node.action = m.rewritten(node.action, lambda part: known.get(part, part))


def silence(
    program: Program, kept: Mapping[Node, Sequence[m.Action]], refusals: Sequence[str]
) -> None:
    """Replace each PRINT by what is `kept` of it. One that shows a refusal raises it."""
    for node in graph.every_node(program.start):
        if isinstance(node.action, ir.Print):
            constants = (part for part in m.parts(node.action) if isinstance(part, ir.Const))
            texts = [program.charset.decode(c.value) for c in constants if c.kind is Kind.STRING]
            shown = "".join("".join(texts).split())
            if any("".join(text.split()) in shown for text in refusals):
                stop(node, " ".join(" ".join(texts).split()))
            else:
                become(node, kept.get(node, ()))
        elif isinstance(node.action, m.LeftOut):
            node.action = m.Pass()
    told = (Topic.LEFT_OUT, Topic.KEYS, Topic.STOP, Topic.DEAD)
    program.notes = [note for note in program.notes if note.topic not in told]


def follow_fixed_answer(node: Node) -> None:
    """Go straight on where the tests that follow a fixed answer are sure to lead."""
    values: Values = {}
    passed: list[Node] = []
    current = node
    for _ in range(_MOST_STEPS):
        action = current.action
        if isinstance(action, m.Branch):
            truth = known_value(action.condition, values)
            if truth is None:
                return
            current = current.successors[not truth]
            if not passed:
                node.action, node.successors = m.Pass(), [current]
                return
            # Others may lead through the same nodes, so the assignments are copied.
            passed = [node, *(replace(each, remarks=()) for each in passed[1:])]
            for each, after in zip(passed, [*passed[1:], current], strict=True):
                each.successors = [after]
            continue
        if isinstance(action, ir.Assign) and isinstance(action.place, ir.Var):
            values[action.place] = known_value(action.value, values)
            passed.append(current)
        elif not isinstance(action, m.Pass):
            return
        current = current.successors[0]
        if current is node:
            return


def ask_only_once(program: Program, questions: Mapping[Node, m.End | m.Raise]) -> None:
    """A value that is given once cannot answer its question twice. Each says what happens then."""
    for question, outcome in questions.items():
        _cut_ways_back(program, question, outcome)
    for question, outcome in questions.items():
        if may_repeat(program, question):
            asked = ir.Var(Kind.TRUTH, f"asked_{question.line}_{question.at}?")
            start_with(program, ir.Assign(asked, ir.Const(Kind.TRUTH, False)))
            moved = replace(question, remarks=())
            noting = question.beside(ir.Assign(asked, ir.Const(Kind.TRUTH, True)), moved)
            question.action = m.Branch(asked)
            question.successors = [question.beside(outcome), noting]


def may_repeat(program: Program, node: Node) -> bool:
    nodes = graph.every_node(program.start)
    calls = [(each.action.entry, each) for each in nodes if isinstance(each.action, m.Gosub)]
    callers = [call for entry, call in calls if node in graph.every_node(entry)]
    roots = [after for each in (node, *callers) for after in each.successors]
    return any(node in graph.every_node(root) for root in roots)


def _cut_ways_back(program: Program, question: Node, outcome: m.End | m.Raise) -> None:
    """Lead the jumps back to a question of the main program to the outcome instead."""
    main = m.reachable([program.start])
    first_time = set(m.reachable([program.start], lambda n: [] if n is question else n.successors))
    if question not in first_time:
        return
    for node in main:
        for index, after in enumerate(
            node.successors if node not in first_time or node is question else ()
        ):
            path = _straight_path(after, question)
            if path is not None and after in first_time:
                ending = question.beside(outcome)
                for each in reversed(path if isinstance(outcome, m.End) else []):
                    ending = replace(each, successors=[ending], remarks=())
                node.successors[index] = ending


def _straight_path(start: Node, goal: Node) -> list[Node] | None:
    path: list[Node] = []
    while start is not goal:
        if (
            len(start.successors) != 1
            or len(path) > _MOST_STEPS
            or isinstance(start.action, m.Gosub)
        ):
            return None
        path.append(start)
        start = start.successors[0]
    return path


def start_with(program: Program, action: ir.Assign) -> None:
    """Set one of the port's own variables, which CLEAR and RUN leave alone."""
    assert isinstance(action.place, ir.Var)
    program.lasting.add(action.place.name)
    first = program.start.beside(action, *program.start.successors)
    first.line = m.NO_LINE
    program.start.successors = [first]


def end_with(program: Program, ending: m.End) -> None:
    """Lead every END to one that returns the results."""
    ends = [node for node in graph.every_node(program.start) if isinstance(node.action, m.End)]
    if ends:
        last = ends[-1].beside(ending)
        for node in ends:
            node.action, node.successors = m.Pass(), [last]
