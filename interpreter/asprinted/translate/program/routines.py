"""Cut the graph of a whole listing into routines, each with nodes of its own."""

from dataclasses import replace

from asprinted.compiler.ir import Operation
from asprinted.errors import LimitError
from asprinted.syntax import tree as t
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node, Program, Routine
from asprinted.translate.program.ownership import Ownership

MOST_NODES = 40_000


def cut(program: Program, *, ends_in_main: bool = False) -> None:
    """With `ends_in_main`, only the main program ends the run."""
    nodes = graph.every_node(program.start)
    statements = {at: node.name for at, node in program.flow.having(t.Label)}
    labels = {
        graph.past_passes(node): statements[node.at] for node in nodes if node.at in statements
    }
    for node in nodes:
        node.successors = [graph.past_passes(after) for after in node.successors]
        match node.action:
            case m.Gosub(entry):
                node.action = m.Gosub(graph.past_passes(entry))
            case m.Return(Node() as target):
                node.action = m.Return(graph.past_passes(target))
    routines = _Cutter(Ownership(program.start, ends_in_main=ends_in_main)).routines
    for entry, routine in routines.items():
        routine.label = labels.get(entry, "")
    main, *others = routines.values()
    program.routines = [main, *sorted(others, key=lambda routine: routine.entry.at)]


class _Cutter:
    def __init__(self, ownership: Ownership) -> None:
        self._ownership = ownership
        self._codes: dict[Node, int] = {}
        self.routines: dict[Node, Routine] = {}
        self._unwritten: list[Node] = []
        self._routine(ownership.start)
        size = 0
        while self._unwritten:
            # These belong to the routine that is being copied.
            self._entry = self._unwritten.pop()
            self._copies: dict[Node, Node] = {}
            self._unlinked: list[Node] = []
            routine = self.routines[self._entry]
            routine.entry.successors = [self._copy(self._entry)]
            while self._unlinked:
                self._link(self._unlinked.pop())
            graph.drop_passes(routine.entry)
            size += len(self._copies)
            if size > MOST_NODES:
                raise LimitError(f"a translation holds at most {MOST_NODES:,} statements")

    def _routine(self, entry: Node) -> Routine:
        if entry not in self.routines:
            jumps = self._ownership.escapes[entry] or self._ownership.return_targets(entry)
            self.routines[entry] = Routine(entry.beside(m.Pass()), jumps=bool(jumps))
            self._unwritten.append(entry)
        return self.routines[entry]

    def _code(self, target: Node | None) -> int:
        """The value of `JUMP` for a target: its line, or the next number that is free."""
        if target is None:
            return 0
        if target not in self._codes:
            code = target.line
            while code in (0, *self._codes.values()):
                code += 1
            self._codes[target] = code
        return self._codes[target]

    def _return(self, node: Node, target: Node | None) -> Node:
        if self._entry is self._ownership.start:
            return node.beside(m.Raise(f"line {node.line}: RETURN without GOSUB"))
        return node.beside(m.Return(jump=self._code(target)))

    def _copy(self, node: Node) -> Node:
        if node not in self._copies:
            if self._entry is not self._ownership.start and self._ownership.is_escape(node):
                copy = self._return(node, node)
                copy.at, copy.line = self._entry.at, self._entry.line
            elif isinstance(node.action, m.Return):
                copy = replace(self._return(node, node.action.target), remarks=node.remarks)
            else:
                copy = replace(node)
                self._unlinked.append(node)
            self._copies[node] = copy
        return self._copies[node]

    def _link(self, node: Node) -> None:
        copy = self._copies[node]
        if not isinstance(node.action, m.Gosub):
            copy.successors = [self._edge(node, after) for after in node.successors]
            return
        entry = node.action.entry
        ways = {
            way: self._edge(node, way or node.successors[0])
            for way in self._ownership.ways_back[entry]
        }
        copy.action = m.Call(self._routine(entry))
        copy.successors = [self._after_call(node, entry, ways)]

    def _edge(self, node: Node, after: Node) -> Node:
        if not self._ownership.is_call(node, after, self._entry):
            return self._copy(after)
        targets = [None, *self._ownership.return_targets(after)]
        ways = {target: self._return(node, target) for target in targets}
        return node.beside(m.Call(self._routine(after)), self._after_call(node, after, ways))

    def _after_call(self, node: Node, entry: Node, ways: dict[Node | None, Node]) -> Node:
        """Tests of `JUMP` that choose among `ways` and the routine's escapes."""
        ways = ways | {target: self._copy(target) for target in self._ownership.escapes[entry]}
        chain = ways.pop(None) if None in ways else ways.popitem()[1]
        for target, way in reversed(ways.items()):
            test = m.comparison(Operation.EQUAL, m.JUMP, m.number(self._code(target)))
            chain = node.beside(m.Branch(test), way, chain)
        return chain
