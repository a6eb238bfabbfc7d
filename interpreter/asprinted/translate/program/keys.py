"""INKEY$ looks at the keyboard without waiting, which a script cannot do.

Nearly always it stands in a loop that either waits for a key or throws keys away. Which one is
found by following the program with no key pressed, and with one.
"""

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.evaluation import Values, condition_of, known_value
from asprinted.translate.program.model import Node, Program

_POLL = ir.Call(Kind.STRING, Service.INKEY)
_KEY = ir.Call(Kind.STRING, Service.INPUT_CHARACTERS, (ir.Const(Kind.INTEGER, 1),))
DROP_KEYS = m.Helper(Kind.STRING, "drop_keys", ())
_NO_KEY = ir.Const(Kind.STRING, b"")
_MOST_STEPS = 400


def settle_polls(program: Program, nodes: list[Node]) -> None:
    for node in nodes:
        polls = sum(part == _POLL for part in m.parts(node.action))
        if polls == 1 and _comes_back(node, b""):
            _become(node, _KEY)
            _drop_retry(node)
        elif polls == 1 and _comes_back(node, b"x"):
            condition = condition_of(node.action)
            truth = known_value(condition, {_POLL: b""})
            if truth is None:
                _become(node, DROP_KEYS)
            else:
                node.action, node.successors = ir.Do(DROP_KEYS), [node.successors[not truth]]
        elif polls:
            program.refuse(node, "INKEY$", "the program goes on whether or not a key is pressed")
    for function in program.functions.values():
        if _POLL in m.parts(function.value):
            place = Node(m.Pass(), 0, function.line)
            program.refuse(place, "INKEY$", "it stands in a DEF FN")


def _become(node: Node, value: ir.Expr) -> None:
    node.action = m.rewritten(node.action, lambda part: value if part == _POLL else part)


def _drop_retry(node: Node) -> None:
    """A key that was waited for is never empty, so `IF K$="" THEN` need not be asked."""
    test = graph.past_passes(node.successors[0])
    if isinstance(node.action, ir.Assign) and node.action.value == _KEY:
        if test.action == m.Branch(m.comparison(Operation.EQUAL, node.action.place, _NO_KEY)):
            node.successors = [test.successors[1]]
    elif node.action == m.Branch(m.comparison(Operation.EQUAL, _KEY, _NO_KEY)):
        node.action, node.successors = ir.Do(_KEY), [node.successors[1]]


def _comes_back(poll: Node, key: bytes) -> bool:
    """Whether with this key every way leads back to the poll, and changes nothing on the way."""
    waiting: list[tuple[Node, Values]] = [(poll, {_POLL: key})]
    for _ in range(_MOST_STEPS):
        if not waiting:
            return True
        node, values = waiting.pop()
        ways, condition = node.successors, condition_of(node.action)
        if condition:
            truth = known_value(condition, values)
            ways = ways if truth is None else [ways[not truth]]
        elif isinstance(node.action, ir.Assign):
            value = known_value(node.action.value, values)
            if value is None or not isinstance(node.action.place, ir.Var):
                return False
            values = values | {node.action.place: value}
        elif len(ways) > 1 or not isinstance(node.action, m.Pass | m.LeftOut | m.Repeat):
            return False
        values = {name: value for name, value in values.items() if name != _POLL}
        waiting += [(after, values) for after in ways if after is not poll]
    return False
