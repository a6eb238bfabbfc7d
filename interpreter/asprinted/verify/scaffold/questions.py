"""How a listing repeats its questions: the tests that end a loop of them, and their first turns."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from asprinted.flow.analysis import Flow, Loop
from asprinted.flow.effects import variable_name
from asprinted.flow.uses import Role, Space, Use
from asprinted.syntax import tree as t
from asprinted.verify.scaffold.expressions import compared_with_constants


class ExitTest(NamedTuple):
    """A test of an answer against a constant, which may leave the loop that asked for it."""

    name: str
    questions: frozenset[int]  # the positions of the loop's INPUTs and READs that set the name
    outside: frozenset[int]  # the positions that the test may leave the loop for


def _set_by_question(flow: Flow, at: int) -> list[Use]:
    asks = isinstance(flow.nodes[at], t.Input | t.Read)
    return [use for use in flow.uses[at] if asks and use.role is Role.SET]


def _with_subroutines(flow: Flow, loop: Loop) -> set[int]:
    entries = {entry for at in loop.body for entry in flow.calls.get(at, ())}
    entries.update(*(flow.subroutines[entry].callees for entry in list(entries)))
    return set(loop.body).union(*(flow.subroutines[entry].body for entry in entries))


def _only_checks_range(flow: Flow, loop: Loop, use: Use, question: int, way_out: int) -> bool:
    """Whether a loop asks until it likes the answer, so that its last answer is the real one."""
    name = variable_name(use, flow.declarations[question])
    if use.space is Space.ARRAY:
        return flow.region_effects(loop.body).writes <= flow.effects[question].writes
    return not flow.traps and name in flow.live_before(way_out)


def _exit_tests(flow: Flow, loop: Loop) -> Iterator[tuple[int, ExitTest]]:
    setters: dict[str, dict[int, Use]] = defaultdict(dict)
    for at in _with_subroutines(flow, loop):
        for use in _set_by_question(flow, at):
            setters[use.name][at] = use
    positions = list(flow.indexes)
    for at in loop.body:
        node = flow.nodes[at]
        if not isinstance(node, t.If | t.While):
            continue
        for name in compared_with_constants(node.condition) & setters.keys():
            question, use = next(iter(setters[name].items()))
            outside = {
                positions[after]
                for after in flow.onward[at]
                if after not in loop.body
                and not _only_checks_range(flow, loop, use, question, after)
            }
            questions = frozenset(positions[each] for each in setters[name])
            if outside:
                yield positions[at], ExitTest(name, questions, frozenset(outside))


def exit_tests(flow: Flow) -> dict[int, list[ExitTest]]:
    """By the position of the IF or WHILE."""
    tests = defaultdict(list)
    for loop in flow.loops:
        for position, test in _exit_tests(flow, loop):
            tests[position].append(test)
    return dict(tests)


def first_turns(flow: Flow) -> dict[int, int]:
    """Each question that is asked once before a loop, with the one in the loop that repeats it.

    The loop uses the answer that it finds on entry, and then asks for the next.
    """
    asked = {at: _set_by_question(flow, at) for at in range(flow.end)}
    names = {
        at: [variable_name(use, flow.declarations[at]) for use in uses]
        for at, uses in asked.items()
        if uses
    }
    turns = {}
    for loop in [] if flow.traps else flow.loops:  # with a trap, every variable seems to be used
        for at in loop.body & names.keys():
            twins = [other for other in names if other < loop.head and names[other] == names[at]]
            if twins and twins[-1] not in loop.body and names[at][0] in flow.live_before(loop.head):
                turns[flow.sites[twins[-1]].position] = flow.sites[at].position
    return turns
